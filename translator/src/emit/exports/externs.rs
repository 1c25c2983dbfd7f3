//! `extern fn` and `extern type`. The module declares a hole for each, and a link in the host's
//! scope fills it, so that a path means there what it would mean in Rust, even inside a function.

use super::names::ExternNames;
use super::values::{Variable, Variables};
use crate::emit::Emitter;
use crate::index::Set;
use crate::ir::interface::Declaration;
use crate::ir::{Extern, ExternTypeId, Ty, Type};
use crate::source::Span;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A function that a link fills: one for each type at which an `extern fn` is used. A library cannot
/// know those types, so it has one for each declaration, which is generic if that is.
struct Hole<'a> {
    instance: &'a Extern,
    name: &'a Ident,
    params: &'a [Ty],
    result: Ty,
    variables: Variables,
}

impl Hole<'_> {
    fn generics(&self) -> Vec<&TokenStream> {
        self.variables.values().map(|variable| &variable.host).collect()
    }

    /// The type whose constant it is.
    fn holder(&self) -> TokenStream {
        let generics = self.generics();
        if generics.is_empty() { quote!(Externs) } else { quote!(__Generic<(#(#generics,)*)>) }
    }
}

impl Emitter<'_> {
    fn host_functions(&self) -> impl Iterator<Item = (&Extern, &Ident)> {
        let externs = self.program.externs.iter();
        externs.filter_map(|(id, instance)| Some((instance, self.names.externs.get(&id)?)))
    }

    fn holes(&self) -> impl Iterator<Item = Hole<'_>> {
        let mut seen = Set::default();
        self.host_functions().filter_map(move |(instance, name)| {
            let Extern { declaration, params, result, .. } = instance;
            let Some(name) = self.names.host.shared_externs.get(declaration) else {
                let variables = Variables::default();
                return Some(Hole { instance, name, params, result: *result, variables });
            };
            let (params, result) = &self.program.host.interface.externs[declaration];
            let mut variables = Variables::default();
            let mut unseen = [params, &[*result][..]].concat();
            while let Some(ty) = unseen.pop() {
                unseen.extend(self.layout.visible_parts(ty));
                if let Type::Param(index) = self.program.types.get(ty) {
                    variables.insert(ty, Variable::plain(format_ident!("__T{index}")));
                }
            }
            (!self.is_imported(Declaration::ExternFn(*declaration)) && seen.insert(declaration))
                .then_some(Hole { instance, name, params, result: *result, variables })
        })
    }

    /// Those that no library has linked.
    fn own_extern_types(&self) -> impl Iterator<Item = ExternTypeId> {
        let ids = self.program.types.extern_types.ids();
        ids.filter(|&id| !self.is_imported(Declaration::ExternType(id)))
    }

    pub(in crate::emit) fn has_externs(&self) -> bool {
        !self.names.externs.is_empty() || !self.names.host.extern_types.is_empty()
    }

    pub(super) fn extern_declarations(&self) -> TokenStream {
        // A library's users name the type, so rustc is to insist that the host's is `pub`.
        let reach = if self.offer().is_some() { quote!(pub) } else { quote!(pub(super)) };
        let types = self.own_extern_types().map(|id| {
            let ExternNames { alias, marker } = &self.names.host.extern_types[id];
            quote! {
                #reach enum #marker {}
                pub type #alias = <#marker as rt::ExternType>::Host;
            }
        });
        let (public, portable) = (self.offer().map(|_| quote!(pub)), self.portable());
        let holes = self.holes().map(|hole| {
            let Hole { name, params, result, ref variables, .. } = hole;
            let (names, result) = (self.names_for(params, &[]), self.host_type(result, variables));
            let types = Vec::from_iter(params.iter().map(|&ty| self.host_type(ty, variables)));
            let (generics, holder) = (hole.generics(), hole.holder());
            let holder = if generics.is_empty() { holder } else { quote!(<#holder>) };
            quote! {
                pub(super) type #name<#(#generics),*> = fn(#(#types),*) -> #result;
                #public fn #name<#(#generics: Clone + 'static #portable),*>(#(#names: #types),*) -> #result {
                    #holder::#name(#(#names),*)
                }
            }
        });
        let instances = self.host_functions().filter_map(|(instance, name)| {
            let shared = self.names.host.shared_externs.get(&instance.declaration)?;
            let (names, result) = (self.names_for(&instance.params, &[]), self.ty(instance.result));
            let types = instance.params.iter().map(|&ty| self.ty(ty));
            Some(quote!(fn #name(#(#names: #types),*) -> #result { #shared(#(#names),*) }))
        });
        let generic = self.offer().map(|_| {
            quote!(
                pub(super) struct __Generic<T>(T);
            )
        });
        let holder = (!self.names.externs.is_empty()).then(|| {
            quote!(
                pub(super) enum Externs {}
            )
        });
        types.chain(holes).chain(instances).chain(holder).chain(generic).collect()
    }

    pub(super) fn links(&self, module: &Ident) -> Vec<(Span, TokenStream)> {
        let allow = quote!(#[allow(unused, nonstandard_style, clippy::all, clippy::pedantic, clippy::nursery)]);
        let (runtime, portable) = (self.runtime(), self.portable());
        let types = self.own_extern_types().map(|id| {
            let (declared, names) = (&self.program.types.extern_types[id], &self.names.host.extern_types[id]);
            let (span, ty) = target(declared.rust.as_ref(), &declared.name.text, declared.name.span);
            let marker = &names.marker;
            (span, quote!(#allow impl #runtime::rt::ExternType for #module::#marker { type Host = #ty; }))
        });
        let functions = self.holes().map(|hole| {
            let (Hole { instance, name, .. }, generics, holder) =
                (&hole, hole.generics(), hole.holder());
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
                impl<#(#generics: ::core::clone::Clone + 'static #portable),*> #module::#holder {
                    const #name: #module::#name<#(#generics),*> = {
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
