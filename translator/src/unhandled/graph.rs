//! Where operations flow: from each piece of code to the code that runs it.
//!
//! Each call of a higher-order operation gets its own copy of the clause, and of the functions that
//! the clause calls, so that the arguments of different calls stay apart.

use super::survey::Survey;
use crate::index::{Interner, Map, Set, ids};
use crate::ir::{
    Clause, ClauseKind, Expr, FuncId, HandlerId, LabelId, Op, OpId, Role, Scope, Ty, Var,
};
use crate::lean::{Consume, PushAll};
use crate::source::Span;

ids!(ExpansionId);

/// Calls that are nested in more clauses than this share their copies.
const DEEPEST_EXPANSION: usize = 3;

/// A clause of an elaboration, put in the place of one call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Expansion {
    pub operation: OpId,
    pub call: Span,
    pub elaboration: HandlerId,
    caller: FuncId,
    outer: Context,
}

/// Which copy of some code is meant. `None` is the original.
pub type Context = Option<ExpansionId>;

/// Something that performs operations.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Function(FuncId, Context),
    /// The closures and the resumptions of a type.
    Closures(Ty, Context),
    /// Those of a distrusted type that an operation may carry.
    Escaped(Ty),
    /// What a parameter of the clause stands for.
    Argument(Var, ExpansionId),
}

/// What lies between two nodes.
#[derive(Clone)]
pub enum Step {
    Plain,
    /// The code is one of several that may run here.
    Perhaps,
    /// The code may perform more than its type says.
    Distrusted,
    Handle(Vec<LabelId>, Span),
    Lift(LabelId, Span),
    Elab {
        label: LabelId,
        /// Those that it may install.
        elaborations: Vec<HandlerId>,
        target: Vec<LabelId>,
        span: Span,
    },
    /// From an argument into the clause that runs it.
    IntoClause,
    /// From a clause out to the call that it replaces.
    OutOfClause(ExpansionId),
    /// Into a resumption that the `handle` or port here captures, and that may be called anywhere.
    Captured(Vec<LabelId>, Span),
}

/// A handler or port that a clause installs.
pub struct InnerHandler {
    pub expansion: ExpansionId,
    pub body: Node,
    pub labels: Vec<LabelId>,
    pub span: Span,
}

/// A handler or port, at a place that may install it.
pub struct Installed {
    pub handler: HandlerId,
    pub body: Node,
    pub around: Node,
    pub span: Span,
}

#[derive(Default)]
pub struct Graph {
    pub installed: Vec<Installed>,
    pub performs: Vec<(Node, OpId, Span)>,
    pub edges: Map<Node, Vec<(Vec<Step>, Node)>>,
    pub expansions: Interner<ExpansionId, Expansion>,
    pub inner_handlers: Vec<InnerHandler>,
}

struct Builder<'a> {
    survey: &'a Survey<'a>,
    graph: Graph,
    /// The handlers, ports and elaborations, by their type as values.
    handlers: Map<Ty, Vec<HandlerId>>,
    elaborations: Map<LabelId, Vec<HandlerId>>,
    seen: Set<(FuncId, Context)>,
    unseen: Vec<(FuncId, Context)>,
}

impl Graph {
    pub fn of(survey: &Survey<'_>) -> Graph {
        let core = survey.core;
        let mut builder = Builder {
            survey,
            graph: Graph::default(),
            handlers: Map::default(),
            elaborations: Map::default(),
            seen: Set::default(),
            unseen: Vec::new(),
        };
        for &id in &survey.handlers {
            builder.handlers.entry(core.handler_type(id)).or_default().push(id);
            if core.handlers[id].role == Role::Elaboration {
                builder.elaborations.entry(core.handlers[id].labels[0]).or_default().push(id);
            }
        }
        survey.functions.iter().each(|&function| _ = builder.node(function, None));
        // A clause that calls its own resumption adds nothing to what its `handle` performs.
        let clauses = survey.handlers.iter().flat_map(|&id| &core.handlers[id].clauses);
        let resumptions: Map<_, _> = clauses
            .filter(|clause| clause.kind == ClauseKind::Control)
            .map(|clause| (clause.function, core.continuation(clause)))
            .collect();
        while let Some((function, context)) = builder.unseen.pop() {
            core.functions[function].body.each_expr(|expr, bound| {
                let callee = (expr.op == Op::Apply).then(|| expr.applied_closure().var()).flatten();
                let is_own = |var| {
                    resumptions.get(&function) == Some(&var)
                        || survey.called_on_the_spot.contains(&var)
                };
                if !callee.is_some_and(is_own) {
                    builder.expr(expr, bound, function, context);
                }
            });
        }
        builder.graph
    }
}

impl Builder<'_> {
    fn node(&mut self, function: FuncId, context: Context) -> Node {
        if self.seen.insert((function, context)) {
            self.unseen.push((function, context));
        }
        Node::Function(function, context)
    }

    fn connect(&mut self, from: Node, steps: impl Into<Vec<Step>>, to: Node) {
        self.graph.edges.entry(from).or_default().push((steps.into(), to));
    }

    fn expr(&mut self, expr: &Expr, bound: Option<Var>, function: FuncId, context: Context) {
        let (survey, core) = (self.survey, self.survey.core);
        let here = Node::Function(function, context);
        match (expr.op, bound) {
            (Op::Call(callee), _) => {
                let callee = self.node(callee, context);
                self.connect(callee, [], here);
            }
            (Op::Closure(code), Some(var)) if !survey.arguments.contains_key(&var) => {
                let code = self.node(code, context);
                self.add_closure(code, Vec::new(), var);
            }
            (Op::Handler(id), _) if survey.distrusted.contains(&core.handler_type(id)) => {
                for own in core.handlers[id].functions() {
                    let own = self.node(own, context);
                    self.connect(own, [], Node::Escaped(core.handler_type(id)));
                }
            }
            (Op::Apply, _) => {
                let closure = expr.applied_closure().var().expect("no literal is a closure");
                if !survey.parameters.contains(&closure) {
                    self.apply(closure, here);
                } else if let Some(id) = context {
                    self.connect(Node::Argument(closure, id), [], here);
                }
            }
            (Op::Perform(operation, span), _) => {
                self.graph.performs.push((here, operation, span));
                let candidates = self.elaborations.get(&core.operations[operation].label);
                for elaboration in candidates.cloned().unwrap_or_default() {
                    let (call, caller) = (span, function);
                    let outer = context.filter(|_| self.depth(context) < DEEPEST_EXPANSION);
                    let expansion = Expansion { operation, call, elaboration, caller, outer };
                    self.expand(expansion, expr, context);
                }
            }
            (Op::Under(Scope::Lift(label), body, span), _) => {
                let body = self.node(body, context);
                self.connect(body, [Step::Lift(label, span)], here);
            }
            (Op::Under(Scope::Known(id), body, span), _) => {
                let labels = &core.handlers[id].labels;
                match core.handlers[id].role {
                    Role::Elaboration => self.elab(&[id], survey.row(body), body, span, here),
                    _ => self.handle(&[id], labels, body, span, here),
                }
            }
            (Op::Under(Scope::Value, body, span), _) => self.install(expr, body, span, here),
            _ => {}
        }
    }

    fn depth(&self, context: Context) -> usize {
        context.map_or(0, |id| 1 + self.depth(self.graph.expansions[id].outer))
    }

    /// Records that `var` may be a closure that runs `code`.
    fn add_closure(&mut self, code: Node, steps: Vec<Step>, var: Var) {
        let ty = self.survey.core.vars[var].ty;
        if self.survey.distrusted.contains(&ty) && self.survey.escapes.may_escape(var) {
            self.connect(code, steps.clone(), Node::Escaped(ty));
        }
        self.connect(code, steps, Node::Closures(ty, code.context()));
    }

    /// A closure that runs an argument cannot leave its clause, unless it gets a wrong row.
    fn apply(&mut self, closure: Var, here: Node) {
        let (survey, ty) = (self.survey, self.survey.core.vars[closure].ty);
        if survey.distrusted.contains(&ty) && survey.escapes.may_have_escaped(closure) {
            self.connect(Node::Escaped(ty), [Step::Distrusted], here);
            if !survey.escapes.may_be_local(closure) {
                return;
            }
        }
        let step =
            if survey.closure_counts.get(&ty) == Some(&1) { Step::Plain } else { Step::Perhaps };
        if here.context().is_some() {
            self.connect(Node::Closures(ty, here.context()), [step.clone()], here);
        }
        self.connect(Node::Closures(ty, None), [step], here);
    }

    fn expand(&mut self, expansion: Expansion, call: &Expr, context: Context) {
        let (survey, core) = (self.survey, self.survey.core);
        let (id, handler) =
            (self.graph.expansions.intern(expansion), &core.handlers[expansion.elaboration]);
        let function = handler.clause(expansion.operation).function;
        let params = handler.split(&core.functions[function].params).rest;
        let is_distrusted = survey.distrusted_arguments.contains(&handler.labels[0]);
        for (&param, thunk) in params.iter().zip(call.args.iter().filter_map(|it| it.var())) {
            let argument = self.node(survey.arguments[&thunk], context);
            let trust = if is_distrusted { Step::Distrusted } else { Step::Plain };
            self.connect(argument, [trust, Step::IntoClause], Node::Argument(param, id));
        }
        let clause = self.node(function, Some(id));
        let choice = Self::one_of(&self.elaborations[&handler.labels[0]]);
        let caller = Node::Function(expansion.caller, context);
        self.connect(clause, [Step::OutOfClause(id), choice], caller);
    }

    fn one_of(candidates: &[HandlerId]) -> Step {
        if candidates.len() == 1 { Step::Plain } else { Step::Perhaps }
    }

    /// A `handle` or an `elab` of a value, which may be any of its type and row.
    fn install(&mut self, expr: &Expr, body: FuncId, span: Span, here: Node) {
        let (survey, core) = (self.survey, self.survey.core);
        let (ty, row) = (core.type_of(expr.installed_value()), survey.row(body));
        let mut candidates = self.handlers.get(&ty).cloned().unwrap_or_default();
        candidates.retain(|&id| !matches!(core.handlers[id].role, Role::Port { .. }));
        if let Some(&id) =
            expr.installed_value().var().and_then(|it| survey.written_handlers.get(&it))
        {
            candidates = vec![id];
        }
        let is_elab = matches!(core.types.get(ty), crate::ir::Type::Elaboration(..));
        if !survey.distrusted.contains(&ty) {
            candidates.retain(|&id| {
                let own = if is_elab { survey.target(id) } else { &core.handlers[id].labels };
                let mut own = own.iter().filter(|&&label| Some(label) != survey.unwind);
                own.clone().count() == row.len() && own.all(|label| row.contains(label))
            });
            return match is_elab {
                true => self.elab(&candidates, row, body, span, here),
                false => self.handle(&candidates, row, body, span, here),
            };
        }
        if is_elab {
            return self.elab(&candidates, &[], body, span, here);
        }
        self.connect(Node::Escaped(ty), [Step::Distrusted], here);
        self.handle(&[], row, body, span, here);
        for id in candidates {
            let labels = &core.handlers[id].labels;
            self.handle(&[id], labels, body, span, here);
            if row.iter().any(|label| !labels.contains(label)) {
                let body = self.node(body, here.context());
                self.connect(body, [Step::Distrusted, Step::Handle(labels.clone(), span)], here);
            }
        }
    }

    fn elab(&mut self, ids: &[HandlerId], target: &[LabelId], body: FuncId, span: Span, to: Node) {
        let step = ids.first().map_or(Step::Plain, |&id| Step::Elab {
            label: self.survey.core.handlers[id].labels[0],
            elaborations: ids.to_vec(),
            target: target.to_vec(),
            span,
        });
        let body = self.node(body, to.context());
        self.connect(body, [step], to);
    }

    fn handle(&mut self, ids: &[HandlerId], row: &[LabelId], body: FuncId, span: Span, to: Node) {
        let (core, context) = (self.survey.core, to.context());
        let (body, handled) = (self.node(body, context), Step::Handle(row.to_vec(), span));
        self.connect(body, [handled.clone()], to);
        if let Some(expansion) = context {
            let labels = row.to_vec();
            self.graph.inner_handlers.push(InnerHandler { expansion, body, labels, span });
        }
        let installed = ids.iter().map(|&handler| Installed { handler, body, around: to, span });
        self.graph.installed.push_all(installed);
        let captured = Step::Captured(row.to_vec(), span);
        for handler in ids.iter().map(|&id| &core.handlers[id]) {
            let takes_control = |clause: &&Clause| clause.kind == ClauseKind::Control;
            let clauses = handler.clauses.iter().filter(takes_control);
            let mut resumptions = clauses.map(|clause| core.continuation(clause)).collect_vec();
            resumptions.retain(|it| !self.survey.called_on_the_spot.contains(it));
            // What a resumption runs: the rest of the body, and a deep handler around that.
            let mut parts = vec![(body, vec![captured.clone()])];
            if handler.role == Role::Handler {
                parts[0].1.insert(0, handled.clone());
                for own in handler.functions() {
                    let own = self.node(own, context);
                    self.connect(own, [Self::one_of(ids)], to);
                    parts.push((own, vec![captured.clone()]));
                }
            }
            for (part, steps) in parts {
                resumptions.iter().each(|&var| self.add_closure(part, steps.clone(), var));
            }
        }
    }
}

impl Node {
    pub fn context(self) -> Context {
        match self {
            Node::Function(_, context) | Node::Closures(_, context) => context,
            Node::Escaped(_) => None,
            Node::Argument(_, expansion) => Some(expansion),
        }
    }
}
