//! Sequences of bytes, whose slices share a buffer.

use super::key::{Hasher, Key};
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Deref, Range};
use std::rc::Rc;

/// Elab's `Bytes`. It dereferences to `[u8]`, and converts to and from a `Vec<u8>`.
#[derive(Clone, Default)]
pub struct Bytes {
    buffer: Rc<Vec<u8>>,
    start: usize,
    end: usize,
}

impl Bytes {
    /// The part in a range that lies within it.
    #[inline]
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        let (start, end) = (self.start + range.start, self.start + range.end);
        Self { buffer: self.buffer.clone(), start, end }
    }

    /// Runs `update` on an unshared buffer that ends with these bytes, and on where they start.
    #[inline]
    pub(crate) fn update(mut self, update: impl FnOnce(&mut Vec<u8>, usize)) -> Self {
        loop {
            // A stream that is sliced at one end and extended at the other must not keep its past.
            let is_mostly_used = self.start <= self.end - self.start;
            if let Some(buffer) = Rc::get_mut(&mut self.buffer).filter(|_| is_mostly_used) {
                buffer.truncate(self.end);
                update(buffer, self.start);
                self.end = buffer.len();
                return self;
            }
            self = self.copied();
        }
    }

    #[cold]
    fn copied(self) -> Self {
        self[..].into()
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self { start: 0, end: bytes.len(), buffer: Rc::new(bytes) }
    }
}

impl From<&[u8]> for Bytes {
    fn from(bytes: &[u8]) -> Self {
        bytes.to_vec().into()
    }
}

impl From<Bytes> for Vec<u8> {
    fn from(Bytes { buffer, start, end }: Bytes) -> Self {
        match Rc::try_unwrap(buffer) {
            Ok(mut bytes) => {
                bytes.truncate(end);
                bytes.drain(..start);
                bytes
            }
            Err(shared) => shared[start..end].to_vec(),
        }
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
