//! Defunctionalisation: turns a function type into an enum of the closures that the program makes.
//!
//! ```text
//! let f = if c { fn(x) { x + n } }            let f = if c { Add(n) } else { Negate };
//!         else { fn(x) { -x } };         =>   call(f, 1)
//! f(1)                                        fn call(f, x) {
//!                                                 match f { Add(n) => x + n, Negate => -x }
//!                                             }
//! ```
//!
//! Such a closure is passed by value and called by name, so it need not be allocated. The closures
//! of one type are a *family*, and `call` is the family's *dispatcher*. A type stays as it is if
//! the host or the runtime may make or call its closures.
//!
//! Follows Reynolds, "Definitional Interpreters for Higher-Order Programming Languages" (1972),
//! with one enum for each type, which monomorphisation makes possible.

use super::Optimiser;
use super::retype::{instantiate_holders_of_code, replace_types};
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::Consume;

/// With more closures than this, one indirect call does better than a large switch.
const MAX_CLOSURES: usize = 12;

/// The ways of making a value of one function type, each with the types that it captures.
type Makers = Vec<(Op, Vec<Ty>)>;

struct Converted {
    data: Ty,
    makers: Makers,
    dispatcher: FuncId,
}

pub(super) fn closures_to_data(optimiser: &mut Optimiser<'_>) -> bool {
    let program = &mut *optimiser.program;
    let has_instantiated = instantiate_holders_of_code(program);
    let (mut families, fixed) = (makers(program), fixed_types(program));
    let is_closure = |(op, _): &&(Op, Vec<Ty>)| matches!(op, Op::Closure(_));
    let states = super::generators::continuation_types(program);
    families.retain(|ty, makers| {
        let is_small = makers.iter().filter(is_closure).count() <= MAX_CLOSURES;
        !fixed.contains(ty) && (is_small || states.contains(ty))
    });
    if families.is_empty() {
        return has_instantiated;
    }
    let existing = program.functions.ids();
    let converted: Map<_, _> =
        families.into_iter().map(|(ty, makers)| (ty, declare(program, ty, makers))).collect();
    // The state of a machine has one place, so a large one gains nothing from a cell.
    for family in states.iter().filter_map(|ty| converted.get(ty)) {
        let data = program.types.data_of(family.data);
        program.types.data[data].purpose = Purpose::Transfer;
    }
    for id in existing {
        program.rewrite_body(id, |program, body| rewrite(program, &converted, body));
    }
    replace_types(program, converted.iter().map(|(&ty, converted)| (ty, converted.data)).collect());
    converted.iter().each(|_| optimiser.count("make closures data"));
    true
}

fn makers(program: &Program) -> Map<Ty, Makers> {
    let (mut families, mut seen) = (Map::<Ty, Makers>::default(), Set::default());
    for function in program.functions.values() {
        function.body.each_expr(|expr, bound| {
            let (Op::Closure(_) | Op::Pack(_), Some(var)) = (expr.op, bound) else { return };
            if seen.insert((program.vars[var].ty, expr.op)) {
                let captures = expr.args.iter().map(|&arg| program.type_of(arg)).collect_vec();
                families.entry(program.vars[var].ty).or_default().push((expr.op, captures));
            }
        });
    }
    families
}

/// The function types that must stay closures: those that the host or the runtime makes or calls.
fn fixed_types(program: &Program) -> Set<Ty> {
    let mut fixed = program.host.types.clone();
    for clause in program.handlers.values().flat_map(|handler| &handler.clauses) {
        fixed.extend(
            (clause.kind == ClauseKind::Control).then(|| program.continuation_type(clause)),
        );
        fixed.extend(
            program.operations[clause.operation]
                .params
                .iter()
                .filter(|_| program.is_higher_order(clause.operation)),
        );
    }
    for function in program.functions.values() {
        function.body.each_expr(|expr, _| match expr.op {
            Op::Perform(operation, _) if program.is_higher_order(operation) => {
                fixed.extend(&program.operations[operation].params)
            }
            _ => {}
        });
    }
    fixed
}

fn declare(program: &mut Program, ty: Ty, makers: Makers) -> Converted {
    let (arguments, result) = program.types.signature(ty);
    let (closure, arguments) = (program.named("function", ty), program.temporaries(&arguments));
    let (data, mut arms) = (program.types.declare("Closure", Purpose::Closures), Vec::new());
    for (op, captures) in &makers {
        let name = op
            .function()
            .map_or("packed".into(), |function| program.functions[function].name.clone());
        let test = Test::Constructor(program.types.add_constructor(data, &name, captures.clone()));
        if let Some(function) = op.function() {
            let fields = program.temporaries(captures);
            let body = End::Tail(Op::Call(function).of(fields.iter().chain(&arguments))).into();
            arms.push(Arm { test, fields, body });
        }
    }
    let switch = End::Switch(closure.into(), arms, None);
    let (provenance, params) =
        (Provenance::for_type("the call of a closure", ty), [vec![closure], arguments].concat());
    Converted {
        data,
        makers,
        dispatcher: program.add_function("call", provenance, params, result, switch),
    }
}

fn rewrite(program: &Program, converted: &Map<Ty, Converted>, body: &mut Block) {
    let constructor =
        |family: &Converted, op: Op| family.makers.iter().position(|(maker, _)| *maker == op);
    body.each_expr_mut(|expr, bound| {
        expr.op = match (expr.op, bound) {
            (Op::Apply, _) => converted
                .get(&program.type_of(expr.applied_closure()))
                .map(|family| Op::Call(family.dispatcher)),
            (op, Some(var)) => converted
                .get(&program.vars[var].ty)
                .and_then(|family| constructor(family, op))
                .map(Op::Construct),
            _ => None,
        }
        .unwrap_or(expr.op);
    });
    body.each_block_mut(&mut |block| {
        let End::Switch(value, arms, _) = &mut block.end else { return };
        let Some(family) = converted.get(&program.type_of(*value)) else { return };
        arms.retain_mut(|arm| {
            let Test::Packed(tag) = arm.test else { return false };
            constructor(family, Op::Pack(tag))
                .map(|index| arm.test = Test::Constructor(index))
                .is_some()
        });
    });
}
