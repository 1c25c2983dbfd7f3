//! Keeps long chains of closures and handlers within rustc's recursion limit.
//!
//! rustc collects the code to compile depth first, and gives up on a path that passes 128 times
//! through one generic function, such as `Func::with`. A whole program raises that limit, but a
//! module cannot.
//!
//! A *link* is a function that another hands to the runtime: a closure, a clause or a frame. In a
//! module, a function at the head of a long chain of links first mentions its links directly:
//!
//! ```text
//! fn first() { Func::with((), |..| second()) }
//!
//! =>  fn first() { black_box(const { &[second as *const ()] }); Func::with((), |..| second()) }
//! ```
//!
//! rustc then reaches `second` without the generic function on its path, and has already seen it
//! when it comes that way.

use crate::index::{Set, Table};
use crate::ir::{FuncId, Function, Op, Program, graph};
use crate::lean::{Consume, PushAll};

/// A path may pass this often through the runtime. The rest of the limit is left to the host.
const SHORT: usize = 48;

/// For each function at the head of a long chain, those that it reaches through the runtime.
pub(super) struct Chains(Table<FuncId, Vec<FuncId>>);

impl Chains {
    pub(super) fn of(program: &Program, calls: Table<FuncId, Vec<FuncId>>) -> Self {
        let mut links: Table<FuncId, _> =
            program.functions.values().map(|function| links(program, function)).collect();
        let mut edges = calls;
        links.iter().each(|(id, links)| edges[id].extend(links));
        let groups = graph::components(&edges);
        let group_of = graph::numbering(&groups);
        // For each group, a bound on the links in a path from it that meets no function twice.
        let mut lengths: Vec<usize> = Vec::new();
        for (place, group) in groups.iter().enumerate() {
            let (mut inside, mut beyond) = (Set::default(), 0);
            for &member in group {
                let below = |callee: &FuncId| lengths.get(group_of[*callee]).copied();
                let called = edges[member].iter().filter_map(below);
                let linked = links[member].iter().filter_map(below).map(|length| length + 1);
                beyond = called.chain(linked).fold(beyond, usize::max);
                inside.extend(links[member].iter().copied().filter(|&to| group_of[to] == place));
            }
            lengths.push(inside.len() + beyond);
            if lengths[place] <= SHORT {
                group.iter().each(|&member| links[member].clear());
            }
        }
        Self(links)
    }

    pub(super) fn any_is_long(&self) -> bool {
        self.0.values().any(|links| !links.is_empty())
    }

    pub(super) fn to_name_first(&self, function: FuncId) -> &[FuncId] {
        &self.0[function]
    }
}

fn links(program: &Program, function: &Function) -> Vec<FuncId> {
    let mut links = Vec::new();
    function.body.each_expr(|expr, bound| {
        links.push_all(expr.op.function().filter(|_| !matches!(expr.op, Op::Call(_))));
        links.push_all(
            expr.op.handler().into_iter().flat_map(|id| program.handlers[id].functions()),
        );
        links.push_all(bound.and_then(|var| function.frames.get(&var)).map(|frame| frame.rest));
    });
    links
}
