//! Making variables, functions and blocks.

use super::*;
use crate::lean::{Consume, PushAll};

impl Program {
    pub fn temporary(&mut self, ty: Ty) -> Var {
        self.vars.push(Variable { name: None, ty })
    }

    pub fn temporaries(&mut self, types: &[Ty]) -> Vec<Var> {
        types.iter().map(|&ty| self.temporary(ty)).collect_vec()
    }

    pub fn named(&mut self, name: &str, ty: Ty) -> Var {
        self.vars.push(Variable { name: Some(name.into()), ty })
    }

    /// A new variable with the name and the type of `var`.
    pub fn like(&mut self, var: Var) -> Var {
        self.vars.push(self.vars[var].clone())
    }

    pub fn all_like(&mut self, vars: &[Var]) -> Vec<Var> {
        vars.iter().map(|&var| self.like(var)).collect_vec()
    }

    pub fn new_join(&mut self) -> JoinId {
        self.joins += 1;
        JoinId(self.joins)
    }

    /// Binds `var` to a value that exists already. The simplifier removes this again.
    pub fn alias(&mut self, var: Var, value: Atom) -> Statement {
        let join = self.new_join();
        Statement::Join(join, vec![var], End::Jump(join, vec![value]).into())
    }

    /// For [`Op::Pack`]. A closure that is not packed has the tag 0.
    pub fn new_tag(&mut self) -> u32 {
        self.tags += 1;
        self.tags
    }

    pub fn text(&mut self, text: &str) -> Atom {
        Atom::Text(self.texts.intern(text.into()))
    }

    pub fn add_function(
        &mut self,
        name: &str,
        provenance: Provenance,
        params: Vec<Var>,
        result: Ty,
        body: impl Into<Block>,
    ) -> FuncId {
        // Names are made from names, and must not grow with every pass.
        let name = name[..name.len().min(48)].into();
        let (docs, frames) = (Vec::new(), Map::default());
        self.functions.push(Function {
            name,
            docs,
            author: Author::Compiler,
            provenance,
            params,
            result,
            body: body.into(),
            unrolled: 1,
            frames,
        })
    }

    /// Changes the body of a function with the whole program at hand, where it is meanwhile empty.
    pub fn rewrite_body(&mut self, function: FuncId, rewrite: impl FnOnce(&mut Self, &mut Block)) {
        let mut body = std::mem::take(&mut self.functions[function].body);
        rewrite(self, &mut body);
        self.functions[function].body = body;
    }

    /// A function that is named now and written later.
    pub fn reserve_function(
        &mut self,
        name: &str,
        provenance: Provenance,
        params: Vec<Var>,
        result: Ty,
    ) -> FuncId {
        self.add_function(name, provenance, params, result, End::Unreachable)
    }
}

/// The statements of a block that is being written.
#[derive(Default)]
pub struct Builder {
    pub statements: Vec<Statement>,
}

impl Builder {
    pub fn push(&mut self, statement: Statement) {
        self.statements.push(statement);
    }

    pub fn bind(&mut self, program: &mut Program, ty: Ty, expr: Expr) -> Atom {
        let var = program.temporary(ty);
        self.push(Statement::Let(var, expr));
        var.into()
    }

    pub fn alias(&mut self, program: &mut Program, var: Var, value: Atom) {
        self.push(program.alias(var, value));
    }

    /// Returns `value`, by a tail call if the last statement is the call that gives it.
    pub fn give_back(&mut self, value: Atom) -> End {
        let is_its_call = |last: &mut Statement| matches!(last, Statement::Let(var, expr) if value == Atom::Var(*var) && expr.op.is_call());
        match self.statements.pop_if(is_its_call) {
            Some(Statement::Let(_, call)) => End::Tail(call),
            _ => End::Return(value),
        }
    }

    pub fn tuple(&mut self, program: &mut Program, items: &[Atom]) -> Atom {
        if items.is_empty() {
            return Atom::Unit;
        }
        let ty =
            program.types.tuple(&items.iter().map(|&item| program.type_of(item)).collect_vec());
        self.bind(program, ty, Op::Tuple.of(items))
    }

    /// The value of [`Types::bundle`].
    pub fn bundle(&mut self, program: &mut Program, items: &[Atom]) -> Atom {
        if let [item] = items { *item } else { self.tuple(program, items) }
    }

    pub fn unpack(&mut self, program: &mut Program, tuple: Atom) -> Vec<Atom> {
        let items = program.temporaries(&program.types.unpacked(program.type_of(tuple)));
        let values = atoms(&items);
        if !items.is_empty() {
            self.push(Statement::Unpack(items, tuple));
        }
        values
    }

    /// The fields of data that can only have this constructor.
    pub fn open_only_constructor(
        &mut self,
        program: &mut Program,
        value: Atom,
        index: usize,
    ) -> Vec<Var> {
        let fields = program.temporaries(&program.types.fields(program.type_of(value), index));
        if program.types.is_record(program.type_of(value)) {
            self.statements
                .push_all((!fields.is_empty()).then(|| Statement::Unpack(fields.clone(), value)));
            return fields;
        }
        let (join, parts) = (program.new_join(), program.all_like(&fields));
        let body = End::Jump(join, atoms(&fields)).into();
        let arms = vec![Arm { test: Test::Constructor(index), fields, body }];
        self.push(Statement::Join(join, parts.clone(), End::Switch(value, arms, None).into()));
        parts
    }

    pub fn closure(&mut self, program: &mut Program, function: FuncId, captures: &[Atom]) -> Atom {
        let Function { params, result, .. } = &program.functions[function];
        let ty = program.types.function(&program.types_of(&params[captures.len()..]), *result);
        self.bind(program, ty, Op::Closure(function).of(captures))
    }

    pub fn call(&mut self, program: &mut Program, function: FuncId, args: &[Atom]) -> Atom {
        self.bind(program, program.functions[function].result, Op::Call(function).of(args))
    }

    pub fn then(mut self, rest: Block) -> Block {
        self.statements.push_all(rest.statements);
        self.end(rest.end)
    }

    pub fn end(self, end: End) -> Block {
        Block { statements: self.statements, end }
    }
}

/// How code that runs in place under a handler gives its value `T`: as it is, as `(T, state)`, or
/// as a `Result` of either whose error is the way out of the handler.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Outcome {
    /// The type of the state, if the code may change it.
    pub state: Option<Ty>,
    /// The type of the exits, if the code may take one.
    pub exit: Option<Ty>,
}

impl Outcome {
    pub fn or(self, other: Outcome) -> Outcome {
        Outcome { state: self.state.or(other.state), exit: self.exit.or(other.exit) }
    }

    fn success(self, types: &Types, value: Ty) -> Ty {
        self.state.map_or(value, |state| types.tuple(&[value, state]))
    }

    pub fn of(self, types: &Types, value: Ty) -> Ty {
        let success = self.success(types, value);
        self.exit
            .map_or(success, |exit| types.intern(Type::Data(types.result, [success, exit].into())))
    }

    pub fn succeed(
        self,
        program: &mut Program,
        code: &mut Builder,
        value: Atom,
        state: Atom,
    ) -> Atom {
        let ty = self.of(&program.types, program.type_of(value));
        let success =
            if self.state.is_some() { code.tuple(program, &[value, state]) } else { value };
        if self.exit.is_some() {
            code.bind(program, ty, Op::Construct(OK).of([success]))
        } else {
            success
        }
    }

    /// Returns the exit from a function whose value is of type `value`.
    pub fn leave(self, program: &mut Program, value: Ty, exit: Atom) -> Block {
        let mut code = Builder::default();
        let outcome =
            code.bind(program, self.of(&program.types, value), Op::Construct(ERR).of([exit]));
        code.end(End::Return(outcome))
    }

    /// Takes an outcome apart into the value and the state, which was `state` before.
    /// `on_exit` must not come back.
    pub fn open(
        self,
        program: &mut Program,
        code: &mut Builder,
        outcome: Atom,
        state: Atom,
        on_exit: impl FnOnce(&mut Program, Atom) -> Block,
    ) -> (Atom, Atom) {
        let mut success = outcome;
        if let Some(exit) = self.exit {
            let ty = program.types.fields(program.type_of(outcome), OK)[0];
            let (join, given, exit) =
                (program.new_join(), program.temporary(ty), program.named("exit", exit));
            let arms = vec![
                Arm {
                    test: Test::Constructor(OK),
                    fields: vec![given],
                    body: End::Jump(join, vec![given.into()]).into(),
                },
                Arm {
                    test: Test::Constructor(ERR),
                    fields: vec![exit],
                    body: on_exit(program, exit.into()),
                },
            ];
            let joined = program.temporary(ty);
            code.push(Statement::Join(join, vec![joined], End::Switch(outcome, arms, None).into()));
            success = joined.into();
        }
        if self.state.is_none() {
            return (success, state);
        }
        let parts = code.unpack(program, success);
        (parts[0], parts[1])
    }
}
