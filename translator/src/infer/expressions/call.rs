//! Calls, and list literals, which stand for calls.

use super::name::faulty;
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId};
use crate::infer::effects::perform::{Ambient, Cause};
use crate::infer::types::store::{ERROR, FunctionType, Head};
use crate::infer::types::want::Want;
use crate::lean::Consume;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::{self, MAX_DEPTH};
use crate::typed::DataId;

impl Checker<'_> {
    pub fn call(
        &mut self,
        callee: &syntax::Expr,
        arguments: &[syntax::Expr],
        span: Span,
        at: Ambient,
    ) -> Expr {
        if let syntax::ExprKind::Path(path) = &callee.kind
            && let Some(form) = self.format_form(path)
        {
            return self.format(form, arguments, span, at);
        }
        let (callee, definition) = match &callee.kind {
            syntax::ExprKind::Parenthesised(inner) => return self.call(inner, arguments, span, at),
            syntax::ExprKind::Path(path) => match self.value_named(path, Some(arguments.len())) {
                Some(Definition::Operation(effect, index))
                    if self.program.effects[effect].higher_order =>
                {
                    return self.call_by_name(effect, index, arguments, span, at);
                }
                definition => (self.value(definition, callee.span, at), definition),
            },
            _ => (self.infer(callee, at), None),
        };
        let Some(function) = self.callable(&callee, definition, arguments.len(), span) else {
            return self.faulty_call(arguments, span);
        };
        if let Some([given, wanted]) = self.misplaced_function(arguments, &function.params) {
            self.report_misplaced_function(arguments, given, wanted);
            return self.faulty_call(arguments, span);
        }
        let arguments = self.call_arguments(arguments, &function.params, at);
        let cause = definition.map_or(Cause::ComputedCall(callee.span), |it| Cause::Call(Some(it)));
        self.perform(function.row, cause, span, at);
        Expr { kind: ExprKind::Call(Box::new(callee), arguments), ty: function.result, span }
    }

    /// A closure that needs to know types is checked last, when the other arguments have told them.
    pub fn call_arguments(
        &mut self,
        arguments: &[syntax::Expr],
        params: &[NodeId],
        at: Ambient,
    ) -> Vec<Expr> {
        let waits = |&place: &usize| matches!(&arguments[place].kind, syntax::ExprKind::Function(it) if it.needs_types);
        let (later, first): (Vec<_>, Vec<_>) = (0..arguments.len()).partition(waits);
        let mut checked = arguments.iter().map(|argument| faulty(argument.span)).collect_vec();
        for place in first.into_iter().chain(later) {
            checked[place] = self.expr(&arguments[place], Want::from(params[place]), at);
        }
        checked
    }

    /// For `map(xs, fn(x) { .. })`, where the function is and where it belongs. That makes one error,
    /// instead of one for each argument.
    fn misplaced_function(
        &self,
        arguments: &[syntax::Expr],
        params: &[NodeId],
    ) -> Option<[usize; 2]> {
        let place = |is_lambda: bool| {
            arguments.iter().zip(params).position(|(argument, &param)| {
                matches!(argument.kind, syntax::ExprKind::Function(_)) == is_lambda
                    && self
                        .store
                        .head(param)
                        .is_some_and(|head| (head == Head::Function) != is_lambda)
            })
        };
        Some([place(true)?, place(false)?])
    }

    /// Still checks the arguments, for the faults and the names in them.
    pub fn faulty_call(&mut self, arguments: &[syntax::Expr], span: Span) -> Expr {
        for argument in arguments {
            self.expr(argument, Want::from(ERROR), Ambient::FAULTY);
        }
        faulty(span)
    }

    fn callable(
        &mut self,
        callee: &Expr,
        definition: Option<Definition>,
        arity: usize,
        span: Span,
    ) -> Option<FunctionType> {
        if self.store.flexible(callee.ty).is_some() {
            let params = (0..arity).map(|_| self.store.fresh()).collect_vec();
            let (row, result) = (self.store.fresh_row(), self.store.fresh());
            let function = self.store.function(&params, row, result);
            self.expect(function, Want::from(callee.ty), callee.span);
            return self.store.as_function(callee.ty);
        }
        match self.store.as_function(callee.ty) {
            Some(function) if function.params.len() == arity => return Some(function),
            Some(_) => self.report_arity(definition, callee.ty, arity, span),
            None if self.store.is_error(callee.ty) => {}
            None => self.report_not_callable(callee, arity, span),
        }
        None
    }

    pub fn list(&mut self, items: &[syntax::Expr], want: Want, span: Span, at: Ambient) -> Expr {
        let cons = self.list_name(Namespace::Value, "Cons", span);
        let nil = self.list_name(Namespace::Value, "Nil", span);
        if let (
            Some(Definition::Constructor(data, cons)),
            Some(Definition::Constructor(other, nil)),
        ) = (cons, nil)
            && data == other
            && !items.last().is_some_and(|last| matches!(last.kind, syntax::ExprKind::Spread(_)))
            && self.is_list(data, cons, nil)
            && let scheme = self.declarations.constructors[data][cons].clone()
            && let (function, _) = self.instantiate(&scheme, span)
            && let [item, ty, ..] = *self.store.parts(function)
        {
            // What is wanted of the list is wanted of its items, unless no list will do.
            let fits =
                self.store.head(want.ty) == Some(Head::Data(data)) || self.store.is_error(want.ty);
            if fits {
                self.expect(ty, want, span);
            }
            let first = Want { reason: want.reason.filter(|_| fits), ..Want::from(item) };
            let later = items
                .first()
                .map_or(first, |it| self.like_first(first, it, "the first item has this type"));
            let faults = self.faults;
            let item = |(index, item)| match index {
                0 => self.expr(item, first, at),
                _ if self.faults == faults => self.expr(item, later, at),
                _ => self.expr(item, Want::from(ERROR), at),
            };
            let items = items.iter().enumerate().map(item).collect_vec();
            if !fits {
                self.expect(ty, want, span);
            }
            return Expr { kind: ExprKind::List { cons, nil, items }, ty, span };
        }
        if self.is_too_long(items.len(), span) {
            return faulty(span);
        }
        self.list_of_calls(items, [cons, nil], want, span, at)
    }

    /// Whether the constructors have the shapes `Cons(item, Self)` and `Nil()`.
    fn is_list(&self, data: DataId, cons: usize, nil: usize) -> bool {
        let schemes = &self.declarations.constructors[data];
        let &[_, rest, _, list] = self.store.parts(schemes[cons].ty) else { return false };
        self.program.data[data].constructors[nil].fields.is_empty()
            && self.store.head(rest) == self.store.head(list)
            && self.store.parts(rest) == self.store.parts(list)
    }

    /// Reports a list that would nest too deeply as calls or patterns.
    pub fn is_too_long(&mut self, length: usize, span: Span) -> bool {
        if length > MAX_DEPTH {
            self.report_long_list(span);
        }
        length > MAX_DEPTH
    }

    fn list_of_calls(
        &mut self,
        items: &[syntax::Expr],
        names @ [cons, nil]: [Option<Definition>; 2],
        want: Want,
        span: Span,
        at: Ambient,
    ) -> Expr {
        if let [syntax::Expr { kind: syntax::ExprKind::Spread(rest), .. }] = items {
            return self.expr(rest, want, at);
        }
        let (definition, arity) = if items.is_empty() { (nil, 0) } else { (cons, 2) };
        let callee = self.value(definition, span, at);
        let Some(function) = self.callable(&callee, definition, arity, span) else {
            self.expect(ERROR, want, span);
            return self.faulty_call(items, span);
        };
        let mut arguments = Vec::new();
        if let [first, rest @ ..] = items {
            arguments.push(self.expr(first, Want::from(function.params[0]), at));
            arguments.push(self.list_of_calls(
                rest,
                names,
                Want::from(function.params[1]),
                span,
                at,
            ));
        }
        self.perform(function.row, Cause::Call(definition), span, at);
        self.expect(function.result, want, span);
        Expr { kind: ExprKind::Call(Box::new(callee), arguments), ty: function.result, span }
    }
}
