struct Sum(i64);

impl elab::Yield<i64> for Sum {
    fn r#yield(&mut self, item: i64) {
        self.0 += item;
    }
}

let mut sum = Sum(0);
elab::elab!(<Yield[Int]> { use std::generator; yield(1); yield(2) }).run(&mut sum);
assert_eq!(sum.0, 3);
