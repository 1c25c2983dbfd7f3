//! `trace --steps`: prints the program after each reduction.

use std::io::{self, Write};
use std::sync::atomic::Ordering;

use elab2rs::interpret::{Control, Env, Observer, Rule, Stack};
use elab2rs::source::Sources;
use elab2rs::typed::{Binding, BindingKind, Program};

use super::Limit;
use super::readback::Readback;
use super::term::{Term, text};
use crate::interrupt;

const WIDTH: usize = 100;
/// Holds an arrow and the longest name of a rule.
const MARGIN: usize = 15;

pub struct Stepper<'a> {
    program: &'a Program,
    sources: &'a Sources,
    limit: &'a Limit,
    /// The binding as it was written, to be printed if it takes a step.
    opening: Option<String>,
    /// Whether the binding that is being evaluated is the user's.
    is_shown: bool,
    has_printed: bool,
    pub has_lost_its_reader: bool,
}

impl<'a> Stepper<'a> {
    pub fn new(program: &'a Program, sources: &'a Sources, limit: &'a Limit) -> Self {
        Self {
            program,
            sources,
            limit,
            opening: None,
            is_shown: false,
            has_printed: false,
            has_lost_its_reader: false,
        }
    }

    fn readback(&self) -> Readback<'a> {
        Readback::new(self.program, self.sources)
    }

    fn print(&mut self, lines: &str) {
        self.has_printed = true;
        if writeln!(io::stdout(), "{lines}").is_err() {
            self.has_lost_its_reader = true;
            interrupt::flag().store(true, Ordering::Relaxed);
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
