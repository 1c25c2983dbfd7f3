//! Unification: makes two types equal by solving the unknowns in them.
//!
//! Rows follow Leijen's "Extensible records with scoped labels". A row may have an effect several
//! times. Labels of different effects can change places, and those of one effect cannot, so the
//! first label of an effect in one row is paired with the first in the other. What is left of each
//! row goes into the *tail* of the other, the variable in which it ends.
//!
//! ```text
//! <State[Int], Log | ?1>  with  <Ask, State[?2] | ?3>
//!     gives  ?2 = Int,  ?1 = <Ask | ?4>,  ?3 = <Log | ?4>
//! ```
//!
//! Every change goes on a trail and is undone if unification fails, so that the error shows the two
//! types as they were.

use super::store::{ERROR, Head, MAX_TYPE_SIZE, Node, Store, TooLarge, Unknown};
use crate::builtins::BuiltinType;
use crate::infer::draft::NodeId;
use crate::typed::ParamId;

/// Why two types do not agree. Where there are two of anything, the expected one is first.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Mismatch(NodeId, NodeId),
    /// The row that was found has this label, and the expected one has no room for it.
    Unexpected(NodeId),
    /// The expected row has this label, and the one that was found has no room for it.
    Absent(NodeId),
    /// Two rows end differently.
    Tails(NodeId, NodeId),
    /// Two labels of one effect have different arguments.
    Instances(NodeId, NodeId),
    Infinite,
    /// A row would be itself with this label more.
    InfiniteRow(NodeId),
    /// A row would be an argument of this label, which is one of its own.
    RowInLabel(NodeId),
    Escapes(ParamId),
    NotComparable(NodeId),
    NotNumeric(NodeId),
    TooLarge,
}

impl From<TooLarge> for Fault {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

type Outcome<T = ()> = Result<T, Fault>;

impl Store {
    /// Makes two types equal, or changes nothing.
    pub fn unify(&mut self, expected: NodeId, found: NodeId) -> Outcome {
        self.attempt(expected, found, true)
    }

    /// Whether two types can be made equal. It changes nothing.
    pub fn could_unify(&mut self, expected: NodeId, found: NodeId) -> bool {
        self.attempt(expected, found, false).is_ok()
    }

    fn attempt(&mut self, expected: NodeId, found: NodeId, is_kept: bool) -> Outcome {
        let mut unifier = Unifier { store: self, trail: Vec::new(), steps: 4 * MAX_TYPE_SIZE };
        let outcome = unifier.unify(expected, found);
        if outcome.is_err() || !is_kept {
            for (id, node) in unifier.trail.into_iter().rev() {
                self.nodes[id] = node;
            }
        }
        outcome
    }

    /// The variables that must be comparable for `ty` to be.
    pub fn compared_variables(&self, ty: NodeId) -> Outcome<Vec<NodeId>> {
        let (mut found, mut pending) = (Vec::new(), vec![ty]);
        while let Some(next) = pending.pop() {
            let parts = self.parts(next);
            match self.node(next) {
                Node::Unknown(_) | Node::Rigid(..) => found.push(self.find(next)),
                Node::Apply(Head::Data(data), _) => {
                    let compared =
                        self.compared[data].as_ref().ok_or(Fault::NotComparable(next))?;
                    pending.extend(parts.iter().zip(compared).filter(|it| *it.1).map(|it| it.0));
                }
                Node::Apply(Head::Extern(id), _) if self.compared_externs[id] => {}
                Node::Apply(Head::Function | Head::Handler | Head::Elaboration, _)
                | Node::Apply(Head::Extern(_), _) => return Err(Fault::NotComparable(next)),
                _ => pending.extend(parts),
            }
        }
        Ok(found)
    }
}

struct Unifier<'a> {
    store: &'a mut Store,
    /// What each changed node was before.
    trail: Vec<(NodeId, Node)>,
    steps: usize,
}

impl Unifier<'_> {
    fn set(&mut self, id: NodeId, node: Node) {
        self.trail.push((id, std::mem::replace(&mut self.store.nodes[id], node)));
    }

    fn unify(&mut self, expected: NodeId, found: NodeId) -> Outcome {
        self.steps = self.steps.checked_sub(1).ok_or(TooLarge)?;
        let (a, b) = (self.store.find(expected), self.store.find(found));
        let is_row = |node| match node {
            Node::Apply(head, _) => matches!(head, Head::Row | Head::Closed),
            Node::Unknown(unknown) => unknown.is_row,
            _ => false,
        };
        match (self.store.nodes[a], self.store.nodes[b]) {
            _ if a == b => Ok(()),
            (Node::Error, _) => self.spoil(b),
            (_, Node::Error) => self.spoil(a),
            (Node::Apply(Head::Row, _), _) | (_, Node::Apply(Head::Row, _)) => self.rows(a, b),
            (Node::Unknown(x), Node::Unknown(y)) if x.written.and(y.written).is_none() => {
                let keeps_a = x.written.is_some() || y.written.is_none() && x.rank >= y.rank;
                if keeps_a { self.merge(a, x, b, y) } else { self.merge(b, y, a, x) }
            }
            (Node::Unknown(x), _) if x.written.is_none() => self.solve(a, x, b),
            (_, Node::Unknown(y)) if y.written.is_none() => self.solve(b, y, a),
            (x, y) if is_row(x) || is_row(y) => Err(Fault::Tails(a, b)),
            (Node::Apply(Head::Label(x, _), _), Node::Apply(Head::Label(y, _), _)) if x == y => {
                self.parts(a, b).map_err(|fault| match fault {
                    Fault::Mismatch(..) | Fault::NotNumeric(_) | Fault::Instances(..) => {
                        Fault::Instances(a, b)
                    }
                    Fault::Unexpected(_) | Fault::Absent(_) | Fault::Tails(..) => {
                        Fault::Instances(a, b)
                    }
                    other => other,
                })
            }
            (Node::Apply(x, _), Node::Apply(y, _)) if x == y => self.parts(a, b),
            _ => Err(Fault::Mismatch(a, b)),
        }
    }

    fn parts(&mut self, a: NodeId, b: NodeId) -> Outcome {
        let count = self.store.parts(a).len();
        if count != self.store.parts(b).len() {
            return Err(Fault::Mismatch(a, b));
        }
        (0..count).try_for_each(|at| self.unify(self.store.parts(a)[at], self.store.parts(b)[at]))
    }

    /// `ty` has met the type of something faulty. Its unknowns become faulty too, so that they
    /// cause no further errors.
    fn spoil(&mut self, ty: NodeId) -> Outcome {
        for variable in self.store.variables(ty).unwrap_or_default() {
            if self.store.flexible(variable).is_some_and(|unknown| !unknown.is_row) {
                self.set(variable, Node::Link(ERROR));
            }
        }
        Ok(())
    }

    /// Makes two unknowns one, which has the constraints of both.
    fn merge(&mut self, kept: NodeId, x: Unknown, linked: NodeId, y: Unknown) -> Outcome {
        if x.written.is_some() && y.numeric && !x.numeric {
            return Err(Fault::NotNumeric(kept));
        }
        let merged = Unknown {
            level: x.level.min(y.level),
            comparable: x.comparable || y.comparable,
            numeric: x.numeric || y.numeric,
            rank: x.rank.max(y.rank + 1),
            ..x
        };
        self.set(kept, Node::Unknown(merged));
        self.set(linked, Node::Link(kept));
        Ok(())
    }

    /// Makes the unknown `id` stand for `ty`. The variables in `ty` take on its level, and its need
    /// to be comparable.
    fn solve(&mut self, id: NodeId, unknown: Unknown, ty: NodeId) -> Outcome {
        if unknown.numeric
            && !matches!(
                self.store.head(ty),
                Some(Head::Builtin(BuiltinType::Int) | Head::Builtin(BuiltinType::Float))
            )
        {
            return Err(Fault::NotNumeric(ty));
        }
        for variable in self.store.variables(ty)? {
            match self.store.nodes[variable] {
                _ if variable == id => return Err(self.cycle(id, ty)),
                Node::Unknown(other) if other.level > unknown.level => {
                    self.set(variable, Node::Unknown(Unknown { level: unknown.level, ..other }));
                }
                Node::Rigid(param, level) if level > unknown.level => {
                    return Err(Fault::Escapes(param));
                }
                _ => {}
            }
        }
        if unknown.comparable {
            for variable in self.store.compared_variables(ty)? {
                let Node::Unknown(other) = self.store.nodes[variable] else {
                    return Err(Fault::NotComparable(variable));
                };
                self.set(variable, Node::Unknown(Unknown { comparable: true, ..other }));
            }
        }
        self.set(id, Node::Link(ty));
        Ok(())
    }

    /// The fault of solving the unknown `id` as `ty`, which contains it.
    fn cycle(&self, id: NodeId, ty: NodeId) -> Fault {
        let holds = |&label: &NodeId| self.store.variables(label).is_ok_and(|it| it.contains(&id));
        self.store
            .split_row(ty)
            .0
            .into_iter()
            .find(holds)
            .map_or(Fault::Infinite, Fault::RowInLabel)
    }

    /// Pairs the labels of each effect in order, and gives the rest of each row to the other's tail.
    fn rows(&mut self, expected: NodeId, found: NodeId) -> Outcome {
        let (mut wanted, wanted_tail) = self.store.split_row(expected);
        let (labels, found_tail) = self.store.split_row(found);
        let (count, mut extra) = (labels.len(), Vec::new());
        for label in labels {
            let effect = self.store.effect(label);
            match wanted.iter().position(|&other| self.store.effect(other) == effect) {
                Some(at) => self.unify(wanted.remove(at), label)?,
                None => extra.push(label),
            }
        }
        if extra.len() < count {
            // The arguments of those labels may have held the tails, so look at them afresh.
            let expected = self.store.row(&wanted, wanted_tail);
            let found = self.store.row(&extra, found_tail);
            return self.unify(expected, found);
        }
        if wanted_tail == ERROR || found_tail == ERROR {
            return Ok(());
        }
        let (wanted_room, found_room) =
            (self.store.flexible(wanted_tail), self.store.flexible(found_tail));
        match (extra.first(), wanted.first(), wanted_room, found_room) {
            (Some(&label), _, None, _) => Err(Fault::Unexpected(label)),
            (_, Some(&label), _, None) => Err(Fault::Absent(label)),
            (Some(&label), ..) | (_, Some(&label), ..) if wanted_tail == found_tail => {
                Err(Fault::InfiniteRow(label))
            }
            (_, None, Some(room), _) => self.solve(wanted_tail, room, found),
            (None, _, _, Some(room)) => self.solve(found_tail, room, expected),
            _ => {
                let rest = self.store.fresh_row();
                let (extra, wanted) = (self.store.row(&extra, rest), self.store.row(&wanted, rest));
                self.unify(wanted_tail, extra)?;
                self.unify(wanted, found_tail)
            }
        }
    }
}
