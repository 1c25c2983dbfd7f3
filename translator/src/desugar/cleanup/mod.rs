//! `defer`, and the points at which a continuation is given up. None of this runs on a program
//! without a `defer`.
//!
//! ```text
//! { defer d; e }       =>   { let r = attempt(fn() { e }); d; match r { Ok(x) => x, Err(u) => unwind(u) } }
//! stop() { rest }      =>   stop() { give_up(resume, fn() { rest }) }
//! ```
//!
//! To **give up** a continuation is to resume it with an **unwinding** in place of a value. That
//! travels outwards like an exception, and each `attempt` on its way stops it for a while. When it
//! reaches the handler that began it, the rest of that handler's clause runs. These three are the
//! [`Primitive`]s, and all that the interpreter and lowering know of cleanup.

mod guards;
mod holder;
mod liveness;
mod ports;
mod reach;

pub use guards::hold_guards;
pub use liveness::pure_functions;
pub use reach::live_defer;

use self::holder::{Held, Release};
use super::Desugarer;
use super::escapes::each_part;
use crate::index::Set;
use crate::lean::{Consume, MapEach};
use crate::source::Span;
use crate::typed::*;

/// Declares the type of unwindings, and the effect as which compiled code performs one.
pub fn declare(program: &mut Program, span: Span) -> Unwinding {
    let name = |text: &str| Name { text: text.to_owned(), span, docs: Vec::new() };
    let data = program.data.push(Data {
        rust: Default::default(),
        name: name("Unwinding"),
        params: Vec::new(),
        constructors: Vec::new(),
    });
    let [ty, unit] = [Type::Data(data, Vec::new()), Type::Tuple(Vec::new())]
        .map_each(|it| program.types.intern(it));
    let effect =
        program.effects.push(one_operation(name("Unwind"), name("unwind"), vec![ty], unit));
    let mut operations = Set::default();
    add_hosted(program, &program.exports, &mut operations);
    Unwinding { ty, effect, operations, lifted: Set::default() }
}

/// Adds the operations that `exports` leave to the host, whose handler can give up any of them.
fn add_hosted(program: &Program, exports: &[Export], operations: &mut Set<(EffectId, usize)>) {
    for export in exports {
        let mut ty = match &export.item {
            Exported::Value(variable) => program.variables[*variable].ty,
            Exported::Module(inner) => {
                add_hosted(program, inner, operations);
                continue;
            }
            _ => continue,
        };
        while let Type::Function { row, result, .. } = &program.types[ty] {
            for Label { effect, .. } in &row.labels {
                let Effect { higher_order, operations: all, .. } = &program.effects[*effect];
                operations.extend((0..all.len()).filter(|_| !higher_order).map(|it| (*effect, it)));
            }
            ty = *result;
        }
    }
}

fn one_operation(effect: Name, name: Name, params: Vec<TypeId>, result: TypeId) -> Effect {
    let operations = vec![Operation { name, generics: Vec::new(), params, result }];
    Effect { name: effect, params: Vec::new(), higher_order: false, operations }
}

impl Desugarer<'_> {
    /// Marks where each clause and arm in `expr` gives up its continuation, innermost first.
    pub(super) fn mark_giving_up(&mut self, expr: &mut Expr) {
        each_part(expr, &mut |part, _| self.mark_giving_up(part));
        match &mut expr.kind {
            ExprKind::Handler(handler) => {
                let state = handler.params.iter().map(|param| param.0).collect_vec();
                for clause in &mut handler.clauses {
                    let Some(resume) = clause.resume else { continue };
                    let held = Held { continuation: resume, release: Release::Clause(&state) };
                    if self.hold(held, &mut clause.body) {
                        self.note_given_up(&clause.label, clause.index);
                    }
                }
            }
            ExprKind::Match(ports, _) if ports.iter().any(|port| !port.handled.is_empty()) => {
                self.mark_ports(expr);
            }
            ExprKind::Lift(label, _) => _ = self.unwinding().lifted.insert(label.effect),
            _ => {}
        }
    }

    pub(super) fn unwinding(&mut self) -> &mut Unwinding {
        self.unwinding.as_mut().expect("the program has a `defer`")
    }

    pub(super) fn note_given_up(&mut self, label: &Label, index: usize) {
        self.unwinding().operations.insert((label.effect, index));
    }

    pub(super) fn thunk(&mut self, body: Expr) -> Expr {
        let (ty, span) = (self.function_type(Vec::new(), body.ty), body.span);
        Expr { kind: ExprKind::Function(Box::new(Function { params: Vec::new(), body })), ty, span }
    }

    pub(super) fn attempt(&mut self, body: Expr) -> Expr {
        let (unwinding, span) = (self.unwinding().ty, body.span);
        let ty = self.result_type(body.ty, unwinding);
        Primitive::Attempt.of(vec![self.thunk(body)], ty, span)
    }

    /// `match attempted { Ok(x) => x, Err(u) => otherwise(u) }`, of type `ty`.
    pub(super) fn or_else(
        &mut self,
        attempted: Expr,
        ty: TypeId,
        otherwise: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let unwinding = self.unwinding().ty;
        self.either(attempted, [ty, unwinding], |_, value| value, otherwise)
    }

    /// `{ defer cleanup; body }`, where both are translated.
    pub(super) fn deferred(&mut self, cleanup: Expr, body: Expr) -> Expr {
        let (ty, span, attempted) = (body.ty, body.span, self.attempt(body));
        let outcome = self.new_variable("outcome", attempted.ty, span);
        let steps =
            vec![Statement::bind(self.binder(outcome), attempted), Statement::Discard(cleanup)];
        let go_on = |_: &mut Self, unwinding| Primitive::Unwind.of(vec![unwinding], ty, span);
        Expr::block(steps, self.or_else(self.mention(outcome, span), ty, go_on))
    }

    /// `give_up(resume, state.., rest)`, as the tail of a clause.
    pub(super) fn give_up(&self, resume: VarId, state: Vec<Expr>, rest: Expr, ty: TypeId) -> Expr {
        let span = rest.span;
        let operands = [self.mention(resume, span)].into_iter().chain(state).chain([rest]);
        Primitive::GiveUp.of(operands.collect_vec(), ty, span)
    }
}
