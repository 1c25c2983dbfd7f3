//! Warnings about what a program declares and does not need.

use crate::diagnostic::{Diagnostic, Fix};
use crate::index::Set;
use crate::infer::Checker;
use crate::infer::expressions::name::Role;
use crate::lean::Consume;
use crate::resolve::Definition;
use crate::source::Span;
use crate::typed::{EffectId, Name, VarId};

impl Checker<'_> {
    pub fn warn_of_unused(&mut self) {
        for span in self.scopes.unused_imports().collect_vec() {
            if self.may_warn(span) {
                let warning = Diagnostic::warning(span, "this import is never used");
                self.warn(warning.offer("remove it", self.outline().remove(span)));
            }
        }
        self.warn_of_needless_mut();
        let named: Set<_> = self.scopes.references.iter().filter_map(|it| it.definition).collect();
        for variable in self.locals.ids() {
            let Name { text, span, .. } = &self.program.variables[variable].name;
            if !self.locals[variable].is_used && !text.starts_with('_') && self.may_warn(*span) {
                self.warn(self.unused(variable, &named));
            }
        }
    }

    /// `named` has all that the program names anywhere, even if only inside its own definition.
    fn unused(&self, variable: VarId, named: &Set<Definition>) -> Diagnostic {
        let Name { text, span, .. } = &self.program.variables[variable].name;
        let removal = self.outline().remove(*span);
        if text.is_empty() {
            let warning = Diagnostic::warning(*span, "no `elab` uses this elaboration");
            return warning.offer("remove it", removal);
        }
        let warning = Diagnostic::warning(*span, format!("`{text}` is never used"));
        if named.contains(&Definition::Variable(variable)) {
            return warning.offer("only its own body calls it, so it can be removed", removal);
        }
        // The new name must not hide one that is in use.
        let is_hidden = |it: &Definition| self.name_of(*it).text.strip_prefix('_') == Some(text);
        let renaming = Some(Fix::replace(*span, format!("_{text}")));
        let renaming = renaming.filter(|_| !named.iter().any(is_hidden));
        match self.locals[variable].role {
            Role::Function => {
                let help = format!("remove it, or name it `_{text}` if that is intended");
                warning.offer(help, renaming.into_iter().chain(removal))
            }
            // To remove a `let` would also remove the effects of its right side.
            _ => warning.offer(format!("name it `_{text}` if that is intended"), renaming),
        }
    }

    pub fn warn_of_needless_handler(&mut self, handler: Span, effects: &[EffectId]) {
        let names = effects.iter().map(|&it| &*self.program.effects[it].name.text).collect_vec();
        let names = names.join("` or `");
        let message = format!("this handler is not needed: its body never performs `{names}`");
        self.warn(Diagnostic::warning(handler, message));
    }
}
