//! Blocks and their statements.

use super::code::{Arm, Code};
use super::expr::Test;
use super::library::plain;
use super::model::{Effect, Name};
use super::value::{Type, Value};
use super::{Context, Generator, Variable};

impl Generator {
    pub fn block(&mut self, context: &Context, ty: Type, size: usize) -> Code {
        let mut inner = context.clone();
        let owed = inner.owed.take().map(|effect| self.request_of(&mut inner, effect, 1));
        let mut parts: Vec<_> = owed.into_iter().collect();
        parts.extend(self.statements(&mut inner, size));
        if size > 1 && self.random.percent(30) {
            parts.extend(self.jump_if(&inner, 1));
            parts.extend(self.update(&inner, None, 0));
        }
        if ty == Type::Unit && parts.is_empty() {
            parts.push(self.statement(&mut inner, 0));
        }
        parts.push(self.expr(&inner, ty, size / 5));
        Code::block(&parts)
    }

    /// Often prints the variables that they declare, after them.
    pub fn statements(&mut self, context: &mut Context, size: usize) -> Vec<Code> {
        let (known, count) = (context.variables.len(), self.random.between(1, 2).min(size));
        let mut parts: Vec<_> =
            (0..count).map(|_| self.statement(context, (size - 1) / count)).collect();
        if context.variables.len() > known && self.random.percent(70) {
            parts.push(self.print(&context.variables[known..]));
        }
        parts
    }

    pub fn statement(&mut self, context: &mut Context, size: usize) -> Code {
        let ty = self.some_type();
        let choice = if size < 3 { self.random.below(15) } else { self.random.between(9, 29) };
        let found = match choice {
            0..6 => self.update(context, None, size),
            6 => self.assign_two(context, size),
            7 | 8 => self.request(context, size),
            9 | 10 => self.jump_if(context, size),
            11 => self.let_else(context, size),
            12 => self.resume_and_go_on(context, size),
            13 => {
                self.call_known(context, None, size).map(|(call, ty)| self.keep(context, &call, ty))
            }
            14 => Some(self.declare(context, ty, size)),
            15..20 => Some(self.some_loop(context, size)),
            20 => Some(self.conditional(context, Type::Unit, size)),
            21 => Some(self.matching(context, Type::Unit, size)),
            22 | 23 => Some(self.region(context, Type::Unit, size)),
            24 => Some(self.closure(context, size)),
            25 | 26 => {
                let call = self.call_new(context, ty, size);
                Some(self.keep(context, &call, ty))
            }
            27 => Some(self.declare(context, ty, size)),
            _ => Some(self.control(context, size)),
        };
        found
            .or_else(|| self.update(context, None, size))
            .unwrap_or_else(|| self.declare(context, ty, size))
    }

    /// `let mut`, with a new value or one that another variable holds too.
    pub fn declare(&mut self, context: &mut Context, ty: Type, size: usize) -> Code {
        let value = match self.random.percent(40) {
            true => self.literal(context, ty, size),
            false => self.expr(context, ty, size),
        };
        self.keep(context, &value, ty)
    }

    pub fn keep(&mut self, context: &mut Context, value: &Code, ty: Type) -> Code {
        let is_annotated = self.random.percent(25);
        self.let_mut(context, value, ty, is_annotated).1
    }

    pub fn let_mut(
        &mut self,
        context: &mut Context,
        value: &Code,
        ty: Type,
        is_annotated: bool,
    ) -> (Name, Code) {
        self.count("let mut");
        if is_annotated && ty == Type::Grid {
            self.count("type alias");
        }
        let name = self.fresh("x");
        context.declare(&name, ty, true);
        let annotation = if is_annotated { format!(": {}", ty.name()) } else { String::new() };
        let code = value.stored_in(&name).written(format!("let mut {name}{annotation} = {value}"));
        (name, code)
    }

    fn let_else(&mut self, context: &mut Context, size: usize) -> Option<Code> {
        let jump = self.jump(context, size / 2)?;
        self.count("let else");
        let Test { value, pattern, name, matcher } = self.test(context, size / 2);
        let text = format!("let ({pattern}) = {value} else {jump}");
        let arms = vec![Arm::new(matcher, &name, Code::unit()), Arm::otherwise(jump)];
        Some(value.matching(arms).written(text))
    }

    fn jump_if(&mut self, context: &Context, size: usize) -> Option<Code> {
        let jump = self.jump(context, size / 2)?;
        let condition = self.expr(context, Type::Bool, size / 2);
        Some(condition.choose(&jump, &Code::unit()).written(format!("if {condition} {jump}")))
    }

    /// A block that ends in `break`, `continue` or `return`.
    pub fn jump(&mut self, context: &Context, size: usize) -> Option<Code> {
        let target = self.pick(&context.targets)?;
        let short = target.short.filter(|_| self.random.percent(60));
        let head = short.unwrap_or(&target.text);
        self.count(head.split(' ').next().unwrap_or(head));
        if head.contains('\'') {
            self.count("jump to a label");
        }
        target.crosses.iter().for_each(|it| self.count(&format!("jump out of {it}")));
        let value = self.expr(context, target.ty, size);
        let text =
            if target.ty == Type::Unit { head.to_owned() } else { format!("{head} {value}") };
        let before = self.random.percent(30).then(|| self.update(context, None, 0)).flatten();
        let jump = value.jump(&target.label).written(text);
        Some(Code::block(&before.into_iter().chain([jump]).collect::<Vec<_>>()))
    }

    pub fn print(&mut self, variables: &[Variable]) -> Code {
        self.count("println!");
        let values: Vec<_> = variables.iter().map(|it| Code::variable(&it.name)).collect();
        let holes: Vec<_> = values.iter().map(|name| format!("{{{name}}}")).collect();
        let line = |values: Value| {
            let words: Vec<_> = values.items().iter().map(plain).collect();
            Some(Value::Text(words.join(" ") + "\n"))
        };
        let print = Code::all(&values).map(line).perform(Effect::Console);
        print.written(format!("println!(\"{}\")", holes.join(" ")))
    }
}
