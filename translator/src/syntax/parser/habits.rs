//! Rust that Elab does not have. Each habit gets one error that says what to write, and then parsing
//! goes on as if that had been written.

use super::{Parse, Parser};
use crate::diagnostic::{Diagnostic, Fix};
use crate::syntax::*;

impl Parser {
    /// Skips a `&`, a `&mut` or a `*` before an operand, a pattern or a type.
    pub(super) fn skip_reference(&mut self) {
        let (start, is_dereference) = (self.span(), self.at("*"));
        let follows_operator = matches!(self.previous().kind.spelling(), "*" | "&");
        let is_pointer = self.at("&") && self.is_operand(1)
            || is_dereference && (self.is_name(1) || self.next_is("("));
        if !is_pointer || follows_operator {
            return;
        }
        let error = Diagnostic::error(start, "there are no references");
        self.report(if self.next_is("mut") && self.is_operand(2) {
            error.note("only `self` can be `&mut`").help(
                "make the function a method that takes `&mut self`; or pass the value, and return \
                 the new one: `items = filled(items)`",
            )
        } else {
            let sign = self.spelling();
            let help = format!("remove the `{sign}`: a value is passed without being copied");
            error.offer(help, [Fix::remove(start)])
        });
        self.position += if self.next_is("mut") && self.is_operand(2) { 2 } else { 1 };
    }

    /// `|x| x + 1`
    pub(super) fn rust_closure(&mut self) -> Parse<ExprKind> {
        let (start, mut params) = (self.span(), String::new());
        let error = |params: &str| {
            let help = format!("a closure is `fn({params}) {{ .. }}`, with its body in braces");
            Diagnostic::error(start, "a closure does not take bars").help(help)
        };
        if !self.eat("||") {
            self.advance();
            while !self.at("|") {
                if self.at_end() || matches!(self.spelling(), ";" | "{" | "}" | "=>") {
                    return Err(self.report(error("x")));
                }
                let word = self.spelling();
                params.extend([
                    word.trim_start_matches('&'),
                    if word == "," || word == ":" { " " } else { "" },
                ]);
                self.advance();
            }
            self.advance();
        }
        self.report(error(&params));
        self.expr().map(|_| ExprKind::Error)
    }

    pub(super) fn at_bracketed_macro(&self) -> bool {
        self.is_name(0) && self.spelling().ends_with('!') && self.next_is("[")
    }

    /// `vec![1, 2]`, or `vec![0; n]`
    pub(super) fn bracketed_macro(&mut self) -> Parse<ExprKind> {
        let name = self.name()?;
        let is_repeated = (0..self.past(0)).any(|at| self.ahead(at).spelling() == ";");
        let error = Diagnostic::error(name.span, format!("there is no `{}[..]`", name.text));
        self.report(match is_repeated {
            true => error.help(FILLED),
            false => error
                .help("an array is `Array::from([1, 2])` or `Array::new()`, and a list `[1, 2]`"),
        });
        self.skip();
        Ok(ExprKind::Error)
    }

    /// Takes `struct`, `enum` or `const` in place of `keyword`, if a name follows.
    pub(super) fn rust_keyword_for(&mut self, keyword: &str) -> bool {
        let meant = match self.spelling() {
            "struct" | "enum" => "type",
            "const" | "static" => "let",
            _ => return false,
        };
        if meant != keyword || !self.is_name(1) {
            return false;
        }
        let error = Diagnostic::error(self.span(), format!("there is no `{}`", self.spelling()));
        self.report(
            error.offer(format!("write `{keyword}`"), [Fix::replace(self.span(), keyword)]),
        );
        true
    }
}

pub(super) const FILLED: &str = "an array of `n` equal items is `Array::filled(n, item)`";
