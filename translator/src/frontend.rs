//! From the text of a program to its typed tree, or to all that is wrong with it.
//!
//! Everything here recurses over trees, so call it on a
//! [large stack](crate::source::on_large_stack).

#[cfg(feature = "inspect")]
mod explicit;
#[cfg(feature = "inspect")]
mod signatures;

use crate::desugar;
use crate::diagnostic::Diagnostic;
use crate::infer::{self, Facts, Input};
use crate::lean::{PushAll, Sort};
use crate::resolve::{self, Imports, StdExtent};
use crate::source::{FileId, Loader, Sources};
use crate::syntax::{self, Decl};
use crate::typed::Program;
use std::rc::Rc;

pub struct Checked {
    pub sources: Sources,
    /// In the order of their positions.
    pub diagnostics: Vec<Diagnostic>,
    /// Absent if there is an error.
    pub program: Option<Program>,
}

/// All that is known about a program, whether or not it has errors.
pub struct Analysis {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// The syntax tree, with the files of its modules in place.
    pub decls: Vec<Decl>,
    /// If there are errors, its declarations still hold, but its expressions mean nothing.
    pub program: Program,
    pub facts: Facts,
}

/// The entry file is the first of the sources.
pub const ENTRY: FileId = FileId(0);

/// Checks the program whose entry file has this name and text.
pub fn check(name: String, text: String, loader: &mut dyn Loader) -> Checked {
    Unchecked::read(name, text, loader).check()
}

/// Checks a program whose entry has been parsed already, with these faults.
pub fn check_embedded(
    sources: Sources,
    decls: Vec<Decl>,
    faults: Vec<Diagnostic>,
    loader: &mut dyn Loader,
) -> Checked {
    Unchecked::new(sources, decls, faults, loader).check()
}

/// The same with all of `std`, so that its parts have the same ids whatever the program.
pub fn check_parsed(
    sources: Sources,
    decls: Vec<Decl>,
    faults: Vec<Diagnostic>,
    loader: &mut dyn Loader,
) -> Checked {
    Unchecked::new(sources, decls, faults, loader).analyse(StdExtent::All, false).into_checked()
}

/// Checks a program, and keeps what tools want to know about it.
pub fn analyse(name: String, text: String, loader: &mut dyn Loader) -> Analysis {
    Unchecked::read(name, text, loader).analyse(StdExtent::All, true)
}

/// A program's own files and its libraries, parsed.
struct Unchecked {
    sources: Sources,
    decls: Vec<Decl>,
    imports: Rc<Imports>,
    diagnostics: Vec<Diagnostic>,
}

impl Unchecked {
    fn read(name: String, text: String, loader: &mut dyn Loader) -> Self {
        let mut sources = Sources::default();
        let file = sources.add(name, text, false);
        let parsed = syntax::parse(file, &sources.files[file].text);
        Self::new(sources, parsed.decls, parsed.diagnostics, loader)
    }

    fn new(
        mut sources: Sources,
        mut decls: Vec<Decl>,
        mut diagnostics: Vec<Diagnostic>,
        loader: &mut dyn Loader,
    ) -> Self {
        resolve::load_modules(&mut decls, loader, &mut sources, &mut diagnostics);
        let imports = resolve::load_imports(&decls, loader, &mut sources, &mut diagnostics);
        Self { sources, decls, imports: Rc::new(imports), diagnostics }
    }

    /// Errors come from a check with all of `std`, since their help may point anywhere in it.
    fn check(mut self) -> Checked {
        if self.imports.is_waiting {
            return Checked { sources: self.sources, diagnostics: self.diagnostics, program: None };
        }
        if !self.diagnostics.iter().any(Diagnostic::is_error) {
            let (sources, diagnostics) = (self.sources.clone(), self.diagnostics.clone());
            let imports = self.imports.clone();
            let analysis = self.analyse(StdExtent::Needed, false);
            if !analysis.has_errors() {
                return analysis.into_checked();
            }
            self = Self { sources, decls: analysis.decls, imports, diagnostics };
        }
        self.analyse(StdExtent::All, false).into_checked()
    }

    fn analyse(self, extent: StdExtent, for_tools: bool) -> Analysis {
        let Self { mut sources, decls, imports, mut diagnostics } = self;
        let (std_name, std) = resolve::load_std(extent, &mut sources, &mut diagnostics);
        let is_incomplete = diagnostics.iter().any(Diagnostic::is_error);
        let input = Input {
            sources: &sources,
            std: (&std_name, &std),
            entry: ENTRY,
            decls: &decls,
            imports: &imports,
            is_incomplete,
            for_tools,
        };
        let (mut program, facts, found) = infer::infer(&input);
        diagnostics.push_all(found);
        if !diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.push_all(desugar::desugar(&mut program, &sources));
        }
        diagnostics.push_all(resolve::blame_import(&diagnostics, &sources));
        diagnostics.order_by_key(|diagnostic| (diagnostic.span.file, diagnostic.span.start));
        Analysis { sources, diagnostics, decls, program, facts }
    }
}

impl Analysis {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn into_checked(self) -> Checked {
        let program = (!self.has_errors()).then_some(self.program);
        Checked { sources: self.sources, diagnostics: self.diagnostics, program }
    }
}
