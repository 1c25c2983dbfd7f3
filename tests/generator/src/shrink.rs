//! Makes a failing program small, while it fails in the same way.
//!
//! Edits are tried from the largest down, many at a time, since each round may cost a call of rustc.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::Range;

use crate::sites::{Edit, Sites, apply};

/// How many places one round tries.
const ROUND: usize = 12;
/// How many of an expression's parts are tried in its place.
const PARTS: usize = 6;
const SIMPLEST: [&str; 6] = ["0", "()", "\"\"", "[]", "true", "false"];

/// `is_valid` is a quick first test of one program, and `which_fail` the real test of many.
pub fn shrink(
    mut text: String,
    is_valid: impl Fn(&str) -> bool,
    mut which_fail: impl FnMut(&[String]) -> Vec<bool>,
) -> String {
    loop {
        let (length, mut places) = (text.len(), places(&text));
        let mut refused = HashSet::new();
        while !places.is_empty() {
            let edits = next_round(&mut places, |edit| {
                let key = surroundings(&text, edit);
                let is_new = !refused.contains(&key);
                let passes = is_new && is_valid(&apply(&text, std::slice::from_ref(edit)));
                if !passes {
                    refused.insert(key);
                }
                passes
            });
            let programs: Vec<_> =
                edits.iter().map(|it| apply(&text, std::slice::from_ref(it))).collect();
            let failing = edits.into_iter().zip(which_fail(&programs)).filter(|(_, fails)| *fails);
            let mut edits: Vec<_> = failing.map(|(edit, _)| edit).collect();
            while edits.len() > 1 && which_fail(&[apply(&text, &edits)]) != [true] {
                edits.truncate(edits.len() / 2);
            }
            text = apply(&text, &edits);
            if !edits.is_empty() {
                // What is larger than the edits has been tried, and waits for the next pass.
                let size = edits.iter().map(|edit| edit.range.len()).max().unwrap_or(0);
                places = self::places(&text);
                places.retain(|place| place.range.len() <= size);
            }
        }
        if text.len() == length {
            return text;
        }
    }
}

/// Identifies an edit while the text elsewhere changes, so that one pass checks it only once.
fn surroundings(text: &str, Edit { range, text: new }: &Edit) -> (Vec<u8>, String) {
    (text.as_bytes()[range.start.saturating_sub(12)..range.end].to_vec(), new.clone())
}

/// A part of the text, and the shorter texts that are still to be tried for it.
struct Place {
    range: Range<usize>,
    replacements: Vec<String>,
}

/// The largest first.
fn places(text: &str) -> Vec<Place> {
    let Sites { mut exprs, items, heads, .. } = Sites::of(text);
    exprs.sort_by_key(|expr| Reverse(expr.len()));
    let removals = items
        .into_iter()
        .chain(heads)
        .map(|range| Place { range, replacements: vec![String::new()] });
    let simplifications = exprs.iter().map(|range| {
        let parts = exprs
            .iter()
            .filter(|it| range.start <= it.start && it.end <= range.end && *it != range);
        let all = SIMPLEST.into_iter().chain(parts.take(PARTS).map(|part| &text[part.clone()]));
        let mut replacements: Vec<_> =
            all.filter(|it| it.len() < range.len()).map(str::to_owned).collect();
        replacements.sort_by_key(|replacement| Reverse(replacement.len()));
        Place { range: range.clone(), replacements }
    });
    let mut places: Vec<_> = removals.chain(simplifications).collect();
    places.sort_by_key(|place| Reverse(place.range.len()));
    places
}

/// Takes the next valid edit from some places that do not overlap.
fn next_round(places: &mut Vec<Place>, mut is_valid: impl FnMut(&Edit) -> bool) -> Vec<Edit> {
    let mut edits: Vec<Edit> = Vec::new();
    for Place { range, replacements } in places.iter_mut() {
        let overlaps = |edit: &Edit| edit.range.start < range.end && range.start < edit.range.end;
        if edits.len() < ROUND && !edits.iter().any(overlaps) {
            let untried = std::iter::from_fn(|| replacements.pop());
            let mut untried = untried.map(|text| Edit { range: range.clone(), text });
            edits.extend(untried.find(&mut is_valid));
        }
    }
    places.retain(|place| !place.replacements.is_empty());
    edits
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::judge::{Verdict, interpret};

    #[test]
    fn keeps_only_what_the_failure_needs() {
        let text = "use std; fn half(n) { n / 2 } fn bad(n) { let m = half(n) + 1; m / (n - n) }
            let main = { io::println(\"first\"); (half(8), if half(4) > 1 { bad(3) } else { 7 }) };";
        let divides_by_zero = |text: &str| matches!(interpret(text), Verdict::Runs(run) if run.error.contains("division by zero"));
        let is_valid = |text: &str| matches!(interpret(text), Verdict::Runs(_));
        let small = shrink(text.to_owned(), is_valid, |texts| {
            texts.iter().map(|it| divides_by_zero(it)).collect()
        });
        let words: Vec<_> = small.split_whitespace().collect();
        assert_eq!(words.join(" "), "fn bad(n) { let m = 1; m / 0 } let main = bad(3);");
    }
}
