//! The declarations that have been accepted, and what each kind of input does with them.
//!
//! Every input is a source file of its own. It is checked after the declarations so far, as one
//! program, and joins them only if it has no error and its bindings can be evaluated.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use elab2rs::diagnostic::Diagnostic;
use elab2rs::interpret::{Machine, Settings, Stop, variables};
use elab2rs::resolve::load_modules;
use elab2rs::source::{FileId, NoFiles, Sources};
use elab2rs::syntax::{self, Decl, DeclKind};
use elab2rs::typed::{BindingKind, Program, Type, TypePrinter, VarId};
use elab2rs::{backend, frontend};

use super::editor::paths;
use super::input::{self, Input, PROBE};
use super::kept::Kept;
use crate::eval::Invocation;
use crate::failure::{Failure, Outcome, RUN_TIME_ERROR};
use crate::files::{self, Folder};
use crate::interrupt;
use crate::report::Reporter;

/// The module that takes in the session so far, when an input declares one of its names again.
const EARLIER: &str = "pub mod earlier {} pub use earlier;";

pub struct Session<'a> {
    reporter: &'a Reporter,
    sources: Sources,
    /// All are `pub`, so that none is reported as unused and the exports are the names in scope.
    decls: Vec<Decl>,
    /// A `let main` may perform effects, so it is evaluated only when it is asked for.
    main: Option<Decl>,
    /// Each loaded file, and the declarations that came before it.
    loaded: Vec<(PathBuf, Vec<Decl>)>,
    kept: Kept,
    inputs: usize,
    /// What can be written at the prompt.
    pub names: Vec<String>,
    /// The status with which the program has asked to end.
    pub exit: Option<u8>,
}

struct Checked {
    program: Program,
    /// With those of `std`.
    sources: Sources,
    warnings: Vec<Diagnostic>,
}

type Rejected = (Vec<Diagnostic>, Sources);

impl<'a> Session<'a> {
    pub fn new(reporter: &'a Reporter) -> Outcome<Self> {
        let mut session = Self {
            reporter,
            sources: Sources::default(),
            decls: Vec::new(),
            main: None,
            loaded: Vec::new(),
            kept: Kept::default(),
            inputs: 0,
            names: Vec::new(),
            exit: None,
        };
        let (file, decls) = session.built_in("use std;");
        session.declare(&[], file, decls, Path::new("")).map(|_| session)
    }

    /// Declares or evaluates, and gives the text to print.
    pub fn enter(&mut self, text: &str) -> Outcome<String> {
        let file = self.add_input(text);
        if let Some(main) = self.main.clone().filter(|_| text.trim() == "main") {
            return self.evaluate(file, vec![main]);
        }
        match input::parse(file, text)
            .map_err(|faults| self.reporter.reject(&faults, &self.sources))?
        {
            Input::Declarations(decls) => {
                self.declare(&self.decls.clone(), file, decls, Path::new(""))
            }
            Input::Expression(main) => self.evaluate(file, main),
        }
    }

    /// The type of an expression, after the effects that it may perform.
    pub fn type_of(&mut self, text: &str) -> Outcome<String> {
        let file = self.add_input(text);
        let probe = input::as_function(file, text)
            .map_err(|faults| self.reporter.reject(&faults, &self.sources))?;
        let Checked { program, .. } =
            self.accept(file, self.check([self.decls.clone(), probe].concat()))?;
        let probe = program.variables.values().rfind(|variable| variable.name.text == PROBE);
        let Some(Type::Function { row, result, .. }) = probe.map(|probe| &program.types[probe.ty])
        else {
            return Err(Failure::new("`:type` takes one expression"));
        };
        let mut printer = TypePrinter::new(&program);
        let effects = if row.labels.is_empty() { String::new() } else { printer.row(row) + " " };
        Ok(format!("{} : {effects}{}\n", text.trim(), printer.ty(*result)))
    }

    /// Loading a file again replaces it, and all that has been declared since.
    pub fn load(&mut self, path: &Path) -> Outcome<String> {
        let files::Input { name, text, .. } = files::Input::read(path, self.reporter)?;
        let file = self.sources.add(name, text, false);
        let parsed = syntax::parse(file, &self.sources.files[file].text);
        if parsed.diagnostics.iter().any(Diagnostic::is_error) {
            return Err(self.reporter.reject(&parsed.diagnostics, &self.sources));
        }
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let place = self.loaded.iter().position(|(loaded, _)| *loaded == identity);
        let before = place.map_or(&self.decls, |place| &self.loaded[place].1).clone();
        let signatures = self.declare(&before, file, parsed.decls, path)?;
        self.loaded.truncate(place.unwrap_or(usize::MAX));
        self.loaded.push((identity, before));
        Ok(signatures)
    }

    fn add_input(&mut self, text: &str) -> FileId {
        self.inputs += 1;
        self.sources.add(format!("<input {}>", self.inputs), text.to_owned(), false)
    }

    fn built_in(&mut self, text: &str) -> (FileId, Vec<Decl>) {
        let file = self.sources.add("<repl>".to_owned(), text.to_owned(), false);
        (file, syntax::parse(file, text).decls)
    }

    /// Makes the session `before` and then `new`, the files of whose modules are beside `entry`.
    fn declare(
        &mut self,
        before: &[Decl],
        file: FileId,
        mut new: Vec<Decl>,
        entry: &Path,
    ) -> Outcome<String> {
        let mut faults = Vec::new();
        load_modules(&mut new, &mut Folder::of(entry), &mut self.sources, &mut faults);
        if !faults.is_empty() {
            return Err(self.reporter.reject(&faults, &self.sources));
        }
        new.iter_mut().for_each(|decl| decl.is_public = true);
        let mut decls = [before, &new].concat();
        let mut outcome = self.check(decls.clone());
        if outcome.is_err() && new.iter().any(cannot_shadow) {
            decls = [self.set_aside(before), new.clone()].concat();
            outcome = self.check(decls.clone());
        }
        let checked = self.accept(file, outcome)?;
        self.run(&checked, false)?;
        if new.iter().any(Decl::declares_main) {
            self.main =
                decls.pop_if(|last| last.declares_main() && matches!(last.kind, DeclKind::Let(_)));
        }
        self.decls = decls;
        self.names = paths(&checked.program.exports, &checked.program);
        Ok(signatures(&checked.program, file))
    }

    /// The session as a module and its import, whose names any declaration may hide.
    fn set_aside(&mut self, earlier: &[Decl]) -> Vec<Decl> {
        let (_, mut decls) = self.built_in(EARLIER);
        if let DeclKind::Module(_, body) = &mut decls[0].kind {
            *body = Some(earlier.to_vec());
        }
        decls
    }

    fn evaluate(&mut self, file: FileId, main: Vec<Decl>) -> Outcome<String> {
        let checked = self.accept(file, self.check([self.decls.clone(), main].concat()))?;
        let (Some(value), Some(main)) = (self.run(&checked, true)?, last_main(&checked.program))
        else {
            return Ok(String::new());
        };
        Ok(format!("{value} : {}\n", type_of(main, &checked.program)))
    }

    fn check(&self, decls: Vec<Decl>) -> Result<Checked, Rejected> {
        let checked = frontend::check_parsed(self.sources.clone(), decls, Vec::new(), &mut NoFiles);
        let frontend::Checked { sources, diagnostics, program } = checked;
        let Some(mut program) = program else { return Err((diagnostics, sources)) };
        // Nothing is exported to Rust, so only what runs is instantiated.
        let exports = std::mem::take(&mut program.exports);
        match backend::instantiate(&program, &sources) {
            Ok(_) => Ok(Checked {
                program: Program { exports, ..program },
                sources,
                warnings: diagnostics,
            }),
            Err(errors) => Err((errors, sources)),
        }
    }

    /// Reports the errors, or else the warnings about `file`.
    fn accept(&self, file: FileId, outcome: Result<Checked, Rejected>) -> Outcome<Checked> {
        let mut checked = outcome.map_err(|(mut faults, sources)| {
            faults.retain(Diagnostic::is_error);
            self.reporter.reject(&faults, &sources)
        })?;
        checked.warnings.retain(|warning| warning.span.file == file);
        self.reporter.diagnostics(&checked.warnings, &checked.sources);
        Ok(checked)
    }

    fn run(
        &mut self,
        Checked { program, sources, .. }: &Checked,
        runs_main: bool,
    ) -> Outcome<Option<String>> {
        let flag = interrupt::flag();
        flag.store(false, Ordering::Relaxed);
        let mut machine = Machine::new(
            program,
            Settings { interrupt: Some(flag), ..Invocation::default().settings() },
        );
        let defined = self.kept.define(program, sources, &mut machine);
        defined.and_then(|()| if runs_main { machine.run_main() } else { Ok(None) }).map_err(
            |stop| {
                match stop {
                    Stop::Exit(status) => self.exit = Some(status),
                    stop => self.reporter.say(&stop.report(sources)),
                }
                Failure::Status(RUN_TIME_ERROR)
            },
        )
    }
}

/// Whether a module may have only one such declaration of a name.
fn cannot_shadow(decl: &Decl) -> bool {
    !matches!(decl.kind, DeclKind::Let(_) | DeclKind::Function(..) | DeclKind::Use(_))
}

fn last_main(program: &Program) -> Option<VarId> {
    program.variables.ids().rfind(|&variable| program.variables[variable].name.text == "main")
}

fn type_of(variable: VarId, program: &Program) -> String {
    TypePrinter::new(program).ty(program.variables[variable].ty)
}

/// A line for each name that `file` binds.
fn signatures(program: &Program, file: FileId) -> String {
    let bound = program.bindings.iter().flat_map(|binding| match &binding.kind {
        BindingKind::Value(pattern, _) => variables(pattern),
        BindingKind::Functions(functions) => functions.iter().map(|(name, _)| *name).collect(),
    });
    let lines = bound.filter_map(|variable| {
        let name = &program.variables[variable].name;
        let text = if name.text.is_empty() { "elaboration" } else { &name.text };
        (name.span.file == file).then(|| format!("{text} : {}\n", type_of(variable, program)))
    });
    lines.collect()
}
