//! The characters of a string, which the optimiser reads where they lie instead of making an array.

use super::failure::{Fallible, place, places};
use super::flavour::Str;
use super::flavour::collections::Array;
use super::view::{
    View, array_view, view_index, view_len, view_reverse, view_slice, view_to_array,
};
use super::{array_of_chars, array_reverse};

#[derive(Clone)]
pub enum Chars {
    /// Of ASCII text, in which each byte is a character.
    Forward(Str),
    /// The same, last first.
    Backward(Str),
    /// Of any other text.
    Wide(View<Str>),
}

#[inline]
pub fn text_chars(text: Str) -> Chars {
    match super::positions::is_ascii(&text) {
        true => Chars::Forward(text),
        false => Chars::Wide(array_view(array_of_chars(&text))),
    }
}

#[inline]
pub fn chars_slice(chars: Chars, from: i64, below: i64) -> Fallible<Chars> {
    Ok(match chars {
        Chars::Forward(text) => Chars::Forward(text.slice(places(from, below, text.len())?)),
        Chars::Backward(text) => {
            let part = places(from, below, text.len())?;
            Chars::Backward(text.slice(text.len() - part.end..text.len() - part.start))
        }
        Chars::Wide(view) => Chars::Wide(view_slice(view, from, below)?),
    })
}

#[inline]
pub fn chars_reverse(chars: Chars) -> Chars {
    match chars {
        Chars::Forward(text) => Chars::Backward(text),
        Chars::Backward(text) => Chars::Forward(text),
        Chars::Wide(view) => Chars::Wide(view_reverse(view)),
    }
}

pub fn chars_to_array(chars: &Chars) -> Array<Str> {
    match chars {
        Chars::Forward(text) => array_of_chars(text),
        Chars::Backward(text) => array_reverse(array_of_chars(text)),
        Chars::Wide(view) => view_to_array(view),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn chars_len(chars: &Chars) -> i64 {
    match chars {
        Chars::Forward(text) | Chars::Backward(text) => text.len() as i64,
        Chars::Wide(view) => view_len(view),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn chars_index(chars: &Chars, index: i64) -> Fallible<Str> {
    match chars {
        Chars::Forward(text) => Ok(Str::ascii(text.as_bytes()[place(index, text.len())?])),
        Chars::Backward(text) => {
            Ok(Str::ascii(text.as_bytes()[text.len() - 1 - place(index, text.len())?]))
        }
        Chars::Wide(view) => view_index(view, index),
    }
}
