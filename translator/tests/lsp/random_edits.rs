//! No sequence of edits may crash the server. `ELAB_LSP_EDITS` sets how many are made.

use serde_json::json;

use crate::client::{Editor, items, position, slice};
use crate::support::{elab_files, root};

const REQUESTS: [&str; 9] = [
    "hover",
    "definition",
    "references",
    "completion",
    "inlayHint",
    "codeAction",
    "documentSymbol",
    "semanticTokens/full",
    "formatting",
];
const TYPED: [&str; 15] =
    ["", "(", "}", "\"", "/*", "🦀", "é", "\n", "::", ".", "<", "@", " elab ", " and ", "mod m;"];

/// Xorshift, so that every run makes the same edits.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 % bound as u64) as usize
    }

    /// A few whole words and signs. A word for a word often leaves a program that still parses.
    fn range(&mut self, text: &str) -> (usize, usize) {
        let signs = text.match_indices(|c: char| !c.is_alphanumeric());
        let mut bounds: Vec<_> = signs.flat_map(|(at, sign)| [at, at + sign.len()]).collect();
        bounds.push(text.len());
        bounds.dedup();
        let (first, length) = (self.below(bounds.len()), [0, 1, 1, 1, 2, 12][self.below(6)]);
        (bounds[first], bounds[(first + length).min(bounds.len() - 1)])
    }
}

#[test]
fn random_edits_never_crash_the_server() {
    let edits = std::env::var("ELAB_LSP_EDITS").map_or(40, |count| count.parse().unwrap());
    std::thread::scope(|scope| {
        scope.spawn(|| edit_at_random(0x2545_F491_4F6C_DD1D, edits / 2));
        edit_at_random(0x9E37_79B9_7F4A_7C15, edits / 2);
    });
}

fn edit_at_random(seed: u64, edits: usize) {
    let files = elab_files(&root().join("tests/programs"));
    let (mut editor, mut random, mut text) = (Editor::start(), Random(seed), String::new());
    editor.write("m.elab", "pub fn f(x) { x }");
    for step in 0..edits {
        if step % 5 == 0 {
            text = std::fs::read_to_string(&files[random.below(files.len())]).unwrap();
            editor.open("main.elab", &text);
        }
        let ((start, end), (from, to)) = (random.range(&text), random.range(&text));
        let new =
            [&text[from..to], TYPED[random.below(TYPED.len())]][random.below(3) / 2].to_owned();
        let range = json!({ "start": position(&text, start), "end": position(&text, end) });
        editor.change("main.elab", json!({ "range": range, "text": new }));
        text.replace_range(start..end, &new);

        // `slice` fails on a range that is not in the text as the editor has it.
        for diagnostic in editor.diagnostics("main.elab") {
            slice(&text, &diagnostic["range"]);
        }
        let at = position(&text, random.range(&text).0);
        let range = json!({ "start": position(&text, 0), "end": position(&text, text.len()) });
        let params =
            json!({ "position": at, "range": range, "context": { "includeDeclaration": true } });
        let document = json!({ "uri": editor.uri("main.elab") });
        let rename = json!({ "textDocument": document, "position": at, "newName": "x" });
        if let Err(refusal) = editor.request("textDocument/rename", rename) {
            assert_eq!(refusal.code, -32803, "{}", refusal.message);
        }
        for method in REQUESTS {
            let answer = editor.ask(method, "main.elab", params.clone());
            for symbol in items(&answer).iter().filter(|_| method == "documentSymbol") {
                assert!(
                    slice(&text, &symbol["range"])
                        .contains(slice(&text, &symbol["selectionRange"]))
                );
            }
        }
    }
    editor.finish();
}
