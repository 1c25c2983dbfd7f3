elab::elab! {
    pub type Expr { Zero(), Variable(String), Sum(Expr, Expr) }

    pub fn simplify(expr) {
        match expr { Sum(Zero(), right) => simplify(right), other => other }
    }
}

let sum = Expr::sum(Expr::Zero, Expr::variable("x"));
if let Expr::Sum(fields) = &sum {
    let (left, _right) = &**fields;
    assert_eq!(*left, Expr::Zero);
}
assert!(matches!(simplify(sum), Expr::Variable(name) if name == "x"));
