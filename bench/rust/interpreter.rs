//! An interpreter for a small functional language: errors are `Result`s, the scope is an
//! argument, and the state is a mutable reference.

mod input;

use std::rc::Rc;

#[derive(Clone, Copy)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Less,
}

enum Expr {
    Literal(i64),
    Variable(String),
    Binary(Operator, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Let(String, Box<Expr>, Box<Expr>),
    Function(Function),
    Call(Box<Expr>, Box<Expr>),
    Try(Box<Expr>, Box<Expr>),
    For(String, Box<Expr>, Box<Expr>),
    Load,
    Store(Box<Expr>),
}

struct Function {
    name: String,
    parameter: String,
    body: Box<Expr>,
}

#[derive(Clone)]
enum Value<'a> {
    Number(i64),
    Closure(&'a Function, Scope<'a>),
}

type Scope<'a> = Option<Rc<Binding<'a>>>;

struct Binding<'a> {
    name: &'a str,
    value: Value<'a>,
    outer: Scope<'a>,
}

#[derive(Debug)]
enum Error {
    Unbound,
    NotANumber,
    NotAFunction,
    DivisionByZero,
}

fn bind<'a>(name: &'a str, value: Value<'a>, outer: Scope<'a>) -> Scope<'a> {
    Some(Rc::new(Binding { name, value, outer }))
}

fn look_up<'a>(name: &str, mut scope: &Scope<'a>) -> Result<Value<'a>, Error> {
    while let Some(binding) = scope {
        if binding.name == name {
            return Ok(binding.value.clone());
        }
        scope = &binding.outer;
    }
    Err(Error::Unbound)
}

fn apply(operator: Operator, a: i64, b: i64) -> Result<i64, Error> {
    match operator {
        Operator::Add => Ok(a + b),
        Operator::Subtract => Ok(a - b),
        Operator::Multiply => Ok(a * b),
        Operator::Divide => a.checked_div(b).ok_or(Error::DivisionByZero),
        Operator::Remainder => a.checked_rem(b).ok_or(Error::DivisionByZero),
        Operator::Less => Ok(i64::from(a < b)),
    }
}

fn number<'a>(expr: &'a Expr, scope: &Scope<'a>, register: &mut i64) -> Result<i64, Error> {
    match eval(expr, scope, register)? {
        Value::Number(n) => Ok(n),
        Value::Closure(..) => Err(Error::NotANumber),
    }
}

fn eval<'a>(expr: &'a Expr, scope: &Scope<'a>, register: &mut i64) -> Result<Value<'a>, Error> {
    match expr {
        Expr::Literal(n) => Ok(Value::Number(*n)),
        Expr::Variable(name) => look_up(name, scope),
        Expr::Binary(operator, a, b) => {
            apply(*operator, number(a, scope, register)?, number(b, scope, register)?)
                .map(Value::Number)
        }
        Expr::If(test, yes, no) => {
            eval(if number(test, scope, register)? != 0 { yes } else { no }, scope, register)
        }
        Expr::Let(name, bound, body) => {
            eval(body, &bind(name, eval(bound, scope, register)?, scope.clone()), register)
        }
        Expr::Function(function) => Ok(Value::Closure(function, scope.clone())),
        Expr::Call(callee, argument) => {
            let Value::Closure(function, captured) = eval(callee, scope, register)? else {
                return Err(Error::NotAFunction);
            };
            let argument = eval(argument, scope, register)?;
            let outer = bind(&function.name, Value::Closure(function, captured.clone()), captured);
            eval(&function.body, &bind(&function.parameter, argument, outer), register)
        }
        Expr::Try(body, fallback) => {
            eval(body, scope, register).or_else(|_| eval(fallback, scope, register))
        }
        Expr::For(name, count, body) => {
            for i in 0..number(count, scope, register)? {
                eval(body, &bind(name, Value::Number(i), scope.clone()), register)?;
            }
            Ok(Value::Number(*register))
        }
        Expr::Load => Ok(Value::Number(*register)),
        Expr::Store(stored) => {
            *register = number(stored, scope, register)?;
            Ok(Value::Number(*register))
        }
    }
}

/// ```text
/// let fib = fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } };
/// for i below turns { store((load * 31 + try fib(i % 12) / (i % 5) else 7) % 1000003) }
/// ```
fn program(turns: i64) -> Expr {
    use Operator::{Add, Divide, Less, Multiply, Remainder, Subtract};
    let literal = |n| Box::new(Expr::Literal(n));
    let variable = |name: &str| Box::new(Expr::Variable(name.into()));
    let (n, i) = (|| variable("n"), || variable("i"));
    let binary = |operator, a, b| Box::new(Expr::Binary(operator, a, b));
    let by = |operator, expr, constant| binary(operator, expr, literal(constant));
    let fib = |argument| Box::new(Expr::Call(variable("fib"), argument));

    let recurse = binary(Add, fib(by(Subtract, n(), 1)), fib(by(Subtract, n(), 2)));
    let body = Expr::If(by(Less, n(), 2), n(), recurse).into();
    let function = Expr::Function(Function { name: "fib".into(), parameter: "n".into(), body });
    let quotient = binary(Divide, fib(by(Remainder, i(), 12)), by(Remainder, i(), 5));
    let guarded = Expr::Try(quotient, literal(7)).into();
    let next = binary(Add, by(Multiply, Expr::Load.into(), 31), guarded);
    let turn = Expr::Store(by(Remainder, next, 1_000_003));
    let all_turns = Expr::For("i".into(), literal(turns), turn.into());
    Expr::Let("fib".into(), function.into(), all_turns.into())
}

fn main() {
    let expr = program(input::size());
    println!("{}", number(&expr, &None, &mut 0).expect("the program catches its errors"));
}
