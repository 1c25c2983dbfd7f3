//! Errors in patterns and in the arms of a `match`.

use super::{UNWRITTEN, count, quoted_list};
use crate::diagnostic::{Diagnostic, Fix};
use crate::infer::Checker;
use crate::lean::Consume;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::{self, Name, PatternKind, PortPatternKind};

impl Checker<'_> {
    pub fn warn_of_none(&mut self, span: Span) {
        let warning =
            Diagnostic::warning(span, "`None` is a variable here, so it matches anything");
        let nothing = self
            .path_of(Namespace::Constructor, Definition::Constructor(self.program.known.maybe, 1))
            + "()";
        self.warn(warning.offer(format!("write `{nothing}`"), [Fix::replace(span, nothing)]));
    }

    pub fn report_bound_twice(&mut self, name: &Name, first: Span) {
        let error = Diagnostic::error(name.span, format!("`{}` is bound twice", name.text));
        let error = error.related(first, "this is the first");
        self.report(match self.constructor_named(name) {
            Some(_) => error.note("without parentheses this is a variable, not the constructor"),
            None if name.text.starts_with(char::is_uppercase) => {
                error.note("this is a variable, since no constructor in scope has its name")
            }
            None => error.help("rename one of them"),
        });
    }

    pub fn report_bare_constructor(&mut self, Name { text, span }: &Name, fields: usize) {
        let pattern = format!("{text}({})", vec!["_"; fields].join(", "));
        let error = Diagnostic::error(*span, format!("the constructor `{text}` needs parentheses"));
        let error = error.note("a bare name would match anything");
        self.report(error.offer(format!("write `{pattern}`"), [Fix::replace(*span, pattern)]));
    }

    pub fn report_pattern_arity(
        &mut self,
        constructor: Definition,
        fields: usize,
        given: usize,
        span: Span,
    ) {
        let name = &self.name_of(constructor).text;
        let message =
            format!("`{name}` has {}, but this pattern has {given}", count(fields, "field"));
        let path = self.text(span).split_once('(').map(|it| it.0).filter(|it| it.ends_with(name));
        let pattern = format!("{}({})", path.unwrap_or(name), vec!["_"; fields].join(", "));
        let error = Diagnostic::error(span, message);
        self.report(match given == 0 && path.is_some() {
            true => error.offer(format!("write `{pattern}`"), [Fix::replace(span, pattern)]),
            // Only the author knows which of the fields the given patterns are for.
            false => error.help(format!("give it one pattern for each field, as in `{pattern}`")),
        });
    }

    /// A `let` or a parameter does not match the case `missing`.
    pub fn report_refutable(&mut self, span: Span, missing: &str) {
        let error = Diagnostic::error(span, format!("this pattern does not cover `{missing}`"));
        self.report(error.help("use a `match`, with an arm for each case"));
    }

    pub fn report_continuation_pattern(&mut self, span: Span) {
        let message = "the rest of a port is a function, so it takes a name or `_`";
        self.report(Diagnostic::error(span, message));
    }

    pub fn report_arm_width(&mut self, arm: &syntax::Arm, ports: usize) {
        let (has, needs) = (count(arm.patterns.len(), "pattern"), count(ports, "expression"));
        let message = format!("this arm has {has}, but its `match` has {needs}");
        let span = arm.patterns.first().map_or(arm.span, |it| it.span);
        let help = "give it one for each, or take a tuple apart with `(a, b)`";
        self.report(Diagnostic::error(span, message).help(help));
    }

    pub fn warn_of_unreachable_arm(&mut self, arm: &syntax::Arm, arms: &[syntax::Arm]) {
        let span = arm.patterns[0].span.to(arm.patterns[arm.patterns.len() - 1].span);
        if !self.may_warn(span) {
            return;
        }
        let mut warning = Diagnostic::warning(span, "this arm can never run")
            .note("the arms before it match all that it does");
        if let Some(name) = arms.iter().find_map(capitalised_name) {
            let text = "this is a variable, since no constructor in scope has its name";
            warning = warning.related(name, text);
        }
        self.warn(warning);
    }

    /// `head` reaches from `match` to its last expression. There is at least one arm.
    pub fn report_missing_arms(&mut self, missing: &[String], arms: &[syntax::Arm], head: Span) {
        let last = &arms[arms.len() - 1];
        let separator = self.input.sources.line_break_like(last.span);
        let text: String =
            missing.iter().map(|it| format!(",{separator}{it} => {UNWRITTEN}")).collect();
        let error = not_covered(head, missing, Fix::after(last.body.span, text));
        self.report(match arms.iter().any(|arm| arm.guard.is_some()) {
            true => error.note("an arm with an `if` covers nothing, since its condition may fail"),
            false => error,
        });
    }

    /// For the `match e {}` at `span`. If `is_undecided`, the type of `e` is not yet known.
    pub fn report_no_arms(&mut self, missing: &[String], is_undecided: bool, span: Span) {
        let arms = missing.iter().map(|it| format!("{it} => {UNWRITTEN}")).collect_vec();
        let before_brace = Span { end: span.end.saturating_sub(1), ..span };
        let error =
            not_covered(span, missing, Fix::after(before_brace, format!(" {} ", arms.join(", "))));
        self.report(match is_undecided {
            true => error.help("if its type has no constructors, say so with an annotation"),
            false => error,
        });
    }

    pub fn report_too_many_combinations(&mut self, span: Span) {
        let message = "these patterns have too many combinations to check";
        self.report(Diagnostic::error(span, message).help("split them into nested `match`es"));
    }
}

fn not_covered(span: Span, missing: &[String], fix: Fix) -> Diagnostic {
    let message = format!("this `match` does not cover {}", quoted_list(missing, "or"));
    let help = format!("add an arm: `{} => ..`", missing[0]);
    Diagnostic::error(span, message).offer(help, [fix.titled("Add the missing arms")])
}

fn capitalised_name(arm: &syntax::Arm) -> Option<Span> {
    arm.patterns.iter().find_map(|pattern| match &pattern.kind {
        PortPatternKind::Value(syntax::Pattern { kind: PatternKind::Name(name), span }) => {
            name.text.starts_with(char::is_uppercase).then_some(*span)
        }
        _ => None,
    })
}
