//! Lowers the ports of a `match`: the expressions whose requests it matches, as well as their values.
//!
//! ```text
//! match run() {                       let stopped = handle[port] run();
//!     n => n,                    =>   match stopped {
//!     <ask() -> k> => k(1),               Value(n) => n,
//! }                                       Ask(k) => k(1),
//!                                     }
//! ```
//!
//! A port becomes a shallow handler whose output is data: the value, or a request with its
//! continuation. An ordinary match then takes that apart. Ports with the same labels and type share
//! one handler. Matching on requests is from Lindley, McBride and McLaughlin, "Do Be Do Be Do" (2017).

use super::Lowerer;
use crate::index::Map;
use crate::ir::{
    self, Arm, Atom, Block, Builder, Clause, ClauseKind, End, FuncId, HandlerId, LabelId, Op, OpId,
    Provenance, Role, Scope, Test, Ty,
};
use crate::lean::{Consume, Sort};
use crate::source::Span;
use crate::typed;

/// The constructor of a port's output that holds its value.
pub(super) const VALUE: usize = 0;
/// The constructors for requests follow, in the order of the port's clauses.
const FIRST_REQUEST: usize = VALUE + 1;

#[derive(Default)]
pub(super) struct Ports {
    handlers: Map<(Vec<LabelId>, Ty), HandlerId>,
    /// In the order in which they were made, each with a place where it is used.
    all: Vec<(HandlerId, Span)>,
}

impl<'a> Lowerer<'a> {
    /// Runs the port, and gives its output.
    pub(super) fn run_port(
        &mut self,
        code: &mut Builder,
        port: &'a typed::Port,
    ) -> (Atom, Option<HandlerId>) {
        if port.handled.is_empty() {
            return (self.value(code, &port.value), None);
        }
        let body = self.lift_expr("port", "the body of a port", &port.value);
        let mut labels = self.labels(&port.handled);
        labels.order();
        labels.iter().each(|&label| self.watch(label));
        let handler = self.port(labels.clone(), self.out.functions[body].result, port.value.span);
        let output = self.out.handlers[handler].output;
        let scoped = Op::Under(Scope::Known(handler), body, port.value.span).of([Atom::Unit]);
        let scoped = self.counted(scoped, output, &labels, -1, port.value.span);
        (code.bind(&mut self.out, output, scoped), Some(handler))
    }

    fn port(&mut self, labels: Vec<LabelId>, input: Ty, span: Span) -> HandlerId {
        let key = (labels.clone(), input);
        let id = self.ports.handlers.get(&key).copied().unwrap_or_else(|| {
            let output = self.out.types.declare(
                &format!("{}Port", self.out.labels[labels[0]].name.trim_matches('@')),
                ir::Purpose::Transfer,
            );
            self.out.types.add_constructor(output, "Value", vec![input]);
            let stopped = self.out.named("stopped", output);
            let provenance = Provenance::at("the replay of what stopped the port", span);
            let replay = self.out.reserve_function("replay", provenance, vec![stopped], input);
            let provenance = Provenance::at("the value of the port", span);
            let on_return = Some(self.wrapper("port_value", provenance, output, VALUE));
            let id = self.out.handlers.push(ir::Handler {
                input,
                output,
                on_return,
                ..self.blank(Role::Port { replay }, labels, span)
            });
            self.ports.handlers.insert(key, id);
            self.ports.all.push((id, span));
            id
        });
        self.add_new_requests(id);
        id
    }

    /// The constructor of a port's output for a request.
    pub(super) fn request_constructor(&mut self, port: HandlerId, operation: OpId) -> usize {
        self.add_new_requests(port);
        let place =
            self.out.handlers[port].clauses.iter().position(|clause| clause.operation == operation);
        FIRST_REQUEST + place.expect("the port handles the operation")
    }

    fn add_new_requests(&mut self, port: HandlerId) {
        let ir::Handler { labels, input, output, clauses, span, .. } =
            self.out.handlers[port].clone();
        for label in labels {
            for index in 0..self.typed.effects[self.out.labels[label].effect].operations.len() {
                let mut instances = self.instances.of_operation(label, index);
                instances.retain(|(operation, _)| {
                    clauses.iter().all(|clause| clause.operation != *operation)
                });
                for (operation, _) in instances {
                    let ir::Operation { name, params, result, .. } =
                        &self.out.operations[operation];
                    let fields =
                        [params, &[self.out.types.function(&[*result], input)][..]].concat();
                    let name = name.trim_matches('@').to_owned();
                    let constructor = self.out.types.add_constructor(output, &name, fields);
                    let provenance =
                        Provenance::at(&format!("the request `{name}` to the port"), span);
                    let function =
                        self.wrapper(&format!("port_{name}"), provenance, output, constructor);
                    self.out.handlers[port].clauses.push(Clause {
                        operation,
                        function,
                        kind: ClauseKind::Control,
                    });
                }
            }
        }
    }

    /// A function of a port, which only applies a constructor of its output.
    fn wrapper(
        &mut self,
        name: &str,
        provenance: Provenance,
        output: Ty,
        constructor: usize,
    ) -> FuncId {
        let state = self.out.temporary(Ty::UNIT);
        let fields = self.out.temporaries(&self.out.types.fields(output, constructor));
        let mut code = Builder::default();
        let made = code.bind(&mut self.out, output, Op::Construct(constructor).of(&fields));
        self.out.add_function(
            name,
            provenance,
            [&[state], &fields[..]].concat(),
            output,
            code.end(End::Return(made)),
        )
    }

    /// Writes each port's `replay`, now that all its requests are known.
    pub(super) fn finish_ports(&mut self) {
        for (port, span) in std::mem::take(&mut self.ports.all) {
            self.add_new_requests(port);
            let ir::Handler { role: Role::Port { replay }, output, clauses, .. } =
                self.out.handlers[port].clone()
            else {
                unreachable!("it is a port")
            };
            let requests = clauses.iter().map(|clause| Some(clause.operation));
            let arm = |(constructor, request): (usize, Option<OpId>)| {
                let fields = self.out.temporaries(&self.out.types.fields(output, constructor));
                let (last, arguments) =
                    fields.split_last().expect("it has a value or a continuation");
                let body: Block = request.map_or(End::Return(last.into()).into(), |operation| {
                    let (mut code, result) =
                        (Builder::default(), self.out.operations[operation].result);
                    let answer = code.bind(
                        &mut self.out,
                        result,
                        Op::Perform(operation, span).of(arguments),
                    );
                    code.end(End::Tail(Op::Apply.of([last.into(), answer])))
                });
                Arm { test: Test::Constructor(constructor), fields, body }
            };
            let arms = [None].into_iter().chain(requests).enumerate().map(arm).collect_vec();
            self.out.functions[replay].body =
                End::Switch(self.out.functions[replay].params[0].into(), arms, None).into();
        }
    }
}
