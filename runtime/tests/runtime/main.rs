//! The runtime, used as generated code uses it.
//!
//! Every test runs on a small thread of its own, which must give back all the memory that it took.
//! `docs/testing.md` has the command that runs them under valgrind.

mod cells;
mod clauses;
mod closures;
mod collections;
mod continuations;
mod coroutines;
mod effects;
mod ledger;
mod random;
mod scopes;
mod text;
mod threads;
