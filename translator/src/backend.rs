//! The passes from the typed tree to Rust, in order.
