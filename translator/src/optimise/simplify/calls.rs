//! Decides what becomes of a call: it is made direct, inlined, specialised, or left as it is.
//!
//! ```text
//! let f = closure add(n); f(1)                   =>   add(n, 1)
//! let h = handler counter(0); handle[h] work()   =>   handle[counter(0)] work()
//! ```
//!
//! A function is inlined if this is its only use, if it is tiny, or if it is small and inlining may
//! reveal a closure or a handler. The user's own functions are inlined only for that last reason.
//! Sizes are counted in statements.

use super::rebuild::{Reached, Rebuilder};
use crate::ir::*;

/// No larger than the call itself, more or less.
const TINY: usize = 8;
/// Worth a copy if something is known about an argument, or would then be about the result.
const SMALL: usize = 40;
/// Nothing but tiny functions is inlined into a function of this size, to keep rustc quick.
const LARGE: usize = 1500;
/// How many functions may be inlined inside each other.
const MAX_DEPTH: usize = 200;
/// Inlining nests no branches deeper than this. A few hundred levels overflow rustc's stack.
const MAX_NESTING: usize = 40;

enum Plan {
    Inline(FuncId, Vec<Atom>),
    Keep(Expr),
}

impl Rebuilder<'_, '_, '_> {
    pub(super) fn value(&mut self, code: &mut Builder, expr: Expr, ty: Ty) -> Reached<Vec<Atom>> {
        match self.plan(expr) {
            Plan::Keep(expr) => Reached::Value(vec![self.write(code, expr, ty)]),
            Plan::Inline(function, args) => {
                let (join, result) =
                    (self.program_mut().new_join(), self.program_mut().temporary(ty));
                let mut inside = Builder::default();
                let end = self.inline(&mut inside, function, &args, Some(join));
                self.join(code, join, vec![result], inside.end(end))
            }
        }
    }

    /// A call whose value is that of the function being read.
    pub(super) fn tail_call(
        &mut self,
        code: &mut Builder,
        call: Expr,
        ty: Ty,
        exit: Option<JoinId>,
    ) -> End {
        match self.plan(call) {
            Plan::Inline(function, args) => self.inline(code, function, &args, exit),
            Plan::Keep(call) => {
                let value = self.write(code, call, ty);
                self.deliver(code, value, exit)
            }
        }
    }

    fn plan(&mut self, mut expr: Expr) -> Plan {
        if let Some(call) = expr.application()
            && let Some(Expr { op: Op::Closure(function), args: captures }) =
                self.definition(call.closure)
        {
            expr = Op::Call(*function).of(captures.iter().chain(call.arguments));
            self.simplifier.optimiser.count("call a known closure");
        } else if let Op::Under(Scope::Value, body, span) = expr.op
            && let Some(Expr { op: Op::Handler(handler), args: own }) =
                self.definition(expr.installed_value())
        {
            let (_, arguments) = self.program().split_scope(Scope::Value, &expr.args);
            expr = Op::Under(Scope::Known(*handler), body, span).of(own.iter().chain(arguments));
            self.simplifier.optimiser.count("find a known handler");
        }
        match expr.op {
            Op::Call(function) if self.simplifier.replays.contains(&function) => {}
            Op::Call(function) if self.should_inline(function, &expr.args) => {
                self.simplifier.optimiser.count("inline");
                return Plan::Inline(function, expr.args);
            }
            Op::Global(function) if self.is_constant(function) => {
                return Plan::Inline(function, expr.args);
            }
            Op::Call(_) => self.specialise(&mut expr, 0),
            Op::Under(scope, ..) => self.specialise(&mut expr, self.program().scope_arity(scope)),
            _ => {}
        }
        if let Op::Call(function) = expr.op {
            self.simplifier.simplified_size(function);
        }
        Plan::Keep(expr)
    }

    fn should_inline(&mut self, function: FuncId, args: &[Atom]) -> bool {
        let Function { author, result, .. } = self.program().functions[function];
        let has_room = self.inlining.len() < MAX_DEPTH && !self.inlining.contains(&function);
        let is_fresh = !self.simplifier.progress.contains_key(&function);
        let is_only_use =
            self.simplifier.mentioned_once.remove(&function) && author != Author::User;
        // Inline it before it is simplified. Otherwise, in a chain of functions with one use each,
        // the last would be copied once for every link.
        if is_only_use
            && is_fresh
            && has_room
            && self.size + self.program().functions[function].body.size() < LARGE
            && self.stays_shallow(function)
        {
            return true;
        }
        let Some(size) = self.simplifier.simplified_size(function) else { return false };
        if !has_room || self.simplifier.recursive.contains(&function) {
            return false;
        }
        let reveals = self.holds_code(result) || args.iter().any(|&arg| self.is_code(arg));
        let cycle = |function| self.simplifier.cycles.get(&function);
        let limit = match author {
            _ if reveals => SMALL,
            // Inlining a member of a loop from outside would peel off one more turn in every pass.
            _ if cycle(function).is_some() && cycle(function) != cycle(self.function) => 0,
            // LLVM will inline it if that pays.
            Author::User => 0,
            _ if args.iter().any(|&arg| self.definition(arg).is_some()) => SMALL,
            _ => TINY,
        };
        size <= limit
            && self.stays_shallow(function)
            && (size <= TINY || self.size < LARGE && self.simplifier.optimiser.afford(size))
    }

    fn stays_shallow(&self, function: FuncId) -> bool {
        let depth = self.program().functions[function].body.depth();
        depth == 0 || self.depth + depth <= MAX_NESTING
    }

    /// Whether the type is a function, a handler or an elaboration, or wraps one directly.
    fn holds_code(&self, ty: Ty) -> bool {
        let types = &self.program().types;
        let is_code = |ty| {
            matches!(types.get(ty), Type::Function(..) | Type::Handler(..) | Type::Elaboration(..))
        };
        match types.get(ty) {
            Type::Tuple(items) => items.iter().copied().any(is_code),
            Type::Data(..) if types.constructor_count(ty) == 1 => {
                types.fields(ty, 0).into_iter().any(is_code)
            }
            _ => is_code(ty),
        }
    }

    pub(super) fn is_code(&self, atom: Atom) -> bool {
        self.definition(atom)
            .is_some_and(|made| matches!(made.op, Op::Closure(_) | Op::Pack(_) | Op::Handler(_)))
    }

    /// Whether a top-level value is better made again at each use than fetched.
    fn is_constant(&mut self, global: FuncId) -> bool {
        if self.inlining.contains(&global) || self.simplifier.simplified_size(global).is_none() {
            return false;
        }
        let Function { body, result, .. } = &self.program().functions[global];
        let is_cheap = |statement: &Statement| match statement {
            Statement::Let(_, expr) => expr.op.is_constructor() || matches!(expr.op, Op::Global(_)),
            Statement::Unpack(..) => true,
            Statement::Join(..) => false,
        };
        let most = if self.holds_code(*result) { SMALL } else { 1 };
        matches!(body.end, End::Return(_))
            && body.statements.len() <= most
            && body.statements.iter().all(is_cheap)
            || self.split_off_captures(global)
    }

    /// Splits a top-level closure or handler in two: a new top-level value computes its captures,
    /// and what remains is cheap enough to repeat at each use. Returns whether it did.
    fn split_off_captures(&mut self, global: FuncId) -> bool {
        let program = self.program_mut();
        let Function { name, result, body, .. } = &mut program.functions[global];
        let (name, result, end) = (format!("{name}_captures"), *result, body.end.clone());
        let is_the_value = |last: &mut Statement| match (last, &end) {
            (Statement::Let(var, made), End::Return(value)) => {
                matches!(made.op, Op::Closure(_) | Op::Handler(_)) && *value == Atom::Var(*var)
            }
            _ => false,
        };
        // An earlier way out gives the value itself, and not its captures.
        let mut ways_out = 0;
        body.each_block(&mut |block| {
            ways_out += usize::from(matches!(block.end, End::Return(_) | End::Tail(_)))
        });
        let made = body.statements.pop_if(|last| ways_out == 1 && is_the_value(last));
        let Some(Statement::Let(_, made)) = made else {
            return false;
        };
        let mut work = Builder { statements: std::mem::take(&mut body.statements) };
        let captures = work.bundle(program, &made.args);
        let (ty, mut code) = (program.type_of(captures), Builder::default());
        let source = program.add_function(
            &name,
            program.provenance(global),
            Vec::new(),
            ty,
            work.end(End::Return(captures)),
        );
        let fetched = code.bind(program, ty, Op::Global(source).alone());
        let args = if made.args.len() == 1 { vec![fetched] } else { code.unpack(program, fetched) };
        let value = code.bind(program, result, made.op.of(args));
        program.functions[global].body = code.end(End::Return(value));
        true
    }
}
