//! Arranges the recorded lines as a tree, in the order in which they happened.
//!
//! What a clause does is inside its operation. If the operation is resumed once, the program goes on
//! at the operation's own level, so a loop stays flat. Otherwise each resumption is a branch.

use std::fmt::Write;

use crate::index::Map;
use crate::interpret::Mark;
use crate::source::Sources;

use super::events::{Kind, Line, Record};

/// Levels beyond this are counted instead of drawn.
const MAX_DRAWN: usize = 30;
/// Positions line up, but no further right than this.
const MAX_COLUMN: usize = 72;

/// The events of a run, nested.
pub struct Tree {
    /// In the order in which they happened, so each comes after its parent.
    pub nodes: Vec<Node>,
    /// Whether the program has printed through `std::io`.
    pub has_printed: bool,
}

pub struct Node {
    pub line: Line,
    pub depth: usize,
    /// The index of the node that this one is inside.
    pub parent: Option<usize>,
    /// The value that came back from it.
    pub result: Option<String>,
    has_later_sibling: bool,
    last_child: Option<usize>,
}

#[derive(Default)]
struct Builder {
    nodes: Vec<Node>,
    /// The nodes that the next line is inside, outermost first.
    path: Vec<usize>,
    by_mark: Map<Mark, usize>,
    /// How often each operation is resumed in the whole run.
    resumptions: Map<Mark, usize>,
}

impl Builder {
    fn add(&mut self, line: Line) {
        let (node, parent) = (self.nodes.len(), self.path.last().copied());
        if let Some(elder) = parent.and_then(|parent| self.nodes[parent].last_child.replace(node)) {
            self.nodes[elder].has_later_sibling = true;
        }
        let (depth, kind) = (self.path.len(), line.kind);
        self.nodes.push(Node {
            line,
            depth,
            parent,
            result: None,
            has_later_sibling: false,
            last_child: None,
        });
        let mark = match kind {
            Kind::Leaf => return,
            Kind::Resumption { mark, of } => match self.level_to_rejoin(of) {
                Some(depth) => return self.path.truncate(depth),
                None => mark,
            },
            Kind::Scope(mark) | Kind::Operation { mark, .. } => mark,
        };
        self.by_mark.insert(mark, node);
        self.path.push(node);
    }

    fn is_open(&self, node: usize) -> bool {
        self.path.get(self.nodes[node].depth) == Some(&node)
    }

    /// The level of an operation, if it is resumed only once and what it stood in is still open.
    fn level_to_rejoin(&self, operation: Mark) -> Option<usize> {
        let node = &self.nodes[self.by_mark[&operation]];
        (self.resumptions[&operation] == 1 && self.is_open(node.parent?)).then_some(node.depth)
    }

    fn finish(&mut self, mark: Mark, value: Option<String>) {
        let Some(&node) = self.by_mark.get(&mark).filter(|&&node| self.is_open(node)) else {
            return;
        };
        // What was captured finishes once in every branch, and must not close the branch.
        let inside = &self.path[self.nodes[node].depth..];
        match inside.iter().rfind(|&&inner| self.has_captured(inner, mark)) {
            Some(&branch) => self.path.truncate(self.nodes[branch].depth + 1),
            None => {
                self.nodes[node].result = value;
                self.path.truncate(self.nodes[node].depth);
            }
        }
    }

    /// Whether `node` is a branch whose continuation holds the scope with this mark.
    fn has_captured(&self, node: usize, scope: Mark) -> bool {
        let Kind::Resumption { of, .. } = self.nodes[node].line.kind else { return false };
        let operation = self.nodes[self.by_mark[&of]].line.kind;
        matches!(operation, Kind::Operation { reached, .. } if reached < scope && scope < of)
    }
}

impl Tree {
    pub(super) fn new(records: Vec<Record>, has_printed: bool) -> Self {
        let mut builder = Builder::default();
        for record in &records {
            if let Record::Line(Line { kind: Kind::Resumption { of, .. }, .. }) = record {
                *builder.resumptions.entry(*of).or_default() += 1;
            }
        }
        for record in records {
            match record {
                Record::Line(line) => builder.add(line),
                Record::Finish(mark, value) => builder.finish(mark, value),
            }
        }
        Self { nodes: builder.nodes, has_printed }
    }

    /// As text: a line for each event, with its position on the right.
    pub fn draw(&self, sources: &Sources) -> String {
        let texts: Vec<_> = self.nodes.iter().map(|node| self.text(node)).collect();
        let widths = texts.iter().map(|text| text.chars().count());
        let column = widths.filter(|&width| width <= MAX_COLUMN).max().unwrap_or(0);
        texts.iter().zip(&self.nodes).fold(String::new(), |mut drawing, (text, node)| {
            let _ = writeln!(drawing, "{text:column$}  {}", sources.position(node.line.span));
            drawing
        })
    }

    fn text(&self, node: &Node) -> String {
        let outwards = std::iter::successors(Some(node), |node| Some(&self.nodes[node.parent?]));
        let levels = outwards.take(node.depth.min(MAX_DRAWN)).enumerate();
        let mut pieces: Vec<_> = levels
            .map(|(level, node)| match (level, node.has_later_sibling) {
                (0, true) => "├─ ",
                (0, false) => "└─ ",
                (_, true) => "│  ",
                (_, false) => "   ",
            })
            .collect();
        let hidden = node.depth.saturating_sub(MAX_DRAWN);
        let count = if hidden > 0 { format!("(+{hidden}) ") } else { String::new() };
        pieces.reverse();
        let result = node.result.as_ref().map(|value| format!(" ⇒ {value}")).unwrap_or_default();
        format!("{}{count}{}{result}", pieces.concat(), node.line.action)
    }
}
