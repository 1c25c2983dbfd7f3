//! Any text has errors that can be shown, or is formatted into one that formatting leaves alone.
#![no_main]

use elab2rs::diagnostic::render;
use elab2rs::format::format;
use elab2rs::source::{Sources, decode, on_large_stack};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    let mut sources = Sources::default();
    let file = sources.add("fuzz.elab".to_owned(), text.clone(), false);
    on_large_stack(|| match format(file, &text) {
        Ok(once) => assert_eq!(format(file, &once).as_ref(), Ok(&once)),
        Err(errors) => errors.iter().for_each(|error| drop(render(error, &sources, false))),
    });
});
