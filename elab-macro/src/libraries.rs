//! Fetches the source of a library, which only rustc can find.
//!
//! ```text
//! elab! { use crate::db; .. }
//! =>  crate::db::an_elab_library::source! { { ::elab::__with_libraries! } elab { use crate::db; .. } "crate::db" }
//! =>  ::elab::__with_libraries! { elab { use crate::db; .. } "crate::db" "MODULE" "BUNDLE" }
//! ```
//!
//! That is the first invocation again, with three more strings. It goes on so for each `use` of a library.

use crate::input::{self, RustNames};
use crate::output::{code, group, respan};
use elab2rs::embed::Libraries;
use elab2rs::emit::rust_name;
use elab2rs::source::library::RUST_MODULE;
use proc_macro::{Delimiter, Ident, Literal, Span, TokenStream, TokenTree};
use std::env;

/// What the user has invoked, and the libraries that have been fetched for it so far.
pub struct Call {
    /// The name of the macro, at the span of the user's invocation.
    pub name: Ident,
    pub input: TokenStream,
    delivered: Vec<TokenTree>,
}

impl Call {
    pub fn first(name: &str, input: TokenStream) -> Self {
        Self { name: Ident::new(name, Span::call_site()), input, delivered: Vec::new() }
    }

    /// From the input of `__with_libraries!`.
    pub fn resumed(tokens: TokenStream) -> Option<Self> {
        let mut tokens = tokens.into_iter();
        match (tokens.next()?, tokens.next()?) {
            (TokenTree::Ident(name), TokenTree::Group(input)) => {
                Some(Self { name, input: input.stream(), delivered: tokens.collect() })
            }
            _ => None,
        }
    }

    pub fn libraries(&self) -> Libraries {
        let variable = |name| env::var(name).unwrap_or_default();
        let mut libraries = Libraries::default();
        libraries.crate_name = variable("CARGO_CRATE_NAME");
        // The `Debug` of a span tells apart even the expansions of one `macro_rules!`.
        let (version, span) = (variable("CARGO_PKG_VERSION"), self.name.span());
        libraries.identity = format!("{} {version} {span:?}", libraries.crate_name);
        for [path, module, bundle] in self.delivered.as_chunks().0 {
            let text = |token| input::string(std::slice::from_ref(token)).unwrap_or_default();
            libraries.deliver(text(path), text(module), &text(bundle));
        }
        libraries
    }

    /// The call of the `macro_rules!` of the library at `path`. If there is none, rustc says so between
    /// the `first` and the `last` token of the user's path.
    pub fn fetch(
        self,
        path: &[String],
        [first, last]: [Span; 2],
        names: &RustNames,
    ) -> TokenStream {
        let mut tokens = TokenStream::new();
        for (index, name) in path.iter().enumerate() {
            let span = if index == 0 { first } else { last };
            let name = names.restore(respan(code(&rust_name(name).to_string()), span));
            tokens.extend([name, respan(code("::"), span)]);
        }
        tokens.extend(respan(code(&format!("{RUST_MODULE}::source!")), last));
        let mut state = group(Delimiter::Brace, code("::elab::__with_libraries!"));
        state.extend([TokenTree::from(self.name).into(), group(Delimiter::Brace, self.input)]);
        state.extend(self.delivered.into_iter().chain([Literal::string(&path.join("::")).into()]));
        tokens.extend(group(Delimiter::Brace, state));
        tokens
    }
}
