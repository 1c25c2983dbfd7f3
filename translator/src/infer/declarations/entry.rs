//! The program as a whole: `std`, then the entry file, its `main` and its exports.

use crate::index::Set;
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId};
use crate::infer::effects::perform::{Ambient, Limit};
use crate::infer::expressions::name::Role;
use crate::infer::types::store::{CLOSED, Head};
use crate::infer::types::want::Want;
use crate::lean::Consume;
use crate::resolve::{Definition, ModuleId, Namespace, Visible};
use crate::source::Span;
use crate::typed::{self, EffectId, Export, Exported, KnownTypes, VarId};

const AT_MAIN: Ambient = Ambient { row: CLOSED, limit: Limit::Main };

impl Checker<'_> {
    pub fn program(&mut self) {
        let (name, decls) = self.input.std;
        let std = self.module(name, &[], decls, true);
        self.declare(Namespace::Module, name, Definition::Module(std), false);
        let if_read = |module, name| match self.in_std(module, Namespace::Type, name)? {
            Definition::Data(id) => Some(id),
            _ => None,
        };
        let known = |module, name| if_read(module, name).expect("this module is always read");
        self.program.known = KnownTypes {
            maybe: known("maybe", "Maybe"),
            result: known("result", "Result"),
            list: known("list", "List"),
            range: if_read("range", "Range"),
            inclusive_range: if_read("range", "RangeInclusive"),
        };

        self.check_libraries();
        let span = Span { file: self.input.entry, start: 0, end: 0 };
        let root = typed::Name { text: String::new(), span, docs: Vec::new() };
        let root = self.scopes.open_module(root, false);
        let main = self.input.decls.iter().rfind(|decl| decl.declares_main());
        self.declarations(self.input.decls, main.map(|decl| decl.span));
        if let [definition @ Definition::Variable(main)] =
            self.scopes.meanings(Namespace::Value, "main")[..]
        {
            self.scopes.note_use(Namespace::Value, "main", definition);
            self.program.main = self.main(main);
        }
        self.facts.final_scope = self.scopes.mark();
        self.scopes.close_module();
        self.program.exports = self.exports(root, &mut Set::default());
        self.note_public_members();
        if self.input.for_tools {
            self.check_members_from(0);
            self.note_methods();
        }
        self.check_intercepted();
        self.warn_of_unused();
    }

    fn main(&mut self, main: VarId) -> Option<Expr> {
        let span = self.program.variables[main].name.span;
        let value = self.variable(main, span, AT_MAIN);
        let Role::Function = self.locals[main].role else { return Some(value) };
        let function = self.store.as_function(value.ty)?;
        if !function.params.is_empty() {
            self.report_main_parameters(span);
        }
        let call = ExprKind::Call(Box::new(value), Vec::new());
        Some(self.under_real_handlers(Expr { kind: call, ty: function.result, span }, function.row))
    }

    /// The handler that gives an effect of `std::io` its real meaning.
    pub fn real_handler(&self, effect: EffectId) -> Option<VarId> {
        let name = &self.program.effects[effect].name.text;
        (self.in_std("io", Namespace::Effect, name)? == Definition::Effect(effect)).then_some(())?;
        match self.in_std("io", Namespace::Value, &format!("real_{name}"))? {
            Definition::Variable(handler) => Some(handler),
            _ => None,
        }
    }

    /// Handles the effects of `std::io` in the row of `main`, and reports any other.
    pub fn under_real_handlers(&mut self, mut main: Expr, row: NodeId) -> Expr {
        let (mut handled, mut seen) = (Vec::new(), Set::default());
        for label in self.store.split_row(row).0 {
            let Some(effect) = self.store.effect(label).filter(|&it| seen.insert(it)) else {
                continue;
            };
            let Some(handler) = self.real_handler(effect) else { continue };
            let Expr { ty, span, .. } = main;
            let handler = self.variable(handler, span, AT_MAIN);
            if let (Some(Head::Handler), &[_, input, _, output]) =
                (self.store.head(handler.ty), self.store.parts(handler.ty))
            {
                self.expect(ty, Want::from(input), span);
                self.expect(output, Want::from(ty), span);
            }
            main = Expr { kind: ExprKind::Handle(Box::new(handler), Box::new(main)), ty, span };
            handled.push(label);
        }
        // A tail that is left stands for effects that `main` is free not to have.
        let (labels, _) = self.store.split_row(row);
        let (row, allowed) = (self.store.row(&labels, CLOSED), self.store.row(&handled, CLOSED));
        self.require(row, main.span, Ambient { row: allowed, ..AT_MAIN });
        main
    }

    /// A module that several paths export is listed under the first, and those of `std` never.
    fn exports(&self, module: ModuleId, seen: &mut Set<ModuleId>) -> Vec<Export> {
        let export = |visible: Visible| {
            let item = match (visible.namespace, visible.definition) {
                (_, Definition::Module(inner))
                    if !self.scopes.modules[inner].is_std && seen.insert(inner) =>
                {
                    Exported::Module(self.exports(inner, seen))
                }
                (Namespace::Value, Definition::Variable(id)) if !visible.name.is_empty() => {
                    Exported::Value(id)
                }
                (_, Definition::Data(id)) => Exported::Data(id),
                (_, Definition::Effect(id)) => Exported::Effect(id),
                (_, Definition::ExternType(id)) => Exported::ExternType(id),
                (_, Definition::ExternFn(id)) => Exported::ExternFn(id),
                _ => return None,
            };
            Some(Export { name: self.name_of(visible.definition).clone(), item })
        };
        self.scopes.exports(module).filter_map(export).collect_vec()
    }
}
