//! Going on after damage: from the start of a bad document to that of the next one.

use super::resync::Search;
use super::tracked::TrackedBytes;
use crate::Result;
use crate::dialect::Framing;
use crate::dispatch::Framer;

const SMILE_HEADER: &[u8] = b":)\n";

/// Skips the bad document at the start of `input`. `len` is its length, if its end was found.
pub(super) fn skip_damage(
    input: &mut TrackedBytes<'_>,
    search: &mut Search,
    framing: Framing,
    framer: &Framer,
    len: Option<usize>,
) -> Result<()> {
    match framing {
        Framing::Text => skip_text(input),
        // Without the tables, nothing before the next header can be read.
        Framing::SmileTokens => {
            input.skip_at_most(1)?;
            input.skip_to(SMILE_HEADER)
        }
        Framing::BsonLength | Framing::LengthPrefix => {
            search.skip_to_sound(&mut input.bytes, framing, framer, len)
        }
        Framing::Whole => input.skip_at_most(input.bytes.available().len()),
    }
}

/// Skips a line. If that only opens a pretty-printed document, the indented lines after it and the one
/// that closes it are skipped too, so that a nested value is not taken for a document.
fn skip_text(input: &mut TrackedBytes<'_>) -> Result<()> {
    let is_pretty = matches!(input.bytes.peek(2)?, [b'{' | b'[', b'\n' | b'\r']);
    input.skip_line()?;
    while is_pretty && matches!(input.bytes.peek(1)?, [b' ' | b'\t' | b'\r' | b'\n' | b'}' | b']'])
    {
        input.skip_line()?;
    }
    Ok(())
}
