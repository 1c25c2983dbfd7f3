//! Generates programs with records, methods, mutable variables, loops and collections, and computes
//! what each must print.
//!
//! The interpreter and the compiler share the pass that removes assignments and jumps, so they would
//! agree on its mistakes. Here each piece of text is therefore made together with its meaning, as a
//! [`Code`]. A program that does too little or too much when that is run is thrown away.

mod code;
mod effects;
mod expr;
mod function;
mod library;
mod loops;
mod model;
mod place;
mod statement;
mod value;

use crate::Counts;
use crate::program::Program;
use crate::random::Random;
use code::Code;
use function::Callee;
pub use model::Expected;
use model::{Effect, Name};
use value::Type;

/// The time that rustc takes grows with the text.
const MAX_LENGTH: usize = 2200;

pub fn generate_everyday(seed: u64) -> Program {
    let mut random = Random::new(seed);
    let may_fail = random.percent(15);
    loop {
        let mut generator = Generator::new(Random::new(random.below(u32::MAX as usize) as u64));
        let main = generator.main();
        let text = format!("{}\nfn main() {main}\n", generator.declarations.join("\n"));
        let is_lively = |expected: &Expected| {
            (3..100).contains(&expected.output.lines().count()) && (may_fail || !expected.fails)
        };
        if text.len() <= library::DECLARATIONS.len() + MAX_LENGTH
            && let Some(expected) = model::run(|env| main.run(env)).filter(is_lively)
        {
            return Program { text, constructs: generator.constructs, expected: Some(expected) };
        }
    }
}

struct Generator {
    random: Random,
    /// A program keeps to a few types, so that its variables meet. `trade` takes and gives the first.
    types: Vec<Type>,
    declarations: Vec<String>,
    functions: Vec<Callee>,
    /// The body of the method `each` of `Point`, once that is declared.
    own_each: Option<Code>,
    names: usize,
    constructs: Counts,
}

#[derive(Clone)]
struct Variable {
    name: Name,
    ty: Type,
    is_mutable: bool,
}

/// Where a jump can go.
#[derive(Clone)]
struct Target {
    /// As in `break 'l1`.
    text: String,
    /// The text without its label, where that means the same.
    short: Option<&'static str>,
    label: Name,
    ty: Type,
    /// The constructs that a jump from here would leave on its way.
    crosses: Vec<&'static str>,
}

/// The `resume` of a clause.
#[derive(Clone)]
struct Resume {
    takes: Vec<Type>,
    gives: Type,
}

/// What the code at some point can use.
#[derive(Clone, Default)]
struct Context {
    variables: Vec<Variable>,
    closures: Vec<Callee>,
    targets: Vec<Target>,
    row: Vec<Effect>,
    /// Is dropped wherever the row changes.
    resume: Option<Resume>,
    /// An operation that the next block is to perform.
    owed: Option<Effect>,
}

impl Context {
    /// For code that no assignment or jump may leave.
    fn apart(&self) -> Self {
        let mut inner = Self { targets: Vec::new(), resume: None, owed: None, ..self.clone() };
        inner.variables.iter_mut().for_each(|variable| variable.is_mutable = false);
        inner
    }

    fn under(mut self, effect: Effect) -> Self {
        self.row.push(effect);
        Self { resume: None, ..self }
    }

    fn crossing(&self, construct: &'static str) -> Self {
        let mut inner = self.clone();
        inner.targets.iter_mut().for_each(|target| target.crosses.push(construct));
        inner
    }

    /// For code in which `break` and `continue` need their labels.
    fn labelled(&self) -> Self {
        let mut inner = self.clone();
        inner.targets.iter_mut().for_each(|target| target.short = None);
        inner
    }

    fn with_target(
        mut self,
        text: String,
        short: Option<&'static str>,
        label: &Name,
        ty: Type,
    ) -> Self {
        self.targets.push(Target { text, short, label: label.clone(), ty, crosses: Vec::new() });
        self
    }

    fn declare(&mut self, name: &Name, ty: Type, is_mutable: bool) {
        self.variables.push(Variable { name: name.clone(), ty, is_mutable });
    }
}

impl Generator {
    fn new(mut random: Random) -> Self {
        use Type::*;
        let collection =
            random.one(&[Array, Pair, Bag, Grid, Bags, Map, Groups, Set, Heap, Deque, Bytes]);
        let other = random.one(&[Int, Text, Maybe, List, Point, Shape, Array]);
        let trade = format!("effect Trade {{ trade({0}) {0} }}", collection.name());
        Self {
            random,
            types: vec![collection, collection, other, Int],
            declarations: vec![library::DECLARATIONS.to_owned(), trade],
            functions: Vec::new(),
            own_each: None,
            names: 0,
            constructs: Counts::default(),
        }
    }

    fn main(&mut self) -> Code {
        let mut context = Context::default().under(Effect::Console);
        let mut parts = vec![self.declare(&mut context, self.types[0], 1)];
        parts.push(self.declare(&mut context, Type::Int, 0));
        let size = self.random.between(24, 48);
        if self.random.percent(70) {
            parts.push(self.control(&mut context, size));
            parts.push(self.statement(&mut context, size / 5));
        } else {
            parts.extend((0..2).map(|_| self.statement(&mut context, size)));
        }
        parts.push(self.print(&context.variables));
        Code::block(&parts)
    }

    fn fresh(&mut self, prefix: &str) -> Name {
        self.names += 1;
        format!("{prefix}{}", self.names).into()
    }

    /// Declares a new variable, mutable or not. Gives its name, and its text as a pattern.
    fn binder(&mut self, context: &mut Context, ty: Type) -> (Name, String) {
        let (name, is_mutable) = (self.fresh("x"), self.random.percent(50));
        context.declare(&name, ty, is_mutable);
        if is_mutable {
            self.count("mut in a pattern or parameter");
        }
        (name.clone(), format!("{}{name}", if is_mutable { "mut " } else { "" }))
    }

    fn some_type(&mut self) -> Type {
        self.random.one(&self.types)
    }

    /// Whether the program's variables hold the type, at any depth.
    fn uses(&self, ty: Type) -> bool {
        self.types.iter().any(|own| own.paths().iter().any(|path| path.1 == ty))
    }

    fn pick<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items: Vec<_> = items.into_iter().collect();
        (!items.is_empty()).then(|| items.swap_remove(self.random.below(items.len())))
    }

    fn count(&mut self, construct: &str) {
        self.constructs.add(construct, 1);
    }
}
