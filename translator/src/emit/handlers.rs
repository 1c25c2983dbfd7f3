//! Effects, operations, and the handlers and elaborations that stay on the general path.

use super::{Emitter, Given, tuple};
use crate::ir::{Clause, ClauseKind, FuncId, HandlerId, Outcome, Role};
use proc_macro2::TokenStream;
use quote::quote;

/// The parameters of one of a handler's functions.
struct Params {
    /// The pattern for the struct of captures.
    this: TokenStream,
    captures: Vec<TokenStream>,
    others: Vec<TokenStream>,
}

impl Params {
    fn given(&self, capture: fn(TokenStream) -> Given) -> Vec<Given> {
        self.captures
            .iter()
            .cloned()
            .map(capture)
            .chain(self.others.iter().cloned().map(Given::Owned))
            .collect()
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
        let fields = self
            .clauses_value(id, &handler.captures.iter().map(|&ty| self.ty(ty)).collect::<Vec<_>>());
        let clauses = handler.clauses.iter().map(|clause| self.clause(id, clause));
        let Some(on_return) = handler.on_return else {
            let effect = &self.names.labels[&handler.labels[0]];
            return quote! {
                #[derive(Clone)]
                struct #fields;
                impl Elaborate for #name {
                    const EFFECT: &'static Effect = &#effect;
                    const CLAUSES: &'static [HigherClause<Self>] = &[#(#clauses),*];
                }
            };
        };
        let [state, input, output] =
            [handler.state, handler.input, handler.output].map(|ty| self.ty(ty));
        let params = self.params(id, on_return);
        let (this, others, call) =
            (&params.this, &params.others, self.call_as_eff(on_return, params.given(Given::Owned)));
        let (types, open) =
            ([&state, &input], (!params.captures.is_empty()).then(|| quote!(let #this = self;)));
        quote! {
            #[derive(Clone)]
            struct #fields;
            impl Handle for #name {
                type State = #state;
                type Input = #input;
                type Output = #output;
                const CLAUSES: &'static [Clause<Self>] = &[#(#clauses),*];
                fn on_return(self, cx: Cx<'_>, #(#others: #types),*) -> Eff<#output> { #open #call }
            }
        }
    }

    fn params(&self, handler: HandlerId, function: FuncId) -> Params {
        let mut captures = self.param_names(function);
        let others = captures.split_off(self.program.handlers[handler].captures.len());
        Params { this: self.clauses_value(handler, &captures), captures, others }
    }

    fn clause(&self, id: HandlerId, &Clause { operation, function, kind }: &Clause) -> TokenStream {
        let (handler, name) = (&self.program.handlers[id], &self.names.operations[&operation]);
        let mut params = self.params(id, function);
        let (this, state, last) =
            (params.this.clone(), params.others[0].clone(), params.others.last().cloned());
        let arguments = tuple(&params.others[1..=self.program.operations[operation].params.len()]);
        match (handler.role, kind) {
            (Role::Elaboration, _) => {
                params.others.iter_mut().for_each(|thunk| *thunk = quote!(cell.around(#thunk)));
                params.others[0] = quote!(());
                let call = self.call_as_eff(function, params.given(Given::Owned));
                quote!(HigherClause::new(&#name, |cx, #this, cell, #arguments| #call))
            }
            (Role::Port { .. }, _) => {
                params.others[0] = quote!(());
                let call = self.call_outside_handlers(function, params.given(Given::Owned));
                quote!(Clause::request(&#name, |#arguments, #last| #call))
            }
            (_, ClauseKind::Control) => {
                let call = self.call_as_eff(function, params.given(Given::Owned));
                quote!(Clause::control(&#name, |cx, #this, #state, #arguments, #last| #call))
            }
            (_, ClauseKind::InPlace(outcome))
                if self.conventions.controls.is_plain(self.program, operation) =>
            {
                let (kind, state) = if outcome.state.is_some() {
                    (quote!(plain), quote!(#state,))
                } else {
                    params.others[0] = quote!(());
                    (quote!(plain_stateless), quote!())
                };
                let call =
                    self.call(function, quote!(cx), self.pass(function, params.given(Given::Lent)));
                let value = self.conventions[function].returns_eff.then(|| quote!(.value(cx)));
                quote!(Clause::#kind(&#name, |cx, #this, #state #arguments| #call #value))
            }
            (_, ClauseKind::InPlace(Outcome { state: None, .. })) => {
                params.others[0] = quote!(());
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
                let params = self.params(id, on_exit);
                let (this, exit, finish) = (
                    &params.this,
                    &params.others[0],
                    self.call_as_eff(on_exit, params.given(Given::Owned)),
                );
                quote!(Clause::exiting(&#name, #code, |cx, #this, #exit| #finish))
            }
        }
    }
}
