//! Completes commands, keywords, and the names that a session has in scope.

use super::command::COMMANDS;
use crate::syntax::{Decl, DeclKind, FORMAT_WORDS, KEYWORDS, STATEMENT_WORDS, TypeKind};
use crate::typed::{Export, Exported, Program};

/// Where the word at the end of `typed` starts, and what it could become. `names` are those of
/// [`Session::names`](super::Session::names).
pub fn complete(names: &[String], typed: &str) -> (usize, Vec<String>) {
    let before =
        typed.trim_end_matches(|it: char| it.is_ascii_alphanumeric() || "_':".contains(it));
    let word = &typed[before.len()..];
    let commands = COMMANDS.iter().map(|(name, ..)| *name).filter(|_| before.is_empty());
    let names = names.iter().map(String::as_str);
    let all: Vec<_> = match before.ends_with('.') && !before.ends_with("..") {
        true => names.filter_map(|name| name.strip_prefix('.')).collect(),
        false => {
            let words = KEYWORDS.into_iter().chain(STATEMENT_WORDS).chain(FORMAT_WORDS);
            names.filter(|name| !name.starts_with('.')).chain(words).chain(commands).collect()
        }
    };
    // One part of a path at a time.
    let fits = |name: &&str| name.strip_prefix(word).is_some_and(|rest| !rest.contains("::"));
    let mut words: Vec<_> = all.into_iter().filter(fits).map(str::to_owned).collect();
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

/// Every way to write a public function of an `impl` or a field: `Stack::push`, `.push` and `.size`.
pub(super) fn members(decls: &[Decl]) -> Vec<String> {
    let mut all = Vec::new();
    for decl in decls {
        match &decl.kind {
            DeclKind::Module(_, Some(body)) => all.extend(members(body)),
            DeclKind::Type(ty) if ty.is_record() => {
                all.extend(
                    ty.constructors[0].field_names.iter().map(|it| format!(".{}", it.0.text)),
                );
            }
            DeclKind::Impl(block) => {
                for member in block.members.iter().filter(|member| member.is_public) {
                    let DeclKind::Function(name, function) = &member.kind else { continue };
                    all.extend(function.receiver.map(|_| format!(".{}", name.text)));
                    if let TypeKind::Named(owner, _) = &block.ty.kind {
                        all.push(format!("{}::{}", owner.name.text, name.text));
                    }
                }
            }
            _ => {}
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completes_names_paths_keywords_and_commands() {
        let names =
            ["length", "list", "list::len", "list::map", "length", ".last"].map(str::to_owned);
        let words = |typed| {
            let (start, words) = complete(&names, typed);
            (start, words.join(" "))
        };
        assert_eq!(words("1 + l"), (4, "length let list loop".to_owned()));
        assert_eq!(words("\"é\", list::"), (6, "list::len list::map".to_owned()));
        assert_eq!(words("items.l"), (6, "last".to_owned()));
        assert_eq!(words(":t"), (0, ":type".to_owned()));
    }
}
