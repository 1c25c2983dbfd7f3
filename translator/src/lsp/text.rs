//! The protocol's way to name a place in a file.

use gen_lsp_types::{Position, Range};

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
}
