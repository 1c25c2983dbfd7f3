//! Values as text, without recursion.

use super::value::Value;
use crate::typed::Program;

/// What the builtin `show` gives.
pub fn show(value: &Value<'_>, program: &Program) -> String {
    show_until(value, program, usize::MAX)
}

/// Like [`show`], but cut off with `…` after `limit` characters.
pub fn show_briefly(value: &Value<'_>, program: &Program, limit: usize) -> String {
    let text = show_until(value, program, (limit + 1) * char::MAX.len_utf8());
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

enum Piece<'a, 'p> {
    Text(&'static str),
    Value(&'a Value<'p>),
}

/// Stops soon after the text has `bytes` bytes.
pub(super) fn show_until(value: &Value<'_>, program: &Program, bytes: usize) -> String {
    let mut text = String::new();
    let mut pieces = vec![Piece::Value(value)];
    while let Some(piece) = pieces.pop().filter(|_| text.len() < bytes) {
        match piece {
            Piece::Text(fixed) => text += fixed,
            Piece::Value(Value::Int(number)) => text += &number.to_string(),
            Piece::Value(Value::Float(number)) => text += &format!("{number:?}"),
            Piece::Value(Value::Bool(truth)) => text += &truth.to_string(),
            Piece::Value(Value::String(string)) => text += &format!("{:?}", &**string),
            Piece::Value(Value::Tuple(items)) => push_fields(items, &mut pieces),
            Piece::Value(Value::Data(data, place, fields)) => {
                let data = &program.data[*data];
                text.extend([&data.name.text, "::", &data.constructors[*place as usize].name.text]);
                push_fields(fields, &mut pieces);
            }
            Piece::Value(Value::Handler(_)) => text += "<handler>",
            Piece::Value(Value::Elaboration(_)) => text += "<elaboration>",
            Piece::Value(_) => text += "<fn>",
        }
    }
    text
}

fn push_fields<'a, 'p>(fields: &'a [Value<'p>], pieces: &mut Vec<Piece<'a, 'p>>) {
    pieces.push(Piece::Text(")"));
    for (place, field) in fields.iter().enumerate().rev() {
        pieces.push(Piece::Value(field));
        if place > 0 {
            pieces.push(Piece::Text(", "));
        }
    }
    pieces.push(Piece::Text("("));
}
