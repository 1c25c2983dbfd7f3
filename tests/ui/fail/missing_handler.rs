#![deny(warnings)]

elab::elab! {
    use std;
    use reader;

    pub fn hidden() Int {
        let unused = 1;
        handle[hReader(1)] elab lift[Reader] local!(fn(n) { n + 1 }, 0)
    }
}

fn main() {
    let _ = elab::elab!(<> {
        use std;
        use reader;
        handle[hReader(1)] elab lift[Reader] local!(fn(n) { n + 1 }, 0)
    });
    hidden();
}
