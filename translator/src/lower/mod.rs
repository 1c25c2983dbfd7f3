//! From the typed tree to Core: monomorphises the program, compiles its matches, names every
//! intermediate value, and lifts every function to the top level.
//!
//! ```text
//! fn twice(f, x) { f(f(x)) }                 fn twice(f: fn(Int) Int, x: Int) Int
//! fn add(n) { twice(fn(x) { x + n }, 0) }      let t = apply(f, x); tail apply(f, t)
//!                                       =>   fn add_lambda(n: Int, x: Int) Int
//!                                              let t = Add(x, n); return t
//!                                            fn add(n: Int) Int
//!                                              let f = closure add_lambda(n); tail twice(f, 0)
//! ```
//!
//! To *monomorphise* is to copy a polymorphic binding for each list of types at which it is used.
//! Such a copy is an *instance*. Lowering starts from `main` and the exports, and keeps a queue of
//! the instances that the code so far has named, so nothing unused is lowered. A *unit* is one item
//! of that queue: a top-level binding at some types, with the functions inside it.
//!
//! A handler needs a clause for each type at which the program uses an operation, which is known
//! only at the end. So a unit that holds such a handler becomes *stale*, and is lowered again, when
//! another use turns up.
//!
//! | module | job |
//! |---|---|
//! | `bindings`, `instances` | instances of bindings; of types, effects and operations |
//! | `expr`, `builtins` | expressions, in A-normal form |
//! | `matches`, `decisions`, `backtracking` | patterns, mostly as decision trees |
//! | `handlers`, `ports` | a function for each clause |
//! | `captures` | lambda lifting |
//! | `derive`, `compare`, `show` | equality, order and `show` for each type |
//! | `endless` | the errors for a program whose instances would never end |
//! | `exports`, `foreign` | what a Rust host can call, and which of its types cross |

mod backtracking;
mod bindings;
mod builtins;
mod captures;
mod cleanup;
mod compare;
mod decisions;
mod derive;
mod endless;
mod exports;
mod expr;
mod foreign;
mod handlers;
mod instances;
mod matches;
mod ports;
mod show;
mod unwinding;

use crate::builtins::Notation;
use crate::diagnostic::Diagnostic;
use crate::index::{Map, Set, Table, ids};
use crate::ir::{self, Atom, Builder, End, FuncId, HandlerId, LabelId, Op, OpId, Prim, Ty, Var};
use crate::lean::{Consume, Sort};
use crate::source::{Sources, Span};
use crate::typed::{self, BindingKind, ParamId, TypeId, VarId};
use std::collections::VecDeque;
use std::sync::Arc;

ids!(UnitId);

/// What is lowered in one go: a top-level binding at some types, or `main`.
struct Unit {
    binding: Option<usize>,
    types: Vec<Ty>,
    /// One for each function of the binding, or the one that computes its value.
    functions: Vec<FuncId>,
    origin: Option<OpId>,
}

/// What a name of the typed tree stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Value(Atom),
    Function(FuncId),
    /// Core's continuation takes the handler's parameters as one value. It has an owner if its
    /// operation can be given up.
    Resume(Var, Option<unwinding::Owner>),
    Join(ir::JoinId),
    /// A member of a generalised local binding, which is instantiated as it is used.
    Generic {
        slot: usize,
        member: usize,
    },
    TopLevel {
        binding: usize,
        member: usize,
    },
}

struct Lowerer<'a> {
    typed: &'a typed::Program,
    sources: &'a Sources,
    out: ir::Program,
    fault: Option<Diagnostic>,

    units: Table<UnitId, Unit>,
    known_units: Map<(usize, Vec<Ty>), UnitId>,
    fresh_units: VecDeque<UnitId>,
    stale_units: Set<UnitId>,
    instances: instances::Instances,
    limits: endless::Limits,
    derived: Map<(derive::Derived, Ty), FuncId>,
    ports: ports::Ports,
    rests: Option<unwinding::Rests>,

    // The rest describes the place that is being lowered.
    unit: UnitId,
    owner: Arc<str>,
    span: Span,
    meanings: Map<VarId, Meaning>,
    substitution: Map<ParamId, Ty>,
    type_cache: Map<TypeId, Ty>,
    /// The instance of an operation whose clause this code belongs to.
    origin: Option<OpId>,
    generic_locals: Vec<bindings::GenericLocal<'a>>,
    /// The unit's local functions and handlers, which do not list their captures yet.
    lifted: Vec<FuncId>,
    lifted_handlers: Vec<HandlerId>,
}

/// The program in Core, or why it cannot be instantiated. Only an embedded one has exports.
pub fn lower(
    typed: &typed::Program,
    sources: &Sources,
    is_embedded: bool,
) -> Result<ir::Program, Box<Diagnostic>> {
    let mut lowerer = Lowerer::new(typed, sources);
    lowerer.declare_data();
    lowerer.declare_top_level();
    if let Some(main) = &typed.main {
        lowerer.program(main);
    }
    if is_embedded {
        lowerer.export_all();
    }
    lowerer.declare_externs();
    lowerer.admit_keys();
    lowerer.sort_foreign_types();
    if let Some(fault) = lowerer.fault {
        return Err(Box::new(fault));
    }
    lowerer.finish_ports();
    Ok(lowerer.out)
}

impl<'a> Lowerer<'a> {
    fn new(typed: &'a typed::Program, sources: &'a Sources) -> Self {
        Self {
            typed,
            sources,
            out: ir::Program::new(ir::Types::new(typed)),
            fault: None,
            units: Table::default(),
            known_units: Map::default(),
            fresh_units: VecDeque::new(),
            stale_units: Set::default(),
            instances: Default::default(),
            limits: Default::default(),
            derived: Map::default(),
            ports: Default::default(),
            rests: None,
            unit: UnitId(0),
            owner: "".into(),
            span: typed.data[typed.known.list].name.span,
            meanings: Map::default(),
            substitution: Map::default(),
            type_cache: Map::default(),
            origin: None,
            generic_locals: Vec::new(),
            lifted: Vec::new(),
            lifted_handlers: Vec::new(),
        }
    }

    /// The entry point: the user's top-level values in order, then `main`, shown.
    fn program(&mut self, main: &'a typed::Expr) {
        self.span = main.span;
        let result = self.ty(main.ty);
        let provenance = ir::Provenance::at("`main` under the handlers of `std::io`", main.span);
        let run = self.out.reserve_function("run_main", provenance, Vec::new(), result);
        self.fresh_units.push_back(self.units.push(Unit {
            binding: None,
            types: Vec::new(),
            functions: vec![run],
            origin: None,
        }));
        self.drain();

        let mut code = Builder::default();
        for global in self.evaluated_globals() {
            let ty = self.out.functions[global].result;
            code.bind(&mut self.out, ty, Op::Global(global).alone());
        }
        let value = code.call(&mut self.out, run, &[]);
        if result != Ty::UNIT {
            let shown = self.shown(&mut code, Notation::Qualified, value);
            code.bind(&mut self.out, Ty::UNIT, Op::Prim(Prim::PrintResult).of([shown]));
        }
        self.out.main = Some(self.out.add_function(
            "program",
            ir::Provenance::at("the entry point, which runs `main`", main.span),
            Vec::new(),
            Ty::UNIT,
            code.end(End::Return(Atom::Unit)),
        ));
    }

    /// Every instance of each of the user's top-level values; an unused one has one, at `()`.
    fn evaluated_globals(&mut self) -> Vec<FuncId> {
        let (typed, sources) = (self.typed, self.sources);
        let is_evaluated = |binding: &typed::Binding| {
            !sources.is_std(binding.span) && bindings::functions(binding).is_none()
        };
        let mut is_used = vec![false; typed.bindings.len()];
        let mut seen = 0;
        for (index, binding) in
            typed.bindings.iter().enumerate().rev().filter(|(_, binding)| is_evaluated(binding))
        {
            self.units
                .values()
                .skip(seen)
                .filter_map(|unit| unit.binding)
                .each(|used| is_used[used] = true);
            seen = self.units.len();
            if !is_used[index] {
                self.unit_at(index, vec![Ty::UNIT; binding.generics.len()]);
                self.drain();
            }
        }
        let globals =
            self.units.values().filter_map(|unit| Some((unit.binding?, unit.functions[0])));
        let mut globals =
            globals.filter(|&(index, _)| is_evaluated(&typed.bindings[index])).collect_vec();
        globals.order();
        globals.into_iter().map(|(_, global)| global).collect_vec()
    }

    /// Lowers until every instance that is asked for exists and is up to date.
    fn drain(&mut self) {
        while self.fault.is_none() {
            let Some(unit) = self.fresh_units.pop_front().or_else(|| self.stale_units.pop()) else {
                return;
            };
            self.lower_unit(unit);
        }
    }

    fn lower_unit(&mut self, id: UnitId) {
        let Unit { binding, types, functions, origin } = &self.units[id];
        let (binding, types, functions) =
            (binding.map(|index| &self.typed.bindings[index]), types.clone(), functions.clone());
        (self.unit, self.origin, self.owner) =
            (id, *origin, self.out.functions[functions[0]].name.clone());
        match binding {
            None => {
                let main = self.typed.main.as_ref().expect("only `main` has no binding");
                self.out.functions[functions[0]].body = self.main_body(main);
            }
            Some(binding) => self.with_types(&binding.generics, &types, |this| {
                match bindings::functions(binding) {
                    Some(members) => this.define_all(&functions, &members),
                    None => {
                        let BindingKind::Value(pattern, value) = &binding.kind else {
                            unreachable!("it has no functions")
                        };
                        this.define_global(functions[0], pattern, value);
                    }
                }
            }),
        }
        self.generic_locals.clear();
        let (lifted, handlers) =
            (std::mem::take(&mut self.lifted), std::mem::take(&mut self.lifted_handlers));
        self.out.note_types(&lifted, &types);
        captures::pass_captures(&mut self.out, &functions, &lifted, &handlers);
    }

    /// A local function of the current unit, which may use the variables around it.
    fn lift(
        &mut self,
        name: &str,
        provenance: ir::Provenance,
        params: Vec<Var>,
        result: Ty,
        body: impl Into<ir::Block>,
    ) -> FuncId {
        let function = self.out.add_function(name, provenance, params, result, body);
        self.lifted.push(function);
        function
    }

    /// Lowers this unit again whenever `label` gains an operation.
    fn watch(&mut self, label: LabelId) {
        self.instances.watch(label, self.unit);
    }
}
