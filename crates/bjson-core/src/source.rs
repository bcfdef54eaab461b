//! The trait that readers implement.

use crate::{Key, Kind, Loss, Next, Quirks, Result, Visit};

/// A reader for one document.
///
/// [`value`](Self::value) reads one value and reports it to a [`Visit`]. For a container, the
/// visitor alternates between [`next_item`](Self::next_item) or [`next_key`](Self::next_key) and
/// `value` until the container ends. The reader enforces the [`Limits`](crate::Limits).
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or an exceeded limit")]
pub trait Source<'de>: Sized {
    /// A container's state, kept on the caller's stack.
    type Frame: Copy;

    /// How this format differs from what generic code would assume.
    const QUIRKS: Quirks = Quirks::NONE;

    /// True if a [`Next::Key`] never needs escaping in JSON.
    const PLAIN_KEYS: bool = false;

    /// The name of the encoding in which [`try_encoded`](Self::try_encoded) offers values, if any.
    const ENCODING: Option<&'static str> = None;

    /// Reads the next value.
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out>;

    /// Moves to the next item of an array. At the end, moves past the array and returns false.
    fn next_item(&mut self, frame: &mut Self::Frame) -> Result<bool>;

    /// Reads the next key if it can be borrowed from the input, or moves past the object's end. It
    /// may always return [`Next::Other`], and [`other_key`](Self::other_key) must then be called.
    fn try_key(&mut self, frame: &mut Self::Frame) -> Result<Next<'de>>;

    /// Reads a key that [`try_key`](Self::try_key) did not, or returns `None` at the object's end.
    /// The key may be a [`Key::Literal`] only if `verbatim` is true.
    fn other_key(&mut self, _frame: &mut Self::Frame, _verbatim: bool) -> Result<Option<Key<'de>>> {
        Ok(None)
    }

    /// Reads any key, or moves past the end and returns `None`. Hot loops call [`try_key`](Self::try_key)
    /// and [`other_key`](Self::other_key) themselves, since a [`Key`] does not fit in registers.
    #[inline]
    fn next_key(&mut self, frame: &mut Self::Frame, verbatim: bool) -> Result<Option<Key<'de>>> {
        match self.try_key(frame)? {
            Next::Key(text) => Ok(Some(Key::Str(text))),
            Next::End => Ok(None),
            Next::Other => self.other_key(frame, verbatim),
        }
    }

    /// Returns what U+FFFD replaced in the [`Key::Repaired`] that was just read.
    fn key_repair(&self) -> Loss {
        Loss::LoneSurrogate
    }

    /// Sets whether invalid text is repaired from here on, and returns the previous setting.
    #[doc(hidden)]
    fn repair_text(&mut self, _on: bool) -> bool {
        false
    }

    /// Returns true if the reader has moved past the whole value and can continue, after
    /// [`value`](Self::value) has failed on invalid text.
    #[doc(hidden)]
    fn is_past_invalid_text(&self) -> bool {
        false
    }

    /// Called after an unrecoverable error, to ensure that a caller that ignores the error still
    /// reaches the end of the innermost array.
    #[doc(hidden)]
    fn give_up(&mut self) {}

    /// Consumes the next value and returns true if it is null.
    fn take_null(&mut self) -> Result<bool>;

    /// Returns the offset of the next value, if the input consists of bytes.
    fn offset(&self) -> Option<usize>;

    /// Checks that nothing follows the root value.
    fn finish(&mut self) -> Result<()>;

    /// Returns how many items or members remain, if known. The input is large enough for them.
    #[inline]
    fn remaining(&self, _frame: &Self::Frame) -> Option<usize> {
        None
    }

    /// Like [`remaining`](Self::remaining) for an array, but may look ahead to count a few items.
    #[inline]
    fn count_items(&self, frame: &Self::Frame) -> Option<usize> {
        self.remaining(frame)
    }

    /// Validates and skips the next value.
    #[inline]
    fn skip(&mut self) -> Result<()> {
        crate::check_value(self)
    }

    /// Reads a string without going through `value`. Like the other shortcuts below, it may always
    /// return `None`, which means that nothing was read.
    #[inline]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        Ok(None)
    }

    /// Tries to read a string in another encoding, after [`try_str`](Self::try_str) has declined it.
    #[doc(hidden)]
    #[inline]
    fn try_transcoded<'a>(&mut self, _out: &'a mut crate::Transcoder) -> Option<&'a str> {
        None
    }

    /// Tries to read a decimal, a date or a time of exactly this `kind`. A decimal keeps its digits in
    /// `unscaled`, and its scale must fit 24 bits.
    #[doc(hidden)]
    #[inline]
    fn try_scalar<'a>(
        &mut self,
        _: crate::Kind,
        _unscaled: &'a mut [u8; 8],
    ) -> Option<crate::Rare<'a>> {
        None
    }

    /// Tries to read a boolean.
    #[inline]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        Ok(None)
    }

    /// Tries to read an integer.
    #[inline]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        Ok(None)
    }

    /// Tries to read a double.
    #[inline]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        Ok(None)
    }

    /// Offers the next value in its [`ENCODING`](Self::ENCODING) to a caller that knows that
    /// encoding. `parse` receives the value's type and the unvalidated input from the value on. It
    /// returns a result and the number of bytes to consume: the value's length, or 0 to only look.
    #[inline]
    fn try_encoded<T>(
        &mut self,
        _parse: impl FnOnce(Kind, &'de [u8]) -> Option<(T, usize)>,
    ) -> Option<T> {
        None
    }

    /// Tries to read an array of exactly `N` doubles. `N` is small, and is 0 for an empty array.
    #[inline]
    fn try_doubles<const N: usize>(&mut self) -> Option<[f64; N]> {
        None
    }

    /// Tries to read the start of an array.
    #[inline]
    fn try_array(&mut self) -> Result<Option<Self::Frame>> {
        Ok(None)
    }

    /// Tries to read the start of an object.
    #[inline]
    fn try_object(&mut self) -> Result<Option<Self::Frame>> {
        Ok(None)
    }
}
