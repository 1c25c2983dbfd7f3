//! Every program in `tests/programs` that Rust can tokenise does the same inside `elab!`.
//!
//! `translator/tests/programs/marks.rs` describes the marks that say what a program must do.

use crate::package::{Package, REPOSITORY, files};
use elab2rs::frontend::ENTRY;
use elab2rs::source::on_large_stack;
use elab2rs::syntax::{self, TokenKind};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

struct Program {
    path: PathBuf,
    text: String,
}

impl Program {
    fn marks(&self, mark: &str) -> Vec<&str> {
        let rests = self
            .text
            .lines()
            .filter_map(|line| line.trim_start().strip_prefix('#')?.strip_prefix(mark));
        rests
            .filter_map(|rest| if rest.is_empty() { Some(rest) } else { rest.strip_prefix(' ') })
            .collect()
    }

    fn has(&self, mark: &str) -> bool {
        !self.marks(mark).is_empty()
    }

    fn runs(&self) -> bool {
        !self.has("rejected") && [">", "!", "status", "fails"].iter().any(|mark| self.has(mark))
    }

    fn lines(&self, mark: &str) -> String {
        self.marks(mark).into_iter().flat_map(|line| [line, "\n"]).collect()
    }

    fn module(&self) -> String {
        self.path.with_extension("").to_string_lossy().replace(|c: char| !c.is_alphanumeric(), "_")
    }

    /// The program in the macro, with `//` for `#`, unless Rust cannot read it, or lacks its types.
    fn as_rust(&self) -> Option<String> {
        let lexed = on_large_stack(|| syntax::lex(ENTRY, &self.text));
        let has_prime = |kind: &TokenKind| kind.spelling().contains('\'');
        let mut text = self.text.clone();
        for start in lexed.comments.iter().rev().map(|comment| comment.start as usize) {
            if text[start..].starts_with('#') {
                text.replace_range(start..=start, "// ");
            }
        }
        let is_rust = text.parse::<proc_macro2::TokenStream>().is_ok()
            && !text.lines().any(|it| it.starts_with("extern type") && !it.contains('='))
            && lexed.diagnostics.is_empty()
            && !lexed.tokens.iter().any(|token| has_prime(&token.kind));
        is_rust.then(|| format!("elab::elab! {{ {text}\n}}"))
    }
}

/// A package with a module for each wanted program, and the files that those read.
fn package(name: &str, is_wanted: fn(&Program) -> bool) -> (Package, Vec<Program>, String) {
    let (package, mut wanted, mut modules) =
        (Package::new(name, "2024", ""), Vec::new(), String::new());
    for (path, text) in files(&Path::new(REPOSITORY).join("tests/programs")) {
        let program = Program { path, text };
        if !program.runs() && !program.has("rejected") {
            let below_suite: PathBuf = program.path.components().skip(1).collect();
            package.write(Path::new("src").join(below_suite), &program.text);
        } else if let Some(rust) = program.as_rust().filter(|_| is_wanted(&program)) {
            package.write(format!("src/{}.rs", program.module()), &rust);
            // A program that lacks a handler is warned of, through the lint for deprecated items.
            if program.has("fails") {
                modules += "#[allow(deprecated)]\n";
            }
            modules += &format!("mod {};\n", program.module());
            wanted.push(program);
        }
    }
    assert!(wanted.len() > 30, "only {} programs were found", wanted.len());
    (package, wanted, format!("#![deny(warnings)]\n#![forbid(unsafe_code)]\n{modules}"))
}

#[test]
fn accepted_programs_give_the_same_results() {
    let (package, programs, modules) = package("accepted", Program::runs);
    let arms = programs.iter().map(|program| format!("{0:?} => {0}::main(),\n", program.module()));
    let arms: String = arms.collect();
    let main = format!(
        "fn main() {{ match &*std::env::var(\"PROGRAM\").unwrap() {{ {arms} _ => panic!() }} }}"
    );
    package.write("src/main.rs", &(modules + &main));
    package.succeed(&["build"]);

    let fault = |program: &Program| {
        package.write("input", &program.lines("<"));
        let output = Command::new(Package::target().join("debug/accepted"))
            .current_dir(Path::new(REPOSITORY).join("tests/programs").join(&program.path).parent()?)
            .env("PROGRAM", program.module())
            .args(program.lines("args").split_whitespace())
            .stdin(File::open(package.0.join("input")).unwrap())
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        let status = program.marks("status").first().map_or(0, |status| status.parse().unwrap());
        let is_right = output.status.code()
            == Some(if program.has("fails") { 101 } else { status })
            && output.stdout == program.lines(">").as_bytes()
            && [program.marks("fails"), program.marks("!")]
                .concat()
                .iter()
                // The macro's text stands in a file of another name.
                .all(|it| errors.contains(it.rsplit(".elab").next().unwrap()));
        (!is_right).then(|| format!("{}: {output:?}", program.path.display()))
    };
    let faults: Vec<_> = programs.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn rejected_programs_give_the_same_errors_in_one_build() {
    let (package, programs, modules) = package("rejected", |program| program.has("rejected"));
    package.write("src/lib.rs", &modules);
    let output = package.fail(&["build"]).to_lowercase();
    for program in programs {
        let place = format!("--> src/{}.rs:", program.module().to_lowercase());
        let errors = output.split("\n\n").filter(|error| error.contains(&place));
        let errors: String = errors.collect();
        let words = program.lines("rejected").to_lowercase();
        let is_right = !errors.is_empty() && words.split_whitespace().all(|it| errors.contains(it));
        assert!(is_right, "{} should say {words}but says:\n{errors}", program.path.display());
    }
}
