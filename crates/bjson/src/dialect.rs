//! A format, with all else that must be known in order to read an input.

use crate::Format;

/// A format, and which of its forms an input has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dialect {
    pub(crate) format: Format,
    /// Whether each document comes after its length, although the options do not ask for that.
    pub(crate) length_prefix: bool,
    pub(crate) wrappers: Wrappers,
}

/// What an object like `{"$oid":…}` means in JSON and JSON5.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wrappers {
    /// Nothing: the user has named the format.
    Plain,
    /// Its type, if the target holds that.
    Detected,
    /// The same, and the text may have the MongoDB shell's constructors, like `ObjectId(…)`. Bare
    /// numbers follow JavaScript in [`Format::Shell`], and stay as they are in [`Format::Json5`].
    Shell,
}

impl Dialect {
    /// The dialect of a format that the user has named.
    pub(crate) const fn named(format: Format) -> Self {
        let wrappers =
            if matches!(format, Format::Shell) { Wrappers::Shell } else { Wrappers::Plain };
        Self { format, length_prefix: false, wrappers }
    }

    /// The dialect that detection tries first for a format.
    pub(crate) const fn detected(format: Format) -> Self {
        match format {
            Format::Shell => Self::named(format),
            _ => Self { wrappers: Wrappers::Detected, ..Self::named(format) },
        }
    }

    /// The kinds of JSON that detection tries, the strictest first.
    pub(crate) fn kinds_of_json() -> [Self; 3] {
        [Format::Json, Format::Json5, Format::Shell].map(Self::detected)
    }
}

/// How the documents of a stream are told apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Framing {
    /// By brackets and quotes.
    Text,
    /// By the length with which a BSON document starts.
    BsonLength,
    /// By Smile's tokens. Its tables carry on from one document to the next.
    SmileTokens,
    /// By four big-endian bytes before each.
    LengthPrefix,
    /// They are not: the input is one document.
    Whole,
}
