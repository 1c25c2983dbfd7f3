//! The declarations that have been accepted, and what each kind of input does with them.
//!
//! Every input is a source file of its own. It is checked after the declarations so far, as one
//! program, and joins them only if it has no error and its bindings can be evaluated.

use crate::diagnostic::Diagnostic;
use crate::interpret::{Machine, Settings, Stop};
use crate::resolve::load_modules;
use crate::source::{FileId, Loader, NoFiles, Sources};
use crate::syntax::{self, Decl, DeclKind};
use crate::typed::{BindingKind, Program, Type, TypePrinter, VarId};
use crate::{backend, frontend};

use super::completion::paths;
use super::input::{self, Input, PROBE};
use super::kept::Kept;

/// The module that takes in the session so far, when an input declares one of its names again.
const EARLIER: &str = "pub mod earlier {} pub use earlier;";

/// What a session needs from the front end that runs it.
pub trait Host {
    /// Shows the warnings about an input, before that is evaluated.
    fn warn(&mut self, warnings: &[Diagnostic], sources: &Sources);

    /// The limits of the evaluation that is about to start, and where its output goes.
    fn settings(&mut self) -> Settings<'_>;
}

/// Why an input has no answer. It then adds no declaration to the session.
pub enum Fault {
    /// It does not compile.
    Rejected(Vec<Diagnostic>, Sources),
    /// Its evaluation has failed, was interrupted, or has called `exit`.
    Stopped(Stop, Sources),
    /// A command was given something that it cannot use.
    Misused(&'static str),
}

type Outcome<T> = Result<T, Fault>;

/// The state of a REPL. A new one has only `use std;`.
pub struct Session {
    sources: Sources,
    /// All are `pub`, so that none is reported as unused and the exports are the names in scope.
    decls: Vec<Decl>,
    /// A `let main` may perform effects, so it is evaluated only when it is asked for.
    main: Option<Decl>,
    /// The identity of each loaded file, and the declarations that came before it.
    loaded: Vec<(String, Vec<Decl>)>,
    kept: Kept,
    inputs: usize,
    names: Vec<String>,
}

struct Checked {
    program: Program,
    /// With those of `std`.
    sources: Sources,
    warnings: Vec<Diagnostic>,
}

impl Default for Session {
    fn default() -> Self {
        let (sources, decls, main, loaded, kept, inputs, names) = Default::default();
        let mut session = Self { sources, decls, main, loaded, kept, inputs, names };
        session.decls = session.built_in("pub use std;");
        if let Ok(Checked { program, .. }) = session.check(session.decls.clone()) {
            session.names = paths(&program.exports, &program);
        }
        session
    }
}

impl Session {
    /// Every name and path that can be written at the prompt.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Declares or evaluates, and gives the text to print. `loader` reads the file of a `mod m;`.
    pub fn enter(
        &mut self,
        text: &str,
        loader: &mut dyn Loader,
        host: &mut dyn Host,
    ) -> Outcome<String> {
        let file = self.add_input(text);
        if let Some(main) = self.main.clone().filter(|_| text.trim() == "main") {
            return self.evaluate(file, vec![main], host);
        }
        match input::parse(file, text).map_err(|errors| self.reject(errors))? {
            Input::Declarations(decls) => {
                self.declare(&self.decls.clone(), file, decls, loader, host)
            }
            Input::Expression(main) => self.evaluate(file, main, host),
        }
    }

    /// The type of an expression, after the effects that it may perform.
    pub fn type_of(&mut self, text: &str, host: &mut dyn Host) -> Outcome<String> {
        let file = self.add_input(text);
        let probe = input::as_function(file, text).map_err(|errors| self.reject(errors))?;
        let checked = self.check([self.decls.clone(), probe].concat())?;
        checked.warn_about(file, host);
        let program = checked.program;
        let probe = program.variables.values().rfind(|variable| variable.name.text == PROBE);
        let Some(Type::Function { row, result, .. }) = probe.map(|probe| &program.types[probe.ty])
        else {
            return Err(Fault::Misused("`:type` takes one expression"));
        };
        let mut printer = TypePrinter::new(&program);
        let effects = if row.labels.is_empty() { String::new() } else { printer.row(row) + " " };
        Ok(format!("{} : {effects}{}\n", text.trim(), printer.ty(*result)))
    }

    /// Adds the declarations of a file, which messages call `name`. If a file with this `identity`
    /// was loaded before, it is replaced, and all that has been declared since is forgotten.
    pub fn load(
        &mut self,
        identity: &str,
        name: String,
        text: String,
        loader: &mut dyn Loader,
        host: &mut dyn Host,
    ) -> Outcome<String> {
        let file = self.sources.add(name, text, false);
        let parsed = syntax::parse(file, &self.sources.files[file].text);
        if parsed.diagnostics.iter().any(Diagnostic::is_error) {
            return Err(self.reject(parsed.diagnostics));
        }
        let place = self.loaded.iter().position(|(loaded, _)| loaded == identity);
        let before = place.map_or(&self.decls, |place| &self.loaded[place].1).clone();
        let signatures = self.declare(&before, file, parsed.decls, loader, host)?;
        self.loaded.truncate(place.unwrap_or(usize::MAX));
        self.loaded.push((identity.to_owned(), before));
        Ok(signatures)
    }

    fn reject(&self, errors: Vec<Diagnostic>) -> Fault {
        Fault::Rejected(errors, self.sources.clone())
    }

    fn add_input(&mut self, text: &str) -> FileId {
        self.inputs += 1;
        self.sources.add(format!("<input {}>", self.inputs), text.to_owned(), false)
    }

    fn built_in(&mut self, text: &str) -> Vec<Decl> {
        let file = self.sources.add("<repl>".to_owned(), text.to_owned(), false);
        syntax::parse(file, text).decls
    }

    /// Replaces the session's declarations by `before` and then `new`, if those check and run.
    fn declare(
        &mut self,
        before: &[Decl],
        file: FileId,
        mut new: Vec<Decl>,
        loader: &mut dyn Loader,
        host: &mut dyn Host,
    ) -> Outcome<String> {
        let mut errors = Vec::new();
        load_modules(&mut new, loader, &mut self.sources, &mut errors);
        if !errors.is_empty() {
            return Err(self.reject(errors));
        }
        new.iter_mut().for_each(|decl| decl.is_public = true);
        let mut decls = [before, &new].concat();
        let mut outcome = self.check(decls.clone());
        if outcome.is_err() && new.iter().any(cannot_shadow) {
            decls = [self.set_aside(before), new.clone()].concat();
            outcome = self.check(decls.clone());
        }
        let checked = outcome?;
        checked.warn_about(file, host);
        self.run(&checked, false, host)?;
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
        let mut decls = self.built_in(EARLIER);
        if let DeclKind::Module(_, body) = &mut decls[0].kind {
            *body = Some(earlier.to_vec());
        }
        decls
    }

    fn evaluate(&mut self, file: FileId, main: Vec<Decl>, host: &mut dyn Host) -> Outcome<String> {
        let checked = self.check([self.decls.clone(), main].concat())?;
        checked.warn_about(file, host);
        let (Some(value), Some(main)) =
            (self.run(&checked, true, host)?, last_main(&checked.program))
        else {
            return Ok(String::new());
        };
        Ok(format!("{value} : {}\n", type_of(main, &checked.program)))
    }

    fn check(&self, decls: Vec<Decl>) -> Outcome<Checked> {
        let checked = frontend::check_parsed(self.sources.clone(), decls, Vec::new(), &mut NoFiles);
        let frontend::Checked { sources, diagnostics, program } = checked;
        let Some(mut program) = program else {
            let errors = diagnostics.into_iter().filter(Diagnostic::is_error);
            return Err(Fault::Rejected(errors.collect(), sources));
        };
        // Nothing is exported to Rust, so only what runs is instantiated.
        let exports = std::mem::take(&mut program.exports);
        match backend::instantiate(&program, &sources) {
            Ok(_) => Ok(Checked {
                program: Program { exports, ..program },
                sources,
                warnings: diagnostics,
            }),
            Err(errors) => Err(Fault::Rejected(errors, sources)),
        }
    }

    /// Evaluates the top-level bindings, and then perhaps `main`, whose value it gives as text.
    fn run(
        &mut self,
        checked: &Checked,
        runs_main: bool,
        host: &mut dyn Host,
    ) -> Outcome<Option<String>> {
        let Checked { program, sources, .. } = checked;
        let mut machine = Machine::new(program, host.settings());
        let defined = self.kept.define(program, sources, &mut machine);
        let value = defined.and_then(|()| if runs_main { machine.run_main() } else { Ok(None) });
        value.map_err(|stop| Fault::Stopped(stop, sources.clone()))
    }
}

impl Checked {
    /// The warnings about earlier inputs have been shown already.
    fn warn_about(&self, file: FileId, host: &mut dyn Host) {
        let news = self.warnings.iter().filter(|warning| warning.span.file == file);
        host.warn(&news.cloned().collect::<Vec<_>>(), &self.sources);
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
        BindingKind::Value(pattern, _) => pattern.variables(),
        BindingKind::Functions(functions) => functions.iter().map(|(name, _)| *name).collect(),
    });
    let lines = bound.filter_map(|variable| {
        let name = &program.variables[variable].name;
        let text = if name.text.is_empty() { "elaboration" } else { &name.text };
        (name.span.file == file).then(|| format!("{text} : {}\n", type_of(variable, program)))
    });
    lines.collect()
}
