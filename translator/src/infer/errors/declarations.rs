//! Errors in declarations and bindings.

use crate::diagnostic::{Diagnostic, Fix};
use crate::infer::Checker;
use crate::lean::Consume;
use crate::source::Span;
use crate::syntax::Name;
use crate::typed::{RustTrait, VarId};

impl Checker<'_> {
    pub fn report_parameter_twice(&mut self, Name { text, span }: &Name) {
        self.report(Diagnostic::error(*span, format!("two parameters are named `{text}`")));
    }

    pub fn report_variable_in_mirror(&mut self, Name { text, span }: &Name) {
        let error = Diagnostic::error(*span, "a mirror cannot have a type variable")
            .note(format!("`{text}` is a variable, since it begins with a small letter"));
        let is_sized = |rest: &str| rest == "size" || rest.parse::<u8>().is_ok();
        let meant = match text.split_at_checked(1).unwrap_or_default() {
            ("i" | "u", rest) if is_sized(rest) => "Int",
            ("f", "32" | "64") => "Float",
            ("b", "ool") => "Bool",
            ("s", "tr") | ("c", "har") => "String",
            _ => {
                let help = "mirror one instance of a generic type: \
                            `extern type Point { x: Int, y: Int } = Point<i32>;`";
                return self.report(error.help(help));
            }
        };
        let help = format!("write `{meant}`, which meets Rust's `{text}`");
        self.report(error.offer(help, [Fix::replace(*span, meant)]));
    }

    pub fn report_unknown_trait(&mut self, Name { text, span }: &Name) {
        let known = RustTrait::ALL.map(|it| format!("`{}`", it.name())).join(", ");
        let error = Diagnostic::error(*span, format!("Elab has no use for the trait `{text}`"))
            .note(format!("an `extern type` may declare {known}"));
        self.report(error.help("call the trait's functions through `extern fn`"));
    }

    pub fn report_extern_member_without_path(&mut self, Name { text, span }: &Name) {
        let error =
            Diagnostic::error(*span, "this `extern fn` needs the path of its Rust function")
                .note("only an `extern type` says where Rust has its methods");
        self.report(error.help(format!("write it before the `;`, as in `= path::to::{text}`")));
    }

    /// For `type Box[T]`, whose whole text is at `declaration`.
    pub fn report_capitalised_parameter(&mut self, name: &Name, declaration: Span) {
        let (rest, lower) =
            (Span { start: name.span.start, ..declaration }, name.text.to_lowercase());
        let uses = self.mentions_as_type(&name.text, rest).into_iter();
        let fix = Fix::together(self.input.sources, uses.map(|span| Fix::replace(span, &lower)));
        let error = Diagnostic::error(name.span, "a type variable begins with a small letter");
        self.report(match self.mentions_as_type(&lower, declaration).is_empty() {
            true => error.offer(format!("write `{lower}`, here and where it is used"), fix),
            false => error,
        });
        // Its uses would each be an unknown type.
        self.unknown.insert(name.text.clone(), None);
    }

    /// Where `word` stands in the declaration of a type or an effect, but for comments and for
    /// constructors and operations of that name.
    fn mentions_as_type(&self, word: &str, within: Span) -> Vec<Span> {
        let text = self.text(within);
        let is_in_name = |c: char| c.is_alphanumeric() || "_':".contains(c);
        let is_mention = |&start: &usize| {
            let line = text[..start].rsplit('\n').next().unwrap_or_default();
            let is_comment = line.contains('#') || line.contains("//");
            let goes_on = text[start + word.len()..].starts_with(|c| is_in_name(c) || c == '(');
            !(is_comment || goes_on || line.ends_with(is_in_name))
        };
        let starts = text.match_indices(word).map(|found| found.0).filter(is_mention);
        let starts = starts.map(|start| within.start + start as u32);
        starts.map(|start| Span { start, end: start + word.len() as u32, ..within }).collect_vec()
    }

    /// Only one of an effect and its operation ends in `!`.
    pub fn report_mixed_orders(&mut self, effect: &Name, operation: &Name) {
        let (owner, name) = (&effect.text, &operation.text);
        let (message, help) = match owner.ends_with('!') {
            true => (
                format!("`{owner}` is higher-order, so its operation `{name}` must be too"),
                format!("name it `{name}!`, or move it to an effect without a `!`"),
            ),
            false => (
                format!("`{name}` is higher-order, but its effect `{owner}` is not"),
                format!("name the effect `{owner}!`, or drop the `!` of `{name}`"),
            ),
        };
        let note =
            "the arguments of an operation that ends in `!` are not evaluated before the call";
        self.report(Diagnostic::error(operation.span, message).note(note).help(help));
    }

    pub fn report_main_parameters(&mut self, span: Span) {
        let help = "the program's arguments come from `args()`, in `std::io`";
        self.report(Diagnostic::error(span, "`main` takes no parameters").help(help));
    }

    pub fn report_recursive_value(&mut self, span: Span) {
        let message = "`let rec` binds a name to a function, and nothing else";
        let help = "write `let rec name = fn(..) { .. };`, or drop the `rec` if the value does not name itself";
        self.report(Diagnostic::error(span, message).help(help));
    }

    pub fn report_recursion_at_another_row(&mut self, function: VarId, span: Span) {
        let name = &self.program.variables[function].name.text;
        let message = format!("`{name}` cannot call itself at another row");
        let help = "write its whole signature out, with row variables of its own";
        self.report(Diagnostic::error(span, message).help(help));
    }
}
