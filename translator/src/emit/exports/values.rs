//! How values cross. [`shapes`](super::shapes) has the types that the host sees.
//!
//! A value from the host goes two steps. It is *gathered* from whatever Rust type is convenient
//! into Elab's own, such as `List<Str>`. If its type has variables or `extern` types, it then crosses
//! a *bridge* to the types of the compiled code.

use super::names::{snake_case, without_raw};
use crate::emit::names::Scope;
use crate::emit::{Emitter, tuple};
use crate::index::Map;
use crate::ir::{Ty, Type};
use crate::lean::Consume;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// What each [`Type::Param`] or [`Type::Opaque`] stands for.
pub(super) type Variables = Map<Ty, Variable>;

#[derive(Clone)]
pub(super) struct Variable {
    pub(super) host: TokenStream,
    /// Absent if the compiled code has the same type.
    pub(super) bridge: Option<TokenStream>,
}

impl Variable {
    pub(super) fn plain(host: impl ToTokens) -> Self {
        Self { host: host.to_token_stream(), bridge: None }
    }
}

/// The generic parameters of a function that is being written.
#[derive(Default)]
pub(super) struct Generics {
    pub(super) scope: Scope,
    pub(super) declared: Vec<TokenStream>,
    pub(super) variables: Variables,
}

impl Emitter<'_> {
    pub(super) fn param(&self, index: usize) -> Ty {
        self.program.types.intern(Type::Param(index))
    }

    /// Whether `found` holds for some part that the Rust spelling of `ty` shows.
    pub(super) fn mentions(&self, ty: Ty, found: &dyn Fn(Ty) -> bool) -> bool {
        found(ty) || self.layout.visible_parts(ty).into_iter().any(|it| self.mentions(it, found))
    }

    /// The type as a variable of something else, such as an effect.
    pub(super) fn as_variable(&self, ty: Ty, variables: &Variables) -> Variable {
        let bridge = self.needs_bridge(ty, variables).then(|| self.bridge(ty, variables));
        Variable { host: self.host_type(ty, variables), bridge }
    }

    /// `way` is `inward` or `outward`.
    pub(super) fn cross(
        &self,
        way: &str,
        ty: Ty,
        variables: &Variables,
        value: impl ToTokens,
    ) -> TokenStream {
        if !self.needs_bridge(ty, variables) {
            return value.to_token_stream();
        }
        let (bridge, way) = (self.bridge(ty, variables), format_ident!("{way}"));
        quote!(<#bridge as rt::Bridge>::#way(#value))
    }

    /// The type of a parameter of a method or a closure, where it cannot be generic.
    pub(super) fn lent_type(&self, ty: Ty, variables: &Variables) -> TokenStream {
        if ty == Ty::STRING { quote!(&str) } else { self.host_type(ty, variables) }
    }

    /// The argument for a parameter of [`Self::lent_type`].
    pub(super) fn lend(&self, ty: Ty, value: &Ident) -> TokenStream {
        if ty == Ty::STRING { quote!(#value.as_str()) } else { quote!(#value) }
    }

    /// Names for parameters, taken from their types where they have none.
    pub(super) fn names_for(&self, types: &[Ty], given: &[Option<String>]) -> Vec<Ident> {
        let mut scope = Scope::default();
        let name = |(index, &ty): (usize, &Ty)| {
            let wish = given.get(index).cloned().flatten().unwrap_or_else(|| {
                match self.program.types.get(ty) {
                    _ if ty == Ty::INT || ty == Ty::FLOAT => "number".to_owned(),
                    _ if ty == Ty::STRING => "text".to_owned(),
                    Type::Data(data, _) => snake_case(&self.program.types.data[data].name),
                    _ => "argument".to_owned(),
                }
            });
            scope.fresh_inside(without_raw(&wish), &self.names.items)
        };
        types.iter().enumerate().map(name).collect_vec()
    }

    /// A parameter that takes whatever is convenient: its type, and how to make Elab's of it.
    pub(super) fn parameter(
        &self,
        ty: Ty,
        name: &Ident,
        generics: &mut Generics,
    ) -> (TokenStream, TokenStream) {
        let Type::Function(params, result) = self.program.types.get(ty) else {
            return (self.convenient(ty, false, generics), self.gather(ty, quote!(#name)));
        };
        let names = (0..params.len()).map(|it| format_ident!("{name}_{it}")).collect_vec();
        let arguments = params.iter().zip(&names).map(|(&ty, name)| self.lend(ty, name));
        let call = self.gather(result, quote!(#name(#(#arguments),*)));
        let result = (result != Ty::UNIT).then(|| self.convenient(result, true, generics));
        let (arrow, variables) = (result.is_some().then(|| quote!(->)), &generics.variables);
        let lent = params.iter().map(|&ty| self.lent_type(ty, variables));
        let types = tuple(params.iter().map(|&ty| self.host_type(ty, variables)));
        let (pattern, portable) = (tuple(&names), self.portable());
        (
            quote!(impl Fn(#(#lent),*) #arrow #result #portable + 'static),
            quote!(rt::function(move |#pattern: #types| #call)),
        )
    }

    /// The types that [`Self::gather`] takes. Rust allows no `impl` in the result of a closure.
    fn convenient(&self, ty: Ty, is_result: bool, generics: &mut Generics) -> TokenStream {
        let types = &self.program.types;
        let bound = match types.get(ty) {
            _ if self.program.is_rust_collection(ty) => {
                return self.host_type(ty, &generics.variables);
            }
            _ if ty == Ty::STRING => quote!(Into<Str>),
            Type::Data(data, items) if data == types.list => {
                let item = self.convenient(items[0], is_result, generics);
                quote!(IntoIterator<Item = #item>)
            }
            Type::Tuple(items) => {
                return tuple(items.iter().map(|&it| self.convenient(it, is_result, generics)));
            }
            // With a generic type in it, a plain `None` would be ambiguous.
            Type::Data(data, parts) if [types.maybe, types.result].contains(&data) => {
                let part = |&part: &Ty| match is_result {
                    true => self.convenient(part, true, generics),
                    false => self.lent_type(part, &generics.variables),
                };
                let (parts, name) = (parts.iter().map(part).collect_vec(), self.data_name(data));
                return quote!(#name<#(#parts),*>);
            }
            _ => return self.host_type(ty, &generics.variables),
        };
        if !is_result {
            return quote!(impl #bound);
        }
        let name = generics.scope.fresh_inside("Output", &self.names.items);
        generics.declared.push(quote!(#name: #bound));
        quote!(#name)
    }

    /// Makes Elab's strings and lists of Rust's.
    pub(super) fn gather(&self, ty: Ty, value: TokenStream) -> TokenStream {
        let (types, runtime) = (&self.program.types, self.runtime());
        let inner = |part: Ty| self.gather(part, quote!(__part));
        // Not `map`: given a value of another type, rustc would suggest wrapping it in `Some`.
        let arm = |variant: TokenStream, part: Ty| {
            let gathered = inner(part);
            quote!(#variant(__part) => #variant(#gathered))
        };
        if !self.needs_gathering(ty) {
            return value;
        }
        match types.get(ty) {
            Type::Tuple(items) => {
                let names = (0..items.len()).map(|it| format_ident!("__item{it}")).collect_vec();
                let items = items.iter().zip(&names).map(|(&ty, it)| self.gather(ty, quote!(#it)));
                let (pattern, items) = (tuple(&names), tuple(items));
                quote!(match #value { #pattern => #items })
            }
            Type::Data(data, parts) if data == types.list => {
                let item = inner(parts[0]);
                quote!(#runtime::rt::list(#value, |__part| #item))
            }
            Type::Data(data, parts) if data == types.maybe => {
                let some = arm(quote!(::core::option::Option::Some), parts[0]);
                quote!(match #value { #some, _ => ::core::option::Option::None })
            }
            Type::Data(_, parts) => {
                let ok = arm(quote!(::core::result::Result::Ok), parts[0]);
                let err = arm(quote!(::core::result::Result::Err), parts[1]);
                quote!(match #value { #ok, #err })
            }
            _ => quote!(#runtime::rt::text(#value)),
        }
    }

    pub(super) fn needs_gathering(&self, ty: Ty) -> bool {
        let types = &self.program.types;
        let any = |parts: &[Ty]| parts.iter().any(|&part| self.needs_gathering(part));
        match types.get(ty) {
            _ if ty == Ty::STRING => true,
            Type::Tuple(items) => any(&items),
            Type::Data(data, parts) if [types.maybe, types.result].contains(&data) => any(&parts),
            Type::Data(data, _) => data == types.list && !self.program.is_rust_collection(ty),
            _ => false,
        }
    }
}
