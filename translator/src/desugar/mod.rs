//! Removes assignments, loops and jumps from the typed tree, so that neither the interpreter nor
//! the optimiser knows of them.
//!
//! ```text
//! let mut total = 0;                 let total = 0;
//! while total < n {                  fn loop(total1) {
//!     total += step();        =>         if total1 < n { let total2 = total1 + step(); loop(total2) }
//! }                                      else { total1 }
//! total                              }
//!                                    let total3 = loop(total);
//!                                    total3
//! ```
//!
//! This is static single assignment form, written with functions, as in Kelsey's "A Correspondence
//! between Continuation Passing Style and Static Single Assignment Form". Since no variable changes
//! afterwards, a continuation that is resumed twice needs nothing copied, and a collection can be
//! updated in place wherever its old version is not named again.
//!
//! - A **version** is the immutable variable that holds a mutable variable's value at some point.
//! - A **destination** says where the value of an expression goes, and which mutable variables go
//!   with it: they are **carried**.
//! - A **join point** is a local function for the code after a branch that may jump. It is only
//!   called last, so lowering makes it a label.
//! - A **region** is code that runs in a function of its own: the body of a loop, of an `elab` or of
//!   a `lift`. It cannot reach a join point outside, so it returns which way it left.

mod cleanup;
mod code;
mod escapes;
mod flow;
mod generators;
mod matches;
mod regions;

use self::code::Destination;
use self::escapes::{Part, each_part, is_imperative};
use crate::builtins::BuiltinType;
use crate::diagnostic::Diagnostic;
use crate::index::{Interner, Map, Set, Table};
use crate::source::Sources;
use crate::typed::*;

struct Desugarer<'a> {
    types: &'a mut Interner<TypeId, Type>,
    variables: &'a mut Table<VarId, Variable>,
    effects: &'a mut Table<EffectId, Effect>,
    known: KnownTypes,
    unit: TypeId,
    boolean: TypeId,
    /// Set if the program has a `defer`. Only then are the pure functions needed.
    unwinding: Option<Unwinding>,
    pure_functions: Set<VarId>,
    /// Whether the code at hand is inside a closure that desugaring has made of the rest of a clause.
    is_in_closure: bool,
    /// The latest version of each variable that has been assigned.
    versions: Map<VarId, VarId>,
    /// What `versions` held before each change, so that the next branch can start from there.
    trail: Vec<(VarId, VarId)>,
    /// Where a jump to each label goes.
    targets: Map<VarId, Destination>,
    /// The join points that something calls.
    reached: Set<VarId>,
    /// The type of the function or region that is being translated, and so of all its tails.
    answer: TypeId,
    errors: Vec<Diagnostic>,
}

/// Afterwards the program, which must have no errors, holds no [`Imperative`] form.
pub fn desugar(program: &mut Program, sources: &Sources) -> Vec<Diagnostic> {
    let unit = program.types.intern(Type::Tuple(Vec::new()));
    let boolean = program.types.intern(Type::Builtin(BuiltinType::Bool, Vec::new()));
    cleanup::hold_guards(program);
    let unwinding =
        cleanup::live_defer(program, sources).map(|span| cleanup::declare(program, span));
    let pure_functions =
        if unwinding.is_some() { cleanup::pure_functions(program) } else { Set::default() };
    let mut desugarer = Desugarer {
        effects: &mut program.effects,
        boolean,
        unwinding,
        pure_functions,
        is_in_closure: false,
        types: &mut program.types,
        variables: &mut program.variables,
        known: program.known,
        unit,
        versions: Map::default(),
        trail: Vec::new(),
        targets: Map::default(),
        reached: Set::default(),
        answer: unit,
        errors: Vec::new(),
    };
    for binding in &mut program.bindings {
        escapes::each_part_of_binding(binding, &mut |part, _| {
            if desugarer.unwinding.is_some() {
                desugarer.mark_giving_up(part);
            }
            desugarer.apart(part);
        });
    }
    program.unwinding = desugarer.unwinding;
    desugarer.errors
}

impl Desugarer<'_> {
    /// Translates an expression that no assignment or jump leaves, such as a function's body.
    fn apart(&mut self, expr: &mut Expr) {
        if is_imperative(expr) {
            let whole = self.take(expr);
            *expr = self.answering(whole.ty, |this| this.branch(whole, &Destination::identity()));
        } else {
            self.rename(expr);
        }
    }

    /// Translates an expression that has imperative forms only in parts that run apart.
    fn rename(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Variable(variable, _) => *variable = self.version(*variable),
            ExprKind::Match(_, arms) => self.split_guarded_alternatives(arms),
            _ => {}
        }
        each_part(expr, &mut |part, how| match how {
            Part::Inline => self.rename(part),
            Part::Apart => self.apart(part),
        });
    }

    fn version(&self, variable: VarId) -> VarId {
        self.versions.get(&variable).copied().unwrap_or(variable)
    }

    fn set_version(&mut self, variable: VarId, version: VarId) {
        self.trail.push((variable, self.version(variable)));
        self.versions.insert(variable, version);
    }

    /// Runs `translate`, and then forgets the assignments that it met.
    fn tentatively<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> T {
        let (start, is_in_closure) = (self.trail.len(), self.is_in_closure);
        let result = translate(self);
        self.is_in_closure = is_in_closure;
        self.versions.extend(self.trail.drain(start..).rev());
        result
    }

    fn answering<T>(&mut self, answer: TypeId, translate: impl FnOnce(&mut Self) -> T) -> T {
        let outer =
            (std::mem::replace(&mut self.answer, answer), std::mem::take(&mut self.is_in_closure));
        let result = translate(self);
        (self.answer, self.is_in_closure) = outer;
        result
    }
}
