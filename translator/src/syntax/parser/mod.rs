//! A recursive-descent parser that reports a fault and carries on.
//!
//! This file has the cursor, and the means of recovery. A rule that fails returns [`Reported`], and
//! the nearest list, statement or declaration skips to its next item.

mod brackets;
mod control;
mod decl;
mod embedded;
mod expr;
mod externs;
mod fixes;
mod habits;
mod hints;
mod operators;
mod pattern;
mod records;
mod rust;
mod types;

pub use embedded::parse_expression;
pub use rust::is_rust_keyword;

use super::{Decl, Docs, MAX_DEPTH, MAX_ERRORS, Name, Path, RustText, Token, TokenKind};
use crate::diagnostic::{Diagnostic, Fix};
use crate::index::Map;
use crate::lean::PushAll;
use crate::source::Span;
use hints::Place;

/// Parses declarations. Faults at the end of the tokens are reported at `end`. Needs a large stack.
pub fn parse_tokens(tokens: Vec<Token>, end: Span) -> (Vec<Decl>, Vec<Diagnostic>) {
    let mut parser = Parser::new(tokens, end);
    let decls = parser.decls();
    (decls, parser.diagnostics)
}

/// A rule has failed, and said why.
struct Reported;

type Parse<T> = Result<T, Reported>;

/// What stands around an expression, with no brackets in between. It decides where that ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Free,
    /// The head of an `if`, a `match` or a loop, which a `{` ends.
    Head,
    Statement,
    Arm,
}

struct Parser {
    /// Without doc comments and attributes, and ending in [`TokenKind::End`].
    tokens: Vec<Token>,
    /// By the position of the token that they precede.
    docs: Map<usize, Docs>,
    attributes: Map<usize, Vec<RustText>>,
    /// The attributes that the type at hand has taken so far.
    claimed: Vec<(Span, RustText)>,
    /// For each bracket, the position of its partner.
    partners: Vec<Option<u32>>,
    position: usize,
    /// What was parsed last, and the position after it.
    finished: (Place, usize),
    context: Context,
    /// A statement or an arm ends before this position, though an operator or a bracket stands there.
    ends_at: usize,
    /// How many forms have been read whose meaning depends on a type.
    type_directed: usize,
    depth: usize,
    /// The greatest depth in the tree that is being built.
    deepest: usize,
    /// A fault before this position is the echo of an earlier one.
    quiet_until: usize,
    diagnostics: Vec<Diagnostic>,
}

impl Parser {
    fn new(all: Vec<Token>, end: Span) -> Self {
        let mut tokens = Vec::with_capacity(all.len() + 1);
        let mut docs = Map::<usize, Docs>::default();
        let mut attributes = Map::<usize, Vec<RustText>>::default();
        for token in all {
            match token.kind {
                TokenKind::Doc(line) => docs.entry(tokens.len()).or_default().push(line),
                TokenKind::Attribute(text) => {
                    let attribute = RustText { text, span: token.span };
                    attributes.entry(tokens.len()).or_default().push(attribute);
                }
                _ => tokens.push(token),
            }
        }
        tokens.push(Token { kind: TokenKind::End, span: end });
        Self {
            partners: brackets::partners(&tokens),
            tokens,
            docs,
            attributes,
            claimed: Vec::new(),
            position: 0,
            finished: (Place::Other, 0),
            context: Context::Free,
            ends_at: usize::MAX,
            type_directed: 0,
            depth: 0,
            deepest: 0,
            quiet_until: 0,
            diagnostics: Vec::new(),
        }
    }

    fn ahead(&self, distance: usize) -> &TokenKind {
        self.tokens.get(self.position + distance).map_or(&TokenKind::End, |token| &token.kind)
    }

    fn kind(&self) -> &TokenKind {
        &self.tokens[self.position].kind
    }

    fn spelling(&self) -> &str {
        self.kind().spelling()
    }

    fn span(&self) -> Span {
        self.tokens[self.position].span
    }

    fn previous(&self) -> &Token {
        &self.tokens[self.position.saturating_sub(1)]
    }

    /// From `start` to the last token that was taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    fn at(&self, spelling: &str) -> bool {
        self.spelling() == spelling
    }

    fn next_is(&self, spelling: &str) -> bool {
        self.ahead(1).spelling() == spelling
    }

    fn is_name(&self, distance: usize) -> bool {
        matches!(self.ahead(distance), TokenKind::Name(_))
    }

    fn at_end(&self) -> bool {
        self.position + 1 == self.tokens.len()
    }

    fn advance(&mut self) -> Span {
        let span = self.span();
        self.position += usize::from(!self.at_end());
        span
    }

    fn eat(&mut self, spelling: &str) -> bool {
        let found = self.at(spelling);
        self.position += usize::from(found);
        found
    }

    fn expect(&mut self, spelling: &str) -> Parse<()> {
        if self.eat(spelling) {
            return Ok(());
        }
        Err(self.expected(&format!("`{spelling}`"), Place::Other))
    }

    /// Parses what follows `spelling`, if that comes next.
    fn after<T>(
        &mut self,
        spelling: &str,
        rule: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<Option<T>> {
        self.eat(spelling).then(|| rule(self)).transpose()
    }

    fn docs(&mut self) -> Docs {
        self.docs.remove(&self.position).unwrap_or_default()
    }

    /// Takes the attributes before the token at `position`, for the name at `owner`.
    fn claim_attributes(&mut self, position: usize, owner: Span) {
        let attributes = self.attributes.remove(&position).into_iter().flatten();
        self.claimed.push_all(attributes.map(|attribute| (owner, attribute)));
    }

    fn name(&mut self) -> Parse<Name> {
        let TokenKind::Name(text) = self.kind() else {
            return Err(self.expected("a name", Place::Name));
        };
        Ok(Name { text: text.clone(), span: self.advance() })
    }

    fn at_path(&self) -> bool {
        self.is_name(0) || self.at("@")
    }

    fn path(&mut self) -> Parse<Path> {
        let start = self.span();
        let is_undeclared = self.eat("@");
        let mut name = self.name()?;
        let mut modules = Vec::new();
        if is_undeclared {
            name = Name { text: format!("@{}", name.text), span: self.since(start) };
        }
        while !is_undeclared && !self.next_is("<") && self.eat("::") {
            modules.push(std::mem::replace(&mut name, self.name()?));
        }
        Ok(Path { modules, name, span: self.since(start) })
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        let is_echo = self.position < self.quiet_until
            || *self.kind() == TokenKind::Error
            || self.previous().kind == TokenKind::Error;
        if !is_echo && self.diagnostics.len() < MAX_ERRORS {
            self.diagnostics.push(diagnostic);
        }
        self.quiet_until = self.quiet_until.max(self.position + 1);
        Reported
    }

    fn error(&mut self, span: Span, message: &str, help: &str) -> Reported {
        self.report(Diagnostic::error(span, message).help(help))
    }

    /// The error for the current token, with advice if it shows the habit of another language.
    fn unexpected(&self, wanted: &str, place: Place) -> Diagnostic {
        let message = format!("expected {wanted}, found {}", self.kind().describe());
        let error = Diagnostic::error(self.span(), message);
        match self.hint(place) {
            Some(hint) => error.offer(hint, self.fix_for(hint)),
            None => error,
        }
    }

    fn expected(&mut self, wanted: &str, place: Place) -> Reported {
        self.report(self.unexpected(wanted, place))
    }

    /// Reports that `separator` should follow the last token, and carries on as if it did if the
    /// current token can start what comes next.
    fn missing(&mut self, separator: &str, wanted: &str, can_go_on: bool) -> Parse<()> {
        let diagnostic = self.unexpected(wanted, Place::Other);
        if !can_go_on || !diagnostic.help.is_empty() {
            return Err(self.report(diagnostic));
        }
        let last = self.previous().span;
        let diagnostic = Diagnostic { span: Span { start: last.end, ..last }, ..diagnostic };
        self.report(
            diagnostic.offer(format!("add `{separator}` here"), [Fix::after(last, separator)]),
        );
        Ok(())
    }

    fn within<T>(&mut self, context: Context, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = rule(self);
        self.context = outer;
        result
    }

    fn follows_brace(&self) -> bool {
        self.previous().kind.spelling() == "}"
    }

    /// Parses one level deeper.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.reach(self.depth + 1)?;
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    /// Notes the depth of a node. Past the limit, gives up on the rest of the tokens.
    fn reach(&mut self, depth: usize) -> Parse<()> {
        self.deepest = self.deepest.max(depth);
        if depth <= MAX_DEPTH {
            return Ok(());
        }
        let message = format!("this is nested too deeply: the limit is {MAX_DEPTH} levels");
        let error = Diagnostic::error(self.span(), message)
            .note("each operator or call in a chain counts as a level")
            .help("name some of its parts with `let`");
        if self.quiet_until != usize::MAX {
            self.diagnostics.push(error);
        }
        self.position = self.tokens.len() - 1;
        self.quiet_until = usize::MAX;
        Err(Reported)
    }
}
