//! The `extern fn`s of `std`.

pub fn flush() {}

pub fn real_print(text: &crate::Str) {
    print!("{text}");
}
