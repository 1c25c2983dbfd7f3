//! `--explain-copies`: says where an update may have to copy a collection, and what still holds that.
//!
//! ```text
//! let mut row = grid[0];
//! row.push(1);       =>   main.elab:2:1: this may copy `row`, since `grid` is used later
//! grid[0] = row
//! ```
//!
//! It reads Core as lowering leaves it, where each call still has its position and each variable its
//! name. An update in a callee counts at the call, so what `std` does shows in the user's code.

mod sharing;

use crate::index::{Map, Set};
use crate::ir::*;
use crate::source::{Sources, Span};
use sharing::Sharing;
use std::collections::BTreeSet;

/// One line for each such place. The program must not have been optimised.
pub fn explain(program: &Program, sources: &Sources) -> String {
    let (sharing, mut found) = (Sharing::of(program), BTreeSet::new());
    let positions: Map<Var, Span> = program.calls.iter().copied().collect();
    for (id, function) in program.functions.iter() {
        let Some(span) = function.provenance.source.span.filter(|&it| !sources.is_std(it)) else {
            continue;
        };
        let mut outside = Map::default();
        function.body.each_expr(|expr, bound| {
            outside.extend(bound.zip(holder_outside(program, expr)));
        });
        let (origins, joins, found) = (sharing.sources(id), Map::default(), &mut found);
        Search {
            program,
            sharing: &sharing,
            positions: &positions,
            span,
            origins,
            outside,
            joins,
            found,
        }
        .block(&function.body);
    }
    let line = |(span, text): (Span, String)| format!("{}: {text}\n", sources.position(span));
    found.into_iter().map(line).collect()
}

/// Why the value of the expression is held by something outside the function.
fn holder_outside(program: &Program, expr: &Expr) -> Option<String> {
    match expr.op {
        Op::Global(global) => {
            Some(format!("`{}` is a top-level value", program.functions[global].name))
        }
        Op::Perform(operation, _) if expr.args.is_empty() => {
            Some(format!("the handler of `{}` may keep it", program.operations[operation].name))
        }
        _ => None,
    }
}

/// Walks one function backwards.
struct Search<'a> {
    program: &'a Program,
    sharing: &'a Sharing<'a>,
    positions: &'a Map<Var, Span>,
    /// That of the function, for a step that has none.
    span: Span,
    origins: sharing::Sources,
    outside: Map<Var, String>,
    /// What is live after each join.
    joins: Map<JoinId, Set<Var>>,
    found: &'a mut BTreeSet<(Span, String)>,
}

impl Search<'_> {
    /// Gives the variables that are live at its start.
    fn block(&mut self, block: &Block) -> Set<Var> {
        let mut live = Set::default();
        match &block.end {
            End::Jump(join, _) => live = self.joins[join].clone(),
            End::Tail(call) => self.step(call, self.span, &live),
            _ => block.end.blocks().for_each(|arm| live.extend(self.block(arm))),
        }
        if let End::Switch(_, arms, _) = &block.end {
            arms.iter().flat_map(|arm| &arm.fields).for_each(|field| _ = live.remove(field));
        }
        live.extend(block.end.operands().iter().filter_map(|atom| atom.var()));
        for statement in block.statements.iter().rev() {
            statement.bound().iter().for_each(|var| _ = live.remove(var));
            match statement {
                Statement::Let(var, expr) => {
                    self.step(expr, self.positions.get(var).copied().unwrap_or(self.span), &live)
                }
                Statement::Unpack(..) => {}
                Statement::Join(join, _, inside) => {
                    self.joins.insert(*join, live);
                    live = self.block(inside);
                }
            }
            live.extend(statement.operands().iter().filter_map(|atom| atom.var()));
        }
        live
    }

    /// `live` is what is needed after it.
    fn step(&mut self, expr: &Expr, span: Span, live: &Set<Var>) {
        for (place, var) in
            expr.args.iter().enumerate().filter_map(|(at, it)| Some((at, it.var()?)))
        {
            let updated = self.sharing.updated(expr, place);
            if let Some(reason) =
                (!updated.is_empty()).then(|| self.holder(expr, var, &updated, live)).flatten()
            {
                let what = self.name(var).unwrap_or("a collection".into());
                self.found.insert((span, format!("this may copy {what}, since {reason}")));
            }
        }
    }

    /// What else holds a collection of one of the `updated` types, of those in `var`.
    fn holder(&self, expr: &Expr, var: Var, updated: &[Ty], live: &Set<Var>) -> Option<String> {
        if let Op::Closure(_) = expr.op {
            return Some("the closure keeps it for its next call".into());
        }
        let holds = |other: Var| {
            updated.iter().any(|&ty| self.sharing.may_hold(other, ty))
                || matches!(self.program.types.get(self.program.vars[other].ty), Type::Function(..))
        };
        let lineage = self.origins.lineage(var, &holds);
        if let Some(reason) = lineage.iter().find_map(|it| self.outside.get(it)) {
            return Some(reason.clone());
        }
        let shares = |&&other: &&Var| {
            lineage.contains(&other) || self.origins.lineage(other, &holds).contains(&var)
        };
        match *live.iter().filter(shares).min()? {
            other if other == var => Some("it is used later".into()),
            other => {
                Some(format!("{} is used later", self.name(other).unwrap_or("its holder".into())))
            }
        }
    }

    fn name(&self, var: Var) -> Option<String> {
        let name = |&var: &Var| self.program.vars[var].name.as_ref();
        self.origins.lineage(var, &|_| true).iter().find_map(name).map(|name| format!("`{name}`"))
    }
}
