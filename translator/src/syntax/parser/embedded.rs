//! Parses the expression form of the macro as a program that exports one function.
//!
//! ```text
//! elab!(<Ask> { effect Ask { ask() Int }  ask() + $x })
//!
//! =>  effect Ask { ask() Int }
//!     pub fn $expression($x) <Ask> _ { ask() + $x }
//! ```
//!
//! The macro then calls that function with the Rust values that were spliced in.

use super::{Parse, Parser, Place};
use crate::diagnostic::Diagnostic;
use crate::lean::{Consume, MapEach};
use crate::source::Span;
use crate::syntax::*;

/// The name of that function, which no Elab code can spell. Rust has it without the `$`.
const EXPRESSION: &str = "$expression";

/// The effects that a row can name without `use std::io`.
const IO_EFFECTS: [&str; 8] =
    ["Binary", "Console", "Env", "EnvVars", "Exit", "Files", "OpenFiles", "Stderr"];

/// Each of `splices` is a name among the tokens, and becomes a parameter, in order.
pub fn parse_expression(
    tokens: Vec<Token>,
    end: Span,
    splices: &[Name],
) -> (Vec<Decl>, Vec<Diagnostic>) {
    let mut parser = Parser::new(tokens, end);
    let decls = parser.expression_program(splices).unwrap_or_default();
    (decls, parser.diagnostics)
}

fn plain(kind: DeclKind, span: Span) -> Decl {
    Decl { docs: Vec::new(), is_joined: false, is_public: false, kind, span }
}

fn named(text: &str, span: Span) -> Name {
    Name { text: text.to_owned(), span }
}

fn binder(name: Name) -> Pattern {
    Pattern { span: name.span, kind: PatternKind::Name(name) }
}

impl Parser {
    fn expression_program(&mut self, splices: &[Name]) -> Parse<Vec<Decl>> {
        let row = self.row()?;
        let (span, mut decls) = (row.span, Vec::new());
        let last = self.tokens.len() as u32 - 2;
        let body = if self.at("{") && self.partners[self.position] == Some(last) {
            self.block_with_declarations(splices, &mut decls)?
        } else {
            let value = self.expr()?;
            Block { statements: Vec::new(), span: value.span, value: Some(Box::new(value)) }
        };
        if !self.at_end() {
            return Err(self.expected("the end of the expression", Place::Other));
        }
        let is_io = |label: &Label| IO_EFFECTS.contains(&&*label.effect.name.text);
        if row.labels.iter().any(is_io) {
            let io = Path { modules: vec![named("std", span)], name: named("io", span), span };
            decls.insert(0, plain(DeclKind::Use(io), span));
        }
        let params = splices.iter().map(|name| Param { pattern: binder(name.clone()), ty: None });
        let result = Computation { row: Some(row), ty: Type { kind: TypeKind::Inferred, span } };
        let span = self.since(span);
        let function = Function {
            receiver: None,
            needs_types: false,
            params: params.collect_vec(),
            result: Some(result),
            body,
            span,
        };
        let function = DeclKind::Function(named(EXPRESSION, span), function);
        decls.push(Decl { is_public: true, ..plain(function, span) });
        Ok(decls)
    }

    /// Moves the types, effects and modules that the block starts with to `top`, the top level.
    ///
    /// A `let` or `fn` among them goes too if one of those follows it, and so may need it. But the
    /// splices are the function's parameters, and a `let mut` is local, so from the first of
    /// either on, bindings stay in the block.
    fn block_with_declarations(&mut self, splices: &[Name], top: &mut Vec<Decl>) -> Parse<Block> {
        let (start, opening) = (self.span(), self.open("{")?);
        let mut leading = Vec::new();
        while self.at_decl() || self.at_nameless_elaboration() {
            leading.push(Decl { is_public: false, ..self.decl() });
        }
        let is_binding =
            |decl: &Decl| matches!(decl.kind, DeclKind::Let(_) | DeclKind::Function(..));
        let declarations =
            leading.iter().rposition(|decl| !is_binding(decl)).map_or(0, |at| at + 1);
        let first_splice = splices.first().map_or(u32::MAX, |splice| splice.span.start);
        let first_local = self.first_local_word(opening).min(first_splice);
        let mut statements = Vec::new();
        for (index, decl) in leading.into_iter().enumerate() {
            let (span, is_joined) = (decl.span, decl.is_joined);
            let is_local = index >= declarations || span.end > first_local;
            let kind = match decl.kind {
                DeclKind::Let(binding) if is_local => StatementKind::Let(binding),
                DeclKind::Function(name, function) if is_local => {
                    let follows = matches!(
                        statements.last(),
                        Some(Statement { kind: StatementKind::Function { .. }, .. })
                    );
                    StatementKind::Function { is_joined: is_joined && follows, name, function }
                }
                DeclKind::Elaboration(elaboration) if is_local => StatementKind::Let(Let {
                    is_recursive: false,
                    pattern: binder(named(&format!("$elaboration{index}"), span)),
                    annotation: None,
                    otherwise: None,
                    value: Expr { kind: ExprKind::Elaboration(Box::new(elaboration)), span },
                }),
                kind => {
                    if let Some(splice) = splices.iter().find(|splice| span.contains(splice.span)) {
                        let help = "pass the value to one of its functions instead";
                        self.error(splice.span, "a module cannot hold a splice", help);
                    }
                    top.push(Decl { kind, ..decl });
                    continue;
                }
            };
            statements.push(Statement { kind, span });
        }
        self.rest_of_block(start, opening, statements)
    }

    /// Where the block at `opening` has its first `let mut`.
    fn first_local_word(&self, opening: usize) -> u32 {
        let next = |&at: &usize| {
            Some(self.partners[at].map_or(at, |it| at.max(it as usize)) + 1)
                .filter(|&it| it < self.position)
        };
        let mut words = std::iter::successors(Some(opening + 1), next);
        let is_mutable = |&at: &usize| match &self.tokens[at..] {
            [first, second, third, ..] => {
                [first, second].map_each(|it| it.kind.spelling()) == ["let", "mut"]
                    && matches!(third.kind, TokenKind::Name(_))
            }
            _ => false,
        };
        words.find(is_mutable).map_or(u32::MAX, |at| self.tokens[at].span.start)
    }

    /// Whether an elaboration is declared here. One that ends the block is the block's value instead.
    fn at_nameless_elaboration(&self) -> bool {
        let rest = &self.tokens[self.position..];
        let opening = || rest.iter().position(|token| token.kind.spelling() == "{");
        let closing = || self.partners[self.position + opening()?];
        self.at("elaboration") && closing().is_some_and(|at| at as usize + 3 < self.tokens.len())
    }
}
