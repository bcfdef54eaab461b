//! What a view needs of a reader.

use crate::Describe;
use alloc::sync::Arc;
use bjson_core::reference::References;
use bjson_core::{Key, Next, Result};

/// A reader that can find its way to a value.
///
/// Its [`try_array`](bjson_core::Source::try_array) and [`try_object`](bjson_core::Source::try_object) take every array and
/// every object. The defaults here scan; a format overrides what its layout makes quicker.
#[allow(clippy::missing_errors_doc, reason = "each method fails on bad input or an exceeded limit")]
pub trait Navigate<'de>: Describe<'de> + Clone {
    /// The format's name in messages.
    const NAME: &'static str;

    /// Whether a lookup jumps to its value, so that the bytes in between cost it nothing.
    const IS_INDEXED: bool = false;

    /// Whether a value is skipped by its stored length, and not by reading through it.
    #[doc(hidden)]
    const SKIPS_BY_LENGTH: bool = Self::IS_INDEXED;

    /// A lazy reader with the default options.
    fn open(bytes: &'de [u8]) -> Result<Self>;

    /// Checks the whole document.
    #[inline]
    fn validate(mut self) -> Result<()> {
        self.skip()?;
        self.finish()
    }

    /// Moves past the next value, and checks no more of it than is needed to find its end.
    #[inline]
    fn skip_unchecked(&mut self) -> Result<()> {
        self.pass()
    }

    /// Moves through any class names and references to the value that they lead to.
    #[inline]
    fn resolve(&mut self) -> Result<()> {
        self.settle()
    }

    /// If the next value is a reference, moves to its target, and stops before any class name there.
    #[inline]
    fn follow_reference(&mut self) -> Result<()> {
        Ok(())
    }

    /// Lets the copies of a reader find out only once where references lead. A reader that knows it
    /// leaves a copy of itself in an empty `store`; one that does not takes it from a full one.
    #[inline]
    fn share_references(&mut self, _store: &mut Option<Self>) {}

    /// The references of the whole document, if it has any.
    #[doc(hidden)]
    #[inline]
    fn references(&mut self) -> Result<Option<Arc<References>>> {
        Ok(None)
    }

    /// A copy that stands at one of the positions that [`references`](Self::references) has given.
    #[doc(hidden)]
    fn moved_to(&self, _position: usize) -> Self {
        self.clone()
    }

    /// If the next value is a wrapper in JSON text, opens it as the object that it is written as.
    #[doc(hidden)]
    #[inline]
    fn open_wrapper(&mut self) -> Result<Option<Self::Frame>> {
        Ok(None)
    }

    /// Is called before an iterator opens a container, and before it clones the reader for each item.
    /// Work that every clone would otherwise repeat, like building a table, is done here once, so
    /// that a walk over the whole document takes linear time.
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

    /// Moves to the member `t` or `i` if the next value is a timestamp, or returns false and stays.
    #[doc(hidden)]
    #[inline]
    fn enter_timestamp(&mut self, _key: &str) -> bool {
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

    /// The number of items in an array that has just been opened.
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

/// The number of items or members in the next value, if that is an array or an object. Afterwards
/// `reader` stands as far on as it had to read.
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

/// [`Navigate::skip_unchecked`] as a call, so that its code is made only once.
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
