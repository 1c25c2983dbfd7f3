//! Records what the effects of a run do, as text.

use crate::index::{Map, Set};
use crate::interpret::{Event, Mark, Observer, Value, display_briefly};
use crate::source::{Sources, Span};
use crate::typed::{Expr, ExprKind, OperationUse, Program};

use super::{Action, Limit, generator_of_for, is_real_handle};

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
    pub action: Action,
    pub span: Span,
    /// Like `span`, but outside `std`: for an event in there, the program's own last call.
    pub own_span: Option<Span>,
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
    /// The last call that the running computation has made from outside `std`.
    own_call: Option<Span>,
    /// What `own_call` was at each operation, and is again when that is resumed.
    own_call_at: Map<Mark, Option<Span>>,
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
            own_call: None,
            own_call_at: Map::default(),
            limit,
            has_printed: false,
        }
    }

    fn line(&mut self, kind: Kind, action: Action, span: Span) {
        if self.limit.allows_another() {
            let own_span = if self.sources.is_std(span) { self.own_call } else { Some(span) };
            self.records.push(Record::Line(Line { kind, action, span, own_span }));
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
        } else if generator_of_for(expr, self.program).is_some_and(|it| it.span == expr.span) {
            // No `for`, but the handler with which an arm gives up the rest of its port.
            let (name, code) = (self.name_handler(mark, "port"), self.source(expr));
            self.line(Kind::Scope(mark), Action::Port { name, code }, expr.span);
        } else if let Some(generator) = generator_of_for(expr, self.program) {
            let head = self.text(Span { end: generator.span.end, ..expr.span });
            self.name_handler(mark, "for");
            self.loops.insert(mark, expr.span);
            self.line(Kind::Scope(mark), Action::For { head, number: self.handlers }, expr.span);
        } else if let ExprKind::Handle(handler, _) = &expr.kind {
            let is_literal = matches!(handler.kind, ExprKind::Handler(_));
            let name = if is_literal { "handler".to_owned() } else { self.source(handler) };
            let name = self.name_handler(mark, &name);
            self.line(Kind::Scope(mark), Action::Handle { name }, expr.span);
        }
    }

    fn resume(&mut self, mark: Mark, of: Mark, arguments: &[Value<'_>], span: Span) {
        self.own_call = self.own_call_at[&of];
        if self.real.contains(&of) {
            return self.records.push(Record::Finish(of, Some(self.values(arguments))));
        }
        if let Some(&span) = self.loops.get(&of) {
            self.loops.insert(mark, span);
            return self.line(Kind::Resumption { mark, of }, Action::NextTurn, span);
        }
        let (value, state) = arguments.split_at(arguments.len().min(1));
        let action = Action::Resume {
            operation: self.names[&of].clone(),
            value: self.values(value),
            state: (!state.is_empty()).then(|| self.values(state)),
        };
        self.line(Kind::Resumption { mark, of }, action, span);
    }
}

impl Observer for Recorder<'_> {
    fn wants_events(&self) -> bool {
        true
    }

    fn event(&mut self, event: Event<'_, '_>) {
        match event {
            Event::Call(span) if self.sources.is_std(span) => {}
            Event::Call(span) => self.own_call = Some(span),
            Event::Handle { mark, expr } => self.handle(mark, expr),
            Event::Port { mark, expr } => {
                let (name, code) = (self.name_handler(mark, "port"), self.source(expr));
                self.line(Kind::Scope(mark), Action::Port { name, code }, expr.span);
            }
            Event::Perform { mark, operation, arguments, span, reached } => {
                let name = self.operation(operation);
                let call = format!("{name}({})", self.values(arguments));
                self.own_call_at.insert(mark, self.own_call);
                if self.real.contains(&reached) {
                    self.real.insert(mark);
                    self.has_printed |= name == "print";
                    self.line(Kind::Scope(mark), Action::Io { call }, span);
                } else {
                    let action = Action::Perform { call, handler: self.names[&reached].clone() };
                    self.names.insert(mark, name.to_owned());
                    self.loops.extend(self.loops.get(&reached).map(|&span| (mark, span)));
                    self.line(Kind::Operation { mark, reached }, action, span);
                }
            }
            Event::Resume { mark, of, arguments, span } => self.resume(mark, of, arguments, span),
            Event::Return { to, value, handler } => {
                if let Some(name) = self.names.get(&to).cloned() {
                    let action = match self.loops.contains_key(&to) {
                        true => Action::EndOfFor { name, to },
                        false => Action::Return { value: self.value(value), handler: name, to },
                    };
                    self.line(Kind::Leaf, action, handler.span);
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
                let action =
                    Action::Elaborate { call: self.source(call), place: format!("{place}{line}") };
                self.line(Kind::Scope(mark), action, call.span);
            }
            Event::Argument { mark, name, code } => {
                let action = Action::Argument { name: self.source(name), code: self.source(code) };
                self.line(Kind::Scope(mark), action, code.span);
            }
            Event::GiveUp { of, rest } => {
                if let Some(operation) = self.names.get(&of).cloned() {
                    self.line(Kind::Leaf, Action::GiveUp { operation, of }, rest);
                }
            }
            Event::Cleanup { mark, code } => {
                self.line(Kind::Scope(mark), Action::Defer { code: self.source(code) }, code.span);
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
