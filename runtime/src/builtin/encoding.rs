//! The encodings in which a program can read text, from a file or from standard input.
//!
//! Text is UTF-8 unless it starts with the byte-order mark of another encoding, as the output of
//! Windows PowerShell does. Nothing is guessed, since data may hold zero bytes of its own.

use std::char::REPLACEMENT_CHARACTER;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
}

/// Text that is not valid in its encoding.
pub(super) struct Invalid {
    /// With U+FFFD in place of each fault.
    pub repaired: String,
    /// The line of the first fault, from 1.
    pub line: usize,
}

impl Encoding {
    /// Removes the byte-order mark from the start of a text, and gives the encoding that it names.
    pub fn take_mark(bytes: &mut Vec<u8>) -> Self {
        let (encoding, length) = match bytes[..] {
            [0xff, 0xfe, 0, 0, ..] => (Self::Utf32Le, 4),
            [0, 0, 0xfe, 0xff, ..] => (Self::Utf32Be, 4),
            [0xff, 0xfe, ..] => (Self::Utf16Le, 2),
            [0xfe, 0xff, ..] => (Self::Utf16Be, 2),
            [0xef, 0xbb, 0xbf, ..] => (Self::Utf8, 3),
            _ => (Self::Utf8, 0),
        };
        bytes.drain(..length);
        encoding
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le | Self::Utf16Be => "UTF-16",
            Self::Utf32Le | Self::Utf32Be => "UTF-32",
        }
    }

    /// The bytes of `\n`, which is one code unit long.
    pub fn newline(self) -> &'static [u8] {
        match self {
            Self::Utf8 => b"\n",
            Self::Utf16Le => b"\n\0",
            Self::Utf16Be => b"\0\n",
            Self::Utf32Le => b"\n\0\0\0",
            Self::Utf32Be => b"\0\0\0\n",
        }
    }

    pub fn decode(self, bytes: Vec<u8>) -> Result<String, Invalid> {
        match self {
            Self::Utf8 => String::from_utf8(bytes).map_err(|error| {
                let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                let line = valid.split(|&byte| byte == b'\n').count();
                Invalid { repaired: String::from_utf8_lossy(error.as_bytes()).into_owned(), line }
            }),
            Self::Utf16Le => utf16(&bytes, u16::from_le_bytes),
            Self::Utf16Be => utf16(&bytes, u16::from_be_bytes),
            Self::Utf32Le => utf32(&bytes, u32::from_le_bytes),
            Self::Utf32Be => utf32(&bytes, u32::from_be_bytes),
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Invalid> {
    let (units, left_over) = bytes.as_chunks();
    collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), left_over)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Invalid> {
    let (units, left_over) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), left_over)
}

/// A `None` is a fault, and so are bytes that are left over after the last whole unit.
fn collect(
    characters: impl Iterator<Item = Option<char>>,
    left_over: &[u8],
) -> Result<String, Invalid> {
    let (mut text, mut first_fault) = (String::new(), None);
    for character in characters.chain(left_over.first().map(|_| None)) {
        if character.is_none() && first_fault.is_none() {
            first_fault = Some(text.split('\n').count());
        }
        text.push(character.unwrap_or(REPLACEMENT_CHARACTER));
    }
    match first_fault {
        None => Ok(text),
        Some(line) => Err(Invalid { repaired: text, line }),
    }
}
