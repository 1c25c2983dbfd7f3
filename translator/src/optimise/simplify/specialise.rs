//! Specialises a function for the closures and handlers that it is given.
//!
//! ```text
//! map(xs, fn(x) { x + n })                         map_add(xs, n)
//! fn map(xs, f) { .. f(x) .. map(rest, f) }   =>   fn map_add(xs, n) { .. x + n .. }
//! ```
//!
//! The [`Shape`] of an argument is what is known of it: a tree of closures, handlers and the
//! constructors around them. Its unknown parts are the *leaves*, here `n`. There is one copy for
//! each function and list of shapes, and it takes the leaves as its parameters.
//!
//! A recursion can ask for ever larger shapes, which the limits below prevent. Compare Peyton
//! Jones, "Call-pattern Specialisation for Haskell Programs" (2007).

use super::rebuild::Rebuilder;
use super::{Progress, Simplifier};
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::{Consume, PushAll};

/// The most nodes in the shapes of one call.
const MAX_PARTS: usize = 48;
/// How often a closure may occur inside itself in a shape.
const MAX_REPEATS: usize = 3;
/// How long a chain of copies may get in which each was asked for by the one before.
const MAX_GENERATION: usize = 64;

/// How many copies of a function its own recursion may ask for, over all passes.
const MAX_RECURSIVE_COPIES: usize = 12;

/// What is known of an argument.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Unknown,
    Made(Op, Ty, Vec<Shape>),
}

#[derive(Default)]
pub(super) struct Specialisations {
    copies: Map<(FuncId, Vec<Shape>), FuncId>,
    /// The function that a copy was made from, and the copy's generation.
    ancestry: Map<FuncId, (FuncId, usize)>,
    /// The answers of [`Simplifier::matters`], for each parameter.
    matters: Map<FuncId, Vec<bool>>,
}

/// The search for the shapes of one call's arguments.
struct ShapeSearch {
    /// The unknown parts, in order.
    leaves: Vec<Atom>,
    /// The constructors around the part that is being examined.
    path: Vec<Op>,
    parts_left: usize,
    repeats: usize,
}

impl Rebuilder<'_, '_, '_> {
    /// Redirects the expression to a copy of its function, whose arguments start at `first`.
    pub(super) fn specialise(&mut self, expr: &mut Expr, first: usize) {
        let function = expr.op.function().expect("it names a function");
        let args = &expr.args[first..];
        if args.iter().all(|&arg| self.definition(arg).is_none()) {
            return;
        }
        let original = |function| {
            self.simplifier
                .specialisations
                .ancestry
                .get(&function)
                .map_or(function, |&(original, _)| original)
        };
        let cycle = |function| self.simplifier.cycles.get(&original(function));
        let recurs = self.simplifier.progress.get(&function) == Some(&Progress::Started)
            || original(self.function) == original(function)
            || cycle(function).is_some() && cycle(function) == cycle(self.function);
        let source = original(function);
        let mut search = ShapeSearch {
            leaves: Vec::new(),
            path: Vec::new(),
            parts_left: MAX_PARTS,
            repeats: if recurs { 0 } else { MAX_REPEATS },
        };
        let mut shapes = Vec::new();
        for (index, &arg) in args.iter().enumerate() {
            let piles_up = self.simplifier.piles.contains(&(source, self.program().type_of(arg)));
            let matters = !piles_up && self.simplifier.matters(function, index);
            shapes.push(self.shape(&mut search, arg, matters));
        }
        if shapes.iter().all(|shape| *shape == Shape::Unknown) {
            return;
        }
        let key = (function, shapes);
        let copy = match self.simplifier.specialisations.copies.get(&key).copied() {
            Some(copy) => copy,
            None if recurs
                && (self.wraps_own_parameter(args, &search.leaves)
                    || !self.may_copy_for_recursion(function)) =>
            {
                return;
            }
            None => {
                let leaves =
                    search.leaves.iter().map(|&leaf| self.program().type_of(leaf)).collect_vec();
                let Some(copy) = self.simplifier.copy(key, &leaves, self.function) else { return };
                copy
            }
        };
        expr.op.function_mut().into_iter().each(|function| *function = copy);
        expr.args.truncate(first);
        expr.args.push_all(search.leaves);
    }

    /// Counts one more copy that a recursion asks for, and returns whether that is within the
    /// limit.
    fn may_copy_for_recursion(&mut self, function: FuncId) -> bool {
        let name = self.program().functions[function].name.clone();
        let count = self.simplifier.optimiser.recursive_copies.entry(name).or_default();
        *count += 1;
        *count <= MAX_RECURSIVE_COPIES
    }

    /// Whether a recursive call passes a closure around a function that the caller was given. Each
    /// copy would then ask for another, with one more layer.
    fn wraps_own_parameter(&self, args: &[Atom], leaves: &[Atom]) -> bool {
        let is_function = |var: Var| {
            matches!(self.program().types.get(self.program().vars[var].ty), Type::Function(..))
        };
        let mut captured =
            leaves.iter().filter(|leaf| !args.contains(leaf)).filter_map(|leaf| leaf.var());
        captured.any(|var| self.params.contains(&var) && is_function(var))
    }

    fn shape(&self, search: &mut ShapeSearch, atom: Atom, matters: bool) -> Shape {
        let before = search.leaves.len();
        let is_new = |made: &&Expr| {
            made.op == Op::Tuple
                || !(search.repeats == 0 && self.is_alternative(atom, made))
                    && search.path.iter().filter(|&&op| op == made.op).count() <= search.repeats
        };
        if let Some(made) = self
            .definition(atom)
            .filter(|made| matters && made.args.len() < search.parts_left)
            .filter(is_new)
        {
            search.parts_left -= made.args.len() + 1;
            search.path.push(made.op);
            let parts = made.args.iter().map(|&part| self.shape(search, part, true)).collect_vec();
            search.path.pop();
            if self.is_code(atom) || parts.iter().any(|part| *part != Shape::Unknown) {
                return Shape::Made(made.op, self.program().type_of(atom), parts);
            }
        }
        search.leaves.truncate(before);
        search.leaves.push(atom);
        Shape::Unknown
    }

    /// Whether the value's type has other constructors. Specialising a loop on such a value only
    /// peels off a turn.
    fn is_alternative(&self, atom: Atom, made: &Expr) -> bool {
        matches!(made.op, Op::Construct(_))
            && self.program().types.constructor_count(self.program().type_of(atom)) > 1
    }

    /// Specialises each closure for the closures that it captures, which makes them one. This
    /// follows the removal of dead code, so that no budget goes on closures that are never made.
    pub(super) fn flatten_closures(&mut self, body: &mut Block) -> bool {
        let mut changed = false;
        body.each_expr_mut(|expr, _| {
            if let before @ Op::Closure(_) = expr.op {
                self.specialise(expr, 0);
                changed |= expr.op != before;
            }
        });
        changed
    }
}

impl Simplifier<'_, '_> {
    /// The copy makes the known values again, and then does what the function does.
    fn copy(
        &mut self,
        (function, shapes): (FuncId, Vec<Shape>),
        leaves: &[Ty],
        asker: FuncId,
    ) -> Option<FuncId> {
        let ancestry = |function| {
            self.specialisations.ancestry.get(&function).copied().unwrap_or((function, 0))
        };
        let ((original, _), (_, askers_generation)) = (ancestry(function), ancestry(asker));
        let generation = askers_generation + 1;
        if generation > MAX_GENERATION
            || !self.optimiser.afford(self.optimiser.program.functions[function].body.size())
        {
            return None;
        }
        self.optimiser.count("specialise");
        let program = &mut *self.optimiser.program;
        let Function { name, mut provenance, params, result, .. } =
            program.functions[function].clone();
        // A closure's own parameters come after those that its captures fill.
        let (leaves, open) =
            (program.temporaries(leaves), program.all_like(&params[shapes.len()..]));
        let (mut code, mut unused) = (Builder::default(), leaves.iter().copied());
        let mut args =
            shapes.iter().map(|shape| remake(program, &mut code, shape, &mut unused)).collect_vec();
        for (&param, arg) in params.iter().zip(&args) {
            arg.var()
                .into_iter()
                .each(|var| program.vars[var].name = program.vars[param].name.clone());
        }
        args.push_all(atoms(&open));
        let body = code.then(program.instantiate(function, &args));
        shapes.iter().each(|shape| note_given(program, shape, &mut provenance));
        let copy = program.add_function(&name, provenance, [leaves, open].concat(), result, body);
        self.specialisations.ancestry.insert(copy, (original, generation));
        self.specialisations.copies.insert((function, shapes), copy);
        Some(copy)
    }

    /// Whether specialising on a parameter could gain anything. It cannot if the parameter, and
    /// whatever is taken out of it, is only stored or returned.
    fn matters(&mut self, id: FuncId, index: usize) -> bool {
        if !matches!(self.progress.get(&id), Some(Progress::Finished(_))) {
            return true;
        }
        let Specialisations { matters, .. } = &mut self.specialisations;
        if !matters.contains_key(&id) {
            let function = &self.optimiser.program.functions[id];
            let (mut wanted, mut sources) = (Vec::new(), Map::<Var, Vec<Atom>>::default());
            function.body.each_expr(|expr, bound| match (expr.op, bound) {
                (Op::Call(callee), _) if callee == id => {
                    expr.args
                        .iter()
                        .zip(&function.params)
                        .each(|(&arg, &param)| sources.entry(param).or_default().push(arg));
                }
                (Op::Call(callee), _) if matters.contains_key(&callee) => {
                    wanted.push_all(
                        expr.args
                            .iter()
                            .zip(&matters[&callee])
                            .filter(|(_, matters)| **matters)
                            .map(|(arg, _)| *arg),
                    );
                }
                (Op::Tuple | Op::Construct(_), Some(var)) => {
                    _ = sources.insert(var, expr.args.clone())
                }
                (Op::Prim(_) | Op::Prepend(_), _) => {}
                _ => wanted.extend(&expr.args),
            });
            function.body.each_block(&mut |block| {
                for statement in &block.statements {
                    if let Statement::Unpack(items, tuple) = statement {
                        sources.extend(items.iter().map(|&item| (item, vec![*tuple])));
                    }
                }
                if let End::Switch(value, arms, _) = &block.end {
                    wanted.extend(
                        arms.iter().any(|arm| matches!(arm.test, Test::Packed(_))).then_some(value),
                    );
                    sources.extend(
                        arms.iter().flat_map(|arm| &arm.fields).map(|&field| (field, vec![*value])),
                    );
                }
            });
            let mut reached = Set::default();
            while let Some(atom) = wanted.pop() {
                wanted.extend(
                    atom.var()
                        .filter(|&var| reached.insert(var))
                        .and_then(|var| sources.get(&var))
                        .into_iter()
                        .flatten(),
                );
            }
            matters.insert(
                id,
                function.params.iter().map(|param| reached.contains(param)).collect_vec(),
            );
        }
        matters[&id][index]
    }
}

/// The members of each recursion that wraps a function in a closure of the same type and passes that
/// on, each with that type. Such closures pile up as deep as the recursion goes, so that copies for the
/// first few layers would multiply the code and spare little.
pub(super) fn piles(program: &Program, cycles: &[Vec<FuncId>]) -> Set<(FuncId, Ty)> {
    let mut piles = Set::default();
    for cycle in cycles {
        let members: Set<_> = cycle.iter().copied().collect();
        let mut types = Set::default();
        for function in cycle.iter().map(|&id| &program.functions[id]) {
            let mut wrappers = Set::default();
            function.body.each_expr(|expr, bound| match (expr.op, bound) {
                (Op::Closure(code), Some(var)) if members.contains(&code) => {
                    let is_alike = |&arg: &Atom| program.type_of(arg) == program.vars[var].ty;
                    wrappers.extend(expr.args.iter().any(is_alike).then_some(Atom::Var(var)));
                }
                (Op::Call(callee), _) if members.contains(&callee) => {
                    let passed = expr.args.iter().filter(|arg| wrappers.contains(arg));
                    types.extend(passed.map(|&arg| program.type_of(arg)));
                }
                _ => {}
            });
        }
        types.iter().each(|&ty| piles.extend(cycle.iter().map(|&member| (member, ty))));
    }
    piles
}

/// Records the closures and handlers in a shape as what the copy was made for.
fn note_given(program: &Program, shape: &Shape, provenance: &mut Provenance) {
    let Shape::Made(op, _, parts) = shape else { return };
    if let Some(closure) = op.function().map(|function| &program.functions[function]) {
        provenance.push(Step::Given(closure.name.clone(), closure.provenance.source.clone()));
    } else if let Some(handler) = op.handler() {
        provenance.push(program.handler_step(Step::Given, handler));
    }
    parts.iter().each(|part| note_given(program, part, provenance));
}

fn remake(
    program: &mut Program,
    code: &mut Builder,
    shape: &Shape,
    leaves: &mut impl Iterator<Item = Var>,
) -> Atom {
    match shape {
        Shape::Unknown => leaves.next().expect("there is a leaf for each unknown part").into(),
        Shape::Made(op, ty, parts) => {
            let parts = parts.iter().map(|part| remake(program, code, part, leaves)).collect_vec();
            code.bind(program, *ty, op.of(parts))
        }
    }
}
