//! Types and rows after inference. A type that nothing determined is `()`, and such a row is closed.

use super::{DataId, EffectId, ExternTypeId, ParamId, TypeId};
use crate::builtins::BuiltinType;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Builtin(BuiltinType, Vec<TypeId>),
    /// `()` has no items, and no tuple has one.
    Tuple(Vec<TypeId>),
    Data(DataId, Vec<Argument>),
    Extern(ExternTypeId),
    Function {
        params: Vec<TypeId>,
        row: Row,
        result: TypeId,
    },
    Handler {
        handled: Vec<Label>,
        input: TypeId,
        row: Row,
        output: TypeId,
    },
    Elaboration {
        label: Label,
        target: Row,
    },
    Param(ParamId),
}

/// An argument of a data type or an effect.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Argument<T = TypeId> {
    Type(T),
    Row(Row),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Row {
    pub labels: Vec<Label>,
    pub tail: Option<ParamId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label<T = TypeId> {
    pub effect: EffectId,
    pub arguments: Vec<Argument<T>>,
}

/// The arguments that are types. Rows make no difference at run time.
pub fn type_arguments<T: Copy>(arguments: &[Argument<T>]) -> impl Iterator<Item = T> {
    arguments.iter().filter_map(|argument| match argument {
        Argument::Type(ty) => Some(*ty),
        Argument::Row(_) => None,
    })
}
