//! From the bytes of a file, as people save them, to the text that every pass sees.

/// The size of the largest source file.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// Why some bytes are not a source text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    pub message: String,
    pub help: &'static str,
    /// The text up to the fault.
    pub before: String,
}

impl std::fmt::Display for DecodeError {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let line = 1 + self.before.matches('\n').count();
        let column = 1 + self.before.chars().rev().take_while(|&c| c != '\n').count();
        write!(out, "at line {line}, column {column}, {}; {}", self.message, self.help)
    }
}

/// Reads UTF-8, UTF-16 or UTF-32, without its byte-order mark and with `\n` for every line end.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError {
            message: format!("the file is larger than the limit of {} MB", MAX_FILE_BYTES >> 20),
            help: "split it into modules with `mod name;`",
            before: String::new(),
        });
    }
    let mut text = String::with_capacity(bytes.len());
    // A program starts with an ASCII character, so zeros show a wide encoding that has no mark.
    let outcome = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => {
            utf32(bytes, u32::from_le_bytes, &mut text)
        }
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => {
            utf32(bytes, u32::from_be_bytes, &mut text)
        }
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes, &mut text),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes, &mut text),
        _ => utf8(bytes, &mut text),
    };
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    match outcome {
        Ok(()) => Ok(text),
        Err(message) => Err(DecodeError { message, help: "save the file as UTF-8", before: text }),
    }
}

fn utf8(bytes: &[u8], text: &mut String) -> Result<(), String> {
    let Some(chunk) = bytes.utf8_chunks().next() else { return Ok(()) };
    text.push_str(chunk.valid());
    let Some(byte) = chunk.invalid().first() else { return Ok(()) };
    Err(format!(
        "the byte 0x{byte:02X} is not valid UTF-8: \
         the file may be in a legacy encoding such as Windows-1252 or Latin-1"
    ))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16, text: &mut String) -> Result<(), String> {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
    collect("UTF-16", characters, rest, text)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32, text: &mut String) -> Result<(), String> {
    let (units, rest) = bytes.as_chunks();
    collect("UTF-32", units.iter().copied().map(unit).map(char::from_u32), rest, text)
}

fn collect(
    encoding: &str,
    characters: impl Iterator<Item = Option<char>>,
    left_over: &[u8],
    text: &mut String,
) -> Result<(), String> {
    for character in characters.chain(left_over.first().map(|_| None)) {
        let broken = || format!("the file starts as {encoding}, but this is not valid {encoding}");
        text.push(character.ok_or_else(broken)?);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "let main = \"é🦀\nb\";\n";

    #[test]
    fn every_unicode_encoding_and_line_end_gives_the_same_text() {
        for line_end in ["\n", "\r\n", "\r"] {
            for mark in ["", "\u{feff}"] {
                let saved = format!("{mark}{}", TEXT.replace('\n', line_end));
                let encodings: [Vec<u8>; 5] = [
                    saved.bytes().collect(),
                    saved.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                    saved.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                    saved.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                    saved.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
                ];
                for bytes in encodings {
                    assert_eq!(decode(&bytes).as_deref(), Ok(TEXT), "{bytes:?}");
                }
            }
        }
    }

    #[test]
    fn a_legacy_encoding_is_named_with_its_position() {
        let message = decode(b"# ok\r\n# caf\xE9\r\n").unwrap_err().to_string();
        assert!(message.starts_with("at line 2, column 6, the byte 0xE9"), "{message}");
        assert!(message.contains("legacy encoding"), "{message}");
    }

    #[test]
    fn broken_utf16_is_refused() {
        assert_eq!(decode(b"\xFF\xFEa\0b").unwrap_err().before, "a");
        assert_eq!(decode(b"\xFF\xFEa\0\0\xD8b\0").unwrap_err().before, "a");
    }

    #[test]
    fn the_size_limit_is_exact() {
        assert!(decode(&vec![b' '; MAX_FILE_BYTES]).is_ok());
        assert!(decode(&vec![b' '; MAX_FILE_BYTES + 1]).unwrap_err().message.contains("16 MB"));
    }
}
