elab::elab! {
    use std::generator;

    pub fn fibonacci(a, b) <Yield[Int]> () { yield(a); fibonacci(b, a + b) }
}

assert_eq!(fibonacci(0, 1).into_iter().find(|&n| n > 100), Some(144));
