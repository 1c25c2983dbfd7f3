//! Types at run time. An operation needs them to find the handler of its own type arguments.

use crate::builtins::BuiltinType;
use crate::index::{Interner, Map, ids};
use crate::typed::{
    Argument, DataId, EffectId, ExternTypeId, Label, ParamId, Program, Type, TypeId, type_arguments,
};

ids! {
    /// A type or a label, without variables and without rows.
    Ground,
    /// What the type variables in scope stand for.
    TypeScope,
}

/// The empty scope.
impl Default for TypeScope {
    fn default() -> Self {
        Self(0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    Builtin(BuiltinType),
    Tuple,
    Data(DataId),
    Extern(ExternTypeId),
    Function,
    Handler,
    Elaboration,
    Label(EffectId),
}

/// `check` rejects endless instantiation, so these tables stay finite however long a program runs.
pub(super) struct Types<'p> {
    program: &'p Program,
    grounds: Interner<Ground, (Head, Vec<Ground>)>,
    /// Each is sorted by variable.
    scopes: Interner<TypeScope, Vec<(ParamId, Ground)>>,
    resolved: Map<(TypeId, TypeScope), Ground>,
    /// The results of `instantiate`, by its arguments. The two lists go by their addresses.
    instances: Map<(TypeScope, usize, usize, TypeScope), TypeScope>,
}

impl<'p> Types<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut scopes = Interner::default();
        scopes.intern(Vec::new());
        Self {
            program,
            grounds: Interner::default(),
            scopes,
            resolved: Map::default(),
            instances: Map::default(),
        }
    }

    /// `scope`, with `generics` standing for `types`, which are written in the scope `at`.
    /// Those for which `types` has none stand for `()`.
    pub fn instantiate(
        &mut self,
        scope: TypeScope,
        generics: &'p [ParamId],
        types: &'p [TypeId],
        at: TypeScope,
    ) -> TypeScope {
        if generics.is_empty() {
            return scope;
        }
        let key = (scope, generics.as_ptr().addr(), types.as_ptr().addr(), at);
        if let Some(&instance) = self.instances.get(&key) {
            return instance;
        }
        let mut entries = self.scopes[scope].clone();
        entries.retain(|(param, _)| !generics.contains(param));
        for (index, &param) in generics.iter().enumerate() {
            let ground = match types.get(index) {
                Some(&ty) => self.resolve(ty, at),
                None => self.unit(),
            };
            entries.push((param, ground));
        }
        entries.sort_unstable();
        let instance = self.scopes.intern(entries);
        self.instances.insert(key, instance);
        instance
    }

    pub fn label(&mut self, label: &Label, scope: TypeScope) -> Ground {
        let arguments = self.arguments(&label.arguments, scope);
        self.grounds.intern((Head::Label(label.effect), arguments))
    }

    pub fn labels(&mut self, labels: &[Label], scope: TypeScope) -> Vec<Ground> {
        labels.iter().map(|label| self.label(label, scope)).collect()
    }

    pub fn is_builtin(&mut self, ty: TypeId, scope: TypeScope, builtin: BuiltinType) -> bool {
        let ground = self.resolve(ty, scope);
        self.grounds[ground].0 == Head::Builtin(builtin)
    }

    /// Whether `scope` gives a meaning to every variable of `ty`.
    pub fn determines(&self, scope: TypeScope, ty: TypeId) -> bool {
        let is_known = |ty| self.determines(scope, ty);
        let has_known = |label: &Label| type_arguments(&label.arguments).all(is_known);
        match &self.program.types[ty] {
            Type::Extern(_) => true,
            Type::Builtin(_, items) | Type::Tuple(items) => items.iter().copied().all(is_known),
            Type::Data(_, arguments) => type_arguments(arguments).all(is_known),
            Type::Function { params, result, .. } => {
                params.iter().copied().all(is_known) && is_known(*result)
            }
            Type::Handler { handled, input, output, .. } => {
                handled.iter().all(has_known) && is_known(*input) && is_known(*output)
            }
            Type::Elaboration { label, .. } => has_known(label),
            Type::Param(param) => self.meaning(*param, scope).is_some(),
        }
    }

    fn resolve(&mut self, ty: TypeId, scope: TypeScope) -> Ground {
        if let Some(&ground) = self.resolved.get(&(ty, scope)) {
            return ground;
        }
        let program = self.program;
        let shape = match &program.types[ty] {
            Type::Builtin(builtin, parts) => {
                (Head::Builtin(*builtin), self.each(parts.iter().copied(), scope))
            }
            Type::Extern(id) => (Head::Extern(*id), Vec::new()),
            Type::Tuple(items) => (Head::Tuple, self.each(items.iter().copied(), scope)),
            Type::Data(data, arguments) => (Head::Data(*data), self.arguments(arguments, scope)),
            Type::Function { params, result, .. } => {
                (Head::Function, self.each(params.iter().copied().chain([*result]), scope))
            }
            Type::Handler { handled, input, output, .. } => {
                let mut parts = self.labels(handled, scope);
                parts.sort_unstable();
                parts.extend(self.each([*input, *output], scope));
                (Head::Handler, parts)
            }
            Type::Elaboration { label, .. } => (Head::Elaboration, vec![self.label(label, scope)]),
            Type::Param(param) => {
                return self.meaning(*param, scope).unwrap_or_else(|| self.unit());
            }
        };
        let ground = self.grounds.intern(shape);
        self.resolved.insert((ty, scope), ground);
        ground
    }

    fn meaning(&self, wanted: ParamId, scope: TypeScope) -> Option<Ground> {
        self.scopes[scope].iter().find(|(param, _)| *param == wanted).map(|&(_, ground)| ground)
    }

    fn each(&mut self, types: impl IntoIterator<Item = TypeId>, scope: TypeScope) -> Vec<Ground> {
        types.into_iter().map(|ty| self.resolve(ty, scope)).collect()
    }

    fn arguments(&mut self, arguments: &[Argument], scope: TypeScope) -> Vec<Ground> {
        self.each(type_arguments(arguments), scope)
    }

    fn unit(&mut self) -> Ground {
        self.grounds.intern((Head::Tuple, Vec::new()))
    }
}
