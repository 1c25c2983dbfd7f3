//! The part of `host` that converts values.

#[path = "../host/bridge.rs"]
mod bridge;
#[path = "../host/externs.rs"]
mod externs;
#[path = "../host/functions.rs"]
mod functions;
#[path = "../host/items.rs"]
mod items;
#[path = "../host/machine.rs"]
mod machine;
#[path = "../host/opaque.rs"]
mod opaque;

use super::flavour;
use crate::host::for_each_tuple;

pub use bridge::*;
pub use externs::*;
pub use functions::*;
pub(crate) use items::*;
pub use machine::*;
pub use opaque::*;
