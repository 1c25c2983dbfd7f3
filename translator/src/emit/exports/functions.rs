//! The Rust function for each exported one.

use super::rows::Row;
use super::values::{Generics, Variable, Variables};
use crate::emit::names::camel_case;
use crate::emit::{Emitter, Given, tuple};
use crate::ir::interface::Function;
use crate::ir::{Machine, Ty, Type};
use crate::lean::{Consume, MapEach, PushAll};
use crate::syntax::Receiver;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// An exported function, in the parts that a method puts together in another way.
pub(super) struct Signature {
    pub(super) generics: Generics,
    pub(super) attributes: Option<TokenStream>,
    /// From its parameters to the end of its body.
    pub(super) rest: TokenStream,
}

impl Emitter<'_> {
    pub(super) fn exported_function(&self, name: &Ident, index: usize) -> TokenStream {
        let Signature { generics, attributes, rest } = self.signature(index, None);
        let declared = &generics.declared;
        quote!(#attributes pub fn #name<#(#declared),*> #rest)
    }

    pub(super) fn signature(&self, index: usize, receiver: Option<Receiver>) -> Signature {
        let host = &self.program.host;
        let (root, function) = (host.functions[index], &host.interface.functions[index]);
        let types = self.program.types_of(&self.program.functions[root].params);
        let result = self.program.functions[root].result;
        let mut generics = self.generics(function, [&types[..], &[result]].concat());
        let names = self.names_for(&types, &function.params);

        let (mut params, mut conversions) = (Vec::new(), TokenStream::new());
        let row = self.row(&function.row, &generics.variables);
        for (&ty, name) in types.iter().zip(&names) {
            let (param, value) = match receiver.filter(|_| params.is_empty()) {
                Some(kind) => self.receiver(ty, (kind, row.is_none()), &generics.variables),
                None => {
                    let (written, value) = self.admitted(ty, name, &mut generics);
                    (quote!(#name: #written), value)
                }
            };
            params.push(param);
            if *name != value.to_string() {
                conversions.extend(quote!(let #name = #value;));
            }
        }

        let variables = &generics.variables;
        let machine = host.machines.iter().find(|machine| machine.export == index);
        let given = names.iter().map(|name| Given::Owned(quote!(#name))).collect_vec();
        let (written, body) = match row {
            Some(row) => {
                let call = self.call_as_eff(root, given);
                match machine {
                    Some(machine) => {
                        self.generating(&row, result, variables, machine, &names, call)
                    }
                    None => self.computation(&row, result, variables, call),
                }
            }
            None if receiver == Some(Receiver::Mutable) => {
                let call = self.call_outside_handlers(root, given);
                let pair =
                    self.cross("outward", result, variables, quote!(rt::enter(move || #call)));
                (
                    self.host_type(self.program.types.unpacked(result)[1], variables),
                    quote!(let pair = #pair; *self = pair.0; pair.1),
                )
            }
            None => {
                let call = self.call_outside_handlers(root, given);
                self.pure_result(function, result, variables, quote!(rt::enter(move || #call)))
            }
        };
        let written = (written.to_string() != "()").then(|| quote!(-> #written));
        let rest = quote!((#(#params),*) #written { #conversions #body });
        Signature { generics, attributes: machine.map(|_| quote!(#[inline])), rest }
    }

    /// One for each variable that the Rust signature shows, since no other could be inferred.
    fn generics(&self, function: &Function, mut signature: Vec<Ty>) -> Generics {
        let labels = function.row.iter().chain(&function.result_row);
        signature.push_all(labels.flat_map(|&label| self.visible_arguments(label)));
        let mut generics = Generics::default();
        for variable in &function.variables {
            if !signature.iter().any(|&ty| self.mentions(ty, &|part| part == variable.ty)) {
                continue;
            }
            let name = generics.scope.fresh_inside(&camel_case(&variable.name), &self.names.items);
            let compared = variable.is_compared.then(|| quote!(+ PartialOrd));
            let shown = variable.is_shown.then(|| quote!(+ ::core::fmt::Debug));
            let portable = self.portable();
            generics.declared.push(quote!(#name: Clone #compared #shown #portable + 'static));
            let [order, show] = [variable.is_compared, variable.is_shown]
                .map_each(|has| if has { quote!(rt::With) } else { quote!(rt::Without) });
            let bridge = Some(quote!(rt::Variable<#name, #order, #show>));
            generics.variables.insert(variable.ty, Variable { host: quote!(#name), bridge });
        }
        generics
    }

    /// The type and the value of the computation that makes `call`, an `Eff` in `cx`.
    fn computation(
        &self,
        row: &Row,
        result: Ty,
        variables: &Variables,
        call: TokenStream,
    ) -> (TokenStream, TokenStream) {
        let (value, bridge) = (self.host_type(result, variables), self.bridge(result, variables));
        let (effects, clauses) = (&row.ty, row.clauses(&value));
        (
            quote!(::elab::Computation<#effects, #value>),
            quote!(rt::computation::<#effects, #bridge>(#clauses, move |cx| #call)),
        )
    }

    /// Like [`Self::computation`], for a generator that is also a state machine.
    fn generating(
        &self,
        row: &Row,
        result: Ty,
        variables: &Variables,
        machine: &Machine,
        arguments: &[Ident],
        call: TokenStream,
    ) -> (TokenStream, TokenStream) {
        let (effects, value) = (&row.ty, self.host_type(result, variables));
        let label = self.program.host.interface.functions[machine.export].row[0];
        let item = self.item_bridge(label, self.item_type(machine), variables);
        let bridges = [self.bridge(result, variables), item];
        let (clauses, rest) =
            (row.clauses(&value), self.machine_operands(machine, arguments, call));
        (
            quote!(::elab::Computation<#effects, #value>),
            quote!(rt::generator::<#effects, #(#bridges,)* _, _>(#clauses, #rest)),
        )
    }

    /// The type and the value of a pure function's result. A function becomes a Rust closure.
    fn pure_result(
        &self,
        function: &Function,
        result: Ty,
        variables: &Variables,
        value: TokenStream,
    ) -> (TokenStream, TokenStream) {
        let Type::Function(params, result) = self.program.types.get(result) else {
            return (
                self.host_type(result, variables),
                self.cross("outward", result, variables, value),
            );
        };
        let names = self.names_for(&params, &[]);
        let types = params.iter().map(|&ty| self.lent_type(ty, variables)).collect_vec();
        let arguments = tuple(params.iter().zip(&names).map(|(&ty, name)| match ty {
            Ty::STRING => quote!(Str::from(#name)),
            _ => self.cross("inward", ty, variables, name),
        }));
        let (written, body) = match self.row(&function.result_row, variables) {
            Some(row) => {
                let call = quote!(function.call(cx, arguments));
                let (written, body) = self.computation(&row, result, variables, call);
                (
                    written,
                    quote!({ let (function, arguments) = (function.clone(), #arguments); #body }),
                )
            }
            None => (
                self.host_type(result, variables),
                self.cross("outward", result, variables, quote!(function.apply(#arguments))),
            ),
        };
        let portable = self.portable();
        (
            quote!(impl Clone #portable + 'static + Fn(#(#types),*) -> #written),
            quote!(let function = #value; move |#(#names: #types),*| #body),
        )
    }
}
