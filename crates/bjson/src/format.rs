//! The names of the formats.

use crate::{Error, ErrorKind, Result};
use std::{fmt, str::FromStr};

/// A format of text or bytes. Each binary one comes with the feature of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Format {
    /// JSON. What it lacks is printed as in relaxed Extended JSON, with wrappers like `{"$oid":…}`.
    /// Those are read back where the format is detected, and are plain objects where it is named.
    Json,
    /// JSON5, as SQLite reads it. What is written for it is JSON.
    Json5,
    /// JSON with a wrapper for each type, which loses nothing.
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
    /// What the MongoDB shell prints and reads: JSON5 with values like `ObjectId('…')` and `/^a/i`. What is
    /// written for it is JSON.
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

    /// The name that [`FromStr`] takes.
    pub const fn name(self) -> &'static str {
        self.name_and_extensions().0
    }

    /// The extensions that its files have. Several formats have `jsonb`.
    pub const fn extensions(self) -> &'static [&'static str] {
        self.name_and_extensions().1
    }

    /// Whether it is JSON of some kind.
    pub const fn is_text(self) -> bool {
        matches!(self, Self::Json | Self::Json5 | Self::TypedJson | Self::Shell)
    }

    /// The formats whose files have this extension, in any case.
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
            Error::new(ErrorKind::Mismatch, format!("{name} is none of {}", list(all())))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The names of `formats`, for a message.
pub(crate) fn list(formats: impl Iterator<Item = Format>) -> String {
    formats.map(Format::name).collect::<Vec<_>>().join(", ")
}
