//! Small random changes to a well-typed program, which `check` must reject or else see through.

use std::ops::Range;

use elab2rs::source::FileId;
use elab2rs::syntax::{KEYWORDS, SYMBOLS, TokenKind, lex};

use crate::random::Random;
use crate::sites::{Edit, Sites, apply, range};

pub fn mutate(text: &str, random: &mut Random) -> String {
    let changes = random.weighted(&[(4, 1), (1, 2)]);
    (0..changes).fold(text.to_owned(), |text, _| {
        let edit = if random.percent(60) { change_tree(&text, random) } else { None };
        let edit = edit.unwrap_or_else(|| change_token(&text, random));
        apply(&text, &[edit])
    })
}

/// One of the ranges, more likely near `to`, where the same names are in scope.
fn near(ranges: &[Range<usize>], to: &Range<usize>, random: &mut Random) -> Range<usize> {
    let tries = (0..4).map(|_| random.one(ranges)).filter(|range| range != to);
    tries.min_by_key(|range| range.start.abs_diff(to.start)).unwrap_or(to.clone())
}

fn change_tree(text: &str, random: &mut Random) -> Option<Edit> {
    let Sites { exprs, items, heads, .. } =
        Some(Sites::of(text)).filter(|it| !it.exprs.is_empty())?;
    let (expr, item) = (random.one(&exprs), random.one(&items));
    let (old, other) = (&text[expr.clone()], &text[near(&exprs, &expr, random)]);
    let (range, text) = match random.below(16) {
        0 => (item, String::new()),
        1 => (item.clone(), text[item].repeat(2)),
        2 => (item.start..item.start, text[near(&items, &item, random)].to_owned()),
        3 => (expr, format!("(fn() {{ {old} }})")),
        4 => (expr, format!("({{ {other}; {old} }})")),
        5 => (expr, format!("({{ let moved = {old}; moved }})")),
        6 => {
            let effects: Vec<_> = text.split("effect ").skip(1).collect();
            let effect = random.recent(effects)?.split([' ', '[']).next()?;
            (expr, format!("(lift[{effect}] {old})"))
        }
        7 | 8 => {
            let inner = exprs.iter().filter(|it| expr.start < it.start && it.end <= expr.end);
            let inner = random.recent(inner)?.clone();
            (expr, text[inner].to_owned())
        }
        9..12 => (random.recent(heads)?, String::new()),
        12 => (expr, format!("({}{old})", &text[random.recent(heads)?])),
        _ => (expr, format!("({other})")),
    };
    Some(Edit { range, text })
}

fn change_token(text: &str, random: &mut Random) -> Edit {
    let tokens = lex(FileId(0), text).tokens;
    let token = random.one(&tokens);
    let place = range(token.span);
    // Generated names tell their kind by their first letter.
    let is_like = |other: &str| other.chars().next() == text[place.clone()].chars().next();
    let new = match &token.kind {
        _ if random.percent(10) => "",
        TokenKind::Name(_) => {
            let is_careful = random.percent(70);
            let names = tokens.iter().filter(
                |it| matches!(&it.kind, TokenKind::Name(name) if !is_careful || is_like(name)),
            );
            &text[near(&names.map(|it| range(it.span)).collect::<Vec<_>>(), &place, random)]
        }
        TokenKind::Fixed(_) if token.kind.is_keyword() => random.one(&KEYWORDS),
        TokenKind::Fixed(_) => random.one(&SYMBOLS),
        _ => random.one(&["0", "1", "-1", "2.5", "\"s\"", "()", "[]", "_"]),
    };
    Edit { range: place, text: new.to_owned() }
}
