//! Modules, imports and top-level bindings.

use crate::infer::draft::{self, Binding, BindingKind};
use crate::infer::effects::perform::{Ambient, Limit};
use crate::infer::expressions::binding::{Member, Site};
use crate::infer::expressions::name::declared_name;
use crate::infer::types::annotation::Written;
use crate::infer::types::settle::Settler;
use crate::infer::types::store::{CLOSED, ERROR};
use crate::infer::{Checker, Signature};
use crate::lean::{Consume, PushAll};
use crate::resolve::{Definition, ModuleId, Namespace};
use crate::source::Span;
use crate::syntax::{self, Decl, DeclKind, Name, Path};
use crate::typed::{TypePrinter, VarId};

impl<'a> Checker<'a> {
    /// Checks the declarations of a module. The one at `main` may perform the effects of `std::io`.
    pub fn declarations(&mut self, decls: &'a [Decl], main: Option<Span>) {
        let is_impl = |decl: &Decl| matches!(decl.kind, DeclKind::Impl(_));
        // Mirrors that follow each other see each other, as the Rust types do.
        let are_together = |last: &Decl, next: &Decl| {
            next.is_joined || is_impl(last) && is_impl(next) || last.is_mirror() && next.is_mirror()
        };
        for group in decls.chunk_by(are_together) {
            if self.has_too_large {
                break;
            }
            let decl = &group[0];
            let limit = if main == Some(decl.span) { Limit::Main } else { Limit::TopLevel };
            let site = Site {
                span: decl.span,
                docs: &decl.docs,
                is_public: decl.is_public,
                ambient: Ambient { row: CLOSED, limit },
            };
            self.written = Written::default();
            match &decl.kind {
                DeclKind::Module(name, body) => {
                    let body = body.as_deref().unwrap_or_default();
                    let module = self.module(name, &decl.docs, body, self.scopes.in_std());
                    self.declare(
                        Namespace::Module,
                        name,
                        Definition::Module(module),
                        decl.is_public,
                    );
                }
                DeclKind::Use(path) => self.import(path, decl.is_public),
                DeclKind::Let(binding) => {
                    let binding = self.let_binding(binding, site);
                    self.top_level(binding, false);
                }
                DeclKind::Elaboration(elaboration) => {
                    let binding = self.nameless_elaboration(elaboration, site);
                    self.program.bindings.push(binding);
                }
                DeclKind::Function(..)
                | DeclKind::Type(_)
                | DeclKind::Effect(_)
                | DeclKind::Alias(_) => self.group(group),
                DeclKind::Impl(_) => self.impls(group),
                DeclKind::ExternFunction(function) => self.extern_function(function, decl),
                DeclKind::ExternType(name, rust, traits) => {
                    self.extern_type(name, rust.as_ref(), traits, decl);
                }
                DeclKind::Error(name) => {
                    if let Some(name) = name {
                        let variable = self.new_variable(name, ERROR);
                        self.bring_into_scope(variable, decl.is_public);
                    }
                }
            }
        }
    }

    pub fn module(
        &mut self,
        name: &Name,
        docs: &[String],
        body: &'a [Decl],
        is_std: bool,
    ) -> ModuleId {
        let module = self.scopes.open_module(declared_name(name, docs), is_std);
        if is_std {
            self.std.get_or_insert(module);
        }
        self.declarations(body, None);
        self.scopes.close_module();
        module
    }

    fn import(&mut self, path: &Path, is_public: bool) {
        if let Some(target) = self.input.imports.targets.get(&path.span) {
            return self.import_library(path, target.as_ref(), is_public);
        }
        // The prelude exports `std`, which it is a part of, and which has no name until it is complete.
        if self.scopes.in_std() && path.name.text == "std" {
            return self.scopes.export_surroundings(path.span);
        }
        // `use list;` before `use std;` is a fault, but what it means is plain.
        let meant =
            self.std.and_then(|std| self.scopes.member(std, Namespace::Module, &path.name.text));
        match self.lookup(Namespace::Module, path).or(meant) {
            Some(Definition::Module(module)) => self.scopes.import(module, path.span, is_public),
            _ => self.is_incomplete = true,
        }
    }

    fn group(&mut self, group: &[Decl]) {
        self.declare_group(group);
        let functions = group.iter().filter_map(|decl| match &decl.kind {
            DeclKind::Function(name, function) => Some(Member {
                docs: &decl.docs,
                is_public: decl.is_public,
                ..Member::new(name, function)
            }),
            _ => None,
        });
        let functions = functions.collect_vec();
        if !functions.is_empty() {
            let binding = self.functions(&functions, group[0].span.to(group[group.len() - 1].span));
            self.top_level(binding, true);
        }
    }

    fn nameless_elaboration(&mut self, elaboration: &syntax::Elaboration, site: Site) -> Binding {
        let name = Name { text: String::new(), span: elaboration.effect.span };
        let pattern = syntax::Pattern { span: name.span, kind: syntax::PatternKind::Name(name) };
        self.value_binding(&pattern, None, site, |this, want, _| {
            this.elaboration(elaboration, want, site.span)
        })
    }

    fn top_level(&mut self, binding: Binding, is_fn: bool) {
        if self.input.for_tools && self.input.sources.is_own(binding.span) {
            match &binding.kind {
                BindingKind::Value(pattern, _) => self.note_signatures(pattern),
                BindingKind::Functions(group) => {
                    for (variable, function) in group {
                        let names = function.params.iter().map(|param| self.pattern_text(param));
                        let names = names.collect_vec();
                        self.note_signature(*variable, is_fn.then_some(&names));
                    }
                }
            }
        }
        self.program.bindings.push(binding);
    }

    fn pattern_text(&self, pattern: &draft::Pattern) -> String {
        let text = &self.input.sources.files[pattern.span.file].text;
        text.get(pattern.span.start as usize..pattern.span.end as usize).unwrap_or("_").to_owned()
    }

    fn note_signatures(&mut self, pattern: &draft::Pattern) {
        for variable in pattern.variables() {
            self.note_signature(variable, None);
        }
    }

    fn note_signature(&mut self, variable: VarId, params: Option<&[String]>) {
        let node = self.program.variables[variable].ty;
        let ty = Settler::for_message(&self.store, &mut self.program).ty(node);
        let paths = |nominal| self.nominal_path(nominal);
        let name = &self.program.variables[variable].name.text;
        let text = TypePrinter::new(&self.program).with_paths(&paths).signature(name, params, ty);
        let module = self.scopes.current_module();
        self.facts.signatures.push_all(module.map(|module| Signature { variable, module, text }));
    }
}
