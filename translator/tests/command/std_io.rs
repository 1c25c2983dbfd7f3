//! What `std::io` does with real files and streams, interpreted and compiled.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use crate::sandbox::{CommandExt, Sandbox};

/// Calls `test` with a command for each way to run a program, in a folder of its own.
fn both_ways(main: &str, test: impl Fn(&mut Command, &Sandbox)) {
    for arguments in ["eval main.elab", "run main.elab"] {
        let sandbox = Sandbox::with(format!("use std; use io; fn main() {{ {main} }}"));
        test(&mut sandbox.command(arguments), &sandbox);
    }
}

fn spawn_piped(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The standard output of a program that must end with status 0 and nothing on standard error.
fn quiet_output(child: Child) -> String {
    let output = child.wait_with_output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(output.status.code(), Some(0));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn files_are_written_read_listed_and_removed() {
    let main = r#"
        let done = [
            write_file("b é.txt", "old text"), write_file("b é.txt", "one\r\n"),
            append_file("b é.txt", "two"), append_file("a", ""), write_file("c", ""), remove_file("c"),
        ];
        let names = result::map_ok(fn(names) { list::join_with("/", names) }, list_directory("."));
        (list::all(result::is_ok, done), read_file("b é.txt"), names, file_exists("a"), file_exists("c"))"#;
    both_ways(main, |command, sandbox| {
        assert_eq!(
            command.exits(0).stdout.trim_end(),
            r#"(true, Result::Ok("one\r\ntwo"), Result::Ok("a/b é.txt/main.elab"), true, false)"#
        );
        assert_eq!(sandbox.read("b é.txt"), "one\r\ntwo");
    });
}

#[test]
fn a_failure_names_the_action_and_the_path() {
    let main = r#"
        fn report(outcome) { result::map_err(println, outcome) }
        report(read_file("latin1")); report(read_file("no/a"));
        report(write_file("no/b", "")); report(append_file("no/c", ""));
        report(remove_file("no/d")); report(list_directory("no"));
        ()"#;
    both_ways(main, |command, sandbox| {
        sandbox.write("latin1", b"caf\xe9");
        snapbox::assert_data_eq!(
            command.exits(0).stdout,
            "cannot read latin1: line 1 is not valid UTF-8\ncannot read no/a: [..]\n\
             cannot write no/b: [..]\ncannot append to no/c: [..]\n\
             cannot remove no/d: [..]\ncannot list no: [..]\n"
        );
    });
}

#[test]
fn an_open_file_is_written_read_by_line_and_closed() {
    let main = r#"
        let out = File::create("notes").unwrap();
        let written = (out.write("one\r\n"), out.write("two\n"), out.read_line().is_err(), out.close());
        println!("{written:?} {:?} {:?}", out.write("late"), out.close());
        File::append("notes").unwrap().write("left open");
        for line in file_lines("utf16") { println(line) }
        for line in File::open("latin1").unwrap().lines() { println!("{line:?}") }
        let input = File::open("notes").unwrap();
        for line in input.lines() { println(line.unwrap()); break }
        println!("{:?} {}", input.read_line(), File::open("no/a").is_err());
        for _ in 0..3000 { for _ in file_lines("notes") { break } }
        exit(3)"#;
    both_ways(main, |command, sandbox| {
        sandbox.write("utf16", b"\xff\xfe\xe9\0\r\0\n\0b\0");
        sandbox.write("latin1", b"cafe\ncaf\xe9\nnever\n");
        assert_eq!(
            command.exits(3).stdout,
            r#"(Ok(()), Ok(()), true, Ok(())) Err("cannot write notes: the file is closed") Err("cannot close notes: the file is closed")
é
b
Ok("cafe")
Err("cannot read latin1: line 2 is not valid UTF-8")
one
Err("cannot read notes: the file is closed") true
"#
        );
        assert_eq!(sandbox.read("notes"), "one\r\ntwo\nleft open");
    });
}

#[cfg(target_os = "linux")]
#[test]
fn text_that_is_lost_at_the_end_of_the_program_is_reported() {
    both_ways(r#"File::create("/dev/full").unwrap().write("lost").is_ok()"#, |command, _| {
        let printed = command.exits(1);
        assert_eq!(printed.stdout, "true\n");
        assert!(
            printed.stderr.starts_with("error: cannot write /dev/full: "),
            "{}",
            printed.stderr
        );
    });
}

#[test]
fn environment_variables_are_read() {
    both_ways(r#"(env_var("GREETING"), env_var("UNSET"), env_var("a=\0"))"#, |command, _| {
        let expected = "(Maybe::Just(\"héllo\"), Maybe::Nothing(), Maybe::Nothing())\n";
        command.env("GREETING", "héllo").env_remove("UNSET").prints(expected);
    });
}

#[test]
fn a_prompt_is_shown_before_the_program_waits() {
    both_ways(r#"println("name?"); read_all()"#, |command, _| {
        let mut child = spawn_piped(command);
        let mut prompt = [0; 6];
        child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
        assert_eq!(&prompt, b"name?\n");
        child.stdin.take().unwrap().write_all(b"\xef\xbb\xbfAda\r\nB").unwrap();
        assert_eq!(quiet_output(child), "\"Ada\\nB\\n\"\n");
    });
}

#[test]
fn input_may_be_utf16_and_invalid_input_has_one_warning() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    both_ways(r#"println("name?"); read_all()"#, |command, _| {
        command.input(utf16("\u{feff}Zoë\r\n上🦀\r\n")).prints("name?\n\"Zoë\\n上🦀\\n\"\n");
        let printed = command.input(b"Ada\nZo\xeb\n\xff").exits(0);
        assert_eq!(printed.stdout, "name?\n\"Ada\\nZo\u{fffd}\\n\u{fffd}\\n\"\n");
        snapbox::assert_data_eq!(
            printed.stderr,
            "warning: line 2 of standard input is not valid UTF-8[..]\n"
        );
    });
    Sandbox::with("").command("repl").input(utf16("\u{feff}\"é\"\r\n")).prints("\"é\" : String\n");
}

#[test]
fn the_two_output_streams_keep_their_order() {
    both_ways(r#"print("a"); eprint("b"); print("c")"#, |command, sandbox| {
        let log = File::create(sandbox.path("log")).unwrap();
        assert!(command.stdout(log.try_clone().unwrap()).stderr(log).status().unwrap().success());
        assert_eq!(sandbox.read("log"), "abc");
    });
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    both_ways(r#"loop::while(fn() { true }, fn() { println("y") })"#, |command, _| {
        let mut child = spawn_piped(command);
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
        assert_eq!(first.unwrap().unwrap(), "y");
        assert_eq!(quiet_output(child), "");
    });
}

#[test]
fn the_json_example_says_where_a_document_is_wrong() {
    let sandbox = Sandbox::with(include_str!("../../../examples/json.elab"));
    for (document, message) in [
        ("", "line 1, column 1: expected a value"),
        ("{\r\n  \"é\": [1,\r\n  ]\r\n}", "line 3, column 3: expected a value"),
        ("{\"é\" 1}", "line 1, column 6: expected `:`"),
        ("[01]", "line 1, column 3: expected `,` or `]`"),
        ("-1.e3", "line 1, column 4: expected a digit"),
        ("\"a\nb\"", "line 1, column 3: expected a closing quote"),
        ("\"\\x\"", "line 1, column 3: expected an escape"),
        ("\"\\ud83e\"", "line 1, column 8: expected a low surrogate"),
        ("1\n2", "line 2, column 1: expected the end"),
    ] {
        let printed = sandbox.command("eval main.elab").input(document).exits(1);
        assert_eq!(printed.stderr, format!("error: {message}\n"));
    }
}

#[test]
fn bytes_pass_through_files_and_streams_as_they_are() {
    let main = r#"
        let first = read_line();
        let (start, rest) = (read_stdin(2), read_stdin(100));
        let done = [write_bytes("data", start), append_bytes("data", rest)];
        if let result::Ok(data) = read_bytes("data") { write_stdout(data) }
        print!("{first} {done} {} {}", read_stdin(1), result::is_ok(read_bytes("absent")))"#;
    both_ways(main, |command, _| {
        let mut child = spawn_piped(command);
        child.stdin.take().unwrap().write_all(b"line\n\xff\0\r\n").unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.stdout, b"\xff\0\r\nJust(\"line\") [Ok(()), Ok(())] [] false");
    });
}
