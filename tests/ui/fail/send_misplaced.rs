elab::elab! {
    pub fn one() { 1 }
    #![send]
}

elab::include_elab!("rules.elab", sync);

fn main() {}
