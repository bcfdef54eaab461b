//! Support for the `serde_json` types that contain JSON text.

use crate::token::json;
use alloc::{string::String, vec::Vec};
use bjson_core::{ErrorKind, Result, Source, text};
use bjson_text::Printer;
use bjson_types::{Adapter, serde_support::Part};
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// Reads the next value as the text of a `RawValue`. The text is plain JSON, in which a wrapper
/// would turn into an ordinary object, so any type that JSON lacks is a loss. References are
/// expanded, because their paths would be wrong within a fragment of the document.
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

/// Records whether this program's `serde_json` was built with the `arbitrary_precision` feature.
static PRECISION: AtomicU8 = AtomicU8::new(UNKNOWN);
const UNKNOWN: u8 = 0;
const LIMITED: u8 = 1;
const ARBITRARY: u8 = 2;

#[inline]
pub(super) fn has_arbitrary_precision() -> bool {
    PRECISION.load(Relaxed) == ARBITRARY
}

/// Detects the `arbitrary_precision` feature on the first call. `takes` returns true if a
/// `serde_json` type can be deserialized from the given wrapper.
///
/// With the feature, these types parse the text under `serde_json`'s private key. Without it, they
/// either reject every object or accept every object.
#[inline]
pub(super) fn detect_precision<'de>(takes: impl Fn(Part<'_, 'de>) -> bool) {
    if PRECISION.load(Relaxed) == UNKNOWN {
        let takes = |text| takes(Part::Object(&[(json::NUMBER, Part::Text(text))]));
        PRECISION.store(if takes("1") && !takes("x") { ARBITRARY } else { LIMITED }, Relaxed);
    }
}
