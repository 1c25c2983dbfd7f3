//! Compiles many generated programs with one call of rustc, and runs each in a process of its own.

use std::fmt::Write;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use tempfile::TempDir;

use crate::judge::Run;
use crate::record::Record;

const FLAGS: &str = "--edition=2024 -Cpanic=abort -Cembed-bitcode=no --error-format=short";
const RUNTIME_FLAGS: &str =
    "lib.rs --crate-name=elab --crate-type=rlib --cfg=standalone --cfg=without_send";
const PROGRAM_FLAGS: &str = "main.rs -Ccodegen-units=1 -Cstrip=symbols";

/// Far above what a program within the interpreter's budget can need.
const SECONDS: u32 = 20;
const STACK_MB: &str = "512";
const MAX_OUTPUT: u64 = 1 << 22;

/// How hard rustc works on the Rust.
#[derive(Clone, Copy)]
pub enum Profile {
    /// Unoptimised, and without even the inlining that rustc does then, since the time goes to rustc.
    Quick,
    /// As `elab2rs build` compiles.
    Release,
}

impl Profile {
    fn runtime_flags(self) -> String {
        match self {
            Self::Quick => RUNTIME_FLAGS.to_owned(),
            Self::Release => format!("{RUNTIME_FLAGS} -Copt-level=3"),
        }
    }

    fn program_flags(self) -> String {
        let own = match self {
            Self::Quick => "-Cno-prepopulate-passes -Cdebug-assertions=off -Coverflow-checks=on",
            Self::Release => "-Copt-level=3",
        };
        format!("{PROGRAM_FLAGS} {own}")
    }
}

/// rustc, and the runtime that it has compiled.
pub struct Native {
    profile: Profile,
    runtime: TempDir,
    pub record: Option<Record>,
}

/// What a program did, or what rustc said against it.
pub type Outcome = Result<Run, String>;

impl Native {
    pub fn new(profile: Profile) -> io::Result<Self> {
        let runtime = tempfile::tempdir()?;
        for (path, text) in elab_runtime::SOURCES {
            let path = runtime.path().join(path);
            fs::create_dir_all(path.parent().unwrap_or(&path))?;
            fs::write(path, text)?;
        }
        match rustc(runtime.path(), &profile.runtime_flags(), &[])? {
            (true, _) => Ok(Self { profile, runtime, record: None }),
            (false, messages) => Err(io::Error::other(messages)),
        }
    }

    /// With a record of the programs that have run rightly.
    pub fn recording_in(self, path: &Path) -> io::Result<Self> {
        let version = rustc_command().arg("-vV").output()?.stdout;
        let flags = [FLAGS, &self.profile.runtime_flags(), &self.profile.program_flags()];
        let toolchain = (version, flags, elab_runtime::SOURCES);
        Ok(Self { record: Some(Record::open(path, &format!("{toolchain:?}"))?), ..self })
    }

    /// Each text is a Rust program with a public `main`.
    pub fn run(&self, programs: &[&str]) -> io::Result<Vec<Outcome>> {
        let folder = tempfile::tempdir()?;
        for (place, program) in programs.iter().enumerate() {
            fs::write(folder.path().join(format!("p{place}.rs")), program)?;
        }
        let complaints = self.compile(folder.path(), programs.len())?;
        let executable = folder.path().join(format!("main{}", env::consts::EXE_SUFFIX));
        let outcome = |(place, complaint): (usize, String)| match complaint.is_empty() {
            true => execute(&executable, place).map(Ok),
            false => Ok(Err(complaint)),
        };
        complaints.into_iter().enumerate().map(outcome).collect()
    }

    /// Leaves out each program that has an error, until the rest compile. Gives rustc's errors and
    /// warnings about each.
    fn compile(&self, folder: &Path, count: usize) -> io::Result<Vec<String>> {
        let mut complaints = vec![String::new(); count];
        let runtime = ["-L".into(), self.runtime.path().to_owned(), "--extern=elab".into()];
        loop {
            let included: Vec<_> = (0..count).filter(|&it| complaints[it].is_empty()).collect();
            if included.is_empty() {
                return Ok(complaints);
            }
            fs::write(folder.join("main.rs"), dispatcher(&included))?;
            let (is_built, messages) = rustc(folder, &self.profile.program_flags(), &runtime)?;
            for line in messages.lines() {
                let file = line.strip_prefix('p').and_then(|line| line.split_once(".rs:"));
                if let Some((Ok(place), rest)) =
                    file.map(|(place, rest)| (place.parse::<usize>(), rest))
                {
                    complaints[place] += &format!("{rest}\n");
                }
            }
            if is_built {
                return Ok(complaints);
            }
            if included.iter().all(|&place| complaints[place].is_empty()) {
                return Err(io::Error::other(messages));
            }
        }
    }
}

fn rustc_command() -> Command {
    Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
}

/// Whether it succeeded, and its messages.
fn rustc(folder: &Path, flags: &str, more: &[PathBuf]) -> io::Result<(bool, String)> {
    let output = rustc_command()
        .current_dir(folder)
        .args(FLAGS.split(' '))
        .args(flags.split(' '))
        .args(more)
        .output()?;
    Ok((output.status.success(), String::from_utf8_lossy(&output.stderr).into_owned()))
}

/// A `main` that runs the program whose number is in `PROGRAM`, for a limited time.
fn dispatcher(included: &[usize]) -> String {
    let (mut modules, mut arms) = (String::new(), String::new());
    for place in included {
        let _ = writeln!(modules, "mod p{place};");
        let _ = writeln!(arms, "Ok(\"{place}\") => p{place}::main(),");
    }
    format!(
        "{modules}
        fn main() {{
            std::thread::spawn(|| {{
                std::thread::sleep(std::time::Duration::from_secs({SECONDS}));
                eprintln!(\"no end in {SECONDS} seconds\");
                std::process::exit(1);
            }});
            match std::env::var(\"PROGRAM\").as_deref() {{ {arms} _ => std::process::exit(1) }}
        }}"
    )
}

fn execute(executable: &Path, place: usize) -> io::Result<Run> {
    let mut command = Command::new(executable);
    command
        .env("PROGRAM", place.to_string())
        .env("ELAB_STACK_MB", STACK_MB)
        .env("RUST_BACKTRACE", "0");
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let mut output = Vec::new();
    if let Some(pipe) = child.stdout.take() {
        pipe.take(MAX_OUTPUT).read_to_end(&mut output)?;
    }
    let finished = child.wait_with_output()?;
    Ok(Run {
        output: String::from_utf8_lossy(&output).into_owned(),
        error: String::from_utf8_lossy(&finished.stderr).trim_end().to_owned(),
        status: finished.status.code(),
    })
}
