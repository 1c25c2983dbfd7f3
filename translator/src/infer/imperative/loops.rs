//! `loop`, `while` and `for`.

use super::conditions::Test;
use super::flow::{LoopContext, Target};
use super::sources::Items;
use crate::infer::Checker;
use crate::infer::draft::{Expr, Statement};
use crate::infer::effects::perform::Ambient;
use crate::infer::expressions::build::unit;
use crate::infer::expressions::name::Role;
use crate::infer::patterns::pattern::Bound;
use crate::infer::types::store::{ERROR, UNIT};
use crate::infer::types::want::Want;
use crate::lean::Consume;
use crate::source::Span;
use crate::syntax::{self, LoopHead};
use crate::typed::{Each, Imperative};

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
        bound.variables.iter().each(|&variable| self.locals[variable].role = Role::Item);
        self.bring_all_into_scope(bound);
        let (body, end) = self.turn(context, body, at);
        let whole = match items {
            Items::Stepped { test, item, advance } => {
                let first = [Statement::bind(pattern, item)].into_iter();
                let first = first.chain(advance.into_iter().map(Statement::Discard));
                self.repeat_while(vec![test], Expr::block(first.collect_vec(), body), end, span)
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
}
