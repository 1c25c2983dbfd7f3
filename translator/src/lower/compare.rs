//! The derived equality and order: by constructor, then field by field or item by item.

use super::Lowerer;
use super::derive::{Derived, binary};
use crate::builtins::{Builtin, Views};
use crate::ir::{Arm, Atom, Block, Builder, End, Expr, FuncId, Op, Prim, Statement, Test, Ty};
use crate::lean::MapEach;
use crate::typed::Operator;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    Equal,
    /// As [`Prim::Compare`].
    Compare,
}

impl Relation {
    pub(super) fn result(self) -> Ty {
        if self == Relation::Equal { Ty::BOOL } else { Ty::INT }
    }

    /// What it gives for equal values.
    fn same(self) -> Atom {
        if self == Relation::Equal { Atom::Bool(true) } else { Atom::Int(0) }
    }
}

impl Lowerer<'_> {
    pub(super) fn comparison(
        &mut self,
        code: &mut Builder,
        operator: Operator,
        left: Atom,
        right: Atom,
    ) -> Atom {
        let last = match operator {
            _ if self.is_primitive(self.out.type_of(left)) => binary(operator, left, right),
            Operator::Equal => self.relate(Relation::Equal, left, right),
            Operator::NotEqual => {
                let equal = self.comparison(code, Operator::Equal, left, right);
                Op::Prim(Prim::Not).of([equal])
            }
            // Swapping keeps values without an order, which compare as 2, from being greater.
            Operator::Greater => return self.comparison(code, Operator::Less, right, left),
            Operator::GreaterOrEqual => {
                return self.comparison(code, Operator::LessOrEqual, right, left);
            }
            _ => {
                let order = self.relate(Relation::Compare, left, right);
                binary(operator, code.bind(&mut self.out, Ty::INT, order), Atom::Int(0))
            }
        };
        code.bind(&mut self.out, Ty::BOOL, last)
    }

    fn relate(&mut self, relation: Relation, left: Atom, right: Atom) -> Expr {
        let ty = self.out.type_of(left);
        match relation {
            _ if !self.is_primitive(ty) => {
                Op::Call(self.derived(Derived::Relate(relation), ty)).of([left, right])
            }
            Relation::Equal => binary(Operator::Equal, left, right),
            _ => Op::Prim(Prim::Compare).of([left, right]),
        }
    }

    /// Relates a value that is already in `parts` to `right`.
    pub(super) fn relate_case(
        &mut self,
        relation: Relation,
        right: Atom,
        index: Option<usize>,
        parts: &[Atom],
    ) -> Block {
        let (ty, mut code) = (self.out.type_of(right), Builder::default());
        let Some(index) = index else {
            let others = code.unpack(&mut self.out, right);
            return code.then(self.relate_parts(relation, parts, &others));
        };
        let alike = self.case(ty, index, |this, others| this.relate_parts(relation, parts, others));
        let unlike = (self.out.types.constructor_count(ty) > 1).then(|| {
            if relation == Relation::Equal {
                return End::Return(Atom::Bool(false)).into();
            }
            let rank = self.derived(Derived::Rank, ty);
            let rank = code.call(&mut self.out, rank, &[right]);
            let order = code.bind(
                &mut self.out,
                Ty::INT,
                Op::Prim(Prim::Compare).of([Atom::Int(index as i64), rank]),
            );
            code.end(End::Return(order))
        });
        End::Switch(right, vec![alike], unlike.map(Box::new)).into()
    }

    /// The first verdict that is not "the same". The last is a tail call, so a list takes no stack.
    fn relate_parts(&mut self, relation: Relation, lefts: &[Atom], rights: &[Atom]) -> Block {
        let mut code = Builder::default();
        for (place, (&left, &right)) in lefts.iter().zip(rights).enumerate() {
            let verdict = self.relate(relation, left, right);
            if place + 1 == lefts.len() && verdict.op.is_call() {
                return code.end(End::Tail(verdict));
            }
            self.return_unless_same(&mut code, relation, verdict);
        }
        code.end(End::Return(relation.same()))
    }

    fn return_unless_same(&mut self, code: &mut Builder, relation: Relation, verdict: Expr) {
        let (verdict, join) =
            (code.bind(&mut self.out, relation.result(), verdict), self.out.new_join());
        let body = End::Jump(join, Vec::new()).into();
        let same = Arm { test: Test::Literal(relation.same()), fields: Vec::new(), body };
        let switch = End::Switch(verdict, vec![same], Some(Box::new(End::Return(verdict).into())));
        code.push(Statement::Join(join, Vec::new(), switch.into()));
    }

    pub(super) fn relate_collections(
        &mut self,
        relation: Relation,
        views: Views,
        left: Atom,
        right: Atom,
    ) -> Block {
        let mut code = Builder::default();
        if relation == Relation::Equal {
            let [left, right] =
                [left, right].map_each(|it| self.runtime(&mut code, views.len, &[it], Ty::INT));
            self.return_unless_same(&mut code, relation, binary(Operator::Equal, left, right));
        }
        let [left, right] = [left, right].map_each(|it| self.view(&mut code, views.compared, it));
        let items = self.derived(Derived::RelateItems(relation), self.out.type_of(left));
        code.end(End::Tail(Op::Call(items).of([left, right, Atom::Int(0)])))
    }

    /// The body of `function`, which loops. Once either array ends, the lengths decide.
    pub(super) fn relate_items(
        &mut self,
        relation: Relation,
        function: FuncId,
        left: Atom,
        right: Atom,
        index: Atom,
    ) -> Block {
        let by_lengths = |this: &mut Self| {
            let mut code = Builder::default();
            let [left, right] = [left, right]
                .map_each(|it| this.runtime(&mut code, Builtin::ArrayLen, &[it], Ty::INT));
            code.then(this.relate_parts(relation, &[left], &[right]))
        };
        let by_items = |this: &mut Self, first, second| {
            let (mut code, verdict) = (Builder::default(), this.relate(relation, first, second));
            this.return_unless_same(&mut code, relation, verdict);
            let next =
                code.bind(&mut this.out, Ty::INT, binary(Operator::Add, index, Atom::Int(1)));
            code.end(End::Tail(Op::Call(function).of([left, right, next])))
        };
        let with_first = |this: &mut Self, first| {
            this.if_item((right, index), |this, second| by_items(this, first, second), by_lengths)
        };
        self.if_item((left, index), with_first, by_lengths)
    }
}
