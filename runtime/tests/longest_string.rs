//! Apart from the other tests, whose allocator, like valgrind's, would touch all of this memory.
#![cfg(target_pointer_width = "64")]

#[test]
#[should_panic(expected = "past the limit of 4 GiB")]
fn a_string_has_a_limit() {
    // SAFETY: zeros are UTF-8. Nothing reads them, so they take no memory.
    let zeros = unsafe { String::from_utf8_unchecked(vec![0; 1 << 32]) };
    let _ = elab_runtime::Str::from("a").append(&zeros);
}
