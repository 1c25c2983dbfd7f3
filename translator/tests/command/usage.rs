//! Arguments, exit statuses and the forms of messages.

use serde_json::{Value, json};

use crate::sandbox::{ANSWER, BROKEN, CommandExt, Sandbox};

#[test]
fn wrong_usage_exits_with_2() {
    let sandbox = Sandbox::with(ANSWER);
    let wrong = ["", "check", "build main.elab", "--frob", "chek main.elab", "-o a.rs", "--no-opt"];
    for arguments in wrong {
        sandbox.command(arguments).complains(2, &["Usage"]);
    }
}

#[test]
fn every_subcommand_rejects_a_broken_program() {
    let sandbox = Sandbox::with(BROKEN);
    for subcommand in ["", "check", "run", "eval", "build -o out", "fmt"] {
        let printed = sandbox.command(subcommand).arg("main.elab").exits(1);
        assert!(printed.stdout.is_empty() && printed.stderr.contains("main.elab:1:16"));
    }
}

#[test]
fn a_library_is_checked_and_translated_but_not_run() {
    let sandbox = Sandbox::with("pub fn double(n) { 2 * n }\n");
    sandbox.command("check main.elab").prints("");
    assert!(!sandbox.command("main.elab").exits(0).stdout.contains("fn main"));
    for subcommand in ["run", "eval", "build -o out"] {
        sandbox.command(subcommand).arg("main.elab").complains(1, &["no `main`", "main.elab:1:"]);
    }
}

#[test]
fn arguments_and_input_reach_the_program() {
    let program = "use std; let main = (io::args() == [\"-o\", \"é b\"], io::read_line());";
    let sandbox = Sandbox::with(program);
    for way in ["run", "eval"] {
        let mut command = sandbox.command(way);
        command.args(["main.elab", "--", "-o", "é b"]).input("line\r\n");
        command.prints("(true, Maybe::Just(\"line\"))\n");
    }
}

#[test]
fn rustc_checks_an_extern_at_its_declaration() {
    let sandbox = Sandbox::with("extern fn size(Int) Int = i64::abs;\nlet main = size(-2);");
    sandbox.command("run main.elab").prints("2\n");
    let wrong = [
        "extern fn size(Int) Int = i64::absent; let main = size(1);",
        "extern fn size(Int) Bool = i64::abs; let main = size(1);",
        "extern fn size(Int) Int; let main = size(1);",
    ];
    for program in wrong {
        sandbox.write("main.elab", format!("\n{program}"));
        sandbox.command("run main.elab").complains(1, &["`extern` `size`", "main.elab:2:"]);
    }
}

#[test]
fn listings_go_to_standard_output() {
    let sandbox = Sandbox::with("fn double(n) { 2 * n }\nlet main = double(std::length(\"a\"));");
    let listing = |arguments| sandbox.command(arguments).exits(0).stdout;
    assert!(listing("check --types main.elab").contains("fn double(n: Int)"));
    assert!(listing("check --explicit main.elab").contains("fn double(n)"));
    let core = listing("--emit core --no-opt main.elab");
    assert!(core.contains("double") && !core.contains("::elab::"), "{core}");
}

#[test]
fn warnings_can_be_denied() {
    let unused = "let main = { let x = 1; 2 };";
    let hidden = "use std; use reader;
        let main = handle[hReader(1)] elab lift[Reader] local!(fn(n) { n }, 0);";
    for (program, words) in [(unused, "never used"), (hidden, "may have no handler")] {
        let sandbox = Sandbox::with(program);
        assert!(sandbox.command("check main.elab").exits(0).stderr.starts_with("warning"));
        for command in ["", "check", "eval", "run", "build -o program"] {
            let arguments = format!("{command} main.elab --deny-warnings");
            let stderr = sandbox.command(arguments.trim()).exits(1).stderr;
            assert!(stderr.starts_with("error") && stderr.contains(words), "{stderr}");
        }
    }
    Sandbox::with("let main = 1;").command("eval --deny-warnings main.elab").prints("1\n");
}

#[test]
fn version_and_completions() {
    let sandbox = Sandbox::with("");
    sandbox.command("--version").prints(concat!("elab2rs ", env!("CARGO_PKG_VERSION"), "\n"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(sandbox.command("completions").arg(shell).exits(0).stdout.contains("no-opt"));
    }
}

#[test]
fn colour_is_for_terminals_or_on_request() {
    let sandbox = Sandbox::with(BROKEN);
    let is_coloured = |flags: &str, variables: &[&str]| {
        let mut command = sandbox.command(&format!("check main.elab {flags}"));
        command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        command.exits(1).stderr.contains('\x1b')
    };
    assert!(!is_coloured("", &[]));
    assert!(is_coloured("--color always", &[]));
    assert!(is_coloured("", &["CLICOLOR_FORCE"]));
    assert!(!is_coloured("", &["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn json_messages_are_one_to_a_line() {
    let sandbox = Sandbox::with("let a = (\"é\" +);\nlet b = 0x;\n");
    let messages = |arguments| -> Vec<Value> {
        let stderr = sandbox.command(arguments).exits(1).stderr;
        stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let [first, second] = &messages("check main.elab --message-format json")[..] else { panic!() };
    let span =
        json!({ "file": "main.elab", "line": 1, "column": 15, "end_line": 1, "end_column": 16 });
    assert_eq!((&first["severity"], &first["span"]), (&json!("error"), &span));
    assert_eq!(second["message"], "this is not a number");
    assert_eq!(messages("--message-format json check absent.elab")[0]["span"], Value::Null);
}
