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

/// One value in a document's bytes. It reads only what a call needs, and copies nothing that the
/// format stores as it is.
///
/// The bytes need not have been validated: a fault that a call comes upon is an error. A lookup that
/// finds nothing, also in a value of the wrong type, gives `None`. Lookups and accessors look through
/// class names and follow references.
#[derive(Clone, Debug)]
pub struct View<'de, R> {
    pub(crate) reader: R,
    #[cfg(feature = "serde")]
    config: bjson_serde::Config,
    lossy: bool,
    bytes: PhantomData<&'de [u8]>,
}

impl<'de, R: Navigate<'de>> View<'de, R> {
    /// The root value of `bytes`, with the default options.
    ///
    /// # Errors
    /// If the first bytes of the document are malformed.
    #[inline]
    pub fn new(bytes: &'de [u8]) -> Result<Self> {
        Ok(Self::of(R::open(bytes).map_err(named::<R>)?, &Settings::new()))
    }

    /// The next value of `reader`.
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

    /// The next value of `reader`, with this view's options.
    #[cfg(feature = "query")]
    pub(crate) fn with_reader(&self, reader: R) -> Self {
        Self { reader, ..*self }
    }

    /// A reader that stands before this value.
    #[inline]
    pub fn reader(&self) -> R {
        self.reader.clone()
    }

    /// The member with this key. Of several, it is the one that the format's own lookup finds. A BSON
    /// timestamp has the members `t` and `i`.
    ///
    /// # Errors
    /// If the bytes on the way are bad.
    #[inline]
    pub fn get(&self, key: &str) -> Result<Option<Self>> {
        self.moved(|reader| seek_key(reader, key))
    }

    /// The item at this index.
    ///
    /// # Errors
    /// If the bytes on the way are bad.
    #[inline]
    pub fn at(&self, index: usize) -> Result<Option<Self>> {
        self.follow(&[Step::Index(index)])
    }

    /// The value at a path like `$.a."b c"[2][#-1]`, given as text or as a parsed `Path`.
    ///
    /// # Errors
    /// If the path is malformed, or the bytes on the way are bad.
    #[cfg(feature = "json")]
    #[inline]
    pub fn path(&self, path: impl bjson_text::AsPath) -> Result<Option<Self>> {
        self.follow(path.as_path()?.steps())
    }

    /// The value to which these steps lead.
    ///
    /// # Errors
    /// If the bytes on the way are bad.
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

    /// The value to which `step` leads. If there is none and this is a wrapper in JSON text, like
    /// `{"$oid":…}`, the step may name one of the wrapper's own keys.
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

    /// The value to which this one refers if it is a reference, and else this value itself.
    ///
    /// A lookup follows the references on its way, but not one that it ends on. Accessors and
    /// `deserialize` follow that one too, while `kind`, `decode` and `to_json` show it as it is.
    ///
    /// # Errors
    /// If the reference leads nowhere or only to itself, or the bytes are bad.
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

    /// The items of an array.
    ///
    /// # Errors
    /// If the value is no array.
    pub fn items(&self) -> Result<Items<'de, R>> {
        self.opened(Kind::Array, R::try_array).map(|(view, frame)| Items::new(view, frame))
    }

    /// The keys and values of an object, in stored order.
    ///
    /// # Errors
    /// If the value is no object.
    pub fn members(&self) -> Result<Members<'de, R>> {
        self.opened(Kind::Object, R::try_object).map(|(view, frame)| Members::new(view, frame))
    }

    /// The number of items in an array, or of members in an object. Where the format does not store
    /// it, the values are skipped and counted.
    ///
    /// # Errors
    /// If the value is no array or object, or the bytes on the way are bad.
    pub fn len(&self) -> Result<usize> {
        match navigate::len(&mut self.reader()).map_err(named::<R>)? {
            Some(len) => Ok(len),
            None => Err(self.mismatch(&self.see::<true>(Purpose::Value)?, "an array or an object")),
        }
    }

    /// Whether an array has no items, or an object no members.
    ///
    /// # Errors
    /// If the value is no array or object, or its first bytes are bad.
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
