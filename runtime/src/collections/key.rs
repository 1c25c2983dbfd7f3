//! What maps, sets, heaps and sorting ask of a value.

use super::flavour::{List, Opaque, Str};
use crate::memory::stack::enter;
use std::cmp::Ordering;

/// A comparable Elab value. The compiler implements this for the data types that need it.
///
/// The order is Elab's `<`, made total: a NaN is the same as any other NaN, and after all numbers.
#[diagnostic::on_unimplemented(message = "`{Self}` is not the type of a comparable Elab value")]
pub trait Key {
    /// The total order.
    fn order(&self, other: &Self) -> Ordering;

    /// Writes the same words for values that are the same.
    fn hash(&self, hasher: &mut Hasher);

    /// Whether the order is `Equal`, which may be quicker to find out.
    #[inline]
    fn is_same(&self, other: &Self) -> bool {
        self.order(other).is_eq()
    }

    /// Whether the order is `Less`, which may be quicker to find out.
    #[inline]
    fn precedes(&self, other: &Self) -> bool {
        self.order(other).is_lt()
    }
}

/// Hashes by folded multiplication: each word is multiplied to 128 bits, whose halves are combined.
/// So every bit of a key reaches every bit of its hash, also when the low bits are all zero.
pub struct Hasher(u64);

/// An odd number with no pattern in its bits: the fraction of the golden ratio.
static MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

impl Hasher {
    /// No program can see a hash. So it starts from an address, which most systems vary from run to
    /// run, and then no fixed input collides every time.
    #[inline]
    pub(super) fn of(key: &impl Key) -> u64 {
        let mut hasher = Hasher((&raw const MULTIPLIER).addr() as u64);
        key.hash(&mut hasher);
        hasher.write(MULTIPLIER);
        hasher.0
    }

    /// Adds one word.
    #[inline]
    pub fn write(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * u128::from(MULTIPLIER);
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    #[inline]
    pub(super) fn write_bytes(&mut self, bytes: &[u8]) {
        self.write(bytes.len() as u64);
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|&word| self.write(u64::from_le_bytes(word)));
        // The length is known, so the pieces may overlap.
        self.write(match (rest.first_chunk(), rest.last_chunk(), rest) {
            (Some(&first), Some(&last), _) => {
                u64::from(u32::from_le_bytes(first)) << 32 | u64::from(u32::from_le_bytes(last))
            }
            (.., &[first, .., last]) => u64::from_le_bytes([first, rest[1], last, 0, 0, 0, 0, 0]),
            (.., &[only]) => only.into(),
            _ => 0,
        });
    }
}

/// For the host's own `Hash`.
impl std::hash::Hasher for Hasher {
    fn finish(&self) -> u64 {
        self.0
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.write_bytes(bytes);
    }
}

/// Item by item, where a sequence comes before any that it begins.
pub(super) fn order_all<T: Key>(
    left: impl IntoIterator<Item = T>,
    right: impl IntoIterator<Item = T>,
) -> Ordering {
    // An item may hold a collection in turn, to any depth.
    enter(|| {
        let mut right = right.into_iter();
        for item in left {
            match right.next().map_or(Ordering::Greater, |other| item.order(&other)) {
                Ordering::Equal => {}
                unequal => return unequal,
            }
        }
        right.next().map_or(Ordering::Equal, |_| Ordering::Less)
    })
}

pub(super) fn hash_all<T: Key>(items: impl Iterator<Item = T>, hasher: &mut Hasher) {
    let count = enter(|| items.map(|item| item.hash(hasher)).count());
    hasher.write(count as u64);
}

pub(super) fn hash_unordered<T: Key>(items: impl Iterator<Item = T>, hasher: &mut Hasher) {
    hasher.write(enter(|| items.map(|item| Hasher::of(&item)).fold(0, u64::wrapping_add)));
}

pub(crate) fn sorted<T: Key>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    enter(|| items.sort_by(T::order));
    items
}

impl<T: Key> Key for &T {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        T::order(self, other)
    }

    #[inline]
    fn hash(&self, hasher: &mut Hasher) {
        T::hash(self, hasher);
    }
}

macro_rules! whole_numbers {
    ($($ty:ty),*) => {$(
        impl Key for $ty {
            #[inline]
            fn order(&self, other: &Self) -> Ordering {
                self.cmp(other)
            }

            #[inline]
            fn hash(&self, hasher: &mut Hasher) {
                hasher.write(*self as u64);
            }
        }
    )*};
}

whole_numbers!(i64, bool);

impl Key for f64 {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or_else(|| self.is_nan().cmp(&other.is_nan()))
    }

    /// Adding zero makes `-0.0` the `0.0` that it equals.
    #[inline]
    fn hash(&self, hasher: &mut Hasher) {
        hasher.write(if self.is_nan() { u64::MAX } else { (self + 0.0).to_bits() });
    }
}

impl Key for Str {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.as_str().cmp(other.as_str())
    }

    #[inline]
    fn hash(&self, hasher: &mut Hasher) {
        hasher.write_bytes(self.as_bytes());
    }

    #[inline]
    fn is_same(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl<T: Key, E: Key> Key for Result<T, E> {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Ok(left), Ok(right)) => left.order(right),
            (Err(left), Err(right)) => left.order(right),
            _ => self.is_err().cmp(&other.is_err()),
        }
    }

    #[inline]
    fn hash(&self, hasher: &mut Hasher) {
        Key::hash(&self.is_err(), hasher);
        match self {
            Ok(value) => value.hash(hasher),
            Err(reason) => reason.hash(hasher),
        }
    }
}

/// Elab declares `Just` before `Nothing`.
impl<T: Key> Key for Option<T> {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.as_ref().ok_or(()).order(&other.as_ref().ok_or(()))
    }

    #[inline]
    fn hash(&self, hasher: &mut Hasher) {
        Key::hash(&self.as_ref().ok_or(()), hasher);
    }
}

/// Elab declares `Cons` before `Nil`, so a list comes after any that begins with it.
impl<T: Key> Key for List<T> {
    fn order(&self, other: &Self) -> Ordering {
        order_all(self.iter().map(Some).chain([None]), other.iter().map(Some).chain([None]))
    }

    fn hash(&self, hasher: &mut Hasher) {
        hash_all(self.iter(), hasher);
    }
}

impl Key for Opaque {
    fn order(&self, other: &Self) -> Ordering {
        let is_unordered = |value: &Self| value.partial_cmp(value).is_none();
        self.partial_cmp(other).unwrap_or_else(|| is_unordered(self).cmp(&is_unordered(other)))
    }

    /// The host promises only `PartialOrd`, so all values of a type that is not known here collide.
    fn hash(&self, hasher: &mut Hasher) {
        macro_rules! known {
            ($value:ident => $write:expr, $($ty:ty),*) => {
                $(if let Some($value) = self.downcast::<$ty>() { return $write; })*
            };
        }
        known!(it => hasher.write(*it), u64);
        known!(it => hasher.write(*it as u64), i64, i32, u32, usize, u16, u8, char);
        known!(it => hasher.write_bytes(it.as_bytes()), Str, String, &str);
    }
}

macro_rules! tuple_keys {
    () => {
        impl Key for () {
            #[inline]
            fn order(&self, _: &Self) -> Ordering {
                Ordering::Equal
            }

            #[inline]
            fn hash(&self, _: &mut Hasher) {}
        }
    };
    ($First:ident $first:ident $other:ident $(, $Item:ident $left:ident $right:ident)*) => {
        impl<$First: Key, $($Item: Key),*> Key for ($First, $($Item,)*) {
            #[inline]
            fn order(&self, ($other, $($right,)*): &Self) -> Ordering {
                let ($first, $($left,)*) = self;
                $first.order($other)$(.then_with(|| $left.order($right)))*
            }

            #[inline]
            fn hash(&self, hasher: &mut Hasher) {
                let ($first, $($left,)*) = self;
                $first.hash(hasher);
                $($left.hash(hasher);)*
            }

            #[inline]
            fn is_same(&self, ($other, $($right,)*): &Self) -> bool {
                let ($first, $($left,)*) = self;
                $first.is_same($other) $(&& $left.is_same($right))*
            }
        }
        tuple_keys!($($Item $left $right),*);
    };
}

tuple_keys!(A a m, B b n, C c o, D d p, E e q, F f r, G g s, H h t, I i u, J j v, K k w, L l x);
