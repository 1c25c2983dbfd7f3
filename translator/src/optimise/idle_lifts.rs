//! Removes a `lift` that no operation passes. Fusion leaves such ones behind, and they would stand
//! in the way of the handlers further out.
//!
//! ```text
//! lift[Ask] handle[changed] ask()    =>    lift[Ask] 5    =>    5
//! ```

use super::Optimiser;
use crate::ir::effects::Effects;
use crate::ir::*;
use crate::lean::Consume;

/// No function is added or renumbered, and each performs what it did, so `effects` still holds.
pub(super) fn remove(optimiser: &mut Optimiser<'_>, effects: &Effects) -> bool {
    let mut removed = 0;
    for id in optimiser.program.functions.ids() {
        optimiser.program.rewrite_body(id, |program, body| {
            body.each_expr_mut(|expr, _| {
                let Op::Under(Scope::Lift(label), body, _) = expr.op else { return };
                // An elaboration further out may perform the label from inside the `lift`.
                let may_pass = |operation| {
                    program.operations[operation].label == label
                        || program.is_higher_order(operation)
                };
                if !effects.function(body).iter().any(|it| may_pass(it.operation)) {
                    expr.op = Op::Call(body);
                    removed += 1;
                }
            });
        });
    }
    (0..removed).each(|_| optimiser.count("remove an idle lift"));
    removed > 0
}
