//! Users' text stays text: nothing in it changes the structure of the generated Rust.

use crate::sandbox::{CommandExt, Sandbox};

/// Each would end a comment or a literal, or is something that rustc rejects in one.
const HOSTILE: &[&str] = &[
    "*/ compile_error!(\"out\"); /*",
    "\"); compile_error!(\"out\"); (\"",
    "\"#] \"## r#\" ' \\",
    "/ {} {0} {x:?} $crate #[cfg(any())]",
    "! inner",
    "* /* open",
    "\u{202e}\u{2066}\u{200f}\u{feff}",
    "\0\u{1b}\u{7f}\u{85}\u{2028}",
];

/// Rust's keywords, and names that generated code or its macros could rely on.
const NAMES: &str = "self Self super crate loop move ref struct dyn async gen try unsafe where yield \
    Some None Ok Err Option Box Vec Clone Copy Debug PartialEq Ordering Default Drop Sized Fn Eff Cx Str \
    Func Shared core elab_runtime rt cx builtin drop i64 f64 bool str usize u8 u32 isize thread_local \
    derive doc inline formatter other value state __ _0 x' x'' x_";

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

#[test]
fn strings_doc_comments_and_paths() {
    let docs: String = HOSTILE.iter().map(|text| format!("///{text}\n/// {text}\n")).collect();
    let strings: Vec<_> = HOSTILE.iter().map(|text| quoted(text)).collect();
    let arms: String = strings.iter().map(|text| format!("{text} => {text},\n")).collect();
    let program = format!(
        "use std;
        {docs} type Line {{ {docs} Line(String) }}
        {docs} effect Say {{ {docs} say(Line) () }}
        {docs} fn same(text) {{ match text {{ {arms} _ => \"other\" }} }}
        {docs} let lines = [{}];
        fn main() {{
            handle[handler {{ say(Line(text)) {{ io::println(text); resume(()) }} }}]
                list::for_each(fn(text) {{ say(Line(same(text))) }}, lines);
            panic(\"{{}} \\\"\\r\")
        }}",
        strings.join(", ")
    );
    let path = "--cfg a\"); */ {} \\ \u{202e}é/@main.elab";
    let sandbox = Sandbox::with("");
    sandbox.write(path, program);
    for way in ["eval", "run", "run --no-opt"] {
        let printed = sandbox.command(way).arg(format!("./{path}")).exits(101);
        assert_eq!(printed.stdout, HOSTILE.join("\n") + "\n", "{way}");
        let start = format!("error: {{}} \"\r\n --> ./{path}:");
        assert!(printed.stderr.starts_with(&start), "{way}: {}", printed.stderr);
    }
}

#[test]
fn names_of_every_kind() {
    let (mut program, mut calls, mut shown) = (String::new(), Vec::new(), Vec::new());
    for (index, name) in NAMES.split_whitespace().enumerate() {
        // Only a capitalised name can be a type's, and it cannot then be a variable in a `match`.
        let data = if name.starts_with(char::is_uppercase) { name } else { "Data" };
        program += &format!(
            "mod m{index} {{
                pub type {data} {{ {name}(String), End() }}
                pub fn make(text) {{ if {name}(text) < End() {{ {name}(text) }} else {{ End() }} }}
            }}
            mod f{index} {{ pub fn {name}({name}) {{ {name} ++ \"!\" }} }}
            "
        );
        calls.push(format!("m{index}::make(f{index}::{name}(\"\"))"));
        shown.push(format!("{data}::{name}(\"!\")"));
    }
    let sandbox = Sandbox::with(format!("{program} let main = ({});", calls.join(", ")));
    sandbox.command("run --no-opt main.elab").prints(&format!("({})\n", shown.join(", ")));
}
