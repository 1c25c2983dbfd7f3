//! Messages about mutable variables, loops and jumps.

use crate::diagnostic::{Diagnostic, Fix};
use crate::infer::Checker;
use crate::infer::draft::{Expr, NodeId};
use crate::infer::expressions::name::Role;
use crate::infer::imperative::flow::{Barrier, Escape};
use crate::infer::members::impls::MethodId;
use crate::lean::Consume;
use crate::source::Span;
use crate::syntax::{self, BinaryOperator, ExprKind, Jump, Name, Operator};
use crate::typed::VarId;

impl Checker<'_> {
    pub fn report_mutable_global(&mut self, keyword: Span) {
        let error = Diagnostic::error(keyword, "only a local variable can be `mut`");
        self.report(
            error.help("move it into a function, or keep the state in a handler's parameter"),
        );
    }

    /// `method` takes `&mut self`. Without one, this is an assignment.
    pub fn report_immutable(&mut self, variable: VarId, span: Span, method: Option<&Name>) {
        // It may be declared as `&mut`, which is reported already.
        if self.input.is_incomplete {
            return self.faults += 1;
        }
        let declared = &self.program.variables[variable].name;
        let name = &declared.text;
        let message = match method {
            Some(method) => format!("`{}` changes `{name}`, which is not `mut`", method.text),
            None => format!("cannot assign to `{name}`, which is not `mut`"),
        };
        let mut error = Diagnostic::error(span, message);
        if !self.input.sources.is_std(declared.span) {
            error = error.related(declared.span, "it is declared here");
        }
        let before = self.input.sources.before(declared.span).trim_end();
        let is_global = self.program.bindings.iter().any(|it| it.variables().contains(&variable));
        self.report(match self.locals[variable].role {
            Role::HandlerParameter => error.help(format!(
                "a handler's parameter gets its next value from `resume`: begin with \
                 `let mut {name} = {name};`, and pass that on"
            )),
            Role::Item => error.help(format!(
                "to change a collection, loop over its indices and assign to `items[i]`; \
                 `mut {name}` would change only a copy of the item"
            )),
            Role::Plain | Role::UnannotatedParameter if is_global => error.help(
                "a top-level value never changes: keep state in a local variable, or in a handler",
            ),
            Role::UnannotatedParameter if name == "self" => {
                let mutable = if before.ends_with('&') { "mut " } else { "&mut " };
                error.offer(
                    "take `&mut self`, to change the caller's value",
                    [Fix::before(declared.span, mutable)],
                )
            }
            Role::Plain | Role::UnannotatedParameter => {
                let error = error.offer(
                    format!("declare it as `mut {name}`"),
                    [Fix::before(declared.span, "mut ")],
                );
                match before.ends_with(['(', ',']) {
                    true => {
                        error.note("it is then a copy: the value that it came from stays as it is")
                    }
                    false => error,
                }
            }
            _ => {
                error.help(format!("bind a variable of its own first: `let mut {name} = {name};`"))
            }
        });
    }

    pub fn report_not_a_place(&mut self, span: Span, method: Option<&Name>) {
        let error = match method {
            Some(Name { text, .. }) => {
                Diagnostic::error(span, format!("`{text}` changes a variable, and this is none"))
                    .help(format!(
                        "bind it first, with `let mut value = ..;`, and call `value.{text}(..)`"
                    ))
            }
            None => Diagnostic::error(span, "this cannot be assigned to").help(
                "assign to a `mut` variable, or to a field or an item of one; compare with `==` or `!=`",
            ),
        };
        self.report(error);
    }

    pub fn report_barrier(
        &mut self,
        Escape { name, is_assignment }: &Escape,
        barrier: Barrier,
        span: Span,
    ) {
        let (place, why) = match barrier {
            Barrier::Function => (
                "a closure",
                "a closure takes the value that a variable has when it is made, and may run at any time",
            ),
            Barrier::Clause => {
                ("a clause", "a clause runs once for each operation, wherever its handler is used")
            }
            Barrier::Handle => (
                "the body of a `handle`",
                "its handler may run the rest of that body twice, later or never",
            ),
            Barrier::Port => ("a port", "an arm may run the rest of a port twice, later or never"),
            Barrier::ByName => (
                "an argument passed by name",
                "its elaboration may run that argument twice or never",
            ),
            Barrier::Defer => {
                ("a `defer`", "a cleanup also runs when the rest of its block is abandoned")
            }
            Barrier::Generator => {
                ("the generator of a `for`", "a generator takes turns with the body of the loop")
            }
        };
        let text = &name.text;
        let (message, help) = match (is_assignment, barrier) {
            (true, Barrier::Function) => (
                format!("cannot assign to `{text}` from inside {place}"),
                format!(
                    "use a `for` loop, whose body can; or pass `{text}` in and return its new value"
                ),
            ),
            (true, Barrier::Clause) => (
                format!("cannot assign to `{text}` from inside {place}"),
                format!(
                    "make it a parameter of the handler, `handler({text} = ..)`, and give `resume` its next value"
                ),
            ),
            (true, _) => (
                format!("cannot assign to `{text}` from inside {place}"),
                format!(
                    "move `{text}` inside and return its value, or keep it in a handler's parameter"
                ),
            ),
            (false, _) => (
                format!("`{text}` cannot leave {place}"),
                format!(
                    "give a value that says what to do, and `{text}` outside; or use an effect, such as `throw`"
                ),
            ),
        };
        let mut error = Diagnostic::error(name.span, message).note(why).help(help);
        if !span.contains(name.span) {
            error = error.related(span, "it stands under this");
        }
        self.report(error);
    }

    pub fn report_assigned_after_defer(&mut self, variable: VarId, span: Span, named: Span) {
        let name = &self.program.variables[variable].name.text;
        let error = Diagnostic::error(
            named,
            format!("a `defer` cannot name `{name}`, which is assigned later in its block"),
        );
        let error = error
            .related(span, "it is assigned here")
            .note("the cleanup would not see the new value");
        self.report(error.help(format!(
            "keep the present value under another name first, as in `let before = {name};`"
        )));
    }

    /// `labels` are those of the loops around the jump.
    pub fn report_no_target(&mut self, jump: &Jump, word: &str, labels: &[String]) {
        self.report(match &jump.label {
            Some(label) => Diagnostic::error(label.span, format!("no loop around this has the label `'{}`", label.text))
                .suggest(&label.text, labels.iter().map(String::as_str)),
            None if word == "return" => Diagnostic::error(jump.word.span, "`return` stands outside any function")
                .help("the value of a block is its last expression; for an early one, write `fn main() { .. }`"),
            None => Diagnostic::error(jump.word.span, format!("`{word}` stands outside any loop")),
        });
    }

    pub fn report_continued_block(&mut self, jump: &Jump) {
        let error = Diagnostic::error(
            jump.word.span,
            "`continue` takes the label of a loop, and this is a block's",
        );
        self.report(error.help("leave a block with `break`"));
    }

    pub fn report_value_of_jump(&mut self, word: &str, value: Span) {
        self.report(match word {
            "continue" => Diagnostic::error(value, "`continue` takes no value"),
            _ => Diagnostic::error(
                value,
                "a `while` or a `for` gives no value, so its `break` takes none",
            )
            .help("use `loop`, or assign the value to a variable before `break`"),
        });
    }

    pub fn report_misplaced_let(&mut self, span: Span) {
        let error = Diagnostic::error(span, "`let` cannot stand here");
        self.is_incomplete = true;
        self.report(error.help("it follows `if` or `while`, or a `&&` in their condition"));
    }

    pub fn report_misplaced_else(&mut self, span: Span) {
        let error = Diagnostic::error(span, "only a plain `let` in a block can have an `else`");
        self.report(error.help("use a `match`"));
    }

    pub fn report_else_that_goes_on(&mut self, span: Span) {
        let error = Diagnostic::error(span, "the `else` of a `let` must not give a value");
        self.report(error.help("end it with `return`, `break`, `continue`, `throw` or `panic!`"));
    }

    pub fn report_unknown_source(&mut self, span: Span) {
        let error = Diagnostic::error(span, "the type of this must be known here, to loop over it");
        self.report(error.help("it needs an annotation, such as `let items: Array[Int] = ..;`"));
    }

    pub fn report_not_iterable(&mut self, value: &Expr) {
        let [ty] = self.show([value.ty]);
        let error = Diagnostic::error(value.span, format!("a `for` cannot loop over `{ty}`"));
        self.report(match self.store.as_function(value.ty) {
            Some(function) if function.params.is_empty() => {
                error.offer("a generator is a call: add `()`", [Fix::after(value.span, "()")])
            }
            _ if ty == "Int" => error.offer("count with a range: `0..n`", [Fix::before(value.span, "0..")]),
            _ => error.help("it takes a generator, or a value with a method `fn each(self)` that yields its items"),
        });
    }

    pub fn report_odd_each(&mut self, each: MethodId, span: Span) {
        let error = Diagnostic::error(span, "a `for` needs `each` to take `self` and nothing else");
        self.report(error.related(self.methods.all[each].name.span, "it is declared here"));
    }

    pub fn report_generator_over_itself(&mut self, function: VarId, span: Span) {
        let declared = self.program.variables[function].clone();
        let params = self.store.as_function(declared.ty).map_or(Vec::new(), |it| it.params);
        let is_method = self
            .methods
            .all
            .values()
            .any(|it| it.variable == Some(function) && it.receiver().is_some());
        let params = params.into_iter().skip(usize::from(is_method));
        let types = params.flat_map(|ty: NodeId| self.show([ty])).collect_vec();
        let message =
            format!("`{}` loops over itself, so it needs annotations", declared.name.text);
        let help = match &types[..] {
            [] => "write its result as `<Yield[_] | e> ()`".to_owned(),
            _ => format!(
                "give its parameters their types (`{}`), and write its result as `<Yield[_] | e> ()`",
                types.join("`, `")
            ),
        };
        let error =
            Diagnostic::error(span, message).related(declared.name.span, "it is declared here");
        self.report(
            error
                .note("a `for` is a handler of `Yield`, so each call runs under one more")
                .help(help),
        );
    }

    pub fn warn_of_needless_mut(&mut self) {
        let needless = self.mutables.iter().filter(|(_, it)| !it.is_assigned);
        for (variable, keyword) in
            needless.map(|(&variable, it)| (variable, it.keyword)).collect_vec()
        {
            let name = &self.program.variables[variable].name;
            if !name.text.starts_with('_') {
                let warning = Diagnostic::warning(
                    keyword.to(name.span),
                    format!("`{}` is `mut`, but is never assigned", name.text),
                );
                self.warn(warning.offer("remove `mut`", [Fix::remove(keyword)]));
            }
        }
    }

    pub fn warn_of_unused_value(&mut self, expr: &syntax::Expr) {
        let warning =
            Diagnostic::warning(expr.span, "this does nothing, and its value is thrown away");
        self.warn(match &expr.kind {
            ExprKind::Binary(BinaryOperator::Strict(Operator::Equal), ..) => warning.help("`==` compares; assign with `=`"),
            ExprKind::Call(..) | ExprKind::MethodCall(_) => {
                warning.help("the call gives a new value, and changes nothing: use it, or bind it with `let _ =`")
            }
            _ => warning.help("use the value, `return` it, or remove this"),
        });
    }
}
