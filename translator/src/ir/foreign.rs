//! Which types differ between the host and the compiled code.
//!
//! | term | is | the host has | the compiled code has |
//! |---|---|---|---|
//! | *mirror* | an `extern type` with fields or constructors | its own struct or enum | an *inner* enum, as for any data |
//! | *twin* | a type that the host sees, and that holds a mirror | a generated type with the host's types in its fields | an inner enum |
//! | *counted* | an opaque `extern type` | its own type | a counted pointer to that |
//! | *bare* | an opaque `extern type` that the host sees in Elab's own data | its own type | the same |
//!
//! Nothing is converted inside a *sealed* type, such as a handler: there the host sees inner types.

use super::interface::LONGEST_TUPLE;
use super::{DataId, ExternTypeId, Program, Ty, Type, Types};
use crate::index::{Map, Set};
use crate::lean::{Consume, PushAll};
use crate::typed::{self, ExternFnId};

#[derive(Default)]
pub struct Foreign {
    /// The declarations of the data types that the host sees.
    pub declared: Map<DataId, typed::Data>,
    pub twins: Set<DataId>,
    pub bare: Set<ExternTypeId>,
    /// The mirrors that go out to the host somewhere.
    pub outgoing: Set<DataId>,
    pub param_names: Map<ExternFnId, Vec<Option<String>>>,
    /// Whether the program has a mirror or an opaque type at all.
    pub is_used: bool,
}

impl Types {
    /// A data type at its own parameters.
    pub fn generic(&self, data: DataId) -> Ty {
        let params = 0..self.data[data].params.len();
        self.intern(Type::Data(data, params.map(|it| self.intern(Type::Param(it))).collect()))
    }

    /// Whether it is `Maybe`, `Result` or `List`, which Rust and the runtime declare.
    pub fn is_predefined(&self, data: DataId) -> bool {
        [self.maybe, self.result, self.list].contains(&data)
    }

    /// The type of the keys, if this is a map, a set or a heap.
    pub fn key_of(&self, ty: Ty) -> Option<Ty> {
        match self.get(ty) {
            Type::Builtin(builtin, parts) if builtin.is_keyed() => Some(parts[0]),
            _ => None,
        }
    }

    /// Whether the runtime's `Key` can be implemented for it.
    pub fn can_be_key(&self, ty: Ty) -> bool {
        self.held_within(vec![ty]).into_iter().all(|part| match self.get(part) {
            Type::Function(..) | Type::Handler(..) | Type::Elaboration(..) => false,
            Type::Tuple(items) => items.len() <= LONGEST_TUPLE,
            Type::Extern(id) => self.extern_types[id].has_equality(),
            _ => true,
        })
    }

    pub fn is_sealed(&self, ty: Ty) -> bool {
        match self.get(ty) {
            Type::Handler(..) | Type::Elaboration(..) => true,
            Type::Tuple(items) | Type::Function(items, _) => items.len() > LONGEST_TUPLE,
            Type::Data(data, arguments) => {
                !arguments.is_empty() && !self.is_convertible(self.generic(data))
            }
            _ => self.key_of(ty).is_some_and(|key| self.has_variables(ty) || !self.can_be_key(key)),
        }
    }

    /// The types of what crosses when a `ty` does: its fields, its items, or a function's signature.
    pub fn crossing_parts(&self, ty: Ty) -> Vec<Ty> {
        match self.get(ty) {
            _ if self.is_sealed(ty) => Vec::new(),
            Type::Data(..) => {
                (0..self.constructor_count(ty)).flat_map(|it| self.fields(ty, it)).collect_vec()
            }
            other => other.parts(),
        }
    }

    /// The [parts that cross](Self::crossing_parts), to any depth.
    pub fn crossing_within(&self, ty: Ty) -> Set<Ty> {
        let (mut unseen, mut seen) = (self.crossing_parts(ty), Set::default());
        while let Some(part) = unseen.pop() {
            if seen.insert(part) {
                unseen.push_all(self.crossing_parts(part));
            }
        }
        seen
    }
}

impl Program {
    pub fn foreign(&self) -> &Foreign {
        &self.host.interface.foreign
    }

    pub fn is_mirror(&self, data: DataId) -> bool {
        self.foreign().declared.get(&data).is_some_and(|it| it.rust.is_mirror)
    }

    /// Whether it is a mirror or a twin.
    pub fn has_inner(&self, data: DataId) -> bool {
        self.is_mirror(data) || self.foreign().twins.contains(&data)
    }

    pub fn is_counted(&self, id: ExternTypeId) -> bool {
        !self.foreign().bare.contains(&id)
    }

    /// The mirrors and the opaque types that cross when a `ty` does.
    pub fn externs_within(&self, ty: Ty) -> Vec<Ty> {
        if !self.foreign().is_used {
            return Vec::new();
        }
        let is_extern = |&part: &Ty| match self.types.get(part) {
            Type::Data(data, _) => self.is_mirror(data),
            other => matches!(other, Type::Extern(_)),
        };
        let mut all = self.types.crossing_within(ty);
        all.insert(ty);
        all.into_iter().filter(is_extern).collect_vec()
    }

    pub fn mirrors_within(&self, ty: Ty) -> Vec<Ty> {
        let mut all = self.externs_within(ty);
        all.retain(|&it| matches!(self.types.get(it), Type::Data(..)));
        all
    }

    /// Whether this is a collection that the host sees as one of Rust's own. Elab's would need a
    /// mirror to be `Clone`, and a key to be Elab's.
    pub fn is_rust_collection(&self, ty: Ty) -> bool {
        match self.types.get(ty) {
            Type::Builtin(builtin, _) if builtin.is_keyed() => !self.externs_within(ty).is_empty(),
            Type::Builtin(..) => !self.mirrors_within(ty).is_empty(),
            Type::Data(data, _) => data == self.types.list && !self.mirrors_within(ty).is_empty(),
            _ => false,
        }
    }
}
