//! The Rust interface of a program: its `pub` items, and the links to its `extern`s.
//!
//! All the code stands in one private module, which sees nothing of the host's scope, so that names
//! cannot clash. Outside it are only the `pub use` of the exports, and a *link* for each `extern`, which
//! has to see that scope:
//!
//! ```text
//! extern fn half(Int) Int;                  pub use __elab_1f::quarter;
//! pub fn quarter(n) { half(half(n)) }   =>  mod __elab_1f { pub fn quarter(n: i64) -> i64 { .. } .. }
//!                                           impl __elab_1f::Externs { const extern_half: .. = half; }
//! ```

mod data;
mod effects;
mod externs;
mod functions;
mod names;
mod rows;
mod values;

pub(super) use names::HostNames;

use super::{Emitter, docs};
use crate::index::Set;
use crate::ir::interface::{Item, ItemKind};
use crate::source::Span;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::hash::{Hash, Hasher};

/// A program as items that can stand wherever Rust allows items.
pub struct Embedded {
    pub name: Ident,
    pub module: TokenStream,
    /// Each with the place to blame if rustc rejects it.
    pub links: Vec<(Span, TokenStream)>,
    /// The `pub use` of the module's exports, if there are any.
    pub exports: Option<TokenStream>,
}

impl Embedded {
    /// With nothing to export, even the name of the module is kept to itself.
    pub fn into_items(self) -> TokenStream {
        let Self { module, links, exports, .. } = self;
        let links = links.into_iter().map(|(_, link)| link);
        match exports {
            Some(exports) => quote!(#exports #module #(#links)*),
            None => quote!(const _: () = { #module #(#links)* };),
        }
    }
}

impl Emitter<'_> {
    pub(super) fn embedded(&self) -> Embedded {
        let (name, items) = (self.module_name(), &self.program.host.interface.items);
        let (header, internals) = (self.header(), self.items());
        let (interface, data) = (self.definitions(), self.data_traits());
        let (effects, externs) = (self.effect_traits(), self.extern_declarations());
        let main = self.program.main.map(|_| quote!(main));
        let names: Vec<_> = self.renamings(items).into_iter().chain(main).collect();
        Embedded {
            module: quote!(mod #name { #header #interface #effects #data #externs #internals }),
            links: self.links(&name),
            exports: (!names.is_empty()).then(|| {
                quote! {
                    #[allow(unused_imports, unreachable_pub, deprecated)]
                    pub use #name::{#(#names),*};
                }
            }),
            name,
        }
    }

    /// Two programs with one name have the same exports, and so could not share a scope anyway.
    fn module_name(&self) -> Ident {
        let mut hasher = rustc_hash::FxHasher::default();
        let files = self.sources.files.values().filter(|file| !file.is_std);
        files.for_each(|file| file.text.hash(&mut hasher));
        format_ident!("__elab_{:x}", hasher.finish())
    }

    /// The exported functions and modules. They stand side by side, however they are nested.
    fn definitions(&self) -> TokenStream {
        let mut seen = Set::default();
        let items = names::flattened(&self.program.host.interface.items).into_iter();
        let definition = |item: &Item| {
            let (name, docs) = (self.names.host.items.get(&item.name.span)?, docs(&item.name.docs));
            Some(match &item.kind {
                ItemKind::Module(inner) => {
                    let names = self.renamings(inner);
                    quote!(#docs pub mod #name { pub use super::{#(#names),*}; })
                }
                ItemKind::Function(index) => {
                    let function = self.exported_function(name, *index);
                    quote!(#docs #function)
                }
                ItemKind::Withheld(reason) => {
                    quote!(#[doc(hidden)] #[deprecated = #reason] pub fn #name(_: rt::Withheld) {})
                }
                ItemKind::Data(_) | ItemKind::Effect(_) => return None,
            })
        };
        items.filter(|item| seen.insert(item.name.span)).filter_map(definition).collect()
    }

    /// The content of the `use` that gives one module's items their public names.
    fn renamings(&self, items: &[Item]) -> Vec<TokenStream> {
        let (mut types, mut values) = (names::Public::default(), names::Public::default());
        let host = &self.names.host;
        let rename = |inner: &Ident, public: Ident| {
            if *inner == public { inner.to_token_stream() } else { quote!(#inner as #public) }
        };
        let declared = items.iter().map(|Item { name, kind }| match kind {
            ItemKind::Data(id) => rename(&self.names.data[id].name, types.name(&name.text)),
            ItemKind::Effect(id) => rename(&host.effects[id].handler, types.name(&name.text)),
            ItemKind::Module(_) => rename(&host.items[&name.span], types.name(&name.text)),
            _ => rename(&host.items[&name.span], values.name(&name.text)),
        });
        let mut renamings: Vec<_> = declared.collect();
        for Item { name, kind } in items {
            if let ItemKind::Effect(id) = kind {
                let public = types.name(&format!("{}Request", name.text));
                renamings.push(rename(&host.effects[id].request, public));
            }
        }
        renamings
    }
}
