//! From Rust text to an executable, with nothing but rustc.
//!
//! rustc runs inside the cache on fixed, relative names. So the name of a source file never reaches
//! its command line, and the folder where the command was started cannot choose a toolchain.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use elab2rs::source::plain;
use serde_json::Value;

use crate::cache::{self, Cache};
use crate::failure::{Failure, Outcome};
use crate::report::Reporter;
use crate::rustflags::Rustflags;

const COMMON_FLAGS: &str =
    "--edition=2024 -Copt-level=3 -Cpanic=abort -Cembed-bitcode=no --error-format=json";
const RUNTIME_FLAGS: &str = "lib.rs --crate-name=elab --crate-type=rlib --cfg=standalone";
const PROGRAM_FLAGS: &str = "program.rs -Ccodegen-units=1";
const RUNTIME: &str = "libelab.rlib";
const STACK_VARIABLE: &str = "RUST_MIN_STACK";

pub struct Rustc<'a> {
    cache: &'a Cache,
    reporter: &'a Reporter,
    command: OsString,
    version: String,
    user_flags: Rustflags,
    /// The processor's name and features, if the user's flags depend on them.
    cpu: String,
    /// The file name of an executable in the cache.
    executable: String,
}

/// One of rustc's errors.
pub struct Complaint {
    /// As rustc would have printed it.
    pub rendered: String,
    /// The lines of Rust that it is about, and the part of them that it underlines.
    pub lines: String,
    pub marked: String,
    /// Where that part starts in the file.
    pub offset: usize,
}

/// Gives a better report of rustc's errors than their own text, if there is one.
pub type Explain<'a> = &'a dyn Fn(&[Complaint]) -> Option<Failure>;

impl<'a> Rustc<'a> {
    pub fn find(cache: &'a Cache, reporter: &'a Reporter) -> Outcome<Self> {
        let mut command =
            env::var_os("RUSTC").filter(|it| !it.is_empty()).unwrap_or("rustc".into());
        if Path::new(&command).components().count() > 1 {
            command = std::path::absolute(&command).map_or(command, OsString::from);
        }
        let user_flags = env::var("ELAB_RUSTFLAGS").unwrap_or_default();
        let user_flags = Rustflags::parse(&user_flags, &env::current_dir().unwrap_or_default())?;
        let executable = format!("program{}", env::consts::EXE_SUFFIX);
        let (version, cpu) = Default::default();
        let mut rustc = Self { cache, reporter, command, version, user_flags, cpu, executable };
        rustc.version = rustc.call(cache.folder(), ["-vV"], 0).map_err(|cause| {
            let message = format!("cannot run `{}`: {cause}", rustc.command.display());
            let help = "`run` and `build` need rustc, from https://rustup.rs; \
                        `elab2rs eval` runs a program without it";
            Failure::with_help(message, help)
        })?;
        rustc.check_age()?;
        if rustc.user_flags.depend_on_the_cpu() {
            // One cache may serve several machines, as in a shared home folder.
            let question = ["--print=target-cpus", "--print=cfg", "-Ctarget-cpu=native"];
            rustc.cpu = rustc.call(cache.folder(), question, 0).map_err(|cause| {
                Failure::new(format!("rustc cannot tell what the processor is:\n{cause}"))
            })?;
        }
        Ok(rustc)
    }

    /// Says where the executable is going. A Windows program records the name of its `.pdb` file,
    /// so with debug information it must be linked under its final name.
    pub fn building(mut self, output: &Path) -> Self {
        let name = output.file_name().unwrap_or_default().to_string_lossy();
        if self.makes_debug_information() && name.to_ascii_lowercase().ends_with(".exe") {
            self.executable = name.into_owned();
        }
        self
    }

    pub fn makes_debug_information(&self) -> bool {
        self.user_flags.want_debug_information()
    }

    fn check_age(&self) -> Outcome {
        let needed = env!("CARGO_PKG_RUST_VERSION");
        let minor = |version: &str| version.split('.').nth(1)?.parse::<u32>().ok();
        let found = self.version.lines().next().unwrap_or_default();
        if minor(found).is_none_or(|found| Some(found) >= minor(needed)) {
            return Ok(());
        }
        let message = format!("{found} is too old: Elab needs {needed} or later");
        Err(Failure::with_help(message, "run `rustup update`, or use `elab2rs eval`"))
    }

    /// The executable for the Rust text of the program `name`.
    pub fn program(
        &self,
        name: &str,
        rust: &str,
        is_send: bool,
        explain: Explain,
    ) -> Outcome<PathBuf> {
        let sources = elab_runtime::SOURCES;
        let without_send = (!is_send).then_some("--cfg=without_send");
        let runtime_flags: Vec<_> = RUNTIME_FLAGS.split(' ').chain(without_send).collect();
        let runtime_key = self.key(&runtime_flags, sources);
        let runtime = format!("--extern=elab=../../{runtime_key}/{RUNTIME}");
        let strip = if self.makes_debug_information() { "-Cstrip=none" } else { "-Cstrip=symbols" };
        let flags = PROGRAM_FLAGS.split(' ').chain([strip, &runtime, "-o", &self.executable]);
        let (flags, program) = (flags.collect::<Vec<_>>(), [("program.rs", rust)]);
        self.cache.entry(&self.key(&flags, &program), &self.executable, |folder| {
            self.cache.entry(&runtime_key, RUNTIME, |folder| {
                self.compile("the runtime", folder, &runtime_flags, sources, &|_| None)
            })?;
            self.compile(name, folder, &flags, &program, explain)
        })
    }

    fn arguments<'b>(&'b self, flags: &'b [&str]) -> impl Iterator<Item = &'b str> {
        let user_flags = self.user_flags.arguments.iter().map(String::as_str);
        COMMON_FLAGS.split(' ').chain(flags.iter().copied()).chain(user_flags)
    }

    fn key(&self, flags: &[&str], sources: &[(&str, &str)]) -> String {
        let surroundings = [&*self.version, &self.cpu, &self.user_flags.stamps].into_iter();
        let sources = sources.iter().flat_map(|&(path, text)| [path, text]);
        cache::key(surroundings.chain(self.arguments(flags)).chain(sources))
    }

    fn compile(
        &self,
        name: &str,
        folder: &Path,
        flags: &[&str],
        sources: &[(&str, &str)],
        explain: Explain,
    ) -> Outcome {
        for (path, text) in sources {
            let path = folder.join(path);
            let written = fs::create_dir_all(path.parent().unwrap_or(folder));
            let written = written.and_then(|()| fs::write(&path, text));
            written.map_err(|cause| Failure::cannot("write", &path, cause))?;
        }
        let source_bytes = sources.iter().map(|(_, text)| text.len()).sum();
        let call = || self.call(folder, self.arguments(flags), source_bytes);
        self.reporter.compiling(name, call).map(drop).map_err(|output| {
            let complaints: Vec<_> = output.lines().filter_map(Complaint::parse).collect();
            explain(&complaints).unwrap_or_else(|| {
                let text: String = complaints.iter().map(|it| it.rendered.as_str()).collect();
                Failure::new(format!("rustc cannot compile {name}:\n{}", text.trim_end()))
            })
        })
    }

    /// Gives its output, or why it failed.
    fn call<'b>(
        &self,
        folder: &Path,
        arguments: impl IntoIterator<Item = &'b str>,
        source_bytes: usize,
    ) -> Result<String, String> {
        let mut command = Command::new(&self.command);
        if env::var_os(STACK_VARIABLE).is_none() {
            command.env(STACK_VARIABLE, stack_for(source_bytes).to_string());
        }
        let output = command.args(arguments).current_dir(folder).stdin(Stdio::null()).output();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end().to_owned();
        match output {
            Ok(output) if output.status.success() => Ok(text(&output.stdout)),
            Ok(output) if output.stderr.is_empty() => Err(output.status.to_string()),
            Ok(output) => Err(text(&output.stderr)),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Err("it was not found".into()),
            Err(cause) => Err(plain(cause)),
        }
    }
}

impl Complaint {
    /// Reads a line of rustc's standard error, and leaves out warnings. What is not JSON, such as
    /// the report of a crash, is kept as it is.
    fn parse(line: &str) -> Option<Self> {
        let message: Value = serde_json::from_str(line).unwrap_or_default();
        let (lines, marked, offset) = Default::default();
        let Some(rendered) = message["rendered"].as_str() else {
            return Some(Self { rendered: format!("{line}\n"), lines, marked, offset });
        };
        if !message["level"].as_str()?.starts_with("error") {
            return None;
        }
        let mut complaint = Self { rendered: rendered.to_owned(), lines, marked, offset };
        let spans = message["spans"].as_array().into_iter().flatten();
        for mut span in spans.filter(|span| span["is_primary"] == true) {
            // From inside a macro, out to its call in the program.
            while span["expansion"].is_object() {
                span = &span["expansion"]["span"];
            }
            complaint.offset = span["byte_start"].as_u64().unwrap_or(0) as usize;
            for line in span["text"].as_array().into_iter().flatten() {
                let text = line["text"].as_str().unwrap_or_default();
                let column = |key: &str| line[key].as_u64().map_or(0, |it| it.max(1) as usize - 1);
                let marked = text.chars().take(column("highlight_end"));
                complaint.marked.extend(marked.skip(column("highlight_start")));
                complaint.lines += text;
            }
        }
        Some(complaint)
    }
}

/// rustc's usual 8 MB hold a few hundred nested branches, and a long program may have thousands.
fn stack_for(source_bytes: usize) -> usize {
    source_bytes.saturating_mul(512).clamp(16 << 20, 1 << 30)
}
