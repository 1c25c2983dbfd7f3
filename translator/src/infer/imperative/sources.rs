//! What a `for` loops over. A range, an array or a list is stepped through by a plain loop. Anything
//! else is a generator, or has one as its method `each`, and the loop handles its `Yield`.

use super::conditions::Test;
use super::flow::{Barrier, assign};
use crate::builtins::BuiltinType;
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId, Pattern, PatternKind, Statement};
use crate::infer::effects::perform::Ambient;
use crate::infer::expressions::build::{binary, literal, successor};
use crate::infer::expressions::name::{Role, faulty};
use crate::infer::members::impls::MethodId;
use crate::infer::types::store::{BOOL, CLOSED, Head, INT, UNIT};
use crate::infer::types::want::Want;
use crate::lean::{Consume, MapEach};
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::{self, Literal, Name, Operator};
use crate::typed::{DataId, EffectId, VarId};

/// How a `for` gets its items, after some statements that set it up.
pub enum Items {
    /// While the test passes, `item` is the next, and the assignments move on from it.
    Stepped {
        test: Test,
        item: Expr,
        advance: Vec<Expr>,
    },
    /// The generator performs this label of `Yield`.
    Yielded {
        generator: Expr,
        effect: EffectId,
        label: NodeId,
    },
    Faulty,
}

impl Checker<'_> {
    /// Whether `source` is a generator shows only in its type, so it is inferred in a row of its own.
    pub fn items(
        &mut self,
        source: &syntax::Expr,
        steps: &mut Vec<Statement>,
        at: Ambient,
    ) -> Items {
        let span = source.span;
        let Some(Definition::Effect(effect)) =
            self.needed_from_std("generator", Namespace::Effect, "Yield", span)
        else {
            return Items::Faulty;
        };
        let own = self.fresh_ambient();
        let (value, escape) = self.in_own_row(own, at, Some(effect), |this| {
            this.watching_escapes(|this| {
                let value = this.deciding_tails(|this| this.infer(source, own));
                this.learn_type(value.ty);
                value
            })
        });
        let label = self.fresh_label(effect);
        if !self.guess_source(&value) {
            return Items::Faulty;
        }
        if self.is_unit(value.ty) {
            escape.iter().each(|escape| self.report_barrier(escape, Barrier::Generator, span));
            return self.generator_items(value, own.row, (effect, label), at);
        }
        self.require(own.row, span, at);
        let is_own = |it: MethodId| {
            let method = &self.methods.all[it];
            !method.is_std && Some(method.owner) == self.owner(value.ty)
        };
        let has_own_each = self.visible_methods("each").any(is_own);
        match self.store.head(value.ty) {
            _ if has_own_each => {}
            Some(Head::Data(data)) if data == self.program.known.list => {
                return self.list_items(value, steps);
            }
            Some(Head::Data(data)) if self.is_std_type("range", "Range", data) => {
                return self.range_items(value, data, false, steps);
            }
            Some(Head::Data(data)) if self.is_std_type("range", "RangeInclusive", data) => {
                return self.range_items(value, data, true, steps);
            }
            Some(Head::Builtin(BuiltinType::Array)) => return self.array_items(value, steps, at),
            _ => {}
        }
        let Some(each) = self.method_of(value.ty, &Name { text: "each".to_owned(), span }) else {
            self.report_not_iterable(&value);
            return Items::Faulty;
        };
        if !self.is_generator_method(each) {
            self.report_odd_each(each, span);
            return Items::Faulty;
        }
        let (value, each) = (self.named(steps, "items", value), self.method_variable(each, span));
        let own = self.fresh_ambient();
        let generator = self.call_with(each.map(Definition::Variable), vec![value], span, own);
        self.expect(
            generator.ty,
            Want::from(UNIT).because(span, "its method `each` must give `()`"),
            span,
        );
        self.generator_items(generator, own.row, (effect, label), at)
    }

    /// The generator performs `row`, and runs under the loop's handler of `label`.
    fn generator_items(
        &mut self,
        generator: Expr,
        row: NodeId,
        (effect, label): (EffectId, NodeId),
        at: Ambient,
    ) -> Items {
        let (span, under) = (generator.span, self.store.row(&[label], at.row));
        if !self.store.could_unify(under, row) {
            let recursive = self.recursive_callee(&generator);
            if let Some(function) = recursive.filter(|&it| self.locals[it].scheme.rows.is_empty()) {
                self.report_generator_over_itself(function, span);
                return Items::Faulty;
            }
            let (outer, rest) = (self.fresh_label(effect), self.store.fresh_row());
            let [around, inside] = [outer, label].map_each(|it| self.store.row(&[it], rest));
            let [needed, found] =
                [[around, inside], [at.row, row]].map_each(|it| self.store.apply(Head::Tuple, &it));
            if self.store.unify(needed, found).is_ok() {
                return self.relayed(generator, effect, [label, outer]);
            }
        }
        self.require(row, span, Ambient { row: under, ..at });
        Items::Yielded { generator, effect, label }
    }

    /// A parameter of type `fn() <Yield[a] | e> ()` has no room for the `Yield[b]` of the function
    /// that loops over it. So it runs under `lift[Yield[b]]`, and its items reach the loop by a
    /// private effect, which that `lift` lets through.
    fn relayed(&mut self, generator: Expr, effect: EffectId, [inner, outer]: [NodeId; 2]) -> Items {
        let span = generator.span;
        let relay = self.needed_from_std("generator", Namespace::Effect, "Relay", span);
        let Some(Definition::Effect(relay)) = relay else { return Items::Faulty };
        let label = self.store.apply(Head::Label(relay, None), &[self.store.parts(inner)[0]]);
        let (handled, row) = (self.store.row(&[inner], CLOSED), self.store.row(&[label], CLOSED));
        let ty = self.store.apply(Head::Handler, &[handled, UNIT, row, UNIT]);
        let handler = self.call_std("generator", "relaying", Vec::new(), span, Ambient::FAULTY);
        self.expect(handler.ty, Want::from(ty), span);
        let handle =
            Expr { kind: ExprKind::Handle(handler.into(), generator.into()), ty: UNIT, span };
        let kind = ExprKind::Lift(self.tree_label(effect, outer), handle.into());
        Items::Yielded { generator: Expr { kind, ty: UNIT, span }, effect: relay, label }
    }

    fn recursive_callee(&self, value: &Expr) -> Option<VarId> {
        let ExprKind::Call(callee, _) = &value.kind else { return None };
        let ExprKind::Variable(function, _) = callee.kind else { return None };
        matches!(self.locals[function].role, Role::Recursive(_)).then_some(function)
    }

    /// If its type is unknown, a call of a parameter is a generator, and a variable is a list.
    fn guess_source(&mut self, value: &Expr) -> bool {
        if self.store.flexible(value.ty).is_none() {
            return !self.store.is_error(value.ty);
        }
        let guess = match &value.kind {
            ExprKind::Call(callee, _) => match callee.kind {
                ExprKind::Variable(name, _)
                    if !matches!(self.locals[name].role, Role::Function) =>
                {
                    Some(UNIT)
                }
                _ => None,
            },
            ExprKind::Variable(..) => {
                let item = self.store.fresh();
                Some(self.store.apply(Head::Data(self.program.known.list), &[item]))
            }
            _ => None,
        };
        match guess {
            Some(guess) => self.expect(value.ty, Want::from(guess), value.span),
            None => self.report_unknown_source(value.span),
        }
        guess.is_some() && !self.store.is_error(value.ty)
    }

    fn is_std_type(&self, module: &str, name: &str, data: DataId) -> bool {
        self.in_std(module, Namespace::Type, name) == Some(Definition::Data(data))
    }

    /// `let mut rest = list; while let Cons(item, more) = rest { rest = more; .. }`
    fn list_items(&mut self, list: Expr, steps: &mut Vec<Statement>) -> Items {
        let (ty, span) = (list.ty, list.span);
        let rest = self.bind_temporary(steps, "rest", list);
        let [item, more] = [("item", self.store.parts(ty)[0]), ("rest", ty)]
            .map_each(|(text, ty)| self.temporary(text, ty, span));
        let cons = PatternKind::Constructor(
            self.program.known.list,
            0,
            vec![self.binder(item), self.binder(more)],
        );
        let test = Test::Matches(Pattern { kind: cons, ty, span }, self.mention(rest, span));
        Items::Stepped {
            test,
            item: self.mention(item, span),
            advance: vec![assign(rest, self.mention(more, span))],
        }
    }

    /// `let mut i = start; while i < end { i += 1; .. }`. An inclusive range keeps a flag instead,
    /// since `i` wraps after `Int::MAX`, unless it ends at a smaller literal.
    fn range_items(
        &mut self,
        mut range: Expr,
        data: DataId,
        mut is_inclusive: bool,
        steps: &mut Vec<Statement>,
    ) -> Items {
        let (ty, span) = (range.ty, range.span);
        if is_inclusive
            && let ExprKind::Call(callee, bounds) = &mut range.kind
            && matches!(callee.kind, ExprKind::Constructor(..))
            && let ExprKind::Literal(Literal::Int(last)) = &mut bounds[1].kind
            && *last < i64::MAX
        {
            (*last, is_inclusive) = (*last + 1, false);
        }
        let [next, end] = ["next", "end"].map_each(|text| self.temporary(text, INT, span));
        let kind = PatternKind::Constructor(data, 0, vec![self.binder(next), self.binder(end)]);
        steps.push(Statement::bind(Pattern { kind, ty, span }, range));
        let (item, end) = (self.mention(next, span), self.mention(end, span));
        let mut test = binary(Operator::Less, item.clone(), end.clone(), BOOL);
        let mut advance = Vec::new();
        if is_inclusive {
            let more = self.bind_temporary(
                steps,
                "more",
                binary(Operator::LessOrEqual, item.clone(), end, BOOL),
            );
            advance.push(assign(more, std::mem::replace(&mut test, self.mention(more, span))));
        }
        advance.push(assign(next, successor(item.clone())));
        Items::Stepped { test: Test::Holds(test), item, advance }
    }

    /// `let mut i = 0; while i < array.len() { let item = array[i]; i += 1; .. }`
    fn array_items(&mut self, mut array: Expr, steps: &mut Vec<Statement>, at: Ambient) -> Items {
        let (span, item_type) = (array.span, self.store.parts(array.ty)[0]);
        let enumerated = self.take_enumerated(&mut array);
        let is_enumerated = enumerated.is_some();
        let array = enumerated.unwrap_or(array);
        let array = self.named(steps, "items", array);
        let length = self.call_std("array", "array_len", vec![array.clone()], span, at);
        let next = self.bind_temporary(steps, "next", literal(Literal::Int(0), span));
        let place = self.mention(next, span);
        let mut item = self.call_std("array", "index", vec![array, place.clone()], span, at);
        if is_enumerated {
            item = Expr { kind: ExprKind::Tuple(vec![place.clone(), item]), ty: item_type, span };
        }
        let test = Test::Holds(binary(Operator::Less, place.clone(), length, BOOL));
        Items::Stepped { test, item, advance: vec![assign(next, successor(place))] }
    }

    /// Of `items.enumerate()` on an array, the `items`. A loop needs no array of the pairs.
    fn take_enumerated(&self, call: &mut Expr) -> Option<Expr> {
        let ExprKind::Call(callee, arguments) = &mut call.kind else { return None };
        let (ExprKind::Variable(function, _), [items]) = (&callee.kind, &arguments[..]) else {
            return None;
        };
        let name = &self.program.variables[*function].name;
        let is_array = self.store.head(items.ty) == Some(Head::Builtin(BuiltinType::Array));
        let is_method = name.text.rsplit("::").next() == Some("enumerate")
            && self.input.sources.is_std(name.span);
        if is_array && is_method { arguments.pop() } else { None }
    }

    /// `a..b` and `a..=b` are records of `std::range`. `a..` ends where the integers do.
    pub fn range(
        &mut self,
        bounds: [Option<&syntax::Expr>; 2],
        is_inclusive: bool,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let bounds = bounds.map(|bound| match bound {
            Some(bound) => self.expr(bound, Want::from(INT), at),
            None => literal(Literal::Int(i64::MAX), span),
        });
        let name = if is_inclusive { "RangeInclusive" } else { "Range" };
        match self.needed_from_std("range", Namespace::Type, name, span) {
            Some(Definition::Data(data)) => {
                let ty = self.store.apply(Head::Data(data), &[]);
                self.construct(data, 0, bounds.into(), ty, span)
            }
            _ => faulty(span),
        }
    }
}
