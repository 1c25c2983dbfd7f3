//! Copies of code with variables and joins of their own.

use super::*;

#[derive(Default)]
struct Renaming {
    vars: Map<Var, Var>,
    joins: Map<JoinId, JoinId>,
}

impl Program {
    /// The parameters and the body of a function, ready to stand inside another.
    pub fn fresh_copy(&mut self, function: FuncId) -> (Vec<Var>, Block) {
        let (mut params, mut body) =
            (self.functions[function].params.clone(), self.functions[function].body.clone());
        let mut renaming = Renaming::default();
        renaming.bind(self, &mut params);
        renaming.block(self, &mut body);
        (params, body)
    }
}

impl Renaming {
    fn bind(&mut self, program: &mut Program, vars: &mut [Var]) {
        for var in vars {
            let fresh = program.like(*var);
            self.vars.insert(std::mem::replace(var, fresh), fresh);
        }
    }

    fn operands(&self, atoms: &mut [Atom]) {
        for atom in atoms {
            if let Atom::Var(var) = atom {
                *var = self.vars[var];
            }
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
                arms.iter_mut().for_each(|arm| self.bind(program, &mut arm.fields))
            }
            _ => {}
        }
        block.end.blocks_mut().for_each(|arm| self.block(program, arm));
    }
}
