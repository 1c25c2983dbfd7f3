//! Lends a [bare](crate::ir::foreign) value to an `extern fn`, since a clone of one is the host's own.
//!
//! Only rustc knows whether the Rust function takes a reference. So the value is passed as a `Cow`:
//! moved if this is its last use, and otherwise cloned only if the function turns out to need it.

use super::body::Body;
use crate::ir::{Atom, ExternId, Program, Type};
use crate::lean::Consume;
use proc_macro2::TokenStream;
use quote::quote;

/// A function that gives back a value of the same type is taken to update it, and so to need it.
pub(super) fn is_lent(program: &Program, id: ExternId, index: usize) -> bool {
    let function = &program.externs[id];
    let ty = program.host.interface.externs[&function.declaration].0[index];
    matches!(program.types.get(ty), Type::Extern(opaque) if !program.is_counted(opaque))
        && !program.externs_within(function.result).contains(&ty)
}

impl Body<'_> {
    pub(super) fn extern_operands(&mut self, id: ExternId, args: &[Atom]) -> Vec<TokenStream> {
        let program = self.emitter.program;
        let is_last_use = |arg: Atom| {
            arg.var().is_some_and(|var| self.owns(var) && !self.future.live.contains(&var))
                && args.iter().filter(|&&other| other == arg).count() == 1
        };
        let are_moved = args.iter().map(|&arg| is_last_use(arg)).collect_vec();
        let operands =
            self.operands(args, |index| is_lent(program, id, index) && !are_moved[index]);
        let wrapped = |(index, operand)| match are_moved[index] {
            _ if !is_lent(program, id, index) => operand,
            true => quote!(::std::borrow::Cow::Owned(#operand)),
            false => quote!(::std::borrow::Cow::Borrowed(#operand)),
        };
        operands.into_iter().enumerate().map(wrapped).collect_vec()
    }
}
