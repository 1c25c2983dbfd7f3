//! Writes types, and an enum for each data type.
//!
//! ```text
//! type Tree { Leaf, Node(Tree, Int, Tree) }
//!
//! =>  enum Tree { Leaf, Node(Shared<(Tree, i64, Tree)>) }
//! ```
//!
//! `Maybe` and `Result` become Rust's `Option` and `Result`, and `List` is the runtime's.
//! [`layout`](super::layout) decides which constructors get a `Shared`.

use super::{Emitter, docs, tuple};
use crate::ir::interface::Declaration;
use crate::ir::{DataId, Ty, Type};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

impl Emitter<'_> {
    pub(super) fn ty(&self, ty: Ty) -> TokenStream {
        self.ty_by(ty, &|_| None)
    }

    pub(super) fn tuple_type(&self, items: &[Ty]) -> TokenStream {
        tuple(items.iter().map(|&item| self.ty(item)))
    }

    fn ty_with(&self, ty: Ty, params: &[Ident]) -> TokenStream {
        self.ty_by(ty, &|part| match self.program.types.get(part) {
            Type::Param(index) => Some(params[index].to_token_stream()),
            _ => None,
        })
    }

    /// The type, with whatever `own` gives in the place of a part.
    pub(super) fn ty_by(&self, ty: Ty, own: &dyn Fn(Ty) -> Option<TokenStream>) -> TokenStream {
        if let Some(spelling) = own(ty) {
            return spelling;
        }
        let one = |part: &Ty| self.ty_by(*part, own);
        match self.program.types.get(ty) {
            Type::Builtin(builtin, arguments) => {
                generic(builtin.rust().parse().expect("it is a path"), arguments.iter().map(one))
            }
            Type::Tuple(items) => tuple(items.iter().map(one)),
            Type::Data(data, arguments) => {
                generic(self.data_name(data), self.layout.needed(data, &arguments).map(one))
            }
            Type::Function(arguments, result) => {
                generic(quote!(Func), [tuple(arguments.iter().map(one)), one(&result)])
            }
            Type::Handler(input, output) => generic(quote!(Handler), [one(&input), one(&output)]),
            Type::Elaboration(..) => quote!(Elaboration),
            Type::Extern(id) => self.names.host.extern_types[id].alias.to_token_stream(),
            Type::Opaque(_) => {
                let runtime = self.runtime();
                quote!(#runtime::Opaque)
            }
            Type::Param(_) => unreachable!("a declaration names its parameters"),
        }
    }

    pub(super) fn data_name(&self, data: DataId) -> TokenStream {
        let types = &self.program.types;
        match self.names.data.get(&data).map(|names| &names.name) {
            Some(name) => quote!(#name),
            None if data == types.maybe => quote!(Option),
            None if data == types.result => quote!(Result),
            None => quote!(List),
        }
    }

    pub(super) fn constructor_path(&self, data: DataId, index: usize) -> TokenStream {
        let types = &self.program.types;
        let of_two = |first, second| if index == 0 { first } else { second };
        match self.names.data.get(&data).map(|names| (&names.name, &names.constructors[index])) {
            Some((name, constructor)) => quote!(#name::#constructor),
            None if data == types.maybe => of_two(quote!(Some), quote!(None)),
            None if data == types.result => of_two(quote!(Ok), quote!(Err)),
            None => of_two(quote!(List::Cons), quote!(List::Nil)),
        }
    }

    pub(super) fn construct(&self, ty: Ty, index: usize, fields: Vec<TokenStream>) -> TokenStream {
        let data = self.program.types.data_of(ty);
        let path = self.constructor_path(data, index);
        if fields.is_empty() {
            path
        } else if self.layout.is_boxed(data, index) {
            let fields = super::bundle(fields);
            let is_frame = self.program.types.data[data].purpose == crate::ir::Purpose::Frames;
            if is_frame {
                quote!(#path(Shared::new_frame(#fields)))
            } else {
                quote!(#path(Shared::new(#fields)))
            }
        } else {
            quote!(#path(#(#fields),*))
        }
    }

    pub(super) fn data_types(&self) -> TokenStream {
        self.own_enums().map(|&id| self.data_type(id)).chain(self.key_impls()).collect()
    }

    /// The types that need a declaration, and do not have it in a library.
    pub(super) fn own_enums(&self) -> impl Iterator<Item = &DataId> {
        self.layout.enums().iter().filter(|&&id| !self.is_imported(Declaration::Data(id)))
    }

    fn data_type(&self, id: DataId) -> TokenStream {
        let (data, names) = (&self.program.types.data[id], &self.names.data[&id]);
        let variants = data.constructors.iter().zip(&names.constructors).enumerate().map(
            |(index, (constructor, name))| {
                let (docs, fields) = (
                    docs(&constructor.docs),
                    constructor.fields.iter().map(|&field| self.ty_with(field, &names.params)),
                );
                if constructor.fields.is_empty() {
                    quote!(#docs #name)
                } else if self.layout.is_boxed(id, index) {
                    let fields = super::bundle(fields);
                    quote!(#docs #name(Shared<#fields>))
                } else {
                    quote!(#docs #name(#(#fields),*))
                }
            },
        );
        let name = generic(
            self.data_name(id),
            self.layout.needed(id, &names.params).map(|param| quote!(#param)),
        );
        let (docs, copy) = (docs(&data.docs), self.layout.derives_copy(id).then(|| quote!(, Copy)));
        let comparisons = self.comparisons(id);
        quote!(#docs #[derive(Clone #copy #comparisons)] pub enum #name { #(#variants),* })
    }
}

pub(super) fn generic(
    name: TokenStream,
    arguments: impl IntoIterator<Item = TokenStream>,
) -> TokenStream {
    let arguments = Vec::from_iter(arguments);
    if arguments.is_empty() { name } else { quote!(#name<#(#arguments),*>) }
}
