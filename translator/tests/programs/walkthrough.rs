//! The program that `docs/architecture.md` follows through the compiler.
//!
//! The page's first `elab` block is the program. Each `console` block has a command on its first
//! line, and then what that prints.

use std::fs;
use std::path::Path;

use libtest_mimic::Failed;

use crate::process::finish;
use crate::snapshots::compare;
use crate::support::{elab2rs, root};

const FENCE: &str = "```\n";

pub fn outputs_are_current() -> Result<(), Failed> {
    let path = root().join("docs/architecture.md");
    let page = fs::read_to_string(&path)?.replace("\r\n", "\n");
    let (_, from_program) = page.split_once("```elab\n").ok_or("the page has no program")?;
    let (program, _) = from_program.split_once(FENCE).ok_or("the program has no end")?;
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("walkthrough");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("count.elab"), program)?;

    let opening = "```console\n$ elab2rs ";
    let (start, blocks) = page.split_once(opening).ok_or("the page has no command")?;
    let mut current = start.to_owned();
    for block in blocks.split(opening) {
        let (arguments, rest) = block.split_once('\n').ok_or("a command has no output")?;
        let (_, prose) = rest.split_once(FENCE).ok_or("an output has no end")?;
        let finished = finish(elab2rs().current_dir(&folder).args(arguments.split(' ')), "")?;
        finished.exited_with(0)?;
        let output = without_preamble(&finished.stdout).trim_end();
        current.extend([opening, arguments, "\n", output, "\n", FENCE, prose]);
    }
    compare(current, &path)
}

/// Generated Rust opens with the same lints and imports for every program.
fn without_preamble(output: &str) -> &str {
    let imports = output.find("\nuse ::elab::").map(|start| &output[start..]);
    imports.and_then(|imports| imports.split_once("\n\n")).map_or(output, |(_, items)| items)
}
