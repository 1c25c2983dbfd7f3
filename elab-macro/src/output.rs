//! From the compiler's text back to tokens, at the user's spans.

use crate::translate::{Code, Translated};
use proc_macro::{Delimiter, Group, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use std::ops::Range;

pub struct Error {
    /// The first and the last token to underline.
    spans: [Span; 2],
    message: String,
}

impl Error {
    pub fn at(span: Span, message: &str) -> Self {
        Self { spans: [span; 2], message: message.to_owned() }
    }
}

/// rustc reports each of them, from the start of its path to the end of its braces.
pub fn errors(errors: Vec<Error>, is_expression: bool) -> TokenStream {
    let error = |Error { spans: [first, last], message }| {
        let message = group(Delimiter::Brace, TokenTree::from(Literal::string(&message)).into());
        [respan(code("::core::compile_error!"), first), respan(message, last)]
    };
    let errors = errors.into_iter().flat_map(error).collect();
    if is_expression { group(Delimiter::Brace, errors) } else { errors }
}

impl Translated {
    /// Items, or with `splices` an expression. `locate` gives the ends of a range of the input.
    pub fn into_tokens(
        self,
        locate: impl Fn(Option<Range<u32>>) -> [Span; 2],
        splices: Option<Vec<TokenStream>>,
    ) -> TokenStream {
        let Code { name, module, links, exports } = match self.outcome {
            Ok(code) => code,
            Err(found) => {
                let error = |(range, message)| Error { spans: locate(range), message };
                return errors(found.into_iter().map(error).collect(), splices.is_some());
            }
        };
        let mut items = code(&module);
        for (range, link) in links {
            items.extend(respan(code(&link), Span::call_site().located_at(locate(range)[1])));
        }
        // This is how rustc learns which files to watch.
        for path in self.paths {
            let path = path.to_string_lossy();
            items.extend(code(&format!(
                "const _: &[::core::primitive::u8] = ::core::include_bytes!({path:?});"
            )));
        }
        match (splices, exports) {
            (Some(splices), _) => {
                let comma = || TokenTree::from(Punct::new(',', Spacing::Alone)).into();
                let arguments = splices.into_iter().flat_map(|splice| [splice, comma()]).collect();
                items.extend([
                    code(&format!("{name}::expression")),
                    group(Delimiter::Parenthesis, arguments),
                ]);
                group(Delimiter::Brace, items)
            }
            (None, Some(exports)) => [code(&exports), items].into_iter().collect(),
            (None, None) => [code("const _: () ="), group(Delimiter::Brace, items), code(";")]
                .into_iter()
                .collect(),
        }
    }
}

fn code(text: &str) -> TokenStream {
    text.parse().expect("the compiler writes Rust tokens")
}

fn group(delimiter: Delimiter, content: TokenStream) -> TokenStream {
    TokenTree::from(Group::new(delimiter, content)).into()
}

fn respan(tokens: TokenStream, span: Span) -> TokenStream {
    let moved = |mut token| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), respan(group.stream(), span)).into();
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(moved).collect()
}
