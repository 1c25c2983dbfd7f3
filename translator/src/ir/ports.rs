//! The handler that stands for a port, and its output: data that is the value, or else a request
//! with its arguments and its continuation.

use super::*;

/// The constructor of a port's output that holds its value.
pub const PORT_VALUE: usize = 0;

impl Handler {
    /// One without captures, state or clauses, from `()` to `()`.
    pub fn blank(program: &Program, role: Role, labels: Vec<LabelId>, span: Span) -> Handler {
        let name = labels.first().map_or("nothing", |&label| &program.labels[label].name);
        Handler {
            name: name.trim_matches(['!', '@']).to_lowercase().into(),
            span,
            role,
            labels,
            captures: Vec::new(),
            state: Ty::UNIT,
            input: Ty::UNIT,
            output: Ty::UNIT,
            on_return: None,
            on_exit: None,
            clauses: Vec::new(),
            fusion: Fusion::Possible,
        }
    }

    /// The function that undoes the handler, if it is a port.
    pub fn replay(&self) -> Option<FuncId> {
        if let Role::Port { replay } = self.role { Some(replay) } else { None }
    }

    /// The constructor of a port's output for a request. They follow the order of its clauses.
    pub fn request_constructor(&self, operation: OpId) -> Option<usize> {
        let place = self.clauses.iter().position(|clause| clause.operation == operation)?;
        Some(PORT_VALUE + 1 + place)
    }
}

impl Program {
    /// A port that has no requests yet.
    pub fn add_port(&mut self, labels: Vec<LabelId>, input: Ty, span: Span) -> HandlerId {
        let name = format!("{}Port", self.labels[labels[0]].name.trim_matches('@'));
        let output = self.types.declare(&name, Purpose::Transfer);
        self.types.add_constructor(output, "Value", vec![input]);
        let stopped = self.named("stopped", output);
        let provenance = Provenance::at("the replay of what stopped the port", span);
        let replay = self.reserve_function("replay", provenance, vec![stopped], input);
        let provenance = Provenance::at("the value of the port", span);
        let on_return = Some(self.port_function("port_value", provenance, output, PORT_VALUE));
        let blank = Handler::blank(self, Role::Port { replay }, labels, span);
        self.handlers.push(Handler { input, output, on_return, ..blank })
    }

    pub fn add_request(&mut self, port: HandlerId, operation: OpId) {
        let Handler { input, output, span, .. } = self.handlers[port];
        let Operation { name, params, result, .. } = &self.operations[operation];
        let fields = [params, &[self.types.function(&[*result], input)][..]].concat();
        let name = name.trim_matches('@').to_owned();
        let constructor = self.types.add_constructor(output, &name, fields);
        let provenance = Provenance::at(&format!("the request `{name}` to the port"), span);
        let function = self.port_function(&format!("port_{name}"), provenance, output, constructor);
        self.handlers[port].clauses.push(Clause { operation, function, kind: ClauseKind::Control });
    }

    /// A function of a port, which only applies a constructor of its output.
    fn port_function(
        &mut self,
        name: &str,
        provenance: Provenance,
        output: Ty,
        constructor: usize,
    ) -> FuncId {
        let state = self.temporary(Ty::UNIT);
        let fields = self.temporaries(&self.types.fields(output, constructor));
        let mut code = Builder::default();
        let made = code.bind(self, output, Op::Construct(constructor).of(&fields));
        let params = [&[state], &fields[..]].concat();
        self.add_function(name, provenance, params, output, code.end(End::Return(made)))
    }

    /// A switch on a port's output. `arm` gets the operation and the fields of each request, or
    /// `None` and the value.
    pub fn switch_on_port(
        &mut self,
        port: HandlerId,
        stopped: Atom,
        mut arm: impl FnMut(&mut Program, Option<OpId>, &[Atom]) -> Block,
    ) -> End {
        let Handler { output, clauses, .. } = self.handlers[port].clone();
        let mut arms = Vec::new();
        for constructor in 0..=clauses.len() {
            let fields = self.temporaries(&self.types.fields(output, constructor));
            let request = constructor.checked_sub(1).map(|place| clauses[place].operation);
            let body = arm(self, request, &atoms(&fields));
            arms.push(Arm { test: Test::Constructor(constructor), fields, body });
        }
        End::Switch(stopped, arms, None)
    }

    /// Writes the port's `replay`, once all its requests are known.
    pub fn write_replay(&mut self, port: HandlerId) {
        let (replay, span) =
            (self.handlers[port].replay().expect("it is a port"), self.handlers[port].span);
        let stopped = self.functions[replay].params[0].into();
        let switch = self.switch_on_port(port, stopped, |program, request, fields| {
            let (&last, arguments) = fields.split_last().expect("a value or a continuation");
            let Some(operation) = request else { return End::Return(last).into() };
            let (mut code, result) = (Builder::default(), program.operations[operation].result);
            let answer = code.bind(program, result, Op::Perform(operation, span).of(arguments));
            code.end(End::Tail(Op::Apply.of([last, answer])))
        });
        self.functions[replay].body = switch.into();
    }
}
