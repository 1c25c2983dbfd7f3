//! Tests the compiler on generated programs. `docs/testing.md` says what is checked, and how to run it.

mod campaign;
mod cleanup;
mod counts;
mod everyday;
mod judge;
mod mutate;
mod native;
mod program;
mod random;
mod record;
mod shrink;
mod sites;
mod unhandled;
mod watchdog;

pub use campaign::{Campaign, Failure, Report};
pub use counts::{Counts, Tally};
pub use everyday::generate_everyday;
pub use judge::Path;
pub use native::Profile;
pub use program::{Form, generate};
pub use unhandled::{Alarms, Outcomes};
