//! Help must work: each fix that `check` offers for a file is applied by itself, and the result is
//! checked again.

use std::fs;
use std::ops::Range;
use std::path::Path;

use elab2rs::diagnostic::{Diagnostic, Fix};
use elab2rs::frontend::{self, ENTRY};
use elab2rs::source::{Loaded, Loader, Span, on_large_stack};
use libtest_mimic::Failed;

struct Beside<'a>(&'a Path);

impl Loader for Beside<'_> {
    fn load(&mut self, path: &str) -> Loaded {
        let text = fs::read_to_string(self.0.with_file_name(path));
        Loaded { name: path.to_owned(), text: text.map_err(|cause| cause.to_string()) }
    }
}

pub fn work(file: &Path) -> Result<(), Failed> {
    let text = fs::read_to_string(file)?.replace("\r\n", "\n");
    let check = |text: &str| {
        let run = || frontend::check(String::new(), text.to_owned(), &mut Beside(file));
        on_large_stack(|| run().diagnostics)
    };
    let before = check(&text);
    for diagnostic in before.iter().filter(|it| it.span.file == ENTRY) {
        let offer = diagnostic.help.iter().find(|help| spells_out_an_edit(help));
        if let Some(help) = offer.filter(|_| diagnostic.fixes.is_empty()) {
            return Err(format!("the help \"{help}\" needs a fix: use `Diagnostic::offer`").into());
        }
        for fix in diagnostic.fixes.iter().filter(|fix| fix.span.file == ENTRY) {
            let mut fixed = text.clone();
            fixed.replace_range(range(fix.span), &fix.replacement);
            let after = check(&fixed);
            if let Some(left) = left_over(diagnostic, fix, &before, &after, &fixed) {
                let (title, cured, left) = (&fix.title, &diagnostic.message, &left.message);
                return Err(
                    format!("\"{title}\", for \"{cured}\", leaves \"{left}\":\n{fixed}").into()
                );
            }
        }
    }
    Ok(())
}

/// Whether a help plainly gives the text to write, with no `..` left to fill in.
fn spells_out_an_edit(help: &str) -> bool {
    let words: Vec<_> = help.split('`').collect();
    let is_order =
        matches!(words[..], ["write " | "add ", code, "" | " here"] if !code.contains(".."));
    is_order || help.contains("did you mean") || help.ends_with("remove it")
}

/// What shows that a fix has not worked: its own diagnostic again, or a new error on the lines of
/// that diagnostic or of the edit. A new error elsewhere may only have been hidden until now.
fn left_over<'a>(
    cured: &Diagnostic,
    fix: &Fix,
    before: &[Diagnostic],
    after: &'a [Diagnostic],
    fixed: &str,
) -> Option<&'a Diagnostic> {
    let edit = range(fix.span);
    let edit_end = edit.start + fix.replacement.len();
    let moved = |at: usize| if at < edit.end { at.min(edit_end) } else { at - edit.end + edit_end };
    let line = |at: usize| fixed.as_bytes()[..at].iter().filter(|&&byte| byte == b'\n').count();
    let place = range(cured.span);
    let near =
        [line(moved(place.start))..=line(moved(place.end)), line(edit.start)..=line(edit_end)];
    let count = |all: &[Diagnostic], like: &Diagnostic| {
        all.iter().filter(|it| it.message == like.message).count()
    };
    after.iter().filter(|it| it.span.file == ENTRY).find(|it| {
        if it.message == cured.message {
            // The same fault further on is often reported only once the first is gone.
            let start = range(it.span).start;
            return (place.start.min(moved(place.start))..=moved(place.end)).contains(&start);
        }
        let is_new = it.is_error() && count(after, it) > count(before, it);
        // To follow a warning must never break the program.
        is_new
            && (!cured.is_error()
                || near.iter().any(|near| near.contains(&line(range(it.span).start))))
    })
}

fn range(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}
