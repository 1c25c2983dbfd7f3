//! The order and the hash of values, without recursion.

use super::value::Value;
use elab_runtime::collections::{Hasher, Key};
use std::cmp::Ordering;

/// Values of two types, or of one that holds code.
#[derive(PartialEq)]
pub(super) struct Incomparable;

/// Orders two values without looking at their fields.
pub(super) fn order(left: &Value<'_>, right: &Value<'_>) -> Result<Option<Ordering>, Incomparable> {
    Ok(match (left, right) {
        (Value::Int(a), Value::Int(b)) => Some(a.cmp(b)),
        (Value::Float(a), Value::Float(b)) => a.partial_cmp(b),
        (Value::Bool(a), Value::Bool(b)) => Some(a.cmp(b)),
        (Value::String(a), Value::String(b)) => Some(str::cmp(a, b)),
        (Value::Data(_, a, _), Value::Data(_, b, _)) => Some(a.cmp(b)),
        (Value::Tuple(_), Value::Tuple(_)) | (Value::Collection(_), Value::Collection(_)) => {
            Some(Ordering::Equal)
        }
        _ => return Err(Incomparable),
    })
}

/// The pairs of parts that a comparison has yet to look at, the next one last.
#[derive(Default)]
pub(super) struct Pairs<'p>(Vec<(Value<'p>, Value<'p>)>);

impl<'p> Pairs<'p> {
    /// Like [`order`]. If that finds no difference, the parts of the values come next: the fields,
    /// or the items and then the lengths.
    pub(super) fn open(
        &mut self,
        left: &Value<'p>,
        right: &Value<'p>,
    ) -> Result<Option<Ordering>, Incomparable> {
        let order = order(left, right)?;
        match (left, right) {
            _ if order != Some(Ordering::Equal) => {}
            (Value::Data(_, _, a), Value::Data(_, _, b)) | (Value::Tuple(a), Value::Tuple(b)) => {
                self.add(a, b)
            }
            (Value::Collection(a), Value::Collection(b)) => {
                let (a, b) = (a.compared(), b.compared());
                self.0.push((Value::Int(a.len() as i64), Value::Int(b.len() as i64)));
                self.add(&a, &b);
            }
            _ => {}
        }
        Ok(order)
    }

    fn add(&mut self, left: &[Value<'p>], right: &[Value<'p>]) {
        self.0.extend(left.iter().zip(right).rev().map(|(a, b)| (a.clone(), b.clone())));
    }

    pub(super) fn next(&mut self) -> Option<(Value<'p>, Value<'p>)> {
        self.0.pop()
    }
}

/// The checker lets only comparable values be keys.
impl Key for Value<'_> {
    fn order(&self, other: &Self) -> Ordering {
        let mut pairs = Pairs::default();
        let mut pair = Some((self.clone(), other.clone()));
        while let Some((left, right)) = pair {
            let order = match (&left, &right) {
                (Value::Float(a), Value::Float(b)) => Some(a.order(b)),
                _ => pairs.open(&left, &right).unwrap_or(None),
            };
            if let Some(order @ (Ordering::Less | Ordering::Greater)) = order {
                return order;
            }
            pair = pairs.next();
        }
        Ordering::Equal
    }

    fn hash(&self, hasher: &mut Hasher) {
        let mut later = Vec::new();
        let mut part = Some(self.clone());
        while let Some(value) = part {
            match &value {
                Value::Int(number) => number.hash(hasher),
                Value::Float(number) => number.hash(hasher),
                Value::Bool(truth) => truth.hash(hasher),
                Value::String(text) => text.hash(hasher),
                Value::Tuple(items) => later.extend_from_slice(items),
                Value::Data(_, constructor, fields) => {
                    hasher.write((*constructor).into());
                    later.extend_from_slice(fields);
                }
                Value::Collection(collection) => {
                    let items = collection.compared();
                    hasher.write(items.len() as u64);
                    later.extend_from_slice(&items);
                }
                _ => {}
            }
            part = later.pop();
        }
    }
}
