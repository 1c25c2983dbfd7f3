//! Writes a macro's tokens out as text for Elab's lexer, and remembers the span of each.
//!
//! ```text
//! /** Twice. */ fn f(n) { $x * r"\" }      =>      /// Twice.
//!                                                  fn f ( n ) { $x * "\\" }
//! ```
//!
//! Most tokens are copied as they are spelled, so new syntax needs nothing here. The exceptions are
//! what only Rust has: attributes, string literals in all their forms, raw names,
//! the fragments of `macro_rules!`, and splices, which bring Rust values into an expression.

mod fragments;
mod send;
mod splices;
mod strings;

pub use send::send_option;
pub use strings::{path, value as string};

use crate::output::{Error, map_tokens};
use crate::spans::{self, Spans};
use elab2rs::source::{Origin, Tokens};
use elab2rs::syntax::{ATTRIBUTES, KEYWORDS};
use proc_macro::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use splices::Splices;

/// The words that start a declaration, and no field or constructor.
const DECLARATIONS: [&str; 10] =
    ["pub", "type", "extern", "fn", "let", "effect", "elaboration", "impl", "mod", "use"];

/// All that the macro takes from its tokens.
pub struct Input {
    pub tokens: Tokens,
    pub spans: Spans,
    pub rust_names: RustNames,
    /// The Rust expressions to pass, in order. Absent if the input is declarations.
    pub splices: Option<Vec<TokenStream>>,
    /// Whether it starts with `#![send]`.
    pub is_send: bool,
    /// Whether it starts with `#![library]`.
    pub is_library: bool,
    pub errors: Vec<Error>,
}

/// The names in Rust paths that Elab cannot spell, such as `r#type`, `größe` and `$crate`.
/// The text has a stand-in for each, and the output gets the original token back.
#[derive(Default)]
pub struct RustNames(Vec<Ident>);

impl RustNames {
    const PREFIX: &str = "__rust_name_";

    fn stand_in(&mut self, name: Ident) -> String {
        self.0.push(name);
        format!("{}{}", Self::PREFIX, self.0.len() - 1)
    }

    /// The tokens with the original for each stand-in.
    pub fn restore(&self, tokens: TokenStream) -> TokenStream {
        if self.0.is_empty() {
            return tokens;
        }
        map_tokens(tokens, &|token| match &token {
            TokenTree::Ident(name) => self.original(name).cloned().map_or(token, TokenTree::from),
            _ => token,
        })
    }

    pub fn original(&self, stand_in: &Ident) -> Option<&Ident> {
        self.0.get(stand_in.to_string().strip_prefix(Self::PREFIX)?.parse::<usize>().ok()?)
    }
}

enum Pending {
    Token(TokenTree),
    /// A closing bracket, and the place that holds again after it.
    Closing(&'static str, Span, Place),
}

/// Where a token stands with regard to `extern fn f(Int) Int = rust::path;`.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Elab,
    /// After `extern`, and before its `=`.
    ExternHead,
    /// After that `=`, and outside any brackets.
    Rust,
    RustInBrackets,
}

/// Reads with a stack of its own, since the input may nest deeper than rustc's stack allows.
struct Reader {
    input: Input,
    /// What is still to be written, last first.
    pending: Vec<Pending>,
    place: Place,
    splices: Option<Splices>,
}

impl Input {
    pub fn read(stream: TokenStream) -> Self {
        let (spans, rust_names, errors) = Default::default();
        let tokens = Tokens { name: spans::FILE_NAME.to_owned(), ..Tokens::default() };
        let (stream, is_send) = send::take_attribute(stream);
        let input =
            Input { tokens, spans, rust_names, splices: None, is_send, is_library: false, errors };
        let mut reader = Reader { input, pending: Vec::new(), place: Place::Elab, splices: None };
        reader.enqueue(stream);
        reader.splices = reader.is_at('<').then(Splices::default);
        while let Some(next) = reader.pending.pop() {
            match next {
                Pending::Token(token) => reader.token(token),
                Pending::Closing(bracket, span, place) => {
                    reader.write(bracket, span, " ");
                    reader.place = place;
                }
            }
        }
        Input { splices: reader.splices.map(Splices::into_values), ..reader.input }
    }
}

impl Reader {
    fn enqueue(&mut self, stream: TokenStream) {
        self.pending.extend(fragments::open(stream).into_iter().rev().map(Pending::Token));
    }

    fn ahead(&self, distance: usize) -> Option<&TokenTree> {
        match self.pending.iter().nth_back(distance)? {
            Pending::Token(token) => Some(token),
            Pending::Closing(..) => None,
        }
    }

    fn is_at(&self, wanted: char) -> bool {
        is_mark(self.ahead(0), wanted)
    }

    /// Appends one token, then `gap`, which is empty if the lexer is to join it to the next.
    fn write(&mut self, text: &str, span: Span, gap: &str) {
        let Input { tokens, spans, .. } = &mut self.input;
        let offset = tokens.text.len() as u32;
        tokens.origins.push(Origin { offset, line: spans.push(offset, span), column: 0 });
        tokens.text.extend([text, gap]);
    }

    fn error(&mut self, span: Span, message: &str, help: &str) {
        self.input.errors.push(Error::at(span, &format!("{message}\nhelp: {help}")));
    }

    fn token(&mut self, token: TokenTree) {
        let span = token.span();
        match token {
            TokenTree::Group(group) => self.group(&group),
            TokenTree::Ident(word) => self.word(word),
            TokenTree::Literal(literal) => self.write(&strings::spelling(&literal), span, " "),
            TokenTree::Punct(mark) if mark == '#' => self.attribute(span),
            TokenTree::Punct(mark) if mark == '$' => self.splice(span),
            TokenTree::Punct(mark) => self.mark(&mark),
        }
    }

    fn word(&mut self, word: Ident) {
        let (span, written) = (word.span(), word.to_string());
        if matches!(self.place, Place::Rust | Place::RustInBrackets) {
            let is_plain = written.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            let text = if is_plain { written } else { self.input.rust_names.stand_in(word) };
            return self.write(&text, span, " ");
        }
        if written == "$crate" && self.input.tokens.text.ends_with("use ") {
            let stand_in = self.input.rust_names.stand_in(word);
            return self.write(&stand_in, span, " ");
        } else if written == "$crate" {
            let help = "name the Rust item in an `extern` declaration, after its `=`";
            return self.error(span, "`$crate` is not a module of Elab's", help);
        }
        if written == "extern" && (is_word(self.ahead(0), "fn") || is_word(self.ahead(0), "type")) {
            self.place = Place::ExternHead;
        }
        let name = written.trim_start_matches("r#");
        let is_keyword = KEYWORDS.contains(&&*written);
        if !is_keyword && KEYWORDS.contains(&name) {
            let tokens = &mut self.input.tokens;
            tokens.raw_names.push(tokens.text.len() as u32);
        }
        // A `!` is part of the name before it. The lexer leaves the `!` of `!=` alone.
        let takes_bang = self.is_at('!') && !is_keyword;
        self.write(name, span, if takes_bang { "" } else { " " });
    }

    fn mark(&mut self, mark: &Punct) {
        self.place = match (self.place, mark.as_char()) {
            (Place::ExternHead, '=') => Place::Rust,
            (Place::ExternHead | Place::Rust, ';') => Place::Elab,
            (place, _) => place,
        };
        let is_sign = *mark == '-' && matches!(self.ahead(0), Some(TokenTree::Literal(_)));
        let starts_comment = *mark == '/' && (self.is_at('/') || self.is_at('*'));
        // `macro_rules!` keeps marks together only if they are one token of Rust's, which `++` and
        // the `>=>` after a port are not.
        let is_elab_symbol = *mark == '+' && self.is_at('+')
            || *mark == '=' && self.is_at('>') && self.input.tokens.text.ends_with('>');
        let is_joint =
            is_sign || is_elab_symbol || mark.spacing() == Spacing::Joint && !starts_comment;
        self.write(&mark.to_string(), mark.span(), if is_joint { "" } else { " " });
    }

    fn group(&mut self, group: &Group) {
        let (opening, closing) = match group.delimiter() {
            Delimiter::Brace => ("{", "}"),
            Delimiter::Bracket => ("[", "]"),
            // A fragment that is still closed must stay one expression, type or pattern.
            Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
        };
        let (inside, after) = match self.place {
            // The path of a mirror may follow its braces.
            Place::ExternHead if opening == "{" && self.is_at('=') => (Place::Elab, self.place),
            Place::Rust if opening == "{" => (Place::Elab, Place::Elab),
            Place::Rust | Place::RustInBrackets => (Place::RustInBrackets, self.place),
            // Braces end a declaration.
            _ if opening == "{" => (Place::Elab, Place::Elab),
            place => (Place::Elab, place),
        };
        self.write(opening, group.span_open(), " ");
        self.pending.push(Pending::Closing(closing, group.span_close(), after));
        self.place = inside;
        self.enqueue(group.stream());
    }

    /// Rust hands over a doc comment as `#[doc = "text"]`, and `//!` with a `!` after the `#`.
    fn attribute(&mut self, span: Span) {
        let is_inner = self.is_at('!');
        let content = match self.ahead(usize::from(is_inner)) {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Bracket => {
                fragments::open(group.stream())
            }
            _ => {
                let message = "a `#` comment cannot stand inside the macro";
                return self.error(span, message, "use `//` instead");
            }
        };
        self.pending.truncate(self.pending.len() - 1 - usize::from(is_inner));
        if send::is_send(&content) {
            let help = "write `#![send]` once, before all the declarations";
            return self.error(span, "`send` applies to the whole invocation", help);
        }
        if content.len() == 1 && is_word(content.first(), "library") {
            self.input.is_library = true;
            if !is_inner || !self.input.tokens.text.is_empty() {
                let help = "write `#![library]` before all the declarations";
                self.error(span, "`library` applies to the whole invocation", help);
            }
            return;
        }
        if !is_inner && ATTRIBUTES.iter().any(|name| is_word(content.first(), name)) {
            return self.rust_attribute(content, span);
        }
        if !is_word(content.first(), "doc") || !is_mark(content.get(1), '=') {
            let help = "remove it; if this is a comment, use `//` instead of `#`";
            return self.error(span, "Elab has no attributes but `derive` and `serde`", help);
        }
        let Some(text) = strings::value(&content[2..]) else {
            let help = "write a string, or put one together with `concat!` and `stringify!`";
            return self.error(span, "the macro cannot work out the text of this `doc`", help);
        };
        for line in text.split('\n').filter(|_| !is_inner) {
            // Four slashes would start a plain comment.
            let gap = if line.starts_with('/') { " " } else { "" };
            self.write(&format!("///{gap}{line}"), span, "\n");
        }
    }

    /// Writes it on a line of its own, as a file has it.
    fn rust_attribute(&mut self, content: Vec<TokenTree>, span: Span) {
        let is_attribute = |distance| is_mark(self.ahead(distance), '#');
        let next = (0..).step_by(2).find(|&distance| !is_attribute(distance)).unwrap_or(0);
        let next = next + usize::from(is_word(self.ahead(next), "and"));
        let is_public = is_word(self.ahead(next), "pub");
        let is_declaration = DECLARATIONS.iter().any(|word| is_word(self.ahead(next), word));
        if is_declaration && !(is_public && is_word(self.ahead(next + 1), "type")) {
            let help = "remove it, or put it above a type that is `pub` and not `extern`";
            return self.error(span, "only a `pub type` passes attributes on to Rust", help);
        }
        let span = content.last().map_or(span, TokenTree::span);
        let text = TokenStream::from_iter(content).to_string().replace('\n', " ");
        let before = &mut self.input.tokens.text;
        if !before.ends_with('\n') {
            before.push('\n');
        }
        self.write(&format!("#[{text}]"), span, "\n");
    }

    fn splice(&mut self, dollar: Span) {
        let next = self.ahead(0).cloned();
        let Some(splices) = &mut self.splices else {
            let help = "give the function a parameter, or declare an `extern fn`";
            return self.error(dollar, "only an expression, `elab!(<> ..)`, takes splices", help);
        };
        let Some((name, span)) = next.and_then(|it| Some((splices.add(&it)?, it.span()))) else {
            let help = "write `$name` or `$(expression)`";
            return self.error(dollar, "expected a Rust value after `$`", help);
        };
        self.pending.pop();
        self.write("$", dollar, "");
        self.write(&name, span, " ");
    }
}

fn is_mark(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(mark)) if *mark == wanted)
}

fn is_word(token: Option<&TokenTree>, wanted: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(word)) if word.to_string() == wanted)
}
