//! Effect analysis: which operations each function may perform, and what lies in their way.
//!
//! Core has no effect rows, so this analysis recovers what the optimiser and the emitter need. It
//! follows the reduction rules rather than the rows, and so also holds where an elaboration
//! performs an effect that no row shows.
//!
//! ```text
//! fn one() { ask() }                      one    performs ask
//! fn two(f) { f() }                  =>   two    performs ask, behind a closure
//! fn three() { two(one) + tick() }        three  performs ask, behind a closure, and tick
//! fn four() { handle[asker] three() }     four   performs tick, behind the handler `asker`
//! ```
//!
//! - An operation's *reach* says how many enclosing handlers of its effect it may be meant for.
//!   That is 1, plus 1 for each `lift` that it has passed, less 1 for each handler that it has
//!   skipped.
//! - Its [`Obstacles`] are the kinds of thing that it may pass on its way out.
//! - A *node* has a set of operations, and a *flow* copies one node's set into another through a
//!   filter.
//!
//! The sets are the least solution of the flows, found with a worklist. Closures are told apart
//! only by their type: a call of one may do what any closure of that type in the program does.

use super::*;
use crate::lean::Consume;
use std::collections::VecDeque;

/// A set of the kinds of thing that may lie between an operation and the code that is asked about.
/// Fusion must get past each of them to connect the operation with its clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Obstacles(u8);

impl Obstacles {
    pub const NONE: Self = Self(0);
    /// A call of a closure.
    pub const CLOSURE: Self = Self(1);
    /// A known handler or elaboration whose clauses all run in place.
    pub const IN_PLACE: Self = Self(1 << 1);
    /// A known handler or port that takes control.
    pub const CONTROL: Self = Self(1 << 2);
    /// A scope that stays on the general path.
    pub const GENERAL_PATH: Self = Self(1 << 3);
    /// A `lift` of another effect.
    pub const LIFT: Self = Self(1 << 4);
    /// A higher-order operation, through its clause or its arguments.
    pub const HIGHER_ORDER: Self = Self(1 << 5);
    /// A call of the continuation of a port that handles the operation's effect.
    pub const PORT: Self = Self(1 << 6);
    /// Code that waits for the result of such a call.
    pub const AFTER_PORT: Self = Self(1 << 7);

    pub fn has_any(self, others: Self) -> bool {
        self.only(others) != Self::NONE
    }

    pub fn only(self, kept: Self) -> Self {
        Self(self.0 & kept.0)
    }

    pub fn without(self, removed: Self) -> Self {
        Self(self.0 & !removed.0)
    }
}

impl std::ops::BitOr for Obstacles {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The reach stops growing here, so that a recursive `lift` has a solution. An operation with this
/// reach is taken to pass any number of handlers.
const FAR: u8 = 4;

/// An operation that some code may perform.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Performed {
    pub operation: OpId,
    /// The operation is for one of the nearest `reach` handlers of its effect.
    pub reach: u8,
    pub obstacles: Obstacles,
}

/// The operations that some code may perform, sorted by operation.
#[derive(Clone, Default)]
pub struct Performs(Vec<Performed>);

impl Performs {
    pub fn iter(&self) -> impl Iterator<Item = &Performed> {
        self.0.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those of its operations that belong to one of `labels`.
    pub fn among<'a>(
        &'a self,
        program: &'a Program,
        labels: &'a [LabelId],
    ) -> impl Iterator<Item = &'a Performed> {
        self.iter()
            .filter(|performed| labels.contains(&program.operations[performed.operation].label))
    }

    /// Returns whether the set has changed.
    fn add(&mut self, new: Performed) -> bool {
        match self.0.binary_search_by_key(&new.operation, |old| old.operation) {
            Ok(at) => {
                let old = self.0[at];
                self.0[at] = Performed {
                    reach: old.reach.max(new.reach),
                    obstacles: old.obstacles | new.obstacles,
                    ..old
                };
                self.0[at] != old
            }
            Err(at) => {
                self.0.insert(at, new);
                true
            }
        }
    }

    pub fn extend(&mut self, other: &Performs) {
        other.iter().each(|&performed| _ = self.add(performed));
    }

    /// The operations that get past a handler for `labels`.
    pub fn outside(&self, program: &Program, labels: &[LabelId]) -> Performs {
        Performs(
            self.iter()
                .filter_map(|&performed| past_handler(program, labels, performed))
                .collect_vec(),
        )
    }
}

fn past_handler(program: &Program, labels: &[LabelId], performed: Performed) -> Option<Performed> {
    if performed.reach == FAR || !labels.contains(&program.operations[performed.operation].label) {
        return Some(performed);
    }
    (performed.reach > 1).then_some(Performed { reach: performed.reach - 1, ..performed })
}

/// Something that has a set of operations.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Function(FuncId),
    /// The closures of a type.
    Closures(Ty),
    /// The closures of a type that are continuations of one handler.
    Continuations(HandlerId, Ty),
    /// The operation itself, and what the clauses of a higher-order one do.
    Operation(OpId),
    /// What the functions of a handler do.
    Clauses(HandlerId),
}

#[derive(Clone, Copy)]
enum Filter {
    All,
    /// Out of a scope of this handler, which stops its own operations.
    Handled(HandlerId),
    /// Out of a `lift`, which lengthens the reach of the operations of this effect.
    Lifted(LabelId),
    /// Through a continuation of this port. The port's own operations meet [`Obstacles::PORT`], and
    /// all others meet the obstacles of the flow.
    Resumed(HandlerId),
}

#[derive(Clone, Copy)]
struct Flow {
    from: Node,
    filter: Filter,
    obstacles: Obstacles,
    /// Whether the code waits for the result, rather than making a tail call.
    waits: bool,
}

impl Flow {
    fn direct(from: Node) -> Flow {
        Flow::all(from, Obstacles::NONE)
    }

    fn all(from: Node, obstacles: Obstacles) -> Flow {
        Flow::new(from, Filter::All, obstacles)
    }

    fn new(from: Node, filter: Filter, obstacles: Obstacles) -> Flow {
        Flow { from, filter, obstacles, waits: false }
    }

    fn apply(&self, program: &Program, mut performed: Performed) -> Option<Performed> {
        if self.waits && performed.obstacles.has_any(Obstacles::PORT) {
            performed.obstacles = performed.obstacles | Obstacles::AFTER_PORT;
        }
        let label = program.operations[performed.operation].label;
        let passed = Performed { obstacles: performed.obstacles | self.obstacles, ..performed };
        match self.filter {
            Filter::Handled(handler) => {
                past_handler(program, &program.handlers[handler].labels, passed)
            }
            Filter::Lifted(lifted) if lifted == label => {
                Some(Performed { reach: FAR.min(performed.reach + 1), ..performed })
            }
            Filter::Resumed(port) if program.handlers[port].labels.contains(&label) => {
                Some(Performed {
                    obstacles: performed.obstacles
                        | Obstacles::PORT
                        | self.obstacles.only(Obstacles::GENERAL_PATH),
                    ..performed
                })
            }
            Filter::All | Filter::Lifted(_) | Filter::Resumed(_) => Some(passed),
        }
    }
}

pub struct Effects {
    sets: Map<Node, Performs>,
    /// The handlers and elaborations that exist as values, by type.
    values: Map<Ty, Vec<HandlerId>>,
    nothing: Performs,
}

impl Effects {
    pub fn of(program: &Program) -> Effects {
        let mut effects =
            Effects { sets: Map::default(), values: Map::default(), nothing: Performs::default() };
        for function in program.functions.values() {
            function.body.each_expr(|expr, _| {
                if let Op::Handler(handler) = expr.op {
                    let of_type = effects.values.entry(program.handler_type(handler)).or_default();
                    if !of_type.contains(&handler) {
                        of_type.push(handler);
                    }
                }
            });
        }
        let edges = effects.edges(program);
        effects.solve(program, &edges);
        effects
    }

    pub fn function(&self, function: FuncId) -> &Performs {
        self.set(Node::Function(function))
    }

    pub fn closures(&self, ty: Ty) -> &Performs {
        self.set(Node::Closures(ty))
    }

    pub fn continuations(&self, handler: HandlerId, ty: Ty) -> &Performs {
        self.set(Node::Continuations(handler, ty))
    }

    /// Records what the closures of a type do, after a pass has changed which there are.
    pub fn assume_closures(&mut self, ty: Ty, performs: Performs) {
        self.sets.insert(Node::Closures(ty), performs);
    }

    pub fn expr(&self, program: &Program, expr: &Expr) -> Performs {
        let mut performs = Performs::default();
        self.flows(program, expr, &mut |flow| {
            let passed =
                self.set(flow.from).iter().filter_map(|&performed| flow.apply(program, performed));
            passed.each(|performed| _ = performs.add(performed));
        });
        performs
    }

    /// Records what a function that was made after the analysis does.
    pub fn assume(&mut self, function: FuncId, performs: Performs) {
        self.sets.insert(Node::Function(function), performs);
    }

    /// Records what the functions of a handler that was made after the analysis do.
    pub fn assume_handler(&mut self, program: &Program, handler: HandlerId) {
        let mut performs = Performs::default();
        program.handlers[handler]
            .functions()
            .each(|function| performs.extend(self.function(function)));
        self.sets.insert(Node::Clauses(handler), performs);
    }

    /// The handlers or elaborations that a scope may be.
    pub fn handlers_of(&self, program: &Program, expr: &Expr) -> Vec<HandlerId> {
        match expr.op {
            Op::Under(Scope::Known(handler), ..) => vec![handler],
            Op::Under(Scope::Value, _, span) => {
                let of_type = self.values.get(&program.type_of(expr.installed_value()));
                let mut handlers = of_type.cloned().unwrap_or_default();
                handlers.retain(|&handler| program.may_install(span, handler));
                handlers
            }
            _ => Vec::new(),
        }
    }

    fn set(&self, node: Node) -> &Performs {
        self.sets.get(&node).unwrap_or(&self.nothing)
    }

    /// Visits the flows that make up what `expr` performs.
    fn flows(&self, program: &Program, expr: &Expr, visit: &mut dyn FnMut(Flow)) {
        match expr.op {
            Op::Call(callee) => visit(Flow::direct(Node::Function(callee))),
            Op::Apply => {
                let ty = program.type_of(expr.applied_closure());
                visit(Flow::all(
                    Node::Closures(ty),
                    if program.host.types.contains(&ty) {
                        Obstacles::GENERAL_PATH
                    } else {
                        Obstacles::CLOSURE
                    },
                ));
            }
            Op::Perform(operation, _) => visit(Flow::direct(Node::Operation(operation))),
            Op::Under(Scope::Lift(label), body, _) => {
                visit(Flow::new(Node::Function(body), Filter::Lifted(label), Obstacles::LIFT));
            }
            Op::Under(scope, body, _) => {
                let handlers = self.handlers_of(program, expr);
                if handlers.is_empty() {
                    visit(Flow::all(Node::Function(body), Obstacles::GENERAL_PATH));
                }
                for handler in handlers {
                    let obstacles = obstacle_of(program, scope, handler);
                    visit(Flow::new(Node::Function(body), Filter::Handled(handler), obstacles));
                    visit(Flow::all(Node::Clauses(handler), obstacles));
                }
            }
            // A top-level value is evaluated outside all handlers, apart from this code.
            Op::Global(_) => {}
            Op::Tuple | Op::Construct(_) | Op::Prepend(_) | Op::Closure(_) | Op::Pack(_) => {}
            Op::Handler(_) | Op::Prim(_) => {}
        }
    }

    /// For each node, the flows out of it and where they lead.
    fn edges(&self, program: &Program) -> Map<Node, Vec<(Flow, Node)>> {
        let mut edges: Map<Node, Vec<(Flow, Node)>> = Map::default();
        let mut connect =
            |flow: Flow, to: Node| edges.entry(flow.from).or_default().push((flow, to));
        for (id, function) in program.functions.iter() {
            function.body.each_expr(|expr, bound| {
                self.flows(program, expr, &mut |flow| {
                    connect(Flow { waits: bound.is_some(), ..flow }, Node::Function(id))
                });
                match (expr.op, bound) {
                    (Op::Closure(code), Some(var)) => {
                        connect(
                            Flow::direct(Node::Function(code)),
                            Node::Closures(program.vars[var].ty),
                        );
                    }
                    (Op::Perform(operation, _), _) if program.is_higher_order(operation) => {
                        // The runtime wraps each argument in a closure of the same type, which puts
                        // the elaboration around it.
                        for &thunk in &program.operations[operation].params {
                            connect(
                                Flow::all(Node::Closures(thunk), Obstacles::HIGHER_ORDER),
                                Node::Closures(thunk),
                            );
                        }
                    }
                    (Op::Under(..), _) => self.connect_continuations(program, expr, &mut connect),
                    _ => {}
                }
            });
        }
        for (id, handler) in program.handlers.iter() {
            match handler.role {
                Role::Elaboration => handler.clauses.iter().each(|clause| {
                    connect(
                        Flow::all(Node::Function(clause.function), Obstacles::HIGHER_ORDER),
                        Node::Operation(clause.operation),
                    );
                }),
                Role::Handler => {
                    handler
                        .functions()
                        .each(|own| connect(Flow::direct(Node::Function(own)), Node::Clauses(id)));
                }
                Role::Port { .. } => {}
            }
        }
        edges
    }

    /// A continuation is a closure that does what the rest of its scope does.
    fn connect_continuations(
        &self,
        program: &Program,
        scoped: &Expr,
        connect: &mut dyn FnMut(Flow, Node),
    ) {
        let Op::Under(scope, body, _) = scoped.op else { return };
        for id in self.handlers_of(program, scoped) {
            let (handler, obstacles) = (&program.handlers[id], obstacle_of(program, scope, id));
            for clause in handler.clauses.iter().filter(|clause| clause.kind == ClauseKind::Control)
            {
                let ty = program.continuation_type(clause);
                let (from, to) = (Node::Function(body), Node::Continuations(id, ty));
                connect(Flow::direct(to), Node::Closures(ty));
                if handler.role == Role::Handler {
                    connect(Flow::new(from, Filter::Handled(id), obstacles), to);
                    connect(Flow::all(Node::Clauses(id), obstacles), to);
                } else {
                    connect(Flow::new(from, Filter::Resumed(id), obstacles), to);
                }
            }
        }
    }

    fn solve(&mut self, program: &Program, edges: &Map<Node, Vec<(Flow, Node)>>) {
        let mut worklist = VecDeque::new();
        for operation in program.operations.ids() {
            worklist.push_back((
                Node::Operation(operation),
                Performed { operation, reach: 1, obstacles: Obstacles::NONE },
            ));
        }
        while let Some((node, performed)) = worklist.pop_front() {
            if self.sets.entry(node).or_default().add(performed) {
                let onward = edges.get(&node).into_iter().flatten();
                worklist.extend(
                    onward.filter_map(|(flow, to)| Some((*to, flow.apply(program, performed)?))),
                );
            }
        }
    }
}

/// What a scope of `handler` is to an operation of another effect that passes it.
fn obstacle_of(program: &Program, scope: Scope, handler: HandlerId) -> Obstacles {
    let handler = &program.handlers[handler];
    if scope == Scope::Value || matches!(handler.fusion, Fusion::Refused(_)) {
        Obstacles::GENERAL_PATH
    } else if handler.takes_control() || handler.fusion == Fusion::Postponed {
        Obstacles::CONTROL
    } else {
        Obstacles::IN_PLACE
    }
}
