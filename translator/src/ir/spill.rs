//! Keeps frames small in a long block. If thousands of results all wait for its end, each frame
//! would hold them all, and the code would be quadratic. So those that are not needed soon go into
//! shared cells, a few to a cell, and cells that are not needed soon into further cells.

use super::*;
use crate::index::Set;
use crate::lean::Consume;

/// How many suspensions, or windows of the level below, make a window.
const WINDOW: usize = 8;

pub(super) fn spill(program: &mut Program, function: FuncId, points: &Set<Var>) {
    if points.len() <= 4 * WINDOW {
        return;
    }
    program.rewrite_body(function, |program, body| {
        body.each_block_mut(&mut |block| {
            let mut width = WINDOW;
            while spill_windows(program, block, points, width) {
                width *= WINDOW;
            }
        });
    });
}

fn mentions(statement: &Statement, mut visit: impl FnMut(Var)) {
    statement.operands().iter().filter_map(|atom| atom.var()).each(&mut visit);
    if let Statement::Join(_, _, inside) = statement {
        inside.each_use(visit);
    }
}

/// Says whether the block was long enough for windows of this width.
fn spill_windows(
    program: &mut Program,
    block: &mut Block,
    points: &Set<Var>,
    width: usize,
) -> bool {
    // The end goes in as a last statement, so that it is treated like the others.
    let end = std::mem::take(&mut block.end);
    block.statements.push(Statement::Join(JoinId(0), Vec::new(), end.into()));
    let (mut windows, mut passed) = (Vec::new(), 0);
    let mut uses: Map<Var, Vec<usize>> = Map::default();
    for statement in &block.statements {
        windows.push(passed / width);
        mentions(statement, |var| uses.entry(var).or_default().push(passed / width));
        passed += usize::from(statement.suspends(points));
    }
    let is_long = passed > 3 * width;
    if is_long {
        let mut spiller = Spiller {
            program,
            code: Builder::default(),
            spilt: Map::default(),
            reloaded: Map::default(),
        };
        let (mut current, mut fresh) = (0, Vec::new());
        for (mut statement, window) in
            std::mem::take(&mut block.statements).into_iter().zip(windows)
        {
            if window != current {
                let can_wait = |var: &Var| {
                    uses.get(var)
                        .and_then(|uses| uses.iter().find(|&&used| used > current))
                        .is_some_and(|&next| next > window)
                };
                spiller.store(fresh.drain(..).filter(can_wait).collect());
                current = window;
            }
            spiller.reload_for(&mut statement);
            fresh.extend(statement.bound());
            spiller.code.push(statement);
        }
        block.statements = spiller.code.statements;
    }
    let Some(Statement::Join(_, _, last)) = block.statements.pop() else {
        unreachable!("it was put there")
    };
    block.end = last.end;
    is_long
}

struct Spiller<'a> {
    program: &'a mut Program,
    code: Builder,
    /// The cell of each variable that is in one, and all that the cell holds.
    spilt: Map<Var, (Atom, Arc<[Var]>)>,
    reloaded: Map<Var, Var>,
}

impl Spiller<'_> {
    fn store(&mut self, vars: Arc<[Var]>) {
        if vars.len() > 1 {
            let ty = self.program.types.declare("waiting", Purpose::Cell);
            self.program.types.add_constructor(ty, "values", self.program.types_of(&vars));
            let cell = self.code.bind(self.program, ty, Op::Construct(0).of(vars.iter()));
            self.spilt.extend(vars.iter().map(|&var| (var, (cell, vars.clone()))));
        }
    }

    fn reload_for(&mut self, statement: &mut Statement) {
        mentions(statement, |var| {
            let Some((cell, vars)) = self.spilt.get(&var).cloned() else { return };
            let values = self.code.open_only_constructor(self.program, cell, 0);
            vars.iter().each(|var| _ = self.spilt.remove(var));
            self.reloaded.extend(vars.iter().copied().zip(values));
        });
        let rename = |atoms: &mut [Atom]| {
            for atom in atoms {
                *atom =
                    atom.var().and_then(|var| self.reloaded.get(&var)).map_or(*atom, Atom::from);
            }
        };
        rename(statement.operands_mut());
        if let Statement::Join(_, _, inside) = statement {
            inside.each_block_mut(&mut |block| {
                block.statements.iter_mut().each(|statement| rename(statement.operands_mut()));
                rename(block.end.operands_mut());
            });
        }
    }
}
