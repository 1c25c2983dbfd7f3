//! The protocol's ways to name a file, and a place in one.

use std::path::{Path, PathBuf};

use gen_lsp_types::{Position, Range, Uri};

/// The protocol has three line ends, and the compiler one. Positions are the same either way.
pub fn normalise(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Where the lines of a text start. The protocol's columns count UTF-16 units.
pub struct Lines(Vec<usize>);

impl Lines {
    pub fn new(text: &str) -> Self {
        Self(std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect())
    }

    pub fn position(&self, text: &str, offset: u32) -> Position {
        let offset = offset as usize;
        let line = self.0.partition_point(|&start| start <= offset) - 1;
        let before =
            text[self.0[line]..].char_indices().take_while(|it| self.0[line] + it.0 < offset);
        Position { line: line as u32, character: before.map(|it| it.1.len_utf16() as u32).sum() }
    }

    pub fn range(&self, text: &str, start: u32, end: u32) -> Range {
        Range { start: self.position(text, start), end: self.position(text, end) }
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, text: &str, position: Position) -> usize {
        let Some(&start) = self.0.get(position.line as usize) else { return text.len() };
        let mut column = 0;
        let is_reached = |character: char| {
            column += character.len_utf16();
            character == '\n' || column > position.character as usize
        };
        text[start..].find(is_reached).map_or(text.len(), |length| start + length)
    }
}

/// The path of a `file:` URI. Any other URI stands for itself, as a path that names no file.
pub fn path_of(uri: &Uri) -> PathBuf {
    let text: &str = uri.as_ref();
    let Some(path) = text.strip_prefix("file://") else { return PathBuf::from(text) };
    let mut rest = path.strip_prefix("localhost").unwrap_or(path).as_bytes();
    let mut bytes = Vec::new();
    while let [first, others @ ..] = rest {
        let digits =
            others.get(..2).filter(|_| *first == b'%').and_then(|it| str::from_utf8(it).ok());
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(*first));
        rest = &others[if escaped.is_some() { 2 } else { 0 }..];
    }
    let has_drive = cfg!(windows) && bytes.get(2) == Some(&b':');
    PathBuf::from(&*String::from_utf8_lossy(&bytes[usize::from(has_drive)..]))
}

pub fn uri_of(path: &Path) -> Uri {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let escaped: String = path.trim_start_matches('/').bytes().map(escape).collect();
    Uri::from(format!("file:///{escaped}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units() {
        let text = "a\né🦀x\n";
        let (lines, at) = (Lines::new(text), |line, character| Position { line, character });
        assert_eq!(lines.position(text, 8), at(1, 3));
        assert_eq!(lines.offset(text, at(1, 3)), 8);
        assert_eq!(lines.offset(text, at(1, 2)), 4, "half a character means its start");
        assert_eq!(lines.offset(text, at(0, 99)), 1);
        assert_eq!(lines.offset(text, at(99, 0)), text.len());
    }

    #[test]
    fn paths_survive_as_uris() {
        let path = Path::new("/my files/café 100%.elab");
        assert_eq!(uri_of(path).to_string(), "file:///my%20files/caf%C3%A9%20100%25.elab");
        assert_eq!(path_of(&uri_of(path)), path);
    }
}
