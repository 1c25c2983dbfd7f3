//! `check` warns of a missing handler in just those programs that fail for want of one.

use std::fs;
use std::path::Path;

use libtest_mimic::Trial;

use crate::process::finish;
use crate::support::elab2rs;

/// There is none for a program without an `elab` or a `defer`, which is not analysed.
pub fn trial(name: &str, file: &Path) -> Option<Trial> {
    let (file, text) = (file.to_owned(), fs::read_to_string(file).unwrap());
    text.split(|it: char| !it.is_alphanumeric() && it != '.')
        .find(|word| ["elab", "defer"].contains(word))?;
    Some(Trial::test(format!("{name}::alarms"), move || {
        // Only a program that is meant to fail is run: a benchmark would take too long.
        let command = if text.contains("#fails") { "eval" } else { "check" };
        let stderr = finish(elab2rs().arg(command).arg(file), "")?.stderr;
        let lacks_handler = [" for the operation `", "is resumed away from its handler"]
            .iter()
            .any(|it| stderr.contains(it));
        let warns =
            |words| stderr.lines().any(|it| it.starts_with("warning") && it.contains(words));
        if warns("may have no") != lacks_handler || warns("but its argument uses") {
            return Err(format!("the warnings are wrong:\n{stderr}").into());
        }
        Ok(())
    }))
}
