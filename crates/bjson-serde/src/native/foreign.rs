//! What `native` needs of a type, and how that type is then written.

use super::sealed::{Form, Sealed};
use crate::token;
use bjson_core::{Kind, Rare};
use bjson_types::serde_support::{AsWrapper, Found, as_bson_type, is_bson_crate, read_scalar_of};
use bjson_types::{BigDecimal, Instant, small_plain_text};
use serde::{Deserializer, Serialize, Serializer, ser::Error};

/// A type that converts to one of ours, and back from it or from its text.
pub(super) trait Foreign: Sized {
    /// What the type holds, for messages.
    const EXPECTED: &str;

    /// The kind of scalar that the type is, if a format has one for it.
    const KIND: Option<Kind> = None;

    /// Calls `then` with the value in our type, unless it is beyond that type's range.
    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R>;

    fn from_found(found: Found<'_>) -> Option<Self>;

    /// The instant, if the type is a [`PointInTime`](super::PointInTime).
    fn instant(&self) -> Option<Instant> {
        None
    }
}

impl<T: Foreign> Sealed for T {
    fn write<S: Serializer>(&self, form: Form, serializer: S) -> Result<S::Ok, S::Error> {
        let name = if let Form::Date = form { token::DATE } else { token::RESTORABLE };
        let write = |value: Rare<'_>| serializer.serialize_newtype_struct(name, &Restorable(value));
        let written = match form {
            Form::Default => self.with_ours(write),
            Form::Date | Form::Instant => self.instant().map(|instant| write((&instant).into())),
        };
        written.unwrap_or_else(|| Err(Error::custom(format_args!("expected {}", T::EXPECTED))))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read_scalar_of(T::KIND, deserializer, T::EXPECTED, T::from_found)
    }
}

/// A value that its Rust type restores from text. So it is text for a human-readable serializer,
/// and for the `bson` crate's where BSON has no type for it.
struct Restorable<'a>(Rare<'a>);

impl Serialize for Restorable<'_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let is_text = if is_bson_crate::<S>() {
            match (as_bson_type(self.0), self.0) {
                (None, Rare::Instant(..)) => {
                    return Err(Error::custom("BSON cannot hold a part of a millisecond"));
                }
                (None, Rare::BigInt(bytes)) => {
                    Rare::big_as_i128(bytes).is_none_or(|value| i64::try_from(value).is_err())
                }
                (held, _) => held.is_none(),
            }
        } else {
            serializer.is_human_readable()
        };
        if is_text {
            serializer.serialize_str(small_plain_text(self.0).as_str())
        } else {
            AsWrapper(self.0).serialize(serializer)
        }
    }
}

impl Foreign for BigDecimal {
    const EXPECTED: &str = "a finite decimal";
    const KIND: Option<Kind> = Some(Kind::Decimal);

    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R> {
        Some(then(self.into()))
    }

    fn from_found(found: Found<'_>) -> Option<Self> {
        found.decimal()
    }
}
