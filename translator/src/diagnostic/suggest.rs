//! "Did you mean": finds the name that an unknown one is probably a misspelling of.
//!
//! A candidate is close if it takes at most one edit for every three letters, where an edit adds,
//! drops or changes a letter or swaps two. Case, `_` and `!` are free: `forEach` finds `for_each`.

/// The candidate that `name` is most likely a misspelling of, if any is close. The order of the
/// candidates does not matter.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = essence(name);
    let allowed = wanted.len() / 3;
    let near = |candidate: &'a str| {
        if candidate == name || candidate.len().abs_diff(name.len()) > allowed + 3 {
            return None;
        }
        let distance = strsim::osa_distance(&wanted, &essence(candidate));
        (distance <= allowed).then(|| (distance, strsim::osa_distance(name, candidate), candidate))
    };
    // The distance takes quadratic time, so a very long name gets no suggestion.
    let candidates = candidates.into_iter().filter(|_| name.len() <= 100);
    candidates.filter_map(near).min().map(|(_, _, candidate)| candidate)
}

/// A name without its letter case and its marks, which are easy to get wrong.
fn essence(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase()).collect()
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn only_near_names_are_suggested() {
        let names = ["length", "for_each", "catch!", "x", "Just"];
        assert_eq!(closest("lenght", names), Some("length"));
        assert_eq!(closest("forEach", names), Some("for_each"));
        assert_eq!(closest("catch", names), Some("catch!"));
        assert_eq!(closest("just", names), Some("Just"));
        assert_eq!(closest("y", names), None);
        assert_eq!(closest("width", names), None);
    }
}
