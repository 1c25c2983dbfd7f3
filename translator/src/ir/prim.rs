//! The primitives of Core. What each may do is in the [table of builtins](crate::builtins).

use super::{Atom, Expr, ExternId, Op, Program, Ty, Type, Types};
use crate::builtins::{Behaviour, Builtin, KEY, Shape};
use crate::index::Set;
use crate::lean::{Consume, PushAll, Sort};
use crate::source::Span;
use crate::typed::Operator;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prim {
    /// On two values of one scalar type or two strings, but not integer division.
    Binary(Operator),
    Divide(Span),
    Modulo(Span),
    Power(Span),
    Negate,
    Not,
    /// Of two scalars or strings: -1, 0, 1, or 2 if they have no order.
    Compare,
    /// Of `(text, scalar or string)`: appends the value as `show` prints it.
    Show,
    /// Prints a string as the result of the program.
    PrintResult,
    /// Does nothing, but the value from Rust in its operand lives until here.
    Keep,
    /// A function of the runtime, with the position that it reports if it fails.
    Runtime(Builtin, Span),
    /// A function of the host.
    Extern(ExternId),
}

impl Prim {
    /// Its row in the table. A function of the host has none.
    pub fn builtin(self) -> Option<Builtin> {
        Some(match self {
            Prim::Binary(Operator::Append) => Builtin::Append,
            Prim::Binary(operator) if operator.is_comparison() => Builtin::Comparison,
            Prim::Binary(_) => Builtin::Arithmetic,
            Prim::Divide(_) => Builtin::Div,
            Prim::Modulo(_) => Builtin::Modulo,
            Prim::Power(_) => Builtin::Pow,
            Prim::Negate => Builtin::Negate,
            Prim::Not => Builtin::Not,
            Prim::Compare => Builtin::Compare,
            Prim::Show => Builtin::AppendShown,
            Prim::PrintResult => Builtin::PrintResult,
            Prim::Keep => Builtin::Keep,
            Prim::Runtime(builtin, _) => builtin,
            Prim::Extern(_) => return None,
        })
    }

    /// A function of the host is trusted to be pure, but may still panic or loop.
    pub fn behaviour(self) -> Behaviour {
        self.builtin().map_or(Behaviour::Fails, Builtin::behaviour)
    }

    /// Whether it only reads this operand.
    pub fn borrows(self, index: usize) -> bool {
        self.builtin().is_some_and(|builtin| builtin.borrows(index))
    }

    /// Whether it changes an operand in place if nothing else holds that.
    pub fn updates_in_place(self) -> bool {
        self.builtin().is_some_and(Builtin::updates_in_place)
    }
}

impl Expr {
    /// The function of the runtime that it calls.
    pub fn builtin(&self) -> Option<Builtin> {
        if let Op::Prim(Prim::Runtime(builtin, _)) = self.op { Some(builtin) } else { None }
    }

    pub fn is_builtin(&self, builtin: Builtin) -> bool {
        self.builtin() == Some(builtin)
    }

    /// The collection of which the result is an item, if it could be a reference into that.
    pub fn lender(&self) -> Option<Atom> {
        self.builtin().filter(|it| it.can_lend_result()).map(|_| self.args[0])
    }
}

impl Program {
    /// Whether it finds characters by their number, which takes no search in text known to be ASCII.
    pub fn counts_characters(&self) -> bool {
        use Builtin::{Drop, Length, Substring, Take, TextChars};
        let counts = |expr: &Expr, _| {
            matches!(expr.builtin(), Some(Length | Take | Drop | Substring | TextChars))
        };
        self.functions.values().any(|function| function.body.any_expr(counts))
    }

    /// The types that the runtime orders or hashes for this program or its host, with all that they hold.
    pub fn key_types(&self) -> Set<Ty> {
        let mut keys = Vec::new();
        for function in self.functions.values() {
            function.body.each_expr(|expr, bound| {
                let (Op::Prim(Prim::Runtime(builtin, _)), Some(bound)) = (expr.op, bound) else {
                    return;
                };
                let args = expr.args.iter().map(|&arg| self.type_of(arg)).collect_vec();
                let variables = self.types.instance(builtin, &args, self.vars[bound].ty);
                keys.push_all(
                    variables.into_iter().flatten().filter(|it| it.0 == KEY).map(|it| it.1),
                );
            });
        }
        let hosted = self.host.types.iter().filter_map(|&ty| self.types.key_of(ty));
        keys.push_all(hosted.filter(|&key| self.types.can_be_key(key)));
        self.types.held_within(keys)
    }
}

impl Types {
    /// These types, and those of all the data that their values can hold.
    pub fn held_within(&self, mut unseen: Vec<Ty>) -> Set<Ty> {
        let mut seen = Set::default();
        while let Some(ty) = unseen.pop() {
            match self.get(ty) {
                _ if !seen.insert(ty) => {}
                Type::Builtin(_, parts) | Type::Tuple(parts) => unseen.extend(parts.iter()),
                Type::Data(..) => {
                    unseen.push_all(
                        (0..self.constructor_count(ty)).flat_map(|it| self.fields(ty, it)),
                    );
                }
                Type::Function(..) | Type::Handler(..) | Type::Elaboration(..) => {}
                Type::Extern(_) | Type::Opaque(_) | Type::Param(_) => {}
            }
        }
        seen
    }

    /// Whether no value of the type can hold a closure or a value of the host's.
    pub fn hides_nothing(&self, ty: Ty) -> bool {
        self.held_within(vec![ty]).iter().all(|&held| self.get(held).is_transparent())
    }

    /// What the type variables of a builtin stand for in a call, in the order of their letters.
    /// Gives `None` if the call does not fit its signature.
    pub fn instance(&self, builtin: Builtin, args: &[Ty], result: Ty) -> Option<Vec<(char, Ty)>> {
        let (description, mut variables) = (builtin.description(), Vec::new());
        let fits = self.all_fit(description.params, args, &mut variables)
            && self.fits(description.result, result, &mut variables);
        variables.order();
        fits.then_some(variables)
    }

    fn all_fit(&self, shapes: &[Shape], types: &[Ty], variables: &mut Vec<(char, Ty)>) -> bool {
        shapes.len() == types.len()
            && shapes.iter().zip(types).all(|(&shape, &ty)| self.fits(shape, ty, variables))
    }

    fn fits(&self, shape: Shape, ty: Ty, variables: &mut Vec<(char, Ty)>) -> bool {
        let (is_alike, shapes, parts): (_, &[Shape], _) = match (shape, self.get(ty)) {
            (Shape::Borrowed(&shape), _) => return self.fits(shape, ty, variables),
            (Shape::Variable(letter), _) => {
                if !variables.iter().any(|&(known, _)| known == letter) {
                    variables.push((letter, ty));
                }
                return variables.contains(&(letter, ty));
            }
            (Shape::Builtin(a, shapes), Type::Builtin(b, parts)) => (a == b, shapes, parts),
            (Shape::Tuple(shapes), Type::Tuple(parts)) => (true, shapes, parts),
            (Shape::Maybe(shapes), Type::Data(id, parts)) => (id == self.maybe, shapes, parts),
            (Shape::Result(shapes), Type::Data(id, parts)) => (id == self.result, shapes, parts),
            (Shape::List(shapes), Type::Data(id, parts)) => (id == self.list, shapes, parts),
            _ => return false,
        };
        is_alike && self.all_fit(shapes, &parts, variables)
    }
}
