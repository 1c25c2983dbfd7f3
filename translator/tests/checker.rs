//! What the checker prints for tools, held against every test program and example.
#![cfg(feature = "cli")]

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use elab2rs::frontend::{self, Analysis, ENTRY};
use elab2rs::source::{Loaded, Loader, NoFiles, on_large_stack};
use elab2rs::syntax::{Decl, DeclKind, PatternKind};
use snapbox::{assert_data_eq, str};
use support::{elab_files, elab2rs, root};

struct Beside<'a>(&'a Path);

impl Loader for Beside<'_> {
    fn load(&mut self, path: &str) -> Loaded {
        let text = fs::read_to_string(self.0.with_file_name(path));
        Loaded { name: path.to_owned(), text: text.map_err(|cause| cause.to_string()) }
    }
}

fn analyse(text: &str, loader: &mut dyn Loader) -> Analysis {
    let analysis = frontend::analyse("test.elab".to_owned(), text.to_owned(), loader);
    assert!(!analysis.has_errors(), "{text}\n{:#?}", analysis.diagnostics);
    analysis
}

/// The programs that print something, with their texts.
fn accepted_programs() -> Vec<(PathBuf, String)> {
    let folders = ["tests/programs", "examples", "bench/programs"];
    let files = folders.iter().flat_map(|folder| elab_files(&root().join(folder)));
    let texts = files.map(|file| (file.clone(), fs::read_to_string(file).unwrap()));
    texts.filter(|(_, text)| text.contains("\n#> ")).collect()
}

/// For each declaration, the range from its name to its body or its `=`.
fn heads(decls: &[Decl]) -> Vec<(u32, u32)> {
    let head = |decl: &Decl| match &decl.kind {
        DeclKind::Module(_, Some(body)) => heads(body),
        DeclKind::Impl(block) => heads(&block.members),
        _ if decl.span.file != ENTRY => Vec::new(),
        DeclKind::Function(name, function) => vec![(name.span.start, function.body.span.start)],
        DeclKind::Let(binding) if matches!(binding.pattern.kind, PatternKind::Name(_)) => {
            let name = binding.pattern.span;
            vec![(name.start, binding.annotation.as_ref().map_or(name.end, |it| it.ty.span.end))]
        }
        _ => Vec::new(),
    };
    decls.iter().flat_map(head).collect()
}

fn with_signatures_pasted(analysis: &Analysis) -> String {
    let mut text = analysis.sources.files[ENTRY].text.clone();
    for (start, end) in heads(&analysis.decls).into_iter().rev() {
        let methods = analysis.facts.members.methods.iter().map(|it| (it.variable, &it.signature));
        let mut all =
            analysis.facts.signatures.iter().map(|it| (it.variable, &it.text)).chain(methods);
        let signature = all.find(|&(variable, _)| {
            let name = analysis.program.variables[variable].name.span;
            (name.file, name.start) == (ENTRY, start)
        });
        let (_keyword, head) = signature.unwrap().1.split_once(' ').unwrap();
        text.replace_range(start as usize..end as usize, &format!("{head} "));
    }
    text
}

#[test]
fn signatures_can_be_pasted_back() {
    let programs = std::sync::Mutex::new(accepted_programs());
    let next = || programs.lock().unwrap().pop();
    let work = || {
        while let Some((file, text)) = next() {
            let before = analyse(&text, &mut Beside(&file));
            let after = analyse(&with_signatures_pasted(&before), &mut Beside(&file));
            assert_eq!(before.signatures(), after.signatures(), "in {}", file.display());
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(|| on_large_stack(work));
        on_large_stack(work);
    });
}

#[test]
fn signatures_show_methods_as_they_are_written() {
    let text = "
        type Cell[a] { value: a }
        let first = 1;
        impl Cell[a] {
            let LIMIT = 3;
            fn get(&self) { self.value }
            fn swap(&mut self, new) { let old = self.value; self.value = new; old }
            fn with(self, f) { Cell { value: f(self.value) } }
        }
        let last = 2;
    ";
    assert_data_eq!(
        on_large_stack(|| analyse(text, &mut NoFiles).signatures()),
        str![[r#"
let first: Int
impl Cell[a] {
    let LIMIT: Int
    fn get(&self) a
    fn swap(&mut self, new: a) a
    fn with(self, f: fn(a) <|e> b) <|e> Cell[b]
}
let last: Int

"#]]
    );
}

#[test]
fn signatures_name_things_as_their_place_can() {
    let text = "
        mod shapes {
            type Secret { Secret() }
            pub effect Draw { draw(Int) () }
            pub mod inner { pub let secret = Secret(); }
        }
        fn twice(f, (x, _)) { shapes::draw(1); f(f(x)) }
        fn log(x) { std::io::println(std::show(x)); [x] }
        let (hidden, quiet) = (shapes::inner::secret, handler { @say(_) { resume(()) } });
        fn shadow(x) { let id = fn(y: a) { y }; id(1); x }
        fn open() <|r> Int { let one: fn() <|r> Int = fn() { 1 }; one() }
    ";
    assert_data_eq!(
        on_large_stack(|| analyse(text, &mut NoFiles).signatures()),
        str![[r#"
mod shapes {
    mod inner {
        let secret: Secret
    }
}
fn twice(f: fn(a) <shapes::Draw | e> a, (x, _): (a, b)) <shapes::Draw | e> a
fn log(x: a) <std::io::Console> std::list::List[a]
let hidden: _
let quiet: Handler[@say[a, ()], b, <|e> b]
fn shadow(x: b) b
fn open() <|r> Int

"#]]
    );
}

#[test]
fn explicit_programs_mean_the_same() {
    let written = Path::new(env!("CARGO_TARGET_TMPDIR")).join("explicit.elab");
    let eval = |file: &Path| {
        let _limit = support::time_limit::TimeLimit::start();
        let output = elab2rs().arg("eval").arg(file).output().unwrap();
        (output.status.code(), output.stdout)
    };
    let mut compared = 0;
    let is_relevant = |text: &str| text.contains("elab ") || text.contains("mod ");
    for (file, text) in accepted_programs().into_iter().filter(|it| is_relevant(&it.1)) {
        let is_affected = on_large_stack(|| {
            let analysis = analyse(&text, &mut Beside(&file));
            let explicit = analysis.explicit();
            assert!(analyse(&explicit, &mut NoFiles).facts.choices.is_empty(), "{explicit}");
            fs::write(&written, &explicit).unwrap();
            explicit != text
        });
        if is_affected && file.starts_with(root().join("tests")) {
            assert_eq!(eval(&file), eval(&written), "in {}", file.display());
            compared += 1;
        }
    }
    assert!(compared >= 10);
}

const ELABORATED: &str = "\
effect Low! { low!(a) a }
effect High! { high!() Int }
elaboration Low! -> <> { low!(x) { x } }
mod m { pub let high = elaboration High! -> <Low!> { high!() { low!(2) } }; }
use m;
fn main() { std::io::print(std::show(elab high!() * elab 1 + 2)) } # kept
";

#[test]
fn explicit_names_nameless_elaborations() {
    assert_data_eq!(
        on_large_stack(|| analyse(ELABORATED, &mut NoFiles).explicit()),
        str![[r#"
effect Low! { low!(a) a }
effect High! { high!() Int }
let elaboration1 = elaboration Low! -> <> { low!(x) { x } };
mod m { pub let high = elaboration High! -> <Low!> { high!() { low!(2) } }; }
use m;
fn main() { std::io::print(std::show(elab[elaboration1] elab[high] high!() * ( 1 + 2))) } # kept

"#]]
    );
}

#[test]
fn the_typed_tree_has_no_sugar() {
    let more = "
        fn first(f) { let id = fn(x) { x }; match f() { <@out(x) -> _> => id([x]), _ => [] } }
        let count = handler(n = 0) { @out(_) { resume((), n + 1) } return(x) { x || n > 0 } };
    ";
    let printed = on_large_stack(|| {
        let analysis = analyse(&format!("{ELABORATED}{more}"), &mut NoFiles);
        analysis.program.print(&analysis.sources)
    });
    assert_data_eq!(
        printed,
        str![[r#"
let <nameless>: Elab[Low!, <>] = elaboration Low! {
    Low!::low![a](x: a) { force x }
}
let high: Elab[High!, <Low!>] = elaboration High! {
    High!::high!() { Low!::low![Int](2) }
}
let rec main: fn() <Console | e> () = fn() { Console::print(show[Int](elab[<nameless>] { elab[high] { (High!::high!() * (1 + 2)) } })) }
let rec[a, b, c] first: fn(fn() <@out[a, b] | e> c) <|e> List[a] = fn(f: fn() <@out[a, b] | e> c) {
    let[a'] id: fn(a') <|e'> a' = fn(x: a') { x };
    match [@out[a, b]]f() {
        <@out[a, b]::@out(x: a) -> _> => id[List[a]]([x])
        _ => []
    }
}
let[a] count: Handler[@out[a, ()], Bool, <|e> Bool] = handler[@out[a, ()]](n: Int = 0) {
    return(x: Bool) { if x { true } else { (n > 0) } }
    @out[a, ()]::@out(_) { resume((), (n + 1)) }
}
run handle[real_Console[()]] { main() }

"#]]
    );
}

/// The modules of `std` that `check` reads for a program that it accepts.
fn std_read_for(text: &str, loader: &mut dyn Loader) -> Vec<String> {
    let checked = frontend::check("test.elab".to_owned(), text.to_owned(), loader);
    assert!(checked.program.is_some(), "{text}\n{:#?}", checked.diagnostics);
    let files = checked.sources.files.values();
    let modules = files.filter_map(|file| file.name.strip_prefix("std/")?.strip_suffix(".elab"));
    modules.map(str::to_owned).collect()
}

#[test]
fn only_the_modules_of_std_that_are_needed_are_read() {
    let cases = [
        ("", ""),
        ("use std; use list; fn f(xs) { match xs { [_, ..rest] => rest, [] => [] } }", ""),
        ("use std; use list; fn f(g: fn() <|e> Bool) { if g() && g() { range(0, 1) } }", ""),
        ("use std; use io; fn main() { println(show(1)) }", "io"),
        ("use std::prelude;", "prelude"),
        ("fn main() { println!(\"{}\", 1 << 2) }", "bits io"),
        ("let main = \" a\".trim();", "string string_methods"),
    ];
    on_large_stack(|| {
        for (text, expected) in cases {
            let mut read = std_read_for(text, &mut NoFiles);
            read.retain(|module| !["std", "maybe", "result", "list"].contains(&&**module));
            let mut expected: Vec<_> = expected.split_whitespace().collect();
            read.sort();
            expected.sort();
            assert_eq!(read, expected, "{text}");
        }
    });
}

/// A program is checked again with all of `std` if the first choice lacked something.
#[test]
fn no_accepted_program_needs_a_second_check() {
    let all = elab_files(&root().join("translator/std")).len();
    on_large_stack(|| {
        for (file, text) in accepted_programs() {
            assert!(std_read_for(&text, &mut Beside(&file)).len() < all, "{}", file.display());
        }
    });
}

#[test]
fn many_warnings_hide_no_error() {
    let text = format!("{} let main = 1 + true;", "let _ = elab 1;".repeat(200));
    let checked = on_large_stack(|| frontend::check("test.elab".to_owned(), text, &mut NoFiles));
    assert_eq!(checked.diagnostics.last().unwrap().message, "expected `Int`, found `Bool`");
}

/// Each of these takes minutes if some step is quadratic.
#[test]
fn long_programs_are_accepted() {
    let lines = |line: fn(usize) -> String| (1..20_000).map(line).collect::<String>();
    let programs = [
        format!("fn f0(x) {{ x }} {}", lines(|n| format!("fn f{n}(x) {{ f{}(x) }}\n", n - 1))),
        format!("fn f0(x) {{ x }} {}", lines(|n| format!("and fn f{n}(x) {{ f{}(x) }}\n", n / 2))),
        format!("fn f(x) {{ {} x }}", lines(|_| "let x = x + @ask(x);\n".to_owned())),
        format!("fn f(x) {{ match x {{ {} _ => 0 }} }}", lines(|n| format!("{n} => {n},\n"))),
        format!("let xs = [{}];", lines(|_| "[],\n".to_owned())),
        lines(|n| format!("mod m{n} {{ pub type T {{ C{n}() }} }} use m{n};\n")),
    ];
    on_large_stack(|| programs.iter().for_each(|text| drop(analyse(text, &mut NoFiles))));
}
