//! What each step of its way does to an operation, and which operations each node performs.

use super::graph::{Expansion, Graph, Node, Step};
use super::survey::Survey;
use crate::index::{Map, Set};
use crate::ir::{FuncId, HandlerId, LabelId, OpId};
use crate::source::Span;
use std::collections::VecDeque;

/// Counts stop here, so that recursion has a solution. An operation with this reach is taken to
/// pass any number of handlers.
pub const FAR: u8 = 8;

/// An operation on its way out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Performed {
    pub operation: OpId,
    /// It is for this handler of its label, counting the nearest as 1.
    pub reach: u8,
    pub cover: Cover,
    /// How many clauses it has entered as part of an argument, and not left.
    pub arguments: u8,
    /// It surely comes from this code, and has passed no `lift` of its effect.
    pub is_plain: bool,
}

/// Whether a row vouches that an operation has a handler.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cover {
    /// The row of the code around it does.
    Row,
    /// It comes from a clause of this elaboration, and has not reached the `elab` yet. If it has
    /// been captured in a resumption, the next `elab` may be that of another elaboration.
    Awaited { elaboration: HandlerId, is_captured: bool },
    /// None does. It comes from the call here, if from any.
    Missing(Option<Span>),
}

/// One way by which an operation gets to a node.
#[derive(Clone, Copy)]
pub struct Trail {
    pub performed: Span,
    pub expansion: Option<Expansion>,
    pub lift: Option<Span>,
    pub captured: Option<Span>,
    /// The `elab` that did not cover it.
    pub elab: Option<Span>,
}

/// A place where an operation may meet a scope whose label differs from its own in a row.
#[derive(Clone, Copy)]
pub struct MixUp {
    pub label: LabelId,
    pub scope: Span,
    pub expansion: Option<Expansion>,
}

/// The labels whose handlers can stop a clause of each elaboration in its middle.
pub type Pauses = Set<(HandlerId, LabelId)>;

#[derive(Default)]
pub struct Solution {
    sets: Map<Node, Map<Performed, Trail>>,
    pub mix_up: Option<MixUp>,
}

impl Performed {
    pub fn is_handled_by(self, label: LabelId, row: &[LabelId]) -> bool {
        usize::from(self.reach) <= row.iter().filter(|&&it| it == label).count()
    }
}

impl Solution {
    /// Without `pauses`, any handler is taken to capture any clause in its middle.
    pub fn of(survey: &Survey<'_>, graph: &Graph, pauses: Option<&Pauses>) -> Solution {
        let mut solution = Solution::default();
        let mut worklist = VecDeque::new();
        for &(node, operation, span) in &graph.performs {
            let performed =
                Performed { operation, reach: 1, cover: Cover::Row, arguments: 0, is_plain: true };
            let trail =
                Trail { performed: span, expansion: None, lift: None, captured: None, elab: None };
            if solution.add(node, performed, trail) {
                worklist.push_back((node, performed, trail));
            }
        }
        while let Some((node, performed, trail)) = worklist.pop_front() {
            for (steps, to) in graph.edges.get(&node).into_iter().flatten() {
                let mut trail = trail;
                let passed = steps.iter().try_fold(performed, |performed, step| {
                    solution.note_mix_up(survey, step, performed, &trail);
                    pass(survey, graph, pauses, step, performed, &mut trail)
                });
                if let Some(passed) = passed.filter(|&passed| solution.add(*to, passed, trail)) {
                    worklist.push_back((*to, passed, trail));
                }
            }
        }
        solution
    }

    pub fn at(&self, node: Node) -> impl Iterator<Item = (&Performed, &Trail)> {
        self.sets.get(&node).into_iter().flat_map(Map::iter)
    }

    /// What each function may perform, in any of its copies.
    pub fn operations_by_function(&self) -> Map<FuncId, Set<OpId>> {
        let mut all: Map<FuncId, Set<OpId>> = Map::default();
        for (node, set) in self.sets.iter() {
            if let Node::Function(function, _) = node {
                all.entry(*function).or_default().extend(set.keys().map(|it| it.operation));
            }
        }
        all
    }

    pub fn pauses(&self, survey: &Survey<'_>, graph: &Graph) -> Pauses {
        let (core, mut pauses) = (survey.core, Pauses::default());
        for (id, &Expansion { operation, elaboration, .. }) in graph.expansions.iter() {
            let clause = core.handlers[elaboration].clause(operation).function;
            let performed = self.at(Node::Function(clause, Some(id)));
            pauses.extend(
                performed.map(|(it, _)| (elaboration, core.operations[it.operation].label)),
            );
        }
        pauses
    }

    fn add(&mut self, node: Node, performed: Performed, trail: Trail) -> bool {
        let set = self.sets.entry(node).or_default();
        !set.contains_key(&performed) && set.insert(performed, trail).is_none()
    }

    fn note_mix_up(&mut self, survey: &Survey<'_>, step: &Step, it: Performed, trail: &Trail) {
        let label = survey.core.operations[it.operation].label;
        let scope = match step {
            Step::Handle(labels, span)
                if labels.contains(&label) && (it.cover != Cover::Row || it.arguments > 0) =>
            {
                *span
            }
            // A row that ends in a variable can hide an `elab` of the same label.
            Step::Elab { label: own, span, .. } if *own == label => *span,
            Step::Elab { span, .. } => match it.cover {
                Cover::Awaited { is_captured, .. } if is_captured || it.reach > 1 => *span,
                _ => return,
            },
            _ => return,
        };
        // The first that involves a clause makes the best explanation.
        if survey.with_rows.contains(&label)
            && self.mix_up.is_none_or(|old| old.expansion.is_none() && trail.expansion.is_some())
        {
            self.mix_up = Some(MixUp { label, scope, expansion: trail.expansion });
        }
    }
}

/// The operation after the step, unless it ends there or cannot come this way.
fn pass(
    survey: &Survey<'_>,
    graph: &Graph,
    pauses: Option<&Pauses>,
    step: &Step,
    mut it: Performed,
    trail: &mut Trail,
) -> Option<Performed> {
    let core = survey.core;
    let label = core.operations[it.operation].label;
    let is_users = |span: Span| !survey.sources.is_std(span);
    match *step {
        Step::Plain => {}
        Step::Perhaps => it.is_plain = false,
        Step::Distrusted => {
            it.is_plain = false;
            if it.cover == Cover::Row {
                (it.cover, trail.expansion) = (Cover::Missing(None), None);
            }
        }
        Step::Handle(ref labels, _) if labels.contains(&label) && it.reach < FAR => {
            it.reach -= 1;
        }
        Step::Handle(..) => {}
        Step::Lift(lifted, span) => {
            it.is_plain &= core.labels[lifted].effect != core.labels[label].effect;
            if lifted == label {
                it.reach = FAR.min(it.reach + 1);
                // A `lift` of `std` comes with a handler that makes up for it.
                if it.cover != Cover::Row && (is_users(span) || trail.lift.is_none()) {
                    trail.lift = Some(span);
                }
            }
        }
        Step::Elab { label: own, .. } if own == label => return None,
        Step::Elab { label: own, ref elaborations, ref target, span } => {
            let Cover::Awaited { elaboration, is_captured } = it.cover else { return Some(it) };
            if core.handlers[elaboration].labels[0] != own {
                return Some(it);
            }
            if !elaborations.contains(&elaboration) && !is_captured {
                // An argument runs under the `elab` of its call, whatever the clause puts around it.
                return (it.arguments > 0).then_some(it);
            }
            if it.reach < FAR && it.is_handled_by(label, target) {
                (it.cover, it.arguments) = (Cover::Row, 0);
                (trail.lift, trail.captured) = (None, None);
            } else {
                it.cover = Cover::Missing(trail.expansion.map(|expansion| expansion.call));
                trail.elab = Some(span);
                trail.captured.take_if(|_| elaborations.contains(&elaboration));
            }
        }
        Step::IntoClause if it.arguments < FAR => it.arguments += 1,
        Step::IntoClause => it.cover = Cover::Missing(None),
        Step::OutOfClause(_) if it.arguments > 0 => it.arguments -= 1,
        Step::OutOfClause(id) => {
            let expansion = graph.expansions[id];
            if it.cover == Cover::Row {
                // The row of a clause is its target, so anything else came by another closure.
                let elaboration = expansion.elaboration;
                let counted = Performed { reach: if it.reach < FAR { it.reach } else { 1 }, ..it };
                if !counted.is_handled_by(label, survey.target(elaboration)) {
                    return None;
                }
                it.cover = Cover::Awaited { elaboration, is_captured: false };
                trail.expansion = Some(expansion);
            } else if let Some(inner) = trail.expansion.as_mut().filter(|it| !is_users(it.call)) {
                inner.call = expansion.call;
            }
        }
        Step::Captured(ref labels, span) => {
            it.is_plain = false;
            if let Cover::Awaited { elaboration, is_captured } = &mut it.cover
                && pauses
                    .is_none_or(|all| labels.iter().any(|&it| all.contains(&(*elaboration, it))))
            {
                *is_captured = true;
                trail.captured = trail.captured.filter(|&old| is_users(old)).or(Some(span));
            }
        }
    }
    (it.reach > 0).then_some(it)
}
