//! Counts the losses in JSON text that is not valid UTF-8. The text is repaired before it is read,
//! so the reader never sees the invalid bytes and cannot count them.

use crate::{Loss, Losses, Path};
use bjson_api::Settings;
use bjson_core::Source;
use bjson_text::Lexer;

/// Returns the losses caused by repairing `json`, whose document number is `document`.
#[cold]
pub(crate) fn losses(json: &[u8], document: u64, settings: &Settings) -> Losses {
    // Parsing the text up to the first invalid byte fails at that point, and the error contains the
    // path.
    let before = json.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let error = Lexer::new(before, settings.syntax(), &settings.limits).skip().err();
    let path = error.and_then(|error| Path::parse(&error.path()).ok());
    let steps = path.as_ref().map_or(&[][..], Path::steps);
    Losses::of(Loss::InvalidText, count_damaged_strings(json), document, steps)
}

/// Counts the strings and keys that contain invalid UTF-8. Two invalid sequences are in different
/// strings if there is an unescaped quote between them.
fn count_damaged_strings(json: &[u8]) -> u64 {
    let mut count = 0;
    for chunk in json.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()) {
        let mut is_escaped = false;
        let has_quote = chunk.valid().bytes().any(|byte| {
            let is_quote = byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            is_quote
        });
        count += u64::from(has_quote || count == 0);
    }
    count
}
