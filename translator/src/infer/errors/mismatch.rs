//! What to say when two types do not agree.

use super::rows::ANNOTATE;
use crate::builtins::BuiltinType;
use crate::diagnostic::{Diagnostic, Fix, closest};
use crate::infer::Checker;
use crate::infer::draft::{Expr, NodeId};
use crate::infer::types::store::{DEFAULT_INT, Head, MAX_TYPE_SIZE};
use crate::infer::types::unify::Fault;
use crate::infer::types::want::Want;
use crate::resolve::BUILTIN_TYPES;
use crate::source::Span;
use crate::typed::{Param, ParamId};

impl Checker<'_> {
    /// `value` is the expression at `span`, if `found` is the type of one.
    pub fn report_mismatch(
        &mut self,
        fault: Fault,
        found: NodeId,
        want: Want,
        span: Span,
        value: Option<&Expr>,
    ) {
        if self.is_quiet() {
            return self.faults += 1;
        }
        let [expected, shown] = self.show([want.ty, found]);
        let error = Diagnostic::error(span, format!("expected `{expected}`, found `{shown}`"));
        let error = match want.reason {
            Some((place, reason)) if place == span => error.label(reason),
            Some((place, reason)) => error.related(place, reason),
            None => error,
        };
        let mut error = self.note_namesakes(error, &[want.ty, found]);
        if let Some(value) = value {
            error = self.suggest_for_value(error, fault, value, found, want);
        }
        self.report_fault(fault, error);
    }

    /// Explains a fault of unification in `error`, which has its place and a general message.
    pub(super) fn report_fault(&mut self, fault: Fault, error: Diagnostic) {
        let retitle = |error: Diagnostic, message: String| Diagnostic { message, ..error };
        let error = match fault {
            Fault::TooLarge => return self.report_too_large(error.span),
            Fault::Mismatch(..) if !error.help.is_empty() => error,
            Fault::Mismatch(expected, found) => self.explain_mismatch(error, expected, found),
            Fault::Tails(expected, found) => self.explain_variables(error, [expected, found]),
            Fault::Unexpected(label) => {
                let shown = self.show_label(label);
                let note = format!("the expected type does not allow the effect `{shown}`");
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
                let types = error.message.clone();
                let message = "this would have an infinite type: one that contains itself";
                retitle(error, message.to_owned())
                    .note(types)
                    .help("a recursive type must be declared with `type`")
            }
            Fault::InfiniteRow(label) => {
                let shown = self.show_label(label);
                let message = format!(
                    "this would need an infinite row: the same effects with and without one more `{shown}`"
                );
                let error = retitle(error, message);
                if error.help.is_empty() { error.help(ANNOTATE) } else { error }
            }
            Fault::RowInLabel(label) => {
                let name = self.effect_name(label);
                let message = format!(
                    "this would need an infinite row: one that is an argument of its own `{name}`"
                );
                let error = retitle(error, message).note(format!(
                    "the row that `{name}` takes as an argument is that of the code around its handler"
                ));
                match error.help.is_empty() {
                    true => error.help(format!("run what has that row under `lift[{name}]`")),
                    false => error,
                }
            }
            Fault::Escapes(param) => self.explain_escape(error, param),
            Fault::NotComparable(ty) => self.explain_not_comparable(error, ty),
            Fault::NotNumeric(ty) => {
                let [shown] = self.show([ty]);
                let error = retitle(error, format!("expected `Int` or `Float`, found `{shown}`"));
                match error.help.is_empty() {
                    true => self.explain_variable(error, ty).note("it is used in arithmetic"),
                    false => error,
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

    /// `expected` and `found` are the parts that differ, which may lie deep in the two types.
    fn explain_mismatch(&self, error: Diagnostic, expected: NodeId, found: NodeId) -> Diagnostic {
        use BuiltinType::{Float, Int, String};
        match (self.store.head(expected), self.store.head(found)) {
            (Some(Head::Builtin(Int)), Some(Head::Builtin(Float))) if expected == DEFAULT_INT => {
                error
                    .note("arithmetic is on `Int` if nothing in its own binding says otherwise")
                    .help("annotate that binding's parameter: `x: Float`")
            }
            (Some(Head::Builtin(Float | Int)), Some(Head::Builtin(Float | Int))) => error.help(
                "numbers never convert by themselves: use `std::to_float` or `std::float::to_int`",
            ),
            (Some(Head::Builtin(String)), Some(Head::Data(data)))
                if data == self.program.known.list =>
            {
                error.help(
                    "for lists, `std::list` has `concat_list`, `len`, `take_list` and `drop_list`",
                )
            }
            _ => self.explain_variables(error, [expected, found]),
        }
    }

    fn explain_variables(&self, error: Diagnostic, types: [NodeId; 2]) -> Diagnostic {
        types.into_iter().fold(error, |error, ty| self.explain_variable(error, ty))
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
        let Some(meant) = meant else { return error };
        let edits = self.written.mentions(name).map(|span| Fix::replace(span, meant));
        let help = format!("a lower-case name in a type is a variable: did you mean `{meant}`?");
        error.offer(help, Fix::together(self.input.sources, edits))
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
            Some(Head::Extern(_)) => error.help(format!(
                "if the Rust type has them, declare its traits: `extern type {shown}: Ord + Hash`"
            )),
            Some(_) => error
                .note("functions, handlers, elaborations and `extern` types have no comparison"),
        }
    }
}
