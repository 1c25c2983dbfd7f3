//! The part of a hash table that does not depend on its keys: from hashes to places in a vector.

use crate::lean::Consume;

const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    place: u32,
}

/// Open addressing with linear probing. The length is zero or a power of two, and at least twice
/// the number of places.
#[derive(Clone, Default)]
pub(super) struct Slots(Vec<Slot>);

impl Slots {
    /// The slots from where `hash` belongs to the next empty one.
    fn run(&self, hash: u32) -> impl Iterator<Item = usize> {
        let mask = self.0.len().wrapping_sub(1);
        let slots = (0..self.0.len()).map(move |step| (hash as usize).wrapping_add(step) & mask);
        slots.take_while(|&slot| self.0[slot].place != EMPTY)
    }

    pub(super) fn find(&self, hash: u32, is_it: &dyn Fn(usize) -> bool) -> Option<usize> {
        let (mask, mut at) = (self.0.len().checked_sub(1)?, hash as usize);
        loop {
            match self.0[at & mask] {
                Slot { place: EMPTY, .. } => return None,
                slot if slot.hash == hash && is_it(slot.place as usize) => {
                    return Some(slot.place as usize);
                }
                _ => at = at.wrapping_add(1),
            }
        }
    }

    /// `place` is the next one: there are that many already.
    pub(super) fn push(&mut self, hash: u32, place: usize) {
        if 2 * (place + 1) > self.0.len() {
            let larger = vec![Slot { hash: 0, place: EMPTY }; (2 * self.0.len()).max(8)];
            let old = std::mem::replace(&mut self.0, larger);
            old.into_iter().filter(|slot| slot.place != EMPTY).each(|slot| self.put(slot));
        }
        self.put(Slot { hash, place: place as u32 });
    }

    fn put(&mut self, slot: Slot) {
        let free =
            (slot.hash as usize).wrapping_add(self.run(slot.hash).count()) & (self.0.len() - 1);
        self.0[free] = slot;
    }

    fn slot_of(&self, hash: u32, place: usize) -> usize {
        self.run(hash)
            .find(|&slot| self.0[slot].place as usize == place)
            .expect("the place has a slot")
    }

    /// Mirrors `Vec::swap_remove`, given the hashes at `place` and at the last place.
    pub(super) fn swap_remove(
        &mut self,
        (hash, place): (u32, usize),
        (last_hash, last): (u32, usize),
    ) {
        let (mut at, moved) = (self.slot_of(hash, place), self.slot_of(last_hash, last));
        self.0[moved].place = place as u32;
        self.0[at].place = EMPTY;
        // The rest of the run may have passed over this slot, so it is put in again.
        loop {
            at = (at + 1) & (self.0.len() - 1);
            let slot = self.0[at];
            if slot.place == EMPTY {
                return;
            }
            self.0[at].place = EMPTY;
            self.put(slot);
        }
    }
}
