//! Declarations, blocks and the bindings in them.

use super::{Context, Parse, Parser, Place};
use crate::diagnostic::{Diagnostic, Fix};
use crate::source::Span;
use crate::syntax::*;

impl Parser {
    /// Up to the end of the module or of the program.
    pub(super) fn decls(&mut self) -> Vec<Decl> {
        let mut decls: Vec<Decl> = Vec::new();
        while !self.at_closing() {
            let decl = self.decl();
            let can_join = |decl: &Decl| {
                use DeclKind::*;
                matches!(decl.kind, Function(..) | Type(_) | Effect(_) | Alias(_) | Error(_))
            };
            let is_joined = decl.is_joined && can_join(&decl) && decls.last().is_some_and(can_join);
            if decl.is_joined && !is_joined {
                self.misplaced_and(decl.span);
            }
            decls.push(Decl { is_joined, ..decl });
        }
        decls
    }

    fn misplaced_and(&mut self, span: Span) {
        let message = "`and` joins a `fn`, `type` or `effect` to one just before it";
        self.error(span, message, "remove `and`, or declare both functions with `fn`");
    }

    pub(super) fn at_decl(&self) -> bool {
        match self.spelling() {
            "let" | "pub" => true,
            "use" if self.next_is("::") => true,
            "fn" | "mod" | "use" | "import" | "type" | "effect" | "impl" => self.is_name(1),
            "extern" => self.next_is("fn") || self.next_is("type"),
            "and" => self.ahead(1).is_keyword(),
            _ => false,
        }
    }

    pub(super) fn decl(&mut self) -> Decl {
        self.decl_of(Self::item)
    }

    /// The comments and words before a declaration, and then what `item` reads.
    pub(super) fn decl_of(&mut self, item: fn(&mut Self) -> Parse<DeclKind>) -> Decl {
        let (first, start) = (self.position, self.span());
        let docs = self.docs();
        let is_joined = self.eat("and");
        let is_public = self.eat("pub");
        // Also the name in another language's declaration, such as `fun f`.
        let name = (0..2).map(|skipped| self.position + 1 + skipped).find_map(|position| {
            let token = self.tokens.get(position).filter(|token| !token.kind.is_keyword())?;
            Some(Name { text: token.kind.spelling().to_owned(), span: token.span })
        });
        let name = name.filter(|name| name.text.starts_with(char::is_alphabetic));
        let mut kind = item(self).unwrap_or_else(|_| {
            if self.position == first {
                self.skip();
            }
            self.skip_until(Self::at_decl);
            DeclKind::Error(name)
        });
        if let DeclKind::Type(ty) = &mut kind {
            self.claim_attributes(first, ty.name.span);
            ty.attributes = std::mem::take(&mut self.claimed);
        }
        Decl { docs, is_joined, is_public, kind, span: self.since(start) }
    }

    fn item(&mut self) -> Parse<DeclKind> {
        Ok(if self.eat("mod") {
            let name = self.name()?;
            let body = |parser: &mut Self| parser.enclosed("{", |parser, _| Ok(parser.decls()));
            DeclKind::Module(name, (!self.eat(";")).then(|| self.nested(body)).transpose()?)
        } else if self.eat("use") || self.eat("import") {
            let path = self.imported_path()?;
            self.eat(";");
            DeclKind::Use(path)
        } else if self.at("let") || self.rust_keyword_for("let") {
            DeclKind::Let(self.binding()?)
        } else if self.eat("fn") {
            DeclKind::Function(self.name()?, self.function()?)
        } else if self.at("type") || self.rust_keyword_for("type") {
            self.advance();
            let (name, params) = (self.name()?, self.type_params()?);
            if self.eat("=") {
                let meaning = Aliased::Type(self.aliased_type()?);
                return Ok(self.alias(Alias { name, params, meaning }));
            }
            DeclKind::Type(self.type_body(name, params, false)?)
        } else if self.eat("effect") {
            let (name, params) = (self.name()?, self.type_params()?);
            self.finished = (Place::EffectHead, self.position);
            if self.at("=") && self.next_is("<") {
                self.advance();
                let meaning = Aliased::Effects(self.row()?);
                return Ok(self.alias(Alias { name, params, meaning }));
            }
            let operations = self.members(Self::signature)?;
            DeclKind::Effect(EffectDecl { name, params: params.unwrap_or_default(), operations })
        } else if self.eat("impl") {
            DeclKind::Impl(self.implementation()?)
        } else if self.at("elaboration") {
            DeclKind::Elaboration(self.elaboration()?)
        } else if self.eat("extern") {
            self.external()?
        } else {
            return Err(self.expected("a declaration", Place::Decl));
        })
    }

    /// It may be Rust's. One that starts with `::` names a crate, and has an empty first name.
    fn imported_path(&mut self) -> Parse<Path> {
        let (start, mut modules) = (self.span(), Vec::new());
        let mut name = match self.at("::") {
            true => Name { text: String::new(), span: start },
            false => self.name()?,
        };
        while self.eat("::") {
            // A module of Rust's may be called `handler` or `effect`.
            let next = match self.kind().is_keyword() && (self.next_is(";") || self.next_is("::")) {
                true => Name { text: self.spelling().to_owned(), span: self.advance() },
                false => self.name()?,
            };
            modules.push(std::mem::replace(&mut name, next));
        }
        Ok(Path { modules, name, span: self.since(start) })
    }

    fn type_params(&mut self) -> Parse<Option<Vec<Name>>> {
        self.at("[").then(|| self.list("[", Self::name)).transpose()
    }

    /// The right side of `type Name =`, where other languages would list constructors.
    fn aliased_type(&mut self) -> Parse<Type> {
        let ty = self.ty()?;
        if self.at("|") || self.at("(") || self.at("of") {
            return Err(self.expected("`;`", Place::TypeHead));
        }
        Ok(ty)
    }

    fn alias(&mut self, alias: Alias) -> DeclKind {
        self.semicolon();
        DeclKind::Alias(alias)
    }

    pub(super) fn needs_parentheses(&mut self, constructor: &Name) {
        let help = format!("write `{}()`", constructor.text);
        let error = Diagnostic::error(constructor.span, "a constructor always takes parentheses");
        self.report(error.offer(help, [Fix::after(constructor.span, "()")]));
    }

    fn signature(&mut self) -> Parse<Signature> {
        let docs = self.docs();
        if !self.is_name(0) || self.is_name(1) {
            return Err(self.expected("an operation and its parameters", Place::Signature));
        }
        let name = self.name()?;
        self.finished = (Place::Signature, self.position);
        let params = self.list("(", Self::computation)?;
        // Without a result, the name of the next operation would be taken for one.
        let is_next_operation = self.is_name(0) && self.next_is("(");
        if is_next_operation || matches!(self.spelling(), "}" | "," | ";") {
            let help = "write it after the parameters, or `()` if there is none: `log(String) ()`";
            return Err(self.error(
                self.since(name.span),
                "this operation has no result type",
                help,
            ));
        }
        let result = self.result()?;
        Ok(Signature { docs, span: self.since(name.span), name, params, result })
    }

    fn at_statement(&self) -> bool {
        self.at("let") || self.at("fn") && self.is_name(1) || self.at("and") && self.next_is("fn")
    }

    /// Also where the closing brace seems to be missing.
    fn at_block_end(&self) -> bool {
        self.at_closing() || self.at_decl() && !self.at_statement()
    }

    /// Ends a statement or a declaration, and tells whether nothing had to be skipped.
    pub(super) fn semicolon(&mut self) -> bool {
        let can_go_on = self.at_decl() || self.at_operand() && !self.at("(") || self.at_closing();
        let is_whole = self.eat(";") || self.missing(";", "`;`", can_go_on).is_ok();
        if !is_whole {
            self.skip_statement();
        }
        is_whole
    }

    fn skip_statement(&mut self) {
        self.skip_until(|parser| parser.at(";") || parser.at_decl());
        self.eat(";");
    }

    /// Takes the `;` after an expression, unless it `needs_none`. A faulty one is skipped.
    fn terminated(&mut self, expr: Parse<Expr>, start: Span, needs_none: bool) -> Expr {
        match expr {
            Ok(expr) if needs_none || self.semicolon() => return expr,
            Ok(_) => {}
            Err(_) => self.skip_statement(),
        }
        Expr { kind: ExprKind::Error, span: self.since(start) }
    }

    /// `let`, with its `;`.
    pub(super) fn binding(&mut self) -> Parse<Let> {
        self.advance();
        let is_recursive = self.eat("rec");
        let pattern = self.pattern()?;
        let annotation = self.after(":", Self::computation)?;
        self.expect("=")?;
        let (start, mut otherwise) = (self.span(), None);
        let value = self.within(Context::Free, Self::expr).and_then(|value| {
            otherwise = self.after("else", |parser| parser.nested(Self::block).map(Box::new))?;
            Ok(value)
        });
        let value = self.terminated(value, start, false);
        Ok(Let { is_recursive, pattern, annotation, value, otherwise })
    }

    /// What follows `fn` or its name.
    pub(super) fn function(&mut self) -> Parse<Function> {
        self.function_or_method(false)
    }

    pub(super) fn function_or_method(&mut self, is_in_impl: bool) -> Parse<Function> {
        let (start, first, type_directed) = (self.span(), self.position + 1, self.type_directed);
        let mut receiver = None;
        let params = self.list("(", |parser| {
            if is_in_impl && parser.position == first {
                receiver = parser.receiver();
            }
            Ok(Param { pattern: parser.pattern()?, ty: parser.after(":", Self::ty)? })
        })?;
        self.finished = (Place::Parameters, self.position);
        let has_result = self.at("->") || self.at_type();
        let result = has_result.then(|| self.result()).transpose()?;
        let body = self.block()?;
        let needs_types = self.type_directed > type_directed;
        Ok(Function { receiver, needs_types, params, result, body, span: self.since(start) })
    }

    pub(super) fn block(&mut self) -> Parse<Block> {
        let start = self.span();
        let opening = self.open("{")?;
        self.rest_of_block(start, opening, Vec::new())
    }

    pub(super) fn rest_of_block(
        &mut self,
        start: Span,
        opening: usize,
        mut statements: Vec<Statement>,
    ) -> Parse<Block> {
        while !self.at_closing() {
            if !self.is_closed(opening) && self.at_block_end() {
                break;
            }
            let (first, start) = (self.position, self.span());
            let kind = self.statement(statements.last()).unwrap_or_else(|_| {
                self.skip_statement();
                StatementKind::Expr(Expr { kind: ExprKind::Error, span: self.since(start) })
            });
            if self.position == first {
                self.skip();
                self.skip_statement();
            }
            statements.push(Statement { kind, span: self.since(start) });
        }
        let is_closed = self.close(opening).is_ok();
        let last = statements.pop_if(|last| !matches!(last.kind, StatementKind::Defer(_)));
        let value = last.map(|last| match last.kind {
            StatementKind::Expr(value) => value,
            _ => {
                let span = last.span;
                if is_closed {
                    let help = "add the block's value after it, or `()` if it has none";
                    self.error(span, "a block cannot end in a binding", help);
                }
                statements.push(last);
                Expr { kind: ExprKind::Error, span: self.previous().span }
            }
        });
        statements.shrink_to_fit();
        Ok(Block { statements, value: value.map(Box::new), span: self.since(start) })
    }

    fn statement(&mut self, previous: Option<&Statement>) -> Parse<StatementKind> {
        if self.at("let") {
            return self.binding().map(StatementKind::Let);
        }
        if !self.at_statement() {
            let kind = if self.at_defer() && self.eat("defer") {
                StatementKind::Defer
            } else {
                StatementKind::Expr
            };
            let (start, expr) = (self.span(), self.within(Context::Statement, Self::expr));
            let can_go_on =
                self.at_operand() || self.at_statement() || self.at("-") || self.at_label();
            let is_elif = matches!(self.spelling(), "elif" | "elsif") && self.is_name(1);
            let needs_none = self.at_block_end() || self.follows_brace() && can_go_on && !is_elif;
            return Ok(kind(self.terminated(expr, start, needs_none)));
        }
        let follows_function =
            previous.is_some_and(|it| matches!(it.kind, StatementKind::Function { .. }));
        let has_and = self.eat("and");
        if has_and && !follows_function {
            self.misplaced_and(self.previous().span);
        }
        self.advance();
        let (name, function) = (self.name()?, self.nested(Self::function)?);
        Ok(StatementKind::Function { is_joined: has_and && follows_function, name, function })
    }
}
