//! Blocks, and how every value that a program computes comes to show in its output.

use super::library::{self, CONSOLE};
use super::scope::{Context, Entry, Kind};
use super::types::Type;
use super::{Generator, Typed};

/// A block in the making.
pub struct Block {
    pub context: Context,
    pub lines: Vec<String>,
    /// The variables that nothing has printed yet.
    unseen: Vec<Entry>,
}

impl Block {
    pub fn new(context: &Context) -> Self {
        Self { context: context.clone(), lines: Vec::new(), unseen: Vec::new() }
    }

    pub fn declare(&mut self, line: String, entry: Entry) {
        self.lines.push(line);
        self.context = self.context.with([entry]);
    }

    /// Has the block's value depend on these variables too.
    pub fn observe(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.unseen.extend(entries);
    }

    pub fn close(self, last: &str) -> String {
        if self.lines.is_empty() {
            last.to_owned()
        } else {
            format!("({{ {} {last} }})", self.lines.join(" "))
        }
    }
}

impl Generator {
    /// Adds a `let`. A value that holds code is put to use at once.
    pub(super) fn bind(&mut self, block: &mut Block, (text, ty): Typed) {
        if ty == Type::UNIT {
            return block.lines.push(format!("{text};"));
        }
        let entry = self.fresh_value(&ty);
        let is_annotated = self.form.is_annotated || !ty.is_plain();
        let annotation = if is_annotated { format!(": {ty}") } else { String::new() };
        block.declare(format!("let {}{annotation} = {text};", entry.name), entry.clone());
        if !ty.is_plain() {
            self.put_to_use(block, &entry);
        } else if !block.context.row.of(CONSOLE).is_empty() && self.random.percent(40) {
            block.lines.push(format!("io::println(show({}));", entry.name));
        } else {
            block.unseen.push(entry);
        }
    }

    /// Calls, runs or installs something, once or twice.
    pub(super) fn put_to_use(&mut self, block: &mut Block, entry: &Entry) {
        for _ in 0..if block.context.size > 2 && self.random.percent(35) { 2 } else { 1 } {
            block.context = block.context.sized(block.context.size * 2 / 3);
            if let Some(outcome) = self.exercise(&block.context, entry, &Type::Int) {
                self.bind(block, outcome);
            }
        }
    }

    pub(super) fn statements(&mut self, context: &Context, count: usize) -> Block {
        let mut block = Block::new(&context.share(count + 1));
        for _ in 0..count {
            let here = block.context.clone();
            match self.random.below(20) {
                0 if here.size > 1 => self.generalised(&mut block),
                1 | 2 if here.size > 1 => {
                    let ty = self.code_type(&here);
                    let text = self.expr(&here, &ty);
                    self.bind(&mut block, (text, ty));
                }
                3..6 if !here.row.of(CONSOLE).is_empty() => {
                    let text = self.expr(&here, &Type::String);
                    block.lines.push(format!("io::println({text});"));
                }
                _ => {
                    let ty = self.plain_type(&here);
                    let operation =
                        self.random.percent(40).then(|| self.perform(&here, &ty)).flatten();
                    let value = operation.unwrap_or_else(|| self.anything(&here, &ty));
                    self.bind(&mut block, value);
                }
            }
        }
        block
    }

    fn code_type(&mut self, context: &Context) -> Type {
        let row = &context.row;
        match self.random.below(8) {
            0 | 1 => {
                Type::handler(vec![self.label()], &self.scalar_type(), row, &self.scalar_type())
            }
            2 => self.elaboration_type(row),
            3 => Type::list(self.function_type(row)),
            4 | 5 => self.function_type(row),
            _ => {
                let closed = self.row_for_function(row).with_tail(None);
                self.function_type(&closed)
            }
        }
    }

    /// A polymorphic function that is the result of a computation, which is pure as a whole.
    fn generalised(&mut self, block: &mut Block) {
        self.count("generalised binding");
        let row = self.open(Vec::new());
        let seed = self.expr(&block.context.in_row(row), &Type::Int);
        let (name, own) = (self.fresh("g"), self.fresh("_"));
        let line = format!("let {name} = {{ let n = {seed}; fn(x) {{ (x, n) }} }};");
        let variable = Type::Variable(own.clone());
        let result = Type::Tuple(vec![variable.clone(), Type::Int]);
        let ty = Type::function(vec![variable], &Default::default(), &result);
        let entry = Entry { generics: vec![own], ..Entry::value(&name, &ty) };
        block.declare(line, entry.clone());
        self.put_to_use(block, &entry);
    }

    /// Ends a block with a value that depends on what the block has bound.
    pub(super) fn finish(&mut self, mut block: Block, ty: &Type) -> String {
        let unseen = std::mem::take(&mut block.unseen);
        let last = match unseen.last() {
            Some(entry) if entry.ty == *ty && self.random.percent(40) => {
                self.leaf(&block.context, ty)
            }
            _ => self.expr(&block.context, ty),
        };
        let mixed =
            unseen.iter().fold(last, |rest, entry| self.mix(&block.context, entry, &rest, ty));
        block.close(&mixed)
    }

    /// An expression of type `ty` that depends on a variable and on `rest`, in that order.
    fn mix(&mut self, context: &Context, entry: &Entry, rest: &str, ty: &Type) -> String {
        let name = &entry.name;
        match ty {
            Type::Int => format!("({} - 3 * {rest})", self.digest(entry)),
            Type::Bool => format!("(({} % 2 == 0) == {rest})", self.digest(entry)),
            Type::Float => format!("(to_float({}) - {rest})", self.digest(entry)),
            Type::String if entry.ty == *ty => format!("({name} ++ {rest})"),
            Type::String => format!("(show({name}) ++ {rest})"),
            Type::Data(data, _) if data == "List" && entry.ty == *ty => {
                format!("concat_list({name}, {rest})")
            }
            Type::Tuple(items)
                if items.len() == 2 && matches!(items[1], Type::Int | Type::String) =>
            {
                let second = self.mix(context, entry, "second", &items[1]);
                format!("(match {rest} {{ (first, second) => (first, {second}) }})")
            }
            _ if !context.row.of(CONSOLE).is_empty() => {
                format!("({{ io::println(show({name})); {rest} }})")
            }
            _ => rest.to_owned(),
        }
    }

    /// An `Int` that depends on all of a variable.
    fn digest(&mut self, Entry { name, ty, .. }: &Entry) -> String {
        match ty {
            Type::Int => name.clone(),
            Type::Bool => format!("(if {name} {{ 1 }} else {{ 2 }})"),
            _ => {
                self.require(library::HASH);
                format!("hash(show({name}))")
            }
        }
    }

    /// An expression of the `wanted` type that evaluates another first, unless that will do.
    pub(super) fn coerce(&mut self, context: &Context, value: Typed, wanted: &Type) -> String {
        if value.1 == *wanted {
            return value.0;
        }
        let mut block = Block::new(&context.small());
        self.bind(&mut block, value);
        block.context.size = 0;
        self.finish(block, wanted)
    }

    /// The body of a function, a clause or an arm, which uses those of its parameters that hold code.
    pub(super) fn body(&mut self, context: &Context, params: &[Entry], ty: &Type) -> String {
        let mut block = Block::new(context);
        let mut code =
            params.iter().filter(|it| !it.ty.is_plain() || it.kind != Kind::Value).peekable();
        while let Some(entry) = code.next() {
            if code.peek().is_none()
                && self.random.percent(50)
                && let Some(outcome) = self.exercise(&block.context.share(1), entry, ty)
            {
                let last = self.coerce(&block.context, outcome, ty);
                return block.close(&last);
            }
            self.put_to_use(&mut block, entry);
        }
        self.finish(block, ty)
    }

    /// A block that the forms write in different ways. It calls nothing whose row must match exactly,
    /// so it can stand in a larger one.
    pub(super) fn movable_block(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let row = ty.is_plain().then(|| self.open(context.row.labels().to_vec()))?;
        let mut text = self.expr(&context.share(1).in_row(row), ty);
        if self.form.elaborates_blocks {
            self.require(library::SAME);
            self.require(library::RUN_SAME);
            text = format!("(elab[run_same()] same!({text}))");
        }
        Some((self.wrapped(text), ty.clone()))
    }

    pub(super) fn block(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let count = self.random.between(1, 3);
        let block = self.statements(context, count);
        let text = self.finish(block, ty);
        Some((self.wrapped(text), ty.clone()))
    }

    fn wrapped(&self, text: String) -> String {
        if self.form.wraps_blocks { format!("(fn() {{ {text} }})()") } else { text }
    }
}
