//! Walks over the code of a function.

use super::{Atom, Block, End, Expr, JoinId, Statement, Var};
use crate::index::{Map, Set};
use crate::lean::{Consume, Sort};

impl End {
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let (arms, default) = match self {
            End::Switch(_, arms, default) => (&arms[..], default.as_deref()),
            _ => (&[][..], None),
        };
        arms.iter().map(|arm| &arm.body).chain(default)
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let (arms, default) = match self {
            End::Switch(_, arms, default) => (&mut arms[..], default.as_deref_mut()),
            _ => (&mut [][..], None),
        };
        arms.iter_mut().map(|arm| &mut arm.body).chain(default)
    }

    /// Its own operands, not those of its arms.
    pub fn operands(&self) -> &[Atom] {
        match self {
            End::Return(atom) | End::Switch(atom, ..) | End::Fail(atom, _) => {
                std::slice::from_ref(atom)
            }
            End::Tail(Expr { args, .. }) | End::Jump(_, args) => args,
            End::Unreachable => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Atom] {
        match self {
            End::Return(atom) | End::Switch(atom, ..) | End::Fail(atom, _) => {
                std::slice::from_mut(atom)
            }
            End::Tail(Expr { args, .. }) | End::Jump(_, args) => args,
            End::Unreachable => &mut [],
        }
    }
}

impl Statement {
    pub fn join(&self) -> Option<JoinId> {
        if let Statement::Join(join, ..) = self { Some(*join) } else { None }
    }

    pub fn bound(&self) -> &[Var] {
        match self {
            Statement::Let(var, _) => std::slice::from_ref(var),
            Statement::Unpack(vars, _) | Statement::Join(_, vars, _) => vars,
        }
    }

    /// Its own operands, not those inside a join.
    pub fn operands(&self) -> &[Atom] {
        match self {
            Statement::Let(_, expr) => &expr.args,
            Statement::Unpack(_, tuple) => std::slice::from_ref(tuple),
            Statement::Join(..) => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Atom] {
        match self {
            Statement::Let(_, expr) => &mut expr.args,
            Statement::Unpack(_, tuple) => std::slice::from_mut(tuple),
            Statement::Join(..) => &mut [],
        }
    }
}

impl Block {
    /// This block and all inside it, outermost first.
    pub fn each_block<'a>(&'a self, visit: &mut impl FnMut(&'a Block)) {
        visit(self);
        for statement in &self.statements {
            if let Statement::Join(_, _, inside) = statement {
                inside.each_block(visit);
            }
        }
        self.end.blocks().each(|block| block.each_block(visit));
    }

    /// This block and all inside it, innermost first, so that `visit` never sees what it has made.
    pub fn each_block_mut(&mut self, visit: &mut impl FnMut(&mut Block)) {
        for statement in &mut self.statements {
            if let Statement::Join(_, _, inside) = statement {
                inside.each_block_mut(visit);
            }
        }
        self.end.blocks_mut().each(|block| block.each_block_mut(visit));
        visit(self);
    }

    /// Each expression, with the variable that it is bound to, or none in tail position.
    pub fn each_expr<'a>(&'a self, mut visit: impl FnMut(&'a Expr, Option<Var>)) {
        self.each_block(&mut |block| {
            for statement in &block.statements {
                if let Statement::Let(var, expr) = statement {
                    visit(expr, Some(*var));
                }
            }
            if let End::Tail(expr) = &block.end {
                visit(expr, None);
            }
        });
    }

    pub fn each_expr_mut(&mut self, mut visit: impl FnMut(&mut Expr, Option<Var>)) {
        self.each_block_mut(&mut |block| {
            for statement in &mut block.statements {
                if let Statement::Let(var, expr) = statement {
                    visit(expr, Some(*var));
                }
            }
            if let End::Tail(expr) = &mut block.end {
                visit(expr, None);
            }
        });
    }

    pub fn any_expr(&self, mut test: impl FnMut(&Expr, Option<Var>) -> bool) -> bool {
        let mut found = false;
        self.each_expr(|expr, var| found = found || test(expr, var));
        found
    }

    /// Each mention of a variable.
    pub fn each_use(&self, mut visit: impl FnMut(Var)) {
        self.each_block(&mut |block| {
            let operands =
                block.statements.iter().flat_map(Statement::operands).chain(block.end.operands());
            operands.filter_map(|atom| atom.var()).each(&mut visit);
        });
    }

    pub fn count_uses(&self, var: Var) -> usize {
        let mut count = 0;
        self.each_use(|used| count += usize::from(used == var));
        count
    }

    /// How often each variable is used. One that is never used is absent.
    pub fn use_counts(&self) -> Map<Var, usize> {
        let mut counts = Map::default();
        self.each_use(|var| *counts.entry(var).or_default() += 1);
        counts
    }

    pub fn each_binding(&self, mut visit: impl FnMut(Var)) {
        self.each_block(&mut |block| {
            block.statements.iter().flat_map(Statement::bound).copied().each(&mut visit);
            if let End::Switch(_, arms, _) = &block.end {
                arms.iter().flat_map(|arm| &arm.fields).copied().each(&mut visit);
            }
        });
    }

    /// Each binding and each mention of a variable.
    pub fn each_variable_mut(&mut self, visit: &mut dyn FnMut(&mut Var)) {
        let operands = |atoms: &mut [Atom], visit: &mut dyn FnMut(&mut Var)| {
            for atom in atoms {
                if let Atom::Var(var) = atom {
                    visit(var);
                }
            }
        };
        self.each_block_mut(&mut |block| {
            for statement in &mut block.statements {
                operands(statement.operands_mut(), visit);
                match statement {
                    Statement::Let(var, _) => visit(var),
                    Statement::Unpack(vars, _) | Statement::Join(_, vars, _) => {
                        vars.iter_mut().each(&mut *visit)
                    }
                }
            }
            operands(block.end.operands_mut(), visit);
            if let End::Switch(_, arms, _) = &mut block.end {
                arms.iter_mut().each(|arm| arm.fields.iter_mut().each(&mut *visit));
            }
        });
    }

    /// The variables that it uses and does not bind, in order of index.
    pub fn free_vars(&self) -> Vec<Var> {
        let mut free = Set::default();
        self.each_use(|var| _ = free.insert(var));
        self.each_binding(|var| _ = free.remove(&var));
        let mut free = free.into_iter().collect_vec();
        free.order();
        free
    }

    /// How many branches and joins lie around its innermost block.
    pub fn depth(&self) -> usize {
        let joined = self.statements.iter().filter_map(|statement| match statement {
            Statement::Join(_, _, inside) => Some(inside),
            _ => None,
        });
        joined.chain(self.end.blocks()).map(|inside| inside.depth() + 1).max().unwrap_or(0)
    }

    pub fn size(&self) -> usize {
        let mut size = 0;
        self.each_block(&mut |block| size += block.statements.len() + 1);
        size
    }
}
