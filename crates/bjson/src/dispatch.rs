//! Dispatches from a [`Format`], which is known only at run time, to that format's code.
//!
//! Readers and writers are generic, so that a conversion compiles to one loop with no function call
//! per value. As a result their traits cannot be used as trait objects, and closures cannot be
//! generic either. Dispatch is therefore a plain `match`, evaluated once per document, with the
//! same expression in every arm. The macros here expand to those matches, so a new format has to be
//! added only to this file rather than to every operation.

use crate::dialect::{Dialect, Framing};
use crate::json_framer::{JsonFramer, Purpose};
use crate::{Format, Options, Result};
use bjson_api::{Boundary, Codec, Framer as _, Settings};
use bjson_text::TypedLexer;

/// Evaluates `$binary` with `$codec` bound to the options of a binary format, or `$text` for a text
/// format.
macro_rules! with_codec {
    ($format:expr, $options:expr, $codec:ident => $binary:expr, text => $text:expr) => {{
        #[allow(unused_variables, reason = "all formats may be turned off")]
        let options: &$crate::Options = $options;
        #[allow(unused_macros, reason = "all formats may be turned off")]
        macro_rules! arm {
            ($field:ident) => {{
                let $codec = options.$field.clone().limits(options.limits).lossy(options.lossy);
                $binary
            }};
        }
        match $format {
            $crate::Format::Json
            | $crate::Format::Json5
            | $crate::Format::TypedJson
            | $crate::Format::Shell => $text,
            #[cfg(feature = "sqlite")]
            $crate::Format::Sqlite => arm!(sqlite),
            #[cfg(feature = "bson")]
            $crate::Format::Bson => arm!(bson),
            #[cfg(feature = "smile")]
            $crate::Format::Smile => arm!(smile),
            #[cfg(feature = "fj2")]
            $crate::Format::Fj2 => arm!(fj2),
            #[cfg(feature = "ydb")]
            $crate::Format::Ydb => arm!(ydb),
        }
    }};
}

/// Evaluates `$body` with `$inner` bound to the contents of a [`Framer`] or a [`Reader`].
macro_rules! with_inner {
    ($enum:ident, $value:expr, $inner:pat => $body:expr) => {
        match $value {
            $enum::Text($inner) => $body,
            #[cfg(feature = "sqlite")]
            $enum::Sqlite($inner) => $body,
            #[cfg(feature = "bson")]
            $enum::Bson($inner) => $body,
            #[cfg(feature = "smile")]
            $enum::Smile($inner) => $body,
            #[cfg(feature = "fj2")]
            $enum::Fj2($inner) => $body,
            #[cfg(feature = "ydb")]
            $enum::Ydb($inner) => $body,
        }
    };
}

pub(crate) use {with_codec, with_inner};

/// Maps a binary format's options to its variant of [`Framer`].
trait IntoFramer {
    fn into_framer(self) -> Framer;
}

/// Maps a binary format's options to its variant of [`Reader`].
pub(crate) trait Variant: Codec {
    fn wrap<'a>(reader: Self::Reader<'a>) -> Reader<'a>;

    /// Returns a copy of the inner reader, if it belongs to this format.
    fn unwrap<'a>(reader: &Reader<'a>) -> Option<Self::Reader<'a>>;
}

/// A reader that a [`Reader`] can contain.
pub(crate) trait AnyReader {
    const IS_TEXT: bool = false;

    /// Makes a text reader treat every wrapper as a typed value, whichever types the target
    /// supports.
    fn see_all_wrappers(&mut self) {}

    /// Makes a text reader treat wrappers in the same way as `other`.
    fn see_wrappers_like(&mut self, _other: &Self) {}
}

impl AnyReader for TypedLexer<'_> {
    const IS_TEXT: bool = true;

    fn see_all_wrappers(&mut self) {
        *self = self.clone().for_target(Purpose::VALUES.target_holds, false, None);
    }

    fn see_wrappers_like(&mut self, other: &Self) {
        self.take_target_of(other);
    }
}

/// Declares the two enums, with a variant for text and one for each binary format.
macro_rules! enums {
    ($($feature:literal: $variant:ident in $krate:ident,)*) => {
        /// Finds the documents of a stream in any format.
        #[derive(Clone)]
        pub(crate) enum Framer {
            Text(JsonFramer),
            $(#[cfg(feature = $feature)] $variant(<$krate::Options as Codec>::Framer),)*
        }

        /// A reader positioned before a value, in any format.
        #[derive(Clone)]
        pub(crate) enum Reader<'a> {
            Text(TypedLexer<'a>),
            $(#[cfg(feature = $feature)] $variant($krate::raw::Reader<'a>),)*
        }

        impl<'a> From<TypedLexer<'a>> for Reader<'a> {
            fn from(lexer: TypedLexer<'a>) -> Self {
                Self::Text(lexer)
            }
        }

        $(
            #[cfg(feature = $feature)]
            impl<'a> From<$krate::raw::Reader<'a>> for Reader<'a> {
                fn from(reader: $krate::raw::Reader<'a>) -> Self {
                    Self::$variant(reader)
                }
            }

            #[cfg(feature = $feature)]
            impl AnyReader for $krate::raw::Reader<'_> {}

            #[cfg(feature = $feature)]
            impl Variant for $krate::Options {
                fn wrap<'a>(reader: Self::Reader<'a>) -> Reader<'a> {
                    Reader::$variant(reader)
                }

                fn unwrap<'a>(reader: &Reader<'a>) -> Option<Self::Reader<'a>> {
                    if let Reader::$variant(reader) = reader { Some(reader.clone()) } else { None }
                }
            }

            #[cfg(feature = $feature)]
            impl IntoFramer for $krate::Options {
                fn into_framer(self) -> Framer {
                    Framer::$variant(self.new_framer())
                }
            }
        )*
    };
}

enums! {
    "sqlite": Sqlite in sqlite_jsonb,
    "bson": Bson in bson_spec,
    "smile": Smile in smile_codec,
    "fj2": Fj2 in fj2_jsonb,
    "ydb": Ydb in ydb_binaryjson,
}

impl Framer {
    pub(crate) fn new(dialect: Dialect, options: &Options) -> Self {
        with_codec!(dialect.format, options,
            codec => {
                let codec = if dialect.length_prefix { codec.streaming() } else { codec };
                codec.into_framer()
            },
            text => Self::Text(JsonFramer::new(dialect, options))
        )
    }

    pub(crate) fn as_text(&self) -> Option<&JsonFramer> {
        #[allow(irrefutable_let_patterns, reason = "all formats may be turned off")]
        if let Self::Text(framer) = self { Some(framer) } else { None }
    }

    /// Returns the format's name in messages.
    pub(crate) fn name(&self) -> &'static str {
        fn name<F: bjson_api::Framer>(_: &F) -> &'static str {
            F::NAME
        }
        with_inner!(Self, self, framer => name(framer))
    }

    pub(crate) fn settings(&self) -> &Settings {
        with_inner!(Self, self, framer => framer.settings())
    }

    #[inline]
    pub(crate) fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Boundary> {
        with_inner!(Self, self, framer => framer.cut(bytes, ended))
    }

    #[inline]
    pub(crate) fn release(&mut self, document: &[u8]) {
        with_inner!(Self, self, framer => framer.release(document));
    }

    /// Brings this framer up to date with a copy of it that has cut `piece`. Only Smile readers
    /// need this.
    #[cfg(feature = "threads")]
    #[inline]
    pub(crate) fn replay(&mut self, piece: &[u8]) -> Result<()> {
        match self {
            #[cfg(feature = "smile")]
            Self::Smile(framer) => framer.cut(piece, true).map(drop),
            _ => Ok(()),
        }
    }

    /// Returns a reader for the document that was cut most recently.
    #[inline]
    pub(crate) fn reader<'a>(
        &'a self,
        bytes: &'a [u8],
        purpose: Purpose<'a>,
    ) -> Result<Reader<'a>> {
        match self.as_text() {
            Some(framer) => framer.lexer(bytes, purpose).map(Reader::Text),
            None => with_inner!(Self, self, framer => framer.reader(bytes).map(Reader::from)),
        }
    }
}

impl Dialect {
    /// Returns the way in which this dialect delimits its documents.
    pub(crate) fn framing(self, options: &Options) -> Framing {
        match self.format {
            Format::Json | Format::Json5 | Format::TypedJson | Format::Shell => Framing::Text,
            #[cfg(feature = "bson")]
            Format::Bson => Framing::BsonLength,
            #[cfg(feature = "smile")]
            Format::Smile => Framing::SmileTokens,
            #[cfg(feature = "fj2")]
            Format::Fj2 if self.length_prefix || options.fj2.holds_many() => Framing::LengthPrefix,
            #[allow(unreachable_patterns, reason = "such formats may be turned off")]
            _ => Framing::Whole,
        }
    }

    /// Returns the same format with a length prefix before each document, if the format needs one
    /// to form a stream.
    pub(crate) fn with_length_prefix(self, options: &Options) -> Option<Self> {
        let prefixed = Self { length_prefix: true, ..self };
        (prefixed.framing(options) != self.framing(options)).then_some(prefixed)
    }
}

impl Format {
    /// Returns the number of spaces per level in pretty JSON that is converted from this format.
    pub(crate) fn indent(self) -> usize {
        match self {
            // This matches SQLite's `json_pretty`.
            #[cfg(feature = "sqlite")]
            Self::Sqlite => 4,
            _ => 2,
        }
    }

    /// Returns true if fractions in JSON text become decimals in this format.
    pub(crate) fn takes_decimals(self, options: &Options) -> bool {
        with_codec!(self, options, codec => codec.settings().decimals, text => false)
    }

    /// Returns true if the output of a new writer can follow that of an earlier one. Without a
    /// header, a Smile reader could not tell where the string tables are reset.
    pub(crate) fn can_restart(self, options: &Options) -> bool {
        match self {
            #[cfg(feature = "smile")]
            Self::Smile => smile_codec::layout::writes_header(&options.smile),
            _ => true,
        }
    }

    /// Returns true if the encoding of a document depends on the documents written before it.
    #[cfg(feature = "threads")]
    pub(crate) fn carries_tables(self, options: &Options) -> bool {
        match self {
            #[cfg(feature = "smile")]
            Self::Smile => !smile_codec::layout::writes_separately(&options.smile),
            _ => false,
        }
    }
}
