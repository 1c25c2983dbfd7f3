//! Core as text, for `--emit core`.

use super::*;
use std::fmt::{self, Display, Formatter};

impl Display for Program {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for id in self.handlers.ids() {
            self.print_handler(out, id)?;
        }
        for (id, function) in self.functions.iter() {
            let result = self.types.show(function.result);
            writeln!(
                out,
                "fn {}({}) {result}",
                self.function_name(id),
                self.binders(&function.params)
            )?;
            self.print_block(out, &function.body, 1)?;
            writeln!(out)?;
        }
        Ok(())
    }
}

fn commas(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

impl Program {
    fn print_handler(&self, out: &mut Formatter<'_>, id: HandlerId) -> fmt::Result {
        let handler = &self.handlers[id];
        let role = match handler.role {
            Role::Handler => "handler",
            Role::Port { .. } => "port",
            Role::Elaboration => "elaboration",
        };
        writeln!(out, "{role} {}", self.handler_name(id))?;
        for (name, function) in [("return", handler.on_return), ("exit", handler.on_exit)] {
            function.map_or(Ok(()), |function| {
                writeln!(out, "  {name} = {}", self.function_name(function))
            })?;
        }
        for Clause { operation, function, kind } in &handler.clauses {
            let kind = if *kind == ClauseKind::Control { "control" } else { "in place" };
            writeln!(
                out,
                "  {} = {} ({kind})",
                self.operations[*operation].name,
                self.function_name(*function)
            )?;
        }
        writeln!(out)
    }

    fn print_block(&self, out: &mut Formatter<'_>, block: &Block, depth: usize) -> fmt::Result {
        let indent = "  ".repeat(depth.min(40));
        for statement in &block.statements {
            let bound = self.binders(statement.bound());
            match statement {
                Statement::Let(_, expr) => {
                    writeln!(out, "{indent}let {bound} = {}", self.expr_text(expr))?
                }
                Statement::Unpack(_, tuple) => {
                    writeln!(out, "{indent}let ({bound}) = {}", self.atom_text(*tuple))?
                }
                Statement::Join(join, _, inside) => {
                    writeln!(out, "{indent}join j{}({bound}) after", join.0)?;
                    self.print_block(out, inside, depth + 1)?;
                }
            }
        }
        let operands = self.atoms_text(block.end.operands());
        match &block.end {
            End::Return(_) => writeln!(out, "{indent}return {operands}"),
            End::Tail(expr) => writeln!(out, "{indent}tail {}", self.expr_text(expr)),
            End::Jump(join, _) => writeln!(out, "{indent}jump j{}({operands})", join.0),
            End::Fail(..) => writeln!(out, "{indent}fail {operands}"),
            End::Unreachable => writeln!(out, "{indent}unreachable"),
            End::Switch(value, arms, default) => {
                for arm in arms {
                    writeln!(out, "{indent}if {operands} is {}", self.arm_text(*value, arm))?;
                    self.print_block(out, &arm.body, depth + 1)?;
                }
                let Some(default) = default else { return Ok(()) };
                writeln!(out, "{indent}else")?;
                self.print_block(out, default, depth + 1)
            }
        }
    }

    fn arm_text(&self, value: Atom, arm: &Arm) -> String {
        let fields = self.binders(&arm.fields);
        match arm.test {
            Test::Literal(literal) => self.atom_text(literal),
            Test::Packed(tag) => format!("pack#{tag}({fields})"),
            Test::Constructor(index) => {
                let data = &self.types.data[self.types.data_of(self.type_of(value))];
                format!("{}#{index}({fields})", data.constructors[index].name)
            }
        }
    }

    fn expr_text(&self, expr: &Expr) -> String {
        let head = match expr.op {
            Op::Tuple => String::new(),
            Op::Construct(index) => format!("construct#{index}"),
            Op::Prepend(index) => format!("prepend#{index}"),
            Op::Closure(function) => format!("closure {}", self.function_name(function)),
            Op::Pack(tag) => format!("pack#{tag}"),
            Op::Handler(handler) => format!("handler {}", self.handler_name(handler)),
            Op::Prim(prim) => self.prim_name(prim),
            Op::Global(function) => format!("global {}", self.function_name(function)),
            Op::Call(function) => self.function_name(function),
            Op::Apply => "apply".into(),
            Op::Perform(operation, _) => format!("perform {}", self.operations[operation].name),
            Op::Under(scope, body, _) => {
                let (own, args) = expr.args.split_at(self.scope_arity(scope));
                let scope = match scope {
                    Scope::Known(handler) => {
                        format!("{}({})", self.handler_name(handler), self.atoms_text(own))
                    }
                    Scope::Value => self.atoms_text(own),
                    Scope::Lift(label) => format!("lift {}", self.labels[label].name),
                };
                return format!(
                    "under[{scope}] {}({})",
                    self.function_name(body),
                    self.atoms_text(args)
                );
            }
        };
        format!("{head}({})", self.atoms_text(&expr.args))
    }

    fn prim_name(&self, prim: Prim) -> String {
        match prim {
            Prim::Extern(id) => format!("extern {}", self.externs[id].name),
            Prim::Runtime(builtin, _) => format!("builtin {}", builtin.name()),
            Prim::Binary(operator) => format!("{operator:?}"),
            Prim::Divide(_) => "Divide".into(),
            Prim::Modulo(_) => "Modulo".into(),
            Prim::Power(_) => "Power".into(),
            other => format!("{other:?}"),
        }
    }

    pub(super) fn function_name(&self, id: FuncId) -> String {
        format!("{}.{}", self.functions[id].name, id.0)
    }

    fn handler_name(&self, id: HandlerId) -> String {
        format!("{}.{}", self.handlers[id].name, id.0)
    }

    fn binders(&self, vars: &[Var]) -> String {
        commas(vars.iter().map(|&var| {
            format!("{}: {}", self.atom_text(var.into()), self.types.show(self.vars[var].ty))
        }))
    }

    fn atoms_text(&self, atoms: &[Atom]) -> String {
        commas(atoms.iter().map(|&atom| self.atom_text(atom)))
    }

    pub(super) fn atom_text(&self, atom: Atom) -> String {
        match atom {
            Atom::Var(var) => format!("{}%{}", self.vars[var].name.as_deref().unwrap_or(""), var.0),
            Atom::Int(value) => value.to_string(),
            Atom::Float(bits) => format!("{:?}", f64::from_bits(bits)),
            Atom::Bool(value) => value.to_string(),
            Atom::Text(text) => format!("{:?}", self.texts[text]),
            Atom::Unit => "()".into(),
        }
    }
}
