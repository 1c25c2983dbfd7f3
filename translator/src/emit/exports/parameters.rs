//! The parameters of an exported function, which take what a Rust programmer is likely to have.
//!
//! Each takes as much as it can while rustc can still infer `None`, `vec![]` and a literal.

use super::values::Generics;
use crate::builtins::BuiltinType;
use crate::emit::{Emitter, tuple};
use crate::ir::{Ty, Type};
use crate::lean::Consume;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

impl Emitter<'_> {
    /// The parameter's type, and how to make the compiled code's value of it.
    pub(super) fn admitted(
        &self,
        ty: Ty,
        name: &Ident,
        generics: &mut Generics,
    ) -> (TokenStream, TokenStream) {
        if self.program.is_rust_collection(ty) && self.program.types.key_of(ty).is_none() {
            return self.sequence_of_mirrors(ty, name, generics);
        }
        if let Some(read) = self.read_parameter(ty, name, generics) {
            return read;
        }
        let (written, gathered) = match self.program.types.get(ty) {
            Type::Tuple(items)
                if items.iter().any(|&it| self.is_admitted_alone(it))
                    && !self.program.types.is_sealed(ty) =>
            {
                let names = (0..items.len()).map(|it| format_ident!("{name}_{it}")).collect_vec();
                let items =
                    items.iter().zip(&names).map(|(&it, name)| self.admitted(it, name, generics));
                let (types, values): (Vec<_>, Vec<_>) = items.unzip();
                let (pattern, values) = (tuple(&names), tuple(values));
                return (tuple(types), quote!(match #name { #pattern => #values }));
            }
            Type::Builtin(builtin, _) if !builtin.is_primitive() && !builtin.is_keyed() => {
                let host = self.host_type(ty, &generics.variables);
                (quote!(impl Into<#host>), quote!(Into::<#host>::into(#name)))
            }
            // A further generic parameter would break a caller that writes out the type variables.
            Type::Data(data, item)
                if data == self.program.types.list
                    && generics.variables.is_empty()
                    && !self.needs_gathering(item[0]) =>
            {
                let item = self.host_type(item[0], &generics.variables);
                let way = self.way(generics);
                (quote!(impl rt::Listed<#item, #way>), quote!(rt::Listed::into_list(#name)))
            }
            _ => self.parameter(ty, name, generics),
        };
        (written, self.cross("inward", ty, &generics.variables, gathered))
    }

    /// A generic parameter by which rustc tells an iterator from a reference to a collection.
    fn way(&self, generics: &mut Generics) -> Ident {
        let way = generics.scope.fresh_inside("Way", &self.names.items);
        generics.declared.push(quote!(#way));
        way
    }

    fn sequence_of_mirrors(
        &self,
        ty: Ty,
        name: &Ident,
        generics: &mut Generics,
    ) -> (TokenStream, TokenStream) {
        let (way, item) = (self.way(generics), self.program.types.get(ty).parts()[0]);
        let (shape, host) =
            (self.shape(item, &generics.variables), self.rust_type(item, &generics.variables));
        let (core, place) = (self.ty(ty), format!("the parameter `{name}`"));
        let read = quote!(|item| <#shape as rt::Reads<#host>>::read(item, #place));
        (
            quote!(impl rt::Sequence<#host, #way>),
            quote!(rt::Sequence::read_each::<_, #core>(#name, #read)),
        )
    }

    /// Whether the item of a tuple takes more as a parameter of its own.
    fn is_admitted_alone(&self, ty: Ty) -> bool {
        match self.program.types.get(ty) {
            Type::Builtin(builtin, _) => !builtin.is_primitive(),
            Type::Function(..) => false,
            _ => !self.program.mirrors_within(ty).is_empty(),
        }
    }

    /// A parameter that is converted by reference, and so takes a value or a reference to it.
    fn read_parameter(
        &self,
        ty: Ty,
        name: &Ident,
        generics: &Generics,
    ) -> Option<(TokenStream, TokenStream)> {
        let (program, types, variables) = (self.program, &self.program.types, &generics.variables);
        let (shape, place) = (|| self.shape(ty, variables), format!("the parameter `{name}`"));
        let borrowed = || {
            let (shape, host) = (shape(), self.host_type(ty, variables));
            let bound = quote!(::core::borrow::Borrow);
            let value =
                quote!(<#shape as rt::Reads<#host>>::read(#bound::<#host>::borrow(&#name), #place));
            Some((quote!(impl #bound<#host>), value))
        };
        let is_flexible = |part| match types.get(part) {
            Type::Builtin(builtin, _) => !builtin.is_scalar(),
            other => matches!(other, Type::Data(data, _) if data == types.list),
        };
        let meets = match types.get(ty) {
            _ if types.is_sealed(ty) => false,
            Type::Builtin(builtin, _) if builtin.is_keyed() => true,
            _ if self.crosses_by_shape(ty) => return borrowed(),
            Type::Data(_, parts) if self.layout.is_prelude(ty) && !parts.contains(&Ty::STRING) => {
                return borrowed().filter(|_| !program.mirrors_within(ty).is_empty());
            }
            Type::Builtin(BuiltinType::Array | BuiltinType::Deque, item) => {
                self.mentions(item[0], &is_flexible)
                    && !types.has_variables(ty)
                    && !self.is_converted(ty)
            }
            _ => false,
        };
        meets
            .then(shape)
            .map(|shape| (quote!(impl rt::Meets<#shape>), quote!(rt::Meets::meet(#name, #place))))
    }
}
