//! An enum for each row of several effects, so that its requests can be matched by name.
//!
//! ```text
//! <Db, Log>   =>   pub enum DbOrLog<C> { Db(DbRequest<C>), Log(LogRequest<C>) }
//!                  impl<C> From<OneOf<DbRequest<C>, LogRequest<C>>> for DbOrLog<C> { .. }
//! ```

use super::names::{Public, without_raw};
use super::rows::{in_place, nest_with, path_to};
use crate::emit::Emitter;
use crate::emit::names::{Scope, camel_case};
use crate::ir::Program;
use crate::ir::interface::Home;
use crate::lean::{Consume, PushAll};
use crate::typed::EffectId;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The effects of each exported row that has several, all with enums of requests.
pub(super) fn named_rows(program: &Program) -> Vec<Vec<EffectId>> {
    let (interface, mut rows) = (&program.host.interface, Vec::new());
    for labels in interface.functions.iter().flat_map(|it| [&it.row, &it.result_row]) {
        let ids = labels.iter().map(|&label| program.labels[label].effect);
        let row = ids.filter(|id| !interface.effects[id].operations.is_empty()).collect_vec();
        let has_requests = |id| interface.effects[id].home != Home::Nowhere;
        if row.len() > 1 && row.iter().all(has_requests) && !rows.contains(&row) {
            rows.push(row);
        }
    }
    rows
}

pub(super) fn row_name(program: &Program, row: &[EffectId]) -> String {
    let name = |id| without_raw(&program.host.interface.effects[id].name.text);
    row.iter().map(name).collect_vec().join("Or")
}

impl Emitter<'_> {
    pub(super) fn named_row(&self, row: &[EffectId], name: &Ident) -> TokenStream {
        let (mut scope, mut public) = (Scope::default(), Public::default());
        let mut fresh = |wish: &str| scope.fresh_inside(&camel_case(wish), &self.names.items);
        let rest = fresh("C");
        let (mut params, mut variants, mut requests) = (Vec::new(), Vec::new(), Vec::new());
        for id in row {
            let effect = &self.program.host.interface.effects[id];
            let visible = self.visible_params(effect).into_iter();
            let own = visible.map(|index| fresh(&effect.params[index])).collect_vec();
            let (_, request) = self.effect_paths(*id);
            variants.push(public.name(&effect.name.text));
            requests.push(quote!(#request<#(#own,)* #rest>));
            params.push_all(own);
        }
        let one_of = nest_with(&requests, &|items| quote!(::elab::OneOf<#(#items),*>));
        let patterns = (0..row.len()).map(|at| in_place(&path_to(at, row.len()), quote!(request)));
        quote! {
            /// A request for one of these effects. `into()` makes it from a `OneOf`.
            pub enum #name<#(#params,)* #rest> { #(#variants(#requests)),* }
            impl<#(#params,)* #rest> ::core::convert::From<#one_of> for #name<#(#params,)* #rest> {
                fn from(request: #one_of) -> Self {
                    match request { #(#patterns => Self::#variants(request)),* }
                }
            }
        }
    }
}
