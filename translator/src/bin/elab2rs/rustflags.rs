//! The user's own flags for rustc, from `ELAB_RUSTFLAGS`.
//!
//! rustc runs inside the cache, so relative paths in them are made absolute first. The cache must
//! also know what the text of the flags does not show: the state of the files that they name.

use std::fs;
use std::path::Path;

use crate::failure::{Failure, Outcome};

/// The options that are looked into. The value of each may be the next word.
const OPTIONS: [&str; 10] = [
    "-C",
    "-L",
    "--codegen",
    "--color",
    "--emit",
    "--error-format",
    "--extern",
    "--json",
    "--sysroot",
    "--target",
];
const LIBRARY_EXTENSIONS: [&str; 7] = ["a", "dylib", "lib", "o", "obj", "rlib", "so"];

#[derive(Default)]
pub struct Rustflags {
    pub arguments: Vec<String>,
    /// The size and the time of change of each file that they make rustc read.
    pub stamps: String,
}

impl Rustflags {
    /// `folder` is the one that the user is in.
    pub fn parse(text: &str, folder: &Path) -> Outcome<Self> {
        let mut words = Vec::new();
        for word in text.split_whitespace() {
            match word.strip_prefix('@').map(Path::new) {
                Some(file) => {
                    let lines = fs::read_to_string(folder.join(file));
                    let lines = lines.map_err(|cause| Failure::cannot("read", file, cause))?;
                    words.extend(lines.lines().map(str::to_owned));
                }
                None => words.push(word.to_owned()),
            }
        }
        let mut reader = Reader { folder, flags: Self::default() };
        let mut words = words.iter().map(String::as_str);
        while let Some(word) = words.next() {
            match OPTIONS.iter().find_map(|option| Some((option, value_of(option, word)?))) {
                Some((option, "")) => reader.option(option, words.next().unwrap_or_default()),
                Some((option, value)) => reader.option(option, value),
                None => reader.flags.arguments.push(word.to_owned()),
            }
        }
        Ok(reader.flags)
    }

    /// Whether the same flags give other code on another processor.
    pub fn depend_on_the_cpu(&self) -> bool {
        self.arguments.iter().any(|it| it.ends_with("cpu=native"))
    }

    pub fn want_debug_information(&self) -> bool {
        let level = |flag: &String| match flag.strip_prefix("-Cdebuginfo=") {
            Some(level) => Some(level != "0" && level != "none"),
            None => (flag == "-g").then_some(true),
        };
        self.arguments.iter().filter_map(level).next_back().unwrap_or(false)
    }
}

/// What follows `option` in `word`, if that is the word's option.
fn value_of<'a>(option: &str, word: &'a str) -> Option<&'a str> {
    let rest = word.strip_prefix(option)?;
    if option.starts_with("--") && !rest.is_empty() { rest.strip_prefix('=') } else { Some(rest) }
}

struct Reader<'a> {
    folder: &'a Path,
    flags: Rustflags,
}

impl Reader<'_> {
    fn option(&mut self, option: &str, value: &str) {
        let flag = match (option, value.split_once('=')) {
            // The command chooses the form of rustc's messages, and rustc refuses a second choice.
            ("--color" | "--error-format" | "--json", _) => return,
            ("-C" | "--codegen", Some((name, value))) => self.codegen(name, value),
            ("-C" | "--codegen", None) => format!("-C{value}"),
            ("-L", Some((kind, path))) => format!("-L{kind}={}", self.input(path)),
            ("-L", None) => format!("-L{}", self.input(value)),
            ("--extern", Some((name, path))) => format!("--extern={name}={}", self.input(path)),
            ("--sysroot", _) => format!("--sysroot={}", self.input(value)),
            ("--target", _) if value.ends_with(".json") => {
                format!("--target={}", self.input(value))
            }
            ("--emit", _) => {
                let outputs = value.split(',').map(|output| match output.split_once('=') {
                    Some((kind, path)) => format!("{kind}={}", self.absolute(path)),
                    None => output.to_owned(),
                });
                format!("--emit={}", outputs.collect::<Vec<_>>().join(","))
            }
            _ => format!("{option}={value}"),
        };
        self.flags.arguments.push(flag);
    }

    fn codegen(&mut self, name: &str, value: &str) -> String {
        match &*name.replace('_', "-") {
            "profile-use" => format!("-C{name}={}", self.input(value)),
            "profile-generate" | "incremental" => format!("-C{name}={}", self.absolute(value)),
            // A bare name is looked for on the `PATH`.
            "linker" | "dlltool" | "linker-plugin-lto" if has_folder(value) => {
                format!("-C{name}={}", self.input(value))
            }
            "link-arg" => format!("-Clink-arg={}", self.linker_argument(value)),
            "link-args" if !value.contains(' ') => self.codegen("link-arg", value),
            // Unpacked files would stay in a temporary folder, which the executable refers to.
            "split-debuginfo" if value == "unpacked" => "-Csplit-debuginfo=packed".to_owned(),
            _ => format!("-C{name}={value}"),
        }
    }

    /// Only the linker knows its options, so a part such as `x.ld` in `-Wl,-T,x.ld` counts as a
    /// path if it names a file, or follows `-L` or `-B`, or starts with `./` or `../`.
    fn linker_argument(&mut self, argument: &str) -> String {
        let rewrite = |part: &str| {
            let text = part.trim_end_matches([',', '=']);
            let has_prefix = ["-L", "-B", "-T"].iter().any(|it| text.starts_with(it));
            let (prefix, path) = text.split_at(if has_prefix { 2 } else { 0 });
            let found = self.folder.join(path);
            let is_path = found.is_file()
                || found.exists() && !path.is_empty() && (has_prefix || has_folder(path))
                || path.starts_with("./")
                || path.starts_with("../");
            match is_path {
                true => format!("{prefix}{}{}", self.input(path), &part[text.len()..]),
                false => part.to_owned(),
            }
        };
        argument.split_inclusive([',', '=']).map(rewrite).collect()
    }

    fn absolute(&self, path: &str) -> String {
        self.folder.join(path).display().to_string()
    }

    /// Notes the state of a file, or of the libraries in a folder, and gives its absolute path.
    fn input(&mut self, path: &str) -> String {
        let path = self.absolute(path);
        let children = fs::read_dir(&path).into_iter().flatten().flatten().map(|it| it.path());
        let is_library = |file: &Path| {
            file.extension().is_some_and(|found| LIBRARY_EXTENSIONS.iter().any(|it| found == *it))
        };
        let mut files: Vec<_> = children.filter(|file| is_library(file)).collect();
        files.push(path.clone().into());
        files.sort();
        for found in files.iter().flat_map(fs::metadata).filter(fs::Metadata::is_file) {
            self.flags.stamps += &format!("{} {:?}\n", found.len(), found.modified().ok());
        }
        path
    }
}

fn has_folder(path: &str) -> bool {
    path.contains(std::path::is_separator)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn paths_are_made_absolute_and_nothing_else_is() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("x.ld"), "").unwrap();
        fs::write(folder.path().join("flags"), "-L\nmy libs\n").unwrap();
        fs::create_dir(folder.path().join("native")).unwrap();
        for (given, passed) in [
            ("-L a -Lnative=b -L /c -l m", "-L~/a -Lnative=~/b -L/c -l m"),
            ("--extern a=a.rlib --extern=b", "--extern=a=~/a.rlib --extern=b"),
            (
                "-C profile-use=p --codegen=profile-generate=q",
                "-Cprofile-use=~/p -Cprofile-generate=~/q",
            ),
            ("-Clinker=cc -Clinker=bin/cc", "-Clinker=cc -Clinker=~/bin/cc"),
            ("-Clink-arg=-Wl,-T,x.ld,-Map=./map", "-Clink-arg=-Wl,-T,~/x.ld,-Map=~/./map"),
            (
                "-Clink-args=-Lnative -Clink-arg=-march=native",
                "-Clink-arg=-L~/native -Clink-arg=-march=native",
            ),
            ("--emit link,asm=a.s @flags", "--emit=link,asm=~/a.s -L~/my libs"),
            ("-Ctarget-cpu=native --color always -g", "-Ctarget-cpu=native -g"),
        ] {
            let flags = Rustflags::parse(given, folder.path()).ok().unwrap();
            assert_eq!(
                flags.arguments.join(" ").replace(folder.path().to_str().unwrap(), "~"),
                passed
            );
        }
    }
}
