//! `format!` and its kin, which are checked here and become calls of `std`.
//!
//! ```text
//! println!("{name}: {:.2}", f())   =>   { let x = f(); print(name ++ ": " ++ x.fixed(2) ++ "\n") }
//! ```

use super::build::{binary, literal};
use super::name::faulty;
use crate::builtins::BuiltinType;
use crate::index::Map;
use crate::infer::Checker;
use crate::infer::draft::{Expr, Statement};
use crate::infer::effects::perform::Ambient;
use crate::infer::types::store::{FLOAT, Head, INT, STRING};
use crate::infer::types::want::Want;
use crate::lean::{Consume, MapEach};
use crate::resolve::Namespace;
use crate::source::Span;
use crate::syntax::format_string::{self, Argument, Count, Hole, Piece};
use crate::syntax::{self, ExprKind as Syntax, Literal, Name, Operator, Path};

/// One of the forms: what it puts after its text, and the function of `std` that it gives that to.
pub struct Form {
    name: &'static str,
    ending: &'static str,
    function: Option<(&'static str, &'static str)>,
}

const FORMS: [Form; 6] = [
    Form { name: "format!", ending: "", function: None },
    Form { name: "print!", ending: "", function: Some(("io", "print")) },
    Form { name: "println!", ending: "\n", function: Some(("io", "print")) },
    Form { name: "eprint!", ending: "", function: Some(("io", "eprint")) },
    Form { name: "eprintln!", ending: "\n", function: Some(("io", "eprint")) },
    Form { name: "panic!", ending: "", function: Some(("std", "panic")) },
];

/// The arguments of one use, which are evaluated first.
struct Arguments {
    steps: Vec<Statement>,
    values: Map<Argument, Expr>,
    /// The written arguments that no hole has taken yet.
    unused: Vec<(Vec<Argument>, Span)>,
    count: usize,
    /// Of the format string.
    span: Span,
    at: Ambient,
}

fn text(text: impl Into<String>, span: Span) -> Expr {
    literal(Literal::String(text.into()), span)
}

impl Checker<'_> {
    /// The form that a path names, unless something in scope has taken its name.
    pub fn format_form(&self, path: &Path) -> Option<&'static Form> {
        let form = FORMS.iter().find(|form| form.name == path.name.text)?;
        (path.modules.is_empty() && self.scopes.meanings(Namespace::Value, form.name).is_empty())
            .then_some(form)
    }

    pub fn format(
        &mut self,
        form: &Form,
        written: &[syntax::Expr],
        span: Span,
        at: Ambient,
    ) -> Expr {
        let (template, place, others) = match written {
            [] if form.name == "panic!" => ("explicit panic", span, written),
            [] if !form.ending.is_empty() => ("", span, written),
            [syntax::Expr { kind: Syntax::Literal(Literal::String(it)), span }, others @ ..] => {
                (&**it, *span, others)
            }
            _ => {
                self.report_no_format_string(form.name, written.first(), span);
                return self.faulty_call(written, span);
            }
        };
        let (faults, mut arguments) = (self.faults, self.format_arguments(others, place, at));
        let pieces = match format_string::parse(&format!("{template}{}", form.ending)) {
            Ok(pieces) => pieces,
            Err(fault) => {
                self.report_format_string(fault, place);
                return faulty(span);
            }
        };
        let piece = |piece| match piece {
            Piece::Text(plain) => text(plain, place),
            Piece::Hole(hole) => self.hole_text(&hole, &mut arguments),
        };
        let pieces = pieces.into_iter().map(piece).collect_vec();
        if let (true, Some(&(_, unused))) = (self.faults == faults, arguments.unused.first()) {
            self.report_unused_format_argument(unused);
        }
        let whole =
            pieces.into_iter().reduce(|left, right| binary(Operator::Append, left, right, STRING));
        let mut whole = whole.unwrap_or_else(|| text("", place));
        if let Some((module, name)) = form.function {
            whole = self.call_std(module, name, vec![whole], span, at);
        }
        Expr { span, ..Expr::block(arguments.steps, whole) }
    }

    fn format_arguments(&mut self, written: &[syntax::Expr], span: Span, at: Ambient) -> Arguments {
        let (steps, values, unused) = Default::default();
        let mut all = Arguments { steps, values, unused, count: written.len(), span, at };
        for (place, mut argument) in written.iter().enumerate() {
            let mut keys = vec![Argument::Positional(place)];
            if let Syntax::Assign(None, _, name, value) = &argument.kind
                && let Syntax::Path(Path { modules, name, .. }) = &name.kind
                && modules.is_empty()
            {
                keys.push(Argument::Named(name.text.clone()));
                argument = value;
            }
            let value = self.infer(argument, at);
            let value = self.named(&mut all.steps, "argument", value);
            all.values.extend(keys.iter().map(|key| (key.clone(), value.clone())));
            all.unused.push((keys, argument.span));
        }
        all
    }

    fn format_argument(&mut self, key: &Argument, all: &mut Arguments) -> Expr {
        all.unused.retain(|(keys, _)| !keys.contains(key));
        match (all.values.get(key), key) {
            (Some(value), _) => value.clone(),
            (None, Argument::Positional(place)) => {
                self.report_missing_format_argument(*place, all.count, all.span);
                all.values.insert(key.clone(), faulty(all.span));
                faulty(all.span)
            }
            (None, Argument::Named(name)) => {
                let mut spans = self.captures_of(name, all.span).into_iter();
                let span = spans.next().unwrap_or(all.span);
                let path = Path::of(Name { text: name.clone(), span });
                let definition = self.value_named(&path, None);
                spans.each(|span| self.scopes.refer(span, Namespace::Value, definition));
                let value = self.value(definition, span, all.at);
                let value = self.named(&mut all.steps, name, value);
                all.values.insert(key.clone(), value.clone());
                value
            }
        }
    }

    /// Where the string literal at `literal` spells `{name}`, `{name:` or `name$`.
    fn captures_of(&self, name: &str, literal: Span) -> Vec<Span> {
        let source = self.input.sources.text(literal);
        let is_capture = |&(at, _): &(usize, &str)| {
            let (before, after) = (&source[..at], &source[at + name.len()..]);
            let braces = before.len() - before.trim_end_matches('{').len();
            let is_whole = !before.ends_with(|it: char| it.is_alphabetic() || it == '_');
            braces % 2 == 1 && after.starts_with(['}', ':']) || is_whole && after.starts_with('$')
        };
        let starts =
            source.match_indices(name).filter(is_capture).map(|(at, _)| literal.start + at as u32);
        starts.map(|start| Span { start, end: start + name.len() as u32, ..literal }).collect_vec()
    }

    fn format_count(&mut self, count: &Count, all: &mut Arguments) -> Expr {
        match count {
            Count::Written(number) => literal(Literal::Int(*number as i64), all.span),
            Count::Given(key) => {
                let count = self.format_argument(key, all);
                self.expect(count.ty, Want::from(INT), count.span);
                count
            }
        }
    }

    fn hole_text(&mut self, hole: &Hole, all: &mut Arguments) -> Expr {
        let (span, at) = (all.span, all.at);
        let value = self.format_argument(&hole.argument, all);
        let [width, precision] = [&hole.width, &hole.precision]
            .map_each(|it| Some(self.format_count(it.as_ref()?, all)));
        let mut shown = self.styled(hole, value.clone(), precision, span, at);
        if width.is_none() && !hole.has_plus {
            return shown;
        }
        let flag = |flag| literal(Literal::Bool(flag), span);
        // Numbers are aligned and signed in their own way. Where the type is not known yet, the
        // text of the value tells whether it is one.
        let is_number = match self.store.head(value.ty) {
            Some(head) => {
                flag(matches!(head, Head::Builtin(BuiltinType::Int | BuiltinType::Float)))
            }
            None => {
                let quoted = self.call_std("std", "display", vec![value], span, at);
                self.call_std_method("spells_a_number", vec![quoted], span, at)
            }
        };
        if self.store.is_error(shown.ty) {
            shown = text("", span);
        }
        let width = width.unwrap_or_else(|| literal(Literal::Int(0), span));
        let (fill, align) = (text(hole.fill, span), text(String::from_iter(hole.align), span));
        let arguments = vec![
            shown,
            is_number,
            fill,
            align,
            flag(hole.has_plus),
            flag(hole.pads_with_zeros),
            width,
        ];
        self.call_std_method("padded", arguments, span, at)
    }

    /// The text of a value, before it is padded.
    fn styled(
        &mut self,
        hole: &Hole,
        value: Expr,
        precision: Option<Expr>,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let is = |ty| self.store.head(value.ty) == Some(Head::Builtin(ty));
        let (is_text, is_whole) =
            (is(BuiltinType::String), is(BuiltinType::Int) || is(BuiltinType::Bool));
        let style = text(String::from_iter(hole.style), span);
        let (ty, reason, method, mut arguments) = match (hole.style, precision) {
            (Some('x' | 'X' | 'o' | 'b'), _) => {
                let prefixed = literal(Literal::Bool(hole.is_alternate), span);
                (INT, "this format takes an `Int`", "in_radix", vec![style, prefixed])
            }
            (Some('e' | 'E'), places) => {
                let places = places.unwrap_or_else(|| literal(Literal::Int(-1), span));
                (FLOAT, "this format takes a `Float`", "with_exponent", vec![style, places])
            }
            (None, Some(length)) if is_text => (STRING, "", "truncated", vec![length]),
            (_, Some(places)) if !is_text && !is_whole => {
                (FLOAT, "a precision takes a `Float` or a `String`", "fixed", vec![places])
            }
            (None, _) if is_text => return value,
            (None, _) => return self.call_std("std", "display_plain", vec![value], span, at),
            _ => {
                let quoted = self.call_std("std", "display", vec![value], span, at);
                return if hole.is_alternate {
                    self.call_std_method("indented", vec![quoted], span, at)
                } else {
                    quoted
                };
            }
        };
        self.expect(value.ty, Want::from(ty).because(span, reason), value.span);
        arguments.insert(0, Expr { ty, ..value });
        self.call_std_method(method, arguments, span, at)
    }
}
