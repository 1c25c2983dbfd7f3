//! Rust's format strings: `{[argument][:[[fill]align][+][#][0][width][.precision][style]]}`.

use crate::lean::PushAll;

/// A width or a precision that is written out may be at most this, as in Rust.
const MAX_COUNT: usize = 65_535;

pub enum Piece {
    Text(String),
    Hole(Hole),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Argument {
    Positional(usize),
    Named(String),
}

pub enum Count {
    Written(usize),
    Given(Argument),
}

pub struct Hole {
    pub argument: Argument,
    pub fill: char,
    /// `<`, `^` or `>`.
    pub align: Option<char>,
    pub has_plus: bool,
    pub is_alternate: bool,
    pub pads_with_zeros: bool,
    pub width: Option<Count>,
    pub precision: Option<Count>,
    /// `?`, `x`, `X`, `o`, `b`, `e` or `E`.
    pub style: Option<char>,
}

/// What is wrong with a format string, and what to do.
pub struct Fault {
    pub message: String,
    pub help: &'static str,
}

pub fn parse(mut text: &str) -> Result<Vec<Piece>, Fault> {
    let (mut pieces, mut plain, mut next) = (Vec::new(), String::new(), 0);
    while let Some(at) = text.find(['{', '}']) {
        let (brace, after) = (&text[at..=at], &text[at + 1..]);
        plain += &text[..at];
        if let Some(rest) = after.strip_prefix(brace) {
            plain += brace;
            text = rest;
            continue;
        }
        let Some((inside, rest)) = after.split_once('}').filter(|_| brace == "{") else {
            let message = format!("this format string has a `{brace}` without a partner");
            return Err(Fault { message, help: "write `{{` and `}}` for the braces themselves" });
        };
        pieces.push_all([
            Piece::Text(std::mem::take(&mut plain)),
            Piece::Hole(hole(inside, &mut next)?),
        ]);
        text = rest;
    }
    pieces.push(Piece::Text(plain + text));
    pieces.retain(|piece| !matches!(piece, Piece::Text(text) if text.is_empty()));
    Ok(pieces)
}

/// `next` counts the arguments that holes without a number have taken.
fn hole(inside: &str, next: &mut usize) -> Result<Hole, Fault> {
    let fault =
        |help| Fault { message: format!("a format string cannot hold `{{{inside}}}`"), help };
    let (mut name, mut spec) = inside.split_once(':').unwrap_or((inside.trim_end(), ""));
    let named = argument(&mut name);
    if !name.is_empty() {
        return Err(fault(
            "only a name or a number stands in the braces: write `{}`, and pass the expression after the string",
        ));
    }
    let is_align = |it: &char| matches!(it, '<' | '^' | '>');
    let (fill, align) = match (spec.chars().next(), spec.chars().nth(1).filter(is_align)) {
        (Some(fill), Some(align)) => (Some(fill), Some(align)),
        (first, _) => (None, first.filter(is_align)),
    };
    spec = &spec[fill.into_iter().chain(align).map(char::len_utf8).sum()..];
    let has_plus = eat(&mut spec, '+');
    let _ = has_plus || eat(&mut spec, '-');
    let is_alternate = eat(&mut spec, '#');
    let pads_with_zeros = !spec.starts_with("0$") && eat(&mut spec, '0');
    let mut take_next = || Argument::Positional(std::mem::replace(next, *next + 1));
    let width = count(&mut spec);
    let precision = match eat(&mut spec, '.') {
        true if eat(&mut spec, '*') => Some(Count::Given(take_next())),
        true => Some(
            count(&mut spec).ok_or_else(|| fault("write the precision after the dot: `{:.2}`"))?,
        ),
        false => None,
    };
    if [&width, &precision].iter().any(|it| matches!(it, Some(Count::Written(n)) if *n > MAX_COUNT))
    {
        return Err(fault("a width or a precision is at most 65535"));
    }
    if !matches!(spec.trim_end(), "" | "?" | "x" | "X" | "o" | "b" | "e" | "E") {
        return Err(fault(
            "after the colon come an alignment, a width, a precision and one of `? x X o b e E`, as in `{:>8.2}`",
        ));
    }
    Ok(Hole {
        argument: named.unwrap_or_else(take_next),
        fill: fill.unwrap_or(' '),
        align,
        has_plus,
        is_alternate,
        pads_with_zeros,
        width,
        precision,
        style: spec.trim_end().chars().next(),
    })
}

fn eat(text: &mut &str, wanted: char) -> bool {
    text.strip_prefix(wanted).map(|rest| *text = rest).is_some()
}

fn argument(text: &mut &str) -> Option<Argument> {
    let is_number = text.starts_with(|it: char| it.is_ascii_digit());
    let rest = match is_number {
        true => text.trim_start_matches(|it: char| it.is_ascii_digit()),
        false => text.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_'),
    };
    let rest =
        if is_number || rest.len() == text.len() { rest } else { rest.trim_start_matches('\'') };
    let word = std::mem::replace(text, rest);
    match &word[..word.len() - rest.len()] {
        "" => None,
        digits if is_number => Some(Argument::Positional(digits.parse().unwrap_or(usize::MAX))),
        name => Some(Argument::Named(name.to_owned())),
    }
}

/// `8`, `1$` or `width$`.
fn count(text: &mut &str) -> Option<Count> {
    let mut rest = *text;
    let count = match (argument(&mut rest)?, eat(&mut rest, '$')) {
        (argument, true) => Count::Given(argument),
        (Argument::Positional(number), false) => Count::Written(number),
        (Argument::Named(_), false) => return None,
    };
    *text = rest;
    Some(count)
}
