//! The operations on numbers that differ from Rust's.

use crate::failure::fail;

/// Rounds towards minus infinity.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn div(left: i64, right: i64, position: &'static str) -> i64 {
    if right > 0 {
        return left / right + ((left % right) >> 63);
    }
    let quotient = left.wrapping_div(divisor(right, position));
    if left.wrapping_rem(right) != 0 && (left < 0) != (right < 0) { quotient - 1 } else { quotient }
}

/// Has the sign of `right`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn modulo(left: i64, right: i64, position: &'static str) -> i64 {
    // With no branch on `left`, LLVM moves and shares this like a plain `%`.
    if right > 0 {
        let rest = left % right;
        return rest + ((rest >> 63) & right);
    }
    let rest = left.wrapping_rem(divisor(right, position));
    if rest != 0 && (rest < 0) != (right < 0) { rest + right } else { rest }
}

/// [`div`] by a positive constant.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn div_by<const RIGHT: u64>(left: i64) -> i64 {
    if const { RIGHT.is_power_of_two() } {
        return left >> RIGHT.trailing_zeros();
    }
    if left >= 0 { (left as u64 / RIGHT) as i64 } else { !((!left as u64 / RIGHT) as i64) }
}

/// [`modulo`] by a positive constant.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn modulo_by<const RIGHT: u64>(left: i64) -> i64 {
    if const { RIGHT.is_power_of_two() } {
        return left & (RIGHT - 1) as i64;
    }
    if left >= 0 { (left as u64 % RIGHT) as i64 } else { left.rem_euclid(RIGHT as i64) }
}

#[inline(always)]
fn divisor(value: i64, position: &'static str) -> i64 {
    if value == 0 { fail("division by zero", position) } else { value }
}

/// Wraps, for any exponent that is not negative.
#[inline]
pub fn pow(mut base: i64, mut exponent: i64, position: &'static str) -> i64 {
    if exponent < 0 {
        fail("negative exponent", position);
    }
    let mut power: i64 = 1;
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = power.wrapping_mul(base);
        }
        base = base.wrapping_mul(base);
        exponent >>= 1;
    }
    power
}

/// -1, 0 or 1, or 2 for values without an order.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn compare<T: PartialOrd>(left: &T, right: &T) -> i64 {
    left.partial_cmp(right).map_or(2, |order| order as i64)
}
