//! Calls, and list literals, which stand for calls.

use super::name::{Role, faulty};
use crate::diagnostic::Diagnostic;
use crate::infer::draft::{Expr, ExprKind, NodeId};
use crate::infer::effects::perform::{Ambient, Cause};
use crate::infer::errors::mismatch::Want;
use crate::infer::types::store::{ERROR, FunctionType, Head};
use crate::infer::{Checker, count};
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
        if let Some(error) = self.misplaced_function(arguments, &function.params) {
            self.report(error);
            return self.faulty_call(arguments, span);
        }
        let argument = |(argument, &ty)| self.expr(argument, Want::from(ty), at);
        let arguments = arguments.iter().zip(&function.params).map(argument).collect();
        self.perform(function.row, Cause::Call(definition), span, at);
        Expr { kind: ExprKind::Call(Box::new(callee), arguments), ty: function.result, span }
    }

    /// One error for `map(xs, fn(x) { .. })`, instead of one for each argument.
    fn misplaced_function(
        &self,
        arguments: &[syntax::Expr],
        params: &[NodeId],
    ) -> Option<Diagnostic> {
        let place = |is_lambda: bool| {
            arguments.iter().zip(params).position(|(argument, &param)| {
                matches!(argument.kind, syntax::ExprKind::Function(_)) == is_lambda
                    && self
                        .store
                        .head(param)
                        .is_some_and(|head| (head == Head::Function) != is_lambda)
            })
        };
        let (given, wanted) = (place(true)?, place(false)?);
        let message = format!(
            "this function is argument {}, but one is expected as argument {}",
            given + 1,
            wanted + 1
        );
        let error = Diagnostic::error(arguments[given].span, message);
        Some(error.related(arguments[wanted].span, "a function goes here").help("swap the two"))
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
            let params: Vec<_> = (0..arity).map(|_| self.store.fresh()).collect();
            let (row, result) = (self.store.fresh_row(), self.store.fresh());
            let function = self.store.function(&params, row, result);
            self.expect(function, Want::from(callee.ty), callee.span);
            return self.store.as_function(callee.ty);
        }
        match self.store.as_function(callee.ty) {
            Some(function) if function.params.len() == arity => return Some(function),
            Some(_) => self.report_arity(definition, callee.ty, arity, span),
            None if self.store.is_error(callee.ty) => {}
            None => self.report_not_callable(callee),
        }
        None
    }

    fn report_not_callable(&mut self, callee: &Expr) {
        let [ty] = self.show([callee.ty]);
        let error =
            Diagnostic::error(callee.span, format!("a value of type `{ty}` cannot be called"));
        self.report(match (self.store.head(callee.ty), &callee.kind) {
            (Some(Head::Handler), _) => error.help("use a handler with `handle[h] body`"),
            (Some(Head::Elaboration), _) => error.help("use an elaboration with `elab[e] body`"),
            (_, ExprKind::Argument(_)) => error
                .help("an argument of an elaboration runs when it is named: drop the parentheses"),
            (_, ExprKind::Variable(..) | ExprKind::Call(..)) => error,
            _ => error.help("if the parentheses begin a new statement, put a `;` before them"),
        });
    }

    pub fn report_arity(
        &mut self,
        callee: Option<Definition>,
        ty: NodeId,
        given: usize,
        span: Span,
    ) {
        let takes = self.store.parts(ty).len().saturating_sub(2);
        let [shown] = self.show([ty]);
        let name = callee.map(|callee| self.name_of(callee));
        let subject = name.map_or("this function".to_owned(), |name| format!("`{}`", name.text));
        let message = format!("{subject} takes {}, but is given {given}", count(takes, "argument"));
        let mut error = Diagnostic::error(span, message).note(format!("its type is `{shown}`"));
        if let Some(Definition::Variable(variable)) = callee
            && let Role::Resume(state) = &self.locals[variable].role
        {
            let is_unit = self.store.head(self.store.parts(ty)[0]) == Some(Head::Tuple)
                && self.store.parts(self.store.parts(ty)[0]).is_empty();
            let value = if is_unit { "()" } else { "result" };
            error = error.help(match state.join(", ") {
                none if none.is_empty() => {
                    format!("it takes the operation's result: `resume({value})`")
                }
                state => format!(
                    "it takes the operation's result, then the next value of each of the \
                     handler's parameters: `resume({value}, {state})`"
                ),
            });
        } else if let Some(name) = name.filter(|name| !self.input.sources.is_std(name.span)) {
            error = error.related(name.span, "it is declared here");
        }
        if let Some(name) =
            name.filter(|_| given > 0 && given + 1 == takes && error.help.is_empty())
        {
            error = error.help(format!(
                "to supply the last one later, write `fn(last) {{ {}(.., last) }}`",
                name.text
            ));
        }
        self.report(error);
    }

    pub fn list(&mut self, items: &[syntax::Expr], want: Want, span: Span, at: Ambient) -> Expr {
        let cons = self.list_name(Namespace::Value, "Cons", span);
        let nil = self.list_name(Namespace::Value, "Nil", span);
        if let (
            Some(Definition::Constructor(data, cons)),
            Some(Definition::Constructor(other, nil)),
        ) = (cons, nil)
            && data == other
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
            let first = Want { ty: item, reason: want.reason.filter(|_| fits) };
            let later = items
                .first()
                .map_or(first, |it| self.like_first(first, it, "the first item has this type"));
            let faults = self.faults;
            let item = |(index, item)| match index {
                0 => self.expr(item, first, at),
                _ if self.faults == faults => self.expr(item, later, at),
                _ => self.expr(item, Want::from(ERROR), at),
            };
            let items = items.iter().enumerate().map(item).collect();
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
            let message =
                format!("this list has more than {MAX_DEPTH} items, each nested in the last");
            self.report(Diagnostic::error(span, message));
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
