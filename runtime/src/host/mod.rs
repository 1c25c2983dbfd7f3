//! What a Rust program, the *host*, sees of the Elab that is embedded in it.
//!
//! | module | holds |
//! |---|---|
//! | `computation` | Elab code with effects left over, and the ways to run it |
//! | `effects` | those effects as a Rust type, and the traits that say what handles them |
//! | `machine` | generators that the optimiser has made state machines |
//! | `fallible`, `answering` | the same for handlers that can fail or await |
//! | `generator`, `io`, `std_effects` | the effects of `std` that have traits here, rather than generated ones |
//! | `functions` | closures, in both directions |
//! | `externs` | calls from Elab to the host's functions |
//! | `bridge`, `opaque` | values whose types have variables |

mod answering;
mod bridge;
mod computation;
mod effects;
mod externs;
mod fallible;
mod functions;
mod generator;
pub mod io;
mod machine;
mod opaque;
mod std_effects;

pub use answering::{Alone, Answers, AsyncHandledBy, Awaits, One, Tries, TryHandledBy};
pub use bridge::{Answered, Bridge, Never, Same, text};
pub use computation::{Computation, Step, computation};
pub use effects::{Answer, Effects, HandledBy, HandledByEach, OneOf, Operation};
pub use externs::{Coercion, ExternType, argument};
pub use functions::{Withheld, function};
pub use generator::{AsyncYield, Generates, Generator, TryYield, Yield, YieldRequest};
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
use for_each_tuple;
