//! The names of what the host sees.

use super::named_rows::{named_rows, row_name};
use crate::emit::names::{DataNames, KEYWORDS, Scope, camel_case};
use crate::index::{Map, Table};
use crate::ir::interface::{Declaration, Item, ItemKind, Linkage};
use crate::ir::{DataId, ExternTypeId, Program, Ty};
use crate::lean::{Consume, MapEach, PushAll};
use crate::resolve::PATH_ROOTS;
use crate::source::Span;
use crate::typed::{self, EffectId, ExternFnId};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident};

/// Names inside the private module. An export that must differ there is renamed on its way out.
#[derive(Default)]
pub(in crate::emit) struct HostNames {
    /// Of functions and modules, by the place of their declaration.
    pub(super) items: Map<Span, Ident>,
    pub(super) effects: Map<EffectId, EffectNames>,
    /// The enum for the requests of each row of several effects.
    pub(super) rows: Vec<(Vec<EffectId>, Ident)>,
    pub(in crate::emit) extern_types: Table<ExternTypeId, ExternNames>,
    /// The one function through which a library and its users call each of its `extern fn`s.
    pub(super) shared_externs: Map<ExternFnId, Ident>,
    pub(in crate::emit) data: Map<DataId, HostData>,
    /// For each type that the link of an `extern fn` converts.
    pub(super) crossings: Map<Ty, Ident>,
}

pub(super) struct EffectNames {
    pub(super) handler: Ident,
    pub(super) request: Ident,
    /// The trait without generic methods, if `handler` has any.
    pub(super) erased: Ident,
    pub(super) fallible: Ident,
    pub(super) asynchronous: Ident,
}

pub(in crate::emit) struct ExternNames {
    pub(in crate::emit) alias: Ident,
    pub(super) marker: Ident,
    /// The type that the compiled code has, unless that is bare.
    pub(in crate::emit) counted: Ident,
}

/// The names in a data type that the host sees.
pub(in crate::emit) struct HostData {
    pub(super) name: Ident,
    /// The marker that links a mirror, or the module around a type with attributes.
    pub(super) helper: Option<Ident>,
    /// For each constructor. Positional fields have none.
    pub(in crate::emit) fields: Vec<Vec<Ident>>,
    /// For each constructor with named fields, the struct that holds them if they are boxed.
    pub(in crate::emit) cells: Vec<Option<Ident>>,
}

impl HostNames {
    pub(in crate::emit) fn of(
        program: &Program,
        data: &Map<DataId, DataNames>,
        scope: &mut Scope,
    ) -> Self {
        let mut names = Self::default();
        let own_name = |(&id, declared): (&DataId, &typed::Data)| match program.has_inner(id) {
            true => scope.fresh(without_raw(&declared.name.text)),
            false => data[&id].name.clone(),
        };
        let declared = program.foreign().declared.iter().filter(|it| data.contains_key(it.0));
        let own_names = declared.clone().map(own_name).collect_vec();
        for Item { name, kind } in flattened(&program.host.interface.items) {
            match kind {
                ItemKind::Data(_) => {}
                ItemKind::Effect(id) => names.name_effect(*id, program, scope),
                _ => {
                    let fresh = || scope.fresh(without_raw(&name.text));
                    names.items.entry(name.span).or_insert_with(fresh);
                }
            }
        }
        let Linkage { imported, offer, .. } = &program.host.interface.linkage;
        for declaration in imported.keys().chain(offer.iter().flat_map(|it| it.defined.keys())) {
            match *declaration {
                Declaration::Effect(id) => names.name_effect(id, program, scope),
                Declaration::ExternFn(id) => {
                    names.shared_externs.insert(id, scope.fresh("shared_extern"));
                }
                Declaration::Data(_) | Declaration::ExternType(_) => {}
            }
        }
        for declared in program.types.extern_types.values() {
            let fresh = |suffix| scope.fresh(&format!("{}{suffix}", declared.name.text));
            let [alias, marker, counted] = ["", "Link", "Counted"].map_each(fresh);
            names.extern_types.push(ExternNames { alias, marker, counted });
        }
        for ((&id, declared), name) in declared.zip(own_names) {
            names.data.insert(id, HostData::of(declared, name, scope));
        }
        for ty in super::externs::crossing_types(program, &names.shared_externs) {
            let wish = format!("{}Crossing", camel_case(&program.types.show(ty)));
            names.crossings.insert(ty, scope.fresh(&wish));
        }
        for row in named_rows(program) {
            let name = scope.fresh(&row_name(program, &row));
            names.rows.push((row, name));
        }
        names
    }

    fn name_effect(&mut self, id: EffectId, program: &Program, scope: &mut Scope) {
        let name = without_raw(&program.host.interface.effects[&id].name.text);
        self.effects.entry(id).or_insert_with(|| {
            let [handler, request, erased, fallible, asynchronous] =
                ["*", "*Request", "*Erased", "Try*", "Async*"]
                    .map(|wish| scope.fresh(&wish.replace('*', name)));
            EffectNames { handler, request, erased, fallible, asynchronous }
        });
    }
}

impl HostData {
    fn of(declared: &typed::Data, name: Ident, scope: &mut Scope) -> Self {
        let helper = match &declared.rust {
            rust if rust.is_mirror => Some(scope.fresh(&format!("{name}Link"))),
            rust if rust.attributes.is_empty() => None,
            _ => Some(scope.fresh(&format!("__{}", snake_case(&name.to_string())))),
        };
        let fields = |constructor: &typed::Constructor| {
            let mut public = Public::default();
            constructor.field_names.iter().map(|field| public.name(&field.text)).collect_vec()
        };
        let cell = |constructor: &typed::Constructor| {
            let wish = format!("{}Fields", constructor.name.text);
            (!constructor.field_names.is_empty()).then(|| scope.fresh(&wish))
        };
        let constructors = declared.constructors.iter();
        let fields = constructors.clone().map(fields).collect_vec();
        Self { name, helper, fields, cells: constructors.map(cell).collect_vec() }
    }
}

/// The items of all modules, outermost first.
pub(super) fn flattened(items: &[Item]) -> Vec<&Item> {
    let mut all = items.iter().collect_vec();
    for item in items {
        if let ItemKind::Module(inner) = &item.kind {
            all.push_all(flattened(inner));
        }
    }
    all
}

/// Hands out the names that users write. A keyword of Rust stays what it is where `r#` allows.
#[derive(Default)]
pub(super) struct Public(Scope);

impl Public {
    pub(super) fn name(&mut self, wish: &str) -> Ident {
        let wish = without_raw(wish);
        let can_be_raw = !["_", "Self", "crate", "self", "super"].contains(&wish);
        if can_be_raw && KEYWORDS.contains(&wish) {
            Ident::new_raw(wish, proc_macro2::Span::call_site())
        } else {
            self.0.fresh(wish)
        }
    }
}

/// One name of a Rust path, which is empty before a leading `::`.
pub fn rust_name(name: &str) -> TokenStream {
    match name {
        "" => TokenStream::new(),
        _ if PATH_ROOTS.contains(&name) => format_ident!("{name}").into_token_stream(),
        _ => Public::default().name(name).into_token_stream(),
    }
}

/// In a macro, a keyword of Elab is a name when it is written as in `r#type`.
pub(super) fn without_raw(name: &str) -> &str {
    name.strip_prefix("r#").unwrap_or(name)
}

pub(super) fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    let mut follows_lower = false;
    for character in name.chars() {
        if follows_lower && character.is_ascii_uppercase() {
            snake.push('_');
        }
        follows_lower = character.is_ascii_lowercase() || character.is_ascii_digit();
        snake.push(character.to_ascii_lowercase());
    }
    snake
}
