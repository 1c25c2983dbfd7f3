//! The continuations of a fused port, which hold no handler and may be called anywhere.
//!
//! Such a continuation is its frames, packed. A call runs them to the next request or the value, and
//! replays that for whatever handles it now. Under the same port, in tail position, the replay only
//! returns what it is given.
//!
//! Outside tail position, as in `fn() { k(x) + 1 }`, other frames wait for the call. To wrap the
//! continuation in those would add a layer at every turn of a loop, for each later request to pass.
//! So the continuation also holds what is *pending*, as a tree that is appended to in constant time,
//! and is turned into a list as it is run:
//!
//! ```text
//! type Pending { Empty, Frames(Frames), Both(Pending, Pending) }
//!
//! fn then(stopped, pending) {
//!     match pending, stopped {
//!         Empty, _ => stopped,
//!         _, Value(x) => give(x, pending, Empty),
//!         _, Ask((frames, earlier)) => Ask((frames, append(earlier, pending))),
//!     }
//! }
//! fn give(x, first, later) {
//!     match first {
//!         Frames(frames) => then(continue_with(frames, x), later),
//!         Both(left, right) => give(x, left, append(right, later)),
//!     }
//! }
//! ```

use super::Fuser;
use super::cps::DONE;
use crate::ir::*;

const EMPTY: usize = 0;
const FRAMES: usize = 1;
const BOTH: usize = 2;

/// For a port whose continuations may be called outside tail position.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    ty: Ty,
    then: FuncId,
}

impl Fuser<'_, '_> {
    /// Its functions are written by [`Self::write_pending`], once the continuations have their tags.
    pub(super) fn declare_pending(&mut self, port: HandlerId) {
        let frames = self.frames_type(port, self.program().handlers[port].input);
        let program = self.program_mut();
        let ty = program.types.declare("Pending", Purpose::Frames);
        for (name, fields) in [("Empty", vec![]), ("Frames", vec![frames]), ("Both", vec![ty, ty])]
        {
            program.types.add_constructor(ty, name, fields);
        }
        let output = program.handlers[port].output;
        let params = vec![program.named("stopped", output), program.named("pending", ty)];
        let provenance = program.part_of("the pending frames", &program.handlers[port]);
        let then = program.reserve_function("then", provenance, params, output);
        self.continuations.pending.insert(port, Pending { ty, then });
    }

    pub(super) fn write_pending(&mut self, port: HandlerId) {
        let Pending { ty, then } = self.continuations.pending[&port];
        let append = appending(self.program_mut(), then, ty);
        let give = self.giving(port, append);
        let mut packed = crate::index::Map::default();
        for clause in self.program().handlers[port].clauses.clone() {
            let key = (port, self.program().continuation_type(&clause));
            let frames = self.frames_type(port, self.program().operations[clause.operation].result);
            packed.insert(clause.operation, (self.continuations.port_tags[&key], frames));
        }
        let program = self.program_mut();
        let [stopped, pending] = atoms(&program.functions[then].params)[..] else {
            unreachable!("it was declared so")
        };
        let switch = program.switch_on_port(port, stopped, |program, request, fields| {
            let (&last, arguments) = fields.split_last().expect("a value or a continuation");
            let mut code = Builder::default();
            let Some(operation) = request else {
                let empty = code.bind(program, ty, Op::Construct(EMPTY).alone());
                return code.end(End::Tail(Op::Call(give).of([last, pending, empty])));
            };
            let (tag, frames) = packed[&operation];
            let fields = program.temporaries(&[frames, ty]);
            let all = code.call(program, append, &[fields[1].into(), pending]);
            let repacked = Op::Pack(tag).of([fields[0].into(), all]);
            let rest = code.bind(program, program.type_of(last), repacked);
            let port = &program.handlers[port];
            let constructor = port.request_constructor(operation).expect("it has the clause");
            let request = Op::Construct(constructor).of([arguments, &[rest]].concat());
            let request = code.bind(program, port.output, request);
            let arm = Arm { test: Test::Packed(tag), fields, body: code.end(End::Return(request)) };
            End::Switch(last, vec![arm], None).into()
        });
        program.functions[then].body = unless(pending, EMPTY, stopped, switch.into());
    }

    fn giving(&mut self, port: HandlerId, append: FuncId) -> FuncId {
        let Pending { ty, then } = self.continuations.pending[&port];
        let Handler { input, output, .. } = self.program().handlers[port];
        let continue_with = self.continuing(port, input);
        let program = self.program_mut();
        let (value, first, later) =
            (program.named("value", input), program.named("first", ty), program.named("later", ty));
        let provenance = program.provenance(then);
        let give = program.reserve_function("give", provenance, vec![value, first, later], output);

        let (fields, mut code) =
            (program.temporaries(&program.types.fields(ty, FRAMES)), Builder::default());
        let stopped =
            code.call(program, continue_with, &[Atom::Unit, fields[0].into(), value.into()]);
        let body = code.end(End::Tail(Op::Call(then).of([stopped, later.into()])));
        let of_frames = Arm { test: Test::Constructor(FRAMES), fields, body };

        let (fields, mut code) = (program.temporaries(&[ty, ty]), Builder::default());
        let rest = code.call(program, append, &atoms(&[fields[1], later]));
        let body = code.end(End::Tail(Op::Call(give).of([value.into(), fields[0].into(), rest])));
        let of_both = Arm { test: Test::Constructor(BOTH), fields, body };

        program.functions[give].body =
            End::Switch(first.into(), vec![of_frames, of_both], None).into();
        give
    }

    /// What the continuation of a new request captures.
    pub(super) fn port_captures(
        &mut self,
        code: &mut Builder,
        port: HandlerId,
        frames: Atom,
    ) -> Vec<Atom> {
        let Some(&Pending { ty, .. }) = self.continuations.pending.get(&port) else {
            return vec![frames];
        };
        vec![frames, code.bind(self.program_mut(), ty, Op::Construct(EMPTY).alone())]
    }

    /// The copy of the port's own `replay`. That would perform a request again, and the port would
    /// stop it and build the same request, with `frames` after its continuation.
    pub(super) fn replay_in_place(
        &mut self,
        port: HandlerId,
        stopped: Atom,
        frames: Atom,
    ) -> Block {
        let Some(&Pending { ty, then }) = self.continuations.pending.get(&port) else {
            return End::Return(stopped).into();
        };
        let mut code = Builder::default();
        let pending = code.bind(self.program_mut(), ty, Op::Construct(FRAMES).of([frames]));
        unless(frames, DONE, stopped, code.end(End::Tail(Op::Call(then).of([stopped, pending]))))
    }

    /// The function that runs when a continuation is called with a `value`, and how many of its
    /// parameters are captures.
    pub(super) fn port_continuation(&mut self, port: HandlerId, value: Ty) -> (FuncId, usize) {
        let (frames, continue_with) = (self.frames_type(port, value), self.continuing(port, value));
        let pending = self.continuations.pending.get(&port).copied();
        let (program, mut code) = (self.program_mut(), Builder::default());
        let handler = &program.handlers[port];
        let (replay, input) = (handler.replay().expect("it is a port"), handler.input);
        let provenance = program.part_of("a continuation", handler).at_types(&[value]);
        let (mut params, value) =
            (vec![program.named("frames", frames)], program.named("value", value));
        let mut stopped =
            code.call(program, continue_with, &[Atom::Unit, params[0].into(), value.into()]);
        if let Some(Pending { ty, then }) = pending {
            params.push(program.named("pending", ty));
            stopped = code.call(program, then, &[stopped, params[1].into()]);
        }
        let (captures, body) = (params.len(), code.end(End::Tail(Op::Call(replay).of([stopped]))));
        params.push(value);
        (program.add_function("resume_port", provenance, params, input, body), captures)
    }
}

/// `append(left, right)`, which leaves out an empty side.
fn appending(program: &mut Program, then: FuncId, ty: Ty) -> FuncId {
    let (params, mut code) = (program.temporaries(&[ty, ty]), Builder::default());
    let (left, right) = (params[0].into(), params[1].into());
    let both = code.bind(program, ty, Op::Construct(BOTH).of([left, right]));
    let body = unless(left, EMPTY, right, unless(right, EMPTY, left, code.end(End::Return(both))));
    program.add_function("append", program.provenance(then), params, ty, body)
}

/// Returns `result` if `value` has this constructor, which has no fields.
fn unless(value: Atom, constructor: usize, result: Atom, otherwise: Block) -> Block {
    let (test, body) = (Test::Constructor(constructor), End::Return(result).into());
    End::Switch(value, vec![Arm { test, fields: Vec::new(), body }], Some(otherwise.into())).into()
}
