//! Marks small recursive functions to run several levels of their recursion in one stack frame.
//!
//! ```text
//! fn sum(n) { .. n + sum(n - 1) }   =>   fn sum(n) { level(n, |n| level(n, .. sum)) }
//!                                        #[inline(always)] fn level(n, sum) { .. n + sum(n - 1) }
//! ```
//!
//! LLVM never inlines a function into itself, and a small one spends most of its time on calls,
//! returns and stack checks. This pass only sets `Function::unrolled`; `emit` writes the code.

use crate::ir::{Op, Program};

/// The largest body that is unrolled, in statements.
const SMALL: usize = 24;

/// Must run after every pass that changes bodies.
pub fn unroll(program: &mut Program) {
    for id in program.functions.ids() {
        let function = &mut program.functions[id];
        let (mut recursions, mut is_only_called, mut builds_data) = (0, true, false);
        function.body.each_expr(|expr, bound| {
            recursions += usize::from(expr.op == Op::Call(id) && bound.is_some());
            builds_data |= matches!(expr.op, Op::Construct(_));
            is_only_called &= expr.op.function() != Some(id) || expr.op == Op::Call(id);
        });
        if is_only_called && function.frames.is_empty() && function.body.size() <= SMALL {
            function.unrolled = match recursions {
                1 => 4,
                2 if !builds_data => 2,
                _ => 1,
            };
        }
    }
}
