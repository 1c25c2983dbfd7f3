//! Wanting a type of an expression, and what to say when it has another.

use super::forbidden::ANNOTATE;
use crate::builtins::BuiltinType;
use crate::diagnostic::{Diagnostic, closest};
use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::infer::types::settle::Settler;
use crate::infer::types::store::{DEFAULT_INT, ERROR, Head, MAX_TYPE_SIZE};
use crate::infer::types::unify::Fault;
use crate::resolve::BUILTIN_TYPES;
use crate::source::Span;
use crate::typed::{Name, Param, ParamId, TypePrinter};

/// A type is cut off in a message after this many characters.
const MAX_SHOWN: usize = 300;

/// The type that an expression must have.
#[derive(Clone, Copy)]
pub struct Want {
    pub ty: NodeId,
    /// The place that wants it, and what to say there.
    pub reason: Option<(Span, &'static str)>,
}

impl From<NodeId> for Want {
    fn from(ty: NodeId) -> Self {
        Self { ty, reason: None }
    }
}

impl Want {
    pub fn annotated(ty: NodeId, annotation: Span) -> Self {
        Self::from(ty).because(annotation, "expected because of this annotation")
    }

    pub fn because(self, span: Span, reason: &'static str) -> Self {
        Self { reason: Some((span, reason)), ..self }
    }
}

fn shorten(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(MAX_SHOWN) {
        text.replace_range(end.., " ..");
    }
    text
}

impl Checker<'_> {
    pub fn expect(&mut self, found: NodeId, want: Want, span: Span) {
        let Err(fault) = self.store.unify(want.ty, found) else { return };
        if self.is_quiet() {
            self.faults += 1;
        } else {
            let error = match want.reason {
                Some((place, reason)) if place == span => Diagnostic::error(span, "").label(reason),
                Some((place, reason)) => Diagnostic::error(span, "").related(place, reason),
                None => Diagnostic::error(span, ""),
            };
            self.report_fault(fault, error, Some([want.ty, found]));
        }
        self.store.unify(ERROR, found).ok();
        if self.store.flexible(want.ty).is_some() {
            self.store.unify(ERROR, want.ty).ok();
        }
    }

    /// Types as a message shows them, with one name for each variable.
    pub fn show<const N: usize>(&mut self, types: [NodeId; N]) -> [String; N] {
        let mut settler = Settler::for_message(&self.store, &mut self.program);
        let types = types.map(|ty| settler.ty(ty));
        let mut printer = TypePrinter::new(&self.program);
        types.map(|ty| shorten(printer.list(&[ty])))
    }

    pub fn show_rows<const N: usize>(&mut self, rows: [NodeId; N]) -> [String; N] {
        let rows = rows.map(|row| Settler::for_message(&self.store, &mut self.program).row(row));
        let mut printer = TypePrinter::new(&self.program);
        rows.map(|row| shorten(printer.row(&row)))
    }

    pub fn show_labels<const N: usize>(&mut self, labels: [NodeId; N]) -> [String; N] {
        let labels =
            labels.map(|it| Settler::for_message(&self.store, &mut self.program).label(it));
        let mut printer = TypePrinter::new(&self.program);
        labels.map(|label| label.map_or("_".to_owned(), |label| shorten(printer.label(&label))))
    }

    /// A row as it can be written here.
    pub fn write_row(&mut self, row: NodeId) -> String {
        let row = Settler::for_message(&self.store, &mut self.program).row(row);
        let paths = |nominal| self.nominal_path(nominal);
        shorten(TypePrinter::new(&self.program).with_paths(&paths).row(&row))
    }

    pub fn show_row(&mut self, row: NodeId) -> String {
        self.show_rows([row]).concat()
    }

    pub fn show_label(&mut self, label: NodeId) -> String {
        self.show_labels([label]).concat()
    }

    /// Words a fault into `error`, which has its place already. `whole` is the expected type and
    /// the one that was found, unless the fault is between rows.
    pub fn report_fault(
        &mut self,
        fault: Fault,
        mut error: Diagnostic,
        whole: Option<[NodeId; 2]>,
    ) {
        let both = whole
            .map(|whole| self.show(whole))
            .map(|[a, b]| format!("expected `{a}`, found `{b}`"));
        error.message = both.clone().unwrap_or_default();
        let retitle = |error: Diagnostic, message: String| Diagnostic { message, ..error };
        let error = match fault {
            Fault::TooLarge => return self.report_too_large(error.span),
            Fault::Mismatch(expected, found) => self.explain_mismatch(error, expected, found),
            Fault::Tails(expected, found) => [expected, found]
                .into_iter()
                .fold(error, |error, tail| self.explain_variable(error, tail)),
            Fault::Unexpected(label) => {
                let note = format!(
                    "the expected type does not allow the effect `{}`",
                    self.show_label(label)
                );
                self.trace_operation(error.note(note), label)
            }
            Fault::Absent(label) => {
                let label = self.show_label(label);
                error.note(format!(
                    "the row that is expected has `{label}`, and this one has no room for it"
                ))
            }
            Fault::Instances(expected, found) => {
                let [expected, found] = self.show_labels([expected, found]);
                error.note(format!("the effect `{found}` is not `{expected}`"))
            }
            Fault::Infinite => {
                let error = retitle(
                    error,
                    "this would have an infinite type: one that contains itself".to_owned(),
                );
                both.into_iter()
                    .fold(error, Diagnostic::note)
                    .help("a recursive type must be declared with `type`")
            }
            Fault::InfiniteRow(label) => {
                let shown = self.show_label(label);
                let message = format!(
                    "this would need an infinite row: the same effects with and without one more `{shown}`"
                );
                retitle(error, message).help(ANNOTATE)
            }
            Fault::Escapes(param) => self.explain_escape(error, param),
            Fault::NotComparable(ty) => self.explain_not_comparable(error, ty),
            Fault::NotNumeric(ty) => {
                let [shown] = self.show([ty]);
                let error = retitle(error, format!("expected `Int` or `Float`, found `{shown}`"));
                match self.store.head(ty) {
                    Some(Head::Builtin(BuiltinType::String)) => {
                        error.help("strings are joined with `++`")
                    }
                    _ => self.explain_variable(error, ty).note("it is used in arithmetic"),
                }
            }
        };
        self.report(error);
    }

    /// This ends the checking of declarations and statements, since types near the limit are slow.
    pub fn report_too_large(&mut self, span: Span) {
        self.is_incomplete = true;
        if !std::mem::replace(&mut self.has_too_large, true) {
            let message =
                format!("the type of this is too large: it has more than {MAX_TYPE_SIZE} parts");
            self.report(
                Diagnostic::error(span, message).help("declare a `type` for the parts that repeat"),
            );
        }
        self.faults += 1;
    }

    /// `expected` and `found` are the parts that differ.
    fn explain_mismatch(
        &mut self,
        error: Diagnostic,
        expected: NodeId,
        found: NodeId,
    ) -> Diagnostic {
        let is_thunk = |ty| self.store.as_function(ty).is_some_and(|it| it.params.is_empty());
        match (self.store.head(expected), self.store.head(found)) {
            (Some(Head::Builtin(BuiltinType::Int)), Some(Head::Builtin(BuiltinType::Float))) if expected == DEFAULT_INT => error
    .note("arithmetic is on `Int` if nothing in its own binding says otherwise")
    .help("annotate that binding's parameter: `x: Float`"),
(Some(Head::Builtin(BuiltinType::Float)), Some(Head::Builtin(BuiltinType::Int))) | (Some(Head::Builtin(BuiltinType::Int)), Some(Head::Builtin(BuiltinType::Float))) => {
                error.help("numbers never convert by themselves: write `1.0` for `1`, or use `std::to_float`")
            }
            (Some(Head::Builtin(BuiltinType::String)), Some(Head::Builtin(BuiltinType::Int) | Head::Builtin(BuiltinType::Float) | Head::Builtin(BuiltinType::Bool))) => {
                error.help("`std::show(x)` gives any value as a string")
            }
            (Some(Head::Builtin(BuiltinType::String)), Some(Head::Data(data))) if data == self.program.known.list => {
                error.help("for lists, `std::list` has `concat_list`, `len`, `take_list` and `drop_list`")
            }
            (Some(Head::Data(a)), Some(Head::Data(b))) if self.program.data[a].name.text == self.program.data[b].name.text => {
                self.note_namesakes(error, &self.program.data[a].name, &self.program.data[b].name)
            }
            (Some(Head::Function), Some(Head::Function)) => error,
            (Some(_), _) if is_thunk(found) => error.help("add `()` after it: a function, an operation or a constructor is always called with parentheses"),
            (_, Some(_)) if is_thunk(expected) => error.help("to pass a computation, wrap it: `fn() { .. }`"),
            _ => [expected, found].into_iter().fold(error, |error, ty| self.explain_variable(error, ty)),
        }
    }

    pub fn note_namesakes(&self, error: Diagnostic, one: &Name, other: &Name) -> Diagnostic {
        let [first, second] = [one, other].map(|name| self.input.sources.position(name.span));
        error.note(format!(
            "there are two declarations named `{}`, at {first} and at {second}",
            one.text
        ))
    }

    /// Says why a written or rigid variable agrees with nothing else.
    fn explain_variable(&self, error: Diagnostic, ty: NodeId) -> Diagnostic {
        let Some(param) = self.store.param(ty) else { return error };
        let Param { name, is_row, .. } = &self.program.params[param];
        let what = if *is_row { "effects" } else { "type" };
        if let Some(owner) = self.rigid_owners.get(&param) {
            return error.note(format!(
                "`{name}` stands for whatever {what} the caller of `{}` has",
                owner.text
            ));
        }
        let error = error.note(format!(
            "`{name}` is a variable, so this must work whatever {what} it stands for"
        ));
        let meant = match name.as_str() {
            "i8" | "i16" | "i32" | "i64" | "isize" | "u8" | "u16" | "u32" | "u64" | "usize" => {
                Some("Int")
            }
            "f32" | "f64" | "double" | "float64" => Some("Float"),
            "str" | "char" => Some("String"),
            _ => closest(name, BUILTIN_TYPES),
        };
        match meant {
            Some(meant) => error.help(format!(
                "a lower-case name in a type is a variable: did you mean `{meant}`?"
            )),
            None => error,
        }
    }

    fn explain_escape(&self, error: Diagnostic, param: ParamId) -> Diagnostic {
        let Param { name, is_row, .. } = &self.program.params[param];
        let owner = self.rigid_owners.get(&param).map_or("", |owner| &owner.text);
        let (message, note) = match is_row {
            true => (
                format!("the effects of the caller of `{owner}` escape from its clause"),
                "they differ from call to call, so nothing outside the clause can have them in its type".to_owned(),
            ),
            false => (
                format!("the type `{name}` of the operation `{owner}` escapes from the code that handles it"),
                format!("each call chooses its own `{name}`, so nothing outside can have that type"),
            ),
        };
        let error = Diagnostic { message, ..error }.note(note);
        match is_row {
            true => error.help("a function from outside that is called here needs an annotation with a closed row"),
            false => error.help(format!("if all calls are to agree, make it a parameter of the effect: `effect Name[{name}]`")),
        }
    }

    fn explain_not_comparable(&mut self, error: Diagnostic, ty: NodeId) -> Diagnostic {
        let [shown] = self.show([ty]);
        let error =
            Diagnostic { message: format!("values of type `{shown}` cannot be compared"), ..error };
        match self.store.head(ty) {
            None => self.explain_variable(error, ty).note("that may be a function"),
            Some(Head::Data(_)) => {
                error.note("it can hold a function, a handler, an elaboration or an `extern type`")
            }
            Some(_) => error
                .note("functions, handlers, elaborations and `extern` types have no comparison"),
        }
    }
}
