//! Reads a part of an array where it lies, if that part is only read.
//!
//! ```text
//! let rest = array_slice(items, 1, n);   =>   let rest = view_slice(array_view(items), 1, n);
//! array_index(rest, 0) + sum(rest)            view_index(rest, 0) + sum_view(rest)
//! ```
//!
//! A reversed array is a view too, and a function that is given a view is copied for it.

use super::facts::Facts;
use super::life::Life;
use crate::builtins::{Builtin, BuiltinType};
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::{Consume, PushAll};
use crate::optimise::Optimiser;

struct Viewer<'o, 'p> {
    optimiser: &'o mut Optimiser<'p>,
    holders: Holders,
    /// By the function, and which of its parameters are views.
    copies: Map<(FuncId, Vec<bool>), FuncId>,
    /// The functions that are still to be rewritten, with their parameters that are views.
    pending: Vec<(FuncId, Set<Var>)>,
}

pub(in crate::optimise) fn read_in_place(optimiser: &mut Optimiser<'_>) -> bool {
    let Program { types, functions, .. } = &*optimiser.program;
    let has_part = |&id: &FuncId| functions[id].body.any_expr(|expr, _| is_part(expr));
    let pending = functions.ids().filter(has_part).map(|id| (id, Set::default())).collect_vec();
    if pending.is_empty() {
        return false;
    }
    // A copy is made from the function as it was.
    let (holders, mut bodies) = (Holders::of(types), Vec::new());
    let mut viewer = Viewer { optimiser, holders, copies: Map::default(), pending };
    while let Some((id, views)) = viewer.pending.pop() {
        bodies.push_all(viewer.rewritten(id, views).map(|(body, views)| (id, body, views)));
    }
    let (program, has_changed) = (&mut *optimiser.program, !bodies.is_empty());
    for (id, body, views) in bodies {
        views.iter().each(|&var| program.vars[var].ty = view_type(program, var.into()));
        program.functions[id].body = body;
    }
    has_changed
}

fn is_part(expr: &Expr) -> bool {
    matches!(expr.builtin(), Some(Builtin::ArraySlice | Builtin::ArrayReverse))
}

/// The builtin that does the same to a view.
pub(super) fn on_view(builtin: Builtin) -> Option<Builtin> {
    Some(match builtin {
        Builtin::ArrayLen => Builtin::ViewLen,
        Builtin::ArrayIndex => Builtin::ViewIndex,
        Builtin::ArraySlice => Builtin::ViewSlice,
        Builtin::ArrayReverse => Builtin::ViewReverse,
        _ => return None,
    })
}

fn view_type(program: &Program, array: Atom) -> Ty {
    let items = program.types.get(program.type_of(array)).parts();
    program.types.intern(Type::Builtin(BuiltinType::View, items.into()))
}

impl Viewer<'_, '_> {
    /// The new body of the function, and all its variables that are views, if there are any.
    fn rewritten(&mut self, id: FuncId, mut views: Set<Var>) -> Option<(Block, Set<Var>)> {
        let mut body = self.optimiser.program.functions[id].body.clone();
        let facts = Facts::of(&body);
        body.each_expr(|expr, bound| {
            let Some(part) = bound.filter(|_| is_part(expr)) else { return };
            let (program, holders) = (&*self.optimiser.program, &self.holders);
            let cost = Life::cost(program, holders, &facts, &body, part, expr.args[0]);
            if cost.is_some_and(|size| self.optimiser.afford(size)) {
                self.optimiser.count("read a part of an array in place");
                views.insert(part);
            }
        });
        if views.is_empty() {
            return None;
        }
        body.each_block_mut(&mut |block| {
            let mut code = Builder::default();
            for statement in std::mem::take(&mut block.statements) {
                match statement {
                    Statement::Let(var, expr) => self.bind(&mut code, &views, var, expr),
                    other => code.push(other),
                }
            }
            block.statements = code.statements;
            if let End::Tail(call) = &mut block.end {
                self.pass_views(&views, call);
            }
        });
        Some((body, views))
    }

    fn bind(&mut self, code: &mut Builder, views: &Set<Var>, var: Var, mut expr: Expr) {
        self.pass_views(views, &mut expr);
        let is_view = |atom: &Atom| atom.var().is_some_and(|it| views.contains(&it));
        let (reads_view, gives_view) =
            (expr.args.first().is_some_and(is_view), views.contains(&var));
        if let Op::Prim(Prim::Runtime(builtin, span)) = expr.op
            && (reads_view || gives_view)
        {
            let call = |builtin| Op::Prim(Prim::Runtime(builtin, span));
            let (program, is_copied) =
                (&mut *self.optimiser.program, is_part(&expr) && !gives_view);
            let ty = view_type(program, expr.args[0]);
            if !reads_view {
                expr.args[0] = code.bind(program, ty, call(Builtin::ArrayView).of([expr.args[0]]));
            }
            expr.op = call(on_view(builtin).expect("a view is only read"));
            if is_copied {
                expr = call(Builtin::ViewToArray).of([code.bind(program, ty, expr)]);
            }
        }
        code.push(Statement::Let(var, expr));
    }

    /// Makes a call that has views among its arguments go to a copy of its function.
    fn pass_views(&mut self, views: &Set<Var>, call: &mut Expr) {
        let Op::Call(callee) = call.op else { return };
        let is_view = |arg: &Atom| arg.var().is_some_and(|it| views.contains(&it));
        if !call.args.iter().any(is_view) {
            return;
        }
        let (program, given) =
            (&mut *self.optimiser.program, call.args.iter().map(is_view).collect_vec());
        call.op = Op::Call(*self.copies.entry((callee, given.clone())).or_insert_with(|| {
            let Function { name, provenance, params, result, .. } =
                program.functions[callee].clone();
            let params = program.all_like(&params);
            let body = program.instantiate(callee, &atoms(&params));
            let views = params.iter().zip(given).filter(|it| it.1).map(|it| *it.0).collect();
            let copy =
                program.add_function(&name, provenance.then(Step::Viewing), params, result, body);
            self.pending.push((copy, views));
            copy
        }));
    }
}
