//! Calls of builtins: the rule for each intrinsic, and a call into the runtime for the rest.

use super::Lowerer;
use super::expr::Lowered;
use crate::builtins::{Builtin, Implementation, Notation};
use crate::diagnostic::Diagnostic;
use crate::ir::interface::LONGEST_TUPLE;
use crate::ir::{Atom, Builder, Op, Prim, Ty, Type};
use crate::source::Span;
use crate::typed;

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
            Builtin::Show => return Lowered::Done(self.shown(code, Notation::Qualified, args[0])),
            Builtin::DisplayPlain if self.out.type_of(args[0]) == Ty::STRING => {
                return Lowered::Done(args[0]);
            }
            Builtin::Display | Builtin::DisplayPlain => {
                return Lowered::Done(self.shown(code, Notation::Source, args[0]));
            }
            _ => {
                assert_eq!(builtin.description().implementation, Implementation::Runtime);
                Prim::Runtime(builtin, span)
            }
        };
        Lowered::Step(Op::Prim(prim).of(args))
    }

    /// A whole number at a type that is `Int` or `Float`.
    pub(super) fn number(&mut self, value: i64, ty: typed::TypeId) -> Atom {
        if self.ty(ty) == Ty::FLOAT {
            Atom::Float((value as f64).to_bits())
        } else {
            Atom::Int(value)
        }
    }

    /// Rejects a key that holds a tuple for which the runtime has no order and no hash.
    pub(super) fn admit_keys(&mut self) {
        if self.fault.is_some() {
            return;
        }
        let too_long =
            self.out.key_types().into_iter().find_map(|ty| match self.out.types.get(ty) {
                Type::Tuple(items) if items.len() > LONGEST_TUPLE => Some(items.len()),
                _ => None,
            });
        let Some(length) = too_long else { return };
        // The call of the builtin is in `std`, so point to a tuple of that length instead.
        let mut first = None;
        let mut note = |expr: &typed::Expr| {
            if matches!(&self.typed.types[expr.ty], typed::Type::Tuple(it) if it.len() == length) {
                first.get_or_insert(expr.span);
            }
        };
        for binding in &self.typed.bindings {
            binding.each_child(&mut |expr| expr.each_descendant(&mut note));
        }
        let message = format!("a tuple of {length} items cannot be a key, or be sorted");
        let fault = Diagnostic::error(first.unwrap_or(self.span), message)
            .note(format!("as in Rust, such a tuple has at most {LONGEST_TUPLE} items"));
        self.fault = Some(fault.help("declare a type with these fields"));
    }
}
