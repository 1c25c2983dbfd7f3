//! Constructors and named fields, in declarations, literals and patterns; and `impl` blocks.

use super::{Context, Parse, Parser, Place};
use crate::diagnostic::{Diagnostic, Fix};
use crate::syntax::*;

impl Parser {
    /// Whether the `{` that comes next is followed by `name:`.
    fn at_named_field(&self) -> bool {
        let first = if self.next_is("pub") { 2 } else { 1 };
        self.at("{") && self.is_name(first) && self.ahead(first + 1).spelling() == ":"
    }

    /// The braces after `type Name`.
    pub(super) fn constructors(&mut self, ty: &Name) -> Parse<Vec<Constructor>> {
        self.finished = (Place::TypeHead, self.position);
        if self.at_named_field() {
            return Ok(vec![self.with_named_fields(ty.clone(), Vec::new())?]);
        }
        self.list("{", |parser| {
            let (docs, name) = (parser.docs(), parser.name()?);
            let fields = if parser.at_named_field() {
                return parser.with_named_fields(name, docs);
            } else if parser.at(",") || parser.at("}") {
                parser.needs_parentheses(&name);
                Vec::new()
            } else {
                parser.finished = (Place::Constructor, parser.position);
                parser.list("(", Self::ty)?
            };
            let span = parser.since(name.span);
            Ok(Constructor { docs, name, fields, field_names: Vec::new(), span })
        })
    }

    fn with_named_fields(&mut self, name: Name, docs: Docs) -> Parse<Constructor> {
        let fields = self.list("{", |parser| {
            let docs = parser.docs();
            if parser.at("pub") {
                let span = parser.advance();
                let error = Diagnostic::error(span, "a field is as public as its type");
                parser.report(error.offer("remove `pub`", [Fix::remove(span)]));
            }
            let name = parser.name()?;
            parser.expect(":")?;
            Ok(((name, docs), parser.ty()?))
        })?;
        let (field_names, fields) = fields.into_iter().unzip();
        Ok(Constructor { docs, span: self.since(name.span), name, fields, field_names })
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
            Ok(std::iter::from_fn(member).collect())
        })?;
        Ok(Impl { ty, members })
    }

    fn impl_item(&mut self) -> Parse<DeclKind> {
        if self.eat("fn") {
            return Ok(DeclKind::Function(self.name()?, self.function_or_method(true)?));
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
        let words = [0, 1, 2].map(|distance| self.ahead(distance).spelling());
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
