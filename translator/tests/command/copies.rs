//! `--explain-copies`.

use crate::sandbox::{CommandExt, Sandbox};

fn explanation(body: &str) -> String {
    let program = format!(
        "use std::prelude;
type Bag {{ items: Array[Int], names: Array[String] }}
let table = Array::filled(3, 0);
fn grown(items: Array[Int]) Int {{ let mut more = items; more.push(1); more.len() }}
fn main() {{
let mut grid = Array::filled(2, Array::filled(2, grown(Array::new()) + table.len()));
let mut bag = Bag {{ items: Array::new(), names: Array::new() }};
grid[1].push(2); bag.names.push(\"a\");
{body};
println!(\"{{grid:?}} {{bag:?}}\")
}}"
    );
    Sandbox::with(&program).command("--explain-copies main.elab -o out.rs").exits(0).stderr
}

#[test]
fn each_holder_is_named() {
    for (body, line) in [
        (
            "let mut row = grid[0];\nrow.push(1); grid[0] = row",
            "10:1: this may copy `row`, since `grid` is used later",
        ),
        (
            "let mut row = grid.get(0).unwrap();\nrow.push(1); grid[0] = row",
            "10:1: this may copy `row`, since `grid` is used later",
        ),
        ("let _ = grown(bag.items)", "9:9: this may copy `items`, since `bag` is used later"),
        (
            "let _ = grown(table)",
            "9:9: this may copy a collection, since `table` is a top-level value",
        ),
        (
            "let own = Array::filled(1, 1);\nlet _ = [1, 2].map(fn(_) { grown(own) })",
            "10:20: this may copy `own`, since the closure keeps it for its next call",
        ),
    ] {
        assert_eq!(explanation(body), format!("main.elab:{line}\n"), "{body}");
    }
}

#[test]
fn updates_in_place_get_no_line() {
    let body = "for i in 0..2 { let before = grid[0]; grid[1][i] = before[i]; bag.items.push(i) }
        grid = grid.filter(fn(row) { grown(Array::new()) < row.len() })";
    assert_eq!(explanation(body), "");
}
