//! The words that are special without being reserved, for tools that show or offer them.

/// Keywords wherever they cannot be read as names.
#[cfg(any(feature = "lsp", feature = "repl"))]
pub const STATEMENT_WORDS: [&str; 10] =
    ["mut", "for", "in", "while", "loop", "break", "continue", "return", "impl", "defer"];

/// The forms that take a format string.
pub const FORMAT_WORDS: [&str; 6] =
    ["format!", "print!", "println!", "eprint!", "eprintln!", "panic!"];
