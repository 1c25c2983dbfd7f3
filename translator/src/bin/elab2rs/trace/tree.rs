//! Arranges the recorded lines as a tree, in the order in which they happened.
//!
//! What a clause does is inside its operation. If the operation is resumed once, the program goes on
//! at the operation's own level, so a loop stays flat. Otherwise each resumption is a branch.

use std::fmt::Write;

use elab2rs::index::Map;
use elab2rs::interpret::Mark;
use elab2rs::source::Sources;

use super::events::{Kind, Line, Record};

/// Levels beyond this are counted instead of drawn.
const MAX_DRAWN: usize = 30;
/// Positions line up, but no further right than this.
const MAX_COLUMN: usize = 72;

struct Node<'a> {
    line: &'a Line,
    depth: usize,
    parent: Option<usize>,
    /// The value that came back from it.
    result: Option<&'a str>,
    has_later_sibling: bool,
    last_child: Option<usize>,
}

#[derive(Default)]
struct Tree<'a> {
    nodes: Vec<Node<'a>>,
    /// The nodes that the next line is inside, outermost first.
    path: Vec<usize>,
    by_mark: Map<Mark, usize>,
    /// How often each operation is resumed in the whole run.
    resumptions: Map<Mark, usize>,
}

pub fn draw(records: &[Record], sources: &Sources) -> String {
    let mut tree = Tree::default();
    for record in records {
        if let Record::Line(Line { kind: Kind::Resumption { of, .. }, .. }) = record {
            *tree.resumptions.entry(*of).or_default() += 1;
        }
    }
    for record in records {
        match record {
            Record::Line(line) => tree.add(line),
            Record::Finish(mark, value) => tree.finish(*mark, value),
        }
    }
    let texts: Vec<_> = tree.nodes.iter().map(|node| tree.text(node)).collect();
    let widths = texts.iter().map(|text| text.chars().count());
    let column = widths.filter(|&width| width <= MAX_COLUMN).max().unwrap_or(0);
    texts.iter().zip(&tree.nodes).fold(String::new(), |mut drawing, (text, node)| {
        let _ = writeln!(drawing, "{text:column$}  {}", sources.position(node.line.span));
        drawing
    })
}

impl<'a> Tree<'a> {
    fn add(&mut self, line: &'a Line) {
        let (node, parent) = (self.nodes.len(), self.path.last().copied());
        if let Some(elder) = parent.and_then(|parent| self.nodes[parent].last_child.replace(node)) {
            self.nodes[elder].has_later_sibling = true;
        }
        let depth = self.path.len();
        self.nodes.push(Node {
            line,
            depth,
            parent,
            result: None,
            has_later_sibling: false,
            last_child: None,
        });
        let mark = match line.kind {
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

    fn finish(&mut self, mark: Mark, value: &'a str) {
        let Some(&node) = self.by_mark.get(&mark).filter(|&&node| self.is_open(node)) else {
            return;
        };
        // What was captured finishes once in every branch, and must not close the branch.
        let inside = &self.path[self.nodes[node].depth..];
        match inside.iter().rfind(|&&inner| self.has_captured(inner, mark)) {
            Some(&branch) => self.path.truncate(self.nodes[branch].depth + 1),
            None => {
                self.nodes[node].result = Some(value);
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

    fn text(&self, node: &Node<'_>) -> String {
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
        let result = node.result.map(|value| format!(" ⇒ {value}")).unwrap_or_default();
        format!("{}{count}{}{result}", pieces.concat(), node.line.text)
    }
}
