//! The typed tree: a whole program, `std` included, with every name resolved and every type known.
//!
//! Sugar is gone: list literals are calls or constructors, `&&` and `||` are conditionals, each
//! `elab` names its elaboration, and `main` stands under the real handlers of `std::io`.
//! The interpreter and lowering both start here, and only from a program without errors.
//!
//! The parameter `T` of each node is how it refers to a type. Only the checker gives another than
//! [`TypeId`], for the tree whose types are still being inferred.

mod expr;
mod imperative;
#[cfg(feature = "inspect")]
mod print;
mod print_type;
mod rust;
mod types;
mod unwinding;
mod walk;

pub use expr::*;
pub use imperative::{Each, Imperative};
pub use print_type::{Nominal, TypePrinter};
pub use rust::{Attribute, RustSide, RustTrait, rust_name};
pub use types::*;
pub use unwinding::{Primitive, STRAY_UNWINDING, Unwinding};

use crate::builtins::{Builtin, BuiltinType};
use crate::index::{Interner, Table, ids};
use crate::source::Span;

ids!(AliasId, DataId, EffectId, ExternTypeId, ExternFnId, VarId, ParamId, TypeId);

#[derive(Clone, Debug)]
pub struct Program<T = TypeId> {
    pub types: Interner<TypeId, Type>,
    pub params: Table<ParamId, Param>,
    pub data: Table<DataId, Data<T>>,
    pub effects: Table<EffectId, Effect<T>>,
    /// Only for tools: no type refers to one.
    pub aliases: Table<AliasId, Alias>,
    pub extern_types: Table<ExternTypeId, ExternType>,
    pub extern_fns: Table<ExternFnId, ExternFn<T>>,
    pub variables: Table<VarId, Variable<T>>,
    /// The top-level bindings of all modules, in the order in which they are evaluated.
    pub bindings: Vec<Binding<T>>,
    /// Evaluated after the bindings, and shown unless its type is `()`. A library has none.
    pub main: Option<Expr<T>>,
    /// What the entry file makes `pub`.
    pub exports: Vec<Export>,
    pub known: KnownTypes,
    pub unwinding: Option<Unwinding>,
}

/// The types of `std` that builtins use. Their constructors are in the contract's order.
#[derive(Clone, Copy, Debug)]
pub struct KnownTypes {
    pub maybe: DataId,
    pub result: DataId,
    pub list: DataId,
    /// Of `a..b` and `a..=b`, if their module is read.
    pub range: Option<DataId>,
    pub inclusive_range: Option<DataId>,
}

impl KnownTypes {
    /// What stands between the two fields of this type, if it is a range.
    pub fn range_sign(&self, data: DataId) -> Option<&'static str> {
        [(self.range, ".."), (self.inclusive_range, "..=")]
            .iter()
            .find(|it| it.0 == Some(data))
            .map(|it| it.1)
    }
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
    /// It stands only for `Int` and `Float`. Only `std` can write such a variable.
    pub numeric: bool,
    /// The source has its name.
    pub is_written: bool,
}

impl Param {
    pub fn written(name: String, is_row: bool) -> Self {
        Self { is_written: true, ..Self::inferred(name, is_row) }
    }

    pub fn inferred(name: String, is_row: bool) -> Self {
        Self { name, is_row, comparable: false, numeric: false, is_written: false }
    }
}

#[derive(Clone, Debug)]
pub struct Data<T = TypeId> {
    pub name: Name,
    pub params: Vec<ParamId>,
    pub constructors: Vec<Constructor<T>>,
    pub rust: RustSide,
}

#[derive(Clone, Debug)]
pub struct Constructor<T = TypeId> {
    pub name: Name,
    pub fields: Vec<T>,
    /// One for each field, or none if the fields are positional.
    pub field_names: Vec<Name>,
}

#[derive(Clone, Debug)]
pub struct Alias {
    pub name: Name,
    pub params: Vec<ParamId>,
}

#[derive(Clone, Debug)]
pub struct Effect<T = TypeId> {
    pub name: Name,
    pub params: Vec<ParamId>,
    pub higher_order: bool,
    pub operations: Vec<Operation<T>>,
}

#[derive(Clone, Debug)]
pub struct Operation<T = TypeId> {
    pub name: Name,
    /// The operation's own type variables, rows left out.
    pub generics: Vec<ParamId>,
    pub params: Vec<T>,
    pub result: T,
}

#[derive(Clone, Debug)]
pub struct ExternType {
    pub name: Name,
    /// The text after `=`, as Rust tokens separated by spaces.
    pub rust: Option<(String, Span)>,
    pub traits: Vec<(RustTrait, Span)>,
    /// What it is, if `std` declares it. No [`Type::Extern`] then refers to this declaration.
    pub builtin: Option<BuiltinType>,
    /// Only a builtin type has any.
    pub params: Vec<ParamId>,
}

#[derive(Clone, Debug)]
pub struct ExternFn<T = TypeId> {
    pub name: Name,
    pub generics: Vec<ParamId>,
    pub params: Vec<T>,
    pub param_names: Vec<Option<String>>,
    pub result: T,
    pub rust: Option<(String, Span)>,
    /// What it is, if `std` declares it.
    pub builtin: Option<Builtin>,
}

#[derive(Clone, Debug)]
pub struct Variable<T = TypeId> {
    pub name: Name,
    /// In terms of the generics of its binding and of those around it.
    pub ty: T,
    pub kind: VariableKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Written,
    /// Written with `mut`. After desugaring it holds only its first value.
    Mutable,
    /// Made by the compiler.
    Temporary,
    /// A local function made by the compiler, which is only ever called last in the expression that
    /// follows its binding. Lowering makes it a label.
    JoinPoint,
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
