//! Programs that stand beside what the command prints for them.

use std::fs;
use std::path::Path;

use libtest_mimic::Failed;
use snapbox::{Assert, Data};

use crate::process::{Finished, finish};
use crate::support::elab2rs;

pub fn diagnostics(file: &Path) -> Result<(), Failed> {
    let finished = call(&["check"], file)?;
    if finished.stderr.is_empty() {
        return Err("there is no error and no warning".into());
    }
    let has_error = finished.stderr.lines().any(|line| line.starts_with("error"));
    finished.exited_with(has_error.into())?;
    compare(format!("{}\n", finished.stderr.trim_end()), &file.with_extension("stderr"))
}

pub fn generated(file: &Path) -> Result<(), Failed> {
    let finished = call(&[], file)?;
    finished.exited_with(0)?;
    compare(finished.stdout, &file.with_extension("rs"))
}

pub fn style(file: &Path) -> Result<(), Failed> {
    let finished = finish(elab2rs().args(["fmt", "-"]), &fs::read_to_string(file)?)?;
    finished.exited_with(0)?;
    compare(finished.stdout, &file.with_extension("formatted"))
}

fn call(arguments: &[&str], file: &Path) -> Result<Finished, Failed> {
    let (folder, name) = (file.parent().unwrap(), file.file_name().unwrap());
    finish(elab2rs().current_dir(folder).args(arguments).arg(name), "")
}

pub fn compare(actual: String, snapshot: &Path) -> Result<(), Failed> {
    let assert = Assert::new().action_env(snapbox::assert::DEFAULT_ACTION_ENV);
    Ok(assert.try_eq(None, actual.into(), Data::read_from(snapshot, None).raw())?)
}
