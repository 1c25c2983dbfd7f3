//! One round of fusion: specialises the code under a handler, until its operations are plain calls.
//!
//! ```text
//! handle[handler(n = 0) { tick() { resume((), n + 1) } }] work()
//! fn work() { tick(); tick() }
//!
//! =>  work_count(0)
//!     fn work_count(n) { ((), n + 2) }
//! ```
//!
//! - A *site* is a handler together with the body that it is installed around.
//! - A *copy* is a function specialised for one handler. It takes the handler's captures and state
//!   before its own parameters. Only functions that may perform the handler's operations get one.
//! - A *wrapper* replaces a site: it calls the copy of the body, and then the `return` clause.
//!
//! The phases:
//!
//! 1. [`plan`] chooses the sites.
//! 2. [`closures`] turns the calls of closures that perform the handled effects into calls by name.
//! 3. Every chosen site is replaced by its wrapper, so no copy will contain a chosen site.
//! 4. The copies are written, which asks for further copies. A copy is in [`direct`] style if all
//!    the clauses that it reaches run in place, and otherwise in continuation-passing style
//!    ([`cps`]). [`elaborations`] and [`ports`] need a little more.
//!
//! Specialising functions for a handler is also how Karachalias, Koprivec, Pretnar and Schrijvers,
//! "Efficient Compilation of Algebraic Effect Handlers" (2021), get through recursion.

mod closures;
mod cps;
mod direct;
mod elaborations;
mod plan;
mod ports;

use super::Optimiser;
use crate::index::{Map, Set};
use crate::ir::effects::{Effects, Obstacles, Performed, Performs};
use crate::ir::*;
use crate::lean::{Consume, PushAll};
use crate::source::Span;
use std::sync::Arc;

/// How many times one handler may be fused into the same function, as a copy of a copy. A handler
/// that is installed inside itself would otherwise ask for copies without end.
const MAX_LAYERS: usize = 3;

struct Fuser<'o, 'p> {
    optimiser: &'o mut Optimiser<'p>,
    effects: Effects,
    copies: Map<(FuncId, HandlerId), FuncId>,
    /// The function and the handler that each copy was made from.
    origins: Map<FuncId, (FuncId, HandlerId)>,
    /// The copies that have a signature, but no body yet.
    unwritten: Set<FuncId>,
    /// Every copy, in the order made.
    in_order: Vec<FuncId>,
    /// The position of a site of each handler, for the scopes that `reinstall` makes.
    spans: Map<HandlerId, Span>,
    continuations: cps::Continuations,
}

/// The handler that is being fused in, and where the current function has its captures.
#[derive(Clone)]
struct Fused {
    handler: HandlerId,
    captures: Vec<Atom>,
}

impl Fused {
    /// The arguments for a copy or for one of the handler's own functions.
    fn args(&self, state: Atom, rest: &[Atom]) -> Vec<Atom> {
        HandlerArgs { captures: &self.captures, state: &state, rest }.to_vec()
    }
}

pub(super) fn fuse(optimiser: &mut Optimiser<'_>, effects: Effects) -> bool {
    let Some(plan::Plan { effects, sites, labels_behind_closures }) =
        plan::plan(optimiser, effects)
    else {
        return false;
    };
    let (copies, origins, unwritten, in_order, spans, continuations) = Default::default();
    let mut fuser =
        Fuser { optimiser, effects, copies, origins, unwritten, in_order, spans, continuations };
    fuser.pack_closures(&sites, &labels_behind_closures);
    let mut wrappers = Map::default();
    for id in fuser.program().functions.ids() {
        let mut body = std::mem::take(&mut fuser.program_mut().functions[id].body);
        body.each_expr_mut(|expr, _| {
            if let Op::Under(Scope::Known(handler), inside, span) = expr.op
                && sites.contains(&(handler, inside))
            {
                let wrapper = wrappers.entry((handler, inside)).or_insert_with(|| {
                    let handler = fuser.handler_for(handler, inside, span);
                    fuser.wrapper(expr, handler, inside)
                });
                expr.op = Op::Call(*wrapper);
            }
        });
        fuser.program_mut().functions[id].body = body;
    }
    let mut written = 0;
    while let Some(&copy) = fuser.in_order.get(written) {
        fuser.write(copy);
        written += 1;
    }
    fuser.finish_continuations();
    true
}

impl Fuser<'_, '_> {
    fn program(&self) -> &Program {
        self.optimiser.program
    }

    fn program_mut(&mut self) -> &mut Program {
        self.optimiser.program
    }

    fn provenance(
        &self,
        source: FuncId,
        step: fn(Arc<str>, Source) -> Step,
        handler: HandlerId,
    ) -> Provenance {
        self.program().provenance(source).then(self.program().handler_step(step, handler))
    }

    /// The clauses that these operations reach.
    fn clauses(&self, handler: HandlerId, performs: &Performs) -> Vec<Clause> {
        let handler = &self.program().handlers[handler];
        performs
            .among(self.program(), &handler.labels)
            .map(|performed| *handler.clause(performed.operation))
            .collect_vec()
    }

    /// The form in which code that performs these operations returns its value, or `None` if one of
    /// their clauses takes control.
    fn outcome(&self, handler: HandlerId, performs: &Performs) -> Option<Outcome> {
        self.clauses(handler, performs).into_iter().try_fold(Outcome::default(), |all, clause| {
            match clause.kind {
                ClauseKind::InPlace(outcome) => Some(all.or(outcome)),
                ClauseKind::Control => None,
            }
        })
    }

    /// Makes variables for a handler's captures and state. Returns the captures, the state, and all
    /// of them as a list of parameters.
    fn handler_params(&mut self, handler: HandlerId) -> (Fused, Atom, Vec<Var>) {
        let program = self.program_mut();
        let mut params = program.temporaries(&program.handlers[handler].captures.clone());
        let fused = Fused { handler, captures: atoms(&params) };
        let state = program.named("state", program.handlers[handler].state);
        params.push(state);
        (fused, state.into(), params)
    }

    /// The handler to fuse at a site. One that will partly stay on the general path gets a twin, so
    /// that what stays has the position of this site.
    fn handler_for(&mut self, mut id: HandlerId, body: FuncId, span: Span) -> HandlerId {
        let (program, performs) = (&mut *self.optimiser.program, self.effects.function(body));
        let handler = program.handlers[id].clone();
        let stays = |it: &Performed| it.obstacles.has_any(Obstacles::GENERAL_PATH);
        if handler.role == Role::Handler && performs.among(program, &handler.labels).any(stays) {
            id = program.handlers.push(handler);
            self.effects.assume_handler(program, id);
        }
        self.spans.insert(id, span);
        id
    }

    /// A function that does what the scope does, and takes the same arguments.
    fn wrapper(&mut self, scope: &Expr, handler: HandlerId, body: FuncId) -> FuncId {
        let (fused, mut state, mut params) = self.handler_params(handler);
        let Function { name, params: own, result: value, .. } = &self.program().functions[body];
        let (name, own, value) = (name.clone(), own.clone(), *value);
        let own = self.program_mut().all_like(&own);
        let (call, mut code) = (Op::Call(body).of(&own), Builder::default());
        let Handler { role, output, on_return, .. } = self.program().handlers[handler];
        let (transformation, end) = if self.outcome(handler, self.effects.function(body)).is_none()
        {
            let done = self.done(&mut code, handler);
            let transformation = if role == Role::Handler {
                "fuse a handler that takes control"
            } else {
                "fuse a port"
            };
            (
                transformation,
                End::Tail(
                    Op::Call(self.copy(body, handler))
                        .of(fused.args(state, &[atoms(&own), vec![done]].concat())),
                ),
            )
        } else {
            let value =
                self.fuse_expr(&fused, &mut code, &mut state, call, value, direct::Exit::Handler);
            match on_return {
                Some(on_return) => (
                    "fuse a handler in place",
                    End::Tail(Op::Call(on_return).of(fused.args(state, &[value]))),
                ),
                None => ("fuse an elaboration", code.give_back(value)),
            }
        };
        self.optimiser.count(transformation);
        params.push_all(own);
        let result = if on_return.is_some() { output } else { value };

        let provenance = self.provenance(body, Step::Under, handler);
        let wrapper =
            self.program_mut().add_function(&name, provenance, params, result, code.end(end));
        self.effects.assume(wrapper, self.effects.expr(self.program(), scope));
        wrapper
    }

    /// Whether the copy exists, or else is within [`MAX_LAYERS`] and the budget, which then pays
    /// for it.
    fn may_copy(&mut self, function: FuncId, handler: HandlerId) -> bool {
        let layers = std::iter::successors(self.origins.get(&function), |(source, _)| {
            self.origins.get(source)
        });
        let layers = layers.collect_vec();
        let source = layers.last().map_or(function, |(source, _)| *source);
        let is_shallow = layers.iter().filter(|(_, layer)| *layer == handler).count() < MAX_LAYERS;
        self.copies.contains_key(&(function, handler))
            || is_shallow && self.optimiser.afford(self.program().functions[source].body.size())
    }

    /// The copy of a function for a handler. A new one gets only its signature here, and its body
    /// from [`Self::write`].
    fn copy(&mut self, function: FuncId, handler: HandlerId) -> FuncId {
        if let Some(&copy) = self.copies.get(&(function, handler)) {
            return copy;
        }
        let (_, _, mut params) = self.handler_params(handler);
        let Function { name, params: own, result, docs, .. } = &self.program().functions[function];
        let (name, value, docs) = (name.clone(), *result, docs.clone());
        params.extend(own);
        let before = self.effects.function(function).clone();
        let result = match self.outcome(handler, &before) {
            Some(outcome) => outcome.of(&self.program().types, value),
            None => {
                let frames = self.frames_type(handler, value);
                params.push(self.program_mut().named("frames", frames));
                self.program().handlers[handler].output
            }
        };
        let provenance = self.provenance(function, Step::Fused, handler);
        let copy = self.program_mut().reserve_function(&name, provenance, params, result);
        self.program_mut().functions[copy].docs = docs;
        let mut performs = before.outside(self.program(), &self.program().handlers[handler].labels);
        // The copy now performs what the clauses do. For an elaboration, the analysis has already
        // counted that as part of the operation.
        if self.program().handlers[handler].role != Role::Elaboration {
            self.clauses(handler, &before)
                .iter()
                .each(|clause| performs.extend(self.effects.function(clause.function)));
        }
        self.effects.assume(copy, performs);
        self.copies.insert((function, handler), copy);
        self.origins.insert(copy, (function, handler));
        self.unwritten.insert(copy);
        self.in_order.push(copy);
        copy
    }

    /// Writes the body of a copy, after that of its source, which may be a copy too.
    fn write(&mut self, copy: FuncId) {
        if !self.unwritten.remove(&copy) {
            return;
        }
        let (source, handler) = self.origins[&copy];
        self.write(source);
        let params = atoms(&self.program().functions[copy].params);
        let HandlerArgs { captures, state, rest } = self.program().handlers[handler].split(&params);
        let fused = Fused { handler, captures: captures.to_vec() };
        self.program_mut().functions[copy].body =
            match self.outcome(handler, self.effects.function(source)) {
                Some(outcome) => self.direct_body(&fused, source, *state, outcome),
                None => {
                    let frames = rest.last().expect("the frames follow the source's parameters");
                    self.cps_body(&fused, source, *state, *frames)
                }
            };
    }
}
