//! The types that the host sees, and the runtime's conversions between them and the compiled code's.
//!
//! A *bridge* converts to and from one Rust type, by value. A *shape* converts by reference, to and
//! from whichever Rust type rustc finds. Both are written as types:
//!
//! | Elab | the host's type | shape | bridge |
//! |---|---|---|---|
//! | `Int` | `i64` | `i64` | `Same<i64>` |
//! | `Maybe[Order]`, of a mirror | `Option<Order>` | `Option<OrderInner>` | `Option<Via<OrderInner, Order>>` |
//! | `Array[Order]` | `Vec<Order>` | `Array<OrderInner>` | `Via<Array<OrderInner>, Vec<Order>>` |

use super::values::Variables;
use crate::builtins::BuiltinType;
use crate::emit::Emitter;
use crate::emit::data::generic;
use crate::ir::{Ty, Type};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

impl Emitter<'_> {
    pub(super) fn host_type(&self, ty: Ty, variables: &Variables) -> TokenStream {
        let (program, types) = (self.program, &self.program.types);
        let variable = |part| variables.get(&part).map(|variable| variable.host.clone());
        if !program.foreign().is_used {
            return self.ty_by(ty, &variable);
        }
        self.ty_by(ty, &|part| match types.get(part) {
            _ if types.is_sealed(part) => Some(self.ty_by(part, &variable)),
            _ if program.is_rust_collection(part) => Some(self.rust_type(part, variables)),
            Type::Extern(id) => Some(self.names.host.extern_types[id].alias.to_token_stream()),
            Type::Data(data, arguments) if program.has_inner(data) => {
                let arguments = self.layout.needed(data, &arguments);
                let name = self.names.host.data[&data].name.to_token_stream();
                Some(generic(name, arguments.map(|&it| self.host_type(it, variables))))
            }
            _ => variable(part),
        })
    }

    /// With Rust's own strings and collections throughout, for what is converted item by item anyway.
    pub(super) fn rust_type(&self, ty: Ty, variables: &Variables) -> TokenStream {
        let types = &self.program.types;
        let of = |path, parts: &[Ty]| {
            generic(path, parts.iter().map(|&it| self.rust_type(it, variables)))
        };
        let vector = |item| of(quote!(::std::vec::Vec), &[item]);
        self.ty_by(ty, &|part| {
            Some(match types.get(part) {
                _ if types.is_sealed(part) => self.host_type(part, variables),
                Type::Builtin(BuiltinType::String, _) => quote!(::std::string::String),
                Type::Builtin(BuiltinType::Bytes, _) => {
                    quote!(::std::vec::Vec<::core::primitive::u8>)
                }
                Type::Builtin(BuiltinType::HashMap, parts) if self.rust_can_hash(parts[0]) => {
                    of(quote!(::std::collections::HashMap), &parts)
                }
                Type::Builtin(BuiltinType::HashSet, parts) if self.rust_can_hash(parts[0]) => {
                    of(quote!(::std::collections::HashSet), &parts)
                }
                Type::Builtin(_, parts) if !parts.is_empty() => vector(types.bundle(&parts)),
                Type::Data(data, parts) if data == types.list => vector(parts[0]),
                Type::Data(data, _) if types.is_predefined(data) => return None,
                Type::Tuple(_) => return None,
                _ => self.host_type(part, variables),
            })
        })
    }

    /// The host's own types are taken on trust.
    fn rust_can_hash(&self, key: Ty) -> bool {
        let types = &self.program.types;
        match types.get(key) {
            Type::Builtin(builtin, _) if builtin.is_keyed() || key == Ty::FLOAT => false,
            Type::Data(data, _) if !types.is_predefined(data) => self.program.is_mirror(data),
            other => other.parts().into_iter().all(|part| self.rust_can_hash(part)),
        }
    }

    /// Whether the host's type differs from the compiled code's, whatever its variables stand for.
    pub(super) fn is_converted(&self, ty: Ty) -> bool {
        let (program, types) = (self.program, &self.program.types);
        program.foreign().is_used
            && !types.is_sealed(ty)
            && match types.get(ty) {
                Type::Extern(id) => program.is_counted(id),
                Type::Data(data, _) if program.has_inner(data) => true,
                _ => {
                    program.is_rust_collection(ty)
                        || self.layout.visible_parts(ty).into_iter().any(|it| self.is_converted(it))
                }
            }
    }

    /// Whether its bridge goes through its shape, and so needs no `Clone` of the host.
    pub(super) fn crosses_by_shape(&self, ty: Ty) -> bool {
        let (program, types) = (self.program, &self.program.types);
        match types.get(ty) {
            Type::Data(data, _) if program.has_inner(data) => true,
            Type::Data(data, _) if !types.is_predefined(data) => {
                !program.mirrors_within(ty).is_empty()
            }
            _ => program.is_rust_collection(ty),
        }
    }

    pub(super) fn needs_bridge(&self, ty: Ty, variables: &Variables) -> bool {
        self.mentions(ty, &|part| variables.get(&part).is_some_and(|it| it.bridge.is_some()))
            || self.is_converted(ty)
    }

    pub(super) fn bridge(&self, ty: Ty, variables: &Variables) -> TokenStream {
        self.ty_by(ty, &|part| {
            if !self.needs_bridge(part, variables) {
                let same = self.host_type(part, variables);
                Some(quote!(rt::Same<#same>))
            } else if self.crosses_by_shape(part) {
                let (shape, host) = (self.shape(part, variables), self.host_type(part, variables));
                Some(quote!(rt::Via<#shape, #host>))
            } else {
                variables.get(&part)?.bridge.clone()
            }
        })
    }

    pub(super) fn shape(&self, ty: Ty, variables: &Variables) -> TokenStream {
        self.shape_by(ty, &|part| {
            let host = &variables.get(&part)?.host;
            let bridge = self.bridge(part, variables);
            Some(quote!(rt::Exactly<#host, #bridge>))
        })
    }

    /// `variable` gives the shapes of the variables.
    pub(super) fn shape_by(
        &self,
        ty: Ty,
        variable: &dyn Fn(Ty) -> Option<TokenStream>,
    ) -> TokenStream {
        let types = &self.program.types;
        let has_parts =
            |part| self.is_converted(part) || self.mentions(part, &|it| variable(it).is_some());
        self.ty_by(ty, &|part| {
            let is_fixed = match types.get(part) {
                Type::Extern(id) if self.program.is_counted(id) => {
                    let (host, core) = (&self.names.host.extern_types[id].alias, self.ty(part));
                    return Some(quote!(rt::Exactly<#host, #core>));
                }
                _ if variable(part).is_some() => return variable(part),
                Type::Extern(_) | Type::Opaque(_) => true,
                Type::Data(data, _) if !types.is_predefined(data) => !has_parts(part),
                Type::Function(..) => !has_parts(part),
                _ => types.is_sealed(part),
            };
            is_fixed.then(|| self.ty(part)).map(|core| quote!(rt::Exactly<#core>))
        })
    }
}
