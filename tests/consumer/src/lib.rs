//! A library whose interface is Elab code, brought in in each of the three ways.
#![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms)]
#![forbid(unsafe_code)]

include!(concat!(env!("OUT_DIR"), "/built.rs"));

elab::include_elab!("src/included.elab");

/// Not for other crates to name.
#[derive(Clone)]
struct Secret;

fn secret() -> Secret {
    Secret
}

elab::elab! {
    pub mod inline;

    extern type Secret;
    extern fn secret() Secret;

    pub type Sealed { Sealed(Secret) }

    /// Neither of these is Rust, so neither may become a doctest:
    ///
    /// ```
    /// let sealed = seal() ++ 1;
    /// ```
    ///
    ///     let sealed = seal() ++ 2;
    pub fn seal() { Sealed(secret()) }
}
