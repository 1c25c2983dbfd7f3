//! The part of `host` that converts values.

#[path = "../host/bridge.rs"]
mod bridge;
#[path = "../host/convert/mod.rs"]
mod convert;
#[path = "../host/crossing.rs"]
mod crossing;
#[path = "../host/externs.rs"]
mod externs;
#[path = "../host/foreign.rs"]
mod foreign;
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
pub use convert::*;
pub use crossing::*;
pub use externs::*;
pub use foreign::*;
pub use functions::*;
pub(crate) use items::*;
pub use machine::*;
pub use opaque::*;
