elab::elab! {
    pub type Light { Red(), Green() }
    pub fn go(light) { match light { Green() => true } }
}

fn main() {}
