struct Line {
    sku: String,
    cents: u64,
}

enum Tier {
    Basic,
    Gold { since: u16 },
}

enum Light {
    On,
}

elab::elab! {
    extern type Line { sku: String }
    extern type Tier { Basic() }
    extern type Light { On(), Off() }
}

fn main() {}
