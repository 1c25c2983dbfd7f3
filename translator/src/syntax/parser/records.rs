//! Constructors and named fields, in declarations, literals and patterns; and `impl` blocks.

use super::{Context, Parse, Parser, Place};
use crate::diagnostic::{Diagnostic, Fix};
use crate::lean::{Consume, MapEach};
use crate::syntax::*;

impl Parser {
    /// Whether the `{` that comes next is followed by `name:`.
    fn at_named_field(&self) -> bool {
        let first = if self.next_is("pub") { 2 } else { 1 };
        self.at("{") && self.is_name(first) && self.ahead(first + 1).spelling() == ":"
    }

    /// What follows `type Name` or `extern type Name`.
    pub(super) fn type_body(
        &mut self,
        name: Name,
        params: Option<Vec<Name>>,
        is_mirror: bool,
    ) -> Parse<TypeDecl> {
        self.finished = (Place::TypeHead, self.position);
        let constructors = if self.at_fields(is_mirror) || is_mirror && self.at("(") {
            vec![self.fields(name.clone(), Vec::new(), is_mirror)?]
        } else {
            self.list("{", |parser| parser.constructor(is_mirror))?
        };
        Ok(TypeDecl { name, params, constructors, mirror: None, attributes: Vec::new() })
    }

    fn at_fields(&self, is_mirror: bool) -> bool {
        self.at_named_field() || is_mirror && self.at("{") && self.next_is("..")
    }

    fn constructor(&mut self, is_mirror: bool) -> Parse<Constructor> {
        if is_mirror && self.at("..") {
            let help = "name the rest; or remove the braces, and reach it through `extern fn`s";
            return Err(self.error(self.span(), "a mirror names every variant of its enum", help));
        }
        self.claim_attributes(self.position, self.span());
        let (docs, name) = (self.docs(), self.name()?);
        if self.at(",") || self.at("}") {
            self.needs_parentheses(&name);
            let (fields, field_names, span) = (Vec::new(), Vec::new(), name.span);
            return Ok(Constructor { docs, name, fields, field_names, rest: None, span });
        }
        self.finished = (Place::Constructor, self.position);
        self.fields(name, docs, is_mirror)
    }

    /// The fields of a constructor, in braces or in parentheses.
    fn fields(&mut self, name: Name, docs: Docs, is_mirror: bool) -> Parse<Constructor> {
        let are_named = self.at_fields(is_mirror);
        let (mut fields, mut field_names, mut rest) = (Vec::new(), Vec::new(), None);
        self.list(if are_named { "{" } else { "(" }, |parser| {
            if rest.is_some() {
                return Err(parser.error(parser.span(), "`..` comes last", "move this before it"));
            }
            if is_mirror && parser.at("..") {
                rest = Some(parser.advance());
                return Ok(());
            }
            if are_named {
                field_names.push(parser.field_name()?);
            }
            parser.ty().map(|ty| fields.push(ty))
        })?;
        Ok(Constructor { docs, span: self.since(name.span), name, fields, field_names, rest })
    }

    /// With its colon.
    fn field_name(&mut self) -> Parse<(Name, Docs)> {
        self.claim_attributes(self.position, self.span());
        let docs = self.docs();
        if self.at("pub") {
            let span = self.advance();
            let error = Diagnostic::error(span, "a field is as public as its type");
            self.report(error.offer("remove `pub`", [Fix::remove(span)]));
        }
        let name = self.name()?;
        self.expect(":").map(|()| (name, docs))
    }

    pub(super) fn path_or_record(&mut self) -> Parse<ExprKind> {
        let path = self.path()?;
        let is_capitalised = path.name.text.starts_with(char::is_uppercase);
        let after_name = if self.is_name(1) { self.ahead(2).spelling() } else { "" };
        let is_free = self.at("{") && self.context != Context::Head;
        let is_record = self.at_named_field() && (is_free || is_capitalised)
            || is_free && (is_capitalised || self.next_is("..") || after_name == ",");
        if !is_record {
            return Ok(ExprKind::Path(path));
        }
        let mut record = Record { path, fields: Vec::new(), base: None };
        self.list("{", |parser| parser.record_item(&mut record))?;
        if !is_free {
            let message = "a record in the head of an `if`, a `match` or a loop takes parentheses";
            let error = Diagnostic::error(self.since(record.path.span), message);
            self.report(error.help("put it between `(` and `)`"));
        }
        Ok(ExprKind::Record(Box::new(record)))
    }

    fn record_item(&mut self, record: &mut Record) -> Parse<()> {
        if let Some(base) = &record.base {
            let help = "move it after the fields";
            return Err(self.error(base.span, "the base of a record comes last", help));
        }
        if self.eat("..") {
            record.base = Some(self.expr()?);
            return Ok(());
        }
        let name = self.name()?;
        let value = match self.eat(":") {
            true => self.list_item()?,
            false => Expr { kind: ExprKind::Path(Path::of(name.clone())), span: name.span },
        };
        record.fields.push((name, value));
        Ok(())
    }

    pub(super) fn record_pattern(&mut self, path: Path) -> Parse<PatternKind> {
        let (mut fields, mut has_rest) = (Vec::new(), false);
        self.list("{", |parser| {
            if has_rest {
                return Err(parser.error(parser.span(), "`..` comes last", "move this before it"));
            }
            if parser.eat("..") {
                has_rest = true;
            } else if parser.next_is(":") {
                let name = parser.name()?;
                parser.advance();
                fields.push((name, parser.pattern()?));
            } else {
                let start = parser.span();
                let is_mutable = parser.is_name(1) && parser.eat("mut");
                let name = parser.name()?;
                let binder = if is_mutable { PatternKind::Mutable } else { PatternKind::Name };
                let pattern = Pattern { kind: binder(name.clone()), span: parser.since(start) };
                fields.push((name, pattern));
            }
            Ok(())
        })?;
        Ok(PatternKind::Record { path: Box::new(path), fields, has_rest })
    }

    /// What follows `impl`.
    pub(super) fn implementation(&mut self) -> Parse<Impl> {
        if self.at("<") {
            let help = "write `impl Stack[a] { .. }`: a lower-case name in a type is a variable";
            return Err(self.error(self.span(), "an `impl` declares no type parameters", help));
        }
        let ty = self.ty()?;
        if self.at("for") {
            let help = "write `impl Type { .. }`; every type without a function in it can be \
                        compared, used as a key and printed";
            return Err(self.error(self.since(ty.span), "there are no traits", help));
        }
        let members = self.enclosed("{", |parser, _| {
            let member = || (!parser.at_closing()).then(|| parser.decl_of(Self::impl_item));
            Ok(std::iter::from_fn(member).collect_vec())
        })?;
        Ok(Impl { ty, members })
    }

    fn impl_item(&mut self) -> Parse<DeclKind> {
        if self.eat("fn") {
            return Ok(DeclKind::Function(self.name()?, self.function_or_method(true)?));
        }
        if self.at("extern") && self.next_is("fn") {
            self.position += 2;
            return self.extern_function(true);
        }
        let start = self.span();
        if self.at("let") || self.rust_keyword_for("let") {
            let binding = self.binding()?;
            if matches!(binding.pattern.kind, PatternKind::Name(_)) && !binding.is_recursive {
                return Ok(DeclKind::Let(binding));
            }
        }
        let help = "write `fn name(self) { .. }`, or a constant as `let NAME = value;`";
        Err(self.error(start, "an `impl` holds only functions and constants", help))
    }

    /// Takes the `&` before `self`, and leaves `self` or `mut self` to be read as a pattern.
    pub(super) fn receiver(&mut self) -> Option<Receiver> {
        let words = [0, 1, 2].map_each(|distance| self.ahead(distance).spelling());
        let receiver = match words {
            ["self", ..] | ["mut", "self", _] => return Some(Receiver::Value),
            ["&", "self", _] => Receiver::Borrowed,
            ["&", "mut", "self"] => Receiver::Mutable,
            _ => return None,
        };
        self.advance();
        Some(receiver)
    }
}
