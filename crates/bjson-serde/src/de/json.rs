//! The types of `serde_json` that hold JSON text.

use crate::token::json;
use alloc::{string::String, vec::Vec};
use bjson_core::{ErrorKind, Result, Source, text};
use bjson_text::Printer;
use bjson_types::{Adapter, serde_support::Part};
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// Reads the next value as the text of a `RawValue`. That text is written as plain JSON, where a
/// wrapper would become an object, so a type that JSON lacks is a loss. References are expanded, since
/// their paths would not be right within a part of the document.
#[inline(never)]
pub(super) fn raw_text<'de, S: Source<'de>>(source: &mut S, lossy: bool) -> Result<String> {
    let without_wrappers = Printer::<false>::new(Vec::with_capacity(64), true).sink;
    let mut out = Adapter::new(without_wrappers, "JSON", lossy);
    out.expand_references(true);
    out.lose_decimal128();
    Printer::document(&mut out, |out| out.copy_with_calls(source)).map_err(|error| match error
        .kind()
    {
        ErrorKind::Loss(_) => error.with_context("read a Value instead of a RawValue, which is "),
        _ => error,
    })?;
    text::into_string(core::mem::take(out.sink.buffer().lend()))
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
