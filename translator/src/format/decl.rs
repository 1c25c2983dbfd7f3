//! Declarations, functions and blocks.

use super::sequence::Separator;
use super::types::{path, start_of};
use super::{Layout, Printer};
use crate::syntax::*;

/// How wide several statements may be to share a line.
const SHORT_STATEMENTS: usize = 32;
const LONG_SIGNATURE: usize = 60;

fn keyword(is_present: bool, text: &str) -> Layout<'_> {
    if is_present { Layout::text(text) } else { Layout::empty() }
}

fn rust(text: Option<&RustText>) -> Layout<'_> {
    text.map_or_else(Layout::empty, |rust| Layout::text(" = ") + &*rust.text)
}

impl<'a> Printer<'a> {
    pub(super) fn program(&mut self, decls: &'a [Decl]) -> Layout<'a> {
        let decls = decls.iter().map(|decl| (decl.span.start, decl));
        // Text takes far less memory than its layout.
        let decls =
            self.sequence(decls, u32::MAX, |printer, it| Layout::text(printer.decl(it).render()));
        if decls.is_empty() {
            return Layout::empty();
        }
        decls.lines(Separator::None, Layout::hard_line()) + Layout::hard_line()
    }

    fn decl(&mut self, decl: &'a Decl) -> Layout<'a> {
        keyword(decl.is_joined, "and ")
            + keyword(decl.is_public, "pub ")
            + self.item(&decl.kind, decl.span.end)
    }

    fn item(&mut self, kind: &'a DeclKind, end: u32) -> Layout<'a> {
        let head = |keyword: &'a str, name: &'a Name| Layout::text(keyword) + &*name.text;
        match kind {
            DeclKind::Module(name, None) => head("mod ", name) + ";",
            DeclKind::Module(name, Some(decls)) => {
                let decls = decls.iter().map(|decl| (decl.span.start, decl));
                head("mod ", name)
                    + " "
                    + self.sequence(decls, end, Self::decl).braces(Separator::None, true)
            }
            DeclKind::Use(module) => Layout::text("use ") + path(module) + ";",
            DeclKind::Let(binding) => self.binding(binding),
            DeclKind::Function(name, function) => head("fn ", name) + self.function(function),
            DeclKind::Type(data) => self.data(data, end),
            DeclKind::Effect(effect) => {
                let params = match &effect.params[..] {
                    [] => Layout::empty(),
                    params => type_params(params),
                };
                let operations = effect.operations.iter().map(|it| (it.span.start, it));
                let operations = self.sequence(operations, end, Self::signature).members();
                head("effect ", &effect.name) + params + " " + operations
            }
            DeclKind::Alias(Alias { name, params, meaning }) => {
                let (keyword, meaning) = match meaning {
                    Aliased::Type(ty) => ("type ", self.ty(ty)),
                    Aliased::Effects(row) => ("effect ", self.row(row)),
                };
                let params = params.as_deref().map_or_else(Layout::empty, type_params);
                head(keyword, name) + params + " =" + meaning.beside_or_below() + ";"
            }
            DeclKind::Impl(Impl { ty, members }) => {
                let head = Layout::text("impl ") + self.ty(ty) + " ";
                let members = members.iter().map(|decl| (decl.span.start, decl));
                head + self.sequence(members, end, Self::decl).braces(Separator::None, true)
            }
            DeclKind::Elaboration(elaboration) => self.elaboration(elaboration, end),
            DeclKind::ExternFunction(function) => {
                head("extern fn ", &function.name) + self.extern_signature(function)
            }
            DeclKind::ExternType(name, ty, traits) => {
                let listed = Layout::join(traits.iter().map(path), " + ".into());
                let traits = keyword(!traits.is_empty(), ": ") + listed;
                head("extern type ", name) + traits + rust(ty.as_ref()) + ";"
            }
            DeclKind::Error(_) => Layout::empty(),
        }
    }

    /// The path of a mirror stays where it was written: before the fields, or after them.
    fn data(&mut self, data: &'a TypeDecl, end: u32) -> Layout<'a> {
        let path = data.mirror.as_ref().and_then(|mirror| mirror.rust.as_ref());
        let is_last = |path: &&RustText| {
            let before = |bracket| self.find(bracket, data.name.span.end, path.span.start);
            before("{").or(before("(")).is_some()
        };
        let last = path.filter(is_last);
        let params = data.params.as_deref().map_or_else(Layout::empty, type_params);
        let head = keyword(data.mirror.is_some(), "extern ") + "type " + &*data.name.text + params;
        let head = head + rust(path.filter(|_| last.is_none()));
        let (body, ends_in_brace) = match &data.constructors[..] {
            [only] if data.is_record() => (self.fields(only), self.has_braces(only)),
            all => {
                let constructors = all.iter().map(|it| (it.span.start, it));
                let end = last.map_or(end, |path| path.span.start);
                let constructors = self.sequence(constructors, end, |printer, it| {
                    Layout::text(&it.name.text) + printer.fields(it)
                });
                (Layout::text(" ") + constructors.braces(Separator::Comma, false).group(), true)
            }
        };
        head + body + rust(last) + keyword(last.is_some() || !ends_in_brace, ";")
    }

    fn extern_signature(&mut self, function: &'a ExternFunction) -> Layout<'a> {
        let mut receiver = function.receiver;
        let params = function.names.iter().zip(&function.params).map(|(name, ty)| {
            let receiver = receiver.take();
            let first = receiver.map(|it| it.1).or(name.as_ref().map(|it| it.span));
            (first.unwrap_or(ty.span).start, (receiver, name, ty))
        });
        let params =
            self.sequence(params, start_of(&function.result), |printer, param| match param {
                (Some((Receiver::Value, _)), ..) => Layout::text("self"),
                (Some(_), ..) => Layout::text("&self"),
                (None, Some(name), ty) => Layout::text(&name.text) + ": " + printer.ty(ty),
                (None, None, ty) => printer.ty(ty),
            });
        let result = self.computation(&function.result);
        params.list("(", ")") + " " + result + rust(function.path.as_ref()) + ";"
    }

    fn signature(&mut self, signature: &'a Signature) -> Layout<'a> {
        let params = signature.params.iter().map(|param| (start_of(param), param));
        let params = self.sequence(params, start_of(&signature.result), Self::computation);
        let result = self.computation(&signature.result);
        Layout::text(&signature.name.text) + params.list("(", ")") + " " + result
    }

    fn binding(&mut self, binding: &'a Let) -> Layout<'a> {
        let mut head = Layout::text("let ") + keyword(binding.is_recursive, "rec ");
        head += self.pattern(&binding.pattern);
        if let Some(annotation) = &binding.annotation {
            head += Layout::text(": ") + self.computation(annotation);
        }
        let head = head + " =" + self.continuation(&binding.value);
        binding
            .otherwise
            .iter()
            .fold(head, |head, block| head + " else " + self.block(block).group())
            + ";"
    }

    /// What follows `fn` or its name.
    pub(super) fn function(&mut self, function: &'a Function) -> Layout<'a> {
        let end = function.result.as_ref().map_or(function.body.span.start, start_of);
        let params = function.params.iter().map(|param| (param.pattern.span.start, param));
        let mut params: Vec<_> = params.collect();
        if let (Some(_), Some((start, _))) = (function.receiver, params.first_mut()) {
            *start = self.find("&", function.span.start, *start).unwrap_or(*start);
        }
        let mut is_borrowed =
            matches!(function.receiver, Some(Receiver::Borrowed | Receiver::Mutable));
        let params = self.sequence(params, end, |printer, param| {
            let pattern =
                keyword(std::mem::take(&mut is_borrowed), "&") + printer.pattern(&param.pattern);
            param.ty.iter().fold(pattern, |pattern, ty| pattern + ": " + printer.ty(ty))
        });
        let mut head = params.list("(", ")");
        if let Some(result) = &function.result {
            head += Layout::text(" ") + self.computation(result);
        }
        let body = self.block(&function.body);
        // After parameters that may break, the body breaks too.
        if head.width > LONG_SIGNATURE {
            (head + " " + body).group()
        } else {
            head + " " + body.group()
        }
    }

    /// Not yet a group, so that the branches of an `if` can break together.
    pub(super) fn block(&mut self, block: &'a Block) -> Layout<'a> {
        self.block_with(block, false)
    }

    pub(super) fn block_with(&mut self, block: &'a Block, must_break: bool) -> Layout<'a> {
        enum Part<'a> {
            Statement(&'a Statement),
            Value(&'a Expr),
        }
        let statements = block.statements.iter().map(|it| (it.span.start, Part::Statement(it)));
        let value = block.value.iter().map(|value| (value.span.start, Part::Value(value)));
        let (parts, has_semicolon) = (statements.chain(value), self.keeps_last_semicolon(block));
        let parts = self.sequence(parts, block.span.end, |printer, part| match part {
            Part::Statement(statement) => printer.statement(statement),
            Part::Value(value) => printer.expr(value) + keyword(has_semicolon, ";"),
        });
        let binds = block.statements.iter().any(|it| !matches!(it.kind, StatementKind::Expr(_)));
        let is_long = !block.statements.is_empty() && parts.width() > SHORT_STATEMENTS;
        parts.braces(Separator::None, must_break || has_semicolon || binds || is_long)
    }

    fn statement(&mut self, statement: &'a Statement) -> Layout<'a> {
        match &statement.kind {
            StatementKind::Let(binding) => self.binding(binding),
            StatementKind::Function { is_joined, name, function } => {
                keyword(*is_joined, "and ") + "fn " + &*name.text + self.function(function)
            }
            StatementKind::Defer(cleanup) => {
                Layout::text("defer ")
                    + self.expr(cleanup)
                    + keyword(statement.span.end > cleanup.span.end, ";")
            }
            // After a block the `;` is optional, and stays as it was written.
            StatementKind::Expr(expr) => {
                self.expr(expr) + keyword(statement.span.end > expr.span.end, ";")
            }
        }
    }

    pub(super) fn elaboration(&mut self, elaboration: &'a Elaboration, end: u32) -> Layout<'a> {
        Layout::text("elaboration ")
            + self.label(&elaboration.effect)
            + " -> "
            + self.row(&elaboration.target)
            + " "
            + self.clauses(&elaboration.clauses, end)
    }

    pub(super) fn clauses(&mut self, clauses: &'a [Clause], end: u32) -> Layout<'a> {
        let clauses = clauses.iter().map(|clause| (clause.span.start, clause));
        let clauses = self.sequence(clauses, end, |printer, clause| {
            path(&clause.operation)
                + printer.patterns(&clause.params, clause.body.span.start)
                + " "
                + printer.block(&clause.body).group()
        });
        clauses.members()
    }
}

fn type_params(params: &[Name]) -> Layout<'_> {
    let names = params.iter().map(|name| Layout::text(&name.text));
    Layout::text("[") + Layout::join(names, ", ".into()) + "]"
}
