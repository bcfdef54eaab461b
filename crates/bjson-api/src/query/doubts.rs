//! Tracks query operations that are valid but are rarely what the author intended.

use super::data::Data;
use bjson_core::Kind;

/// The likely mistakes that were detected while running a query or a filter on one
/// document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Doubts {
    /// A date, a time or a timestamp was compared with something that can never equal it.
    pub date_comparison: bool,
    /// An array was compared with something that is not an array.
    pub array_comparison: bool,
    /// A path looked up a wrapper's key in a typed value, as in `@._id['$oid']`.
    pub wrapper_key: bool,
}

impl Doubts {
    /// Records any likely mistake in a comparison whose values were unequal and
    /// unordered.
    #[inline]
    pub(super) fn note_unordered(&mut self, left: &Data<'_>, right: &Data<'_>) {
        let is_array = |data: &Data<'_>| matches!(data, Data::Unread(Kind::Array));
        // Comparing with null is the usual way to check whether there is a value.
        if !matches!((left, right), (Data::Null, _) | (_, Data::Null)) {
            self.date_comparison |= left.is_time() || right.is_time();
            self.array_comparison |= is_array(left) != is_array(right);
        }
    }
}
