//! Calls the clauses of a handler directly, from inside a scope that stays on the general path.
//!
//! ```text
//! handle[handler(n = 0) { tick() { resume(n, n + 1) } }] handle[unknown] tick() + log()
//!
//! =>  let slot = slot_new(0);
//!     fn on_tick(slot) { let n = slot_take(slot); slot_put(slot, n + 1); n }
//!     handle[handler { tick() { resume(on_tick(slot)) } }] handle[unknown] on_tick(slot) + log()
//! ```
//!
//! Fusion would return the state with the value, and the unknown handler would get in between. Here
//! the state moves to a mutable *slot*, which the code inside is given with the handler's captures.
//! The handler stays installed, on the same slot, for whatever is not rewritten: exits, closures, and
//! the clauses of the unknown handler. If there is none of that, the next round removes it.
//!
//! Every resumption of the inner handler shares the slot, as it shares the state of a handler outside
//! it. A continuation that held the handler itself would need a slot of its own. So a handler with
//! state is left alone if its scope may be captured.

use super::Optimiser;
use crate::builtins::{Builtin, BuiltinType};
use crate::index::{Map, Set};
use crate::ir::effects::{Effects, Obstacles};
use crate::ir::*;
use crate::lean::{Consume, PushAll};
use crate::prepare::{Control, Controls};
use crate::source::Span;

/// What is known of one handler, as the code under it is copied.
struct Reach<'a> {
    effects: &'a Effects,
    handler: HandlerId,
    /// The effects that no scope on the way may handle or lift: its own, and those of its clauses.
    needed: Vec<LabelId>,
}

pub(super) fn call_clauses(optimiser: &mut Optimiser<'_>) -> bool {
    if optimiser.program.handlers.is_empty() {
        return false;
    }
    let controls = Controls::of(optimiser.program);
    let mut wrappers = Map::default();
    for (handler, body, span) in sites(optimiser.program, &controls) {
        let Some(reach) = Reach::of(optimiser.program, &controls.effects, handler) else {
            continue;
        };
        let copied = reach.functions(optimiser.program, body);
        let size = copied.iter().map(|&id| optimiser.program.functions[id].body.size()).sum();
        if !copied.is_empty() && optimiser.afford(size) {
            optimiser.count("call an outer handler");
            let wrapper = reach.rewrite(optimiser.program, &copied, span);
            wrappers.insert(Op::Under(Scope::Known(handler), body, span), wrapper);
        }
    }
    for function in optimiser.program.functions.values_mut() {
        function.body.each_expr_mut(|expr, _| {
            expr.op = wrappers.get(&expr.op).map_or(expr.op, |&wrapper| Op::Call(wrapper));
        });
    }
    !wrappers.is_empty()
}

/// The scopes of handlers that run in place, and whose operations pass the general path.
fn sites(program: &Program, controls: &Controls) -> Set<(HandlerId, FuncId, Span)> {
    let mut sites = Set::default();
    for function in program.functions.values() {
        function.body.each_expr(|expr, _| {
            let Op::Under(Scope::Known(id), body, span) = expr.op else { return };
            let handler = &program.handlers[id];
            let mut own = controls.effects.function(body).among(program, &handler.labels);
            // A slot is not `Sync`.
            let may_have_slot = || {
                !program.host.interface.is_send && controls.expr(program, expr) < Control::Captures
            };
            if handler.role == Role::Handler
                && !handler.takes_control()
                && own.any(|it| it.obstacles.has_any(Obstacles::GENERAL_PATH))
                && (handler.state == Ty::UNIT || may_have_slot())
            {
                sites.insert((id, body, span));
            }
        });
    }
    sites
}

impl<'a> Reach<'a> {
    /// Gives `None` if a clause forwards to an outer handler: from inside, it would reach itself.
    fn of(program: &Program, effects: &'a Effects, handler: HandlerId) -> Option<Self> {
        let (Handler { labels, clauses, .. }, mut needed) =
            (&program.handlers[handler], Vec::new());
        for clause in clauses {
            let performed = effects.function(clause.function).iter();
            needed.push_all(performed.map(|it| program.operations[it.operation].label));
        }
        let forwards = labels.iter().any(|label| needed.contains(label));
        needed.extend(labels);
        (!forwards).then_some(Reach { effects, handler, needed })
    }

    /// The place of the clause that the expression performs, if that always resumes.
    fn clause(&self, program: &Program, expr: &Expr) -> Option<usize> {
        let Op::Perform(operation, _) = expr.op else { return None };
        program.handlers[self.handler].clauses.iter().position(|clause| {
            clause.operation == operation
                && matches!(clause.kind, ClauseKind::InPlace(Outcome { exit: None, .. }))
        })
    }

    /// The function that the expression runs, if its operations can only be for this handler.
    fn inside(&self, program: &Program, expr: &Expr) -> Option<FuncId> {
        let is_transparent = |&id: &HandlerId| {
            let Handler { role, labels, clauses, .. } = &program.handlers[id];
            // A continuation that is passed on could be resumed under another handler.
            let stays = |clause: &Clause| {
                clause.kind != ClauseKind::Control
                    || *role == Role::Handler && program.only_calls_continuation(clause)
            };
            !labels.iter().any(|label| self.needed.contains(label)) && clauses.iter().all(stays)
        };
        let function = match expr.op {
            Op::Call(callee) => callee,
            Op::Under(Scope::Lift(label), body, _) if !self.needed.contains(&label) => body,
            Op::Under(Scope::Known(_) | Scope::Value, body, _) => {
                let handlers = self.effects.handlers_of(program, expr);
                (!handlers.is_empty() && handlers.iter().all(is_transparent)).then_some(body)?
            }
            _ => return None,
        };
        let labels = &program.handlers[self.handler].labels;
        self.effects.function(function).among(program, labels).next().map(|_| function)
    }

    /// The functions to copy, starting with `body`. There are none if no clause would be called.
    fn functions(&self, program: &Program, body: FuncId) -> Vec<FuncId> {
        let (mut seen, mut unseen, mut gains) = (Set::default(), vec![body], false);
        while let Some(id) = unseen.pop() {
            if seen.insert(id) {
                program.functions[id].body.each_expr(|expr, _| {
                    gains |= self.clause(program, expr).is_some();
                    unseen.push_all(self.inside(program, expr));
                });
            }
        }
        seen.into_iter().filter(|_| gains).collect_vec()
    }

    /// Gives a function that does what the scope does, and takes the same operands.
    fn rewrite(&self, program: &mut Program, functions: &[FuncId], span: Span) -> FuncId {
        let old = program.handlers[self.handler].clone();
        let mut new = Handler { fusion: Fusion::Possible, ..old.clone() };
        if old.state != Ty::UNIT {
            keep_state_in_slot(program, &mut new);
        }
        let mut copies = Map::default();
        for &source in functions {
            let Function { name, params, result, provenance, .. } =
                program.functions[source].clone();
            let params = [program.temporaries(&new.captures), program.all_like(&params)].concat();
            let provenance = provenance.then(program.handler_step(Step::Fused, self.handler));
            copies.insert(source, program.reserve_function(&name, provenance, params, result));
        }
        for (&source, &copy) in copies.iter() {
            let params = atoms(&program.functions[copy].params);
            let (captures, own) = params.split_at(new.captures.len());
            let mut body = program.instantiate(source, own);
            body.each_expr_mut(|expr, _| {
                if let Some(place) = self.clause(program, expr) {
                    let args = HandlerArgs { captures, state: &Atom::Unit, rest: &expr.args };
                    *expr = Op::Call(without_state(program, &new.clauses[place])).of(args.to_vec());
                } else if let Some(inside) = self.inside(program, expr) {
                    let at =
                        if let Op::Under(it, ..) = expr.op { program.scope_arity(it) } else { 0 };
                    expr.args = [&expr.args[..at], captures, &expr.args[at..]].concat();
                    *expr.op.function_mut().expect("it runs a function") = copies[&inside];
                }
            });
            program.functions[copy].body = body;
        }

        let Function { name, provenance, params: own, .. } = &program.functions[functions[0]];
        let (name, provenance, own) = (name.clone(), provenance.clone(), own.clone());
        let (captures, state) = (program.temporaries(&old.captures), program.temporary(old.state));
        let (own, mut given, mut code) =
            (program.all_like(&own), atoms(&captures), Builder::default());
        if let Some(&slot) = new.captures.get(captures.len()) {
            given.push(code.bind(program, slot, prim(Builtin::SlotNew, span).of([state])));
        }
        let operands = [&given[..], &[Atom::Unit], &given, &atoms(&own)].concat();
        let scope =
            Op::Under(Scope::Known(program.handlers.push(new)), copies[&functions[0]], span);
        let provenance = provenance.then(program.handler_step(Step::Under, self.handler));
        let params = HandlerArgs { captures: &captures, state: &state, rest: &own }.to_vec();
        let body = code.end(End::Tail(scope.of(operands)));
        program.add_function(&name, provenance, params, old.output, body)
    }
}

fn prim(builtin: Builtin, span: Span) -> Op {
    Op::Prim(Prim::Runtime(builtin, span))
}

/// A function like that of the clause, which gives the result alone.
fn without_state(program: &mut Program, clause: &Clause) -> FuncId {
    let ClauseKind::InPlace(outcome @ Outcome { state: Some(_), .. }) = clause.kind else {
        return clause.function;
    };
    let Function { name, provenance, params, .. } = program.functions[clause.function].clone();
    let (params, mut code) = (program.all_like(&params), Builder::default());
    let given = code.call(program, clause.function, &atoms(&params));
    let (value, _) = outcome.open(program, &mut code, given, Atom::Unit, |_, _| Block::default());
    let result = program.type_of(value);
    program.add_function(&name, provenance, params, result, code.end(End::Return(value)))
}

/// Makes the slot the handler's last capture, in place of its state.
fn keep_state_in_slot(program: &mut Program, handler: &mut Handler) {
    let (count, state, span) = (handler.captures.len(), handler.state, handler.span);
    let slot_type = program.types.intern(Type::Builtin(BuiltinType::Slot, [state].into()));
    // Each function gets one that takes the slot too. `finish` is given the slot, the state, and
    // the result of the old function.
    type Finish<'a> = &'a dyn Fn(&mut Program, Builder, [Atom; 3]) -> (Block, Ty);
    let wrap = |program: &mut Program, function: &mut FuncId, has_state: bool, finish: Finish| {
        let Function { name, provenance, params, .. } = program.functions[*function].clone();
        let (mut params, mut code) = (program.all_like(&params), Builder::default());
        let (slot, mut args) = (program.named("slot", slot_type), atoms(&params));
        if has_state {
            args[count] = code.bind(program, state, prim(Builtin::SlotTake, span).of([slot]));
            params[count] = program.temporary(Ty::UNIT);
        }
        params.insert(count, slot);
        let given = code.call(program, *function, &args);
        let (body, result) = finish(program, code, [slot.into(), args[count], given]);
        *function = program.add_function(&name, provenance, params, result, body);
    };
    let give_back: Finish = &|program, mut code, [.., given]| {
        let end = code.give_back(given);
        (code.end(end), program.type_of(given))
    };
    handler.on_return.iter_mut().each(|function| wrap(program, function, true, give_back));
    handler.on_exit.iter_mut().each(|function| wrap(program, function, false, give_back));
    for clause in &mut handler.clauses {
        let ClauseKind::InPlace(old) = clause.kind else { unreachable!("none takes control") };
        let (new, ty) =
            (Outcome { state: None, ..old }, program.operations[clause.operation].result);
        clause.kind = ClauseKind::InPlace(new);
        wrap(program, &mut clause.function, true, &|program, mut code, [slot, before, given]| {
            let (value, after) = old.open(program, &mut code, given, before, |program, exit| {
                new.leave(program, ty, exit)
            });
            code.bind(program, Ty::UNIT, prim(Builtin::SlotPut, span).of([slot, after]));
            let result = new.succeed(program, &mut code, value, Atom::Unit);
            (code.end(End::Return(result)), program.type_of(result))
        });
    }
    handler.captures.push(slot_type);
    handler.state = Ty::UNIT;
}
