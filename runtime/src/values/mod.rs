//! Lists, top-level values, and showing.

mod global;
mod list;

pub use global::Global;
pub use list::List;

use super::flavour::{self, Str};
use std::fmt::{self, Write};

/// Appends `value` as `{:?}` prints it.
pub fn show_debug(text: Str, value: &dyn fmt::Debug) -> Str {
    struct Appender(Str);

    impl Write for Appender {
        fn write_str(&mut self, more: &str) -> fmt::Result {
            self.0 = std::mem::take(&mut self.0).append(more);
            Ok(())
        }
    }

    let mut appender = Appender(text);
    // Only a host's `Debug` can fail, and what it wrote until then is still worth showing.
    let _ = write!(appender, "{value:?}");
    appender.0
}

/// The `Debug` of one constructor, for a value of any depth.
pub fn show_variant(
    formatter: &mut fmt::Formatter<'_>,
    name: &str,
    fields: &[&dyn fmt::Debug],
) -> fmt::Result {
    crate::memory::stack::enter(|| {
        let mut tuple = formatter.debug_tuple(name);
        fields.iter().for_each(|field| _ = tuple.field(field));
        tuple.finish()
    })
}

/// Like [`show_variant`], for fields that have names.
pub fn show_fields(
    formatter: &mut fmt::Formatter<'_>,
    name: &str,
    fields: &[(&str, &dyn fmt::Debug)],
) -> fmt::Result {
    crate::memory::stack::enter(|| {
        let mut record = formatter.debug_struct(name);
        fields.iter().for_each(|(name, field)| _ = record.field(name, field));
        record.finish()
    })
}
