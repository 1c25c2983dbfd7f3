//! Constant folding: evaluates a primitive whose operands are literals.
//!
//! ```text
//! 2 * 3 + n   =>   6 + n
//! ```
//!
//! The result must be exactly that of the runtime, so an operation that would fail is left alone.

use crate::ir::{Atom, Prim, Program};
use crate::typed::Operator;

/// Longer strings are left to be built at run time, so that doubling one cannot blow up the output.
const LONGEST_TEXT: usize = 200;

pub(super) fn fold(program: &mut Program, prim: Prim, args: &[Atom]) -> Option<Atom> {
    use Atom::{Bool, Int, Text};
    Some(match (prim, args) {
        (Prim::Not, &[Bool(value)]) => Bool(!value),
        (Prim::Negate, &[Int(value)]) => Int(value.wrapping_neg()),
        (Prim::Binary(Operator::Add), &[Int(left), Int(right)]) => Int(left.wrapping_add(right)),
        (Prim::Binary(Operator::Subtract), &[Int(left), Int(right)]) => {
            Int(left.wrapping_sub(right))
        }
        (Prim::Binary(Operator::Multiply), &[Int(left), Int(right)]) => {
            Int(left.wrapping_mul(right))
        }
        (Prim::Divide(_), &[Int(left), Int(right @ 1..)]) => Int(left.div_euclid(right)),
        (Prim::Modulo(_), &[Int(left), Int(right @ 1..)]) => Int(left.rem_euclid(right)),
        (Prim::Binary(Operator::Append), &[Text(left), Text(right)]) => {
            let parts = [&*program.texts[left], &*program.texts[right]];
            let joined =
                (parts[0].len() + parts[1].len() <= LONGEST_TEXT).then(|| parts.concat())?;
            program.text(&joined)
        }
        (Prim::Binary(Operator::Append), &[Text(empty), other] | &[other, Text(empty)])
            if program.texts[empty].is_empty() =>
        {
            other
        }
        (Prim::Binary(operator), &[Int(left), Int(right)]) => compare(operator, left, right)?,
        (Prim::Binary(operator), &[Bool(left), Bool(right)]) => compare(operator, left, right)?,
        (Prim::Binary(operator), &[Text(left), Text(right)]) => {
            compare(operator, &program.texts[left], &program.texts[right])?
        }
        _ => return None,
    })
}

fn compare<T: Ord>(operator: Operator, left: T, right: T) -> Option<Atom> {
    Some(Atom::Bool(match operator {
        Operator::Equal => left == right,
        Operator::NotEqual => left != right,
        Operator::Less => left < right,
        Operator::LessOrEqual => left <= right,
        Operator::Greater => left > right,
        Operator::GreaterOrEqual => left >= right,
        _ => return None,
    }))
}
