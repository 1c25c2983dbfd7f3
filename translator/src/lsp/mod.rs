//! The lsp stage.
