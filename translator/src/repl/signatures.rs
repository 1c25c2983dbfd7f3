//! The answer to a declaration: the type of each name that it binds.

use crate::source::{FileId, Sources};
use crate::syntax::{Decl, DeclKind, Receiver};
use crate::typed::{Program, Type, TypePrinter, VarId};

pub fn type_of(variable: VarId, program: &Program) -> String {
    TypePrinter::new(program).ty(program.variables[variable].ty)
}

/// A line for each name that `file` binds, whose declarations are `decls`.
pub fn signatures(
    program: &mut Program,
    sources: &Sources,
    file: FileId,
    decls: &[Decl],
) -> String {
    let mut bound: Vec<_> =
        program.bindings.iter().flat_map(|binding| binding.variables()).collect();
    bound.retain(|&it| program.variables[it].name.span.file == file);
    // A method is bound before the first that calls it.
    bound.sort_by_key(|&it| program.variables[it].name.span.start);
    bound.into_iter().map(|variable| line(variable, program, sources, decls)).collect()
}

fn line(variable: VarId, program: &mut Program, sources: &Sources, decls: &[Decl]) -> String {
    let name = program.variables[variable].name.clone();
    let mut ty = type_of(variable, program);
    let Some((owner, member)) = member_at(decls, name.span.start) else {
        let text = if name.text.is_empty() { "elaboration" } else { &name.text };
        return format!("{text} : {ty}\n");
    };
    // Such a method gives the pair of `self` and its own result.
    if matches!(&member.kind, DeclKind::Function(_, it) if it.receiver == Some(Receiver::Mutable))
        && let Type::Function { params, row, result } =
            program.types[program.variables[variable].ty].clone()
        && let Type::Tuple(pair) = program.types[result].clone()
    {
        let written = program.types.intern(Type::Function { params, row, result: pair[1] });
        ty = TypePrinter::new(program).ty(written).replacen("fn(", "fn(&mut ", 1);
    }
    let owner = sources.text(owner.span).split('[').next().unwrap_or_default();
    format!("{owner}::{} : {ty}\n", name.text)
}

/// The member of an `impl` that holds this position, and the type of the `impl`.
fn member_at(decls: &[Decl], at: u32) -> Option<(&crate::syntax::Type, &Decl)> {
    let holds = |decl: &&Decl| (decl.span.start..decl.span.end).contains(&at);
    match &decls.iter().find(holds)?.kind {
        DeclKind::Module(_, Some(body)) => member_at(body, at),
        DeclKind::Impl(block) => Some((&block.ty, block.members.iter().find(holds)?)),
        _ => None,
    }
}
