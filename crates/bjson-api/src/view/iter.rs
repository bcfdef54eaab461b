//! Iterators over the values in a container.

use crate::{Navigate, View, view::named};
use alloc::{borrow::Cow, string::String};
use bjson_core::{Key, Result};
use core::{fmt, iter::FusedIterator};

/// The state that the two iterators share.
struct Walk<'de, R: Navigate<'de>> {
    view: View<'de, R>,
    /// `None` after the end or an error.
    frame: Option<R::Frame>,
    /// True if the reader is still positioned at the value that was returned last.
    is_on_value: bool,
}

impl<'de, R: Navigate<'de>> Walk<'de, R> {
    /// Skips the previous value and calls `advance`, which reads any key. Returns that key, and a view
    /// of the value after it.
    fn next<T, A>(&mut self, advance: A) -> Option<Result<(T, View<'de, R>)>>
    where
        A: FnOnce(&mut View<'de, R>, &mut R::Frame) -> Result<Option<T>>,
    {
        let mut frame = self.frame.take()?;
        let mut step = |advance: A| {
            if core::mem::replace(&mut self.is_on_value, true) {
                self.view.reader.skip_unchecked()?;
            }
            let Some(key) = advance(&mut self.view, &mut frame)? else { return Ok(None) };
            self.view.reader.prepare_iteration()?;
            self.frame = Some(frame);
            Ok(Some((key, self.view.clone())))
        };
        step(advance).map_err(named::<R>).transpose()
    }
}

/// An iterator over the items of an array. It ends after an error.
pub struct Items<'de, R: Navigate<'de>>(Walk<'de, R>);

impl<'de, R: Navigate<'de>> Items<'de, R> {
    pub(crate) fn new(view: View<'de, R>, frame: R::Frame) -> Self {
        Self(Walk { view, frame: Some(frame), is_on_value: false })
    }
}

impl<'de, R: Navigate<'de>> Iterator for Items<'de, R> {
    type Item = Result<View<'de, R>>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.0.next(|view, frame| Ok(view.reader.next_item(frame)?.then_some(())));
        found.map(|found| found.map(|((), item)| item))
    }
}

/// An iterator over the keys and values of an object. A key that is not a string is converted to
/// text, as Java would print it. The iterator ends after an error.
pub struct Members<'de, R: Navigate<'de>>(Walk<'de, R>);

impl<'de, R: Navigate<'de>> Members<'de, R> {
    pub(crate) fn new(view: View<'de, R>, frame: R::Frame) -> Self {
        Self(Walk { view, frame: Some(frame), is_on_value: false })
    }
}

impl<'de, R: Navigate<'de>> Iterator for Members<'de, R> {
    type Item = Result<(Cow<'de, str>, View<'de, R>)>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next(|view, frame| next_key_text(&mut view.reader, frame, view.lossy))
    }
}

/// Reads the next key of an object as text, or moves past the object's end.
#[inline]
pub(crate) fn next_key_text<'de, R: Navigate<'de>>(
    reader: &mut R,
    frame: &mut R::Frame,
    lossy: bool,
) -> Result<Option<Cow<'de, str>>> {
    Ok(Some(match reader.next_key(frame, false)? {
        None => return Ok(None),
        Some(Key::Str(text)) => text.into(),
        Some(Key::Repaired(_)) if !lossy => return Err(bjson_core::Error::lone_surrogate()),
        #[cfg(feature = "json")]
        Some(Key::Value) => bjson_types::KeyText::of(|text| text.copy(reader))?.into(),
        #[cfg(not(feature = "json"))]
        Some(Key::Value) => return Err(bjson_core::Loss::Key.refusal()),
        Some(key) => String::from(key.text().unwrap_or_default()).into(),
    }))
}

impl<'de, R: Navigate<'de>> FusedIterator for Items<'de, R> {}

impl<'de, R: Navigate<'de>> FusedIterator for Members<'de, R> {}

impl<'de, R: Navigate<'de>> fmt::Debug for Items<'de, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Items").field("offset", &self.0.view.reader.offset()).finish()
    }
}

impl<'de, R: Navigate<'de>> fmt::Debug for Members<'de, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Members").field("offset", &self.0.view.reader.offset()).finish()
    }
}
