//! The two ways to ask for values that can cross threads: `#![send]`, and `include_elab!(.., send)`.

use super::{fragments, is_mark, is_word};
use crate::output::Error;
use proc_macro::{Delimiter, TokenStream, TokenTree};

pub fn is_send(tokens: &[TokenTree]) -> bool {
    tokens.len() == 1 && is_word(tokens.first(), "send")
}

/// Removes `#![send]` from the inner attributes at the start, and says whether it was there.
pub fn take_attribute(stream: TokenStream) -> (TokenStream, bool) {
    let mut tokens = Vec::from_iter(stream.clone());
    let attributes = tokens.chunks(3).map_while(|attribute| match attribute {
        [hash, bang, TokenTree::Group(content)]
            if is_mark(Some(hash), '#')
                && is_mark(Some(bang), '!')
                && content.delimiter() == Delimiter::Bracket =>
        {
            Some(fragments::open(content.stream()))
        }
        _ => None,
    });
    let Some(index) = { attributes }.position(|content| is_send(&content)) else {
        return (stream, false);
    };
    tokens.drain(3 * index..3 * (index + 1));
    (tokens.into_iter().collect(), true)
}

/// Removes `, send` from the arguments of `include_elab!`, and says whether it was there.
pub fn send_option(arguments: TokenStream) -> Result<(TokenStream, bool), Error> {
    let mut tokens = Vec::from_iter(arguments);
    tokens.pop_if(|last| is_mark(Some(last), ','));
    let Some(comma) = tokens.iter().position(|token| is_mark(Some(token), ',')) else {
        return Ok((tokens.into_iter().collect(), false));
    };
    let option = tokens.split_off(comma);
    if !is_send(&fragments::open(option[1..].iter().cloned().collect())) {
        let message = "the only option after the path is `send`";
        return Err(Error::at(option.get(1).unwrap_or(&option[0]).span(), message));
    }
    Ok((tokens.into_iter().collect(), true))
}
