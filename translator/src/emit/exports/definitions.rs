//! The definition of a data type that the host sees.
//!
//! ```text
//! pub type Point { x: Int }                         pub struct Point { pub x: i64 }
//! pub type Shape { Dot(), Ring { r: Int } }    =>   pub enum Shape { Dot, Ring { r: i64 } }
//! pub type Chain { next: Maybe[Chain] }             pub struct Chain(pub Shared<ChainFields>);
//! ```

use super::values::Variable;
use crate::emit::data::generic;
use crate::emit::{Emitter, bundle, docs};
use crate::index::Set;
use crate::ir::{DataId, Ty, Type};
use crate::lean::{Consume, PushAll};
use crate::source::Span;
use crate::typed::Attribute;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

/// The names in a generated type that come from Rust's prelude, with their paths.
const PRELUDE: [(&str, &str); 5] = [
    ("Option", "option"),
    ("Result", "result"),
    ("bool", "primitive"),
    ("f64", "primitive"),
    ("i64", "primitive"),
];

impl Emitter<'_> {
    /// The type itself, or else its twin.
    pub(in crate::emit) fn host_definition(&self, id: DataId) -> TokenStream {
        let (data, names) = (&self.program.types.data[id], &self.names.host.data[&id]);
        let declared = &self.program.foreign().declared[&id];
        let is_struct = self.is_struct(id);
        let (derives, own) = (self.derives(id), self.serde_attributes(id, declared.name.span));
        let (mut variants, mut cells, mut mentioned) = (Vec::new(), quote!(), quote!());
        for (index, constructor) in data.constructors.iter().enumerate() {
            let written = &declared.constructors[index];
            let types = constructor.fields.iter().map(|&it| self.field_type(id, it)).collect_vec();
            mentioned.extend(types.iter().map(|ty| quote!(#ty,)));
            let is_boxed = !self.program.has_inner(id) && self.layout.is_boxed(id, index);
            let visibility = (is_struct || is_boxed).then(|| quote!(pub));
            let named = written.field_names.iter().zip(&names.fields[index]).zip(&types);
            let named = named.map(|((field, name), ty)| {
                let docs = (!self.sources.is_std(field.span)).then(|| docs(&field.docs));
                let attributes = self.serde_attributes(id, field.span);
                quote!(#docs #attributes #visibility #name: #ty)
            });
            let fields = match &names.cells[index] {
                _ if types.is_empty() => quote!(),
                None if is_boxed => {
                    let types = bundle(&types);
                    quote!((Shared<#types>))
                }
                None => quote!((#(#types),*)),
                Some(cell) if is_boxed => {
                    let params = self.params_in(id, &constructor.fields);
                    let (bound, cell) =
                        (self.serde_bound(id, &params), quote!(#cell<#(#params),*>));
                    let own = is_struct.then_some(&own);
                    cells.extend(quote!(#derives #bound #own pub struct #cell { #(#named),* }));
                    if is_struct { quote!((pub Shared<#cell>);) } else { quote!((Shared<#cell>)) }
                }
                Some(_) => quote!({ #(#named),* }),
            };
            let (name, docs) = (&self.names.data[&id].constructors[index], docs(&constructor.docs));
            let attributes = self.serde_attributes(id, written.name.span);
            variants.push(if is_struct { fields } else { quote!(#docs #attributes #name #fields) });
        }
        let params = self.layout.needed(id, &self.names.data[&id].params).collect_vec();
        let (name, bound) = (&names.name, self.serde_bound(id, &params));
        let (this, docs) =
            (generic(quote!(#name), params.iter().map(|it| quote!(#it))), docs(&data.docs));
        let own = (!is_struct || cells.is_empty()).then_some(own);
        let item = match is_struct {
            true => quote!(pub struct #this #(#variants)*),
            false => quote!(pub enum #this { #(#variants),* }),
        };
        let deref = (is_struct && !cells.is_empty()).then(|| {
            let cell = &names.cells[0];
            quote! {
                impl<#(#params),*> ::core::ops::Deref for #this {
                    type Target = #cell<#(#params),*>;
                    fn deref(&self) -> &Self::Target { &self.0 }
                }
            }
        });
        let items = quote!(#docs #derives #bound #own #item #cells);
        let items = match declared.rust.attributes.is_empty() {
            true => items,
            false => self.in_the_hosts_scope(id, items, quote!(Shared, #mentioned)),
        };
        quote!(#items #deref)
    }

    /// The structs that hold the named fields of its boxed constructors.
    fn cells(&self, id: DataId) -> impl Iterator<Item = &Ident> {
        let is_used = move |&(index, _): &(usize, _)| {
            !self.program.has_inner(id) && self.layout.is_boxed(id, index)
        };
        self.names.host.data[&id].cells.iter().enumerate().filter(is_used).flat_map(|it| it.1)
    }

    /// All the Rust types that stand for it.
    pub(super) fn data_items(&self, id: DataId) -> Vec<&Ident> {
        let mut items = self.names.data.get(&id).map(|it| &it.name).into_iter().collect_vec();
        if let Some(host) = self.names.host.data.get(&id) {
            items.push_all(self.program.has_inner(id).then_some(&host.name));
            items.push_all(self.cells(id));
        }
        items
    }

    /// An attribute may name what the host has imported, so the type gets a module that sees that.
    /// `mentioned` has the names that must keep their meaning.
    fn in_the_hosts_scope(
        &self,
        id: DataId,
        items: TokenStream,
        mentioned: TokenStream,
    ) -> TokenStream {
        let host = &self.names.host.data[&id];
        let mut names = Set::default();
        first_segments(mentioned, &mut names);
        let is_here =
            |name: &Ident| *name == host.name || self.names.data[&id].params.contains(name);
        let imports = names.into_iter().filter(|name| !is_here(name)).map(|name| {
            match PRELUDE.iter().find(|(known, _)| name == known) {
                Some((_, module)) => {
                    let module = format_ident!("{module}");
                    quote!(use ::core::#module::#name;)
                }
                None => quote!(use super::#name;),
            }
        });
        let (module, name) = (&host.helper, &host.name);
        let cells = self.cells(id);
        self.at(
            self.program.foreign().declared[&id].name.span,
            quote! {
                mod #module { use super::super::*; #(#imports)* #items }
                pub use #module::{#name #(, #cells)*};
            },
        )
    }

    /// The type of a field. A twin has a `Box` where it would otherwise contain itself.
    pub(super) fn field_type(&self, id: DataId, ty: Ty) -> TokenStream {
        let types = &self.program.types;
        if !self.program.has_inner(id) {
            return self.ty_with(ty, &self.names.data[&id].params);
        }
        let variables = self.data_variables(id, |it| Variable::plain(it));
        self.ty_by(ty, &|part| {
            let host = self.host_type(part, &variables);
            match types.get(part) {
                _ if !self.contains_inline(part, id) => Some(host),
                Type::Data(data, _) if !types.is_predefined(data) => {
                    Some(quote!(::std::boxed::Box<#host>))
                }
                _ => None,
            }
        })
    }

    fn contains_inline(&self, ty: Ty, id: DataId) -> bool {
        let types = &self.program.types;
        let (mut unseen, mut seen) = (vec![ty], Set::default());
        while let Some(part) = unseen.pop() {
            match types.get(part) {
                Type::Data(data, _) if data == id => return true,
                Type::Data(data, _) if data == types.list || self.program.is_mirror(data) => {}
                Type::Data(..) | Type::Tuple(_) if seen.insert(part) => {
                    unseen.push_all(types.crossing_parts(part));
                }
                _ => {}
            }
        }
        false
    }

    /// Those parameters of a data type that these of its fields show.
    fn params_in(&self, id: DataId, fields: &[Ty]) -> Vec<&Ident> {
        let is_shown = |&(index, _): &(usize, _)| {
            fields.iter().any(|&ty| self.mentions(ty, &|part| part == self.param(index)))
        };
        self.names.data[&id].params.iter().enumerate().filter(is_shown).map(|it| it.1).collect_vec()
    }

    /// The traits that the user derives, each with the attribute that names it.
    fn wished_derives(&self, id: DataId) -> impl Iterator<Item = (&str, Span)> {
        let declared = &self.program.foreign().declared[&id];
        let attributes =
            declared.rust.attributes.iter().filter(|it| it.owner == declared.name.span);
        attributes.flat_map(|Attribute { text, span, .. }| {
            let list = text.trim().strip_prefix("derive").unwrap_or_default();
            let paths = list.split(['(', ',', ')']).map(str::trim).filter(|it| !it.is_empty());
            paths.map(|path| (path, *span))
        })
    }

    pub(super) fn user_derives(&self, id: DataId, name: &str) -> bool {
        self.wished_derives(id).any(|(path, _)| last_segment(path) == name)
    }

    /// Those that every such type has, and the user's. `Debug` is always written out.
    fn derives(&self, id: DataId) -> TokenStream {
        let mut own = Vec::new();
        if !self.program.has_inner(id) {
            own.push("Clone");
            own.push_all(self.layout.derives_copy(id).then_some("Copy"));
            own.push_all(
                ["PartialEq", "PartialOrd"].into_iter().filter(|_| self.has_comparisons(id)),
            );
        }
        let is_new = |path: &str| !own.iter().chain(&["Debug"]).any(|&it| it == last_segment(path));
        let wished = self
            .wished_derives(id)
            .filter(|it| is_new(it.0))
            .filter_map(|(path, span)| Some(self.at(span, path.parse().ok()?)));
        let all = own.iter().map(|name| format_ident!("{name}").into_token_stream()).chain(wished);
        let all = all.into_iter().collect_vec();
        if all.is_empty() { quote!() } else { quote!(#[derive(#(#all),*)]) }
    }

    fn serde_attributes(&self, id: DataId, owner: Span) -> TokenStream {
        let attributes = self.program.foreign().declared[&id].rust.attributes.iter();
        let attributes =
            attributes.filter(|it| it.owner == owner && !it.text.trim().starts_with("derive"));
        let attribute = |Attribute { text, span, .. }: &Attribute| {
            let content: TokenStream = text.parse().expect("the lexer has checked that it is Rust");
            self.at(*span, quote!(#[#content]))
        };
        attributes.map(attribute).collect()
    }

    /// The runtime's lists and cells hold only what is `'static`, which serde would not ask for.
    fn serde_bound(&self, id: DataId, params: &[&Ident]) -> Option<TokenStream> {
        let attributes = &self.program.foreign().declared[&id].rust.attributes;
        let is_bounded = attributes.iter().any(|it| it.text.contains("bound"));
        (!params.is_empty() && self.user_derives(id, "Deserialize") && !is_bounded).then(|| {
            let bound = |param| format!("{param}: _serde::Deserialize<'de> + 'static");
            let bounds = params.iter().map(bound).collect_vec().join(", ");
            quote!(#[serde(bound(deserialize = #bounds))])
        })
    }
}

fn last_segment(path: &str) -> &str {
    path.rsplit(':').next().unwrap_or(path).trim()
}

/// The names that start the relative paths in some types.
fn first_segments(types: TokenStream, names: &mut Set<Ident>) {
    let mut follows_colon = false;
    for token in types {
        let is_colon = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == ':');
        match token {
            TokenTree::Ident(name) if !follows_colon => _ = names.insert(name),
            TokenTree::Group(group) => first_segments(group.stream(), names),
            _ => {}
        }
        follows_colon = is_colon;
    }
}
