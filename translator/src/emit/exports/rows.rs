//! A row as a Rust type, and the clauses through which its operations reach the host.

use super::values::{Variable, Variables};
use crate::emit::{Emitter, tuple};
use crate::index::Map;
use crate::ir::interface::{Effect, Home, Instance};
use crate::ir::{LabelId, Ty};
use crate::lean::{Consume, MapEach, PushAll};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

/// The variants of the runtime's `OneOf`.
const PLACES: [&str; 8] =
    ["First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth"];

pub(super) struct Row {
    pub(super) ty: TokenStream,
    /// The calls of `HostClause::new`: for the first occurrence of each label, then the second, ...
    layers: Vec<Vec<TokenStream>>,
}

impl Row {
    /// The table for a computation that gives a `value`.
    pub(super) fn clauses(&self, value: &TokenStream) -> TokenStream {
        let effects = &self.ty;
        let layers = self.layers.iter();
        let layers = layers.map(|layer| quote!(&[#(rt::HostClause::<#effects, #value>::#layer),*]));
        quote!(const { &rt::HostClauses(&[#(#layers),*]) })
    }
}

/// One item of the row's tuple: an effect with a trait, or one operation of any other.
struct Member {
    label: LabelId,
    operation: Option<usize>,
    /// How often the label has stood before.
    layer: usize,
}

impl Emitter<'_> {
    /// Nothing if no operation can reach the host.
    pub(super) fn row(&self, labels: &[LabelId], variables: &Variables) -> Option<Row> {
        let (mut members, mut counts) = (Vec::new(), Map::<LabelId, usize>::default());
        for &label in labels {
            let (effect, layer) = (self.effect_of(label), *counts.entry(label).or_default());
            counts.insert(label, layer + 1);
            let member = |operation| Member { label, operation, layer };
            if effect.home == Home::Nowhere {
                members.push_all((0..effect.operations.len()).map(Some).map(member));
            } else if !effect.operations.is_empty() {
                members.push(member(None));
            }
        }
        let mut layers = vec![Vec::new(); members.iter().map(|member| member.layer + 1).max()?];
        let mut types = Vec::new();
        for (index, member) in members.iter().enumerate() {
            let arguments = self.label_arguments(member.label, variables);
            let path = path_to(index, members.len());
            types.push(self.member_type(member, &arguments));
            let instances = self.program.host.interface.instances[&member.label].iter();
            let instances =
                instances.filter(|it| member.operation.is_none_or(|own| own == it.index));
            layers[member.layer].push_all(
                instances.map(|it| self.host_clause(member.label, it, &arguments, &path)),
            );
        }
        if let Some((unwind, outermost)) = self.program.host.interface.unwind.zip(layers.last_mut())
        {
            let unwind = &self.names.operations[&unwind];
            outermost.push(quote!(unwound(&#unwind)));
        }
        Some(Row { ty: nest_with(&types, &|items| tuple(items)), layers })
    }

    /// Names for the arguments of an operation, and for other variables in the same scope.
    pub(super) fn names_beside<const N: usize>(
        &self,
        params: &[Ty],
        others: [&str; N],
    ) -> (Vec<Ident>, [Ident; N]) {
        let types = [&[Ty::UNIT; N], params].concat();
        let mut names = self.names_for(&types, &others.map(|name| Some(name.to_owned())));
        (names.split_off(N), std::array::from_fn(|index| names[index].clone()))
    }

    fn effect_of(&self, label: LabelId) -> &Effect {
        &self.program.host.interface.effects[&self.program.labels[label].effect]
    }

    /// The bridge for the items of a generator. The effect's declaration decides the host's type: a
    /// `List[a]` stays a list there, even where `a` is a mirror.
    pub(super) fn item_bridge(
        &self,
        label: LabelId,
        item: Ty,
        variables: &Variables,
    ) -> TokenStream {
        match &self.effect_of(label).operations[..] {
            [operation] if operation.generics.is_empty() && self.is_converted(item) => {
                self.bridge(operation.params[0], &self.label_arguments(label, variables))
            }
            _ => self.bridge(item, variables),
        }
    }

    fn label_arguments(&self, label: LabelId, variables: &Variables) -> Variables {
        let arguments = self.program.labels[label].arguments.iter().enumerate();
        arguments.map(|(index, &ty)| (self.param(index), self.as_variable(ty, variables))).collect()
    }

    /// Those arguments of the label that the Rust types of its operations show.
    pub(super) fn visible_arguments(&self, label: LabelId) -> Vec<Ty> {
        let visible = self.visible_params(self.effect_of(label)).into_iter();
        visible.map(|index| self.program.labels[label].arguments[index]).collect_vec()
    }

    fn member_type(&self, member: &Member, arguments: &Variables) -> TokenStream {
        let effect = self.effect_of(member.label);
        let Some(index) = member.operation else {
            let (_, request) = self.effect_paths(self.program.labels[member.label].effect);
            let visible = self.visible_params(effect).into_iter();
            let visible = visible.map(|index| &arguments[&self.param(index)].host);
            return quote!(#request<#(#visible),*>);
        };
        let operation = &effect.operations[index];
        let variables = self.with_hidden(effect, operation, arguments);
        let params = self.host_type(self.program.types.tuple(&operation.params), &variables);
        let result = self.host_type(operation.result, &variables);
        let runtime = self.runtime();
        quote!(#runtime::Operation<#params, #result>)
    }

    fn host_clause(
        &self,
        label: LabelId,
        instance: &Instance,
        arguments: &Variables,
        path: &[usize],
    ) -> TokenStream {
        let (id, effect) = (self.program.labels[label].effect, self.effect_of(label));
        let operation = &effect.operations[instance.index];
        let mut variables = self.with_hidden(effect, operation, arguments);
        for (index, &ty) in instance.types.iter().enumerate() {
            let (own, ty) = (self.param(effect.params.len() + index), self.ty(ty));
            let is_never = own == operation.result && self.never_returns(effect, operation);
            let bridge = if is_never { quote!(rt::Never<#ty>) } else { quote!(rt::Hidden<#ty>) };
            variables.entry(own).and_modify(|own: &mut Variable| own.bridge = Some(bridge));
        }
        let (names, [rest, handlers]) = self.names_beside(&operation.params, ["rest", "handlers"]);
        let (pattern, places) =
            (tuple(&names), path.iter().map(|&it| Literal::usize_unsuffixed(it)));
        let handler = quote!(&mut *#handlers #(.#places)*.borrow_mut());
        let (call, request) = if effect.home == Home::Nowhere {
            (quote!(rt::Answer::answer(#handler, #pattern)), quote!((#pattern, #rest)))
        } else {
            let (handler_trait, request) = self.effect_paths(id);
            let (method, variant) = &self.operation_names(effect)[instance.index];
            let lent = operation.params.iter().zip(&names).map(|(&ty, name)| self.lend(ty, name));
            let lent = operation.params.iter().zip(lent).map(|(&ty, value)| match effect.home {
                Home::Runtime(_) => self.for_runtime_trait(ty, value),
                _ => value,
            });
            (
                self.adopt(operation.result, quote!(#handler_trait::#method(#handler, #(#lent),*))),
                quote!(#request::#variant(#(#names,)* #rest)),
            )
        };
        let request = in_place(path, request);
        let [params, mut result] = [self.program.types.tuple(&operation.params), operation.result]
            .map_each(|ty| self.bridge(ty, &variables));
        let lowered = &self.program.operations[instance.operation];
        if lowered.can_unwind {
            let unwinding = self.ty(self.program.types.fields(lowered.result, crate::ir::ERR)[0]);
            result = quote!(rt::Answered<#result, #unwinding>);
        }
        let name = &self.names.operations[&instance.operation];
        quote!(new::<#params, #result>(&#name, |#handlers, #pattern| #call, |#pattern, #rest| #request))
    }
}

/// `request` in the variants of `OneOf` that `path` leads through.
pub(super) fn in_place(path: &[usize], request: TokenStream) -> TokenStream {
    path.iter().rfold(request, |inner, &place| {
        let variant = format_ident!("{}", PLACES[place]);
        quote!(::elab::OneOf::#variant(#inner))
    })
}

/// One type as it is, or else a `group` of them, whose last item holds those that do not fit.
pub(super) fn nest_with(
    types: &[TokenStream],
    group: &dyn Fn(&[TokenStream]) -> TokenStream,
) -> TokenStream {
    match types {
        [only] => only.clone(),
        _ if types.len() <= PLACES.len() => group(types),
        _ => {
            let (first, rest) = types.split_at(PLACES.len() - 1);
            group(&[first, &[nest_with(rest, group)]].concat())
        }
    }
}

/// The places that lead to one of `count` types in their [`nest_with`].
pub(super) fn path_to(index: usize, count: usize) -> Vec<usize> {
    let last = PLACES.len() - 1;
    match count {
        1 => Vec::new(),
        _ if count <= PLACES.len() || index < last => vec![index],
        _ => [vec![last], path_to(index - last, count - last)].concat(),
    }
}
