//! Sequences of bytes, whose slices share a buffer.

use super::flavour::memory::Vector;
use super::key::{Hasher, Key};
use std::cmp::Ordering;
use std::fmt;
use std::ops::Deref;

/// Elab's `Bytes`. It dereferences to `[u8]`, and converts to and from a `Vec<u8>`. It holds
/// under 4 GiB.
#[derive(Clone, Default)]
pub struct Bytes(pub(crate) Vector<u8, true>);

impl Deref for Bytes {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        bytes[..].into()
    }
}

impl From<&[u8]> for Bytes {
    fn from(bytes: &[u8]) -> Self {
        Self(bytes.into())
    }
}

impl From<Bytes> for Vec<u8> {
    fn from(bytes: Bytes) -> Self {
        bytes.to_vec()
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
        Some(self.cmp(other))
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
