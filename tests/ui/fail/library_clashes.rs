mod plain {
    elab::elab! {
        #![library]
        use std::ordering;
        pub effect Log { log(String) () }
        pub type Rank { Rank(Ordering) }
    }
}

mod other {
    elab::elab! {
        #![library]
        use std::ordering;
        pub type Trend { Trend(Ordering) }
    }
}

elab::elab! {
    #![send]
    use crate::plain;
    pub fn greet() { log("hello") }
}

elab::elab! {
    use crate::plain;
    use crate::other;
    pub fn trend(rank) { let Rank(order) = rank; Trend(order) }
}

fn main() {}
