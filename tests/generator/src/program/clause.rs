//! Handlers as they are written, with every way in which a clause can use `resume`.

use super::Generator;
use super::block::Block;
use super::declare::Operation;
use super::scope::{Context, Entry};
use super::types::{HandlerType, Type, commas};

/// What a clause resumes with, and what it gets back.
struct Resume {
    params: Vec<Type>,
    answer: Type,
}

#[derive(Clone, Copy)]
enum Style {
    Tail,
    Abort,
    Mixed,
    NonTail,
    MultiShot,
    /// `resume` is one more function in scope.
    Free,
}

impl Generator {
    pub(super) fn handler_literal(&mut self, context: &Context, handler: &HandlerType) -> String {
        let HandlerType { handled, input, row, output } = handler;
        let count = self.random.weighted(&[(5, 0), (4, 1), (1, 2)]);
        let params: Vec<_> = (0..count).map(|_| self.ground_type()).collect();
        let params: Vec<_> = params.iter().map(|ty| self.fresh_value(ty)).collect();
        let initial = commas(
            params
                .iter()
                .map(|it| format!("{} = {}", it.name, self.expr(&context.small(), &it.ty))),
        );
        let head = if params.is_empty() { String::new() } else { format!("({initial})") };
        if !params.is_empty() {
            self.count("handler with parameters");
        }
        let operations: Vec<_> = handled.iter().flat_map(|label| self.operations(label)).collect();
        let inside = context.share(operations.len()).in_row(row.clone()).with(params.clone());
        let mut clauses = Vec::new();
        if input != output || self.random.percent(if params.is_empty() { 20 } else { 60 }) {
            clauses.push(self.return_clause(&inside.small(), input, &params, output));
        }
        clauses.extend(
            operations.iter().map(|operation| self.clause(&inside, operation, &params, output)),
        );
        format!("handler{head} {{ {} }}", clauses.join(" "))
    }

    fn return_clause(
        &mut self,
        context: &Context,
        input: &Type,
        params: &[Entry],
        output: &Type,
    ) -> String {
        let value = self.fresh_value(input);
        let mut block = Block::new(&context.with([value.clone()]));
        block.observe(params.iter().chain([&value]).filter(|entry| entry.ty.is_plain()).cloned());
        format!("return({}) {{ {} }}", value.name, self.finish(block, output))
    }

    /// An operation as its clause sees it, with its own type variable rigid.
    pub(super) fn rigid(&mut self, operation: &Operation) -> Operation {
        operation.at(&Type::Variable(self.fresh("_")))
    }

    fn clause(
        &mut self,
        context: &Context,
        operation: &Operation,
        params: &[Entry],
        answer: &Type,
    ) -> String {
        let operation = self.rigid(operation);
        let mut bound = Vec::new();
        let patterns = self.binders(&operation.params, &mut bound);
        let params = [operation.result].into_iter().chain(params.iter().map(|it| it.ty.clone()));
        let resume = Resume { params: params.collect(), answer: answer.clone() };
        let count = self.random.below(if context.size > 1 { 3 } else { 1 });
        let mut block = self.statements(&context.with(bound.clone()), count);
        for entry in bound.iter().filter(|entry| !entry.ty.is_plain()) {
            self.put_to_use(&mut block, entry);
        }
        let body = self.resuming(block, &resume);
        format!("{}({patterns}) {{ {body} }}", operation.name)
    }

    fn resuming(&mut self, mut block: Block, resume: &Resume) -> String {
        let (context, answer) = (block.context.clone(), &resume.answer);
        let can_abort = usize::from(self.can_make(&context, answer));
        let style = match self.can_make(&context, &resume.params[0]) {
            false => Style::Abort,
            true if !answer.is_plain() && self.random.percent(80) => {
                if let Some(stored) = self.storing(&context, resume) {
                    return block.close(&stored);
                }
                Style::Tail
            }
            true => self.random.weighted(&[
                (10, Style::Tail),
                (can_abort, Style::Abort),
                (3 * can_abort, Style::Mixed),
                (4, Style::NonTail),
                (3, Style::MultiShot),
                (2 * can_abort, Style::Free),
            ]),
        };
        let (construct, times) = match style {
            Style::Abort => ("clause that aborts", 0),
            Style::NonTail => ("clause that goes on after it resumes", 1),
            Style::MultiShot => ("clause that resumes twice", 2),
            Style::Tail => {
                self.count("clause that resumes last");
                let last = self.resumption(&context, resume);
                return block.close(&last);
            }
            Style::Mixed => {
                self.count("clause that resumes or aborts");
                let (condition, last) =
                    (self.condition(&context.small()), self.resumption(&context, resume));
                let otherwise = self.expr(&context.small(), answer);
                return block.close(&format!("if {condition} {{ {last} }} else {{ {otherwise} }}"));
            }
            Style::Free => {
                let last = self.using_freely(&context, resume);
                return block.close(&last);
            }
        };
        self.count(construct);
        for _ in 0..times {
            let call = self.resumption(&block.context, resume);
            self.bind(&mut block, (call, answer.clone()));
        }
        self.finish(block, answer)
    }

    fn resumption(&mut self, context: &Context, resume: &Resume) -> String {
        let sized = context.sized(context.size.clamp(1, 3) * resume.params.len() + 1);
        let sized = if context.size == 0 { context.clone() } else { sized };
        format!("resume({})", self.exprs(&sized, &resume.params))
    }

    /// Gives `resume` a name, which nested clauses see too, and calls it under a handler or anywhere.
    fn using_freely(&mut self, context: &Context, resume: &Resume) -> String {
        self.count("resume as a value");
        let Resume { params, answer } = resume;
        let entry = self.fresh_value(&Type::function(params.clone(), &context.row, answer));
        let mut block = Block::new(context);
        block.declare(format!("let {} = resume;", entry.name), entry.clone());
        let context = block.context.clone();
        let call = &mut |generator: &mut Self, context: &Context| {
            generator.body(context, std::slice::from_ref(&entry), answer)
        };
        let last = if context.size > 1 && self.random.percent(50) {
            self.count("resume under a handler");
            let label = self.label();
            let handled = self.handle(&context.share(1), vec![label], answer, answer, call);
            self.coerce(&context, handled, answer)
        } else {
            call(self, &context)
        };
        block.close(&last)
    }

    /// An answer that holds `resume`, to be called after the clause has ended.
    fn storing(&mut self, context: &Context, resume: &Resume) -> Option<String> {
        let answer = &resume.answer;
        let text = match answer {
            Type::Task(_, row) if *row == context.row => {
                let rest = self.lambda(
                    context,
                    &[Type::Int],
                    row,
                    answer,
                    &mut |generator, context, _| generator.resumption(context, resume),
                );
                format!("Paused({}, {rest})", self.expr(&context.small(), &Type::Int))
            }
            Type::Function(params, row, result) if *row == context.row => {
                self.lambda(context, params, row, result, &mut |generator, context, _| {
                    format!(
                        "{}({})",
                        generator.resumption(context, resume),
                        generator.exprs(context, params)
                    )
                })
            }
            _ => return None,
        };
        self.count("clause that stores resume");
        Some(text)
    }
}
