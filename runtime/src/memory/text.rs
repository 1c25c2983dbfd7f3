//! Strings: two words that name a part of a shared buffer, or of static text.
//!
//! ```text
//! buffer:  count | size | used | ascii | h e l l o   w o r l d . . .
//!                                        ^-------^ "hello"
//!                                        ^-------------------^ "hello world", which ends at `used`
//! ```
//!
//! Cloning and slicing share the buffer. A string that ends at `used` can be appended to in place even
//! while it is shared, since no other string reaches the bytes after it.

use super::{Count, End, pool};
use std::alloc::Layout;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};
use std::ptr::NonNull;

/// An Elab `String`: immutable text that is cheap to clone and to slice. It holds under 4 GiB.
///
/// ```
/// # use elab_runtime::Str;
/// let name = Str::from("Ada");
/// assert_eq!(name, "Ada");
/// assert_eq!(name.len(), 3);
/// assert_eq!(String::from(name), "Ada");
/// ```
pub struct Str {
    /// Valid UTF-8, which is not written to while this string lives.
    start: NonNull<u8>,
    /// The length in the low half. The high half is the distance back to the [`Buffer`], or for static
    /// text zero or [`STATIC_ASCII`]. One field, so that a string travels in two registers.
    extent: u64,
}

/// Followed by its bytes. Offsets count from the start of this header.
#[repr(C)]
struct Buffer {
    count: Count,
    size: u32,
    /// No string reaches past this, so the bytes from here on may be written.
    used: End,
    /// The bytes before this have been found to be ASCII, so each is one character.
    ascii: End,
}

const HEADER: usize = size_of::<Buffer>();
/// The offset of static text that is known to be ASCII. Any real offset is at least [`HEADER`].
const STATIC_ASCII: usize = 1;
const LONGEST: usize = (if usize::BITS > 32 { u32::MAX } else { i32::MAX as u32 }) as usize - 64;

static ASCII: [u8; 128] = {
    let mut bytes = [0; 128];
    let mut byte = 0;
    while byte < 128 {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
};

impl Str {
    /// A string that borrows static text, and so allocates nothing.
    ///
    /// ```
    /// assert_eq!(elab_runtime::Str::literal("Ada"), "Ada");
    /// ```
    #[inline(always)]
    pub const fn literal(text: &'static str) -> Self {
        assert!(text.len() <= LONGEST);
        Self { start: NonNull::from_ref(text).cast(), extent: text.len() as u64 }
    }

    /// Like [`Str::literal`], for text that is all ASCII. Otherwise it would be counted wrongly.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn ascii_literal(text: &'static str) -> Self {
        let mut literal = Self::literal(text);
        literal.extent |= (STATIC_ASCII as u64) << 32;
        literal
    }

    /// The text.
    ///
    /// ```
    /// assert_eq!(elab_runtime::Str::from("Ada").as_str(), "Ada");
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_str(&self) -> &str {
        // SAFETY: the invariant of `start`.
        unsafe {
            str::from_utf8_unchecked(std::slice::from_raw_parts(self.start.as_ptr(), self.length()))
        }
    }

    /// The part in a range of bytes, which shares the buffer. Panics where `str` would.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn slice(&self, range: Range<usize>) -> Self {
        match self.as_str()[range.clone()].as_bytes() {
            [] => Self::literal(""),
            // One byte of UTF-8 is ASCII. Such strings are common, and need no counting.
            &[byte] => Self::ascii(byte),
            part => {
                let mut shared = self.clone();
                let offset = self.offset() + self.buffer().map_or(0, |_| range.start);
                // SAFETY: indexing has checked the range.
                shared.start = unsafe { self.start.add(range.start) };
                shared.extent = (offset as u64) << 32 | part.len() as u64;
                shared
            }
        }
    }

    /// `self ++ more`. It writes in place if nothing follows `self` in its buffer, so building a
    /// string is linear even while an older, shorter version of it is still held.
    #[doc(hidden)]
    #[inline]
    pub fn append(mut self, more: &str) -> Self {
        let Some(buffer) = self.buffer() else { return self.append_in_new_buffer(more) };
        let end = self.offset() + self.length();
        if more.len() > buffer.size as usize - end {
            return self.append_in_new_buffer(more);
        }
        let new_end = (end + more.len()) as u32;
        if buffer.count.is_unique() {
            buffer.used.set(new_end);
            if buffer.ascii.get() > end as u32 {
                buffer.ascii.set(end as u32);
            }
        } else if !buffer.used.claim(end as u32, new_end) {
            return self.append_in_new_buffer(more);
        }
        // SAFETY: the bytes are inside the buffer, and no string, `more` included, reaches them.
        unsafe {
            let end = self.start.add(self.length());
            match more.as_bytes() {
                [] => {}
                &[byte] => end.write(byte),
                _ => end.copy_from_nonoverlapping(NonNull::from_ref(more).cast(), more.len()),
            }
        }
        self.extent += more.len() as u64;
        self
    }

    #[inline(never)]
    fn append_in_new_buffer(self, more: &str) -> Self {
        if more.is_empty() {
            return self;
        }
        let length = self.length().saturating_add(more.len());
        if length > LONGEST {
            crate::failure::fail("a string has grown past the limit of 4 GiB", "");
        }
        let room = length.saturating_add(self.length()).min(LONGEST);
        let size = (HEADER + room).next_multiple_of(16);
        let header = Buffer {
            count: Count::one(),
            size: size as u32,
            used: End::new((HEADER + length) as u32),
            ascii: End::new(HEADER as u32),
        };
        // SAFETY: the memory is new, and has room for the header and both texts.
        unsafe {
            let memory = pool::allocate(Self::layout(size), false);
            memory.cast().write(header);
            let start = memory.add(HEADER);
            start.copy_from_nonoverlapping(self.start, self.length());
            start
                .add(self.length())
                .copy_from_nonoverlapping(NonNull::from_ref(more).cast(), more.len());
            Self { start, extent: (HEADER as u64) << 32 | length as u64 }
        }
    }

    /// A number of bytes at its start that are all ASCII. It is the whole length for an ASCII literal,
    /// or if the buffer is ASCII up to this string's end. Each byte of a buffer is tested only once.
    #[inline]
    pub(crate) fn ascii_prefix(&self) -> usize {
        let Some(buffer) = self.buffer() else {
            return if self.offset() == STATIC_ASCII { self.length() } else { 0 };
        };
        let known = buffer.ascii.get() as usize;
        if known >= self.offset() + self.length() {
            return self.length();
        }
        self.extend_ascii(buffer, known).saturating_sub(self.offset())
    }

    #[cold]
    #[inline(never)]
    fn extend_ascii(&self, buffer: &Buffer, known: usize) -> usize {
        let unknown = self.offset() + self.length() - known;
        // SAFETY: `known` lies between the header and this string's end. Those bytes were written before
        // this string was made, and are not written to while it lives.
        let bytes = unsafe {
            std::slice::from_raw_parts(self.start.add(self.length()).sub(unknown).as_ptr(), unknown)
        };
        let chunks = bytes.chunks(64).take_while(|chunk| chunk.is_ascii());
        let run: usize = chunks.map(<[u8]>::len).sum();
        let end = known + run + bytes[run..].iter().take_while(|byte| byte.is_ascii()).count();
        buffer.ascii.set(end as u32);
        end
    }

    #[inline(always)]
    pub(crate) fn ascii(byte: u8) -> Self {
        Self { start: NonNull::from_ref(&ASCII[usize::from(byte & 127)]), extent: 1 }
    }

    #[inline(always)]
    fn length(&self) -> usize {
        self.extent as u32 as usize
    }

    #[inline(always)]
    fn offset(&self) -> usize {
        (self.extent >> 32) as usize
    }

    #[inline(always)]
    fn buffer(&self) -> Option<&Buffer> {
        // SAFETY: an offset leads back to the header of a buffer that counts this string.
        (self.offset() > STATIC_ASCII)
            .then(|| unsafe { self.start.sub(self.offset()).cast().as_ref() })
    }

    fn layout(size: usize) -> Layout {
        Layout::from_size_align(size, align_of::<Buffer>()).expect("a string's size is limited")
    }

    /// # Safety
    /// No string uses the buffer any more.
    #[inline(never)]
    unsafe fn free(memory: NonNull<u8>) {
        // SAFETY: the buffer came from the pool with this layout.
        unsafe { pool::free(memory, Self::layout(memory.cast::<Buffer>().as_ref().size as usize)) }
    }
}

impl Clone for Str {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        if let Some(buffer) = self.buffer() {
            buffer.count.add_holder();
        }
        Self { start: self.start, extent: self.extent }
    }
}

impl Drop for Str {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        let Some(Buffer { count, .. }) = self.buffer() else { return };
        // SAFETY: only the last string in the buffer frees it.
        unsafe {
            if count.is_unique() || Count::remove_holder(count) {
                Self::free(self.start.sub(self.offset()));
            }
        }
    }
}

impl Deref for Str {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Str {
    #[inline(always)]
    fn as_ref(&self) -> &str {
        self
    }
}

impl Default for Str {
    fn default() -> Self {
        Self::literal("")
    }
}

impl From<&str> for Str {
    fn from(text: &str) -> Self {
        Self::default().append_in_new_buffer(text)
    }
}

impl From<String> for Str {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&String> for Str {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<&&str> for Str {
    fn from(text: &&str) -> Self {
        (*text).into()
    }
}

impl From<std::borrow::Cow<'_, str>> for Str {
    fn from(text: std::borrow::Cow<'_, str>) -> Self {
        (*text).into()
    }
}

impl From<&Str> for Str {
    fn from(text: &Str) -> Self {
        text.clone()
    }
}

impl From<char> for Str {
    #[inline]
    fn from(character: char) -> Self {
        match character.is_ascii() {
            true => Self::ascii(character as u8),
            false => Self::from(&*character.encode_utf8(&mut [0; 4])),
        }
    }
}

impl From<Str> for String {
    fn from(text: Str) -> Self {
        text.as_str().to_owned()
    }
}

impl<Text: AsRef<str> + ?Sized> PartialEq<Text> for Str {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn eq(&self, other: &Text) -> bool {
        match (self.as_bytes(), other.as_ref().as_bytes()) {
            // Comparing single characters is worth sparing the call of `memcmp`.
            ([left], [right]) => left == right,
            (left, right) => left == right,
        }
    }
}

impl PartialEq<Str> for &str {
    fn eq(&self, other: &Str) -> bool {
        other == self
    }
}

impl PartialEq<Str> for String {
    fn eq(&self, other: &Str) -> bool {
        other == self
    }
}

impl Eq for Str {}

impl std::borrow::Borrow<str> for Str {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialOrd for Str {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Str {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.as_bytes(), other.as_bytes()) {
            ([left], [right]) => left.cmp(right),
            (left, right) => left.cmp(right),
        }
    }
}

impl Hash for Str {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.as_str().hash(hasher);
    }
}

impl fmt::Debug for Str {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl fmt::Display for Str {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}
