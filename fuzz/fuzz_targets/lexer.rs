//! Any bytes are refused, or split into tokens and comments that follow each other in the text.
#![no_main]

use elab2rs::source::{FileId, decode};
use elab2rs::syntax::lex;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    let lexed = lex(FileId(0), &text);
    let tokens: Vec<_> = lexed.tokens.iter().map(|token| token.span).collect();
    let faults: Vec<_> = lexed.diagnostics.iter().map(|fault| fault.span).collect();
    assert!(tokens.is_sorted_by(|first, second| first.end <= second.start));
    assert!(lexed.comments.is_sorted_by(|first, second| first.end <= second.start));
    for span in [tokens, lexed.comments, faults].concat() {
        assert!(!text[span.start as usize..span.end as usize].is_empty());
    }
});
