//! Removes the code after a join point that nothing jumps to.
//!
//! ```text
//! let x = panic("no"); ask() + x + y   =>   panic("no")
//! ```
//!
//! This is for correctness, not size. A frame holds every variable that the rest of its function
//! mentions, while `emit` moves a variable at its last use along the flow of control. If
//! unreachable code mentioned a variable, a frame could ask for it after it has been moved.

use crate::index::Set;
use crate::ir::{Block, End, JoinId, Program, Statement};
use crate::lean::Consume;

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
    block.end.blocks_mut().each(|arm| prune(arm, reached));
}
