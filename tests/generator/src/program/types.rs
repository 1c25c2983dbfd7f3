//! The generator's own model of types and rows.
//!
//! A type or row variable whose name starts with `_` cannot be written, and is printed as `_`. A row
//! with a tail must be matched exactly; a function with a closed row can be called in any larger one.

use std::fmt::{self, Display};

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Int,
    Float,
    Bool,
    String,
    Tuple(Vec<Type>),
    Data(String, Vec<Type>),
    /// A computation that has finished with such a value, or is stored and goes on in this row.
    Task(Box<Type>, Row),
    Function(Vec<Type>, Row, Box<Type>),
    Handler(Box<HandlerType>),
    Elaboration(Label, Row),
    Variable(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct HandlerType {
    pub handled: Vec<Label>,
    pub input: Type,
    pub row: Row,
    pub output: Type,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub effect: String,
    pub arguments: Vec<Type>,
}

/// Sorted by effect, and within one effect nearest first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    labels: Vec<Label>,
    pub tail: Option<String>,
}

/// Types for type variables, and perhaps a row for a row variable.
#[derive(Default)]
pub struct Substitution {
    pub types: Vec<(String, Type)>,
    pub row: Option<(String, Row)>,
}

impl Type {
    pub const UNIT: Self = Self::Tuple(Vec::new());

    pub fn list(item: Self) -> Self {
        Self::Data("List".to_owned(), vec![item])
    }

    pub fn maybe(item: Self) -> Self {
        Self::Data("Maybe".to_owned(), vec![item])
    }

    pub fn function(params: Vec<Self>, row: &Row, result: &Self) -> Self {
        Self::Function(params, row.clone(), Box::new(result.clone()))
    }

    pub fn handler(handled: Vec<Label>, input: &Self, row: &Row, output: &Self) -> Self {
        let (input, row, output) = (input.clone(), row.clone(), output.clone());
        Self::Handler(Box::new(HandlerType { handled, input, row, output }))
    }

    /// Whether `test` holds of this type, or of one in its tuples and data.
    pub fn has(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || matches!(self, Self::Tuple(parts) | Self::Data(_, parts)
                if parts.iter().any(|part| part.has(test)))
    }

    /// Whether it has no row, so that inference needs no help with it.
    pub fn is_plain(&self) -> bool {
        !self.has(&|ty| {
            matches!(
                ty,
                Self::Task(..) | Self::Function(..) | Self::Handler(_) | Self::Elaboration(..)
            )
        })
    }

    /// Whether it is plain, and means the same in every scope.
    pub fn is_ground(&self) -> bool {
        self.is_plain() && !self.has(&|ty| matches!(ty, Self::Variable(_)))
    }

    pub fn apply(&self, substitution: &Substitution) -> Self {
        let one = |ty: &Self| ty.apply(substitution);
        let each = |types: &[Self]| types.iter().map(one).collect();
        match self {
            Self::Int | Self::Float | Self::Bool | Self::String => self.clone(),
            Self::Tuple(items) => Self::Tuple(each(items)),
            Self::Data(name, arguments) => Self::Data(name.clone(), each(arguments)),
            Self::Task(result, row) => Self::Task(Box::new(one(result)), row.apply(substitution)),
            Self::Function(params, row, result) => {
                Self::function(each(params), &row.apply(substitution), &one(result))
            }
            Self::Handler(handler) => Self::handler(
                handler.handled.iter().map(|label| label.apply(substitution)).collect(),
                &one(&handler.input),
                &handler.row.apply(substitution),
                &one(&handler.output),
            ),
            Self::Elaboration(label, target) => {
                Self::Elaboration(label.apply(substitution), target.apply(substitution))
            }
            Self::Variable(name) => {
                let found = substitution.types.iter().find(|(variable, _)| variable == name);
                found.map_or(self, |(_, ty)| ty).clone()
            }
        }
    }
}

impl Label {
    pub fn new(effect: &str, arguments: Vec<Type>) -> Self {
        Self { effect: effect.to_owned(), arguments }
    }

    pub fn is_higher_order(&self) -> bool {
        self.effect.ends_with('!')
    }

    pub fn is_ground(&self) -> bool {
        self.arguments.iter().all(Type::is_ground)
    }

    pub fn apply(&self, substitution: &Substitution) -> Self {
        Self::new(&self.effect, self.arguments.iter().map(|ty| ty.apply(substitution)).collect())
    }
}

impl Row {
    pub fn new(mut labels: Vec<Label>, tail: Option<String>) -> Self {
        labels.sort_by(|a, b| a.effect.cmp(&b.effect));
        Self { labels, tail }
    }

    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub fn with_tail(&self, tail: Option<String>) -> Self {
        Self { labels: self.labels.clone(), tail }
    }

    /// The row under handlers for these labels.
    pub fn with(&self, nearer: &[Label]) -> Self {
        Self::new([nearer, &self.labels].concat(), self.tail.clone())
    }

    /// The row less its nearest label of the effect of each of these.
    pub fn without(&self, labels: &[Label]) -> Self {
        let mut row = self.clone();
        for label in labels {
            if let Some(place) = row.labels.iter().position(|it| it.effect == label.effect) {
                row.labels.remove(place);
            }
        }
        row
    }

    pub fn of(&self, effect: &str) -> Vec<Label> {
        self.labels.iter().filter(|label| label.effect == effect).cloned().collect()
    }

    /// The nearest label of each effect.
    pub fn nearest(&self) -> Vec<Label> {
        let mut labels = self.labels.clone();
        labels.dedup_by(|later, first| later.effect == first.effect);
        labels
    }

    /// Those of `needed` that are not the nearest ones of their effect here.
    pub fn lacks(&self, needed: &Self) -> Vec<Label> {
        let is_lacking = |it: &&Label| !self.of(&it.effect).starts_with(&needed.of(&it.effect));
        needed.labels.iter().filter(is_lacking).cloned().collect()
    }

    /// The labels that it has beyond those with which `other` ends, effect by effect.
    pub fn beyond(&self, other: &Self) -> Vec<Label> {
        let surplus = |label: &Label| {
            let (mut own, theirs) = (self.of(&label.effect), other.of(&label.effect));
            let shared =
                own.iter().rev().zip(theirs.iter().rev()).take_while(|(a, b)| a == b).count();
            own.truncate(own.len() - shared);
            own
        };
        self.nearest().iter().flat_map(surplus).collect()
    }

    pub fn apply(&self, substitution: &Substitution) -> Self {
        let labels: Vec<_> = self.labels.iter().map(|label| label.apply(substitution)).collect();
        match &substitution.row {
            Some((tail, row)) if Some(tail) == self.tail.as_ref() => row.with(&labels),
            _ => Self::new(labels, self.tail.clone()),
        }
    }
}

/// `a, b, c`
pub fn commas(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// `name[a, b]`, or `name` alone.
pub fn applied(name: &str, arguments: &[impl Display]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}[{}]", commas(arguments)) }
}

fn written(variable: &str) -> &str {
    if variable.starts_with('_') { "_" } else { variable }
}

impl Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int | Self::Float | Self::Bool | Self::String => write!(out, "{self:?}"),
            Self::Tuple(items) => write!(out, "({})", commas(items)),
            Self::Data(name, arguments) => out.write_str(&applied(name, arguments)),
            Self::Task(result, row) => write!(out, "Task[{result}, {row}]"),
            Self::Function(params, row, result) => {
                write!(out, "fn({}) {row} {result}", commas(params))
            }
            Self::Handler(handler) => {
                let HandlerType { handled, input, row, output } = &**handler;
                write!(out, "Handler[<{}>, {input}, {row} {output}]", commas(handled))
            }
            Self::Elaboration(label, target) => write!(out, "Elab[{label}, {target}]"),
            Self::Variable(name) => out.write_str(written(name)),
        }
    }
}

impl Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&applied(&self.effect, &self.arguments))
    }
}

impl Display for Row {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tail = self.tail.as_ref().map(|tail| format!(" | {}", written(tail)));
        write!(out, "<{}{}>", commas(&self.labels), tail.unwrap_or_default())
    }
}
