//! Installs a handler again inside a scope on the general path, so that fusion can remove it there.
//!
//! ```text
//! handle[handler(n = 0) { tick() { resume(n, n + 1) } }] handle[unknown] tick() + log()
//!
//! =>  handle[outer] handle[unknown] handle[handler(n = take()) {
//!         tick() { resume(n, n + 1) }
//!         return(value) { put(n); value }
//!     }] tick() + log()
//! ```
//!
//! The *outer* handler is the old one, with the operations of a [`Relay`]. The *inner* one has the
//! state while its body runs. An operation is *watched* if its clause may reach the outer handler, leave,
//! or resume other than once and last. If `log` is, the inner handler gets a clause that gives the state
//! back and forwards it.
//!
//! The state is a value in both, so continuations that hold them may be copied and change threads.

use super::reach::{self, Reach, redirect};
use super::relay::Relay;
use super::{Site, replace, sites, wrapper};
use crate::index::{Map, Set};
use crate::ir::effects::{Effects, Obstacles, Performed};
use crate::ir::*;
use crate::lean::{Consume, PushAll};
use crate::optimise::Optimiser;

/// Where the inner handlers of one site go.
struct Plan<'a> {
    reach: Reach<'a>,
    /// The functions on the way to them.
    copied: Set<FuncId>,
    /// The handlers on the way to them.
    passed: Set<HandlerId>,
    watched: Set<OpId>,
    /// The scopes that get one around their body, with the effects that it forwards.
    scopes: Map<Op, Vec<LabelId>>,
}

pub(in crate::optimise) fn move_inward(optimiser: &mut Optimiser<'_>) -> bool {
    let program = &*optimiser.program;
    if program.handlers.is_empty() {
        return false;
    }
    let (effects, mut plans, mut wrappers) = (Effects::of(program), Vec::new(), Map::default());
    let is_new = |handler: &Handler, _: &Expr| !program.has_relay(handler);
    for site in sites(program, &effects, &is_new) {
        plans.push_all(Plan::of(program, &effects, site).map(|plan| (site, plan)));
    }
    // A handler in between goes first, since its clauses may perform the outer one's operations.
    let moving: Set<_> = plans.iter().map(|(site, _)| site.handler).collect();
    for (site, plan) in &plans {
        if !plan.passed.iter().any(|handler| moving.contains(handler))
            && optimiser.afford(reach::size(optimiser.program, &plan.copied))
        {
            optimiser.count("move a handler inward");
            wrappers.insert(*site, plan.rewrite(optimiser.program, *site));
        }
    }
    replace(optimiser.program, &wrappers)
}

/// Whether fusion can connect the operation with a handler straight around the code.
fn is_clear(performed: &Performed) -> bool {
    let passable = Obstacles::CLOSURE | Obstacles::IN_PLACE | Obstacles::LIFT;
    performed.reach == 1 && performed.obstacles.without(passable) == Obstacles::NONE
}

impl<'a> Plan<'a> {
    fn of(program: &Program, effects: &'a Effects, site: Site) -> Option<Self> {
        let (reach, handler) =
            (Reach::of(program, effects, site.handler)?, &program.handlers[site.handler]);
        let (mut passed, mut innermost) = (Set::default(), Vec::new());
        let copied = reach.functions(program, site.body, &mut |expr| {
            let Some(body) = reach.inside(program, expr) else { return false };
            let handlers = effects.handlers_of(program, expr);
            passed.extend(handlers.iter().copied());
            let is_innermost = !handlers.is_empty()
                && effects.function(body).among(program, &handler.labels).all(is_clear);
            innermost.push_all(is_innermost.then_some((expr.op, body, handlers)));
            !is_innermost
        });
        let watched = watched(program, effects, handler, &passed);
        let mut plan = Plan { reach, copied, passed, watched, scopes: Map::default() };
        for (scope, body, handlers) in innermost {
            let forwarded = plan.forwarded(program, site, body, &handlers);
            plan.scopes.extend(forwarded.map(|labels| (scope, labels)));
        }
        (!plan.scopes.is_empty()).then_some(plan)
    }

    /// The effects of the watched operations of `body`, whose scope is one of `around`. Gives `None`
    /// if an inner handler would gain nothing there, or could not be fused.
    fn forwarded(
        &self,
        program: &Program,
        site: Site,
        body: FuncId,
        around: &[HandlerId],
    ) -> Option<Vec<LabelId>> {
        let (effects, handler) = (self.reach.effects, &program.handlers[site.handler]);
        let (performs, mut labels) = (effects.function(body), Vec::new());
        let mut own = performs.among(program, &handler.labels);
        own.find(|it| handler.clause(it.operation).kind != ClauseKind::Control)?;
        for performed in performs.iter().filter(|it| self.watched.contains(&it.operation)) {
            let label = program.operations[performed.operation].label;
            labels.push_all((!labels.contains(&label)).then_some(label));
        }
        // An operation that has no handler must fail where it is written, and not in a clause here.
        let has_handler = |label: &LabelId| {
            around.iter().all(|&it| program.handlers[it].labels.contains(label))
                || effects.function(site.body).among(program, &[*label]).next().is_none()
        };
        let is_possible =
            performs.among(program, &labels).all(is_clear) && labels.iter().all(has_handler);
        is_possible.then_some(labels)
    }

    fn rewrite(&self, program: &mut Program, site: Site) -> FuncId {
        let old = program.handlers[site.handler].clone();
        let (relay, mut bodies) = (Relay::new(program, &old), Map::default());
        for &scope in self.scopes.keys() {
            bodies.insert(scope, self.new_body(program, &relay, site, scope));
        }
        let copies = self.reach.copy(
            program,
            &self.copied,
            &old.captures,
            &mut |program, expr, captures| {
                let Some(&body) = bodies.get(&expr.op) else { return false };
                redirect(program, expr, body, captures);
                true
            },
        );
        let outer = relay.outer(program, old);
        wrapper(program, site, (outer, copies[&site.body]), &|program, code, _, state| {
            relay.handover.map_or(state, |it| it.just(program, code, state))
        })
    }

    /// Takes the handler's captures too, and runs the body of the scope under an inner handler.
    fn new_body(&self, program: &mut Program, relay: &Relay, site: Site, scope: Op) -> FuncId {
        let (old, body) =
            (program.handlers[site.handler].clone(), scope.function().expect("it is a scope"));
        let Function { name, provenance, params, result, .. } = program.functions[body].clone();
        let (captures, own) = (program.temporaries(&old.captures), program.all_like(&params));
        let mut code = Builder::default();
        let inner = relay.inner(program, &old, result, &self.scopes[&scope], &self.watched);
        let state = relay.handover.map_or(Atom::Unit, |it| it.first(program, &mut code, &inner));
        let operands =
            HandlerArgs { captures: &atoms(&captures), state: &state, rest: &atoms(&own) };
        let scope = Op::Under(Scope::Known(program.handlers.push(inner)), body, site.span);
        let body = code.end(End::Tail(scope.of(operands.to_vec())));
        let provenance = provenance.then(program.handler_step(Step::Under, site.handler));
        program.add_function(&name, provenance, [captures, own].concat(), result, body)
    }
}

/// The operations of the handlers in between, during which the outer one must have its state.
fn watched(
    program: &Program,
    effects: &Effects,
    outer: &Handler,
    passed: &Set<HandlerId>,
) -> Set<OpId> {
    let mut watched = Set::default();
    let between = passed.iter().map(|&id| &program.handlers[id]);
    // The clause of an elaboration runs where its operation is performed, under the inner handler.
    let between = between.filter(|it| it.role == Role::Handler && outer.state != Ty::UNIT);
    let mut unwatched = between.flat_map(|it| &it.clauses).collect_vec();
    loop {
        let count = unwatched.len();
        unwatched.retain(|clause| {
            let needs_state = |it: &Performed| {
                watched.contains(&it.operation)
                    || outer.labels.contains(&program.operations[it.operation].label)
            };
            let passes = matches!(clause.kind, ClauseKind::InPlace(Outcome { exit: None, .. }))
                && !effects.function(clause.function).iter().any(needs_state);
            watched.extend((!passes).then_some(clause.operation));
            passes
        });
        if unwatched.len() == count {
            return watched;
        }
    }
}
