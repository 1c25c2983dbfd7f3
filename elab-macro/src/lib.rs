//! The macros of Elab. Use them through the `elab` crate, which documents them.
//!
//! The Elab compiler needs a thread with a large stack, and rustc's tokens cannot leave the thread
//! that they came on. So an invocation goes through text, in three steps:
//!
//! 1. `input` writes the tokens out as Elab source, and `spans` remembers where each one stood.
//! 2. `translate` compiles that source on another thread, to Rust source or to errors.
//! 3. `output` parses the result, and puts errors and links to the host at the user's tokens.
#![forbid(unsafe_code)]

mod input;
mod output;
mod spans;
mod translate;

use elab2rs::embed::Package;
use input::Input;
use output::{Error, Invocation};
use proc_macro::{Span, TokenStream};
use std::path::Path;
use translate::translate;

#[proc_macro]
pub fn elab(tokens: TokenStream) -> TokenStream {
    let Input { tokens, spans, rust_names, splices, is_send, errors } = Input::read(tokens);
    let is_expression = splices.is_some();
    if !errors.is_empty() {
        return output::errors(errors, is_expression);
    }
    let form = if is_expression { Package::expression } else { Package::items };
    let translated = translate(true, is_send, |package| Ok(form(package, tokens)));
    Invocation { whole: Span::call_site(), spans, rust_names, splices }.expand(translated)
}

#[proc_macro]
pub fn include_elab(tokens: TokenStream) -> TokenStream {
    let (tokens, is_send) = match input::send_option(tokens) {
        Ok(found) => found,
        Err(error) => return output::errors(vec![error], false),
    };
    let Some((path, whole)) = input::path(tokens) else {
        let message = "expected the path of a file, as in `include_elab!(\"src/rules.elab\")`";
        return output::errors(vec![Error::at(Span::call_site(), message)], false);
    };
    let translated = translate(false, is_send, |package| package.file(Path::new(&path)));
    let (spans, rust_names, splices) = Default::default();
    Invocation { whole, spans, rust_names, splices }.expand(translated)
}
