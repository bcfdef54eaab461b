//! What a few bytes show about their place in a dump. The `bjson` crate uses this to recognize BSON, and
//! to find the next document after damage. It is not part of the stable API.

use crate::read::Reader;
use crate::wire::{ARRAY, BINARY, DOCUMENT, END, LENGTH, MIN_DOCUMENT, is_element_type};

/// The longest key by which a nested document is recognized.
pub const LONGEST_KEY: usize = 256;
/// The length of a document with no elements.
pub const EMPTY_LEN: usize = MIN_DOCUMENT;

/// The length that a document claims, if `start` has the first five bytes of one.
pub fn claimed_len(start: &[u8]) -> Option<usize> {
    /// An element has at least a tag and the end of its key.
    const SHORTEST_WITH_ELEMENT: usize = MIN_DOCUMENT + 2;
    let len = usize::try_from(i32::from_le_bytes(*start.first_chunk()?)).ok()?;
    match (len, *start.get(LENGTH)?) {
        (MIN_DOCUMENT, END) => Some(len),
        (SHORTEST_WITH_ELEMENT.., tag) => is_element_type(tag).then_some(len),
        _ => None,
    }
}

/// The length of the document at the start of `bytes`, if its first and last bytes are right.
pub fn frame_len(bytes: &[u8]) -> Option<usize> {
    claimed_len(bytes).filter(|len| bytes.get(len - 1) == Some(&END))
}

/// Where the document at the start of `bytes` ends by its elements, whatever its length says.
pub fn end_of_elements(bytes: &[u8]) -> Option<usize> {
    Reader::end_of_elements(bytes).filter(|end| bytes[end - 1] == END)
}

/// Whether `bytes` start like the rest of a document: with its end, or with a tag and a key.
pub fn starts_like_rest_of_document(bytes: &[u8]) -> bool {
    let [tag, key @ ..] = bytes else { return false };
    let len = key.iter().take_while(is_key_byte).count();
    *tag == END || is_element_type(*tag) && len > 0 && key.get(len) == Some(&0)
}

/// Whether the document in the first `len` of `bytes` is followed by the rest of the documents around it,
/// and then by another document or, if `bytes` are `all` there is, by nothing.
pub fn is_followed_by_outer_end(bytes: &[u8], len: usize, all: bool) -> bool {
    // Three zeros, or zeros alone, are also what damage leaves of the next document's length.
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

/// Whether `bytes` end with the tag and the key of a nested document or array.
pub fn ends_before_nested_document(bytes: &[u8]) -> bool {
    ends_with_key(bytes, &[DOCUMENT, ARRAY])
}

/// Whether `bytes` end with all that comes before `len` or more bytes of binary data.
pub fn ends_before_binary_data(bytes: &[u8], len: usize) -> bool {
    let Some((before, &[size @ .., _subtype])) = bytes.split_last_chunk::<5>() else {
        return false;
    };
    u32::from_le_bytes(size) as usize >= len && ends_with_key(before, &[BINARY])
}

fn is_key_byte(byte: &&u8) -> bool {
    **byte >= b' '
}

/// Whether `bytes` end with one of these tags, a key and its zero byte.
fn ends_with_key(bytes: &[u8], tags: &[u8]) -> bool {
    let [before @ .., 0] = bytes else { return false };
    let len = before.iter().rev().take(LONGEST_KEY).take_while(is_key_byte).count();
    before[..before.len() - len].last().is_some_and(|tag| tags.contains(tag))
}
