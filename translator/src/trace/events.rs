//! Records what the effects of a run do, as text.

use crate::index::{Map, Set};
use crate::interpret::{Event, Mark, Observer, Value, display_briefly};
use crate::source::{Sources, Span};
use crate::typed::{Expr, ExprKind, OperationUse, Program};

use super::{Limit, generator_of_for, is_real_handle};

/// Values and pieces of source are cut off after this many characters.
const BRIEF: usize = 40;

pub enum Record {
    Line(Line),
    /// A value comes back from the line with this mark. That of a `for` is the compiler's own.
    Finish(Mark, Option<String>),
}

/// One event, in words, and the code that caused it.
pub struct Line {
    pub kind: Kind,
    pub text: String,
    pub span: Span,
}

/// How an event relates to others. Each [`Mark`] identifies one event of the run.
#[derive(Clone, Copy)]
pub enum Kind {
    /// Nothing happens inside it.
    Leaf,
    /// It holds all that happens until its value comes back, as a `handle` does.
    Scope(Mark),
    /// An operation, and the `handle` or port that it has `reached`.
    Operation { mark: Mark, reached: Mark },
    /// A call of the resumption `of` an operation.
    Resumption { mark: Mark, of: Mark },
}

pub struct Recorder<'a> {
    program: &'a Program,
    sources: &'a Sources,
    pub records: Vec<Record>,
    /// What each `handle`, port and operation is called when a later line refers to it.
    names: Map<Mark, String>,
    /// The handlers that `std::io` puts around `main`, and the operations that reach them.
    real: Set<Mark>,
    /// The handlers of `for` loops, with the operations that reach them and their resumptions. Each
    /// has the place of its loop.
    loops: Map<Mark, Span>,
    handlers: usize,
    limit: &'a Limit<'a>,
    pub has_printed: bool,
}

impl<'a> Recorder<'a> {
    pub fn new(program: &'a Program, sources: &'a Sources, limit: &'a Limit<'a>) -> Self {
        Self {
            program,
            sources,
            records: Vec::new(),
            names: Map::default(),
            real: Set::default(),
            loops: Map::default(),
            handlers: 0,
            limit,
            has_printed: false,
        }
    }

    fn line(&mut self, kind: Kind, text: String, span: Span) {
        if self.limit.allows_another() {
            self.records.push(Record::Line(Line { kind, text, span }));
        }
    }

    /// Numbers a `handle` or a port, since one expression can start many.
    fn name_handler(&mut self, mark: Mark, name: &str) -> String {
        self.handlers += 1;
        let name = format!("{name} #{}", self.handlers);
        self.names.insert(mark, name.clone());
        name
    }

    fn value(&self, value: &Value<'_>) -> String {
        display_briefly(value, self.program, BRIEF)
    }

    fn values(&self, values: &[Value<'_>]) -> String {
        values.iter().map(|value| self.value(value)).collect::<Vec<_>>().join(", ")
    }

    fn operation(&self, operation: &OperationUse) -> &'a str {
        &self.program.effects[operation.label.effect].operations[operation.index].name.text
    }

    /// The source of an expression, on one short line.
    fn source(&self, expr: &Expr) -> String {
        self.text(expr.span)
    }

    fn text(&self, Span { file, start, end }: Span) -> String {
        let text = self.sources.files[file].text.get(start as usize..end as usize).unwrap_or("…");
        let words: Vec<_> = text.split_whitespace().take(BRIEF).collect();
        let line = words.join(" ");
        match line.char_indices().nth(BRIEF) {
            Some((end, _)) => format!("{}…", &line[..end]),
            None => line,
        }
    }

    fn handle(&mut self, mark: Mark, expr: &Expr) {
        if is_real_handle(expr, self.program, self.sources) {
            self.real.insert(mark);
        } else if let Some(generator) = generator_of_for(expr, self.program) {
            let head = self.text(Span { end: generator.span.end, ..expr.span });
            let number = self.name_handler(mark, "for").replace("for ", "");
            self.loops.insert(mark, expr.span);
            self.line(Kind::Scope(mark), format!("{head} {number}"), expr.span);
        } else if let ExprKind::Handle(handler, _) = &expr.kind {
            let is_literal = matches!(handler.kind, ExprKind::Handler(_));
            let name = if is_literal { "handler".to_owned() } else { self.source(handler) };
            let name = self.name_handler(mark, &name);
            self.line(Kind::Scope(mark), format!("handle {name}"), expr.span);
        }
    }

    fn resume(&mut self, mark: Mark, of: Mark, arguments: &[Value<'_>], span: Span) {
        if self.real.contains(&of) {
            return self.records.push(Record::Finish(of, Some(self.values(arguments))));
        }
        if let Some(&span) = self.loops.get(&of) {
            self.loops.insert(mark, span);
            return self.line(Kind::Resumption { mark, of }, "next turn".to_owned(), span);
        }
        let text = format!("resume {} with {}", self.names[&of], self.values(arguments));
        self.line(Kind::Resumption { mark, of }, text, span);
    }
}

impl Observer for Recorder<'_> {
    fn wants_events(&self) -> bool {
        true
    }

    fn event(&mut self, event: Event<'_, '_>) {
        match event {
            Event::Handle { mark, expr } => self.handle(mark, expr),
            Event::Port { mark, expr } => {
                let text = format!("{}: {}", self.name_handler(mark, "port"), self.source(expr));
                self.line(Kind::Scope(mark), text, expr.span);
            }
            Event::Perform { mark, operation, arguments, span, reached } => {
                let name = self.operation(operation);
                let call = format!("{name}({})", self.values(arguments));
                if self.real.contains(&reached) {
                    self.real.insert(mark);
                    self.has_printed |= name == "print";
                    self.line(Kind::Scope(mark), format!("{call} → std::io"), span);
                } else {
                    let text = format!("{call} → {}", self.names[&reached]);
                    self.names.insert(mark, name.to_owned());
                    self.loops.extend(self.loops.get(&reached).map(|&span| (mark, span)));
                    self.line(Kind::Operation { mark, reached }, text, span);
                }
            }
            Event::Resume { mark, of, arguments, span } => self.resume(mark, of, arguments, span),
            Event::Return { to, value, handler } => {
                if let Some(name) = self.names.get(&to) {
                    let text = match self.loops.contains_key(&to) {
                        true => format!("end of {name}"),
                        false => format!("return {} → {name}", self.value(value)),
                    };
                    self.line(Kind::Leaf, text, handler.span);
                }
            }
            Event::Elaborate { mark, call, elaboration } => {
                let Span { file, start, .. } = elaboration.code.span;
                let source = &self.sources.files[file];
                let place = if file == call.span.file {
                    "line ".to_owned()
                } else {
                    format!("{}:", source.name)
                };
                let (line, _) = source.line_and_column(start);
                let text = format!("{} → elaboration at {place}{line}", self.source(call));
                self.line(Kind::Scope(mark), text, call.span);
            }
            Event::Argument { mark, name, code } => {
                let text = format!("argument {}: {}", self.source(name), self.source(code));
                self.line(Kind::Scope(mark), text, code.span);
            }
            Event::Finish { value: Value::Request(_), mark } => {
                self.records.push(Record::Finish(mark, Some("a request".to_owned())));
            }
            Event::Finish { mark, value } => {
                let value = (!self.loops.contains_key(&mark)).then(|| self.value(value));
                self.records.push(Record::Finish(mark, value));
            }
        }
    }
}
