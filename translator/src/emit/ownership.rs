//! Borrow inference: a parameter that a function only reads is passed by reference.
//!
//! ```text
//! fn size(tree) { match tree { Node(l, r) => size(l) + size(r), .. } }         size(tree: &Tree)
//! fn flip(tree) { match tree { Node(l, r) => Node(flip(r), flip(l)), .. } }    flip(tree: Tree)
//! ```
//!
//! A function *consumes* a parameter if it stores or returns it, or passes it to one that is
//! consumed. It also consumes a value that it takes apart, if it could reuse the cell or needs a
//! field to be unshared. Otherwise it borrows, and clones the few fields that it keeps, so that
//! walking a lasting structure such as a syntax tree changes no reference counts.
//!
//! Every parameter starts as borrowed, and becomes owned when it is found to be consumed, until
//! nothing changes. This follows Ullrich and de Moura, "Counting Immutable Beans" (2019).

use super::layout::Layout;
use crate::index::{Map, Set, Table};
use crate::ir::*;
use crate::lean::{Consume, PushAll};

pub(super) struct Borrows(Table<FuncId, Vec<bool>>);

/// The variables that their functions own, and give away whole or in part.
pub fn given_away(program: &Program) -> Set<Var> {
    let layout = Layout::of(program);
    let (borrows, mut given) = (Borrows::of(program, &layout), Set::default());
    for id in program.functions.ids() {
        let Demand { mut wanted, lent, sources, wholes, .. } = borrows.demand(program, &layout, id);
        while let Some(var) = wanted.pop() {
            if !lent.contains(&var) && !layout.is_copy(program.vars[var].ty) && given.insert(var) {
                wanted.extend(
                    wholes.get(&var).into_iter().chain(sources.get(&var).into_iter().flatten()),
                );
            }
        }
    }
    given
}

impl Borrows {
    pub(super) fn of(program: &Program, layout: &Layout<'_>) -> Borrows {
        let all = |function: &Function| {
            function
                .params
                .iter()
                .map(|&param| !layout.is_copy(program.vars[param].ty))
                .collect_vec()
        };
        let mut borrows = Borrows(program.functions.values().map(all).collect());
        let mut callers: Table<FuncId, Vec<FuncId>> =
            program.functions.values().map(|_| Vec::new()).collect();
        for (id, function) in program.functions.iter() {
            function.body.each_expr(|expr, _| {
                expr.op.function().into_iter().each(|callee| callers[callee].push(id))
            });
        }
        let mut pending: Set<_> = program.functions.ids().collect();
        while let Some(id) = pending.pop() {
            let consumed = borrows.consumed(program, layout, id);
            let before = borrows.0[id].clone();
            for (borrowed, param) in borrows.0[id].iter_mut().zip(&program.functions[id].params) {
                *borrowed &= !consumed.contains(param);
            }
            if borrows.0[id] != before {
                pending.extend(&callers[id]);
            }
        }
        borrows
    }

    pub(super) fn is_borrowed(&self, function: FuncId, index: usize) -> bool {
        self.0[function][index]
    }

    /// Whether an operand is only read.
    pub(super) fn reads(&self, program: &Program, op: Op, index: usize) -> bool {
        match op {
            Op::Call(callee) => self.is_borrowed(callee, index),
            Op::Prim(Prim::Extern(id)) => super::lending::is_lent(program, id, index),
            Op::Prim(prim) => prim.borrows(index),
            Op::Under(scope, body, _) if runs_at_once(program, scope) => index
                .checked_sub(program.scope_arity(scope))
                .is_some_and(|index| self.is_borrowed(body, index)),
            _ => false,
        }
    }

    fn demand<'a>(
        &'a self,
        program: &'a Program,
        layout: &'a Layout<'a>,
        id: FuncId,
    ) -> Demand<'a> {
        let function = &program.functions[id];
        let lent = function.params.iter().zip(&self.0[id]).filter(|(_, borrowed)| **borrowed);
        let lent = lent.map(|(param, _)| *param).collect();
        let (wanted, sources, wholes, jumps, one_of_many) = Default::default();
        let mut demand = Demand {
            borrows: self,
            program,
            layout,
            id,
            lent,
            wanted,
            sources,
            wholes,
            jumps,
            one_of_many,
        };
        demand.block(&function.body);
        demand
    }

    fn consumed(&self, program: &Program, layout: &Layout<'_>, id: FuncId) -> Set<Var> {
        let (mut demand, mut consumed) = (self.demand(program, layout, id), Set::default());
        while let Some(var) = demand.wanted.pop() {
            if !layout.is_copy(program.vars[var].ty) && consumed.insert(var) {
                demand.wanted.push_all(demand.sources.remove(&var).into_iter().flatten());
            }
        }
        consumed
    }
}

/// What one function would like to own.
struct Demand<'a> {
    borrows: &'a Borrows,
    program: &'a Program,
    layout: &'a Layout<'a>,
    id: FuncId,
    /// The borrowed parameters and their parts, which outlive a turn of the function's loop.
    lent: Set<Var>,
    /// The variables that must be owned.
    wanted: Vec<Var>,
    /// For each variable, those that must be owned if it is: the values that it comes from.
    sources: Map<Var, Vec<Var>>,
    /// For each part, the value that it was taken out of.
    wholes: Map<Var, Var>,
    jumps: Map<JoinId, Vec<&'a [Atom]>>,
    /// The fields of records with several that are not `Copy`. To return one, the function clones
    /// it, rather than have a caller that still needs the record clone them all.
    one_of_many: Set<Var>,
}

impl<'a> Demand<'a> {
    fn is_lent(&self, atom: Atom) -> bool {
        atom.var().is_some_and(|var| self.lent.contains(&var))
    }

    fn block(&mut self, block: &'a Block) {
        for statement in &block.statements {
            match statement {
                Statement::Let(var, expr) => {
                    self.expr(expr);
                    expr.lender()
                        .into_iter()
                        .each(|lender| self.comes_from(*var, &[lender], false));
                }
                Statement::Unpack(fields, value)
                    if self.program.types.is_record(self.program.type_of(*value)) =>
                {
                    self.fields(*value, 0, fields, block);
                }
                Statement::Unpack(items, tuple) => {
                    self.note_parts(*tuple, items);
                    items.iter().each(|&item| self.comes_from(item, &[*tuple], true))
                }
                Statement::Join(join, vars, inside) => {
                    self.block(inside);
                    let jumps = self.jumps.remove(join).unwrap_or_default();
                    for (index, &var) in vars.iter().enumerate() {
                        let values = jumps.iter().map(|values| values[index]).collect_vec();
                        self.comes_from(var, &values, true);
                        self.wanted.push_all((!self.lent.contains(&var)).then_some(var));
                    }
                }
            }
        }
        match &block.end {
            End::Return(value) => {
                self.wanted.push_all(value.var().filter(|it| !self.one_of_many.contains(it)))
            }
            End::Jump(join, values) => self.jumps.entry(*join).or_default().push(values),
            End::Tail(call) => {
                self.expr(call);
                let params = self.program.functions[self.id]
                    .params
                    .iter()
                    .filter(|_| call.op == Op::Call(self.id));
                let fresh =
                    params.zip(&call.args).filter(|(_, arg)| !self.is_lent(**arg)).collect_vec();
                self.wanted.extend(fresh.into_iter().map(|(param, _)| param));
            }
            End::Switch(value, arms, _) => arms.iter().each(|arm| self.arm(*value, arm)),
            End::Fail(..) | End::Unreachable => {}
        }
        block.end.blocks().each(|arm| self.block(arm));
    }

    fn expr(&mut self, expr: &Expr) {
        let kept = expr
            .args
            .iter()
            .enumerate()
            .filter(|&(index, _)| !self.borrows.reads(self.program, expr.op, index));
        self.wanted.push_all(kept.filter_map(|(_, arg)| arg.var()));
    }

    fn comes_from(&mut self, var: Var, sources: &[Atom], moves_out: bool) {
        if sources.iter().all(|&source| self.is_lent(source)) {
            self.lent.insert(var);
        }
        if moves_out {
            self.sources
                .insert(var, sources.iter().filter_map(|source| source.var()).collect_vec());
        }
    }

    fn note_parts(&mut self, whole: Atom, parts: &[Var]) {
        self.wholes.extend(parts.iter().filter_map(|&part| Some((part, whole.var()?))));
    }

    fn arm(&mut self, value: Atom, arm: &Arm) {
        match arm.test {
            Test::Constructor(index) => self.fields(value, index, &arm.fields, &arm.body),
            Test::Packed(_) => self.wanted.push_all(value.var()),
            Test::Literal(_) => {}
        }
    }

    /// `scope` is the code that sees the fields.
    fn fields(&mut self, value: Atom, index: usize, fields: &[Var], scope: &Block) {
        let (types, ty) = (&self.program.types, self.program.type_of(value));
        let data = types.data_of(ty);
        let is_boxed = self.layout.is_boxed(data, index);
        self.note_parts(value, fields);
        let is_kept_branch = |op: Op, (index, arg): (usize, &Atom)| {
            arg.var().is_some_and(|var| fields.contains(&var) && self.program.vars[var].ty == ty)
                && !self.borrows.reads(self.program, op, index)
        };
        let rebuilds = |expr: &Expr, bound: Option<Var>| match expr.op {
            Op::Construct(made) => {
                made == index && bound.is_some_and(|var| self.program.vars[var].ty == ty)
            }
            // A function such as `balance`, which makes a tree of the branches of this one.
            Op::Call(callee) => {
                self.program.functions[callee].result == ty
                    && expr.args.iter().enumerate().any(|arg| is_kept_branch(expr.op, arg))
            }
            _ => false,
        };
        if is_boxed && scope.any_expr(rebuilds) {
            self.wanted.push_all(value.var());
        }
        let is_counted = |&&field: &&Var| !self.layout.is_copy(self.program.vars[field].ty);
        if types.is_record(ty) && fields.iter().filter(is_counted).count() > 1 {
            self.one_of_many.extend(fields);
        }
        for &field in fields {
            let is_code = match types.get(self.program.vars[field].ty) {
                Type::Data(inner, _) => types.data[inner].purpose != Purpose::Declared,
                other => matches!(other, Type::Function(..)),
            };
            let must_be_unshared =
                is_code || self.layout.holds_collections(self.program.vars[field].ty);
            let moves_out =
                !is_boxed || must_be_unshared || types.data[data].purpose != Purpose::Declared;
            self.comes_from(field, &[value], moves_out);
        }
    }
}

/// Whether the body of a scope is called directly, and not made into a closure.
pub(super) fn runs_at_once(program: &Program, scope: Scope) -> bool {
    match scope {
        Scope::Known(handler) => program.handlers[handler].role != Role::Elaboration,
        Scope::Value => false,
        Scope::Lift(_) => true,
    }
}
