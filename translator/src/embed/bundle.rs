//! A library as one string, which rustc carries from the macro that declares it to those that use it.
//!
//! It is a series of fields, each with its length before it: `5:0.1.0` is the version. After that come
//! the library and all those that it uses, so that a crate needs only its direct dependencies.

use crate::lean::Consume;
use crate::source::{Library, Origin, Tokens};
use std::fmt::{Display, Write};
use std::str::FromStr;
use std::sync::Arc;

/// Users share the Rust types of a library, so both must come from the same compiler and runtime.
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A library, with the answers that it had from its loader.
#[derive(Clone, Default)]
pub struct Bundled {
    pub library: Arc<Library>,
    /// The path, the name and the text of each file of a `mod m;`.
    pub files: Vec<[String; 3]>,
    /// The Rust path of each `use`, the id of its library, and the path of the module in that.
    pub imports: Vec<[String; 3]>,
}

pub fn encode<'a>(libraries: impl Iterator<Item = &'a Bundled> + Clone) -> String {
    let mut out = Writer(String::new());
    out.field(VERSION);
    out.list(libraries, |out, Bundled { library, files, imports }| {
        let Library { id, name, entry, is_send, items } = &**library;
        [id, name, &entry.name, &entry.text].into_iter().each(|text| out.field(text));
        out.list(entry.origins.iter(), |out, it| {
            [it.offset as usize, it.line, it.column].into_iter().each(|it| out.field(it));
        });
        out.list(entry.raw_names.iter(), Writer::field);
        out.field(is_send);
        out.list(items.iter(), |out, (key, item)| [key, item].iter().each(|it| out.field(it)));
        for table in [files, imports] {
            out.list(table.iter(), |out, row| row.iter().each(|text| out.field(text)));
        }
    });
    out.0
}

/// The library and then those that it uses, or why they cannot be used.
pub fn decode(text: &str) -> Result<Vec<Bundled>, String> {
    let mut reader = Reader(text);
    match reader.field::<String>() {
        Some(version) if version != VERSION => Err(format!(
            "this library was compiled by version {version} of `elab`, not by {VERSION}"
        )),
        _ => (reader.list(Reader::bundled).filter(|all| !all.is_empty()))
            .ok_or_else(|| "this library was compiled by another build of `elab`".to_owned()),
    }
}

struct Writer(String);

impl Writer {
    fn field(&mut self, value: impl Display) {
        let text = value.to_string();
        _ = write!(self.0, "{}:{text}", text.len());
    }

    fn list<T>(&mut self, items: impl Iterator<Item = T> + Clone, write: impl Fn(&mut Self, T)) {
        self.field(items.clone().count());
        items.each(|item| write(self, item));
    }
}

struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn field<T: FromStr>(&mut self) -> Option<T> {
        let (length, rest) = self.0.split_once(':')?;
        let (text, rest) = rest.split_at_checked(length.parse().ok()?)?;
        self.0 = rest;
        text.parse().ok()
    }

    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.field::<usize>()?).map(|_| read(self)).collect()
    }

    fn row(&mut self) -> Option<[String; 3]> {
        Some([self.field()?, self.field()?, self.field()?])
    }

    fn bundled(&mut self) -> Option<Bundled> {
        let origin = |it: &mut Self| {
            Some(Origin { offset: it.field()?, line: it.field()?, column: it.field()? })
        };
        let library = Library {
            id: self.field()?,
            name: self.field()?,
            entry: Tokens {
                name: self.field()?,
                text: self.field()?,
                origins: self.list(origin)?,
                raw_names: self.list(Self::field)?,
            },
            is_send: self.field()?,
            items: self.list(|it| Some((it.field()?, it.field()?)))?.into_iter().collect(),
        };
        let (files, imports) = (self.list(Self::row)?, self.list(Self::row)?);
        Some(Bundled { library: Arc::new(library), files, imports })
    }
}
