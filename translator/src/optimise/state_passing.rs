//! Turns a state-passing handler, whose answer is a function of the state, into one with
//! parameters.
//!
//! ```text
//! (handle[handler {                                handle[handler(s = 0) {
//!     return(x) { fn(s) { x } }                        return(x) { x }
//!     get() { fn(s) { resume(s)(s) } }        =>       get() { resume(s, s) }
//!     put(n) { fn(s) { resume(())(n) } }               put(n) { resume((), n) }
//! }] body())(0)                                    }] body()
//! ```
//!
//! The form on the left is the usual one in papers. Its clauses keep `resume` in a closure, so they
//! take control; those on the right are tail-resumptive, and fuse into a loop.
//!
//! The first state is now computed before the body instead of after it, so the code that computes
//! it must be *total*: it ends, cannot fail, and performs nothing. Each clause must apply the
//! result of `resume` at once, and use `resume` in no other way.

use super::Optimiser;
use super::simplify::is_removable;
use crate::index::Map;
use crate::ir::*;
use crate::lean::{Consume, PushAll};

struct Converter<'a> {
    program: &'a mut Program,
    /// The converted form of each handler that has been tried, if it has one.
    handlers: Map<HandlerId, Option<HandlerId>>,
    /// Whether each function is total. One that is being examined is not, which rules out
    /// recursion.
    total: Map<FuncId, bool>,
}

pub(super) fn make_parameters(optimiser: &mut Optimiser<'_>) -> bool {
    let mut converter =
        Converter { program: optimiser.program, handlers: Map::default(), total: Map::default() };
    let mut changes = 0;
    for id in converter.program.functions.ids() {
        let mut body = converter.program.functions[id].body.clone();
        let is_handle = |expr: &Expr| matches!(expr.op, Op::Under(Scope::Known(_), ..));
        changes += converter.merge_applications(&mut body, is_handle, Converter::handle_with_state);
        converter.program.functions[id].body = body;
    }
    (0..changes).each(|_| optimiser.count("give a handler parameters"));
    changes > 0
}

impl Converter<'_> {
    /// Finds each `let f = first; ..; f(arguments)` where `is_wanted(first)`, `f` has no other use,
    /// and the statements in between are total. Replaces the pair by `merge(first, arguments)`, if
    /// that gives an expression, and returns how often it did.
    fn merge_applications(
        &mut self,
        body: &mut Block,
        is_wanted: impl Fn(&Expr) -> bool,
        mut merge: impl FnMut(&mut Self, &mut Builder, &Expr, &[Atom]) -> Option<Expr>,
    ) -> usize {
        let (uses, mut changes) = (body.use_counts(), 0);
        body.each_block_mut(&mut |block| {
            let mut code = Builder::default();
            // The index of the last wanted statement, while only total ones have followed it.
            let mut first: Option<usize> = None;
            let mut visit =
                |this: &mut Self, code: &mut Builder, first: Option<usize>, expr: &mut Expr| {
                    let Some((place, Statement::Let(function, made))) =
                        first.map(|place| (place, code.statements[place].clone()))
                    else {
                        return;
                    };
                    if let Some(call) = expr.application()
                        && call.closure == function.into()
                        && let Some(merged) = merge(this, code, &made, call.arguments)
                    {
                        code.statements.remove(place);
                        *expr = merged;
                        changes += 1;
                    }
                };
            for mut statement in std::mem::take(&mut block.statements) {
                if let Statement::Let(_, expr) = &mut statement {
                    visit(self, &mut code, first, expr);
                }
                match &statement {
                    Statement::Let(var, expr) if is_wanted(expr) && uses.get(var) == Some(&1) => {
                        first = Some(code.statements.len())
                    }
                    other if first.is_some() && !self.is_total_statement(other) => first = None,
                    _ => {}
                }
                code.push(statement);
            }
            if let End::Tail(expr) = &mut block.end {
                visit(self, &mut code, first, expr);
            }
            block.statements = code.statements;
        });
        changes
    }

    fn is_total_statement(&mut self, statement: &Statement) -> bool {
        match statement {
            Statement::Let(_, expr) => self.is_total_expr(expr),
            Statement::Unpack(..) => true,
            Statement::Join(join, _, inside) => {
                let (mut joins, mut stays) = (vec![*join], true);
                inside.each_block(&mut |block| {
                    joins.push_all(block.statements.iter().filter_map(Statement::join));
                    stays &= matches!(&block.end, End::Switch(..))
                        || matches!(&block.end, End::Jump(target, _) if joins.contains(target));
                });
                stays && !inside.any_expr(|expr, _| !self.is_total_expr(expr))
            }
        }
    }

    fn is_total_expr(&mut self, expr: &Expr) -> bool {
        let Op::Call(id) = expr.op else { return is_removable(expr) };
        if let Some(&known) = self.total.get(&id) {
            return known;
        }
        self.total.insert(id, false);
        let (body, mut fails) = (self.program.functions[id].body.clone(), false);
        body.each_block(&mut |block| fails |= matches!(block.end, End::Fail(..)));
        let is_total = !fails && !body.any_expr(|expr, _| !self.is_total_expr(expr));
        self.total.insert(id, is_total);
        is_total
    }

    fn handle_with_state(
        &mut self,
        code: &mut Builder,
        handle: &Expr,
        state: &[Atom],
    ) -> Option<Expr> {
        let Op::Under(Scope::Known(old), body, span) = handle.op else { return None };
        if !self.handlers.contains_key(&old) {
            let converted = self.convert(old);
            self.handlers.insert(old, converted);
        }
        let new = self.handlers[&old]?;
        let operands = self.program.handlers[old].split(&handle.args);
        let state = self.new_state(code, *operands.state, state);
        Some(
            Op::Under(Scope::Known(new), body, span)
                .of(HandlerArgs { state: &state, ..operands }.to_vec()),
        )
    }

    /// Bundles the handler's old state, unless that is `()`, with the arguments of its answer.
    fn new_state(&mut self, code: &mut Builder, old: Atom, arguments: &[Atom]) -> Atom {
        let old = Some(old).filter(|&old| self.program.type_of(old) != Ty::UNIT);
        code.bundle(self.program, &[old.as_slice(), arguments].concat())
    }

    fn convert(&mut self, id: HandlerId) -> Option<HandlerId> {
        let old = self.program.handlers[id].clone();
        if old.role != Role::Handler
            || old.clauses.iter().any(|clause| clause.kind != ClauseKind::Control)
        {
            return None;
        }
        let (arguments, output) = self.program.types.signature(old.output);
        let state = self.program.types.bundle(
            &[Some(old.state).filter(|&ty| ty != Ty::UNIT).as_slice(), &arguments].concat(),
        );
        let mut new = Handler { state, output, ..old.clone() };
        new.on_return = Some(self.applied(old.on_return?, &old, state));
        for clause in &mut new.clauses {
            clause.function = self.applied(clause.function, &old, state);
            let result = self.program.operations[clause.operation].result;
            self.resume_with_state(clause, self.program.types.function(&[result, state], output))?;
        }
        Some(self.program.handlers.push(new))
    }

    /// Copies a clause, so that it takes the new state and applies its answer to the arguments in
    /// it.
    fn applied(&mut self, function: FuncId, old: &Handler, state: Ty) -> FuncId {
        let program = &mut *self.program;
        let (arguments, output) = program.types.signature(old.output);
        let Function { name, provenance, params, .. } = program.functions[function].clone();
        let (params, mut code) = (program.all_like(&params), Builder::default());
        let state = program.named("state", state);
        let params = HandlerArgs { state: &state, ..old.split(&params) }.to_vec();
        let is_alone = usize::from(old.state != Ty::UNIT) + arguments.len() == 1;
        let mut parts =
            if is_alone { vec![state.into()] } else { code.unpack(program, state.into()) };
        let old_state = if old.state == Ty::UNIT { Atom::Unit } else { parts.remove(0) };
        let args = HandlerArgs { state: &old_state, ..old.split(&atoms(&params)) }.to_vec();

        let mut body = program.instantiate(function, &args);
        body.each_block_mut(&mut |block| {
            let mut code = Builder { statements: std::mem::take(&mut block.statements) };
            let answer = match std::mem::take(&mut block.end) {
                End::Return(answer) => answer,
                End::Tail(call) => code.bind(program, old.output, call),
                other @ (End::Jump(..) | End::Switch(..) | End::Fail(..) | End::Unreachable) => {
                    return *block = code.end(other);
                }
            };
            let is_lambda = |last: &mut Statement| match last {
                Statement::Let(var, Expr { op: Op::Closure(_), .. }) => answer == Atom::Var(*var),
                _ => false,
            };
            *block = match code.statements.pop_if(is_lambda) {
                Some(Statement::Let(_, Expr { op: Op::Closure(lambda), args })) => {
                    code.then(program.instantiate(lambda, &[args, parts.clone()].concat()))
                }
                _ => code.end(End::Tail(Op::Apply.of([answer].iter().chain(&parts)))),
            };
        });
        program.add_function(
            &name,
            provenance.then(Step::WithState),
            params,
            output,
            code.then(body),
        )
    }

    /// Rewrites each `resume(v)(s)` in a clause as `resume(v, s)`, and fails on any other use.
    fn resume_with_state(&mut self, clause: &Clause, ty: Ty) -> Option<()> {
        let (old, new) = (self.program.continuation(clause), self.program.named("resume", ty));
        let mut body = std::mem::take(&mut self.program.functions[clause.function].body);
        self.merge_applications(
            &mut body,
            |expr| expr.applies(old),
            |this, code, call, arguments| {
                let Resumption { value, state } = call.resumption(old)?;
                Some(Op::Apply.of([new.into(), value, this.new_state(code, state, arguments)]))
            },
        );
        let function = &mut self.program.functions[clause.function];
        function.params.iter_mut().filter(|param| **param == old).each(|param| *param = new);
        function.body = body;
        (function.body.count_uses(old) == 0).then_some(())
    }
}
