//! Which closures an operation can carry, and which variables can receive those.
//!
//! A value is followed through known calls, joins and data. Anywhere else, as in an operation, a
//! handler or a call of a closure, it *escapes*, and may come back at any such place.

use super::survey::Survey;
use crate::index::{Map, Set};
use crate::ir::{Atom, ClauseKind, End, Expr, FuncId, JoinId, Op, Prim, Statement, Var};
use crate::lean::{Consume, PushAll};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Var(Var),
    Result(FuncId),
    Join(JoinId, usize),
    Outside,
}

#[derive(Default)]
pub struct Escapes {
    escaping: Set<Place>,
    received: Set<Place>,
    /// What the closures that never escape can reach.
    local: Set<Place>,
}

struct Moves<'a> {
    survey: &'a Survey<'a>,
    all: Vec<(Place, Place)>,
    /// Where each closure and resumption starts.
    made: Vec<Place>,
}

impl Escapes {
    pub fn of(survey: &Survey<'_>) -> Escapes {
        let mut moves = Moves { survey, all: Vec::new(), made: Vec::new() };
        survey.functions.iter().each(|&function| moves.function(function));
        survey.core.roots().each(|root| moves.called_from_outside(root, 0));
        for handler in survey.handlers.iter().map(|&id| &survey.core.handlers[id]) {
            let clauses = handler.clauses.iter().filter(|it| it.kind == ClauseKind::Control);
            moves.made.push_all(clauses.map(|it| Place::Var(survey.core.continuation(it))));
            handler.functions().each(|own| moves.called_from_outside(own, handler.captures.len()));
        }
        let mut holds_code = Map::default();
        let mut matters = |place| {
            let Place::Var(var) = place else { return true };
            let ty = survey.core.vars[var].ty;
            *holds_code.entry(ty).or_insert_with(|| !survey.code_within(vec![ty]).is_empty())
        };
        moves.all.retain(|&(from, to)| matters(from) && matters(to));
        let onward = || moves.all.iter().copied();
        let escaping = reached(vec![Place::Outside], onward().map(|(from, to)| (to, from)));
        let local = moves.made.iter().copied().filter(|place| !escaping.contains(place));
        Escapes {
            received: reached(vec![Place::Outside], onward()),
            local: reached(local.collect_vec(), onward()),
            escaping,
        }
    }

    pub fn may_escape(&self, var: Var) -> bool {
        self.escaping.contains(&Place::Var(var))
    }

    pub fn may_be_local(&self, var: Var) -> bool {
        self.local.contains(&Place::Var(var))
    }

    pub fn may_have_escaped(&self, var: Var) -> bool {
        self.received.contains(&Place::Var(var))
    }
}

fn reached(mut unseen: Vec<Place>, moves: impl Iterator<Item = (Place, Place)>) -> Set<Place> {
    let mut onward: Map<Place, Vec<Place>> = Map::default();
    moves.each(|(from, to)| onward.entry(from).or_default().push(to));
    let mut reached: Set<_> = unseen.iter().copied().collect();
    while let Some(place) = unseen.pop() {
        unseen.extend(onward.get(&place).into_iter().flatten().filter(|&&it| reached.insert(it)));
    }
    reached
}

impl Moves<'_> {
    fn give(&mut self, atoms: &[Atom], to: Place) {
        self.all.push_all(atoms.iter().filter_map(|atom| Some((Place::Var(atom.var()?), to))));
    }

    fn take_apart(&mut self, whole: Atom, parts: &[Var]) {
        parts.iter().each(|&part| self.give(&[whole], Place::Var(part)));
    }

    fn pass(&mut self, arguments: &[Atom], function: FuncId) {
        for (&argument, &param) in
            arguments.iter().zip(&self.survey.core.functions[function].params)
        {
            self.give(&[argument], Place::Var(param));
        }
    }

    /// A capture needs no move: it is the same variable inside the function and around it.
    fn called_from_outside(&mut self, function: FuncId, captures: usize) {
        let params = &self.survey.core.functions[function].params[captures..];
        self.all.push_all(params.iter().map(|&param| (Place::Outside, Place::Var(param))));
        self.all.push((Place::Result(function), Place::Outside));
    }

    fn function(&mut self, function: FuncId) {
        self.survey.core.functions[function].body.each_block(&mut |block| {
            for statement in &block.statements {
                match statement {
                    Statement::Let(var, expr) => self.expr(expr, Place::Var(*var)),
                    Statement::Unpack(parts, whole) => self.take_apart(*whole, parts),
                    Statement::Join(join, vars, _) => {
                        let place = |(index, &var)| (Place::Join(*join, index), Place::Var(var));
                        self.all.push_all(vars.iter().enumerate().map(place));
                    }
                }
            }
            match &block.end {
                End::Return(value) => self.give(&[*value], Place::Result(function)),
                End::Tail(expr) => self.expr(expr, Place::Result(function)),
                End::Jump(join, values) => {
                    for (index, &value) in values.iter().enumerate() {
                        self.give(&[value], Place::Join(*join, index));
                    }
                }
                End::Switch(whole, arms, _) => {
                    arms.iter().each(|arm| self.take_apart(*whole, &arm.fields));
                }
                End::Fail(..) | End::Unreachable => {}
            }
        });
    }

    fn expr(&mut self, expr: &Expr, to: Place) {
        let escaping = match expr.op {
            Op::Call(callee) | Op::Global(callee) => {
                self.pass(&expr.args, callee);
                return self.all.push((Place::Result(callee), to));
            }
            Op::Closure(code) => {
                self.made.push(to);
                self.pass(&expr.args, code);
                return self.called_from_outside(code, expr.args.len());
            }
            Op::Handler(id) => {
                let state = self.survey.core.handlers[id].split(&expr.args).state;
                return self.give(&[*state], Place::Outside);
            }
            Op::Under(scope, body, _) => {
                self.all.push((Place::Result(body), Place::Outside));
                self.survey.core.split_scope(scope, &expr.args).0
            }
            Op::Apply => &expr.args[1..],
            Op::Perform(..) | Op::Prim(Prim::Extern(_)) => &expr.args,
            Op::Tuple | Op::Construct(_) | Op::Prepend(_) | Op::Pack(_) | Op::Prim(_) => {
                return self.give(&expr.args, to);
            }
        };
        self.give(escaping, Place::Outside);
        self.all.push((Place::Outside, to));
    }
}
