//! The simplifier: inlines, folds constants, specialises functions, and removes dead code.
//!
//! ```text
//! fn apply(f, x) { f(x) }
//! let pair = (fn(n) { n + 1 }, 2);         =>   3
//! match pair { (f, x) => apply(f, x) }
//! ```
//!
//! Each function is rebuilt once, after the functions that it calls:
//!
//! | module | does |
//! |---|---|
//! | [`rebuild`] | copies the body, remembering how each variable was defined, and takes known branches |
//! | [`calls`] | decides what becomes of each call |
//! | [`specialise`] | copies a function for the closures and handlers that it is given |
//! | [`fold`] | evaluates primitives on constants |
//! | [`dead`] | removes what is then unused |
//!
//! Its main job is to show fusion which handler each scope installs and which function each call
//! reaches. What only saves instructions is left to LLVM. The design, one pass with a substitution
//! and a function in each cycle that is never inlined, is like that of Peyton Jones and Marlow,
//! "Secrets of the Glasgow Haskell Compiler inliner" (2002).

mod calls;
mod dead;
mod fold;
mod rebuild;
mod specialise;

pub(super) use dead::is_removable;

use super::Optimiser;
use crate::index::{Map, Set};
use crate::ir::{FuncId, Handler, HandlerId, Ty, graph};
use crate::lean::{Consume, PushAll};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Started,
    /// With its size.
    Finished(usize),
}

struct Simplifier<'o, 'p> {
    optimiser: &'o mut Optimiser<'p>,
    progress: Map<FuncId, Progress>,
    /// The functions that simplified code mentions, and that may not be simplified yet.
    pending: Vec<FuncId>,
    seen_handlers: Set<HandlerId>,
    /// The loop breakers: every cycle of calls has one of these functions, which is never inlined.
    recursive: Set<FuncId>,
    mentioned_once: Set<FuncId>,
    /// The `replay` functions of ports. They are never inlined, since fusion recognises a call of
    /// one, and returns the request without wrapping its continuation once more.
    replays: Set<FuncId>,
    /// For each function in a cycle of calls or closures with others, the number of that cycle.
    cycles: Map<FuncId, usize>,
    /// The functions that are not specialised on closures of a type: see [`specialise::piles`].
    piles: Set<(FuncId, Ty)>,
    specialisations: specialise::Specialisations,
}

pub(super) fn simplify(optimiser: &mut Optimiser<'_>) -> bool {
    let program = &*optimiser.program;
    let mut mentions: Map<FuncId, usize> = Map::default();
    let mut mention = |function| *mentions.entry(function).or_default() += 1;
    program
        .roots()
        .chain(program.handlers.values().flat_map(|handler| handler.functions()))
        .each(&mut mention);
    for function in program.functions.values() {
        function.body.each_expr(|expr, _| expr.op.function().into_iter().each(&mut mention));
    }
    let groups =
        graph::components(&graph::mentions(program)).into_iter().filter(|group| group.len() > 1);
    let groups = groups.collect_vec();
    let piles = specialise::piles(program, &groups);
    let cycles = groups
        .into_iter()
        .enumerate()
        .flat_map(|(number, group)| group.into_iter().map(move |member| (member, number)));
    let replays = program.handlers.values().filter_map(Handler::replay);
    let mut simplifier = Simplifier {
        replays: replays.collect(),
        cycles: cycles.collect(),
        piles,
        pending: program.roots().collect_vec(),
        mentioned_once: mentions
            .into_iter()
            .filter(|&(_, count)| count == 1)
            .map(|(function, _)| function)
            .collect(),
        progress: Map::default(),
        seen_handlers: Set::default(),
        recursive: Set::default(),
        specialisations: Default::default(),
        optimiser,
    };
    while let Some(function) = simplifier.pending.pop() {
        simplifier.simplified_size(function);
    }
    true
}

impl Simplifier<'_, '_> {
    /// Simplifies the function if that is not done yet, and returns its size. Returns `None`, and
    /// makes it a loop breaker, if it is being simplified further up the stack.
    fn simplified_size(&mut self, function: FuncId) -> Option<usize> {
        match self.progress.get(&function) {
            Some(Progress::Finished(size)) => return Some(*size),
            Some(Progress::Started) => {
                self.recursive.insert(function);
                return None;
            }
            None => self.progress.insert(function, Progress::Started),
        };
        let (params, body) = rebuild::rebuild(self, function);
        let program = &mut *self.optimiser.program;
        body.each_expr(|expr, _| {
            self.pending.push_all(expr.op.function());
            if let Some(handler) =
                expr.op.handler().filter(|&handler| self.seen_handlers.insert(handler))
            {
                self.pending.push_all(program.handlers[handler].functions());
            }
        });
        let size = body.size();
        (program.functions[function].params, program.functions[function].body) = (params, body);
        self.progress.insert(function, Progress::Finished(size));
        Some(size)
    }
}
