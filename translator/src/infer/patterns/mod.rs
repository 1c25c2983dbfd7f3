//! Patterns and `match`.
//!
//! Each expression after `match` is a *port*, with a column of patterns in the arms. A pattern such
//! as `<send(x) -> k>` fits a *request*: a call of an operation that the port was stopped at. A port
//! handles the effects that the requests in its column name.

pub mod coverage;
pub mod matching;
pub mod pattern;
