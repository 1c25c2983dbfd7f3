//! Which types can hold a collection.
//!
//! An update copies a collection that something else still holds. So a value of such a type must be
//! let go of as soon as it is dead, where for any other value that only saves memory.

use super::{DataId, Ty, Type, Types};
use crate::index::{Map, Table};
use crate::lean::{Consume, PushAll};
use std::cell::RefCell;

pub struct Holders {
    /// Whether the program has a collection at all. If so, any closure may have captured one.
    any: bool,
    /// Whatever its arguments are.
    data: Table<DataId, bool>,
    known: RefCell<Map<Ty, bool>>,
}

impl Holders {
    pub fn of(types: &Types) -> Holders {
        let any = types.any(|ty| matches!(ty, Type::Builtin(it, _) if !it.is_primitive()));
        let mut data: Table<DataId, bool> = types.data.values().map(|_| false).collect();
        let mut users: Table<DataId, Vec<DataId>> =
            types.data.values().map(|_| Vec::new()).collect();
        let mut found = Vec::new();
        for (id, declared) in types.data.iter().filter(|_| any) {
            let mut unseen =
                declared.constructors.iter().flat_map(|it| it.fields.clone()).collect_vec();
            while let Some(ty) = unseen.pop().map(|ty| types.get(ty)) {
                unseen.push_all(ty.parts());
                match ty {
                    Type::Data(inner, _) => users[inner].push(id),
                    _ => found.push_all(holds_directly(&ty).then_some(id)),
                }
            }
        }
        while let Some(id) = found.pop() {
            if !std::mem::replace(&mut data[id], true) {
                found.append(&mut users[id]);
            }
        }
        Holders { any, data, known: RefCell::default() }
    }

    pub fn is_empty(&self) -> bool {
        !self.any
    }

    pub fn contains(&self, types: &Types, ty: Ty) -> bool {
        if !self.any {
            return false;
        }
        if let Some(&known) = self.known.borrow().get(&ty) {
            return known;
        }
        let shape = types.get(ty);
        let holds = holds_directly(&shape)
            || matches!(shape, Type::Data(id, _) if self.data[id])
            || shape.parts().into_iter().any(|part| self.contains(types, part));
        self.known.borrow_mut().insert(ty, holds);
        holds
    }
}

fn holds_directly(ty: &Type) -> bool {
    match ty {
        Type::Builtin(builtin, _) => !builtin.is_primitive(),
        Type::Function(..) | Type::Handler(..) | Type::Elaboration(..) => true,
        Type::Tuple(_) | Type::Data(..) | Type::Extern(_) | Type::Opaque(_) | Type::Param(_) => {
            false
        }
    }
}
