//! Which parameters are borrowed: those that a function only reads.
//!
//! A function also owns what it takes apart when it could reuse the cell, or needs a field to be
//! unshared. Otherwise it borrows, and clones the few fields that it keeps, so that walking a
//! lasting structure such as a syntax tree changes no counts.

use super::layout::Layout;
use crate::index::{Map, Set, Table};
use crate::ir::*;

pub(super) struct Borrows(Table<FuncId, Vec<bool>>);

/// Whether an operand of a primitive is only read.
pub(super) fn prim_reads(program: &Program, prim: Prim, index: usize) -> bool {
    match prim {
        Prim::Binary(crate::typed::Operator::Append) | Prim::Show => index == 1,
        Prim::Extern(id) => program.externs[id].builtin,
        Prim::PrintResult => false,
        _ => true,
    }
}

impl Borrows {
    pub(super) fn of(program: &Program, layout: &Layout<'_>) -> Borrows {
        let all = |function: &Function| {
            function.params.iter().map(|&param| !layout.is_copy(program.vars[param].ty)).collect()
        };
        let mut borrows = Borrows(program.functions.values().map(all).collect());
        let mut callers: Table<FuncId, Vec<FuncId>> =
            program.functions.values().map(|_| Vec::new()).collect();
        for (id, function) in program.functions.iter() {
            function.body.each_expr(|expr, _| {
                expr.op.function().into_iter().for_each(|callee| callers[callee].push(id))
            });
        }
        let mut pending: std::collections::BTreeSet<_> = program.functions.ids().collect();
        while let Some(id) = pending.pop_last() {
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
            Op::Prim(prim) => prim_reads(program, prim, index),
            Op::Under(scope, body, _) if runs_at_once(program, scope) => index
                .checked_sub(program.scope_arity(scope))
                .is_some_and(|index| self.is_borrowed(body, index)),
            _ => false,
        }
    }

    fn consumed(&self, program: &Program, layout: &Layout<'_>, id: FuncId) -> Set<Var> {
        let function = &program.functions[id];
        let (mut wanted, mut parents, mut built) = (Vec::new(), Map::default(), Set::default());
        function.body.each_expr(|expr, bound| {
            let kept = expr
                .args
                .iter()
                .enumerate()
                .filter(|&(index, _)| !self.reads(program, expr.op, index));
            wanted.extend(kept.filter_map(|(_, arg)| arg.var()));
            if let (Op::Construct(_), Some(var), false) = (expr.op, bound, expr.args.is_empty()) {
                built.insert(program.vars[var].ty);
            }
        });
        function.body.each_block(&mut |block| {
            for statement in &block.statements {
                if let Statement::Unpack(items, Atom::Var(tuple)) = statement {
                    parents.extend(items.iter().map(|&item| (item, (*tuple, true))));
                }
            }
            match &block.end {
                End::Return(_) | End::Jump(..) => {
                    wanted.extend(block.end.operands().iter().filter_map(|atom| atom.var()))
                }
                End::Switch(Atom::Var(value), arms, _) => {
                    for arm in arms {
                        let Test::Constructor(index) = arm.test else {
                            wanted.extend(matches!(arm.test, Test::Packed(_)).then_some(value));
                            continue;
                        };
                        let ty = program.vars[*value].ty;
                        let data = program.types.data_of(ty);
                        let is_spent = !layout.is_boxed(data, index)
                            || built.contains(&ty)
                            || program.types.data[data].purpose != Purpose::Declared;
                        let is_closure = |field: Var| {
                            matches!(program.types.get(program.vars[field].ty), Type::Function(..))
                        };
                        parents.extend(
                            arm.fields
                                .iter()
                                .map(|&field| (field, (*value, is_spent || is_closure(field)))),
                        );
                    }
                }
                _ => {}
            }
        });
        wanted.extend(self.cannot_outlive_a_turn(program, id, &parents));
        let mut consumed = Set::default();
        while let Some(var) = wanted.pop() {
            if !layout.is_copy(program.vars[var].ty) && consumed.insert(var) {
                wanted.extend(
                    parents.get(&var).filter(|(_, moves_out)| *moves_out).map(|(parent, _)| parent),
                );
            }
        }
        consumed
    }

    /// The parameters to which a loop gives something that is not part of a borrowed parameter.
    fn cannot_outlive_a_turn(
        &self,
        program: &Program,
        id: FuncId,
        parents: &Map<Var, (Var, bool)>,
    ) -> Vec<Var> {
        let function = &program.functions[id];
        let lent: Set<_> = function
            .params
            .iter()
            .zip(&self.0[id])
            .filter(|(_, borrowed)| **borrowed)
            .map(|(param, _)| *param)
            .collect();
        let is_lent = |var: Var| {
            std::iter::successors(Some(var), |var| Some(parents.get(var)?.0))
                .any(|var| lent.contains(&var))
        };
        let mut owned = Vec::new();
        function.body.each_expr(|expr, bound| {
            if expr.op == Op::Call(id) && bound.is_none() {
                let fresh = function
                    .params
                    .iter()
                    .zip(&expr.args)
                    .filter(|(_, arg)| !arg.var().is_some_and(is_lent));
                owned.extend(fresh.map(|(param, _)| param));
            }
        });
        owned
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
