//! Algebraic effects, handlers and elaborations for stable Rust.
//!
//! Write Elab in [`elab!`] or in a file for [`include_elab!`]. Its `pub` types become structs and enums,
//! its functions become functions, and its effects become traits that Rust implements:
//!
//! ```
//! elab::elab! {
//!     pub effect Stock { in_stock(String) Int }
//!
//!     pub fn can_ship(item: String, wanted: Int) { in_stock(item) >= wanted }
//! }
//!
//! struct Shelf<'a>(&'a [&'a str]);
//!
//! impl Stock for Shelf<'_> {
//!     fn in_stock(&mut self, item: &str) -> i64 {
//!         self.0.iter().filter(|&&other| other == item).count() as i64
//!     }
//! }
//!
//! assert!(can_ship("pear", 2).run(Shelf(&["pear", "fig", "pear"])));
//! ```
//!
//! A function with effects returns a [`Computation`], which can also be stepped from request to
//! request, driven from `async` code, or iterated. [`io`] has the handler for `std::io`. The
//! manual has the whole of it, starting from `docs/embedding.md`.
//!
//! [`Eff`], [`Cx`] and [`Handle`] are the free monad under the generated code. They can be used by
//! hand, but embedding needs none of them.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(feature = "build")]
mod build;

#[cfg(feature = "build")]
pub use build::{build, build_send};
pub use elab_runtime::*;

/// Compiles Elab declarations or an Elab expression.
///
/// # Declarations
///
/// Each `pub` type, function, effect and module becomes a Rust item of the same name.
///
/// ```
/// elab::elab! {
///     pub type Shape { Square(Float), Rectangle(Float, Float) }
///
///     /// Doc comments carry over.
///     pub fn area(shape) {
///         match shape {
///             Square(side) => side * side,
///             Rectangle(width, height) => width * height,
///         }
///     }
/// }
///
/// assert_eq!(area(Shape::Rectangle(2.0, 3.0)), 6.0);
/// ```
///
/// # Expressions
///
/// An expression starts with the list of effects that it leaves to Rust. With `<>` it is a plain
/// value, and otherwise a [`Computation`]. A block may begin with declarations. `$name` and
/// `$(expression)` bring in Rust values, which are evaluated first, once each, in order.
///
/// ```
/// use elab::{elab, io::StdIo};
///
/// let x = 32;
/// let y: i64 = elab!(<> {
///     effect Ask { ask() Int }
///     handle[handler { ask() { resume($x) } }] ask() + 10
/// });
/// assert_eq!(y, 42);
///
/// elab!(<Console> println("y is " ++ $(y.to_string()))).run(StdIo);
/// ```
///
/// # Threads
///
/// With `#![send]` before the declarations or the row, values and computations are `Send`. Their
/// strings and lists are then those of [`send`].
///
/// ```
/// elab::elab! {
///     #![send]
///     pub fn greeting(name) { "Hello, " ++ name }
/// }
///
/// assert_eq!(std::thread::spawn(|| greeting("Ada")).join().unwrap(), "Hello, Ada");
/// ```
///
/// # The host's types
///
/// An `extern type` with fields or constructors mirrors a Rust struct or enum, and rustc checks it.
/// `docs/host-types.md` has the rest.
///
/// ```
/// struct Line { quantity: u32, cents: u64 }
///
/// elab::elab! {
///     extern type Line { quantity: Int, cents: Int }
///     pub fn total(line: Line) { line.quantity * line.cents }
/// }
///
/// assert_eq!(total(&Line { quantity: 2, cents: 30 }), 60);
/// ```
///
/// # Tokens
///
/// Rust reads the tokens first, so comments start with `//`, and names have no primes. A
/// `macro_rules!` may write any part of the input. Each invocation is a program of its own.
///
/// # Libraries
///
/// One that starts with `#![library]` can be used by others, in this crate or in any that depends on
/// it. They name it by the Rust path of the module that it stands in, as in `use crate::stock;` or
/// `use a_dependency;`, and share its types and traits. `docs/libraries.md` has the rest.
pub use elab_macro::elab;

/// Compiles a file of Elab declarations, as [`elab!`] would.
///
/// The path starts at the package's root, where `Cargo.toml` is. A change to the file, or to one
/// that it reads with `mod m;`, makes Cargo build again. `include_elab!("a.elab", send)` does what
/// `#![send]` does in [`elab!`].
///
/// ```
/// mod rules {
///     elab::include_elab!("examples/rules/discount.elab");
/// }
///
/// assert_eq!(rules::percent_off(rules::Tier::Gold), 10);
/// ```
pub use elab_macro::include_elab;

#[doc(hidden)]
pub use elab_macro::__with_libraries;

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../docs/host-types.md")]
struct HostTypes;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust-interface.md")]
struct RustInterface;

#[cfg(doctest)]
#[doc = include_str!("../docs/libraries.md")]
struct Libraries;

#[cfg(doctest)]
#[doc = include_str!("../docs/threads.md")]
struct Threads;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
