//! The command as a user meets it: arguments, files, exit statuses and the cache.
#![cfg(unix)]

mod allocation;
mod cache;
mod copies;
mod externs;
mod files;
mod fmt;
mod libraries;
mod limits;
mod optimiser;
mod provenance;
mod runaway;
mod rustc_limits;
mod sandbox;
mod std_io;
#[path = "../support/command.rs"]
mod support;
mod text;
#[path = "../support/time_limit.rs"]
mod time_limit;
mod usage;
