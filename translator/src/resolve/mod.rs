//! Names: the files of a program, its modules and scopes, and what each path means.
//!
//! ```text
//! use std;                    `list` is now in scope, as a module
//! use list;                   so is `map`, as a value
//! fn f(len) { map(..) }       `len` is the parameter, which hides the imported function
//! ```
//!
//! This is not a pass with a tree of its own. `files` first gives each `mod m;` the declarations of its
//! file, `imports` reads the libraries that the program uses, and `library` reads `std`. Inference then
//! drives the rest as it walks the syntax tree, because an implicit `elab` chooses by both scope and
//! type: it declares each name in [`Scopes`], and asks there what a path means. Nothing here knows a type.
//!
//! - A [`Definition`] is what a name means, and a [`Namespace`] the kind of thing that is looked for.
//! - A [`Mark`] is the scope at one moment, to which [`Scopes::restore`] goes back.
//! - A [`Failure`] is a name with no meaning or with several. `unknown` words the error for it.

mod files;
mod imports;
mod library;
mod lookup;
mod outline;
mod scope;
mod unknown;

pub use files::load_modules;
pub use imports::{Imports, PATH_ROOTS, blame_import, lex_entry, load_imports};
pub use library::{StdExtent, load_std};
pub use lookup::{Failure, Place, Reference};
pub use outline::Outline;
pub use scope::{Mark, Module, Scopes, Vantage, Visible};

use crate::builtins::BuiltinType;
use crate::index::ids;
use crate::typed::{AliasId, DataId, EffectId, ExternFnId, ExternTypeId, Name, Program, VarId};

ids!(ModuleId);

/// What a name can mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    Module(ModuleId),
    Variable(VarId),
    Constructor(DataId, usize),
    Operation(EffectId, usize),
    ExternFn(ExternFnId),
    Data(DataId),
    ExternType(ExternTypeId),
    Effect(EffectId),
    Alias(AliasId),
    /// Of the constructor at the first place, the field at the second.
    Field(DataId, usize, usize),
}

impl Definition {
    pub fn name<'a, T>(self, program: &'a Program<T>, scopes: &'a Scopes) -> &'a Name {
        match self {
            Self::Module(id) => &scopes.modules[id].name,
            Self::Variable(id) => &program.variables[id].name,
            Self::Constructor(id, index) => &program.data[id].constructors[index].name,
            Self::Operation(id, index) => &program.effects[id].operations[index].name,
            Self::ExternFn(id) => &program.extern_fns[id].name,
            Self::Data(id) => &program.data[id].name,
            Self::ExternType(id) => &program.extern_types[id].name,
            Self::Alias(id) => &program.aliases[id].name,
            Self::Field(id, index, field) => {
                &program.data[id].constructors[index].field_names[field]
            }
            Self::Effect(id) => &program.effects[id].name,
        }
    }
}

/// Names of different namespaces never meet. A constructor or an operation is a value too, and
/// patterns and clauses still find it when a variable has shadowed that value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Module,
    Value,
    Constructor,
    Operation,
    Type,
    Effect,
    /// Elaborations, under the name of their effect. They do not shadow each other.
    Elaboration,
    /// Fields and methods, which are found by a type and are in no scope.
    Member,
}

impl Namespace {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Module => "module",
            Self::Value => "name",
            Self::Constructor => "constructor",
            Self::Operation => "operation",
            Self::Type => "type",
            Self::Effect => "effect",
            Self::Elaboration => "elaboration",
            Self::Member => "member",
        }
    }
}

/// The types that need no declaration.
pub const BUILTIN_TYPES: [&str; 6] = {
    use BuiltinType::{Bool, Float, Int, String};
    [Int.name(), Float.name(), Bool.name(), String.name(), "Handler", "Elab"]
};
