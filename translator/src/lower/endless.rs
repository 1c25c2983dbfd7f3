//! Rejects programs whose monomorphisation would not end, or would take too long.
//!
//! ```text
//! type Nest[a] { Flat(a), Deep(Nest[(a, a)]) }      Nest[Int], Nest[(Int, Int)], ...
//! ```
//!
//! The checker forbids polymorphic recursion, which leaves two ways to need ever larger types: a
//! data type like this one, and a clause that performs its own operation at a larger type. Both are
//! reported with their cycle. Limits on the size of a type and on the number of instances catch
//! growth that is finite but exponential.

use super::Lowerer;
use crate::diagnostic::Diagnostic;
use crate::index::{Map, Set, Table};
use crate::ir::{DataId, INLINE_WORDS, OpId, Ty, Type, Types, graph};
use crate::lean::{Consume, PushAll};
use crate::source::Span;
use crate::typed;

const MAX_TYPE_DEPTH: usize = 200;
const MAX_TYPE_SIZE: usize = 20_000;
const MAX_INSTANCES_OF_ONE_BINDING: usize = 20_000;
/// How often an operation may come back at a larger type before the growth counts as endless.
const MAX_GROWTH: usize = 3;

#[derive(Clone, Copy)]
struct Extent {
    size: usize,
    depth: usize,
    /// The parts that one value may hold without a pointer between.
    width: usize,
}

struct Provenance {
    index: usize,
    size: usize,
    span: Span,
    /// The operation whose clause first used this one.
    origin: Option<OpId>,
}

#[derive(Default)]
pub(super) struct Limits {
    extents: Map<Ty, Extent>,
    admitted_data: Set<DataId>,
    /// The same number for data types that mention each other.
    data_groups: Option<Table<DataId, usize>>,
    operations: Table<OpId, Provenance>,
    instance_counts: Map<Span, usize>,
}

impl Lowerer<'_> {
    fn reject(&mut self, fault: Diagnostic) {
        self.fault.get_or_insert(fault);
    }

    pub(super) fn admit(&mut self, ty: Ty) {
        let Extent { size, depth, width } = self.extent(ty);
        if self.fault.is_none() && (size.max(width) > MAX_TYPE_SIZE || depth > MAX_TYPE_DEPTH) {
            let note =
                format!("a type may have {MAX_TYPE_SIZE} parts, nested {MAX_TYPE_DEPTH} deep");
            let fault = Diagnostic::error(
                self.span,
                "a type here is too large once its variables are filled in",
            );
            self.reject(fault.note(note).help("wrap some of its parts in a declared type"));
        }
    }

    /// Counts one more instance of the binding or the data type at `binding`.
    pub(super) fn admit_instance(&mut self, binding: Span) {
        let count = self.limits.instance_counts.entry(binding).or_default();
        *count += 1;
        if *count > MAX_INSTANCES_OF_ONE_BINDING {
            let message =
                format!("this is used at more than {MAX_INSTANCES_OF_ONE_BINDING} different types");
            let fault = Diagnostic::error(binding, message).related(self.span, "one of the uses");
            self.reject(
                fault.note("polymorphic code is compiled once for each type at which it is used"),
            );
        }
    }

    pub(super) fn admit_operation(&mut self, operation: OpId, index: usize, arguments: &[Ty]) {
        let size = arguments
            .iter()
            .fold(0_usize, |sum, &argument| sum.saturating_add(self.extent(argument).size));
        self.limits.operations.push(Provenance {
            index,
            size,
            span: self.span,
            origin: self.origin,
        });
        let declared = |id: OpId| {
            (
                self.out.labels[self.out.operations[id].label].effect,
                self.limits.operations[id].index,
            )
        };
        let chain = std::iter::successors(Some(operation), |&id| self.limits.operations[id].origin)
            .collect_vec();
        let mut returns =
            chain.iter().copied().filter(|&id| declared(id) == declared(operation)).collect_vec();
        returns.dedup_by(|earlier, later| {
            self.limits.operations[*earlier].size >= self.limits.operations[*later].size
        });
        if returns.len() <= MAX_GROWTH {
            return;
        }
        let cycle = chain.iter().copied().take_while(|&id| id != returns[1]).collect_vec();
        let name = |id: &OpId| format!("`{}`", self.out.operations[*id].name);
        let names = [&operation].into_iter().chain(cycle.iter().rev()).map(name).collect_vec();
        let mut fault = Diagnostic::error(
            self.span,
            format!("{} would have to be instantiated without end", names[0]),
        )
        .label("performed here at a larger type than the one being handled")
        .note(format!(
            "each clause in this cycle performs the next operation: {}",
            names.join(" -> ")
        ))
        .help("forward the operation at the type at which it was received");
        for id in &cycle[1..] {
            fault = fault.related(
                self.limits.operations[*id].span,
                format!("{} is performed here", name(id)),
            );
        }
        self.reject(fault);
    }

    fn extent(&mut self, ty: Ty) -> Extent {
        if let Some(&extent) = self.limits.extents.get(&ty) {
            return extent;
        }
        let shape = self.out.types.get(ty);
        let mut extent = Extent { size: 1, depth: 1, width: 1 };
        for part in shape.parts() {
            let part = self.extent(part);
            extent = Extent {
                size: extent.size.saturating_add(part.size),
                depth: extent.depth.max(part.depth + 1),
                width: match shape {
                    Type::Tuple(_) => extent.width.saturating_add(part.width),
                    _ => 1,
                },
            };
        }
        self.limits.extents.insert(ty, extent);
        // The types that lowering declares have no parameters, and come after the program's.
        if let Type::Data(data, arguments) = shape
            && (data.0 as usize) < self.typed.data.len()
        {
            self.admit_data(data);
            let width = self.admit_fields(data, ty);
            // Wide fields get a cell, but that is decided with each parameter as one word.
            let widest_argument = arguments.iter().map(|&it| self.extent(it).width).max();
            extent.width =
                widest_argument.map_or(1, |it| width.min(it.saturating_mul(INLINE_WORDS)));
            self.limits.extents.insert(ty, extent);
        }
        extent
    }

    /// Showing, comparing and freeing a value take code for every type that it can hold. It gives
    /// the width of the widest constructor.
    fn admit_fields(&mut self, data: DataId, ty: Ty) -> usize {
        if self.fault.is_some() {
            return 1;
        }
        self.admit_instance(self.typed.data[typed::DataId(data.0)].name.span);
        let mut widest = 1;
        for constructor in 0..self.out.types.constructor_count(ty) {
            let fields = self.out.types.fields(ty, constructor).into_iter();
            widest = widest.max(fields.fold(0_usize, |width, field| {
                self.admit(field);
                width.saturating_add(self.extent(field).width)
            }));
        }
        widest
    }

    /// Admits the data type and all that its fields mention.
    fn admit_data(&mut self, data: DataId) {
        if !self.limits.admitted_data.insert(data) {
            return;
        }
        let types = &self.out.types;
        let groups = self.limits.data_groups.get_or_insert_with(|| {
            let mentioned =
                |id| mentions(types, id).into_iter().map(|(data, _)| data).collect_vec();
            graph::numbering(&graph::components(&types.data.ids().map(mentioned).collect()))
        });
        if let Some(cycle) = (0..types.data[data].params.len())
            .find_map(|param| growing_cycle(types, groups, (data, param)))
        {
            let name = &self.typed.data[typed::DataId(data.0)].name;
            let names =
                cycle.iter().map(|&member| format!("`{}`", types.data[member].name)).collect_vec();
            let fault = Diagnostic::error(
                self.span,
                format!("`{}` would have to be instantiated without end", name.text),
            )
            .label("the type is used here")
            .related(name.span, "it contains itself at a larger type")
            .note(format!("the cycle is {}", names.join(" -> ")))
            .help("inside a recursive type, pass its parameters on unchanged");
            return self.reject(fault);
        }
        mentions(types, data).into_iter().each(|(mentioned, _)| self.admit_data(mentioned));
    }
}

/// The data types in the fields of `data`, with their arguments.
fn mentions(types: &Types, data: DataId) -> Vec<(DataId, Vec<Ty>)> {
    let mut unseen = types.data[data]
        .constructors
        .iter()
        .flat_map(|constructor| &constructor.fields)
        .copied()
        .collect_vec();
    let mut found = Vec::new();
    while let Some(ty) = unseen.pop() {
        let shape = types.get(ty);
        unseen.push_all(shape.parts());
        if let Type::Data(mentioned, arguments) = shape {
            found.push((mentioned, arguments.to_vec()));
        }
    }
    found
}

/// A way from a parameter of a data type back to itself, on which it is wrapped at least once.
fn growing_cycle(
    types: &Types,
    groups: &Table<DataId, usize>,
    start: (DataId, usize),
) -> Option<Vec<DataId>> {
    fn contains(types: &Types, ty: Ty, part: Ty) -> bool {
        ty == part || types.get(ty).parts().into_iter().any(|inner| contains(types, inner, part))
    }
    let mut seen = Set::default();
    let mut paths = vec![(start, false, vec![start.0])];
    while let Some(((data, param), has_grown, path)) = paths.pop() {
        if (data, param) == start && has_grown {
            return Some(path);
        }
        let param = types.intern(Type::Param(param));
        let may_lead_back = |(next, _): &(DataId, _)| groups[*next] == groups[data];
        for (next, arguments) in mentions(types, data).into_iter().filter(may_lead_back) {
            for (index, argument) in arguments
                .into_iter()
                .enumerate()
                .filter(|&(_, argument)| contains(types, argument, param))
            {
                let has_grown = has_grown || argument != param;
                if seen.insert((next, index, has_grown)) {
                    paths.push(((next, index), has_grown, [&path[..], &[next]].concat()));
                }
            }
        }
    }
    None
}
