//! Heuristics that tell where a few bytes belong in a dump. The `bjson` crate uses them to
//! recognize BSON and to find the next document after damage. This module is not part of the
//! stable API.

use crate::read::Reader;
use crate::wire::{ARRAY, BINARY, DOCUMENT, END, LENGTH, MIN_DOCUMENT, is_element_type};

/// The longest key that is considered when recognizing a nested document.
pub const LONGEST_KEY: usize = 256;
/// The length of a document with no elements.
pub const EMPTY_LEN: usize = MIN_DOCUMENT;

/// Returns the declared length of a document, if `start` begins with five bytes that could
/// start one.
pub fn claimed_len(start: &[u8]) -> Option<usize> {
    /// An element has at least a tag and its key's terminator.
    const SHORTEST_WITH_ELEMENT: usize = MIN_DOCUMENT + 2;
    let len = usize::try_from(i32::from_le_bytes(*start.first_chunk()?)).ok()?;
    match (len, *start.get(LENGTH)?) {
        (MIN_DOCUMENT, END) => Some(len),
        (SHORTEST_WITH_ELEMENT.., tag) => is_element_type(tag).then_some(len),
        _ => None,
    }
}

/// Returns the length of the document at the start of `bytes`, if its first and last bytes
/// are valid.
pub fn frame_len(bytes: &[u8]) -> Option<usize> {
    claimed_len(bytes).filter(|len| bytes.get(len - 1) == Some(&END))
}

/// Returns the end offset of the document at the start of `bytes`, found by walking its
/// elements and ignoring its declared length.
pub fn end_of_elements(bytes: &[u8]) -> Option<usize> {
    Reader::end_of_elements(bytes).filter(|end| bytes[end - 1] == END)
}

/// Returns true if `bytes` look like the remainder of a document, that is, they start with a
/// terminator or with a tag and a key.
pub fn starts_like_rest_of_document(bytes: &[u8]) -> bool {
    let [tag, key @ ..] = bytes else { return false };
    let len = key.iter().take_while(is_key_byte).count();
    *tag == END || is_element_type(*tag) && len > 0 && key.get(len) == Some(&0)
}

/// Returns true if the document in the first `len` bytes is followed by the remainder of its
/// enclosing documents, and then by another document. If `all` is true, `bytes` run to the
/// end of the input, and that end is accepted in place of another document.
pub fn is_followed_by_outer_end(bytes: &[u8], len: usize, all: bool) -> bool {
    // Damage to the next document's length can also leave three zeros, or nothing but zeros.
    if bytes[len..].starts_with(&[END; 3]) || bytes[len..].iter().all(|&byte| byte == END) {
        return false;
    }
    let mut at = len;
    while starts_like_rest_of_document(&bytes[at..]) {
        let Some(end) = end_of_elements(&bytes[at - LENGTH..]) else { break };
        at += end - LENGTH;
        if frame_len(&bytes[at..]).is_some() || all && at == bytes.len() {
            return true;
        }
    }
    false
}

/// Returns true if `bytes` end with the tag and the key of a nested document or array.
pub fn ends_before_nested_document(bytes: &[u8]) -> bool {
    ends_with_key(bytes, &[DOCUMENT, ARRAY])
}

/// Returns true if `bytes` end with the header of a binary element that has at least `len`
/// bytes of data.
pub fn ends_before_binary_data(bytes: &[u8], len: usize) -> bool {
    let Some((before, &[size @ .., _subtype])) = bytes.split_last_chunk::<5>() else {
        return false;
    };
    u32::from_le_bytes(size) as usize >= len && ends_with_key(before, &[BINARY])
}

fn is_key_byte(byte: &&u8) -> bool {
    **byte >= b' '
}

/// Returns true if `bytes` end with one of these tags, a key and its zero byte.
fn ends_with_key(bytes: &[u8], tags: &[u8]) -> bool {
    let [before @ .., 0] = bytes else { return false };
    let len = before.iter().rev().take(LONGEST_KEY).take_while(is_key_byte).count();
    before[..before.len() - len].last().is_some_and(|tag| tags.contains(tag))
}
