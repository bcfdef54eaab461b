//! The reader operations that views depend on.

use crate::Describe;
use alloc::sync::Arc;
use bjson_core::{Key, Next, Result};
use bjson_sharing::reference::References;

/// A reader that can seek to a value.
///
/// Its [`try_array`](bjson_core::Source::try_array) and
/// [`try_object`](bjson_core::Source::try_object) must accept every array and every object. The
/// default methods scan the data. A format overrides those that its layout can do faster.
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or an exceeded limit")]
pub trait Navigate<'de>: Describe<'de> + Clone {
    /// The format's name in messages.
    const NAME: &'static str;

    /// True if a lookup jumps directly to its value, so that the bytes in between cost nothing.
    const IS_INDEXED: bool = false;

    /// True if a value is skipped by using its stored length rather than by reading through it.
    #[doc(hidden)]
    const SKIPS_BY_LENGTH: bool = Self::IS_INDEXED;

    /// Creates a lazy reader with the default options.
    fn open(bytes: &'de [u8]) -> Result<Self>;

    /// Checks the whole document.
    #[inline]
    fn validate(mut self) -> Result<()> {
        self.skip()?;
        self.finish()
    }

    /// Skips the next value, checking only as much as is needed to find its end.
    #[inline]
    fn skip_unchecked(&mut self) -> Result<()> {
        self.pass()
    }

    /// Moves past any class names and follows any references to the underlying value.
    #[inline]
    fn resolve(&mut self) -> Result<()> {
        self.settle()
    }

    /// If the next value is a reference, moves to its target, and stops before any class name there.
    #[inline]
    fn follow_reference(&mut self) -> Result<()> {
        Ok(())
    }

    /// Lets the clones of a reader resolve references only once. A reader that has resolved them
    /// saves a clone of itself in `store`, if that is empty. A reader that has not takes the result
    /// from `store`.
    #[inline]
    fn share_references(&mut self, _store: &mut Option<Self>) {}

    /// Returns the references of the whole document, if it has any.
    #[doc(hidden)]
    #[inline]
    fn references(&mut self) -> Result<Option<Arc<References>>> {
        Ok(None)
    }

    /// Returns a clone at one of the positions that [`references`](Self::references) returned.
    #[doc(hidden)]
    fn moved_to(&self, _position: usize) -> Self {
        self.clone()
    }

    /// If the next value is a wrapper in JSON text, opens it as an ordinary object.
    #[doc(hidden)]
    #[inline]
    fn open_wrapper(&mut self) -> Result<Option<Self::Frame>> {
        Ok(None)
    }

    /// Called before an iterator opens a container, and before it clones the reader for each item.
    /// Use it for work that every clone would otherwise repeat, such as building a table, so that a
    /// walk over the whole document takes linear time.
    #[inline]
    fn prepare_iteration(&mut self) -> Result<()> {
        self.secure()
    }

    /// Moves to the value of the member with this key, or returns false.
    #[inline]
    fn seek_key(&mut self, mut frame: Self::Frame, key: &str) -> Result<bool> {
        loop {
            let is_equal = match self.try_key(&mut frame)? {
                Next::Key(found) => found == key,
                Next::End => return Ok(false),
                Next::Other => match self.other_key(&mut frame, false)? {
                    Some(Key::Value) => self.skip_unchecked().map(|()| false)?,
                    Some(found) => found.text() == Some(key),
                    None => return Ok(false),
                },
            };
            if is_equal {
                return Ok(true);
            }
            self.skip_unchecked()?;
        }
    }

    /// Moves to the member `t` or `i` if the next value is a timestamp. Otherwise returns false
    /// without moving.
    #[doc(hidden)]
    #[inline]
    fn enter_timestamp(&mut self, _key: &str) -> bool {
        false
    }

    /// Returns true if the next value is known to be a scalar, without a class name and not a
    /// reference. Returning false is always allowed.
    #[doc(hidden)]
    #[inline]
    fn is_at_plain_scalar(&self) -> bool {
        false
    }

    /// Moves to the item with this index, or returns false.
    #[inline]
    fn seek_index(&mut self, mut frame: Self::Frame, mut index: usize) -> Result<bool> {
        while self.next_item(&mut frame)? {
            let Some(left) = index.checked_sub(1) else { return Ok(true) };
            index = left;
            self.skip_unchecked()?;
        }
        Ok(false)
    }

    /// Returns the number of items in an array that has just been opened.
    fn count(&self, mut frame: Self::Frame) -> Result<usize> {
        if let Some(count) = self.remaining(&frame) {
            return Ok(count);
        }
        let (mut ahead, mut count) = (self.clone(), 0);
        while ahead.next_item(&mut frame)? {
            ahead.skip_unchecked()?;
            count += 1;
        }
        Ok(count)
    }

    #[doc(hidden)]
    #[inline]
    fn pass(&mut self) -> Result<()> {
        self.skip()
    }

    #[doc(hidden)]
    #[inline]
    fn settle(&mut self) -> Result<()> {
        Ok(())
    }

    #[doc(hidden)]
    #[inline]
    fn secure(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Moves from the next value to its member with this key, or returns false.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn enter_member<'de, R: Navigate<'de>>(reader: &mut R, key: &str) -> Result<bool> {
    if reader.enter_timestamp(key) {
        return Ok(true);
    }
    reader.try_object()?.map_or(Ok(false), |frame| reader.seek_key(frame, key))
}

/// Returns the number of items or members in the next value, if it is an array or an object.
/// `reader` is left wherever it had to stop reading.
pub(crate) fn len<'de, R: Navigate<'de>>(reader: &mut R) -> Result<Option<usize>> {
    reader.resolve()?;
    let (mut frame, is_array) = match reader.try_array()? {
        Some(frame) => (frame, true),
        None => match reader.try_object()? {
            Some(frame) => (frame, false),
            None => return Ok(None),
        },
    };
    if let Some(count) = reader.remaining(&frame) {
        return Ok(Some(count));
    }
    let mut count = 0;
    while next_child(reader, &mut frame, is_array)? {
        skip_apart(reader)?;
        count += 1;
    }
    Ok(Some(count))
}

/// Moves to the next item, or past the key of the next member. Returns false at the container's end.
#[inline(never)]
pub(crate) fn next_child<'de, R: Navigate<'de>>(
    reader: &mut R,
    frame: &mut R::Frame,
    is_array: bool,
) -> Result<bool> {
    if is_array {
        return reader.next_item(frame);
    }
    match reader.next_key(frame, true)? {
        Some(Key::Value) => skip_apart(reader).map(|()| true),
        key => Ok(key.is_some()),
    }
}

/// A non-inlined [`Navigate::skip_unchecked`], so that its code is generated only once.
#[inline(never)]
pub(crate) fn skip_apart<'de>(reader: &mut impl Navigate<'de>) -> Result<()> {
    reader.skip_unchecked()
}

#[cfg(feature = "json")]
impl<'de> Navigate<'de> for bjson_text::Lexer<'de> {
    const NAME: &'static str = "JSON";

    fn open(bytes: &'de [u8]) -> Result<Self> {
        let text = bjson_core::text::utf8(bytes, 0)?;
        Ok(Self::new(text, bjson_text::Syntax::default(), &bjson_core::Limits::new()))
    }
}

#[cfg(feature = "json")]
impl<'de> Navigate<'de> for bjson_text::TypedLexer<'de> {
    const NAME: &'static str = "JSON";

    fn open(bytes: &'de [u8]) -> Result<Self> {
        let text = bjson_core::text::utf8(bytes, 0)?;
        Ok(Self::new(text, bjson_text::Syntax::default(), &bjson_core::Limits::new()))
    }

    fn resolve(&mut self) -> Result<()> {
        self.move_to_target(true)
    }

    #[inline]
    fn enter_timestamp(&mut self, key: &str) -> bool {
        Self::enter_timestamp(self, key)
    }

    #[inline]
    fn skip_unchecked(&mut self) -> Result<()> {
        self.skip_by_brackets()
    }

    fn follow_reference(&mut self) -> Result<()> {
        self.move_to_target(false)
    }

    #[inline]
    fn share_references(&mut self, store: &mut Option<Self>) {
        self.share_survey(store);
    }

    #[inline]
    fn references(&mut self) -> Result<Option<Arc<References>>> {
        self.survey_if_needed()
    }

    fn moved_to(&self, position: usize) -> Self {
        Self::moved_to(self, position)
    }

    fn open_wrapper(&mut self) -> Result<Option<Self::Frame>> {
        Self::open_wrapper(self)
    }

    #[inline]
    fn prepare_iteration(&mut self) -> Result<()> {
        self.prepare_survey();
        Ok(())
    }

    crate::renamed_methods!(pass, settle, secure);
}
