//! The rules for blocks, bindings and variables.
//!
//! A function is given its types where it is named. Any other generalised binding is evaluated in its
//! place, once for each list of types that its uses give and that is known there, or else once at
//! `()`. A use whose types are known only later has it evaluated then, which nothing can tell apart
//! from earlier, since it performs no effect.

use super::env::Env;
use super::machine::{Control, Machine, Step};
use super::observe::Rule;
use super::stack::Pending;
use super::types::TypeScope;
use super::value::{Generic, Value};
use super::{Stop, matching};
use crate::source::Span;
use crate::typed::{Binding, BindingKind, Expr, ExprKind, Pattern, Statement, TypeId, VarId};
use std::rc::Rc;

impl<'p> Machine<'p, '_> {
    /// Evaluates a top-level binding. Those before it are defined.
    pub fn define(&mut self, binding: &'p Binding) -> Result<(), Stop> {
        if let Some(observer) = &mut self.settings.observer {
            observer.begin(Some(binding));
        }
        let mut env = Env::default();
        let start = self.begin_binding(binding, &mut env, |_, _| {});
        let value = self.run(start)?;
        end_binding(binding, value, &mut env)?;
        for (variable, value) in env.iter() {
            self.globals[variable] = Some(value.clone());
        }
        Ok(())
    }

    /// What a top-level variable stands for, for a caller that keeps values between runs.
    pub fn global(&mut self, variable: VarId) -> &mut Option<Value<'p>> {
        &mut self.globals[variable]
    }

    pub(super) fn statements(
        &mut self,
        block: &'p Expr,
        place: usize,
        mut env: Env<'p>,
    ) -> Step<'p> {
        let (statements, value) = parts(block)?;
        let wait = |machine: &mut Self, env: &Env<'p>| {
            let kept = machine.mentions.kept_after(&statements[place], env);
            machine.stack.push(Pending::Statement(block, place), Vec::new(), kept);
        };
        Ok(match statements.get(place) {
            None => Control::Evaluate(value, env),
            Some(Statement::Bind(binding)) => self.begin_binding(binding, &mut env, wait),
            Some(Statement::Discard(expr)) => {
                wait(self, &env);
                self.note_cleanup(&statements[..place], expr);
                Control::Evaluate(expr, env)
            }
        })
    }

    /// `{ let p = v; rest }  ->  { rest[p := v] }` and `{ v; rest }  ->  { rest }`
    pub(super) fn end_statement(
        &mut self,
        block: &'p Expr,
        place: usize,
        value: Value<'p>,
        mut env: Env<'p>,
    ) -> Step<'p> {
        self.rule = Some(match &parts(block)?.0[place] {
            Statement::Bind(binding) => {
                end_binding(binding, value, &mut env).map(|()| Rule::Let)?
            }
            Statement::Discard(_) => Rule::Discard,
        });
        Ok(Control::Statements(block, place + 1, env))
    }

    /// Binds the names that need no value yet, lets `wait` push a frame, and starts the right side.
    fn begin_binding(
        &mut self,
        binding: &'p Binding,
        env: &mut Env<'p>,
        wait: impl FnOnce(&mut Self, &Env<'p>),
    ) -> Control<'p> {
        match &binding.kind {
            BindingKind::Value(_, code) if binding.generics.is_empty() => {
                wait(self, env);
                return Control::Evaluate(code, env.clone());
            }
            BindingKind::Value(pattern, code) => {
                let captured = self.mentions.captured(code, env);
                let instances = Default::default();
                let generic = Generic { binding, pattern, code, env: captured, instances };
                let generic = Value::Generic(Rc::new(generic));
                for variable in pattern.variables() {
                    env.bind(variable, generic.clone());
                }
                wait(self, env);
                for types in self.known_instances(binding, pattern, env.types).into_iter().rev() {
                    let pending = Pending::Instantiate(types);
                    self.stack.push(pending, vec![generic.clone()], Env::default());
                }
            }
            BindingKind::Functions(functions) => {
                let group = Value::Group(binding, self.mentions.captured(binding, env));
                functions.iter().for_each(|(variable, _)| env.bind(*variable, group.clone()));
                wait(self, env);
            }
        }
        Control::Return(Value::unit())
    }

    /// The types at which a generalised `let` is evaluated in its place.
    fn known_instances(
        &mut self,
        binding: &'p Binding,
        names: &Pattern,
        at: TypeScope,
    ) -> Vec<TypeScope> {
        let mut instances = Vec::new();
        for variable in names.variables() {
            for types in self.mentions.types_of(variable) {
                if types.iter().all(|&ty| self.types.determines(at, ty)) {
                    let instance = self.types.instantiate(at, &binding.generics, types, at);
                    if !instances.contains(&instance) {
                        instances.push(instance);
                    }
                }
            }
        }
        if instances.is_empty() {
            instances.push(self.types.instantiate(at, &binding.generics, &[], at));
        }
        instances
    }

    /// The value of a variable, unless a generalised `let` must first be evaluated at these types.
    pub(super) fn variable(
        &mut self,
        variable: VarId,
        types: &'p [TypeId],
        env: &Env<'p>,
    ) -> Option<Value<'p>> {
        let global = self.globals[variable].as_ref();
        match global.or_else(|| env.get(variable))? {
            group @ Value::Group(binding, around) => {
                let BindingKind::Functions(functions) = &binding.kind else { return None };
                let (_, function) = functions.iter().find(|(name, _)| *name == variable)?;
                let is_recursive_use = types.len() < binding.generics.len();
                let mut inner = around.with_types(if is_recursive_use {
                    env.types
                } else {
                    self.types.instantiate(around.types, &binding.generics, types, env.types)
                });
                if global.is_none() {
                    functions.iter().for_each(|(name, _)| inner.bind(*name, group.clone()));
                }
                Some(Value::Closure(function, inner))
            }
            Value::Generic(generic) => {
                let generics = &generic.binding.generics;
                let wanted = self.types.instantiate(generic.env.types, generics, types, env.types);
                let instances = generic.instances.borrow();
                let (_, whole) = instances.iter().find(|(types, _)| *types == wanted)?;
                matching::part(generic.pattern, whole, variable)
            }
            value => Some(value.clone()),
        }
    }

    /// Evaluates the generalised `let` that binds `variable`, at types that are new to it.
    pub(super) fn instance(
        &mut self,
        variable: VarId,
        types: &'p [TypeId],
        env: &Env<'p>,
        span: Span,
    ) -> Step<'p> {
        let meaning = self.globals[variable].as_ref().or_else(|| env.get(variable));
        let Some(value @ Value::Generic(generic)) = meaning else {
            return Err(Stop::Stuck("a variable has no value", span));
        };
        let generics = &generic.binding.generics;
        let types = self.types.instantiate(generic.env.types, generics, types, env.types);
        Ok(self.evaluate_instance(vec![value.clone()], types, Some(variable)))
    }

    pub(super) fn evaluate_instance(
        &mut self,
        held: Vec<Value<'p>>,
        types: TypeScope,
        wanted: Option<VarId>,
    ) -> Control<'p> {
        let generic = generic_in(&held);
        let control = Control::Evaluate(generic.code, generic.env.with_types(types));
        self.stack.push(Pending::Instance(types, wanted), held, Env::default());
        control
    }

    pub(super) fn end_instance(
        &mut self,
        held: &[Value<'p>],
        types: TypeScope,
        wanted: Option<VarId>,
        whole: Value<'p>,
    ) -> Step<'p> {
        let generic = generic_in(held);
        generic.instances.borrow_mut().push((types, whole.clone()));
        let Some(variable) = wanted else { return Ok(Control::Return(whole)) };
        let part = matching::part(generic.pattern, &whole, variable);
        part.map(Control::Return).ok_or(matching::mismatch(generic.pattern.span))
    }
}

fn end_binding<'p>(binding: &Binding, value: Value<'p>, env: &mut Env<'p>) -> Result<(), Stop> {
    match &binding.kind {
        BindingKind::Value(pattern, _) if binding.generics.is_empty() => {
            matching::bind_all(std::slice::from_ref(pattern), &[value], env, pattern.span)
        }
        _ => Ok(()),
    }
}

fn parts(block: &Expr) -> Result<(&[Statement], &Expr), Stop> {
    match &block.kind {
        ExprKind::Block(statements, value) => Ok((statements, value)),
        _ => Err(Stop::Stuck("statements stand outside a block", block.span)),
    }
}

fn generic_in<'a, 'p>(held: &'a [Value<'p>]) -> &'a Generic<'p> {
    match held {
        [Value::Generic(generic)] => generic,
        _ => unreachable!("the frame of an instance holds its `let`"),
    }
}
