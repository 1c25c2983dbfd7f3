//! Writes new functions for a handler.

use crate::ir::*;

/// Writes the body of a function, given its parameters.
type Write<'a> = &'a dyn Fn(&mut Program, Builder, &[Atom]) -> Block;

/// A clause whose function gives this outcome.
pub(super) fn in_place(
    program: &mut Program,
    handler: &Handler,
    operation: OpId,
    outcome: Outcome,
    write: Write<'_>,
) -> Clause {
    let Operation { params, result, .. } = &program.operations[operation];
    let (params, result) =
        ([&[handler.state], &params[..]].concat(), outcome.of(&program.types, *result));
    let function = part(program, handler, &params, result, write);
    Clause { operation, function, kind: ClauseKind::InPlace(outcome) }
}

/// A function that takes the handler's captures, and then `params`.
pub(super) fn part(
    program: &mut Program,
    handler: &Handler,
    params: &[Ty],
    result: Ty,
    write: Write<'_>,
) -> FuncId {
    let params = program.temporaries(&[&handler.captures, params].concat());
    let body = write(program, Builder::default(), &atoms(&params));
    let provenance = program.part_of("a part on the general path", handler);
    program.add_function(&format!("{}_part", handler.name), provenance, params, result, body)
}
