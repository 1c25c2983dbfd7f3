//! Errors in elaborations, and in the choice that an implicit `elab` makes.

use super::{MAX_DIAGNOSTICS, quoted_list};
use crate::diagnostic::Diagnostic;
use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::lean::Consume;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax;
use crate::typed::{EffectId, VarId};

impl Checker<'_> {
    pub fn report_elaborated_algebraic(&mut self, written: &syntax::Elaboration) {
        let name = &written.effect.effect.name.text;
        let message = format!("`{name}` is algebraic, so it is handled, not elaborated");
        let help =
            "write a `handler`, or make it higher-order: end its name and its operations' in `!`";
        self.report(Diagnostic::error(written.effect.span, message).help(help));
    }

    pub fn report_elaborated_into_itself(&mut self, written: &syntax::Elaboration) {
        let name = &written.effect.effect.name.text;
        let message = format!("`{name}` cannot be elaborated into itself");
        let help = format!("the target and the clauses must do without `{name}`");
        self.report(Diagnostic::error(written.target.span, message).help(help));
    }

    /// An elaboration of `effect` has a clause for something else.
    pub fn report_foreign_clause(&mut self, clause: &syntax::Clause, effect: EffectId) {
        let (path, owner) = (&clause.operation, &self.program.effects[effect].name.text);
        self.report(match clause.is_return() {
            true => Diagnostic::error(path.span, "an elaboration has no `return` clause")
                .note("`elab` leaves the value of its body as it is"),
            false => {
                let message = format!("`{}` is not an operation of `{owner}`", path.name.text);
                Diagnostic::error(path.span, message).note("an elaboration is for one effect")
            }
        });
    }

    pub fn report_argument_pattern(&mut self, span: Span) {
        let error = Diagnostic::error(span, "an argument of an elaboration takes a name or `_`");
        let help = "it has no value until it is named: take it apart with `let` in the body";
        self.report(error.help(help));
    }

    pub fn report_undetermined_label(&mut self, label: NodeId, span: Span) {
        let label = self.show_label(label);
        let message = format!(
            "nothing determines the type arguments of `{label}`, which is handled around this argument"
        );
        let help = "give the handler an annotation, or name the effect in the row of this \
            parameter or of the target";
        let note = "a handler catches only the operations at its own type arguments";
        self.report(Diagnostic::error(span, message).note(note).help(help));
    }

    /// Each effect of `cycle` is elaborated into the next, and the last into the first.
    pub fn report_elaboration_cycle(&mut self, cycle: &[EffectId], keyword: Span) {
        let name = |&it: &EffectId| format!("`{}`", self.program.effects[it].name.text);
        let names = cycle.iter().chain(cycle.first()).map(name).collect_vec();
        let message = format!("the elaborations in scope form a cycle: {}", names.join(" into "));
        self.report(
            Diagnostic::error(keyword, message).help("one of them must do without the next"),
        );
    }

    pub fn report_escape(&mut self, argument: VarId, span: Span) {
        let name = &self.program.variables[argument].name.text;
        let message =
            format!("the argument `{name}` escapes into a function whose type hides its effects");
        self.report(
            Diagnostic::error(span, message)
                .note("an argument runs where it is named, and may perform any effect of the operation's caller")
                .help(format!("if its value is enough, run it first: `let value = {name};`")),
        );
    }

    pub fn warn_of_nothing(&mut self, keyword: Span) {
        let warning = Diagnostic::warning(keyword, "this `elab` finds no higher-order effect to elaborate")
            .help("if its body calls a parameter, that needs an annotation which shows the effect: `f: fn() <Effect! | e> a`");
        // It may explain an error, so it is kept with them, but must leave them room.
        if self.errors.len() < MAX_DIAGNOSTICS / 2 {
            self.errors.push(warning);
        }
    }

    pub fn report_no_single_elaboration(
        &mut self,
        effect: EffectId,
        label: NodeId,
        candidates: &[VarId],
        keyword: Span,
    ) {
        let name = &self.program.effects[effect].name.text;
        match candidates {
            _ if self.is_quiet() || self.is_incomplete && candidates.is_empty() => self.faults += 1,
            [] => self.report(self.no_elaboration(effect, label, keyword)),
            _ => self.report(self.several_elaborations(name, candidates, keyword)),
        }
    }

    fn no_elaboration(&self, effect: EffectId, label: NodeId, keyword: Span) -> Diagnostic {
        let name = &self.program.effects[effect].name.text;
        let mut error =
            Diagnostic::error(keyword, format!("no elaboration of `{name}` is in scope"));
        if let Some(site) = self.site_of(label) {
            error = error.related(site, format!("`{name}` is performed here"));
        }
        match self.scopes.exporting_modules(Namespace::Elaboration, name).next() {
            Some((module, path)) => {
                match self.scopes.harmless_import(module, &path, keyword, self.outline()) {
                    Some(fix) => {
                        error.offer(format!("there is one in `{path}`: add `use {path};`"), [fix])
                    }
                    None => error.help(format!(
                        "there is one in `{path}`: name it, as in `elab[{path}::..]`"
                    )),
                }
            }
            None => {
                error.help(format!("declare one before this: `elaboration {name} -> <> {{ .. }}`"))
            }
        }
    }

    fn several_elaborations(
        &self,
        effect: &str,
        candidates: &[VarId],
        keyword: Span,
    ) -> Diagnostic {
        let name = |&variable: &VarId| match &self.program.variables[variable].name {
            name if name.text.is_empty() => {
                format!("the one at {}", self.input.sources.position(name.span))
            }
            _ => self.path_of(Namespace::Value, Definition::Variable(variable)),
        };
        let names = candidates.iter().map(name).collect_vec();
        let message = format!(
            "several elaborations of `{effect}` are in scope: {}",
            quoted_list(&names, "and")
        );
        let error = Diagnostic::error(keyword, message).help("choose by name: `elab[name] ..`");
        let spans = candidates.iter().take(5).map(|&it| self.program.variables[it].name.span);
        spans.fold(error, |error, span| error.related(span, "this is one"))
    }
}
