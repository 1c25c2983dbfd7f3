//! Sorts the types that cross into those of [`Foreign`](crate::ir::foreign), and rejects what Rust
//! could not be given: a mirror with `..`, or a use of a trait that an `extern type` does not declare.

use super::Lowerer;
use crate::builtins::{Builtin, KEY};
use crate::diagnostic::Diagnostic;
use crate::index::Set;
use crate::ir::interface::{Item, ItemKind};
use crate::ir::{DataId, ExternTypeId, Op, Prim, Ty, Type};
use crate::lean::{Consume, PushAll, Sort};
use crate::source::Span;
use crate::typed::{self, Name, Operator};

/// A type in a signature.
struct Crossing {
    ty: Ty,
    goes_out: bool,
    /// The function or the operation.
    name: String,
    span: Span,
}

/// What the program does with a type.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Order,
    Hash,
}

impl Lowerer<'_> {
    /// In a host, rustc checks a mirror whether or not it is used.
    pub(super) fn expose_mirrors(&mut self) {
        let is_own = |data: &typed::Data| self.sources.library_of(data.name.span).is_none();
        let mirrors = self.typed.data.iter().filter(|(_, it)| it.rust.is_mirror && is_own(it));
        let types = &self.out.types;
        let mirrors = mirrors.map(|(id, _)| types.generic(DataId(id.0))).collect_vec();
        mirrors.iter().each(|&ty| self.admit(ty));
        self.expose(mirrors);
    }

    pub(super) fn sort_foreign_types(&mut self) {
        if self.fault.is_some() {
            return;
        }
        let (typed, types) = (self.typed, &self.out.types);
        let foreign = &mut self.out.host.interface.foreign;
        for &ty in &self.out.host.types {
            if let Type::Data(data, _) = types.get(ty)
                && !types.is_predefined(data)
                && (data.0 as usize) < typed.data.len()
            {
                let declared = || typed.data[typed::DataId(data.0)].clone();
                foreign.declared.entry(data).or_insert_with(declared);
            }
        }
        let names = typed.extern_fns.iter().filter(|(_, it)| it.builtin.is_none());
        foreign.param_names = names.map(|(id, it)| (id, it.param_names.clone())).collect();
        foreign.is_used = !types.extern_types.is_empty()
            || foreign.declared.values().any(|data| data.rust.is_mirror);
        if foreign.is_used {
            self.find_twins();
            self.find_bare_types();
            self.fault =
                self.find_outgoing().err().map(|fault| *fault).or_else(|| self.missing_trait());
        }
    }

    /// Only the pointer has the declared traits. And a library and its users must agree on a type,
    /// though each sees other data around it.
    fn may_be_bare(&self, id: ExternTypeId) -> bool {
        let typed::ExternType { name, traits, .. } = &self.out.types.extern_types[id];
        traits.is_empty() && self.sources.key(&name.text, name.span).is_none()
    }

    fn find_twins(&mut self) {
        let (out, types) = (&self.out, &self.out.types);
        let differs = |part: Ty| match types.get(part) {
            Type::Extern(id) => !self.may_be_bare(id),
            Type::Data(data, _) if out.is_mirror(data) => true,
            _ => out.is_rust_collection(part),
        };
        let is_twin = |&data: &DataId| {
            !out.is_mirror(data)
                && types.crossing_within(types.generic(data)).into_iter().any(differs)
        };
        let twins = out.foreign().declared.keys().copied().filter(is_twin).collect();
        self.out.host.interface.foreign.twins = twins;
    }

    /// Elab's own data crosses as it is, so what it holds must be the host's type already.
    fn find_bare_types(&mut self) {
        let (out, types) = (&self.out, &self.out.types);
        let mut unseen = Vec::new();
        for &ty in &out.host.types {
            match types.get(ty) {
                Type::Data(data, _) if types.is_predefined(data) || out.has_inner(data) => {}
                Type::Data(data, arguments) => {
                    unseen.extend(types.data[data].constructors.iter().flat_map(|it| &it.fields));
                    unseen.extend(arguments.iter());
                }
                other if types.is_sealed(ty) => unseen.extend(other.parts()),
                _ => {}
            }
        }
        let (mut bare, mut seen) = (Set::default(), Set::default());
        while let Some(ty) = unseen.pop() {
            match types.get(ty) {
                Type::Extern(id) if self.may_be_bare(id) => _ = bare.insert(id),
                other if seen.insert(ty) => unseen.extend(other.parts()),
                _ => {}
            }
        }
        self.out.host.interface.foreign.bare = bare;
    }

    fn crossings(&self) -> Vec<Crossing> {
        let (out, interface, mut all) = (&self.out, &self.out.host.interface, Vec::new());
        let mut add = |name: &str, span, params: &[Ty], result, rust_is_called: bool| {
            let params = params.iter().map(|&ty| (ty, rust_is_called));
            let types = params.chain([(result, !rust_is_called)]);
            all.push_all(types.map(|(ty, goes_out)| Crossing {
                ty,
                goes_out,
                name: name.into(),
                span,
            }));
        };
        let mut items = interface.items.iter().collect_vec();
        let mut functions =
            interface.members.iter().map(|it| (&it.name, it.function)).collect_vec();
        while let Some(Item { name, kind }) = items.pop() {
            match kind {
                ItemKind::Module(inner) => items.push_all(inner),
                ItemKind::Function(index) => functions.push((name, *index)),
                _ => {}
            }
        }
        for (Name { text, span, .. }, index) in functions {
            let root = &out.functions[out.host.functions[index]];
            add(text, *span, &out.types_of(&root.params), root.result, false);
        }
        for declared in out.externs.values() {
            add(&declared.name, declared.span, &declared.params, declared.result, true);
        }
        for operation in interface.effects.values().flat_map(|effect| &effect.operations) {
            let Name { text, span, .. } = &operation.name;
            add(text, *span, &operation.params, operation.result, true);
        }
        // The arguments of an effect, at a function that has it. An operation's own stay hidden.
        for (function, &root) in interface.functions.iter().zip(&out.host.functions) {
            let Some(span) = out.functions[root].provenance.source.span else { continue };
            for &label in function.row.iter().chain(&function.result_row) {
                let label = &out.labels[label];
                for operation in &interface.effects[&label.effect].operations {
                    let hidden = operation.generics.iter().map(|_| Ty::UNIT);
                    let arguments = label.arguments.iter().copied().chain(hidden).collect_vec();
                    let at = |&ty: &Ty| out.types.substitute(ty, &arguments);
                    let params = operation.params.iter().map(at).collect_vec();
                    add(&operation.name.text, span, &params, at(&operation.result), true);
                }
            }
        }
        all.order_by_key(|it| (it.span.file, it.span.start));
        all
    }

    fn find_outgoing(&mut self) -> Result<(), Box<Diagnostic>> {
        let (types, mut seen, mut outgoing) = (&self.out.types, Set::default(), Set::default());
        for crossing in self.crossings() {
            let mut unseen = vec![(crossing.ty, crossing.goes_out)];
            while let Some((ty, goes_out)) = unseen.pop() {
                if !seen.insert((ty, goes_out)) {
                    continue;
                }
                let mut params = 0;
                match types.get(ty) {
                    Type::Function(all, _) => params = all.len(),
                    Type::Data(data, _) if goes_out && self.out.is_mirror(data) => {
                        let declared = &self.out.foreign().declared[&data];
                        if let Some(&rest) = declared.rust.rests.iter().flatten().next() {
                            return Err(only_comes_in(&declared.name.text, rest, &crossing).into());
                        }
                        outgoing.insert(data);
                    }
                    _ => {}
                }
                let parts = types.crossing_parts(ty).into_iter().enumerate();
                unseen.push_all(parts.map(|(place, part)| (part, goes_out ^ (place < params))));
            }
        }
        if self.sources.own_id.is_some() {
            // A library cannot know which of its mirrors its users give to Rust.
            let is_whole =
                |it: &typed::Data| it.rust.is_mirror && it.rust.rests.iter().all(Option::is_none);
            outgoing.extend(
                self.out.foreign().declared.iter().filter(|it| is_whole(it.1)).map(|it| *it.0),
            );
        }
        self.out.host.interface.foreign.outgoing = outgoing;
        Ok(())
    }

    /// The checker knows only whether a type can be compared, and not how.
    fn missing_trait(&self) -> Option<Diagnostic> {
        let (out, types, mut needs) = (&self.out, &self.out.types, Vec::new());
        for function in out.functions.values() {
            function.body.each_expr(|expr, bound| match (expr.op, bound) {
                (Op::Prim(Prim::Binary(Operator::Equal | Operator::NotEqual)), _) => {}
                (Op::Prim(Prim::Binary(_) | Prim::Compare), _) => {
                    needs.push((out.type_of(expr.args[0]), Need::Order));
                }
                (Op::Prim(Prim::Runtime(builtin, _)), Some(bound)) if builtin.needs_keys() => {
                    let args = expr.args.iter().map(|&arg| out.type_of(arg)).collect_vec();
                    let variables = types.instance(builtin, &args, out.vars[bound].ty);
                    let keys = variables.into_iter().flatten().filter(|it| it.0 == KEY);
                    needs.push_all(keys.map(|(_, key)| (key, Need::of(builtin))));
                }
                _ => {}
            });
        }
        for &ty in out.host.types.iter().filter(|&&ty| !types.is_sealed(ty)) {
            needs.push_all(types.key_of(ty).map(|key| (key, Need::of_collection(&types.get(ty)))));
        }
        [Need::Order, Need::Hash].into_iter().find_map(|need| {
            let roots = needs.iter().filter(|it| it.1 == need).map(|it| it.0).collect_vec();
            types.held_within(roots).into_iter().find_map(|ty| {
                let Type::Extern(id) = types.get(ty) else { return None };
                need.missing_from(&types.extern_types[id])
            })
        })
    }
}

impl Need {
    fn of(builtin: Builtin) -> Self {
        let is_ordered = ["sort", "heap"].iter().any(|word| builtin.name().contains(word));
        if is_ordered { Self::Order } else { Self::Hash }
    }

    fn of_collection(ty: &Type) -> Self {
        let is_heap = matches!(ty, Type::Builtin(crate::builtins::BuiltinType::Heap, _));
        if is_heap { Self::Order } else { Self::Hash }
    }

    fn missing_from(self, declared: &typed::ExternType) -> Option<Diagnostic> {
        let (name, uses) = match self {
            Self::Order if !declared.has_order() => (
                "Ord",
                "`<`, sorting, a heap, or a comparison of maps or sets that have it as a key",
            ),
            Self::Hash if !declared.has_hash() => ("Hash", "a key of a map or a set"),
            _ => return None,
        };
        let Name { text, span, .. } = &declared.name;
        let error = Diagnostic::error(*span, format!("`{text}` does not declare `{name}`"));
        Some(
            error
                .note(format!("the program needs that for {uses}"))
                .help(format!("add `+ {name}` to its traits")),
        )
    }
}

fn only_comes_in(mirror: &str, rest: Span, Crossing { name, span, .. }: &Crossing) -> Diagnostic {
    Diagnostic::error(
        *span,
        format!("`{name}` gives Rust a value of `{mirror}`, which can only come in"),
    )
    .related(rest, "the fields that this leaves out would have no values")
    .help(format!("name every field of `{mirror}`, or give Rust only the parts that it needs"))
}
