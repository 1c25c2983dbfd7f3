//! The effects of `std::io` as traits, and [`StdIo`], which gives them their real meaning.
//!
//! ```
//! use elab::Str;
//! use elab::io::{Console, StdIo};
//!
//! let greet = elab::elab!(<Console> println("Hello"));
//! greet.clone().run(StdIo);
//!
//! struct Recorder(String);
//!
//! impl Console for Recorder {
//!     fn print(&mut self, text: &str) {
//!         self.0 += text;
//!     }
//!
//!     fn read_line(&mut self) -> Option<Str> {
//!         None
//!     }
//! }
//!
//! let mut recorder = Recorder(String::new());
//! greet.run(&mut recorder);
//! assert_eq!(recorder.0, "Hello\n");
//! ```

use super::answering::{Alone, Answers, Awaits, One, Tries};
use super::flavours::{Adopt, Parameter};
use super::std_effects::fallible_traits;
use super::{Effects, Flavour, HandledBy, Reply, Waiting};
use crate::collections::Bytes;
use crate::{Continuation, List, Str, builtin};
use std::cell::RefCell;
use std::convert::Infallible;

/// Handles every effect of `std::io` as a program's `main` has them handled.
///
/// ```
/// let name = elab::elab!(<EnvVars> env_var("CARGO_PKG_NAME")).run(elab::io::StdIo);
/// assert_eq!(name.map(String::from), std::env::var("CARGO_PKG_NAME").ok());
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct StdIo;

macro_rules! lend {
    ($field:ident: $Type:ty) => {
        <$Type as Parameter<'_, F>>::lend(&$field)
    };
}

/// Declares what the compiler generates for a `pub effect`. `example` is a call in Elab, with the
/// pattern of its request. In brackets is the result of a `Try` or `Async` method.
macro_rules! effect {
    (
        $Effect:ident, $Try:ident, $Async:ident, $Request:ident,
        example: $call:literal => $pattern:literal;
        $(
            #[doc = $doc:literal]
            $Variant:ident($($Field:ty),*) -> $Resumed:ty [$Answer:ty],
            fn $method:ident($($param:ident: $Param:ty),*) -> $Result:ty $real:block
        )*
    ) => {
        #[doc = concat!("The effect `", stringify!($Effect), "` of `std::io`.")]
        ///
        /// ```
        #[doc = concat!("fn call(handler: impl elab::io::", stringify!($Effect), ", go: bool) {")]
        #[doc = concat!(
            "    elab::elab!(<", stringify!($Effect), "> if $go { ", $call, " }).run(handler);"
        )]
        /// }
        ///
        /// call(elab::io::StdIo, false);
        /// ```
        pub trait $Effect {
            $(#[doc = $doc] fn $method(&mut self, $($param: $Param),*) -> $Result;)*
        }

        #[doc = concat!("A request for an operation of [`", stringify!($Effect), "`].")]
        ///
        /// ```
        #[doc = concat!("use elab::{Step, io::", stringify!($Request), "::*};\n")]
        #[doc = concat!("let step = elab::elab!(<", stringify!($Effect), "> ", $call, ").step();")]
        #[doc = concat!("assert!(matches!(step, Step::Request(", $pattern, ")));")]
        /// ```
        #[derive(Clone, Debug)]
        pub enum $Request<C = (), F: Flavour = ()> {
            $(#[doc = $doc] $Variant($($Field,)* Continuation<$Resumed, C>),)*
        }

        impl $Effect for StdIo {
            $(fn $method(&mut self, $($param: $Param),*) -> $Result $real)*
        }

        impl<H: $Effect + ?Sized> $Effect for &mut H {
            $(fn $method(&mut self, $($param: $Param),*) -> $Result {
                H::$method(self, $($param),*)
            })*
        }

        fallible_traits! {
            $Effect<>, $Try, $Async, $Request, lend: lend;
            name: $Request<(), F>, request: $Request<C, F>;
            $($Variant: fn $method($($param: $Param),*) -> $Answer;)*
        }

        impl<H: $Effect, F: Flavour> HandledBy<H> for $Request<(), F> {
            fn lend(handler: &RefCell<H>) -> Self::Handlers<'_> {
                handler
            }
        }
    };
}

effect! {
    Console, TryConsole, AsyncConsole, ConsoleRequest,
    example: "read_line()" => "ReadLine(_)";

    /// Writes the text as it is to standard output.
    Print(F::Str) -> () [()],
    fn print(text: &str) -> () { builtin::real_print(&text.into()) }

    /// The next line of standard input without its end, or `None` when the input is over.
    ReadLine() -> Option<F::Str> [Option<Str>],
    fn read_line() -> Option<Str> { builtin::real_read_line() }
}

effect! {
    Env, TryEnv, AsyncEnv, EnvRequest,
    example: "args()" => "Args(_)";

    /// The program's arguments, without its own name.
    Args() -> F::Strings [List<Str>],
    fn args() -> List<Str> { builtin::real_args() }
}

effect! {
    Stderr, TryStderr, AsyncStderr, StderrRequest,
    example: "eprint(\"oh\")" => "Eprint(..)";

    /// Writes the text as it is to standard error.
    Eprint(F::Str) -> () [()],
    fn eprint(text: &str) -> () { builtin::real_eprint(&text.into()) }
}

effect! {
    EnvVars, TryEnvVars, AsyncEnvVars, EnvVarsRequest,
    example: "env_var(\"HOME\")" => "EnvVar(..)";

    /// The value of an environment variable, if it is set.
    EnvVar(F::Str) -> Option<F::Str> [Option<Str>],
    fn env_var(name: &str) -> Option<Str> { builtin::real_env_var(&name.into()) }
}

effect! {
    Exit, TryExit, AsyncExit, ExitRequest,
    example: "exit(0) + 1" => "Exit(0, _)";

    /// Ends the process with a status from 0 to 255. Any other counts as 255.
    Exit(F::Int) -> Infallible [Infallible],
    fn exit(status: i64) -> ! {
        builtin::real_exit(status);
        unreachable!("the process has ended")
    }
}

effect! {
    Files, TryFiles, AsyncFiles, FilesRequest,
    example: "file_exists(\"notes.txt\")" => "FileExists(..)";

    /// The text of a file, or why there is none.
    ReadFile(F::Str) -> Result<F::Str, F::Str> [Result<Str, Str>],
    fn read_file(path: &str) -> Result<Str, Str> { builtin::real_read_file(&path.into()) }

    /// Creates or replaces a file.
    WriteFile(F::Str, F::Str) -> Result<(), F::Str> [Result<(), Str>],
    fn write_file(path: &str, text: &str) -> Result<(), Str> {
        builtin::real_write_file(&path.into(), &text.into())
    }

    /// Adds text to a file, which it creates if need be.
    AppendFile(F::Str, F::Str) -> Result<(), F::Str> [Result<(), Str>],
    fn append_file(path: &str, text: &str) -> Result<(), Str> {
        builtin::real_append_file(&path.into(), &text.into())
    }

    /// Removes a file.
    RemoveFile(F::Str) -> Result<(), F::Str> [Result<(), Str>],
    fn remove_file(path: &str) -> Result<(), Str> { builtin::real_remove_file(&path.into()) }

    /// Whether there is something at the path.
    FileExists(F::Str) -> bool [bool],
    fn file_exists(path: &str) -> bool { builtin::real_file_exists(&path.into()) }

    /// The names in a directory, sorted.
    ListDirectory(F::Str) -> Result<F::Strings, F::Str> [Result<List<Str>, Str>],
    fn list_directory(path: &str) -> Result<List<Str>, Str> {
        builtin::real_list_directory(&path.into())
    }
}

effect! {
    Binary, TryBinary, AsyncBinary, BinaryRequest,
    example: "read_stdin(1)" => "ReadStdin(1, _)";

    /// The bytes of a file, or why there are none.
    ReadBytes(F::Str) -> Result<F::Bytes, F::Str> [Result<Bytes, Str>],
    fn read_bytes(path: &str) -> Result<Bytes, Str> { builtin::real_read_bytes(&path.into()) }

    /// Creates or replaces a file.
    WriteBytes(F::Str, F::Bytes) -> Result<(), F::Str> [Result<(), Str>],
    fn write_bytes(path: &str, bytes: Bytes) -> Result<(), Str> {
        builtin::real_write_bytes(&path.into(), &bytes)
    }

    /// Adds bytes to a file, which it creates if need be.
    AppendBytes(F::Str, F::Bytes) -> Result<(), F::Str> [Result<(), Str>],
    fn append_bytes(path: &str, bytes: Bytes) -> Result<(), Str> {
        builtin::real_append_bytes(&path.into(), &bytes)
    }

    /// At most so many bytes of standard input, and none when the input is over.
    ReadStdin(F::Int) -> F::Bytes [Bytes],
    fn read_stdin(at_most: i64) -> Bytes { builtin::real_read_stdin(at_most) }

    /// Writes the bytes to standard output.
    WriteStdout(F::Bytes) -> () [()],
    fn write_stdout(bytes: Bytes) -> () { builtin::real_write_stdout(&bytes) }

    /// Writes the bytes to standard error.
    WriteStderr(F::Bytes) -> () [()],
    fn write_stderr(bytes: Bytes) -> () { builtin::real_write_stderr(&bytes) }
}

effect! {
    OpenFiles, TryOpenFiles, AsyncOpenFiles, OpenFilesRequest,
    example: "close_file(1)" => "CloseFile(1, _)";

    /// Opens a file and gives it a number. A failure, here and below, is a reason without the path.
    OpenForReading(F::Str) -> Result<i64, F::Str> [Result<i64, Str>],
    fn open_for_reading(path: &str) -> Result<i64, Str> {
        builtin::real_open_for_reading(&path.into())
    }

    /// Opens a file, which it empties or creates, and gives it a number.
    OpenForWriting(F::Str) -> Result<i64, F::Str> [Result<i64, Str>],
    fn open_for_writing(path: &str) -> Result<i64, Str> {
        builtin::real_open_for_writing(&path.into())
    }

    /// Opens a file at its end, creating it if need be, and gives it a number.
    OpenForAppending(F::Str) -> Result<i64, F::Str> [Result<i64, Str>],
    fn open_for_appending(path: &str) -> Result<i64, Str> {
        builtin::real_open_for_appending(&path.into())
    }

    /// The next line of an open file without its end, or `None` when the file is over.
    ReadLineFrom(F::Int) -> Result<Option<F::Str>, F::Str> [Result<Option<Str>, Str>],
    fn read_line_from(file: i64) -> Result<Option<Str>, Str> { builtin::real_read_line_from(file) }

    /// Writes the text as it is to an open file.
    WriteTo(F::Int, F::Str) -> Result<(), F::Str> [Result<(), Str>],
    fn write_to(file: i64, text: &str) -> Result<(), Str> {
        builtin::real_write_to(file, &text.into())
    }

    /// Closes a file.
    CloseFile(F::Int) -> Result<(), F::Str> [Result<(), Str>],
    fn close_file(file: i64) -> Result<(), Str> { builtin::real_close_file(file) }
}
