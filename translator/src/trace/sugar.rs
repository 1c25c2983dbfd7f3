//! Finds the places where the program that runs is not the one that was written.
//!
//! Every expression of the typed tree has a span within the source that it was made from. So the
//! files are parsed again, and an expression is judged by what is written around its span.

use crate::index::{Map, Set};
use crate::source::{FileId, Sources, Span};
use crate::syntax::*;
use crate::typed::{self, Program};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// An expression that is translated on its own, such as a method call or a format string.
    Expression,
    /// A body that runs as it is written, apart from such expressions.
    PlainBody,
    /// A body with assignments, loops or jumps, which is translated as a whole. The methods of
    /// `std` count as such, since a trace steps over them.
    TranslatedBody,
}

struct Area {
    kind: Kind,
    /// For a function it takes in the parameters.
    covered: Span,
    quoted: Span,
}

/// Source text that stands in a trace for what it was translated to.
#[derive(Clone, Copy)]
pub struct Quotation {
    pub span: Span,
    pub is_body: bool,
}

pub struct Sugar {
    /// In each file, the smallest first.
    areas: Map<FileId, Vec<Area>>,
    statements: Map<FileId, Vec<Span>>,
}

impl Sugar {
    pub fn new(program: &Program, sources: &Sources) -> Self {
        let operations = program.effects.values().flat_map(|it| &it.operations).map(|it| &it.name);
        let variables =
            program.variables.values().filter(|it| it.kind == typed::VariableKind::Written);
        let names = operations.chain(variables.map(|it| &it.name));
        let bound: Set<_> = names.map(|name| &*name.text).collect();
        let (mut areas, mut statements) = (Map::default(), Map::default());
        for (file, source) in sources.files.iter() {
            let (is_std, bound) = (source.is_std, &bound);
            let mut finder = Finder {
                is_std,
                bound,
                areas: Vec::new(),
                statements: Vec::new(),
                is_imperative: false,
            };
            finder.decls(&parse(file, &source.text).decls);
            finder.areas.sort_by_key(|it| (it.covered.end - it.covered.start, it.kind));
            finder.statements.sort_by_key(|it| it.end - it.start);
            areas.insert(file, finder.areas);
            statements.insert(file, finder.statements);
        }
        Self { areas, statements }
    }

    /// What to show for the code at `span`, unless that runs as it is written.
    pub fn around(&self, span: Span) -> Option<Quotation> {
        let mut outermost = None;
        for area in self.areas[&span.file].iter().filter(|it| it.covered.contains(span)) {
            match area.kind {
                Kind::Expression => {
                    outermost = Some(Quotation { span: area.quoted, is_body: false })
                }
                Kind::PlainBody => break,
                Kind::TranslatedBody => {
                    return Some(Quotation { span: area.quoted, is_body: true });
                }
            }
        }
        outermost
    }

    /// The innermost statement that holds `span`. The last expression of a block is one too.
    pub fn statement_at(&self, span: Span) -> Option<Span> {
        self.statements[&span.file].iter().copied().find(|it| it.contains(span))
    }
}

struct Finder<'a> {
    is_std: bool,
    /// A word such as `return` is a plain name if the program binds it.
    bound: &'a Set<&'a str>,
    areas: Vec<Area>,
    statements: Vec<Span>,
    /// Whether the body at hand has been found to assign, loop or jump.
    is_imperative: bool,
}

impl Finder<'_> {
    fn decls(&mut self, decls: &[Decl]) {
        for decl in decls {
            match &decl.kind {
                DeclKind::Module(_, Some(body)) => self.decls(body),
                DeclKind::Impl(_) if self.is_std => {
                    self.body(decl.span, decl.span, |this| this.is_imperative = true);
                }
                DeclKind::Impl(block) => self.decls(&block.members),
                DeclKind::Let(binding) => self.apart(&binding.value),
                DeclKind::Function(_, function) => self.function(function),
                DeclKind::Elaboration(elaboration) => self.clauses(&elaboration.clauses),
                _ => {}
            }
        }
    }

    fn body(&mut self, covered: Span, quoted: Span, walk: impl FnOnce(&mut Self)) {
        let outer = std::mem::take(&mut self.is_imperative);
        walk(self);
        let kind = if self.is_imperative { Kind::TranslatedBody } else { Kind::PlainBody };
        self.areas.push(Area { kind, covered, quoted });
        self.is_imperative = outer;
    }

    fn apart(&mut self, expr: &Expr) {
        self.body(expr.span, expr.span, |this| this.expr(expr));
    }

    fn function(&mut self, function: &Function) {
        self.body(function.span, function.body.span, |this| {
            this.is_imperative = function.params.iter().any(|param| has_mut(&param.pattern));
            this.block(&function.body);
        });
    }

    fn clauses(&mut self, clauses: &[Clause]) {
        clauses.iter().for_each(|it| self.body(it.span, it.body.span, |this| this.block(&it.body)));
    }

    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            self.statements.push(statement.span);
            match &statement.kind {
                StatementKind::Let(binding) => {
                    self.is_imperative |= binding.otherwise.is_some() || has_mut(&binding.pattern);
                    self.expr(&binding.value);
                    binding.otherwise.iter().for_each(|block| self.block(block));
                }
                StatementKind::Function { function, .. } => self.function(function),
                StatementKind::Expr(expr) => self.expr(expr),
                StatementKind::Defer(cleanup) => {
                    self.is_imperative = true;
                    self.expr(cleanup);
                }
            }
        }
        if let Some(value) = &block.value {
            self.statements.push(value.span);
            self.expr(value);
        }
    }

    fn is_word(&self, expr: &Expr, words: &[&str]) -> bool {
        let ExprKind::Path(Path { name, .. }) = &expr.kind else { return false };
        words.contains(&&*name.text) && !self.bound.contains(&*name.text)
    }

    fn expr(&mut self, expr: &Expr) {
        use ExprKind::*;
        let is_translated = match &expr.kind {
            Record(_) | Field(..) | MethodCall(_) | Index(..) | Range { .. } => true,
            Binary(operator, ..) => matches!(operator, BinaryOperator::Bits(_)),
            Call(callee, _) => self.is_word(callee, &FORMAT_WORDS),
            List(items) => items.last().is_some_and(|it| matches!(it.kind, Spread(_))),
            _ => false,
        };
        if is_translated {
            self.areas.push(Area { kind: Kind::Expression, covered: expr.span, quoted: expr.span });
        }
        self.is_imperative |= match &expr.kind {
            Assign(..) | Loop(_) | Let(..) => true,
            Jump(jump) => !self.bound.contains(&*jump.word.text),
            _ => self.is_word(expr, &["return"]),
        };
        self.parts(expr);
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn parts(&mut self, expr: &Expr) {
        use ExprKind::*;
        match &expr.kind {
            Literal(_) | Path(_) | Error => {}
            Parenthesised(inner)
            | Negate(inner)
            | Not(inner)
            | Lift(_, inner)
            | Field(inner, _)
            | Spread(inner)
            | Let(_, inner) => self.expr(inner),
            Tuple(items) | List(items) => self.all(items),
            Block(block) => self.block(block),
            Call(callee, arguments) => self.all([&**callee].into_iter().chain(arguments)),
            Binary(_, _, left, right) | Index(left, right) | Assign(_, _, left, right) => {
                self.all([&**left, right])
            }
            Function(function) => self.function(function),
            If { condition, consequence, alternative } => {
                self.all([&**condition, consequence].into_iter().chain(alternative.as_deref()));
            }
            Match(ports, arms) => {
                self.all(ports);
                for arm in arms {
                    let binds_mut = |it: &PortPattern| matches!(&it.kind, PortPatternKind::Value(it) if has_mut(it));
                    self.is_imperative |= arm.patterns.iter().any(binds_mut);
                    self.statements.push(arm.body.span);
                    self.all(arm.guard.iter().chain([&arm.body]));
                }
            }
            Handler(handler) => {
                self.all(handler.params.iter().map(|param| &param.1));
                self.clauses(&handler.clauses);
            }
            Handle(handler, body) => {
                self.expr(handler);
                self.apart(body);
            }
            Elaboration(elaboration) => self.clauses(&elaboration.clauses),
            Elab(_, elaboration, body) => {
                self.all(elaboration.as_deref().into_iter().chain([&**body]))
            }
            Record(record) => {
                self.all(record.fields.iter().map(|field| &field.1).chain(&record.base))
            }
            MethodCall(call) => self.all([&call.receiver].into_iter().chain(&call.arguments)),
            Range { start, end, .. } => {
                self.all(start.as_deref().into_iter().chain(end.as_deref()))
            }
            Loop(it) => {
                if let LoopHead::While(head) | LoopHead::For(_, head) = &it.head {
                    self.expr(head);
                }
                self.block(&it.body);
            }
            Jump(jump) => self.all(&jump.value),
        }
    }
}

fn has_mut(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Mutable(_) => true,
        PatternKind::Tuple(parts) | PatternKind::Constructor(_, parts) | PatternKind::Or(parts) => {
            parts.iter().any(has_mut)
        }
        PatternKind::List(items, rest) => items.iter().chain(rest.as_deref()).any(has_mut),
        PatternKind::Record { fields, .. } => fields.iter().any(|field| has_mut(&field.1)),
        _ => false,
    }
}
