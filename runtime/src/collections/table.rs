//! A hash table that remembers the order of insertion.
//!
//! The entries lie in a vector, oldest first, and a table of slots with linear probing points into
//! it. A removal leaves a gap. Once the gaps outnumber the entries they are closed up, so each
//! operation takes constant time on average, and a walk takes time in the entries that are left.

use super::key::{Hasher, Key};

#[derive(Clone)]
pub(crate) struct Table<K, V> {
    entries: Vec<Option<(K, V)>>,
    /// None, or a power of two of them. At least a third are free.
    slots: Vec<Slot>,
    len: usize,
    /// There are only gaps before this place.
    oldest: usize,
    /// The place and the key of the entry whose value is [lent](Self::lend).
    lent: Option<(usize, K)>,
}

#[derive(Clone, Copy)]
struct Slot {
    /// Of the key. Its low bits say where probing starts.
    hash: u32,
    /// In the entries.
    place: u32,
}

impl Slot {
    const FREE: Slot = Slot { hash: 0, place: u32::MAX };

    #[inline(always)]
    fn is_free(self) -> bool {
        self.place == Self::FREE.place
    }
}

/// So few gaps are not worth closing.
const FEW_GAPS: usize = 8;

#[inline]
fn hash_of(key: &impl Key) -> u32 {
    Hasher::of(key) as u32
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Self { entries: Vec::new(), slots: Vec::new(), len: 0, oldest: 0, lent: None }
    }
}

impl<K, V> Table<K, V> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &(K, V)> {
        self.entries[self.oldest..].iter().flatten()
    }

    pub(crate) fn into_entries(self) -> impl Iterator<Item = (K, V)> {
        self.entries.into_iter().flatten()
    }

    /// The first entry at or after a place, and the place after that entry.
    #[inline]
    pub(crate) fn next(&self, place: usize) -> Option<(&(K, V), usize)> {
        let places = place.max(self.oldest)..self.entries.len();
        places.into_iter().find_map(|place| Some((self.entries[place].as_ref()?, place + 1)))
    }

    /// Takes the value of an entry out. Only cloning or dropping the table may come before
    /// [`Self::restore`].
    #[inline]
    pub(crate) fn lend(&mut self, place: usize) -> V {
        let (key, value) = self.entries[place].take().expect("a slot points to an entry");
        self.lent = Some((place, key));
        value
    }

    #[inline]
    pub(crate) fn restore(&mut self, value: V) {
        let (place, key) = self.lent.take().expect("a value is lent");
        self.entries[place] = Some((key, value));
    }

    /// Adds an entry whose key is not there yet, and gives its place.
    fn push(&mut self, hash: u32, key: K, value: V) -> usize {
        if 3 * (self.len + 1) > 2 * self.slots.len() {
            self.rebuild_slots(|place| place);
        }
        let place = self.entries.len();
        if place == Slot::FREE.place as usize {
            crate::failure::fail("a map or set has grown past its limit of 2^31 keys", "");
        }
        self.occupy(Slot { hash, place: place as u32 });
        self.entries.push(Some((key, value)));
        self.len += 1;
        place
    }

    #[inline]
    fn occupy(&mut self, slot: Slot) {
        let mask = self.slots.len() - 1;
        let mut at = slot.hash as usize & mask;
        while !self.slots[at].is_free() {
            at = (at + 1) & mask;
        }
        self.slots[at] = slot;
    }

    /// Makes as many slots as suit the entries, which `moved` may give new places.
    #[cold]
    fn rebuild_slots(&mut self, moved: impl Fn(u32) -> u32) {
        let slots = vec![Slot::FREE; (2 * self.len).next_power_of_two().max(8)];
        for slot in std::mem::replace(&mut self.slots, slots) {
            if !slot.is_free() {
                self.occupy(Slot { place: moved(slot.place), ..slot });
            }
        }
    }

    /// Frees a slot, and moves back each later one that probing would no longer reach.
    fn vacate(&mut self, mut hole: usize) {
        let mask = self.slots.len() - 1;
        let mut at = (hole + 1) & mask;
        while !self.slots[at].is_free() {
            let distance_from = |start: usize| at.wrapping_sub(start) & mask;
            if distance_from(self.slots[at].hash as usize) >= distance_from(hole) {
                self.slots[hole] = self.slots[at];
                hole = at;
            }
            at = (at + 1) & mask;
        }
        self.slots[hole] = Slot::FREE;
    }

    #[cold]
    fn close_gaps(&mut self) {
        let mut count = 0;
        let number = |entry: &Option<_>| {
            let place = count;
            count += u32::from(entry.is_some());
            place
        };
        let places: Vec<u32> = self.entries.iter().map(number).collect();
        self.entries.retain(Option::is_some);
        self.entries.shrink_to(4 * self.len + FEW_GAPS);
        self.oldest = 0;
        self.rebuild_slots(|place| places[place as usize]);
    }
}

impl<K: Key, V> Table<K, V> {
    /// The slot of a key, and the place and the value of its entry.
    #[inline]
    fn find(&self, hash: u32, key: &K) -> Option<(usize, usize, &V)> {
        let mask = self.slots.len().wrapping_sub(1);
        let mut at = hash as usize & mask;
        loop {
            let slot = self.slots.get(at).filter(|slot| !slot.is_free())?;
            if slot.hash == hash
                && let Some((found, value)) = &self.entries[slot.place as usize]
                && found.is_same(key)
            {
                return Some((at, slot.place as usize, value));
            }
            at = (at + 1) & mask;
        }
    }

    #[inline]
    pub(crate) fn get(&self, key: &K) -> Option<&V> {
        self.find(hash_of(key), key).map(|(_, _, value)| value)
    }

    #[inline]
    pub(crate) fn place_of(&self, key: &K) -> Option<usize> {
        self.find(hash_of(key), key).map(|(_, place, _)| place)
    }

    /// The place of a key's entry, which is made with `value` if there is none.
    #[inline]
    pub(crate) fn place_or_insert(&mut self, key: &K, value: V) -> usize
    where
        K: Clone,
    {
        let hash = hash_of(key);
        match self.find(hash, key) {
            Some((_, place, _)) => place,
            None => self.push(hash, key.clone(), value),
        }
    }

    /// Gives the old value. A key that is there already keeps its place in the order.
    #[inline]
    pub(crate) fn insert(&mut self, key: K, value: V) -> Option<V> {
        let hash = hash_of(&key);
        let Some((_, place, _)) = self.find(hash, &key) else {
            self.push(hash, key, value);
            return None;
        };
        self.entries[place].as_mut().map(|entry| std::mem::replace(&mut entry.1, value))
    }

    pub(crate) fn remove(&mut self, key: &K) -> Option<V> {
        let (at, place, _) = self.find(hash_of(key), key)?;
        let (_, value) = self.entries[place].take()?;
        self.vacate(at);
        self.len -= 1;
        while self.entries.get(self.oldest).is_some_and(Option::is_none) {
            self.oldest += 1;
        }
        if self.entries.len() > 2 * self.len + FEW_GAPS {
            self.close_gaps();
        }
        Some(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_list_of_entries() {
        let (mut table, mut model) = (Table::default(), Vec::<(i64, i64)>::new());
        let mut random = 1_u64;
        for step in 0..20_000 {
            random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let key = (random >> 40) as i64 % 200;
            let place = model.iter().position(|entry| entry.0 == key);
            // Phases of growth and of shrinking take turns.
            if (random >> 32) % 8 < [7, 1][step as usize / 1000 % 2] {
                let old = place.map(|place| std::mem::replace(&mut model[place].1, step));
                model.extend(old.is_none().then_some((key, step)));
                assert_eq!(table.insert(key, step), old);
            } else {
                assert_eq!(table.remove(&key), place.map(|place| model.remove(place).1));
            }
            assert!(table.iter().eq(&model));
            assert_eq!(table.next(0).map(|(entry, _)| entry), model.first());
            assert!(table.entries.len() <= 2 * model.len() + FEW_GAPS);
        }
    }

    /// How many slots a search for a key that is there looks at, on average.
    fn probes<K: Key>(keys: impl Iterator<Item = K>) -> f64 {
        let mut table = Table::default();
        keys.for_each(|key| _ = table.insert(key, ()));
        let mask = table.slots.len() - 1;
        let taken = table.slots.iter().enumerate().filter(|(_, slot)| !slot.is_free());
        let total: usize =
            taken.map(|(at, it)| 1 + (at.wrapping_sub(it.hash as usize) & mask)).sum();
        total as f64 / table.len as f64
    }

    #[test]
    fn regular_keys_spread_as_random_ones_do() {
        let numbers = || 0..4096_i64;
        for shift in 0..52 {
            assert!(probes(numbers().map(|n| n << shift)) < 2.0, "multiples of 2^{shift}");
        }
        assert!(probes(numbers().map(|n| n as f64)) < 2.0);
        assert!(probes(numbers().map(|n| (n / 64, n % 64))) < 2.0);
        assert!(
            probes(numbers().map(|n| super::super::flavour::Str::from(format!("key {n}")))) < 2.0
        );
    }
}
