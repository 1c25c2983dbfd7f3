//! `elab2rs lsp`: starts the language server, with a temporary folder for its copies of `std`.

use elab2rs::source::plain;

use crate::failure::{Failure, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// Changes nothing; some editors always pass it
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run() -> Outcome {
    let folder = tempfile::Builder::new().prefix("elab-").tempdir().map_err(|cause| {
        Failure::new(format!("cannot make a temporary folder: {}", plain(cause)))
    })?;
    elab2rs::lsp::serve(folder.path()).map_err(Failure::new)
}
