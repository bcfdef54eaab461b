//! Lazy access to the values of a document.

mod iter;
mod navigate;
mod peek;

pub use iter::{Items, Members};
pub use navigate::Navigate;
#[cfg(feature = "query")]
pub(crate) use {
    iter::next_key_text,
    navigate::{len, next_child, skip_apart},
};

use crate::Settings;
use alloc::{borrow::Cow, format, string::String};
use bjson_core::{Error, ErrorKind, Kind, Result, Step};
use core::marker::PhantomData;
use peek::{Peek, Purpose, Seen};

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

    /// The member with this key. Of several, it is the one that the format's own lookup finds.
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

    #[inline]
    fn see<const VERBATIM: bool>(&self, purpose: Purpose) -> Result<Seen<'de>> {
        let seen = self.reader().value(Peek::<VERBATIM> { purpose, lossy: self.lossy });
        seen.map_err(|error| named::<R>(error.at(self.reader.offset())))
    }

    #[cold]
    fn mismatch(&self, found: &Seen<'_>, expected: &str) -> Error {
        let cause = format!("found {}, expected {expected}", found.kind());
        named::<R>(Error::new(ErrorKind::Mismatch, cause).at(self.reader.offset()))
    }

    /// The type. A reference has its own, so that a walk over all values ends even in a cycle.
    ///
    /// # Errors
    /// If the value's bytes are bad.
    pub fn kind(&self) -> Result<Kind> {
        self.see::<true>(Purpose::Kind).map(|seen| seen.kind())
    }

    /// The Java class name, if the value has one.
    ///
    /// # Errors
    /// If the value's bytes are bad.
    pub fn class_name(&self) -> Result<Option<String>> {
        Ok(if let Seen::Class(name) = self.see::<true>(Purpose::Class)? {
            Some(name)
        } else {
            None
        })
    }

    /// Whether it is null.
    ///
    /// # Errors
    /// If the value's bytes are bad.
    pub fn is_null(&self) -> Result<bool> {
        self.kind().map(|kind| kind == Kind::Null)
    }

    /// The boolean.
    ///
    /// # Errors
    /// If the value is no boolean.
    #[inline]
    pub fn as_bool(&self) -> Result<bool> {
        match self.see::<true>(Purpose::Value)? {
            Seen::Bool(value) => Ok(value),
            other => Err(self.mismatch(&other, "a boolean")),
        }
    }

    /// A number of any type that is whole and fits.
    ///
    /// # Errors
    /// If the value is no such number.
    #[inline]
    pub fn as_i64(&self) -> Result<i64> {
        match self.reader().try_i64() {
            Ok(Some(value)) => Ok(value),
            _ => self.as_whole("a whole number that fits i64"),
        }
    }

    /// A number of any type that is whole and fits.
    ///
    /// # Errors
    /// If the value is no such number.
    pub fn as_u64(&self) -> Result<u64> {
        self.as_whole("a whole number that fits u64")
    }

    #[inline(never)]
    fn as_whole<T: TryFrom<i128>>(&self, expected: &str) -> Result<T> {
        let seen = self.see::<true>(Purpose::Value)?;
        let whole = match seen {
            Seen::Integer(value) => Some(value),
            Seen::Float(value) => bjson_core::to_integer(value),
            _ => None,
        };
        whole.and_then(|whole| whole.try_into().ok()).ok_or_else(|| self.mismatch(&seen, expected))
    }

    /// The double nearest to a number of any type. Big numbers need the `json` feature.
    ///
    /// # Errors
    /// If the value is no number.
    #[inline]
    pub fn as_f64(&self) -> Result<f64> {
        if let Ok(Some(value)) = self.reader().try_f64() {
            return Ok(value);
        } else if let Ok(Some(value)) = self.reader().try_i64() {
            return Ok(value as f64);
        }
        self.any_f64()
    }

    #[inline(never)]
    fn any_f64(&self) -> Result<f64> {
        match self.see::<true>(Purpose::Value)? {
            Seen::Float(value) | Seen::Big(_, Some(value)) => Ok(value),
            Seen::Integer(value) => Ok(value as f64),
            other => Err(self.mismatch(&other, "a number")),
        }
    }

    /// The string. It is borrowed, unless it has escapes or is stored in another encoding.
    ///
    /// # Errors
    /// If the value is no string.
    #[inline]
    pub fn as_str(&self) -> Result<Cow<'de, str>> {
        match self.see::<false>(Purpose::Value)? {
            Seen::Str(text) => Ok(text),
            other => Err(self.mismatch(&other, "a string")),
        }
    }

    /// The bytes, of any subtype. They are borrowed, unless they are stored in groups of 7 bits.
    ///
    /// # Errors
    /// If the value is no binary data.
    pub fn as_bytes(&self) -> Result<Cow<'de, [u8]>> {
        match self.see::<true>(Purpose::Value)? {
            Seen::Bytes(bytes) => Ok(bytes),
            other => Err(self.mismatch(&other, "binary data")),
        }
    }

    /// Decodes this value alone into a Rust type, which may borrow from the bytes.
    ///
    /// # Errors
    /// If its bytes are bad, or it is not what `T` takes.
    #[cfg(feature = "serde")]
    pub fn deserialize<T: serde::Deserialize<'de>>(&self) -> Result<T> {
        self.deserialize_seed(PhantomData)
    }

    /// Gives this value alone to a serde seed, which is a deserializer with state.
    ///
    /// # Errors
    /// If its bytes are bad, or it is not what `seed` takes.
    #[cfg(feature = "serde")]
    pub fn deserialize_seed<T: serde::de::DeserializeSeed<'de>>(
        &self,
        seed: T,
    ) -> Result<T::Value> {
        bjson_serde::deserialize_seed(&mut self.reader(), &self.config, seed).map_err(named::<R>)
    }

    /// Decodes this value alone into a `Value`.
    ///
    /// # Errors
    /// If its bytes are bad.
    #[cfg(feature = "json")]
    pub fn decode(&self) -> Result<bjson_value::Value> {
        bjson_value::Value::from_source(&mut self.reader(), self.lossy).map_err(named::<R>)
    }

    /// This value alone as JSON.
    ///
    /// # Errors
    /// If its bytes are bad.
    #[cfg(feature = "json")]
    pub fn to_json(&self) -> Result<String> {
        bjson_text::Printer::<false>::to_string(64, self.lossy, |out| out.copy(&mut self.reader()))
            .map_err(named::<R>)
    }

    /// This value alone as JSON, with a line for each value.
    ///
    /// # Errors
    /// If its bytes are bad.
    #[cfg(feature = "json")]
    pub fn to_json_pretty(&self) -> Result<String> {
        self.to_json().map(|json| crate::ops::indent(&json))
    }

    /// This value alone as the JSON that the owner of the data would write: with no wrappers or class
    /// names, keys as text, ids and dates as strings, and references expanded. A reference that makes
    /// a cycle or leads nowhere stays as `{"$ref":…}`, and NaN and the infinities become null.
    ///
    /// # Errors
    /// If its bytes are bad, or its references exceed the expansion limit.
    #[cfg(feature = "json")]
    pub fn to_plain_json(&self) -> Result<String> {
        use bjson_text::Printer;
        let mut out = Printer::<false>::new(alloc::vec::Vec::new(), true).plain(self.lossy);
        Printer::document(&mut out, |out| out.copy(&mut self.reader())).map_err(named::<R>)?;
        bjson_core::text::into_string(core::mem::take(out.sink.buffer().lend()))
    }
}

#[cold]
pub(crate) fn named<'de, R: Navigate<'de>>(error: Error) -> Error {
    error.in_format(R::NAME)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn seek_key<'de, R: Navigate<'de>>(reader: &mut R, key: &str) -> Result<bool> {
    reader.resolve()?;
    reader.try_object()?.map_or(Ok(false), |frame| reader.seek_key(frame, key))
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
