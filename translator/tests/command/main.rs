//! The command as a user meets it: arguments, files, exit statuses and the cache.
#![cfg(unix)]

mod cache;
mod externs;
mod files;
mod fmt;
mod limits;
mod sandbox;
mod std_io;
#[path = "../support/command.rs"]
mod support;
mod usage;
