//! Makes a handler that is chosen at run time a choice between scopes, each of which can be fused.
//!
//! ```text
//! let h = if loud { verbose } else { quiet };        let h = if loud { Verbose } else { Quiet };
//! handle[h] work()                              =>   match h {
//!                                                        Verbose => handle[verbose] work(),
//!                                                        Quiet => handle[quiet] work(),
//!                                                    }
//! ```
//!
//! This is defunctionalisation, for handlers and elaborations: their type becomes an enum of those
//! that the program makes, with their captures and first states. So it does not matter how a handler
//! gets to its scope, whether in a list, a record or the answer to an operation. A type stays as it is
//! if the host can hold its values.

use super::{Optimiser, retype};
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::Consume;
use crate::source::Span;

/// Fusion copies the body of a scope once for each handler that it may install.
const MAX_CHOICES: usize = 8;

/// The handlers of one type that exist as values, in the order of their constructors.
struct Family {
    data: Ty,
    members: Vec<HandlerId>,
}

pub(super) fn make_data(optimiser: &mut Optimiser<'_>) -> bool {
    let program = &mut *optimiser.program;
    if convertible(program).is_empty() {
        return false;
    }
    retype::instantiate_holders_of_code(program);
    let families: Map<_, _> = convertible(program)
        .into_iter()
        .map(|(ty, members)| (ty, declare(program, members)))
        .collect();
    for id in program.functions.ids() {
        program.rewrite_body(id, |program, body| {
            body.each_expr_mut(|expr, _| match expr.op {
                Op::Handler(handler) => {
                    let family = families.get(&program.handler_type(handler));
                    let place =
                        family.and_then(|it| it.members.iter().position(|&it| it == handler));
                    expr.op = place.map_or(expr.op, Op::Construct);
                }
                Op::Under(Scope::Value, body, span) => {
                    if let Some(family) = families.get(&program.type_of(expr.installed_value())) {
                        expr.op = Op::Call(chooser(program, family, expr, body, span));
                    }
                }
                _ => {}
            });
        });
    }
    retype::replace_types(program, families.iter().map(|(&ty, it)| (ty, it.data)).collect());
    families.iter().each(|_| optimiser.count("make handlers data"));
    true
}

/// The types that some scope installs a value of, each with its handlers.
fn convertible(program: &Program) -> Map<Ty, Vec<HandlerId>> {
    let (mut values, mut scopes) = (Set::default(), Vec::new());
    for function in program.functions.values() {
        function.body.each_expr(|expr, _| match expr.op {
            Op::Handler(handler) => _ = values.insert(handler),
            Op::Under(Scope::Value, _, span) => {
                scopes.push((program.type_of(expr.installed_value()), span))
            }
            _ => {}
        });
    }
    let mut families = Map::<Ty, Vec<HandlerId>>::default();
    for handler in values {
        families.entry(program.handler_type(handler)).or_default().push(handler);
    }
    let mut most_choices = Map::default();
    for (ty, span) in scopes {
        // A type may have no values left, if the simplifier has unfolded the loop over them.
        let members = families.entry(ty).or_default().iter();
        let choices = members.filter(|&&handler| program.may_install(span, handler)).count();
        let most = most_choices.entry(ty).or_default();
        *most = choices.max(*most);
    }
    families.retain(|ty, _| {
        most_choices.get(ty).is_some_and(|&most| most <= MAX_CHOICES)
            && !program.host.types.contains(ty)
    });
    families
}

fn declare(program: &mut Program, members: Vec<HandlerId>) -> Family {
    let data = program.types.declare("ChosenHandler", Purpose::Closures);
    for &member in &members {
        let Handler { name, captures, state, .. } = &program.handlers[member];
        let fields = HandlerArgs { captures, state, rest: &[] }.to_vec();
        program.types.add_constructor(data, name, fields);
    }
    Family { data, members }
}

/// A function that takes the operands of `scope`, and installs the handler that the first stands for.
fn chooser(
    program: &mut Program,
    family: &Family,
    scope: &Expr,
    body: FuncId,
    span: Span,
) -> FuncId {
    let (types, installed) = (&program.types, program.type_of(scope.installed_value()));
    let Function { params, result, .. } = &program.functions[body];
    let result = if let Type::Handler(_, output) = types.get(installed) { output } else { *result };
    let arguments = program.all_like(&params.clone());
    let (chosen, mut arms) = (program.named("chosen", installed), Vec::new());
    for (index, &handler) in family.members.iter().enumerate() {
        if program.may_install(span, handler) {
            let fields = program.temporaries(&program.types.fields(family.data, index));
            let scoped = Op::Under(Scope::Known(handler), body, span);
            let body = End::Tail(scoped.of(fields.iter().chain(&arguments))).into();
            arms.push(Arm { test: Test::Constructor(index), fields, body });
        }
    }
    let (params, switch) =
        ([vec![chosen], arguments].concat(), End::Switch(chosen.into(), arms, None));
    program.add_function(
        "install",
        Provenance::at("the choice of a handler", span),
        params,
        result,
        switch,
    )
}
