//! Expressions. Any operand may assign, jump or perform an effect, so the order of evaluation shows.

use super::code::{Arm, Code, Matcher};
use super::library::{LITERALS, OPERATIONS, Operation, PATTERNS, fill};
use super::model::Name;
use super::value::{Type, Value};
use super::{Context, Generator};

/// A value, and a pattern that it may not match.
pub struct Test {
    pub value: Code,
    pub pattern: String,
    pub name: Name,
    pub matcher: Matcher,
}

impl Generator {
    pub fn expr(&mut self, context: &Context, ty: Type, size: usize) -> Code {
        if ty == Type::Unit {
            return Code::unit();
        }
        if size == 0 {
            return self.leaf(context, ty);
        }
        let found = match self.random.below(if size < 4 { 10 } else { 20 }) {
            0..3 => {
                let fits = |it: &&Operation| it.3 == ty && it.2.iter().all(|&ty| self.uses(ty));
                let fitting: Vec<_> = OPERATIONS.iter().filter(fits).collect();
                self.pick(fitting).map(|operation| self.operation(context, operation, size))
            }
            3 | 4 => self.read(context, ty, size),
            5 | 6 => self.perform(context, ty, size),
            7 => self.update(context, Some(ty), size),
            8 => self.call_known(context, Some(ty), size).map(|call| call.0),
            9 => self.update(context, None, size - 1).map(|update| {
                self.count("assignment in an operand");
                bracketed(&Code::block(&[update, self.leaf(context, ty)]))
            }),
            10 => Some(bracketed(&self.block(context, ty, size - 1))),
            11 | 12 => Some(self.conditional(context, ty, size)),
            13 | 14 => Some(self.matching(context, ty, size)),
            15 => Some(self.loop_with_value(context, ty, size)),
            16 => Some(self.labelled_block(context, ty, size)),
            17 => Some(self.region(context, ty, size)),
            _ if ty == Type::Bool => Some(self.short_circuit(context, size)),
            _ => Some(self.call_new(context, ty, size)),
        };
        found.unwrap_or_else(|| self.expr(context, ty, size - 1))
    }

    fn leaf(&mut self, context: &Context, ty: Type) -> Code {
        let read = self.random.percent(75).then(|| self.read(context, ty, 0));
        read.flatten().unwrap_or_else(|| self.literal(context, ty, 0))
    }

    pub fn literal(&mut self, context: &Context, ty: Type, size: usize) -> Code {
        match self.pick(LITERALS.iter().filter(|literal| literal.3 == ty)) {
            Some(literal) => self.operation(context, literal, size),
            None if self.random.percent(20) => Code::int(1).written("one"),
            None => Code::int(self.random.below(7)),
        }
    }

    pub fn operands(&mut self, context: &Context, types: &[Type], size: usize) -> Vec<Code> {
        let each = size.saturating_sub(1).div_ceil(types.len().max(1));
        types.iter().map(|&ty| self.expr(context, ty, each)).collect()
    }

    pub fn operation(&mut self, context: &Context, operation: &Operation, size: usize) -> Code {
        let &(construct, template, takes, _, meaning) = operation;
        self.count(construct);
        let operands = self.operands(context, takes, size);
        Code::all(&operands)
            .map(move |values| meaning(values.items()))
            .written(fill(template, &operands))
    }

    fn short_circuit(&mut self, context: &Context, size: usize) -> Code {
        self.count("&& or ||");
        let [left, right] = [(); 2].map(|()| self.expr(context, Type::Bool, size / 2));
        let truth = |truth| Code::constant(Value::Bool(truth));
        match self.random.percent(50) {
            true => left.choose(&right, &truth(false)).written(format!("({left} && {right})")),
            false => left.choose(&truth(true), &right).written(format!("({left} || {right})")),
        }
    }

    /// Declares the pattern's variable in the context.
    pub fn test(&mut self, context: &mut Context, size: usize) -> Test {
        let usable: Vec<_> =
            PATTERNS.iter().filter(|it| it.0 == Type::Maybe || self.uses(it.0)).collect();
        let &(ty, template, bound, matcher) = self.random.one(&usable);
        if template.contains('|') {
            self.count("or-pattern");
        }
        let update = (ty == Type::Maybe).then(|| self.update(context, Some(ty), size));
        let value = update.flatten().unwrap_or_else(|| self.expr(context, ty, size));
        let (name, binder) = self.binder(context, bound);
        Test { value, pattern: fill(template, &[binder]), name, matcher }
    }

    /// A block that may end in a jump. It never comes first, since it does not tell its type.
    fn later_branch(&mut self, context: &Context, ty: Type, size: usize) -> Code {
        let jump = self.random.percent(35).then(|| self.jump(context, size));
        jump.flatten().unwrap_or_else(|| self.block(context, ty, size))
    }

    pub fn conditional(&mut self, context: &Context, ty: Type, size: usize) -> Code {
        let no = self.later_branch(context, ty, size / 3);
        if self.random.percent(50) {
            let condition = self.expr(context, Type::Bool, size / 3);
            return condition.choose(&self.block(context, ty, size / 2), &no);
        }
        self.count("if let");
        let mut inner = context.clone();
        let Test { value, pattern, name, matcher } = self.test(&mut inner, size / 4);
        // Alternatives are not tried again after `&&`, as they are after a guard.
        let has_more = !pattern.contains('|') && self.random.percent(40);
        let guard = has_more.then(|| self.expr(&inner, Type::Bool, size / 4));
        let more = guard.as_ref().map_or(String::new(), |guard| format!(" && {guard}"));
        let yes = self.block(&inner, ty, size / 2);
        let text = format!("(if let {pattern} = {value}{more} {yes} else {no})");
        value
            .matching(vec![Arm { matcher, name, guard, body: yes }, Arm::otherwise(no)])
            .written(text)
    }

    pub fn matching(&mut self, context: &Context, ty: Type, size: usize) -> Code {
        self.count("guard");
        let mut inner = context.clone();
        let Test { value, pattern, name, matcher } = self.test(&mut inner, size / 4);
        let in_guard = inner.crossing("a guard");
        let mut guard = self.expr(&in_guard, Type::Bool, size / 4);
        if self.random.percent(60) {
            let first = self.block(&in_guard, Type::Unit, 2);
            guard = bracketed(&Code::block(&[first, guard]));
        }
        let (yes, no) =
            (self.block(&inner, ty, size / 3), self.later_branch(context, ty, size / 4));
        let text = format!("(match {value} {{\n{pattern} if {guard} => {yes}\n_ => {no}\n}})");
        let first = Arm { matcher, name, guard: Some(guard), body: yes };
        value.matching(vec![first, Arm::otherwise(no)]).written(text)
    }
}

pub fn bracketed(code: &Code) -> Code {
    code.written(format!("({code})"))
}
