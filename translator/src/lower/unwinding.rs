//! Unwinding, as a hidden exception. Nothing of it is left for the optimiser to know about.
//!
//! ```text
//! op()                         =>   match op() { Ok(x) => x, Err(u) => unwind(u) }
//! resume(x)                    =>   resume(Ok(x))
//! give_up(resume, rest)        =>   resume(Err((label, 0, Mine(rest))))
//! attempt(body)                =>   handle[handler { return(x) { Ok(x) } unwind(u) { Err(u) } }] body()
//! ```
//!
//! Only the operations that some clause gives up are changed so. An unwinding finds its handler as
//! the operation did: it has the operation's label, and counts the `lift`s and the handlers of that
//! label which it passes. So each of those gets a clause for `unwind`.

use super::decisions::Binder;
use super::expr::Lowered;
use super::{Lowerer, Meaning};
use crate::index::{Id, Map};
use crate::ir::{self, *};
use crate::lean::Consume;
use crate::source::Span;
use crate::typed::{self, ExprKind, Operator, Primitive, VarId};

/// The data type with a constructor for the rest of the clauses of each handler.
pub(super) struct Rests {
    ty: Ty,
    /// By where the handler is written, and its output.
    constructors: Map<(Span, Ty), usize>,
}

/// What a clause needs to give up its continuation.
#[derive(Clone, Copy)]
pub(super) struct Owner {
    pub label: LabelId,
    pub handler: Span,
}

/// 0 is left for the host, whose unwinding is Rust's `Default`, and so passes every handler.
fn number(label: LabelId) -> Atom {
    Atom::Int(label.index() as i64 + 1)
}

/// Performs `unwind`, which never returns.
fn raise(
    program: &mut Program,
    unwind: OpId,
    mut code: Builder,
    unwinding: Atom,
    span: Span,
) -> Block {
    code.bind(program, Ty::UNIT, Op::Perform(unwind, span).of([unwinding]));
    code.end(End::Unreachable)
}

impl<'a> Lowerer<'a> {
    pub(super) fn unwinding_type(&mut self) -> Ty {
        let rests = self.rests.get_or_insert_with(|| {
            let ty = self.out.types.declare("Rest", Purpose::Transfer);
            // The rest of the host's clause, and a value even if no handler gives up.
            self.out.types.add_constructor(ty, "Nothing", Vec::new());
            Rests { ty, constructors: Map::default() }
        });
        self.out.types.tuple(&[Ty::INT, Ty::INT, rests.ty])
    }

    /// How an operation that can be given up answers.
    pub(super) fn answer_or_unwinding(&mut self) -> Outcome {
        Outcome { state: None, exit: Some(self.unwinding_type()) }
    }

    fn unwind_operation(&mut self) -> OpId {
        let effect = self.typed.unwinding.as_ref().expect("the program has a `defer`").effect;
        let label = typed::Label { effect, arguments: Vec::new() };
        self.operation(&typed::OperationUse { label, index: 0, types: Vec::new() })
    }

    /// A handler of the host's gives up its continuation when it fails.
    pub(super) fn let_unwindings_reach_the_host(&mut self) {
        if self.typed.unwinding.is_some() && !self.out.host.labels.is_empty() {
            let unwind = self.unwind_operation();
            self.out.host.labels.insert(self.out.operations[unwind].label);
            self.out.host.interface.unwind = Some(unwind);
        }
    }

    fn can_unwind(&self, label: LabelId) -> bool {
        let mut operations = self.typed.unwinding.iter().flat_map(|it| it.operations.iter());
        operations.any(|operation| operation.0 == self.out.labels[label].effect)
    }

    fn rest_constructor(&mut self, handler: Span, output: Ty) -> (Ty, usize) {
        self.unwinding_type();
        let (Rests { ty, constructors }, types) =
            (self.rests.as_mut().expect("it is declared"), &mut self.out.types);
        let add = || types.add_constructor(*ty, "Rest", vec![types.function(&[], output)]);
        (*ty, *constructors.entry((handler, output)).or_insert_with(add))
    }

    pub(super) fn perform(
        &mut self,
        code: &mut Builder,
        operation: OpId,
        args: Vec<Atom>,
        span: Span,
    ) -> Lowered {
        let perform = Op::Perform(operation, span).of(args);
        let Operation { result, can_unwind: true, .. } = self.out.operations[operation] else {
            return Lowered::Step(perform);
        };
        let (answer, unwind) = (code.bind(&mut self.out, result, perform), self.unwind_operation());
        let go_on =
            |program: &mut Program, it| raise(program, unwind, Builder::default(), it, span);
        Lowered::Done(
            self.answer_or_unwinding().open(&mut self.out, code, answer, Atom::Unit, go_on).0,
        )
    }

    pub(super) fn answer(&mut self, code: &mut Builder, value: Atom) -> Atom {
        self.answer_or_unwinding().succeed(&mut self.out, code, value, Atom::Unit)
    }

    /// The name for the rest of a port, which takes an answer or an unwinding, as a function of an answer.
    pub(super) fn answering(&mut self, name: VarId, ty: typed::TypeId) -> Binder {
        let ty = self.ty(ty);
        let (params, result) = self.out.types.signature(ty);
        let takes = self.answer_or_unwinding().of(&self.out.types, params[0]);
        let (rest, value) = (
            self.out.named("rest", self.out.types.function(&[takes], result)),
            self.out.temporary(params[0]),
        );
        let mut code = Builder::default();
        let answer = self.answer(&mut code, value.into());
        let body = code.end(End::Tail(Op::Apply.of([rest.into(), answer])));
        let provenance = Provenance::at("the rest of the port", self.span);
        Binder {
            name,
            replay: Some(self.out.add_function(
                "answer",
                provenance,
                vec![rest, value],
                result,
                body,
            )),
        }
    }

    pub(super) fn primitive(
        &mut self,
        code: &mut Builder,
        primitive: Primitive,
        operands: &'a [typed::Expr],
        whole: &typed::Expr,
    ) -> Lowered {
        let (ty, span) = (self.ty(whole.ty), whole.span);
        match (primitive, operands) {
            (Primitive::Attempt, [typed::Expr { kind: ExprKind::Function(thunk), .. }]) => {
                let body =
                    self.lift_expr("guarded", "the code that a cleanup follows", &thunk.body);
                let input = self.out.functions[body].result;
                let stop = |this: &mut Self, it| {
                    this.answer_or_unwinding().leave(&mut this.out, input, it)
                };
                Lowered::Step(self.catching(body, ty, span, Self::answer, stop))
            }
            (Primitive::Unwind, [unwinding]) => {
                let (unwinding, unwind) = (self.value(code, unwinding), self.unwind_operation());
                let (never, raised) = (
                    self.out.temporary(ty),
                    raise(&mut self.out, unwind, Builder::default(), unwinding, span),
                );
                code.push(Statement::Join(self.out.new_join(), vec![never], raised));
                Lowered::Done(never.into())
            }
            (
                Primitive::GiveUp,
                [typed::Expr { kind: ExprKind::Variable(resume, _), .. }, state @ .., rest],
            ) => {
                let Meaning::Resume(continuation, Some(Owner { label, handler })) =
                    self.meanings[resume]
                else {
                    unreachable!("a clause that gives up is for an operation that can unwind")
                };
                let (state, rest) = (self.values(code, state), self.value(code, rest));
                let (rests, mine) = self.rest_constructor(handler, ty);
                let rest = code.bind(&mut self.out, rests, Op::Construct(mine).of([rest]));
                let unwinding = code.tuple(&mut self.out, &[number(label), Atom::Int(0), rest]);
                let takes = self.out.types.signature(self.out.vars[continuation].ty).0[0];
                let answer = code.bind(&mut self.out, takes, Op::Construct(ERR).of([unwinding]));
                Lowered::Step(Op::Apply.of([
                    continuation.into(),
                    answer,
                    code.bundle(&mut self.out, &state),
                ]))
            }
            _ => unreachable!("desugaring gives each primitive its operands"),
        }
    }

    /// Runs `body` under a handler of `unwind` alone.
    fn catching(
        &mut self,
        body: FuncId,
        output: Ty,
        span: Span,
        on_value: impl FnOnce(&mut Self, &mut Builder, Atom) -> Atom,
        on_unwinding: impl FnOnce(&mut Self, Atom) -> Block,
    ) -> ir::Expr {
        let (input, mut code) = (self.out.functions[body].result, Builder::default());
        let unwind = self.unwind_operation();
        let mut handler = Handler {
            input,
            output,
            ..ir::Handler::blank(
                &self.out,
                Role::Handler,
                vec![self.out.operations[unwind].label],
                span,
            )
        };
        let params = self.out.temporaries(&[Ty::UNIT, input]);
        let value = on_value(self, &mut code, params[1].into());
        let provenance = self.out.part_of("the `return` clause", &handler);
        handler.on_return = Some(self.lift(
            "not_unwound",
            provenance,
            params,
            output,
            code.end(End::Return(value)),
        ));
        handler.clauses = vec![self.unwind_clause(&handler, on_unwinding)];
        Op::Under(Scope::Known(self.add_handler(handler)), body, span).of([Atom::Unit])
    }

    fn unwind_clause(
        &mut self,
        handler: &Handler,
        body: impl FnOnce(&mut Self, Atom) -> Block,
    ) -> Clause {
        let (operation, unwinding) = (self.unwind_operation(), self.unwinding_type());
        let resume = self.out.types.function(&[Ty::UNIT, handler.state], handler.output);
        let (state, unwinding) =
            (self.out.temporary(handler.state), self.out.named("unwinding", unwinding));
        let (params, body) = (
            vec![state, unwinding, self.out.named("resume", resume)],
            body(self, unwinding.into()),
        );
        let provenance = self.out.part_of("the clause for an unwinding", handler);
        let function = self.lift("on_unwind", provenance, params, handler.output, body);
        Clause { operation, function, kind: ClauseKind::Control }
    }

    /// Passes an unwinding on. If it has one of `labels`, `step` is added to its count first, but if
    /// that is 0 then `arrived`, if given, runs instead.
    fn counting(
        &mut self,
        unwinding: Atom,
        labels: &[LabelId],
        step: i64,
        span: Span,
        arrived: Option<&Handler>,
    ) -> Block {
        let (mut code, unwind) = (Builder::default(), self.unwind_operation());
        let parts = code.unpack(&mut self.out, unwinding);
        let [label, skips, rest] = parts[..] else { unreachable!("an unwinding is a triple") };
        let pass_on = |this: &mut Self, step: i64| {
            let mut code = Builder::default();
            let add = Op::Prim(Prim::Binary(Operator::Add)).of([skips, Atom::Int(step)]);
            let skips = code.bind(&mut this.out, Ty::INT, add);
            let unwinding = code.tuple(&mut this.out, &[label, skips, rest]);
            raise(&mut this.out, unwind, code, unwinding, span)
        };
        let arm = |&own: &LabelId| {
            let mut body = pass_on(self, step);
            if let Some(handler) = arrived {
                let here = Arm {
                    test: Test::Literal(Atom::Int(0)),
                    fields: Vec::new(),
                    body: self.run_rest(rest, handler),
                };
                body = End::Switch(skips, vec![here], Some(body.into())).into();
            }
            Arm { test: Test::Literal(number(own)), fields: Vec::new(), body }
        };
        let arms = labels.iter().map(arm).collect_vec();
        code.end(End::Switch(label, arms, Some(pass_on(self, 0).into())))
    }

    fn run_rest(&mut self, rest: Atom, handler: &Handler) -> Block {
        let (rests, mine) = self.rest_constructor(handler.span, handler.output);
        let fields = self.out.temporaries(&self.out.types.fields(rests, mine));
        let arm = Arm {
            test: Test::Constructor(mine),
            body: End::Tail(Op::Apply.of(&fields)).into(),
            fields,
        };
        let stray = End::Fail(self.out.text(typed::STRAY_UNWINDING), handler.span);
        End::Switch(rest, vec![arm], Some(Box::new(stray.into()))).into()
    }

    /// Gives a handler the clause that ends its own unwindings, if it can have any.
    pub(super) fn end_unwindings(&mut self, handler: &mut Handler) {
        let own =
            handler.labels.iter().copied().filter(|&label| self.can_unwind(label)).collect_vec();
        if !own.is_empty() {
            let clause = self.unwind_clause(handler, |this, it| {
                this.counting(it, &own, -1, handler.span, Some(handler))
            });
            handler.labels.push(self.out.operations[clause.operation].label);
            handler.clauses.push(clause);
        }
    }

    /// A `lift` or a port, which adds `step` to the count of an unwinding with one of its labels.
    pub(super) fn counted(
        &mut self,
        scoped: ir::Expr,
        ty: Ty,
        labels: &[LabelId],
        step: i64,
        span: Span,
    ) -> ir::Expr {
        // Without a `lift`, no unwinding passes a port of its own label.
        let is_lifted = |label: LabelId| {
            self.typed
                .unwinding
                .as_ref()
                .is_some_and(|it| it.lifted.contains(&self.out.labels[label].effect))
        };
        let labels =
            labels.iter().copied().filter(|&it| self.can_unwind(it) && is_lifted(it)).collect_vec();
        if labels.is_empty() {
            return scoped;
        }
        let provenance = self.inside_owner("a scope that counts unwindings", span);
        let body = self.lift(
            &format!("{}_counted", self.owner),
            provenance,
            Vec::new(),
            ty,
            End::Tail(scoped),
        );
        self.catching(
            body,
            ty,
            span,
            |_, _, value| value,
            |this, it| this.counting(it, &labels, step, span, None),
        )
    }

    /// `main`, under a handler for the unwindings that have lost their own.
    pub(super) fn main_body(&mut self, main: &'a typed::Expr) -> Block {
        if self.typed.unwinding.is_none() {
            return self.block(main, super::expr::Dest::Return);
        }
        let (body, ty) = (self.lift_expr("guarded", "`main`", main), self.ty(main.ty));
        let stray =
            |this: &mut Self, _| End::Fail(this.out.text(typed::STRAY_UNWINDING), main.span).into();
        End::Tail(self.catching(body, ty, main.span, |_, _, value| value, stray)).into()
    }
}
