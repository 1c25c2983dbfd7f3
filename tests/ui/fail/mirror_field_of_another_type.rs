struct Line {
    sku: String,
    sizes: Vec<f32>,
}

elab::elab! {
    use std::list;

    extern type Line {
        sku: Int,
        sizes: List[Int],
    }
}

fn main() {}
