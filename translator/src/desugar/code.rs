//! Writing the translated code: statements, new variables, and the ways to deliver a value.

use super::Desugarer;
use crate::lean::Consume;
use crate::source::Span;
use crate::typed::*;

/// The statements that have been written since the start of a function or a branch.
#[derive(Default)]
pub struct Code(Vec<Step>);

enum Step {
    /// A primitive whose last operand is to be a closure of the steps after this one.
    Capture(Expr),
    Statement(Statement),
    /// Runs `body`, which calls the join point `name` to go on with the steps after this one.
    Join {
        name: Pattern,
        params: Vec<Pattern>,
        body: Expr,
    },
}

/// Control never comes back from an expression. This is the tail that ends its [`Code`].
pub struct Ended(pub Box<Expr>);

#[derive(Clone)]
pub struct Destination {
    pub carried: Vec<VarId>,
    /// A value that can only be `()` may be left out.
    pub takes_value: bool,
    pub route: Route,
}

/// What is done with the carried variables and the value.
#[derive(Clone)]
pub enum Route {
    /// They are the answer, with the value wrapped first, and then the whole.
    Answer { value: Wrappers, whole: Wrappers },
    /// They are the arguments of a join point, or of a loop's next turn.
    Call(VarId),
    /// They are the next parameters of the handler of a `for`, and this is its `resume`.
    Resume(VarId),
}

/// Constructors of `Result`, innermost first, each with the type that it makes.
pub type Wrappers = Vec<(usize, TypeId)>;

pub const OK: usize = 0;
pub const ERR: usize = 1;

impl Destination {
    pub fn identity() -> Self {
        Self {
            carried: Vec::new(),
            takes_value: true,
            route: Route::Answer { value: Vec::new(), whole: Vec::new() },
        }
    }
}

/// Whether evaluating it does nothing, so that it may be evaluated later or not at all.
pub fn is_inert(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(_)
        | ExprKind::Variable(..)
        | ExprKind::Constructor(..)
        | ExprKind::Operation(_)
        | ExprKind::Extern(..) => true,
        ExprKind::Tuple(items) => items.is_empty(),
        _ => false,
    }
}

impl Code {
    pub fn push(&mut self, statement: Statement) {
        self.0.push(Step::Statement(statement));
    }

    pub fn discard(&mut self, value: Expr) {
        if !is_inert(&value) {
            self.push(Statement::Discard(value));
        }
    }

    pub fn join(&mut self, name: Pattern, params: Vec<Pattern>, body: Expr) {
        self.0.push(Step::Join { name, params, body });
    }

    pub fn pass_the_rest_to(&mut self, primitive: Expr) {
        self.0.push(Step::Capture(primitive));
    }

    pub fn end(self, mut tail: Expr) -> Expr {
        let (ty, mut later) = (tail.ty, Vec::new());
        let block = |later: &mut Vec<Statement>, tail| {
            Expr::block(later.drain(..).rev().collect_vec(), tail)
        };
        for step in self.0.into_iter().rev() {
            match step {
                Step::Statement(statement) => later.push(statement),
                Step::Capture(mut primitive) => {
                    let rest = Function { params: Vec::new(), body: block(&mut later, tail) };
                    if let ExprKind::Unwinding(_, operands) = &mut primitive.kind
                        && let Some(last) = operands.last_mut()
                    {
                        last.kind = ExprKind::Function(Box::new(rest));
                    }
                    tail = primitive;
                }
                Step::Join { name, params, body } => {
                    let rest = Function { params, body: block(&mut later, tail) };
                    let kind = ExprKind::Function(Box::new(rest));
                    let rest = Expr { kind, ty: name.ty, span: body.span };
                    tail = Expr { ty, ..Expr::block(vec![Statement::bind(name, rest)], body) };
                }
            }
        }
        block(&mut later, tail)
    }
}

impl Desugarer<'_> {
    pub fn unit(&self, span: Span) -> Expr {
        Expr { kind: ExprKind::Tuple(Vec::new()), ty: self.unit, span }
    }

    pub fn take(&self, expr: &mut Expr) -> Expr {
        std::mem::replace(expr, self.unit(expr.span))
    }

    pub fn new_variable(&mut self, text: &str, ty: TypeId, span: Span) -> VarId {
        let name = Name { text: text.to_owned(), span, docs: Vec::new() };
        self.variables.push(Variable { name, ty, kind: VariableKind::Temporary })
    }

    pub fn mention(&self, variable: VarId, span: Span) -> Expr {
        let kind = ExprKind::Variable(variable, Vec::new());
        Expr { kind, ty: self.variables[variable].ty, span }
    }

    pub fn binder(&self, variable: VarId) -> Pattern {
        let Variable { name, ty, .. } = &self.variables[variable];
        Pattern { kind: PatternKind::Bind(variable), ty: *ty, span: name.span }
    }

    /// Evaluates a value now, and gives an expression that stands for it later.
    pub fn name(&mut self, code: &mut Code, value: Expr) -> Expr {
        if is_inert(&value) {
            return value;
        }
        let (variable, span) = (self.new_variable("value", value.ty, value.span), value.span);
        code.push(Statement::bind(self.binder(variable), value));
        self.mention(variable, span)
    }

    /// Gives a mutable variable a new version, which the caller must bind.
    pub fn next_version(&mut self, variable: VarId) -> VarId {
        let version =
            Variable { kind: VariableKind::Temporary, ..self.variables[variable].clone() };
        let version = self.variables.push(version);
        self.set_version(variable, version);
        version
    }

    pub fn latest(&self, variables: &[VarId], span: Span) -> Vec<Expr> {
        variables.iter().map(|&variable| self.mention(self.version(variable), span)).collect_vec()
    }

    /// The types of what arrives at a destination, where the value is of type `ty`.
    pub fn arriving_types(&self, destination: &Destination, ty: TypeId) -> Vec<TypeId> {
        let carried = destination.carried.iter().map(|&variable| self.variables[variable].ty);
        carried.chain(destination.takes_value.then_some(ty)).collect_vec()
    }

    /// Patterns for what arrives at a destination, and an expression for the value.
    pub fn receive(&mut self, at: &Destination, ty: TypeId, span: Span) -> (Vec<Pattern>, Expr) {
        let mut names = at.carried.iter().map(|&it| self.next_version(it)).collect_vec();
        let mut value = self.unit(span);
        if at.takes_value {
            names.push(self.new_variable("value", ty, span));
            value = self.mention(names[names.len() - 1], span);
        }
        (names.into_iter().map(|name| self.binder(name)).collect_vec(), value)
    }

    pub fn function_type(&mut self, params: Vec<TypeId>, result: TypeId) -> TypeId {
        self.types.intern(Type::Function { params, row: Row::default(), result })
    }

    /// A tuple, but for one item, which stands for itself.
    pub fn bundle_type(&mut self, items: Vec<TypeId>) -> TypeId {
        if let [only] = items[..] { only } else { self.types.intern(Type::Tuple(items)) }
    }

    /// The tail that delivers a translated value to its destination.
    pub fn deliver(&mut self, code: &mut Code, mut value: Expr, to: &Destination) -> Expr {
        let (ty, span) = (self.answer, value.span);
        let mut items = self.latest(&to.carried, span);
        if let Route::Answer { value: wrappers, .. } = &to.route {
            value = self.wrapped(value, wrappers);
        }
        if to.takes_value {
            items.push(value)
        } else {
            code.discard(value)
        }
        let function = match to.route {
            Route::Answer { ref whole, .. } => {
                let answer = self.answer_with(code, items, span);
                return self.wrapped(answer, whole);
            }
            Route::Call(function) => {
                // A closure cannot jump to a label outside itself.
                if self.is_in_closure {
                    self.variables[function].kind = VariableKind::Temporary;
                }
                function
            }
            Route::Resume(resume) => {
                items.insert(0, self.unit(span));
                resume
            }
        };
        self.reached.insert(function);
        Expr { kind: ExprKind::Call(self.mention(function, span).into(), items), ty, span }
    }

    /// `let (a, b) = f(); (a, b)` becomes `f()`, so that a call that came last still does.
    fn answer_with(&mut self, code: &mut Code, items: Vec<Expr>, span: Span) -> Expr {
        let is_same = |(pattern, item): (&Pattern, &Expr)| match (&pattern.kind, &item.kind) {
            (PatternKind::Bind(bound), ExprKind::Variable(named, _)) if bound == named => true,
            _ => pattern.ty == self.unit && item.ty == self.unit && is_inert(item),
        };
        let is_repeated = |pattern: &Pattern| match (&pattern.kind, &items[..]) {
            (_, [only]) => is_same((pattern, only)),
            (PatternKind::Tuple(parts), _) => {
                parts.len() == items.len() && parts.iter().zip(&items).all(is_same)
            }
            _ => false,
        };
        if let Some(Step::Statement(Statement::Bind(last))) = code.0.last_mut()
            && let BindingKind::Value(pattern, value) = &mut last.kind
            && last.generics.is_empty()
            && is_repeated(pattern)
        {
            let value = self.take(value);
            code.0.pop();
            return value;
        }
        self.bundle(items, span)
    }

    pub fn bundle(&mut self, mut items: Vec<Expr>, span: Span) -> Expr {
        let ty = self.bundle_type(items.iter().map(|item| item.ty).collect_vec());
        if items.len() == 1 {
            items.remove(0)
        } else {
            Expr { kind: ExprKind::Tuple(items), ty, span }
        }
    }

    pub fn bundle_pattern(&mut self, mut parts: Vec<Pattern>, span: Span) -> Pattern {
        let ty = self.bundle_type(parts.iter().map(|part| part.ty).collect_vec());
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            Pattern { kind: PatternKind::Tuple(parts), ty, span }
        }
    }

    pub fn result_type(&mut self, ok: TypeId, err: TypeId) -> TypeId {
        self.types
            .intern(Type::Data(self.known.result, vec![Argument::Type(ok), Argument::Type(err)]))
    }

    pub fn wrapped(&mut self, value: Expr, wrappers: &[(usize, TypeId)]) -> Expr {
        wrappers.iter().fold(value, |value, &(index, result)| {
            let (ty, span) = (self.function_type(vec![value.ty], result), value.span);
            let wrap = Expr { kind: ExprKind::Constructor(self.known.result, index), ty, span };
            Expr { kind: ExprKind::Call(wrap.into(), vec![value]), ty: result, span }
        })
    }

    /// `match result { Ok(x) => ok(x), Err(x) => err(x) }`, where the two `x` have these types.
    pub fn either(
        &mut self,
        result: Expr,
        types: [TypeId; 2],
        ok: impl FnOnce(&mut Self, Expr) -> Expr,
        err: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let span = result.span;
        let [first, second] = types.map(|ty| self.new_variable("value", ty, span));
        let bodies = [ok(self, self.mention(first, span)), err(self, self.mention(second, span))];
        let ty = bodies[0].ty;
        let arm = |((index, name), body)| {
            let kind = PatternKind::Constructor(self.known.result, index, vec![self.binder(name)]);
            Arm::plain(Pattern { kind, ty: result.ty, span }, body)
        };
        let arms = [(OK, first), (ERR, second)].into_iter().zip(bodies).map(arm).collect_vec();
        Expr { kind: ExprKind::Match(vec![Port::plain(result)], arms), ty, span }
    }

    pub fn handler_value(
        &mut self,
        handler: Handler,
        input: TypeId,
        output: TypeId,
        span: Span,
    ) -> Expr {
        let (handled, row) = (handler.handled.clone(), Row::default());
        let ty = self.types.intern(Type::Handler { handled, input, row, output });
        Expr { kind: ExprKind::Handler(Box::new(handler)), ty, span }
    }
}
