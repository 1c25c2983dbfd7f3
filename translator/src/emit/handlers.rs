//! Writes effects, operations, and the handlers and elaborations that stay on the general path.
//!
//! ```text
//! handler { ask() { resume(n) } }
//!
//! =>  static ASK: Op<(), i64> = Op::new(&ASK_EFFECT, "ask");
//!     struct AskHandler(i64);
//!     impl Handle for AskHandler { const CLAUSES = &[Clause::stateless(&ASK, |..| on_ask(n))]; }
//! ```
//!
//! A handler is a struct of its captures, with a constant table of clauses. Each entry adapts a
//! Core function to the runtime, by the cheapest constructor of `Clause` that its kind allows.

use super::scoping::Scoping;
use super::{Emitter, Given, docs, tuple};
use crate::ir::{Clause, ClauseKind, FuncId, HandlerArgs, HandlerId, Outcome, Role};
use crate::lean::{Consume, MapEach};
use proc_macro2::TokenStream;
use quote::quote;

/// Names for the parameters of a clause, in the closure that the runtime calls.
struct Params {
    /// The pattern for the struct of captures.
    this: TokenStream,
    captures: Vec<TokenStream>,
    state: TokenStream,
    /// The operation's arguments, or the value that a `return` clause gets.
    arguments: Vec<TokenStream>,
    continuation: Option<TokenStream>,
}

impl Params {
    /// The operands for the clause's function. `capture` says whether the captures are owned.
    fn given(&self, capture: fn(TokenStream) -> Given) -> Vec<Given> {
        let others = [&self.state].into_iter().chain(&self.arguments).chain(&self.continuation);
        self.captures
            .iter()
            .cloned()
            .map(capture)
            .chain(others.cloned().map(Given::Owned))
            .collect_vec()
    }
}

impl Emitter<'_> {
    pub(super) fn effects(&self) -> TokenStream {
        let labels = self.program.labels.iter().filter_map(|(id, label)| {
            let (name, text) = (self.names.labels.get(&id)?, &*label.name);
            Some(quote!(static #name: Effect = Effect::new(#text);))
        });
        let operations = self.program.operations.iter().filter_map(|(id, operation)| {
            let (name, effect, text) = (
                self.names.operations.get(&id)?,
                &self.names.labels[&operation.label],
                &*operation.name,
            );
            let (params, result) = (self.tuple_type(&operation.params), self.ty(operation.result));
            let kind = if self.conventions.controls.is_plain(self.program, id) {
                quote!(rt::PlainOp)
            } else {
                quote!(Op)
            };
            Some(quote!(static #name: #kind<#params, #result> = #kind::new(&#effect, #text);))
        });
        labels.chain(operations).collect()
    }

    pub(super) fn handler(&self, id: HandlerId) -> TokenStream {
        let (handler, name) = (&self.program.handlers[id], &self.names.handlers[id]);
        let fields =
            self.clauses_value(id, &handler.captures.iter().map(|&ty| self.ty(ty)).collect_vec());
        let clauses = handler.clauses.iter().map(|clause| self.clause(id, clause));
        let docs = docs(&[self.describer().sentence(&self.program.handler_source(handler).into())]);
        let scoping = self.hiding.get(&id).map(|scoping| {
            let variant = match scoping {
                Scoping::Hiding => quote!(Hiding),
                Scoping::Divisible => quote!(Divisible),
            };
            quote!(const SCOPING: rt::Scoping = rt::Scoping::#variant;)
        });
        let Some(on_return) = handler.on_return else {
            let effect = &self.names.labels[&handler.labels[0]];
            return quote! {
                #docs
                #[derive(Clone)]
                struct #fields;
                impl Elaborate for #name {
                    const EFFECT: &'static Effect = &#effect;
                    const CLAUSES: &'static [HigherClause<Self>] = &[#(#clauses),*];
                    #scoping
                }
            };
        };
        let [state, input, output] =
            [handler.state, handler.input, handler.output].map_each(|ty| self.ty(ty));
        let params = self.params(id, on_return, false);
        let call = self.call_as_eff(on_return, params.given(Given::Owned));
        let Params { this, captures, state: last_state, arguments: value, .. } = &params;
        let open = (!captures.is_empty()).then(|| quote!(let #this = self;));
        quote! {
            #docs
            #[derive(Clone)]
            struct #fields;
            impl Handle for #name {
                type State = #state;
                type Input = #input;
                type Output = #output;
                const CLAUSES: &'static [Clause<Self>] = &[#(#clauses),*];
                #scoping
                fn on_return(self, cx: Cx<'_>, #last_state: #state, #(#value)*: #input) -> Eff<#output> { #open #call }
            }
        }
    }

    fn params(&self, handler: HandlerId, function: FuncId, takes_control: bool) -> Params {
        let names = self.param_names(function);
        let HandlerArgs { captures, state, rest } = self.program.handlers[handler].split(&names);
        let mut arguments = rest.to_vec();
        let continuation = arguments.pop_if(|_| takes_control);
        let this = self.clauses_value(handler, captures);
        Params { this, captures: captures.to_vec(), state: state.clone(), arguments, continuation }
    }

    fn clause(&self, id: HandlerId, &Clause { operation, function, kind }: &Clause) -> TokenStream {
        let (handler, name) = (&self.program.handlers[id], &self.names.operations[&operation]);
        let mut params = self.params(id, function, kind == ClauseKind::Control);
        let (this, state, continuation) =
            (params.this.clone(), params.state.clone(), params.continuation.clone());
        let arguments = tuple(&params.arguments);
        match (handler.role, kind) {
            (Role::Elaboration, _) => {
                params.arguments.iter_mut().each(|thunk| *thunk = quote!(cell.around(#thunk)));
                params.state = quote!(());
                let call = self.call_as_eff(function, params.given(Given::Owned));
                quote!(HigherClause::new(&#name, |cx, #this, cell, #arguments| #call))
            }
            (Role::Port { .. }, _) => {
                params.state = quote!(());
                let call = self.call_outside_handlers(function, params.given(Given::Owned));
                quote!(Clause::request(&#name, |#arguments, #continuation| #call))
            }
            (_, ClauseKind::Control) => {
                let call = self.call_as_eff(function, params.given(Given::Owned));
                quote!(Clause::control(&#name, |cx, #this, #state, #arguments, #continuation| #call))
            }
            (_, ClauseKind::InPlace(outcome))
                if self.conventions.controls.is_plain(self.program, operation) =>
            {
                let (kind, state) = if outcome.state.is_some() {
                    (quote!(plain), quote!(#state,))
                } else {
                    params.state = quote!(());
                    (quote!(plain_stateless), quote!())
                };
                let call =
                    self.call(function, quote!(cx), self.pass(function, params.given(Given::Lent)));
                let value = self.conventions[function].returns_eff.then(|| quote!(.value(cx)));
                quote!(Clause::#kind(&#name, |cx, #this, #state #arguments| #call #value))
            }
            (_, ClauseKind::InPlace(Outcome { state: None, .. })) => {
                params.state = quote!(());
                let call = self.call_as_eff(function, params.given(Given::Lent));
                let settle = self.conventions[function].bounces.then(|| quote!(.settle(cx)));
                quote!(Clause::stateless(&#name, |cx, #this, #arguments| #call #settle))
            }
            (_, ClauseKind::InPlace(outcome)) => {
                let call = self.call_as_eff(function, params.given(Given::Lent));
                let code = quote!(|cx, #this, #state, #arguments| #call);
                let Some(on_exit) = handler.on_exit.filter(|_| outcome.exit.is_some()) else {
                    return quote!(Clause::in_place(&#name, #code));
                };
                let names = self.param_names(on_exit);
                let (exit, captures) = names.split_last().expect("the exit follows the captures");
                let this = self.clauses_value(id, captures);
                let finish = self
                    .call_as_eff(on_exit, names.iter().cloned().map(Given::Owned).collect_vec());
                quote!(Clause::exiting(&#name, #code, |cx, #this, #exit| #finish))
            }
        }
    }
}
