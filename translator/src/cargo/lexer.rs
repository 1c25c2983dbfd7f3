//! Cuts Rust into tokens, just well enough to find its modules and its brackets.

/// A word, a literal, or one mark. Comments are left out.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    /// The place of the token after this one, and after all that it encloses if it opens a bracket.
    pub next: usize,
}

impl Token<'_> {
    /// The content of a string literal, as it is written.
    pub fn string(&self) -> Option<&str> {
        let quoted = self.text.strip_prefix('r').unwrap_or(self.text).trim_matches('#');
        quoted.strip_prefix('"')?.strip_suffix('"')
    }
}

pub fn lex(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut open, mut start) = (Vec::<Token<'_>>::new(), Vec::new(), 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let word = &rest[..length(rest, first)];
        if !(first.is_whitespace() || word.starts_with("//") || word.starts_with("/*")) {
            tokens.push(Token { text: word, start, next: tokens.len() + 1 });
        }
        match word {
            "(" | "[" | "{" => open.push(tokens.len() - 1),
            ")" | "]" | "}" => {
                let next = tokens.len();
                open.pop().into_iter().for_each(|opening| tokens[opening].next = next);
            }
            _ => {}
        }
        start += word.len();
    }
    tokens
}

/// Of the token, comment or space that `text` starts with.
fn length(text: &str, first: char) -> usize {
    let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
    let word =
        |from: usize| text[from..].find(|it| !is_in_word(it)).map_or(text.len(), |n| from + n);
    let through = |from: usize, end: &str| {
        text[from..].find(end).map_or(text.len(), |at| from + at + end.len())
    };
    match first {
        '/' if text.starts_with("//") => through(0, "\n"),
        '/' if text.starts_with("/*") => block_comment(text),
        '"' => quoted(text, first),
        // Otherwise it starts a lifetime.
        '\'' if text[1..].starts_with('\\') || text.chars().nth(2) == Some('\'') => {
            quoted(text, first)
        }
        _ if is_in_word(first) => {
            let (prefix, rest) = text.split_at(word(0));
            let hashes = &rest[..rest.len() - rest.trim_start_matches('#').len()];
            let after = prefix.len() + hashes.len();
            match prefix {
                "r" | "br" | "cr" if text[after..].starts_with('"') => {
                    through(after + 1, &format!("\"{hashes}"))
                }
                "r" if hashes == "#" => word(after),
                _ => prefix.len(),
            }
        }
        _ => first.len_utf8(),
    }
}

fn quoted(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    let end = text.char_indices().skip(1).find(|&(_, character)| {
        let was_escaped = is_escaped;
        is_escaped = !was_escaped && character == '\\';
        !was_escaped && character == quote
    });
    end.map_or(text.len(), |(at, _)| at + 1)
}

fn block_comment(text: &str) -> usize {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 && at < text.len() {
        (depth, at) = match &text.as_bytes()[at..] {
            [b'/', b'*', ..] => (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    at
}

#[cfg(test)]
mod tests {
    #[test]
    fn brackets_in_literals_and_comments_do_not_count() {
        let text = r###"{ '{' "\"{" r#"{"{"# /* { /* é */ { */ &'a r#mod '\'' // {
        } end"###;
        let tokens = super::lex(text);
        assert_eq!(tokens[tokens[0].next].text, "end");
        assert!(tokens.iter().any(|token| token.text == "r#mod"));
    }
}
