//! `extern fn` and `extern type`. The module declares a hole for each, and a link in the host's
//! scope fills it, so that a path means there what it would mean in Rust, even inside a function.

use crate::emit::Emitter;
use crate::ir::{Extern, Ty, Type};
use crate::source::Span;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

impl Emitter<'_> {
    fn host_functions(&self) -> impl Iterator<Item = (&Extern, &Ident)> {
        let externs = self.program.externs.iter();
        externs.filter_map(|(id, instance)| Some((instance, self.names.externs.get(&id)?)))
    }

    pub(in crate::emit) fn has_externs(&self) -> bool {
        !self.names.externs.is_empty() || !self.names.host.extern_types.is_empty()
    }

    pub(super) fn extern_declarations(&self) -> TokenStream {
        let types = self.names.host.extern_types.values().map(|names| {
            let (alias, marker) = (&names.alias, &names.marker);
            quote! {
                pub(super) enum #marker {}
                pub type #alias = <#marker as rt::ExternType>::Host;
            }
        });
        let functions = self.host_functions().map(|(instance, name)| {
            let (names, result) = (self.names_for(&instance.params, &[]), self.ty(instance.result));
            let types = Vec::from_iter(instance.params.iter().map(|&ty| self.ty(ty)));
            quote! {
                pub(super) type #name = fn(#(#types),*) -> #result;
                fn #name(#(#names: #types),*) -> #result { Externs::#name(#(#names),*) }
            }
        });
        let holder = (!self.names.externs.is_empty()).then(|| {
            quote!(
                pub(super) enum Externs {}
            )
        });
        types.chain(functions).chain(holder).collect()
    }

    pub(super) fn links(&self, module: &Ident) -> Vec<(Span, TokenStream)> {
        let allow = quote!(#[allow(unused, nonstandard_style, clippy::all, clippy::pedantic, clippy::nursery)]);
        let (declared, runtime) = (self.program.types.extern_types.values(), self.runtime());
        let types = declared.zip(self.names.host.extern_types.values()).map(|(declared, names)| {
            let (span, ty) = target(declared.rust.as_ref(), &declared.name.text, declared.name.span);
            let marker = &names.marker;
            (span, quote!(#allow impl #runtime::rt::ExternType for #module::#marker { type Host = #ty; }))
        });
        let functions = self.host_functions().map(|(instance, name)| {
            let (span, function) = target(instance.rust.as_ref(), &instance.name, instance.span);
            let (params, result) = &self.program.host.interface.externs[&instance.declaration];
            let names: Vec<_> =
                (0..params.len()).map(|it| format_ident!("__argument{it}")).collect();
            let arguments = params.iter().zip(&names).map(|(&ty, name)| self.argument(ty, name));
            let call = self.extern_result(*result, quote!(#function(#(#arguments),*)), module);
            let inferred = names.iter().map(|_| quote!(_));
            // The closure takes its types from the Rust function alone, and only then meets the
            // declaration. A mismatch is thus between two signatures. Were it at an argument or the
            // result, rustc would suggest a conversion there, and write it into the Elab source.
            let link = quote! {
                #allow
                impl #module::Externs {
                    const #name: #module::#name = {
                        let __found: fn(#(#inferred),*) -> _ = |#(#names),*| #call;
                        __found
                    };
                }
            };
            (span, link)
        });
        types.chain(functions).collect()
    }

    /// The result of `call` as Elab's value.
    fn extern_result(&self, ty: Ty, call: TokenStream, module: &Ident) -> TokenStream {
        let Type::Extern(id) = self.program.types.get(ty) else { return self.gather(ty, call) };
        let (declared, runtime) = (&self.names.host.extern_types[id].alias, self.runtime());
        quote!({
            let __result = #call;
            #runtime::rt::Coercion::<_, #module::#declared>::of(&__result).apply(__result)
        })
    }

    /// The function may take a reference, or Rust's own strings and vectors.
    fn argument(&self, ty: Ty, name: &Ident) -> TokenStream {
        let runtime = self.runtime();
        match self.program.types.get(ty) {
            Type::Builtin(builtin, _) if builtin.is_scalar() => quote!(#name),
            Type::Param(_) => quote!(#name),
            _ => quote!(#runtime::rt::argument(#name, &mut ::core::option::Option::None)),
        }
    }
}

/// What a declaration names, and where: what follows its `=`, or else its own name.
fn target(given: Option<&(String, Span)>, name: &str, declared: Span) -> (Span, TokenStream) {
    let Some((text, span)) = given else {
        let name = super::names::Public::default().name(name);
        return (declared, quote!(#name));
    };
    (*span, text.parse().expect("the parser has checked that it is Rust"))
}
