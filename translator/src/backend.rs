//! The passes from the typed tree to Rust, in order. `docs/architecture.md` says what each guarantees.

use crate::diagnostic::Diagnostic;
use crate::optimise::{self, Statistics};
use crate::source::Sources;
use crate::{emit, ir, lower, prepare, typed, unhandled};

#[derive(Clone, Copy)]
pub struct Options {
    /// Without it, every handler takes the general path.
    pub optimise: bool,
}

/// A program that only needs writing out.
pub struct Compiled<'a> {
    pub program: ir::Program,
    pub statistics: Statistics,
    pub sources: &'a Sources,
}

/// A program in Core.
pub struct Instantiated {
    pub program: ir::Program,
    /// Of operations that may miss their handlers.
    pub warnings: Vec<Diagnostic>,
}

/// The last step of checking, and the first of compiling.
pub fn instantiate(
    typed: &typed::Program,
    sources: &Sources,
) -> Result<Instantiated, Vec<Diagnostic>> {
    instantiate_as(typed, sources, typed.main.is_none())
}

/// A library is always embedded in a Rust program. A program with `main` may be.
pub fn instantiate_as(
    typed: &typed::Program,
    sources: &Sources,
    is_embedded: bool,
) -> Result<Instantiated, Vec<Diagnostic>> {
    let mut program = lower::lower(typed, sources, is_embedded).map_err(|fault| vec![*fault])?;
    let warnings = unhandled::warnings(&program, typed, sources);
    (program.rows, program.cleanups) = Default::default();
    program.finish_pass("lowering");
    Ok(Instantiated { program, warnings })
}

pub fn compile<'a>(
    mut program: ir::Program,
    sources: &'a Sources,
    options: &Options,
) -> Compiled<'a> {
    (program.calls, program.std_files) = (Vec::new(), sources.std_files().collect());
    let statistics =
        if options.optimise { optimise::optimise(&mut program) } else { Statistics::default() };
    prepare::run_clauses_in_place(&mut program, |_, _| true);
    program.finish_pass("running clauses in place");
    prepare::complete_outcomes(&mut program);
    program.finish_pass("completing outcomes");
    prepare::merge_tail_cycles(&mut program);
    program.finish_pass("merging tail cycles");
    prepare::remove_unreachable(&mut program);
    let given_away = emit::given_away(&program);
    prepare::reopen_dying_values(&mut program, &given_away);
    prepare::add_frames(&mut program);
    program.finish_pass("adding frames");
    if options.optimise {
        optimise::unroll(&mut program);
    }
    Compiled { program, statistics, sources }
}

/// Like [`compile`], with a line on what became of each `handle`, `elab` and port.
#[cfg(feature = "inspect")]
pub fn compile_and_explain<'a>(
    program: ir::Program,
    sources: &'a Sources,
    options: &Options,
) -> (Compiled<'a>, String) {
    let scopes = optimise::Scopes::of(&program, sources, options.optimise);
    let compiled = compile(program, sources, options);
    let explanation = scopes.explain(&compiled.program, sources);
    (compiled, explanation)
}

impl Compiled<'_> {
    /// The content of a file or a module, with `pub fn main` if the program has a `main`.
    #[cfg(feature = "print")]
    pub fn rust(&self) -> String {
        emit::text(&self.program, self.sources)
    }

    #[cfg(feature = "inspect")]
    pub fn core(&self) -> String {
        self.program.to_string()
    }
}
