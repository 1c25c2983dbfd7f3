//! From a macro's tokens to text for Elab's lexer, with the way back to their spans.
//!
//! The text depends on the tokens alone. Their positions serve only for messages.

use crate::output::Error;
use elab2rs::embed::Tokens;
use elab2rs::frontend::ENTRY;
use elab2rs::source::Origin;
use elab2rs::syntax::{self, KEYWORDS, TokenKind};
use proc_macro::{Delimiter, Group, Literal, Spacing, Span, TokenStream, TokenTree};
use std::ops::Range;

pub struct Input {
    pub tokens: Tokens,
    pub spans: Spans,
    /// The Rust expressions to pass, in order. Absent if the input is declarations.
    pub splices: Option<Vec<TokenStream>>,
    pub errors: Vec<Error>,
}

/// The span of each token, by where it starts in the text.
#[derive(Default)]
pub struct Spans(Vec<(u32, Span)>);

impl Spans {
    /// The first and the last token in a range of the text. An empty one means the token before.
    pub fn of(&self, range: Range<u32>) -> [Span; 2] {
        let before = |offset| self.0.partition_point(|&(start, _)| start < offset).max(1) - 1;
        let [first, last] = [before(range.end.min(range.start + 1)), before(range.end)];
        [first, last].map(|index| self.0.get(index).map_or(Span::call_site(), |token| token.1))
    }
}

/// What is still to be written, last first.
enum Pending {
    Token(TokenTree),
    Closing(&'static str, Span),
}

struct Reader {
    input: Input,
    pending: Vec<Pending>,
    spliced_names: Vec<String>,
}

impl Input {
    pub fn read(stream: TokenStream) -> Self {
        let name = Span::call_site().file();
        let tokens = Tokens { name, text: String::new(), origins: Vec::new() };
        let input = Input { tokens, spans: Spans::default(), splices: None, errors: Vec::new() };
        let mut reader = Reader { input, pending: Vec::new(), spliced_names: Vec::new() };
        reader.enqueue(stream);
        reader.input.splices = reader.is_at(0, '<').then(Vec::new);
        while let Some(next) = reader.pending.pop() {
            match next {
                Pending::Token(token) => reader.token(token),
                Pending::Closing(bracket, span) => reader.write(bracket, span, " "),
            }
        }
        reader.input
    }
}

impl Reader {
    fn enqueue(&mut self, stream: TokenStream) {
        let start = self.pending.len();
        self.pending.extend(stream.into_iter().map(Pending::Token));
        self.pending[start..].reverse();
    }

    fn ahead(&self, distance: usize) -> Option<&TokenTree> {
        match self.pending.iter().nth_back(distance)? {
            Pending::Token(token) => Some(token),
            Pending::Closing(..) => None,
        }
    }

    fn is_at(&self, distance: usize, wanted: char) -> bool {
        matches!(self.ahead(distance), Some(TokenTree::Punct(mark)) if *mark == wanted)
    }

    fn write(&mut self, text: &str, span: Span, gap: &str) {
        let Input { tokens, spans, .. } = &mut self.input;
        let offset = tokens.text.len() as u32;
        spans.0.push((offset, span));
        tokens.origins.push(Origin { offset, line: span.line(), column: span.column() });
        tokens.text.extend([text, gap]);
    }

    fn error(&mut self, span: Span, message: &str, help: &str) {
        self.input.errors.push(Error::at(span, &format!("{message}\nhelp: {help}")));
    }

    fn token(&mut self, token: TokenTree) {
        let span = token.span();
        match token {
            TokenTree::Group(group) => self.group(&group),
            TokenTree::Ident(word) => {
                let word = word.to_string();
                // The lexer leaves the `!` of `!=` alone.
                let takes_bang = self.is_at(0, '!') && !KEYWORDS.contains(&&*word);
                self.write(word.trim_start_matches("r#"), span, if takes_bang { "" } else { " " });
            }
            TokenTree::Literal(literal) => self.write(&spelling(&literal), span, " "),
            TokenTree::Punct(mark) if mark == '#' => self.attribute(span),
            TokenTree::Punct(mark) if mark == '$' => self.splice(span),
            TokenTree::Punct(mark) => {
                let is_sign = mark == '-' && matches!(self.ahead(0), Some(TokenTree::Literal(_)));
                let is_joint = is_sign || mark.spacing() == Spacing::Joint && mark != '/';
                self.write(&mark.to_string(), span, if is_joint { "" } else { " " });
            }
        }
    }

    fn group(&mut self, group: &Group) {
        let (opening, closing) = match group.delimiter() {
            Delimiter::Brace => ("{", "}"),
            Delimiter::Bracket => ("[", "]"),
            // What `macro_rules!` passes on as one expression must stay one.
            Delimiter::None if group.stream().into_iter().nth(1).is_none() => ("", ""),
            Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
        };
        self.write(opening, group.span_open(), " ");
        self.pending.push(Pending::Closing(closing, group.span_close()));
        self.enqueue(group.stream());
    }

    /// Rust hands over a doc comment as `#[doc = "text"]`, and `//!` with a `!` after the `#`.
    fn attribute(&mut self, span: Span) {
        let is_inner = self.is_at(0, '!');
        let content: Vec<_> = match self.ahead(usize::from(is_inner)) {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Bracket => {
                group.stream().into_iter().collect()
            }
            _ => {
                let message = "a `#` comment cannot stand inside the macro";
                return self.error(span, message, "use `//` instead");
            }
        };
        let text = match &content[..] {
            [name, _, text] if name.to_string() == "doc" => string(text),
            _ => None,
        };
        self.pending.truncate(self.pending.len() - 1 - usize::from(is_inner));
        let Some(text) = text else {
            let help = "remove it; if this is a comment, use `//` instead of `#`";
            return self.error(span, "Elab has no attributes", help);
        };
        for line in text.split('\n').filter(|_| !is_inner) {
            let gap = if line.starts_with('/') { " " } else { "" };
            self.write(&format!("///{gap}{line}"), span, "\n");
        }
    }

    fn splice(&mut self, dollar: Span) {
        let Some(count) = self.input.splices.as_ref().map(Vec::len) else {
            let help = "give the function a parameter, or declare an `extern fn`";
            return self.error(dollar, "only an expression, `elab!(<> ..)`, takes splices", help);
        };
        let (name, span, value) = match self.ahead(0) {
            Some(name @ TokenTree::Ident(_)) => {
                (name.to_string(), name.span(), name.clone().into())
            }
            Some(TokenTree::Group(group)) if is_parenthesised_expression(group) => {
                (count.to_string(), group.span(), group.stream())
            }
            _ => {
                let help = "write `$name` or `$(expression)`";
                return self.error(dollar, "expected a Rust value after `$`", help);
            }
        };
        self.pending.pop();
        self.write("$", dollar, "");
        self.write(name.trim_start_matches("r#"), span, " ");
        if !self.spliced_names.contains(&name) {
            self.spliced_names.push(name);
            self.input.splices.get_or_insert_default().push(value);
        }
    }
}

fn is_parenthesised_expression(group: &Group) -> bool {
    matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None)
        && !group.stream().is_empty()
}

/// The literal as Elab writes it, which has no raw strings.
fn spelling(literal: &Literal) -> String {
    let text = literal.to_string();
    let raw = text.strip_prefix('r').map(|rest| rest.trim_matches('#'));
    let raw = raw.and_then(|quoted| quoted.strip_prefix('"')?.strip_suffix('"'));
    raw.map_or_else(|| text.clone(), |content| format!("{content:?}"))
}

/// The value of a string literal.
fn string(token: &TokenTree) -> Option<String> {
    match token {
        TokenTree::Literal(literal) => {
            match syntax::lex(ENTRY, &spelling(literal)).tokens.pop()?.kind {
                TokenKind::String(text) => Some(text),
                _ => None,
            }
        }
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            path(group.stream()).map(|(text, _)| text)
        }
        _ => None,
    }
}

/// The value of the one string that the tokens are.
pub fn path(tokens: TokenStream) -> Option<(String, Span)> {
    match &Vec::from_iter(tokens)[..] {
        [token] => Some((string(token)?, token.span())),
        [token, TokenTree::Punct(comma)] if *comma == ',' => Some((string(token)?, token.span())),
        _ => None,
    }
}
