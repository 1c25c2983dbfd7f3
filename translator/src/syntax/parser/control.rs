//! Loops and jumps, and where a statement or an arm ends if it has no `;` or `,`.
//!
//! `while`, `for`, `loop`, `return`, `break` and `continue` are not reserved. Each is a keyword only
//! where the text makes no sense with it as a name, so `while(test, body)` is a call and
//! `while (a < b) { .. }` a loop. The functions here look ahead to tell which it is.

use super::{Context, Parse, Parser, Place};
use crate::source::Span;
use crate::syntax::*;

/// Whether it is a loop, or an `if` that has no last `else`.
fn is_only_a_statement(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Loop(_) => true,
        ExprKind::If { alternative, .. } => alternative.as_deref().is_none_or(is_only_a_statement),
        _ => false,
    }
}

impl Parser {
    /// Whether an operand starts at `distance`, and could not follow a name.
    fn is_new_operand(&self, distance: usize) -> bool {
        match self.ahead(distance).spelling() {
            "(" => false,
            "{" | "then" => self.context != Context::Head,
            _ => self.is_operand(distance),
        }
    }

    /// Whether the tokens from `distance` on are an expression and then a block.
    fn is_head_and_block(&self, mut distance: usize) -> bool {
        let mut follows_operand = false;
        loop {
            let token = self.ahead(distance);
            follows_operand = match token.spelling() {
                "{" => return follows_operand && self.context != Context::Head,
                "(" | "[" | "true" | "false" => true,
                ";" | "," | "=>" | ")" | "]" | "}" | "then" | "lift" => return false,
                _ if token.is_keyword() || *token == TokenKind::End => return false,
                _ => !matches!(token, TokenKind::Fixed(_)),
            };
            distance = self.past(distance);
        }
    }

    pub(super) fn at_label(&self) -> bool {
        *self.kind() == TokenKind::Other('\'') && self.is_name(1)
    }

    pub(super) fn at_loop(&self) -> bool {
        match (self.spelling(), self.ahead(1).spelling()) {
            ("loop", "{") => self.context != Context::Head,
            ("while" | "while!", "(" | "-") => self.is_head_and_block(1),
            ("while" | "while!", next) => next == "let" || self.is_new_operand(1),
            ("for", "(") => self.ahead(self.past(1)).spelling() == "in",
            ("for", next) => {
                self.is_new_operand(1)
                    || next == "&"
                        && self.is_operand(2)
                        && self.ahead(self.past(2)).spelling() == "in"
            }
            _ => false,
        }
    }

    /// Takes a keyword. In `while !done` Rust's lexer, like ours in `while!done`, cannot tell that
    /// the `!` is not part of the word, so it is left as the next token.
    fn contextual_keyword(&mut self) -> Name {
        let (text, span) = (self.spelling().to_owned(), self.span());
        if text.ends_with('!') {
            let span = Span { start: span.end.saturating_sub(1).max(span.start), ..span };
            self.tokens[self.position] = Token { kind: TokenKind::Fixed("!"), span };
        } else {
            self.advance();
        }
        Name { text, span }
    }

    fn loop_label(&mut self) -> Parse<Option<Name>> {
        if !self.at_label() {
            return Ok(None);
        }
        self.advance();
        self.name().map(Some)
    }

    pub(super) fn looping(&mut self) -> Parse<ExprKind> {
        let label = self.loop_label()?;
        if label.is_some() {
            self.expect(":")?;
        }
        let head = match self.spelling() {
            "{" => LoopHead::Once,
            "loop" => {
                self.advance();
                LoopHead::Forever
            }
            "while" | "while!" => {
                self.contextual_keyword();
                LoopHead::While(self.head()?)
            }
            "for" => {
                self.advance();
                self.type_directed += 1;
                let pattern = self.pattern()?;
                self.expect("in")?;
                LoopHead::For(pattern, self.head()?)
            }
            _ => return Err(self.expected("a loop or a block", Place::Other)),
        };
        Ok(ExprKind::Loop(Box::new(Loop { label, head, body: self.block()? })))
    }

    pub(super) fn at_defer(&self) -> bool {
        self.at("defer")
            && (self.is_operand(1) && !self.next_is("(")
                || *self.ahead(1) == TokenKind::Other('\''))
    }

    fn at_jump_with_value(&self) -> bool {
        matches!(self.spelling(), "return" | "break" | "return!" | "break!")
    }

    pub(super) fn at_jump(&self) -> bool {
        let has_label = *self.ahead(1) == TokenKind::Other('\'');
        has_label && matches!(self.spelling(), "break" | "continue")
            || self.at_jump_with_value() && self.is_new_operand(1)
    }

    /// `return (a + b) * 2` and `return -1` could also use a name. They are read as jumps, and
    /// [`Jump::as_use_of_name`] gives the other reading.
    pub(super) fn at_ambiguous_jump(&self) -> bool {
        self.at_jump_with_value()
            && (self.next_is("(") || self.next_is("-") && !self.spelling().ends_with('!'))
    }

    pub(super) fn jump(&mut self) -> Parse<ExprKind> {
        let word = self.contextual_keyword();
        let label = self.loop_label()?;
        let has_value =
            word.text != "continue" && (self.is_new_operand(0) || self.at("(") || self.at("-"));
        let value = has_value.then(|| self.expr()).transpose()?;
        Ok(ExprKind::Jump(Box::new(Jump { word, label, value })))
    }

    /// After a primary expression that ends in a block, notes if what follows begins the next
    /// statement or arm, though it could be read as a call, an index or an operator.
    pub(super) fn note_end_after(&mut self, expr: &Expr) {
        let is_end = self.follows_brace()
            && match (self.context, self.spelling()) {
                (Context::Free | Context::Head, _) => false,
                (_, "[") => true,
                (Context::Statement, "(" | "-") => is_only_a_statement(expr),
                (Context::Statement, _) => false,
                (Context::Arm, _) => self.at_next_arm(),
            };
        if is_end {
            self.ends_at = self.position;
        }
    }

    /// Whether a pattern that begins with `(`, `-` or `<` comes next, and is sure to be one.
    fn at_next_arm(&self) -> bool {
        let spelling = |distance| self.ahead(distance).spelling();
        match self.spelling() {
            "(" => matches!(spelling(self.past(0)), "=>" | "if" | "|"),
            "-" => self.at_literal() && matches!(spelling(2), "=>" | "if" | "|"),
            "<" => {
                let is_path = |at: &usize| self.is_name(*at) || matches!(spelling(*at), "::" | "@");
                let after = (1..).find(|at| !is_path(at)).unwrap_or(1);
                spelling(after) == ">" || spelling(self.past(after)) == "->"
            }
            _ => false,
        }
    }
}
