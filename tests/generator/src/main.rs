//! The long run: any number of seeds, with each failure shrunk and saved as a test program.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{fs, thread};

use clap::Parser;
use elab_generator::{Campaign, Form, Path, Profile, Report, generate, generate_everyday};

/// Tests the compiler on generated programs and their mutants
#[derive(Parser)]
struct Arguments {
    /// How many programs to generate
    #[arg(long, value_name = "N", default_value_t = 1000)]
    programs: u64,
    /// Generate programs with records, methods, mutable variables, loops and collections
    #[arg(long)]
    everyday: bool,
    /// Add `defer`s to the programs, and count how often each runs
    #[arg(long)]
    cleanup: bool,
    /// Stop early, after about this long
    #[arg(long, value_name = "N")]
    seconds: Option<u32>,
    /// The seed of the first program
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many mutants to make of each program
    #[arg(long, value_name = "N", default_value_t = 5)]
    mutants: usize,
    /// How many of a program's accepted mutants to compile as well
    #[arg(long, value_name = "N", default_value_t = 1)]
    compiled_mutants: usize,
    /// Compile in only one way
    #[arg(long, value_name = "PATH")]
    only: Option<Path>,
    /// Generate Rust, but do not compile or run it
    #[arg(long)]
    no_rustc: bool,
    /// Let rustc optimise, as `elab2rs build` does
    #[arg(long, conflicts_with = "no_rustc")]
    release: bool,
    /// Note the Rust programs that run rightly in this file, and skip those that it has
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// Do not compare the equivalent forms of each program
    #[arg(long)]
    no_forms: bool,
    /// Save failures as they were generated
    #[arg(long)]
    no_shrink: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<usize>,
    /// Where to save failures
    #[arg(long, value_name = "FOLDER", default_value = "target/generator")]
    failures: PathBuf,
    /// Instead, test the warning of a missing handler, also on programs that do lack one
    #[arg(long)]
    missing_handlers: bool,
    /// Only print the program of the seed
    #[arg(long)]
    print: bool,
}

fn main() -> io::Result<ExitCode> {
    let arguments = Arguments::parse();
    let Arguments { seed, programs, mutants, compiled_mutants, everyday, .. } = arguments;
    if arguments.print {
        let program =
            if everyday { generate_everyday(seed) } else { generate(seed, Form::of(seed)) };
        print!("{}", program.text);
        return Ok(ExitCode::SUCCESS);
    }
    let jobs =
        arguments.jobs.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
    let seeds = seed..seed.saturating_add(programs);
    if arguments.missing_handlers {
        let alarms = elab_generator::Alarms::of(seeds);
        print!("{alarms}");
        return Ok(ExitCode::from(u8::from(!alarms.failures.is_empty())));
    }
    let profile = if arguments.release { Profile::Release } else { Profile::Quick };
    let campaign = Campaign {
        seeds,
        is_everyday: everyday,
        has_cleanup: arguments.cleanup,
        mutants,
        compiled_mutants,
        paths: arguments.only.map_or(Path::BOTH.into(), |path| vec![path]),
        profile: (!arguments.no_rustc).then_some(profile),
        record: arguments.record,
        compares_forms: !arguments.no_forms,
        jobs,
        deadline: arguments.seconds.map(|it| Instant::now() + Duration::from_secs(it.into())),
    };
    let mut report = campaign.run(|Report { tally, failures }| {
        if io::stderr().is_terminal() {
            eprint!(
                "{} of {programs}, {} kinds of failure\r",
                tally.outcomes.get("programs"),
                failures.len()
            );
        }
    })?;
    println!("\n{report}");
    for (place, failure) in report.failures.iter_mut().enumerate() {
        if !arguments.no_shrink {
            failure.shrink(profile)?;
        }
        fs::create_dir_all(&arguments.failures)?;
        let file = arguments.failures.join(format!("seed_{}_{place}.elab", failure.seed));
        fs::write(&file, failure.as_test())?;
        println!("saved {}", file.display());
    }
    Ok(if report.failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
