//! What `#![send]` changes: the code is the same, but takes its values from `elab::send`.
//!
//! The methods of a handler still return the strings and sequences of `elab` itself, so that a handler
//! need not change when the attribute is added. The clause that calls one *adopts* its result:
//!
//! ```text
//! name() Maybe[String]   =>   fn name(&mut self) -> Option<elab::Str>;
//!                             handler.name().map(|part| elab::send::Str::from(part))
//! ```

use super::{Emitter, tuple};
use crate::builtins::BuiltinType;
use crate::ir::{ExternTypeId, Ty, Type};
use crate::lean::Consume;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

impl Emitter<'_> {
    pub(super) fn is_send(&self) -> bool {
        self.program.host.interface.is_send
    }

    /// The module that has this program's values.
    pub(super) fn runtime(&self) -> TokenStream {
        if self.is_send() { quote!(::elab::send) } else { quote!(::elab) }
    }

    /// The further bounds on a type of the host's that Elab code may hold.
    pub(super) fn portable(&self) -> Option<TokenStream> {
        self.is_send().then(|| quote!(+ ::core::marker::Send + ::core::marker::Sync))
    }

    /// The Rust type `written` of an opaque `extern type`, and an item to stand beside its link. One of
    /// them has rustc check that the type is `Send` and `Sync`: see `elab::send::check`.
    pub(super) fn checked(&self, id: ExternTypeId, written: TokenStream) -> [TokenStream; 2] {
        if !self.is_send() {
            return [written, quote!()];
        }
        let check = quote!(::elab::send::check::under_send::<#written>());
        let types = &self.program.types;
        let is_another = |ty| !matches!(types.get(ty), Type::Extern(other) if other == id);
        let hosted = self.layout.enums().iter().filter(|&&data| self.layout.is_hosted(data));
        let mut fields =
            hosted.flat_map(|&data| &types.data[data].constructors).flat_map(|it| &it.fields);
        // The host's type may hold that Elab type in turn, and the check would then depend on itself.
        if fields.any(|&field| !types.all_within(field, is_another)) {
            return [written, quote!(const _: ::core::primitive::bool = #check;)];
        }
        [quote!(<#written as ::elab::send::check::Checked<{ #check }>>::Type), quote!()]
    }

    /// The type that a handler's method returns. `spell` writes the parts that are not adopted.
    pub(super) fn answer_type(&self, ty: Ty, spell: &dyn Fn(Ty) -> TokenStream) -> TokenStream {
        let parts =
            |parts: &[Ty]| parts.iter().map(|&it| self.answer_type(it, spell)).collect_vec();
        match self.adoption(ty) {
            None => spell(ty),
            Some(Adoption::Copy(plain)) => plain,
            Some(Adoption::Tuple(items)) => tuple(parts(&items)),
            Some(Adoption::Sequence(path, item)) => {
                let item = self.answer_type(item, spell);
                quote!(#path<#item>)
            }
            Some(Adoption::Choice(path, items)) => {
                let items = parts(&items);
                quote!(#path<#(#items),*>)
            }
        }
    }

    /// Makes this program's value of one of [`Self::answer_type`].
    pub(super) fn adopt(&self, ty: Ty, value: TokenStream) -> TokenStream {
        let closure = |part: Ty| {
            let adopted = self.adopt(part, quote!(part));
            quote!(|part| #adopted)
        };
        match self.adoption(ty) {
            None => value,
            Some(Adoption::Copy(_)) => {
                let own = self.ty(ty);
                quote!(<#own as ::core::convert::From<_>>::from(#value))
            }
            Some(Adoption::Tuple(items)) => {
                let names = (0..items.len()).map(|it| format_ident!("item{it}")).collect_vec();
                let items = items.iter().zip(&names).map(|(&ty, it)| self.adopt(ty, quote!(#it)));
                let (pattern, items) = (tuple(&names), tuple(items));
                quote!(match #value { #pattern => #items })
            }
            Some(Adoption::Sequence(_, item)) => {
                let item = closure(item);
                quote!(::std::vec::Vec::from(#value).into_iter().map(#item).collect())
            }
            Some(Adoption::Choice(_, parts)) => {
                let methods = [quote!(map), quote!(map_err)].into_iter().take(parts.len());
                let closures = parts.into_iter().map(closure);
                quote!((#value) #(.#methods(#closures))*)
            }
        }
    }

    /// An argument for a trait of `elab::io`, which is the same with and without `#![send]`.
    pub(super) fn for_runtime_trait(&self, ty: Ty, value: TokenStream) -> TokenStream {
        match self.adoption(ty) {
            Some(Adoption::Copy(plain)) if ty != Ty::STRING => quote!(#plain::from(#value)),
            _ => value,
        }
    }

    fn adoption(&self, ty: Ty) -> Option<Adoption> {
        if !self.is_send() || self.program.is_rust_collection(ty) {
            return None;
        }
        let types = &self.program.types;
        let any = |parts: &[Ty]| parts.iter().any(|&part| self.adoption(part).is_some());
        Some(match types.get(ty) {
            _ if ty == Ty::STRING => Adoption::Copy(quote!(::elab::Str)),
            Type::Builtin(BuiltinType::Bytes, _) => {
                Adoption::Copy(quote!(::elab::collections::Bytes))
            }
            Type::Builtin(BuiltinType::Array, item) => {
                Adoption::Sequence(quote!(::elab::collections::Array), item[0])
            }
            Type::Data(data, item) if data == types.list => {
                Adoption::Sequence(quote!(::elab::List), item[0])
            }
            Type::Data(data, parts)
                if [types.maybe, types.result].contains(&data) && any(&parts) =>
            {
                Adoption::Choice(self.data_name(data), parts.to_vec())
            }
            Type::Tuple(items) if any(&items) => Adoption::Tuple(items.to_vec()),
            _ => return None,
        })
    }
}

/// How a handler's result becomes the program's value, with the path of the type that it has before.
enum Adoption {
    /// A string or bytes.
    Copy(TokenStream),
    /// A list or an array.
    Sequence(TokenStream, Ty),
    /// A `Maybe` or a `Result`.
    Choice(TokenStream, Vec<Ty>),
    Tuple(Vec<Ty>),
}
