//! Formatting keeps the tree and the comments, and changes nothing the second time. That holds for
//! each program as it is, and with comments put between its tokens.

use std::fs;
use std::path::Path;

use elab2rs::format::format;
use elab2rs::source::{FileId, Span, on_large_stack};
use elab2rs::syntax::{lex, parse};
use libtest_mimic::{Failed, Trial};

const FILE: FileId = FileId(0);

/// There is none for a file that does not parse.
pub fn trial(name: &str, file: &Path) -> Option<Trial> {
    let text = fs::read_to_string(file).ok()?;
    let parses = on_large_stack(|| parse(FILE, &text).diagnostics.is_empty());
    parses.then(|| Trial::test(format!("{name}::format"), move || on_large_stack(|| test(&text))))
}

fn test(text: &str) -> Result<(), Failed> {
    changes_only_layout(text)?;
    [1, 4, 13].into_iter().try_for_each(|step| changes_only_layout(&with_comments(text, step)))
}

fn changes_only_layout(text: &str) -> Result<(), Failed> {
    let format = |text: &str| format(FILE, text).map_err(|errors| format!("{errors:?} in\n{text}"));
    let once = format(text)?;
    let twice = format(&once)?;
    if essence(text) != essence(&once) {
        return Err(format!("the tree or the comments changed:\n{once}").into());
    }
    match once.lines().zip(twice.lines()).position(|(first, second)| first != second) {
        None if once == twice => Ok(()),
        line => {
            let near = |text: &str| {
                let lines = text.lines().skip(line.unwrap_or(0).saturating_sub(3));
                lines.take(8).collect::<Vec<_>>().join("\n")
            };
            Err(format!("this:\n{}\nbecame, the second time:\n{}", near(&once), near(&twice))
                .into())
        }
    }
}

/// The tree without its spans, and the comments.
fn essence(text: &str) -> (String, Vec<&str>) {
    let parsed = parse(FILE, text);
    let tree = format!("{:?}", parsed.decls);
    let parts = tree.split("Span {").map(|part| part.split_once('}').map_or(part, |it| it.1));
    let comment = |span: &Span| text[span.start as usize..span.end as usize].trim_end();
    (parts.collect(), parsed.comments.iter().map(comment).collect())
}

/// Puts a comment, of each kind in turn, before every `step`th token.
fn with_comments(text: &str, step: usize) -> String {
    const COMMENTS: [&str; 5] = [" # a\n", " /* b */ ", "\n\n// c\n", " /* d */\n", "\n/* e\n */ "];
    let mut commented = String::new();
    let mut copied = 0;
    for (token, comment) in lex(FILE, text).tokens.iter().step_by(step).zip(COMMENTS.iter().cycle())
    {
        commented.extend([&text[copied..token.span.start as usize], comment]);
        copied = token.span.start as usize;
    }
    commented + &text[copied..]
}
