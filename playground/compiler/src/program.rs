//! Runs, traces and compiles a program, as `elab2rs` does for a file.

use elab2rs::diagnostic::{Diagnostic, render};
use elab2rs::frontend::{self, Checked};
use elab2rs::interpret::{self, Output, Settings, Stop};
use elab2rs::source::{NoFiles, Sources};
use elab2rs::trace::{self, Ending};
use elab2rs::{backend, ir, typed};
use serde_json::{Value, json};

use crate::page::Console;
use crate::{FILE_NAME, picture};

/// What a program is run with.
pub struct Invocation<'a> {
    input: &'a str,
    arguments: Vec<String>,
    stack_limit_mb: usize,
    /// The limits of a trace.
    events: usize,
    steps: u64,
}

impl<'a> Invocation<'a> {
    pub fn read(request: &'a Value) -> Self {
        let arguments = request["arguments"].as_array().into_iter().flatten();
        let limit = |key: &str| request["limits"][key].as_u64().unwrap_or_default();
        Self {
            input: request["input"].as_str().unwrap_or_default(),
            arguments: arguments.filter_map(Value::as_str).map(str::to_owned).collect(),
            stack_limit_mb: limit("stackMegabytes") as usize,
            events: limit("events") as usize,
            steps: limit("steps"),
        }
    }

    fn settings<'s>(&'s self, output: &'s mut dyn Output) -> Settings<'s> {
        Settings {
            arguments: self.arguments.clone(),
            input: Some(self.input.as_bytes()),
            output: Some(output),
            stack_limit_mb: self.stack_limit_mb,
            ..Settings::default()
        }
    }
}

/// A program without errors.
pub struct Accepted {
    sources: Sources,
    typed: typed::Program,
    core: ir::Program,
}

impl Accepted {
    /// The answer of `work`, or else the program's errors.
    pub fn then(source: &str, work: impl FnOnce(Self) -> Value) -> Value {
        let Checked { sources, diagnostics, program } =
            frontend::check(FILE_NAME.to_owned(), source.to_owned(), &mut NoFiles);
        let Some(typed) = program else { return rejection(&diagnostics, &sources) };
        match backend::instantiate(&typed, &sources) {
            Ok(core) => work(Self { sources, typed, core: core.program }),
            Err(errors) => rejection(&errors, &sources),
        }
    }

    pub fn run(self, invocation: &Invocation) -> Value {
        if self.typed.main.is_none() {
            return json!({ "kind": "library" });
        }
        match interpret::run(&self.typed, invocation.settings(&mut Console)) {
            Ok(value) => json!({ "kind": "finished", "value": value }),
            Err(Stop::Exit(status)) => json!({ "kind": "exited", "status": status }),
            // The command's own report would advise an environment variable.
            Err(Stop::StackLimit(_, span)) => {
                json!({ "kind": "too deep", "position": self.sources.position(span) })
            }
            Err(stop) => json!({ "kind": "failed", "report": stop.report(&self.sources) }),
        }
    }

    pub fn trace(self, invocation: &Invocation) -> Value {
        let mut output = Discard;
        let settings = Settings { budget: invocation.steps, ..invocation.settings(&mut output) };
        let (tree, ending) = trace::events(&self.typed, &self.sources, settings, invocation.events);
        let limit = match ending {
            Ending::AtLimit => Some("events"),
            Ending::Ran(Err(Stop::OutOfBudget)) => Some("steps"),
            Ending::Ran(_) => None,
        };
        json!({ "kind": "traced", "events": picture::events(&tree, &self.sources), "limit": limit })
    }

    pub fn compile(self) -> Value {
        let options = backend::Options { optimise: true };
        let (compiled, fusion) = backend::compile_and_explain(self.core, &self.sources, &options);
        json!({ "kind": "compiled", "rust": compiled.rust(), "fusion": fusion })
    }
}

fn rejection(diagnostics: &[Diagnostic], sources: &Sources) -> Value {
    let errors = diagnostics.iter().filter(|it| it.is_error());
    let reports: Vec<_> = errors.map(|error| render(error, sources, false)).collect();
    json!({ "kind": "rejected", "report": reports.join("\n\n") })
}

/// A trace shows each `print` as an event instead.
struct Discard;

impl Output for Discard {
    fn stdout(&mut self, _: &[u8]) {}

    fn stderr(&mut self, _: &[u8]) {}
}
