//! Writes types, and an enum for each data type.
//!
//! ```text
//! type Tree { Leaf, Node(Tree, Int, Tree) }
//!
//! =>  enum Tree { Leaf, Node(Shared<(Tree, i64, Tree)>) }
//! ```
//!
//! `Maybe` and `Result` become Rust's `Option` and `Result`, and `List` is the runtime's.
//! [`layout`](super::layout) decides which constructors get a `Shared`. A type that the host sees keeps
//! the names of its fields, and `exports::definitions` writes it.

use super::{Emitter, docs, tuple};
use crate::ir::interface::Declaration;
use crate::ir::{DataId, Ty, Type};
use crate::lean::Consume;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

impl Emitter<'_> {
    pub(super) fn ty(&self, ty: Ty) -> TokenStream {
        self.ty_by(ty, &|_| None)
    }

    pub(super) fn tuple_type(&self, items: &[Ty]) -> TokenStream {
        tuple(items.iter().map(|&item| self.ty(item)))
    }

    pub(super) fn ty_with(&self, ty: Ty, params: &[Ident]) -> TokenStream {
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
            Type::Extern(id) if self.program.is_counted(id) => {
                self.names.host.extern_types[id].counted.to_token_stream()
            }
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
            Some((name, _)) if self.is_struct(data) && !self.program.has_inner(data) => {
                quote!(#name)
            }
            Some((name, constructor)) => quote!(#name::#constructor),
            None if data == types.maybe => of_two(quote!(Some), quote!(None)),
            None if data == types.result => of_two(quote!(Ok), quote!(Err)),
            None => of_two(quote!(List::Cons), quote!(List::Nil)),
        }
    }

    /// The names that the compiled code has for the fields. Most go by their places.
    pub(super) fn field_names(&self, data: DataId, index: usize) -> &[Ident] {
        let names = self.names.host.data.get(&data).filter(|_| !self.program.has_inner(data));
        names.map_or(&[], |names| &names.fields[index])
    }

    /// A pattern or a value of a constructor that is not boxed.
    pub(super) fn with_fields(
        &self,
        data: DataId,
        index: usize,
        items: Vec<TokenStream>,
    ) -> TokenStream {
        let path = self.constructor_path(data, index);
        match self.field_names(data, index) {
            _ if items.is_empty() => path,
            [] => quote!(#path(#(#items),*)),
            names => with_names(path, names, items),
        }
    }

    /// A pattern or a value of what the cell of a boxed constructor holds.
    pub(super) fn cell_content(
        &self,
        data: DataId,
        index: usize,
        items: Vec<TokenStream>,
    ) -> TokenStream {
        match self.field_names(data, index) {
            [] => super::bundle(items),
            names => with_names(&self.names.host.data[&data].cells[index], names, items),
        }
    }

    pub(super) fn construct(&self, ty: Ty, index: usize, fields: Vec<TokenStream>) -> TokenStream {
        let data = self.program.types.data_of(ty);
        if fields.is_empty() || !self.layout.is_boxed(data, index) {
            return self.with_fields(data, index, fields);
        }
        let (path, fields) =
            (self.constructor_path(data, index), self.cell_content(data, index, fields));
        if self.program.types.data[data].purpose == crate::ir::Purpose::Frames {
            quote!(#path(Shared::new_frame(#fields)))
        } else {
            quote!(#path(Shared::new(#fields)))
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
        let host = self.is_defined_for_host(id).then(|| self.host_definition(id));
        let inner = (host.is_none() || self.program.has_inner(id)).then(|| self.plain_enum(id));
        quote!(#host #inner)
    }

    fn plain_enum(&self, id: DataId) -> TokenStream {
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
        quote!(#docs #[derive(Clone #copy)] pub enum #name { #(#variants),* })
    }
}

/// `path { name: item, .. }`. rustc warns of a pattern that could use the shorthand and does not.
fn with_names(path: impl ToTokens, names: &[Ident], items: Vec<TokenStream>) -> TokenStream {
    let fields = names.iter().zip(items).map(|(name, item)| {
        let mut rest = item
            .clone()
            .into_iter()
            .map(|it| it.to_string())
            .skip_while(|it| it == "ref" || it == "mut");
        let is_short = rest.next().is_some_and(|it| *name == it) && rest.next().is_none();
        if is_short { item } else { quote!(#name: #item) }
    });
    quote!(#path { #(#fields),* })
}

pub(super) fn generic(
    name: TokenStream,
    arguments: impl IntoIterator<Item = TokenStream>,
) -> TokenStream {
    let arguments = arguments.into_iter().collect_vec();
    if arguments.is_empty() { name } else { quote!(#name<#(#arguments),*>) }
}
