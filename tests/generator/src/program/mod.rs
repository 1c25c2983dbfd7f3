//! Generates well-typed programs as text.
//!
//! An expression is made for a type, in a row. Functions, handlers, effects and data types are
//! declared when an expression first wants one and are often used again, so nothing is dead and one
//! function runs under several handlers. Every compound expression comes in brackets of its own.

mod block;
mod call;
mod clause;
mod declare;
mod elaboration;
mod expr;
mod function;
mod handler;
mod library;
mod pattern;
mod pile;
mod port;
mod scope;
mod stateful;
mod types;
mod value;

use std::rc::Rc;

use crate::Counts;
use crate::everyday::Expected;
use crate::random::Random;
use declare::{Data, Effect};
use scope::{Context, Entry};
use types::{Label, Row, Type};

/// Ways to write one program that must not change what it does.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// Has the annotations that inference does not need.
    pub is_annotated: bool,
    /// Has blocks in functions that are called at once.
    pub wraps_blocks: bool,
    /// Has blocks under an elaboration that only runs its argument.
    pub elaborates_blocks: bool,
    /// Computes small numbers at run time, so that the optimiser cannot fold the branches away.
    pub hides_constants: bool,
}

impl Form {
    /// The one in which a seed's program is compiled.
    pub fn of(seed: u64) -> Self {
        Self {
            is_annotated: seed % 2 == 1,
            wraps_blocks: seed % 5 == 4,
            elaborates_blocks: seed % 7 == 6,
            hides_constants: !seed.is_multiple_of(3),
        }
    }

    /// Each form that differs in one way, and the name of that.
    pub fn neighbours(self) -> [(&'static str, Self); 3] {
        [
            ("annotating", Self { is_annotated: !self.is_annotated, ..self }),
            ("wrapping blocks", Self { wraps_blocks: !self.wraps_blocks, ..self }),
            ("elaborating blocks", Self { elaborates_blocks: !self.elaborates_blocks, ..self }),
        ]
    }
}

pub struct Program {
    pub text: String,
    /// How often it has each construct.
    pub constructs: Counts,
    /// What it must do, if the generator can tell.
    pub expected: Option<Expected>,
}

/// The same seed gives the same program in every form.
pub fn generate(seed: u64, form: Form) -> Program {
    let mut generator = Generator {
        random: Random::new(seed),
        form,
        declarations: vec![library::IMPORTS.to_owned()],
        data: library::data(),
        effects: library::effects(),
        used_effects: Vec::new(),
        globals: library::entries().into_iter().map(Rc::new).collect(),
        elaborated: Vec::new(),
        names: 0,
        constructs: Counts::default(),
    };
    generator.main(if seed % 50 >= 44 { 3 } else { 1 });
    Program {
        text: generator.declarations.join("\n") + "\n",
        constructs: generator.constructs,
        expected: None,
    }
}

/// An expression with its type.
type Typed = (String, Type);

/// Makes the expression that stands inside another, in the context that the other gives it.
type Inner<'a> = &'a mut dyn FnMut(&mut Generator, &Context) -> String;

struct Generator {
    random: Random,
    form: Form,
    declarations: Vec<String>,
    data: Vec<Data>,
    effects: Vec<Effect>,
    /// A program keeps to a few effects, so that their handlers nest.
    used_effects: Vec<String>,
    globals: Vec<Rc<Entry>>,
    /// The effects that have their one top-level elaboration, which `elab` can find by itself.
    elaborated: Vec<String>,
    names: usize,
    constructs: Counts,
}

impl Generator {
    fn main(&mut self, scale: usize) {
        let row = self.open(vec![Label::new(library::CONSOLE, Vec::new())]);
        let (context, ty) =
            (Context::top_level(row, scale * self.random.between(20, 60)), self.ground_type());
        let main = match self.random.below(10) {
            0..2 => self.call_under_several_handlers(&context.share(2), &ty),
            2 => self.elaborate_something(&context, &ty),
            3 => None,
            4 if self.random.percent(50) => self.pile(&context, &ty),
            5 => Some((self.stateful_program(&context), Type::Int)),
            _ => self.handle_something(&context, &ty),
        };
        let (main, _) = main.unwrap_or_else(|| self.anything(&context, &ty));
        self.declarations.push(format!("let main = {main};"));
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn fresh_value(&mut self, ty: &Type) -> Entry {
        Entry::value(&self.fresh("x"), ty)
    }

    /// A row with a new tail that cannot be written.
    fn open(&mut self, labels: Vec<Label>) -> Row {
        Row::new(labels, Some(self.fresh("_")))
    }

    fn count(&mut self, construct: &'static str) {
        self.constructs.add(construct, 1);
    }

    fn require(&mut self, declaration: &str) {
        if !self.declarations.iter().any(|known| known == declaration) {
            self.declarations.push(declaration.to_owned());
        }
    }

    /// Every name that the context can use, the nearest last.
    fn visible(&self, context: &Context) -> Vec<Rc<Entry>> {
        self.globals.iter().chain(&context.locals).cloned().collect()
    }
}
