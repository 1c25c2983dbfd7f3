//! Declaring variables, and what a name gives when it is used as a value.

use std::rc::Rc;

use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId, Variable};
use crate::infer::effects::perform::Ambient;
use crate::infer::types::scheme::{Replacements, Scheme};
use crate::infer::types::store::{ERROR, Head};
use crate::resolve::{Definition, Namespace, Visible};
use crate::source::Span;
use crate::syntax::{Name, Path};
use crate::typed::{self, Nominal, VarId, VariableKind};

/// What inference knows of a variable.
pub struct Local {
    pub scheme: Scheme,
    pub role: Role,
    pub is_used: bool,
}

pub enum Role {
    Plain,
    /// A function's parameter whose type is inferred, and so has one row at all its uses.
    UnannotatedParameter,
    HandlerParameter,
    /// Bound by the pattern of a `for`.
    Item,
    /// Declared with `fn`, so that `main` is called.
    Function,
    /// In the group that is being checked. Holds what its uses have put for its row variables.
    Recursive(Vec<(Replacements, Span)>),
    /// The rest of a port, which a request pattern or `<m>` binds.
    Continuation,
    /// `resume`, with the names of its handler's parameters.
    Resume(Rc<[String]>),
    /// An argument of the elaboration's clause at this depth, with the labels on its parameter.
    Argument(usize, Rc<[NodeId]>),
}

pub fn declared_name(name: &Name, docs: &[String]) -> typed::Name {
    typed::Name { text: name.text.clone(), span: name.span, docs: docs.to_vec() }
}

/// Stands for an expression that has a fault.
pub fn faulty(span: Span) -> Expr {
    Expr { kind: ExprKind::Tuple(Vec::new()), ty: ERROR, span }
}

impl Checker<'_> {
    /// A variable that is not yet in scope.
    pub fn new_variable(&mut self, name: &Name, ty: NodeId) -> VarId {
        self.locals.push(Local { scheme: self.monomorphic(ty), role: Role::Plain, is_used: true });
        self.program.variables.push(Variable {
            name: declared_name(name, &[]),
            ty,
            kind: VariableKind::Written,
        })
    }

    pub fn bring_into_scope(&mut self, variable: VarId, is_public: bool) {
        let Variable { name, ty, .. } = &self.program.variables[variable];
        let definition = Definition::Variable(variable);
        let visible = Visible { namespace: Namespace::Value, name: &name.text, definition };
        self.scopes.declare(visible, name.span, is_public);
        let is_argument = matches!(self.locals[variable].role, Role::Argument(..));
        if self.store.head(*ty) == Some(Head::Elaboration)
            && !is_argument
            && let Some(effect) = self.store.effect(self.store.parts(*ty)[0])
        {
            let effect = &self.program.effects[effect].name.text;
            let visible = Visible { namespace: Namespace::Elaboration, name: effect, definition };
            self.scopes.declare(visible, name.span, is_public);
        }
    }

    /// Declares something other than a variable.
    pub fn declare(&mut self, space: Namespace, name: &Name, what: Definition, is_public: bool) {
        let Name { text, span } = name;
        if space != Namespace::Value
            && let Some(first) = self.scopes.declared_here(space, text)
        {
            self.report_declared_twice(space, name, first);
        }
        self.explain_earlier_use(text, *span, *span);
        let visible = Visible { namespace: space, name: text, definition: what };
        self.scopes.declare(visible, *span, is_public);
        if matches!(space, Namespace::Constructor | Namespace::Operation) {
            self.declare(Namespace::Value, name, what, is_public);
        }
    }

    pub fn lookup(&mut self, namespace: Namespace, path: &Path) -> Option<Definition> {
        self.scopes.resolve(namespace, path).map_err(|failure| self.report_unknown(failure)).ok()
    }

    pub fn name_of(&self, definition: Definition) -> &typed::Name {
        definition.name(&self.program, &self.scopes)
    }

    /// How to write a definition here, or failing that its bare name.
    pub fn path_of(&self, namespace: Namespace, definition: Definition) -> String {
        let name = &self.name_of(definition).text;
        self.scopes.path_to(namespace, name, definition).unwrap_or_else(|| name.clone())
    }

    pub fn nominal_path(&self, nominal: Nominal) -> Option<String> {
        let (namespace, definition) = match nominal {
            Nominal::Data(id) => (Namespace::Type, Definition::Data(id)),
            Nominal::Extern(id) => (Namespace::Type, Definition::ExternType(id)),
            Nominal::Effect(id) => (Namespace::Effect, Definition::Effect(id)),
        };
        match &self.name_of(definition).text {
            undeclared if undeclared.starts_with('@') => Some(undeclared.clone()),
            name => self.scopes.path_to(namespace, name, definition),
        }
    }

    /// Something that a module of `std` declares, public or not.
    pub fn in_std(&self, module: &str, namespace: Namespace, name: &str) -> Option<Definition> {
        match self.scopes.member(self.std?, Namespace::Module, module)? {
            Definition::Module(module) => self.scopes.member(module, namespace, name),
            _ => None,
        }
    }

    /// What `Cons` or `Nil` means in a list literal or pattern.
    pub fn list_name(&mut self, space: Namespace, name: &str, span: Span) -> Option<Definition> {
        match self.scopes.meanings(space, name)[..] {
            [] => self.in_std("list", space, name),
            [only] => {
                self.scopes.note_use(space, name, only);
                Some(only)
            }
            _ => {
                let name = Name { text: name.to_owned(), span };
                self.lookup(space, &Path { modules: Vec::new(), name, span })
            }
        }
    }

    /// The definition that a path names as a value. `arity` is that of the call, if it is called.
    pub fn value_named(&mut self, path: &Path, arity: Option<usize>) -> Option<Definition> {
        if path.name.text == crate::syntax::EXTERN_MEMBER {
            return self.methods.all[self.methods.current?].external.map(Definition::ExternFn);
        }
        if path.name.text.starts_with('@') {
            return Some(Definition::Operation(self.undeclared_effect(&path.name, arity)?, 0));
        }
        if !path.modules.is_empty()
            && self.scopes.peek(Namespace::Value, path).is_none()
            && let Some(owner) = self.owner_in(path)
        {
            return self.associated(owner, &path.name);
        }
        self.lookup(Namespace::Value, path)
    }

    pub fn value(&mut self, definition: Option<Definition>, span: Span, at: Ambient) -> Expr {
        let (kind, ty) = match definition {
            Some(Definition::Variable(variable)) => return self.variable(variable, span, at),
            Some(Definition::Constructor(data, index)) if self.has_named_fields(data, index) => {
                self.report_fields_by_place(data, index, span);
                return faulty(span);
            }
            Some(Definition::Constructor(data, index)) => {
                let scheme = self.declarations.constructors[data][index].clone();
                (ExprKind::Constructor(data, index), self.instantiate(&scheme, span).0)
            }
            Some(Definition::ExternFn(id)) => {
                let (ty, types) = self.instantiate(&self.declarations.externs[id].clone(), span);
                let span = self.methods.caller.unwrap_or(span);
                return Expr { kind: ExprKind::Extern(id, types), ty, span };
            }
            Some(Definition::Operation(effect, index)) => {
                return self.operation_as_value(effect, index, span);
            }
            _ => return faulty(span),
        };
        Expr { kind, ty, span }
    }

    pub fn variable(&mut self, variable: VarId, span: Span, at: Ambient) -> Expr {
        let scheme = self.locals[variable].scheme.clone();
        let mut replacements = Replacements::default();
        let types = self.freshen(&scheme.types, &mut replacements);
        self.freshen(&scheme.rows, &mut replacements);
        let ty = self.substitute(scheme.ty, &replacements, span);
        let local = &mut self.locals[variable];
        local.is_used = true;
        match &mut local.role {
            Role::Argument(depth, labels) => {
                let (depth, labels) = (*depth, labels.clone());
                self.name_argument(variable, depth, &labels, span, at);
                return Expr { kind: ExprKind::Argument(variable), ty, span };
            }
            Role::Recursive(uses) if !replacements.is_empty() => uses.push((replacements, span)),
            _ => {}
        }
        Expr { kind: ExprKind::Variable(variable, types), ty, span }
    }
}
