//! Libraries. Each is checked as a module that stands beside the program, and sees only `std`.
//!
//! Methods and fields need no import, so scopes alone would let a library see those of an unrelated
//! one. It must mean what it meant alone, so each starts with just the [`Dotted`] names of what it uses.

use crate::diagnostic::Diagnostic;
use crate::index::Map;
use crate::infer::Checker;
use crate::infer::members::impls::MethodId;
use crate::lean::PushAll;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::{Name, Path};
use crate::typed::DataId;

/// What a name after a dot can mean. Of two methods of one type, the later wins.
#[derive(Clone, Default)]
struct Dotted {
    methods: Map<String, Vec<MethodId>>,
    records: Map<String, Vec<DataId>>,
}

/// Adds the items of `more` that pass the test, and that `table` does not have.
fn merge<T: Copy + PartialEq>(
    table: &mut Map<String, Vec<T>>,
    more: &Map<String, Vec<T>>,
    passes: impl Fn(T) -> bool,
) {
    for (name, items) in more.iter() {
        for &item in items.iter().filter(|&&item| passes(item)) {
            let known = table.entry(name.clone()).or_default();
            known.push_all(Some(item).filter(|item| !known.contains(item)));
        }
    }
}

impl Checker<'_> {
    pub fn check_libraries(&mut self) {
        let (sources, libraries) = (self.input.sources, &self.input.imports.libraries);
        if libraries.is_empty() {
            return;
        }
        let (of_std, mut at_end) = (self.take_dotted(), Map::default());
        for (place, decls) in libraries {
            let entry = sources.files.iter().find(|(_, file)| file.library == Some(*place));
            let span = Span { file: entry.expect("a library has an entry").0, start: 0, end: 0 };
            let name = Name { text: sources.libraries[*place].name.clone(), span };
            self.start_dotted(Some(*place), of_std.clone(), &at_end);
            let module = self.module(&name, &[], decls, false);
            self.libraries.insert(*place, module);
            at_end.insert(*place, self.take_dotted());
        }
        self.start_dotted(None, of_std, &at_end);
    }

    fn take_dotted(&mut self) -> Dotted {
        let methods = std::mem::take(&mut self.methods.by_name);
        Dotted { methods, records: std::mem::take(&mut self.declarations.records) }
    }

    /// For a library or for the program: those of `std`, and then those of each library that it uses.
    fn start_dotted(&mut self, user: Option<usize>, mut own: Dotted, at_end: &Map<usize, Dotted>) {
        let targets = self.input.imports.targets.iter();
        let uses = targets.filter(|(path, _)| self.input.sources.files[path.file].library == user);
        for used in uses.filter_map(|(_, target)| at_end.get(&target.as_ref()?.0)) {
            // A private method stays, so that an error can say that it is private.
            merge(&mut own.methods, &used.methods, |_| true);
            merge(&mut own.records, &used.records, |id| {
                self.scopes.is_public(Definition::Data(id))
            });
        }
        (self.methods.by_name, self.declarations.records) = (own.methods, own.records);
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
