//! Counted cells, and chains of them.

use std::rc::Rc;

use elab_runtime::{List, Shared, Str};

use crate::ledger::{held, leakless, unwind, unwinds};

pub const LONG: i64 = 50_000;

#[derive(Clone, Debug, PartialEq, PartialOrd)]
enum Tree {
    Leaf(i64),
    Node(Shared<(Tree, Str, Tree)>),
}

/// It leans left and right by turns, so that neither field can be walked by a loop.
fn zigzag(innermost: i64) -> Tree {
    (0..LONG).fold(Tree::Leaf(innermost), |tree, level| {
        let (name, leaf) = (Str::from("node"), Tree::Leaf(level));
        Tree::Node(Shared::new(if level % 2 == 0 {
            (tree, name, leaf)
        } else {
            (leaf, name, tree)
        }))
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub struct Aligned(pub u8);

leakless! {
    fn taking_moves_from_the_last_holder_and_clones_for_the_others() {
        let token = Rc::new(());
        let cell = Shared::new(Rc::clone(&token));
        let cloned = cell.clone().take();
        assert_eq!(Rc::strong_count(&token), 3);
        let moved = cell.take();
        assert_eq!(Rc::strong_count(&token), 3);
        drop((cloned, moved));
        assert_eq!(Rc::strong_count(&token), 1);
    }

    fn cells_of_every_size_keep_apart() {
        fn fill<const SIZE: usize>() {
            let cells: Vec<_> = (0..3000).map(|n| Shared::new([n as u8; SIZE])).collect();
            assert!(cells.iter().enumerate().all(|(n, cell)| **cell == [n as u8; SIZE]));
        }
        // With its count, a cell of 248 bytes is the largest in the pool.
        for fill in [fill::<0>, fill::<1>, fill::<8>, fill::<9>, fill::<248>, fill::<249>] {
            fill();
        }
    }

    fn a_cell_is_aligned_for_its_value() {
        let cells: Vec<_> = (0..10).map(|n| Shared::new(Aligned(n))).collect();
        assert!(cells.iter().all(|cell| (&raw const **cell).is_aligned()));
    }

    fn freed_cells_are_used_again() {
        let held_with_a_list = || {
            let _list = List::from_iter(0..LONG);
            held()
        };
        assert_eq!(held_with_a_list(), held_with_a_list());
    }

    fn a_deep_tree_is_compared_shown_and_dropped() {
        let (one, two) = (zigzag(1), zigzag(2));
        assert!(one == zigzag(1) && one != two && one < two);
        assert_eq!(format!("{one:?}").matches("Node").count(), LONG as usize);
    }

    fn dropping_a_chain_stops_at_what_is_shared() {
        let tail = List::from_iter(0..LONG);
        drop((0..LONG).fold(tail.clone(), |rest, n| List::Cons(Shared::new((n, rest)))));
        assert!(tail.into_iter().eq(0..LONG));
    }

    fn a_destructor_that_panics_does_not_stop_the_freeing() {
        struct Fuse(bool, #[expect(dead_code, reason = "it is counted")] Rc<()>);

        impl Drop for Fuse {
            fn drop(&mut self) {
                if self.0 {
                    unwind();
                }
            }
        }

        let token = Rc::new(());
        for lit in [0, 31, 32, 33, 150] {
            let fuses = List::from_iter((0..200).map(|n| Fuse(n == lit, Rc::clone(&token))));
            assert!(unwinds(|| drop(fuses)));
            assert_eq!(Rc::strong_count(&token), 1);
        }
    }
}
