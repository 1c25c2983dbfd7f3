//! The one argument that every benchmark takes.

/// The size of the problem: the first argument, or 5.
pub fn size() -> i64 {
    std::env::args().nth(1).and_then(|text| text.parse().ok()).unwrap_or(5)
}
