elab::elab! {
    #![send]
    extern type Name = std::rc::Rc<str>;
    pub effect Ask { ask() Int }
    pub fn later(name: Name) { let n = ask(); (name, fn() { (name, n + ask()) }) }
}

fn main() {}
