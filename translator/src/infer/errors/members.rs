//! Messages about fields, indices, methods and aliases.

use super::{count, quoted_list};
use crate::diagnostic::{Diagnostic, Fix, closest};
use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::infer::members::impls::MethodId;
use crate::infer::types::store::Head;
use crate::lean::{Consume, PushAll, Sort};
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::Name;
use crate::typed::{AliasId, DataId, VarId};

/// Rust's methods that need references or traits, and what to write instead.
const RUST_METHODS: &[(&[&str], &str)] = &[
    (&["entry"], "change an entry with `map.update(key, default, fn(old) { .. })`"),
    (&["iter_mut", "values_mut"], "loop over the indices or keys, and assign to `items[i]`"),
    (&["get_mut", "last_mut", "first_mut"], "assign to `items[i]`, or call a method on it"),
    (&["parse"], "parse a number with `parse_int()` or `parse_float()`"),
    (
        &["as_str", "as_ref", "to_owned", "into", "copied", "cloned"],
        "there are no references to convert: leave it out",
    ),
    (&["clone"], "every use of a value is a copy of its own already: leave it out"),
    (&["to_string"], "make a string with `format!(\"{}\", value)`"),
];

impl Checker<'_> {
    /// Reports `error`, unless the type is faulty or part of the program could not be read.
    fn report_about(&mut self, ty: NodeId, error: Diagnostic) {
        if self.store.is_error(ty) || self.is_incomplete {
            self.faults += 1;
        } else {
            self.report(error);
        }
    }

    fn field_names(&self, data: DataId, index: usize) -> Vec<String> {
        self.program.data[data].constructors[index]
            .field_names
            .iter()
            .map(|it| it.text.clone())
            .collect_vec()
    }

    /// The names of the fields of a value of this type, if it is a record.
    fn fields_of(&self, ty: NodeId) -> Vec<String> {
        match self.store.head(ty) {
            Some(Head::Data(data)) if self.program.data[data].constructors.len() == 1 => {
                self.field_names(data, 0)
            }
            _ => Vec::new(),
        }
    }

    fn methods_of(&self, ty: NodeId) -> impl Iterator<Item = MethodId> {
        let owner = self.owner(ty);
        self.methods.all.ids().filter(move |&it| Some(self.methods.all[it].owner) == owner)
    }

    /// The type of an `impl`, as that writes it.
    fn owner_text(&self, method: MethodId) -> &str {
        self.text(self.methods.all[method].self_type.span)
    }

    pub fn report_unknown_receiver(
        &mut self,
        ty: NodeId,
        name: &Name,
        receiver: Span,
        is_call: bool,
    ) {
        let mut owners: Vec<_> = match is_call {
            true => self
                .visible_methods(&name.text)
                .map(|it| self.owner_text(it).to_owned())
                .collect_vec(),
            false => {
                let records = self.declarations.records.get(&name.text).into_iter().flatten();
                records.map(|&it| self.path_of(Namespace::Type, Definition::Data(it))).collect_vec()
            }
        };
        // The first is the example, so the program's own types come first, then the commonest.
        let common = ["Array[a]", "String", "Int", "Float", "Maybe[a]", "List[a]"];
        let own =
            self.visible_methods(&name.text).filter(|&it| !self.methods.all[it].is_std).count();
        if is_call {
            owners[own..].order_by_key(|it| {
                common.iter().position(|common| common == it).unwrap_or(common.len())
            });
        }
        let (text, noun) = (&name.text, if is_call { "method" } else { "field" });
        let is_number = text.starts_with(|it: char| it.is_ascii_digit());
        let error = Diagnostic::error(
            receiver,
            format!("the type of this must be known here, to find its {noun} `{text}`"),
        );
        let subject = Some(self.text(receiver))
            .filter(|it| it.chars().all(|it| it.is_alphanumeric() || it == '_'));
        let annotate = |ty: &str| match subject {
            Some(subject) => {
                format!("it needs an annotation where it is declared, such as `{subject}: {ty}`")
            }
            None => format!("it needs an annotation, such as `let value: {ty} = ..;`"),
        };
        let error = match &owners[..] {
            [] if is_number => {
                error.help(annotate("(Int, Int)") + "; or take it apart with `let (a, b) = ..;`")
            }
            [] => {
                let error = Diagnostic::error(
                    name.span,
                    format!("no type that is declared so far has a {noun} `{text}`"),
                );
                match is_call {
                    true => error.suggest(text, self.methods.by_name.keys().map(String::as_str)),
                    false => {
                        error.suggest(text, self.declarations.records.keys().map(String::as_str))
                    }
                }
            }
            [only] => error.note(format!("`{only}` has one")).help(annotate(only)),
            [first, ..] => error
                .note(format!("{} each have one", quoted_list(&owners, "and")))
                .help(annotate(first)),
        };
        self.report_about(ty, error);
        self.store.unify(crate::infer::types::store::ERROR, ty).ok();
    }

    pub fn report_no_field(&mut self, ty: NodeId, name: &Name) {
        let ([shown], text, fields) = (self.show([ty]), &name.text, self.fields_of(ty));
        let error = Diagnostic::error(name.span, format!("`{shown}` has no field `{text}`"));
        let variant = match self.store.head(ty) {
            Some(Head::Data(data)) => self.program.data[data]
                .constructors
                .iter()
                .find(|it| it.field_names.iter().any(|it| it.text == *text)),
            _ => None,
        };
        let error = if let Some(constructor) = variant {
            let constructor = &constructor.name.text;
            error.help(format!("only `{constructor}` has: take it apart with `if let {constructor} {{ {text}, .. }} = value`"))
        } else if let Some(method) = self.method_of(ty, name) {
            let takes_only_self = self.methods.all[method]
                .function()
                .is_some_and(|it| it.receiver.is_some() && it.params.len() == 1);
            error.offer(
                format!("`{text}` is a method: call it"),
                takes_only_self.then(|| Fix::after(name.span, "()")),
            )
        } else if closest(text, fields.iter().map(String::as_str)).is_some() {
            error.suggest(text, fields.iter().map(String::as_str))
        } else if !fields.is_empty() {
            error.note(format!("it has {}", quoted_list(&fields, "and")))
        } else if let (Some(Head::Tuple), last @ 1..) =
            (self.store.head(ty), self.store.parts(ty).len().saturating_sub(1))
        {
            error.note(format!("its items are `.0` to `.{last}`"))
        } else {
            error
        };
        self.report_about(ty, error);
    }

    /// `is_call` after a dot, and otherwise after `::`.
    pub fn report_no_member(&mut self, ty: NodeId, name: &Name, is_call: bool) {
        let ([shown], text) = (self.show([ty]), &name.text);
        let private = self
            .methods_of(ty)
            .find(|&it| self.methods.all[it].name.text == *text && !self.methods.all[it].is_std);
        if let Some(private) = private {
            let decl = self.methods.all[private].decl.span;
            let error = Diagnostic::error(
                name.span,
                format!("`{text}` is private to the module of its `impl`"),
            );
            let error = error.related(self.methods.all[private].name.span, "this has no `pub`");
            return self.report(error.offer("write `pub` before it", [Fix::before(decl, "pub ")]));
        }
        let noun = if is_call { "method" } else { "function, constant or constructor" };
        let error = Diagnostic::error(name.span, format!("`{shown}` has no {noun} `{text}`"));
        let mut names = self
            .methods_of(ty)
            .filter(|&it| self.is_visible(it))
            .map(|it| &*self.methods.all[it].name.text)
            .collect_vec();
        if let (false, Some(Head::Data(data))) = (is_call, self.store.head(ty)) {
            names.push_all(self.program.data[data].constructors.iter().map(|it| &*it.name.text));
        }
        let is_own = |&it: &Definition| !self.input.sources.is_std(self.name_of(it).span);
        let error = if is_call && self.fields_of(ty).contains(text) {
            error.help(format!(
                "`{text}` is a field: read it as `value.{text}`, or call it as `(value.{text})(..)`"
            ))
        } else if let Some(later) = self.outline().later_member(text, name.span) {
            error
                .related(later, "one is declared here, after this use")
                .help("move that `impl` up: blocks that follow each other directly see each other")
        } else if let Some((_, help)) = RUST_METHODS.iter().find(|it| it.0.contains(&&**text)) {
            error.help(*help)
        } else if is_call && self.is_unit(ty) {
            error.help("a generator gives `()`, and no iterator: loop over it with `for`")
        } else if closest(text, names.iter().copied()).is_some() {
            error.suggest(text, names)
        } else if is_call && self.scopes.meanings(Namespace::Value, text).iter().any(is_own) {
            error.help(format!("`{text}` is a plain function: call it as `{text}(..)`"))
        } else {
            error
        };
        self.report_about(ty, error);
    }

    pub fn report_no_receiver(&mut self, method: MethodId, name: &Name) {
        let (owner, text) =
            (self.owner_text(method).split('[').next().unwrap_or_default(), &name.text);
        let error = Diagnostic::error(
            name.span,
            format!("`{text}` takes no `self`, so it is not a method"),
        );
        self.report(error.help(format!("name it as `{owner}::{text}`")));
    }

    pub fn report_mutating_as_function(&mut self, Name { text, span }: &Name) {
        let error = Diagnostic::error(
            *span,
            format!("`{text}` takes `&mut self`, so it can only be called on a variable"),
        );
        self.report(error.help(format!("write `variable.{text}(..)`")));
    }

    pub fn report_method_arity(&mut self, method: MethodId, given: usize, span: Span) {
        let it = &self.methods.all[method];
        let Some(function) = it.function() else { return };
        let takes = count(function.params.len() - 1, "argument");
        let error = Diagnostic::error(
            span,
            format!("`{}` takes {takes} besides `self`, but is given {given}", it.name.text),
        );
        let params = function
            .params
            .iter()
            .map(|it| it.ty.as_ref().map_or(it.pattern.span, |ty| it.pattern.span.to(ty.span)));
        let params = params.skip(1).map(|span| self.text(span)).collect_vec();
        self.report(error.note(format!(
            "it is called as `.{}({})`",
            it.name.text,
            params.join(", ")
        )));
    }

    pub fn report_not_indexed(&mut self, ty: NodeId, span: Span) {
        let [shown] = self.show([ty]);
        let error = Diagnostic::error(span, format!("`{shown}` cannot be indexed"));
        let error = match self.store.head(ty) {
            _ if self.store.flexible(ty).is_some() => {
                Diagnostic::error(span, "the type of this must be known here, to index it")
                    .help("it needs an annotation, such as `items: Array[Int]`")
            }
            Some(Head::Data(data)) if data == self.program.known.list => error
                .help("`[1, 2]` is a linked list: make an array of it with `Array::from([1, 2])`"),
            Some(Head::Tuple) => error.help("the items of a tuple are `.0`, `.1` and so on"),
            _ if shown == "String" => {
                error.help("index `text.bytes()`, or the array `text.chars()`")
            }
            _ => error.note("an `Array`, a `Deque`, a `HashMap` and `Bytes` can"),
        };
        self.report_about(ty, error);
    }

    pub fn report_unknown_field(&mut self, data: DataId, index: usize, name: &Name) {
        let (constructor, fields) =
            (&self.program.data[data].constructors[index].name.text, self.field_names(data, index));
        let error =
            Diagnostic::error(name.span, format!("`{constructor}` has no field `{}`", name.text));
        let is_alone = !self.input.sources.after(name.span).trim_start().starts_with(':');
        self.report(match closest(&name.text, fields.iter().map(String::as_str)) {
            Some(meant) if is_alone => error.offer(
                format!("did you mean `{meant}`?"),
                [Fix::before(name.span, format!("{meant}: "))],
            ),
            Some(_) => error.suggest(&name.text, fields.iter().map(String::as_str)),
            None if fields.is_empty() => {
                error.help(format!("its fields have no names: write `{constructor}(..)`"))
            }
            None => error.note(format!("it has {}", quoted_list(&fields, "and"))),
        });
    }

    pub fn report_field_twice(&mut self, name: &Name, first: Span) {
        let error =
            Diagnostic::error(name.span, format!("the field `{}` is named twice", name.text));
        self.report(error.related(first, "this is the first"));
    }

    pub fn report_missing_fields(
        &mut self,
        data: DataId,
        index: usize,
        missing: &[usize],
        span: Span,
        is_pattern: bool,
    ) {
        let (constructor, fields) =
            (&self.program.data[data].constructors[index].name.text, self.field_names(data, index));
        let names = missing.iter().filter_map(|&it| fields.get(it).cloned()).collect_vec();
        if names.is_empty() {
            let error =
                Diagnostic::error(span, format!("the fields of `{constructor}` have no names"));
            return self
                .report(error.help(format!("write them in parentheses: `{constructor}(..)`")));
        }
        let error = Diagnostic::error(
            span,
            format!("this `{constructor}` lacks {}", quoted_list(&names, "and")),
        );
        let inside = self.text(Span { end: span.end.saturating_sub(1), ..span }).trim_end();
        let last = Span { end: span.start + inside.len() as u32, ..span };
        self.report(match is_pattern {
            true => error.offer(
                "end it with `..`, to ignore the other fields",
                [Fix::after(last, if inside.ends_with([',', '{']) { " .." } else { ", .." })],
            ),
            false => error.help(
                "give each field a value, or take the rest from another record with `..base`",
            ),
        });
    }

    pub fn report_fields_by_place(&mut self, data: DataId, index: usize, span: Span) {
        let (constructor, fields) =
            (&self.program.data[data].constructors[index].name.text, self.field_names(data, index));
        let error = Diagnostic::error(span, format!("the fields of `{constructor}` have names"));
        let error = error
            .help(format!("write them in braces: `{constructor} {{ {} }}`", fields.join(", ")));
        let is_in_head = self.input.sources.after(span).trim_start().starts_with('{');
        self.report(if is_in_head {
            error.note("in the head of an `if`, a `match` or a loop, a record takes parentheses")
        } else {
            error
        });
    }

    pub fn report_base_of_variant(&mut self, data: DataId, span: Span) {
        let message = format!(
            "`{}` has several constructors, so this may be any of them",
            self.program.data[data].name.text
        );
        self.report(
            Diagnostic::error(span, message)
                .help("take it apart with `match`, and write every field"),
        );
    }

    pub fn report_unbound_in_alternative(&mut self, variable: VarId, alternative: Span) {
        let name = &self.program.variables[variable].name;
        let error = Diagnostic::error(
            alternative,
            format!("this alternative does not bind `{}`", name.text),
        );
        self.is_incomplete = true;
        self.report(
            error
                .related(name.span, "another does")
                .help("bind the same names in each, or write an arm for each"),
        );
    }

    pub fn report_misplaced_rest(&mut self, span: Span) {
        let error = Diagnostic::error(span, "it is not known how many items `..` stands for here");
        self.report(error.help("write a `_` for each"));
    }

    pub fn report_impl_of_variable(&mut self, ty: NodeId, span: Span) {
        if !self.store.is_error(ty) {
            let error =
                Diagnostic::error(span, "an `impl` is for one type, and not for a variable");
            self.report(error.help("write a plain function, which can take any type"));
        }
    }

    pub fn report_member_twice(&mut self, name: &Name, first: Span) {
        let error =
            Diagnostic::error(name.span, format!("`{}` is declared twice for one type", name.text));
        self.report(error.related(first, "this is the first").help("rename one of them"));
    }

    pub fn report_constant_in_cycle(&mut self, constant: MethodId, span: Span) {
        let name = self.methods.all[constant].name;
        let error = Diagnostic::error(
            span,
            format!("the constant `{}` is needed for its own value", name.text),
        );
        self.report(error.related(name.span, "it is declared here").help("make it a function"));
    }

    pub fn report_alias_too_early(&mut self, alias: AliasId, span: Span) {
        let name = &self.program.aliases[alias].name.text;
        let error =
            Diagnostic::error(span, format!("the alias `{name}` is used before it has a meaning"));
        self.report(error.help(
            "an alias sees only the aliases before it; a recursive type needs a constructor",
        ));
    }

    pub fn report_alias_as_one_effect(&mut self, span: Span) {
        let error =
            Diagnostic::error(span, "this takes one effect, and the alias stands for a row");
        self.report(error.help("name the effect itself"));
    }

    /// Nothing shows this, since the program is then checked again with all of `std`.
    pub fn report_unread_std(&mut self, name: &str, span: Span) {
        self.report(Diagnostic::error(span, format!("this needs `{name}`, which `std` lacks")));
    }
}
