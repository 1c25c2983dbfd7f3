//! Checks that Core is well scoped and well typed. Debug builds run this after every pass.

use super::*;
use crate::index::Set;

type Checked<T = ()> = Result<T, String>;

impl Program {
    pub(super) fn check_after(&self, pass: &str) {
        if let Err(fault) = self.check() {
            panic!("Core is broken after {pass}: {fault}\n{self}");
        }
    }

    fn check(&self) -> Checked {
        for (id, function) in self.functions.iter() {
            let (scope, bound, joins) = Default::default();
            let mut checker =
                Checker { program: self, result: function.result, scope, bound, joins };
            let checked = checker.within(&function.params, &function.body);
            checked.map_err(|fault| format!("in {}: {fault}", self.function_name(id)))?;
        }
        self.handlers.values().try_for_each(|handler| self.check_handler(handler))
    }

    fn check_handler(&self, handler: &Handler) -> Checked {
        let has = |function: FuncId, params: &[&[Ty]], result: Ty| {
            let Function { params: actual, result: given, .. } = &self.functions[function];
            let fits = self.types_of(actual) == [&handler.captures[..], &params.concat()].concat()
                && *given == result;
            ensure(fits, || format!("{} does not fit its handler", self.function_name(function)))
        };
        handler.on_return.map_or(Ok(()), |function| {
            has(function, &[&[handler.state, handler.input]], handler.output)
        })?;
        handler.on_exit.map_or(Ok(()), |function| {
            has(function, &[&[self.exit_type(function)]], handler.output)
        })?;
        handler.clauses.iter().try_for_each(|clause| {
            let Operation { params, result, .. } = &self.operations[clause.operation];
            let (last, result) = match (clause.kind, handler.role) {
                (ClauseKind::InPlace(outcome), _) => (None, outcome.of(&self.types, *result)),
                (_, Role::Port { .. }) => {
                    (Some(self.types.function(&[*result], handler.input)), handler.output)
                }
                _ => (
                    Some(self.types.function(&[*result, handler.state], handler.output)),
                    handler.output,
                ),
            };
            has(clause.function, &[&[handler.state], params, last.as_slice()], result)
        })
    }
}

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(fault()) }
}

struct Checker<'a> {
    program: &'a Program,
    result: Ty,
    scope: Set<Var>,
    bound: Set<Var>,
    joins: Map<JoinId, Vec<Ty>>,
}

impl Checker<'_> {
    fn bind(&mut self, vars: &[Var]) -> Checked {
        self.scope.extend(vars);
        let twice = vars.iter().find(|&&var| !self.bound.insert(var));
        twice.map_or(Ok(()), |var| {
            Err(format!("{} is bound twice", self.program.atom_text(var.into())))
        })
    }

    fn types(&self, atoms: &[Atom]) -> Checked<Vec<Ty>> {
        match atoms.iter().find(|atom| atom.var().is_some_and(|var| !self.scope.contains(&var))) {
            Some(&atom) => Err(format!("{} is not in scope", self.program.atom_text(atom))),
            None => Ok(atoms.iter().map(|&atom| self.program.type_of(atom)).collect()),
        }
    }

    fn same(&self, found: &[Ty], expected: &[Ty]) -> Checked {
        let show = |types: &[Ty]| self.program.types.show(self.program.types.tuple(types));
        ensure(found == expected, || format!("found {}, expected {}", show(found), show(expected)))
    }

    fn within(&mut self, vars: &[Var], block: &Block) -> Checked {
        let program = self.program;
        self.bind(vars)?;
        for statement in &block.statements {
            let (operands, bound) =
                (self.types(statement.operands())?, program.types_of(statement.bound()));
            match statement {
                Statement::Let(_, expr) => self.expr(expr.op, &operands, bound[0])?,
                Statement::Unpack(..) if program.types.is_record(operands[0]) => {
                    self.same(&bound, &program.types.fields(operands[0], 0))?
                }
                Statement::Unpack(..) => self.same(&operands, &[program.types.tuple(&bound)])?,
                Statement::Join(join, _, inside) => {
                    self.joins.insert(*join, bound);
                    self.within(&[], inside)?;
                    self.joins.remove(join);
                }
            }
            self.bind(statement.bound())?;
        }
        self.end(&block.end)?;
        vars.iter()
            .chain(block.statements.iter().flat_map(Statement::bound))
            .for_each(|var| _ = self.scope.remove(var));
        Ok(())
    }

    fn end(&mut self, end: &End) -> Checked {
        let operands = self.types(end.operands())?;
        match end {
            End::Return(_) => self.same(&operands, &[self.result]),
            End::Tail(expr) if expr.op.is_call() => self.expr(expr.op, &operands, self.result),
            End::Tail(expr) => Err(format!("{:?} is in tail position", expr.op)),
            End::Jump(join, _) => {
                self.same(&operands, self.joins.get(join).ok_or("a jump leaves its join")?)
            }
            End::Fail(..) => self.same(&operands, &[Ty::STRING]),
            End::Unreachable => Ok(()),
            End::Switch(_, arms, default) => {
                for arm in arms {
                    match arm.test {
                        Test::Literal(literal) => self.same(&self.types(&[literal])?, &operands)?,
                        Test::Constructor(index) => {
                            self.same(
                                &self.program.types_of(&arm.fields),
                                &self.program.types.fields(operands[0], index),
                            )?;
                        }
                        Test::Packed(_) => {}
                    }
                    self.within(&arm.fields, &arm.body)?;
                }
                default.as_ref().map_or(Ok(()), |default| self.within(&[], default))
            }
        }
    }

    fn expr(&self, op: Op, args: &[Ty], result: Ty) -> Checked {
        let (params, given) = self.signature(op, args, result);
        self.same(args, &params)
            .and_then(|()| self.same(&[given], &[result]))
            .map_err(|fault| format!("{op:?}: {fault}"))
    }

    /// What `op` takes and gives. Where it is overloaded, `args` and `result` choose.
    fn signature(&self, op: Op, args: &[Ty], result: Ty) -> (Vec<Ty>, Ty) {
        let (program, types) = (self.program, &self.program.types);
        let function = |id: FuncId| {
            (program.types_of(&program.functions[id].params), program.functions[id].result)
        };
        // No expression has this type, so the mismatch is reported.
        let impossible = || types.intern(Type::Param(0));
        let made_of = |id: HandlerId| {
            [&program.handlers[id].captures[..], &[program.handlers[id].state]].concat()
        };
        match op {
            Op::Tuple => (args.to_vec(), types.tuple(args)),
            Op::Construct(index) => (types.fields(result, index), result),
            Op::Prepend(index) => (
                [vec![types.fields(result, index)[0]; args.len() - 1], vec![result]].concat(),
                result,
            ),
            Op::Pack(_) => (args.to_vec(), result),
            Op::Closure(id) => {
                let (mut params, given) = function(id);
                let open = params.split_off(args.len().min(params.len()));
                (params, types.function(&open, given))
            }
            Op::Handler(id) => (made_of(id), program.handler_type(id)),
            Op::Global(id) | Op::Call(id) => function(id),
            Op::Apply => {
                let (params, given) = types.signature(args[0]);
                ([&args[..1], &params].concat(), given)
            }
            Op::Perform(id, _) => {
                (program.operations[id].params.clone(), program.operations[id].result)
            }
            Op::Under(scope, body, _) => {
                let (params, value) = function(body);
                let (own, ty) = match scope {
                    Scope::Known(id) => (made_of(id), program.handler_type(id)),
                    Scope::Value => (vec![args[0]], args[0]),
                    Scope::Lift(_) => (Vec::new(), Ty::UNIT),
                };
                let given = match types.get(ty) {
                    Type::Handler(input, output) if input == value => output,
                    Type::Handler(..) => impossible(),
                    _ => value,
                };
                ([own, params].concat(), given)
            }
            Op::Prim(Prim::Extern(id)) => {
                (program.externs[id].params.clone(), program.externs[id].result)
            }
            Op::Prim(prim) => {
                let fits = prim.builtin().and_then(|it| types.instance(it, args, result)).is_some();
                (args.to_vec(), if fits { result } else { impossible() })
            }
        }
    }
}
