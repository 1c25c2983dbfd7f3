//! What to say about a name that is unknown, private or ambiguous.

use super::{BUILTIN_TYPES, Definition, Failure, ModuleId, Namespace, Place, Scopes};
use crate::diagnostic::{Diagnostic, Fix};
use crate::source::Span;

/// What other languages call things, and what to write instead.
const FOREIGN: [(&[&str], &str); 16] = [
    (&["return"], "there is no `return`: the value of a block is its last expression"),
    (&["resume"], "`resume` exists only in a handler's clause for an operation"),
    (&["break", "continue"], "loops are recursive functions; to leave one early, use `std::abort`"),
    (&["perform", "raise", "do"], "an operation is performed by calling it: `ask()`"),
    (&["True", "False"], "the booleans are `true` and `false`"),
    (&["Some"], "write `Just`, after `use std::maybe;`"),
    (&["None", "null", "nil"], "write `Nothing()`, after `use std::maybe;`"),
    (&["Left", "Right"], "write `Err` and `Ok`, after `use std::result;`"),
    (&["println!", "print!", "putStrLn"], "write `println(text)`, after `use std::io;`"),
    (&["format!", "to_string"], "join strings with `++`, and make one with `std::show(x)`"),
    (&["vec!"], "a list is written `[1, 2, 3]`"),
    (&["Option"], "write `Maybe[a]`, after `use std::maybe;`"),
    (&["Either"], "write `Result[a, e]`, after `use std::result;`"),
    (&["Vec", "Array"], "write `List[a]`, after `use std::list;`"),
    (&["Unit", "Void"], "the type with one value is `()`"),
    (&["Integer", "Double", "Str", "Char", "Boolean"], "use `Int`, `Float`, `Bool` or `String`"),
];

impl Scopes {
    pub fn is_ambiguous(&self, failure: Failure) -> bool {
        !self.candidates(failure.place, failure.namespace, &failure.name.text).is_empty()
    }

    pub fn explain(&self, failure: Failure) -> Diagnostic {
        if self.is_ambiguous(failure) {
            return self.ambiguous(failure);
        }
        match failure.place {
            Place::Module(module) => self.not_exported(failure, module),
            Place::Scope(_) => self.not_in_scope(failure),
        }
    }

    fn ambiguous(&self, Failure { name, namespace, place }: Failure) -> Diagnostic {
        let mut error = Diagnostic::error(name.span, format!("`{}` is ambiguous", name.text));
        let mut paths = Vec::new();
        for id in self.candidates(place, namespace, &name.text).into_iter().rev().take(5) {
            let entry = &self.entries[id];
            error = error.related(entry.span, format!("this brings one `{}`", name.text));
            paths.extend(self.path_to(namespace, &name.text, entry.definition));
        }
        match paths.is_empty() {
            true => error.help("remove all but one of these imports"),
            false => error.help(format!("write `{}`", paths.join("` or `"))),
        }
    }

    fn not_exported(&self, failure: Failure, module: ModuleId) -> Diagnostic {
        let (Failure { name, namespace, .. }, owner) = (failure, &self.modules[module]);
        let (text, noun, owner_name) = (&name.text, namespace.noun(), &owner.name.text);
        if let Some(&id) = self.members(module, namespace, text).first().filter(|_| !owner.is_std) {
            return Diagnostic::error(name.span, format!("`{text}` is private to `{owner_name}`"))
                .related(self.entries[id].span, "this has no `pub`")
                .help("write `pub` before it");
        }
        let message = format!("the module `{owner_name}` has no {noun} `{text}`");
        let error = Diagnostic::error(name.span, message);
        let exports = || self.exports(module);
        if namespace == Namespace::Module && exports().any(|export| export.name == text) {
            return error
                .help(format!("`use` takes a whole module: end the path at `{owner_name}`"));
        }
        if let [path, ..] = &self.exporters(namespace, text)[..] {
            return error.help(format!("it is in `{path}`"));
        }
        let names = exports().filter(|export| export.namespace == namespace);
        error.suggest(text, names.map(|export| export.name))
    }

    fn not_in_scope(&self, Failure { name, namespace, .. }: Failure) -> Diagnostic {
        let text = name.text.as_str();
        let error = Diagnostic::error(name.span, format!("unknown {} `{text}`", namespace.noun()));
        let exporters = self.exporters(namespace, text);
        if let [first, others @ ..] = &exporters[..] {
            let path = format!("{first}::{text}");
            let error =
                error.help(format!("it is in `{first}`: add `use {first};`, or write `{path}`"));
            let title = format!("Change to `{path}`");
            let error = error.fix(Fix { title, span: name.span, replacement: path });
            return match others {
                [] => error,
                _ => error.note(format!("there is also one in `{}`", others.join("`, `"))),
            };
        }
        if let Some(help) = self.misplaced(namespace, text) {
            return error.help(help);
        }
        if let Some((_, help)) = FOREIGN.iter().find(|(names, _)| names.contains(&text)) {
            return error.help(*help);
        }
        if let Some(span) = self.private_declaration(namespace, text) {
            return error.related(span, "this one is private to its module: it has no `pub`");
        }
        let visible = self.visible_at(self.mark()).filter(|other| other.namespace == namespace);
        let builtin = BUILTIN_TYPES.into_iter().filter(|_| namespace == Namespace::Type);
        error.suggest(text, visible.map(|other| other.name).chain(builtin))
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
            Effect if name.starts_with(char::is_lowercase) => {
                format!("a variable for further effects follows a bar: `<|{name}>`")
            }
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

    /// The paths of the modules that export this name.
    pub fn exporters(&self, namespace: Namespace, name: &str) -> Vec<String> {
        let exports =
            |&module: &ModuleId| !self.public(self.members(module, namespace, name)).is_empty();
        let (std, own): (Vec<_>, Vec<_>) =
            self.modules.ids().filter(exports).partition(|&module| self.modules[module].is_std);
        own.into_iter().chain(std).filter_map(|module| self.module_path(module)).take(4).collect()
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
