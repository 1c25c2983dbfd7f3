//! The types of everyday programs, and the values that the model computes with.

use std::fmt::{self, Display};
use std::rc::Rc;

use super::model::Step;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Unit,
    Int,
    Bool,
    Text,
    Maybe,
    List,
    Pair,
    Point,
    Shape,
    Bag,
    Array,
    Grid,
    Bags,
    Map,
    Groups,
    Set,
    Heap,
    Deque,
    Bytes,
}

/// A way from a value to a part of it.
#[derive(Clone, Copy)]
pub enum Access {
    Field(&'static str, usize),
    Index,
}

impl Type {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unit => "()",
            Self::Int => "Int",
            Self::Bool => "Bool",
            Self::Text => "String",
            Self::Maybe => "Maybe[Int]",
            Self::List => "List[Int]",
            Self::Pair => "(Int, Array[Int])",
            Self::Point => "Point",
            Self::Shape => "Shape",
            Self::Bag => "Bag",
            Self::Array => "Array[Int]",
            Self::Grid => "Grid[Int]",
            Self::Bags => "Array[Bag]",
            Self::Map => "HashMap[Int, Int]",
            Self::Groups => "HashMap[Int, Array[Int]]",
            Self::Set => "HashSet[Int]",
            Self::Heap => "Heap[Int]",
            Self::Deque => "Deque[Int]",
            Self::Bytes => "Bytes",
        }
    }

    fn parts(self) -> &'static [(Access, Self)] {
        use Access::{Field, Index};
        match self {
            Self::Pair => &[(Field("0", 0), Self::Int), (Field("1", 1), Self::Array)],
            Self::Point => &[(Field("x", 0), Self::Int), (Field("y", 1), Self::Int)],
            Self::Bag => &[(Field("items", 0), Self::Array), (Field("at", 1), Self::Point)],
            Self::Array | Self::Map | Self::Deque => &[(Index, Self::Int)],
            Self::Grid | Self::Groups => &[(Index, Self::Array)],
            Self::Bags => &[(Index, Self::Bag)],
            _ => &[],
        }
    }

    /// The way to each part at any depth, and to the whole.
    pub fn paths(self) -> Vec<(Vec<Access>, Self)> {
        let mut paths = vec![(Vec::new(), self)];
        for &(access, part) in self.parts() {
            let inner = part.paths().into_iter();
            paths.extend(inner.map(|(rest, ty)| ([vec![access], rest].concat(), ty)));
        }
        paths
    }
}

#[derive(Clone, PartialEq)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Text(String),
    /// The name of a constructor or a collection, which is empty for a tuple. A map holds pairs.
    Data(&'static str, Vec<Value>),
    Function(Function),
}

#[derive(Clone)]
pub struct Function(Rc<Body>);

type Body = dyn Fn(&[Value]) -> Step;

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

pub const UNIT: Value = Value::Data("", Vec::new());

impl Value {
    pub fn function(call: impl Fn(&[Value]) -> Step + 'static) -> Self {
        Self::Function(Function(Rc::new(call)))
    }

    pub fn maybe(value: Option<Self>) -> Self {
        value.map_or(Self::Data("Nothing", Vec::new()), |value| Self::Data("Just", vec![value]))
    }

    pub fn call(&self, arguments: &[Value]) -> Step {
        let Self::Function(function) = self else { unreachable!("{self} is no function") };
        function.0(arguments)
    }

    pub fn int(&self) -> i64 {
        let Self::Int(number) = self else { unreachable!("{self} is no number") };
        *number
    }

    pub fn is(&self, name: &str) -> bool {
        matches!(self, Self::Data(own, _) if *own == name)
    }

    pub fn items(&self) -> &[Self] {
        if let Self::Data(_, items) = self { items } else { &[] }
    }

    pub fn items_mut(&mut self) -> &mut Vec<Self> {
        let Self::Data(_, items) = self else { unreachable!("{self} has no parts") };
        items
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Text(text) => text.len(),
            _ => 1 + self.items().iter().map(Self::size).sum::<usize>(),
        }
    }

    /// Where a map has the key.
    pub fn find(&self, key: &Self) -> Option<usize> {
        self.items().iter().position(|entry| entry.items()[0] == *key)
    }

    /// The part at a position, or under a key of a map.
    pub fn part(&mut self, key: &Self) -> Option<&mut Self> {
        if self.is("HashMap") {
            let place = self.find(key)?;
            return self.items_mut()[place].items_mut().get_mut(1);
        }
        self.items_mut().get_mut(usize::try_from(key.int()).ok()?)
    }

    /// Gives the old value of a map's key.
    pub fn insert(&mut self, key: &Self, value: Self) -> Option<Self> {
        if let Some(old) = self.part(key) {
            return Some(std::mem::replace(old, value));
        }
        self.items_mut().push(Self::Data("", vec![key.clone(), value]));
        None
    }
}

/// As `{:?}` in a format string.
impl Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, items) = match self {
            Self::Int(number) => return write!(out, "{number}"),
            Self::Bool(truth) => return write!(out, "{truth}"),
            Self::Text(text) => return write!(out, "{text:?}"),
            Self::Function(_) => return write!(out, "<fn>"),
            Self::Data(name, items) => (*name, items),
        };
        let fields: &[&str] = match name {
            "Point" => &["x", "y"],
            "Bag" => &["items", "at"],
            "Circle" => &["radius"],
            "Oblong" => &["wide", "high"],
            _ => &[],
        };
        let show = |(place, item): (usize, &Self)| match fields.get(place) {
            Some(field) => format!("{field}: {item}"),
            None if name == "HashMap" => format!("{}: {}", item.items()[0], item.items()[1]),
            None => item.to_string(),
        };
        let items = items.iter().enumerate().map(show).collect::<Vec<_>>().join(", ");
        match name {
            "Array" | "List" | "Heap" | "Deque" | "Bytes" => write!(out, "[{items}]"),
            "HashMap" | "HashSet" => write!(out, "{{{items}}}"),
            _ if fields.is_empty() => write!(out, "{name}({items})"),
            _ => write!(out, "{name} {{ {items} }}"),
        }
    }
}
