//! Writes a function and its statements, and decides where each value moves, is cloned or is
//! dropped.
//!
//! ```text
//! fn f(a) { let b = make(); let n = length(b); keep(a, a, n) }
//!
//! =>  fn f(a: Str) { let b = make(); let n = length(&b); drop(b); keep(a.clone(), a, n) }
//! ```
//!
//! A body is written backwards, while a [`Future`] tracks what the code after each point needs. The
//! first mention of a variable that this meets is its last use. That use moves the value, and
//! earlier ones clone it. A variable *dies* if its last use only reads it. It is then dropped at
//! once, provided that a call or an update in place follows: it should not hold memory during the
//! call, nor a second reference that would force the update to copy.
//!
//! A join point becomes a block, with a label if a jump must `break` out of it. A tail call of the
//! function itself becomes the next *turn* of a `loop`.
//!
//! These are the precise counts of Reinking, Xie, de Moura and Leijen, "Perceus: Garbage Free
//! Reference Counting with Reuse" (2021), with Rust's `clone` and `drop` as the counting
//! operations.

use super::conventions::Convention;
use super::locals::Locals;
use super::{Emitter, bundle};
use crate::index::{Map, Set};
use crate::ir::{
    Atom, Block, End, Expr, FuncId, Function, JoinId, Op, Prim, Statement, Ty, Type, Var,
};
use crate::lean::{Consume, Sort};
use crate::prepare::Control;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// What becomes of the value of a Rust block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Result,
    Join(JoinId),
    /// The loop goes round again.
    Turn,
    /// The block must not end normally.
    Nowhere,
}

/// What the code after some point needs.
#[derive(Clone, Default)]
pub(super) struct Future {
    /// The variables that are used later, of those that own something.
    pub(super) live: Set<Var>,
    /// Whether an operation follows before which dead values should be dropped.
    pub(super) wants_prompt_drops: bool,
}

struct Join {
    future: Future,
    label: Option<TokenStream>,
    depth: usize,
    is_reference: Vec<bool>,
}

pub(super) struct Body<'a> {
    pub(super) emitter: &'a Emitter<'a>,
    id: FuncId,
    pub(super) function: &'a Function,
    convention: Convention,
    pub(super) locals: Locals,
    pub(super) future: Future,
    /// The variables whose last use in the current statement is not a move.
    pub(super) dying: Vec<Var>,
    /// The statements of the current block that are not written yet.
    pub(super) earlier: &'a [Statement],
    /// How many expressions lie around the one that is being written.
    pub(super) nesting: usize,
    /// How many `if` and `match` lie around it.
    pub(super) branching: usize,
    pub(super) mentions_cx: bool,
    joins: Map<JoinId, Join>,
    /// The parameters that the loop assigns, which need `mut`.
    assigned: Set<Var>,
    continues_by_label: bool,
}

fn label(name: &str) -> TokenStream {
    let (quote, name) = (
        proc_macro2::Punct::new('\'', proc_macro2::Spacing::Joint),
        Ident::new(name, Span::call_site()),
    );
    quote!(#quote #name)
}

impl Emitter<'_> {
    pub(super) fn function(&self, id: FuncId) -> TokenStream {
        Body {
            emitter: self,
            id,
            function: &self.program.functions[id],
            convention: self.conventions[id],
            locals: Locals::of(self, id),
            future: Future::default(),
            dying: Vec::new(),
            earlier: &[],
            nesting: 0,
            branching: 0,
            mentions_cx: false,
            joins: Map::default(),
            assigned: Set::default(),
            continues_by_label: false,
        }
        .item()
    }
}

impl<'a> Body<'a> {
    fn item(mut self) -> TokenStream {
        let (emitter, function, convention) = (self.emitter, self.function, self.convention);
        let loops =
            function.body.any_expr(|expr, bound| bound.is_none() && expr.op == Op::Call(self.id));
        let code = self.block(&function.body, if loops { Place::Turn } else { Place::Result });
        let unused = self.drops_of_unused(&function.params);
        let top = self.continues_by_label.then(|| quote!('turn:));
        let code = if loops { quote!(#top loop { #unused #code }) } else { quote!(#unused #code) };

        let cx = (self.mentions_cx && !convention.takes_cx).then(|| quote!(let cx = Cx::empty();));
        let (docs, name) = (emitter.function_docs(self.id), &emitter.names.functions[self.id]);
        let result = emitter.result(function.result, convention.returns_eff);

        // A loop may move a reference from one parameter to another.
        let references =
            function.params.iter().filter(|param| self.locals.references.contains_key(param));
        let lifetime = (loops && references.count() > 1).then(|| quote!('a));
        let (names, types) = self.params(&lifetime);
        let generics = lifetime.map(|lifetime| quote!(<#lifetime>));
        let mutable =
            function.params.iter().map(|param| self.assigned.contains(param).then(|| quote!(mut)));
        let mutable = convention.takes_cx.then_some(None).into_iter().chain(mutable).collect_vec();

        let check = convention.checks_stack.then(
            || quote!(if rt::stack_is_low() { return rt::deeper(move || #name(#(#names),*)); }),
        );
        let frame = convention.keeps_frame.then(|| quote!(let _frame = rt::KeepFrame;));
        let guide = emitter.guide_along_chain(self.id);
        if function.unrolled == 1 {
            let inline = emitter.inlined.contains(&self.id).then(|| quote!(#[inline]));
            return quote!(#docs #inline fn #name #generics(#(#mutable #names: #types),*) #result { #guide #check #frame #cx #code });
        }
        // The body is written once, as a level that takes the function for its recursive calls. The
        // levels are then nested, and LLVM inlines them.
        let (level, any_lifetime) =
            (&emitter.names.levels[&self.id], self.params(&Some(quote!('b))).1);
        let for_any = self
            .locals
            .references
            .keys()
            .any(|var| function.params.contains(var))
            .then(|| quote!(for<'b>));
        let outermost = |inner| quote!(#level(#(#names,)* #inner));
        let deeper = (1..function.unrolled).fold(quote!(#name), |inner, _| {
            let call = outermost(inner);
            quote!(|#(#names),*| #call)
        });
        let call = outermost(deeper);
        quote! {
            #docs fn #name #generics(#(#names: #types),*) #result { #guide #check #frame #call }
            #[doc = " One level of the function above, which it runs several times in one frame."]
            #[inline(always)]
            fn #level #generics(#(#mutable #names: #types,)* #name: impl #for_any Fn(#(#any_lifetime),*) #result) #result { #cx #code }
        }
    }

    /// The names and the types of the Rust function's parameters.
    fn params(&self, lifetime: &Option<TokenStream>) -> (Vec<TokenStream>, Vec<TokenStream>) {
        let params = self.function.params.iter().map(|param| {
            let reference = self.locals.references.contains_key(param).then(|| quote!(&#lifetime));
            let ty = self.emitter.ty(self.emitter.program.vars[*param].ty);
            (self.name(*param), quote!(#reference #ty))
        });
        self.convention
            .takes_cx
            .then(|| (quote!(cx), quote!(Cx<'_>)))
            .into_iter()
            .chain(params)
            .unzip()
    }

    pub(super) fn name(&self, var: Var) -> TokenStream {
        let name = &self.locals.names[&var];
        quote!(#name)
    }

    /// The pattern that binds a variable: `_` if it is unused.
    pub(super) fn binder(&self, var: Var) -> TokenStream {
        match self.locals.names.get(&var) {
            Some(name) if !self.is_moved_out(var) && !self.emitter.is_copy(var) => {
                quote!(ref #name)
            }
            Some(name) => quote!(#name),
            None => quote!(_),
        }
    }

    /// Whether binding a part takes it away from its value.
    pub(super) fn is_moved_out(&self, part: Var) -> bool {
        self.owns(part) && !self.locals.cloned.contains(&part)
    }

    pub(super) fn owns(&self, var: Var) -> bool {
        !self.emitter.is_copy(var) && !self.locals.references.contains_key(&var)
    }

    pub(super) fn drops(&self, mut vars: Vec<Var>) -> TokenStream {
        vars.order();
        let names =
            vars.into_iter().filter(|_| self.future.wants_prompt_drops).map(|var| self.name(var));
        quote!(#(drop(#names);)*)
    }

    /// Ends the life of variables at their binding, and drops those that this path never uses.
    pub(super) fn drops_of_unused(&mut self, vars: &[Var]) -> TokenStream {
        let mut unused = vars.to_vec();
        unused.retain(|var| {
            !self.future.live.remove(var) && self.owns(*var) && self.locals.names.contains_key(var)
        });
        self.drops(unused)
    }

    pub(super) fn block(&mut self, block: &'a Block, place: Place) -> TokenStream {
        self.parts(block, place).into_iter().rev().collect()
    }

    /// The code of a block in reverse: its end, and then its statements from last to first.
    pub(super) fn parts(&mut self, block: &'a Block, place: Place) -> Vec<TokenStream> {
        let outer = std::mem::replace(&mut self.earlier, &block.statements);
        self.future = Future::default();
        let mut parts = vec![self.end(&block.end, place)];
        while let Some((statement, earlier)) = self.earlier.split_last() {
            self.earlier = earlier;
            self.dying.clear();
            parts.push(self.statement(statement));
        }
        self.earlier = outer;
        parts
    }

    fn statement(&mut self, statement: &'a Statement) -> TokenStream {
        let unused = self.drops_of_unused(statement.bound());
        let wants_prompt_drops = self.future.wants_prompt_drops;
        let code = match statement {
            Statement::Let(var, expr) => self.binding(*var, expr),
            Statement::Unpack(parts, Atom::Var(whole)) => self.unpack(*whole, parts),
            Statement::Unpack(..) => quote!(),
            Statement::Join(join, vars, inside) => {
                let code = self.join(*join, vars, inside);
                return quote!(#code #unused);
            }
        };
        let (mut dying, mut abandoned) = (std::mem::take(&mut self.dying), quote!());
        if statement.bound().iter().any(|var| self.emitter.last_steps.contains(var)) {
            let program = self.emitter.program;
            dying.retain(|&var| {
                let is_data = matches!(program.types.get(program.vars[var].ty), Type::Data(..));
                let name = self.name(var);
                abandoned.extend(is_data.then(|| quote!(::std::mem::forget(#name);)));
                !is_data
            });
        }
        let dying = wants_prompt_drops.then(|| self.drops(dying));
        quote!(#code #abandoned #dying #unused)
    }

    fn binding(&mut self, var: Var, expr: &'a Expr) -> TokenStream {
        let (emitter, ty) = (self.emitter, self.emitter.program.vars[var].ty);
        if self.locals.references.contains_key(&var) {
            let (name, item) = (self.locals.names.get(&var).cloned(), self.lent_item(expr, ty));
            return name.map_or(quote!(#item;), |name| quote!(let #name = #item;));
        }
        let mut value = self.expr(expr, ty, false);
        if emitter.conventions.gives_eff(emitter.program, expr) {
            self.mentions_cx = true;
            let settle =
                emitter.conventions.may_bounce(emitter.program, expr).then(|| quote!(.settle(cx)));
            value = match emitter.conventions.controls.expr(emitter.program, expr) {
                Control::Returns => quote!(#value.value(cx)),
                _ => {
                    let leave = self.frame(var);
                    quote!(match #value #settle { Eff::Pure(value) => value, Eff::Suspended(suspension) => return #leave, })
                }
            };
        }
        let binder = self.binder(var);
        if expr.op.is_constructor() || matches!(expr.op, Op::Prepend(_)) {
            let ty = emitter.ty(ty);
            quote!(let #binder: #ty = #value;)
        } else if ty == Ty::UNIT && !self.locals.names.contains_key(&var) {
            quote!(#value;)
        } else {
            quote!(let #binder = #value;)
        }
    }

    /// What a function returns when the statement for `var` suspends.
    fn frame(&mut self, var: Var) -> TokenStream {
        let Some(frame) = self.function.frames.get(&var) else { return quote!(suspension.pass()) };
        let before = (
            std::mem::take(&mut self.future),
            std::mem::take(&mut self.dying),
            std::mem::take(&mut self.earlier),
        );
        let live = self.operands(&crate::ir::atoms(&frame.live), |_| false);
        (self.future, self.dying, self.earlier) = before;
        if let [function] = &live[..]
            && self.only_applies(frame.rest)
        {
            return quote!(suspension.then_call(#function));
        }
        let (live, code) = (bundle(live), self.emitter.glue(frame.rest, frame.live.len(), bundle));
        quote!(suspension.then(#live, #code))
    }

    /// Whether all that a function does is to call its first parameter with its second.
    fn only_applies(&self, function: FuncId) -> bool {
        let program = self.emitter.program;
        let Function { params, body, .. } = &program.functions[function];
        let End::Tail(Expr { op: Op::Apply, args }) = &body.end else { return false };
        let is_passed = |(&param, &arg): (&Var, &Atom)| {
            arg == param.into() || arg == Atom::Unit && program.vars[param].ty == Ty::UNIT
        };
        body.statements.is_empty()
            && args.len() == params.len()
            && params.iter().zip(args).all(is_passed)
    }

    fn join(&mut self, id: JoinId, vars: &[Var], inside: &'a Block) -> TokenStream {
        self.joins.insert(
            id,
            Join {
                future: std::mem::take(&mut self.future),
                label: None,
                depth: self.joins.len(),
                is_reference: vars
                    .iter()
                    .map(|var| self.locals.references.contains_key(var))
                    .collect_vec(),
            },
        );
        let inside_parts = self.parts(inside, Place::Join(id));
        let label = self.joins.remove(&id).and_then(|join| join.label);
        let is_expression =
            inside_parts.len() == 1 && label.is_none() && self.is_one_expression(&inside.end);
        let (code, colon) = (
            inside_parts.into_iter().rev().collect::<TokenStream>(),
            label.is_some().then(|| quote!(:)),
        );
        let value = if is_expression { code } else { quote!(#label #colon { #code }) };
        let types = self.emitter.program.types_of(vars);
        if vars.is_empty() || types == [Ty::UNIT] && !self.locals.names.contains_key(&vars[0]) {
            return quote!(#value;);
        }
        let pattern = bundle(
            vars.iter()
                .map(|var| self.locals.names.get(var).map_or(quote!(_), |name| quote!(#name))),
        );
        let ty = bundle(vars.iter().zip(types).map(|(var, ty)| {
            let (reference, ty) =
                (self.locals.references.contains_key(var).then(|| quote!(&)), self.emitter.ty(ty));
            quote!(#reference #ty)
        }));
        quote!(let #pattern: #ty = #value;)
    }

    fn end(&mut self, end: &'a End, place: Place) -> TokenStream {
        let result = self.function.result;
        let (value, is_eff) = match end {
            End::Unreachable => return quote!(rt::unreachable()),
            End::Switch(value, arms, default) => {
                return self.switch(*value, arms, default.as_deref(), place);
            }
            End::Fail(message, span) => {
                let (message, position) = (self.lend(*message), self.emitter.position(*span));
                return quote!(rt::fail(#message, #position));
            }
            End::Jump(id, values) => return self.jump(*id, values, place),
            End::Tail(Expr { op: Op::Call(callee), args }) if *callee == self.id => {
                return self.next_turn(args, place);
            }
            End::Tail(expr) => (
                self.expr(expr, result, true),
                self.emitter.conventions.gives_eff(self.emitter.program, expr),
            ),
            End::Return(Atom::Unit) if !self.convention.returns_eff => {
                return if place == Place::Result { quote!() } else { quote!(return;) };
            }
            End::Return(value) => (bundle(self.operands(&[*value], |_| false)), false),
        };
        let value =
            if self.convention.returns_eff && !is_eff { quote!(Eff::Pure(#value)) } else { value };
        if place == Place::Result { value } else { quote!(return #value;) }
    }

    fn jump(&mut self, id: JoinId, values: &[Atom], place: Place) -> TokenStream {
        self.future = self.joins[&id].future.clone();
        let is_reference = self.joins[&id].is_reference.clone();
        let value = bundle(self.operands(values, |index| is_reference[index]));
        let value = (!matches!(values, [] | [Atom::Unit])).then_some(value);
        if place == Place::Join(id) {
            return quote!(#value);
        }
        let join = self.joins.get_mut(&id).expect("a jump is inside its join");
        let label = join.label.get_or_insert_with(|| label(&format!("join{}", join.depth + 1)));
        quote!(break #label #value;)
    }

    fn next_turn(&mut self, args: &[Atom], place: Place) -> TokenStream {
        let (same, changed): (Vec<_>, Vec<_>) = self
            .function
            .params
            .iter()
            .zip(args)
            .partition(|(param, arg)| arg.var() == Some(**param));
        same.into_iter().each(|(&param, _)| self.keep_alive(param));
        let (params, args): (Vec<Var>, Vec<Atom>) =
            changed.into_iter().map(|(param, arg)| (*param, *arg)).unzip();
        let is_reference =
            params.iter().map(|param| self.locals.references.contains_key(param)).collect_vec();
        let values = bundle(self.operands(&args, |index| is_reference[index]));
        let names = bundle(params.iter().map(|&param| self.name(param)));
        let assignment = (!params.is_empty()).then(|| quote!(#names = #values;));
        self.assigned.extend(params);
        self.continues_by_label |= place != Place::Turn;
        if place == Place::Turn { quote!(#assignment) } else { quote!(#assignment continue 'turn;) }
    }
}

/// Whether dead values should be dropped before `op`: it may run for long, it updates an operand
/// in place if nothing else holds that, or the host could tell that a value is still alive.
pub(super) fn wants_prompt_drops(op: Op) -> bool {
    op.is_call()
        || matches!(op, Op::Prim(Prim::Extern(_) | Prim::Keep))
        || matches!(op, Op::Prim(prim) if prim.updates_in_place())
}
