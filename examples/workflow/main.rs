//! A workflow that survives a restart.
//!
//! Elab code is deterministic apart from its requests. So to resume it, run it again from the start,
//! and answer from a journal each request that has been answered before.
//!
//! Try `cargo run --example workflow -- order.journal`. Press Ctrl-C at the question, and run it again.

mod journal;
#[cfg(test)]
mod tests;

use elab::Str;
use journal::{Error, Journal};
use std::io;
use std::path::Path;
use std::process::ExitCode;

elab::elab! {
    // The tests write another version of `fulfil` over the same effect.
    #![library]
    use std::prelude;

    pub effect Steps {
        /// Sets an item aside, and gives its price in cents.
        reserve(String) Int
        release(String) ()
        /// Asks a person, which may take days.
        approve(String) Bool
        /// Gives the receipt.
        charge(Int) String
    }

    pub fn fulfil(items: List[String]) <Steps> String {
        let mut total = 0;
        for item in items { total += reserve(item) }
        if total > 1000 && !approve(format!("spend {total} cents?")) {
            for item in items { release(item) }
            return "declined"
        }
        format!("paid, with receipt {}", charge(total))
    }
}

/// Stands for the services of a real shop, and takes each step through the journal.
struct Shop {
    journal: Journal,
}

impl TrySteps for Shop {
    type Error = Error;

    fn reserve(&mut self, item: &str) -> Result<i64, Error> {
        self.journal.step(format!("reserve({item:?})"), || {
            println!("reserving a {item}");
            Ok(150 * item.len() as i64)
        })
    }

    fn release(&mut self, item: &str) -> Result<(), Error> {
        let release = || {
            println!("releasing a {item}");
            Ok(true)
        };
        self.journal.step(format!("release({item:?})"), release).map(drop)
    }

    fn approve(&mut self, question: &str) -> Result<bool, Error> {
        self.journal.step(format!("approve({question:?})"), || {
            println!("asking: {question} (y/n)");
            let answer = io::stdin().lines().next().ok_or(io::ErrorKind::UnexpectedEof)??;
            Ok(answer.trim() == "y")
        })
    }

    fn charge(&mut self, cents: i64) -> Result<Str, Error> {
        let charge = || {
            println!("charging {cents} cents");
            Ok(format!("R-{cents}"))
        };
        self.journal.step(format!("charge({cents})"), charge).map(Str::from)
    }
}

/// Runs a workflow to its end, from wherever its journal has got to.
fn resume(workflow: elab::Computation<StepsRequest, Str>, journal: &Path) -> Result<Str, Error> {
    let mut shop = Shop { journal: Journal::open(journal)? };
    let outcome = workflow.try_run(&mut shop)?;
    shop.journal.finish()?;
    Ok(outcome)
}

fn order(journal: &Path) -> ExitCode {
    match resume(fulfil(["kettle", "teapot"]), journal) {
        Ok(outcome) => println!("finished: {outcome}"),
        Err(error) => {
            eprintln!("{}: {error}", journal.display());
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn main() -> ExitCode {
    let Some(journal) = std::env::args_os().nth(1) else {
        eprintln!("usage: workflow JOURNAL");
        return ExitCode::FAILURE;
    };
    order(journal.as_ref())
}
