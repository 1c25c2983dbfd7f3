//! The optimiser.

/// How often each transformation was applied, by name.
pub type Statistics = std::collections::BTreeMap<&'static str, usize>;
