//! Shows the whole program after each reduction, beside the name of the rule.

use std::ops::ControlFlow;

use crate::interpret::{Control, Env, Observer, Rule, Stack};
use crate::source::Sources;
use crate::typed::{Binding, BindingKind, Program};

use super::Limit;
use super::readback::Readback;
use super::term::{Term, text};

const WIDTH: usize = 100;
/// Holds an arrow and the longest name of a rule.
const MARGIN: usize = 15;

pub struct Stepper<'a> {
    program: &'a Program,
    sources: &'a Sources,
    limit: &'a Limit<'a>,
    show: &'a mut dyn FnMut(&str) -> ControlFlow<()>,
    /// The binding as it was written, to be printed if it takes a step.
    opening: Option<String>,
    /// Whether the binding that is being evaluated is the user's.
    is_shown: bool,
    has_printed: bool,
}

impl<'a> Stepper<'a> {
    pub fn new(
        program: &'a Program,
        sources: &'a Sources,
        limit: &'a Limit<'a>,
        show: &'a mut dyn FnMut(&str) -> ControlFlow<()>,
    ) -> Self {
        Self { program, sources, limit, show, opening: None, is_shown: false, has_printed: false }
    }

    fn readback(&self) -> Readback<'a> {
        Readback::new(self.program, self.sources)
    }

    fn print(&mut self, lines: &str) {
        self.has_printed = true;
        if (self.show)(lines).is_break() {
            self.limit.stop_program();
        }
    }
}

fn layout(margin: &str, term: Term) -> String {
    let margin = text(format!("{:MARGIN$}", format!("{margin} ")));
    margin.append(term.doc.nest(MARGIN as isize)).pretty(WIDTH).to_string()
}

impl Observer for Stepper<'_> {
    fn begin(&mut self, binding: Option<&Binding>) {
        let start = match binding {
            Some(Binding { kind: BindingKind::Value(pattern, value), span, .. })
                if !self.sources.is_std(*span) =>
            {
                Some((self.readback().pattern(pattern).doc.pretty(WIDTH).to_string(), value))
            }
            Some(_) => None,
            None => self.program.main.as_ref().map(|main| ("main".to_owned(), main)),
        };
        self.is_shown = start.is_some();
        let gap = if self.has_printed { "\n" } else { "" };
        self.opening = start.map(|(name, value)| {
            let term = self.readback().expr(value, &Env::default());
            format!("{gap}{}", layout(&format!("{name} ="), term))
        });
    }

    fn reduced<'p>(&mut self, rule: Rule, control: &Control<'p>, stack: &Stack<'p>) {
        if self.is_shown && self.limit.allows_another() {
            if let Some(opening) = self.opening.take() {
                self.print(&opening);
            }
            let term = self.readback().state(control, stack);
            self.print(&layout(&format!("→ {}", rule.name()), term));
        }
    }
}
