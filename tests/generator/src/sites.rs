//! The places in a program's text that shrinking and mutation can change.

use std::ops::Range;

use elab2rs::source::{FileId, Span};
use elab2rs::syntax::{self, Block, Clause, Decl, DeclKind, Expr, ExprKind, StatementKind};

/// Replaces a part of a text.
#[derive(Clone)]
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

/// Applies edits that do not overlap.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let mut edits = edits.to_vec();
    edits.sort_by_key(|edit| std::cmp::Reverse(edit.range.start));
    edits.iter().fold(text.to_owned(), |mut text, edit| {
        text.replace_range(edit.range.clone(), &edit.text);
        text
    })
}

pub fn range(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}

#[derive(Default)]
pub struct Sites {
    pub exprs: Vec<Range<usize>>,
    /// Declarations, statements, arms and clauses, each with its separator.
    pub items: Vec<Range<usize>>,
    /// Statements, and the values of blocks.
    pub statements: Vec<Range<usize>>,
    /// Each `handle`, `elab` and `lift`, up to its body.
    pub heads: Vec<Range<usize>>,
}

impl Sites {
    pub fn of(text: &str) -> Self {
        let mut sites = Self::default();
        syntax::parse(FileId(0), text).decls.iter().for_each(|decl| sites.decl(decl));
        for item in &mut sites.items {
            item.end += usize::from(text[item.end..].starts_with([',', ';']));
        }
        sites
    }

    fn decl(&mut self, decl: &Decl) {
        self.items.push(range(decl.span));
        match &decl.kind {
            DeclKind::Let(binding) => self.expr(&binding.value),
            DeclKind::Function(_, function) => self.block(&function.body),
            DeclKind::Elaboration(elaboration) => self.clauses(&elaboration.clauses),
            DeclKind::Impl(block) => block.members.iter().for_each(|member| self.decl(member)),
            DeclKind::Effect(effect) => {
                self.items.extend(effect.operations.iter().map(|it| range(it.span)))
            }
            DeclKind::Type(data) => {
                self.items.extend(data.constructors.iter().map(|it| range(it.span)))
            }
            _ => {}
        }
    }

    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            self.items.push(range(statement.span));
            self.statements.push(range(statement.span));
            match &statement.kind {
                StatementKind::Let(binding) => self.expr(&binding.value),
                StatementKind::Function { function, .. } => self.block(&function.body),
                StatementKind::Expr(expr) | StatementKind::Defer(expr) => self.expr(expr),
            }
        }
        self.statements.extend(block.value.iter().map(|value| range(value.span)));
        self.each(block.value.as_deref());
    }

    fn clauses(&mut self, clauses: &[Clause]) {
        for clause in clauses {
            self.items.push(range(clause.span));
            self.block(&clause.body);
        }
    }

    fn each<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &Expr) {
        self.exprs.push(range(expr.span));
        if let ExprKind::Handle(_, body) | ExprKind::Elab(.., body) | ExprKind::Lift(_, body) =
            &expr.kind
        {
            self.heads.push(expr.span.start as usize..body.span.start as usize);
        }
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Path(_) | ExprKind::Error => {}
            ExprKind::Parenthesised(inner)
            | ExprKind::Negate(inner)
            | ExprKind::Not(inner)
            | ExprKind::Field(inner, _)
            | ExprKind::Spread(inner)
            | ExprKind::Let(_, inner)
            | ExprKind::Lift(_, inner) => self.expr(inner),
            ExprKind::Record(record) => {
                self.each(record.fields.iter().map(|it| &it.1).chain(&record.base))
            }
            ExprKind::MethodCall(call) => {
                self.each([&call.receiver].into_iter().chain(&call.arguments))
            }
            ExprKind::Range { start, end, .. } => {
                self.each([start, end].into_iter().flatten().map(Box::as_ref))
            }
            ExprKind::Jump(jump) => self.each(&jump.value),
            ExprKind::Loop(it) => {
                if let syntax::LoopHead::While(head) | syntax::LoopHead::For(_, head) = &it.head {
                    self.expr(head);
                }
                self.block(&it.body);
            }
            ExprKind::Tuple(items) | ExprKind::List(items) => self.each(items),
            ExprKind::Block(block) => self.block(block),
            ExprKind::Call(callee, arguments) => {
                self.each([&**callee].into_iter().chain(arguments))
            }
            ExprKind::Binary(_, _, first, second)
            | ExprKind::Assign(_, _, first, second)
            | ExprKind::Index(first, second)
            | ExprKind::Handle(first, second) => {
                self.each([&**first, second]);
            }
            ExprKind::Function(function) => self.block(&function.body),
            ExprKind::If { condition, consequence, alternative } => {
                self.each([&**condition, consequence].into_iter().chain(alternative.as_deref()));
            }
            ExprKind::Match(ports, arms) => {
                self.each(ports);
                self.items.extend(arms.iter().map(|arm| range(arm.span)));
                self.each(arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body])));
            }
            ExprKind::Handler(handler) => {
                self.each(handler.params.iter().map(|(_, initial)| initial));
                self.clauses(&handler.clauses);
            }
            ExprKind::Elaboration(elaboration) => self.clauses(&elaboration.clauses),
            ExprKind::Elab(_, elaboration, body) => {
                self.each(elaboration.as_deref().into_iter().chain([&**body]));
            }
        }
    }
}
