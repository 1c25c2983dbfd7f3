//! What a Rust program, the *host*, sees of the Elab that is embedded in it.
//!
//! | module | holds |
//! |---|---|
//! | `computation`, `continuation` | Elab code with effects left over, and the ways to run it |
//! | `flavours` | what those need of the values, which may be `Send` or not |
//! | `effects` | those effects as a Rust type, and the traits that say what handles them |
//! | `fallible`, `answering` | the same for handlers that can fail or await |
//! | `generator`, `io`, `std_effects` | the effects of `std` that have traits here, rather than generated ones |
//! | `items`, `machine` | generators under way, and those that the optimiser has made state machines |
//! | `functions` | closures, in both directions |
//! | `externs`, `crossing` | calls from Elab to the host's functions |
//! | `convert` | the host's structs, enums, numbers and collections as Elab's values, and back |
//! | `foreign` | values of an opaque `extern type` |
//! | `bridge`, `opaque` | values whose types have variables |
//!
//! The last six rows convert values, so `send` compiles them again.

mod answering;
mod bridge;
mod computation;
mod continuation;
mod convert;
mod crossing;
mod effects;
mod externs;
mod fallible;
mod flavours;
mod foreign;
mod functions;
mod generator;
pub mod io;
mod items;
mod machine;
mod opaque;
mod std_effects;

use super::flavour;

pub use answering::{Alone, Answers, AsyncHandledBy, Awaits, One, Tries, TryHandledBy};
pub use bridge::{Answered, Bridge, Never, Same, text};
pub use computation::{Computation, Step};
pub use continuation::{Continuation, Reply, Waiting};
pub use convert::{Exactly, Listed, Meets, Place, Pointee, Reads, Sequence, Shape, Via, Writes};
pub use crossing::Crossing;
pub use effects::{Answer, Effects, HandledBy, HandledByEach, OneOf, Operation};
pub use externs::{Checked, Coercion, ExternType, Mirror, any};
pub use flavours::Flavour;
pub use foreign::{Foreign, Showing, Traits};
pub use functions::{Withheld, function};
pub use generator::{AsyncYield, Generates, Generator, TryYield, Yield, YieldRequest};
pub(crate) use items::{Items, Running, Stepped};
pub(crate) use machine::Launch;
pub use machine::generator;
pub use opaque::{Hidden, Opaque, Variable, With, Without};

/// Calls a macro with the names for each length of tuple that the standard library has traits for.
macro_rules! for_each_tuple {
    ($implement:ident) => {
        $implement!();
        $implement!(A a);
        $implement!(A a, B b);
        $implement!(A a, B b, C c);
        $implement!(A a, B b, C c, D d);
        $implement!(A a, B b, C c, D d, E e);
        $implement!(A a, B b, C c, D d, E e, F f);
        $implement!(A a, B b, C c, D d, E e, F f, G g);
        $implement!(A a, B b, C c, D d, E e, F f, G g, H h);
        $implement!(A a, B b, C c, D d, E e, F f, G g, H h, I i);
        $implement!(A a, B b, C c, D d, E e, F f, G g, H h, I i, J j);
        $implement!(A a, B b, C c, D d, E e, F f, G g, H h, I i, J j, K k);
        $implement!(A a, B b, C c, D d, E e, F f, G g, H h, I i, J j, K k, L l);
    };
}
pub(crate) use for_each_tuple;
