//! An opaque `extern type`: the names for it, and the traits that it declares.

use super::names::ExternNames;
use crate::emit::Emitter;
use crate::ir::ExternTypeId;
use crate::ir::interface::Declaration;
use crate::typed::RustTrait::{self, *};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

impl Emitter<'_> {
    /// Whether the pointer to it is a library's. That of a library of the other flavour would not do.
    pub(super) fn imports_pointer(&self, id: ExternTypeId) -> bool {
        let library = self.sources.library_of(self.program.types.extern_types[id].name.span);
        self.is_imported(Declaration::ExternType(id))
            && library.is_some_and(|it| it.is_send == self.program.host.interface.is_send)
    }

    pub(super) fn opaque_type(&self, id: ExternTypeId) -> TokenStream {
        if self.imports_pointer(id) {
            return quote!();
        }
        let ExternNames { alias, marker, counted } = &self.names.host.extern_types[id];
        let declared = &self.program.types.extern_types[id];
        let pointer = self.program.is_counted(id).then(|| {
            let methods = self.trait_methods(id, alias);
            let checks = declared.traits.iter().filter_map(|&(wanted, span)| {
                let path = marker_trait(wanted)?;
                Some(
                    self.at(span, quote!(const _: fn() = { fn has<T: #path>() {} has::<#alias> };)),
                )
            });
            let traits = quote!(impl rt::Traits<#alias> for #marker { #methods } #(#checks)*);
            let traits = self.at(declared.name.span, traits);
            quote!(pub type #counted = rt::Foreign<#alias, #marker>; #traits)
        });
        let reach = self.marker_visibility();
        let names = match self.is_imported(Declaration::ExternType(id)) {
            true => quote!(#reach enum #marker {}),
            false => self.linked_type(alias, marker, quote!(rt::ExternType)),
        };
        quote!(#names #pointer)
    }

    fn trait_methods(&self, id: ExternTypeId, alias: &Ident) -> TokenStream {
        let declared = &self.program.types.extern_types[id];
        let (pair, ordering) =
            (quote!(left: &#alias, right: &#alias), quote!(::core::cmp::Ordering));
        let equal = match declared.first_of(&[Eq, PartialEq]) {
            Some((_, span)) => {
                Some(self.at(span, quote!(<#alias as ::core::cmp::PartialEq>::eq(left, right))))
            }
            None => declared
                .has_order()
                .then(|| quote!(Self::compare(left, right) == Some(#ordering::Equal))),
        };
        let equal = equal.map(|body| quote!(#[inline] fn equal(#pair) -> bool { #body }));
        let compare = declared.first_of(&[Ord, PartialOrd]).map(|(found, span)| {
            let body = match found {
                Ord => quote!(Some(<#alias as ::core::cmp::Ord>::cmp(left, right))),
                _ => quote!(<#alias as ::core::cmp::PartialOrd>::partial_cmp(left, right)),
            };
            self.at(span, quote!(#[inline] fn compare(#pair) -> Option<#ordering> { #body }))
        });
        let hash = declared.first_of(&[Hash]).map(|(_, span)| {
            let body = quote!(<#alias as ::core::hash::Hash>::hash(value, hasher));
            self.at(
                span,
                quote!(#[inline] fn hash(value: &#alias, hasher: &mut rt::Hasher) { #body }),
            )
        });
        let show = declared.first_of(&[Debug, Display]).map(|(found, span)| {
            let (name, formatter) = (format_ident!("{}", found.name()), quote!(::core::fmt::Formatter<'_>));
            let body = quote!(<#alias as ::core::fmt::#name>::fmt(value, formatter));
            self.at(span, quote!(fn show(value: &#alias, formatter: &mut #formatter) -> ::core::fmt::Result { #body }))
        });
        quote!(#equal #compare #hash #show)
    }
}

/// The path of a trait that none of the methods above checks.
fn marker_trait(wanted: RustTrait) -> Option<TokenStream> {
    let name = format_ident!("{}", wanted.name());
    match wanted {
        Eq => Some(quote!(::core::cmp::Eq)),
        Copy | Send | Sync => Some(quote!(::core::marker::#name)),
        _ => None,
    }
}
