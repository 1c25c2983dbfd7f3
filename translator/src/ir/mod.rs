//! Core: a monomorphic, first-order program in A-normal form with join points.
//!
//! Every function is at the top level; a closure, a handler or a scope names one and lists what it
//! captures. Rows are gone: [`effects`] recovers what is needed of them. Variables are numbered
//! across the program, so code can move between functions as it is.

mod build;
#[cfg(feature = "inspect")]
mod check;
mod code;
mod convention;
pub mod effects;
pub mod foreign;
pub mod graph;
mod holders;
pub mod interface;
mod ports;
mod prim;
#[cfg(feature = "inspect")]
mod print;
mod provenance;
mod rename;
mod spill;
pub mod split;
mod sweep;
mod types;
mod visit;

pub use build::{Builder, Outcome};
pub use code::*;
pub use convention::{Application, HandlerArgs, Resumption};
pub use holders::Holders;
pub use ports::PORT_VALUE;
pub use prim::Prim;
pub use provenance::{Provenance, Source, Step};
pub use types::*;

use crate::index::{Interner, Map, Set, Table, ids};
use crate::lean::Consume;
use crate::source::{FileId, Span};
use std::sync::Arc;

ids!(FuncId, HandlerId, LabelId, OpId, TextId, ExternId, Var, JoinId);

pub struct Program {
    pub types: Types,
    pub vars: Table<Var, Variable>,
    pub texts: Interner<TextId, Arc<str>>,
    pub functions: Table<FuncId, Function>,
    pub handlers: Table<HandlerId, Handler>,
    pub labels: Table<LabelId, Label>,
    pub operations: Table<OpId, Operation>,
    pub externs: Table<ExternId, Extern>,
    /// Takes nothing and gives `()`. A library has none.
    pub main: Option<FuncId>,
    pub host: Host,
    /// The labels that a `handle` of a value handles, and the target of an `elab`, by the body of
    /// the scope. Also the target of an elaboration, by each clause. Empty once a pass has run.
    pub rows: Map<FuncId, Vec<LabelKey>>,
    /// The code of each `defer`, and where it is written. Empty once a pass has run.
    pub cleanups: Vec<(FuncId, Span)>,
    /// The labels that the `handle`s of values handle, by where those stand. The type of a handler
    /// does not say that.
    pub handled: Map<Span, Set<LabelKey>>,
    /// Where each call is written, by the variable of its result. Empty once compiling has begun.
    pub calls: Vec<(Var, Span)>,
    pub std_files: Set<FileId>,
    /// The records that functions take and give back. A cell would be made anew for each update.
    pub threaded: Set<Ty>,
    joins: u32,
    tags: u32,
}

/// What Rust code outside the program can reach, and so what no pass may assume to see all of.
#[derive(Default)]
pub struct Host {
    /// These keep their parameters and their results.
    pub functions: Vec<FuncId>,
    /// The host may handle these, and may keep the continuations.
    pub labels: Set<LabelId>,
    /// The types of the functions, handlers and elaborations that the host may hold or make.
    pub types: Set<Ty>,
    pub interface: interface::Interface,
    /// For the generators among `functions`, in the same order. Only the optimiser makes them.
    pub machines: Vec<Machine>,
}

/// A generator as a state machine. Both functions give `Just((item, paused))`, or else `Nothing`.
pub struct Machine {
    /// The generator's place in [`Host::functions`].
    pub export: usize,
    /// Takes the generator's arguments.
    pub start: FuncId,
    /// Takes `paused`.
    pub resume: FuncId,
}

impl Machine {
    pub fn entries(&self) -> [FuncId; 2] {
        [self.start, self.resume]
    }
}

#[derive(Clone)]
pub struct Variable {
    /// Absent for a temporary.
    pub name: Option<Arc<str>>,
    pub ty: Ty,
}

#[derive(Clone)]
pub struct Function {
    pub name: Arc<str>,
    pub docs: Vec<String>,
    pub author: Author,
    pub provenance: Provenance,
    pub params: Vec<Var>,
    pub result: Ty,
    pub body: Block,
    /// How many levels of its recursion each call of it should run in one frame.
    pub unrolled: usize,
    /// For each statement whose continuation can be captured, by the variable that it binds.
    pub frames: Map<Var, Frame>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    /// It keeps its name and its parameters, so that the user finds it in the output.
    User,
    Std,
    Compiler,
}

/// The rest of a function after one statement: `rest(live.., value)`.
#[derive(Clone)]
pub struct Frame {
    pub rest: FuncId,
    pub live: Vec<Var>,
}

/// The effect and the arguments of a [`Label`], which the program need not use.
pub type LabelKey = (crate::typed::EffectId, Arc<[Ty]>);

/// An effect at its type arguments.
pub struct Label {
    pub name: Arc<str>,
    pub effect: crate::typed::EffectId,
    pub arguments: Arc<[Ty]>,
    pub higher_order: bool,
    /// The labels that its elaborations may perform, which no row of a call shows.
    pub targets: Vec<LabelId>,
    /// Whether the optimiser has made it, to carry a handler's state and exits along the general path.
    pub is_relay: bool,
}

/// An operation of a label, at its own type arguments. A by-name parameter is a function of nothing.
pub struct Operation {
    pub name: Arc<str>,
    pub label: LabelId,
    pub params: Vec<Ty>,
    pub result: Ty,
    /// Its result is then a `Result` of the declared one and an unwinding.
    pub can_unwind: bool,
}

/// A handler, a port or an elaboration. Each of its functions takes the captures first.
#[derive(Clone)]
pub struct Handler {
    pub name: Arc<str>,
    pub span: Span,
    pub role: Role,
    pub labels: Vec<LabelId>,
    pub captures: Vec<Ty>,
    /// Its parameters as one value: `()` if there are none.
    pub state: Ty,
    pub input: Ty,
    pub output: Ty,
    /// `(captures.., state, input) -> output`. An elaboration has none.
    pub on_return: Option<FuncId>,
    /// `(captures.., exit) -> output`: the branches of the in-place clauses that do not resume.
    pub on_exit: Option<FuncId>,
    pub clauses: Vec<Clause>,
    pub fusion: Fusion,
}

/// What the optimiser means to do with a handler.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fusion {
    Possible,
    /// Not before a handler inside it that takes control has been fused.
    Postponed,
    /// It stays on the general path. `--explain-handlers` prints the reason.
    Refused(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Handler,
    /// Its output is data: the value, or a request. `replay(output) -> input` undoes that.
    Port {
        replay: FuncId,
    },
    Elaboration,
}

/// Its function takes `(captures.., state, arguments..)`, and then what its kind says.
#[derive(Clone, Copy)]
pub struct Clause {
    pub operation: OpId,
    pub function: FuncId,
    pub kind: ClauseKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClauseKind {
    /// Also takes `resume(result, state) -> output`, or in a port `rest(result) -> input`.
    Control,
    /// Runs where the operation is performed, and gives its result in this form.
    InPlace(Outcome),
}

/// A function of the host, at its types.
pub struct Extern {
    pub name: Arc<str>,
    pub declaration: crate::typed::ExternFnId,
    pub rust: Option<(String, Span)>,
    pub span: Span,
    pub params: Vec<Ty>,
    pub result: Ty,
}

impl Handler {
    pub fn clause(&self, operation: OpId) -> &Clause {
        let found = self.clauses.iter().find(|clause| clause.operation == operation);
        found.expect("a handler has a clause for each operation of its labels")
    }

    pub fn functions(&self) -> impl Iterator<Item = FuncId> {
        self.clauses
            .iter()
            .map(|clause| clause.function)
            .chain(self.on_return)
            .chain(self.on_exit)
            .chain(self.replay())
    }

    /// Whether some clause takes the continuation.
    pub fn takes_control(&self) -> bool {
        self.clauses.iter().any(|clause| clause.kind == ClauseKind::Control)
    }
}

impl Program {
    pub fn new(types: Types) -> Self {
        Self {
            types,
            vars: Table::default(),
            texts: Interner::default(),
            functions: Table::default(),
            handlers: Table::default(),
            labels: Table::default(),
            operations: Table::default(),
            externs: Table::default(),
            main: None,
            host: Host::default(),
            rows: Map::default(),
            cleanups: Vec::new(),
            handled: Map::default(),
            calls: Vec::new(),
            std_files: Set::default(),
            threaded: Set::default(),
            joins: 0,
            tags: 0,
        }
    }

    pub fn type_of(&self, atom: Atom) -> Ty {
        match atom {
            Atom::Var(var) => self.vars[var].ty,
            Atom::Int(_) => Ty::INT,
            Atom::Float(_) => Ty::FLOAT,
            Atom::Bool(_) => Ty::BOOL,
            Atom::Text(_) => Ty::STRING,
            Atom::Unit => Ty::UNIT,
        }
    }

    pub fn types_of(&self, vars: &[Var]) -> Vec<Ty> {
        vars.iter().map(|&var| self.vars[var].ty).collect_vec()
    }

    pub fn roots(&self) -> impl Iterator<Item = FuncId> {
        let machines = self.host.machines.iter().flat_map(Machine::entries);
        self.main.into_iter().chain(self.host.functions.iter().copied()).chain(machines)
    }

    /// The type of a handler or an elaboration as a value.
    pub fn handler_type(&self, handler: HandlerId) -> Ty {
        let handler = &self.handlers[handler];
        self.types.intern(match handler.role {
            Role::Elaboration => {
                let label = &self.labels[handler.labels[0]];
                Type::Elaboration(label.effect, label.arguments.clone())
            }
            _ => Type::Handler(handler.input, handler.output),
        })
    }

    /// Whether the scope at `span`, which installs a value of this handler's type, may get this one.
    pub fn may_install(&self, span: Span, handler: HandlerId) -> bool {
        let Handler { role, labels, .. } = &self.handlers[handler];
        let first = labels.first().filter(|_| *role == Role::Handler).map(|&it| &self.labels[it]);
        first.zip(self.handled.get(&span)).is_none_or(|(label, handled)| {
            handled.contains(&(label.effect, label.arguments.clone()))
        })
    }

    pub fn has_relay(&self, handler: &Handler) -> bool {
        handler.labels.iter().any(|&label| self.labels[label].is_relay)
    }

    pub fn is_higher_order(&self, operation: OpId) -> bool {
        self.labels[self.operations[operation].label].higher_order
    }

    pub fn size(&self) -> usize {
        self.functions.values().map(|function| function.body.size()).sum()
    }
}
