//! Named functions: recursive, higher-order, polymorphic in types and in rows.

use super::block::Block;
use super::scope::{Context, Entry, Kind};
use super::types::{Label, Row, Type};
use super::{Generator, Typed};

struct Signature {
    generics: Vec<String>,
    params: Vec<Type>,
    /// As it is written: closed, or with a tail.
    row: Row,
    result: Type,
    /// Whether the tail is the function's own variable, or there is none.
    is_polymorphic: bool,
    /// Whether it has all its annotations in every form.
    is_annotated: bool,
    is_recursive: bool,
}

impl Generator {
    pub(super) fn call_top_level(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let known = self.globals.iter().filter(|entry| matches!(entry.ty, Type::Function(..)));
        let entry = match self.random.recent(known.cloned()) {
            Some(entry) if self.random.percent(60) => (*entry).clone(),
            _ => self.declare_function(context, ty),
        };
        self.call(&context.share(2), &entry, ty)
    }

    /// A function with effects that are not handled here, called several times, each under new handlers.
    pub(super) fn call_under_several_handlers(
        &mut self,
        context: &Context,
        ty: &Type,
    ) -> Option<Typed> {
        self.count("function under several handlers");
        let labels: Vec<_> = (0..self.random.between(1, 2)).map(|_| self.label()).collect();
        let entry = self.declare_function(&context.in_row(context.row.with(&labels)), ty);
        let mut block = Block::new(&context.share(2));
        for _ in 0..self.random.between(2, 3) {
            let call = self.call(&block.context, &entry, ty)?;
            self.bind(&mut block, call);
        }
        block.context.size = 0;
        Some((self.finish(block, ty), ty.clone()))
    }

    fn declare_function(&mut self, context: &Context, ty: &Type) -> Entry {
        let signature = self.function_signature(&context.row, ty);
        let (text, entry) =
            self.function(&Context::top_level(Row::default(), context.size - 1), &signature);
        self.declarations.push(text);
        self.globals.push(entry.clone().into());
        entry
    }

    pub(super) fn local_function(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        self.count("local function");
        let mut signature = self.function_signature(&context.row, ty);
        if !signature.is_annotated && self.random.percent(50) {
            (signature.row, signature.is_polymorphic) = (context.row.clone(), false);
        }
        let (text, entry) = self.function(&context.share(2), &signature);
        let mut block = Block::new(&context.share(2));
        block.declare(text, entry.clone());
        let last = self.body(&block.context, &[entry], ty);
        Some((block.close(&last), ty.clone()))
    }

    /// Most of the effects of a row, and perhaps another, which callers will have to handle.
    pub(super) fn row_for_function(&mut self, row: &Row) -> Row {
        let row = Row::new(self.some_labels(row, 85), None);
        if self.random.percent(25) { row.with(&[self.label()]) } else { row }
    }

    fn function_signature(&mut self, around: &Row, wanted: &Type) -> Signature {
        let mut signature = Signature {
            generics: Vec::new(),
            params: (0..self.random.below(3)).map(|_| self.ground_type()).collect(),
            row: self.row_for_function(around),
            result: if wanted.is_ground() { wanted.clone() } else { self.ground_type() },
            is_polymorphic: true,
            is_annotated: self.random.percent(20),
            is_recursive: self.random.percent(65),
        };
        if self.random.percent(15) {
            self.make_generic(&mut signature);
        }
        if self.random.percent(40) {
            self.count("higher-order function");
            signature.is_annotated = true;
            signature.row.tail = Some(self.fresh("e"));
            let param = self.code_parameter(&signature.row);
            signature.params.push(param);
        }
        if signature.is_recursive {
            signature.params.insert(0, Type::Int);
        }
        signature
    }

    fn make_generic(&mut self, signature: &mut Signature) {
        self.count("polymorphic function");
        let name = self.fresh("t");
        let variable = Type::Variable(name.clone());
        signature.generics.push(name);
        signature.is_annotated = true;
        signature.params.push(variable.clone());
        match self.random.below(3) {
            0 => signature.result = variable.clone(),
            1 => signature.result = Type::list(variable.clone()),
            _ => {}
        }
        let label = self.label();
        let arguments = vec![variable; label.arguments.len()];
        signature.row = signature.row.with(&[Label::new(&label.effect, arguments)]);
    }

    fn code_parameter(&mut self, row: &Row) -> Type {
        match self.random.below(10) {
            0 | 1 => {
                Type::handler(vec![self.label()], &self.scalar_type(), row, &self.scalar_type())
            }
            2 => self.elaboration_type(row),
            3 => self.function_type(&row.with_tail(None)),
            4..7 => {
                let larger = row.with(&[self.label()]);
                self.function_type(&larger)
            }
            _ => self.function_type(row),
        }
    }

    /// The text of a function, or of two that call each other, and its entry for those after it.
    fn function(&mut self, context: &Context, signature: &Signature) -> (String, Entry) {
        let is_mutual = signature.is_recursive && self.random.percent(20);
        if signature.is_recursive {
            self.count(if is_mutual { "mutual recursion" } else { "recursion" });
        }
        let names: Vec<_> = (0..=usize::from(is_mutual)).map(|_| self.fresh("f")).collect();
        let inside = match signature.row.tail {
            Some(_) => signature.row.clone(),
            None => self.open(signature.row.labels().to_vec()),
        };
        let context = context.share(names.len()).in_row(inside);
        let members = names.iter().zip(names.iter().rev());
        let members: Vec<_> =
            members.map(|(name, next)| self.member(&context, signature, name, next)).collect();
        let kind = if signature.is_recursive { Kind::Recursive } else { Kind::Value };
        let entry =
            Entry { generics: signature.generics.clone(), ..signature.entry(&names[0], kind) };
        (members.join("\nand "), entry)
    }

    fn member(
        &mut self,
        context: &Context,
        signature: &Signature,
        name: &str,
        next: &str,
    ) -> String {
        let Signature { params, row, result, is_annotated, .. } = signature;
        let params: Vec<_> = params.iter().map(|ty| self.fresh_value(ty)).collect();
        let header = self.header(&params, row, result, *is_annotated);
        let context = context.with(params.clone());
        if !signature.is_recursive {
            return format!(
                "fn {name}{header} {{ {} }}",
                self.active_body(&context, &params, result)
            );
        }
        let counter = &params[0].name;
        let mut itself = signature.entry(next, Kind::Recursing(format!("{counter} - 1")));
        if !is_annotated {
            itself.ty = Type::function(signature.params.clone(), &context.row, result);
        }
        let base = self.body(&context.small(), &params, result);
        let step = self.recurse(&context, &params, itself, result);
        format!("fn {name}{header} {{ if {counter} <= 0 {{ {base} }} else {{ {step} }} }}")
    }

    fn active_body(&mut self, context: &Context, params: &[Entry], ty: &Type) -> String {
        if params.iter().all(|it| it.ty.is_plain()) {
            self.effectful(context, ty)
        } else {
            self.body(context, params, ty)
        }
    }

    /// Does something, and then calls the function again: last, or not, or under a new handler.
    fn recurse(&mut self, context: &Context, params: &[Entry], itself: Entry, ty: &Type) -> String {
        let mut block = Block::new(&context.share(2));
        let first = self.scalar_type();
        let work = self.active_body(&block.context, params, &first);
        self.bind(&mut block, (work, first));
        let here = block.context.clone();
        let again = &mut |generator: &mut Self, context: &Context| {
            let call = generator.call(context, &itself, ty);
            call.map_or_else(|| generator.leaf(context, ty), |(text, _)| text)
        };
        let call = match self.random.percent(25) {
            true => {
                let label = self.label();
                self.handle(&here, vec![label], ty, ty, again)
            }
            false => (again(self, &here), ty.clone()),
        };
        if call.1 == *ty && self.random.percent(50) {
            self.count("tail call");
            return block.close(&call.0);
        }
        block.context = block.context.with([itself]).share(2);
        self.bind(&mut block, call);
        self.finish(block, ty)
    }
}

impl Signature {
    fn entry(&self, name: &str, kind: Kind) -> Entry {
        let ty = Type::function(self.params.clone(), &self.row, &self.result);
        Entry {
            tail: self.row.tail.clone().filter(|_| self.is_polymorphic),
            ..Entry::new(name, &ty, kind)
        }
    }
}
