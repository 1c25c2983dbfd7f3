//! Makes each exported generator a state machine, by fusing the host as its outermost handler.
//!
//! ```text
//! pub fn down(n) { if n > 0 { yield(n); down(n - 1) } }
//!
//! =>  type Paused { AfterYield(Int) }
//!     fn down_start(n) { if n > 0 { Just((n, AfterYield(n))) } else { Nothing } }
//!     fn down_resume(paused) { match paused { AfterYield(n) => down_start(n - 1) } }
//! ```
//!
//! This pass only puts a second entry to the generator under a handler that answers each item with
//! `Just((item, paused))`, where `paused` wraps `resume`. Fusion in continuation-passing style and
//! defunctionalisation do the rest. The export itself stays as it is, for `run` and `step`.
//!
//! A [`Machine`] whose handler is not fused would be no faster than stepping, and is removed again.

use super::Optimiser;
use crate::index::Set;
use crate::ir::*;
use crate::lean::Consume;
use crate::source::Span;

pub(super) fn add_machines(optimiser: &mut Optimiser<'_>) -> bool {
    let program = &mut *optimiser.program;
    for export in 0..program.host.interface.functions.len() {
        if let Some((operation, span)) = yielding_operation(program, export) {
            let machine = machine(program, export, operation, span);
            program.host.machines.push(machine);
        }
    }
    !program.host.machines.is_empty()
}

pub(super) fn remove_unfused_machines(optimiser: &mut Optimiser<'_>) -> bool {
    let Program { handlers, functions, host, .. } = &mut *optimiser.program;
    let unfused: Set<Ty> = handlers.values().map(|handler| handler.output).collect();
    host.machines.retain(|machine| !unfused.contains(&functions[machine.start].result));
    (0..host.machines.len()).each(|_| optimiser.count("make a generator a state machine"));
    true
}

/// The one operation of an export that is a generator, and where that is declared.
fn yielding_operation(program: &Program, export: usize) -> Option<(OpId, Span)> {
    let interface = &program.host.interface;
    let [label] = interface.functions[export].row[..] else { return None };
    let effect = &interface.effects[&program.labels[label].effect];
    // `Stderr` has the shape of a generator, but Rust cannot iterate an effect of `std::io`.
    if matches!(effect.home, crate::ir::interface::Home::Runtime(Some(_))) {
        return None;
    }
    let [declared] = &effect.operations[..] else { return None };
    let [instance] = &interface.instances[&label][..] else { return None };
    (declared.params.len() == 1 && declared.result == Ty::UNIT && declared.generics.is_empty())
        .then_some((instance.operation, declared.name.span))
}

fn machine(program: &mut Program, export: usize, operation: OpId, span: Span) -> Machine {
    let root = program.host.functions[export];
    let Function { name, provenance, params, result: input, .. } = program.functions[root].clone();
    let (name, span) = (name.trim_end_matches("_entry"), provenance.source.span.unwrap_or(span));
    let about = |part: &str| Provenance::at(&format!("{part} of the generator `{name}`"), span);
    let Operation { label, params: ref item, .. } = program.operations[operation];
    let item = item[0];

    let paused = program.types.declare(&format!("{name}_paused"), Purpose::Transfer);
    let next = program.types.tuple(&[item, paused]);
    let output = program.types.intern(Type::Data(program.types.maybe, [next].into()));
    let rest = program.types.function(&[], output);
    program.types.add_constructor(paused, "Paused", vec![rest]);

    let (mut code, ending) = (Builder::default(), program.temporaries(&[Ty::UNIT, input]));
    let nothing = code.bind(program, output, Op::Construct(NOTHING).alone());
    let body = code.end(End::Return(nothing));
    let on_return = program.add_function("finish", about("the end"), ending, output, body);
    let clause = pausing_clause(program, operation, paused, output, about("the pause"));
    let handler = program.handlers.push(Handler {
        name: name.into(),
        span,
        role: Role::Handler,
        labels: vec![label],
        captures: Vec::new(),
        state: Ty::UNIT,
        input,
        output,
        on_return: Some(on_return),
        on_exit: None,
        clauses: vec![clause],
        fusion: Fusion::Possible,
    });

    let params = program.all_like(&params);
    let scoped =
        Op::Under(Scope::Known(handler), root, span)
            .of([vec![Atom::Unit], atoms(&params)].concat());
    let (start, body) = (format!("{name}_start"), End::Tail(scoped));
    let start = program.add_function(&start, about("the start"), params, output, body);

    let (state, mut code) = (program.named("paused", paused), Builder::default());
    let rest = code.open_only_constructor(program, state.into(), 0);
    let (resume, body) = (format!("{name}_resume"), code.end(End::Tail(Op::Apply.of(rest))));
    let resume = program.add_function(&resume, about("one step"), vec![state], output, body);
    Machine { export, start, resume }
}

/// `yield(item) { Just((item, Paused(fn() { resume(()) }))) }`
fn pausing_clause(
    program: &mut Program,
    operation: OpId,
    paused: Ty,
    output: Ty,
    provenance: Provenance,
) -> Clause {
    let Operation { params: ref item, result, can_unwind, .. } = program.operations[operation];
    let (item, resume) = (item[0], program.types.function(&[result, Ty::UNIT], output));

    let (captured, mut code) = (program.named("resume", resume), Builder::default());
    let answer = match can_unwind {
        true => code.bind(program, result, Op::Construct(OK).of([Atom::Unit])),
        false => Atom::Unit,
    };
    let body = code.end(End::Tail(Op::Apply.of([captured.into(), answer, Atom::Unit])));
    let go_on = program.add_function("go_on", provenance.clone(), vec![captured], output, body);

    let (item, resume) = (program.named("item", item), program.named("resume", resume));
    let (params, mut code) = (vec![program.temporary(Ty::UNIT), item, resume], Builder::default());
    let rest = code.closure(program, go_on, &[resume.into()]);
    let paused = code.bind(program, paused, Op::Construct(0).of([rest]));
    let next = code.tuple(program, &[item.into(), paused]);
    let next = code.bind(program, output, Op::Construct(JUST).of([next]));
    let body = code.end(End::Return(next));
    let function = program.add_function("pause", provenance, params, output, body);
    Clause { operation, function, kind: ClauseKind::Control }
}

/// The function types of the machines' continuations.
pub(super) fn continuation_types(program: &Program) -> Set<Ty> {
    let continuation =
        |machine: &Machine| program.types.function(&[], program.functions[machine.start].result);
    program.host.machines.iter().map(continuation).collect()
}
