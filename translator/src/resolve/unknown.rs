//! What to say about a name that is unknown, private or ambiguous.

use super::{
    BUILTIN_TYPES, Definition, Failure, ModuleId, Namespace, Outline, Place, Scopes, Visible,
};
use crate::diagnostic::{Diagnostic, Fix};
use crate::lean::{Consume, PushAll};
use crate::source::Span;

/// What other languages call things, and what to write instead.
const FOREIGN: &[(&[&str], &str)] = &[
    (&["resume"], "`resume` exists only in a handler's clause for an operation"),
    (
        &["self", "Self"],
        "`self` and `Self` exist in an `impl`, where `self` is the first parameter",
    ),
    (&["perform", "raise", "do"], "an operation is performed by calling it: `ask()`"),
    (&["putStrLn"], "print a line with `println!(\"{}\", x)`"),
    (&["to_string"], "make a string with `format!(\"{}\", x)`"),
    (&["vec!"], "an array is `Array::from([1, 2])`, and a list `[1, 2]`"),
    (&["assert!", "assert_eq!", "assert_ne!", "debug_assert!"], "write `if !holds { panic!(..) }`"),
    (&["unreachable!", "todo!", "unimplemented!"], "end the program with `panic!(\"..\")`"),
    (&["defer"], "a cleanup follows `defer` without parentheses: `defer close(file);`"),
    (&["matches!"], "write `if let pattern = value { .. }`, or a `match`"),
    (&["write!", "writeln!"], "append to a string with `text ++= format!(..)`"),
    (&["dbg!"], "print a value with `eprintln!(\"{:?}\", value)`"),
    (&["move"], "a closure is `fn() { .. }`, and always takes its own copy of a variable"),
    (&["Box", "Rc", "Arc"], "values need no pointers, even in a recursive type: leave it out"),
    (
        &["Cell", "RefCell", "Mutex"],
        "nothing is shared and mutable: use `let mut`, or an effect for state",
    ),
    (&["VecDeque"], "the type for that is `Deque[a]`, from `std::prelude`"),
    (&["BinaryHeap", "Reverse"], "the type for that is `Heap[a]`, which gives the smallest first"),
    (&["BTreeMap", "BTreeSet"], "the ordered map is `Dict[k, v]`, from `std::dict`"),
    (&["i32", "i64", "u8", "u32", "u64", "usize"], "every integer is an `Int`, as in `Int::MAX`"),
    (&["f32", "f64"], "the type for that is `Float`"),
    (
        &["collections"],
        "`use std::prelude;` brings in `Array`, `HashMap`, `HashSet`, `Heap` and `Deque`",
    ),
    (&["Either"], "the type for that is `Result[value, error]`, from `std::result`"),
    (&["Vec"], "the type for that is `Array[a]`, from `std::prelude`"),
    (&["Unit", "Void"], "the type with one value is `()`"),
    (&["Integer", "Double", "Str", "Char", "Boolean"], "use `Int`, `Float`, `Bool` or `String`"),
];

/// Other languages' names for what `std` has too, each with its module and its name there.
const RENAMED: &[(&[&str], &str, &str)] = &[
    (&["Some"], "maybe", "Just"),
    (&["None", "null", "nil"], "maybe", "Nothing"),
    (&["Option"], "maybe", "Maybe"),
    (&["Left"], "result", "Err"),
    (&["Right"], "result", "Ok"),
];

impl Scopes {
    pub fn is_ambiguous(&self, failure: Failure) -> bool {
        !self.candidates(failure.place, failure.namespace, &failure.name.text).is_empty()
    }

    pub fn explain(&self, failure: Failure, outline: Outline) -> Diagnostic {
        let mut error = match failure.place {
            _ if self.is_ambiguous(failure) => self.ambiguous(failure),
            Place::Module(module) => self.not_exported(failure, module, outline),
            Place::Scope(_) => self.not_in_scope(failure, outline),
        };
        // A name that is only implied, as `Cons` is by `[1]`, cannot be edited.
        if outline.sources.text(failure.name.span) != failure.name.text {
            error.fixes.clear();
        }
        error
    }

    fn ambiguous(&self, Failure { name, span, namespace, place }: Failure) -> Diagnostic {
        let mut error = Diagnostic::error(name.span, format!("`{}` is ambiguous", name.text));
        let mut paths = Vec::new();
        for id in self.candidates(place, namespace, &name.text).into_iter().rev().take(5) {
            let entry = &self.entries[id];
            error = error.related(entry.span, format!("this brings one `{}`", name.text));
            paths.push_all(self.path_to(namespace, &name.text, entry.definition));
        }
        let fixes = paths.iter().map(|path| Fix::replace(span, path));
        match paths.is_empty() {
            true => error.help("keep only one of these imports"),
            false => error.offer(format!("write `{}`", paths.join("` or `")), fixes),
        }
    }

    fn not_exported(&self, failure: Failure, module: ModuleId, outline: Outline) -> Diagnostic {
        let (Failure { name, span, namespace, .. }, owner) = (failure, &self.modules[module]);
        let (text, noun, owner_name) = (&name.text, namespace.noun(), &owner.name.text);
        if let Some(&id) = self.members(module, namespace, text).first().filter(|_| !owner.is_std) {
            let entry = &self.entries[id];
            let help = match entry.definition {
                _ if !entry.is_declared => "write `pub` before this import",
                Definition::Constructor(..) => "write `pub` before its type",
                Definition::Operation(..) => "write `pub` before its effect",
                _ => "write `pub` before it",
            };
            return Diagnostic::error(name.span, format!("`{text}` is private to `{owner_name}`"))
                .related(entry.span, "this has no `pub`")
                .offer(help, outline.make_public(entry.span));
        }
        let message = format!("the module `{owner_name}` has no {noun} `{text}`");
        let error = Diagnostic::error(name.span, message);
        let exports = || self.exports(module);
        if namespace == Namespace::Module && exports().any(|export| export.name == text) {
            if outline.sources.after(span).trim_start().starts_with("::") {
                return error
                    .help(format!("`{text}` is not a module: leave `{text}::` out of the path"));
            }
            let prefix = outline.sources.text(span).rsplit_once("::");
            let help = format!("`use` takes a whole module: end the path at `{owner_name}`");
            return error.offer(help, prefix.map(|prefix| Fix::replace(span, prefix.0)));
        }
        if let Some((_, path)) = self.exporting_modules(namespace, text).next() {
            let fix = Fix::replace(span, format!("{path}::{text}"));
            return error.offer(format!("it is in `{path}`"), [fix]);
        }
        if let Some((_, help)) = FOREIGN.iter().find(|it| owner.is_std && it.0.contains(&&**text)) {
            return error.help(*help);
        }
        let names = exports().filter(|export| export.namespace == namespace);
        error.suggest(text, names.map(|export| export.name))
    }

    fn not_in_scope(&self, failure: Failure, outline: Outline) -> Diagnostic {
        let Failure { name, namespace, span, .. } = failure;
        let text = name.text.as_str();
        let error = Diagnostic::error(span, format!("unknown {} `{text}`", namespace.noun()));
        let mut exporters = self.exporting_modules(namespace, text);
        if let Some((module, first)) = exporters.next() {
            let path = format!("{first}::{text}");
            let import = self.harmless_import(module, &first, span, outline);
            let help = match import {
                Some(_) => format!("it is in `{first}`: add `use {first};`, or write `{path}`"),
                None => format!("it is in `{first}`: write `{path}`"),
            };
            let error = error.offer(help, [Fix::replace(span, path)].into_iter().chain(import));
            return match exporters.map(|it| it.1).collect_vec().join("`, `") {
                none if none.is_empty() => error,
                others => error.note(format!("there is also one in `{others}`")),
            };
        }
        if let Some(help) = self.misplaced(namespace, text) {
            return error.help(help);
        }
        if namespace == Namespace::Effect && text.starts_with(char::is_lowercase) {
            let help = format!("a variable for further effects follows a bar: `<|{text}>`");
            return error.offer(help, make_tail(span, outline));
        }
        if let "True" | "False" = text {
            let fix = Fix::replace(span, text.to_lowercase());
            return error.offer("the booleans are `true` and `false`", [fix]);
        }
        if let Some(path) = self.renamed(namespace, text) {
            let is_bare = namespace != Namespace::Type
                && !outline.sources.after(span).trim_start().starts_with('(')
                && path.ends_with("Nothing");
            let path = if is_bare { path + "()" } else { path };
            return error.offer(format!("write `{path}`"), [Fix::replace(span, path)]);
        }
        if let Some((_, help)) = FOREIGN.iter().find(|(names, _)| names.contains(&text)) {
            return error.help(*help);
        }
        if let Some(span) = self.private_declaration(namespace, text) {
            return error.related(span, "this one is private to its module: it has no `pub`");
        }
        let visible = self.visible_at(self.mark()).filter(|other| other.namespace == namespace);
        let builtin = BUILTIN_TYPES.into_iter().filter(|_| namespace == Namespace::Type);
        let error = error.suggest(text, visible.map(|other| other.name).chain(builtin));
        let may_be_rusts = namespace == Namespace::Module && text.starts_with(char::is_lowercase);
        let is_import = outline.sources.before(span).trim_end().ends_with("use");
        match may_be_rusts && !is_import && error.help.is_empty() {
            true => error.help("a library has a name once it is imported, as by `use crate::m;`"),
            false => error,
        }
    }

    /// How to write here what another language calls `name`.
    fn renamed(&self, namespace: Namespace, name: &str) -> Option<String> {
        let &(_, home, name) = RENAMED.iter().find(|it| it.0.contains(&name))?;
        let is_home =
            |&it: &ModuleId| self.modules[it].is_std && self.modules[it].name.text == home;
        let definition = self.member(self.modules.ids().find(is_home)?, namespace, name)?;
        self.path_to(namespace, name, definition)
    }

    /// Imports `module` for the code at `user`, unless that would give a name in scope another
    /// meaning, or make it ambiguous.
    pub fn harmless_import(
        &self,
        module: ModuleId,
        path: &str,
        user: Span,
        outline: Outline,
    ) -> Option<Fix> {
        let is_std = self.modules[module].is_std;
        let clashes = |export: Visible| {
            let rivals = self.named(export.namespace, export.name).map(|id| &self.entries[id]);
            let mut rivals = rivals.filter(|rival| rival.definition != export.definition);
            // A name from `std` gives way to any that is not.
            export.namespace != Namespace::Elaboration
                && rivals.any(|rival| !is_std || rival.is_from_std)
        };
        outline.add_import(path, user).filter(|_| !self.exports(module).any(clashes))
    }

    /// Help for a name that is in scope, but as another kind of thing.
    fn misplaced(&self, wanted: Namespace, name: &str) -> Option<String> {
        use Namespace::{Effect, Module, Operation, Type, Value};
        let is = |namespace| !self.meanings(namespace, name).is_empty();
        Some(match wanted {
            Type if is(Effect) => {
                format!("`{name}` is an effect, which goes in a row: `<{name}> Int`")
            }
            Effect if is(Operation) => format!("`{name}` is an operation: name its effect instead"),
            Effect if is(Type) => format!("`{name}` is a type, and a row holds effects"),

            Value if is(Effect) => {
                format!("`{name}` is an effect: call one of its operations, or write a `handler`")
            }
            Value if is(Type) => format!("`{name}` is a type: call one of its constructors"),
            Value if is(Module) => {
                format!("`{name}` is a module: write `{name}::` and a name in it")
            }
            Module if is(Type) || is(Effect) => {
                format!("`{name}` is not a module: write what follows `{name}::` by itself")
            }
            Operation if is(Value) => format!("`{name}` is not an operation of any effect"),
            _ => return None,
        })
    }

    /// The first few modules that export this name, each with its path from here.
    pub fn exporting_modules(
        &self,
        namespace: Namespace,
        name: &str,
    ) -> impl Iterator<Item = (ModuleId, String)> {
        let exports =
            |&module: &ModuleId| !self.public(self.members(module, namespace, name)).is_empty();
        // The prelude only passes on what other modules export.
        let is_origin = |&it: &ModuleId| !self.is_prelude(it);
        let (std, own): (Vec<_>, Vec<_>) = self
            .modules
            .ids()
            .filter(exports)
            .filter(is_origin)
            .partition(|&module| self.modules[module].is_std);
        own.into_iter()
            .chain(std)
            .filter_map(|module| Some((module, self.module_path(module)?)))
            .take(4)
    }

    fn private_declaration(&self, namespace: Namespace, name: &str) -> Option<Span> {
        let own = self.modules.ids().filter(|&module| !self.modules[module].is_std);
        let mut members = own.flat_map(|module| self.members(module, namespace, name));
        let is_declaration = |definition| !matches!(definition, Definition::Module(_));
        members.find_map(|&id| {
            let entry = &self.entries[id];
            (!entry.is_public && is_declaration(entry.definition)).then_some(entry.span)
        })
    }
}

/// Makes the last label of a row its tail: `<A, e>` becomes `<A | e>`.
fn make_tail(label: Span, Outline { sources, .. }: Outline) -> Option<Fix> {
    sources.after(label).trim_start().starts_with('>').then_some(())?;
    let fix = match sources.before(label).trim_end().strip_suffix(',') {
        Some(kept) => {
            Fix::replace(Span { start: kept.len() as u32, end: label.start, ..label }, " | ")
        }
        None => Fix::before(label, "|"),
    };
    Some(fix.titled("Add `|`"))
}
