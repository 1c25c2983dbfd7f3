//! How often each of some named things has happened.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

#[derive(Clone, Debug, Default)]
pub struct Counts(BTreeMap<String, usize>);

impl Counts {
    pub fn add(&mut self, name: &str, count: usize) {
        *self.0.entry(name.to_owned()).or_default() += count;
    }

    pub fn merge(&mut self, other: &Self) {
        other.iter().for_each(|(name, count)| self.add(name, count));
    }

    pub fn get(&self, name: &str) -> usize {
        self.0.get(name).copied().unwrap_or(0)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, usize)> {
        self.0.iter().map(|(name, &count)| (name.as_str(), count))
    }
}

impl Display for Counts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|(name, count)| writeln!(out, "{count:9}  {name}"))
    }
}

/// All that a run counts.
#[derive(Default)]
pub struct Tally {
    pub constructs: Counts,
    pub optimisations: Counts,
    pub outcomes: Counts,
}

impl Tally {
    pub fn merge(&mut self, other: &Self) {
        self.constructs.merge(&other.constructs);
        self.optimisations.merge(&other.optimisations);
        self.outcomes.merge(&other.outcomes);
    }
}

impl Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { constructs, optimisations, outcomes } = self;
        write!(
            out,
            "constructs:\n{constructs}\noptimisations:\n{optimisations}\noutcomes:\n{outcomes}"
        )
    }
}
