//! `--explain-handlers`: says what became of each `handle`, `elab` and port.
//!
//! It lists the scopes before optimisation, and looks for them again afterwards. A scope that is
//! gone was fused; one that is left has the reason in its handler's [`Fusion`]. If another scope is in
//! its way, an indented line names that, and says what to change.

use crate::index::{Map, Set};
use crate::ir::effects::Effects;
use crate::ir::*;
use crate::source::{Sources, Span};
use std::collections::BTreeMap;
use std::fmt::Write;

const RELAYS: &str =
    "    its parameters or its exits cross a scope inside it on the general path\n";

/// The scopes that the program had before it was optimised.
pub struct Scopes {
    /// The keywords of the scopes at each position, and whether that is in `std`, so that the
    /// user's come first.
    described: BTreeMap<(bool, Span), Vec<String>>,
    is_optimised: bool,
}

impl Scopes {
    pub fn of(program: &Program, sources: &Sources, is_optimised: bool) -> Scopes {
        let mut described: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for function in program.functions.values() {
            // The handlers that `main` is put under are not written anywhere.
            let mut real = Set::default();
            function.body.each_expr(|expr, bound| {
                if matches!(expr.op, Op::Global(global) if program.functions[global].name.starts_with("real_")) {
                    real.extend(bound.map(Atom::Var));
                }
                let Op::Under(scope, _, span) = expr.op else { return };
                let keyword = match scope {
                    Scope::Lift(_) => return,
                    Scope::Value if real.contains(&expr.installed_value()) => return,
                    Scope::Value
                        if matches!(
                            program.types.get(program.type_of(expr.installed_value())),
                            Type::Handler(..)
                        ) =>
                    {
                        "handle"
                    }
                    Scope::Value => "elab",
                    Scope::Known(handler) => match program.handlers[handler].role {
                        Role::Handler => "handle",
                        Role::Port { .. } => "port",
                        Role::Elaboration => "elab",
                    },
                };
                let keywords = described.entry((sources.is_std(span), span)).or_default();
                keywords.extend(
                    (!keywords.iter().any(|known| known == keyword)).then(|| keyword.to_owned()),
                );
            });
        }
        Scopes { described, is_optimised }
    }

    pub fn explain(&self, program: &Program, sources: &Sources) -> String {
        let mut reasons: Map<Span, &str> = Map::default();
        let (effects, mut in_the_way) = (Effects::of(program), Map::default());
        let mut relaying = Set::default();
        for function in program.functions.values() {
            function.body.each_expr(|expr, _| {
                let Op::Under(scope, body, span) = expr.op else { return };
                let reason = match scope {
                    Scope::Lift(_) => return,
                    Scope::Known(handler) if only_relays(program, &effects, handler, body) => {
                        relaying.insert(span);
                        return;
                    }
                    _ if !self.is_optimised => "not fused: the optimiser is off",
                    Scope::Value => "not fused: which one it installs is known only at run time",
                    Scope::Known(handler) => match program.handlers[handler].fusion {
                        Fusion::Refused(reason) => reason,
                        Fusion::Possible | Fusion::Postponed => {
                            "not fused: too many handlers are nested inside it"
                        }
                    },
                };
                reasons.entry(span).or_insert(reason);
                if let Scope::Known(handler) = scope
                    && self.is_optimised
                    && !in_the_way.contains_key(&span)
                {
                    let found = obstacle(program, &effects, handler, body);
                    in_the_way.extend(
                        found.and_then(|it| advice(program, sources, it)).map(|it| (span, it)),
                    );
                }
            });
        }
        let mut text = String::new();
        for ((_, span), keywords) in &self.described {
            let outcome = reasons.get(span).unwrap_or(&"fused");
            let _ =
                writeln!(text, "{}: {}: {outcome}", sources.position(*span), keywords.join(", "));
            text.extend(in_the_way.get(span).map(|advice| format!("    {advice}\n")));
            text.extend((relaying.contains(span) && !reasons.contains_key(span)).then_some(RELAYS));
        }
        text
    }
}

/// Whether the clauses are fused further in, and this scope only has the state and the exits.
fn only_relays(program: &Program, effects: &Effects, handler: HandlerId, body: FuncId) -> bool {
    let handler = &program.handlers[handler];
    let mut own = effects.function(body).among(program, &handler.labels);
    program.has_relay(handler)
        && own.all(|it| program.labels[program.operations[it.operation].label].is_relay)
}

/// The first scope under `body` that an operation of the handler passes, and that is not its own.
fn obstacle<'a>(
    program: &'a Program,
    effects: &Effects,
    handler: HandlerId,
    body: FuncId,
) -> Option<&'a Expr> {
    let Handler { labels, span: own, .. } = &program.handlers[handler];
    let (mut seen, mut unseen, mut found) = (Set::default(), vec![body], None);
    while let Some(function) = unseen.pop().filter(|_| found.is_none()) {
        program.functions[function].body.each_expr(|expr, _| {
            if effects.expr(program, expr).among(program, labels).next().is_none() {
                return;
            }
            match expr.op {
                Op::Under(Scope::Known(inner), ..) if program.handlers[inner].span == *own => {}
                Op::Under(..) => found = found.or(Some(expr)),
                Op::Call(callee) if seen.insert(callee) => unseen.push(callee),
                _ => {}
            }
        });
    }
    found
}

fn advice(program: &Program, sources: &Sources, obstacle: &Expr) -> Option<String> {
    let Op::Under(scope, _, span) = obstacle.op else { return None };
    let (what, remedy) = match scope {
        Scope::Lift(label) => (
            format!("the `lift` of `{}`", program.labels[label].name),
            "perform these operations outside the `lift`, or handle them inside it",
        ),
        Scope::Value => (
            "the scope".to_owned(),
            "let that install one of at most eight handlers, or move this one inside it",
        ),
        Scope::Known(inner) => (
            program.handler_source(&program.handlers[inner]).description.to_string(),
            "get that fused, or move this one inside it",
        ),
    };
    Some(format!("in the way is {what} at {}: {remedy}", sources.position(span)))
}
