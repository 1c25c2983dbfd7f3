//! Past a limit comes an error, and just within it an answer.

use elab2rs::syntax::MAX_DEPTH;

use crate::sandbox::{CommandExt, Sandbox};

fn nested(before: &str, after: &str, count: usize) -> Sandbox {
    Sandbox::with(format!("let main = {}1{};", before.repeat(count), after.repeat(count)))
}

#[test]
fn nesting_has_a_limit_and_its_message_is_short() {
    let stderr = nested("(", ")", 200_000).command("check main.elab").exits(1).stderr;
    assert!(stderr.contains("too deeply") && stderr.contains("main.elab:1:"), "{stderr}");
    assert!(stderr.len() < 1000, "{stderr}");
}

#[test]
fn every_pass_has_room_for_the_deepest_tree() {
    let depth = MAX_DEPTH - 1;
    for (before, after, value) in [("(", ")", 1), ("{", "}", 1), ("", " + 1", depth + 1)] {
        let sandbox = nested(before, after, depth);
        sandbox.command("eval main.elab").prints(&format!("{value}\n"));
        sandbox.command("main.elab -o out.rs").prints("");
    }
    nested("(", ")", depth).command("fmt main.elab").prints("");
}

#[test]
fn an_endless_file_is_too_large() {
    Sandbox::with("").command("check /dev/zero").complains(1, &["limit of 16 MB"]);
}
