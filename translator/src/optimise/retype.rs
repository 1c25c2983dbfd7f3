//! Replaces types throughout the program, for the passes that turn code into data.
//!
//! A generic data type may spell a function or a handler type with its parameters. All instances share
//! that declaration, so an instance first gets one of its own:
//!
//! ```text
//! type Stream[a] { Done, More(a, fn() Stream[a]) }   =>   type Stream { Done, More(Int, fn() Stream) }
//! ```

use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::{Consume, PushAll};

/// Gives a declaration of its own to each instance of a generic type that spells code with its
/// parameters, unless the host sees the instance. Returns whether there were any.
pub(super) fn instantiate_holders_of_code(program: &mut Program) -> bool {
    let mut instances = types_in_use(program);
    let spelling = spelling_code(&program.types, &instances);
    instances.retain(|ty| {
        matches!(program.types.get(*ty), Type::Data(data, _) if spelling.contains(&data))
            && !program.host.types.contains(ty)
    });
    let mut replacements = Map::default();
    for &ty in &instances {
        let types = &mut program.types;
        let mut data = Data { params: Vec::new(), ..types.data[types.data_of(ty)].clone() };
        for (index, constructor) in data.constructors.iter_mut().enumerate() {
            constructor.fields = types.fields(ty, index);
        }
        let own = types.data.push(data);
        replacements.insert(ty, types.intern(Type::Data(own, [].into())));
    }
    if !instances.is_empty() {
        replace_types(program, replacements);
    }
    !instances.is_empty()
}

/// The types of all variables and results, with their parts and their fields.
fn types_in_use(program: &Program) -> Set<Ty> {
    let (types, mut seen, mut unseen) = (&program.types, Set::default(), Vec::new());
    for function in program.functions.values() {
        unseen.push_all(program.types_of(&function.params).into_iter().chain([function.result]));
        function.body.each_binding(|var| unseen.push(program.vars[var].ty));
    }
    while let Some(ty) = unseen.pop() {
        if seen.insert(ty) {
            unseen.push_all(types.get(ty).parts());
            if let Type::Data(..) = types.get(ty) {
                unseen
                    .push_all((0..types.constructor_count(ty)).flat_map(|it| types.fields(ty, it)));
            }
        }
    }
    seen
}

/// The declarations of `used` whose fields have a parameter inside a function or a handler type, or
/// inside another such declaration.
fn spelling_code(types: &Types, used: &Set<Ty>) -> Set<DataId> {
    let generic = used.iter().filter_map(|&ty| match types.get(ty) {
        Type::Data(data, arguments) if !arguments.is_empty() => Some(data),
        _ => None,
    });
    let (mut found, mut users) = (Vec::new(), Map::<DataId, Vec<DataId>>::default());
    for data in Set::from_iter(generic) {
        let constructors = types.data[data].constructors.iter();
        let mut unseen = constructors.flat_map(|it| it.fields.clone()).collect_vec();
        while let Some(ty) = unseen.pop() {
            match types.get(ty) {
                _ if !types.has_variables(ty) => continue,
                Type::Function(..) | Type::Handler(..) | Type::Elaboration(..) => found.push(data),
                Type::Data(inner, _) => users.entry(inner).or_default().push(data),
                _ => {}
            }
            unseen.push_all(types.get(ty).parts());
        }
    }
    let mut spelling = Set::default();
    while let Some(data) = found.pop() {
        if spelling.insert(data) {
            found.push_all(users.remove(&data).into_iter().flatten());
        }
    }
    spelling
}

pub(super) fn replace_types(program: &mut Program, mut replacements: Map<Ty, Ty>) {
    fn replace(types: &Types, known: &mut Map<Ty, Ty>, ty: Ty) -> Ty {
        // The arguments of an elaboration only name its label.
        if !known.contains_key(&ty) && !matches!(types.get(ty), Type::Elaboration(..)) {
            let replaced = types.map_parts(ty, |part| replace(types, known, part));
            known.insert(ty, replaced);
        }
        known.get(&ty).copied().unwrap_or(ty)
    }
    let mut data = std::mem::take(&mut program.types.data);
    let fields = data
        .values_mut()
        .flat_map(|data| &mut data.constructors)
        .flat_map(|constructor| &mut constructor.fields);
    let handlers = program.handlers.values_mut().flat_map(|handler| {
        handler
            .clauses
            .iter_mut()
            .filter_map(|clause| match &mut clause.kind {
                ClauseKind::InPlace(outcome) => outcome.state.as_mut(),
                ClauseKind::Control => None,
            })
            .chain(&mut handler.captures)
            .chain([&mut handler.state, &mut handler.input, &mut handler.output])
    });
    let operations = program
        .operations
        .values_mut()
        .flat_map(|operation| operation.params.iter_mut().chain([&mut operation.result]));
    let variables = program.vars.values_mut().map(|variable| &mut variable.ty);
    let results = program.functions.values_mut().map(|function| &mut function.result);
    for ty in fields.chain(handlers).chain(operations).chain(variables).chain(results) {
        *ty = replace(&program.types, &mut replacements, *ty);
    }
    program.types.data = data;
}
