//! Where an expression stands: the names in scope, the row, and how large it may be.

use std::rc::Rc;

use super::types::{Row, Type};

#[derive(Clone)]
pub struct Entry {
    pub name: String,
    pub ty: Type,
    pub generics: Vec<String>,
    /// The row variable that it is generalised over.
    pub tail: Option<String>,
    pub kind: Kind,
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    Value,
    /// A function whose first argument counts down to the end of its recursion.
    Recursive,
    /// Such a function inside its own body, where that argument must be this text.
    Recursing(String),
    /// A function from arguments of these types to a handler or an elaboration.
    Maker(Vec<Type>),
    /// An argument passed by name. It needs this row's labels and tail, and allows more labels.
    Argument(Row),
}

impl Entry {
    pub fn value(name: &str, ty: &Type) -> Self {
        Self::new(name, ty, Kind::Value)
    }

    pub fn new(name: &str, ty: &Type, kind: Kind) -> Self {
        Self { name: name.to_owned(), ty: ty.clone(), generics: Vec::new(), tail: None, kind }
    }

    /// Whether its name alone is an expression of its type.
    pub fn is_simple(&self) -> bool {
        self.kind == Kind::Value && self.generics.is_empty() && self.tail.is_none()
    }
}

#[derive(Clone)]
pub struct Context {
    /// It always has a tail, since inference may leave it open.
    pub row: Row,
    pub locals: Vec<Rc<Entry>>,
    /// About how many nodes the expression may have.
    pub size: usize,
    pub is_in_elaboration: bool,
}

impl Context {
    pub fn top_level(row: Row, size: usize) -> Self {
        Self { row, locals: Vec::new(), size, is_in_elaboration: false }
    }

    /// With one of `parts` equal shares of the size.
    pub fn share(&self, parts: usize) -> Self {
        self.sized(self.size.saturating_sub(1) / parts.max(1))
    }

    pub fn sized(&self, size: usize) -> Self {
        Self { size, ..self.clone() }
    }

    /// For a side matter, such as an argument.
    pub fn small(&self) -> Self {
        self.sized((self.size / 4).min(4))
    }

    pub fn in_row(&self, row: Row) -> Self {
        Self { row, ..self.clone() }
    }

    pub fn with(&self, entries: impl IntoIterator<Item = Entry>) -> Self {
        let mut context = self.clone();
        context.locals.extend(entries.into_iter().map(Rc::new));
        context
    }

    pub fn has_value(&self, ty: &Type) -> bool {
        self.locals.iter().any(|entry| entry.is_simple() && entry.ty == *ty)
    }
}
