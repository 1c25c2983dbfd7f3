//! Types and rows as they are written in Elab.

use super::{
    Argument, DataId, EffectId, ExternTypeId, Label, Name, ParamId, Program, Row, Type, TypeId,
};
use crate::index::{Map, Set};
use crate::lean::Consume;

/// A declaration that a type can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nominal {
    Data(DataId),
    Extern(ExternTypeId),
    Effect(EffectId),
}

type Paths<'a> = &'a dyn Fn(Nominal) -> Option<String>;

/// One printer gives different variables different names, over all that it prints.
pub struct TypePrinter<'a, T = TypeId> {
    program: &'a Program<T>,
    paths: Option<Paths<'a>>,
    names: Map<ParamId, String>,
    taken: Set<String>,
    /// A row variable that says nothing, and is left out.
    silent: Option<ParamId>,
}

impl<'a, T> TypePrinter<'a, T> {
    pub fn new(program: &'a Program<T>) -> Self {
        Self { program, paths: None, names: Map::default(), taken: Set::default(), silent: None }
    }

    /// Names declarations by `paths`. What has no path is left to inference, as `_`.
    pub fn with_paths(self, paths: Paths<'a>) -> Self {
        Self { paths: Some(paths), ..self }
    }

    /// The type of a name. A function's row is opened at each use, so a tail of it that occurs
    /// nowhere else is left out, unless the source has it.
    pub fn ty(&mut self, ty: TypeId) -> String {
        self.silence_lone_tail(ty);
        self.inner(ty)
    }

    /// `fn name(x: A) <E> B` for a function with parameters of these names, else `let name: A`.
    pub fn signature(&mut self, name: &str, names: Option<&[String]>, ty: TypeId) -> String {
        let (Some(names), Type::Function { params, row, result }) =
            (names, &self.program.types[ty])
        else {
            return format!("let {name}: {}", self.ty(ty));
        };
        self.silence_lone_tail(ty);
        let param = |(name, &ty)| format!("{name}: {}", self.inner(ty));
        let params = names.iter().zip(params).map(param).collect_vec();
        format!("fn {name}({}) {}", params.join(", "), self.computation(row, *result))
    }

    pub fn row(&mut self, row: &Row) -> String {
        let labels: Option<Vec<_>> = row.labels.iter().map(|it| self.named_label(it)).collect();
        let Some(labels) = labels.map(|labels| labels.join(", ")) else { return "<|_>".to_owned() };
        match row.tail.filter(|&tail| Some(tail) != self.silent) {
            None => format!("<{labels}>"),
            Some(tail) if labels.is_empty() => format!("<|{}>", self.param(tail)),
            Some(tail) => format!("<{labels} | {}>", self.param(tail)),
        }
    }

    pub fn label(&mut self, label: &Label) -> String {
        self.named_label(label).unwrap_or_else(|| "_".to_owned())
    }

    pub fn param(&mut self, param: ParamId) -> String {
        let preferred = &self.program.params[param].name;
        let name = self.names.entry(param).or_insert_with(|| {
            let mut name = preferred.clone();
            while name != "_" && !self.taken.insert(name.clone()) {
                name.push('\'');
            }
            name
        });
        name.clone()
    }

    /// Types separated by commas.
    pub fn list(&mut self, types: &[TypeId]) -> String {
        types.iter().map(|&ty| self.inner(ty)).collect_vec().join(", ")
    }

    fn inner(&mut self, ty: TypeId) -> String {
        self.named(ty).unwrap_or_else(|| "_".to_owned())
    }

    fn named(&mut self, ty: TypeId) -> Option<String> {
        let program = self.program;
        Some(match &program.types[ty] {
            Type::Builtin(builtin, arguments) => {
                let arguments = arguments.iter().map(|&it| Argument::Type(it)).collect_vec();
                match program.extern_types.iter().find(|it| it.1.builtin == Some(*builtin)) {
                    Some((id, it)) => self.applied(Nominal::Extern(id), &it.name, &arguments)?,
                    None => builtin.name().to_owned(),
                }
            }
            Type::Tuple(items) => format!("({})", self.list(items)),
            Type::Data(id, arguments) => {
                self.applied(Nominal::Data(*id), &program.data[*id].name, arguments)?
            }
            Type::Extern(id) => {
                self.applied(Nominal::Extern(*id), &program.extern_types[*id].name, &[])?
            }
            Type::Function { params, row, result } => {
                format!("fn({}) {}", self.list(params), self.computation(row, *result))
            }
            Type::Handler { handled, input, row, output } => {
                let labels = handled.iter().map(|label| self.named_label(label));
                let handled = match &labels.collect::<Option<Vec<_>>>()?[..] {
                    [only] => only.clone(),
                    several => format!("<{}>", several.join(", ")),
                };
                let input = self.inner(*input);
                format!("Handler[{handled}, {input}, {}]", self.computation(row, *output))
            }
            Type::Elaboration { label, target } => {
                let (label, target) = (self.named_label(label)?, self.row(target));
                (target != "<|_>").then(|| format!("Elab[{label}, {target}]"))?
            }
            Type::Param(param) => self.param(*param),
        })
    }

    fn computation(&mut self, row: &Row, result: TypeId) -> String {
        match (self.row(row), self.inner(result)) {
            (row, result) if row == "<>" => result,
            (row, result) => format!("{row} {result}"),
        }
    }

    fn named_label(&mut self, label: &Label) -> Option<String> {
        let name = &self.program.effects[label.effect].name;
        self.applied(Nominal::Effect(label.effect), name, &label.arguments)
    }

    fn applied(&mut self, nominal: Nominal, name: &Name, arguments: &[Argument]) -> Option<String> {
        let path = self.paths.map_or(Some(name.text.clone()), |paths| paths(nominal))?;
        let argument = |argument: &Argument| match argument {
            Argument::Type(ty) => self.inner(*ty),
            Argument::Row(Row { labels, tail: Some(tail) }) if labels.is_empty() => {
                self.param(*tail)
            }
            Argument::Row(row) => self.row(row),
        };
        let arguments = arguments.iter().map(argument).collect_vec();
        Some(if arguments.is_empty() { path } else { format!("{path}[{}]", arguments.join(", ")) })
    }

    fn silence_lone_tail(&mut self, ty: TypeId) {
        // The body may mention a tail that is written.
        let is_lone =
            |&tail: &ParamId| !self.program.params[tail].is_written && self.count(ty, tail) == 1;
        self.silent = match &self.program.types[ty] {
            Type::Function { row, .. } => row.tail.filter(is_lone),
            _ => None,
        };
    }

    /// How many rows in a type end in `tail`.
    fn count(&self, ty: TypeId, tail: ParamId) -> usize {
        let all = |types: &[TypeId]| types.iter().map(|&ty| self.count(ty, tail)).sum::<usize>();
        match &self.program.types[ty] {
            Type::Builtin(_, items) | Type::Tuple(items) => all(items),
            Type::Data(_, arguments) => self.count_in_arguments(arguments, tail),
            Type::Function { params, row, result } => {
                all(params) + self.count_in_row(row, tail) + all(&[*result])
            }
            Type::Handler { handled, input, row, output } => {
                let ends = all(&[*input, *output]);
                self.count_in_labels(handled, tail) + self.count_in_row(row, tail) + ends
            }
            Type::Elaboration { label, target } => {
                self.count_in_arguments(&label.arguments, tail) + self.count_in_row(target, tail)
            }
            Type::Extern(_) | Type::Param(_) => 0,
        }
    }

    fn count_in_row(&self, row: &Row, tail: ParamId) -> usize {
        usize::from(row.tail == Some(tail)) + self.count_in_labels(&row.labels, tail)
    }

    fn count_in_labels(&self, labels: &[Label], tail: ParamId) -> usize {
        labels.iter().map(|label| self.count_in_arguments(&label.arguments, tail)).sum()
    }

    fn count_in_arguments(&self, arguments: &[Argument], tail: ParamId) -> usize {
        let count = |argument: &Argument| match argument {
            Argument::Type(ty) => self.count(*ty, tail),
            Argument::Row(row) => self.count_in_row(row, tail),
        };
        arguments.iter().map(count).sum()
    }
}
