struct Line {
    sku: String,
    cents: u64,
}

elab::elab! {
    extern type Line { sku: Int, weight: Int }

    pub fn same(line: Line) { line }
}

fn main() {}
