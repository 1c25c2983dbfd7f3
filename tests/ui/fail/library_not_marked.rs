mod stock {
    elab::elab! {
        pub effect Stock { in_stock(String) Int }
    }
}

elab::elab! {
    use crate::stock;
}

elab::elab! {
    use no_such_crate;
}

fn main() {}
