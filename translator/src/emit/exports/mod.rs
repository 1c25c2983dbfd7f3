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
mod definitions;
mod effects;
mod externs;
mod fallible;
mod functions;
mod libraries;
mod members;
mod mirrors;
mod named_rows;
mod names;
mod opaque;
mod parameters;
mod rows;
mod shapes;
mod values;

pub(super) use data::{Opened, Side};
pub(super) use names::HostNames;
pub use names::rust_name;

use super::{Emitter, docs};
use crate::index::Set;
use crate::ir::interface::{Item, ItemKind};
use crate::lean::Consume;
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

/// In the code for a macro, `AT(start end tokens)` stands for tokens that rustc should blame on that
/// range of the macro's text. It is nested only in another or in a link, or else is at the top of the
/// module.
pub const AT: &str = "__elab_at";

impl Emitter<'_> {
    fn at(&self, span: Span, tokens: TokenStream) -> TokenStream {
        if !self.is_for_macro {
            return tokens;
        }
        // No token of the macro stands in another file, and an empty range at 0 says so.
        let range =
            if span.file == crate::frontend::ENTRY { [span.start, span.end] } else { [0, 0] };
        let (at, range) = (format_ident!("{AT}"), range.map(proc_macro2::Literal::u32_unsuffixed));
        quote!(#at(#(#range)* #tokens))
    }

    pub(super) fn embedded(&self, functions: TokenStream) -> Embedded {
        let (name, items) = (self.module_name(), &self.program.host.interface.items);
        let (header, internals) = (self.header(), self.items(functions));
        let (interface, data) = (self.definitions(), self.data_traits());
        let (effects, externs) = (self.effect_traits(), self.extern_declarations());
        let main = self.program.main.map(|_| quote!(main));
        let names = self.renamings(items).into_iter().chain(main).collect_vec();
        let rows = &self.names.host.rows;
        let row_names = rows.iter().map(|(row, it)| (it, named_rows::row_name(self.program, row)));
        let yielding = self.yielding(items, row_names.collect_vec());
        let glob = (!yielding.is_empty()).then(|| {
            quote! {
                #[allow(unused_imports, unreachable_pub, ambiguous_glob_reexports, clippy::wildcard_imports)]
                pub use #name::__yielding::*;
            }
        });
        let rows = rows.iter().map(|(row, name)| self.named_row(row, name));
        let (linkage, offer) = (self.linkage(), self.offer_in(None, &name));
        Embedded {
            module: quote!(mod #name { #header #linkage #interface #effects #(#rows)* #yielding #data #externs #internals }),
            links: self.links(&name),
            exports: (!names.is_empty() || offer.is_some()).then(|| {
                quote! {
                    #[allow(unused_imports, unreachable_pub, deprecated)]
                    pub use #name::{#(#names),*};
                    #glob
                    #offer
                }
            }),
            name,
        }
    }

    /// Two programs with one name have the same exports, and so could not share a scope anyway.
    fn module_name(&self) -> Ident {
        let mut hasher = rustc_hash::FxHasher::default();
        let files = self.sources.files.values().filter(|file| !file.is_std);
        files.each(|file| file.text.hash(&mut hasher));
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
                    let (names, later) =
                        (self.renamings(inner), self.later_names(inner, Vec::new()));
                    let later = (!later.is_empty()).then(|| {
                        quote!(pub use __yielding::*; mod __yielding { pub use super::super::{#(#later),*}; })
                    });
                    let offer = self.offer_in(Some(item.name.span), quote!(super));
                    quote!(#docs pub mod #name { pub use super::{#(#names),*}; #later #offer })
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

    /// A module to be imported by `*`, so that its names yield to those which the host declares.
    fn yielding(&self, items: &[Item], others: Vec<(&Ident, String)>) -> TokenStream {
        let names = self.later_names(items, others);
        if names.is_empty() {
            quote!()
        } else {
            quote!(pub mod __yielding { pub use super::{#(#names),*}; })
        }
    }

    /// The content of a `use` of the names that no declaration spells out: `others`, and the `Try`
    /// and `Async` traits of the effects among `items`.
    fn later_names<'a>(
        &'a self,
        items: &[Item],
        mut others: Vec<(&'a Ident, String)>,
    ) -> Vec<TokenStream> {
        for Item { name, kind } in items {
            if let ItemKind::Effect(id) = kind {
                let (names, name) = (&self.names.host.effects[id], names::without_raw(&name.text));
                others.push((&names.fallible, format!("Try{name}")));
                others.push((&names.asynchronous, format!("Async{name}")));
            }
        }
        let mut public = names::Public::default();
        others.into_iter().map(|(inner, wish)| rename(inner, public.name(&wish))).collect_vec()
    }

    /// The content of the `use` that gives one module's items their public names.
    fn renamings(&self, items: &[Item]) -> Vec<TokenStream> {
        let (mut types, mut values) = (names::Public::default(), names::Public::default());
        let host = &self.names.host;
        let declared = items.iter().map(|Item { name, kind }| match kind {
            ItemKind::Data(id) => rename(&host.data[id].name, types.name(&name.text)),
            ItemKind::Effect(id) => rename(&host.effects[id].handler, types.name(&name.text)),
            ItemKind::Module(_) => rename(&host.items[&name.span], types.name(&name.text)),
            _ => rename(&host.items[&name.span], values.name(&name.text)),
        });
        let mut renamings = declared.collect_vec();
        for Item { name, kind } in items {
            if let ItemKind::Effect(id) = kind {
                let public = types.name(&format!("{}Request", name.text));
                renamings.push(rename(&host.effects[id].request, public));
            }
        }
        renamings
    }
}

fn rename(inner: &Ident, public: Ident) -> TokenStream {
    if *inner == public { inner.to_token_stream() } else { quote!(#inner as #public) }
}
