//! Edits that give an expression the type that is wanted of it.

use crate::builtins::BuiltinType;
use crate::diagnostic::{Diagnostic, Fix};
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId};
use crate::infer::types::store::{DEFAULT_INT, Head};
use crate::infer::types::unify::Fault;
use crate::infer::types::want::Want;
use crate::resolve::Namespace;
use crate::source::Span;
use crate::syntax::Operator;

/// A help, and its edit if that is certain.
pub type Suggestion = (String, Option<Fix>);

const ARITHMETIC: [char; 4] = ['+', '-', '*', '/'];

impl Checker<'_> {
    pub(super) fn suggest_for_value(
        &mut self,
        error: Diagnostic,
        fault: Fault,
        value: &Expr,
        found: NodeId,
        want: Want,
    ) -> Diagnostic {
        if let ExprKind::Binary(Operator::Divide, ..) = value.kind
            && self.store.head(found) == Some(Head::Builtin(BuiltinType::Int))
            && self.store.head(want.ty) == Some(Head::Builtin(BuiltinType::Float))
        {
            return error.help("`/` on `Int` rounds down: convert its operands with `std::to_float`, not its result");
        }
        let suggestion = match fault {
            Fault::Mismatch(..) | Fault::NotNumeric(_) => self
                .supply_parentheses(value, found, want.ty)
                .or_else(|| self.delay(value, found, want.ty))
                .or_else(|| self.convert(value.span, found, want))
                .or_else(|| self.end_with_unit(value.span, found, want)),
            Fault::Instances(..)
            | Fault::InfiniteRow(_)
            | Fault::Unexpected(_)
            | Fault::Absent(_) => match (&value.kind, self.store.as_function(want.ty)) {
                (&ExprKind::Variable(variable, _), Some(wanted)) => {
                    self.annotate_parameter(variable, wanted.row)
                }
                _ => None,
            },
            _ => None,
        };
        match suggestion {
            Some((help, fix)) => error.offer(help, fix),
            None => error,
        }
    }

    /// In Rust `{ e; }` gives `()`. The `;` may be in this branch, or in the one that set the type.
    fn end_with_unit(&self, span: Span, found: NodeId, want: Want) -> Option<Suggestion> {
        let span = match (self.is_unit(want.ty), self.is_unit(found)) {
            (true, _) => span,
            (_, true) => want.reason?.0,
            _ => return None,
        };
        let rest = self.input.sources.after(span).trim_start().strip_prefix(';')?;
        let help = "a block's value is its last expression, even before a `;`: end it with `()`";
        rest.trim_start()
            .starts_with('}')
            .then(|| (help.to_owned(), Some(Fix::after(span, "; ()"))))
    }

    /// `Nothing` for `Nothing()`.
    fn supply_parentheses(
        &mut self,
        value: &Expr,
        found: NodeId,
        wanted: NodeId,
    ) -> Option<Suggestion> {
        let function = self.store.as_function(found).filter(|it| it.params.is_empty())?;
        let is_name_or_call = matches!(
            value.kind,
            ExprKind::Variable(..)
                | ExprKind::Constructor(..)
                | ExprKind::Operation(_)
                | ExprKind::Extern(..)
                | ExprKind::Call(..)
        );
        let help = "add `()` after it: a function, an operation or a constructor is always called with parentheses";
        (is_name_or_call && self.store.could_unify(wanted, function.result))
            .then(|| (help.to_owned(), Some(Fix::after(value.span, "()"))))
    }

    /// `work()` for `fn() { work() }`.
    fn delay(&mut self, value: &Expr, found: NodeId, wanted: NodeId) -> Option<Suggestion> {
        let function = self.store.as_function(wanted).filter(|it| it.params.is_empty())?;
        if self.store.head(found) == Some(Head::Function)
            || !self.store.could_unify(function.result, found)
        {
            return None;
        }
        // To wrap only the end of `{ first(); second() }` would compile, and run `first` too early.
        let sources = self.input.sources;
        let is_whole_argument = sources.before(value.span).trim_end().ends_with(['(', ','])
            && sources.after(value.span).trim_start().starts_with([')', ',']);
        let fix = is_whole_argument.then(|| Fix::wrap(sources, value.span, "fn() { ", " }"));
        Some(("to pass a computation, wrap all of it: `fn() { .. }`".to_owned(), fix))
    }

    fn convert(&self, span: Span, found: NodeId, want: Want) -> Option<Suggestion> {
        use BuiltinType::{Bool, Float, Int, String};
        let builtin = |ty| match self.store.head(ty) {
            Some(Head::Builtin(builtin)) => Some(builtin),
            _ => None,
        };
        match (builtin(want.ty), builtin(found)?) {
            (Some(Float), Int) => self.float_literal(span),
            // In `1 + 2.5` the left operand has decided the type.
            (Some(Int), Float) if self.store.find(want.ty) != DEFAULT_INT => {
                let (left, _) = want.reason?;
                let sign = self.text(Span { start: left.end, end: span.start, ..span }).trim();
                self.float_literal(left).filter(|_| sign.len() == 1 && sign.starts_with(ARITHMETIC))
            }
            (Some(String), Int | Float | Bool) => {
                let show = self.scopes.member(self.std?, Namespace::Value, "show")?;
                let show = self.path_of(Namespace::Value, show);
                let fix = Fix::wrap(self.input.sources, span, &format!("{show}("), ")");
                Some((format!("`{show}(x)` gives any value as a string"), Some(fix)))
            }
            (None, String) if self.store.flexible(want.ty).is_some() => self.join(span),
            _ => None,
        }
    }

    /// Only for a literal: `to_float(a / b)` would compile, and still round the quotient down.
    fn float_literal(&self, span: Span) -> Option<Suggestion> {
        let text = self.text(span);
        text.replace('_', "").parse::<i64>().ok()?;
        let help = format!("numbers never convert by themselves: write `{text}.0`");
        Some((help, Some(Fix::replace(span, format!("{text}.0")))))
    }

    /// For a string on the left of `+`.
    fn join(&self, left: Span) -> Option<Suggestion> {
        let after = self.input.sources.after(left);
        let rest = after.trim_start().strip_prefix('+').filter(|rest| !rest.starts_with('+'))?;
        let end = left.end + (after.len() - rest.len()) as u32;
        let fix = Fix::replace(Span { start: end - 1, end, ..left }, "++");
        Some(("strings are joined with `++`".to_owned(), Some(fix)))
    }
}
