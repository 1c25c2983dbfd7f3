//! Copies a function's code with new variables, using what is known about each variable on the way.
//!
//! ```text
//! let m = Just(x);
//! match m { Just(y) => y + 1, Nothing => 0 }   =>   let m = Just(x); x + 1
//! ```
//!
//! A variable is *known* if a constructor defines it, or inside a branch that has tested it. A
//! switch on a known variable becomes one arm, and a join point that is reached in only one way
//! disappears. Join points are those of Maurer, Downen, Ariola and Peyton Jones, "Compiling without
//! Continuations" (2017).

use super::{Simplifier, dead, fold};
use crate::index::Map;
use crate::ir::*;
use crate::lean::{Consume, PushAll};

/// How the code that is being read maps to the code that is being written.
pub(super) struct Substitution<'b> {
    vars: Map<Var, Atom>,
    joins: Map<JoinId, Target<'b>>,
    /// Where the value of an inlined function goes, unless it was called in tail position.
    exit: Option<JoinId>,
    result: Ty,
}

#[derive(Clone, Copy)]
enum Target<'b> {
    Join(JoinId),
    /// Only this end follows the join point, with these variables bound. Each jump is replaced by a
    /// copy of that end.
    Step(&'b [Var], &'b End),
}

/// What rebuilding a statement has led to.
pub(super) enum Reached<T> {
    Value(T),
    /// Control never comes back.
    End(End),
}

pub(super) struct Rebuilder<'s, 'o, 'p> {
    pub(super) simplifier: &'s mut Simplifier<'o, 'p>,
    pub(super) function: FuncId,
    pub(super) params: Vec<Var>,
    /// The constructor expression that each known variable equals.
    pub(super) known: Map<Var, Expr>,
    /// The variables that are known only from a test or an unpacking, oldest first. They are
    /// forgotten at the end of the block.
    learnt: Vec<Var>,
    /// How many jumps to each new join point have been written.
    jumps: Map<JoinId, usize>,
    /// The functions whose bodies are being read, outermost first.
    pub(super) inlining: Vec<FuncId>,
    pub(super) size: usize,
    /// How many branches and joins lie around the code that is being written.
    pub(super) depth: usize,
}

pub(super) fn rebuild(simplifier: &mut Simplifier<'_, '_>, function: FuncId) -> (Vec<Var>, Block) {
    let program = &mut *simplifier.optimiser.program;
    let params = program.all_like(&program.functions[function].params.clone());
    let (known, learnt, jumps, inlining) = Default::default();
    let mut rebuilder = Rebuilder {
        simplifier,
        function,
        params: params.clone(),
        known,
        learnt,
        jumps,
        inlining,
        size: 0,
        depth: 0,
    };
    let mut code = Builder::default();
    let end = rebuilder.inline(&mut code, function, &atoms(&params), None);
    let mut body = code.end(end);
    dead::remove_dead_code(rebuilder.program(), &mut body, rebuilder.is_main());
    if rebuilder.flatten_closures(&mut body) {
        dead::remove_dead_code(rebuilder.program(), &mut body, rebuilder.is_main());
    }
    (params, body)
}

impl Substitution<'_> {
    fn atoms(&self, atoms: &[Atom]) -> Vec<Atom> {
        atoms.iter().map(|&atom| atom.var().map_or(atom, |var| self.vars[&var])).collect_vec()
    }
}

impl Rebuilder<'_, '_, '_> {
    pub(super) fn program(&self) -> &Program {
        self.simplifier.optimiser.program
    }

    pub(super) fn program_mut(&mut self) -> &mut Program {
        self.simplifier.optimiser.program
    }

    fn is_main(&self) -> bool {
        self.program().main == Some(self.function)
    }

    /// The constructor expression that an operand is known to equal.
    pub(super) fn definition(&self, atom: Atom) -> Option<&Expr> {
        self.known.get(&atom.var()?)
    }

    /// Writes the body of `function` after `code`.
    pub(super) fn inline(
        &mut self,
        code: &mut Builder,
        function: FuncId,
        args: &[Atom],
        exit: Option<JoinId>,
    ) -> End {
        let Function { params, result, body, .. } = self.program().functions[function].clone();
        let mut substitution =
            Substitution { vars: Map::default(), joins: Map::default(), exit, result };
        self.bind(&mut substitution, &params, args);
        self.inlining.push(function);
        let end = self.block(&mut substitution, code, &body);
        self.inlining.pop();
        end
    }

    fn bind(&mut self, substitution: &mut Substitution<'_>, vars: &[Var], values: &[Atom]) {
        let program = self.program_mut();
        for (&var, &value) in vars.iter().zip(values) {
            if let Some(new) = value.var().filter(|&new| program.vars[new].name.is_none()) {
                program.vars[new].name = program.vars[var].name.clone();
            }
            substitution
                .vars
                .insert(var, if program.vars[var].ty == Ty::UNIT { Atom::Unit } else { value });
        }
    }

    fn nested<'b>(&mut self, substitution: &mut Substitution<'b>, block: &'b Block) -> Block {
        let mut code = Builder::default();
        self.depth += 1;
        let end = self.block(substitution, &mut code, block);
        self.depth -= 1;
        code.end(end)
    }

    fn block<'b>(
        &mut self,
        substitution: &mut Substitution<'b>,
        code: &mut Builder,
        block: &'b Block,
    ) -> End {
        let before = self.learnt.len();
        let mut statements = block.statements.iter().peekable();
        let end = loop {
            let Some(statement) = statements.next() else {
                break self.end(substitution, code, &block.end);
            };
            let only_step = statements
                .peek()
                .is_none()
                .then_some(&block.end)
                .filter(|end| end.blocks().next().is_none());
            match self.statement(substitution, code, statement, only_step) {
                Reached::Value(values) => self.bind(substitution, statement.bound(), &values),
                Reached::End(end) => break end,
            }
        };
        self.forget(before);
        end
    }

    fn learn(&mut self, atom: Atom, made: Expr) {
        if let Some(var) = atom.var().filter(|var| !self.known.contains_key(var)) {
            self.known.insert(var, made);
            self.learnt.push(var);
        }
    }

    fn forget(&mut self, keep: usize) {
        self.learnt.drain(keep..).each(|var| _ = self.known.remove(&var));
    }

    /// `only_step` is the end of the block, if nothing but that follows and it does not branch.
    fn statement<'b>(
        &mut self,
        substitution: &mut Substitution<'b>,
        code: &mut Builder,
        statement: &'b Statement,
        only_step: Option<&'b End>,
    ) -> Reached<Vec<Atom>> {
        self.size += 1;
        let operands = substitution.atoms(statement.operands());
        match statement {
            Statement::Let(var, expr) => {
                let (expr, ty) =
                    (Expr { op: expr.op, args: operands }, self.program().vars[*var].ty);
                match only_step {
                    Some(End::Return(value)) if expr.op.is_call() && *value == var.into() => {
                        Reached::End(self.tail_call(code, expr, ty, substitution.exit))
                    }
                    _ => self.value(code, expr, ty),
                }
            }
            Statement::Unpack(items, _) => {
                if let Some(tuple) = self.definition(operands[0]) {
                    return Reached::Value(tuple.args.clone());
                }
                Reached::Value(self.unpack(code, operands[0], items))
            }
            Statement::Join(join, vars, inside) => {
                if let Some(step) = only_step.filter(|step| !matches!(step, End::Tail(_))) {
                    substitution.joins.insert(*join, Target::Step(vars, step));
                    return Reached::End(self.block(substitution, code, inside));
                }
                let (new, vars) =
                    (self.program_mut().new_join(), self.program_mut().all_like(vars));
                substitution.joins.insert(*join, Target::Join(new));
                let inside = self.nested(substitution, inside);
                self.join(code, new, vars, inside)
            }
        }
    }

    /// Takes a tuple or a record apart, into new variables like `items`.
    fn unpack(&mut self, code: &mut Builder, value: Atom, items: &[Var]) -> Vec<Atom> {
        let items = self.program_mut().all_like(items);
        let is_record = self.program().types.is_record(self.program().type_of(value));
        self.learn(value, if is_record { Op::Construct(0) } else { Op::Tuple }.of(&items));
        code.push(Statement::Unpack(items.clone(), value));
        atoms(&items)
    }

    /// Writes a join point. If nothing jumps to it, or only the end of `inside` does, writes just
    /// the code inside.
    pub(super) fn join(
        &mut self,
        code: &mut Builder,
        join: JoinId,
        vars: Vec<Var>,
        inside: Block,
    ) -> Reached<Vec<Atom>> {
        match (self.jumps.get(&join), inside.end) {
            (None, end) => {
                code.statements.push_all(inside.statements);
                Reached::End(end)
            }
            (Some(1), End::Jump(target, values)) if target == join => {
                code.statements.push_all(inside.statements);
                Reached::Value(values)
            }
            (_, end) => {
                let values = atoms(&vars);
                code.push(Statement::Join(
                    join,
                    vars,
                    Block { statements: inside.statements, end },
                ));
                Reached::Value(values)
            }
        }
    }

    pub(super) fn write(&mut self, code: &mut Builder, expr: Expr, ty: Ty) -> Atom {
        if let Op::Prim(prim) = expr.op
            && let Some(value) = fold::fold(self.program_mut(), prim, &expr.args)
        {
            self.simplifier.optimiser.count("fold a constant");
            return value;
        }
        let var = self.program_mut().temporary(ty);
        if expr.op.is_constructor() {
            self.known.insert(var, expr.clone());
        } else if expr.op.is_call() {
            expr.args.iter().each(|&arg| self.forget_collections_in(arg));
        }
        code.push(Statement::Let(var, expr));
        var.into()
    }

    /// Once a record has been passed whole, its collections are read from it again. Their own
    /// variables would have to stay alive beside it, as clones.
    fn forget_collections_in(&mut self, record: Atom) {
        let program = self.program();
        let is_collection = |&field: &Atom| matches!(program.types.get(program.type_of(field)), Type::Builtin(it, _) if !it.is_primitive());
        if let (Some(var), Some(made)) = (record.var(), self.definition(record))
            && program.types.is_record(program.type_of(record))
            && made.args.iter().any(is_collection)
        {
            self.known.remove(&var);
        }
    }

    fn jump(&mut self, join: JoinId, values: Vec<Atom>) -> End {
        *self.jumps.entry(join).or_default() += 1;
        End::Jump(join, values)
    }

    /// Ends a function with its value: by a jump to `exit` if it is being inlined, else by a
    /// return.
    pub(super) fn deliver(&mut self, code: &mut Builder, value: Atom, exit: Option<JoinId>) -> End {
        if let Some(exit) = exit { self.jump(exit, vec![value]) } else { code.give_back(value) }
    }

    fn end<'b>(
        &mut self,
        substitution: &mut Substitution<'b>,
        code: &mut Builder,
        end: &'b End,
    ) -> End {
        self.size += 1;
        let operands = substitution.atoms(end.operands());
        match end {
            End::Return(_) => self.deliver(code, operands[0], substitution.exit),
            End::Tail(call) => self.tail_call(
                code,
                Expr { op: call.op, args: operands },
                substitution.result,
                substitution.exit,
            ),
            End::Jump(join, _) => match substitution.joins[join] {
                Target::Join(join) => self.jump(join, operands),
                Target::Step(vars, step) => {
                    self.bind(substitution, vars, &operands);
                    self.end(substitution, code, step)
                }
            },
            End::Switch(_, arms, default) => {
                self.switch(substitution, code, operands[0], arms, default.as_deref())
            }
            End::Fail(_, span) => End::Fail(operands[0], *span),
            End::Unreachable => End::Unreachable,
        }
    }

    fn switch<'b>(
        &mut self,
        substitution: &mut Substitution<'b>,
        code: &mut Builder,
        value: Atom,
        arms: &'b [Arm],
        default: Option<&'b Block>,
    ) -> End {
        if let Some((test, fields)) = self.passed_test(value) {
            self.simplifier.optimiser.count("choose a known branch");
            let chosen = arms
                .iter()
                .find(|arm| Some(arm.test) == test)
                .inspect(|arm| self.bind(substitution, &arm.fields, &fields));
            return chosen
                .map(|arm| &arm.body)
                .or(default)
                .map_or(End::Unreachable, |body| self.block(substitution, code, body));
        }
        if let ([only], None) = (arms, default)
            && only.fields.is_empty()
        {
            return self.block(substitution, code, &only.body);
        }
        if let [only] = arms
            && self.program().types.is_record(self.program().type_of(value))
        {
            let fields = self.unpack(code, value, &only.fields);
            self.bind(substitution, &only.fields, &fields);
            return self.block(substitution, code, &only.body);
        }
        let mut rebuilt = Vec::new();
        for arm in arms {
            let (before, fields) = (self.learnt.len(), self.program_mut().all_like(&arm.fields));
            self.bind(substitution, &arm.fields, &atoms(&fields));
            if let Test::Constructor(index) = arm.test {
                self.learn(value, Op::Construct(index).of(&fields));
            }
            rebuilt.push(Arm {
                test: arm.test,
                fields,
                body: self.nested(substitution, &arm.body),
            });
            self.forget(before);
        }
        End::Switch(
            value,
            rebuilt,
            default.map(|default| Box::new(self.nested(substitution, default))),
        )
    }

    /// For a known value: the test that it passes, if it can be switched on, and its fields.
    fn passed_test(&self, value: Atom) -> Option<(Option<Test>, Vec<Atom>)> {
        let test = match value {
            Atom::Var(_) => {
                let made = self.definition(value)?;
                let test = match made.op {
                    Op::Construct(index) => Some(Test::Constructor(index)),
                    Op::Pack(tag) => Some(Test::Packed(tag)),
                    Op::Tuple | Op::Closure(_) | Op::Handler(_) => None,
                    Op::Prepend(_)
                    | Op::Prim(_)
                    | Op::Global(_)
                    | Op::Call(_)
                    | Op::Apply
                    | Op::Perform(..)
                    | Op::Under(..) => unreachable!("only constructors are remembered"),
                };
                return Some((test, made.args.clone()));
            }
            Atom::Float(bits) => Test::Literal(Atom::Float((f64::from_bits(bits) + 0.0).to_bits())),
            literal => Test::Literal(literal),
        };
        Some((Some(test), Vec::new()))
    }
}
