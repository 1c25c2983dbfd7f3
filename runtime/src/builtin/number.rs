//! Builtins on integers and floats.

use super::flavour::Str;
use super::{Failure, Fallible};

/// No float has more digits after the point than this.
const MOST_DECIMALS: i64 = 1074;

pub fn parse_int(text: &Str) -> Option<i64> {
    text.parse().ok()
}

pub fn parse_float(text: &Str) -> Option<f64> {
    text.parse().ok()
}

/// As `{:e}` gives it. With a negative number of `digits`, it has as many as it needs.
pub fn show_exponent(digits: i64, x: f64) -> Str {
    match digits {
        ..0 => format!("{x:e}").into(),
        _ => format!("{x:.*e}", digits.min(MOST_DECIMALS) as usize).into(),
    }
}

pub fn show_fixed(digits: i64, x: f64) -> Str {
    format!("{x:.*}", digits.clamp(0, MOST_DECIMALS) as usize).into()
}

#[inline]
pub fn to_float(n: i64) -> f64 {
    n as f64
}

#[inline]
pub fn to_int(x: f64) -> i64 {
    x as i64
}

/// Defines builtins that are methods of `f64`.
macro_rules! float_methods {
    ($($name:ident($($param:ident),+) = $method:ident;)*) => {$(
        #[inline]
        pub fn $name($($param: f64),+) -> f64 {
            f64::$method($($param),+)
        }
    )*};
}

float_methods! {
    abs_float(x) = abs;
    floor(x) = floor;
    round(x) = round;
    sqrt(x) = sqrt;
    pow_float(base, exponent) = powf;
    exp(x) = exp;
    ln(x) = ln;
    sin(angle) = sin;
    cos(angle) = cos;
    tan(angle) = tan;
    atan2(y, x) = atan2;
}

#[inline]
pub fn bit_and(a: i64, b: i64) -> i64 {
    a & b
}

#[inline]
pub fn bit_or(a: i64, b: i64) -> i64 {
    a | b
}

#[inline]
pub fn bit_xor(a: i64, b: i64) -> i64 {
    a ^ b
}

#[inline]
pub fn shift_left(n: i64, places: i64) -> i64 {
    if (0..64).contains(&places) { n << places } else { 0 }
}

#[inline]
pub fn shift_right(n: i64, places: i64) -> i64 {
    if (0..64).contains(&places) { (n as u64 >> places) as i64 } else { 0 }
}

#[inline]
pub fn checked_shift_left(n: i64, places: i64) -> Fallible<i64> {
    if (0..64).contains(&places) { Ok(n << places) } else { Err(Failure::Shift(places)) }
}

#[inline]
pub fn checked_shift_right(n: i64, places: i64) -> Fallible<i64> {
    if (0..64).contains(&places) { Ok(n >> places) } else { Err(Failure::Shift(places)) }
}

#[inline]
pub fn count_ones(n: i64) -> i64 {
    n.count_ones().into()
}
