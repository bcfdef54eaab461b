//! The account of JSON text that is not UTF-8. It is repaired before it is read, so its reader sees no
//! fault to count.

use crate::{Loss, Losses, Path};
use bjson_api::Settings;
use bjson_core::Source;
use bjson_text::Lexer;

/// What repairing `json`, which is document number `document`, loses.
#[cold]
pub(crate) fn losses(json: &[u8], document: u64, settings: &Settings) -> Losses {
    // Text that is cut off at the first fault fails there, and the error has the path.
    let before = json.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let error = Lexer::new(before, settings.syntax(), &settings.limits).skip().err();
    let path = error.and_then(|error| Path::parse(&error.path()).ok());
    let steps = path.as_ref().map_or(&[][..], Path::steps);
    Losses::of(Loss::InvalidText, count_damaged_strings(json), document, steps)
}

/// Counts the strings and keys with a fault. Two faults are in different strings if a quote that is not
/// escaped lies between them.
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
