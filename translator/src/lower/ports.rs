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
use crate::ir::{Atom, Builder, HandlerId, LabelId, Op, OpId, Scope, Ty};
use crate::lean::{Consume, Sort};
use crate::source::Span;
use crate::typed;

/// By their labels and their input.
pub(super) type Ports = Map<(Vec<LabelId>, Ty), HandlerId>;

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
        let port = self.ports.entry((labels.clone(), input));
        let port = *port.or_insert_with(|| self.out.add_port(labels, input, span));
        self.add_new_requests(port);
        port
    }

    /// The constructor of a port's output for a request.
    pub(super) fn request_constructor(&mut self, port: HandlerId, operation: OpId) -> usize {
        self.add_new_requests(port);
        self.out.handlers[port].request_constructor(operation).expect("the port handles it")
    }

    fn add_new_requests(&mut self, port: HandlerId) {
        for label in self.out.handlers[port].labels.clone() {
            for index in 0..self.typed.effects[self.out.labels[label].effect].operations.len() {
                for (operation, _) in self.instances.of_operation(label, index) {
                    if self.out.handlers[port].request_constructor(operation).is_none() {
                        self.out.add_request(port, operation);
                    }
                }
            }
        }
    }

    /// Writes each port's `replay`, now that all its requests are known.
    pub(super) fn finish_ports(&mut self) {
        for (_, port) in std::mem::take(&mut self.ports) {
            self.add_new_requests(port);
            self.out.write_replay(port);
        }
    }
}
