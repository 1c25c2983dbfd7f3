//! Keeps a value from Rust alive to the end of its block, if nothing names its variable.
//!
//! ```text
//! { let _guard = lock(); work() }   =>   { let _guard = lock(); defer _guard; work() }
//! ```
//!
//! Lowering keeps such a value until each place that names it, and the cleanup is the last of those.
//! The parameters of a clause are left alone, since `resume` would hold them for ever.

use crate::desugar::escapes::{each_part, each_part_of_binding};
use crate::index::{Map, Set};
use crate::lean::{Consume, PushAll};
use crate::typed::*;
use std::mem::replace;

struct Guards {
    /// With their types.
    variables: Map<VarId, TypeId>,
}

pub fn hold_guards(program: &mut Program) {
    if program.extern_types.is_empty() {
        return;
    }
    let mut named = Set::default();
    let mut note = |expr: &Expr| match &expr.kind {
        ExprKind::Variable(variable, _) => _ = named.insert(*variable),
        ExprKind::Imperative(form) => {
            if let Imperative::Assign(variable, _) | Imperative::WithSelf(variable, _) = **form {
                named.insert(variable);
            }
        }
        _ => {}
    };
    for binding in &program.bindings {
        binding.each_child(&mut |expr| expr.each_descendant(&mut note));
    }
    let unnamed = program.variables.iter().filter(|(id, _)| !named.contains(id));
    let is_guard = |variable: &Variable| match program.types[variable.ty] {
        Type::Extern(_) => true,
        _ => variable.name.text.starts_with('_') && holds_extern(program, variable.ty),
    };
    let guards = unnamed.filter(|(_, it)| is_guard(it)).map(|(id, it)| (id, it.ty));
    let guards = Guards { variables: guards.collect() };
    for binding in &mut program.bindings {
        guards.in_functions(binding);
        each_part_of_binding(binding, &mut |part, _| guards.within(part));
    }
}

/// Whether the type is an extern type, or data with one inside.
fn holds_extern(program: &Program, ty: TypeId) -> bool {
    let (mut unseen, mut seen) = (vec![ty], Set::default());
    while let Some(ty) = unseen.pop() {
        match &program.types[ty] {
            _ if !seen.insert(ty) => {}
            Type::Extern(_) => return true,
            Type::Builtin(_, parts) | Type::Tuple(parts) => unseen.extend(parts),
            Type::Data(id, arguments) => {
                unseen.push_all(type_arguments(arguments));
                unseen.extend(program.data[*id].constructors.iter().flat_map(|it| &it.fields));
            }
            Type::Function { .. } | Type::Handler { .. } | Type::Elaboration { .. } => {}
            Type::Param(_) => {}
        }
    }
    false
}

impl Guards {
    fn within(&self, expr: &mut Expr) {
        each_part(expr, &mut |part, _| self.within(part));
        match &mut expr.kind {
            ExprKind::Function(function) => self.hold_params(function),
            ExprKind::Match(_, arms) => {
                for Arm { patterns, body, .. } in arms {
                    let values = patterns.iter().filter(|it| matches!(it, PortPattern::Value(_)));
                    self.hold(values.flat_map(PortPattern::variables).collect_vec(), body);
                }
            }
            ExprKind::Imperative(form) => {
                if let Imperative::Each(each) = &mut **form {
                    self.hold(each.item.variables(), &mut each.body);
                }
            }
            ExprKind::Block(statements, value) => {
                for place in (0..statements.len()).rev() {
                    let Statement::Bind(binding) = &mut statements[place] else { continue };
                    self.in_functions(binding);
                    let bound = binding.variables();
                    if binding.generics.is_empty()
                        && bound.iter().any(|it| self.variables.contains_key(it))
                    {
                        let later = statements.split_off(place + 1);
                        wrap(value, |last| Expr::block(later, last));
                        self.hold(bound, value);
                    }
                }
            }
            _ => {}
        }
    }

    fn in_functions(&self, binding: &mut Binding) {
        if let BindingKind::Functions(group) = &mut binding.kind {
            group.iter_mut().each(|(_, function)| self.hold_params(function));
        }
    }

    fn hold_params(&self, Function { params, body }: &mut Function) {
        let bound = params.iter().flat_map(Pattern::variables).collect_vec();
        if let ExprKind::Imperative(form) = &mut body.kind
            && let Imperative::WithSelf(_, inner) = &mut **form
        {
            return self.hold(bound, inner);
        }
        self.hold(bound, body);
    }

    /// Holds those of `bound` that are guards while `body` runs.
    fn hold(&self, bound: Vec<VarId>, body: &mut Expr) {
        for variable in bound.into_iter().rev() {
            let Some(&ty) = self.variables.get(&variable) else { continue };
            let mention =
                Expr { kind: ExprKind::Variable(variable, Vec::new()), ty, span: body.span };
            let (ty, span) = (body.ty, body.span);
            wrap(body, |rest| Imperative::Defer(mention, rest).at(ty, span));
        }
    }
}

fn wrap(expr: &mut Expr, around: impl FnOnce(Expr) -> Expr) {
    let kind = replace(&mut expr.kind, ExprKind::Tuple(Vec::new()));
    *expr = around(Expr { kind, ..*expr });
}
