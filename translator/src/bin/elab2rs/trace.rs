//! `elab2rs trace`: prints what the library's tracer finds.

use std::io::{self, Write};
use std::ops::ControlFlow;

use elab2rs::interpret::{Settings, Stop};
use elab2rs::trace::{self, Ending};

use crate::check::Accepted;
use crate::eval::{self, Invocation};
use crate::failure::{Failure, Outcome};
use crate::report::Reporter;
use crate::{files, interrupt};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print the whole program after each reduction, with the name of the rule
    #[arg(long)]
    steps: bool,
    /// Stop the program after this many events or steps
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    limit: usize,
    #[command(flatten)]
    invocation: Invocation,
}

pub fn run(arguments: &Arguments, reporter: &Reporter) -> Outcome {
    let Arguments { steps, limit, ref invocation } = *arguments;
    let Accepted { sources, typed, .. } = Accepted::read_runnable(&invocation.file, reporter)?;
    let settings = Settings { interrupt: Some(interrupt::flag()), ..invocation.settings() };
    let ending = if steps {
        // The program's output waits, so that it cannot break into a step.
        let mut output = String::new();
        let settings = Settings { output: Some(&mut output), ..settings };
        let mut has_lost_its_reader = false;
        let ending = trace::steps(&typed, &sources, settings, limit, &mut |step| {
            has_lost_its_reader |= writeln!(io::stdout(), "{step}").is_err();
            if has_lost_its_reader { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if has_lost_its_reader {
            return Ok(());
        }
        files::print(output)?;
        ending
    } else {
        let (tree, ending) = trace::events(&typed, &sources, settings, limit);
        let gap = if tree.has_printed { "\n" } else { "" };
        files::print(gap.to_owned() + &tree.draw(&sources))?;
        ending
    };
    match ending {
        Ending::AtLimit => {
            let unit = if steps { "steps" } else { "events" };
            reporter.say(&format!("note: stopped after {limit} {unit}; `--limit` allows more"));
            Ok(())
        }
        Ending::Ran(Err(Stop::Interrupted)) => Err(Failure::Status(interrupt::STATUS)),
        Ending::Ran(result) => eval::finish(result, &sources, reporter),
    }
}
