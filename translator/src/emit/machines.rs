//! Hands the state machine of an exported generator to the runtime.
//!
//! ```text
//! rt::generator::<E, Value, Item, _, _>(clauses, (n,), |cx, (n,)| down(cx, n),
//!     |(n,)| down_start(n), |paused| down_resume(paused))
//! ```
//!
//! The runtime calls a machine through a trait object. LLVM sees through that where the host makes
//! and iterates the generator in one function, provided that it has the machine's code at hand
//! there. So that code is `#[inline]`.

use super::conventions::Conventions;
use super::{Emitter, Given, tuple};
use crate::index::{Set, Table};
use crate::ir::{FuncId, Machine, Op, Program, Ty, graph};
use crate::lean::{Consume, PushAll};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// A step with more statements than this may have large frames, and does not mind a stack switch.
const LARGE_STEP: usize = 1000;

/// The functions that only machines call.
pub(super) fn own_functions(program: &Program, calls: &Table<FuncId, Vec<FuncId>>) -> Set<FuncId> {
    if program.host.machines.is_empty() {
        return Set::default();
    }
    let others = program.main.into_iter().chain(program.host.functions.iter().copied());
    let shared = graph::reached(&graph::mentions(program), others);
    let mut own = graph::reached(calls, program.host.machines.iter().flat_map(Machine::entries));
    own.retain(|function| !shared.contains(function));
    own
}

/// Whether a call from the host should move to Elab's stack first. A step that cannot recurse needs
/// only a few frames, and the switch would cost ten times as much as the step.
fn needs_own_stack(program: &Program, conventions: &Conventions, entry: FuncId) -> bool {
    let (mut seen, mut unseen, mut size) = (Set::default(), vec![entry], 0);
    while let Some(id) = unseen.pop() {
        if !seen.insert(id) {
            continue;
        }
        let function = &program.functions[id];
        size += function.body.size();
        let calls_unknown_code =
            function.body.any_expr(|expr, _| matches!(expr.op, Op::Apply | Op::Under(..)));
        if size > LARGE_STEP || calls_unknown_code || conventions[id].checks_stack {
            return true;
        }
        unseen.push_all(graph::callees(function, false));
    }
    false
}

impl Emitter<'_> {
    /// The type of a machine's items.
    pub(super) fn item_type(&self, machine: &Machine) -> Ty {
        let types = &self.program.types;
        types.unpacked(types.fields(self.program.functions[machine.start].result, 0)[0])[0]
    }

    /// The operands of `rt::generator` after the clauses. `body` is the export's call on `arguments`.
    pub(super) fn machine_operands(
        &self,
        machine: &Machine,
        arguments: &[Ident],
        body: TokenStream,
    ) -> TokenStream {
        let step = |entry: FuncId, names: Vec<TokenStream>| {
            let given = names.into_iter().map(Given::Owned).collect_vec();
            let call = self.call_outside_handlers(entry, given);
            match needs_own_stack(self.program, &self.conventions, entry) {
                true => quote!(rt::enter(move || #call)),
                false => call,
            }
        };
        let start = step(machine.start, arguments.iter().map(|name| quote!(#name)).collect_vec());
        let (resume, arguments) = (step(machine.resume, vec![quote!(paused)]), tuple(arguments));
        quote!(#arguments, |cx, #arguments| #body, |#arguments| #start, |paused| #resume)
    }
}
