//! Types, rows and labels as a message shows them.

use crate::diagnostic::Diagnostic;
use crate::index::{Map, Set};
use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::infer::types::settle::Settler;
use crate::infer::types::store::Head;
use crate::lean::{Consume, MapEach};
use crate::typed::{Name, Nominal, TypePrinter};

/// A type is cut off in a message after this many characters.
const MAX_SHOWN: usize = 300;

fn shorten(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(MAX_SHOWN) {
        text.replace_range(end.., " ..");
    }
    text
}

impl Checker<'_> {
    /// Types that one message shows: different variables and declarations get different names.
    pub fn show<const N: usize>(&mut self, nodes: [NodeId; N]) -> [String; N] {
        let mut settler = Settler::for_message(&self.store, &mut self.program);
        let types = nodes.map(|ty| settler.ty(ty));
        self.with_printer(&nodes, |printer| types.map(|ty| shorten(printer.list(&[ty]))))
    }

    pub fn show_rows<const N: usize>(&mut self, nodes: [NodeId; N]) -> [String; N] {
        let rows = nodes.map(|row| Settler::for_message(&self.store, &mut self.program).row(row));
        self.with_printer(&nodes, |printer| rows.map(|row| shorten(printer.row(&row))))
    }

    pub fn show_labels<const N: usize>(&mut self, nodes: [NodeId; N]) -> [String; N] {
        let labels = nodes.map(|it| Settler::for_message(&self.store, &mut self.program).label(it));
        self.with_printer(&nodes, |printer| {
            labels.map(|label| label.map_or("_".to_owned(), |it| shorten(printer.label(&it))))
        })
    }

    pub fn show_row(&mut self, row: NodeId) -> String {
        self.show_rows([row]).concat()
    }

    pub fn show_label(&mut self, label: NodeId) -> String {
        self.show_labels([label]).concat()
    }

    /// A row as it can be written here, whatever its length.
    pub(super) fn write_row(&mut self, row: NodeId) -> String {
        let row = Settler::for_message(&self.store, &mut self.program).row(row);
        let paths = |nominal| self.nominal_path(nominal);
        TypePrinter::new(&self.program).with_paths(&paths).row(&row)
    }

    /// The effect of a label as it can be written here.
    pub(super) fn write_effect(&self, label: NodeId) -> Option<String> {
        self.nominal_path(Nominal::Effect(self.store.effect(label)?))
    }

    /// Runs `print` with a printer that gives paths to the namesakes in `nodes`, and to nothing else.
    fn with_printer<T>(
        &self,
        nodes: &[NodeId],
        print: impl FnOnce(&mut TypePrinter<NodeId>) -> T,
    ) -> T {
        let namesakes = self.namesakes(nodes).concat();
        let name = |nominal| {
            let path = namesakes.contains(&nominal).then(|| self.nominal_path(nominal)).flatten();
            path.or_else(|| Some(self.nominal_name(nominal).text.clone()))
        };
        print(&mut TypePrinter::new(&self.program).with_paths(&name))
    }

    /// Says where each pair of namesakes in `nodes` is declared.
    pub(super) fn note_namesakes(&self, error: Diagnostic, nodes: &[NodeId]) -> Diagnostic {
        self.namesakes(nodes).into_iter().fold(error, |error, pair| {
            let [one, other] = pair.map(|nominal| self.nominal_name(nominal));
            self.note_two_declarations(error, one, other)
        })
    }

    pub(super) fn note_two_declarations(
        &self,
        error: Diagnostic,
        one: &Name,
        other: &Name,
    ) -> Diagnostic {
        let [first, second] = [one, other].map_each(|name| self.input.sources.position(name.span));
        let name = &one.text;
        error.note(format!("there are two declarations named `{name}`, at {first} and at {second}"))
    }

    /// The pairs of different types, or different effects, in `nodes` that have one name.
    fn namesakes(&self, nodes: &[NodeId]) -> Vec<[Nominal; 2]> {
        let (mut pairs, mut by_name, mut seen) = (Vec::new(), Map::default(), Set::default());
        let mut pending = nodes.iter().rev().copied().collect_vec();
        while let Some(node) = pending.pop() {
            if !seen.insert(self.store.find(node)) {
                continue;
            }
            pending.extend(self.store.parts(node).iter().rev());
            let nominal = match self.store.head(node) {
                Some(Head::Data(id)) => Nominal::Data(id),
                Some(Head::Extern(id)) => Nominal::Extern(id),
                Some(Head::Label(id, _)) => Nominal::Effect(id),
                _ => continue,
            };
            let key = (matches!(nominal, Nominal::Effect(_)), &self.nominal_name(nominal).text);
            let first = *by_name.entry(key).or_insert(nominal);
            if first != nominal && !pairs.contains(&[first, nominal]) {
                pairs.push([first, nominal]);
            }
        }
        pairs
    }

    fn nominal_name(&self, nominal: Nominal) -> &Name {
        match nominal {
            Nominal::Data(id) => &self.program.data[id].name,
            Nominal::Extern(id) => &self.program.extern_types[id].name,
            Nominal::Effect(id) => &self.program.effects[id].name,
        }
    }
}
