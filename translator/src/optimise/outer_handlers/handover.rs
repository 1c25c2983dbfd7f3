//! Moves the state of a handler between its outer and its inner copy.
//!
//! Only one of them has the state at a time, since a collection with two holders would be copied. The
//! other has `Nothing`.

use super::parts::{in_place, part};
use crate::ir::*;
use crate::lean::PushAll;
use crate::source::Span;

/// The operations that move the state.
#[derive(Clone, Copy)]
pub(super) struct Handover {
    pub(super) take: OpId,
    pub(super) put: OpId,
    pub(super) span: Span,
    pub(super) state: Ty,
    /// `Maybe[state]`
    pub(super) held: Ty,
}

/// Gets the state out of a `Maybe`.
type Open = fn(Handover, &mut Program, &mut Builder, Atom) -> Atom;

impl Handover {
    pub(super) fn just(self, program: &mut Program, code: &mut Builder, state: Atom) -> Atom {
        code.bind(program, self.held, Op::Construct(JUST).of([state]))
    }

    pub(super) fn nothing(self, program: &mut Program, code: &mut Builder) -> Atom {
        code.bind(program, self.held, Op::Construct(NOTHING).alone())
    }

    fn take(self, program: &mut Program, code: &mut Builder) -> Atom {
        code.bind(program, self.state, Op::Perform(self.take, self.span).alone())
    }

    fn put(self, program: &mut Program, code: &mut Builder, state: Atom) {
        code.bind(program, Ty::UNIT, Op::Perform(self.put, self.span).of([state]));
    }

    fn unwrap(self, program: &mut Program, code: &mut Builder, held: Atom) -> Atom {
        code.open_only_constructor(program, held, JUST)[0].into()
    }

    pub(super) fn take_unless_held(
        self,
        program: &mut Program,
        code: &mut Builder,
        held: Atom,
    ) -> Atom {
        let (join, state, own) =
            (program.new_join(), program.named("state", self.state), program.temporary(self.state));
        let mut taking = Builder::default();
        let taken = self.take(program, &mut taking);
        let (kept, taken) = (End::Jump(join, vec![own.into()]), End::Jump(join, vec![taken]));
        code.push(Statement::Join(
            join,
            vec![state],
            if_just(held, own, kept.into(), taking.end(taken)),
        ));
        state.into()
    }

    /// The state with which an inner handler starts. One whose state is a `Maybe` takes it later.
    pub(super) fn first(self, program: &mut Program, code: &mut Builder, inner: &Handler) -> Atom {
        if inner.state == self.held {
            self.nothing(program, code)
        } else {
            self.take(program, code)
        }
    }

    /// Puts the state of an inner handler, if that has it.
    pub(super) fn give_back(self, program: &mut Program, code: &mut Builder, held: Atom) {
        if program.type_of(held) == self.state {
            return self.put(program, code, held);
        }
        let (join, state) = (program.new_join(), program.temporary(self.state));
        let (mut putting, done) = (Builder::default(), End::Jump(join, Vec::new()));
        self.put(program, &mut putting, state.into());
        let choice = if_just(held, state, putting.end(done.clone()), done.into());
        code.push(Statement::Join(join, Vec::new(), choice));
    }

    /// The arguments for one of the old functions of the handler.
    fn opened(
        self,
        program: &mut Program,
        code: &mut Builder,
        args: HandlerArgs<'_, Atom>,
        open: Open,
    ) -> Vec<Atom> {
        HandlerArgs { state: &open(self, program, code, *args.state), ..args }.to_vec()
    }

    /// What the clause becomes in `handler`, whose state is a `Maybe` of the old one.
    pub(super) fn holding(
        self,
        program: &mut Program,
        handler: &Handler,
        clause: &Clause,
        open: Open,
    ) -> Clause {
        let Clause { operation, function, kind } = *clause;
        let Operation { ref params, result, .. } = program.operations[operation];
        let ClauseKind::InPlace(old) = kind else {
            let resume = program.types.function(&[result, self.held], handler.output);
            let params = [&[self.held], &params[..], &[resume]].concat();
            let function =
                part(program, handler, &params, handler.output, &|program, mut code, params| {
                    let mut args = self.opened(program, &mut code, handler.split(params), open);
                    let resume = args.last_mut().expect("the continuation comes last");
                    *resume = self.resuming(program, &mut code, handler, *resume);
                    code.end(End::Tail(Op::Call(function).of(args)))
                });
            return Clause { function, ..*clause };
        };
        let new = Outcome { state: Some(self.held), ..old };
        in_place(program, handler, operation, new, &|program, mut code, params| {
            let args = self.opened(program, &mut code, handler.split(params), open);
            let (given, before) =
                (code.call(program, function, &args), *handler.split(&args).state);
            let (value, after) = old.open(program, &mut code, given, before, |program, exit| {
                new.leave(program, result, exit)
            });
            let after = self.just(program, &mut code, after);
            let given = new.succeed(program, &mut code, value, after);
            code.end(End::Return(given))
        })
    }

    /// `fn(value, state) { resume(value, Just(state)) }`
    fn resuming(
        self,
        program: &mut Program,
        code: &mut Builder,
        handler: &Handler,
        resume: Atom,
    ) -> Atom {
        let (ty, mut body) = (program.type_of(resume), Builder::default());
        let params = program.temporaries(&[ty, program.types.signature(ty).0[0], self.state]);
        let state = self.just(program, &mut body, params[2].into());
        let body = body.end(End::Tail(Op::Apply.of([params[0].into(), params[1].into(), state])));
        let provenance = program.part_of("`resume`", handler);
        let function = program.add_function("resume", provenance, params, handler.output, body);
        code.closure(program, function, &[resume])
    }

    /// Makes the state of the handler a `Maybe`, and adds the clauses that hand it over.
    pub(super) fn make_outer(self, program: &mut Program, handler: &mut Handler) {
        handler.state = self.held;
        let (shape, ending) = (&handler.clone(), [self.held, handler.input]);
        handler.on_return = shape.on_return.map(|old| {
            part(program, shape, &ending, shape.output, &|program, mut code, params| {
                let args = self.opened(program, &mut code, shape.split(params), Self::unwrap);
                code.end(End::Tail(Op::Call(old).of(args)))
            })
        });
        for clause in &mut handler.clauses {
            *clause = self.holding(program, shape, clause, Self::unwrap);
        }
        let outcome = Outcome { state: Some(self.held), exit: None };
        let take = in_place(program, shape, self.take, outcome, &|program, mut code, params| {
            let state = self.unwrap(program, &mut code, *shape.split(params).state);
            let nothing = self.nothing(program, &mut code);
            let given = outcome.succeed(program, &mut code, state, nothing);
            code.end(End::Return(given))
        });
        let put = in_place(program, shape, self.put, outcome, &|program, mut code, params| {
            let state = self.just(program, &mut code, shape.split(params).rest[0]);
            let given = outcome.succeed(program, &mut code, Atom::Unit, state);
            code.end(End::Return(given))
        });
        handler.clauses.push_all([take, put]);
    }
}

fn if_just(maybe: Atom, value: Var, then: Block, otherwise: Block) -> Block {
    let arm = Arm { test: Test::Constructor(JUST), fields: vec![value], body: then };
    End::Switch(maybe, vec![arm], Some(Box::new(otherwise))).into()
}
