//! Speeds up the handlers that stand around a scope on the general path.
//!
//! ```text
//! handle[counter] handle[unknown] tick() + log()
//! ```
//!
//! Fusion would return the state of `counter` with the value, and the unknown handler would get in
//! between. Two passes get past it, for the clauses that run in place:
//!
//! - [`inward`] installs the handler again inside the unknown one, where it can be fused.
//! - [`slots`] calls the clauses directly for what is left, with the state in a mutable cell.
//!
//! A clause that takes control stays on the general path, since its continuation holds the unknown
//! handler.

mod handover;
mod inward;
mod parts;
mod reach;
mod relay;
mod slots;

pub(super) use inward::move_inward;
pub(super) use slots::call_clauses;

use crate::index::{Map, Set};
use crate::ir::effects::{Effects, Obstacles};
use crate::ir::*;
use crate::source::Span;

/// The scope of a known handler.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Site {
    handler: HandlerId,
    body: FuncId,
    span: Span,
}

/// The scopes that pass the test, and some of whose operations pass the general path.
fn sites(
    program: &Program,
    effects: &Effects,
    is_wanted: &dyn Fn(&Handler, &Expr) -> bool,
) -> Set<Site> {
    let mut sites = Set::default();
    for function in program.functions.values() {
        function.body.each_expr(|expr, _| {
            let Op::Under(Scope::Known(id), body, span) = expr.op else { return };
            let handler = &program.handlers[id];
            let mut own = effects.function(body).among(program, &handler.labels);
            if handler.role == Role::Handler
                && own.any(|it| it.obstacles.has_any(Obstacles::GENERAL_PATH))
                && is_wanted(handler, expr)
            {
                sites.insert(Site { handler: id, body, span });
            }
        });
    }
    sites
}

/// Calls its wrapper in place of each site, and returns whether there were any.
fn replace(program: &mut Program, wrappers: &Map<Site, FuncId>) -> bool {
    for function in program.functions.values_mut() {
        function.body.each_expr_mut(|expr, _| {
            if let Op::Under(Scope::Known(handler), body, span) = expr.op
                && let Some(&wrapper) = wrappers.get(&Site { handler, body, span })
            {
                expr.op = Op::Call(wrapper);
            }
        });
    }
    !wrappers.is_empty()
}

/// Given the captures and the first state of a site, adds to the former and converts the latter.
type Start<'a> = &'a dyn Fn(&mut Program, &mut Builder, &mut Vec<Atom>, Atom) -> Atom;

/// A function that takes the operands of the site, and installs `new` around `body` instead. Both
/// get the captures of `new`.
fn wrapper(
    program: &mut Program,
    site: Site,
    (new, body): (Handler, FuncId),
    start: Start<'_>,
) -> FuncId {
    let Handler { captures, state, output, .. } = program.handlers[site.handler].clone();
    let Function { name, provenance, params: own, .. } = &program.functions[site.body];
    let (name, provenance, own) = (name.clone(), provenance.clone(), own.clone());
    let (captures, state) = (program.temporaries(&captures), program.temporary(state));
    let (own, mut given, mut code) = (program.all_like(&own), atoms(&captures), Builder::default());
    let first = start(program, &mut code, &mut given, state.into());
    let operands = [&given[..], &[first], &given, &atoms(&own)].concat();
    let scope = Op::Under(Scope::Known(program.handlers.push(new)), body, site.span);
    let provenance = provenance.then(program.handler_step(Step::Under, site.handler));
    let params = HandlerArgs { captures: &captures, state: &state, rest: &own }.to_vec();
    program.add_function(&name, provenance, params, output, code.end(End::Tail(scope.of(operands))))
}
