//! The trait and the enum of requests for each `pub` effect.

use super::names::{EffectNames, Public, without_raw};
use super::values::{Variable, Variables};
use crate::emit::names::{Scope, camel_case};
use crate::emit::{Emitter, docs};
use crate::ir::Ty;
use crate::ir::interface::{Declaration, Effect, Home, Operation};
use crate::lean::{Consume, MapEach, Sort};
use crate::typed::EffectId;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// An effect with the Rust names for its parameters.
pub(super) struct Declared<'a> {
    pub(super) id: EffectId,
    pub(super) effect: &'a Effect,
    pub(super) params: Vec<Ident>,
    variables: Variables,
    /// For the types of a handler and of the rest of a computation.
    pub(super) handler: Ident,
    rest: Ident,
    /// For each operation, its own variables that Rust sees.
    generics: Vec<Vec<(Ty, Ident)>>,
}

/// One of the traits of an effect.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Plain,
    /// The plain one without generic methods, so that it can be `dyn`.
    Erased,
    Try,
    Async,
}

impl Emitter<'_> {
    pub(super) fn effect_traits(&self) -> TokenStream {
        let mut ids = self.names.host.effects.keys().copied().collect_vec();
        ids.retain(|&id| !self.is_imported(Declaration::Effect(id)));
        ids.order();
        let items = |id| {
            let declared = self.declared(id);
            [Self::handler_trait, Self::requests, Self::generator, Self::fallible_traits]
                .map(|part| part(self, &declared))
        };
        ids.into_iter().flat_map(items).chain(self.unwinding_of_the_host()).collect()
    }

    /// All that [`Self::effect_traits`] declares for one effect.
    pub(super) fn effect_items(&self, id: EffectId) -> Vec<&Ident> {
        let EffectNames { handler, request, erased, fallible, asynchronous } =
            &self.names.host.effects[&id];
        let is_generic = self.declared(id).generics.iter().any(|own| !own.is_empty());
        let always = [handler, request, fallible, asynchronous];
        always.into_iter().chain(is_generic.then_some(erased)).collect_vec()
    }

    /// The trait that clauses call, and the enum of requests.
    pub(super) fn effect_paths(&self, id: EffectId) -> (TokenStream, TokenStream) {
        let effect = &self.program.host.interface.effects[&id];
        if let Home::Runtime(module) = effect.home {
            let module = module.map(|name| format_ident!("{name}")).into_iter().collect_vec();
            let [handler, request] =
                ["", "Request"].map_each(|suffix| format_ident!("{}{suffix}", effect.name.text));
            let runtime = self.runtime();
            return (
                quote!(::elab::#(#module::)*#handler),
                quote!(#runtime::#(#module::)*#request),
            );
        }
        let names = &self.names.host.effects[&id];
        let is_generic = effect.operations.iter().any(|it| !self.own_params(effect, it).is_empty());
        let (handler, request) =
            (if is_generic { &names.erased } else { &names.handler }, &names.request);
        (quote!(#handler), quote!(#request))
    }

    /// The method and the variant for each operation.
    pub(super) fn operation_names(&self, effect: &Effect) -> Vec<(Ident, Ident)> {
        let (mut methods, mut variants) = (Public::default(), Public::default());
        let names = effect.operations.iter().map(|operation| without_raw(&operation.name.text));
        names.map(|name| (methods.name(name), variants.name(&camel_case(name)))).collect_vec()
    }

    fn shows(&self, types: &[Ty], index: usize) -> bool {
        types.iter().any(|&ty| self.mentions(ty, &|part| part == self.param(index)))
    }

    /// The places of the effect's parameters that make a difference to Rust.
    pub(super) fn visible_params(&self, effect: &Effect) -> Vec<usize> {
        let operations = effect.operations.iter();
        let types =
            operations.flat_map(|it| it.params.iter().chain([&it.result])).copied().collect_vec();
        (0..effect.params.len()).filter(|&index| self.shows(&types, index)).collect_vec()
    }

    /// The places of the variables that a method is generic in.
    fn own_params(&self, effect: &Effect, operation: &Operation) -> Vec<usize> {
        let result = (!self.never_returns(effect, operation)).then_some(operation.result);
        let types = operation.params.iter().copied().chain(result).collect_vec();
        own_places(effect, operation).filter(|&index| self.shows(&types, index)).collect_vec()
    }

    /// Whether its result is a variable of its own, of which a handler has no value.
    pub(super) fn never_returns(&self, effect: &Effect, operation: &Operation) -> bool {
        own_places(effect, operation).any(|index| {
            operation.result == self.param(index) && !self.shows(&operation.params, index)
        })
    }

    /// Adds the operation's own variables, as a request shows them.
    pub(super) fn with_hidden(
        &self,
        effect: &Effect,
        operation: &Operation,
        arguments: &Variables,
    ) -> Variables {
        let mut variables = arguments.clone();
        let own = own_places(effect, operation).map(|index| self.param(index));
        let runtime = self.runtime();
        variables.extend(own.map(|own| (own, Variable::plain(quote!(#runtime::Opaque)))));
        if self.never_returns(effect, operation) {
            variables
                .insert(operation.result, Variable::plain(quote!(::core::convert::Infallible)));
        }
        variables
    }

    fn declared(&self, id: EffectId) -> Declared<'_> {
        let (effect, mut scope) = (&self.program.host.interface.effects[&id], Scope::default());
        let mut fresh = |wish: &str| scope.fresh_inside(&camel_case(wish), &self.names.items);
        let visible = self.visible_params(effect);
        let params = visible.iter().map(|&index| fresh(&effect.params[index])).collect_vec();
        let variables = visible.iter().zip(&params);
        let variables = variables.map(|(&index, name)| (self.param(index), Variable::plain(name)));
        let generics = effect.operations.iter().map(|operation| {
            let name = |index: usize| &operation.generics[index - effect.params.len()];
            let own = self.own_params(effect, operation).into_iter();
            own.map(|index| (self.param(index), fresh(name(index)))).collect_vec()
        });
        let (variables, generics) = (variables.collect(), generics.collect_vec());
        Declared { id, effect, params, variables, handler: fresh("H"), rest: fresh("C"), generics }
    }

    /// The signature of each method, and a body that passes the call on to the handler type's.
    pub(super) fn methods(
        &self,
        declared: &Declared<'_>,
        style: Style,
    ) -> (Vec<TokenStream>, Vec<TokenStream>) {
        let Declared { effect, params, handler, .. } = declared;
        let name = self.trait_name(declared, style);
        let operations = effect.operations.iter().zip(&declared.generics);
        let method = |((operation, own), (method, _)): ((&Operation, &Vec<(Ty, Ident)>), _)| {
            let own = if style == Style::Erased { &[] } else { &own[..] };
            let mut variables = self.with_hidden(effect, operation, &declared.variables);
            variables.extend(own.iter().map(|(ty, name)| (*ty, Variable::plain(name))));
            let (method, result): (Ident, _) =
                (method, self.method_result(effect, operation, &variables, style));
            let (own, names) =
                (own.iter().map(|(_, name)| name), self.names_for(&operation.params, &[]));
            let types = operation.params.iter().map(|&ty| self.lent_type(ty, &variables));
            let portable = self.portable().filter(|_| style == Style::Async);
            (
                quote!(fn #method<#(#own: Clone #portable + 'static),*>(&mut self, #(#names: #types),*) #result),
                quote!({ <#handler as #name<#(#params),*>>::#method(self, #(#names),*) }),
            )
        };
        operations.zip(self.operation_names(effect)).map(method).unzip()
    }

    /// The end of a method's signature, with its arrow.
    fn method_result(
        &self,
        effect: &Effect,
        operation: &Operation,
        variables: &Variables,
        style: Style,
    ) -> TokenStream {
        let value = self.answer_type(operation.result, &|part| self.host_type(part, variables));
        let outcome = quote!(Result<#value, Self::Error>);
        match style {
            Style::Try => quote!(-> #outcome),
            Style::Async => {
                // Only a bound here lets generic code spawn a task with any such handler.
                let send = self.is_send().then(|| quote!(+ ::core::marker::Send));
                quote!(-> impl ::core::future::Future<Output = #outcome> #send)
            }
            _ if operation.result == Ty::UNIT => quote!(),
            _ if self.never_returns(effect, operation) => quote!(-> !),
            _ => quote!(-> #value),
        }
    }

    fn handler_trait(&self, declared: &Declared<'_>) -> TokenStream {
        let Declared { effect, params, handler, .. } = declared;
        let names = &self.names.host.effects[&declared.id];
        let (name, erased, params) = (&names.handler, &names.erased, quote!(#(#params,)*));
        let (signatures, bodies) = self.methods(declared, Style::Plain);
        let method_docs = effect.operations.iter().map(|operation| docs(&operation.name.docs));
        let erased = declared.generics.iter().any(|own| !own.is_empty()).then(|| {
            let (signatures, bodies) = self.methods(declared, Style::Erased);
            quote! {
                pub trait #erased<#params> { #(#signatures;)* }
                impl<#params #handler: #name<#params>> #erased<#params> for #handler {
                    #(#signatures #bodies)*
                }
            }
        });
        let docs = docs(&effect.name.docs);
        quote! {
            #docs
            pub trait #name<#params> { #(#method_docs #signatures;)* }
            impl<#params #handler: #name<#params> + ?Sized> #name<#params> for &mut #handler {
                #(#signatures #bodies)*
            }
            #erased
        }
    }

    fn requests(&self, declared: &Declared<'_>) -> TokenStream {
        let Declared { effect, params, handler, rest, .. } = declared;
        let (name, (called, request)) =
            (&self.names.host.effects[&declared.id].handler, self.effect_paths(declared.id));
        let summary = format!(" A request for an operation of `{}`.", effect.name.text);
        if effect.operations.is_empty() {
            return quote!(#[doc = #summary] pub enum #request {});
        }
        let (mut variants, mut arms, mut detached) = (Vec::new(), Vec::new(), Vec::new());
        for (operation, (_, variant)) in effect.operations.iter().zip(self.operation_names(effect))
        {
            let variables = self.with_hidden(effect, operation, &declared.variables);
            let fields = operation.params.iter().map(|&ty| self.host_type(ty, &variables));
            let (result, docs) =
                (self.host_type(operation.result, &variables), docs(&operation.name.docs));
            variants
                .push(quote!(#docs #variant(#(#fields,)* ::elab::Continuation<#result, #rest>)));
            let (names, [rest]) = self.names_beside(&operation.params, ["rest"]);
            let whole = quote!(#request::#variant(#(#names,)* #rest));
            detached.push(quote!(#whole => #rest.detach(|#rest| #whole)));
            let (names, shown) = self.shown_fields(&operation.params);
            let text = variant.to_string();
            arms.push(quote! {
                Self::#variant(#(ref #names,)* ref rest) => rt::show_variant(formatter, #text, &[#(#shown,)* rest])
            });
        }
        let (this, bounded) = (quote!(#request<#(#params),*>), quote!(#(#params: 'static,)*));
        let debug =
            self.debug_impl(quote!(#request<#(#params,)* #rest>), params, Some(rest), &arms);
        let clone = self.request_clone(declared);
        let derive = clone.is_none().then(|| quote!(#[derive(Clone)]));
        quote! {
            #[doc = #summary]
            #derive
            pub enum #request<#(#params,)* #rest = ()> { #(#variants),* }
            #clone
            #debug
            impl<#bounded> ::elab::Effects for #this {
                type Flavour = rt::Flavour;
                type Request<#rest: 'static> = #request<#(#params,)* #rest>;
                type Handlers<'a> = &'a ::core::cell::RefCell<dyn #called<#(#params),*> + 'a>;
                fn detach<#rest: 'static>(
                    request: Self::Request<#rest>,
                ) -> (Self::Request<::elab::Waiting>, #rest) {
                    match request { #(#detached),* }
                }
            }
            impl<#bounded #handler: #name<#(#params),*>> ::elab::HandledBy<#handler> for #this {
                fn lend(handler: &::core::cell::RefCell<#handler>) -> Self::Handlers<'_> { handler }
            }
        }
    }

    /// A request that holds a mirror can be cloned only if the host's type can.
    fn request_clone(&self, declared: &Declared<'_>) -> Option<TokenStream> {
        let Declared { effect, params, rest, .. } = declared;
        let types = effect.operations.iter().flat_map(|operation| &operation.params);
        let mirrors = types.flat_map(|&ty| self.program.mirrors_within(ty)).collect_vec();
        let operations = effect.operations.iter().zip(self.operation_names(effect));
        let arms = operations.map(|(operation, (_, variant))| {
            let (names, _) = self.shown_fields(&operation.params);
            quote!(Self::#variant(#(#names,)* rest) => Self::#variant(#(Clone::clone(#names),)* rest.clone()))
        });
        (!mirrors.is_empty()).then(|| {
            let (request, bounds) = (self.effect_paths(declared.id).1, self.if_they_have(mirrors, quote!(Clone)));
            quote! {
                impl<#(#params: Clone,)* #rest: Clone> Clone for #request<#(#params,)* #rest> #bounds {
                    fn clone(&self) -> Self { match self { #(#arms),* } }
                }
            }
        })
    }

    fn generator(&self, declared: &Declared<'_>) -> TokenStream {
        let Declared { effect, params, rest, .. } = declared;
        let [operation @ Operation { result: Ty::UNIT, .. }] = &effect.operations[..] else {
            return quote!();
        };
        let [item] = operation.params[..] else { return quote!() };
        let item = self.host_type(item, &self.with_hidden(effect, operation, &declared.variables));
        let ((_, request), (_, variant)) =
            (self.effect_paths(declared.id), &self.operation_names(effect)[0]);
        quote! {
            impl<#(#params: 'static),*> ::elab::Generates for #request<#(#params),*> {
                type Item = #item;
                fn split<#rest: 'static>(
                    #request::#variant(item, rest): #request<#(#params,)* #rest>,
                ) -> (#item, ::elab::Continuation<(), #rest>) {
                    (item, rest)
                }
            }
        }
    }
}

fn own_places(effect: &Effect, operation: &Operation) -> impl Iterator<Item = usize> {
    (effect.params.len()..).take(operation.generics.len())
}
