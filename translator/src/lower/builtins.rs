//! Calls of builtins: the rule for each intrinsic, and a call into the runtime for the rest.

use super::Lowerer;
use super::expr::Lowered;
use crate::builtins::{Builtin, Implementation};
use crate::ir::{Atom, Builder, Op, Prim};
use crate::source::Span;

impl Lowerer<'_> {
    /// `span` is the position that a failure reports.
    pub(super) fn builtin(
        &mut self,
        code: &mut Builder,
        builtin: Builtin,
        args: Vec<Atom>,
        span: Span,
    ) -> Lowered {
        let prim = match builtin {
            Builtin::Div => Prim::Divide(span),
            Builtin::Modulo => Prim::Modulo(span),
            Builtin::Pow => Prim::Power(span),
            Builtin::Panic => return Lowered::Fail(args[0], span),
            Builtin::Show => {
                let empty = self.out.text("");
                return Lowered::Done(self.show(code, empty, args[0]));
            }
            _ => {
                assert_eq!(builtin.description().implementation, Implementation::Runtime);
                Prim::Runtime(builtin, span)
            }
        };
        Lowered::Step(Op::Prim(prim).of(args))
    }
}
