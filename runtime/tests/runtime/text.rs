//! Strings, which share buffers and append to them in place.

use elab_runtime::{Str, builtin};

use crate::ledger::{held, leakless};
use crate::random::Random;

const PIECES: [&str; 6] = ["", "a", "é", "\0𝄞", "sixteen bytes...", "a literal with ü inside it"];

leakless! {
    fn any_mix_of_operations_agrees_with_string() {
        let mut random = Random(1);
        let mut slots = vec![(Str::default(), String::new()); 6];
        for _ in 0..20_000 {
            let [to, from, other] = [(); 3].map(|()| random.below(slots.len()));
            let piece = PIECES[random.below(PIECES.len())];
            // Taking leaves the buffer to this string alone, unless it was shared before.
            let (text, model) =
                if to == from { std::mem::take(&mut slots[from]) } else { slots[from].clone() };
            slots[to] = match random.below(12) {
                _ if model.len() > 2000 => Default::default(),
                0 => (Str::literal(piece), piece.to_owned()),
                1 => (Str::from(&model), model),
                2 => (text, model),
                3..6 => {
                    let [a, b] = [(); 2].map(|()| model.floor_char_boundary(random.below(model.len() + 1)));
                    let range = a.min(b)..a.max(b);
                    (text.slice(range.clone()), model[range].to_owned())
                }
                6..9 => (text.append(&slots[other].0), model + &slots[other].1),
                _ => (text.append(piece), model + piece),
            };
            for (text, model) in &slots {
                assert_eq!(text.as_str(), model);
                assert_eq!(text.cmp(&slots[to].0), model.cmp(&slots[to].1));
                assert_eq!(*text == slots[to].0, *model == slots[to].1);
            }
        }
    }

    fn only_the_first_of_two_appends_writes_in_place() {
        let stem = Str::from("ab").append("c");
        let (first, second) = (stem.clone().append("1"), stem.clone().append("2"));
        assert_eq!([&*stem, &*first, &*second], ["abc", "abc1", "abc2"]);
        assert_eq!(first.as_ptr(), stem.as_ptr());
        assert_ne!(second.as_ptr(), stem.as_ptr());
    }

    fn a_string_can_be_appended_to_itself() {
        let text = (0..10).fold(Str::from("é."), |text, _| text.clone().append(&text));
        assert_eq!(text, "é.".repeat(1024));
    }

    fn building_is_linear_while_every_version_is_kept() {
        let mut versions = vec![Str::default()];
        for index in 0..10_000 {
            versions.push(versions[index].clone().append("x"));
        }
        assert!(versions.iter().enumerate().all(|(index, version)| version.len() == index));
        assert!(held() < 500_000, "{} bytes", held());
    }

    fn a_slice_outlives_its_string() {
        let slice = Str::from("é".repeat(1000)).slice(1996..2000);
        assert_eq!(slice.append("!"), "éé!");
    }
}

#[test]
#[should_panic(expected = "char boundary")]
fn a_slice_cannot_split_a_character() {
    Str::from("éé").slice(1..4);
}

leakless! {
    fn characters_are_counted_rightly_however_a_buffer_is_reused() {
        let (mut random, long) = (Random(2), "ascii".repeat(20));
        let mut slots = vec![(Str::default(), Vec::<char>::new()); 3];
        for _ in 0..20_000 {
            let [to, from] = [(); 2].map(|()| random.below(slots.len()));
            let (text, mut model) =
                if to == from { std::mem::take(&mut slots[from]) } else { slots[from].clone() };
            let [start, below] = [(); 2].map(|()| random.below(model.len() + 2));
            let part = builtin::substring(&text, start as i64, below as i64).ok();
            let expected = model.get(start..below).map(String::from_iter);
            assert_eq!(part.as_deref(), expected.as_deref());
            drop(part);
            let piece = [&long, &long, "a", PIECES[random.below(PIECES.len())]][random.below(4)];
            slots[to] = match random.below(12) {
                0 => (Str::ascii_literal("a literal"), "a literal".chars().collect()),
                1..3 => (builtin::take(below as i64, &text), model.into_iter().take(below).collect()),
                3 => (builtin::drop(start as i64, &text), model.into_iter().skip(start).collect()),
                4..7 => {
                    let (rest, last) = builtin::split_last(&text).unzip();
                    assert_eq!(last, model.pop().map(Str::from));
                    (rest.unwrap_or_default(), model)
                }
                _ => (text.append(piece), model.into_iter().chain(piece.chars()).collect()),
            };
            for (text, model) in &slots {
                assert_eq!(builtin::length(text), model.len() as i64);
            }
        }
    }
}

#[test]
fn searching_and_splitting_agree_with_str() {
    let (mut random, pieces) = (Random(3), ["a", "b", "ab", " ", "\x0b", "\n", "é", "\u{a0}"]);
    for _ in 0..5000 {
        let (kinds, longest) = (4 + random.below(5), [6, 24, 200][random.below(3)]);
        let [part, text] = [4, longest].map(|most| {
            String::from_iter((0..random.below(most)).map(|_| pieces[random.below(kinds)]))
        });
        let (own_part, own) = (Str::from(&part), Str::from(&text));
        let halves = builtin::split_once(&own_part, &own);
        assert_eq!(halves.as_ref().map(|(a, b)| (a.as_str(), b.as_str())), text.split_once(&part));
        assert_eq!(builtin::contains(&own_part, &own), text.contains(&part));
        assert_eq!(builtin::array_of_words(&own)[..], Vec::from_iter(text.split_whitespace())[..]);
    }
}
