//! The conversions between a data type's inner enum and the host's type.
//!
//! ```text
//! extern type Line { cents: Int, .. }
//!
//! =>  impl Reads<Line> for LineInner {
//!         fn read(host: &Line, _: Place) -> Self {
//!             match *host { Line { cents: ref field0, .. } => Self::Line(i64::read(field0, "..")) }
//! ```
//!
//! These are also how rustc checks a mirror, so each field and each variant is put at the user's token.
//! A mirror's stand in its link, where the Rust type has its own name and rustc's messages are plain.

use super::data::Side;
use crate::emit::Emitter;
use crate::emit::data::generic;
use crate::emit::names::Scope;
use crate::ir::{DataId, Type};
use crate::lean::{Consume, MapEach};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

impl Emitter<'_> {
    /// Those of a twin. A generic type has them too, for when its arguments are mirrors.
    pub(super) fn conversions(&self, id: DataId) -> TokenStream {
        let (program, types) = (self.program, &self.program.types);
        let shapes = self.layout.needed(id, &self.names.data[&id].params).collect_vec();
        let may_hold_one =
            !shapes.is_empty() && (program.foreign().is_used || self.offer().is_some());
        if !(program.has_inner(id) || may_hold_one) || types.is_sealed(types.generic(id)) {
            return quote!();
        }
        let mut scope = Scope::default();
        shapes.iter().each(|shape| _ = scope.fresh(&shape.to_string()));
        let host = |shape| scope.fresh_inside(&format!("Host{shape}"), &self.names.items);
        let hosts = shapes.iter().map(host).collect_vec();
        let with =
            |name: &Ident, arguments: Vec<TokenStream>| generic(name.to_token_stream(), arguments);
        let inner = &self.names.data[&id].name;
        let this = with(inner, shapes.iter().map(|it| quote!(#it)).collect_vec());
        let core = with(inner, shapes.iter().map(|it| quote!(#it::Core)).collect_vec());
        let host =
            with(&self.names.host.data[&id].name, hosts.iter().map(|it| quote!(#it)).collect_vec());
        let bounds = quote!(#(#shapes: rt::Reads<#hosts> + rt::Writes<#hosts>, #hosts: 'static),*);
        let name = &self.names.host.data[&id].name;
        let read = self.conversion(id, Side::Host, name);
        let write = self.conversion(id, Side::Inner, name);
        self.at(
            program.foreign().declared[&id].name.span,
            quote! {
                impl<#(#shapes: rt::Shape),*> rt::Shape for #this { type Core = #core; }
                impl<#(#shapes: rt::Shape),*> rt::Pointee for #this {}
                #[diagnostic::do_not_recommend]
                impl<#bounds> rt::Reads<#host> for #this {
                    fn read(value: &#host, _: rt::Place) -> #core { #read }
                }
                #[diagnostic::do_not_recommend]
                impl<#bounds> rt::Writes<#host> for #this {
                    fn write(value: &#core, _: rt::Place) -> #host { #write }
                }
            },
        )
    }

    /// What links a mirror to the Rust type at `path`.
    ///
    /// A wrong field would be an error in each of three places: where the type is built to see that no
    /// field is left out, where it is read, and where it is written. So each takes a struct's name from
    /// a constant that depends on the one before, and rustc says nothing of a type that it could not
    /// work out. It would call every variant of such an enum ambiguous, so an enum goes by its name.
    pub(super) fn mirror_link(&self, id: DataId, path: TokenStream, module: &Ident) -> TokenStream {
        let (declared, runtime) = (&self.program.foreign().declared[&id], self.runtime());
        let (inner, marker) = (&self.names.data[&id].name, &self.names.host.data[&id].helper);
        let [host, built, read] =
            ["__Host", "__Built", "__Read"].map_each(|it| format_ident!("{it}"));
        let after = |checked: TokenStream| match self.is_struct(id) {
            true => quote!(<[#host; { #checked 0 }] as rt::Checked>::Host),
            false => quote!(#host),
        };
        let whole = declared.constructors.iter().enumerate();
        let whole = whole.filter(|&(index, _)| declared.rust.rests[index].is_none());
        let values = whole.map(|(index, constructor)| {
            let fields = constructor.fields.iter().map(|_| quote!(rt::any()));
            self.in_braces(&host, id, index, fields.collect_vec(), false)
        });
        let build = quote!(let _ = || { #(let _ = #values;)* };);
        let enum_check = (!self.is_struct(id)).then(|| quote!(const _: () = { #build };));
        let [built_type, read_type] = [build, quote!(let _ = __READ;)].map_each(after);
        let reading = self.conversion(id, Side::Host, &built);
        // A mirror that only comes in may have fields that cannot be made, such as a `&'static str`.
        let writing = match self.program.foreign().outgoing.contains(&id) {
            true => self.conversion(id, Side::Inner, &read),
            false => quote!(rt::unreachable()),
        };
        let conversions = quote! {
            use #module::__inside::*;
            #enum_check
            type #built = #built_type;
            type #read = #read_type;
            const __READ: fn(&#host) -> #inner = |value| #reading;
            impl rt::Shape for #inner { type Core = Self; }
            impl rt::Pointee for #inner {}
            #[diagnostic::do_not_recommend]
            impl rt::Reads<#host> for #inner {
                fn read(value: &#host, _: rt::Place) -> Self { __READ(value) }
            }
            #[diagnostic::do_not_recommend]
            impl rt::Writes<#host> for #inner {
                fn write(value: &Self, _: rt::Place) -> #host { #writing }
            }
        };
        let conversions = self.at(declared.name.span, quote!({ #conversions }));
        quote! {
            const _: () = {
                type #host = #path;
                impl #runtime::rt::Mirror for #module::#marker { type Host = #host; }
                #conversions
            };
        }
    }

    /// The names that the conversions in a link use, as they are inside the module.
    pub(super) fn names_for_links(&self) -> TokenStream {
        let runtime = self.runtime();
        quote! {
            pub(super) mod __inside {
                pub use super::*;
                pub use ::core::{option::Option, primitive::{bool, f64, i64}, result::Result};
                pub use #runtime::{Func, Handler, List, Shared, Str, rt, rt::Elaboration};
            }
        }
    }

    /// Converts `value`, which is on the side `from`. The host's type goes by the name `host`.
    fn conversion(&self, id: DataId, from: Side, host: &Ident) -> TokenStream {
        let (types, declared) = (&self.program.types, &self.program.foreign().declared[&id]);
        let param = |part| match types.get(part) {
            Type::Param(index) => Some(self.names.data[&id].params[index].to_token_stream()),
            _ => None,
        };
        let (conversion, method) = match from {
            Side::Host => (quote!(Reads), quote!(read)),
            Side::Inner => (quote!(Writes), quote!(write)),
        };
        let has_inner = self.program.has_inner(id);
        let arms = declared.constructors.iter().enumerate().map(|(index, constructor)| {
            let mut opened = self.opened(Side::Inner, id, index, "field");
            if has_inner && from == Side::Host {
                let binders = opened.fields.iter().map(|field| quote!(ref #field)).collect_vec();
                opened.pattern = self.in_braces(host, id, index, binders, true);
                opened.opening = quote!();
            }
            let fields = types.data[id].constructors[index].fields.iter().zip(&opened.fields);
            let values = fields.enumerate().map(|(place, (&ty, value))| {
                let (shape, name) = (self.shape_by(ty, &param), constructor.field_names.get(place));
                let field = name.map_or(place.to_string(), |name| name.text.replace("r#", ""));
                let owner = match self.is_struct(id) {
                    true => declared.name.text.clone(),
                    false => format!("{}::{}", declared.name.text, constructor.name.text),
                };
                let place = format!("the field `{field}` of `{owner}`");
                self.at(
                    name.unwrap_or(&constructor.name).span,
                    quote!(<#shape as rt::#conversion<_>>::#method(#value, #place)),
                )
            });
            let (pattern, opening) = (&opened.pattern, &opened.opening);
            let value = match has_inner && from == Side::Inner {
                true => self.in_braces(host, id, index, values.collect_vec(), false),
                false => self.built(Side::Inner, id, index, values.collect_vec()),
            };
            quote!(#pattern => { #opening #value })
        });
        let body = quote!(match *value { #(#arms)* });
        let ty = types.generic(id);
        if types.crossing_within(ty).contains(&ty) { quote!(rt::enter(|| #body)) } else { body }
    }
}
