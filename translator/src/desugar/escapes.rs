//! Which assignments and jumps reach out of an expression.

use crate::index::Set;
use crate::lean::{Consume, Sort};
use crate::typed::*;

/// How a part of an expression runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// As a step of the expression, so it may assign to outer variables and jump out.
    Inline,
    /// Later, repeatedly or under a handler. The checker has seen to it that nothing reaches out.
    Apart,
}

type Visit<'a, 'v> = &'v mut dyn FnMut(&'a mut Expr, Part);

/// Visits the expressions directly inside this one, the inline ones in their order of evaluation.
pub fn each_part<'a>(expr: &'a mut Expr, visit: Visit<'a, '_>) {
    use Part::{Apart, Inline};
    match &mut expr.kind {
        ExprKind::Literal(_)
        | ExprKind::Variable(..)
        | ExprKind::Argument(_)
        | ExprKind::Constructor(..)
        | ExprKind::Operation(_)
        | ExprKind::Extern(..) => {}
        ExprKind::Tuple(items) | ExprKind::List { items, .. } | ExprKind::Unwinding(_, items) => {
            items.iter_mut().each(|item| visit(item, Inline));
        }
        ExprKind::Call(callee, arguments) => {
            visit(callee, Inline);
            arguments.iter_mut().each(|argument| visit(argument, Inline));
        }
        ExprKind::CallByName(_, arguments) => {
            arguments.iter_mut().each(|argument| visit(argument, Apart));
        }
        ExprKind::Negate(inner) | ExprKind::Not(inner) | ExprKind::Lift(_, inner) => {
            visit(inner, Inline);
        }
        ExprKind::Binary(_, _, first, second) | ExprKind::Elab(first, second) => {
            visit(first, Inline);
            visit(second, Inline);
        }
        ExprKind::Handle(handler, body) => {
            visit(handler, Inline);
            visit(body, Apart);
        }
        ExprKind::Function(function) => visit(&mut function.body, Apart),
        ExprKind::Block(statements, value) => {
            for statement in statements {
                match statement {
                    Statement::Bind(binding) => each_part_of_binding(binding, visit),
                    Statement::Discard(expr) => visit(expr, Inline),
                }
            }
            visit(value, Inline);
        }
        ExprKind::If(condition, yes, no) => {
            [condition, yes, no].into_iter().each(|part| visit(part, Inline));
        }
        ExprKind::Match(ports, arms) => {
            for port in ports {
                visit(&mut port.value, if port.handled.is_empty() { Inline } else { Apart });
            }
            for Arm { guard, body, .. } in arms {
                guard.iter_mut().chain([body]).each(|part| visit(part, Inline));
            }
        }
        ExprKind::Handler(handler) => {
            handler.params.iter_mut().each(|(_, initial)| visit(initial, Inline));
            handler.on_return.iter_mut().each(|function| visit(&mut function.body, Apart));
            handler.clauses.iter_mut().each(|clause| visit(&mut clause.body, Apart));
        }
        ExprKind::Elaboration(_, clauses) => {
            clauses.iter_mut().each(|clause| visit(&mut clause.body, Apart));
        }
        ExprKind::Imperative(form) => match &mut **form {
            Imperative::Assign(_, inner)
            | Imperative::Labelled(_, inner)
            | Imperative::Jump(_, inner)
            | Imperative::Loop(inner)
            | Imperative::WithSelf(_, inner) => visit(inner, Inline),
            Imperative::GiveUp(..) => {}
            Imperative::Defer(cleanup, rest) => {
                visit(cleanup, Apart);
                visit(rest, Inline);
            }
            Imperative::Each(each) => {
                visit(&mut each.generator, Apart);
                visit(&mut each.body, Inline);
            }
        },
    }
}

pub fn each_part_of_binding<'a>(binding: &'a mut Binding, visit: Visit<'a, '_>) {
    // A generalised binding is evaluated once for each type at which it is used.
    let how = if binding.generics.is_empty() { Part::Inline } else { Part::Apart };
    match &mut binding.kind {
        BindingKind::Value(_, value) => visit(value, how),
        BindingKind::Functions(group) => {
            group.iter_mut().each(|(_, function)| visit(&mut function.body, Part::Apart));
        }
    }
}

/// Whether it is an imperative form, or has one in a part that runs inline.
pub fn is_imperative(expr: &mut Expr) -> bool {
    let mut found = matches!(expr.kind, ExprKind::Imperative(_));
    each_part(expr, &mut |part, how| found = found || how == Part::Inline && is_imperative(part));
    found
}

#[derive(Default)]
pub struct Escapes {
    /// The variables outside that it assigns to, in the order of their declarations.
    pub assigned: Vec<VarId>,
    /// The labels outside that it jumps to.
    pub jumps: Vec<VarId>,
    /// Whether it gives up the continuation of its clause, which takes all the code that follows.
    pub gives_up: bool,
}

impl Escapes {
    pub fn of(expr: &mut Expr) -> Self {
        let (mut escapes, mut inner) = (Self::default(), Set::default());
        escapes.gather(expr, &mut inner);
        for found in [&mut escapes.assigned, &mut escapes.jumps] {
            found.retain(|variable| !inner.contains(variable));
            found.order();
            found.dedup();
        }
        escapes
    }

    /// `inner` gets the variables and labels that are declared within.
    fn gather(&mut self, expr: &mut Expr, inner: &mut Set<VarId>) {
        match &expr.kind {
            ExprKind::Block(statements, _) => {
                for statement in statements {
                    if let Statement::Bind(binding) = statement {
                        inner.extend(binding.variables());
                    }
                }
            }
            ExprKind::Match(_, arms) => {
                let patterns = arms.iter().flat_map(|arm| &arm.patterns);
                inner.extend(patterns.flat_map(PortPattern::variables));
            }
            ExprKind::Imperative(form) => match &**form {
                Imperative::Assign(variable, _) => self.assigned.push(*variable),
                Imperative::Jump(label, _) => self.jumps.push(*label),
                Imperative::Labelled(label, _) => _ = inner.insert(*label),
                Imperative::Each(each) => inner.extend(each.item.variables()),
                Imperative::GiveUp(..) => self.gives_up = true,
                Imperative::Loop(_) | Imperative::WithSelf(..) | Imperative::Defer(..) => {}
            },
            _ => {}
        }
        each_part(expr, &mut |part, how| {
            if how == Part::Inline {
                self.gather(part, inner);
            }
        });
    }
}
