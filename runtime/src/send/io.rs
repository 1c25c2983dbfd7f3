//! The effects of [`std::io`](crate::io), as those of code that says `#![send]`.
//!
//! Their traits, their handler and the variants of their requests are the same as without it.

use super::Sendable;

#[doc(hidden)]
pub use crate::io::*;

macro_rules! requests {
    ($($Request:ident),*) => {$(
        #[doc = concat!("[`crate::io::", stringify!($Request), "`], with values that are `Send`.")]
        pub type $Request<C = ()> = crate::io::$Request<C, Sendable>;
    )*};
}

requests!(
    BinaryRequest,
    ConsoleRequest,
    EnvRequest,
    EnvVarsRequest,
    ExitRequest,
    FilesRequest,
    OpenFilesRequest,
    StderrRequest
);
