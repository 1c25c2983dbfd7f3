//! Removes what follows a join that nothing jumps to.
//!
//! A frame holds the variables that the rest of its function mentions, while a variable is moved
//! where control last meets it. The two agree only if all code can be reached.

use crate::index::Set;
use crate::ir::{Block, End, JoinId, Program, Statement};

pub fn remove_unreachable(program: &mut Program) {
    for id in program.functions.ids() {
        prune(&mut program.functions[id].body, &mut Set::default());
    }
}

fn prune(block: &mut Block, reached: &mut Set<JoinId>) {
    for place in 0..block.statements.len() {
        let Statement::Join(join, _, inside) = &mut block.statements[place] else { continue };
        prune(inside, reached);
        if !reached.remove(join) {
            let Block { statements, end } = std::mem::take(inside);
            block.statements.splice(place.., statements);
            block.end = end;
            return;
        }
    }
    if let End::Jump(join, _) = block.end {
        reached.insert(join);
    }
    block.end.blocks_mut().for_each(|arm| prune(arm, reached));
}
