//! How a builtin fails. A compiled program and the interpreter report it in the same words.

use std::fmt;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Index { index: i64, len: usize },
    Slice { from: i64, below: i64, len: usize },
    Substring { from: i64, below: i64, len: i64 },
    Size(i64),
    AbsentKey,
    Byte(i64),
    Shift(i64),
}

pub type Fallible<T> = Result<T, Failure>;

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Index { index, len } => {
                write!(out, "index out of range: the index is {index} but the length is {len}")
            }
            Self::Slice { from, below, len } => {
                write!(
                    out,
                    "slice out of range: the slice is {from}..{below} but the length is {len}"
                )
            }
            Self::Substring { from, below, len } => {
                write!(out, "the range {from}..{below} does not fit a string of length {len}")
            }
            Self::Size(size @ ..0) => write!(out, "a size cannot be negative, but this is {size}"),
            Self::Size(size) => write!(out, "there is no memory for {size} items"),
            Self::AbsentKey => write!(out, "the map does not have this key"),
            Self::Byte(value) => write!(out, "a byte is from 0 to 255, but this is {value}"),
            Self::Shift(places) => {
                write!(out, "a shift is by 0 to 63 places, but this is by {places}")
            }
        }
    }
}

/// The result of a builtin, or else a run-time error at `position`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn or_fail<T>(result: Fallible<T>, position: &'static str) -> T {
    match result {
        Ok(value) => value,
        Err(Failure::Index { index, len }) => fail_at_index(index, len, position),
        Err(failure) => fail(failure, position),
    }
}

/// Takes its operands in registers, so that a loop need not build a [`Failure`] in memory.
#[cold]
#[inline(never)]
fn fail_at_index(index: i64, len: usize, position: &'static str) -> ! {
    fail(Failure::Index { index, len }, position)
}

#[cold]
#[inline(never)]
fn fail(failure: Failure, position: &'static str) -> ! {
    crate::failure::fail(&failure.to_string(), position)
}

/// The place of an item in a sequence of this length.
#[inline(always)]
pub(crate) fn place(index: i64, len: usize) -> Fallible<usize> {
    if (index as u64) < len as u64 {
        Ok(index as usize)
    } else {
        Err(Failure::Index { index, len })
    }
}

#[inline]
pub(crate) fn places(from: i64, below: i64, len: usize) -> Fallible<Range<usize>> {
    let is_inside = 0 <= from && from <= below && below as u64 <= len as u64;
    if is_inside {
        Ok(from as usize..below as usize)
    } else {
        Err(Failure::Slice { from, below, len })
    }
}

/// The size, if the system has room for so many items. Rust would abort where it has not.
#[inline]
pub(crate) fn affordable<T>(size: i64) -> Fallible<usize> {
    const SMALL: usize = 1 << 16;
    // An item of no size counts as a byte, since filling with it takes time all the same.
    let has_room = |count: usize| {
        let bytes = count.saturating_mul(size_of::<T>().max(1));
        let mut trial = Vec::<u8>::new();
        let has_room = trial.try_reserve_exact(bytes).is_ok();
        // LLVM takes an allocation that is never used to succeed.
        std::hint::black_box(&trial);
        has_room
    };
    let count = usize::try_from(size).ok();
    count.filter(|&count| count <= SMALL || has_room(count)).ok_or(Failure::Size(size))
}
