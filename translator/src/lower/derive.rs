//! Equality, order and `show`, as ordinary Core functions for each type. They then get loops for
//! their tail calls and stack checks for their recursion like any other. `compare` and `show` have
//! the bodies.

use super::Lowerer;
use super::compare::Relation;
use crate::builtins::{Builtin, BuiltinType, Notation, Style};
use crate::ir::{Arm, Atom, Block, Builder, End, Expr, FuncId, Op, Prim, Test, Ty, Type, atoms};
use crate::lean::Consume;
use crate::typed::Operator;

/// A function that is written once for each type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Derived {
    Relate(Relation),
    /// Relates two arrays from an index on.
    RelateItems(Relation),
    /// The place of a value's constructor.
    Rank,
    /// As [`Prim::Show`].
    Show(Notation),
    /// Shows an array from an index on, and the closing bracket.
    ShowItems(Notation, Style),
    /// Shows a list after its first item, and the closing bracket.
    ShowTail,
}

impl Derived {
    /// The verb of its name, its parameters and its result.
    fn signature(self, ty: Ty) -> (&'static str, Vec<(&'static str, Ty)>, Ty) {
        let (left, right, value) = (("left", ty), ("right", ty), ("value", ty));
        let (text, index) = (("text", Ty::STRING), ("index", Ty::INT));
        let by =
            |relation, equal, compare| if relation == Relation::Equal { equal } else { compare };
        match self {
            Self::Relate(it) => (by(it, "equal", "compare"), vec![left, right], it.result()),
            Self::RelateItems(it) => {
                (by(it, "equal_items", "compare_items"), vec![left, right, index], it.result())
            }
            Self::Rank => ("rank", vec![value], Ty::INT),
            Self::Show(Notation::Qualified) => ("show", vec![text, value], Ty::STRING),
            Self::Show(Notation::Source) => ("display", vec![text, value], Ty::STRING),
            Self::ShowItems(..) => ("show_items", vec![text, value, index], Ty::STRING),
            Self::ShowTail => ("display_tail", vec![text, value], Ty::STRING),
        }
    }
}

pub(super) fn binary(operator: Operator, left: Atom, right: Atom) -> Expr {
    Op::Prim(Prim::Binary(operator)).of([left, right])
}

impl Lowerer<'_> {
    /// Whether a primitive compares and shows it.
    pub(super) fn is_primitive(&self, ty: Ty) -> bool {
        match self.out.types.get(ty) {
            Type::Builtin(builtin, _) => builtin.views().is_none(),
            other => matches!(other, Type::Opaque(_) | Type::Extern(_)),
        }
    }

    pub(super) fn derived(&mut self, derived: Derived, ty: Ty) -> FuncId {
        if let Some(&known) = self.derived.get(&(derived, ty)) {
            return known;
        }
        let (verb, params, result) = derived.signature(ty);
        let params = params.into_iter().map(|(name, ty)| self.out.named(name, ty)).collect_vec();
        let (noun, views) = match self.out.types.get(ty) {
            Type::Data(data, _) => (self.out.types.data[data].name.to_lowercase(), None),
            Type::Builtin(builtin, _) => (builtin.name().to_lowercase(), builtin.views()),
            _ => ("tuple".into(), None),
        };
        let provenance = crate::ir::Provenance::for_type(&format!("the derived `{verb}`"), ty);
        let name = format!("{verb}_{noun}");
        let function = self.out.reserve_function(&name, provenance, params.clone(), result);
        self.derived.insert((derived, ty), function);
        // After a fault, a type may have endless parts.
        if self.fault.is_some() {
            return function;
        }
        self.out.functions[function].body = match (derived, &atoms(&params)[..], views) {
            (Derived::Rank, &[value], _) => self.by_case(value, |_, index, _| {
                End::Return(Atom::Int(index.unwrap_or(0) as i64)).into()
            }),
            (Derived::Relate(relation), &[left, right], Some(views)) => {
                self.relate_collections(relation, views, left, right)
            }
            (Derived::Relate(relation), &[left, right], None) => self
                .by_case(left, |this, index, parts| {
                    this.relate_case(relation, right, index, parts)
                }),
            (Derived::RelateItems(relation), &[left, right, index], _) => {
                self.relate_items(relation, function, left, right, index)
            }
            (Derived::Show(notation), &[text, value], _) => {
                self.show_body(notation, text, value, views)
            }
            (Derived::ShowItems(notation, style), &[text, items, index], _) => {
                self.show_items((notation, style), function, text, items, index)
            }
            (Derived::ShowTail, &[text, list], _) => self.show_list(text, list, ", "),
            _ => unreachable!("it has the parameters of its signature"),
        };
        function
    }

    /// A call of a builtin that cannot fail here.
    pub(super) fn runtime(
        &mut self,
        code: &mut Builder,
        builtin: Builtin,
        args: &[Atom],
        ty: Ty,
    ) -> Atom {
        code.bind(&mut self.out, ty, Op::Prim(Prim::Runtime(builtin, self.span)).of(args))
    }

    /// The items of a collection as an array, by one of its [views](crate::builtins::Views).
    pub(super) fn view(
        &mut self,
        code: &mut Builder,
        view: Option<Builtin>,
        collection: Atom,
    ) -> Atom {
        let Some(view) = view else { return collection };
        let types = &self.out.types;
        let item = types.bundle(&types.get(self.out.type_of(collection)).parts());
        let array = types.intern(Type::Builtin(BuiltinType::Array, [item].into()));
        self.runtime(code, view, &[collection], array)
    }

    /// Runs `with_item` on the item of an array at `index`, or else `past_the_end`.
    pub(super) fn if_item(
        &mut self,
        (items, index): (Atom, Atom),
        with_item: impl FnOnce(&mut Self, Atom) -> Block,
        past_the_end: impl FnOnce(&mut Self) -> Block,
    ) -> Block {
        let (mut code, mut inside) = (Builder::default(), Builder::default());
        let len = self.runtime(&mut code, Builtin::ArrayLen, &[items], Ty::INT);
        let is_inside = code.bind(&mut self.out, Ty::BOOL, binary(Operator::Less, index, len));
        let ty = self.out.types.get(self.out.type_of(items)).parts()[0];
        let item = self.runtime(&mut inside, Builtin::ArrayIndex, &[items, index], ty);
        code.end(End::branch(is_inside, inside.then(with_item(self, item)), past_the_end(self)))
    }

    /// Takes a tuple or data apart. `case` gets the constructor, if there is one, and the parts.
    pub(super) fn by_case(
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
                End::Switch(value, arms.collect_vec(), None).into()
            }
            _ => End::Unreachable.into(),
        }
    }

    pub(super) fn case(
        &mut self,
        ty: Ty,
        index: usize,
        body: impl FnOnce(&mut Self, &[Atom]) -> Block,
    ) -> Arm {
        let fields = self.out.temporaries(&self.out.types.fields(ty, index));
        Arm { test: Test::Constructor(index), body: body(self, &atoms(&fields)), fields }
    }
}
