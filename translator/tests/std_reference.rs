//! Keeps `docs/std.md` in step with the standard library, and the library's names apart.
//!
//! `SNAPSHOTS=overwrite cargo test --test std_reference` writes the page anew.

use std::collections::BTreeMap;
use std::path::Path;

use elab2rs::source::{Sources, Span, on_large_stack};
use elab2rs::syntax::{self, Decl, DeclKind, Name};

const FILES: &[(&str, &str)] = include!("../std/files.rs");

const INTRODUCTION: &str = "\
# The standard library

`use std;` brings in the functions of `std` and the names of its modules. Then `use list;` opens a
module, and `list::map` reaches one name. A program's own names always win over the library's.

The list, string or dictionary that a function works on is its last argument. A function that takes
another performs whatever effects that one does: the `<|e>` in its type stands for them.

An effect's section lists its operations, and then the ways to give them a meaning. A name that
starts with `h` is a handler, used as `handle[hAll] body`. One that starts with `e` is an
elaboration, which a plain `elab body` finds by itself once its module is open. The type
`Handler[Choice, a, <|e> List[a]]` reads: it handles `Choice`, around a body that gives an `a`, and
the whole gives a `List[a]`. [The tour](tour.md) introduces these ideas.

This page is generated from `translator/std`, by
`SNAPSHOTS=overwrite cargo test --test std_reference`.
";

/// A public declaration.
struct Item {
    /// Its own name, then those of its constructors or operations.
    names: Vec<String>,
    /// Its text without its body. A module has none.
    signature: Option<String>,
    docs: String,
}

fn items(module: &str) -> Vec<Item> {
    let (_, text) = FILES.iter().find(|(name, _)| *name == module).expect("a listed module");
    let file = Sources::default().add(module.into(), text.to_string(), true);
    let parsed = on_large_stack(|| syntax::parse(file, text));
    assert!(parsed.diagnostics.is_empty(), "{module}: {:?}", parsed.diagnostics);
    parsed.decls.iter().filter(|decl| decl.is_public).map(|decl| item(decl, text)).collect()
}

fn item(decl: &Decl, text: &str) -> Item {
    let source = |span: Span| &text[span.start as usize..span.end as usize];
    let up_to = |body: Span| Some(source(Span { end: body.start, ..decl.span }));
    let own = |name: &Name| vec![name.text.clone()];
    let (names, signature) = match &decl.kind {
        DeclKind::Module(name, _) => (own(name), None),
        DeclKind::Function(name, function) => (own(name), up_to(function.body.span)),
        DeclKind::ExternFunction(function) => (own(&function.name), Some(source(decl.span))),
        DeclKind::ExternType(name, _) => (own(name), Some(source(decl.span))),
        DeclKind::Let(binding) => {
            (vec![source(binding.pattern.span).into()], up_to(binding.value.span))
        }
        DeclKind::Type(data) => {
            let constructors = data.constructors.iter().flat_map(|each| own(&each.name));
            (own(&data.name).into_iter().chain(constructors).collect(), Some(source(decl.span)))
        }
        DeclKind::Effect(effect) => {
            let operations = effect.operations.iter().flat_map(|each| own(&each.name));
            (own(&effect.name).into_iter().chain(operations).collect(), Some(source(decl.span)))
        }
        _ => panic!("the reference cannot describe `{}`", source(decl.span)),
    };
    assert!(!decl.docs.is_empty(), "`{}` has no documentation", names[0]);
    let signature = signature.map(|text| {
        let text = text.trim_start_matches("pub ").trim_start_matches("extern ");
        text.trim_end_matches(|c: char| c.is_whitespace() || c == '=' || c == ';').to_string()
    });
    let docs: Vec<_> =
        decl.docs.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    Item { names, signature, docs: docs.join("\n") }
}

/// Types and effects stand alone, and each run of functions and values makes a table.
fn describe(module: &str) -> String {
    let mut page = String::new();
    for Item { signature, docs, .. } in items(module) {
        let Some(signature) = signature else { continue };
        if signature.starts_with("type") || signature.starts_with("effect") {
            page += &format!("\n```text\n{signature}\n```\n\n{docs}\n");
            continue;
        }
        if !page.ends_with("|\n") {
            page += "\n| name and type | meaning |\n|---|---|\n";
        }
        let cell = |text: &str| {
            let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
            line.replace("( ", "(").replace(", )", ")").replace('|', "\\|")
        };
        let (_keyword, signature) = signature.split_once(' ').expect("`fn` or `let`");
        page += &format!("| `{}` | {} |\n", cell(signature), cell(&docs));
    }
    page
}

#[test]
fn the_reference_matches_the_source() {
    let mut contents = String::from("\n| module | purpose |\n|---|---|\n");
    let mut sections = format!("\n## std\n{}", describe("std"));
    for module in items("std").iter().filter(|item| item.signature.is_none()) {
        let name = &module.names[0];
        contents += &format!("| [`{name}`](#{name}) | {} |\n", module.docs.replace('\n', " "));
        sections += &format!("\n## {name}\n{}", describe(name));
    }
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/std.md");
    let page = [INTRODUCTION, &contents, &sections].concat();
    snapbox::assert_data_eq!(page, snapbox::Data::read_from(&path, None).raw());
}

/// Otherwise opening both modules would make the name ambiguous.
#[test]
fn only_the_state_modules_share_names() {
    let mut owners = BTreeMap::new();
    for (module, _) in FILES {
        let family = if module.starts_with("state") { "state" } else { module };
        let declarations = items(module).into_iter().filter(|item| item.signature.is_some());
        for name in declarations.flat_map(|item| item.names) {
            let owner = *owners.entry(name.clone()).or_insert(family);
            assert_eq!(owner, family, "both export `{name}`");
        }
    }
}
