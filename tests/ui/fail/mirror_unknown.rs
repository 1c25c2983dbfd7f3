elab::elab! {
    extern type Absent { cents: Int }

    pub fn same(value: Absent) { value }
}

fn main() {}
