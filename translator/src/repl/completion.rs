//! Completes commands, keywords, and the names that a session has in scope.

use super::command::COMMANDS;
use crate::syntax::KEYWORDS;
use crate::typed::{Export, Exported, Program};

/// Where the word at the end of `typed` starts, and what it could become. `names` are those of
/// [`Session::names`](super::Session::names).
pub fn complete(names: &[String], typed: &str) -> (usize, Vec<String>) {
    let before =
        typed.trim_end_matches(|it: char| it.is_ascii_alphanumeric() || "_':".contains(it));
    let word = &typed[before.len()..];
    let commands = COMMANDS.iter().map(|(name, ..)| *name).filter(|_| before.is_empty());
    let all = names.iter().map(String::as_str).chain(KEYWORDS).chain(commands);
    // One part of a path at a time.
    let fits = |name: &&str| name.strip_prefix(word).is_some_and(|rest| !rest.contains("::"));
    let mut words: Vec<_> = all.filter(fits).map(str::to_owned).collect();
    words.sort();
    words.dedup();
    (before.len(), words)
}

/// Every way to write what is exported: `list`, `list::map`, and so on.
pub(super) fn paths(exports: &[Export], program: &Program) -> Vec<String> {
    let mut paths = Vec::new();
    for Export { name, item } in exports {
        paths.push(name.text.clone());
        match item {
            Exported::Module(inner) => {
                paths.extend(
                    self::paths(inner, program).iter().map(|path| format!("{}::{path}", name.text)),
                );
            }
            Exported::Data(data) => {
                paths
                    .extend(program.data[*data].constructors.iter().map(|it| it.name.text.clone()));
            }
            Exported::Effect(effect) => {
                paths.extend(
                    program.effects[*effect].operations.iter().map(|it| it.name.text.clone()),
                );
            }
            Exported::Value(_) | Exported::ExternType(_) | Exported::ExternFn(_) => {}
        }
    }
    paths
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completes_names_paths_keywords_and_commands() {
        let names = ["length", "list", "list::len", "list::map", "length"].map(str::to_owned);
        let words = |typed| {
            let (start, words) = complete(&names, typed);
            (start, words.join(" "))
        };
        assert_eq!(words("1 + l"), (4, "length let list".to_owned()));
        assert_eq!(words("\"é\", list::"), (6, "list::len list::map".to_owned()));
        assert_eq!(words(":t"), (0, ":type".to_owned()));
    }
}
