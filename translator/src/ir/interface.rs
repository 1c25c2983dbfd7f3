//! What Rust code sees of a program: its `pub` items, with what Core's types have forgotten.

use super::{DataId, ExternTypeId, LabelId, OpId, Ty, Type, Types};
use crate::index::{Map, Set};
use crate::lean::PushAll;
use crate::typed::{EffectId, ExternFnId, Name};

/// Rust's standard library and the runtime implement their traits for tuples up to this length.
pub const LONGEST_TUPLE: usize = 12;

#[derive(Default)]
pub struct Interface {
    /// Whether a Rust program hosts this one, which then owns neither the process nor the crate.
    pub is_embedded: bool,
    /// Whether its values can cross threads, as `#![send]` asks. Only the emitter cares.
    pub is_send: bool,
    pub items: Vec<Item>,
    /// One for each of [`Host::functions`](super::Host::functions), in the same order.
    pub functions: Vec<Function>,
    pub effects: Map<EffectId, Effect>,
    /// The operations of each label that the host handles.
    pub instances: Map<LabelId, Vec<Instance>>,
    /// The operation by which an unwinding leaves an exported computation, if there is a `defer`.
    pub unwind: Option<OpId>,
    /// The user's `extern fn`s as declared, with [`Type::Param`] for their variables.
    pub externs: Map<ExternFnId, (Vec<Ty>, Ty)>,
    pub linkage: Linkage,
    pub members: Vec<Member>,
    pub foreign: super::foreign::Foreign,
}

/// A `pub` function or constant in the `impl` of an exported type.
pub struct Member {
    pub owner: DataId,
    pub name: Name,
    pub receiver: Option<crate::syntax::Receiver>,
    /// Its place among the exported functions.
    pub function: usize,
}

/// The Rust items that a program has in common with its libraries and its users, by their numbers.
#[derive(Default)]
pub struct Linkage {
    /// The Rust path of each library that it uses directly.
    pub paths: Vec<String>,
    pub imported: Map<Declaration, u64>,
    /// Absent unless it is a library.
    pub offer: Option<Offer>,
}

pub struct Offer {
    pub id: String,
    /// Its source, for its users to compile.
    pub bundle: String,
    pub defined: Map<Declaration, u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Declaration {
    Data(DataId),
    Effect(EffectId),
    ExternType(ExternTypeId),
    ExternFn(ExternFnId),
}

pub struct Item {
    pub name: Name,
    pub kind: ItemKind,
}

pub enum ItemKind {
    Module(Vec<Item>),
    Data(DataId),
    Effect(EffectId),
    Function(usize),
    /// A function that only Elab can call, and why.
    Withheld(String),
}

pub struct Function {
    /// For each parameter, its name if its pattern is one.
    pub params: Vec<Option<String>>,
    pub variables: Vec<Variable>,
    /// The effects that it leaves to the host, by name.
    pub row: Vec<LabelId>,
    /// Those of the function that it returns, if it has none of its own.
    pub result_row: Vec<LabelId>,
}

/// A type variable of an exported function.
pub struct Variable {
    pub name: String,
    /// The [`Type::Opaque`] that stands for it.
    pub ty: Ty,
    pub is_compared: bool,
    pub is_shown: bool,
}

pub struct Effect {
    pub name: Name,
    pub home: Home,
    pub params: Vec<String>,
    pub operations: Vec<Operation>,
}

/// Where the trait for an effect is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// In the program, or in one of its libraries.
    Generated,
    /// In this module of the runtime, or at its root.
    Runtime(Option<&'static str>),
    /// It is not `pub`, so each of its operations stands alone.
    Nowhere,
}

/// Its types have a [`Type::Param`] for each of the effect's parameters, then for each of its own.
pub struct Operation {
    pub name: Name,
    pub generics: Vec<String>,
    pub params: Vec<Ty>,
    pub result: Ty,
}

pub struct Instance {
    pub operation: OpId,
    /// Its place in the effect.
    pub index: usize,
    /// For the operation's own variables.
    pub types: Vec<Ty>,
}

impl Types {
    /// Whether `holds` for the type, its parts, and the declared fields of the data among them.
    pub fn all_within(&self, ty: Ty, holds: impl Fn(Ty) -> bool) -> bool {
        let (mut unseen, mut seen) = (vec![ty], Set::default());
        while let Some(ty) = unseen.pop() {
            if !seen.insert(ty) {
                continue;
            }
            if !holds(ty) {
                return false;
            }
            unseen.push_all(self.get(ty).parts());
            if let Type::Data(data, _) = self.get(ty) {
                unseen.extend(self.data[data].constructors.iter().flat_map(|it| &it.fields));
            }
        }
        true
    }

    pub fn has_variables(&self, ty: Ty) -> bool {
        match self.get(ty) {
            Type::Param(_) | Type::Opaque(_) => true,
            other => other.parts().into_iter().any(|part| self.has_variables(part)),
        }
    }

    /// Whether its values can be converted between the host's type arguments and opaque ones.
    pub fn is_convertible(&self, ty: Ty) -> bool {
        let has_a_bridge = |part| match self.get(part) {
            Type::Handler(..) | Type::Elaboration(..) => false,
            Type::Builtin(builtin, _) => !builtin.is_keyed(),
            Type::Tuple(items) | Type::Function(items, _) => items.len() <= LONGEST_TUPLE,
            _ => true,
        };
        !self.has_variables(ty)
            || self.all_within(ty, |part| has_a_bridge(part) || !self.has_variables(part))
    }
}
