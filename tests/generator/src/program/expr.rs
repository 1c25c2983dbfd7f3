//! The choice of an expression, and the forms that need no module of their own.

use super::block::Block;
use super::scope::Context;
use super::types::{Row, Type, commas};
use super::{Generator, Typed};

/// Makes an expression, if it can: of the given type where that is easy, or else of any.
type Production = fn(&mut Generator, &Context, &Type) -> Option<Typed>;

/// The first productions, which may make something small whatever the size.
const SMALL: usize = 2;

const PRODUCTIONS: [(usize, Production); 19] = [
    (20, Generator::built),
    (30, Generator::perform),
    (26, Generator::block),
    (8, Generator::movable_block),
    (10, Generator::conditional),
    (10, Generator::matching),
    (30, Generator::use_local),
    (36, Generator::call_top_level),
    (4, Generator::call_under_several_handlers),
    (8, Generator::local_function),
    (3, Generator::call_computed),
    (2, Generator::operation_as_value),
    (12, Generator::iterate),
    (22, Generator::handle_something),
    (5, Generator::store_resumptions),
    (14, Generator::lift),
    (16, Generator::elaborate_something),
    (8, Generator::ports),
    (2, Generator::top_level_value),
];

impl Generator {
    pub(super) fn expr(&mut self, context: &Context, ty: &Type) -> String {
        if matches!(ty, Type::Handler(_) | Type::Elaboration(..)) {
            return self.first_class(context, ty);
        }
        let value = self.anything(context, ty);
        self.coerce(context, value, ty)
    }

    /// An expression whose type is often `ty`.
    pub(super) fn anything(&mut self, context: &Context, ty: &Type) -> Typed {
        loop {
            let production = match context.size {
                0 => return (self.leaf(context, ty), ty.clone()),
                1..4 => self.random.weighted(&[
                    (3, Self::perform as Production),
                    (3, Self::built),
                    (1, Self::use_local),
                    (3, |generator, context, ty| Some((generator.leaf(context, ty), ty.clone()))),
                ]),
                // A large share is not to be spent on one operation or literal.
                24.. => self.random.weighted(&PRODUCTIONS[SMALL..]),
                _ => self.random.weighted(&PRODUCTIONS),
            };
            if let Some(value) = production(self, context, ty) {
                return value;
            }
        }
    }

    /// A handler or an elaboration, in the forms whose type inference knows by the time it is used.
    fn first_class(&mut self, context: &Context, ty: &Type) -> String {
        if context.has_value(ty) && self.random.percent(60) {
            self.leaf(context, ty)
        } else if context.size > 3 && self.random.percent(25) {
            self.count("handler or elaboration chosen at run time");
            self.branch(context, ty)
        } else {
            self.build(context, ty)
        }
    }

    fn built(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        self.can_build(context, ty).then(|| (self.build(context, ty), ty.clone()))
    }

    fn branch(&mut self, context: &Context, ty: &Type) -> String {
        let (condition, half) = (self.condition(&context.small()), context.share(2));
        format!(
            "(if {condition} {{ {} }} else {{ {} }})",
            self.expr(&half, ty),
            self.expr(&half, ty)
        )
    }

    fn conditional(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        if !self.random.percent(8) {
            return Some((self.branch(context, ty), ty.clone()));
        }
        self.count("operation that may fail");
        let (condition, message) = (self.condition(&context.small()), self.fresh("failure "));
        let rest = self.expr(&context.share(1), ty);
        Some((format!("({{ if {condition} {{ panic({message:?}) }}; {rest} }})"), ty.clone()))
    }

    /// One of the higher-order functions of `std`.
    fn iterate(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        self.count("higher-order function of std");
        let item = self.scalar_type();
        let total = if ty.is_plain() { ty.clone() } else { Type::Int };
        let items = match item {
            Type::Int if self.random.percent(50) => {
                format!("range(0, {})", self.random.between(1, 4))
            }
            _ => self.expr(&context.small(), &Type::list(item.clone())),
        };
        let name =
            self.random.one(&["map", "filter", "for_each", "foldl", "foldr", "loop::repeat"]);
        let (params, result, ty) = match name {
            "map" => (vec![item], total.clone(), Type::list(total)),
            "filter" => (vec![item.clone()], Type::Bool, Type::list(item)),
            "for_each" => (vec![item], Type::UNIT, Type::UNIT),
            "loop::repeat" => (vec![Type::Int], Type::UNIT, Type::UNIT),
            _ => (vec![item, total.clone()], total.clone(), total),
        };
        let function =
            self.lambda(context, &params, &context.row, &result, &mut |generator, context, _| {
                generator.effectful(context, &result)
            });
        let arguments = match name {
            "loop::repeat" => vec![self.random.between(1, 4).to_string(), function],
            "foldl" | "foldr" => vec![function, self.leaf(context, &ty), items],
            _ => vec![function, items],
        };
        Some((format!("{name}({})", commas(arguments)), ty))
    }

    fn operation_as_value(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let (label, operation) = self.choose_operation(context, &Type::Int)?;
        if label.is_higher_order() || operation.aborts() {
            return None;
        }
        self.count("operation as a value");
        let operation = operation.at(&Type::Int);
        let row = Row::new(vec![label], None);
        let mut block = Block::new(&context.share(2));
        self.bind(
            &mut block,
            (operation.name, Type::function(operation.params, &row, &operation.result)),
        );
        Some((self.finish(block, ty), ty.clone()))
    }

    fn top_level_value(&mut self, context: &Context, _: &Type) -> Option<Typed> {
        self.count("top-level value");
        let (row, ty) = (self.open(Vec::new()), self.ground_type());
        let text = self.expr(&Context::top_level(row, context.size - 1), &ty);
        let entry = self.fresh_value(&ty);
        self.declarations.push(format!("let {} = {text};", entry.name));
        self.globals.push(entry.clone().into());
        Some((entry.name, ty))
    }
}
