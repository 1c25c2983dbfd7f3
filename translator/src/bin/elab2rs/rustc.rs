//! From Rust text to an executable, with nothing but rustc.
//!
//! rustc runs inside the cache on fixed, relative names. So no path of the user's reaches its command
//! line, and the folder where the command was started cannot choose a toolchain.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use elab2rs::source::plain;

use crate::cache::{self, Cache};
use crate::failure::{Failure, Outcome};
use crate::report::Reporter;

const COMMON_FLAGS: &str = "--edition=2024 -Copt-level=3 -Cpanic=abort -Cembed-bitcode=no";
const RUNTIME_FLAGS: &str = "lib.rs --crate-name=elab --crate-type=rlib --cfg=standalone";
const PROGRAM_FLAGS: &str = "program.rs -Ccodegen-units=1 -Cstrip=symbols";
const RUNTIME: &str = "libelab.rlib";
const STACK_VARIABLE: &str = "RUST_MIN_STACK";

pub struct Rustc<'a> {
    cache: &'a Cache,
    reporter: &'a Reporter,
    command: OsString,
    version: String,
    /// The user's own flags.
    extra_flags: String,
}

impl<'a> Rustc<'a> {
    pub fn find(cache: &'a Cache, reporter: &'a Reporter) -> Outcome<Self> {
        let mut command =
            env::var_os("RUSTC").filter(|it| !it.is_empty()).unwrap_or("rustc".into());
        if Path::new(&command).components().count() > 1 {
            command = std::path::absolute(&command).map_or(command, OsString::from);
        }
        let extra_flags = env::var("ELAB_RUSTFLAGS").unwrap_or_default();
        let mut rustc = Self { cache, reporter, command, version: String::new(), extra_flags };
        rustc.version = rustc.call(cache.folder(), ["-vV"], 0).map_err(|cause| {
            let message = format!("cannot run `{}`: {cause}", rustc.command.display());
            let help = "`run` and `build` need rustc, from https://rustup.rs; \
                        `elab2rs eval` runs a program without it";
            Failure::with_help(message, help)
        })?;
        rustc.check_age().map(|()| rustc)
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
    pub fn program(&self, name: &str, rust: &str) -> Outcome<PathBuf> {
        let sources = elab_runtime::SOURCES;
        let runtime_key = self.key(RUNTIME_FLAGS, sources);
        let flags = format!("{PROGRAM_FLAGS} --extern=elab=../../{runtime_key}/{RUNTIME}");
        let program = [("program.rs", rust)];
        let executable = format!("program{}", env::consts::EXE_SUFFIX);
        self.cache.entry(&self.key(&flags, &program), &executable, |folder| {
            self.cache.entry(&runtime_key, RUNTIME, |folder| {
                self.compile("the runtime", folder, RUNTIME_FLAGS, sources)
            })?;
            self.compile(name, folder, &flags, &program)
        })
    }

    fn key(&self, flags: &str, sources: &[(&str, &str)]) -> String {
        let settings = [&self.version, COMMON_FLAGS, flags, &self.extra_flags];
        cache::key(
            settings.into_iter().chain(sources.iter().flat_map(|&(path, text)| [path, text])),
        )
    }

    fn compile(&self, name: &str, folder: &Path, flags: &str, sources: &[(&str, &str)]) -> Outcome {
        for (path, text) in sources {
            let path = folder.join(path);
            let written = fs::create_dir_all(path.parent().unwrap_or(folder));
            let written = written.and_then(|()| fs::write(&path, text));
            written.map_err(|cause| Failure::cannot("write", &path, cause))?;
        }
        let flags = [COMMON_FLAGS, flags, &self.extra_flags].map(str::split_whitespace);
        let source_bytes = sources.iter().map(|(_, text)| text.len()).sum();
        let call = || self.call(folder, flags.into_iter().flatten(), source_bytes);
        let outcome = self.reporter.compiling(name, call).map(drop);
        outcome.map_err(|cause| Failure::new(format!("rustc cannot compile {name}:\n{cause}")))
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

/// rustc's usual 8 MB hold a few hundred nested branches, and a long program may have thousands.
fn stack_for(source_bytes: usize) -> usize {
    source_bytes.saturating_mul(512).clamp(16 << 20, 1 << 30)
}
