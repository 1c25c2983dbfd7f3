//! Says where each Rust function comes from, in its comment and, if it has namesakes, in its name.
//!
//! ```text
//! fn twice(x) { (x, x) }            /// `twice` at main.elab:1:4, for `Int`.
//! let main =                   =>   fn twice_int(x: i64) -> (i64, i64)
//!     (twice(1), twice(true));      /// `twice` at main.elab:1:4, for `Bool`.
//!                                   fn twice_bool(x: bool) -> (bool, bool)
//! ```
//!
//! Functions that would have one name get a suffix for what differs between them: first their place
//! in the source, then the types, handlers and closures that they were copied for, and last their
//! signatures. `names` numbers any that are still alike, such as the frames after two calls of one
//! function.

use crate::index::{Map, Set, Table};
use crate::ir::{FuncId, Function, HandlerId, Program, Provenance, Source, Step, Ty};
use crate::lean::{Consume, PushAll};
use crate::source::{FileId, Sources, Span};
use std::path::Path;

/// A type with more parts than this is not spelt out: its text can be exponentially long.
const MAX_TYPE_PARTS: usize = 16;
/// No suffix is added that would make a name longer than this.
const MAX_NAME_LENGTH: usize = 60;

/// How a suffix names a handler or a closure.
#[derive(Clone, Copy)]
enum Detail {
    Name,
    Line,
    Column,
}

#[derive(Clone, Copy)]
pub(super) struct Describer<'a> {
    pub(super) program: &'a Program,
    pub(super) sources: &'a Sources,
}

impl Describer<'_> {
    /// One sentence, for the function's comment.
    pub(super) fn sentence(self, provenance: &Provenance) -> String {
        let own_file = provenance.source.span.map(|span| span.file);
        let source = |source| self.source(source, own_file);
        let mut text = self.source(&provenance.source, None);
        text[..1].make_ascii_uppercase();
        for step in &provenance.steps {
            let phrase = match step {
                Step::Types(types) => {
                    let spelt = |&ty| self.spell(ty).map(|ty| format!("`{ty}`"));
                    let types = types.iter().map(|ty| spelt(ty).unwrap_or("a large type".into()));
                    format!("for {}", types.collect_vec().join(" and "))
                }
                Step::Fused(_, handler) => format!("fused with {}", source(handler)),
                Step::Under(_, handler) => format!("under {}", source(handler)),
                Step::Given(_, argument) => format!("given {}", source(argument)),
                Step::After(Some(callee)) => format!("from after a call of `{callee}`"),
                Step::After(None) => "from after a suspension".into(),
                Step::Exit => "where it does not resume".into(),
                Step::WithState => "with the handler's state".into(),
                Step::Viewing => "given a part of an array".into(),
                Step::Chained => "merged with what reads its items".into(),
                Step::Unshared => "once nothing else holds its arrays".into(),
                Step::Merged => "in one loop with the functions that it tail-calls".into(),
            };
            text.extend([", ", &phrase]);
        }
        text + "."
    }

    /// The file is left out if it is `known_file`.
    fn source(self, Source { description, span }: &Source, known_file: Option<FileId>) -> String {
        let Some(span) = *span else { return description.to_string() };
        let (line, column) = self.line_and_column(span);
        let file =
            if known_file == Some(span.file) { String::new() } else { self.file_name(span) + ":" };
        format!("{description} at {file}{line}:{column}")
    }

    /// Never an absolute path, which would make the output depend on where the project lies.
    fn file_name(self, span: Span) -> String {
        let path = Path::new(&self.sources.files[span.file].name);
        let shown = if path.has_root() { path.file_name().map_or(path, Path::new) } else { path };
        shown.display().to_string()
    }

    fn line_and_column(self, span: Span) -> (usize, usize) {
        self.sources.files[span.file].line_and_column(span.start)
    }

    fn spell(self, ty: Ty) -> Option<String> {
        let mut unseen = vec![ty];
        for _ in 0..=MAX_TYPE_PARTS {
            let Some(part) = unseen.pop() else { return Some(self.program.types.show(ty)) };
            unseen.push_all(self.program.types.get(part).parts());
        }
        None
    }

    /// The name that each function should have, if Rust allows it.
    pub(super) fn function_names(self) -> Table<FuncId, String> {
        let functions = self.program.functions.values().as_slice();
        let name = |it: &Function| {
            if it.name.trim_matches('_').is_empty() {
                "unnamed".into()
            } else {
                it.name.to_string()
            }
        };
        let mut names = functions.iter().map(name).collect_vec();
        self.add_places(&mut names, &|index| functions[index].provenance.source.span);
        for detail in [Detail::Name, Detail::Line, Detail::Column] {
            tell_apart(&mut names, &|index| self.step_words(&functions[index], detail));
        }
        // As one word, the steps also differ if only their order does.
        tell_apart(&mut names, &|index| {
            vec![self.step_words(&functions[index], Detail::Name).join("_")]
        });
        tell_apart(&mut names, &|index| self.signature_words(&functions[index]));
        names.into_iter().collect()
    }

    /// Like [`Self::function_names`], from the name that each handler would have alone.
    pub(super) fn handler_names(self, mut names: Vec<String>) -> Table<HandlerId, String> {
        let handlers = self.program.handlers.values().as_slice();
        self.add_places(&mut names, &|index| Some(handlers[index].span));
        tell_apart(&mut names, &|index| {
            let handler = &handlers[index];
            self.type_words(&[handler.state, handler.input, handler.output])
        });
        names.into_iter().collect()
    }

    /// Tells namesakes apart by their module, or else their line, or else their column.
    fn add_places(self, names: &mut [String], span_of: &dyn Fn(usize) -> Option<Span>) {
        let first_file = self.sources.files.iter().find(|(_, file)| !file.is_std).map(|it| it.0);
        let module = |span: Span| {
            let stem = Path::new(&self.sources.files[span.file].name).file_stem()?;
            (Some(span.file) != first_file).then(|| word(&stem.to_string_lossy()))
        };
        let line = |span| Some(format!("line{}", self.line_and_column(span).0));
        let column = |span| Some(format!("column{}", self.line_and_column(span).1));
        for place in [&module as &dyn Fn(Span) -> Option<String>, &line, &column] {
            tell_apart(names, &|index| span_of(index).and_then(place).into_iter().collect_vec());
        }
    }

    /// A word for each step that has one, without repetitions.
    fn step_words(self, function: &Function, detail: Detail) -> Vec<String> {
        let named = |name: &str, source: &Source| match (
            detail,
            source.span.map(|span| self.line_and_column(span)),
        ) {
            (Detail::Line, Some((line, _))) => format!("{}_line{line}", word(name)),
            (Detail::Column, Some((_, column))) => format!("{}_column{column}", word(name)),
            (Detail::Name, _) | (_, None) => word(name),
        };
        let words = |step: &Step| match step {
            Step::Types(types) => vec![self.type_words(types).join("_")],
            Step::Fused(name, source) | Step::Given(name, source) => vec![named(name, source)],
            Step::Under(name, source) => vec![format!("under_{}", named(name, source))],
            Step::After(Some(callee)) => vec![format!("after_{}", word(callee))],
            Step::WithState => vec!["with_state".into()],
            Step::Chained => vec!["chained".into()],
            Step::Viewing => vec!["view".into()],
            Step::Unshared => vec!["unshared".into()],
            Step::After(None) | Step::Exit | Step::Merged => Vec::new(),
        };
        let words: Set<_> = function.provenance.steps.iter().flat_map(words).collect();
        words.into_iter().collect_vec()
    }

    fn signature_words(self, function: &Function) -> Vec<String> {
        // The parameters of a frame are whatever happens to be live, and would only mislead.
        if function.provenance.steps.iter().any(|step| matches!(step, Step::After(_))) {
            return Vec::new();
        }
        let mut types = self.program.types_of(&function.params);
        types.push(function.result);
        self.type_words(&types)
    }

    fn type_words(self, types: &[Ty]) -> Vec<String> {
        let spelt = types.iter().filter_map(|&ty| self.spell(ty));
        spelt.map(|ty| word(&ty.replace("()", " unit "))).collect_vec()
    }
}

/// `List[Int]` as `list_int`.
fn word(text: &str) -> String {
    let parts = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|part| !part.is_empty());
    parts.collect_vec().join("_").to_ascii_lowercase()
}

/// Appends to each name that occurs twice those of its words that some namesake lacks.
fn tell_apart(names: &mut [String], words_of: &dyn Fn(usize) -> Vec<String>) {
    let mut namesakes: Map<String, Vec<usize>> = Map::default();
    for (index, name) in names.iter().enumerate() {
        namesakes.entry(name.clone()).or_default().push(index);
    }
    for group in namesakes.values().filter(|group| group.len() > 1) {
        let words = group.iter().map(|&index| words_of(index)).collect_vec();
        let mut common = words[0].clone();
        for own in &words {
            let mut unmatched = own.clone();
            common.retain(|word| take(&mut unmatched, word));
        }
        for (&index, own) in group.iter().zip(words) {
            let (name, mut common) = (&mut names[index], common.clone());
            for word in own.iter().filter(|word| !take(&mut common, word) && !word.is_empty()) {
                if name.len() + word.len() < MAX_NAME_LENGTH {
                    name.extend(["_", word]);
                }
            }
        }
    }
}

/// Removes one occurrence of `word`, and says whether there was any.
fn take(words: &mut Vec<String>, word: &str) -> bool {
    words.iter().position(|other| other == word).map(|place| words.swap_remove(place)).is_some()
}
