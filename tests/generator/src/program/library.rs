//! What the generator knows of `std`, and the few declarations that every program starts with.

use super::declare::{Data, Effect, Operation};
use super::scope::{Entry, Kind};
use super::types::{Label, Row, Type};

pub const CONSOLE: &str = "io::Console";

pub const IMPORTS: &str = "use std;\nuse list;\nuse maybe;\nuse result;";

/// Each is declared when it is first needed.
pub const HASH: &str =
    "fn hash(text) { foldl(fn(c, h) { h * 31 + string::char_code(c) }, 7, explode(text)) }";
pub const TASK: &str = "type Task[a, e] { Done(a), Paused(Int, fn(Int) <|e> Task[a, e]) }";
pub const FINISH: &str = "fn finish(task, reply) {
    match task { Done(x) => x, Paused(n, k) => finish(k(reply(n)), reply) }
}";
pub const SAME: &str = "effect Same! { same!(a) a }";
pub const RUN_SAME: &str = "fn run_same() { elaboration Same! -> <> { same!(body) { body } } }";

fn variable(name: &str) -> Type {
    Type::Variable(name.to_owned())
}

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

fn result(ok: Type, error: Type) -> Type {
    Type::Data("Result".to_owned(), vec![ok, error])
}

pub fn data() -> Vec<Data> {
    let (a, s) = (|| variable("a"), || variable("s"));
    let data = |name: &str, params, constructors: [(&str, Vec<Type>); 2]| Data {
        name: name.to_owned(),
        params: names(params),
        constructors: constructors.map(|(name, fields)| (name.to_owned(), fields)).into(),
    };
    vec![
        data("List", &["a"], [("Nil", vec![]), ("Cons", vec![a(), Type::list(a())])]),
        data("Maybe", &["a"], [("Nothing", vec![]), ("Just", vec![a()])]),
        data("Result", &["a", "s"], [("Err", vec![s()]), ("Ok", vec![a()])]),
    ]
}

pub fn effects() -> Vec<Effect> {
    use Type::{Int, String as Text};
    let (a, s, unit) = (|| variable("a"), || variable("s"), || Type::UNIT);
    let effect = |path: &str, params, operations: Vec<(&str, Vec<Type>, Type)>| {
        let module = path.split("::").next().unwrap_or_default();
        let operations = operations.into_iter().map(|(name, params, result)| {
            Operation::new(format!("{module}::{name}"), params, result)
        });
        Effect { name: path.to_owned(), params: names(params), operations: operations.collect() }
    };
    let change = Type::function(vec![s()], &Row::default(), &s());
    vec![
        effect(
            CONSOLE,
            &[],
            vec![("print", vec![Text], unit()), ("read_line", vec![], Type::maybe(Text))],
        ),
        effect("abort::Abort", &[], vec![("abort", vec![], a())]),
        effect("state::State", &[], vec![("get", vec![], Int), ("put", vec![Int], unit())]),
        effect("state_of::State", &["s"], vec![("get", vec![], s()), ("put", vec![s()], unit())]),
        effect(
            "choice::Choice",
            &[],
            vec![("choose", vec![Type::list(a())], a()), ("fail", vec![], a())],
        ),
        effect("exception::Throw", &["s"], vec![("throw", vec![s()], a())]),
        effect("reader::Reader", &["s"], vec![("ask", vec![], s())]),
        effect("writer::Writer", &["s"], vec![("tell", vec![s()], unit())]),
        effect("generator::Yield", &["s"], vec![("yield", vec![s()], unit())]),
        effect("reader::Local!", &["s"], vec![("local!", vec![change, a()], a())]),
        effect("state_of::Transact!", &["s"], vec![("transact!", vec![a()], a())]),
        effect("choice::Once!", &[], vec![("once!", vec![a()], a())]),
        effect(
            "writer::Listen!",
            &["s"],
            vec![("listen!", vec![a()], Type::Tuple(vec![a(), Type::list(s())]))],
        ),
    ]
}

/// The handlers and elaborations of those effects.
pub fn entries() -> Vec<Entry> {
    let (a, s) = (|| variable("a"), || variable("s"));
    let row = Row::new(Vec::new(), Some("e".to_owned()));
    let (plain, generic) = (|name| Label::new(name, vec![]), |name| Label::new(name, vec![s()]));
    let entry = |name, ty, kind| Entry {
        generics: names(&["a", "s"]),
        tail: row.tail.clone(),
        ..Entry::new(name, &ty, kind)
    };
    let made = |name, label, output, kind| {
        entry(name, Type::handler(vec![label], &a(), &row, &output), kind)
    };
    let handler = |name, label, output| made(name, label, output, Kind::Value);
    let elaboration = |name, label, target| {
        entry(name, Type::Elaboration(label, Row::new(vec![target], None)), Kind::Value)
    };
    let pair = |second| Type::Tuple(vec![a(), second]);
    vec![
        handler("abort::hAbort", plain("abort::Abort"), Type::maybe(a())),
        handler(
            "state::hState",
            plain("state::State"),
            Type::function(vec![Type::Int], &row, &a()),
        ),
        made("state_of::hState", generic("state_of::State"), pair(s()), Kind::Maker(vec![s()])),
        handler("choice::hAll", plain("choice::Choice"), Type::list(a())),
        handler("choice::hFirst", plain("choice::Choice"), Type::maybe(a())),
        handler("exception::hThrow", generic("exception::Throw"), result(a(), s())),
        made("reader::hReader", generic("reader::Reader"), a(), Kind::Maker(vec![s()])),
        handler("writer::hWriter", generic("writer::Writer"), pair(Type::list(s()))),
        handler("generator::hCollect", generic("generator::Yield"), Type::list(s())),
        made(
            "generator::hTake",
            generic("generator::Yield"),
            Type::list(s()),
            Kind::Maker(vec![Type::Int]),
        ),
        elaboration("reader::eLocal", generic("reader::Local!"), generic("reader::Reader")),
        elaboration(
            "state_of::eTransact",
            generic("state_of::Transact!"),
            generic("state_of::State"),
        ),
        elaboration("choice::eOnce", plain("choice::Once!"), plain("choice::Choice")),
        elaboration("writer::eListen", generic("writer::Listen!"), generic("writer::Writer")),
    ]
}
