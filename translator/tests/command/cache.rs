//! The cache, with a stand-in for rustc.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;
use std::thread;
use std::time::{Duration, SystemTime};

use crate::sandbox::{ANSWER, CommandExt, Sandbox};

const RAN: &str = "ran\n";

impl Sandbox {
    fn run(&self) -> Command {
        self.faked("run main.elab")
    }

    fn faked(&self, arguments: &str) -> Command {
        let mut command = self.command(arguments);
        command.env("RUSTC", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/command/fake-rustc"));
        command.env("FAKE_LOG", self.path("log")).env("ELAB_CACHE_DIR", "my cache");
        command
    }

    /// What was compiled since the last time of asking.
    fn compiled(&self) -> String {
        let log = fs::read_to_string(self.path("log")).unwrap_or_default();
        self.write("log", "");
        log.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The file of that name in some entry.
    fn cached(&self, name: &str) -> PathBuf {
        let entries = fs::read_dir(self.path("my cache/builds")).unwrap();
        entries.map(|entry| entry.unwrap().path().join(name)).find(|file| file.exists()).unwrap()
    }
}

fn warmed() -> Sandbox {
    let sandbox = Sandbox::with(ANSWER);
    sandbox.run().prints(RAN);
    assert_eq!(sandbox.compiled(), "runtime program");
    sandbox
}

#[test]
fn only_what_changed_is_compiled_again() {
    let sandbox = warmed();
    sandbox.run().prints(RAN);
    assert_eq!(sandbox.compiled(), "");
    sandbox.write("main.elab", "let main = 1;");
    sandbox.run().prints(RAN);
    assert_eq!(sandbox.compiled(), "program");
    for (variable, value) in [("FAKE_VERSION", "1.999.1"), ("ELAB_RUSTFLAGS", "-g")] {
        sandbox.run().env(variable, value).prints(RAN);
        assert_eq!(sandbox.compiled(), "runtime program");
    }
}

#[test]
fn code_for_the_native_cpu_is_not_run_on_another() {
    let sandbox = Sandbox::with(ANSWER);
    for (cpu, compiled) in [("new", "runtime program"), ("old", "runtime program"), ("new", "")] {
        sandbox
            .run()
            .env("ELAB_RUSTFLAGS", "-C target-cpu=native")
            .env("FAKE_CPU", cpu)
            .prints(RAN);
        assert_eq!(sandbox.compiled(), compiled);
    }
}

#[test]
fn a_file_that_a_flag_names_is_part_of_the_key() {
    let sandbox = Sandbox::with(ANSWER);
    for (profile, compiled) in
        [(Some("a"), "runtime program"), (None, ""), (Some("ab"), "runtime program")]
    {
        profile.into_iter().for_each(|profile| sandbox.write("profile", profile));
        sandbox.run().env("ELAB_RUSTFLAGS", "-Cprofile-use=profile").prints(RAN);
        assert_eq!(sandbox.compiled(), compiled);
    }
}

#[test]
fn debug_information_in_separate_files_follows_the_program() {
    let sandbox = Sandbox::with(ANSWER);
    let build = |name: &str| {
        let mut command = sandbox.faked(&format!("build main.elab -o {name}"));
        command.env("ELAB_RUSTFLAGS", "-g").env("FAKE_DEBUG", "yes").prints("");
        for file in [".pdb", ".dSYM/Contents/program"] {
            assert_eq!(sandbox.read(&format!("{name}{file}")), "symbols\n");
        }
        sandbox.compiled()
    };
    assert_eq!([build("first"), build("second")], ["runtime program", ""]);
    fs::write(sandbox.cached("program.pdb"), "").unwrap();
    assert_eq!(build("third"), "program");
}

#[test]
fn parallel_runs_compile_once() {
    let sandbox = Sandbox::with(ANSWER);
    thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| sandbox.run().env("FAKE_DELAY", "0.3").prints(RAN));
        }
    });
    assert_eq!(sandbox.compiled(), "runtime program");
}

#[test]
fn a_run_that_is_killed_leaves_nothing_that_is_used() {
    let sandbox = Sandbox::with(ANSWER);
    sandbox.write("log", "");
    let mut killed = sandbox.run().env("FAKE_DELAY", "10").spawn().unwrap();
    while !sandbox.read("log").contains("program") && killed.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(5));
    }
    killed.kill().unwrap();
    killed.wait().unwrap();
    sandbox.run().prints(RAN);
    assert_eq!(sandbox.compiled(), "runtime program program");
}

#[test]
fn a_damaged_entry_is_built_again() {
    let sandbox = warmed();
    let program = sandbox.cached("program");
    let entry = program.parent().unwrap();
    let damages: [&dyn Fn() -> std::io::Result<()>; 6] = [
        &|| fs::write(&program, "#!/bin/sh\necho bad\n"),
        &|| fs::remove_file(&program),
        &|| fs::remove_file(&program).and_then(|()| fs::create_dir(&program)),
        &|| fs::set_permissions(&program, Permissions::from_mode(0o600)),
        &|| fs::write(entry.join("checksum"), ""),
        &|| fs::remove_dir_all(entry).and_then(|()| fs::write(entry, "")),
    ];
    for damage in damages {
        damage().unwrap();
        sandbox.run().prints(RAN);
        assert_eq!(sandbox.compiled(), "program");
    }
    fs::write(sandbox.cached("libelab.rlib"), "").unwrap();
    sandbox.write("main.elab", "let main = 1;");
    sandbox.run().prints(RAN);
    assert_eq!(sandbox.compiled(), "runtime program");
}

#[test]
fn the_cache_is_private_and_one_that_others_can_write_is_not_used() {
    let sandbox = warmed();
    let folder = sandbox.path("my cache/builds");
    assert_eq!(folder.metadata().unwrap().permissions().mode() & 0o777, 0o700);
    fs::set_permissions(&folder, Permissions::from_mode(0o777)).unwrap();
    sandbox.run().prints(RAN);
    assert_eq!(sandbox.compiled(), "runtime program");
}

#[test]
fn without_a_usable_home_a_temporary_folder_serves_and_is_removed() {
    let sandbox = Sandbox::with(ANSWER);
    // Permissions do not stop root, but a file in the way does.
    sandbox.write("blocked/.cache", "");
    for folder in ["home", "read-only", "temporary"] {
        fs::create_dir(sandbox.path(folder)).unwrap();
    }
    fs::set_permissions(sandbox.path("read-only"), Permissions::from_mode(0o500)).unwrap();
    for home in [None, Some("missing"), Some("blocked"), Some("read-only"), Some("home")] {
        let mut run = sandbox.run();
        run.env_remove("ELAB_CACHE_DIR").env_remove("XDG_CACHE_HOME").env_remove("HOME");
        run.envs(home.map(|home| ("HOME", sandbox.path(home))));
        run.env("TMPDIR", sandbox.path("temporary")).prints(RAN);
        assert_eq!(fs::read_dir(sandbox.path("temporary")).unwrap().count(), 0);
    }
    assert!(sandbox.path("home/.cache/elab/builds").exists() && !sandbox.path("missing").exists());
}

#[test]
fn past_its_bound_the_cache_drops_what_was_used_longest_ago() {
    let sandbox = warmed();
    let entry = |age: u64| format!("my cache/builds/{age:032}");
    for age in 1..=4 {
        let lock = format!("{}/lock", entry(age));
        sandbox.write(&lock, "");
        let lock = File::create(sandbox.path(&lock)).unwrap();
        lock.set_len(200 << 20).unwrap();
        lock.set_modified(SystemTime::now() - Duration::from_secs(3600 * age)).unwrap();
    }
    sandbox.write("my cache/builds/notes", "not an entry");
    sandbox.write("main.elab", "let main = 1;");
    sandbox.run().prints(RAN);
    assert_eq!(
        [1, 2, 3, 4].map(|age| sandbox.path(&entry(age)).exists()),
        [true, true, false, false]
    );
    assert!(sandbox.path("my cache/builds/notes").exists());
}

#[test]
fn a_missing_or_old_rustc_points_to_eval() {
    let sandbox = Sandbox::with(ANSWER);
    let without_rustc = |arguments| {
        let mut command = sandbox.command(arguments);
        command.env_remove("RUSTC").env("PATH", sandbox.path("nowhere"));
        command
    };
    without_rustc("run main.elab").complains(1, &["`rustc`", "not found", "elab2rs eval"]);
    without_rustc("eval main.elab").prints("42\n");
    sandbox.run().env("FAKE_VERSION", "1.70.0").complains(1, &["too old", "elab2rs eval"]);
}
