//! Expressions, in A-normal form.

use super::{Lowerer, Meaning};
use crate::builtins::Builtin;
use crate::ir::{
    self, Atom, Block, Builder, End, ExternId, FuncId, JoinId, Op, OpId, Prim, Scope, Statement,
    Ty, Var,
};
use crate::lean::Consume;
use crate::source::Span;
use crate::typed::{self, Expr, ExprKind, Literal, Operator, VarId, VariableKind};

/// Where a value goes.
#[derive(Clone, Copy)]
pub(super) enum Dest {
    Return,
    Jump(JoinId),
}

/// An expression whose last step is not taken yet, since it may be a tail call.
pub(super) enum Lowered {
    Done(Atom),
    Step(ir::Expr),
    Fail(Atom, Span),
}

/// Something to call.
#[derive(Clone, Copy)]
enum Callee {
    Value(Atom),
    Function(FuncId),
    /// With whether its operation can be given up.
    Resume(Var, bool),
    Constructor(usize),
    Operation(OpId, Span),
    Extern(ExternId),
    Builtin(Builtin, Span),
    /// A function of nothing that gives this.
    Constant(Atom),
}

/// A list literal longer than this is built by a loop.
const SHORT_LIST: usize = 8;
/// Each function builds at most this much of a list literal, which keeps rustc's work linear.
const LIST_PART: usize = 200;

impl<'a> Lowerer<'a> {
    pub(super) fn block(&mut self, expr: &'a Expr, dest: Dest) -> Block {
        let mut code = Builder::default();
        let end = self.finish(&mut code, expr, dest);
        code.end(end)
    }

    /// The name and the function of the join point that a block declares, and the block's value.
    fn as_join_point(&self, expr: &'a Expr) -> Option<(VarId, &'a typed::Function, &'a Expr)> {
        let ExprKind::Block(statements, body) = &expr.kind else { return None };
        let [typed::Statement::Bind(binding)] = &statements[..] else { return None };
        let [(name, rest)] = super::bindings::functions(binding)?[..] else { return None };
        (self.typed.variables[name].kind == VariableKind::JoinPoint).then_some((name, rest, body))
    }

    pub(super) fn finish(&mut self, code: &mut Builder, expr: &'a Expr, dest: Dest) -> End {
        if let Some((name, rest, body)) = self.as_join_point(expr) {
            let (join, params) = (self.out.new_join(), self.params(&rest.params));
            self.meanings.insert(name, Meaning::Join(join));
            code.push(Statement::Join(join, params.clone(), self.block(body, dest)));
            for (pattern, param) in rest.params.iter().zip(params) {
                self.bind_pattern(code, pattern, param.into());
            }
            return self.finish(code, &rest.body, dest);
        }
        if let ExprKind::Call(callee, args) = &expr.kind
            && let ExprKind::Variable(name, _) = callee.kind
            && let Some(&Meaning::Join(join)) = self.meanings.get(&name)
        {
            return End::Jump(join, self.values(code, args));
        }
        match &expr.kind {
            ExprKind::Block(statements, last) => {
                self.in_scope_of(code, statements, |this, code| this.finish(code, last, dest))
            }
            ExprKind::If(condition, yes, no) => {
                let condition = self.value(code, condition);
                End::branch(condition, self.block(yes, dest), self.block(no, dest))
            }
            ExprKind::Match(ports, arms) => self.lower_match(code, ports, arms, dest),
            _ => {
                let (lowered, ty) = (self.step(code, expr), self.ty(expr.ty));
                let lowered = match (lowered, dest) {
                    (step @ Lowered::Step(_), Dest::Jump(_)) => {
                        Lowered::Done(self.name_at(code, step, ty, expr.span))
                    }
                    (other, _) => other,
                };
                self.deliver(code, lowered, ty, dest)
            }
        }
    }

    fn deliver(&mut self, code: &mut Builder, lowered: Lowered, ty: Ty, dest: Dest) -> End {
        match (lowered, dest) {
            (Lowered::Fail(message, span), _) => End::Fail(message, span),
            (Lowered::Step(step), Dest::Return) if step.op.is_call() => End::Tail(step),
            (lowered, Dest::Return) => End::Return(self.name(code, lowered, ty)),
            (lowered, Dest::Jump(join)) => End::Jump(join, vec![self.name(code, lowered, ty)]),
        }
    }

    pub(super) fn value(&mut self, code: &mut Builder, expr: &'a Expr) -> Atom {
        self.span = expr.span;
        let ty = self.ty(expr.ty);
        match &expr.kind {
            ExprKind::Block(statements, last) if self.as_join_point(expr).is_none() => {
                self.in_scope_of(code, statements, |this, code| this.value(code, last))
            }
            ExprKind::Block(..) | ExprKind::If(..) | ExprKind::Match(..) => {
                let (join, result) = (self.out.new_join(), self.out.temporary(ty));
                let inside = self.block(expr, Dest::Jump(join));
                code.push(Statement::Join(join, vec![result], inside));
                result.into()
            }
            _ => {
                let lowered = self.step(code, expr);
                self.name_at(code, lowered, ty, expr.span)
            }
        }
    }

    /// [`Self::name`], noting the position of a step that may update a collection.
    fn name_at(&mut self, code: &mut Builder, lowered: Lowered, ty: Ty, span: Span) -> Atom {
        let is_step = matches!(lowered, Lowered::Step(_));
        let value = self.name(code, lowered, ty);
        self.out.calls.extend(value.var().filter(|_| is_step).map(|var| (var, span)));
        value
    }

    fn name(&mut self, code: &mut Builder, lowered: Lowered, ty: Ty) -> Atom {
        match lowered {
            Lowered::Done(atom) => atom,
            Lowered::Step(step) => code.bind(&mut self.out, ty, step),
            Lowered::Fail(message, span) => {
                let never = self.out.temporary(ty);
                code.push(Statement::Join(
                    self.out.new_join(),
                    vec![never],
                    End::Fail(message, span).into(),
                ));
                never.into()
            }
        }
    }

    pub(super) fn values(&mut self, code: &mut Builder, exprs: &'a [Expr]) -> Vec<Atom> {
        exprs.iter().map(|expr| self.value(code, expr)).collect_vec()
    }

    pub(super) fn literal(&mut self, literal: &Literal) -> Atom {
        match literal {
            Literal::Int(value) => Atom::Int(*value),
            Literal::Float(value) => Atom::Float(value.to_bits()),
            Literal::Bool(value) => Atom::Bool(*value),
            Literal::String(text) => self.out.text(text),
        }
    }

    fn step(&mut self, code: &mut Builder, expr: &'a Expr) -> Lowered {
        self.span = expr.span;
        Lowered::Step(match &expr.kind {
            ExprKind::Literal(literal) => return Lowered::Done(self.literal(literal)),
            ExprKind::Block(..) | ExprKind::If(..) | ExprKind::Match(..) => {
                return Lowered::Done(self.value(code, expr));
            }
            ExprKind::Variable(..)
            | ExprKind::Constructor(..)
            | ExprKind::Operation(_)
            | ExprKind::Extern(..) => {
                let (callee, ty) = (self.callee(code, expr), self.ty(expr.ty));
                if let (Callee::Value(value), ir::Type::Extern(_)) =
                    (callee, self.out.types.get(ty))
                {
                    self.keep(code, value);
                }
                return self.as_value(callee, ty);
            }
            ExprKind::Unwinding(primitive, operands) => {
                return self.primitive(code, *primitive, operands, expr);
            }
            ExprKind::Imperative(_) => unreachable!("the program has been desugared"),
            ExprKind::Argument(name) => {
                let Meaning::Value(thunk) = self.meanings[name] else {
                    unreachable!("an argument is a thunk")
                };
                Op::Apply.of([thunk])
            }
            ExprKind::Tuple(items) if items.is_empty() => return Lowered::Done(Atom::Unit),
            ExprKind::Tuple(items) => Op::Tuple.of(self.values(code, items)),
            ExprKind::List { cons, nil, items } => {
                let ty = self.ty(expr.ty);
                return Lowered::Done(self.list(code, ty, (*cons, *nil), items));
            }
            ExprKind::Call(callee, args) => {
                let (callee, args) = (self.callee(code, callee), self.values(code, args));
                return self.call(code, callee, args);
            }
            ExprKind::CallByName(used, args) => {
                let operation = self.operation(used);
                let thunk = |arg: &'a Expr| {
                    let function = self.lift_expr("argument", "an argument by name", arg);
                    code.closure(&mut self.out, function, &[])
                };
                Op::Perform(operation, expr.span).of(args.iter().map(thunk).collect_vec())
            }
            ExprKind::Negate(operand) => Op::Prim(Prim::Negate).of([self.value(code, operand)]),
            ExprKind::Not(operand) => Op::Prim(Prim::Not).of([self.value(code, operand)]),
            ExprKind::Binary(operator, span, left, right) => {
                let (left, right) = (self.value(code, left), self.value(code, right));
                return self.binary(code, *operator, *span, left, right);
            }
            ExprKind::Function(function) => {
                let (params, result) = (self.params(&function.params), self.ty(function.body.ty));
                let body = self.body(Builder::default(), &function.params, &params, &function.body);
                let provenance = self.inside_owner("a function", expr.span);
                Op::Closure(self.lift(
                    &format!("{}_lambda", self.owner),
                    provenance,
                    params,
                    result,
                    body,
                ))
                .alone()
            }
            ExprKind::Handler(handler) => {
                let (handler, state) = self.handler(code, handler, expr.ty);
                Op::Handler(handler).of([state])
            }
            ExprKind::Elaboration(label, clauses) => {
                Op::Handler(self.elaboration(label, clauses, expr.ty)).of([Atom::Unit])
            }
            ExprKind::Handle(scope, body) | ExprKind::Elab(scope, body) => {
                let scope_type = scope.ty;
                let (scope, own) = match self.step(code, scope) {
                    Lowered::Step(ir::Expr { op: Op::Handler(handler), args }) => {
                        (Scope::Known(handler), args)
                    }
                    lowered => {
                        let ty = self.ty(scope.ty);
                        (Scope::Value, vec![self.name(code, lowered, ty)])
                    }
                };
                let body = self.lift_expr("scoped", "the body of a scope", body);
                self.note_row(body, scope_type);
                if scope == Scope::Value {
                    let handled = self.out.handled.entry(expr.span).or_default();
                    handled.extend(self.out.rows[&body].iter().cloned());
                }
                Op::Under(scope, body, expr.span).of(own)
            }
            ExprKind::Lift(label, body) => {
                let (label, ty) = (self.label(label), self.ty(expr.ty));
                let body = self.lift_expr("lifted", "the body of a `lift`", body);
                let lifted = Op::Under(Scope::Lift(label), body, expr.span).alone();
                self.counted(lifted, ty, &[label], 1, expr.span)
            }
        })
    }

    /// The expression as a function of nothing.
    pub(super) fn lift_expr(&mut self, role: &str, description: &str, expr: &'a Expr) -> FuncId {
        let (body, result) = (self.block(expr, Dest::Return), self.ty(expr.ty));
        let provenance = self.inside_owner(description, expr.span);
        self.lift(&format!("{}_{role}", self.owner), provenance, Vec::new(), result, body)
    }

    pub(super) fn inside_owner(&self, description: &str, span: Span) -> ir::Provenance {
        ir::Provenance::at(&format!("{description} in `{}`", self.owner), span)
    }

    fn list(
        &mut self,
        code: &mut Builder,
        ty: Ty,
        (cons, nil): (usize, usize),
        items: &'a [Expr],
    ) -> Atom {
        let (part, later) = items.split_at(items.len().min(LIST_PART));
        let mut values = self.values(code, part);
        let rest = if later.is_empty() {
            code.bind(&mut self.out, ty, Op::Construct(nil).alone())
        } else {
            let mut inside = Builder::default();
            let rest = self.list(&mut inside, ty, (cons, nil), later);
            let function = self.lift(
                &format!("{}_items", self.owner),
                self.inside_owner("part of a long list", later[0].span),
                Vec::new(),
                ty,
                inside.end(End::Return(rest)),
            );
            self.out.functions[function].author = ir::Author::User;
            code.call(&mut self.out, function, &[])
        };
        if values.len() <= SHORT_LIST {
            return values.into_iter().rfold(rest, |rest, item| {
                code.bind(&mut self.out, ty, Op::Construct(cons).of([item, rest]))
            });
        }
        values.push(rest);
        code.bind(&mut self.out, ty, Op::Prepend(cons).of(values))
    }

    fn binary(
        &mut self,
        code: &mut Builder,
        operator: Operator,
        span: Span,
        left: Atom,
        right: Atom,
    ) -> Lowered {
        let prim = match operator {
            Operator::Divide if self.out.type_of(left) == Ty::INT => Prim::Divide(span),
            Operator::Modulo => Prim::Modulo(span),
            Operator::Add
            | Operator::Subtract
            | Operator::Multiply
            | Operator::Divide
            | Operator::Append => Prim::Binary(operator),
            comparison => return Lowered::Done(self.comparison(code, comparison, left, right)),
        };
        Lowered::Step(Op::Prim(prim).of([left, right]))
    }

    fn callee(&mut self, code: &mut Builder, expr: &'a Expr) -> Callee {
        self.span = expr.span;
        match &expr.kind {
            ExprKind::Variable(name, types) => match self.resolve(code, *name, types) {
                Meaning::Value(value) => Callee::Value(value),
                Meaning::Function(function) => Callee::Function(function),
                Meaning::Resume(continuation, owner) => {
                    Callee::Resume(continuation, owner.is_some())
                }
                _ => unreachable!("it is resolved"),
            },
            ExprKind::Constructor(_, index) => Callee::Constructor(*index),
            ExprKind::Operation(used) => Callee::Operation(self.operation(used), expr.span),
            ExprKind::Extern(id, types) => match self.typed.extern_fns[*id].builtin {
                Some(Builtin::Zero) => Callee::Constant(self.number(0, types[0])),
                Some(Builtin::One) => Callee::Constant(self.number(1, types[0])),
                Some(builtin) => Callee::Builtin(builtin, expr.span),
                None => {
                    let types = self.types(types);
                    Callee::Extern(self.extern_at(*id, types))
                }
            },
            _ => Callee::Value(self.value(code, expr)),
        }
    }

    fn call(&mut self, code: &mut Builder, callee: Callee, args: Vec<Atom>) -> Lowered {
        Lowered::Step(match callee {
            Callee::Value(function) => Op::Apply.of([function].into_iter().chain(args)),
            Callee::Function(function) => Op::Call(function).of(args),
            Callee::Resume(continuation, can_unwind) => {
                let answer = if can_unwind { self.answer(code, args[0]) } else { args[0] };
                Op::Apply.of([continuation.into(), answer, code.bundle(&mut self.out, &args[1..])])
            }
            Callee::Constructor(index) => Op::Construct(index).of(args),
            Callee::Operation(operation, span) => return self.perform(code, operation, args, span),
            Callee::Extern(id) => Op::Prim(Prim::Extern(id)).of(args),
            Callee::Constant(value) => return Lowered::Done(value),
            Callee::Builtin(builtin, span) => return self.builtin(code, builtin, args, span),
        })
    }

    fn as_value(&mut self, callee: Callee, ty: Ty) -> Lowered {
        let function = match callee {
            Callee::Value(value) => return Lowered::Done(value),
            Callee::Function(function) => function,
            _ => {
                let (params, result) = self.out.types.signature(ty);
                let (params, mut code) = (self.out.temporaries(&params), Builder::default());
                let lowered = self.call(&mut code, callee, ir::atoms(&params));
                let end = self.deliver(&mut code, lowered, result, Dest::Return);
                let provenance = self.inside_owner("a name used as a function", self.span);
                self.lift(
                    &format!("{}_lambda", self.owner),
                    provenance,
                    params,
                    result,
                    code.end(end),
                )
            }
        };
        Lowered::Step(Op::Closure(function).alone())
    }
}
