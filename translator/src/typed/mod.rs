//! The typed tree: a whole program, `std` included, with every name resolved and every type known.
//!
//! Sugar is gone: list literals are calls or constructors, `&&` and `||` are conditionals, each
//! `elab` names its elaboration, and `main` stands under the real handlers of `std::io`.
//! The interpreter and lowering both start here, and only from a program without errors.

mod expr;
#[cfg(feature = "inspect")]
mod print;
mod print_type;
mod types;

pub use expr::*;
pub use print_type::{Nominal, TypePrinter};
pub use types::*;

use crate::index::{Interner, Table, ids};
use crate::source::Span;

ids!(DataId, EffectId, ExternTypeId, ExternFnId, VarId, ParamId, TypeId);

#[derive(Clone, Debug)]
pub struct Program {
    pub types: Interner<TypeId, Type>,
    pub params: Table<ParamId, Param>,
    pub data: Table<DataId, Data>,
    pub effects: Table<EffectId, Effect>,
    pub extern_types: Table<ExternTypeId, ExternType>,
    pub extern_fns: Table<ExternFnId, ExternFn>,
    pub variables: Table<VarId, Variable>,
    /// The top-level bindings of all modules, in the order in which they are evaluated.
    pub bindings: Vec<Binding>,
    /// Evaluated after the bindings, and shown unless its type is `()`. A library has none.
    pub main: Option<Expr>,
    /// What the entry file makes `pub`.
    pub exports: Vec<Export>,
    pub known: KnownTypes,
}

/// The types of `std` that builtins use. Their constructors are in the contract's order.
#[derive(Clone, Copy, Debug)]
pub struct KnownTypes {
    pub maybe: DataId,
    pub result: DataId,
    pub list: DataId,
}

/// What every declaration has.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
    /// The lines of its `///` comment, without the slashes.
    pub docs: Vec<String>,
}

/// A type or row variable, bound by a declaration, a binding, a clause or a request pattern.
#[derive(Clone, Debug)]
pub struct Param {
    pub name: String,
    pub is_row: bool,
    pub comparable: bool,
    /// The source has its name.
    pub is_written: bool,
}

impl Param {
    pub fn written(name: String, is_row: bool) -> Self {
        Self { is_written: true, ..Self::inferred(name, is_row) }
    }

    pub fn inferred(name: String, is_row: bool) -> Self {
        Self { name, is_row, comparable: false, is_written: false }
    }
}

#[derive(Clone, Debug)]
pub struct Data {
    pub name: Name,
    pub params: Vec<ParamId>,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Name,
    pub fields: Vec<TypeId>,
}

#[derive(Clone, Debug)]
pub struct Effect {
    pub name: Name,
    pub params: Vec<ParamId>,
    pub higher_order: bool,
    pub operations: Vec<Operation>,
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub name: Name,
    /// The operation's own type variables, rows left out.
    pub generics: Vec<ParamId>,
    pub params: Vec<TypeId>,
    pub result: TypeId,
}

#[derive(Clone, Debug)]
pub struct ExternType {
    pub name: Name,
    /// The text after `=`, as Rust tokens separated by spaces.
    pub rust: Option<(String, Span)>,
}

#[derive(Clone, Debug)]
pub struct ExternFn {
    pub name: Name,
    pub generics: Vec<ParamId>,
    pub params: Vec<TypeId>,
    pub result: TypeId,
    pub rust: Option<(String, Span)>,
    /// Declared in `std`: the runtime and the interpreter each implement it, by its name.
    pub builtin: bool,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    /// In terms of the generics of its binding and of those around it.
    pub ty: TypeId,
}

#[derive(Clone, Debug)]
pub struct Export {
    pub name: Name,
    pub item: Exported,
}

#[derive(Clone, Debug)]
pub enum Exported {
    Module(Vec<Export>),
    Data(DataId),
    Effect(EffectId),
    Value(VarId),
    ExternType(ExternTypeId),
    ExternFn(ExternFnId),
}
