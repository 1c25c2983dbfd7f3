//! Compiles patterns to a decision tree, which tests each part of a value at most once.
//!
//! ```text
//! match a, b {                       switch a
//!     Nil(), _ => 1,                   Nil => row 0
//!     _, Nil() => 2,           =>      _   => switch b
//!     _, _ => 3,                                Nil => row 1
//! }                                             _   => row 2
//! ```
//!
//! A *row* is the patterns of one arm. The first row picks the value to test: its leftmost pattern
//! that can fail. Each outcome of the test keeps the rows that agree with it, and a row that does
//! not look at the value is copied into every outcome. The first row wins once it has nothing left
//! to test.
//!
//! The copying can make a tree exponentially large, so [`decide`] gives up past a size that is
//! linear in the patterns, and `matches` then asks for fewer rows at a time.
//!
//! This follows Maranget, "Compiling Pattern Matching to Good Decision Trees" (2008).

use crate::index::Map;
use crate::ir::{Atom, FuncId, Program, Test, Ty, Var};
use crate::lean::{Consume, PushAll, Sort};
use crate::typed::VarId;

#[derive(Clone)]
pub(super) enum Pattern {
    Any(Option<Binder>),
    Tuple(Vec<Pattern>),
    Test(Test, Vec<Pattern>),
    Or(Vec<Pattern>),
}

#[derive(Clone, Copy)]
pub(super) struct Binder {
    pub(super) name: VarId,
    /// For `<m>`: the name is bound to this function, applied to the port's output.
    pub(super) replay: Option<FuncId>,
}

pub(super) enum Tree {
    NoMatch,
    /// The place of a row, and its bindings in order of name.
    Row(usize, Vec<(Binder, Atom)>),
    Unpack(Vec<Var>, Atom, Box<Tree>),
    Switch(Atom, Vec<(Test, Vec<Var>, Tree)>, Option<Box<Tree>>),
}

impl Tree {
    pub(super) fn each_leaf(&self, visit: &mut impl FnMut(usize, &[(Binder, Atom)])) {
        match self {
            Tree::NoMatch => {}
            Tree::Row(row, bindings) => visit(*row, bindings),
            Tree::Unpack(_, _, rest) => rest.each_leaf(visit),
            Tree::Switch(_, cases, default) => {
                cases
                    .iter()
                    .map(|(_, _, case)| case)
                    .chain(default.as_deref())
                    .each(|tree| tree.each_leaf(visit));
            }
        }
    }
}

impl Pattern {
    fn size(&self) -> usize {
        match self {
            Pattern::Any(_) => 1,
            Pattern::Tuple(parts) | Pattern::Test(_, parts) | Pattern::Or(parts) => {
                1 + parts.iter().map(Pattern::size).sum::<usize>()
            }
        }
    }
}

/// What a row has yet to test, leftmost last, and what it has bound.
#[derive(Clone)]
struct Row<'p> {
    place: usize,
    tests: Vec<(Atom, &'p Pattern)>,
    bindings: Vec<(Binder, Atom)>,
}

impl<'p> Row<'p> {
    fn require(&mut self, values: &[Atom], patterns: &'p [Pattern]) {
        for (&value, pattern) in values.iter().zip(patterns).rev() {
            match pattern {
                Pattern::Any(binder) => {
                    self.bindings.push_all(binder.map(|binder| (binder, value)))
                }
                _ => self.tests.push((value, pattern)),
            }
        }
    }

    /// Adds the row, or if its next test of `value` is `p | q`, a row for each alternative.
    fn split_into(mut self, value: Atom, rows: &mut Vec<Self>) {
        let next = self.tests.iter().rfind(|&&(tested, _)| tested == value);
        let Some(&(_, Pattern::Or(alternatives))) = next else { return rows.push(self) };
        self.take_test_of(value);
        for alternative in alternatives {
            let mut row = self.clone();
            row.require(&[value], std::slice::from_ref(alternative));
            row.split_into(value, rows);
        }
    }

    /// If two columns hold the same value, a row's second test of it is simply made later.
    fn take_test_of(&mut self, value: Atom) -> Option<&'p Pattern> {
        let place = self.tests.iter().rposition(|&(tested, _)| tested == value)?;
        Some(self.tests.remove(place).1)
    }
}

/// The tree for `rows` over `values`, unless it would be far larger than
/// the patterns. The tree for one row can be only if that has alternatives.
pub(super) fn decide(program: &mut Program, values: &[Atom], rows: &[&[Pattern]]) -> Option<Tree> {
    let size: usize = rows.iter().flat_map(|row| row.iter()).map(Pattern::size).sum();
    let mut all = Vec::new();
    for (place, patterns) in rows.iter().enumerate() {
        let mut row = Row { place, tests: Vec::new(), bindings: Vec::new() };
        row.require(values, patterns);
        all.push(row);
    }
    Decider { program, nodes_left: 50 + 4 * size }.tree(all)
}

struct Decider<'a> {
    program: &'a mut Program,
    nodes_left: usize,
}

impl Decider<'_> {
    fn tree(&mut self, mut rows: Vec<Row<'_>>) -> Option<Tree> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        if let Some(&(value, _)) = rows.first().and_then(|first| first.tests.last()) {
            let (count, mut split) = (rows.len(), Vec::new());
            rows.into_iter().each(|row| row.split_into(value, &mut split));
            if split.len() > count {
                return self.tree(split);
            }
            rows = split;
        }
        let Some(first) = rows.first_mut() else { return Some(Tree::NoMatch) };
        match first.tests.last() {
            None => {
                first.bindings.order_by_key(|(binder, _)| binder.name);
                Some(Tree::Row(first.place, std::mem::take(&mut first.bindings)))
            }
            Some(&(value, Pattern::Tuple(_))) => {
                let items = self
                    .program
                    .temporaries(&self.program.types.get(self.program.type_of(value)).parts());
                for row in &mut rows {
                    if let Some(Pattern::Tuple(parts)) = row.take_test_of(value) {
                        row.require(&crate::ir::atoms(&items), parts);
                    }
                }
                Some(Tree::Unpack(items, value, Box::new(self.tree(rows)?)))
            }
            Some(&(value, _)) => self.switch(value, rows),
        }
    }

    fn switch(&mut self, value: Atom, rows: Vec<Row<'_>>) -> Option<Tree> {
        let ty = self.program.type_of(value);
        let mut cases: Vec<(Test, Vec<Var>, Vec<Row<'_>>)> = Vec::new();
        let (mut places, mut others) = (Map::default(), Vec::new());
        for mut row in rows {
            let Some(Pattern::Test(test, parts)) = row.take_test_of(value) else {
                cases.iter_mut().each(|(_, _, rows)| rows.push(row.clone()));
                others.push(row);
                continue;
            };
            let place = *places.entry(*test).or_insert_with(|| {
                let fields = if let Test::Constructor(index) = test {
                    self.program.types.fields(ty, *index)
                } else {
                    Vec::new()
                };
                cases.push((*test, self.program.temporaries(&fields), others.clone()));
                cases.len() - 1
            });
            row.require(&crate::ir::atoms(&cases[place].1), parts);
            cases[place].2.push(row);
        }
        let is_complete = match cases[0].0 {
            Test::Constructor(_) => cases.len() == self.program.types.constructor_count(ty),
            _ => ty == Ty::BOOL && cases.len() == 2,
        };
        let cases = cases
            .into_iter()
            .map(|(test, fields, rows)| Some((test, fields, self.tree(rows)?)))
            .collect::<Option<_>>()?;
        let default = if is_complete { None } else { Some(Box::new(self.tree(others)?)) };
        Some(Tree::Switch(value, cases, default))
    }
}
