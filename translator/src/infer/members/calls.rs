//! Finding a member by its type, as in `stack.push(x)` and `Stack::new()`, and calling it.

use super::impls::MethodId;
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId, Statement};
use crate::infer::effects::perform::{Ambient, Cause};
use crate::infer::expressions::build::unit;
use crate::infer::expressions::name::faulty;
use crate::infer::imperative::places::{Change, Place};
use crate::infer::types::want::Want;
use crate::lean::Consume;
use crate::resolve::{BUILTIN_TYPES, Definition, Namespace};
use crate::source::Span;
use crate::syntax::{self, MethodCall, Name, Path, Receiver, TypeKind};

impl Checker<'_> {
    /// The members of this name that may be used here, the program's own first.
    pub fn visible_methods(&self, name: &str) -> impl Iterator<Item = MethodId> {
        let all = self.methods.by_name.get(name).into_iter().flatten().rev().copied();
        all.filter(|&method| self.is_visible(method))
    }

    pub fn is_visible(&self, method: MethodId) -> bool {
        let it = &self.methods.all[method];
        match self.scopes.in_std() {
            true => it.is_std,
            false => it.decl.is_public || self.scopes.is_inside(&it.scope),
        }
    }

    pub fn method_of(&self, ty: NodeId, name: &Name) -> Option<MethodId> {
        let owner = self.owner(ty)?;
        self.visible_methods(&name.text).find(|&it| self.methods.all[it].owner == owner)
    }

    /// Whether a `for` can call it with just a value.
    pub fn is_generator_method(&self, method: MethodId) -> bool {
        self.methods.all[method].function().is_some_and(|function| {
            function.params.len() == 1
                && function.receiver.is_some_and(|it| it != Receiver::Mutable)
        })
    }

    /// The type that a path names, with its arguments left to inference.
    pub fn type_named(&mut self, path: &Path) -> Option<NodeId> {
        let is_predefined = match (&path.modules[..], &*path.name.text) {
            ([], "Self") => self.methods.current.is_some(),
            ([], name) => BUILTIN_TYPES.contains(&name),
            _ => false,
        };
        let is_type = is_predefined || self.scopes.peek(Namespace::Type, path).is_some();
        let ty = syntax::Type { kind: TypeKind::Named(path.clone(), Vec::new()), span: path.span };
        is_type.then(|| self.written_type(&ty))
    }

    /// The type before the last `::` of a path, if a type is what stands there.
    pub fn owner_in(&mut self, path: &Path) -> Option<NodeId> {
        let (name, modules) = path.modules.split_last()?;
        let span = Span { end: name.span.end, ..path.span };
        self.type_named(&Path { modules: modules.to_vec(), name: name.clone(), span })
    }

    /// `Type::name`, which is a constructor or a member.
    pub fn associated(&mut self, ty: NodeId, name: &Name) -> Option<Definition> {
        if let Some(constructor) = self.constructor_of(ty, name) {
            return Some(constructor);
        }
        let Some(method) = self.method_of(ty, name) else {
            self.report_no_member(ty, name, false);
            return None;
        };
        let definition = self.method_named(method, name);
        if self.methods.all[method].receiver() == Some(Receiver::Mutable) {
            self.report_mutating_as_function(name);
            return None;
        }
        definition
    }

    fn method_named(&mut self, method: MethodId, name: &Name) -> Option<Definition> {
        let definition = Definition::Variable(self.method_variable(method, name.span)?);
        self.scopes.refer(name.span, Namespace::Member, Some(definition));
        Some(definition)
    }

    /// The method that `.name` means after a place. If the type of that is unknown, it is the only
    /// method of that name which the program declares.
    fn method_after(&mut self, receiver: &Place, name: &Name) -> Option<MethodId> {
        self.learn_type(receiver.ty);
        self.offer_members(receiver.ty, name);
        if self.store.flexible(receiver.ty).is_some() {
            let is_candidate = |&it: &MethodId| {
                !self.methods.all[it].is_std && self.methods.all[it].receiver().is_some()
            };
            if let [only] = self.visible_methods(&name.text).filter(is_candidate).collect_vec()[..]
            {
                return Some(only);
            }
            self.report_unknown_receiver(receiver.ty, name, receiver.span, true);
            return None;
        }
        let method = self.method_of(receiver.ty, name);
        match method {
            None => self.report_no_member(receiver.ty, name, true),
            Some(it) if self.methods.all[it].receiver().is_none() => {
                self.report_no_receiver(it, name)
            }
            Some(_) => return method,
        }
        None
    }

    pub fn method_call(&mut self, call: &MethodCall, span: Span, at: Ambient) -> Expr {
        let MethodCall { receiver, name, arguments } = call;
        let mut place = self.place(receiver, at);
        let method = self.method_after(&place, name);
        let definition = method.and_then(|method| self.method_named(method, name));
        let callee = self.value(definition, name.span, at);
        let Some((method, function)) = method.zip(self.store.as_function(callee.ty)) else {
            return self.faulty_call(arguments, span);
        };
        if function.params.len() != arguments.len() + 1 {
            self.report_method_arity(method, arguments.len(), Span { end: span.end, ..name.span });
            return self.faulty_call(arguments, span);
        }
        self.expect(place.ty, Want::from(function.params[0]), place.span);
        let mut arguments = self.call_arguments(arguments, &function.params[1..], at);
        self.perform(function.row, Cause::Call(definition), span, at);
        let call = move |receiver: Expr, mut arguments: Vec<Expr>| {
            arguments.insert(0, receiver);
            Expr { kind: ExprKind::Call(callee.into(), arguments), ty: function.result, span }
        };
        if self.methods.all[method].receiver() != Some(Receiver::Mutable) {
            return call(self.read(place, at), arguments);
        }

        // The indices and the arguments come first, since they may read the place.
        let (mut steps, mut result): (Vec<Statement>, _) = (Vec::new(), faulty(span));
        self.fix_indices(&mut place, &mut steps);
        for argument in &mut arguments {
            *argument = self.named(&mut steps, "argument", std::mem::replace(argument, unit(span)));
        }
        let make = |this: &mut Self, steps: &mut Vec<Statement>, old: Expr| {
            let pair = call(old, arguments);
            let types = this.store.parts(pair.ty).to_vec();
            let mut parts = this.take_apart(steps, pair, None, &types);
            result = parts.pop().unwrap_or_else(|| faulty(span));
            parts.pop().unwrap_or_else(|| faulty(span))
        };
        self.update(
            place,
            Change::With { takes_old: true, make: Box::new(make) },
            Some(name),
            &mut steps,
            at,
        );
        Expr { span, ..Expr::block(steps, result) }
    }

    /// Calls a method that `std` gives the first argument's type, private or not.
    pub fn call_std_method(
        &mut self,
        name: &str,
        arguments: Vec<Expr>,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let (ty, mut all) =
            (arguments[0].ty, self.methods.by_name.get(name).into_iter().flatten().copied());
        let found = all.find(|&it| {
            self.methods.all[it].is_std && Some(self.methods.all[it].owner) == self.owner(ty)
        });
        if found.is_none() {
            self.report_no_member(ty, &Name { text: name.to_owned(), span }, true);
        }
        let variable = found.and_then(|method| self.method_variable(method, span));
        self.call_with(variable.map(Definition::Variable), arguments, span, at)
    }
}
