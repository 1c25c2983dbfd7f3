//! The values of earlier bindings, kept from one input to the next.
//!
//! Each input is checked as a whole new program. A closure or a handler points into the program that
//! made it, so it cannot be carried over, and only plain data is kept. Other bindings are evaluated
//! again, which is safe because a top-level `let` performs no effects.

use crate::index::Map;
use crate::interpret::{Machine, Stop, Value};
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
}

impl Kept {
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
    let mut pending = vec![(whole, false)];
    while let Some((value, has_fields_ready)) = pending.pop() {
        let fields: &[Value<'_>] = match value {
            Value::Tuple(fields) | Value::Data(_, _, fields) => fields,
            _ => &[],
        };
        if let Some(&place) = shared.get(&fields.as_ptr()) {
            finished.push(place);
            continue;
        }
        if !has_fields_ready {
            pending.push((value, true));
            pending.extend(fields.iter().rev().map(|field| (field, false)));
            continue;
        }
        let places = finished.split_off(finished.len() - fields.len());
        if !fields.is_empty() {
            shared.insert(fields.as_ptr(), nodes.len());
        }
        finished.push(nodes.len());
        nodes.push(match value {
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
            Node::Tuple(places) => Value::tuple(fields(places)),
            Node::Data(data, constructor, places) => {
                Value::data(*data, *constructor as usize, fields(places))
            }
        });
    }
    values.pop()
}
