//! Values as text, without recursion.

use super::value::{Fields, Value};
use crate::builtins::{Notation, Style};
use crate::typed::{DataId, Name, Program};
use elab_runtime::collections::Array;

/// What the builtin `show` gives.
pub fn show(value: &Value<'_>, program: &Program) -> String {
    show_until(value, program, Notation::Qualified, usize::MAX)
}

/// The value as a program would write it, which is what `{:?}` gives in a format string.
pub fn display(value: &Value<'_>, program: &Program) -> String {
    show_until(value, program, Notation::Source, usize::MAX)
}

/// Like [`show`], but cut off with `…` after `limit` characters.
pub fn show_briefly(value: &Value<'_>, program: &Program, limit: usize) -> String {
    briefly(value, program, Notation::Qualified, limit)
}

/// Like [`display`], but cut off with `…` after `limit` characters.
pub fn display_briefly(value: &Value<'_>, program: &Program, limit: usize) -> String {
    briefly(value, program, Notation::Source, limit)
}

fn briefly(value: &Value<'_>, program: &Program, notation: Notation, limit: usize) -> String {
    let text = show_until(value, program, notation, (limit + 1) * char::MAX.len_utf8());
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// Something that is still to be written.
enum Piece<'a, 'p> {
    Text(&'a str),
    Value(Value<'p>),
    /// The items of a collection from this index on.
    Items(Style, Array<Value<'p>>, usize),
    /// The items of a list, and what stands before the first of them.
    List(Fields<'p>, &'static str),
}

struct Writer<'a, 'p> {
    program: &'a Program,
    notation: Notation,
    text: String,
    /// The next one last.
    pieces: Vec<Piece<'a, 'p>>,
}

/// Stops soon after the text has `bytes` bytes.
pub(super) fn show_until(
    value: &Value<'_>,
    program: &Program,
    notation: Notation,
    bytes: usize,
) -> String {
    let pieces = vec![Piece::Value(value.clone())];
    let mut writer = Writer { program, notation, text: String::new(), pieces };
    while let Some(piece) = writer.pieces.pop().filter(|_| writer.text.len() < bytes) {
        match piece {
            Piece::Text(fixed) => writer.text += fixed,
            Piece::Value(value) => writer.value(&value),
            Piece::Items(style, items, index) => writer.items(style, items, index),
            Piece::List(cell, separator) => writer.list(&cell, separator),
        }
    }
    writer.text
}

impl<'a, 'p> Writer<'a, 'p> {
    fn value(&mut self, value: &Value<'p>) {
        match value {
            Value::Int(number) => self.text += &number.to_string(),
            Value::Float(number) => self.text += &format!("{number:?}"),
            Value::Bool(truth) => self.text += &truth.to_string(),
            Value::String(string) => self.text += &format!("{:?}", &**string),
            Value::Collection(collection) => {
                let (style, items) = collection.shown();
                self.text += style.brackets()[0];
                self.items(style, items, 0);
            }
            Value::Tuple(items) => self.fields(items, &[]),
            Value::Data(data, place, fields) => self.data(*data, *place as usize, fields),
            Value::Handler(_) => self.text += "<handler>",
            Value::Elaboration(_) => self.text += "<elaboration>",
            _ => self.text += "<fn>",
        }
    }

    fn data(&mut self, id: DataId, place: usize, fields: &Fields<'p>) {
        let data = &self.program.data[id];
        let constructor = &data.constructors[place];
        if let (Some(sign), [Value::Int(start), Value::Int(end)]) =
            (self.program.known.range_sign(id), &fields[..])
        {
            return self.text += &format!("{start}{sign}{end}");
        }
        match self.notation {
            Notation::Source if id == self.program.known.list => {
                self.text += "[";
                return self.list(fields, "");
            }
            Notation::Qualified if constructor.field_names.is_empty() => {
                self.text.extend([&data.name.text, "::"]);
            }
            Notation::Source | Notation::Qualified => {}
        }
        self.text += &constructor.name.text;
        self.fields(fields, &constructor.field_names);
    }

    fn fields(&mut self, fields: &[Value<'p>], names: &'a [Name]) {
        let (opening, closing) = if names.is_empty() { ("(", ")") } else { (" { ", " }") };
        self.text += opening;
        self.pieces.push(Piece::Text(closing));
        for (place, field) in fields.iter().enumerate().rev() {
            self.pieces.push(Piece::Value(field.clone()));
            if let Some(name) = names.get(place) {
                self.pieces.extend([Piece::Text(": "), Piece::Text(&name.text)]);
            }
            self.pieces.extend((place > 0).then_some(Piece::Text(", ")));
        }
    }

    fn list(&mut self, cell: &[Value<'p>], separator: &str) {
        let [item, Value::Data(_, _, rest)] = cell else { return self.text += "]" };
        self.text += separator;
        self.pieces.extend([Piece::List(rest.clone(), ", "), Piece::Value(item.clone())]);
    }

    fn items(&mut self, style: Style, items: Array<Value<'p>>, index: usize) {
        let Some(item) = items.get(index).cloned() else { return self.text += style.brackets()[1] };
        self.text += if index > 0 { ", " } else { "" };
        self.pieces.push(Piece::Items(style, items, index + 1));
        match &item {
            Value::Tuple(entry) if style == Style::Map => {
                let [key, value] = [0, 1].map(|place| Piece::Value(entry[place].clone()));
                self.pieces.extend([value, Piece::Text(": "), key]);
            }
            _ => self.pieces.push(Piece::Value(item)),
        }
    }
}
