//! Decides how data lies in memory.
//!
//! ```text
//! type Shape { Dot, Line(Int, Int) }           Line(i64, i64)                    inline, and `Copy`
//! type Tree { Leaf, Node(Tree, Tree) }    =>   Node(Shared<(Tree, Tree)>)        boxed
//! ```
//!
//! A data type is an enum that is passed by value. A constructor is *boxed*, which keeps its fields
//! in one reference-counted cell, if they contain the type itself or are large. A constructor
//! without fields never allocates.

use crate::index::{Map, Table};
use crate::ir::{
    DataId, Holders, INLINE_WORDS, Program, Purpose, Ty, Type, Types, WIDE_WORDS, graph,
};
use crate::lean::{Consume, PushAll, Sort};
use std::cell::RefCell;

/// Past this depth of types, rustc's default recursion limit may not do.
const SHALLOW: usize = 24;

pub(super) struct Layout<'a> {
    types: &'a Types,
    data: Table<DataId, DataLayout>,
    /// The types that need a declaration, in order.
    enums: Vec<DataId>,
    depth: usize,
    copy: RefCell<Map<Ty, bool>>,
    holders: Holders,
}

#[derive(Default)]
struct DataLayout {
    boxed: Vec<bool>,
    /// Whether each type parameter shows in the fields. Rust rejects one that does not.
    needs_param: Vec<bool>,
    words: usize,
    /// Whether a value of one of its parameters may lie inside it, and not behind a pointer.
    holds_params: bool,
    /// Whether the type is `Copy`, provided that its arguments are.
    is_copy: bool,
    /// The host can see its constructors, which therefore are never boxed for their size.
    is_hosted: bool,
    /// A collection holds it, or something that it is part of.
    is_item: bool,
    /// It is among [`Program::threaded`].
    is_threaded: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn of(program: &'a Program) -> Self {
        let types = &program.types;
        let data = types.data.values().map(|data| DataLayout {
            needs_param: vec![false; data.params.len()],
            ..DataLayout::default()
        });
        let mut layout = Layout {
            types,
            data: data.collect(),
            enums: Vec::new(),
            depth: 0,
            copy: RefCell::default(),
            holders: Holders::of(types),
        };
        for &ty in &program.host.types {
            if let Type::Data(data, _) = types.get(ty) {
                layout.data[data].is_hosted = true;
            }
        }
        for &ty in program.threaded.iter() {
            if let Type::Data(data, _) = types.get(ty) {
                layout.data[data].is_threaded = layout.holders.contains(types, ty);
            }
        }
        layout.find_needed_params();
        layout.find_items();
        let contents = |keep: &dyn Fn(DataId) -> bool| -> Table<DataId, Vec<DataId>> {
            let inside = |id| {
                layout
                    .fields(id)
                    .flat_map(|field| layout.inline_data(field))
                    .filter(|&inner| keep(inner))
                    .collect_vec()
            };
            types.data.ids().map(inside).collect()
        };
        // Where a cycle of types passes through frames or closures, those get the box. The user's
        // types then keep the layout that they would have with real closures.
        let is_code =
            |id: DataId| matches!(types.data[id].purpose, Purpose::Frames | Purpose::Closures);
        let groups = graph::components(&contents(&|_| true));
        let (group_of, plain_group_of) = (
            graph::numbering(&groups),
            graph::numbering(&graph::components(&contents(&|id| !is_code(id)))),
        );
        for mut group in groups {
            group.order_by_key(|&id| (!is_code(id), plain_group_of[id]));
            for id in group {
                let group_of = if is_code(id) { &group_of } else { &plain_group_of };
                layout.choose_boxes(id, |inner| group_of[inner] == group_of[id]);
            }
        }
        layout.find_enums(program);
        layout
    }

    pub(super) fn enums(&self) -> &[DataId] {
        &self.enums
    }

    pub(super) fn is_deep(&self) -> bool {
        self.depth > SHALLOW
    }

    pub(super) fn is_boxed(&self, data: DataId, constructor: usize) -> bool {
        self.data[data].boxed[constructor]
    }

    pub(super) fn is_hosted(&self, data: DataId) -> bool {
        self.data[data].is_hosted
    }

    /// Whether it is Rust's `Option` or `Result`.
    pub(super) fn is_prelude(&self, ty: Ty) -> bool {
        matches!(self.types.get(ty), Type::Data(data, _) if data == self.types.maybe || data == self.types.result)
    }

    pub(super) fn holds_collections(&self, ty: Ty) -> bool {
        self.holders.contains(self.types, ty)
    }

    pub(super) fn derives_copy(&self, data: DataId) -> bool {
        self.data[data].is_copy
    }

    /// Those of a data type's parameters or arguments that Rust sees.
    pub(super) fn needed<'b, T>(
        &'b self,
        data: DataId,
        all: &'b [T],
    ) -> impl Iterator<Item = &'b T> {
        all.iter()
            .zip(&self.data[data].needs_param)
            .filter_map(|(item, &needed)| needed.then_some(item))
    }

    pub(super) fn is_copy(&self, ty: Ty) -> bool {
        if let Some(&known) = self.copy.borrow().get(&ty) {
            return known;
        }
        let is_copy = match self.types.get(ty) {
            Type::Builtin(builtin, _) => builtin.is_scalar(),
            Type::Param(_) => true,
            Type::Tuple(items) => items.iter().all(|&item| self.is_copy(item)),
            Type::Data(data, arguments) => {
                self.data[data].is_copy
                    && self.needed(data, &arguments).all(|&part| self.is_copy(part))
            }
            _ => false,
        };
        self.copy.borrow_mut().insert(ty, is_copy);
        is_copy
    }

    fn fields(&self, data: DataId) -> impl Iterator<Item = Ty> + use<'a> {
        self.types.data[data]
            .constructors
            .iter()
            .flat_map(|constructor| constructor.fields.iter().copied())
    }

    /// The parts of a type that its Rust spelling shows.
    pub(super) fn visible_parts(&self, ty: Ty) -> Vec<Ty> {
        match self.types.get(ty) {
            Type::Data(data, arguments) => self.needed(data, &arguments).copied().collect_vec(),
            Type::Elaboration(..) => Vec::new(),
            other => other.parts(),
        }
    }

    fn find_needed_params(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for id in self.types.data.ids().filter(|&id| !self.types.data[id].params.is_empty()) {
                let mut unseen = self.fields(id).collect_vec();
                while let Some(ty) = unseen.pop() {
                    unseen.push_all(self.visible_parts(ty));
                    if let Type::Param(index) = self.types.get(ty) {
                        changed |= !std::mem::replace(&mut self.data[id].needs_param[index], true);
                    }
                }
            }
        }
    }

    fn find_items(&mut self) {
        let mut unseen = self.types.items_of_collections();
        while let Some(ty) = unseen.pop() {
            for id in self.inline_data(ty) {
                if !std::mem::replace(&mut self.data[id].is_item, true) {
                    unseen.push_all(self.fields(id));
                }
            }
        }
    }

    /// The data types that a value of `ty` may hold without a pointer between.
    fn inline_data(&self, ty: Ty) -> Vec<DataId> {
        let own = match self.types.get(ty) {
            Type::Data(data, _) if data == self.types.list => return vec![data],
            Type::Data(data, _) => Some(data),
            Type::Tuple(_) => None,
            _ => return Vec::new(),
        };
        own.into_iter()
            .chain(self.visible_parts(ty).into_iter().flat_map(|part| self.inline_data(part)))
            .collect_vec()
    }

    fn words(&self, ty: Ty) -> usize {
        let parts = || self.visible_parts(ty).into_iter().map(|part| self.words(part));
        match self.types.get(ty) {
            Type::Builtin(builtin, _) => builtin.words(),
            Type::Tuple(_) => parts().sum(),
            Type::Data(data, _) if self.data[data].holds_params => {
                self.data[data].words + parts().map(|words| words.saturating_sub(1)).sum::<usize>()
            }
            Type::Data(data, _) if data != self.types.list => self.data[data].words,
            _ => 1,
        }
    }

    fn holds_params(&self, ty: Ty) -> bool {
        let any_part = || self.visible_parts(ty).into_iter().any(|part| self.holds_params(part));
        match self.types.get(ty) {
            Type::Param(_) => true,
            Type::Tuple(_) => any_part(),
            Type::Data(data, _) => self.data[data].holds_params && any_part(),
            _ => false,
        }
    }

    fn choose_boxes(&mut self, id: DataId, is_in_its_cycle: impl Fn(DataId) -> bool) {
        let data = &self.types.data[id];
        let (mut boxed, mut widest) = (Vec::new(), 0);
        for constructor in &data.constructors {
            let words: usize = constructor.fields.iter().map(|&field| self.words(field)).sum();
            let recurs = constructor
                .fields
                .iter()
                .flat_map(|&field| self.inline_data(field))
                .any(&is_in_its_cycle);
            let is_plain_data = constructor.fields.iter().all(|&it| !recurs && self.is_copy(it));
            let may_be_wide = data.purpose == Purpose::Declared
                && data.constructors.len() == 1
                && data.params.is_empty()
                && (self.data[id].is_item || self.data[id].is_threaded || is_plain_data);
            let limit = if may_be_wide { WIDE_WORDS } else { INLINE_WORDS };
            let stays_plain = data.purpose == Purpose::Transfer || self.is_hosted(id);
            let needs_box =
                recurs || data.purpose == Purpose::Cell || words > limit && !stays_plain;
            boxed.push(needs_box);
            // The width is capped: only whether it exceeds the limit matters, and types that are
            // never boxed could double it without end.
            widest = widest.max(if needs_box { 1 } else { words.min(WIDE_WORDS + 1) });
        }
        let is_copy = !boxed.contains(&true) && self.fields(id).all(|field| self.is_copy(field));
        // Beside one cell, a constructor without fields is the null pointer.
        let is_pointer = matches!(boxed[..], [true, false] | [false, true])
            && data.constructors.iter().any(|constructor| constructor.fields.is_empty());
        let has_tag = data.constructors.len() > 1 && !is_pointer;
        let inline = data.constructors.iter().zip(&boxed).filter(|(_, is_boxed)| !**is_boxed);
        let holds_params = inline.flat_map(|(it, _)| &it.fields).any(|&it| self.holds_params(it));
        let layout = &mut self.data[id];
        layout.holds_params = holds_params;
        (layout.boxed, layout.words, layout.is_copy) =
            (boxed, widest + usize::from(has_tag), is_copy);
    }

    fn find_enums(&mut self, program: &Program) {
        let mut roots = program.host.types.iter().copied().collect_vec();
        for function in program.functions.values() {
            roots.push_all(program.types_of(&function.params).into_iter().chain([function.result]));
            function.body.each_binding(|var| roots.push(program.vars[var].ty));
        }
        let mut depths = Map::default();
        self.depth = roots.into_iter().map(|ty| self.visit(ty, &mut depths)).max().unwrap_or(0);
        self.enums.order();
        self.enums.dedup();
        self.enums
            .retain(|id| ![self.types.maybe, self.types.result, self.types.list].contains(id));
    }

    /// Notes the enums that `ty` needs, and gives its depth.
    fn visit(&mut self, ty: Ty, depths: &mut Map<Ty, usize>) -> usize {
        if let Some(&depth) = depths.get(&ty) {
            return depth;
        }
        depths.insert(ty, 0);
        let mut parts = self.visible_parts(ty);
        if let Type::Data(data, _) = self.types.get(ty) {
            self.enums.push(data);
            parts.push_all(self.fields(data));
        }
        let depth = 1 + parts.into_iter().map(|part| self.visit(part, depths)).max().unwrap_or(0);
        depths.insert(ty, depth);
        depth
    }
}
