//! Differentiates `x^x` again and again, with simplifying constructors, and counts the leaves.

mod input;

use Expr::*;
use std::rc::Rc;

#[derive(Clone)]
enum Expr {
    Constant(i64),
    X,
    Sum(Rc<(Expr, Expr)>),
    Product(Rc<(Expr, Expr)>),
    Power(Rc<(Expr, Expr)>),
    Log(Rc<Expr>),
}

fn plus(left: Expr, right: Expr) -> Expr {
    match (left, right) {
        (Constant(m), Constant(n)) => Constant(m + n),
        (Constant(0), other) | (other, Constant(0)) => other,
        (Sum(parts), c) => plus(parts.0.clone(), plus(parts.1.clone(), c)),
        both => Sum(Rc::new(both)),
    }
}

fn times(left: Expr, right: Expr) -> Expr {
    match (left, right) {
        (Constant(m), Constant(n)) => Constant(m * n),
        (Constant(0), _) | (_, Constant(0)) => Constant(0),
        (Constant(1), other) | (other, Constant(1)) => other,
        (Product(parts), c) => times(parts.0.clone(), times(parts.1.clone(), c)),
        both => Product(Rc::new(both)),
    }
}

fn derivative(expr: &Expr) -> Expr {
    let inverse = |f: &Expr| Power(Rc::new((f.clone(), Constant(-1))));
    match expr {
        Constant(_) => Constant(0),
        X => Constant(1),
        Sum(parts) => plus(derivative(&parts.0), derivative(&parts.1)),
        Product(parts) => {
            let (f, g) = &**parts;
            plus(times(f.clone(), derivative(g)), times(g.clone(), derivative(f)))
        }
        Power(parts) => {
            let (f, g) = &**parts;
            let first = times(times(g.clone(), derivative(f)), inverse(f));
            times(expr.clone(), plus(first, times(Log(Rc::new(f.clone())), derivative(g))))
        }
        Log(f) => times(derivative(f), inverse(f)),
    }
}

fn leaves(expr: &Expr) -> i64 {
    match expr {
        Constant(_) | X => 1,
        Sum(parts) | Product(parts) | Power(parts) => leaves(&parts.0) + leaves(&parts.1),
        Log(f) => leaves(f),
    }
}

fn main() {
    let mut expr = Power(Rc::new((X, X)));
    for _ in 0..input::size() {
        expr = derivative(&expr);
    }
    println!("{}", leaves(&expr));
}
