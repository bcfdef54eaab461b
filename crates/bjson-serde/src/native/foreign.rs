//! The trait that `native` requires of a type, and the code that serializes such types.

use super::sealed::{Form, Sealed};
use crate::token;
use bjson_core::{Kind, Rare};
use bjson_types::serde_support::{AsWrapper, Found, as_bson_type, is_bson_crate, read_scalar_of};
use bjson_types::{BigDecimal, Instant, small_plain_text};
use serde::{Deserializer, Serialize, Serializer, ser::Error};

/// A type that can be converted to one of ours, and back from that type or from a string.
pub(super) trait Foreign: Sized {
    /// A description of the values that the type can represent, for error messages.
    const EXPECTED: &str;

    /// The kind of scalar that corresponds to the type, if any format has one.
    const KIND: Option<Kind> = None;

    /// Converts the value to our type and calls `then` with it. Returns `None` if it is out of
    /// range.
    fn with_ours<R>(&self, then: impl FnOnce(Rare<'_>) -> R) -> Option<R>;

    fn from_found(found: Found<'_>) -> Option<Self>;

    /// Returns the value as an instant, if the type is a [`PointInTime`](super::PointInTime).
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

/// A value that its Rust type can restore from a string. It is written as a string to
/// human-readable serializers, and also to the `bson` crate's serializer if BSON has no type for
/// it.
struct Restorable<'a>(Rare<'a>);

impl Serialize for Restorable<'_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let is_text = if is_bson_crate::<S>() {
            match (as_bson_type(self.0), self.0) {
                (None, Rare::Instant(..)) => {
                    return Err(Error::custom("BSON cannot hold a fraction of a millisecond"));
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
