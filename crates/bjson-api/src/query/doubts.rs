//! What a query has done that is valid, but seldom what its author wants.

use super::data::Data;
use bjson_core::Kind;

/// The likely mistakes that one run of a query or a test has met in a document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Doubts {
    /// A date, a time or a timestamp was compared with something that can never equal it.
    pub date_comparison: bool,
    /// An array was compared with something that is not an array.
    pub array_comparison: bool,
    /// A path asked a typed value for the key of its wrapper, as in `@._id['$oid']`.
    pub wrapper_key: bool,
}

impl Doubts {
    /// Considers two values that have turned out to be unequal and to have no order.
    #[inline]
    pub(super) fn note_unordered(&mut self, left: &Data<'_>, right: &Data<'_>) {
        let is_array = |data: &Data<'_>| matches!(data, Data::Unread(Kind::Array));
        // A comparison with null is the usual way to ask whether there is a value.
        if !matches!((left, right), (Data::Null, _) | (_, Data::Null)) {
            self.date_comparison |= left.is_time() || right.is_time();
            self.array_comparison |= is_array(left) != is_array(right);
        }
    }
}
