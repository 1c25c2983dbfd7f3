//! The types of Core. Equal types have one index.

use crate::builtins::BuiltinType;
use crate::index::{Interner, Table, first_items, ids};
use crate::lean::Consume;
use crate::typed::EffectId;
use std::cell::RefCell;
use std::sync::Arc;

ids!(Ty, DataId, ExternTypeId);

impl Ty {
    first_items! {
        fn first_types() -> Ty => Type {
            UNIT = Type::Tuple([].into());
            INT = Type::Builtin(BuiltinType::Int, [].into());
            FLOAT = Type::Builtin(BuiltinType::Float, [].into());
            BOOL = Type::Builtin(BuiltinType::Bool, [].into());
            STRING = Type::Builtin(BuiltinType::String, [].into());
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Builtin(BuiltinType, Arc<[Ty]>),
    Tuple(Arc<[Ty]>),
    Data(DataId, Arc<[Ty]>),
    Function(Arc<[Ty]>, Ty),
    /// Its input and its output.
    Handler(Ty, Ty),
    Elaboration(EffectId, Arc<[Ty]>),
    Extern(ExternTypeId),
    /// A value of the host, standing for one type variable of an exported item.
    Opaque(usize),
    /// Only in the fields of a declaration.
    Param(usize),
}

/// A data type. Those of the typed tree keep their indices, and passes add their own after them.
#[derive(Clone)]
pub struct Data {
    pub name: Arc<str>,
    pub docs: Vec<String>,
    pub params: Vec<String>,
    pub constructors: Vec<Constructor>,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Declared,
    /// The frames of a continuation.
    Frames,
    /// The closures of one function type.
    Closures,
    /// Values that are put aside, always on the heap.
    Cell,
    /// It says where control goes next, and is taken apart at once.
    Transfer,
}

#[derive(Clone)]
pub struct Constructor {
    pub name: Arc<str>,
    pub docs: Vec<String>,
    pub fields: Vec<Ty>,
}

pub struct Types {
    all: RefCell<Interner<Ty, Type>>,
    pub data: Table<DataId, Data>,
    /// Those of the host, without the builtin types that `std` declares.
    pub extern_types: Table<ExternTypeId, crate::typed::ExternType>,
    pub maybe: DataId,
    pub result: DataId,
    pub list: DataId,
}

/// The most words that the fields of a constructor take without a cell of their own.
pub const INLINE_WORDS: usize = 8;
/// The same for a record where a cell would cost more than it saves: in a collection, whose items are
/// seldom moved; for plain data, which is copied without counting; and if functions keep updating it.
pub const WIDE_WORDS: usize = 32;

pub const OK: usize = 0;
pub const ERR: usize = 1;
pub const JUST: usize = 0;
pub const NOTHING: usize = 1;

impl Type {
    /// Whether the type names the types of all that its values hold directly.
    pub fn is_transparent(&self) -> bool {
        matches!(self, Type::Builtin(..) | Type::Tuple(_) | Type::Data(..))
    }

    pub fn parts(&self) -> Vec<Ty> {
        match self {
            Type::Builtin(_, parts)
            | Type::Tuple(parts)
            | Type::Data(_, parts)
            | Type::Elaboration(_, parts) => parts.to_vec(),
            Type::Function(params, result) => [params, &[*result][..]].concat(),
            Type::Handler(input, output) => vec![*input, *output],
            Type::Extern(_) | Type::Opaque(_) | Type::Param(_) => Vec::new(),
        }
    }
}

impl Types {
    pub fn new(typed: &crate::typed::Program) -> Self {
        let mut all = Interner::default();
        for ty in Ty::first_types() {
            all.intern(ty);
        }
        Self {
            all: RefCell::new(all),
            data: Table::default(),
            extern_types: typed
                .extern_types
                .values()
                .filter(|it| it.builtin.is_none())
                .cloned()
                .collect(),
            maybe: DataId(typed.known.maybe.0),
            result: DataId(typed.known.result.0),
            list: DataId(typed.known.list.0),
        }
    }

    pub fn intern(&self, ty: Type) -> Ty {
        self.all.borrow_mut().intern(ty)
    }

    pub fn get(&self, ty: Ty) -> Type {
        self.all.borrow()[ty].clone()
    }

    /// Whether `test` holds for some type that has been made.
    pub fn any(&self, test: impl Fn(&Type) -> bool) -> bool {
        self.all.borrow().values().any(test)
    }

    /// The types that some collection holds.
    pub fn items_of_collections(&self) -> Vec<Ty> {
        let all = self.all.borrow();
        all.values()
            .filter(|it| matches!(it, Type::Builtin(..)))
            .flat_map(Type::parts)
            .collect_vec()
    }

    pub fn tuple(&self, items: &[Ty]) -> Ty {
        self.intern(Type::Tuple(items.into()))
    }

    /// The one item itself, or else their tuple.
    pub fn bundle(&self, items: &[Ty]) -> Ty {
        if let [item] = items { *item } else { self.tuple(items) }
    }

    pub fn function(&self, params: &[Ty], result: Ty) -> Ty {
        self.intern(Type::Function(params.into(), result))
    }

    /// The parameters and the result of a function type.
    pub fn signature(&self, ty: Ty) -> (Arc<[Ty]>, Ty) {
        let Type::Function(params, result) = self.get(ty) else {
            unreachable!("it is a function type")
        };
        (params, result)
    }

    /// A new data type without parameters, and as yet without constructors.
    pub fn declare(&mut self, name: &str, purpose: Purpose) -> Ty {
        let data = Data {
            name: name.into(),
            docs: Vec::new(),
            params: Vec::new(),
            constructors: Vec::new(),
            purpose,
        };
        let data = self.data.push(data);
        self.intern(Type::Data(data, [].into()))
    }

    pub fn add_constructor(&mut self, ty: Ty, name: &str, fields: Vec<Ty>) -> usize {
        let data = self.data_of(ty);
        let constructors = &mut self.data[data].constructors;
        constructors.push(Constructor { name: name.into(), docs: Vec::new(), fields });
        constructors.len() - 1
    }

    pub fn data_of(&self, ty: Ty) -> DataId {
        let Type::Data(data, _) = self.get(ty) else { unreachable!("it is a data type") };
        data
    }

    pub fn constructor_count(&self, ty: Ty) -> usize {
        self.data[self.data_of(ty)].constructors.len()
    }

    /// Whether it is a declared type with one constructor.
    pub fn is_record(&self, ty: Ty) -> bool {
        let Type::Data(data, _) = self.get(ty) else { return false };
        self.data[data].purpose == Purpose::Declared && self.data[data].constructors.len() == 1
    }

    /// The items of a tuple, or the fields of a [record](Self::is_record).
    pub fn unpacked(&self, ty: Ty) -> Vec<Ty> {
        if self.is_record(ty) { self.fields(ty, 0) } else { self.get(ty).parts() }
    }

    pub fn fields(&self, ty: Ty, constructor: usize) -> Vec<Ty> {
        let Type::Data(data, arguments) = self.get(ty) else { unreachable!("it is a data type") };
        let fields = &self.data[data].constructors[constructor].fields;
        fields
            .iter()
            .map(
                |&field| {
                    if arguments.is_empty() { field } else { self.substitute(field, &arguments) }
                },
            )
            .collect_vec()
    }

    pub fn substitute(&self, ty: Ty, arguments: &[Ty]) -> Ty {
        match self.get(ty) {
            Type::Param(index) => arguments[index],
            _ => self.map_parts(ty, |part| self.substitute(part, arguments)),
        }
    }

    pub fn map_parts(&self, ty: Ty, mut map: impl FnMut(Ty) -> Ty) -> Ty {
        let mut all = |parts: Arc<[Ty]>| parts.iter().map(|&part| map(part)).collect();
        self.intern(match self.get(ty) {
            Type::Builtin(builtin, parts) => Type::Builtin(builtin, all(parts)),
            Type::Tuple(items) => Type::Tuple(all(items)),
            Type::Data(data, parts) => Type::Data(data, all(parts)),
            Type::Function(params, result) => Type::Function(all(params), map(result)),
            Type::Handler(input, output) => Type::Handler(map(input), map(output)),
            Type::Elaboration(effect, parts) => Type::Elaboration(effect, all(parts)),
            Type::Extern(_) | Type::Opaque(_) | Type::Param(_) => return ty,
        })
    }

    /// As Elab spells it, less the rows.
    pub fn show(&self, ty: Ty) -> String {
        let list =
            |parts: &[Ty]| parts.iter().map(|&part| self.show(part)).collect_vec().join(", ");
        match self.get(ty) {
            Type::Builtin(builtin, parts) if parts.is_empty() => builtin.name().into(),
            Type::Builtin(builtin, parts) => format!("{}[{}]", builtin.name(), list(&parts)),
            Type::Tuple(items) => format!("({})", list(&items)),
            Type::Data(data, parts) if parts.is_empty() => self.data[data].name.to_string(),
            Type::Data(data, parts) => format!("{}[{}]", self.data[data].name, list(&parts)),
            Type::Function(params, result) => {
                format!("fn({}) {}", list(&params), self.show(result))
            }
            Type::Handler(input, output) => format!("Handler[{}]", list(&[input, output])),
            Type::Elaboration(..) => "Elab".into(),
            Type::Extern(id) => self.extern_types[id].name.text.clone(),
            Type::Opaque(index) | Type::Param(index) => format!("t{index}"),
        }
    }
}
