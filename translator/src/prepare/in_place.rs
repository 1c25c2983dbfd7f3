//! Makes the clauses that resume only as their last step, or never, run *in place*: as a plain call
//! where the operation is performed, with no continuation.
//!
//! ```text
//! tick() { if n == 0 { give_up() } else { resume((), n - 1) } }
//!
//! =>  fn on_tick(n) { if n == 0 { Err(Tick) } else { Ok(((), n - 1)) } }
//!     fn count_exit(exit) { match exit { Tick => give_up() } }
//! ```
//!
//! A tail call of `resume` becomes a return of its arguments. A branch that does not resume becomes
//! an *exit*: a constructor with the variables that the branch needs. The exit travels to the
//! handler and the branch runs there, after the stack has been unwound, so its tail calls still
//! take no space. The clause's [`Outcome`] says whether it returns a state, and whether it can
//! exit.
//!
//! This is the optimisation of tail-resumptive operations in Xie and Leijen, "Generalized Evidence
//! Passing for Effect Handlers" (2021), extended to clauses that resume in some branches only.

use crate::index::Set;
use crate::ir::*;
use crate::lean::Consume;

pub fn run_clauses_in_place(program: &mut Program, is_wanted: impl Fn(&Program, &Handler) -> bool) {
    for id in program.handlers.ids() {
        if program.handlers[id].role != Role::Handler || !is_wanted(program, &program.handlers[id])
        {
            continue;
        }
        let mut exits = Exits {
            ty: program.handlers[id].on_exit.map(|on_exit| program.exit_type(on_exit)),
            handler: id,
            arms: Vec::new(),
        };
        for place in 0..program.handlers[id].clauses.len() {
            let clause = program.handlers[id].clauses[place];
            if clause.kind == ClauseKind::Control && resumes_only_last(program, &clause) {
                program.handlers[id].clauses[place] = convert(program, &mut exits, clause);
            }
        }
        exits.install(program);
    }
}

/// The call of `resume` with which a block ends, if it does.
fn tail_resumption(end: &End, resume: Var) -> Option<Resumption> {
    if let End::Tail(call) = end { call.resumption(resume) } else { None }
}

fn resumes_only_last(program: &Program, clause: &Clause) -> bool {
    let (body, resume) = (&program.functions[clause.function].body, program.continuation(clause));
    let mut last = 0;
    body.each_block(&mut |block| {
        last += usize::from(tail_resumption(&block.end, resume).is_some())
    });
    last == body.count_uses(resume)
}

/// The new exits of one handler.
struct Exits {
    handler: HandlerId,
    ty: Option<Ty>,
    /// The constructor of each exit, and the function for its branch, which takes the handler's
    /// captures and the constructor's fields.
    arms: Vec<(usize, FuncId)>,
}

impl Exits {
    fn ty(&mut self, program: &mut Program) -> Ty {
        let name = format!("{}Exit", program.labels[program.handlers[self.handler].labels[0]].name);
        *self.ty.get_or_insert_with(|| program.types.declare(&name, Purpose::Transfer))
    }

    /// Gives the handler an `on_exit` that runs the new exits, and leaves any others to the one
    /// that it had.
    fn install(self, program: &mut Program) {
        let Some(ty) = self.ty.filter(|_| !self.arms.is_empty()) else { return };
        let Handler { name, captures, output, on_exit, .. } =
            program.handlers[self.handler].clone();
        let (captures, exit) = (program.temporaries(&captures), program.named("exit", ty));
        let params = [&captures[..], &[exit]].concat();
        let arm = |(constructor, function): (usize, FuncId)| {
            let fields = program.temporaries(&program.types.fields(ty, constructor));
            let body = End::Tail(Op::Call(function).of(captures.iter().chain(&fields))).into();
            Arm { test: Test::Constructor(constructor), fields, body }
        };
        let arms = self.arms.into_iter().map(arm).collect_vec();
        let older = on_exit.map(|older| Box::new(End::Tail(Op::Call(older).of(&params)).into()));
        let on_exit = program.add_function(
            &format!("{name}_exit"),
            program.part_of("the exits", &program.handlers[self.handler]),
            params,
            output,
            End::Switch(exit.into(), arms, older),
        );
        program.handlers[self.handler].on_exit = Some(on_exit);
    }
}

fn convert(program: &mut Program, exits: &mut Exits, clause: Clause) -> Clause {
    let Function { name, provenance, mut params, mut body, .. } =
        program.functions[clause.function].clone();
    let resume = program.continuation(&clause);
    params.retain(|&param| param != resume);
    let HandlerArgs { captures, state: &state, .. } =
        program.handlers[exits.handler].split(&params);
    let captures = captures.to_vec();

    let (mut writes, mut leaves) = (false, false);
    body.each_block(&mut |block| match tail_resumption(&block.end, resume) {
        Some(resumption) => writes |= resumption.state != state.into(),
        None => leaves |= gives_a_value(&block.end),
    });
    let state_type = program.vars[state].ty;
    let outcome = Outcome {
        state: (writes && state_type != Ty::UNIT).then_some(state_type),
        exit: leaves.then(|| exits.ty(program)),
    };
    let result = outcome.of(&program.types, program.operations[clause.operation].result);
    Conversion { program, exits, clause, captures, resume, outcome }.block(&mut body);
    Clause {
        function: program.add_function(&name, provenance, params, result, body),
        kind: ClauseKind::InPlace(outcome),
        ..clause
    }
}

fn gives_a_value(end: &End) -> bool {
    match end {
        End::Return(_) | End::Tail(_) => true,
        End::Jump(..) | End::Switch(..) | End::Fail(..) | End::Unreachable => false,
    }
}

struct Conversion<'a> {
    program: &'a mut Program,
    exits: &'a mut Exits,
    clause: Clause,
    captures: Vec<Var>,
    resume: Var,
    outcome: Outcome,
}

impl Conversion<'_> {
    fn block(&mut self, block: &mut Block) {
        if self.outcome.exit.is_some() && self.only_leaves(block) {
            *block = self.exit(std::mem::take(block));
            return;
        }
        for statement in &mut block.statements {
            if let Statement::Join(_, _, inside) = statement {
                self.block(inside);
            }
        }
        block.end.blocks_mut().each(|arm| self.block(arm));
        if gives_a_value(&block.end) {
            let mut code = Builder { statements: std::mem::take(&mut block.statements) };
            let end = std::mem::take(&mut block.end);
            *block = match tail_resumption(&end, self.resume) {
                Some(Resumption { value, state }) => {
                    let outcome = self.outcome.succeed(self.program, &mut code, value, state);
                    code.end(End::Return(outcome))
                }
                None => code.then(self.exit(end.into())),
            };
        }
    }

    /// Whether the whole block can be one exit: it gives a value, and neither resumes nor jumps to
    /// code that might.
    fn only_leaves(&self, block: &Block) -> bool {
        let (mut joins, mut leaves, mut may_resume) = (Set::default(), false, false);
        block.each_block(&mut |block| {
            joins.extend(block.statements.iter().filter_map(Statement::join));
            leaves |= gives_a_value(&block.end);
            may_resume |= tail_resumption(&block.end, self.resume).is_some()
                || matches!(&block.end, End::Jump(join, _) if !joins.contains(join));
        });
        leaves && !may_resume
    }

    /// Moves a branch into a function of its own, and returns the code that exits to it.
    fn exit(&mut self, branch: Block) -> Block {
        let (ty, program) = (self.exits.ty(self.program), &mut *self.program);
        let mut needs = branch.free_vars();
        needs.retain(|var| !self.captures.contains(var));
        let Operation { name, result, .. } = &program.operations[self.clause.operation];
        let (name, result, output) =
            (name.clone(), *result, program.handlers[self.exits.handler].output);
        let constructor = program.types.add_constructor(ty, &name, program.types_of(&needs));
        let function = program.add_function(
            &format!("after_{name}"),
            program.provenance(self.clause.function).then(Step::Exit),
            [&self.captures[..], &needs].concat(),
            output,
            branch,
        );
        self.exits.arms.push((constructor, function));
        let mut code = Builder::default();
        let exit = code.bind(program, ty, Op::Construct(constructor).of(needs));
        code.then(self.outcome.leave(program, result, exit))
    }
}
