//! A format together with everything else that is needed to read an input.

use crate::Format;

/// A format, and the variant of it that an input uses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dialect {
    pub(crate) format: Format,
    /// True if each document has a length prefix even though the options do not specify one.
    pub(crate) length_prefix: bool,
    pub(crate) wrappers: Wrappers,
}

/// What an object like `{"$oid":…}` means in JSON and JSON5.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wrappers {
    /// It is an ordinary object, because the user specified the format.
    Plain,
    /// It is a typed value, if the target supports that type.
    Detected,
    /// Like `Detected`, but the text may also contain MongoDB shell constructors such as
    /// `ObjectId(…)`. Bare numbers follow JavaScript's rules in [`Format::Shell`], and are left
    /// unchanged in [`Format::Json5`].
    Shell,
}

impl Dialect {
    /// Returns the dialect for a format that the user specified.
    pub(crate) const fn named(format: Format) -> Self {
        let wrappers =
            if matches!(format, Format::Shell) { Wrappers::Shell } else { Wrappers::Plain };
        Self { format, length_prefix: false, wrappers }
    }

    /// Returns the dialect that detection tries first for a format.
    pub(crate) const fn detected(format: Format) -> Self {
        match format {
            Format::Shell => Self::named(format),
            _ => Self { wrappers: Wrappers::Detected, ..Self::named(format) },
        }
    }

    /// Returns the JSON dialects that detection tries, strictest first.
    pub(crate) fn kinds_of_json() -> [Self; 3] {
        [Format::Json, Format::Json5, Format::Shell].map(Self::detected)
    }
}

/// How the documents in a stream are delimited.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Framing {
    /// By brackets and quotes.
    Text,
    /// By the length at the start of each BSON document.
    BsonLength,
    /// By Smile's tokens. Its string tables carry over from one document to the next.
    SmileTokens,
    /// By a four-byte big-endian length before each document.
    LengthPrefix,
    /// There are no delimiters, because the whole input is one document.
    Whole,
}
