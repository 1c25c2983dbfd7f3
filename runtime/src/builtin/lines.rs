//! Splits a stream into lines of text, without ever reading past the line that is asked for.

use std::io::{self, BufRead, ErrorKind, Read};

use super::encoding::Encoding;

/// What must be remembered about a stream from one line to the next.
pub(super) struct Lines {
    /// Known once the first line has been read.
    encoding: Encoding,
    count: usize,
    has_warned: bool,
    /// The next line is already in the reader's buffer, whole, so reading it will not wait.
    pub is_next_ready: bool,
}

pub(super) struct Line {
    /// Without its end, and with U+FFFD for whatever is not valid.
    pub text: String,
    pub is_valid: bool,
    /// For the first line of the stream that may have been misread.
    pub warning: Option<String>,
}

impl Lines {
    pub const fn new() -> Self {
        Self { encoding: Encoding::Utf8, count: 0, has_warned: false, is_next_ready: false }
    }

    /// The next line of `reader`, which a warning calls `name`.
    pub fn read(&mut self, reader: &mut impl BufRead, name: &str) -> io::Result<Option<Line>> {
        let mut bytes = Vec::new();
        let mut has_more = self.read_through_newline_byte(reader, &mut bytes)?;
        if self.count == 0 {
            self.encoding = Encoding::take_mark(&mut bytes);
        }
        // In a wide encoding, the byte of `\n` is also part of other characters.
        let newline = self.encoding.newline();
        while has_more && self.encoding != Encoding::Utf8 {
            let rest_of_unit = bytes.len().next_multiple_of(newline.len()) - bytes.len();
            let found = reader.by_ref().take(rest_of_unit as u64).read_to_end(&mut bytes)?;
            self.is_next_ready = false;
            if found < rest_of_unit || bytes.ends_with(newline) {
                break;
            }
            has_more = self.read_through_newline_byte(reader, &mut bytes)?;
        }
        if bytes.is_empty() {
            return Ok(None);
        }
        self.count += 1;
        let mut line = self.decode(bytes, name);
        if line.text.ends_with('\n') {
            line.text.truncate(line.text.len() - if line.text.ends_with("\r\n") { 2 } else { 1 });
        }
        Ok(Some(line))
    }

    /// What is wrong with the last line, if it was not valid.
    pub fn why_invalid(&self) -> String {
        format!("line {} is not valid {}", self.count, self.encoding.name())
    }

    fn decode(&mut self, bytes: Vec<u8>, name: &str) -> Line {
        let looks_wide = self.count == 1
            && self.encoding == Encoding::Utf8
            && matches!(bytes[..], [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..]);
        let (text, is_valid) = match self.encoding.decode(bytes) {
            Ok(text) => (text, true),
            Err(invalid) => (invalid.repaired, false),
        };
        if self.has_warned || is_valid && !looks_wide {
            return Line { text, is_valid, warning: None };
        }
        self.has_warned = true;
        let fault = match looks_wide {
            true => "looks like UTF-16, but has no byte-order mark and is read as UTF-8".to_owned(),
            false => format!(
                "is not valid {}; invalid bytes, there and later, are read as U+FFFD",
                self.encoding.name()
            ),
        };
        let warning = Some(format!("warning: line {} of {name} {fault}\n", self.count));
        Line { text, is_valid, warning }
    }

    /// Appends bytes up to the next 0x0A. Gives `false` if the stream ends first.
    fn read_through_newline_byte(
        &mut self,
        reader: &mut impl BufRead,
        bytes: &mut Vec<u8>,
    ) -> io::Result<bool> {
        loop {
            let mut available = match reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                result => result?,
            };
            let count = available.read_until(b'\n', bytes)?;
            self.is_next_ready = available.contains(&b'\n');
            reader.consume(count);
            if count == 0 || bytes.ends_with(b"\n") {
                return Ok(count > 0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lines and the warnings, which must not depend on where the reader's buffer ends.
    fn read(bytes: &[u8]) -> (Vec<String>, Vec<String>) {
        let with_buffer = |size| {
            let (mut reader, mut lines) = (io::BufReader::with_capacity(size, bytes), Lines::new());
            let all = std::iter::from_fn(|| lines.read(&mut reader, "it").unwrap());
            let (texts, warnings): (_, Vec<_>) = all.map(|it| (it.text, it.warning)).unzip();
            (texts, warnings.into_iter().flatten().collect())
        };
        (1..bytes.len()).for_each(|size| assert_eq!(with_buffer(size), with_buffer(bytes.len())));
        with_buffer(bytes.len())
    }

    #[test]
    fn every_marked_encoding_gives_the_same_lines() {
        // The characters of the third line have the byte of `\n` in them.
        let lines = ["one", "", "\u{10a}\u{a00}\u{100}\u{a0a}\u{1000a}", "\u{feff}é\r", "上"];
        let text = format!("\u{feff}{}", lines.join("\r\n"));
        for text in [&text, &format!("{text}\n")] {
            let encodings: [Vec<u8>; 5] = [
                text.bytes().collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            for bytes in encodings {
                assert_eq!(read(&bytes), (lines.map(String::from).into(), Vec::new()));
            }
        }
    }

    #[test]
    fn only_the_first_doubtful_line_has_a_warning() {
        for (bytes, expected, warning) in [
            (&b"a\ncaf\xe9\n\xff"[..], "a|caf\u{fffd}|\u{fffd}", "line 2 of it is not valid UTF-8"),
            (
                b"\xff\xfea\0\n\0\0\xd8\n\0b",
                "a|\u{fffd}|\u{fffd}",
                "line 2 of it is not valid UTF-16",
            ),
            (b"a\0b\0", "a\0b\0", "line 1 of it looks like UTF-16"),
        ] {
            let (lines, warnings) = read(bytes);
            assert_eq!(lines.join("|"), expected);
            assert!(matches!(&warnings[..], [only] if only.contains(warning)), "{warnings:?}");
        }
    }

    #[test]
    fn a_mark_alone_is_no_line() {
        for mark in [&b"\xef\xbb\xbf"[..], b"\xff\xfe"] {
            assert_eq!(read(mark), Default::default());
        }
    }

    #[test]
    fn only_a_whole_buffered_line_is_ready() {
        let mut reader = io::BufReader::with_capacity(5, &b"a\nb\ncd\n"[..]);
        let mut lines = Lines::new();
        let next = || lines.read(&mut reader, "it").unwrap().map(|_| lines.is_next_ready);
        assert_eq!(std::iter::from_fn(next).collect::<Vec<_>>(), [true, false, false]);
    }
}
