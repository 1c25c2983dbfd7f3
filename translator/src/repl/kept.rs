//! The values of earlier bindings, kept from one input to the next.
//!
//! Each input is checked as a whole new program. A closure or a handler points into the program that
//! made it, so it cannot be carried over, and only plain data is kept. Other bindings are evaluated
//! again, which is safe because a top-level `let` performs no effects.

use crate::index::Map;
use crate::interpret::{Collection, Machine, Stop, Value};
use crate::source::{Sources, Span};
use crate::typed::{BindingKind, DataId, Program};
use elab_runtime::Str;

/// By the position of each variable's name.
#[derive(Default)]
pub struct Kept(Map<Span, Vec<Node>>);

/// One part of a value. Its fields are the places of earlier nodes, and the last node is the whole.
enum Node {
    Int(i64),
    Float(f64),
    Bool(bool),
    String(Str),
    Tuple(Vec<usize>),
    /// A session changes only at its end, so the types of what stays keep their numbers.
    Data(DataId, u32, Vec<usize>),
    /// With the function that makes one of its kind from its items.
    Collection(Collect, Vec<usize>),
}

type Collect = for<'p> fn(Vec<Value<'p>>) -> Collection<'p>;

fn collector(collection: &Collection<'_>) -> Collect {
    match collection {
        Collection::Array(_) => |items| Collection::Array(items.into_iter().collect()),
        Collection::Deque(_) => |items| Collection::Deque(items.into_iter().collect()),
        Collection::Heap(_) => |items| Collection::Heap(items.into_iter().collect()),
        Collection::HashSet(_) => |items| Collection::HashSet(items.into_iter().collect()),
        Collection::HashMap(_) => |items| {
            let entries = items.iter().filter_map(|item| match item {
                Value::Tuple(entry) => Some((entry[0].clone(), entry[1].clone())),
                _ => None,
            });
            Collection::HashMap(entries.collect())
        },
        Collection::Bytes(_) => |items| {
            let bytes = items.iter().filter_map(|item| match item {
                Value::Int(byte) => Some(*byte as u8),
                _ => None,
            });
            Collection::Bytes(Vec::from_iter(bytes).into())
        },
    }
}

impl Kept {
    /// Gives the variable that is declared at `name` a value, if that is plain data.
    pub fn insert(&mut self, name: Span, value: &Value<'_>) -> bool {
        flatten(value).map(|nodes| self.0.insert(name, nodes)).is_some()
    }

    /// Defines every top-level binding of the program in the machine.
    pub fn define<'p>(
        &mut self,
        program: &'p Program,
        sources: &Sources,
        machine: &mut Machine<'p, '_>,
    ) -> Result<(), Stop> {
        for binding in &program.bindings {
            let names = match &binding.kind {
                BindingKind::Value(pattern, _) if !sources.is_std(binding.span) => {
                    pattern.variables()
                }
                _ => Vec::new(),
            };
            let place = |name| program.variables[name].name.span;
            if !names.is_empty() && names.iter().all(|&name| self.0.contains_key(&place(name))) {
                names
                    .iter()
                    .for_each(|&name| *machine.global(name) = restore(&self.0[&place(name)]));
                continue;
            }
            machine.define(binding)?;
            for name in names {
                let nodes = machine.global(name).as_ref().and_then(flatten);
                self.0.extend(nodes.map(|nodes| (place(name), nodes)));
            }
        }
        Ok(())
    }
}

/// Gives `None` if the value holds code. What is shared stays shared.
fn flatten(whole: &Value<'_>) -> Option<Vec<Node>> {
    let (mut nodes, mut finished, mut shared) = (Vec::new(), Vec::new(), Map::default());
    // Each value comes up twice, the second time with the number of its parts, which are finished.
    let mut pending = vec![(whole.clone(), None)];
    while let Some((value, parts)) = pending.pop() {
        let fields: &[Value<'_>] = match &value {
            Value::Tuple(fields) | Value::Data(_, _, fields) => fields,
            _ => &[],
        };
        let Some(parts) = parts else {
            if let Some(&(place, _)) = shared.get(&fields.as_ptr()) {
                finished.push(place);
                continue;
            }
            let parts = match &value {
                Value::Collection(collection) => collection.shown().1.into_iter().collect(),
                _ => fields.to_vec(),
            };
            pending.push((value, Some(parts.len())));
            pending.extend(parts.into_iter().rev().map(|part| (part, None)));
            continue;
        };
        let places = finished.split_off(finished.len() - parts);
        if !fields.is_empty() {
            // The value is held so that no other takes its address, as a map's next entry might.
            shared.insert(fields.as_ptr(), (nodes.len(), value.clone()));
        }
        finished.push(nodes.len());
        nodes.push(match &value {
            Value::Collection(collection) => Node::Collection(collector(collection), places),
            Value::Int(number) => Node::Int(*number),
            Value::Float(number) => Node::Float(*number),
            Value::Bool(truth) => Node::Bool(*truth),
            Value::String(text) => Node::String(text.clone()),
            Value::Tuple(_) => Node::Tuple(places),
            Value::Data(data, constructor, _) => Node::Data(*data, *constructor, places),
            _ => return None,
        });
    }
    Some(nodes)
}

fn restore<'p>(nodes: &[Node]) -> Option<Value<'p>> {
    let mut values: Vec<Value<'p>> = Vec::with_capacity(nodes.len());
    for node in nodes {
        let fields = |places: &[usize]| places.iter().map(|&place| values[place].clone()).collect();
        values.push(match node {
            Node::Int(number) => Value::Int(*number),
            Node::Float(number) => Value::Float(*number),
            Node::Bool(truth) => Value::Bool(*truth),
            Node::String(text) => Value::String(text.clone()),
            Node::Collection(collect, places) => {
                Value::Collection(elab_runtime::rt::enter(|| collect(fields(places))))
            }
            Node::Tuple(places) => Value::tuple(fields(places)),
            Node::Data(data, constructor, places) => {
                Value::data(*data, *constructor as usize, fields(places))
            }
        });
    }
    values.pop()
}
