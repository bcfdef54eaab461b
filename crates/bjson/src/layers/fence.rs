//! Removes the Markdown fence around text that was copied from a chat, an issue or a README.

use crate::bytes::Bytes;
use crate::{Envelope, Error, ErrorKind, Options, Result};

/// The maximum offset of the opening fence, and the maximum length of its line.
const LONGEST_OPENING: usize = 80;

/// Returns the content of the fence, if `bytes` start with one. The pasted text is loaded into
/// memory in full.
pub(crate) fn open<'a>(
    mut bytes: Bytes<'a>,
    options: &Options,
    envelopes: &mut Vec<Envelope>,
) -> Result<Bytes<'a>> {
    let is_space =
        |len: &usize| bytes.sample(len + 1).get(*len).is_some_and(u8::is_ascii_whitespace);
    let spaces = (0..LONGEST_OPENING).take_while(is_space).count();
    let Some(&mark @ (b'`' | b'~')) = bytes.sample(spaces + 1).get(spaces) else {
        return Ok(bytes);
    };
    let start = &bytes.sample(spaces + LONGEST_OPENING)[spaces..];
    let line = &start[..memchr::memchr(b'\n', start).unwrap_or(0)];
    let marks = line.iter().take_while(|&&byte| byte == mark).count();
    let is_language = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-_".contains(byte);
    if marks < 3 || !line[marks..].trim_ascii().iter().all(is_language) {
        return Ok(bytes);
    }
    // Keep the line break so that errors report the right line, unless it would be read as a row.
    let opening = spaces + line.len() + usize::from(options.rows);
    bytes.skip(opening);
    let text = bytes.peek_all(options.limits.document)?;
    let is_closing = |line: &[u8]| line.len() >= marks && line.iter().all(|&byte| byte == mark);
    let mut lines = text.split_inclusive(|&byte| byte == b'\n');
    let content = lines.by_ref().take_while(|line| !is_closing(line.trim_ascii()));
    let outside = text.len() - content.map(<[u8]>::len).sum::<usize>();
    let is_followed = lines.any(|line| !line.trim_ascii().is_empty());
    envelopes.push(Envelope::MarkdownFence);
    let bytes = bytes.without_last(outside);
    let cause = "text follows the closing Markdown fence";
    Ok(if is_followed { bytes.ending_in(Error::new(ErrorKind::Invalid, cause)) } else { bytes })
}
