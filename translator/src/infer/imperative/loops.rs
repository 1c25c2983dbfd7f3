//! `loop`, `while` and `for`.
//!
//! A `for` over a range, an array or a list becomes a `while` here. Any other is a handler of `Yield`.

use super::conditions::Test;
use super::flow::{Barrier, LoopContext, Target, assign};
use crate::builtins::BuiltinType;
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId, Pattern, PatternKind, Statement};
use crate::infer::effects::perform::Ambient;
use crate::infer::expressions::build::{binary, literal, unit};
use crate::infer::expressions::name::{Role, faulty};
use crate::infer::members::impls::MethodId;
use crate::infer::patterns::pattern::Bound;
use crate::infer::types::store::{BOOL, ERROR, Head, INT, UNIT};
use crate::infer::types::want::Want;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::{self, Literal, LoopHead, Name, Operator};
use crate::typed::{DataId, Each, EffectId, Imperative, VarId};

/// How a `for` gets its items, after some statements that set it up.
enum Items {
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
    pub fn looping(&mut self, it: &syntax::Loop, want: Want, span: Span, at: Ambient) -> Expr {
        let takes_value = matches!(it.head, LoopHead::Forever | LoopHead::Once);
        let end = Target::new(if takes_value { want } else { Want::from(UNIT) });
        let next_turn = (!matches!(it.head, LoopHead::Once)).then(|| Target::new(Want::from(UNIT)));
        let context = LoopContext { name: it.label.clone(), end, next_turn, takes_value };
        let mark = self.scopes.mark();
        let whole = match &it.head {
            LoopHead::Once => {
                let (body, context) = self.in_loop(context, |this| this.block(&it.body, want, at));
                context.end.around(body)
            }
            LoopHead::Forever => {
                let (body, end) = self.turn(context, &it.body, at);
                end.around(Imperative::Loop(body).at(want.ty, span))
            }
            LoopHead::While(condition) => {
                let tests = self.tests(condition, at);
                let (body, end) = self.turn(context, &it.body, at);
                self.repeat_while(tests, body, end, span)
            }
            LoopHead::For(pattern, source) => {
                self.for_loop(pattern, source, (context, &it.body), span, at)
            }
        };
        self.scopes.restore(mark);
        if !takes_value {
            self.expect(UNIT, want.because(span, "a `while` or a `for` gives `()`"), span);
        }
        Expr { span, ..whole }
    }

    /// The body of a loop, and where `break` goes.
    fn turn(&mut self, context: LoopContext, body: &syntax::Block, at: Ambient) -> (Expr, Target) {
        let want = self.want_nothing();
        let (body, context) = self.in_loop(context, |this| this.block(body, want, at));
        (context.next_turn.into_iter().fold(body, |body, it| it.around(body)), context.end)
    }

    fn repeat_while(&mut self, tests: Vec<Test>, body: Expr, mut end: Target, span: Span) -> Expr {
        let leave = self.jump_to(&mut end, unit(span));
        let turn = self.choose_by(tests, body, leave, span);
        end.around(Imperative::Loop(turn).at(UNIT, span))
    }

    fn for_loop(
        &mut self,
        pattern: &syntax::Pattern,
        source: &syntax::Expr,
        (context, body): (LoopContext, &syntax::Block),
        span: Span,
        at: Ambient,
    ) -> Expr {
        let mut steps = Vec::new();
        let items = self.items(source, &mut steps, at);
        let ty = match &items {
            Items::Stepped { item, .. } => item.ty,
            Items::Yielded { label, .. } => self.store.parts(*label)[0],
            Items::Faulty => ERROR,
        };
        let mut bound = Bound::default();
        let pattern = self.irrefutable(pattern, ty, &mut bound);
        self.bring_all_into_scope(bound);
        let (body, end) = self.turn(context, body, at);
        let whole = match items {
            Items::Stepped { test, item, advance } => {
                let first = [Statement::bind(pattern, item)].into_iter();
                let first = first.chain(advance.into_iter().map(Statement::Discard));
                self.repeat_while(vec![test], Expr::block(first.collect(), body), end, span)
            }
            Items::Yielded { generator, effect, label } => {
                let each =
                    Each { label: self.tree_label(effect, label), item: pattern, generator, body };
                end.around(Imperative::Each(each).at(UNIT, span))
            }
            Items::Faulty => unit(span),
        };
        Expr::block(steps, whole)
    }

    /// Whether `source` is a generator shows only in its type, so it is inferred in a row of its own.
    fn items(&mut self, source: &syntax::Expr, steps: &mut Vec<Statement>, at: Ambient) -> Items {
        let span = source.span;
        let Some(Definition::Effect(effect)) =
            self.needed_from_std("generator", Namespace::Effect, "Yield", span)
        else {
            return Items::Faulty;
        };
        let own = self.fresh_ambient();
        let (value, escape) = self.in_own_row(own, at, Some(effect), |this| {
            this.watching_escapes(|this| {
                let value = this.infer(source, own);
                this.learn_type(value.ty);
                value
            })
        });
        let label = self.fresh_label(effect);
        let under = Ambient { row: self.store.row(&[label], at.row), ..at };
        if !self.guess_source(&value) {
            return Items::Faulty;
        }
        if self.is_unit(value.ty) {
            escape.iter().for_each(|escape| self.report_barrier(escape, Barrier::Generator, span));
            match self.recursive_callee(&value) {
                Some(function)
                    if self.store.unify(under.row, own.row).is_err()
                        && self.locals[function].scheme.rows.is_empty() =>
                {
                    self.report_generator_over_itself(function, span);
                    return Items::Faulty;
                }
                _ => self.require(own.row, span, under),
            }
            return Items::Yielded { generator: value, effect, label };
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
        let generator = self.call_with(each.map(Definition::Variable), vec![value], span, under);
        self.expect(
            generator.ty,
            Want::from(UNIT).because(span, "its method `each` must give `()`"),
            span,
        );
        Items::Yielded { generator, effect, label }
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
            .map(|(text, ty)| self.temporary(text, ty, span));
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
    /// since `i` wraps after `Int::MAX`.
    fn range_items(
        &mut self,
        range: Expr,
        data: DataId,
        is_inclusive: bool,
        steps: &mut Vec<Statement>,
    ) -> Items {
        let (ty, span) = (range.ty, range.span);
        let [next, end] = ["next", "end"].map(|text| self.temporary(text, INT, span));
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
    fn array_items(&mut self, array: Expr, steps: &mut Vec<Statement>, at: Ambient) -> Items {
        let span = array.span;
        let array = self.named(steps, "items", array);
        let length = self.call_std("array", "array_len", vec![array.clone()], span, at);
        let next = self.bind_temporary(steps, "next", literal(Literal::Int(0), span));
        let place = self.mention(next, span);
        let item = self.call_std("array", "index", vec![array, place.clone()], span, at);
        let test = Test::Holds(binary(Operator::Less, place.clone(), length, BOOL));
        Items::Stepped { test, item, advance: vec![assign(next, successor(place))] }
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

pub fn successor(number: Expr) -> Expr {
    let one = literal(Literal::Int(1), number.span);
    binary(Operator::Add, number, one, INT)
}
