//! The names of the formats.

use crate::{Error, ErrorKind, Result};
use std::{fmt, str::FromStr};

/// A text or binary format. Each binary format is enabled by the Cargo feature with the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Format {
    /// JSON. Types that JSON lacks are printed as in relaxed Extended JSON, using wrappers like
    /// `{"$oid":…}`. Wrappers are read back as typed values if the format was detected, and as
    /// plain objects if it was specified.
    Json,
    /// JSON5, as SQLite reads it. Output in this format is written as JSON.
    Json5,
    /// JSON with a wrapper for each type, so that no information is lost.
    TypedJson,
    /// SQLite's JSONB.
    #[cfg(feature = "sqlite")]
    Sqlite,
    /// BSON.
    #[cfg(feature = "bson")]
    Bson,
    /// Jackson's Smile.
    #[cfg(feature = "smile")]
    Smile,
    /// fastjson2's JSONB.
    #[cfg(feature = "fj2")]
    Fj2,
    /// YDB's BinaryJson.
    #[cfg(feature = "ydb")]
    Ydb,
    /// The syntax of the MongoDB shell, which is JSON5 plus values like `ObjectId('…')` and
    /// `/^a/i`. Output in this format is written as JSON.
    Shell,
}

impl Format {
    /// All formats.
    pub const ALL: &[Self] = &[
        Self::Json,
        Self::Json5,
        Self::TypedJson,
        Self::Shell,
        #[cfg(feature = "sqlite")]
        Self::Sqlite,
        #[cfg(feature = "bson")]
        Self::Bson,
        #[cfg(feature = "smile")]
        Self::Smile,
        #[cfg(feature = "fj2")]
        Self::Fj2,
        #[cfg(feature = "ydb")]
        Self::Ydb,
    ];

    const fn name_and_extensions(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Json => ("json", &["json", "jsonl", "ndjson"]),
            Self::Json5 => ("json5", &["json5"]),
            Self::TypedJson => ("typed-json", &["typed-json", "ejson"]),
            Self::Shell => ("shell", &[]),
            #[cfg(feature = "sqlite")]
            Self::Sqlite => ("sqlite", &["sqlite", "jsonb"]),
            #[cfg(feature = "bson")]
            Self::Bson => ("bson", &["bson"]),
            #[cfg(feature = "smile")]
            Self::Smile => ("smile", &["smile", "sml"]),
            #[cfg(feature = "fj2")]
            Self::Fj2 => ("fj2", &["fj2", "jsonb"]),
            #[cfg(feature = "ydb")]
            Self::Ydb => ("ydb", &["ydb"]),
        }
    }

    /// Returns the name that [`FromStr`] accepts.
    pub const fn name(self) -> &'static str {
        self.name_and_extensions().0
    }

    /// Returns the file extensions of this format. More than one format uses `jsonb`.
    pub const fn extensions(self) -> &'static [&'static str] {
        self.name_and_extensions().1
    }

    /// Returns true if this is one of the JSON text formats.
    pub const fn is_text(self) -> bool {
        matches!(self, Self::Json | Self::Json5 | Self::TypedJson | Self::Shell)
    }

    /// Returns the formats that use this file extension, ignoring case.
    pub fn with_extension(extension: &str) -> impl Iterator<Item = Self> {
        let has_it = |format: &Self| {
            format.extensions().iter().any(|own| own.eq_ignore_ascii_case(extension))
        };
        Self::ALL.iter().copied().filter(has_it)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = || Self::ALL.iter().copied();
        all().find(|format| format.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            Error::new(
                ErrorKind::Mismatch,
                format!("{name} is not a known format; use one of {}", list(all())),
            )
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Returns the names of `formats` as a list for use in a message.
pub(crate) fn list(formats: impl Iterator<Item = Format>) -> String {
    formats.map(Format::name).collect::<Vec<_>>().join(", ")
}
