//! Declarations, blocks and the bindings in them.

use super::{Parse, Parser, Place};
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
                matches!(decl.kind, Function(..) | Type(_) | Effect(_) | Error(_))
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
            "fn" | "mod" | "use" | "import" | "type" | "effect" => self.is_name(1),
            "extern" => self.next_is("fn") || self.next_is("type"),
            "and" => self.ahead(1).is_keyword(),
            _ => false,
        }
    }

    pub(super) fn decl(&mut self) -> Decl {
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
        let kind = self.item().unwrap_or_else(|_| {
            if self.position == first {
                self.skip();
            }
            self.skip_until(Self::at_decl);
            DeclKind::Error(name)
        });
        Decl { docs, is_joined, is_public, kind, span: self.since(start) }
    }

    fn item(&mut self) -> Parse<DeclKind> {
        Ok(if self.eat("mod") {
            let name = self.name()?;
            let body = |parser: &mut Self| parser.enclosed("{", |parser, _| Ok(parser.decls()));
            DeclKind::Module(name, (!self.eat(";")).then(|| self.nested(body)).transpose()?)
        } else if self.eat("use") || self.eat("import") {
            let path = self.path()?;
            self.eat(";");
            DeclKind::Use(path)
        } else if self.at("let") {
            DeclKind::Let(self.binding()?)
        } else if self.eat("fn") {
            DeclKind::Function(self.name()?, self.function()?)
        } else if self.eat("type") {
            let (name, params) = (self.name()?, self.type_params()?);
            DeclKind::Type(TypeDecl { name, params, constructors: self.constructors()? })
        } else if self.eat("effect") {
            let (name, params) = (self.name()?, self.type_params()?.unwrap_or_default());
            self.finished = (Place::EffectHead, self.position);
            let operations = self.members(Self::signature)?;
            DeclKind::Effect(EffectDecl { name, params, operations })
        } else if self.at("elaboration") {
            DeclKind::Elaboration(self.elaboration()?)
        } else if self.eat("extern") {
            self.external()?
        } else {
            return Err(self.expected("a declaration", Place::Decl));
        })
    }

    fn type_params(&mut self) -> Parse<Option<Vec<Name>>> {
        self.at("[").then(|| self.list("[", Self::name)).transpose()
    }

    fn constructors(&mut self) -> Parse<Vec<Constructor>> {
        self.finished = (Place::TypeHead, self.position);
        self.list("{", |parser| {
            let docs = parser.docs();
            let name = parser.name()?;
            let fields = if parser.at(",") || parser.at("}") {
                parser.needs_parentheses(&name);
                Vec::new()
            } else {
                parser.finished = (Place::Constructor, parser.position);
                parser.list("(", Self::ty)?
            };
            Ok(Constructor { docs, span: parser.since(name.span), name, fields })
        })
    }

    pub(super) fn needs_parentheses(&mut self, constructor: &Name) {
        let help = format!("write `{}()`", constructor.text);
        self.error(constructor.span, "a constructor always takes parentheses", &help);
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

    fn external(&mut self) -> Parse<DeclKind> {
        let kind = if self.eat("type") {
            DeclKind::ExternType(self.name()?, self.after("=", Self::rust_type)?)
        } else if self.eat("fn") {
            let (name, params, result) = (self.name()?, self.list("(", Self::ty)?, self.result()?);
            let path = self.after("=", Self::rust_path)?;
            DeclKind::ExternFunction(ExternFunction { name, params, result, path })
        } else {
            return Err(self.expected("`fn` or `type`", Place::Other));
        };
        self.semicolon();
        Ok(kind)
    }

    fn at_statement(&self) -> bool {
        self.at("let") || self.at("fn") && self.is_name(1) || self.at("and") && self.next_is("fn")
    }

    /// Also where the closing brace seems to be missing.
    fn at_block_end(&self) -> bool {
        self.at_closing() || self.at_decl() && !self.at_statement()
    }

    /// Ends a statement or a declaration, and tells whether nothing had to be skipped.
    fn semicolon(&mut self) -> bool {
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

    /// An expression and the `;` after it. A faulty one is skipped.
    fn terminated_expr(&mut self, may_end_block: bool) -> Expr {
        let start = self.span();
        match self.expr() {
            Ok(expr) if may_end_block && self.at_block_end() || self.semicolon() => return expr,
            Ok(_) => {}
            Err(_) => self.skip_statement(),
        }
        Expr { kind: ExprKind::Error, span: self.since(start) }
    }

    /// `let`, with its `;`.
    fn binding(&mut self) -> Parse<Let> {
        self.advance();
        let is_recursive = self.eat("rec");
        if self.at("mut") && self.is_name(1) {
            let span = self.advance();
            let help = "remove `mut`; bind the name again with `let`, or keep state in a handler";
            self.error(span, "a binding cannot be mutable", help);
        }
        let pattern = self.pattern()?;
        let annotation = self.after(":", Self::computation)?;
        self.expect("=")?;
        Ok(Let { is_recursive, pattern, annotation, value: self.terminated_expr(false) })
    }

    /// What follows `fn` or its name.
    pub(super) fn function(&mut self) -> Parse<Function> {
        let start = self.span();
        let params = self.list("(", |parser| {
            Ok(Param { pattern: parser.pattern()?, ty: parser.after(":", Self::ty)? })
        })?;
        self.finished = (Place::Parameters, self.position);
        let has_result = self.at("->") || self.at_type();
        let result = has_result.then(|| self.result()).transpose()?;
        Ok(Function { params, result, body: self.block()?, span: self.since(start) })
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
        let value = statements.pop().map(|last| match last.kind {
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
            return Ok(StatementKind::Expr(self.terminated_expr(true)));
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
