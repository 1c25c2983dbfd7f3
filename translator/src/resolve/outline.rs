//! Fixes that add, change or remove a whole declaration.

use crate::diagnostic::Fix;
use crate::source::{Sources, Span};
use crate::syntax::{Decl, DeclKind};

/// The declarations of a program, with their text.
#[derive(Clone, Copy)]
pub struct Outline<'a> {
    pub sources: &'a Sources,
    pub decls: &'a [Decl],
}

impl Outline<'_> {
    /// Adds `use path;` to the module that `user` stands in. It goes after the last `use` or `mod`
    /// above `user`, where a path to a module means what it does at `user`.
    pub fn add_import(self, path: &str, user: Span) -> Option<Fix> {
        let (decls, index) = locate(self.decls, user)?;
        let names_a_module =
            |it: &&Decl| matches!(it.kind, DeclKind::Use(_) | DeclKind::Module(..));
        let last = decls[..index].iter().rfind(names_a_module);
        let line_break = self.sources.line_break_like(last.unwrap_or(&decls[0]).span);
        Some(match last {
            Some(last) => Fix::after(last.span, format!("{line_break}use {path};")),
            None => Fix::before(self.with_docs(decls[0].span), format!("use {path};{line_break}")),
        })
    }

    /// Adds `pub` to the declaration that `name` stands in.
    pub fn make_public(self, name: Span) -> Option<Fix> {
        let (decls, index) = locate(self.decls, name)?;
        let Decl { span, is_joined, .. } = decls[index];
        Some(match is_joined {
            true => Fix::after(Span { end: span.start + "and".len() as u32, ..span }, " pub"),
            false => Fix::before(span, "pub "),
        })
    }

    /// Removes the import, function or nameless elaboration whose head has `name`, unless `and`
    /// joins the next declaration to it.
    pub fn remove(self, name: Span) -> Option<Fix> {
        let (decls, index) = locate(self.decls, name)?;
        let head = match &decls[index].kind {
            DeclKind::Use(path) => path.span,
            DeclKind::Function(name, _) => name.span,
            DeclKind::Elaboration(elaboration) => elaboration.effect.span,
            _ => return None,
        };
        if head != name || decls.get(index + 1).is_some_and(|next| next.is_joined) {
            return None;
        }
        let span = self.with_docs(decls[index].span);
        let rest = self.sources.after(span);
        let blank = rest.len() - rest.trim_start().len();
        Some(Fix::remove(Span { end: span.end + blank as u32, ..span }))
    }

    /// A function of this name in an `impl` that comes after `user`, in the same module.
    pub fn later_member(self, name: &str, user: Span) -> Option<Span> {
        let (decls, index) = locate(self.decls, user)?;
        let members = decls[index + 1..].iter().flat_map(|decl| match &decl.kind {
            DeclKind::Impl(block) => &block.members[..],
            _ => &[],
        });
        members.into_iter().find_map(|member| match &member.kind {
            DeclKind::Function(own, _) if own.text == name => Some(own.span),
            _ => None,
        })
    }

    /// A declaration's span, extended over the `///` lines above it.
    fn with_docs(self, mut span: Span) -> Span {
        loop {
            let above = self.sources.before(span).trim_end();
            let line = above.rsplit('\n').next().unwrap_or_default().trim_start();
            if !line.starts_with("///") {
                return span;
            }
            span.start = (above.len() - line.len()) as u32;
        }
    }
}

/// The declarations of the innermost module around `span`, and which of them holds it.
fn locate(decls: &[Decl], span: Span) -> Option<(&[Decl], usize)> {
    decls.iter().enumerate().find_map(|(index, decl)| {
        let inner = match &decl.kind {
            DeclKind::Module(_, Some(body)) => locate(body, span),
            _ => None,
        };
        inner.or(decl.span.contains(span).then_some((decls, index)))
    })
}
