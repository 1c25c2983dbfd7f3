struct Line {
    sku: String,
    cents: u64,
}

elab::elab! {
    extern type Line { sku: String, weight: Int, .. }
}

fn main() {}
