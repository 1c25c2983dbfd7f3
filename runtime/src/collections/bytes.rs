//! Sequences of bytes, whose slices share a buffer.

use super::key::{Hasher, Key};
use crate::memory::SharedSlice;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Deref, Range};

/// Elab's `Bytes`. It dereferences to `[u8]`, and converts to and from a `Vec<u8>`.
#[derive(Clone, Default)]
pub struct Bytes(SharedSlice<u8>);

impl Bytes {
    /// The part in a range that lies within it.
    #[inline]
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        Self(self.0.part(range))
    }

    #[inline]
    pub(crate) fn update_items(mut self, update: impl FnOnce(&mut [u8])) -> Self {
        update(self.0.items_mut());
        self
    }

    /// Lets `append` add to an unshared vector that ends with these bytes.
    #[inline]
    pub(crate) fn grow(self, append: impl FnOnce(&mut Vec<u8>)) -> Self {
        // A stream that is sliced at one end and extended at the other must not keep its past.
        let (bytes, range) = match self.0.unshared_range().filter(|it| it.start <= it.len()) {
            Some(range) => (self.0, range),
            None => (SharedSlice::new(self.to_vec()), 0..self.len()),
        };
        let (whole, ()) = bytes.update(|vector| {
            vector.truncate(range.end);
            append(vector);
        });
        Self(if range.start == 0 { whole } else { whole.part(range.start..whole.len()) })
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self(SharedSlice::new(bytes))
    }
}

impl From<&[u8]> for Bytes {
    fn from(bytes: &[u8]) -> Self {
        bytes.to_vec().into()
    }
}

impl From<Bytes> for Vec<u8> {
    fn from(bytes: Bytes) -> Self {
        let Some(range) = bytes.0.unshared_range() else { return bytes.to_vec() };
        let mut vector = bytes.0.into_vector();
        vector.truncate(range.end);
        vector.drain(..range.start);
        vector
    }
}

impl fmt::Debug for Bytes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self[..].fmt(formatter)
    }
}

impl PartialEq for Bytes {
    fn eq(&self, other: &Self) -> bool {
        self[..] == other[..]
    }
}

impl PartialOrd for Bytes {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.order(other))
    }
}

impl Key for Bytes {
    fn order(&self, other: &Self) -> Ordering {
        self[..].cmp(&other[..])
    }

    fn hash(&self, hasher: &mut Hasher) {
        hasher.write_bytes(self);
    }
}
