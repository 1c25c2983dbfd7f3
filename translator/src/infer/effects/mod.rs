//! Performing effects, and giving them a meaning with handlers and elaborations.
//!
//! Effects are not collected from the inside out. Each expression is checked in the row of its
//! surroundings, its `Ambient`, and a call unifies the callee's row with that. A `handle`, an `elab`
//! or a port checks its body in a row with more labels, and a `lift` in a row with one less.
//!
//! ```text
//! fn f() <Log> Int {        the ambient row is <Log>
//!     handle[asking] {      here it is <Ask, Log>
//!         ask()             <Ask> is opened to <Ask | ?1>, and unified: ?1 = <Log>
//!     }
//! }
//! ```
//!
//! An ambient row comes with its `Limit`, which says why the row cannot grow, and a label with its
//! `Origin`, which says where it was performed. Both serve only the errors.

pub mod elaboration;
pub mod handler;
pub mod operation;
pub mod perform;
