//! What `fmt` does to files. Its style is in `tests/format`.

use crate::sandbox::{ANSWER, BROKEN, CommandExt, Sandbox};

const UNTIDY: &str = "let main=6*7;\n";

#[test]
fn check_changes_nothing_and_names_the_line() {
    let sandbox = Sandbox::with(format!("{ANSWER}{UNTIDY}"));
    sandbox.command("fmt --check main.elab").complains(1, &["main.elab:2:1 is not formatted"]);
    assert!(sandbox.read("main.elab").ends_with(UNTIDY));
    sandbox.command("fmt main.elab").prints("");
    sandbox.command("fmt --check main.elab").prints("");
}

#[test]
fn a_file_that_does_not_parse_is_untouched_and_the_rest_are_formatted() {
    let sandbox = Sandbox::with(BROKEN);
    sandbox.write("other.elab", UNTIDY);
    let mut command = sandbox.command("fmt main.elab absent.elab other.elab");
    command.complains(1, &["main.elab:1:16", "absent"]);
    assert_eq!([sandbox.read("main.elab"), sandbox.read("other.elab")], [BROKEN, ANSWER]);
}

#[test]
fn line_ends_are_kept() {
    let sandbox = Sandbox::with(UNTIDY.replace('\n', "\r\n"));
    sandbox.command("fmt main.elab").prints("");
    assert_eq!(sandbox.read("main.elab"), ANSWER.replace('\n', "\r\n"));
    sandbox.command("fmt -").input(UNTIDY).prints(ANSWER);
}
