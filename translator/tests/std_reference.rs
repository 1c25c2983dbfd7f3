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

`use std::prelude;` opens [the modules that most programs need](#prelude). `use std;` brings in only
the functions of `std` and the names of its modules. After either, `use dict;` opens a module, and
`dict::lookup` reaches one name. A program's own names always win over the library's.

[Methods](#methods) need no import, and mostly have the names and the meanings of Rust's. There are
no iterators: each step of `xs.iter().map(f).filter(g).collect()` gives a whole collection. To
stream items, use a [generator](#generator). A character is a `String` of length 1. Where a method
\"fails\", it ends the program with a run-time error that gives the position of the call.

The list, string or dictionary that a plain function works on is its last argument. A function that
takes another performs whatever effects that one does: the `<|e>` in its type stands for them. The
type variable `number` is `Int` or `Float`.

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

fn parse(module: &str) -> (Vec<Decl>, &'static str) {
    let (_, text) = FILES.iter().find(|(name, _)| *name == module).expect("a listed module");
    let file = Sources::default().add(module.into(), text.to_string(), true);
    let parsed = on_large_stack(|| syntax::parse(file, text));
    assert!(parsed.diagnostics.is_empty(), "{module}: {:?}", parsed.diagnostics);
    (parsed.decls, text)
}

fn public_items(decls: &[Decl], text: &str) -> Vec<Item> {
    let is_listed = |decl: &&Decl| decl.is_public && !matches!(decl.kind, DeclKind::Use(_));
    decls.iter().filter(is_listed).map(|decl| item(decl, text)).collect()
}

fn items(module: &str) -> Vec<Item> {
    let (decls, text) = parse(module);
    public_items(&decls, text)
}

/// The public members of every `impl`, by the name of the type, and then by the type as written.
fn methods() -> BTreeMap<String, Vec<(String, Vec<Item>)>> {
    let mut types = BTreeMap::<_, Vec<(String, Vec<Item>)>>::new();
    // A type's own methods come before those that other modules add.
    let mut modules: Vec<_> = FILES.iter().map(|(module, _)| *module).collect();
    modules.sort_by_key(|module| !module.ends_with("_methods"));
    for module in modules {
        let (decls, text) = parse(module);
        for decl in decls {
            let DeclKind::Impl(block) = decl.kind else { continue };
            let written = &text[block.ty.span.start as usize..block.ty.span.end as usize];
            let name = written.split(['[', '(']).next().filter(|name| !name.is_empty());
            let blocks = types.entry(name.unwrap_or("Tuples").to_owned()).or_default();
            let members = public_items(&block.members, text);
            match blocks.iter_mut().find(|(ty, _)| ty == written) {
                Some((_, earlier)) => earlier.extend(members),
                None => blocks.push((written.to_owned(), members)),
            }
        }
    }
    types
}

/// The modules that this one exports again, as a sentence.
fn reexports(module: &str) -> String {
    let link = |decl: Decl| match decl.kind {
        DeclKind::Use(path) if decl.is_public => Some(format!("[`{0}`](#{0})", path.name.text)),
        _ => None,
    };
    let links: Vec<_> = parse(module).0.into_iter().filter_map(link).collect();
    if links.is_empty() { String::new() } else { format!("\nIt opens {}.\n", links.join(",\n")) }
}

fn item(decl: &Decl, text: &str) -> Item {
    let source = |span: Span| &text[span.start as usize..span.end as usize];
    let up_to = |body: Span| Some(source(Span { end: body.start, ..decl.span }));
    let own = |name: &Name| vec![name.text.clone()];
    let (names, signature) = match &decl.kind {
        DeclKind::Module(name, _) => (own(name), None),
        DeclKind::Function(name, function) => (own(name), up_to(function.body.span)),
        DeclKind::ExternFunction(function) => (own(&function.name), Some(source(decl.span))),
        DeclKind::ExternType(name, ..) => (own(name), Some(source(decl.span))),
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
fn describe(items: Vec<Item>) -> String {
    let mut page = String::new();
    for Item { signature, docs, .. } in items {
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
    let mut sections = format!("\n## std\n{}", describe(items("std")));
    for module in items("std").iter().filter(|item| item.signature.is_none()) {
        let name = &module.names[0];
        contents += &format!("| [`{name}`](#{name}) | {} |\n", module.docs.replace('\n', " "));
        sections += &format!("\n## {name}\n{}{}", reexports(name), describe(items(name)));
    }
    let mut links = Vec::new();
    sections += "\n## Methods\n";
    for (name, blocks) in methods() {
        links.push(format!("[{name}](#methods-of-{})", name.to_lowercase()));
        sections += &format!("\n### Methods of {name}\n");
        for (ty, members) in blocks {
            if ty != name {
                sections += &format!("\nOn `{ty}`:\n");
            }
            sections += &describe(members);
        }
    }
    contents += &format!("\nThese types have methods:\n{}.\n", links.join(",\n"));
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/std.md");
    let page = [INTRODUCTION, &contents, &sections].concat();
    snapbox::assert_data_eq!(page, snapbox::Data::read_from(&path, None).raw());
}

/// Otherwise opening both modules, as the prelude does, would make the name ambiguous.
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
