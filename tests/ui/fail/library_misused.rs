mod stock {
    elab::elab! {
        #![library]
        pub effect Stock { in_stock(String) Int }
        fn secret() { 1 }
        pub fn wanted(count: Int) { count + secret() }
    }
}

elab::elab! {
    use crate::stock::Stock;
}

elab::elab! {
    use crate::stock;
    pub fn peek() { secret() }
    pub fn ask() { wanted("two") }
}

elab::elab! {
    pub fn one() { 1 }
    #![library]
}

fn main() {}
