//! Programs of numbers alone, dense with operations whose every result depends on a handler's state.
//!
//! Among all the types and constructs, a state seldom changes in a branch and shows afterwards. Here
//! it mostly does, so that a state which is lost, or shared between two resumptions, changes the output.

use super::Generator;
use super::scope::Context;
use super::types::{Type, commas};

/// An effect whose operations take and give an `Int`.
#[derive(Clone, PartialEq)]
struct Counter {
    name: String,
    operations: Vec<String>,
}

/// Where a number is computed.
#[derive(Clone)]
struct Place<'a> {
    all: &'a [Counter],
    /// The nearest last.
    handled: Vec<&'a Counter>,
    context: Context,
}

impl<'a> Place<'a> {
    fn share(&self, parts: usize) -> Self {
        Self { context: self.context.share(parts), ..self.clone() }
    }
}

impl Generator {
    pub(super) fn stateful_program(&mut self, context: &Context) -> String {
        self.count("program dense with state");
        let all: Vec<_> = (0..self.random.between(1, 3)).map(|_| self.declare_counter()).collect();
        self.handle_counter(&Place { all: &all, handled: Vec::new(), context: context.clone() })
    }

    fn declare_counter(&mut self) -> Counter {
        let name = self.fresh("E");
        let operations: Vec<_> = (0..self.random.between(1, 3)).map(|_| self.fresh("op")).collect();
        let signatures = commas(operations.iter().map(|name| format!("{name}(Int) Int")));
        self.declarations.push(format!("effect {name} {{ {signatures} }}"));
        Counter { name, operations }
    }

    /// A new variable, and a place that sees it.
    fn with_number<'a>(&mut self, place: &Place<'a>) -> (String, Place<'a>) {
        let entry = self.fresh_value(&Type::Int);
        (entry.name.clone(), Place { context: place.context.with([entry]), ..place.clone() })
    }

    fn number(&mut self, place: &Place<'_>) -> String {
        if place.context.size < 3 {
            let leaf = self.leaf(&place.context.sized(0), &Type::Int);
            return match self.random.recent(place.handled.iter().copied()) {
                Some(counter) if place.context.size > 0 => {
                    format!("{}({leaf})", self.random.one(&counter.operations))
                }
                _ => leaf,
            };
        }
        let (half, third) = (place.share(2), place.share(3));
        match self.random.below(20) {
            0..4 => format!("({} - 3 * {})", self.number(&half), self.number(&half)),
            4..7 => {
                let (first, (name, rest)) = (self.number(&half), self.with_number(&half));
                format!("({{ let {name} = {first}; {} * 5 + {name} }})", self.number(&rest))
            }
            7..12 => {
                let [test, yes, no, after] = [(); 4].map(|()| self.number(&third));
                format!("((if {test} % 2 == 0 {{ {yes} }} else {{ {no} }}) - 3 * {after})")
            }
            12 => {
                let (first, (name, inside)) = (self.number(&half), self.with_number(&half));
                let step = self.number(&inside);
                format!("foldl(fn({name}, sum) {{ {step} - 3 * sum }}, {first}, [1, 2])")
            }
            13..16 => self.call_counting_function(place),
            16 if !place.handled.is_empty() => {
                let (mut inside, counter) = (place.share(1), self.random.one(&place.handled));
                let nearest = inside.handled.iter().rposition(|it| *it == counter);
                inside.handled.remove(nearest.expect("it is among them"));
                self.count("lift");
                format!("(lift[{}] {})", counter.name, self.number(&inside))
            }
            _ => self.handle_counter(place),
        }
    }

    fn call_counting_function(&mut self, place: &Place<'_>) -> String {
        let handled = place.all.iter().filter(|counter| place.handled.contains(counter));
        let context = Context::top_level(place.context.row.clone(), place.context.size / 2);
        let (n, inside) =
            self.with_number(&Place { handled: handled.collect(), context, ..*place });
        let (name, row) = (self.fresh("f"), commas(inside.handled.iter().map(|it| &it.name)));
        let (last, step) = (self.number(&inside.share(2)), self.number(&inside));
        let again = match self.random.below(3) {
            0 => format!("{step}; {name}({n} - 1)"),
            1 => format!("{step} - 3 * {name}({n} - 1)"),
            _ => format!("{name}({n} - 1) - 3 * {step}"),
        };
        self.count("recursion");
        self.declarations.push(format!(
            "fn {name}({n}: Int) <{row}> Int {{ if {n} <= 0 {{ {last} }} else {{ {again} }} }}"
        ));
        format!("({name}({}) - 3 * {name}(0))", self.random.between(1, 2))
    }

    /// The state is a parameter of the handler, or of its answer.
    fn handle_counter(&mut self, place: &Place<'_>) -> String {
        self.count("handle");
        let (counter, is_in_answer) =
            (&place.all[self.random.below(place.all.len())], self.random.percent(15));
        let mut inside = place.share(1);
        inside.handled.push(counter);
        let body = self.number(&inside);
        let outside = Place { context: place.context.sized(0), ..place.clone() };
        let (first, (state, outside)) = (self.number(&outside), self.with_number(&outside));
        let clause = |name: &str, value: &str, body: String| match is_in_answer {
            true => format!("{name}({value}) {{ fn({state}) {{ {body} }} }}"),
            false => format!("{name}({value}) {{ {body} }}"),
        };
        let mut clauses = clause("return", "value", format!("value * 7 + {state}"));
        for name in &counter.operations {
            let (value, outside) = self.with_number(&outside);
            let both = format!("({state} * 3 + {value})");
            let body = self.counting_clause(&outside, &state, &both, is_in_answer);
            clauses += &format!(" {}", clause(name, &value, body));
        }
        match is_in_answer {
            true => format!("(handle[handler {{ {clauses} }}] {body})({first})"),
            false => format!("(handle[handler({state} = {first}) {{ {clauses} }}] {body})"),
        }
    }

    /// `both` depends on the state and on the operation's argument.
    fn counting_clause(
        &mut self,
        place: &Place<'_>,
        state: &str,
        both: &str,
        is_in_answer: bool,
    ) -> String {
        let [resumed, again] = [(); 2].map(|()| {
            let size = usize::from(self.random.percent(25));
            let other = self.number(&Place { context: place.context.sized(size), ..place.clone() });
            let next =
                if self.random.percent(80) { format!("{both} + 1") } else { state.to_owned() };
            match is_in_answer {
                true => format!("resume({both} + {other})({next})"),
                false => format!("resume({both} + {other}, {next})"),
            }
        });
        let sometimes = |odds: usize, then: &str| {
            format!("if {both} % {odds} == 0 {{ {then} }} else {{ {resumed} }}")
        };
        let (construct, body) = match self.random.below(10) {
            0 => ("clause that resumes or aborts", sometimes(7, both)),
            1 | 2 => ("clause that goes on after it resumes", format!("{resumed} * 3 + {state}")),
            3 => ("clause that resumes twice", sometimes(5, &format!("{resumed} - 3 * {again}"))),
            _ => ("clause that resumes last", resumed),
        };
        self.count(construct);
        body
    }
}
