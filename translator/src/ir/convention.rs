//! Calling conventions: what each position in a list of parameters or operands means.
//!
//! | list | layout | read by |
//! |---|---|---|
//! | a clause, a `return` clause, a fused copy | `captures.., state, rest..` | [`Handler::split`] |
//! | a clause that takes control | `.., continuation` | [`Program::continuation`] |
//! | a handler's `on_exit` | `captures.., exit` | [`Program::exit_type`] |
//! | the `rest` of a [`Frame`] | `live.., value` | [`Program::awaited_type`] |
//! | [`Op::Apply`] | `closure, arguments..` | [`Expr::application`] |
//! | a call of `resume` | `resume, value, state` | [`Expr::resumption`] |
//! | [`Op::Under`] | `scope's operands.., body's arguments..` | [`Program::split_scope`] |
//!
//! A pass reads these lists through this module, rather than by an index.

use super::*;

/// The parameters, or the arguments, of a function that belongs to a handler.
pub struct HandlerArgs<'a, T> {
    pub captures: &'a [T],
    pub state: &'a T,
    pub rest: &'a [T],
}

impl<T: Clone> HandlerArgs<'_, T> {
    pub fn to_vec(&self) -> Vec<T> {
        [self.captures, std::slice::from_ref(self.state), self.rest].concat()
    }
}

/// A call of a closure.
pub struct Application<'a> {
    pub closure: Atom,
    pub arguments: &'a [Atom],
}

/// A call of a handler's `resume`.
pub struct Resumption {
    /// The result of the operation.
    pub value: Atom,
    /// The handler's next state.
    pub state: Atom,
}

impl Handler {
    /// Also fits the operands of an [`Op::Under`] that installs this handler.
    pub fn split<'a, T>(&self, list: &'a [T]) -> HandlerArgs<'a, T> {
        let (captures, others) = list.split_at(self.captures.len());
        let (state, rest) = others.split_first().expect("the state follows the captures");
        HandlerArgs { captures, state, rest }
    }
}

impl Expr {
    pub fn application(&self) -> Option<Application<'_>> {
        let (&closure, arguments) = self.args.split_first().filter(|_| self.op == Op::Apply)?;
        Some(Application { closure, arguments })
    }

    /// The closure that an [`Op::Apply`] calls.
    pub fn applied_closure(&self) -> Atom {
        self.application().expect("the expression calls a closure").closure
    }

    /// The handler or elaboration that an [`Op::Under`] with [`Scope::Value`] installs.
    pub fn installed_value(&self) -> Atom {
        debug_assert!(matches!(self.op, Op::Under(Scope::Value, ..)));
        self.args[0]
    }

    /// Whether this calls the closure in `var`.
    pub fn applies(&self, var: Var) -> bool {
        self.application().is_some_and(|call| call.closure == var.into())
    }

    /// The arguments, if this calls `resume`, which must be the continuation of a handler's clause.
    pub fn resumption(&self, resume: Var) -> Option<Resumption> {
        match *self.application().filter(|_| self.applies(resume))?.arguments {
            [value, state] => Some(Resumption { value, state }),
            _ => unreachable!("`resume` takes a value and a state"),
        }
    }
}

impl Program {
    /// The parameter of a [`ClauseKind::Control`] clause that receives the continuation.
    pub fn continuation(&self, clause: &Clause) -> Var {
        debug_assert!(clause.kind == ClauseKind::Control);
        self.last_param(clause.function)
    }

    pub fn continuation_type(&self, clause: &Clause) -> Ty {
        self.vars[self.continuation(clause)].ty
    }

    /// Whether a [`ClauseKind::Control`] clause does nothing with its continuation but call it.
    pub fn only_calls_continuation(&self, clause: &Clause) -> bool {
        let (body, resume) = (&self.functions[clause.function].body, self.continuation(clause));
        let mut calls = 0;
        body.each_expr(|expr, _| calls += usize::from(expr.applies(resume)));
        calls == body.count_uses(resume)
    }

    /// The type of the exits that a handler's `on_exit` function receives.
    pub fn exit_type(&self, on_exit: FuncId) -> Ty {
        self.vars[self.last_param(on_exit)].ty
    }

    /// The type of the value that the `rest` of a [`Frame`] waits for.
    pub fn awaited_type(&self, rest: FuncId) -> Ty {
        self.vars[self.last_param(rest)].ty
    }

    fn last_param(&self, function: FuncId) -> Var {
        *self.functions[function].params.last().expect("the function has a parameter")
    }

    /// How many of the operands of [`Op::Under`] belong to the scope, and not to the body.
    pub fn scope_arity(&self, scope: Scope) -> usize {
        match scope {
            Scope::Known(handler) => self.handlers[handler].captures.len() + 1,
            Scope::Value => 1,
            Scope::Lift(_) => 0,
        }
    }

    /// The operands of an [`Op::Under`]: those of the scope, and the arguments of the body.
    pub fn split_scope<'a>(&self, scope: Scope, operands: &'a [Atom]) -> (&'a [Atom], &'a [Atom]) {
        operands.split_at(self.scope_arity(scope))
    }
}

impl Frame {
    /// Out of the arguments of a call of `rest`, those that the frame keeps while it waits.
    pub fn live_arguments(arguments: &[Atom]) -> &[Atom] {
        arguments.split_last().expect("the awaited value comes last").1
    }
}
