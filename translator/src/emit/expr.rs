//! Writes expressions and their operands.
//!
//! ```text
//! let t = Add(x, 1)
//! let u = f(t, name)   =>   let u = f(i64::wrapping_add(x, 1), &name);
//! ```
//!
//! An operand is *lent*, as a reference, if the operation only reads it. Otherwise it is *given*:
//! moved at its last use, and cloned before that. Core names every intermediate value, which is
//! hard to read, so a temporary that only the next statement uses is written in the place of that
//! use.

use super::body::{Body, wants_prompt_drops};
use super::ownership::runs_at_once;
use super::{Emitter, Given, bundle, tuple};
use crate::builtins::{Behaviour, Builtin};
use crate::ir::{Atom, Expr, FuncId, HandlerId, Op, Prim, Role, Scope, Statement, Ty, Type, Var};
use crate::lean::{Consume, PushAll};
use crate::source::Span;
use crate::typed::Operator;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

/// How deep temporaries are written inside each other.
const NESTED_EXPRESSIONS: usize = 4;

impl<'a> Body<'a> {
    pub(super) fn constant(&self, atom: Atom) -> TokenStream {
        match atom {
            Atom::Var(var) => self.name(var),
            // Without a suffix, two literals that are compared would be `i32`.
            Atom::Int(value) if i32::try_from(value).is_err() => quote!(#value),
            Atom::Int(value) => {
                let value = Literal::i64_unsuffixed(value);
                quote!(#value)
            }
            Atom::Float(bits) => match f64::from_bits(bits) {
                value if value.is_finite() => {
                    format!("{value:?}").parse().expect("Rust reads the floats that it prints")
                }
                f64::INFINITY => quote!(f64::INFINITY),
                f64::NEG_INFINITY => quote!(f64::NEG_INFINITY),
                _ => quote!(f64::from_bits(#bits)),
            },
            Atom::Bool(value) => quote!(#value),
            Atom::Text(text) => {
                let text = &*self.emitter.program.texts[text];
                match self.emitter.counts_characters && text.len() > 1 && text.is_ascii() {
                    true => quote!(Str::ascii_literal(#text)),
                    false => quote!(Str::literal(#text)),
                }
            }
            Atom::Unit => quote!(()),
        }
    }

    /// Notes a use that does not move the variable. If it is the last use, its owner dies here.
    pub(super) fn keep_alive(&mut self, var: Var) {
        let owner = self
            .locals
            .references
            .get(&var)
            .copied()
            .unwrap_or(Some(var).filter(|&var| self.owns(var)));
        self.dying.push_all(owner.filter(|&owner| self.future.live.insert(owner)));
    }

    /// The operand as the receiver of a method that takes `&self`.
    pub(super) fn receiver(&mut self, atom: Atom) -> TokenStream {
        atom.var().into_iter().each(|var| self.keep_alive(var));
        self.constant(atom)
    }

    /// The operand as a reference.
    pub(super) fn lend(&mut self, atom: Atom) -> TokenStream {
        let value = self.receiver(atom);
        if atom.var().is_some_and(|var| self.locals.references.contains_key(&var)) {
            value
        } else {
            quote!(&#value)
        }
    }

    /// The operand as a value of its own.
    pub(super) fn give(&mut self, atom: Atom) -> TokenStream {
        match atom {
            Atom::Var(var)
                if !(self.emitter.is_copy(var)
                    || self.owns(var) && self.future.live.insert(var)) =>
            {
                let value = self.receiver(atom);
                quote!(#value.clone())
            }
            _ => self.constant(atom),
        }
    }

    /// The operand of an `if` or a `match`. What it reads can be dropped in the branches.
    pub(super) fn subject(&mut self, atom: Atom) -> TokenStream {
        match self
            .just_computed(atom)
            .filter(|expr| !matches!(expr.op, Op::Call(_)) || self.borrows_nothing_local(expr))
        {
            Some(expr) => self.inline_temporary(atom, expr),
            None => self.give(atom),
        }
    }

    pub(super) fn operands(
        &mut self,
        args: &[Atom],
        reads: impl Fn(usize) -> bool,
    ) -> Vec<TokenStream> {
        let layout = &self.emitter.layout;
        let is_lent = |index: usize| {
            reads(index) && !layout.is_copy(self.emitter.program.type_of(args[index]))
        };
        let lent = (0..args.len()).map(is_lent).collect_vec();
        // A reference lasts for the whole call, so whatever it points into cannot move.
        let mut operands = args
            .iter()
            .zip(&lent)
            .map(|(&arg, &lent)| if lent { self.lend(arg) } else { quote!() })
            .collect_vec();
        for index in (0..args.len()).rev().filter(|&index| !lent[index]) {
            operands[index] = match self
                .just_computed(args[index])
                .filter(|expr| self.borrows_nothing_local(expr))
            {
                Some(expr) => self.inline_temporary(args[index], expr),
                None => self.give(args[index]),
            };
        }
        operands
    }

    /// The expression for a temporary that the statement before has bound only for this use.
    fn just_computed(&self, atom: Atom) -> Option<&'a Expr> {
        let Some(Statement::Let(var, expr)) = self.earlier.last() else { return None };
        let is_temporary = atom == var.into()
            && self.emitter.program.vars[*var].name.is_none()
            && self.locals.uses[var] == 1
            && !self.locals.references.contains_key(var);
        // rustc could not infer the type of a packed closure without the annotation on its `let`.
        let is_plain = !self.emitter.conventions.gives_eff(self.emitter.program, expr)
            && !matches!(expr.op, Op::Pack(_));
        (is_temporary && is_plain && self.nesting < NESTED_EXPRESSIONS).then_some(expr)
    }

    /// Whether `expr` borrows from no local variable, so that writing it inside a later statement
    /// delays no drop and forces no clone.
    fn borrows_nothing_local(&self, expr: &Expr) -> bool {
        let is_local = |(index, var): (usize, Var)| match self.locals.references.get(&var) {
            Some(owner) => owner.is_some(),
            None => {
                self.owns(var) && self.emitter.borrows.reads(self.emitter.program, expr.op, index)
            }
        };
        !expr
            .args
            .iter()
            .enumerate()
            .filter_map(|(index, arg)| Some((index, arg.var()?)))
            .any(is_local)
    }

    /// The call that has just computed `atom`, if it can be written where `atom` is taken apart.
    pub(super) fn call_for(&self, atom: Atom) -> Option<&'a Expr> {
        let is_call = |expr: &&Expr| matches!(expr.op, Op::Call(_) | Op::Prim(_));
        self.just_computed(atom).filter(is_call).filter(|expr| self.borrows_nothing_local(expr))
    }

    /// Writes the previous statement, which binds `atom` to `expr`, as an operand of the current
    /// one.
    pub(super) fn inline_temporary(&mut self, atom: Atom, expr: &'a Expr) -> TokenStream {
        self.earlier = &self.earlier[..self.earlier.len() - 1];
        self.nesting += 1;
        let code = self.expr(expr, self.emitter.program.type_of(atom), false);
        self.nesting -= 1;
        code
    }

    /// The expression, of type `ty` or an `Eff` of it.
    pub(super) fn expr(&mut self, expr: &'a Expr, ty: Ty, is_tail: bool) -> TokenStream {
        let (emitter, program) = (self.emitter, self.emitter.program);
        self.future.wants_prompt_drops |= wants_prompt_drops(expr.op);
        self.mentions_cx |= if let Op::Call(callee) = expr.op {
            emitter.conventions[callee].takes_cx
        } else {
            expr.op.is_call()
        };
        let cx = if !is_tail && emitter.conventions.may_bounce(program, expr) {
            quote!(cx.inner())
        } else {
            quote!(cx)
        };
        // Where nothing around an operand says what its type is, it needs its own `let`.
        let untyped =
            matches!(expr.op, Op::Apply | Op::Closure(_) | Op::Under(..) | Op::Prepend(_));
        let earlier = untyped.then(|| std::mem::take(&mut self.earlier));
        let mut args = match expr.op {
            Op::Prim(Prim::Extern(id)) => self.extern_operands(id, &expr.args),
            op => self.operands(&expr.args, |index| emitter.borrows.reads(program, op, index)),
        };
        self.earlier = earlier.unwrap_or(self.earlier);
        match expr.op {
            Op::Tuple => tuple(args),
            Op::Construct(index) => emitter.construct(ty, index, args),
            Op::Prepend(index) => {
                let (rest, cell) =
                    (args.pop(), emitter.construct(ty, index, vec![quote!(item), quote!(rest)]));
                let (item, count) = (
                    emitter.ty(program.type_of(expr.args[0])),
                    Literal::usize_unsuffixed(args.len()),
                );
                quote!(<[#item; #count]>::into_iter([#(#args),*]).rfold(#rest, |rest, item| #cell))
            }
            Op::Closure(function) => emitter.closure(function, args),
            Op::Pack(tag) => {
                let types = bundle(expr.args.iter().map(|&arg| emitter.ty(program.type_of(arg))));
                let (tag, captures) = (Literal::u32_unsuffixed(tag), bundle(args));
                quote!(Func::tagged::<#tag, #types>(#captures, |_, _, _| rt::unreachable()))
            }
            Op::Handler(handler) => emitter.handler_value(handler, args),
            Op::Prim(prim) => self.prim(prim, expr, args, ty),
            Op::Global(function) => {
                let name = &emitter.names.globals[&function];
                quote!(#name())
            }
            Op::Call(function) => emitter.call(function, cx, args),
            Op::Apply => {
                let (function, args) = (args.remove(0), tuple(args));
                if is_tail {
                    quote!(#function.tail_call(cx, #args))
                } else {
                    quote!(#function.call(cx, #args))
                }
            }
            Op::Perform(operation, span) => {
                let (name, args, position) =
                    (&emitter.names.operations[&operation], tuple(args), emitter.position(span));
                let method = if emitter.conventions.gives_eff(program, expr) {
                    quote!(perform_at)
                } else {
                    quote!(perform_plain)
                };
                quote!(#cx.#method(&#name, #args, #position))
            }
            Op::Under(scope, body, _) => self.under(scope, body, expr, cx, args),
        }
    }

    /// A reference to the item of type `ty` that the expression [reads](Expr::lender).
    pub(super) fn lent_item(&mut self, expr: &'a Expr, ty: Ty) -> TokenStream {
        let Op::Prim(Prim::Runtime(builtin, span)) = expr.op else {
            unreachable!("a builtin lends")
        };
        let operands = self.operands(&expr.args, |index| builtin.borrows(index));
        self.emitter.builtin(builtin, "_ref", span, expr, operands, ty)
    }

    fn under(
        &self,
        scope: Scope,
        body: FuncId,
        expr: &Expr,
        cx: TokenStream,
        mut own: Vec<TokenStream>,
    ) -> TokenStream {
        let (emitter, program) = (self.emitter, self.emitter.program);
        let args = own.split_off(program.scope_arity(scope));
        if !runs_at_once(program, scope) {
            let (scope, is_handler) = match scope {
                Scope::Known(handler) => (emitter.handler_value(handler, own), false),
                _ => (
                    bundle(own),
                    matches!(
                        program.types.get(program.type_of(expr.installed_value())),
                        Type::Handler(..)
                    ),
                ),
            };
            let body = emitter.closure(body, args);
            return if is_handler {
                quote!(#scope.handle(#cx, #body))
            } else {
                quote!(#scope.elab(#cx, #body))
            };
        }
        let body = emitter.as_eff(body, emitter.call(body, quote!(cx), args));
        match scope {
            Scope::Lift(label) => {
                let effect = &emitter.names.labels[&label];
                quote!(cx.lift(&#effect, |cx| #body))
            }
            Scope::Known(handler) => {
                let (state, clauses) = (own.pop(), emitter.clauses_value(handler, &own));
                quote!(rt::handle(#cx, #clauses, #state, |cx| #body))
            }
            Scope::Value => unreachable!("its body is a closure"),
        }
    }

    fn prim(&self, prim: Prim, expr: &Expr, args: Vec<TokenStream>, result: Ty) -> TokenStream {
        let (emitter, program) = (self.emitter, self.emitter.program);
        let ty = expr.args.last().map_or(Ty::UNIT, |&last| program.type_of(last));
        let failing = |name: &str, span| {
            let (name, position) = (format_ident!("{name}"), emitter.position(span));
            quote!(rt::#name(#(#args,)* #position))
        };
        match (prim, &args[..]) {
            (Prim::Binary(operator), [left, right]) => binary(operator, ty, left, right),
            (Prim::Divide(_) | Prim::Modulo(_), [left, right])
                if matches!(expr.args[1], Atom::Int(1..=0x7fff_ffff)) =>
            {
                let name =
                    if let Prim::Divide(_) = prim { quote!(div_by) } else { quote!(modulo_by) };
                quote!(rt::#name::<#right>(#left))
            }
            (Prim::Divide(span), _) => failing("div", span),
            (Prim::Modulo(span), _) => failing("modulo", span),
            (Prim::Power(span), _) => failing("pow", span),
            (Prim::Negate, [operand]) if ty == Ty::INT => quote!(i64::wrapping_neg(#operand)),
            // rustc warns of `--x`.
            (Prim::Negate, [operand]) if operand.to_string().starts_with('-') => {
                quote!(-(#operand))
            }
            (Prim::Negate, [operand]) => prefixed(quote!(-), operand),
            (Prim::Not, [operand]) => prefixed(quote!(!), operand),
            (Prim::Compare, [left, right]) if emitter.layout.is_copy(ty) => {
                let (left, right, ty) = (grouped(left), grouped(right), emitter.ty(ty));
                quote!(rt::compare::<#ty>(&#left, &#right))
            }
            (Prim::Compare, [left, right]) => quote!(rt::compare(#left, #right)),
            (Prim::Show, [text, value]) if emitter.layout.is_copy(ty) => {
                let value = grouped(value);
                quote!(rt::show_debug(#text, &#value))
            }
            (Prim::Show, _) => quote!(rt::show_debug(#(#args),*)),
            (Prim::Keep, _) => quote!({ let _ = #(#args)*; }),
            (Prim::PrintResult, _) => quote!(rt::print_result(#(#args),*)),
            // Inside a `Result`, a wide item would be copied through memory.
            (Prim::Runtime(builtin, span), _)
                if builtin.can_lend_result()
                    && emitter.layout.is_copy(result)
                    && !matches!(program.types.get(result), Type::Builtin(..)) =>
            {
                let item = emitter.builtin(builtin, "_ref", span, expr, args, result);
                quote!(#item.clone())
            }
            (Prim::Runtime(builtin, span), _) => {
                emitter.builtin(builtin, "", span, expr, args, result)
            }
            (Prim::Extern(id), _) => {
                let wrapper = &emitter.names.externs[&id];
                quote!(#wrapper(#(#args),*))
            }
            (Prim::Binary(_) | Prim::Negate | Prim::Not | Prim::Compare, _) => {
                unreachable!("Core is well typed")
            }
        }
    }
}

/// In parentheses if it has an operator between two operands.
fn grouped(operand: &TokenStream) -> TokenStream {
    let is_operator = |token| matches!(token, proc_macro2::TokenTree::Punct(mark) if "+-*/<>=".contains(mark.as_char()));
    if operand.clone().into_iter().skip(1).any(is_operator) {
        quote!((#operand))
    } else {
        operand.clone()
    }
}

pub(super) fn prefixed(operator: TokenStream, operand: &TokenStream) -> TokenStream {
    let operand = grouped(operand);
    quote!(#operator #operand)
}

fn binary(operator: Operator, ty: Ty, left: &TokenStream, right: &TokenStream) -> TokenStream {
    let symbol = match (operator, ty) {
        (Operator::Append, _) => return quote!(#left.append(#right)),
        (Operator::Add, Ty::INT) => return quote!(i64::wrapping_add(#left, #right)),
        (Operator::Subtract, Ty::INT) => return quote!(i64::wrapping_sub(#left, #right)),
        (Operator::Multiply, Ty::INT) => return quote!(i64::wrapping_mul(#left, #right)),
        (Operator::Add, _) => quote!(+),
        (Operator::Subtract, _) => quote!(-),
        (Operator::Multiply, _) => quote!(*),
        (Operator::Divide, _) => quote!(/),
        (Operator::Modulo, _) => quote!(%),
        (Operator::Equal, _) => quote!(==),
        (Operator::NotEqual, _) => quote!(!=),
        (Operator::Less, _) => quote!(<),
        (Operator::LessOrEqual, _) => quote!(<=),
        (Operator::Greater, _) => quote!(>),
        (Operator::GreaterOrEqual, _) => quote!(>=),
    };
    let (left, right) = (grouped(left), grouped(right));
    quote!(#left #symbol #right)
}

impl Emitter<'_> {
    /// A call of a function of the runtime, whose `operands` are those of `expr`.
    fn builtin(
        &self,
        builtin: Builtin,
        suffix: &str,
        span: Span,
        expr: &Expr,
        operands: Vec<TokenStream>,
        result: Ty,
    ) -> TokenStream {
        let types = expr.args.iter().map(|&arg| self.program.type_of(arg)).collect_vec();
        // Left to itself, rustc would take a literal item for an `i32`.
        let variables = self.program.types.instance(builtin, &types, result);
        let variables = variables.into_iter().flatten().map(|(_, ty)| self.ty(ty)).collect_vec();
        let variables = (!variables.is_empty()).then(|| quote!(::<#(#variables),*>));
        let operands = operands.iter().zip(types).enumerate().map(|(index, (operand, ty))| {
            let needs_reference = builtin.borrows(index) && self.layout.is_copy(ty);
            if needs_reference { prefixed(quote!(&), operand) } else { operand.clone() }
        });
        let name = format_ident!("{}{suffix}", builtin.name());
        let call = quote!(builtin::#name #variables(#(#operands),*));
        if builtin.behaviour() != Behaviour::Fails {
            return call;
        }
        let position = self.position(span);
        quote!(rt::or_fail(#call, #position))
    }

    /// Names for the parameters of a function, for a closure that passes them on.
    pub(super) fn param_names(&self, function: FuncId) -> Vec<TokenStream> {
        let mut scope = super::names::Scope::default();
        let name = |param: &Var| {
            scope.fresh_inside(
                self.program.vars[*param].name.as_deref().unwrap_or("t"),
                &self.names.items,
            )
        };
        self.program.functions[function]
            .params
            .iter()
            .map(name)
            .map(|name| quote!(#name))
            .collect_vec()
    }

    /// `|cx, captures, arguments| function(..)`, where `pack` makes the pattern for the arguments.
    pub(super) fn glue(
        &self,
        function: FuncId,
        captures: usize,
        pack: fn(Vec<TokenStream>) -> TokenStream,
    ) -> TokenStream {
        let names = self.param_names(function);
        let (captures, arguments) = (bundle(&names[..captures]), pack(names[captures..].to_vec()));
        let call = self.call_as_eff(function, names.into_iter().map(Given::Owned).collect_vec());
        quote!(|cx, #captures, #arguments| #call)
    }

    fn closure(&self, function: FuncId, captures: Vec<TokenStream>) -> TokenStream {
        let (code, captures) = (self.glue(function, captures.len(), tuple), bundle(captures));
        quote!(Func::with(#captures, #code))
    }

    /// The struct of a handler's captures, as a value or a pattern.
    pub(super) fn clauses_value(
        &self,
        handler: HandlerId,
        captures: &[TokenStream],
    ) -> TokenStream {
        let name = &self.names.handlers[handler];
        if captures.is_empty() { quote!(#name) } else { quote!(#name(#(#captures),*)) }
    }

    fn handler_value(&self, handler: HandlerId, mut args: Vec<TokenStream>) -> TokenStream {
        let (state, clauses) = (args.pop(), self.clauses_value(handler, &args));
        match self.program.handlers[handler].role {
            Role::Elaboration => quote!(Elaboration::new(#clauses)),
            _ => quote!(Handler::new(#clauses, #state)),
        }
    }
}
