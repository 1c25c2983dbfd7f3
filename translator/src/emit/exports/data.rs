//! What a data type needs beyond its definition once the host can hold it.

use super::names::{Public, snake_case, without_raw};
use super::values::{Generics, Variable, Variables};
use crate::emit::Emitter;
use crate::ir::interface::LONGEST_TUPLE;
use crate::ir::{DataId, Ty, Type};
use crate::lean::{Consume, MapEach, PushAll};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// A data type with the parameters that Rust sees.
struct Declared {
    id: DataId,
    /// At its own parameters.
    ty: Ty,
    params: Vec<Ident>,
    /// As the host writes it.
    this: TokenStream,
}

/// One of the two Rust types of a mirror or a twin. Any other data has one type for both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::emit) enum Side {
    Inner,
    Host,
}

/// One constructor of a value that is taken apart by reference.
pub(in crate::emit) struct Opened {
    pub pattern: TokenStream,
    /// The statement that finishes binding the fields, if they are in a cell.
    pub opening: TokenStream,
    pub fields: Vec<Ident>,
}

impl Emitter<'_> {
    pub(super) fn data_traits(&self) -> TokenStream {
        let items = |&id: &DataId| {
            let (data, conversions) = (self.declared_data(id), self.conversions(id));
            let members = self.members_of(id).map(|member| self.member(member));
            let (constructors, debug) = (self.constructors(&data), self.data_debug(&data));
            let rest = match self.program.has_inner(id) {
                true => [self.twin_clone(&data), self.twin_equality(&data)].into_iter().collect(),
                false => self.data_bridge(&data),
            };
            quote!(#constructors #(#members)* #debug #rest #conversions)
        };
        self.own_enums().filter(|&&id| self.is_defined_for_host(id)).map(items).collect()
    }

    /// Whether the host sees it, and does not define it itself.
    pub(in crate::emit) fn is_defined_for_host(&self, id: DataId) -> bool {
        self.names.host.data.contains_key(&id) && !self.program.is_mirror(id)
    }

    fn declared_data(&self, id: DataId) -> Declared {
        let params = self.layout.needed(id, &self.names.data[&id].params).cloned().collect_vec();
        let ty = self.program.types.generic(id);
        let this = self.host_type(ty, &self.data_variables(id, |it| Variable::plain(it)));
        Declared { id, ty, params, this }
    }

    pub(super) fn data_variables(
        &self,
        id: DataId,
        meaning: impl Fn(&Ident) -> Variable,
    ) -> Variables {
        let names = self.names.data[&id].params.iter().enumerate();
        names.map(|(index, name)| (self.param(index), meaning(name))).collect()
    }

    /// Whether the host's type is a struct.
    pub(in crate::emit) fn is_struct(&self, id: DataId) -> bool {
        let Some(declared) = self.program.foreign().declared.get(&id) else { return false };
        matches!(&declared.constructors[..], [only] if only.name.text == declared.name.text
            && (declared.rust.is_mirror || !only.field_names.is_empty()))
    }

    /// The fields are named `{prefix}0`, `{prefix}1` and so on.
    pub(in crate::emit) fn opened(
        &self,
        side: Side,
        id: DataId,
        index: usize,
        prefix: &str,
    ) -> Opened {
        let count = self.program.types.data[id].constructors[index].fields.len();
        let fields = (0..count).map(|place| format_ident!("{prefix}{place}")).collect_vec();
        let (binders, cell) =
            (fields.iter().map(|it| quote!(ref #it)).collect_vec(), format_ident!("{prefix}"));
        let (pattern, opening) = if side == Side::Host && self.program.has_inner(id) {
            (self.in_braces(&self.names.host.data[&id].name, id, index, binders, true), quote!())
        } else if self.layout.is_boxed(id, index) {
            let (path, content) =
                (self.constructor_path(id, index), self.cell_content(id, index, binders));
            (quote!(#path(ref #cell)), quote!(let #content = **#cell;))
        } else {
            (self.with_fields(id, index, binders), quote!())
        };
        Opened { pattern, opening, fields }
    }

    pub(super) fn built(
        &self,
        side: Side,
        id: DataId,
        index: usize,
        fields: Vec<TokenStream>,
    ) -> TokenStream {
        match side == Side::Host && self.program.has_inner(id) {
            true => self.in_braces(&self.names.host.data[&id].name, id, index, fields, false),
            false => self.construct(self.program.types.generic(id), index, fields),
        }
    }

    /// A pattern or a value of a mirror or a twin. Braces fit every kind of struct and variant.
    pub(super) fn in_braces(
        &self,
        name: &Ident,
        id: DataId,
        index: usize,
        items: Vec<TokenStream>,
        is_pattern: bool,
    ) -> TokenStream {
        let (declared, names) = (&self.program.foreign().declared[&id], &self.names.host.data[&id]);
        let constructor = &declared.constructors[index];
        let fields = items.into_iter().enumerate().map(|(place, item)| {
            match names.fields[index].get(place) {
                Some(name) => self.at(constructor.field_names[place].span, quote!(#name: #item)),
                None => {
                    let place = Literal::usize_unsuffixed(place);
                    quote!(#place: #item)
                }
            }
        });
        let rest = is_pattern.then(|| quote!(..));
        let variant = (!self.is_struct(id)).then(|| match declared.rust.is_mirror {
            true => Public::default().name(&constructor.name.text),
            false => self.names.data[&id].constructors[index].clone(),
        });
        let variant = variant.into_iter();
        self.at(constructor.name.span, quote!(#name #(::#variant)* { #(#fields,)* #rest }))
    }

    /// Whether the type derives `PartialEq` and `PartialOrd`.
    pub(super) fn has_comparisons(&self, id: DataId) -> bool {
        self.program.types.all_within(self.program.types.generic(id), |ty| self.is_compared(ty))
    }

    /// Whether Rust can compare the type, if it can compare its parts.
    fn is_compared(&self, ty: Ty) -> bool {
        let types = &self.program.types;
        match types.get(ty) {
            Type::Function(..) | Type::Extern(_) => false,
            Type::Data(data, _) if self.program.has_inner(data) => false,
            Type::Data(data, _) => {
                types.data[data].constructors.iter().enumerate().all(|(index, it)| {
                    it.fields.len() <= LONGEST_TUPLE
                        || !self.layout.is_boxed(data, index)
                        || !self.field_names(data, index).is_empty()
                })
            }
            _ => !types.is_sealed(ty),
        }
    }

    /// A function for each constructor with fields, which takes what an exported function would.
    fn constructors(&self, &Declared { id, ref params, ref this, .. }: &Declared) -> TokenStream {
        let (variables, mut scope) =
            (self.data_variables(id, |it| Variable::plain(it)), Public::default());
        let is_free = |name: &str| self.members_of(id).all(|it| without_raw(&it.name.text) != name);
        let constructors = self.program.types.data[id].constructors.iter().enumerate();
        let constructors =
            constructors.filter(|(_, it)| !it.fields.is_empty() && is_free(&snake_case(&it.name)));
        let functions = constructors.map(|(index, it)| {
            let mut generics = Generics { variables: variables.clone(), ..Generics::default() };
            params.iter().each(|param| _ = generics.scope.fresh(&param.to_string()));
            let given = self.program.foreign().declared[&id].constructors[index].field_names.iter();
            let given = given.map(|name| Some(name.text.clone())).collect_vec();
            let (name, names) = (scope.name(&snake_case(&it.name)), self.names_for(&it.fields, &given));
            let field = |(&ty, name): (&Ty, &Ident)| match self.is_converted(ty) {
                true => (self.field_type(id, ty), name.to_token_stream()),
                false => self.admitted(ty, name, &mut generics),
            };
            let (types, values): (Vec<_>, _) = it.fields.iter().zip(&names).map(field).unzip();
            let (generics, value) = (generics.declared, self.built(Side::Host, id, index, values));
            let summary = format!(" Makes a `{}`.", it.name);
            quote!(#[doc = #summary] pub fn #name<#(#generics),*>(#(#names: #types),*) -> Self { #value })
        });
        let functions: TokenStream = functions.collect();
        if functions.is_empty() {
            return functions;
        }
        let portable = self.portable();
        self.marked(id, quote!(impl<#(#params: 'static #portable),*> #this { #functions }))
    }

    /// An item that may hold the fields of a twin, which stand at their own tokens.
    fn marked(&self, id: DataId, item: TokenStream) -> TokenStream {
        let declared = &self.program.foreign().declared[&id];
        if self.program.has_inner(id) { self.at(declared.name.span, item) } else { item }
    }

    /// Names for references to fields, and each as something to show.
    pub(super) fn shown_fields(&self, types: &[Ty]) -> (Vec<Ident>, Vec<TokenStream>) {
        let all = &self.program.types;
        let lacks_debug = |ty| match all.get(ty) {
            Type::Tuple(items) => items.len() > LONGEST_TUPLE,
            other => matches!(other, Type::Extern(id) if !all.extern_types[id].is_shown()),
        };
        let may_lack_it = |ty| match all.get(ty) {
            Type::Data(data, _) => self.program.has_inner(data),
            other => matches!(other, Type::Extern(_)),
        };
        let field = |(index, &ty): (usize, &Ty)| {
            let (name, text) = (format_ident!("field{index}"), || format!("<{}>", all.show(ty)));
            let shown = if self.mentions(ty, &lacks_debug) {
                let text = text();
                quote!(&::core::format_args!(#text))
            } else if self.mentions(ty, &may_lack_it) {
                let text = text();
                quote!(rt::Showing::new(#name, #text).shown())
            } else {
                quote!(#name)
            };
            (name, shown)
        };
        types.iter().enumerate().map(field).unzip()
    }

    pub(super) fn debug_impl(
        &self,
        this: TokenStream,
        params: &[Ident],
        unshown: Option<&Ident>,
        arms: &[TokenStream],
    ) -> TokenStream {
        quote! {
            impl<#(#params: ::core::fmt::Debug,)* #unshown> ::core::fmt::Debug for #this {
                fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    match *self { #(#arms,)* }
                }
            }
        }
    }

    /// Not derived, which would show the cell of a recursive constructor and need `extern` types
    /// to have `Debug`.
    fn data_debug(&self, &Declared { id, ref params, ref this, .. }: &Declared) -> TokenStream {
        let constructors = self.program.types.data[id].constructors.iter().enumerate();
        let arms = constructors.map(|(index, constructor)| {
            let ((_, shown), text) = (self.shown_fields(&constructor.fields), &*constructor.name);
            let names = self.program.foreign().declared[&id].constructors[index].field_names.iter();
            let names = names.map(|name| without_raw(&name.text)).collect_vec();
            let body = match names.is_empty() {
                true => quote!(rt::show_variant(formatter, #text, &[#(#shown),*])),
                false => quote!(rt::show_fields(formatter, #text, &[#((#names, #shown)),*])),
            };
            let Opened { pattern, opening, .. } = self.opened(Side::Host, id, index, "field");
            if opening.is_empty() {
                quote!(#pattern => #body)
            } else {
                quote!(#pattern => { #opening #body })
            }
        });
        self.marked(
            id,
            self.debug_impl(this.clone(), params, None, &arms.into_iter().collect_vec()),
        )
    }

    /// Bounds that hold only if the host's own types have a trait. rustc rejects a plain bound that
    /// does not hold, but leaves one with `for` until the `impl` is used.
    pub(super) fn if_they_have(&self, types: Vec<Ty>, path: TokenStream) -> TokenStream {
        let types = types.into_iter().map(|ty| self.host_type(ty, &Variables::default()));
        quote!(where #(for<'any> #types: #path),*)
    }

    fn twin_clone(&self, &Declared { id, ty, ref params, ref this }: &Declared) -> TokenStream {
        if self.user_derives(id, "Clone") {
            return quote!();
        }
        let arms = (0..self.program.types.constructor_count(ty)).map(|index| {
            let Opened { pattern, fields, .. } = self.opened(Side::Host, id, index, "field");
            let fields = fields.iter().map(|field| quote!(Clone::clone(#field)));
            let value = self.built(Side::Host, id, index, fields.collect_vec());
            quote!(#pattern => #value)
        });
        let bounds = self.if_they_have(self.program.mirrors_within(ty), quote!(Clone));
        let clone = quote!(fn clone(&self) -> Self { match *self { #(#arms,)* } });
        self.marked(id, quote!(impl<#(#params: Clone),*> Clone for #this #bounds { #clone }))
    }

    fn twin_equality(&self, &Declared { id, ty, ref params, ref this }: &Declared) -> TokenStream {
        let (program, types) = (self.program, &self.program.types);
        let (mut unseen, mut seen, mut externs) = (types.crossing_parts(ty), vec![ty], Vec::new());
        while let Some(part) = unseen.pop() {
            match types.get(part) {
                _ if seen.contains(&part) => continue,
                Type::Extern(_) => externs.push(part),
                Type::Data(data, _) if program.is_mirror(data) => externs.push(part),
                Type::Function(..) => return quote!(),
                _ if types.is_sealed(part) => return quote!(),
                Type::Data(data, _) if !program.has_inner(data) && !self.has_comparisons(data) => {
                    return quote!();
                }
                _ => unseen.push_all(types.crossing_parts(part)),
            }
            seen.push(part);
        }
        if self.user_derives(id, "PartialEq") {
            return quote!();
        }
        let arms = (0..types.constructor_count(ty)).map(|index| {
            let [left, right] =
                ["left", "right"].map_each(|it| self.opened(Side::Host, id, index, it));
            let (patterns, lefts, rights) =
                ([left.pattern, right.pattern], left.fields, right.fields);
            quote!((#(&#patterns),*) => true #(&& #lefts == #rights)*)
        });
        let path = quote!(::core::cmp::PartialEq);
        let bounds = self.if_they_have(externs, path.clone());
        let eq = quote!(fn eq(&self, other: &Self) -> bool { match (self, other) { #(#arms,)* _ => false } });
        self.marked(id, quote!(impl<#(#params: #path),*> #path for #this #bounds { #eq }))
    }

    fn data_bridge(&self, &Declared { id, ty, ref params, .. }: &Declared) -> TokenStream {
        if params.is_empty() || !self.program.types.is_convertible(ty) {
            return quote!();
        }
        let variables = self.data_variables(id, |name| Variable {
            host: quote!(#name::Host),
            bridge: Some(quote!(#name)),
        });
        let [inward, outward] = ["inward", "outward"].map_each(|way| {
            let constructors = self.program.types.data[id].constructors.iter().enumerate();
            let arms = constructors.map(|(index, constructor)| {
                let (names, _) = self.shown_fields(&constructor.fields);
                let values = constructor.fields.iter().zip(&names);
                let values = values.map(|(&ty, name)| self.cross(way, ty, &variables, name));
                let body = self.construct(ty, index, values.collect_vec());
                let fields = names.iter().map(|name| quote!(#name)).collect_vec();
                if !self.layout.is_boxed(id, index) {
                    let pattern = self.with_fields(id, index, fields);
                    return quote!(#pattern => #body);
                }
                let (path, content) =
                    (self.constructor_path(id, index), self.cell_content(id, index, fields));
                quote!(#path(cell) => { let #content = cell.take(); #body })
            });
            quote!(rt::enter(|| match value { #(#arms,)* }))
        });
        let name = self.data_name(id);
        quote! {
            impl<#(#params: rt::Bridge<Host: Clone>),*> rt::Bridge for #name<#(#params),*> {
                type Host = #name<#(#params::Host),*>;
                type Core = #name<#(#params::Core),*>;
                fn inward(value: Self::Host) -> Self::Core { #inward }
                fn outward(value: Self::Core) -> Self::Host { #outward }
            }
        }
    }
}
