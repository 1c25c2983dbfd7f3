//! The items that a program takes from its libraries, and those that it offers as one.
//!
//! Both go by the numbers that `embed::linking` has given, so neither side needs the other's names.
//!
//! ```text
//! library:  pub use __elab_1f::__offer0 as an_elab_library;
//!           mod __elab_1f { pub mod __offer0 { macro_rules! source { .. }  pub use super::__items as items; }
//!                           pub mod __items { pub use super::Db as item_7c_0; } .. }
//! user:     mod __elab_9a { mod __imported { pub use crate::db::an_elab_library::items::*; }
//!                           pub use __imported::item_7c_0 as Db; .. }
//! ```

use super::names::{rust_name, without_raw};
use crate::emit::Emitter;
use crate::ir::interface::{Declaration, Item, ItemKind, Offer};
use crate::lean::Consume;
use crate::source::Span;
use crate::source::library::RUST_MODULE;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// A `pub mod` by the place of its name, or else the library itself.
type Module = Option<Span>;

impl Emitter<'_> {
    /// Whether a library has the Rust item for this, and all its `impl`s.
    pub(in crate::emit) fn is_imported(&self, declaration: Declaration) -> bool {
        self.program.host.interface.linkage.imported.contains_key(&declaration)
    }

    pub(in crate::emit) fn offer(&self) -> Option<&Offer> {
        self.program.host.interface.linkage.offer.as_ref()
    }

    /// The item through which users find this module. `holder` is the path to the private module.
    pub(super) fn offer_in(&self, module: Module, holder: impl ToTokens) -> Option<TokenStream> {
        self.offer()?;
        let place = self.offered_modules().iter().position(|it| it.0 == module)?;
        let (inner, public) = (format_ident!("__offer{place}"), format_ident!("{RUST_MODULE}"));
        Some(quote! {
            #[doc(hidden)]
            #[allow(unused_imports, unreachable_pub)]
            pub use #holder::#inner as #public;
        })
    }

    pub(super) fn linkage(&self) -> TokenStream {
        let linkage = &self.program.host.interface.linkage;
        let (module, paths) =
            (format_ident!("{RUST_MODULE}"), linkage.paths.iter().map(|it| from_inside(it)));
        // A path may start with a name in the scope where the macro stands, as well as with a crate.
        let imported = (!linkage.paths.is_empty()).then(|| {
            quote!(mod __imported { use super::super::*; #(pub use #paths::#module::items::*;)* })
        });
        let taken = linkage.imported.iter().flat_map(|(&declaration, &number)| {
            self.numbered(declaration, number)
                .map(|(name, item)| quote!(pub use self::__imported::#item as #name;))
        });
        let offer = self.offer().map(|offer| {
            let items = offer.defined.iter().flat_map(|(&declaration, &number)| {
                self.numbered(declaration, number)
                    .map(|(name, item)| quote!(pub use super::#name as #item;))
            });
            let passed_on = imported.is_some().then(|| {
                quote!(
                    pub use super::__imported::*;
                )
            });
            let modules = self.offered_modules().into_iter().enumerate();
            let modules = modules.map(|(place, (_, path))| offering(offer, place, &path));
            quote!(#[doc(hidden)] pub mod __items { #passed_on #(#items)* } #(#modules)*)
        });
        quote!(#imported #(#taken)* #offer)
    }

    /// The Rust items for a declaration, each by its name here and by its name in a library's offer.
    fn numbered(&self, what: Declaration, number: u64) -> impl Iterator<Item = (Ident, Ident)> {
        let host = &self.names.host;
        let names = match what {
            Declaration::Data(id) => self.data_items(id),
            Declaration::Effect(id) => self.effect_items(id),
            Declaration::ExternType(id) => {
                let (names, is_own) = (&host.extern_types[id], !self.is_imported(what));
                let pointer = (is_own || self.imports_pointer(id)).then_some(&names.counted);
                [&names.alias].into_iter().chain(pointer).collect_vec()
            }
            Declaration::ExternFn(id) => vec![&host.shared_externs[&id]],
        };
        let names = names.into_iter().cloned().collect_vec().into_iter().enumerate();
        names.map(move |(index, name)| (name, format_ident!("item_{number:x}_{index}")))
    }

    /// The library and each of its `pub mod`s, with the path that leads there.
    fn offered_modules(&self) -> Vec<(Module, String)> {
        fn add(items: &[Item], outer: &str, all: &mut Vec<(Module, String)>) {
            for Item { name, kind } in items {
                if let ItemKind::Module(inner) = kind {
                    let path = format!("{outer}{}::", without_raw(&name.text));
                    all.push((Some(name.span), path.clone()));
                    add(inner, &path, all);
                }
            }
        }
        let mut all = vec![(None, String::new())];
        add(&self.program.host.interface.items, "", &mut all);
        all
    }
}

/// The module through which users reach the `pub mod` at `path`. Only a macro that is exported can
/// leave its crate, and that puts it at the crate's root, where its name must be unique.
fn offering(Offer { id, bundle, .. }: &Offer, place: usize, path: &str) -> TokenStream {
    let (module, name) = (format_ident!("__offer{place}"), format_ident!("__elab_{id}_{place}"));
    quote! {
        #[doc(hidden)]
        pub mod #module {
            #[doc(hidden)]
            #[macro_export]
            #[allow(non_local_definitions)]
            macro_rules! #name {
                ({ $($callback:tt)* } $($state:tt)*) => { $($callback)* { $($state)* #path #bundle } };
            }
            pub use #name as source;
            pub use super::__items as items;
        }
    }
}

/// A path from where the macro stands, as it reads two modules further in.
fn from_inside(path: &str) -> TokenStream {
    let outwards = if matches!(path.split("::").next(), Some("self" | "super")) { 2 } else { 0 };
    let names = path.split("::").filter(|&name| name != "self");
    let names = std::iter::repeat_n("super", outwards).chain(names).map(rust_name);
    quote!(#(#names)::*)
}
