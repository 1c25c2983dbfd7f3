//! `extern fn` and `extern type`. The module declares a hole for each, and a link in the host's
//! scope fills it, so that a path means there what it would mean in Rust, even inside a function.

use super::values::{Variable, Variables};
use crate::builtins::BuiltinType;
use crate::emit::lending::is_lent;
use crate::emit::{Emitter, tuple};
use crate::index::{Map, Set};
use crate::ir::interface::Declaration;
use crate::ir::{DataId, Extern, ExternId, ExternTypeId, Program, Ty, Type, Types};
use crate::lean::{Consume, MapEach, PushAll};
use crate::source::Span;
use crate::typed;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A function that a link fills: one for each type at which an `extern fn` is used. A library cannot
/// know those types, so it has one for each declaration, which is generic if that is.
struct Hole<'a> {
    instance: &'a Extern,
    name: &'a Ident,
    params: &'a [Ty],
    result: Ty,
    variables: Variables,
    /// For each parameter, whether it is [lent](crate::emit::lending).
    are_lent: Vec<bool>,
}

impl Hole<'_> {
    fn generics(&self) -> Vec<&TokenStream> {
        self.variables.values().map(|variable| &variable.host).collect_vec()
    }

    /// The type whose constant it is.
    fn holder(&self) -> TokenStream {
        let generics = self.generics();
        if generics.is_empty() { quote!(Externs) } else { quote!(__Generic<(#(#generics,)*)>) }
    }
}

impl Emitter<'_> {
    fn host_functions(&self) -> impl Iterator<Item = (ExternId, &Extern, &Ident)> {
        let externs = self.program.externs.iter();
        externs.filter_map(|(id, instance)| Some((id, instance, self.names.externs.get(&id)?)))
    }

    fn holes(&self) -> impl Iterator<Item = Hole<'_>> {
        let mut seen = Set::default();
        self.host_functions().filter_map(move |(id, instance, name)| {
            let Extern { declaration, params, result, .. } = instance;
            let are_lent = (0..params.len()).map(|it| is_lent(self.program, id, it)).collect_vec();
            let Some(name) = self.names.host.shared_externs.get(declaration) else {
                let variables = Variables::default();
                return Some(Hole { instance, name, params, result: *result, variables, are_lent });
            };
            let (params, result) = &self.program.host.interface.externs[declaration];
            let variables = self.extern_variables([params, &[*result][..]].concat());
            (!self.is_imported(Declaration::ExternFn(*declaration)) && seen.insert(declaration))
                .then_some(Hole { instance, name, params, result: *result, variables, are_lent })
        })
    }

    /// A generic parameter for each variable that these types of a declaration show.
    fn extern_variables(&self, mut unseen: Vec<Ty>) -> Variables {
        let mut variables = Variables::default();
        while let Some(ty) = unseen.pop() {
            unseen.push_all(self.layout.visible_parts(ty));
            if let Type::Param(index) = self.program.types.get(ty) {
                variables.insert(ty, Variable::plain(format_ident!("__T{index}")));
            }
        }
        variables
    }

    /// A library's users name its `extern` types, so rustc is to insist that the host's are `pub`.
    pub(super) fn marker_visibility(&self) -> TokenStream {
        if self.offer().is_some() { quote!(pub) } else { quote!(pub(super)) }
    }

    /// The alias for the type that a link gives to `marker`, by the trait `link`.
    ///
    /// The host's type may be private, so the marker is too. rustc would reject an alias that names it
    /// in a public associated type, such as the item of a generator, but allows it in a `where`.
    pub(super) fn linked_type(
        &self,
        alias: &Ident,
        marker: &Ident,
        link: TokenStream,
    ) -> TokenStream {
        let (reach, public) = (self.marker_visibility(), format_ident!("__{marker}"));
        quote! {
            #reach enum #marker {}
            pub enum #public {}
            impl<__T: 'static> rt::Mirror for #public where #marker: #link<Host = __T> { type Host = __T; }
            pub type #alias = <#public as rt::Mirror>::Host;
        }
    }

    /// The path, from the host's scope, of what converts this type.
    fn crossing(&self, ty: Ty, module: &Ident) -> TokenStream {
        let (name, variables) = (&self.names.host.crossings[&ty], self.extern_variables(vec![ty]));
        let generics = variables.values().map(|variable| &variable.host).collect_vec();
        if generics.is_empty() {
            quote!(#module::#name)
        } else {
            quote!(#module::#name::<#(#generics),*>)
        }
    }

    /// Those that no library has linked.
    fn own_extern_types(&self) -> impl Iterator<Item = ExternTypeId> {
        let ids = self.program.types.extern_types.ids();
        ids.filter(|&id| !self.is_imported(Declaration::ExternType(id)))
    }

    pub(in crate::emit) fn has_externs(&self) -> bool {
        !self.names.externs.is_empty() || self.program.foreign().is_used
    }

    fn own_mirrors(&self) -> impl Iterator<Item = (&DataId, &typed::Data)> {
        let mirrors = self.program.foreign().declared.iter().filter(|(_, it)| it.rust.is_mirror);
        mirrors.filter(|&(&id, _)| !self.is_imported(Declaration::Data(id)))
    }

    pub(super) fn extern_declarations(&self) -> TokenStream {
        let types = self.program.types.extern_types.ids().map(|id| self.opaque_type(id));
        let mirrors = self.own_mirrors().map(|(id, _)| {
            let names = &self.names.host.data[id];
            let marker = names.helper.as_ref().expect("a mirror has a marker");
            self.linked_type(&names.name, marker, quote!(rt::Mirror))
        });
        let crossings = self.names.host.crossings.iter().map(|(&ty, name)| {
            let variables = self.extern_variables(vec![ty]);
            let generics = variables.values().map(|variable| &variable.host);
            let parts = [Self::bridge, Self::shape, Self::host_type]
                .map_each(|part| part(self, ty, &variables));
            quote!(pub(super) type #name<#(#generics),*> = rt::Crossing<#(#parts),*>;)
        });
        let (public, portable) = (self.offer().map(|_| quote!(pub)), self.portable());
        let holes = self.holes().map(|hole| {
            let Hole { name, params, result, ref variables, .. } = hole;
            let core = |ty| self.ty_by(ty, &|part| Some(variables.get(&part)?.host.clone()));
            let (names, result) = (self.names_for(params, &[]), core(result));
            let types = params.iter().zip(&hole.are_lent).map(|(&ty, &is_lent)| {
                let ty = core(ty);
                if is_lent { quote!(::std::borrow::Cow<'_, #ty>) } else { ty }
            });
            let types = types.into_iter().collect_vec();
            let (generics, holder) = (hole.generics(), hole.holder());
            let holder = if generics.is_empty() { holder } else { quote!(<#holder>) };
            quote! {
                pub(super) type #name<#(#generics),*> = fn(#(#types),*) -> #result;
                #public fn #name<#(#generics: Clone + 'static #portable),*>(#(#names: #types),*) -> #result {
                    #holder::#name(#(#names),*)
                }
            }
        });
        let instances = self.host_functions().filter_map(|(_, instance, name)| {
            let shared = self.names.host.shared_externs.get(&instance.declaration)?;
            let (names, result) = (self.names_for(&instance.params, &[]), self.ty(instance.result));
            let types = instance.params.iter().map(|&ty| self.ty(ty));
            Some(quote!(fn #name(#(#names: #types),*) -> #result { #shared(#(#names),*) }))
        });
        let generic = self.offer().map(|_| {
            quote!(
                pub(super) struct __Generic<T>(T);
            )
        });
        let holder = (!self.names.externs.is_empty()).then(|| {
            quote!(
                pub(super) enum Externs {}
            )
        });
        let functions = holes.chain(instances).chain(holder).chain(generic);
        let inside = self.own_mirrors().next().map(|_| self.names_for_links());
        types.chain(mirrors).chain(inside).chain(crossings).chain(functions).collect()
    }

    pub(super) fn links(&self, module: &Ident) -> Vec<(Span, TokenStream)> {
        let allow = quote!(#[allow(unused, nonstandard_style, clippy::all, clippy::pedantic, clippy::nursery)]);
        let (runtime, portable) = (self.runtime(), self.portable());
        let types = self.own_extern_types().map(|id| {
            let (declared, names) = (&self.program.types.extern_types[id], &self.names.host.extern_types[id]);
            let (span, ty) = target(declared.rust.as_ref(), &declared.name.text, declared.name.span);
            let (marker, [ty, check]) = (&names.marker, self.checked(id, ty));
            (span, quote!(#check #allow impl #runtime::rt::ExternType for #module::#marker { type Host = #ty; }))
        });
        let mirrors = self.own_mirrors().map(|(id, declared)| {
            let (span, ty) =
                target(declared.rust.path.as_ref(), &declared.name.text, declared.name.span);
            let link = self.mirror_link(*id, ty, module);
            (span, quote!(#allow #[allow(deprecated, unused_qualifications, clippy::restriction)] #link))
        });
        let functions = self.holes().map(|hole| {
            let (Hole { instance, name, .. }, generics, holder) =
                (&hole, hole.generics(), hole.holder());
            let (span, function) = target(instance.rust.as_ref(), &instance.name, instance.span);
            let body = self.extern_closure(&hole, function, module);
            let link = quote! {
                #allow
                impl<#(#generics: ::core::clone::Clone + 'static #portable),*> #module::#holder {
                    const #name: #module::#name<#(#generics),*> = #body;
                }
            };
            (span, link)
        });
        types.chain(mirrors).chain(functions).collect_vec()
    }

    /// Calls `function` with whatever types it turns out to have: see the runtime's `crossing`.
    fn extern_closure(
        &self,
        &Hole { instance, params, result, ref are_lent, .. }: &Hole<'_>,
        function: TokenStream,
        module: &Ident,
    ) -> TokenStream {
        let named = |stem| (0..params.len()).map(|it| format_ident!("__{stem}{it}")).collect_vec();
        let [arguments, slots, given] = ["argument", "slot", "given"].map_each(named);
        let crossings = params.iter().map(|&ty| self.crossing(ty, module));
        let names = self.program.foreign().param_names[&instance.declaration].iter().enumerate();
        let places = names.map(|(index, name)| match name {
            Some(name) => format!("the parameter `{name}` of `{}`", instance.name),
            None => format!("parameter {} of `{}`", index + 1, instance.name),
        });
        let ways = are_lent.iter().map(|&it| if it { quote!(lend) } else { quote!(pass) });
        let call = quote!(__call(#(#slots.#ways(#arguments, &mut ::core::option::Option::None, #places)),*));
        let (_, declared) = self.program.host.interface.externs[&instance.declaration];
        let place = format!("the result of `{}`", instance.name);
        let result = self.returned((declared, result), call, (module, &place));
        quote!(|#(#arguments),*| {
            #(let #slots = #crossings::slot();)*
            let __call = |#(#given),*| #function(#(#slots.holds(#given)),*);
            let __result = #result;
            __result
        })
    }

    /// Makes Elab's value of what a function has returned. `declared` may have variables, for which
    /// the function is generic.
    fn returned(
        &self,
        (declared, ty): (Ty, Ty),
        value: TokenStream,
        context @ (module, place): (&Ident, &str),
    ) -> TokenStream {
        let (types, runtime) = (&self.program.types, self.runtime());
        if !is_taken_apart(types, declared) {
            let coerced = match types.get(ty) {
                Type::Extern(id) => {
                    let alias = &self.names.host.extern_types[id].alias;
                    quote!(let __part = #runtime::rt::Coercion::<_, #module::#alias>::of(&__part).apply(__part);)
                }
                _ => quote!(),
            };
            let crossing = self.crossing(ty, module);
            let taken = quote!(#crossing::found(&__part).take(__part, #place));
            return quote!(match #value { __part => { #coerced #taken } });
        }
        let parts =
            types.get(declared).parts().into_iter().zip(types.get(ty).parts()).collect_vec();
        let inner = |index: usize| self.returned(parts[index], quote!(__part), context);
        let arm = |variant: TokenStream, index| {
            let inner = inner(index);
            quote!(#variant(__part) => #variant(#inner))
        };
        match types.get(ty) {
            Type::Tuple(_) => {
                let names = (0..parts.len()).map(|it| format_ident!("__item{it}")).collect_vec();
                let items = parts
                    .iter()
                    .zip(&names)
                    .map(|(&part, it)| self.returned(part, quote!(#it), context));
                let (pattern, items) = (tuple(&names), tuple(items));
                quote!(match #value { #pattern => #items })
            }
            Type::Data(data, _) if data == types.maybe => {
                let some = arm(quote!(::core::option::Option::Some), 0);
                quote!(match #value { #some, _ => ::core::option::Option::None })
            }
            Type::Data(data, _) if data == types.result => {
                let ok = arm(quote!(::core::result::Result::Ok), 0);
                let err = arm(quote!(::core::result::Result::Err), 1);
                quote!(match #value { #ok, #err })
            }
            Type::Data(..) => {
                let item = inner(0);
                quote!(#runtime::rt::list(#value, |__part| #item))
            }
            _ => {
                let (crossing, item) = (self.crossing(ty, module), inner(0));
                quote!(#crossing::collect(#value, |__part| #item))
            }
        }
    }
}

/// Whether a result is converted part by part. Then a sequence may be any iterator, and an opaque
/// value is moved.
fn is_taken_apart(types: &Types, declared: Ty) -> bool {
    let gains = |&part: &Ty| {
        part == Ty::STRING
            || matches!(types.get(part), Type::Extern(_) | Type::Param(_))
            || is_taken_apart(types, part)
    };
    match types.get(declared) {
        Type::Builtin(builtin, _) => matches!(builtin, BuiltinType::Array | BuiltinType::Deque),
        Type::Data(data, _) if data == types.list => true,
        Type::Data(data, parts) => types.is_predefined(data) && parts.iter().any(gains),
        Type::Tuple(items) => items.iter().any(gains),
        _ => false,
    }
}

/// The types that the links of the `extern fn`s name. A link in `shared` has its declaration's.
pub(super) fn crossing_types(program: &Program, shared: &Map<typed::ExternFnId, Ident>) -> Set<Ty> {
    let (types, interface, mut all) = (&program.types, &program.host.interface, Set::default());
    for Extern { declaration, params, result, .. } in program.externs.values() {
        let declared = &interface.externs[declaration];
        let (params, result) = match shared.contains_key(declaration) {
            true if interface
                .linkage
                .imported
                .contains_key(&Declaration::ExternFn(*declaration)) =>
            {
                continue;
            }
            true => (&declared.0, declared.1),
            false => (params, *result),
        };
        all.extend(params);
        let mut unseen = vec![(declared.1, result)];
        while let Some((declared, ty)) = unseen.pop() {
            let has_parts = is_taken_apart(types, declared);
            all.extend((!has_parts || matches!(types.get(ty), Type::Builtin(..))).then_some(ty));
            let parts = types.get(declared).parts().into_iter().zip(types.get(ty).parts());
            unseen.push_all(parts.filter(|_| has_parts));
        }
    }
    all
}

/// What a declaration names, and where: what follows its `=`, or else its own name.
fn target(given: Option<&(String, Span)>, name: &str, declared: Span) -> (Span, TokenStream) {
    let Some((text, span)) = given else {
        let name = super::names::Public::default().name(name);
        return (declared, quote!(#name));
    };
    (*span, text.parse().expect("the parser has checked that it is Rust"))
}
