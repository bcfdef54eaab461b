//! Readers.

use crate::{Key, Loss, Next, Quirks, Result, Visit};

/// The bytes of a scalar of fixed size, as BSON stores them.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Fixed<'de> {
    ObjectId(&'de [u8; 12]),
    DateTime(&'de [u8; 8]),
    Decimal128(&'de [u8; 16]),
}

/// A reader of one document.
///
/// [`value`](Self::value) reads one value and tells a [`Visit`] what it is. For a container, the
/// visitor calls [`next_item`](Self::next_item) or [`next_key`](Self::next_key) and then `value`
/// in turn, until the container ends. The reader enforces the [`Limits`](crate::Limits).
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or an exceeded limit")]
pub trait Source<'de>: Sized {
    /// A container's state, kept on the caller's stack.
    type Frame: Copy;

    /// How this format differs from what generic code would assume.
    const QUIRKS: Quirks = Quirks::NONE;

    /// Whether no [`Next::Key`] needs an escape in JSON.
    const PLAIN_KEYS: bool = false;

    /// Reads the next value.
    fn value<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out>;

    /// Moves to the next item of an array, or past the array's end and returns false.
    fn next_item(&mut self, frame: &mut Self::Frame) -> Result<bool>;

    /// Reads the next key of an object if it is plain text in the input, or moves past the object's
    /// end. [`Next::Other`] is always allowed, and [`other_key`](Self::other_key) must then follow.
    fn try_key(&mut self, frame: &mut Self::Frame) -> Result<Next<'de>>;

    /// Reads what [`try_key`](Self::try_key) has left: any key, or for the object's end `None`. Only
    /// with `verbatim` may the key be a [`Key::Literal`].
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

    /// What U+FFFD stands for in the [`Key::Repaired`] that has just been read.
    fn key_repair(&self) -> Loss {
        Loss::LoneSurrogate
    }

    /// Sets whether invalid text is repaired from here on, and returns the previous setting.
    #[doc(hidden)]
    fn repair_text(&mut self, _on: bool) -> bool {
        false
    }

    /// After [`value`](Self::value) has failed on invalid text: whether the reader has moved past
    /// that whole value, and can go on.
    #[doc(hidden)]
    fn is_past_invalid_text(&self) -> bool {
        false
    }

    /// After an error from which the reader cannot go on: makes sure that a caller who ignores the
    /// error comes to the end of the innermost array.
    #[doc(hidden)]
    fn give_up(&mut self) {}

    /// Takes the next value if it is null.
    fn take_null(&mut self) -> Result<bool>;

    /// The offset of the next value, if the input is made of bytes.
    fn offset(&self) -> Option<usize>;

    /// The input, if it is BSON. A value's bytes then run from its offset to the offset after it.
    #[doc(hidden)]
    #[inline]
    fn bson(&self) -> Option<&'de [u8]> {
        None
    }

    /// Checks that nothing follows the root value.
    fn finish(&mut self) -> Result<()>;

    /// How many items or members are left, if the format says. The input is large enough for them.
    #[inline]
    fn remaining(&self, _frame: &Self::Frame) -> Option<usize> {
        None
    }

    /// Checks the next value and moves past it.
    #[inline]
    fn skip(&mut self) -> Result<()> {
        crate::check_value(self)
    }

    /// A shortcut beside `value` for a caller that expects a string. `None` means that nothing was
    /// read, and is always allowed. The same holds for the other `try_` methods.
    #[inline]
    fn try_str(&mut self) -> Result<Option<&'de str>> {
        Ok(None)
    }

    /// A shortcut for a boolean.
    #[inline]
    fn try_bool(&mut self) -> Result<Option<bool>> {
        Ok(None)
    }

    /// A shortcut for an integer.
    #[inline]
    fn try_i64(&mut self) -> Result<Option<i64>> {
        Ok(None)
    }

    /// A shortcut for a double.
    #[inline]
    fn try_f64(&mut self) -> Result<Option<f64>> {
        Ok(None)
    }

    /// A shortcut for an ObjectId, a date or a Decimal128 that is stored as in BSON.
    #[doc(hidden)]
    #[inline]
    fn try_fixed(&mut self) -> Option<Fixed<'de>> {
        None
    }

    /// A shortcut for the start of an array.
    #[inline]
    fn try_array(&mut self) -> Result<Option<Self::Frame>> {
        Ok(None)
    }

    /// A shortcut for the start of an object.
    #[inline]
    fn try_object(&mut self) -> Result<Option<Self::Frame>> {
        Ok(None)
    }
}
