//! The list of formats, and the step from a format's name to its code.

use crate::{Error, ErrorKind, Options, Result, json_stream::JsonFramer};
use bjson_api::{Codec, Framer};
use std::{fmt, str::FromStr};

/// Work that is generic over a binary format.
pub(crate) trait WithCodec {
    type Out;

    fn call<C: Codec>(self, codec: &C) -> Self::Out;
}

/// Work that is generic over the stream of any format.
pub(crate) trait WithFramer {
    type Out;

    fn call<F: Framer>(self, framer: F) -> Self::Out;
}

macro_rules! formats {
    ($($variant:ident, $name:literal, $field:ident, $krate:ident, $extensions:expr, $title:literal;)*) => {
        $(
            #[cfg(feature = $name)]
            pub use $krate;
        )*

        /// A format of text or bytes. Each binary one comes with the feature of its name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Format {
            /// JSON. What it lacks is printed as in relaxed Extended JSON, and read as plain objects.
            Json,
            /// JSON5, as SQLite reads it. What is written for it is JSON.
            Json5,
            /// JSON with a wrapper for each type, which loses nothing.
            TypedJson,
            $(
                #[doc = $title]
                #[cfg(feature = $name)]
                $variant,
            )*
        }

        impl Format {
            /// All formats.
            pub const ALL: &[Self] = &[Self::Json, Self::Json5, Self::TypedJson, $(#[cfg(feature = $name)] Self::$variant),*];

            /// The name that [`FromStr`] takes.
            pub const fn name(self) -> &'static str {
                match self {
                    Self::Json => "json",
                    Self::Json5 => "json5",
                    Self::TypedJson => "typed-json",
                    $(#[cfg(feature = $name)] Self::$variant => $name,)*
                }
            }

            /// The extensions that its files have. Several formats have `jsonb`.
            pub const fn extensions(self) -> &'static [&'static str] {
                match self {
                    Self::Json => &["json", "jsonl", "ndjson"],
                    Self::Json5 => &["json5"],
                    Self::TypedJson => &["typed-json", "ejson"],
                    $(#[cfg(feature = $name)] Self::$variant => &$extensions,)*
                }
            }

            /// Does `work` with the codec of a binary format, or gives it back.
            #[allow(unused_variables, reason = "all formats may be turned off")]
            pub(crate) fn with_codec<W: WithCodec>(self, options: &Options, work: W) -> Result<W::Out, W> {
                match self {
                    Self::Json | Self::Json5 | Self::TypedJson => Err(work),
                    $(
                        #[cfg(feature = $name)]
                        Self::$variant => {
                            let own = options.switches.$field.clone();
                            Ok(work.call(&own.limits(options.limits).lossy(options.lossy)))
                        }
                    )*
                }
            }
        }

        /// Each format's own options.
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        pub(crate) struct Switches {
            $(#[cfg(feature = $name)] pub(crate) $field: $krate::Options,)*
        }

        impl Options {$(
            /// Sets the switches of this format. The limits and losses in them do not count.
            #[cfg(feature = $name)]
            #[must_use]
            pub fn $field(mut self, switches: $krate::Options) -> Self {
                self.switches.$field = switches;
                self
            }
        )*}
    };
}

formats! {
    Sqlite, "sqlite", sqlite, sqlite_jsonb, ["sqlite", "jsonb"], "SQLite's JSONB.";
    Bson, "bson", bson, bson_spec, ["bson"], "BSON.";
    Smile, "smile", smile, smile_codec, ["smile", "sml"], "Jackson's Smile.";
    Fj2, "fj2", fj2, fj2_jsonb, ["fj2", "jsonb"], "fastjson2's JSONB.";
    Ydb, "ydb", ydb, ydb_binaryjson, ["ydb"], "YDB's BinaryJson.";
}

impl Format {
    /// Whether it is JSON of some kind.
    pub const fn is_text(self) -> bool {
        matches!(self, Self::Json | Self::Json5 | Self::TypedJson)
    }

    /// The formats whose files have this extension, in any case.
    pub fn with_extension(extension: &str) -> impl Iterator<Item = Self> {
        let has_it = |format: &Self| {
            format.extensions().iter().any(|own| own.eq_ignore_ascii_case(extension))
        };
        Self::ALL.iter().copied().filter(has_it)
    }

    /// Does `work` with a framer for this format; if `streaming`, for its form with many documents.
    pub(crate) fn with_framer<W: WithFramer>(
        self,
        options: &Options,
        streaming: bool,
        work: W,
    ) -> W::Out {
        struct Framed<W>(W, bool);

        impl<W: WithFramer> WithCodec for Framed<W> {
            type Out = W::Out;

            fn call<C: Codec>(self, codec: &C) -> W::Out {
                self.0.call(if self.1 {
                    codec.streaming().new_framer()
                } else {
                    codec.new_framer()
                })
            }
        }

        let done = self.with_codec(options, Framed(work, streaming));
        done.unwrap_or_else(|Framed(work, _)| {
            work.call(JsonFramer::new(options.text_settings(self)))
        })
    }

    /// What is to be known of the format without reading or writing it.
    pub(crate) fn traits(self, options: &Options) -> Traits {
        struct Ask;

        impl WithCodec for Ask {
            type Out = Traits;

            fn call<C: Codec>(self, codec: &C) -> Traits {
                let (holds_many, can_hold_many) =
                    (codec.holds_many(), codec.streaming().holds_many());
                Traits { holds_many, can_hold_many, decimals: codec.settings().decimals }
            }
        }

        self.with_codec(options, Ask).unwrap_or(Traits {
            holds_many: true,
            can_hold_many: true,
            decimals: false,
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Traits {
    /// Whether it holds many documents with the options given, and with any.
    pub(crate) holds_many: bool,
    pub(crate) can_hold_many: bool,
    /// Whether fractions in JSON text become decimals in it.
    pub(crate) decimals: bool,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found =
            Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            Error::new(ErrorKind::Mismatch, format!("{name} is none of {}", list(Self::ALL)))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

pub(crate) fn list(formats: &[Format]) -> String {
    formats.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ")
}
