//! What declarations say about the Rust side of a type.

use super::{ExternType, VarId};
use crate::source::Span;
use crate::syntax::Receiver;

#[derive(Clone, Debug, Default)]
pub struct RustSide {
    /// It is an `extern type` with fields or constructors, which the host has declared too.
    pub is_mirror: bool,
    /// What follows a mirror's `=`.
    pub path: Option<(String, Span)>,
    /// For each constructor, the `..` that says that Rust's has more fields.
    pub rests: Vec<Option<Span>>,
    pub attributes: Vec<Attribute>,
    /// The `pub` functions and constants of its `impl`s, each with how it takes `self`.
    pub members: Vec<(VarId, Option<Receiver>)>,
}

#[derive(Clone, Debug)]
pub struct Attribute {
    /// The name of the type, the constructor or the field that it stands above.
    pub owner: Span,
    /// What stands between its brackets.
    pub text: String,
    pub span: Span,
}

/// A trait that an opaque `extern type` may declare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RustTrait {
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Debug,
    Display,
    Clone,
    Copy,
    Send,
    Sync,
}

impl RustTrait {
    pub const ALL: [Self; 11] = [
        Self::PartialEq,
        Self::Eq,
        Self::PartialOrd,
        Self::Ord,
        Self::Hash,
        Self::Debug,
        Self::Display,
        Self::Clone,
        Self::Copy,
        Self::Send,
        Self::Sync,
    ];

    pub fn name(self) -> String {
        format!("{self:?}")
    }
}

impl ExternType {
    /// The first of these traits that it declares, and where.
    pub fn first_of(&self, wanted: &[RustTrait]) -> Option<(RustTrait, Span)> {
        wanted.iter().find_map(|&wanted| self.traits.iter().copied().find(|it| it.0 == wanted))
    }

    pub fn has_equality(&self) -> bool {
        self.has_order() || self.first_of(&[RustTrait::PartialEq, RustTrait::Eq]).is_some()
    }

    pub fn has_order(&self) -> bool {
        self.first_of(&[RustTrait::PartialOrd, RustTrait::Ord]).is_some()
    }

    pub fn has_hash(&self) -> bool {
        self.first_of(&[RustTrait::Hash]).is_some()
    }

    pub fn is_shown(&self) -> bool {
        self.first_of(&[RustTrait::Debug, RustTrait::Display]).is_some()
    }
}

/// A name of Elab's as Rust spells it in a path.
pub fn rust_name(name: &str) -> String {
    let name = name.trim_start_matches("r#").replace(['\'', '!'], "_");
    match crate::syntax::is_rust_keyword(&name) {
        true if name != "_" => format!("r#{name}"),
        true => "__".to_owned(),
        false => name,
    }
}
