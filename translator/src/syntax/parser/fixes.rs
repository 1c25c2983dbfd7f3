//! The edits for those hints that replace or remove the current token.

use super::Parser;
use crate::diagnostic::Fix;

/// How a hint begins, and what it puts in place of the token.
const REPLACEMENTS: &[(&str, &str)] = &[
    ("this bracket closes nothing", ""),
    ("remove this `;`", ""),
    ("the result type takes no colon", ""),
    ("an arm is `pattern => value`", "=>"),
    ("write `else if`", "else if"),
];

impl Parser {
    pub(super) fn fix_for(&self, hint: &str) -> Option<Fix> {
        Some(match REPLACEMENTS.iter().find(|(start, _)| hint.starts_with(start))?.1 {
            "" => Fix::remove(self.span()),
            replacement => Fix::replace(self.span(), replacement),
        })
    }
}
