//! The macros of Elab. Use them through the `elab` crate, which documents them.
//!
//! The Elab compiler needs a thread with a large stack, and rustc's tokens cannot leave the thread
//! that they came on. So an invocation goes through text, in three steps:
//!
//! 1. `input` writes the tokens out as Elab source, and `spans` remembers where each one stood.
//! 2. `translate` compiles that source on another thread, to Rust source or to errors.
//! 3. `output` parses the result, and puts errors and links to the host at the user's tokens.
//!
//! If the source uses a library, `libraries` first has rustc fetch it, and the steps start again.
#![forbid(unsafe_code)]

mod input;
mod libraries;
mod output;
mod spans;
mod translate;

use elab2rs::embed::Package;
use input::Input;
use libraries::Call;
use output::{Error, Invocation};
use proc_macro::{Span, TokenStream};
use std::path::Path;
use translate::{package, translate};

#[proc_macro]
pub fn elab(tokens: TokenStream) -> TokenStream {
    inline(Call::first("elab", tokens))
}

#[proc_macro]
pub fn include_elab(tokens: TokenStream) -> TokenStream {
    included(Call::first("include_elab", tokens))
}

#[doc(hidden)]
#[proc_macro]
pub fn __with_libraries(tokens: TokenStream) -> TokenStream {
    match Call::resumed(tokens) {
        Some(call) if call.name.to_string() == "elab" => inline(call),
        Some(call) => included(call),
        None => output::errors(vec![Error::at(Span::call_site(), "use `elab!` instead")], false),
    }
}

fn inline(call: Call) -> TokenStream {
    let Input { tokens, spans, rust_names, splices, is_send, is_library, errors } =
        Input::read(call.input.clone());
    let is_expression = splices.is_some();
    if !errors.is_empty() {
        return output::errors(errors, is_expression);
    }
    let mut package = package(&call, is_send);
    package.libraries.offered = is_library.then(|| spans.with_true_positions(&tokens));
    let form = if is_expression { Package::expression } else { Package::items };
    let translated = translate(package, true, |package| Ok(form(package, tokens)));
    Invocation { whole: call.name.span(), spans, rust_names, splices }.expand(translated, call)
}

fn included(call: Call) -> TokenStream {
    let (tokens, is_send) = match input::send_option(call.input.clone()) {
        Ok(found) => found,
        Err(error) => return output::errors(vec![error], false),
    };
    let Some((path, whole)) = input::path(tokens) else {
        let message = "expected the path of a file, as in `include_elab!(\"src/rules.elab\")`";
        return output::errors(vec![Error::at(Span::call_site(), message)], false);
    };
    let read = |package: &mut Package| package.file(Path::new(&path));
    let translated = translate(package(&call, is_send), false, read);
    let (spans, rust_names, splices) = Default::default();
    Invocation { whole, spans, rust_names, splices }.expand(translated, call)
}
