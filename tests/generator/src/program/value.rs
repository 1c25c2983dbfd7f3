//! The expressions that a type itself suggests: literals, operators, constructors and lambdas.

use super::Generator;
use super::scope::{Context, Entry};
use super::types::{Row, Type, commas};

const LARGE_INTS: [&str; 4] = ["(-1)", "1000003", "9223372036854775807", "(-9223372036854775808)"];
const FLOATS: [&str; 5] = ["0.0", "0.5", "1.5", "(-2.25)", "1.0e300"];
const STRINGS: [&str; 7] =
    [r#""""#, r#""a""#, r#""bc""#, r#""-""#, r#""é{}""#, r#""\n""#, r#""q\"""#];

impl Generator {
    /// A variable if there is one, or else the simplest value.
    pub(super) fn leaf(&mut self, context: &Context, ty: &Type) -> String {
        let can_build = self.can_build(context, ty);
        let visible = self.visible(context);
        let fitting = visible.iter().filter(|entry| entry.is_simple() && fits(&entry.ty, ty));
        match self.random.recent(fitting) {
            Some(entry) if !can_build || self.random.percent(85) => entry.name.clone(),
            _ if can_build => self.build(&context.sized(0), ty),
            _ => r#"panic("no value")"#.to_owned(),
        }
    }

    pub(super) fn can_make(&self, context: &Context, ty: &Type) -> bool {
        context.has_value(ty) || self.can_build(context, ty)
    }

    pub(super) fn can_build(&self, context: &Context, ty: &Type) -> bool {
        let can_make = |ty| self.can_make(context, ty);
        match ty {
            Type::Variable(_) => false,
            Type::Tuple(items) => items.iter().all(can_make),
            Type::Data(..) | Type::Task(..) => self.constructors(ty)[0].1.iter().all(can_make),
            Type::Function(params, _, result) => params.contains(result) || can_make(result),
            _ => true,
        }
    }

    pub(super) fn literal(&mut self, ty: &Type) -> Option<String> {
        Some(match ty {
            Type::Int if self.random.percent(6) => self.random.one(&LARGE_INTS).to_owned(),
            Type::Int => self.random.below(10).to_string(),
            Type::Float => self.random.one(&FLOATS).to_owned(),
            Type::Bool => self.random.percent(50).to_string(),
            Type::String => self.random.one(&STRINGS).to_owned(),
            _ => return None,
        })
    }

    pub(super) fn build(&mut self, context: &Context, ty: &Type) -> String {
        if context.size == 0
            && let Some(literal) = self.literal(ty)
        {
            return match literal.parse() {
                Ok(number @ 0..10) if self.form.hides_constants => {
                    format!("length({:?})", ".".repeat(number))
                }
                _ => literal,
            };
        }
        match ty {
            Type::Int => self.arithmetic(context),
            Type::Float => {
                let (operand, operator) =
                    (self.expr(&context.share(2), ty), self.random.one(&["+", "-", "*", "/"]));
                format!(
                    "({operand} {operator} to_float({}))",
                    self.expr(&context.share(2), &Type::Int)
                )
            }
            Type::Bool => self.condition(context),
            Type::String => self.string(context),
            Type::Tuple(items) => format!("({})", self.exprs(context, items)),
            Type::Data(name, items)
                if name == "List"
                    && self.can_make(context, &items[0])
                    && self.random.percent(70) =>
            {
                let items = vec![items[0].clone(); self.random.below(4)];
                format!("[{}]", self.exprs(context, &items))
            }
            Type::Data(..) | Type::Task(..) => self.construct(context, ty),
            Type::Function(params, row, result) => {
                self.lambda(context, params, row, result, &mut |generator, context, params| {
                    generator.body(context, params, result)
                })
            }
            Type::Handler(handler) => self.handler_literal(context, handler),
            Type::Elaboration(label, target) => self.elaboration_literal(context, label, target),
            Type::Variable(_) => self.leaf(context, ty),
        }
    }

    /// One expression for each type, with commas between.
    pub(super) fn exprs(&mut self, context: &Context, types: &[Type]) -> String {
        let context = context.share(types.len());
        commas(types.iter().map(|ty| self.expr(&context, ty)))
    }

    fn binary(&mut self, context: &Context, operators: &[&str], ty: &Type) -> String {
        let (half, operator) = (context.share(2), self.random.one(operators));
        format!("({} {operator} {})", self.expr(&half, ty), self.expr(&half, ty))
    }

    fn arithmetic(&mut self, context: &Context) -> String {
        let ints = [Type::Int, Type::Int];
        match self.random.below(60) {
            0 => {
                self.count("operation that may fail");
                match self.random.one(&["/", "%", "div", "modulo", "pow"]) {
                    operator @ ("/" | "%") => self.binary(context, &[operator], &Type::Int),
                    function => format!("{function}({})", self.exprs(context, &ints)),
                }
            }
            1..7 => {
                let rest = self.random.one(&["% 3", "% 7", "/ 2", "% (-5)", "/ (-1)"]);
                format!("({} {rest})", self.expr(&context.share(1), &Type::Int))
            }
            7..9 => format!("(-({}))", self.expr(&context.share(1), &Type::Int)),
            9..12 => format!("length({})", self.expr(&context.share(1), &Type::String)),
            12..16 => format!(
                "{}({})",
                self.random.one(&["min", "max", "sub"]),
                self.exprs(context, &ints)
            ),
            _ => self.binary(context, &["+", "-", "-", "* 3 +", "*"], &Type::Int),
        }
    }

    /// A `Bool` that is seldom a constant.
    pub(super) fn condition(&mut self, context: &Context) -> String {
        match self.random.below(10) {
            0 if context.size > 0 => self.binary(context, &["&&", "||"], &Type::Bool),
            1 if context.size > 0 => format!("(!{})", self.expr(&context.share(1), &Type::Bool)),
            2..5 => format!("({} % 2 == 0)", self.expr(&context.share(1), &Type::Int)),
            _ => {
                let ty = Some(self.ground_type()).filter(|ty| self.is_comparable(ty));
                let operators = ["<", "<=", ">", ">=", "==", "!="];
                self.binary(context, &operators, &ty.unwrap_or(Type::Int))
            }
        }
    }

    fn string(&mut self, context: &Context) -> String {
        match self.random.below(10) {
            0..3 => {
                let ty = self.plain_type(context);
                format!("show({})", self.expr(&context.share(1), &ty))
            }
            3 => {
                let function = self.random.one(&["take", "drop"]);
                format!("{function}({})", self.exprs(context, &[Type::Int, Type::String]))
            }
            _ => self.binary(context, &["++"], &Type::String),
        }
    }

    fn construct(&mut self, context: &Context, ty: &Type) -> String {
        let mut constructors = self.constructors(ty);
        constructors.retain(|(_, fields)| fields.iter().all(|ty| self.can_make(context, ty)));
        let is_small = |(_, fields): &(String, Vec<Type>)| {
            fields.iter().all(|field| field.is_plain() && !field.has(&|part| part == ty))
        };
        let choices = constructors.iter().filter(|it| context.size > 0 || is_small(it));
        let (name, fields) = self.random.recent(choices).unwrap_or(&constructors[0]);
        format!("{name}({})", self.exprs(context, fields))
    }

    pub(super) fn lambda(
        &mut self,
        context: &Context,
        params: &[Type],
        row: &Row,
        result: &Type,
        body: &mut dyn FnMut(&mut Self, &Context, &[Entry]) -> String,
    ) -> String {
        self.count("closure");
        let params: Vec<_> = params.iter().map(|ty| self.fresh_value(ty)).collect();
        let inside =
            if row.tail.is_some() { row.clone() } else { self.open(row.labels().to_vec()) };
        let body = body(self, &context.share(1).in_row(inside).with(params.clone()), &params);
        format!("(fn{} {{ {body} }})", self.header(&params, row, result, false))
    }

    /// The parameters and result of a function, with the annotations that the form asks for.
    pub(super) fn header(
        &self,
        params: &[Entry],
        row: &Row,
        result: &Type,
        is_forced: bool,
    ) -> String {
        let is_full = is_forced || self.form.is_annotated || !result.is_plain();
        let params = commas(params.iter().map(|Entry { name, ty, .. }| {
            if is_full || !ty.is_plain() { format!("{name}: {ty}") } else { name.clone() }
        }));
        if is_full { format!("({params}) {row} {result}") } else { format!("({params})") }
    }
}

/// Whether a variable of type `found` can be named where `wanted` is: a closed row is opened.
fn fits(found: &Type, wanted: &Type) -> bool {
    match (found, wanted) {
        (Type::Function(params, row, result), Type::Function(others, larger, other))
            if row.tail.is_none() =>
        {
            (params, result) == (others, other) && larger.lacks(row).is_empty()
        }
        _ => found == wanted,
    }
}
