//! Lazy access to the values of a document.

mod accessors;
#[cfg(feature = "json")]
mod decode;
mod iter;
mod navigate;
mod peek;

pub use iter::{Items, Members};
pub use navigate::Navigate;
#[cfg(feature = "query")]
pub(crate) use {
    iter::next_key_text,
    navigate::{enter_member, len, next_child, skip_apart},
};

use crate::Settings;
use alloc::format;
use bjson_core::{Error, Kind, Result, Step};
use core::marker::PhantomData;
use peek::Purpose;

/// A view of one value in a document's bytes. It reads only what each call needs, and does not copy
/// data that can be borrowed directly.
///
/// The bytes do not have to be validated first: a call that reaches malformed data returns an
/// error. A lookup that finds nothing returns `None`, even if the value has the wrong type for it.
/// Lookups and accessors ignore class names and follow references.
#[derive(Clone, Debug)]
pub struct View<'de, R> {
    pub(crate) reader: R,
    #[cfg(feature = "serde")]
    config: bjson_serde::Config,
    lossy: bool,
    bytes: PhantomData<&'de [u8]>,
}

impl<'de, R: Navigate<'de>> View<'de, R> {
    /// Creates a view of the root value of `bytes`, with the default options.
    ///
    /// # Errors
    /// If the first bytes of the document are malformed.
    #[inline]
    pub fn new(bytes: &'de [u8]) -> Result<Self> {
        Ok(Self::of(R::open(bytes).map_err(named::<R>)?, &Settings::new()))
    }

    /// Creates a view of the next value of `reader`.
    #[doc(hidden)]
    #[inline]
    pub fn of(reader: R, settings: &Settings) -> Self {
        Self {
            reader,
            #[cfg(feature = "serde")]
            config: settings.for_deserializer(),
            lossy: settings.lossy,
            bytes: PhantomData,
        }
    }

    /// Creates a view of the next value of `reader`, with this view's options.
    #[cfg(feature = "query")]
    pub(crate) fn with_reader(&self, reader: R) -> Self {
        Self { reader, ..*self }
    }

    /// Returns a reader positioned at this value.
    #[inline]
    pub fn reader(&self) -> R {
        self.reader.clone()
    }

    /// Returns the member with this key. If there are several, returns the one that the format's
    /// own lookup finds. A BSON timestamp has the members `t` and `i`.
    ///
    /// # Errors
    /// If the lookup reaches malformed data.
    #[inline]
    pub fn get(&self, key: &str) -> Result<Option<Self>> {
        self.moved(|reader| seek_key(reader, key))
    }

    /// Returns the item at this index.
    ///
    /// # Errors
    /// If the lookup reaches malformed data.
    #[inline]
    pub fn at(&self, index: usize) -> Result<Option<Self>> {
        self.follow(&[Step::Index(index)])
    }

    /// Returns the value at a path such as `$.a."b c"[2][#-1]`, given as text or as a parsed
    /// `Path`.
    ///
    /// # Errors
    /// If the path is malformed, or the lookup reaches malformed data.
    #[cfg(feature = "json")]
    #[inline]
    pub fn path(&self, path: impl bjson_text::AsPath) -> Result<Option<Self>> {
        self.follow(path.as_path()?.steps())
    }

    /// Returns the value that these steps lead to.
    ///
    /// # Errors
    /// If the lookup reaches malformed data.
    #[inline]
    pub fn follow(&self, steps: &[Step]) -> Result<Option<Self>> {
        self.moved(|reader| {
            for (taken, step) in steps.iter().enumerate() {
                match seek(reader, step) {
                    Ok(true) => {}
                    Ok(false) => return Ok(false),
                    Err(error) => {
                        return Err(steps[..taken].iter().cloned().rfold(error, Error::within));
                    }
                }
            }
            Ok(true)
        })
    }

    /// Returns the value that `step` leads to. If there is none and this is a wrapper in JSON text,
    /// such as `{"$oid":…}`, the step may name one of the wrapper's own keys.
    #[doc(hidden)]
    #[inline]
    pub fn step_or_wrapper_key(&self, step: &Step) -> Result<Option<Self>> {
        match (self.follow(core::slice::from_ref(step)), step) {
            (found @ (Ok(None) | Err(_)), Step::Key(key)) if key.starts_with('$') => {
                let inside = self.moved(|reader| match reader.open_wrapper()? {
                    Some(frame) => reader.seek_key(frame, key),
                    None => Ok(false),
                })?;
                inside.map_or(found, |inside| Ok(Some(inside)))
            }
            (found, _) => found,
        }
    }

    /// Returns the target of this value if it is a reference, and otherwise the value itself.
    ///
    /// A lookup follows the references along its path, but not one that it ends on. Accessors and
    /// `deserialize` also follow that last reference, whereas `kind`, `decode` and `to_json` show
    /// the reference itself.
    ///
    /// # Errors
    /// If the reference is dangling or leads only to itself, or the bytes are malformed.
    pub fn target(&self) -> Result<Self> {
        let mut target = self.clone();
        target.reader.follow_reference().map_err(named::<R>)?;
        Ok(target)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn moved(&self, seek: impl FnOnce(&mut R) -> Result<bool>) -> Result<Option<Self>> {
        let mut found = self.clone();
        Ok(seek(&mut found.reader).map_err(named::<R>)?.then_some(found))
    }

    /// Returns an iterator over the items of an array.
    ///
    /// # Errors
    /// If the value is not an array.
    pub fn items(&self) -> Result<Items<'de, R>> {
        self.opened(Kind::Array, R::try_array).map(|(view, frame)| Items::new(view, frame))
    }

    /// Returns an iterator over the keys and values of an object, in stored order.
    ///
    /// # Errors
    /// If the value is not an object.
    pub fn members(&self) -> Result<Members<'de, R>> {
        self.opened(Kind::Object, R::try_object).map(|(view, frame)| Members::new(view, frame))
    }

    /// Returns the number of items in an array or members in an object. If the format does not
    /// store the count, this skips over the values to count them.
    ///
    /// # Errors
    /// If the value is not an array or an object, or counting reaches malformed data.
    pub fn len(&self) -> Result<usize> {
        match navigate::len(&mut self.reader()).map_err(named::<R>)? {
            Some(len) => Ok(len),
            None => Err(self.mismatch(&self.see::<true>(Purpose::Value)?, "an array or an object")),
        }
    }

    /// Returns true if an array has no items or an object has no members.
    ///
    /// # Errors
    /// If the value is not an array or an object, or its first bytes are malformed.
    pub fn is_empty(&self) -> Result<bool> {
        Ok(match self.items() {
            Ok(mut items) => items.next().transpose()?.is_none(),
            Err(_) => match self.members() {
                Ok(mut members) => members.next().transpose()?.is_none(),
                Err(_) => self.len()? == 0,
            },
        })
    }

    fn opened(
        &self,
        kind: Kind,
        open: fn(&mut R) -> Result<Option<R::Frame>>,
    ) -> Result<(Self, R::Frame)> {
        let mut view = self.clone();
        let reader = &mut view.reader;
        reader.resolve().map_err(named::<R>)?;
        reader.prepare_iteration().map_err(named::<R>)?;
        match open(reader).map_err(named::<R>)? {
            Some(frame) => Ok((view, frame)),
            None => Err(self.mismatch(&self.see::<true>(Purpose::Value)?, &format!("{kind}"))),
        }
    }
}

#[cold]
pub(crate) fn named<'de, R: Navigate<'de>>(error: Error) -> Error {
    error.in_format(R::NAME)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn seek_key<'de, R: Navigate<'de>>(reader: &mut R, key: &str) -> Result<bool> {
    reader.resolve()?;
    navigate::enter_member(reader, key)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn seek<'de, R: Navigate<'de>>(reader: &mut R, step: &Step) -> Result<bool> {
    if let Step::Key(key) = step {
        return seek_key(reader, key);
    }
    reader.resolve()?;
    let Some(frame) = reader.try_array()? else { return Ok(false) };
    let index = match *step {
        Step::Index(index) => Some(index),
        Step::FromEnd(back) => reader.count(frame)?.checked_sub(back),
        _ => None,
    };
    index.map_or(Ok(false), |index| reader.seek_index(frame, index))
}
