//! The `pub` members of an `impl`, as the methods and associated functions of the Rust type.
//!
//! | Elab | Rust |
//! |---|---|
//! | `self`, `&self`, `mut self` | `&self`, since calling it leaves an Elab value as it was |
//! | `&mut self` | `&mut self` |
//! | `&mut self`, with effects | `self`, and the computation gives the new value beside the result |

use super::functions::Signature;
use super::names::Public;
use super::values::Variables;
use crate::emit::{Emitter, docs};
use crate::ir::interface::Member;
use crate::ir::{DataId, Ty, Type};
use crate::lean::Consume;
use crate::syntax::Receiver;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

impl Emitter<'_> {
    pub(super) fn members_of(&self, id: DataId) -> impl Iterator<Item = &Member> {
        self.program.host.interface.members.iter().filter(move |member| member.owner == id)
    }

    /// In an `impl` of its own, whose generics have the bounds that this member needs.
    pub(super) fn member(&self, member: &Member) -> TokenStream {
        let root = &self.program.functions[self.program.host.functions[member.function]];
        let Signature { generics, attributes, rest } =
            self.signature(member.function, member.receiver);
        let types = &self.program.types;
        let mut signature = self.program.types_of(&root.params).into_iter().chain([root.result]);
        let this =
            signature.find_map(|ty| self.instance_in(ty, member.owner)).unwrap_or_else(|| {
                let arguments = types.data[member.owner].params.iter().map(|_| Ty::UNIT);
                types.intern(Type::Data(member.owner, arguments.collect()))
            });
        let shown =
            generics.variables.iter().filter(|it| self.mentions(this, &|part| part == *it.0));
        let shown = shown.map(|(_, variable)| variable.host.to_string()).collect_vec();
        let is_shown = |declared: &&TokenStream| {
            declared
                .to_token_stream()
                .into_iter()
                .next()
                .is_some_and(|it| shown.contains(&it.to_string()))
        };
        let (outer, own): (Vec<_>, Vec<_>) = generics.declared.iter().partition(is_shown);
        let (name, docs) = (Public::default().name(&member.name.text), docs(&member.name.docs));
        let this = self.host_type(this, &generics.variables);
        quote!(impl<#(#outer),*> #this { #docs #attributes pub fn #name<#(#own),*> #rest })
    }

    fn instance_in(&self, ty: Ty, id: DataId) -> Option<Ty> {
        match self.program.types.get(ty) {
            Type::Data(data, _) if data == id => Some(ty),
            _ => self.layout.visible_parts(ty).into_iter().find_map(|it| self.instance_in(it, id)),
        }
    }

    /// How the method takes `self`, and the compiled code's value of it.
    pub(super) fn receiver(
        &self,
        ty: Ty,
        (receiver, is_pure): (Receiver, bool),
        variables: &Variables,
    ) -> (TokenStream, TokenStream) {
        let (written, lent) = match receiver {
            Receiver::Mutable if is_pure => (quote!(&mut self), quote!(&*self)),
            Receiver::Mutable => {
                return (quote!(self), self.cross("inward", ty, variables, quote!(self)));
            }
            Receiver::Value | Receiver::Borrowed => (quote!(&self), quote!(self)),
        };
        if self.crosses_by_shape(ty) {
            let shape = self.shape(ty, variables);
            return (written, quote!(<#shape as rt::Reads<Self>>::read(#lent, "`self`")));
        }
        let id = self.program.types.data_of(ty);
        let is_taken =
            receiver == Receiver::Mutable && self.is_struct(id) && !self.layout.is_boxed(id, 0);
        let value = if is_taken { self.taken_apart(ty, id) } else { quote!(Clone::clone(#lent)) };
        (written, self.cross("inward", ty, variables, value))
    }

    /// `*self`, with its collections moved out, so that the method can update them in place.
    fn taken_apart(&self, ty: Ty, id: DataId) -> TokenStream {
        let types = &self.program.types;
        let fields =
            types.data[id].constructors[0].fields.iter().zip(&self.names.host.data[&id].fields[0]);
        let values = fields.map(|(&field, name)| match types.get(field) {
            Type::Builtin(builtin, _) if !builtin.is_primitive() => {
                quote!(::core::mem::take(&mut self.#name))
            }
            _ => quote!(Clone::clone(&self.#name)),
        });
        self.construct(ty, 0, values.collect_vec())
    }
}
