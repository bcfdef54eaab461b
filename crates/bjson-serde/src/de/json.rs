//! The types of `serde_json` that hold JSON text.

use crate::token::json;
use alloc::string::String;
use bjson_core::{Error, ErrorKind, Result, Source};
use bjson_text::Printer;
use bjson_types::serde_support::Part;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// Reads the next value as the text of a `RawValue`, which is what `to_json` prints. References are
/// expanded, since their paths would not be right within a part of the document.
#[inline(never)]
pub(super) fn raw_text<'de, S: Source<'de>>(source: &mut S, lossy: bool) -> Result<String> {
    let mut is_read = false;
    Printer::<false>::to_string(64, lossy, |out| {
        // The printer starts again if it meets a key that is not a string.
        if core::mem::replace(&mut is_read, true) {
            let cause = "a RawValue cannot hold a key that is not a string; read a Value instead";
            return Err(Error::new(ErrorKind::Mismatch, cause));
        }
        out.expand_references(true);
        out.copy_with_calls(source)
    })
}

/// Whether this program's `serde_json` was built with the feature `arbitrary_precision`.
static PRECISION: AtomicU8 = AtomicU8::new(UNKNOWN);
const UNKNOWN: u8 = 0;
const LIMITED: u8 = 1;
const ARBITRARY: u8 = 2;

#[inline]
pub(super) fn has_arbitrary_precision() -> bool {
    PRECISION.load(Relaxed) == ARBITRARY
}

/// Finds that out, once. `takes` says whether a type of `serde_json` can be read from a wrapper.
///
/// With the feature, those types parse the text under its private key. Without it they either
/// refuse every object or take every one.
#[inline]
pub(super) fn detect_precision<'de>(takes: impl Fn(Part<'_, 'de>) -> bool) {
    if PRECISION.load(Relaxed) == UNKNOWN {
        let takes = |text| takes(Part::Object(&[(json::NUMBER, Part::Text(text))]));
        PRECISION.store(if takes("1") && !takes("x") { ARBITRARY } else { LIMITED }, Relaxed);
    }
}
