//! From the draft of the typed tree to the final one, by settling each type in it.

use super::settle::Settler;
use super::store::Store;
use crate::infer::draft::{self, NodeId};
use crate::lean::Consume;
use crate::source::Span;
use crate::typed::*;

/// Also gives the first place where a type is too large.
pub fn finish_program(store: &Store, draft: draft::Program) -> (Program, Option<Span>) {
    let draft::Program { mut types, mut params, aliases, extern_types, exports, known, .. } = draft;
    let mut finisher = Finisher(Settler::new(store, &mut types, &mut params, false));
    let data = draft.data.map(|data| finisher.data(data));
    let effects = draft.effects.map(|effect| finisher.effect(effect));
    let extern_fns = draft.extern_fns.map(|function| finisher.extern_fn(function));
    let bindings = finisher.all(draft.bindings, Finisher::binding);
    let main = draft.main.map(|main| finisher.expr(main));
    let variables = draft.variables.map(|it| Variable {
        ty: finisher.ty(it.ty, it.name.span),
        name: it.name,
        kind: it.kind,
    });
    let too_large = finisher.0.too_large;
    let program = Program {
        types,
        params,
        data,
        effects,
        aliases,
        extern_types,
        extern_fns,
        variables,
        bindings,
        main,
        exports,
        known,
        unwinding: None,
    };
    (program, too_large)
}

/// A span that a method takes is where a type that is too large gets reported.
struct Finisher<'a>(Settler<'a>);

impl Finisher<'_> {
    fn all<A, B>(&mut self, items: Vec<A>, finish: impl Fn(&mut Self, A) -> B) -> Vec<B> {
        items.into_iter().map(|item| finish(self, item)).collect_vec()
    }

    fn ty(&mut self, node: NodeId, span: Span) -> TypeId {
        self.0.measure(span, |settler| settler.ty(node))
    }

    fn types(&mut self, nodes: Vec<NodeId>, span: Span) -> Vec<TypeId> {
        self.all(nodes, |this, node| this.ty(node, span))
    }

    fn label(&mut self, label: draft::Label, span: Span) -> Label {
        let nodes = type_arguments(&label.arguments).collect_vec();
        let arguments = self.0.measure(span, |settler| settler.arguments(&nodes));
        Label { effect: label.effect, arguments }
    }

    fn labels(&mut self, labels: Vec<draft::Label>, span: Span) -> Vec<Label> {
        self.all(labels, |this, label| this.label(label, span))
    }

    fn data(&mut self, Data { name, params, constructors, rust }: draft::Data) -> Data {
        let constructors = self.all(constructors, |this, it| Constructor {
            fields: this.types(it.fields, it.name.span),
            name: it.name,
            field_names: it.field_names,
        });
        Data { name, params, constructors, rust }
    }

    fn effect(&mut self, effect: draft::Effect) -> Effect {
        let Effect { name, params, higher_order, operations } = effect;
        let operations = self.all(operations, |this, it| Operation {
            params: this.types(it.params, it.name.span),
            result: this.ty(it.result, it.name.span),
            name: it.name,
            generics: it.generics,
        });
        Effect { name, params, higher_order, operations }
    }

    fn extern_fn(&mut self, function: draft::ExternFn) -> ExternFn {
        let ExternFn { name, generics, params, param_names, result, rust, builtin } = function;
        let (params, result) = (self.types(params, name.span), self.ty(result, name.span));
        ExternFn { name, generics, params, param_names, result, rust, builtin }
    }

    fn binding(&mut self, Binding { generics, kind, span }: draft::Binding) -> Binding {
        let kind = match kind {
            BindingKind::Value(pattern, value) => {
                BindingKind::Value(self.pattern(pattern), self.expr(value))
            }
            BindingKind::Functions(group) => {
                BindingKind::Functions(self.all(group, |this, it| (it.0, this.function(it.1))))
            }
        };
        Binding { generics, kind, span }
    }

    fn statement(&mut self, statement: draft::Statement) -> Statement {
        match statement {
            Statement::Bind(binding) => Statement::Bind(self.binding(binding)),
            Statement::Discard(expr) => Statement::Discard(self.expr(expr)),
        }
    }

    fn function(&mut self, Function { params, body }: draft::Function) -> Function {
        Function { params: self.patterns(params), body: self.expr(body) }
    }

    fn handler(&mut self, handler: draft::Handler, span: Span) -> Handler {
        Handler {
            handled: self.labels(handler.handled, span),
            params: self.all(handler.params, |this, (name, initial)| (name, this.expr(initial))),
            on_return: handler.on_return.map(|function| self.function(function)),
            clauses: self.all(handler.clauses, Self::clause),
        }
    }

    fn clause(&mut self, clause: draft::Clause) -> Clause {
        let Clause { label, index, generics, params, resume, body, span } = clause;
        let (label, params) = (self.label(label, span), self.patterns(params));
        Clause { label, index, generics, params, resume, body: self.expr(body), span }
    }

    fn arm(&mut self, Arm { patterns, guard, body }: draft::Arm) -> Arm {
        Arm {
            patterns: self.all(patterns, Self::port_pattern),
            guard: guard.map(|guard| self.expr(guard)),
            body: self.expr(body),
        }
    }

    fn patterns(&mut self, patterns: Vec<draft::Pattern>) -> Vec<Pattern> {
        self.all(patterns, Self::pattern)
    }

    fn pattern(&mut self, Pattern { kind, ty, span }: draft::Pattern) -> Pattern {
        let ty = self.ty(ty, span);
        let kind = match kind {
            PatternKind::Wildcard => PatternKind::Wildcard,
            PatternKind::Bind(variable) => PatternKind::Bind(variable),
            PatternKind::Literal(literal) => PatternKind::Literal(literal),
            PatternKind::Tuple(items) => PatternKind::Tuple(self.patterns(items)),
            PatternKind::Or(alternatives) => PatternKind::Or(self.patterns(alternatives)),
            PatternKind::Constructor(data, index, fields) => {
                PatternKind::Constructor(data, index, self.patterns(fields))
            }
        };
        Pattern { kind, ty, span }
    }

    fn port_pattern(&mut self, pattern: draft::PortPattern) -> PortPattern {
        match pattern {
            PortPattern::Value(pattern) => PortPattern::Value(self.pattern(pattern)),
            PortPattern::Either(pattern) => PortPattern::Either(self.pattern(pattern)),
            PortPattern::Request { label, index, generics, params, continuation } => {
                let label = self.label(label, continuation.span);
                let (params, continuation) = (self.patterns(params), self.pattern(continuation));
                PortPattern::Request { label, index, generics, params, continuation }
            }
        }
    }

    fn operation(&mut self, used: draft::OperationUse, span: Span) -> OperationUse {
        let (label, types) = (self.label(used.label, span), self.types(used.types, span));
        OperationUse { label, index: used.index, types }
    }

    fn exprs(&mut self, exprs: Vec<draft::Expr>) -> Vec<Expr> {
        self.all(exprs, Self::expr)
    }

    fn boxed(&mut self, expr: draft::Expr) -> Box<Expr> {
        Box::new(self.expr(expr))
    }

    fn expr(&mut self, Expr { kind, ty, span }: draft::Expr) -> Expr {
        let ty = self.ty(ty, span);
        let kind = match kind {
            ExprKind::Literal(literal) => ExprKind::Literal(literal),
            ExprKind::Variable(name, types) => ExprKind::Variable(name, self.types(types, span)),
            ExprKind::Argument(name) => ExprKind::Argument(name),
            ExprKind::Constructor(data, index) => ExprKind::Constructor(data, index),
            ExprKind::Operation(used) => ExprKind::Operation(self.operation(used, span)),
            ExprKind::Extern(id, types) => ExprKind::Extern(id, self.types(types, span)),
            ExprKind::Unwinding(primitive, items) => {
                ExprKind::Unwinding(primitive, self.exprs(items))
            }
            ExprKind::Tuple(items) => ExprKind::Tuple(self.exprs(items)),
            ExprKind::List { cons, nil, items } => {
                ExprKind::List { cons, nil, items: self.exprs(items) }
            }
            ExprKind::Call(callee, arguments) => {
                ExprKind::Call(self.boxed(*callee), self.exprs(arguments))
            }
            ExprKind::CallByName(used, arguments) => {
                ExprKind::CallByName(self.operation(used, span), self.exprs(arguments))
            }
            ExprKind::Negate(operand) => ExprKind::Negate(self.boxed(*operand)),
            ExprKind::Not(operand) => ExprKind::Not(self.boxed(*operand)),
            ExprKind::Binary(operator, at, left, right) => {
                ExprKind::Binary(operator, at, self.boxed(*left), self.boxed(*right))
            }
            ExprKind::Function(function) => ExprKind::Function(Box::new(self.function(*function))),
            ExprKind::Block(statements, value) => {
                ExprKind::Block(self.all(statements, Self::statement), self.boxed(*value))
            }
            ExprKind::If(condition, yes, no) => {
                ExprKind::If(self.boxed(*condition), self.boxed(*yes), self.boxed(*no))
            }
            ExprKind::Match(ports, arms) => {
                let ports = self.all(ports, |this, Port { value, handled }| Port {
                    handled: this.labels(handled, span),
                    value: this.expr(value),
                });
                ExprKind::Match(ports, self.all(arms, Self::arm))
            }
            ExprKind::Handler(handler) => ExprKind::Handler(Box::new(self.handler(*handler, span))),
            ExprKind::Handle(handler, body) => {
                ExprKind::Handle(self.boxed(*handler), self.boxed(*body))
            }
            ExprKind::Elaboration(label, clauses) => {
                ExprKind::Elaboration(self.label(label, span), self.all(clauses, Self::clause))
            }
            ExprKind::Elab(elaboration, body) => {
                ExprKind::Elab(self.boxed(*elaboration), self.boxed(*body))
            }
            ExprKind::Lift(label, body) => {
                ExprKind::Lift(self.label(label, span), self.boxed(*body))
            }
            ExprKind::Imperative(form) => ExprKind::Imperative(self.imperative(*form, span).into()),
        };
        keep_tail_call(Expr { kind, ty, span })
    }

    fn imperative(&mut self, form: Imperative<NodeId>, span: Span) -> Imperative {
        match form {
            Imperative::Assign(variable, value) => Imperative::Assign(variable, self.expr(value)),
            Imperative::Labelled(label, body) => Imperative::Labelled(label, self.expr(body)),
            Imperative::Jump(label, value) => Imperative::Jump(label, self.expr(value)),
            Imperative::Defer(cleanup, rest) => {
                Imperative::Defer(self.expr(cleanup), self.expr(rest))
            }
            Imperative::GiveUp(resume, state) => Imperative::GiveUp(resume, state),
            Imperative::Loop(body) => Imperative::Loop(self.expr(body)),
            Imperative::WithSelf(receiver, body) => Imperative::WithSelf(receiver, self.expr(body)),
            Imperative::Each(Each { label, item, generator, body }) => Imperative::Each(Each {
                label: self.label(label, span),
                item: self.pattern(item),
                generator: self.expr(generator),
                body: self.expr(body),
            }),
        }
    }
}

/// The checker writes `{ e; () }`, with the span of `e`, for a branch whose value is discarded. If
/// `e` has turned out to give `()` there is nothing to discard, and it can be a tail call.
fn keep_tail_call(mut expr: Expr) -> Expr {
    if let ExprKind::Block(statements, value) = &mut expr.kind
        && let [Statement::Discard(only)] = &statements[..]
        && matches!(&value.kind, ExprKind::Tuple(items) if items.is_empty())
        && (only.ty, only.span) == (value.ty, value.span)
        && let Some(Statement::Discard(only)) = statements.pop()
    {
        return only;
    }
    expr
}
