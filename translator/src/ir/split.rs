//! Cuts a function after chosen statements, so that the rest of its work is a function too.
//!
//! ```text
//! fn f(n) { let x = ask(); x + n }   =>   fn f(n) { let x = ask(); f_rest(n, x) }
//!                                         fn f_rest(n, x) { x + n }
//! ```
//!
//! The chosen statements are the *points*, and the new functions the *pieces*. A join point with a
//! cut inside becomes a function as well, so no code is copied.

use super::*;
use crate::index::Set;
use crate::lean::{Consume, PushAll};

pub struct Split {
    /// The function's new body. In it and in `pieces`, each chosen statement is the last of its
    /// block, which ends in a tail call of its frame.
    pub body: Block,
    pub frames: Map<Var, Frame>,
    pub pieces: Vec<FuncId>,
}

/// Cuts after each `Let` of one of `points`.
pub fn split(program: &mut Program, function: FuncId, points: &Set<Var>) -> Split {
    super::spill::spill(program, function, points);
    let Function { name, provenance, result, body, .. } = program.functions[function].clone();
    let (frames, pieces, joins) = (Map::default(), Vec::new(), Map::default());
    let mut splitter =
        Splitter { program, name, provenance, result, points, frames, pieces, joins };
    let body = splitter.block(body);
    Split { body, frames: splitter.frames, pieces: splitter.pieces }
}

struct Splitter<'a> {
    program: &'a mut Program,
    name: Arc<str>,
    provenance: Provenance,
    result: Ty,
    points: &'a Set<Var>,
    frames: Map<Var, Frame>,
    pieces: Vec<FuncId>,
    /// The joins that have become functions.
    joins: Map<JoinId, Frame>,
}

impl Splitter<'_> {
    /// Works backwards, so that each piece is cut from code that is already in pieces.
    fn block(&mut self, block: Block) -> Block {
        let mut end = match block.end {
            End::Jump(join, args) if self.joins.contains_key(&join) => {
                self.joins[&join].call(&args)
            }
            end => end,
        };
        for arm in end.blocks_mut() {
            *arm = self.block(std::mem::take(arm));
        }
        let mut after = Vec::new();
        for statement in block.statements.into_iter().rev() {
            let suspends = statement.suspends(self.points);
            match statement {
                Statement::Let(var, expr) if suspends => {
                    let frame = self.cut(&mut after, end, &[var], self.callee_name(&expr));
                    end = frame.call(&[var.into()]);
                    self.frames.insert(var, frame);
                    after.push(Statement::Let(var, expr));
                }
                Statement::Join(join, vars, inside) if suspends => {
                    let frame = self.cut(&mut after, end, &vars, None);
                    self.joins.insert(join, frame);
                    let inside = self.block(inside);
                    after.push_all(inside.statements.into_iter().rev());
                    end = inside.end;
                }
                Statement::Join(join, vars, inside) => {
                    after.push(Statement::Join(join, vars, self.block(inside)))
                }
                other => after.push(other),
            }
        }
        after.reverse();
        Block { statements: after, end }
    }

    fn callee_name(&self, call: &Expr) -> Option<Arc<str>> {
        match call.op {
            Op::Perform(operation, _) => Some(self.program.operations[operation].name.clone()),
            Op::Apply => self.program.vars[call.applied_closure().var()?].name.clone(),
            op => Some(self.program.functions[op.function()?].name.clone()),
        }
    }

    /// Every join that the cut code jumps to has the cut inside it, and so is a function already.
    fn cut(
        &mut self,
        reversed: &mut Vec<Statement>,
        end: End,
        bound: &[Var],
        callee: Option<Arc<str>>,
    ) -> Frame {
        let body = Block { statements: reversed.drain(..).rev().collect_vec(), end };
        let mut live = body.free_vars();
        live.retain(|var| !bound.contains(var));
        let name = format!("{}_rest", self.name.trim_end_matches("_rest"));
        let provenance = self.provenance.clone().then(Step::After(callee));
        let rest = self.program.add_function(
            &name,
            provenance,
            [&live, bound].concat(),
            self.result,
            body,
        );
        self.pieces.push(rest);
        Frame { rest, live }
    }
}

impl Statement {
    pub(super) fn suspends(&self, points: &Set<Var>) -> bool {
        match self {
            Statement::Let(var, _) => points.contains(var),
            Statement::Unpack(..) => false,
            Statement::Join(_, _, inside) => {
                inside.any_expr(|_, bound| bound.is_some_and(|var| points.contains(&var)))
            }
        }
    }
}

impl Frame {
    fn call(&self, values: &[Atom]) -> End {
        End::Tail(Op::Call(self.rest).of([&atoms(&self.live), values].concat()))
    }
}
