//! Equality, order and `show`, as ordinary Core functions for each type. They then get loops for
//! their tail calls and stack checks for their recursion like any other.

use super::Lowerer;
use crate::ir::{Arm, Atom, Block, Builder, End, Expr, FuncId, Op, Prim, Test, Ty, Type, atoms};
use crate::typed::Operator;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Derived {
    Equal,
    /// As [`Prim::Compare`].
    Compare,
    /// The place of a value's constructor.
    Rank,
    /// As [`Prim::Show`].
    Show,
}

impl Derived {
    fn result(self) -> Ty {
        match self {
            Derived::Equal => Ty::BOOL,
            Derived::Compare | Derived::Rank => Ty::INT,
            Derived::Show => Ty::STRING,
        }
    }

    /// What a comparison gives for equal values.
    fn same(self) -> Atom {
        if self == Derived::Equal { Atom::Bool(true) } else { Atom::Int(0) }
    }
}

fn binary(operator: Operator, left: Atom, right: Atom) -> Expr {
    Op::Prim(Prim::Binary(operator)).of([left, right])
}

impl Lowerer<'_> {
    fn is_primitive(&self, ty: Ty) -> bool {
        match self.out.types.get(ty) {
            Type::Builtin(builtin, _) => builtin.is_primitive(),
            other => matches!(other, Type::Opaque(_)),
        }
    }

    pub(super) fn comparison(
        &mut self,
        code: &mut Builder,
        operator: Operator,
        left: Atom,
        right: Atom,
    ) -> Atom {
        let last = match operator {
            _ if self.is_primitive(self.out.type_of(left)) => binary(operator, left, right),
            Operator::Equal => self.relation(Derived::Equal, left, right),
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
                let order = self.relation(Derived::Compare, left, right);
                binary(operator, code.bind(&mut self.out, Ty::INT, order), Atom::Int(0))
            }
        };
        code.bind(&mut self.out, Ty::BOOL, last)
    }

    fn relation(&mut self, derived: Derived, left: Atom, right: Atom) -> Expr {
        let ty = self.out.type_of(left);
        match derived {
            _ if !self.is_primitive(ty) => Op::Call(self.derived(derived, ty)).of([left, right]),
            Derived::Equal => binary(Operator::Equal, left, right),
            _ => Op::Prim(Prim::Compare).of([left, right]),
        }
    }

    /// Appends `value` to `text`.
    pub(super) fn show(&mut self, code: &mut Builder, text: Atom, value: Atom) -> Atom {
        let ty = self.out.type_of(value);
        let op = match self.out.types.get(ty) {
            Type::Function(..) => return self.append(code, text, "<fn>"),
            Type::Handler(..) => return self.append(code, text, "<handler>"),
            Type::Elaboration(..) => return self.append(code, text, "<elaboration>"),
            Type::Extern(id) => {
                return self.append(
                    code,
                    text,
                    &format!("<{}>", self.typed.extern_types[id].name.text),
                );
            }
            Type::Tuple(_) | Type::Data(..) => Op::Call(self.derived(Derived::Show, ty)),
            _ => Op::Prim(Prim::Show),
        };
        code.bind(&mut self.out, Ty::STRING, op.of([text, value]))
    }

    fn append(&mut self, code: &mut Builder, text: Atom, more: &str) -> Atom {
        let more = self.out.text(more);
        code.bind(&mut self.out, Ty::STRING, binary(Operator::Append, text, more))
    }

    fn derived(&mut self, derived: Derived, ty: Ty) -> FuncId {
        if let Some(&known) = self.derived.get(&(derived, ty)) {
            return known;
        }
        let (verb, params) = match derived {
            Derived::Equal => ("equal", vec![("left", ty), ("right", ty)]),
            Derived::Compare => ("compare", vec![("left", ty), ("right", ty)]),
            Derived::Rank => ("rank", vec![("value", ty)]),
            Derived::Show => ("show", vec![("text", Ty::STRING), ("value", ty)]),
        };
        let params: Vec<_> =
            params.into_iter().map(|(name, ty)| self.out.named(name, ty)).collect();
        let noun = if let Type::Data(data, _) = self.out.types.get(ty) {
            self.out.types.data[data].name.to_lowercase()
        } else {
            "tuple".into()
        };
        let provenance = crate::ir::Provenance::for_type(&format!("the derived `{verb}`"), ty);
        let function = self.out.reserve_function(
            &format!("{verb}_{noun}"),
            provenance,
            params.clone(),
            derived.result(),
        );

        self.derived.insert((derived, ty), function);
        // After a fault, a type may have endless parts.
        if self.fault.is_some() {
            return function;
        }
        let params = atoms(&params);
        self.out.functions[function].body = match derived {
            Derived::Rank => self.by_case(params[0], |_, index, _| {
                End::Return(Atom::Int(index.unwrap_or(0) as i64)).into()
            }),
            Derived::Show => self.by_case(params[1], |this, index, parts| {
                this.show_case(params[0], ty, index, parts)
            }),
            _ => self.by_case(params[0], |this, index, parts| {
                this.relate_case(derived, params[1], index, parts)
            }),
        };
        function
    }

    /// Takes a tuple or data apart. `case` gets the constructor, if there is one, and the parts.
    fn by_case(
        &mut self,
        value: Atom,
        mut case: impl FnMut(&mut Self, Option<usize>, &[Atom]) -> Block,
    ) -> Block {
        let ty = self.out.type_of(value);
        match self.out.types.get(ty) {
            Type::Tuple(_) => {
                let mut code = Builder::default();
                let parts = code.unpack(&mut self.out, value);
                code.then(case(self, None, &parts))
            }
            Type::Data(..) => {
                let constructors = 0..self.out.types.constructor_count(ty);
                let arms = constructors.map(|index| {
                    self.case(ty, index, |this, parts| case(this, Some(index), parts))
                });
                End::Switch(value, arms.collect(), None).into()
            }
            _ => End::Unreachable.into(),
        }
    }

    fn case(
        &mut self,
        ty: Ty,
        index: usize,
        body: impl FnOnce(&mut Self, &[Atom]) -> Block,
    ) -> Arm {
        let fields = self.out.temporaries(&self.out.types.fields(ty, index));
        Arm { test: Test::Constructor(index), body: body(self, &atoms(&fields)), fields }
    }

    fn show_case(&mut self, text: Atom, ty: Ty, index: Option<usize>, parts: &[Atom]) -> Block {
        let opening = index.map_or("(".into(), |index| {
            let data = &self.out.types.data[self.out.types.data_of(ty)];
            format!("{}::{}(", data.name, data.constructors[index].name)
        });
        let mut code = Builder::default();
        let mut text = self.append(&mut code, text, &opening);
        for (place, &part) in parts.iter().enumerate() {
            if place > 0 {
                text = self.append(&mut code, text, ", ");
            }
            text = self.show(&mut code, text, part);
        }
        let text = self.append(&mut code, text, ")");
        code.end(End::Return(text))
    }

    /// Relates a value that is already in `parts` to `right`.
    fn relate_case(
        &mut self,
        derived: Derived,
        right: Atom,
        index: Option<usize>,
        parts: &[Atom],
    ) -> Block {
        let (ty, mut code) = (self.out.type_of(right), Builder::default());
        let Some(index) = index else {
            let others = code.unpack(&mut self.out, right);
            return code.then(self.relate_parts(derived, parts, &others));
        };
        let alike = self.case(ty, index, |this, others| this.relate_parts(derived, parts, others));
        let unlike = (self.out.types.constructor_count(ty) > 1).then(|| {
            if derived == Derived::Equal {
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

    /// The first relation that is not "the same". The last is a tail call, so a list takes no stack.
    fn relate_parts(&mut self, derived: Derived, lefts: &[Atom], rights: &[Atom]) -> Block {
        let mut code = Builder::default();
        for (place, (&left, &right)) in lefts.iter().zip(rights).enumerate() {
            let relation = self.relation(derived, left, right);
            if place + 1 == lefts.len() && relation.op.is_call() {
                return code.end(End::Tail(relation));
            }
            let (relation, join) =
                (code.bind(&mut self.out, derived.result(), relation), self.out.new_join());
            let same = Arm {
                test: Test::Literal(derived.same()),
                fields: Vec::new(),
                body: End::Jump(join, Vec::new()).into(),
            };
            let switch =
                End::Switch(relation, vec![same], Some(Box::new(End::Return(relation).into())));
            code.push(crate::ir::Statement::Join(join, Vec::new(), switch.into()));
        }
        code.end(End::Return(derived.same()))
    }
}
