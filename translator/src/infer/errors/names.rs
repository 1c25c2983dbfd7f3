//! Errors about names. Those that need no types are worded in `resolve`.

use crate::diagnostic::{Diagnostic, Fix};
use crate::infer::Checker;
use crate::resolve::{Failure, Namespace, Place};
use crate::source::Span;
use crate::syntax::Name;

impl Checker<'_> {
    /// Each name is reported once: the cure for one use is the cure for all.
    pub fn report_unknown(&mut self, failure: Failure) {
        let is_ambiguous = self.scopes.is_ambiguous(failure);
        let is_excused = self.is_incomplete && !is_ambiguous;
        let name = &failure.name.text;
        if is_excused || self.is_quiet() || self.unknown.contains_key(name) {
            self.faults += 1;
        } else {
            let is_bare = matches!(failure.place, Place::Scope(_)) && !is_ambiguous;
            self.unknown.insert(name.clone(), is_bare.then_some(self.errors.len()));
            self.report(self.scopes.explain(failure, self.outline()));
        }
    }

    /// If a name was unknown before its declaration, or inside it at `whole`, that is the cause.
    pub fn explain_earlier_use(&mut self, name: &str, span: Span, whole: Span) {
        let Some(slot) = self.unknown.get_mut(name) else { return };
        let Some(error) = slot.map(|index| &mut self.errors[index]) else { return };
        let is_inside = whole.contains(error.span);
        if !is_inside && self.store.level > 0 {
            return;
        }
        *slot = None;
        let (place, help) = match is_inside {
            true => (
                "this `let` does not see itself",
                format!("for a recursive function, write `fn {name}(..) {{ .. }}` or `let rec`"),
            ),
            false => (
                "it is declared here, after its use",
                "move it up, or join declarations that need each other with `and`".to_owned(),
            ),
        };
        let rest =
            self.input.sources.after(span).split_once('=').map_or("", |it| it.1.trim_start());
        let is_function = is_inside && (rest.starts_with("fn(") || rest.starts_with("fn ("));
        let fix = is_function.then(|| Fix::before(span, "rec "));
        *error =
            Diagnostic::error(error.span, &error.message).related(span, place).offer(help, fix);
    }

    pub fn report_declared_twice(
        &mut self,
        space: Namespace,
        Name { text, span }: &Name,
        first: Span,
    ) {
        let message = format!("the {} `{text}` is declared twice in one module", space.noun());
        let error = Diagnostic::error(*span, message).related(first, "this is the first");
        self.report(error.help("rename one of them, or put it in a `mod` of its own"));
    }
}
