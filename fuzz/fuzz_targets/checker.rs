//! Any text is accepted, or has an error that can be shown.
#![no_main]

use elab2rs::backend::instantiate;
use elab2rs::diagnostic::{Diagnostic, render};
use elab2rs::frontend::{Checked, check};
use elab2rs::source::{NoFiles, decode, on_large_stack};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    on_large_stack(|| {
        let Checked { sources, mut diagnostics, program } =
            check("fuzz.elab".to_owned(), text, &mut NoFiles);
        assert_eq!(program.is_none(), diagnostics.iter().any(Diagnostic::is_error));
        let endless = program.and_then(|program| instantiate(&program, &sources).err());
        diagnostics.extend(endless.into_iter().flatten());
        diagnostics.iter().for_each(|diagnostic| drop(render(diagnostic, &sources, false)));
    });
});
