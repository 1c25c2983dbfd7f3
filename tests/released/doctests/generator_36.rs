elab::elab! {
    use std::generator;
    pub fn from(n) <Yield[Int]> () { yield(n); from(n + 1) }
}

let odd = from(1).into_iter().filter(|n| n % 2 == 1);
assert_eq!(odd.take(3).collect::<Vec<_>>(), [1, 3, 5]);
