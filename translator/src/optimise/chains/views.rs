//! Reads a part of an array where it lies, if that part is only read.
//!
//! ```text
//! let rest = array_slice(items, 1, n);   =>   let rest = view_slice(array_view(items), 1, n);
//! array_index(rest, 0) + sum(rest)            view_index(rest, 0) + sum_view(rest)
//! ```
//!
//! A reversed array is a view too, and so are the characters or the bytes of a string. A function that
//! is given a view is copied for it.

use super::facts::Facts;
use super::life::Life;
use crate::builtins::{Builtin, BuiltinType};
use crate::index::Map;
use crate::ir::*;
use crate::lean::{Consume, PushAll};
use crate::optimise::Optimiser;

/// What a view looks into.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Array,
    /// A string, for its characters.
    Chars,
    /// A string, for its bytes. It is its own view.
    Bytes,
}

type Views = Map<Var, Kind>;

struct Viewer<'o, 'p> {
    optimiser: &'o mut Optimiser<'p>,
    holders: Holders,
    /// By the function, and which of its parameters are views.
    copies: Map<(FuncId, Vec<Option<Kind>>), FuncId>,
    /// The functions that are still to be rewritten, with their parameters that are views.
    pending: Vec<(FuncId, Views)>,
}

pub(in crate::optimise) fn read_in_place(optimiser: &mut Optimiser<'_>) -> bool {
    let Program { types, functions, .. } = &*optimiser.program;
    let has_part = |&id: &FuncId| functions[id].body.any_expr(|expr, _| is_part(expr));
    let pending = functions.ids().filter(has_part).map(|id| (id, Views::default())).collect_vec();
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
        views.into_iter().each(|(var, kind)| program.vars[var].ty = kind.of(program, var.into()));
        program.functions[id].body = body;
    }
    has_changed
}

fn is_part(expr: &Expr) -> bool {
    Kind::made_by(expr).is_some()
}

/// Whether a view can do what this builtin does to its first argument.
pub(super) fn is_reading(builtin: Builtin) -> bool {
    use Builtin::{ArrayIndex, ArrayLen, ArrayReverse, ArraySlice, BytesIndex, BytesLen};
    matches!(builtin, ArrayLen | ArrayIndex | ArraySlice | ArrayReverse | BytesLen | BytesIndex)
}

fn kind_of(views: &Views, atom: Atom) -> Option<Kind> {
    views.get(&atom.var()?).copied()
}

impl Kind {
    /// The type of a view that stands for the array.
    fn of(self, program: &Program, array: Atom) -> Ty {
        let items = program.types.get(program.type_of(array)).parts();
        program.types.intern(match self {
            Kind::Array => Type::Builtin(BuiltinType::View, items.into()),
            Kind::Chars => Type::Builtin(BuiltinType::Chars, Default::default()),
            Kind::Bytes => return Ty::STRING,
        })
    }

    /// Absent if the result of the expression cannot be a view.
    fn made_by(expr: &Expr) -> Option<Kind> {
        match expr.builtin()? {
            Builtin::ArraySlice | Builtin::ArrayReverse => Some(Kind::Array),
            Builtin::ArrayOfChars => Some(Kind::Chars),
            Builtin::BytesOfString => Some(Kind::Bytes),
            _ => None,
        }
    }

    /// The builtin that does the same with a view of this kind.
    fn doing(self, builtin: Builtin) -> Builtin {
        use Builtin::*;
        let either = |array, chars| if self == Kind::Chars { chars } else { array };
        match builtin {
            ArrayLen => either(ViewLen, CharsLen),
            ArrayIndex => either(ViewIndex, CharsIndex),
            ArraySlice => either(ViewSlice, CharsSlice),
            ArrayReverse => either(ViewReverse, CharsReverse),
            ViewToArray => either(ViewToArray, CharsToArray),
            ArrayOfChars => TextChars,
            BytesOfString => TextBytes,
            BytesLen => TextBytesLen,
            BytesIndex => TextBytesIndex,
            _ => unreachable!("a view is only read"),
        }
    }
}

impl Viewer<'_, '_> {
    /// The new body of the function, and all its variables that are views, if there are any.
    fn rewritten(&mut self, id: FuncId, mut views: Views) -> Option<(Block, Views)> {
        let mut body = self.optimiser.program.functions[id].body.clone();
        let facts = Facts::of(&body);
        body.each_expr(|expr, bound| {
            let (Some(part), Some(kind)) = (bound, Kind::made_by(expr)) else { return };
            let (program, holders) = (&*self.optimiser.program, &self.holders);
            let cost = Life::cost(program, holders, &facts, &body, part, expr);
            if cost.is_some_and(|size| self.optimiser.afford(size)) {
                self.optimiser.count("read a part of an array in place");
                views.insert(part, kind_of(&views, expr.args[0]).unwrap_or(kind));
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

    fn bind(&mut self, code: &mut Builder, views: &Views, var: Var, mut expr: Expr) {
        self.pass_views(views, &mut expr);
        let read = expr.args.first().and_then(|&arg| kind_of(views, arg));
        let given = kind_of(views, var.into());
        if let (Op::Prim(Prim::Runtime(builtin, span)), Some(kind)) = (expr.op, read.or(given)) {
            let call = |builtin| Op::Prim(Prim::Runtime(builtin, span));
            let (program, is_copied) =
                (&mut *self.optimiser.program, is_part(&expr) && given.is_none());
            let ty = kind.of(program, expr.args[0]);
            if read.is_none() && kind == Kind::Array {
                expr.args[0] = code.bind(program, ty, call(Builtin::ArrayView).of([expr.args[0]]));
            }
            expr.op = call(kind.doing(builtin));
            if is_copied {
                expr = call(kind.doing(Builtin::ViewToArray)).of([code.bind(program, ty, expr)]);
            }
        }
        code.push(Statement::Let(var, expr));
    }

    /// Makes a call that has views among its arguments go to a copy of its function.
    fn pass_views(&mut self, views: &Views, call: &mut Expr) {
        let Op::Call(callee) = call.op else { return };
        let given = call.args.iter().map(|&arg| kind_of(views, arg)).collect_vec();
        if given.iter().all(Option::is_none) {
            return;
        }
        let program = &mut *self.optimiser.program;
        call.op = Op::Call(*self.copies.entry((callee, given.clone())).or_insert_with(|| {
            let Function { name, provenance, params, result, .. } =
                program.functions[callee].clone();
            let params = program.all_like(&params);
            let body = program.instantiate(callee, &atoms(&params));
            let views = params.iter().zip(given).filter_map(|it| Some((*it.0, it.1?))).collect();
            let copy =
                program.add_function(&name, provenance.then(Step::Viewing), params, result, body);
            self.pending.push((copy, views));
            copy
        }));
    }
}
