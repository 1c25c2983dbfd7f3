//! Strongly connected components, and the graph of calls.

use super::{FuncId, Function, Op, Program};
use crate::index::{Id, Set, Table};
use crate::lean::{Consume, PushAll};

/// The components of a graph, each after those that it leads to.
pub fn components<I: Id>(edges: &Table<I, Vec<I>>) -> Vec<Vec<I>> {
    const DONE: usize = usize::MAX;
    // Tarjan's algorithm, with a stack of its own: a chain of calls can be very long.
    let mut low = vec![0; edges.len()];
    let (mut found, mut open, mut path) = (Vec::new(), Vec::new(), Vec::new());
    for root in edges.ids() {
        if low[root.index()] == 0 {
            path.push((root, 0, 0));
        }
        while let Some((node, next, place)) = path.last_mut() {
            let at = node.index();
            if low[at] == 0 {
                open.push(*node);
                (low[at], *place) = (open.len(), open.len());
            }
            match edges[*node].get(*next) {
                Some(&target) if low[target.index()] == 0 => path.push((target, 0, 0)),
                Some(target) => {
                    low[at] = low[at].min(low[target.index()]);
                    *next += 1;
                }
                None => {
                    if low[at] == *place {
                        let component = open.split_off(*place - 1);
                        component.iter().each(|member| low[member.index()] = DONE);
                        found.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

/// For each node, the place of its component in `components`.
pub fn numbering<I: Id>(components: &[Vec<I>]) -> Table<I, usize> {
    let mut numbers: Table<I, usize> = components.iter().flatten().map(|_| 0).collect();
    for (number, component) in components.iter().enumerate() {
        component.iter().each(|&member| numbers[member] = number);
    }
    numbers
}

/// The nodes that some path from one of `roots` leads to.
pub fn reached(
    edges: &Table<FuncId, Vec<FuncId>>,
    roots: impl Iterator<Item = FuncId>,
) -> Set<FuncId> {
    let (mut seen, mut unseen) = (Set::default(), roots.into_iter().collect_vec());
    while let Some(node) = unseen.pop() {
        if seen.insert(node) {
            unseen.extend(&edges[node]);
        }
    }
    seen
}

/// The functions that each calls by name, or only those that it calls in tail position.
pub fn calls(program: &Program, only_tail: bool) -> Table<FuncId, Vec<FuncId>> {
    program.functions.values().map(|function| callees(function, only_tail)).collect()
}

/// The functions that each names: to call, as a closure, or as the body of a scope.
pub fn mentions(program: &Program) -> Table<FuncId, Vec<FuncId>> {
    let mentioned = |function: &Function| {
        let mut mentioned = Vec::new();
        function.body.each_expr(|expr, _| mentioned.push_all(expr.op.function()));
        mentioned
    };
    program.functions.values().map(mentioned).collect()
}

pub fn callees(function: &Function, only_tail: bool) -> Vec<FuncId> {
    let mut callees = Vec::new();
    function.body.each_expr(|expr, bound| match expr.op {
        Op::Call(callee) if bound.is_none() || !only_tail => callees.push(callee),
        _ => {}
    });
    callees
}
