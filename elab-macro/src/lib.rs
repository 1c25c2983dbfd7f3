//! The macros of Elab. Use them through the `elab` crate, which documents them.
//!
//! The compiler needs a thread with a large stack, where the compiler's tokens cannot go. So the
//! input is written out as text, and the output comes back as text with byte ranges for spans.
#![forbid(unsafe_code)]

mod input;
mod output;
mod translate;

use elab2rs::embed::Package;
use input::Input;
use output::Error;
use proc_macro::{Span, TokenStream};
use std::path::Path;
use translate::translate;

#[proc_macro]
pub fn elab(tokens: TokenStream) -> TokenStream {
    let Input { tokens, spans, splices, errors } = Input::read(tokens);
    let is_expression = splices.is_some();
    if !errors.is_empty() {
        return output::errors(errors, is_expression);
    }
    let form = if is_expression { Package::expression } else { Package::items };
    let locate = |range: Option<_>| range.map_or([Span::call_site(); 2], |range| spans.of(range));
    translate(true, |package| Ok(form(package, tokens))).into_tokens(locate, splices)
}

#[proc_macro]
pub fn include_elab(tokens: TokenStream) -> TokenStream {
    let Some((path, span)) = input::path(tokens) else {
        let message = "expected the path of a file, as in `include_elab!(\"src/rules.elab\")`";
        return output::errors(vec![Error::at(Span::call_site(), message)], false);
    };
    translate(false, |package| package.file(Path::new(&path))).into_tokens(|_| [span; 2], None)
}
