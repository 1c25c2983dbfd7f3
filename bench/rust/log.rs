//! The log of `scheduler` and `round_robin`: a hash that depends on the order of its entries.

#[derive(Default)]
pub struct Log {
    pub hash: i64,
}

impl Log {
    pub fn add(&mut self, n: i64) {
        self.hash = (self.hash * 31 + n) % 1_000_000_007;
    }
}
