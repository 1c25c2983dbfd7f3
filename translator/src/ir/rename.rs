//! Copies of code with variables and joins of their own.

use super::*;
use crate::lean::Consume;

struct Renaming {
    vars: Map<Var, Atom>,
    joins: Map<JoinId, JoinId>,
}

impl Program {
    /// The body of a function with `args` for its parameters, ready to stand inside another.
    pub fn instantiate(&mut self, function: FuncId, args: &[Atom]) -> Block {
        let Function { params, body, .. } = &self.functions[function];
        let (vars, mut body) =
            (params.iter().copied().zip(args.iter().copied()).collect(), body.clone());
        Renaming { vars, joins: Map::default() }.block(self, &mut body);
        body
    }
}

impl Renaming {
    fn bind(&mut self, program: &mut Program, vars: &mut [Var]) {
        for var in vars {
            let fresh = program.like(*var);
            self.vars.insert(std::mem::replace(var, fresh), fresh.into());
        }
    }

    fn operands(&self, atoms: &mut [Atom]) {
        for atom in atoms {
            *atom = atom.var().map_or(*atom, |var| self.vars[&var]);
        }
    }

    fn block(&mut self, program: &mut Program, block: &mut Block) {
        for statement in &mut block.statements {
            match statement {
                Statement::Let(var, expr) => {
                    self.operands(&mut expr.args);
                    self.bind(program, std::slice::from_mut(var));
                }
                Statement::Unpack(vars, tuple) => {
                    self.operands(std::slice::from_mut(tuple));
                    self.bind(program, vars);
                }
                Statement::Join(join, vars, inside) => {
                    let fresh = program.new_join();
                    self.joins.insert(std::mem::replace(join, fresh), fresh);
                    self.block(program, inside);
                    self.bind(program, vars);
                }
            }
        }
        self.operands(block.end.operands_mut());
        match &mut block.end {
            End::Jump(join, _) => *join = self.joins[join],
            End::Switch(_, arms, _) => {
                arms.iter_mut().each(|arm| self.bind(program, &mut arm.fields))
            }
            _ => {}
        }
        block.end.blocks_mut().each(|arm| self.block(program, arm));
    }
}
