//! Operators, and the builtins that each back end implements itself.

use super::compare::{Incomparable, Pairs};
use super::machine::Machine;
use super::show::show_until;
use super::types::TypeScope;
use super::value::Value;
use super::{Collection, Stop, builtin};
use crate::builtins::{Builtin, BuiltinType, Notation};
use crate::source::Span;
use crate::typed::{Expr, ExprKind, ExternFnId, Operator, TypeId};
use std::cmp::Ordering;

const ILL_TYPED: &str = "a primitive has operands of the wrong type";

impl<'p> Machine<'p, '_> {
    /// An `extern fn` as a value, where `scope` gives meaning to its `types`.
    pub(super) fn extern_value(
        &mut self,
        function: ExternFnId,
        types: &[TypeId],
        scope: TypeScope,
        span: Span,
    ) -> Value<'p> {
        let number = match self.program.extern_fns[function].builtin {
            Some(Builtin::Zero) => 0,
            Some(Builtin::One) => 1,
            _ => return Value::Extern(function, span),
        };
        // These two have no argument to tell their type by. A replay only gives its field.
        let is_float = self.types.is_builtin(types[0], scope, BuiltinType::Float);
        Value::Replay(
            vec![if is_float { Value::Float(number as f64) } else { Value::Int(number) }].into(),
        )
    }

    /// `span` is where the function is named.
    pub(super) fn call_extern(
        &mut self,
        function: ExternFnId,
        mut arguments: Vec<Value<'p>>,
        span: Span,
    ) -> Result<Value<'p>, Stop> {
        let function = &self.program.extern_fns[function];
        let Some(builtin) = function.builtin else {
            return Err(Stop::Extern(function.name.text.clone(), span));
        };
        let known = self.program.known;
        if let Some(value) = self.settings.use_stream(builtin, &arguments, known) {
            return Ok(value);
        }
        match (builtin, &arguments[..]) {
            (Builtin::Panic, [Value::String(text)]) => Err(Stop::Error(text.to_string(), span)),
            (Builtin::Div, [Value::Int(a), Value::Int(b)]) => {
                Ok(Value::Int(divide(*a, *b, span)?.0))
            }
            (Builtin::Modulo, [Value::Int(a), Value::Int(b)]) => {
                Ok(Value::Int(divide(*a, *b, span)?.1))
            }
            (Builtin::Pow, [Value::Int(a), Value::Int(b)]) => power(*a, *b, span).map(Value::Int),
            (Builtin::DisplayPlain, [text @ Value::String(_)]) => Ok(text.clone()),
            (Builtin::Show, [value]) => self.text(value, Notation::Qualified),
            (Builtin::Display | Builtin::DisplayPlain, [value]) => {
                self.text(value, Notation::Source)
            }
            (Builtin::RealExit, [Value::Int(status)]) => {
                Err(Stop::Exit(u8::try_from(*status).unwrap_or(u8::MAX)))
            }
            (Builtin::RealArgs, []) => {
                let words = self.settings.arguments.iter();
                let words = words.map(|word| Value::String(word.as_str().into()));
                Ok(Value::list(known.list, 0, 1, words.collect()))
            }
            _ => {
                self.spend(items_made(builtin, &arguments))?;
                let outcome = builtin::call(builtin, &mut arguments, known);
                let outcome = outcome.ok_or(Stop::Stuck(ILL_TYPED, span))?;
                outcome.map_err(|failure| Stop::Error(failure.to_string(), span))
            }
        }
    }

    pub(super) fn show(&mut self, value: &Value<'p>) -> Result<String, Stop> {
        self.show_in(value, Notation::Qualified)
    }

    /// The value as a program would write it, within the budget.
    pub fn display(&mut self, value: &Value<'p>) -> Result<String, Stop> {
        self.show_in(value, Notation::Source)
    }

    fn text(&mut self, value: &Value<'p>, notation: Notation) -> Result<Value<'p>, Stop> {
        Ok(Value::String(self.show_in(value, notation)?.as_str().into()))
    }

    fn show_in(&mut self, value: &Value<'p>, notation: Notation) -> Result<String, Stop> {
        let affordable = usize::try_from(self.settings.budget).unwrap_or(usize::MAX);
        let text = show_until(value, self.program, notation, affordable.saturating_add(1));
        self.spend(text.len()).map(|()| text)
    }

    /// Applies the operator of a unary or binary expression.
    pub(super) fn operate(
        &mut self,
        expr: &Expr,
        operands: Vec<Value<'p>>,
    ) -> Result<Value<'p>, Stop> {
        let mut operands = operands.into_iter();
        match (&expr.kind, operands.next(), operands.next()) {
            (ExprKind::Negate(_), Some(Value::Int(number)), _) => {
                Ok(Value::Int(number.wrapping_neg()))
            }
            (ExprKind::Negate(_), Some(Value::Float(number)), _) => Ok(Value::Float(-number)),
            (ExprKind::Not(_), Some(Value::Bool(truth)), _) => Ok(Value::Bool(!truth)),
            (ExprKind::Binary(operator, span, ..), Some(left), Some(right)) => {
                self.binary(*operator, left, right, *span)
            }
            _ => Err(Stop::Stuck(ILL_TYPED, expr.span)),
        }
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: Value<'p>,
        right: Value<'p>,
        span: Span,
    ) -> Result<Value<'p>, Stop> {
        use Value::{Float, Int};
        if let (Int(a), Int(b)) = (&left, &right)
            && let Some(value) = on_integers(operator, *a, *b)
        {
            return Ok(value);
        }
        Ok(match (operator, left, right) {
            (Operator::Divide, Int(a), Int(b)) => Int(divide(a, b, span)?.0),
            (Operator::Modulo, Int(a), Int(b)) => Int(divide(a, b, span)?.1),
            (Operator::Add, Float(a), Float(b)) => Float(a + b),
            (Operator::Subtract, Float(a), Float(b)) => Float(a - b),
            (Operator::Multiply, Float(a), Float(b)) => Float(a * b),
            (Operator::Divide, Float(a), Float(b)) => Float(a / b),
            (Operator::Append, Value::String(a), Value::String(b)) => {
                self.spend(b.len())?;
                Value::String(a.append(&b))
            }
            (_, left, right) => {
                let verdict = holds(operator, self.compare(&left, &right, span)?);
                Value::Bool(verdict.ok_or(Stop::Stuck(ILL_TYPED, span))?)
            }
        })
    }

    /// Gives `None` if a NaN comes before any difference.
    fn compare(
        &mut self,
        left: &Value<'p>,
        right: &Value<'p>,
        span: Span,
    ) -> Result<Option<Ordering>, Stop> {
        let mut pairs = Pairs::default();
        let mut order = pairs.open(left, right);
        while order == Ok(Some(Ordering::Equal))
            && let Some((left, right)) = pairs.next()
        {
            self.spend(1)?;
            order = pairs.open(&left, &right);
        }
        order.map_err(|Incomparable| Stop::Stuck(ILL_TYPED, span))
    }
}

/// Applies an operator that cannot fail.
pub(super) fn on_integers<'p>(operator: Operator, a: i64, b: i64) -> Option<Value<'p>> {
    Some(match operator {
        Operator::Add => Value::Int(a.wrapping_add(b)),
        Operator::Subtract => Value::Int(a.wrapping_sub(b)),
        Operator::Multiply => Value::Int(a.wrapping_mul(b)),
        _ => Value::Bool(holds(operator, Some(a.cmp(&b)))?),
    })
}

/// How many items a call adds to memory in one step, which the budget of steps must bound.
fn items_made(builtin: Builtin, arguments: &[Value<'_>]) -> usize {
    match (builtin, arguments) {
        (Builtin::ArrayFilled | Builtin::BytesFilled, [Value::Int(len), _])
        | (Builtin::ArrayResize, [_, Value::Int(len), _]) => usize::try_from(*len).unwrap_or(0),
        (Builtin::ArrayExtend, [_, Value::Collection(Collection::Array(more))]) => more.len(),
        (Builtin::BytesExtend, [_, Value::Collection(Collection::Bytes(more))]) => more.len(),
        _ => 0,
    }
}

/// Whether a comparison holds of two values in this order.
fn holds(operator: Operator, order: Option<Ordering>) -> Option<bool> {
    Some(match operator {
        Operator::Equal => order.is_some_and(Ordering::is_eq),
        Operator::NotEqual => order.is_none_or(Ordering::is_ne),
        Operator::Less => order.is_some_and(Ordering::is_lt),
        Operator::LessOrEqual => order.is_some_and(Ordering::is_le),
        Operator::Greater => order.is_some_and(Ordering::is_gt),
        Operator::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        _ => return None,
    })
}

/// The quotient, rounded towards minus infinity, and the remainder.
fn divide(dividend: i64, divisor: i64, span: Span) -> Result<(i64, i64), Stop> {
    if divisor == 0 {
        return Err(Stop::Error("division by zero".to_owned(), span));
    }
    let (quotient, remainder) = (dividend.wrapping_div(divisor), dividend.wrapping_rem(divisor));
    let was_rounded_up = remainder != 0 && (remainder < 0) != (divisor < 0);
    Ok(if was_rounded_up { (quotient - 1, remainder + divisor) } else { (quotient, remainder) })
}

fn power(base: i64, exponent: i64, span: Span) -> Result<i64, Stop> {
    if exponent < 0 {
        return Err(Stop::Error("negative exponent".to_owned(), span));
    }
    Ok((0..i64::BITS).rev().fold(1, |power: i64, bit| {
        power.wrapping_mul(power).wrapping_mul(if exponent >> bit & 1 == 1 { base } else { 1 })
    }))
}
