//! Uses indentation to decide which lines of text belong to one document. When the brackets are
//! damaged, there is nothing else to go by.

use super::tracked::TrackedBytes;

/// A line that is indented further than this counts as nested, whatever follows the indentation.
const LONGEST_INDENT: usize = 1 << 10;

/// Returns true if the first line of `text` continues a document that started at column `indent`.
fn continues(text: &[u8], indent: usize) -> bool {
    let spaces = text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    match text.get(spaces) {
        Some(b'\n' | b'\r') => false,
        Some(b'}' | b']') => spaces >= indent,
        _ => spaces > indent,
    }
}

/// Returns the length of the first line of `text`, including its line break.
pub(super) fn line_len(text: &[u8]) -> usize {
    memchr::memchr(b'\n', text).map_or(text.len(), |at| at + 1)
}

/// Returns the length of the first line of `text` plus the lines that continue its document.
pub(super) fn block_len(text: &[u8], indent: usize) -> usize {
    let mut len = line_len(text);
    while continues(&text[len..], indent) {
        len += line_len(&text[len..]);
    }
    len
}

/// Skips the lines that [`block_len`] would count, along with any blank lines among them.
pub(super) fn skip_block(input: &mut TrackedBytes<'_>, indent: usize) {
    loop {
        input.skip_line();
        let next = input.bytes.arrived(LONGEST_INDENT);
        let is_blank = !next.is_empty() && next[..line_len(next)].trim_ascii().is_empty();
        if !(is_blank || continues(next, indent)) {
            break;
        }
    }
}
