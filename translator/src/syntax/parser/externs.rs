//! `extern` declarations: functions, methods, opaque types and mirrors.

use super::{Parse, Parser, Place};
use crate::lean::Consume;
use crate::source::Span;
use crate::syntax::*;

impl Parser {
    /// What follows `extern`.
    pub(super) fn external(&mut self) -> Parse<DeclKind> {
        if self.eat("type") {
            self.extern_type()
        } else if self.eat("fn") {
            self.extern_function(false)
        } else {
            Err(self.expected("`fn` or `type`", Place::Other))
        }
    }

    fn extern_type(&mut self) -> Parse<DeclKind> {
        let name = self.name()?;
        if self.at("[") || self.at("<") {
            let help = "declare one for each use, as in `extern type Ids = Vec<u64>;`";
            return Err(self.error(self.span(), "an `extern type` has no parameters", help));
        }
        let mut traits = Vec::new();
        while self.eat(if traits.is_empty() { ":" } else { "+" }) {
            traits.push(self.path()?);
        }
        let mut rust = self.after("=", Self::rust_type)?;
        if !self.at("{") && !self.at("(") {
            self.semicolon();
            return Ok(DeclKind::ExternType(name, rust, traits));
        }
        if let [first, ..] = &traits[..] {
            let help = "remove them: it is compared, hashed and shown by its fields";
            self.error(self.since(first.span), "a mirror declares no traits", help);
        }
        let mut ty = self.type_body(name, None, true)?;
        if rust.is_none() {
            rust = self.after("=", Self::rust_type)?;
        }
        if !self.follows_brace() {
            self.semicolon();
        } else {
            self.eat(";");
        }
        ty.mirror = Some(Mirror { rust });
        Ok(DeclKind::Type(ty))
    }

    /// What follows `extern fn`.
    pub(super) fn extern_function(&mut self, is_in_impl: bool) -> Parse<DeclKind> {
        let (name, start) = (self.name()?, self.span());
        let (first, mut receiver) = (self.position + 1, None);
        let params = self.list("(", |parser| {
            let start = parser.span();
            let taken = (is_in_impl && parser.position == first).then(|| parser.receiver());
            if let Some(kind) = taken.flatten() {
                parser.eat("mut");
                let name = parser.name()?;
                let ty = Path::of(Name { text: "Self".to_owned(), span: name.span });
                receiver = Some((kind, parser.since(start)));
                let ty = Type { span: name.span, kind: TypeKind::Named(ty, Vec::new()) };
                return Ok((Some(name), ty));
            }
            let name = parser.next_is(":").then(|| parser.name()).transpose()?;
            parser.position += usize::from(name.is_some());
            Ok((name, parser.ty()?))
        })?;
        let (names, params) = params.into_iter().unzip();
        let result = self.result()?;
        let span = self.since(start);
        let path = self.after("=", Self::rust_path)?;
        self.semicolon();
        let mut function =
            ExternFunction { name, receiver, names, params, result, path, member: None };
        if let Some((Receiver::Mutable, span)) = receiver {
            let help = "wrap it in a Rust function that takes the value and returns the new one";
            self.error(span, "an `extern fn` cannot change `self`", help);
        }
        function.member = is_in_impl.then(|| Box::new(forwarding(&function, span)));
        Ok(DeclKind::ExternFunction(function))
    }
}

/// `fn(self, other) { EXTERN_MEMBER(self, other) }`
fn forwarding(function: &ExternFunction, span: Span) -> Function {
    let name = |(index, (name, ty)): (usize, (&Option<Name>, &Type))| {
        let given = name.as_ref().map_or(Span { end: ty.span.start, ..ty.span }, |it| it.span);
        let is_self = index == 0 && function.receiver.is_some();
        Name { text: if is_self { "self".into() } else { format!("argument{index}") }, span: given }
    };
    let names = function.names.iter().zip(&function.params).enumerate().map(name).collect_vec();
    let mention =
        |name: &Name| Expr { kind: ExprKind::Path(Path::of(name.clone())), span: name.span };
    let callee = mention(&Name { text: EXTERN_MEMBER.to_owned(), span: function.name.span });
    let call = ExprKind::Call(Box::new(callee), names.iter().map(mention).collect_vec());
    let param = |name: Name| Param {
        pattern: Pattern { span: name.span, kind: PatternKind::Name(name) },
        ty: None,
    };
    Function {
        receiver: function.receiver.map(|_| Receiver::Value),
        needs_types: false,
        params: names.into_iter().map(param).collect_vec(),
        result: None,
        body: Block { statements: Vec::new(), value: Some(Expr { kind: call, span }.into()), span },
        span,
    }
}
