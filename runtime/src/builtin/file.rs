//! Files. A failure is a message that names the action and the path.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

use super::encoding::{Encoding, Invalid};
use super::process::from_os;
use crate::collections::Bytes;
use crate::{List, Str};

fn attempt<T>(
    action: &str,
    path: &str,
    operation: impl FnOnce(&Path) -> io::Result<T>,
) -> Result<T, Str> {
    // The path may be a stream that the console shares, such as /dev/stdout.
    super::flush();
    operation(Path::new(path)).map_err(|error| format!("cannot {action} {path}: {error}").into())
}

/// Refuses invalid text rather than repair it, which would damage a file that is written back.
fn decode(mut bytes: Vec<u8>) -> io::Result<String> {
    let encoding = Encoding::take_mark(&mut bytes);
    encoding.decode(bytes).map_err(|Invalid { line, .. }| {
        io::Error::other(format!("line {line} is not valid {}", encoding.name()))
    })
}

pub fn real_read_file(path: &Str) -> Result<Str, Str> {
    attempt("read", path, |path| decode(fs::read(path)?).map(Str::from))
}

pub fn real_read_bytes(path: &Str) -> Result<Bytes, Str> {
    attempt("read", path, |path| {
        let bytes = fs::read(path)?;
        u32::try_from(bytes.len()).or(Err(io::ErrorKind::FileTooLarge))?;
        Ok(bytes.into())
    })
}

pub fn real_write_file(path: &Str, text: &Str) -> Result<(), Str> {
    real_write_bytes(path, text.as_bytes())
}

pub fn real_write_bytes(path: &Str, bytes: &[u8]) -> Result<(), Str> {
    attempt("write", path, |path| fs::write(path, bytes))
}

pub fn real_append_file(path: &Str, text: &Str) -> Result<(), Str> {
    real_append_bytes(path, text.as_bytes())
}

pub fn real_append_bytes(path: &Str, bytes: &[u8]) -> Result<(), Str> {
    attempt("append to", path, |path| {
        OpenOptions::new().append(true).create(true).open(path)?.write_all(bytes)
    })
}

pub fn real_remove_file(path: &Str) -> Result<(), Str> {
    attempt("remove", path, |path| fs::remove_file(path))
}

pub fn real_file_exists(path: &Str) -> bool {
    Path::new(path.as_str()).exists()
}

pub fn real_list_directory(path: &Str) -> Result<List<Str>, Str> {
    attempt("list", path, |path| {
        let names = fs::read_dir(path)?.map(|entry| Ok(entry?.file_name()));
        let mut names = names.collect::<io::Result<Vec<_>>>()?;
        names.sort();
        Ok(names.into_iter().map(from_os).collect())
    })
}

#[cfg(test)]
mod tests {
    fn decode(bytes: &[u8]) -> Result<String, String> {
        super::decode(bytes.to_vec()).map_err(|error| error.to_string())
    }

    #[test]
    fn a_mark_chooses_the_encoding_and_is_dropped() {
        for bytes in [
            b"\xc3\xa9\r\n".as_slice(),
            b"\xef\xbb\xbf\xc3\xa9\r\n",
            b"\xff\xfe\xe9\0\r\0\n\0",
            b"\xfe\xff\0\xe9\0\r\0\n",
            b"\xff\xfe\0\0\xe9\0\0\0\r\0\0\0\n\0\0\0",
        ] {
            assert_eq!(decode(bytes).unwrap(), "é\r\n");
        }
    }

    #[test]
    fn invalid_text_is_refused() {
        assert_eq!(decode(b"tea\ncaf\xe9\n").unwrap_err(), "line 2 is not valid UTF-8");
        assert_eq!(decode(b"\xff\xfea\0b").unwrap_err(), "line 1 is not valid UTF-16");
        assert_eq!(decode(b"\xff\xfe\0\xd8").unwrap_err(), "line 1 is not valid UTF-16");
    }
}
