//! Aliases of types and of rows. Each use is replaced by what the alias stands for.

use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::infer::types::annotation::{Mode, Written};
use crate::infer::types::store::ERROR;
use crate::resolve::Definition;
use crate::source::Span;
use crate::syntax::{Alias, Aliased, TypeArgument};
use crate::typed::AliasId;

pub struct Expansion {
    generics: Vec<NodeId>,
    /// A type or a closed row.
    meaning: NodeId,
}

impl Checker<'_> {
    pub fn define_alias(&mut self, alias: &Alias, id: AliasId) {
        let params = self.rigid_parameters(&self.program.aliases[id].params.clone());
        self.written = Written::new(Mode::Fields, params);
        let generics = self.written.variables();
        let meaning = match &alias.meaning {
            Aliased::Type(ty) => self.written_type(ty),
            Aliased::Effects(row) => self.closed_row(row, "what an alias stands for"),
        };
        self.declarations.aliases[id] = Some(Expansion { generics, meaning });
    }

    pub fn expand_alias(&mut self, id: AliasId, written: &[TypeArgument], span: Span) -> NodeId {
        let params = self.program.aliases[id].params.clone();
        let Some(arguments) = self.arguments(Definition::Alias(id), &params, written, span) else {
            return ERROR;
        };
        let Some(Expansion { generics, meaning }) = &self.declarations.aliases[id] else {
            self.report_alias_too_early(id, span);
            return ERROR;
        };
        self.substitute(*meaning, &generics.iter().copied().zip(arguments).collect(), span)
    }
}
