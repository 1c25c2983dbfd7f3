//! The runtime's trait `Key`, for the data types that are hashed, sorted or kept in a heap.

use super::Emitter;
use super::data::generic;
use super::exports::{Opened, Side};
use crate::index::Set;
use crate::ir::interface::{Declaration, LONGEST_TUPLE};
use crate::ir::{DataId, Type};
use crate::lean::{MapEach, PushAll};
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    pub(super) fn key_impls(&self) -> impl Iterator<Item = TokenStream> {
        let data = |ty| match self.program.types.get(ty) {
            Type::Data(id, _) => Some(id),
            _ => None,
        };
        let keys: Set<_> = self.program.key_types().into_iter().filter_map(data).collect();
        let is_key = move |id: &&DataId| keys.contains(*id) || self.may_be_a_users_key(**id);
        self.own_enums().filter(is_key).map(|&id| self.key_impl(id))
    }

    /// The users of a library cannot implement the trait for its types, so it does for all that it can.
    fn may_be_a_users_key(&self, id: DataId) -> bool {
        let types = &self.program.types;
        let has_order = |ty| match types.get(ty) {
            Type::Function(..) | Type::Handler(..) | Type::Elaboration(..) => false,
            Type::Extern(id) => types.extern_types[id].has_equality(),
            Type::Tuple(items) => items.len() <= LONGEST_TUPLE,
            _ => true,
        };
        let mut fields = types.data[id].constructors.iter().flat_map(|it| &it.fields);
        self.offer().is_some_and(|offer| offer.defined.contains_key(&Declaration::Data(id)))
            && fields.all(|&field| types.all_within(field, has_order))
    }

    fn key_impl(&self, id: DataId) -> TokenStream {
        let constructors = 0..self.program.types.data[id].constructors.len();
        let (mut ranks, mut orders, mut hashes) = (Vec::new(), Vec::new(), Vec::new());
        for index in constructors.clone() {
            let Opened { pattern, opening, fields } = self.opened(Side::Inner, id, index, "left");
            let Opened { pattern: other, opening: other_opening, fields: others } =
                self.opened(Side::Inner, id, index, "right");
            let rank = index as u64;
            ranks.push(quote!(#pattern => #rank));
            hashes.push(quote!(#pattern => { #opening #(rt::Key::hash(#fields, hasher);)* }));
            orders.push_all((!fields.is_empty()).then(|| {
                quote! {
                    (&#pattern, &#other) => {
                        #opening #other_opening
                        #(match rt::Key::order(#fields, #others) {
                            ::core::cmp::Ordering::Equal => {}
                            unequal => return unequal,
                        })*
                        ::core::cmp::Ordering::Equal
                    }
                }
            }));
        }
        let rank = quote!(let rank = |value: &Self| -> ::core::primitive::u64 { match *value { #(#ranks,)* } };);
        let order = quote! {
            match (self, other) {
                #(#orders)*
                _ => { #rank rank(self).cmp(&rank(other)) }
            }
        };
        let write_rank = (constructors.len() > 1).then(|| quote!(#rank hasher.write(rank(self));));
        let hash = quote!({ #write_rank match *self { #(#hashes)* } });
        // Only a cell or a collection can nest without bound, and a collection sees to its own stack.
        let has_cells = constructors.into_iter().any(|index| self.layout.is_boxed(id, index));
        let [order, hash] = [order, hash]
            .map_each(|body| if has_cells { quote!(rt::enter(|| #body)) } else { body });
        let params = || self.layout.needed(id, &self.names.data[&id].params);
        let bounds = generic(quote!(impl), params().map(|param| quote!(#param: rt::Key)));
        let name = generic(self.data_name(id), params().map(|param| quote!(#param)));
        quote! {
            #bounds rt::Key for #name {
                #[inline]
                fn order(&self, other: &Self) -> ::core::cmp::Ordering { #order }
                #[inline]
                fn hash(&self, hasher: &mut rt::Hasher) { #hash }
            }
        }
    }
}
