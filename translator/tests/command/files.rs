//! Reading files as people save them, and writing files safely.

use std::fs::{self, File};
use std::os::unix::fs::{MetadataExt, symlink};
use std::process::Command;

use crate::sandbox::{ANSWER, BROKEN, CommandExt, Sandbox};

#[test]
fn a_file_gives_the_same_result_however_it_was_saved() {
    let clean = "# é\nlet main = {\n    \"a\né\"\n};\n";
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let saved: [Vec<u8>; 5] = [
        windows.clone().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        clean.replace("    ", "\t").into(),
        clean.trim_end().into(),
        format!("#!/usr/bin/env -S elab2rs run\n{clean}").into(),
    ];
    for bytes in saved {
        Sandbox::with(bytes).command("eval main.elab").prints("\"a\\né\"\n");
    }
}

#[test]
fn a_legacy_encoding_is_named_in_the_entry_file_and_in_a_module() {
    let sandbox = Sandbox::with(b"\nlet main = \"caf\xE9\";");
    sandbox.command("check main.elab").complains(1, &["main.elab:2:16", "legacy encoding"]);
    sandbox.write("user.elab", "mod main;");
    sandbox.command("check user.elab").complains(1, &["main.elab", "line 2", "legacy encoding"]);
}

#[test]
fn modules_are_found_beside_the_entry_file_whatever_its_path() {
    let sandbox = Sandbox::with("");
    let folder = "-a \"dé\" {}\n*/";
    sandbox.write(&format!("{folder}é b.elaine"), "mod m; let main = 1 / m::n::zero;");
    sandbox.write(&format!("{folder}m.elab"), "pub mod n;");
    sandbox.write(&format!("{folder}m/n.elab"), b"\xEF\xBB\xBFpub let zero = 0;\r\n");
    for way in ["eval", "run"] {
        let path = format!("./{folder}é b.elaine");
        sandbox.command(way).arg(&path).complains(101, &[&format!("{path}:1:21")]);
    }
}

#[test]
fn what_cannot_be_read_or_written_is_named() {
    let sandbox = Sandbox::with(ANSWER);
    sandbox.command("check absent.elab").complains(1, &["cannot read `absent.elab`"]);
    sandbox.command("check .").complains(1, &["cannot read `.`"]);
    sandbox.command("main.elab -o absent/a.rs").complains(1, &["cannot write `absent/a.rs`"]);
    if let Ok(full) = File::options().write(true).open("/dev/full") {
        sandbox.command("main.elab").stdout(full).complains(1, &["standard output"]);
    }
}

#[test]
fn the_translation_goes_to_standard_output_or_to_a_file() {
    let sandbox = Sandbox::with(ANSWER);
    let rust = sandbox.command("main.elab").exits(0).stdout;
    assert!(rust.contains("fn main()"));
    sandbox.command("main.elab -o -").prints(&rust);
    sandbox.command("main.elab -o out.rs").prints("");
    assert_eq!(sandbox.read("out.rs"), rust);
    assert!(sandbox.command("-").input(ANSWER).exits(0).stdout.contains("fn main()"));
    sandbox.command("-").input(BROKEN).complains(1, &["<stdin>:1:16"]);
}

#[test]
fn an_output_file_is_replaced_whole_or_not_at_all() {
    let sandbox = Sandbox::with(BROKEN);
    sandbox.write("real.rs", "old");
    symlink("real.rs", sandbox.path("out.rs")).unwrap();
    let identity = || fs::metadata(sandbox.path("real.rs")).unwrap().ino();
    let old = identity();
    sandbox.command("main.elab -o out.rs").exits(1);
    sandbox.command("build main.elab -o out.rs").exits(1);
    assert_eq!(sandbox.read("out.rs"), "old");

    sandbox.write("main.elab", ANSWER);
    sandbox.command("main.elab -o out.rs").prints("");
    assert!(sandbox.read("real.rs").contains("fn main()") && identity() != old);
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 3);
}

#[test]
fn the_output_cannot_be_a_file_of_the_program() {
    let sandbox = Sandbox::with("mod m; let main = 1;");
    sandbox.write("m.elab", "");
    for arguments in ["main.elab -o ./main.elab", "build main.elab -o m.elab"] {
        sandbox.command(arguments).complains(1, &["would overwrite"]);
    }
}

#[test]
fn a_built_program_runs_alone() {
    let sandbox = Sandbox::with(ANSWER);
    sandbox.write("answer", "not executable");
    sandbox.command("build main.elab -o answer").prints("");
    Command::new(sandbox.path("answer")).env_clear().prints("42\n");
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let sandbox = Sandbox::with(ANSWER);
    let closed = || std::io::pipe().unwrap().1;
    for arguments in ["main.elab", "eval main.elab", "run main.elab", "completions bash"] {
        sandbox.command(arguments).stdout(closed()).prints("");
    }
    sandbox.command("check -").input(BROKEN).stderr(closed()).exits(1);
}
