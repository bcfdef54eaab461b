//! The ways in which a conversion can lose information.

use crate::{Error, ErrorKind, Kind, Result};
use core::fmt;

/// Something that the target of a conversion cannot represent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Loss {
    /// An integer that would be rounded.
    Integer,
    /// A decimal that would be rounded.
    Decimal,
    /// NaN or an infinity.
    NonFinite,
    /// The sub-millisecond part of an instant.
    SubMillisecond,
    /// The subtype of a binary value.
    BinarySubtype,
    /// A value of a type that the target lacks.
    Type(Kind),
    /// The class name around a value.
    ClassName,
    /// A key that is not a string.
    Key,
    /// A NUL in a key.
    NulInKey,
    /// A root that is not an object.
    Root,
    /// Half of a UTF-16 surrogate pair in a string.
    LoneSurrogate,
    /// Bytes in a string or key that are not valid in its encoding.
    InvalidText,
    /// The target of a reference whose path matches several elements of a Java set.
    AmbiguousReference,
}

impl Loss {
    /// Describes what is written instead when losses are allowed.
    pub const fn stand_in(self) -> &'static str {
        match self {
            Self::Integer | Self::Decimal => "the nearest double",
            Self::NonFinite | Self::AmbiguousReference | Self::Type(Kind::Undefined) => "null",
            Self::SubMillisecond => "the date in whole milliseconds",
            Self::BinarySubtype => "the plain bytes",
            Self::Type(Kind::Bytes) => "a base64 string (a UUID as its usual text)",
            Self::Type(Kind::ObjectId) => "a hex string",
            Self::Type(
                Kind::DateTime
                | Kind::Instant
                | Kind::LocalDate
                | Kind::LocalTime
                | Kind::LocalDateTime
                | Kind::ZonedDateTime,
            ) => "an ISO 8601 string",
            Self::Type(Kind::Timestamp) => r#"{"t":…,"i":…}"#,
            Self::Type(Kind::Reference) => r#"{"$ref":…}"#,
            Self::Type(Kind::DbPointer) => r#"{"$ref":…,"$id":…}"#,
            Self::Type(Kind::CodeWithScope) => r#"{"code":…,"scope":…}"#,
            Self::Type(_) | Self::Key => "a string",
            Self::ClassName => r#"an "@type" member (in an object; elsewhere nothing)"#,
            Self::NulInKey | Self::LoneSurrogate | Self::InvalidText => "U+FFFD",
            Self::Root => r#"{"value":…}"#,
        }
    }

    /// Returns the error with which a writer rejects a value. The message is generic because the
    /// caller usually retries with another type.
    #[cold]
    pub fn refusal(self) -> Error {
        Error::new(ErrorKind::Loss(self), "the format cannot hold this value")
    }
}

/// Checks whether a Rust string or `char` may accept text in which U+FFFD has replaced a lone
/// surrogate. All code that reads [`Rare::Repaired`](crate::Rare::Repaired) without an adapter to
/// count the loss calls this.
///
/// # Errors
/// Fails unless `lossy` is true.
#[cold]
pub fn allow_repair(lossy: bool) -> Result<()> {
    if lossy { Ok(()) } else { Err(Error::lone_surrogate()) }
}

impl Error {
    /// Creates the error for text at `offset` that is not valid in `encoding` and may not be repaired.
    #[doc(hidden)]
    #[cold]
    pub fn invalid_text(offset: usize, encoding: &str) -> Self {
        Self::invalid(offset, format_args!("the text is not {encoding}")).suggest_option("lossy")
    }

    /// Returns true if this error was created by [`invalid_text`](Self::invalid_text).
    #[doc(hidden)]
    pub fn is_invalid_text(&self) -> bool {
        self.kind() == ErrorKind::Invalid && self.option() == Some("lossy")
    }

    /// Creates the same error as [`allow_repair`], for code that never allows losses.
    #[doc(hidden)]
    #[cold]
    pub fn lone_surrogate() -> Self {
        Self::new(ErrorKind::Loss(Loss::LoneSurrogate), "UTF-8 text cannot hold a lone surrogate")
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Integer => "an integer that would be rounded",
            Self::Decimal => "a decimal that would be rounded",
            Self::NonFinite => "NaN or an infinity",
            Self::SubMillisecond => "an instant that is not a whole number of milliseconds",
            Self::BinarySubtype => "a binary subtype",
            Self::Type(kind) => return kind.fmt(f),
            Self::ClassName => "a class name",
            Self::Key => "a key that is not a string",
            Self::NulInKey => "a NUL in a key",
            Self::Root => "a root that is not an object",
            Self::LoneSurrogate => "a lone surrogate",
            Self::InvalidText => "text that is not valid",
            Self::AmbiguousReference => "a reference that matches several values",
        })
    }
}
