//! Which cases the arms of a `match` miss, and which arms no case reaches.
//!
//! It follows Maranget's "Warnings for pattern matching". The arms form a matrix, with a *row* for each
//! arm and a *column* for each value that is still to be looked at. (These rows have nothing to do with
//! effects.) The search splits the rows by the *case* in their first column: a constructor, a literal
//! or a tuple. In each part, that column gives way to the case's fields, and a row that starts with `_`
//! goes into every part.
//!
//! ```text
//! Just(true) => 1        case Just:     true => 1      case true: arm 1 is reached
//! Nothing()  => 2   =>                                 case false: no rows, so `Just(false)` is missing
//!                        case Nothing:  => 2           arm 2 is reached
//! ```
//!
//! A first row with nothing left to test is reached, and a part without rows is a missing case, or
//! *witness*. So one search answers both questions, where the paper makes one for each arm. A port is a
//! column whose cases are a value and each operation that it handles.

use crate::lean::{Consume, PushAll, Sort};
use std::rc::Rc;

use crate::index::Map;
use crate::infer::Checker;
use crate::infer::draft::{Pattern, PatternKind, PortPattern};
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::typed::{DataId, EffectId, Literal};

/// Deciding coverage is NP-hard, so the search stops after handling this many rows.
const MAX_STEPS: usize = 10_000_000;
const MAX_MISSING: usize = 32;

/// The effects that a port handles.
pub type Column = Vec<EffectId>;

pub struct Coverage {
    /// Patterns for some of the cases that no arm matches.
    pub missing: Vec<String>,
    /// Whether each arm can run.
    pub reached: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Case<'a> {
    Bool(bool),
    Int(i64),
    Float(u64),
    String(&'a str),
    Tuple(usize),
    Constructor(DataId, usize),
    /// The value of the port in this column.
    Value(usize),
    /// A request from the port in this column.
    Request(usize, EffectId, usize),
}

#[derive(Clone, Copy)]
enum Cell<'a> {
    Any,
    Pattern(&'a Pattern),
    Port(usize, &'a PortPattern),
}

/// The cells that are left of an arm. Rows share their tails, so that splitting copies nothing.
struct Cells<'a> {
    first: Cell<'a>,
    rest: Option<Rc<Cells<'a>>>,
    /// How many of the cells from here on can fail to match.
    tests: usize,
}

#[derive(Clone)]
struct Row<'a> {
    arm: usize,
    cells: Option<Rc<Cells<'a>>>,
}

/// A missing case of each column that is left, from the last to the first. `None` is any value.
type Witness<'a> = Vec<Missing<'a>>;

#[derive(Clone)]
struct Missing<'a>(Option<(Case<'a>, Vec<Missing<'a>>)>);

impl<'a> Cell<'a> {
    fn alternatives(self) -> Option<&'a [Pattern]> {
        match self {
            Self::Pattern(Pattern { kind: PatternKind::Or(alternatives), .. }) => {
                Some(alternatives)
            }
            _ => None,
        }
    }

    fn case(self) -> Option<(Case<'a>, &'a [Pattern])> {
        match self {
            Self::Any | Self::Port(_, PortPattern::Either(_)) => None,
            Self::Port(column, PortPattern::Value(value)) => {
                Some((Case::Value(column), std::slice::from_ref(value)))
            }
            Self::Port(column, PortPattern::Request { label, index, params, .. }) => {
                Some((Case::Request(column, label.effect, *index), params))
            }
            Self::Pattern(pattern) => Some(match &pattern.kind {
                PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Or(_) => return None,
                PatternKind::Literal(Literal::Bool(it)) => (Case::Bool(*it), &[]),
                PatternKind::Literal(Literal::Int(it)) => (Case::Int(*it), &[]),
                // Adding zero makes `-0.0` the `0.0` that it equals.
                PatternKind::Literal(Literal::Float(it)) => {
                    (Case::Float((it + 0.0).to_bits()), &[])
                }
                PatternKind::Literal(Literal::String(it)) => (Case::String(it), &[]),
                PatternKind::Tuple(items) => (Case::Tuple(items.len()), items),
                PatternKind::Constructor(data, index, items) => {
                    (Case::Constructor(*data, *index), items)
                }
            }),
        }
    }
}

impl<'a> Row<'a> {
    fn with(mut self, cells: impl DoubleEndedIterator<Item = Cell<'a>>) -> Self {
        for first in cells.rev() {
            let tests = self.tests()
                + usize::from(first.case().is_some() || first.alternatives().is_some());
            self.cells = Some(Rc::new(Cells { first, rest: self.cells, tests }));
        }
        self
    }

    fn tests(&self) -> usize {
        self.cells.as_ref().map_or(0, |cells| cells.tests)
    }

    fn first(&self) -> Option<(Case<'a>, &'a [Pattern])> {
        self.cells.as_ref()?.first.case()
    }

    /// Adds the row, or if its first cell is `p | q`, a row for each alternative.
    fn split_into(&self, rows: &mut Vec<Self>) {
        let Some(alternatives) = self.cells.as_ref().and_then(|it| it.first.alternatives()) else {
            return rows.push(self.clone());
        };
        for alternative in alternatives {
            self.inside(0).with([Cell::Pattern(alternative)].into_iter()).split_into(rows);
        }
    }

    /// The row with its first cell replaced by the `arity` cells inside it.
    fn inside(&self, arity: usize) -> Self {
        let rest =
            Self { arm: self.arm, cells: self.cells.as_ref().and_then(|it| it.rest.clone()) };
        let parts = self.first().map_or(&[][..], |first| first.1);
        rest.with((0..arity).map(|index| parts.get(index).map_or(Cell::Any, Cell::Pattern)))
    }
}

struct Search<'a, 'c> {
    checker: &'a Checker<'c>,
    columns: &'a [Column],
    is_guarded: Vec<bool>,
    reached: Vec<bool>,
    steps: usize,
}

impl<'a> Search<'a, '_> {
    /// The cases of `width` columns that the rows miss, or `None` if that takes too long to find.
    fn explore(&mut self, mut rows: &[Row<'a>], width: usize) -> Option<Vec<Witness<'a>>> {
        self.steps = self.steps.checked_sub(rows.len() + 1)?;
        while let [first, others @ ..] = rows
            && first.tests() == 0
        {
            self.reached[first.arm] = true;
            if !self.is_guarded[first.arm] {
                return Some(Vec::new());
            }
            rows = others;
        }
        if rows.is_empty() {
            return Some(vec![vec![Missing(None); width]]);
        }
        let mut split = Vec::new();
        rows.iter().each(|row| row.split_into(&mut split));
        let (mut cases, mut places, mut others) = (Vec::new(), Map::default(), Vec::new());
        for row in &split {
            let Some((case, _)) = row.first() else {
                others.push(row);
                continue;
            };
            let place = *places.entry(case).or_insert(cases.len());
            if place == cases.len() {
                cases.push((case, Vec::new()));
            }
            cases[place].1.push(row);
        }
        let mut missing = Vec::new();
        let absent = self.absent(cases.first().map(|it| it.0), |case| places.contains_key(case));
        if !absent.is_empty() {
            let rows = others.iter().map(|row| row.inside(0)).collect_vec();
            for witness in self.explore(&rows, width - 1)? {
                let with =
                    |first: &Missing<'a>| [&witness[..], std::slice::from_ref(first)].concat();
                missing.push_all(
                    absent.iter().take(MAX_MISSING.saturating_sub(missing.len())).map(with),
                );
            }
        }
        for (case, mut matching) in cases {
            let arity = self.arity(case);
            self.steps = self.steps.checked_sub(arity * (matching.len() + others.len()))?;
            matching.extend(&others);
            matching.order_by_key(|row| row.arm);
            let rows = matching.iter().map(|row| row.inside(arity)).collect_vec();
            for mut witness in self.explore(&rows, width - 1 + arity)? {
                let parts = witness.drain(width - 1..).rev().collect_vec();
                witness.push(Missing(Some((case, parts))));
                missing.push(witness);
            }
            missing.truncate(MAX_MISSING);
        }
        Some(missing)
    }

    fn arity(&self, case: Case) -> usize {
        let program = &self.checker.program;
        match case {
            Case::Tuple(length) => length,
            Case::Constructor(data, index) => program.data[data].constructors[index].fields.len(),
            Case::Value(_) => 1,
            Case::Request(_, effect, index) => {
                program.effects[effect].operations[index].params.len()
            }
            _ => 0,
        }
    }

    /// Some of the cases that are not present, of the type that `example` is a case of.
    fn absent(
        &self,
        example: Option<Case<'a>>,
        is_present: impl Fn(&Case<'a>) -> bool,
    ) -> Vec<Missing<'a>> {
        let program = &self.checker.program;
        let all: Box<dyn Iterator<Item = Case>> = match example {
            Some(Case::Bool(_)) => Box::new([Case::Bool(true), Case::Bool(false)].into_iter()),
            Some(Case::Tuple(_)) => return Vec::new(),
            Some(Case::Constructor(data, _)) => {
                let indices = 0..program.data[data].constructors.len();
                Box::new(indices.map(move |index| Case::Constructor(data, index)))
            }
            Some(Case::Value(column) | Case::Request(column, ..)) => {
                let requests = self.columns[column].iter().flat_map(move |&effect| {
                    let indices = 0..program.effects[effect].operations.len();
                    indices.map(move |index| Case::Request(column, effect, index))
                });
                Box::new(std::iter::once(Case::Value(column)).chain(requests))
            }
            _ => return vec![Missing(None)],
        };
        let missing = |case| Missing(Some((case, vec![Missing(None); self.arity(case)])));
        all.filter(|case| !is_present(case)).take(MAX_MISSING).map(missing).collect_vec()
    }
}

impl Checker<'_> {
    /// Each arm is its patterns, and whether it has a guard. Reports a search that is too long.
    pub fn coverage(
        &mut self,
        columns: &[Column],
        arms: &[(&[PortPattern], bool)],
        span: Span,
    ) -> Option<Coverage> {
        let rows = arms.iter().enumerate().map(|(arm, (patterns, _))| {
            let cells = patterns.iter().enumerate().map(|(column, it)| Cell::Port(column, it));
            Row { arm, cells: None }.with(cells)
        });
        let (is_guarded, reached) = arms.iter().map(|arm| (arm.1, false)).unzip();
        let mut search = Search { checker: self, columns, is_guarded, reached, steps: MAX_STEPS };
        let Some(witnesses) = search.explore(&rows.collect_vec(), columns.len()) else {
            self.report_too_many_combinations(span);
            return None;
        };
        let port = |(missing, column): (&Missing, &Column)| match missing {
            Missing(None) if !column.is_empty() => "<_>".to_owned(),
            _ => self.missing_text(missing),
        };
        let text = |it: &Witness| it.iter().rev().zip(columns).map(port).collect_vec().join(", ");
        Some(Coverage {
            missing: witnesses.iter().map(text).collect_vec(),
            reached: search.reached,
        })
    }

    fn missing_text(&self, Missing(missing): &Missing) -> String {
        let Some((case, parts)) = missing else { return "_".to_owned() };
        let parts = parts.iter().map(|part| self.missing_text(part)).collect_vec();
        match *case {
            Case::Bool(it) => it.to_string(),
            Case::Int(it) => it.to_string(),
            Case::Float(it) => format!("{:?}", f64::from_bits(it)),
            Case::String(it) => format!("{it:?}"),
            Case::Tuple(_) => format!("({})", parts.join(", ")),
            Case::Value(_) => parts.concat(),
            Case::Constructor(data, index) => {
                self.constructor_text(Definition::Constructor(data, index), &parts)
            }
            Case::Request(_, effect, index) => {
                let name = self.path_of(Namespace::Operation, Definition::Operation(effect, index));
                format!("<{name}({}) -> _>", parts.join(", "))
            }
        }
    }

    /// A constructor's pattern, in brackets if it is one of `std`'s lists.
    pub fn constructor_text(&self, constructor: Definition, fields: &[String]) -> String {
        let meanings =
            self.scopes.meanings(Namespace::Constructor, &self.name_of(constructor).text);
        let is_list = matches!(constructor, Definition::Constructor(data, _) if data == self.program.known.list)
            && meanings.iter().all(|&meaning| meaning == constructor);
        if let Definition::Constructor(data, index) = constructor
            && self.has_named_fields(data, index)
        {
            let names = &self.program.data[data].constructors[index].field_names;
            let tested = names.iter().zip(fields).filter(|(_, field)| *field != "_");
            let mut parts =
                tested.map(|(name, field)| format!("{}: {field}", name.text)).collect_vec();
            parts.push_all((parts.len() < fields.len()).then(|| "..".to_owned()));
            return format!(
                "{} {{ {} }}",
                self.path_of(Namespace::Constructor, constructor),
                parts.join(", ")
            );
        }
        match fields {
            [] if is_list => "[]".to_owned(),
            [first, rest] if is_list => match rest.strip_prefix('[') {
                Some("]") => format!("[{first}]"),
                Some(rest) => format!("[{first}, {rest}"),
                None => format!("[{first}, ..{rest}]"),
            },
            _ => format!(
                "{}({})",
                self.path_of(Namespace::Constructor, constructor),
                fields.join(", ")
            ),
        }
    }
}
