//! The declarations that have been accepted, and what each kind of input does with them.
//!
//! Every input is a source file of its own. It is checked after the declarations so far, as one
//! program, and joins them only if it has no error and its bindings can be evaluated.

use crate::diagnostic::Diagnostic;
use crate::interpret::{Machine, Settings, Stop, Value};
use crate::resolve::{StdExtent, load_modules, load_std};
use crate::source::{FileId, Loader, NoFiles, Sources, Span};
use crate::syntax::{self, Decl, DeclKind, Impl, TypeKind};
use crate::typed::{Exported, Program, Type, TypePrinter, VarId};
use crate::{backend, frontend};

use super::completion::{members, paths};
use super::input::{self, Input, PROBE};
use super::kept::Kept;
use super::signatures::{signatures, type_of};
use super::statements::Statements;

/// The module that takes in the session so far, when an input declares one of its names again.
const EARLIER: &str = "pub mod earlier {} pub use earlier;";

const HOLDS_CODE: &str = "between inputs, a mutable variable and those declared with it can hold \
    only data, and no function or handler; put the `let mut` and its uses in one block: `{ .. }`";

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
    Rejected(Vec<Diagnostic>, Box<Sources>),
    /// Its evaluation has failed, was interrupted, or has called `exit`.
    Stopped(Stop, Box<Sources>),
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
    /// For completion, those of `std`.
    std_members: Vec<String>,
    /// Where the variables are declared that stand for a `let mut`, and the names of those in scope.
    mutable_places: Vec<Span>,
    mutables: Vec<String>,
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
        let (mutable_places, mutables) = Default::default();
        let std_members =
            members(&load_std(StdExtent::All, &mut Sources::default(), &mut Vec::new()).1);
        let mut session = Self {
            sources,
            decls,
            main,
            loaded,
            kept,
            inputs,
            names,
            std_members,
            mutable_places,
            mutables,
        };
        session.decls = session.built_in("pub use std;");
        if let Ok(Checked { program, .. }) = session.check(session.decls.clone()) {
            session.note_names(&program);
        }
        session
    }
}

impl Session {
    /// Every name and path that can be written at the prompt. Fields and methods start with their dot.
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
        let statements = Statements::parse(file, text, &self.mutables);
        if let Some(statements) = statements.as_ref().filter(|it| it.declares_mutable()) {
            return self.execute(file, statements, host);
        }
        let outcome = match input::parse(file, text) {
            Ok(Input::Declarations(decls)) => {
                self.declare(&self.decls.clone(), file, decls, loader, host)
            }
            Ok(Input::Expression(main)) => self.evaluate(file, main, host),
            Err(errors) => Err(self.reject(errors)),
        };
        // An input that only reads the mutable variables needs nothing more.
        match (outcome, statements) {
            (Err(Fault::Rejected(..)), Some(statements)) => self.execute(file, &statements, host),
            (outcome, _) => outcome,
        }
    }

    /// The type of an expression, after the effects that it may perform.
    pub fn type_of(&mut self, text: &str, host: &mut dyn Host) -> Outcome<String> {
        let file = self.add_input(text);
        let probe =
            input::as_function(file, text, &self.mutables).map_err(|errors| self.reject(errors))?;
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
        Fault::Rejected(errors, self.sources.clone().into())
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
        new.iter_mut().for_each(make_public);
        let mut decls = [before, &new].concat();
        let mut outcome = self.check(decls.clone());
        if outcome.is_err() && new.iter().any(cannot_shadow) {
            decls = [self.set_aside(before), new.clone()].concat();
            outcome = self.check(decls.clone());
        }
        if outcome.is_err() && new.iter().any(|decl| matches!(decl.kind, DeclKind::Impl(_))) {
            decls = before.to_vec();
            remove_redeclared(&mut decls, &new);
            decls.extend(new.clone());
            // If earlier code needs the old method, the error stays that there are two.
            outcome = match self.check(decls.clone()) {
                Err(Fault::Rejected(errors, _)) if errors.iter().any(|it| it.span.file != file) => {
                    outcome
                }
                other => other,
            };
        }
        let mut checked = outcome?;
        checked.warn_about(file, host);
        self.run(&checked, false, host)?;
        if new.iter().any(Decl::declares_main) {
            self.main =
                decls.pop_if(|last| last.declares_main() && matches!(last.kind, DeclKind::Let(_)));
        }
        self.decls = decls;
        self.note_names(&checked.program);
        Ok(signatures(&mut checked.program, &checked.sources, file, &new))
    }

    fn note_names(&mut self, program: &Program) {
        self.names =
            [paths(&program.exports, program), members(&self.decls), self.std_members.clone()]
                .concat();
        let mutables = program.exports.iter().filter(|export| {
            matches!(export.item, Exported::Value(_))
                && self.mutable_places.contains(&export.name.span)
        });
        self.mutables = mutables.map(|export| export.name.text.clone()).collect();
    }

    /// Runs statements, and declares their variables with the values that they have at the end.
    fn execute(
        &mut self,
        file: FileId,
        statements: &Statements,
        host: &mut dyn Host,
    ) -> Outcome<String> {
        let mut declaration = self.built_in(&statements.declaration());
        let places = statements.complete(&mut declaration);
        let checked = self.check([self.decls.clone(), statements.as_main(file)].concat())?;
        let decls = [self.decls.clone(), declaration].concat();
        let after = self.check(decls.clone())?.program;
        checked.warn_about(file, host);

        let Checked { program, sources, .. } = &checked;
        let stopped = |stop| Fault::Stopped(stop, sources.clone().into());
        let mut machine = Machine::new(program, host.settings());
        self.kept.define(program, sources, &mut machine).map_err(stopped)?;
        let (Value::Tuple(values), Some(Type::Tuple(types))) = (
            machine.main_value().map_err(stopped)?,
            last_main(program).map(|main| &program.types[program.variables[main].ty]),
        ) else {
            unreachable!("statements end in a tuple")
        };
        let mut answer = String::new();
        for ((it, &place), value) in statements.names.iter().zip(&places).zip(&values[1..]) {
            if !self.kept.insert(place, value) {
                return Err(Fault::Misused(HOLDS_CODE));
            }
            self.mutable_places.extend(it.is_mutable.then_some(place));
            let variable = after.variables.ids().find(|&id| after.variables[id].name.span == place);
            if let Some(variable) = variable.filter(|_| it.is_new) {
                let word = if it.is_mutable { "mut " } else { "" };
                answer += &format!("{word}{} : {}\n", it.name, type_of(variable, &after));
            }
        }
        if !values[0].is_unit() {
            let value = machine.display(&values[0]).map_err(stopped)?;
            answer += &format!("{value} : {}\n", TypePrinter::new(program).ty(types[0]));
        }
        self.decls = decls;
        self.note_names(&after);
        Ok(answer)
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
            return Err(Fault::Rejected(errors.collect(), sources.into()));
        };
        // Nothing is exported to Rust, so only what runs is instantiated.
        let exports = std::mem::take(&mut program.exports);
        match backend::instantiate(&program, &sources) {
            Ok(_) => Ok(Checked {
                program: Program { exports, ..program },
                sources,
                warnings: diagnostics,
            }),
            Err(errors) => Err(Fault::Rejected(errors, sources.into())),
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
        let value = defined.and_then(|()| {
            let value = if runs_main { machine.main_value()? } else { Value::unit() };
            (!value.is_unit()).then(|| machine.display(&value)).transpose()
        });
        value.map_err(|stop| Fault::Stopped(stop, sources.clone().into()))
    }
}

impl Checked {
    /// The warnings about earlier inputs have been shown already, and what was not typed takes no room.
    fn warn_about(&self, file: FileId, host: &mut dyn Host) {
        let news = self
            .warnings
            .iter()
            .filter(|warning| warning.span.file == file && warning.span.end > 0);
        host.warn(&news.cloned().collect::<Vec<_>>(), &self.sources);
    }
}

/// Whether a module may have only one such declaration of a name.
fn cannot_shadow(decl: &Decl) -> bool {
    !matches!(decl.kind, DeclKind::Let(_) | DeclKind::Function(..) | DeclKind::Use(_))
}

fn last_main(program: &Program) -> Option<VarId> {
    let bound = program.bindings.iter().flat_map(|binding| binding.variables());
    bound.rev().find(|&variable| program.variables[variable].name.text == "main")
}

/// Nothing at the prompt is private, so that none of it is reported as unused.
fn make_public(decl: &mut Decl) {
    match &mut decl.kind {
        DeclKind::Impl(block) => block.members.iter_mut().for_each(make_public),
        _ => decl.is_public = true,
    }
}

/// Removes the functions of each `impl` that one in `new` declares again.
fn remove_redeclared(decls: &mut [Decl], new: &[Decl]) {
    let key = |ty: &syntax::Type, member: &Decl| match (&ty.kind, &member.kind) {
        (TypeKind::Named(owner, _), DeclKind::Function(name, _)) => {
            Some((owner.name.text.clone(), name.text.clone()))
        }
        _ => None,
    };
    let is_declared = |wanted| {
        new.iter().any(|decl| {
            matches!(&decl.kind, DeclKind::Impl(Impl { ty, members })
            if members.iter().any(|it| key(ty, it).as_ref() == Some(&wanted)))
        })
    };
    for decl in decls {
        match &mut decl.kind {
            DeclKind::Module(_, Some(body)) => remove_redeclared(body, new),
            DeclKind::Impl(Impl { ty, members }) => {
                members.retain(|it| !key(ty, it).is_some_and(is_declared))
            }
            _ => {}
        }
    }
}
