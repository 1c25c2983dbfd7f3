//! `trace` and `repl`, on the files in `tests/explore`. `SNAPSHOTS=overwrite` writes what is expected.
#![cfg(feature = "cli")]

mod support;

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use elab2rs::diagnostic::Diagnostic;
use elab2rs::frontend;
use elab2rs::interpret::{Settings, Stop};
use elab2rs::repl::{self, Fault, Host, Session};
use elab2rs::source::{NoFiles, Sources, on_large_stack};
use elab2rs::trace::{self, Ending};
use snapbox::{Assert, Data};
use support::time_limit::TimeLimit;
use support::{elab_files, elab2rs, root};

fn files(extension: &str) -> Vec<PathBuf> {
    let all =
        fs::read_dir(root().join("tests/explore")).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = all.filter(|file| file.extension().unwrap() == extension).collect();
    assert!(!files.is_empty());
    files
}

/// Standard output and error as a terminal would show them, and any status but 0.
fn transcript(arguments: &[&str], input: Stdio) -> String {
    let _limit = TimeLimit::start();
    let mut screen = tempfile::tempfile().unwrap();
    let status = elab2rs()
        .current_dir(root().join("tests/explore"))
        .env("ELAB_STACK_MB", "4")
        .args(arguments)
        .stdin(input)
        .stdout(screen.try_clone().unwrap())
        .stderr(screen.try_clone().unwrap())
        .status()
        .unwrap();
    let mut text = String::new();
    screen.rewind().and_then(|()| screen.read_to_string(&mut text)).unwrap();
    if status.success() { text } else { format!("{text}[{status}]\n") }
}

fn compare(actual: String, snapshot: &Path) {
    let assert = Assert::new().action_env(snapbox::assert::DEFAULT_ACTION_ENV);
    assert.eq(actual, Data::read_from(snapshot, None).raw());
}

fn trace_all(options: &[&str], extension: &str) {
    for file in elab_files(&root().join("tests/explore")) {
        let name = file.file_name().unwrap().to_str().unwrap();
        let limit = if name == "endless.elab" { "7" } else { "100" };
        let arguments = [&["trace", name, "--limit", limit], options].concat();
        compare(transcript(&arguments, Stdio::null()), &file.with_extension(extension));
    }
}

#[test]
fn trees() {
    trace_all(&[], "tree");
}

#[test]
fn steps() {
    trace_all(&["--steps"], "steps");
}

#[test]
fn sessions() {
    for file in files("repl") {
        let input = File::open(&file).unwrap().into();
        compare(transcript(&["repl"], input), &file.with_extension("out"));
    }
}

fn read(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

#[test]
fn the_steps_use_exactly_the_rules_of_the_reference() {
    let reference = read("docs/reference.md");
    let (_, section) = reference.split_once("\n## Reduction rules").unwrap();
    let (section, _) = section.split_once("\n## ").unwrap();
    let rows = section.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    let mut documented: Vec<_> = rows.collect();
    let steps: String =
        files("steps").iter().map(|file| fs::read_to_string(file).unwrap()).collect();
    let mut used: Vec<_> =
        steps.lines().filter_map(|it| it.strip_prefix("→ ")?.split(' ').next()).collect();
    documented.sort_unstable();
    used.sort_unstable();
    used.dedup();
    assert_eq!(used, documented);
}

#[test]
fn the_manual_shows_real_output() {
    let manual = read("docs/exploring.md");
    for name in ["coins.elab", "coins.tree", "ask.elab", "ask.steps"] {
        assert!(manual.contains(&read(&format!("tests/explore/{name}"))), "{name}");
    }
    let session = read("tests/explore/basics.repl") + &read("tests/explore/basics.out");
    assert!(session.lines().all(|line| manual.contains(line)));
}

/// A front end without a terminal or files, such as a web page.
#[derive(Default)]
struct Page {
    output: String,
    warnings: usize,
}

impl Host for Page {
    fn warn(&mut self, warnings: &[Diagnostic], _: &Sources) {
        self.warnings += warnings.len();
    }

    fn settings(&mut self) -> Settings<'_> {
        Settings { output: Some(&mut self.output), budget: 100_000, ..Settings::default() }
    }
}

#[test]
fn a_session_needs_no_terminal() {
    on_large_stack(|| {
        let (mut session, mut page) = (Session::default(), Page::default());
        let mut enter = |text| session.enter(text, &mut NoFiles, &mut page);
        assert_eq!(enter("let x = { let y = 1; 20 }").ok().unwrap(), "x : Int\n");
        assert_eq!(enter("{ std::io::println(\"hi\"); x + 1 }").ok().unwrap(), "21 : Int\n");
        assert!(matches!(enter("x + true"), Err(Fault::Rejected(..))));
        let endless = enter("{ fn go() Int { go() } go() }");
        assert!(matches!(endless, Err(Fault::Stopped(Stop::OutOfBudget, _))));
        assert_eq!((&*page.output, page.warnings), ("hi\n", 1));
        assert_eq!(repl::complete(session.names(), "1 + x"), (4, vec!["x".to_owned()]));
    });
}

#[test]
fn a_trace_is_data_and_stops_at_its_limit() {
    on_large_stack(|| {
        let text = read("tests/explore/endless.elab");
        let checked = frontend::check("endless.elab".to_owned(), text, &mut NoFiles);
        let program = checked.program.unwrap();
        let (tree, ending) = trace::events(&program, &checked.sources, Settings::default(), 3);
        let parents: Vec<_> = tree.nodes.iter().map(|node| node.parent).collect();
        assert_eq!(parents, [None, Some(0), Some(1)]);
        assert!(matches!(ending, Ending::AtLimit));
    });
}

#[test]
fn the_limit_stops_a_loop_whose_steps_are_not_shown() {
    on_large_stack(|| {
        let text = "fn main() { loop {} }".to_owned();
        let checked = frontend::check("loop.elab".to_owned(), text, &mut NoFiles);
        let mut show = |_: &str| std::ops::ControlFlow::Continue(());
        let program = checked.program.unwrap();
        let ending = trace::steps(&program, &checked.sources, Settings::default(), 3, &mut show);
        assert!(matches!(ending, Ending::AtLimit));
    });
}

#[test]
fn a_trace_shows_giving_up_and_cleanup() {
    let text = "effect Ask { ask() Int }
        effect Log { log() () }
        let refusing = handler { ask() { 0 } };
        let quiet = handler { log() { resume(()) } };
        fn work() { defer log(); ask() + 1 }
        let main = handle[refusing] handle[quiet] work();";
    on_large_stack(|| {
        let checked = frontend::check("defer.elab".to_owned(), text.to_owned(), &mut NoFiles);
        let (program, sources) = (checked.program.unwrap(), checked.sources);
        let (tree, _) = trace::events(&program, &sources, Settings::default(), 100);
        let lines = tree.nodes.iter().map(|node| format!("{} {}", node.depth, node.line.action));
        let expected =
            ["2 ask() → refusing #1", "3 give up ask", "3 defer log()", "4 log() → quiet #2"];
        assert_eq!(lines.collect::<Vec<_>>()[2..6], expected);

        let mut rules = Vec::new();
        trace::steps(&program, &sources, Settings::default(), 100, &mut |step| {
            rules.extend(
                step.strip_prefix("→ ").and_then(|it| it.split(' ').next()).map(String::from),
            );
            std::ops::ControlFlow::Continue(())
        });
        let manual = read("docs/cleanup.md");
        rules.retain(|rule| manual.contains(&format!("\n| `{rule}` |")));
        assert_eq!(rules, ["give-up", "defer", "unwind", "recover"]);
    });
}
