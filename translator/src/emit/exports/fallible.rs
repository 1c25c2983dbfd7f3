//! The `Try` and `Async` traits of each `pub` effect, and the impls through which `try_run` and
//! `run_async` call them.

use super::effects::{Declared, Style};
use crate::emit::{Emitter, docs};
use crate::lean::MapEach;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Emitter<'_> {
    pub(super) fn fallible_traits(&self, declared: &Declared<'_>) -> TokenStream {
        let traits =
            [Style::Try, Style::Async].map_each(|style| self.fallible_trait(declared, style));
        let styles = [Style::Plain, Style::Try, Style::Async].into_iter();
        let styles = styles.filter(|_| !declared.effect.operations.is_empty());
        traits.into_iter().chain(styles.map(|style| self.answering(declared, style))).collect()
    }

    fn fallible_trait(&self, declared: &Declared<'_>, style: Style) -> TokenStream {
        let Declared { effect, params, handler, .. } = declared;
        let (name, params) = (self.trait_name(declared, style), quote!(#(#params,)*));
        let (signatures, bodies) = self.methods(declared, style);
        let method_docs = effect.operations.iter().map(|operation| docs(&operation.name.docs));
        let (can, maybe_unsized) = match style {
            Style::Async => ("awaits, and can fail: see `run_async`", quote!()),
            _ => ("can fail: see `try_run`", quote!(+ ?Sized)),
        };
        let summary = format!(" `{}` for a handler that {can}.", effect.name.text);
        quote! {
            #[doc = #summary]
            pub trait #name<#params> {
                /// What the handler fails with.
                type Error;
                #(#method_docs #signatures;)*
            }
            impl<#params #handler: #name<#params> #maybe_unsized> #name<#params> for &mut #handler {
                type Error = <#handler as #name<#params>>::Error;
                #(#signatures #bodies)*
            }
        }
    }

    /// Answers a request by calling the method of the trait in this style.
    fn answering(&self, declared: &Declared<'_>, style: Style) -> TokenStream {
        let Declared { effect, params, handler, .. } = declared;
        let (name, params) = (self.trait_name(declared, style), quote!(#(#params,)*));
        let (request, as_trait) =
            (self.effect_paths(declared.id).1, quote!(<#handler as #name<#params>>));
        let operations = effect.operations.iter().zip(self.operation_names(effect));
        let arms = operations.map(|(operation, (method, variant))| {
            let (names, [rest, handler]) =
                self.names_beside(&operation.params, ["rest", "handler"]);
            let lent = operation.params.iter().zip(&names).map(|(&ty, name)| self.lend(ty, name));
            let call = quote!(#as_trait::#method(#handler, #(#lent),*));
            let adopted = self.adopt(operation.result, quote!(it));
            let reply = match style {
                Style::Try => quote!(#call.map(|it| #rest.reply(#adopted))),
                Style::Async => quote!(#call.await.map(|it| #rest.reply(#adopted))),
                Style::Plain | Style::Erased => {
                    let adopted = self.adopt(operation.result, call);
                    quote!(#rest.reply(#adopted))
                }
            };
            quote!((#request::#variant(#(#names,)* #rest), rt::One(#handler)) => #reply)
        });
        let one = quote!(rt::One<#handler>);
        let (implemented, asynchronous) = match style {
            Style::Try => (quote!(Tries<#one, rt::Alone>), quote!()),
            Style::Async => (quote!(Awaits<#one, rt::Alone>), quote!(async)),
            Style::Plain | Style::Erased => (quote!(Answers<#one>), quote!()),
        };
        let (error, result) = match style {
            Style::Plain | Style::Erased => (quote!(), quote!(::elab::Reply)),
            _ => (
                quote!(type Error = #as_trait::Error;),
                quote!(Result<::elab::Reply, #as_trait::Error>),
            ),
        };
        let bounded = &declared.params;
        quote! {
            impl<#(#bounded: 'static,)* #handler: #name<#params>> rt::#implemented for #request<#params> {
                #error
                #asynchronous fn answer(request: #request<#params ::elab::Waiting>, handler: &mut #one) -> #result {
                    match (request, handler) { #(#arms),* }
                }
            }
        }
    }

    /// The runtime unwinds a computation with the default value of the type of unwindings.
    pub(super) fn unwinding_of_the_host(&self) -> Option<TokenStream> {
        let unwinding = self.program.operations[self.program.host.interface.unwind?].params[0];
        let rests = *self.program.types.get(unwinding).parts().last()?;
        let (ty, nothing) = (self.ty(rests), self.construct(rests, 0, Vec::new()));
        Some(quote!(impl ::core::default::Default for #ty { fn default() -> Self { #nothing } }))
    }

    pub(super) fn trait_name(&self, declared: &Declared<'_>, style: Style) -> &Ident {
        let names = &self.names.host.effects[&declared.id];
        match style {
            Style::Plain | Style::Erased => &names.handler,
            Style::Try => &names.fallible,
            Style::Async => &names.asynchronous,
        }
    }
}
