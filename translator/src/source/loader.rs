//! How the files of `mod m;`, and the libraries of `use`, reach a compiler that does no I/O.

use super::{Found, Library};

/// Reads the other files of a program.
pub trait Loader {
    /// Reads the file at `path`, which is relative to the entry file's folder and has `/` between its
    /// parts: `m.elab`, `m/n.elab`.
    fn load(&mut self, path: &str) -> Loaded;

    /// Follows the Rust path of a `use` in the program, or in the library `user`. A path that starts
    /// with `::` has an empty first name.
    fn find(&mut self, _user: Option<&Library>, _path: &[String]) -> Found {
        Found::Nothing
    }

    /// A quick guess at whether Rust has a crate or a module of this name.
    fn may_have(&mut self, _name: &str) -> bool {
        true
    }

    /// Like [`load`](Self::load), for a library that [`find`](Self::find) has given.
    fn load_in(&mut self, _library: &Library, path: &str) -> Loaded {
        NoFiles.load(path)
    }
}

#[derive(Clone, Debug)]
pub struct Loaded {
    /// The name that messages show.
    pub name: String,
    /// The text as [`decode`](super::decode) gives it, or why there is none.
    pub text: Result<String, String>,
}

/// The loader of a program that has no other files.
pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&mut self, path: &str) -> Loaded {
        Loaded { name: path.to_owned(), text: Err("there is no such file".to_owned()) }
    }
}

/// An error of the system, without its number.
pub fn plain(cause: impl std::fmt::Display) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
