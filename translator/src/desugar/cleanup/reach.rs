//! Whether a program needs the translation of `defer`. One in `std` counts only if it is reached.
//! One in `std::generator` never counts, since it only passes an unwinding on to a paused generator.

use crate::lean::Consume;
use std::mem::replace;

use crate::desugar::escapes::{each_part, each_part_of_binding};
use crate::index::Map;
use crate::source::{Sources, Span};
use crate::typed::*;

/// The position of a `defer` that may run. If there is none, this removes those that cannot.
pub fn live_defer(program: &mut Program, sources: &Sources) -> Option<Span> {
    let defers = program.bindings.iter().map(first_defer).collect_vec();
    defers.iter().flatten().next()?;
    let mut reached = defers.iter().zip(reached_bindings(program, sources));
    let passes_on = |span: &Span| {
        sources.is_std(*span) && sources.files[span.file].name == "std/generator.elab"
    };
    let live =
        reached.find_map(|(defer, is_reached)| defer.filter(|it| is_reached && !passes_on(it)));
    if live.is_none() {
        for (binding, _) in program.bindings.iter_mut().zip(defers).filter(|it| it.1.is_some()) {
            each_part_of_binding(binding, &mut |part, _| remove_defers(part));
        }
    }
    live
}

fn first_defer(binding: &Binding) -> Option<Span> {
    let mut found = None;
    let mut note = |expr: &Expr| {
        if matches!(&expr.kind, ExprKind::Imperative(form) if matches!(**form, Imperative::Defer(..)))
        {
            found.get_or_insert(expr.span);
        }
    };
    binding.each_child(&mut |expr| expr.each_descendant(&mut note));
    found
}

/// For each binding, whether it is the program's own, or is named by one that is, by `main` or by
/// an export, directly or not.
fn reached_bindings(program: &Program, sources: &Sources) -> Vec<bool> {
    let (mut unreached, mut named) = (Map::default(), Vec::new());
    for (index, binding) in program.bindings.iter().enumerate() {
        unreached.extend(binding.variables().into_iter().map(|variable| (variable, index)));
    }
    let mut is_reached =
        program.bindings.iter().map(|binding| !sources.is_std(binding.span)).collect_vec();
    for (binding, _) in program.bindings.iter().zip(&is_reached).filter(|it| *it.1) {
        binding.each_child(&mut |expr| add_mentions(expr, &mut named));
    }
    program.main.iter().each(|main| add_mentions(main, &mut named));
    add_exported(&program.exports, &mut named);
    while let Some(variable) = named.pop() {
        if let Some(index) = unreached.remove(&variable)
            && !replace(&mut is_reached[index], true)
        {
            program.bindings[index].each_child(&mut |expr| add_mentions(expr, &mut named));
        }
    }
    is_reached
}

fn add_mentions(expr: &Expr, named: &mut Vec<VarId>) {
    expr.each_descendant(&mut |expr| {
        if let ExprKind::Variable(variable, _) = expr.kind {
            named.push(variable);
        }
    });
}

fn add_exported(exports: &[Export], named: &mut Vec<VarId>) {
    for export in exports {
        match &export.item {
            Exported::Module(inner) => add_exported(inner, named),
            Exported::Value(variable) => named.push(*variable),
            _ => {}
        }
    }
}

fn remove_defers(expr: &mut Expr) {
    each_part(expr, &mut |part, _| remove_defers(part));
    if let ExprKind::Imperative(form) = &mut expr.kind
        && let Imperative::Defer(_, rest) = &mut **form
    {
        expr.kind = replace(&mut rest.kind, ExprKind::Tuple(Vec::new()));
    }
}
