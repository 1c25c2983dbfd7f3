//! `let`, `fn` and function expressions.

use super::name::{Role, faulty};
use crate::infer::Checker;
use crate::infer::draft::{Binding, BindingKind, Expr, ExprKind, Function, NodeId, PatternKind};
use crate::infer::effects::perform::{Ambient, Limit, WrittenRow};
use crate::infer::imperative::flow::Barrier;
use crate::infer::members::impls::MethodId;
use crate::infer::patterns::pattern::Bound;
use crate::infer::types::scheme::Scheme;
use crate::infer::types::store::{CLOSED, ERROR, FunctionType, Head, Node};
use crate::infer::types::want::Want;
use crate::lean::{Consume, Sort};
use crate::source::Span;
use crate::syntax::{self, Computation, Let, Name, Receiver};
use crate::typed::{Imperative, VarId};

/// Where a `let` stands.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub span: Span,
    pub docs: &'a [String],
    pub is_public: bool,
    pub ambient: Ambient,
}

/// One function of a recursive group.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub name: &'a Name,
    pub function: &'a syntax::Function,
    pub docs: &'a [String],
    pub is_public: bool,
    /// The `let rec` that declares it, if it is not a `fn`.
    pub binding: Option<&'a Let>,
    /// Set if it stands in an `impl`, where it is found by its type and not by its name.
    pub method: Option<MethodId>,
}

impl<'a> Member<'a> {
    pub fn new(name: &'a Name, function: &'a syntax::Function) -> Self {
        Self { name, function, docs: &[], is_public: false, binding: None, method: None }
    }

    fn annotation(&self) -> Option<&'a Computation> {
        self.binding?.annotation.as_ref()
    }

    fn is_annotated(&self) -> bool {
        let syntax::Function { receiver, params, result, .. } = self.function;
        let mut params = params.iter().skip(usize::from(receiver.is_some()));
        self.annotation().is_some() || result.is_some() && params.all(|it| it.ty.is_some())
    }
}

/// A member whose signature is known, and whose body is yet to be checked.
struct Announced {
    variable: VarId,
    signature: FunctionType,
    /// What its annotations leave to inference.
    holes: Vec<NodeId>,
}

fn as_function(expr: &syntax::Expr) -> Option<&syntax::Function> {
    match &expr.kind {
        syntax::ExprKind::Function(function) => Some(function),
        syntax::ExprKind::Parenthesised(inner) => as_function(inner),
        _ => None,
    }
}

impl Checker<'_> {
    pub fn let_binding(&mut self, binding: &Let, site: Site) -> Binding {
        let Let { is_recursive, pattern, annotation, value, otherwise } = binding;
        match otherwise {
            Some(block) if *is_recursive || !self.flow.is_inside() => {
                self.report_misplaced_else(block.span);
            }
            Some(block) => return self.let_else(binding, block, site.span, site.ambient),
            None => {}
        }
        let mut is_faulty = false;
        match (is_recursive, &pattern.kind, as_function(value)) {
            (false, ..) => {}
            (true, syntax::PatternKind::Name(name), Some(function)) => {
                let Site { docs, is_public, span, .. } = site;
                let member = Member {
                    docs,
                    is_public,
                    binding: Some(binding),
                    ..Member::new(name, function)
                };
                return self.functions(&[member], span);
            }
            (true, ..) => {
                is_faulty = true;

                if !matches!(value.kind, syntax::ExprKind::Error) {
                    self.report_recursive_value(pattern.span.to(value.span));
                }
            }
        }
        self.value_binding(pattern, annotation.as_ref(), site, |this, want, ambient| {
            if is_faulty {
                this.expect(ERROR, want, value.span);
                return faulty(value.span);
            }
            this.expr(value, want, ambient)
        })
    }

    /// Runs `check` as the right side of a binding, one level deeper.
    fn right_side<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scopes.mark();
        self.store.level += 1;
        let outer = std::mem::replace(&mut self.written.binding_level, self.store.level);
        let result = self.deciding_tails(check);
        self.written.binding_level = outer;
        self.store.level -= 1;
        self.scopes.restore(mark);
        result
    }

    /// Infers the right side in a row of its own, which tells whether it performs anything.
    pub fn value_binding(
        &mut self,
        pattern: &syntax::Pattern,
        annotation: Option<&Computation>,
        site: Site,
        check: impl FnOnce(&mut Self, Want, Ambient) -> Expr,
    ) -> Binding {
        let mut bound = Bound::default();
        let (pattern, (mut value, escape), row) = self.right_side(|this| {
            let ambient = match annotation
                .and_then(|it| it.row.as_ref())
                .filter(|it| !it.is_empty())
            {
                Some(row) => {
                    let (span, row) = (row.span, this.written_row(row));
                    Ambient { row, limit: Limit::Annotation(WrittenRow { row, span, place: span }) }
                }
                None => this.fresh_ambient(),
            };
            let want = match annotation {
                Some(it) => Want::annotated(this.written_type(&it.ty), it.ty.span),
                None => Want::from(this.store.fresh()),
            };
            let value = this.in_own_row(ambient, site.ambient, None, |this| {
                this.watching_escapes(|this| check(this, want, ambient))
            });
            (this.irrefutable(pattern, want.ty, &mut bound), value, ambient.row)
        });
        let (labels, tail) = self.store.split_row(row);
        let mut generics = Vec::new();
        let is_pure = labels.is_empty() && (tail == CLOSED || self.store.is_local(tail));
        if is_pure && escape.is_none() && !self.is_any_mutable(&bound.variables) {
            let variables = bound.variables.iter().map(|&it| &self.program.variables[it]);
            let types = variables.map(|it| (it.ty, it.name.span)).collect_vec();
            let schemes;
            (generics, schemes) = self.generalise(&types);
            bound.variables.iter().zip(schemes).each(|(&it, scheme)| self.set_scheme(it, scheme));
        } else {
            match site.ambient.limit {
                Limit::Main => value = self.under_real_handlers(value, row),
                _ => self.require(row, value.span, site.ambient),
            }
            self.keep_monomorphic(pattern.ty);
        }
        self.written.forget_local(&self.store);
        for &variable in &bound.variables {
            self.locals[variable].is_used = site.is_public;
            let name = &mut self.program.variables[variable].name;
            name.docs = site.docs.to_vec();
            let (text, span) = (name.text.clone(), name.span);
            self.explain_earlier_use(&text, span, site.span);
            self.bring_into_scope(variable, site.is_public);
        }
        Binding { generics, kind: BindingKind::Value(pattern, value), span: site.span }
    }

    /// Functions that see each other.
    pub fn functions(&mut self, members: &[Member], span: Span) -> Binding {
        let (announced, functions) = self.right_side(|this| {
            let mut bound = Bound::default();
            let announced = members.iter().map(|it| this.announce(it, &mut bound)).collect_vec();
            let mut functions = Vec::new();
            for (member, Announced { variable, signature, .. }) in members.iter().zip(&announced) {
                // A function's calls of itself do not make it used.
                let was_used = this.locals[*variable].is_used;
                let limit = match member.annotation().map(|it| &it.ty.kind) {
                    Some(syntax::TypeKind::Function(_, result)) => {
                        Limit::of_result(result, signature.row)
                    }
                    _ => Limit::Inferred,
                };
                this.methods.current = member.method.or(this.methods.current);
                functions.push((*variable, this.function_body(member.function, signature, limit)));
                this.locals[*variable].is_used = was_used;
            }
            (announced, functions)
        });
        announced.iter().each(|member| self.check_recursive_uses(member));
        let variables = announced.iter().map(|it| &self.program.variables[it.variable]);
        let types = variables.map(|it| (it.ty, it.name.span)).collect_vec();
        let (generics, schemes) = self.generalise(&types);
        self.written.forget_local(&self.store);
        for ((member, &(variable, _)), scheme) in members.iter().zip(&functions).zip(schemes) {
            self.set_scheme(variable, scheme);
            self.locals[variable].role = member.binding.map_or(Role::Function, |_| Role::Plain);
            if member.method.is_none() {
                self.explain_earlier_use(&member.name.text, member.name.span, member.name.span);
                self.bring_into_scope(variable, member.is_public);
            }
        }
        Binding { generics, kind: BindingKind::Functions(functions), span }
    }

    fn set_scheme(&mut self, variable: VarId, scheme: Scheme) {
        self.program.variables[variable].ty = scheme.ty;
        self.locals[variable].scheme = scheme;
    }

    /// Brings a member into scope. If it is annotated, it is polymorphic in its rows already.
    fn announce(&mut self, member: &Member, bound: &mut Bound) -> Announced {
        self.methods.current = member.method.or(self.methods.current);
        let signature = self.signature(member.function);
        let ty = self.store.function(&signature.params, signature.row, signature.result);
        if let Some(annotation) = member.annotation() {
            let written = self.written_value(annotation, "making a function performs nothing");
            self.expect(ty, Want::annotated(written, annotation.ty.span), member.function.span);
        }
        let variable = match member.method {
            Some(_) => self.new_variable(member.name, ty),
            None => self.bind(member.name, ty, bound),
        };
        self.program.variables[variable].name.docs = member.docs.to_vec();
        let (mut rows, mut holes) = (Vec::new(), Vec::new());
        for part in
            self.store.variables(ty).ok().filter(|_| member.is_annotated()).unwrap_or_default()
        {
            match self.store.node(part) {
                Node::Unknown(it) if it.written.is_none() => holes.push(part),
                Node::Unknown(it) if it.is_row && it.level == self.store.level => rows.push(part),
                _ => {}
            }
        }
        rows.order();
        rows.dedup();
        let local = &mut self.locals[variable];
        (local.scheme.rows, local.role) = (rows.into(), Role::Recursive(Vec::new()));
        local.is_used = member.is_public;
        match member.method {
            Some(method) => self.methods.all[method].variable = Some(variable),
            None => self.bring_into_scope(variable, false),
        }
        Announced { variable, signature, holes }
    }

    /// A function may call itself at another row only if that variable is really generalised, and
    /// nothing inferred in its signature has come to hold it. Otherwise the rows must be the same.
    fn check_recursive_uses(&mut self, member: &Announced) {
        let local = &mut self.locals[member.variable];
        let Role::Recursive(uses) = std::mem::replace(&mut local.role, Role::Plain) else { return };
        let rows = local.scheme.rows.clone();
        let mut free: Vec<_> = rows.to_vec();
        loop {
            let inferred = member.holes.iter().flat_map(|&hole| self.store.variables(hole));
            let inferred = inferred.flatten().collect_vec();
            let is_fixed = |row: &NodeId| !self.store.is_local(*row) || inferred.contains(row);
            let Some(at) = free.iter().position(is_fixed) else { return };
            let row = free.remove(at);
            for (replacements, span) in &uses {
                if self.store.unify(row, replacements[&row]).is_err() {
                    return self.report_recursion_at_another_row(member.variable, *span);
                }
            }
        }
    }

    fn signature(&mut self, function: &syntax::Function) -> FunctionType {
        let param = |param: &syntax::Param| match &param.ty {
            Some(ty) => self.written_type(ty),
            None => self.store.fresh(),
        };
        let params = function.params.iter().map(param).collect_vec();
        let (row, mut result) = match &function.result {
            Some(result) => self.written_computation(result),
            None => (self.store.fresh_row(), self.store.fresh()),
        };
        if let Some(receiver) = function.receiver
            && let (Some(owner), Some(&first)) = (self.self_type(), params.first())
        {
            self.expect(first, Want::from(owner), function.params[0].pattern.span);
            if receiver == Receiver::Mutable {
                result = self.store.apply(Head::Tuple, &[owner, result]);
            }
        }
        FunctionType { params, row, result }
    }

    /// `limit` is what bounds the row, if the function's own annotation does not.
    fn function_body(
        &mut self,
        it: &syntax::Function,
        ty: &FunctionType,
        limit: Limit,
    ) -> Function {
        // A method with `&mut self` gives a pair, whose second item is the body's value.
        let changes_self = it.receiver == Some(Receiver::Mutable);
        let result = if changes_self { self.store.parts(ty.result)[1] } else { ty.result };
        let (want, limit) = match &it.result {
            Some(written) => {
                (Want::annotated(result, written.ty.span), Limit::of_result(written, ty.row))
            }
            None => (Want::from(result), limit),
        };
        let mark = self.scopes.mark();
        let (params, mut body) = self.returning(Barrier::Function, it.span, want, |this| {
            let params = this.parameters_of(it.params.iter().map(|it| &it.pattern), &ty.params);
            for (written, param) in it.params.iter().zip(&params) {
                if let (None, PatternKind::Bind(variable)) = (&written.ty, &param.kind) {
                    this.locals[*variable].role = Role::UnannotatedParameter;
                }
            }
            (params, this.block(&it.body, want, Ambient { row: ty.row, limit }))
        });
        self.scopes.restore(mark);
        if changes_self && let PatternKind::Bind(receiver) = params[0].kind {
            self.mutables.get_mut(&receiver).into_iter().each(|it| it.is_assigned = true);
            body = Imperative::WithSelf(receiver, body).at(ty.result, it.body.span);
        }
        Function { params, body }
    }

    /// What is wanted of a function expression is known in its body.
    pub fn lambda(&mut self, function: &syntax::Function, want: Want, span: Span) -> Expr {
        let signature = self.signature(function);
        let ty = self.store.function(&signature.params, signature.row, signature.result);
        let opened = self.store.open(ty);
        self.expect(opened, want, span);
        let function = self.function_body(function, &signature, Limit::Wanted(span));
        Expr { kind: ExprKind::Function(Box::new(function)), ty, span }
    }
}
