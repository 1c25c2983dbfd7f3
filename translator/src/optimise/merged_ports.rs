//! Lets ports be fused that stand inside each other, as those of a multihandler do.
//!
//! ```text
//! match run() { <send(x) -> k> => .. }
//!
//! =>  fn narrow(stopped) {
//!         match stopped {
//!             Receive(k) => { let x = receive(); narrow(port[Send, Receive] k(x)) }
//!             other => other,
//!         }
//!     }
//!     match narrow(port[Send, Receive] run()) { <send(x) -> k> => .. }
//! ```
//!
//! If the requests for each of two ports may pass the other, neither can be fused first. So both are
//! replaced by a *wide* port, which stops the requests of either and forwards those that are not
//! wanted. No request then passes a port. That also serves for *rivals*: ports that share some of
//! their effects, and may stop the same computation.

use super::Optimiser;
use crate::index::{Map, Set, Table};
use crate::ir::effects::{Effects, Obstacles};
use crate::ir::*;
use crate::lean::{Consume, Sort};

/// The bodies under each port.
type Sites = Map<HandlerId, Vec<FuncId>>;

pub(super) fn merge(optimiser: &mut Optimiser<'_>, effects: &Effects) -> bool {
    let program = &mut *optimiser.program;
    let mut sites = Sites::default();
    for function in program.functions.values() {
        function.body.each_expr(|expr, _| match expr.op {
            Op::Under(Scope::Known(id), body, _) if program.handlers[id].replay().is_some() => {
                sites.entry(id).or_default().push(body)
            }
            _ => {}
        });
    }
    let mut replaced = Map::default();
    for group in graph::components(&waits_for(program, effects, &sites)) {
        let labels = |&port: &HandlerId| &program.handlers[port].labels;
        let is_mixed = group.iter().any(|port| labels(port) != labels(&group[0]));
        if is_mixed && can_merge(program, effects, &sites, &group) {
            replaced.extend(widen(program, &group));
        }
    }
    for id in program.functions.ids().filter(|_| !replaced.is_empty()) {
        program.rewrite_body(id, |program, body| {
            body.each_expr_mut(|expr, _| {
                let Op::Under(Scope::Known(port), body, span) = expr.op else { return };
                let Some(&(wide, narrow)) = replaced.get(&port) else { return };
                let scope = Op::Under(Scope::Known(wide), body, span);
                expr.op = Op::Call(narrowed(program, scope, &expr.args, narrow));
            });
        });
    }
    replaced.iter().each(|_| optimiser.count("widen a port"));
    !replaced.is_empty()
}

/// For each port, those that its requests may pass, and those that share an effect with it, since
/// they are fused in the same round.
fn waits_for(
    program: &Program,
    effects: &Effects,
    sites: &Sites,
) -> Table<HandlerId, Vec<HandlerId>> {
    let mut edges: Table<HandlerId, Vec<_>> = program.handlers.ids().map(|_| Vec::new()).collect();
    let mut by_label = Map::<LabelId, Vec<HandlerId>>::default();
    let mut waiting = Set::default();
    for (&id, bodies) in sites.iter() {
        let labels = &program.handlers[id].labels;
        labels.iter().each(|&label| by_label.entry(label).or_default().push(id));
        for &body in bodies {
            let mut own = effects.function(body).among(program, labels);
            waiting.extend(own.any(|it| it.obstacles.has_any(Obstacles::CONTROL)).then_some(id));
        }
    }
    for (&id, bodies) in sites.iter() {
        let labels = &program.handlers[id].labels;
        for &body in bodies {
            for passing in effects.function(body).outside(program, labels).iter() {
                let Some(outer) = by_label.get(&program.operations[passing.operation].label) else {
                    continue;
                };
                outer.iter().filter(|it| waiting.contains(it)).each(|&it| edges[it].push(id));
            }
        }
        labels.iter().each(|label| edges[id].extend(&by_label[label]));
    }
    edges
}

fn all_labels(program: &Program, group: &[HandlerId]) -> Vec<LabelId> {
    let mut labels = Vec::new();
    group.iter().each(|&port| labels.extend(&program.handlers[port].labels));
    labels.order();
    labels.dedup();
    labels
}

/// A `lift` would count a wide port that it did not count before. And forwarding is a loss, unless
/// the wide ports are then fused.
fn can_merge(program: &Program, effects: &Effects, sites: &Sites, group: &[HandlerId]) -> bool {
    let labels = all_labels(program, group);
    let lasting = Obstacles::GENERAL_PATH | Obstacles::LIFT | Obstacles::HIGHER_ORDER;
    let is_hosted =
        |clause: &Clause| program.host.types.contains(&program.continuation_type(clause));
    let is_clear = |&body: &FuncId| {
        let mut requests = effects.function(body).among(program, &labels);
        requests.all(|it| it.reach == 1 && !it.obstacles.has_any(lasting))
    };
    group.iter().all(|id| {
        let port = &program.handlers[*id];
        port.fusion == Fusion::Possible
            && !port.clauses.iter().any(is_hosted)
            && sites[id].iter().all(is_clear)
    })
}

/// For each port of the group, its wide port and the function that narrows the output of that.
fn widen(program: &mut Program, group: &[HandlerId]) -> Vec<(HandlerId, (HandlerId, FuncId))> {
    let (labels, mut operations) = (all_labels(program, group), Set::default());
    for &port in group {
        operations.extend(program.handlers[port].clauses.iter().map(|clause| clause.operation));
    }
    let (mut by_input, mut replaced) = (Map::default(), Vec::new());
    for &port in group {
        let Handler { input, span, .. } = program.handlers[port];
        let wide = *by_input.entry(input).or_insert_with(|| {
            let wide = program.add_port(labels.clone(), input, span);
            operations.iter().each(|&operation| program.add_request(wide, operation));
            program.write_replay(wide);
            wide
        });
        redirect_replay(program, port, wide);
        replaced.push((port, (wide, narrowing(program, port, wide))));
    }
    replaced
}

/// The output of `port` with these fields, if it stops at that request.
fn output(
    program: &mut Program,
    code: &mut Builder,
    port: HandlerId,
    request: Option<OpId>,
    fields: &[Atom],
) -> Option<Atom> {
    let port = &program.handlers[port];
    let constructor = request.map_or(Some(PORT_VALUE), |it| port.request_constructor(it))?;
    Some(code.bind(program, port.output, Op::Construct(constructor).of(fields)))
}

/// Fusion knows the `replay` of the wide port, and so adds no layer to the continuation.
fn redirect_replay(program: &mut Program, port: HandlerId, wide: HandlerId) {
    let replay = |port: HandlerId| program.handlers[port].replay().expect("it is a port");
    let (old, new) = (replay(port), replay(wide));
    let stopped = program.functions[old].params[0].into();
    let switch = program.switch_on_port(port, stopped, |program, request, fields| {
        let mut code = Builder::default();
        let widened = output(program, &mut code, wide, request, fields).expect("it stops at all");
        code.end(End::Tail(Op::Call(new).of([widened])))
    });
    program.functions[old].body = switch.into();
}

fn narrowing(program: &mut Program, port: HandlerId, wide: HandlerId) -> FuncId {
    let Handler { input, output: narrow_output, span, .. } = program.handlers[port];
    let wide_output = program.handlers[wide].output;
    let provenance = program.part_of("the forwarding of other requests", &program.handlers[port]);
    let stopped = program.named("stopped", wide_output);
    let narrow =
        program.reserve_function("forward", provenance.clone(), vec![stopped], narrow_output);
    let switch = program.switch_on_port(wide, stopped.into(), |program, request, fields| {
        let mut code = Builder::default();
        if let Some(own) = output(program, &mut code, port, request, fields) {
            return code.end(End::Return(own));
        }
        let operation = request.expect("every port has a value");
        let (&rest, arguments) = fields.split_last().expect("a request has a continuation");
        let result = program.operations[operation].result;
        let answer = code.bind(program, result, Op::Perform(operation, span).of(arguments));
        let params = program.temporaries(&[program.type_of(rest), result]);
        let call = End::Tail(Op::Apply.of(&params));
        let resume = program.add_function("forwarded", provenance.clone(), params, input, call);
        let scope = Op::Under(Scope::Known(wide), resume, span).of([Atom::Unit, rest, answer]);
        let next = code.bind(program, wide_output, scope);
        code.end(End::Tail(Op::Call(narrow).of([next])))
    });
    program.functions[narrow].body = switch.into();
    narrow
}

/// A function of the operands of a scope, which runs that and narrows its output.
fn narrowed(program: &mut Program, scope: Op, operands: &[Atom], narrow: FuncId) -> FuncId {
    let types = operands.iter().map(|&operand| program.type_of(operand)).collect_vec();
    let (params, mut code) = (program.temporaries(&types), Builder::default());
    let Function { provenance, params: stopped, result, .. } = &program.functions[narrow];
    let (provenance, wide_output, result) =
        (provenance.clone(), program.vars[stopped[0]].ty, *result);
    let stopped = code.bind(program, wide_output, scope.of(&params));
    let body = code.end(End::Tail(Op::Call(narrow).of([stopped])));
    program.add_function("port", provenance, params, result, body)
}
