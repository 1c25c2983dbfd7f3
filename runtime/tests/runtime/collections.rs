//! Arrays and bytes behave as values, however their clones and slices share memory.

use crate::ledger::{leakless, unwind, unwinds};
use crate::random::Random;
use elab_runtime::builtin::*;
use elab_runtime::collections::{Array, Bytes};

leakless! {
    fn an_update_of_an_array_shows_in_no_clone() {
        let mut random = Random(1);
        let mut all = vec![(Array::<String>::default(), Vec::new()); 4];
        for turn in 0..5000 {
            let [place, other] = [(); 2].map(|()| random.below(all.len()));
            let source = all[other].clone();
            let (array, mut model) = std::mem::take(&mut all[place]);
            let (item, index) = (turn.to_string(), random.below(model.len().max(1)));
            let array = match random.below(8) {
                0 => {
                    model = source.1;
                    source.0
                }
                1 if !model.is_empty() => {
                    model[index] = item.clone();
                    array_store(array, index as i64, item).unwrap()
                }
                2 if !model.is_empty() => {
                    let (rest, lent) = array_lend(array, index as i64).unwrap();
                    let _captured = (turn % 2 == 0).then(|| rest.clone());
                    model[index].push('!');
                    array_restore(rest, index as i64, lent + "!")
                }
                5 if !model.is_empty() => {
                    let (rest, removed) = array_remove(array, index as i64).unwrap();
                    assert_eq!(removed, model.remove(index));
                    model.insert(index / 2, item.clone());
                    Vec::from(array_insert(rest, index as i64 / 2, item).unwrap()).into()
                }
                3 => {
                    model.reverse();
                    array_reverse(array)
                }
                4 if turn % 16 == 0 => {
                    model.truncate(index / 2);
                    array_truncate(array, index as i64 / 2).unwrap()
                }
                _ => {
                    model.push(item.clone());
                    array_push(array, item)
                }
            };
            all[place] = (array, model);
            assert!(all.iter().all(|(array, model)| array[..] == model[..]));
        }
    }
}

leakless! {
    fn an_update_of_bytes_shows_in_no_other_slice() {
        let mut random = Random(2);
        let mut all = vec![(Bytes::default(), Vec::new()); 4];
        for _ in 0..5000 {
            let [place, other] = [(); 2].map(|()| random.below(all.len()));
            let below = random.below(all[other].1.len() + 1);
            let (from, byte) = (random.below(below / 4 + 1), random.below(256));
            if random.below(8) == 0 {
                let part = bytes_slice(&all[other].0, from as i64, below as i64).unwrap();
                all[place] = (part, all[other].1[from..below].to_vec());
                continue;
            }
            let (mut bytes, mut model) = std::mem::take(&mut all[place]);
            if from < model.len() && byte % 4 == 0 {
                (bytes, model[from]) = (bytes_store(bytes, from as i64, 0).unwrap(), 0);
            } else if byte % 16 == 1 {
                bytes = Vec::from(bytes).into();
            } else {
                bytes = bytes_push(bytes, byte as i64).unwrap();
                model.push(byte as u8);
            }
            all[place] = (bytes, model);
            assert!(all.iter().all(|(bytes, model)| bytes[..] == model[..]));
        }
    }
}

#[test]
fn an_unshared_array_is_updated_where_it_is() {
    let rows = array_filled(2, array_filled(3, 0).unwrap()).unwrap();
    let rows = array_store_nested(rows, 0, 1, 7).unwrap();
    let addresses = (rows.as_ptr(), rows[0].as_ptr());
    let rows = array_store_nested(rows, 0, 2, 8).unwrap();
    assert_eq!((rows.as_ptr(), rows[0].as_ptr()), addresses);
    assert_eq!([&rows[0][..], &rows[1][..]], [[0, 7, 8], [0, 0, 0]]);
}

#[test]
fn an_absurd_size_is_a_failure() {
    for size in [-1, i64::MIN, 1 << 60, i64::MAX] {
        assert_eq!(array_filled(size, ()).unwrap_err(), Failure::Size(size));
        assert_eq!(array_with_capacity::<i64>(size).unwrap_err(), Failure::Size(size));
        assert_eq!(bytes_filled(size, 0).unwrap_err(), Failure::Size(size));
    }
}

leakless! {
    fn arrays_nested_to_any_depth_are_dropped() {
        #[derive(Clone)]
        struct Rose(Array<Rose>);

        let nest = |inner, _| Rose(Array::from(vec![inner]));
        let deep = (0..100_000).fold(Rose(Array::default()), nest);
        assert_eq!(std::iter::successors(Some(&deep), |it| it.0.first()).count(), 100_001);
    }
}

leakless! {
    fn a_clone_that_panics_leaves_a_shared_array_whole() {
        struct Fragile(Box<i64>);

        impl Clone for Fragile {
            fn clone(&self) -> Self {
                if *self.0 == 2 { unwind() } else { Self(self.0.clone()) }
            }
        }

        let array: Array<_> = (0..4).map(|n| Fragile(n.into())).collect();
        assert!(unwinds(|| _ = array_reverse(array.clone())));
        assert!(array.iter().map(|item| *item.0).eq(0..4));
    }
}

leakless! {
    fn items_may_have_no_size_or_a_large_alignment() {
        #[derive(Clone, Copy)]
        #[repr(align(64))]
        struct Aligned(u8);

        let aligned = (0..20).map(Aligned).fold(Array::default(), array_push);
        assert_eq!((aligned.as_ptr().addr() % 64, aligned[19].0), (0, 19));
        assert_eq!(std::iter::repeat_n((), 20).fold(Array::default(), array_push).len(), 20);
    }
}

leakless! {
    fn an_array_with_a_gap_can_be_closed_cloned_or_dropped() {
        for len in 1..5 {
            for gap in 0..len {
                let whole = Vec::from_iter((0..len).map(|n| n.to_string()));
                let array = Array::from(whole.clone());
                let (opened, item) = array_open(array.clone(), gap as i64).unwrap();
                assert_eq!(item, whole[gap]);
                std::mem::drop(opened.clone());
                for (opened, item) in [(opened.clone(), "first"), (opened, "second")] {
                    let mut expected = whole.clone();
                    expected[gap] = item.into();
                    assert_eq!(opened_close(opened, item.into())[..], expected[..]);
                }
                assert_eq!(array[..], whole[..]);
                assert!(array_open(array, len as i64).is_err());
            }
        }
    }
}
