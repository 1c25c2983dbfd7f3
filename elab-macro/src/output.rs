//! Turns the compiler's text back into tokens.
//!
//! Generated code has the span of the whole invocation. Only what the user may have got wrong is
//! put at the user's tokens: Elab's errors, the links to the Rust items that `extern`s name, and what
//! the compiler has marked, such as the fields of a mirror.

use crate::input::RustNames;
use crate::libraries::Call;
use crate::spans::Spans;
use crate::translate::{Code, Translated};
use elab2rs::emit::AT;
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

/// A `compile_error!` for each. rustc underlines one from the start of its path to the end of its
/// braces, which is how stable Rust can mark more than one token.
pub fn errors(errors: Vec<Error>, is_expression: bool) -> TokenStream {
    let error = |Error { spans: [first, last], message }| {
        let message = group(Delimiter::Brace, TokenTree::from(Literal::string(&message)).into());
        [respan(code("::core::compile_error!"), first), respan(message, last)]
    };
    let errors = errors.into_iter().flat_map(error).collect();
    if is_expression { group(Delimiter::Brace, errors) } else { errors }
}

/// What the output needs to know of the macro's input.
pub struct Invocation {
    /// Where to report what belongs to no token of the input, such as an error in a file.
    pub whole: Span,
    pub spans: Spans,
    pub rust_names: RustNames,
    /// The arguments of an expression. Absent if the input is declarations.
    pub splices: Option<Vec<TokenStream>>,
}

impl Invocation {
    /// Items, or an expression if the input was one.
    pub fn expand(self, translated: Translated, call: Call) -> TokenStream {
        let Translated { outcome, paths, wanted } = translated;
        if let (Some(path), Err(found)) = (wanted, &outcome) {
            let place = self.locate(found.last().and_then(|it| it.0.clone()));
            let fetch = call.fetch(&path, place, &self.rust_names);
            return if self.splices.is_some() { group(Delimiter::Brace, fetch) } else { fetch };
        }
        let Code { name, module, links, exports, warnings } = match outcome {
            Ok(code) => code,
            Err(found) => {
                let error = |(range, message): (_, String)| Error {
                    spans: self.locate(range),
                    message: self.spans.place_message(&message),
                };
                return errors(found.into_iter().map(error).collect(), self.splices.is_some());
            }
        };
        let mut items = self.module(&module);
        items.extend(links.into_iter().map(|(range, link)| self.link(range, &link)));
        items.extend(warnings.into_iter().map(|(range, message)| self.warning(range, &message)));
        // This is how rustc learns which files to watch.
        for path in paths {
            let path = path.to_string_lossy();
            items.extend(code(&format!(
                "const _: &[::core::primitive::u8] = ::core::include_bytes!({path:?});"
            )));
        }
        match (self.splices, exports) {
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

    fn locate(&self, range: Option<Range<u32>>) -> [Span; 2] {
        range.map_or([self.whole; 2], |range| self.spans.of(range))
    }

    /// `mod name { .. }`, with the constants for its positions added at its end.
    fn module(&self, text: &str) -> TokenStream {
        let (text, positions) = self.spans.place_code(text);
        let mut tokens = Vec::from_iter(self.rust_names.restore(code(&text)));
        let Some(TokenTree::Group(body)) = tokens.pop() else {
            unreachable!("a module has braces")
        };
        let items =
            if text.contains(AT) { self.placed(body.stream(), None) } else { body.stream() };
        let body = group(Delimiter::Brace, [items, positions].into_iter().collect());
        tokens.into_iter().chain(body).collect()
    }

    /// Replaces each [`AT`] by its tokens, which go to the user's. `span` is that of the one around.
    fn placed(&self, tokens: TokenStream, span: Option<Span>) -> TokenStream {
        let (mut tokens, mut placed) = (tokens.into_iter(), Vec::new());
        while let Some(token) = tokens.next() {
            placed.push(match (token, span) {
                (TokenTree::Ident(name), _) if name.to_string() == AT => {
                    let Some(TokenTree::Group(marked)) = tokens.next() else {
                        unreachable!("the mark has parentheses")
                    };
                    let mut inside = marked.stream().into_iter();
                    let mut offset = || inside.next().and_then(|it| it.to_string().parse().ok());
                    let range = offset().zip(offset()).map(|(start, end)| start..end);
                    let last = self.locate(range.filter(|range| range.end > 0))[1];
                    self.placed(inside.collect(), Some(Span::call_site().located_at(last)))
                }
                (TokenTree::Group(inner), Some(span)) => {
                    let inner =
                        Group::new(inner.delimiter(), self.placed(inner.stream(), Some(span)));
                    moved(inner.into(), span).into()
                }
                (token, Some(span)) => moved(token, span).into(),
                (token, None) => token.into(),
            });
        }
        placed.into_iter().collect()
    }

    /// On stable Rust a macro can only warn by using something that is deprecated.
    fn warning(&self, range: Option<Range<u32>>, message: &str) -> TokenStream {
        let note = Literal::string(&self.spans.place_message(message));
        let item = code(&format!("#[deprecated(note = {note})] const ELAB_WARNING: () = ();"));
        let name = respan(code("ELAB_WARNING"), self.locate(range)[0]);
        let body = [item, name].into_iter().collect();
        let body = group(Delimiter::Brace, body);
        [code("const _: () ="), body, code(";")].into_iter().collect()
    }

    fn link(&self, range: Option<Range<u32>>, text: &str) -> TokenStream {
        let span = Span::call_site().located_at(self.locate(range)[1]);
        map_tokens(self.placed(code(text), Some(span)), &|token| match &token {
            TokenTree::Ident(name) => match self.rust_names.original(name) {
                Some(original) => original.clone().into(),
                None => token,
            },
            _ => token,
        })
    }
}

pub fn code(text: &str) -> TokenStream {
    text.parse().expect("the compiler writes Rust tokens")
}

pub fn group(delimiter: Delimiter, content: TokenStream) -> TokenStream {
    TokenTree::from(Group::new(delimiter, content)).into()
}

/// Gives every token this span.
pub fn respan(tokens: TokenStream, span: Span) -> TokenStream {
    map_tokens(tokens, &|token| moved(token, span))
}

fn moved(mut token: TokenTree, span: Span) -> TokenTree {
    token.set_span(span);
    token
}

/// Changes the tokens at every depth: those in a group first, and then the group.
pub fn map_tokens(tokens: TokenStream, change: &dyn Fn(TokenTree) -> TokenTree) -> TokenStream {
    let changed = |token| match token {
        TokenTree::Group(group) => {
            let changed = Group::new(group.delimiter(), map_tokens(group.stream(), change));
            change(moved(changed.into(), group.span()))
        }
        _ => change(token),
    };
    tokens.into_iter().map(changed).collect()
}
