//! Types and rows.

use super::{Parse, Parser, Place};
use crate::syntax::*;

impl Parser {
    /// Whether `row? type` can start here.
    pub(super) fn at_type(&self) -> bool {
        self.at_path() || matches!(self.spelling(), "(" | "<" | "fn")
    }

    pub(super) fn result(&mut self) -> Parse<Computation> {
        self.eat("->");
        self.computation()
    }

    pub(super) fn computation(&mut self) -> Parse<Computation> {
        let row = self.at("<").then(|| self.row()).transpose()?;
        Ok(Computation { row, ty: self.ty()? })
    }

    pub(super) fn ty(&mut self) -> Parse<Type> {
        while self.at("<") && self.next_is(">") {
            self.position += 2;
        }
        self.skip_reference();
        let start = self.span();
        let kind = self.nested(Self::type_kind)?;
        self.finished = (Place::Type, self.position);
        Ok(Type { kind, span: self.since(start) })
    }

    fn type_kind(&mut self) -> Parse<TypeKind> {
        if self.eat("_") {
            Ok(TypeKind::Inferred)
        } else if self.at("(") {
            Ok(match <[_; 1]>::try_from(self.list("(", Self::ty)?) {
                Ok([only]) => only.kind,
                Err(items) => TypeKind::Tuple(items),
            })
        } else if self.eat("fn") {
            Ok(TypeKind::Function(self.list("(", Self::ty)?, self.result()?.into()))
        } else if self.at_path() {
            let path = self.path()?;
            if self.at("<") {
                let name = &path.name.text;
                let help = format!("write `{name}[...]`; angle brackets hold a row of effects");
                let error = self.error(self.span(), "type arguments take square brackets", &help);
                self.skip_angle_brackets();
                return if self.at_end() { Err(error) } else { Ok(TypeKind::Error) };
            }
            Ok(TypeKind::Named(path, self.type_arguments()?))
        } else {
            Err(self.expected("a type", Place::BeforeType))
        }
    }

    fn skip_angle_brackets(&mut self) {
        let mut depth = 0;
        while !self.at_closing() && !matches!(self.spelling(), "{" | "=" | ";") {
            depth += i32::from(self.at("<")) - i32::from(self.at(">"));
            self.skip();
            if depth == 0 {
                break;
            }
        }
    }

    fn type_arguments(&mut self) -> Parse<Vec<TypeArgument>> {
        if !self.at("[") {
            return Ok(Vec::new());
        }
        self.list("[", |parser| match parser.at("<").then(|| parser.row()).transpose()? {
            Some(row) if !parser.at_type() => Ok(TypeArgument::Row(row)),
            row => Ok(TypeArgument::Type(Computation { row, ty: parser.ty()? })),
        })
    }

    pub(super) fn row(&mut self) -> Parse<Row> {
        let start = self.span();
        let mut labels = Vec::new();
        let mut tail = None;
        // A row as the tail of a row only adds to it.
        let mut open = 0;
        while self.eat("<") {
            open += 1;
            while self.at_path() {
                labels.push(self.nested(Self::label)?);
                if !self.eat(",") {
                    break;
                }
            }
            if !self.eat("|") {
                break;
            }
            if !self.at("<") {
                tail = Some(self.name()?);
                break;
            }
        }
        for _ in 0..open {
            if !self.eat(">") {
                return Err(self.expected("`>`", Place::Row));
            }
        }
        self.finished = (Place::Row, self.position);
        Ok(Row { labels, tail, span: self.since(start) })
    }

    pub(super) fn label(&mut self) -> Parse<Label> {
        let effect = self.path()?;
        let arguments = self.type_arguments()?;
        Ok(Label { span: self.since(effect.span), effect, arguments })
    }
}
