//! The typed tree as text, for people who work on the compiler.
//!
//! It reads as Elab, but shows what inference has added: the type of each variable, the generics of
//! each binding and what stands for them at each use, and the label of each operation.

use super::{
    Arm, Binding, BindingKind, Clause, Expr, ExprKind, Function, Handler, Label, Literal,
    OperationUse, ParamId, Pattern, PatternKind, PortPattern, Program, Statement, TypeId,
    TypePrinter, VarId,
};
use crate::lean::Consume;
use crate::source::Sources;
use crate::syntax::BinaryOperator;

impl Program {
    /// The bindings outside `std`, then the expression that runs `main`.
    pub fn print(&self, sources: &Sources) -> String {
        let printer = || Printer { program: self, types: TypePrinter::new(self), depth: 0 };
        let own = self.bindings.iter().filter(|binding| !sources.is_std(binding.span));
        let main = self.main.iter().map(|main| format!("run {}", printer().expr(main)));
        own.map(|binding| printer().binding(binding)).chain(main).map(|line| line + "\n").collect()
    }
}

struct Printer<'a> {
    program: &'a Program,
    types: TypePrinter<'a>,
    depth: usize,
}

fn literal(literal: &Literal) -> String {
    match literal {
        Literal::Int(it) => it.to_string(),
        Literal::Float(it) => format!("{it:?}"),
        Literal::Bool(it) => it.to_string(),
        Literal::String(it) => format!("{it:?}"),
    }
}

fn bracketed(list: String) -> String {
    if list.is_empty() { list } else { format!("[{list}]") }
}

impl Printer<'_> {
    fn list<T>(&mut self, items: &[T], print: impl Fn(&mut Self, &T) -> String) -> String {
        items.iter().map(|item| print(self, item)).collect_vec().join(", ")
    }

    /// Braces around lines.
    fn braced(&mut self, lines: impl FnOnce(&mut Self) -> Vec<String>) -> String {
        self.depth += 1;
        let lines = lines(self);
        self.depth -= 1;
        let indent = "    ".repeat(self.depth);
        let lines: String = lines.iter().map(|line| format!("{indent}    {line}\n")).collect();
        format!("{{\n{lines}{indent}}}")
    }

    fn variable(&self, variable: VarId) -> String {
        match self.program.variables[variable].name.text.as_str() {
            "" => "<nameless>".to_owned(),
            name => name.to_owned(),
        }
    }

    fn binder(&mut self, variable: VarId) -> String {
        let ty = self.types.list(&[self.program.variables[variable].ty]);
        format!("{}: {ty}", self.variable(variable))
    }

    fn generics(&mut self, generics: &[ParamId]) -> String {
        bracketed(self.list(generics, |this, &param| this.types.param(param)))
    }

    fn instance(&mut self, name: &str, types: &[TypeId]) -> String {
        format!("{name}{}", bracketed(self.types.list(types)))
    }

    fn labels(&mut self, labels: &[Label]) -> String {
        bracketed(self.list(labels, |this, label| this.types.label(label)))
    }

    fn operation(&mut self, label: &Label, index: usize) -> String {
        let name = &self.program.effects[label.effect].operations[index].name.text;
        format!("{}::{name}", self.types.label(label))
    }

    fn operation_use(&mut self, operation: &OperationUse) -> String {
        let name = self.operation(&operation.label, operation.index);
        self.instance(&name, &operation.types)
    }

    fn binding(&mut self, binding: &Binding) -> String {
        let generics = self.generics(&binding.generics);
        match &binding.kind {
            BindingKind::Value(pattern, value) => {
                format!("let{generics} {} = {}", self.pattern(pattern), self.expr(value))
            }
            BindingKind::Functions(group) => {
                let member =
                    |(name, it): &_| format!("{} = fn{}", self.binder(*name), self.function(it));
                format!(
                    "let rec{generics} {}",
                    group.iter().map(member).collect_vec().join(" and ")
                )
            }
        }
    }

    fn function(&mut self, function: &Function) -> String {
        format!("({}) {}", self.list(&function.params, Self::pattern), self.body(&function.body))
    }

    fn body(&mut self, body: &Expr) -> String {
        match body.kind {
            ExprKind::Block(..) => self.expr(body),
            _ => format!("{{ {} }}", self.expr(body)),
        }
    }

    fn clause(&mut self, clause: &Clause) -> String {
        let name = self.operation(&clause.label, clause.index) + &self.generics(&clause.generics);
        format!("{name}({}) {}", self.list(&clause.params, Self::pattern), self.body(&clause.body))
    }

    fn handler(&mut self, handler: &Handler) -> String {
        let param =
            |this: &mut Self, (name, it): &_| format!("{} = {}", this.binder(*name), this.expr(it));
        let head = format!(
            "handler{}({})",
            self.labels(&handler.handled),
            self.list(&handler.params, param)
        );
        let clauses = self.braced(|this| {
            let on_return =
                handler.on_return.as_ref().map(|it| format!("return{}", this.function(it)));
            on_return
                .into_iter()
                .chain(handler.clauses.iter().map(|it| this.clause(it)))
                .collect_vec()
        });
        format!("{head} {clauses}")
    }

    fn arm(&mut self, arm: &Arm) -> String {
        let patterns = self.list(&arm.patterns, |this, pattern| match pattern {
            PortPattern::Value(value) => this.pattern(value),
            PortPattern::Either(rest) => format!("<{}>", this.pattern(rest)),
            PortPattern::Request { label, index, generics, params, continuation } => {
                let name = this.operation(label, *index) + &this.generics(generics);
                format!(
                    "<{name}({}) -> {}>",
                    this.list(params, Self::pattern),
                    this.pattern(continuation)
                )
            }
        });
        let guard = arm.guard.as_ref().map_or(String::new(), |it| format!(" if {}", self.expr(it)));
        format!("{patterns}{guard} => {}", self.expr(&arm.body))
    }

    fn pattern(&mut self, pattern: &Pattern) -> String {
        match &pattern.kind {
            PatternKind::Wildcard => "_".to_owned(),
            PatternKind::Bind(variable) => self.binder(*variable),
            PatternKind::Literal(it) => literal(it),
            PatternKind::Or(all) => all.iter().map(|it| self.pattern(it)).collect_vec().join(" | "),
            PatternKind::Tuple(items) => format!("({})", self.list(items, Self::pattern)),
            PatternKind::Constructor(data, index, items) => {
                let name = &self.program.data[*data].constructors[*index].name.text;
                format!("{name}({})", self.list(items, Self::pattern))
            }
        }
    }

    fn statement(&mut self, statement: &Statement) -> String {
        match statement {
            Statement::Bind(binding) => self.binding(binding) + ";",
            Statement::Discard(expr) => self.expr(expr) + ";",
        }
    }

    fn expr(&mut self, expr: &Expr) -> String {
        let program = self.program;
        match &expr.kind {
            ExprKind::Unwinding(primitive, operands) => {
                format!("{}({})", primitive.name(), self.list(operands, Self::expr))
            }
            ExprKind::Imperative(_) => unreachable!("the program has been desugared"),
            ExprKind::Literal(it) => literal(it),
            ExprKind::Variable(variable, types) => self.instance(&self.variable(*variable), types),
            ExprKind::Argument(variable) => format!("force {}", self.variable(*variable)),
            ExprKind::Constructor(data, index) => {
                program.data[*data].constructors[*index].name.text.clone()
            }
            ExprKind::Operation(operation) => self.operation_use(operation),
            ExprKind::Extern(id, types) => self.instance(&program.extern_fns[*id].name.text, types),
            ExprKind::Tuple(items) => format!("({})", self.list(items, Self::expr)),
            ExprKind::List { items, .. } => format!("[{}]", self.list(items, Self::expr)),
            ExprKind::Call(callee, arguments) => {
                format!("{}({})", self.expr(callee), self.list(arguments, Self::expr))
            }
            ExprKind::CallByName(operation, arguments) => {
                format!("{}({})", self.operation_use(operation), self.list(arguments, Self::expr))
            }
            ExprKind::Negate(operand) => format!("-{}", self.expr(operand)),
            ExprKind::Not(operand) => format!("!{}", self.expr(operand)),
            ExprKind::Binary(operator, _, left, right) => {
                let symbol = BinaryOperator::Strict(*operator).symbol();
                format!("({} {symbol} {})", self.expr(left), self.expr(right))
            }
            ExprKind::Function(function) => format!("fn{}", self.function(function)),
            ExprKind::Block(statements, value) => self.braced(|this| {
                let statements = statements.iter().map(|it| this.statement(it)).collect_vec();
                [statements, vec![this.expr(value)]].concat()
            }),
            ExprKind::If(condition, yes, no) => {
                format!("if {} {} else {}", self.expr(condition), self.body(yes), self.body(no))
            }
            ExprKind::Match(ports, arms) => {
                let ports =
                    self.list(ports, |this, it| this.labels(&it.handled) + &this.expr(&it.value));
                format!(
                    "match {ports} {}",
                    self.braced(|this| arms.iter().map(|it| this.arm(it)).collect_vec())
                )
            }
            ExprKind::Handler(handler) => self.handler(handler),
            ExprKind::Handle(handler, body) => {
                format!("handle[{}] {}", self.expr(handler), self.body(body))
            }
            ExprKind::Elaboration(label, clauses) => {
                let label = self.types.label(label);
                format!(
                    "elaboration {label} {}",
                    self.braced(|this| clauses.iter().map(|it| this.clause(it)).collect_vec())
                )
            }
            ExprKind::Elab(elaboration, body) => {
                format!("elab[{}] {}", self.expr(elaboration), self.body(body))
            }
            ExprKind::Lift(label, body) => {
                format!("lift[{}] {}", self.types.label(label), self.body(body))
            }
        }
    }
}
