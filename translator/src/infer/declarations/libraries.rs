//! Libraries. Each is checked as a module that stands beside the program, and sees only `std`.

use crate::diagnostic::Diagnostic;
use crate::infer::Checker;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::{Name, Path};

impl Checker<'_> {
    pub fn check_libraries(&mut self) {
        let sources = self.input.sources;
        for (place, decls) in &self.input.imports.libraries {
            let entry = sources.files.iter().find(|(_, file)| file.library == Some(*place));
            let span = Span { file: entry.expect("a library has an entry").0, start: 0, end: 0 };
            let name = Name { text: sources.libraries[*place].name.clone(), span };
            let module = self.module(&name, &[], decls, false);
            self.libraries.insert(*place, module);
        }
    }

    pub fn import_library(
        &mut self,
        path: &Path,
        target: Option<&(usize, Vec<String>)>,
        is_public: bool,
    ) {
        let Some((place, inner)) = target else { return self.is_incomplete = true };
        let mut module = self.libraries[place];
        for name in inner {
            let export = self.scopes.exports(module).find(|it| {
                it.namespace == Namespace::Module && it.name.trim_start_matches("r#") == name
            });
            let Some(Definition::Module(found)) = export.map(|it| it.definition) else {
                let error =
                    Diagnostic::error(path.span, format!("the library has no `pub mod {name}`"));
                self.report(error.help("`use` takes a module, and brings in all that it exports"));
                return self.is_incomplete = true;
            };
            module = found;
        }
        self.scopes.import_library(module, path, is_public);
    }
}
