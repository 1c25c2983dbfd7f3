//! `impl` blocks. Each member is inferred and generalised at its first use, as a top-level binding.
//!
//! Which members call each other is known only once their bodies are being inferred, since `x.f()`
//! depends on the type of `x`. So when a cycle turns up it is noted, and the program is checked
//! again with its members as one recursive group.
//!
//! A member of `std` that the program never uses is never checked.

use crate::lean::{Consume, PushAll, Sort};
use std::mem::{replace, take};

use crate::index::{Map, Table, ids};
use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::infer::effects::perform::{Ambient, Limit};
use crate::infer::expressions::binding::{Member, Site};
use crate::infer::types::store::{CLOSED, Head};
use crate::resolve::Vantage;
use crate::source::Span;
use crate::syntax::{self, Decl, DeclKind, Name, PatternKind, Receiver};
use crate::typed::{ExternFnId, VarId};

ids!(MethodId);

/// A type without its arguments. Tuples and functions of different sizes are different owners.
pub type Owner = (Head, usize);

/// A function or a constant of an `impl`.
pub struct Method<'a> {
    pub decl: &'a Decl,
    pub name: &'a Name,
    /// As the `impl` writes it.
    pub self_type: &'a syntax::Type,
    pub owner: Owner,
    pub is_std: bool,
    pub scope: Vantage,
    /// Set once its signature is known.
    pub variable: Option<VarId>,
    /// What its body calls, if it is an `extern fn`.
    pub external: Option<ExternFnId>,
}

/// The members that call each other, by the spans of their names.
#[derive(Clone, Default)]
pub struct Cycles {
    groups: Vec<Vec<Span>>,
    /// One has turned up that was not known when checking began.
    pub has_grown: bool,
}

#[derive(Default)]
pub struct Methods<'a> {
    pub all: Table<MethodId, Method<'a>>,
    pub by_name: Map<String, Vec<MethodId>>,
    pub cycles: Cycles,
    /// The groups that are being inferred, each for a use in the one before.
    open: Vec<Vec<MethodId>>,
    /// The member whose signature or body is at hand, which says what `Self` is.
    pub current: Option<MethodId>,
    /// The position that run-time errors give in the member at hand, if that is not their own.
    pub caller: Option<Span>,
}

impl<'a> Method<'a> {
    pub fn function(&self) -> Option<&'a syntax::Function> {
        match &self.decl.kind {
            DeclKind::Function(_, function) => Some(function),
            DeclKind::ExternFunction(function) => function.member.as_deref(),
            _ => None,
        }
    }

    pub fn receiver(&self) -> Option<Receiver> {
        self.function()?.receiver
    }

    /// A method of `std` that is documented to fail does so at the position of the user's call,
    /// like one with `#[track_caller]` in Rust.
    fn blames_its_caller(&self) -> bool {
        self.is_std && self.decl.docs.iter().any(|line| line.contains("Fails"))
    }
}

impl Methods<'_> {
    pub fn new(cycles: Cycles) -> Self {
        Self { cycles, ..Self::default() }
    }
}

impl Cycles {
    fn group_of(&self, name: Span) -> Option<&Vec<Span>> {
        self.groups.iter().find(|group| group.contains(&name))
    }

    fn add(&mut self, mut names: Vec<Span>) {
        let overlapping =
            self.groups.extract_if(.., |group| group.iter().any(|it| names.contains(it)));
        let overlapping = overlapping.flatten().collect_vec();
        names.push_all(overlapping);
        names.order_by_key(|name| (name.file, name.start));
        names.dedup();
        self.groups.push(names);
        self.has_grown = true;
    }
}

fn member_name(decl: &Decl) -> Option<&Name> {
    match &decl.kind {
        DeclKind::Function(name, _)
        | DeclKind::ExternFunction(syntax::ExternFunction { name, .. })
        | DeclKind::Let(syntax::Let {
            pattern: syntax::Pattern { kind: PatternKind::Name(name), .. },
            ..
        }) => Some(name),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    pub fn owner(&self, ty: NodeId) -> Option<Owner> {
        Some((self.store.head(ty)?, self.store.parts(ty).len()))
    }

    /// Blocks that follow each other directly see each other's members.
    pub fn impls(&mut self, blocks: &'a [Decl]) {
        let first = self.methods.all.len();
        for block in blocks {
            if let DeclKind::Impl(block) = &block.kind {
                self.declare_members(block);
            }
        }
        if !self.scopes.in_std() {
            self.check_members_from(first);
        }
    }

    pub fn check_members_from(&mut self, first: usize) {
        for method in self.methods.all.ids().skip(first).collect_vec() {
            if self.methods.all[method].variable.is_none() {
                self.check_member(method, None);
            }
        }
    }

    fn declare_members(&mut self, block: &'a syntax::Impl) {
        let ty = self.written_type(&block.ty);
        self.written = Default::default();
        let Some(owner) = self.owner(ty) else {
            self.is_incomplete = true;
            return self.report_impl_of_variable(ty, block.ty.span);
        };
        let is_std = self.scopes.in_std();
        for decl in &block.members {
            let Some(name) = member_name(decl) else { continue };
            let namesakes = self.methods.by_name.get(&name.text).into_iter().flatten();
            let mut namesakes = namesakes.map(|&other| &self.methods.all[other]);
            // A program's member hides one from `std` or from a library.
            let home = |name: &Name| self.input.sources.files[name.span.file].library;
            let is_beside = |it: &Method| it.is_std == is_std && home(it.name) == home(name);
            if let Some(first) = namesakes.find(|it| it.owner == owner && is_beside(it)) {
                self.report_member_twice(name, first.name.span);
                continue;
            }
            let scope = self.scopes.vantage();
            let (self_type, variable, external) = (&block.ty, None, None);
            let method = Method { decl, name, self_type, owner, is_std, scope, variable, external };
            let method = self.methods.all.push(method);
            self.methods.by_name.entry(name.text.clone()).or_default().push(method);
        }
    }

    /// The top-level variable that a use at `span` of a member stands for.
    pub fn method_variable(&mut self, method: MethodId, span: Span) -> Option<VarId> {
        if let Some(start) = self.methods.open.iter().position(|group| group.contains(&method)) {
            let cycle = self.methods.open[start..].concat();
            if let Some(&constant) =
                cycle.iter().find(|&&it| self.methods.all[it].function().is_none())
            {
                self.report_constant_in_cycle(constant, span);
                return None;
            }
            if start + 1 < self.methods.open.len() {
                self.methods
                    .cycles
                    .add(cycle.iter().map(|&it| self.methods.all[it].name.span).collect_vec());
            }
            return self.methods.all[method].variable;
        }
        let caller = self.methods.caller.or((!self.scopes.in_std()).then_some(span));
        if caller.is_some() && self.methods.all[method].blames_its_caller() {
            let shared = self.methods.all[method].variable.take();
            self.check_member(method, caller);
            return replace(&mut self.methods.all[method].variable, shared);
        }
        if self.methods.all[method].variable.is_none() {
            self.check_member(method, None);
        }
        self.methods.all[method].variable
    }

    /// Sets aside whatever is being checked, and checks a member as if its `impl` had just been met.
    fn check_member(&mut self, method: MethodId, caller: Option<Span>) {
        let Method { decl, name, ref scope, .. } = self.methods.all[method];
        let scope = self.scopes.move_to(scope.clone());
        let outer = (take(&mut self.written), take(&mut self.flow), take(&mut self.own_rows));
        let (current, caller) =
            (self.methods.current.replace(method), replace(&mut self.methods.caller, caller));

        let group: Vec<_> = match self.methods.cycles.group_of(name.span) {
            Some(names) => self
                .methods
                .all
                .ids()
                .filter(|&it| names.contains(&self.methods.all[it].name.span))
                .collect_vec(),
            None => vec![method],
        };
        self.methods.open.push(group.clone());
        if let DeclKind::ExternFunction(function) = &decl.kind {
            let (owner, _) = self.methods.all[method].owner;
            self.methods.all[method].external = Some(self.extern_member(function, decl, owner));
        }
        let binding = match &decl.kind {
            DeclKind::Let(constant) => {
                let ambient = Ambient { row: CLOSED, limit: Limit::TopLevel };
                let site = Site { span: decl.span, docs: &decl.docs, is_public: false, ambient };
                let binding = self.let_binding(constant, site);
                let variable = binding.variables().pop();
                variable.iter().each(|&it| self.locals[it].is_used = decl.is_public);
                self.methods.all[method].variable = variable;
                binding
            }
            _ => {
                let member = |&id: &MethodId| {
                    let it @ Method { decl, name, .. } = &self.methods.all[id];
                    let plain = Member::new(name, it.function()?);
                    Some(Member {
                        docs: &decl.docs,
                        is_public: decl.is_public,
                        method: Some(id),
                        ..plain
                    })
                };
                let members = group.iter().filter_map(member).collect_vec();
                self.functions(&members, decl.span)
            }
        };
        self.program.bindings.push(binding);
        self.methods.open.pop();

        (self.methods.current, self.methods.caller) = (current, caller);
        (self.written, self.flow, self.own_rows) = outer;
        self.scopes.move_to(scope);
    }

    /// What `Self` means, inside an `impl`.
    pub fn self_type(&mut self) -> Option<NodeId> {
        let current = self.methods.current.take()?;
        let references = self.scopes.references.len();
        let ty = self.written_type(self.methods.all[current].self_type);
        self.scopes.references.truncate(references);
        self.methods.current = Some(current);
        Some(ty)
    }
}
