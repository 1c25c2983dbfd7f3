//! What a data type needs beyond its enum once the host can hold it.

use super::names::{Public, snake_case};
use super::values::{Generics, Variable, Variables};
use crate::emit::{Emitter, bundle};
use crate::ir::interface::LONGEST_TUPLE;
use crate::ir::{DataId, Ty, Type};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A data type with the parameters that Rust sees.
struct Declared {
    id: DataId,
    /// At its own parameters.
    ty: Ty,
    params: Vec<Ident>,
}

impl Emitter<'_> {
    pub(super) fn data_traits(&self) -> TokenStream {
        let items = |&id: &DataId| {
            let data = self.declared_data(id);
            [self.constructors(&data), self.data_debug(&data), self.data_bridge(&data)]
        };
        self.own_enums().filter(|&&id| self.layout.is_hosted(id)).flat_map(items).collect()
    }

    fn declared_data(&self, id: DataId) -> Declared {
        let names = &self.names.data[&id].params;
        let arguments = (0..names.len()).map(|index| self.param(index)).collect();
        let params = self.layout.needed(id, names).cloned().collect();
        Declared { id, ty: self.program.types.intern(Type::Data(id, arguments)), params }
    }

    fn data_variables(&self, id: DataId, meaning: impl Fn(&Ident) -> Variable) -> Variables {
        let names = self.names.data[&id].params.iter().enumerate();
        names.map(|(index, name)| (self.param(index), meaning(name))).collect()
    }

    /// The comparisons that an enum derives.
    pub(in crate::emit) fn comparisons(&self, id: DataId) -> Option<TokenStream> {
        let types = &self.program.types;
        let is_comparable = |ty| match types.get(ty) {
            Type::Function(..) | Type::Handler(..) | Type::Elaboration(..) | Type::Extern(_) => {
                false
            }
            Type::Builtin(builtin, _) => !builtin.is_keyed(),
            Type::Tuple(items) => items.len() <= LONGEST_TUPLE,
            Type::Data(data, _) => {
                types.data[data].constructors.iter().enumerate().all(|(index, it)| {
                    it.fields.len() <= LONGEST_TUPLE || !self.layout.is_boxed(data, index)
                })
            }
            _ => true,
        };
        (self.layout.is_hosted(id) && types.all_within(self.declared_data(id).ty, is_comparable))
            .then(|| quote!(, PartialEq, PartialOrd))
    }

    /// A function for each constructor with fields, which takes what an exported function would.
    fn constructors(&self, &Declared { id, ty, ref params }: &Declared) -> TokenStream {
        let (variables, mut scope) =
            (self.data_variables(id, |it| Variable::plain(it)), Public::default());
        let this = self.host_type(ty, &variables);
        let constructors = self.program.types.data[id].constructors.iter().enumerate();
        let functions = constructors.filter(|(_, it)| !it.fields.is_empty()).map(|(index, it)| {
            let mut generics = Generics { variables: variables.clone(), ..Generics::default() };
            params.iter().for_each(|param| _ = generics.scope.fresh(&param.to_string()));
            let (name, names) = (scope.name(&snake_case(&it.name)), self.names_for(&it.fields, &[]));
            let fields = it.fields.iter().zip(&names);
            let (types, values): (Vec<_>, _) =
                fields.map(|(&ty, name)| self.parameter(ty, name, &mut generics)).unzip();
            let (generics, value) = (generics.declared, self.construct(ty, index, values));
            let summary = format!(" Makes a `{}`.", it.name);
            quote!(#[doc = #summary] pub fn #name<#(#generics),*>(#(#names: #types),*) -> Self { #value })
        });
        let functions: TokenStream = functions.collect();
        if functions.is_empty() {
            return functions;
        }
        let portable = self.portable();
        quote!(impl<#(#params: 'static #portable),*> #this { #functions })
    }

    /// The arm for one constructor. `open` takes its fields out of their cell, if it has one.
    fn arm(
        &self,
        (id, index): (DataId, usize),
        fields: &[TokenStream],
        (cell, open): (TokenStream, TokenStream),
        body: TokenStream,
    ) -> TokenStream {
        let path = self.constructor_path(id, index);
        if fields.is_empty() {
            quote!(#path => #body)
        } else if self.layout.is_boxed(id, index) {
            let fields = bundle(fields);
            quote!(#path(#cell) => { let #fields = #open; #body })
        } else {
            quote!(#path(#(#fields),*) => #body)
        }
    }

    /// Names for references to fields, and each as something to show.
    pub(super) fn shown_fields(&self, types: &[Ty]) -> (Vec<Ident>, Vec<TokenStream>) {
        let lacks_debug = |ty| match self.program.types.get(ty) {
            Type::Tuple(items) => items.len() > LONGEST_TUPLE,
            other => matches!(other, Type::Extern(_)),
        };
        let field = |(index, &ty): (usize, &Ty)| {
            let name = format_ident!("field{index}");
            if !self.mentions(ty, &lacks_debug) {
                return (name.clone(), quote!(#name));
            }
            let text = format!("<{}>", self.program.types.show(ty));
            (name, quote!(&::core::format_args!(#text)))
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
    fn data_debug(&self, &Declared { id, ty, ref params }: &Declared) -> TokenStream {
        let constructors = self.program.types.data[id].constructors.iter().enumerate();
        let arms = constructors.map(|(index, constructor)| {
            let ((names, shown), text) =
                (self.shown_fields(&constructor.fields), &*constructor.name);
            let fields: Vec<_> = names.iter().map(|name| quote!(ref #name)).collect();
            let body = quote!(rt::show_variant(formatter, #text, &[#(#shown),*]));
            self.arm((id, index), &fields, (quote!(ref cell), quote!(**cell)), body)
        });
        let this = self.host_type(ty, &self.data_variables(id, |it| Variable::plain(it)));
        self.debug_impl(this, params, None, &Vec::from_iter(arms))
    }

    fn data_bridge(&self, &Declared { id, ty, ref params }: &Declared) -> TokenStream {
        if params.is_empty() || !self.program.types.is_convertible(ty) {
            return quote!();
        }
        let variables = self.data_variables(id, |name| Variable {
            host: quote!(#name::Host),
            bridge: Some(quote!(#name)),
        });
        let [inward, outward] = ["inward", "outward"].map(|way| {
            let constructors = self.program.types.data[id].constructors.iter().enumerate();
            let arms = constructors.map(|(index, constructor)| {
                let (names, _) = self.shown_fields(&constructor.fields);
                let values = constructor.fields.iter().zip(&names);
                let values = values.map(|(&ty, name)| self.cross(way, ty, &variables, name));
                let body = self.construct(ty, index, values.collect());
                let fields: Vec<_> = names.iter().map(|name| quote!(#name)).collect();
                self.arm((id, index), &fields, (quote!(cell), quote!(cell.take())), body)
            });
            quote!(rt::enter(|| match value { #(#arms,)* }))
        });
        let name = self.data_name(id);
        quote! {
            impl<#(#params: rt::Bridge),*> rt::Bridge for #name<#(#params),*> {
                type Host = #name<#(#params::Host),*>;
                type Core = #name<#(#params::Core),*>;
                fn inward(value: Self::Host) -> Self::Core { #inward }
                fn outward(value: Self::Core) -> Self::Host { #outward }
            }
        }
    }
}
