//! The functions, methods and names that are the same in every format crate.
//!
//! They come from a macro because users should find them as plain functions and inherent methods,
//! with no trait to import. It only forwards to [`Codec`](crate::Codec) and `ops`.

/// Defines each entry point twice: as a method of `Options`, and as a function with the default options.
#[doc(hidden)]
#[macro_export]
macro_rules! both_ways {
    ($(
        $(#[doc = $doc:expr])*
        #[cfg($cfg:meta)]
        fn $name:ident [$($generics:tt)*] ($options:ident, $($argument:ident: $type:ty),*) -> $out:ty $body:block
    )*) => {
        #[allow(clippy::wrong_self_convention, reason = "the methods have the functions' names")]
        impl Options {$(
            $(#[doc = $doc])*
            #[cfg($cfg)]
            #[inline]
            pub fn $name<$($generics)*>(&self, $($argument: $type),*) -> $out {
                let $options = self;
                $body
            }
        )*}
        $(
            $(#[doc = $doc])*
            #[cfg($cfg)]
            #[inline]
            pub fn $name<$($generics)*>($($argument: $type),*) -> $out {
                let $options = &Options::new();
                $body
            }
        )*
    };
}

/// Gives a format crate its entry points. The crate's root has `Options`, with a field `settings`,
/// and `raw::Reader`; its features are `std`, `json` and `serde`.
#[macro_export]
macro_rules! entry_points {
    () => {
        pub use $crate::deps::core::{Error, ErrorKind, Kind, Limit, Limits, Loss, Result, Step};
        #[cfg(feature = "serde")]
        pub use $crate::deps::{
            bridge::native,
            value::{from_value, to_value},
        };
        #[cfg(feature = "json")]
        pub use $crate::deps::{
            text::{AsPath, Path},
            types::{
                BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Extended, Instant, LocalDate,
                LocalDateTime, LocalTime, Losses, Lost, ObjectId, Regex, Timestamp, ZonedDateTime,
            },
            value::Value,
        };

        /// One value in a document's bytes, read lazily and without copies.
        pub type View<'de> = $crate::View<'de, raw::Reader<'de>>;
        /// The items of an array in a [`View`].
        pub type Items<'de> = $crate::Items<'de, raw::Reader<'de>>;
        /// The keys and values of an object in a [`View`].
        pub type Members<'de> = $crate::Members<'de, raw::Reader<'de>>;

        /// The bare reader and writer, and the traits through which they are driven.
        pub mod raw {
            pub use super::{read::Reader, write::Writer};
            pub use $crate::deps::core::{
                Buffer, Encoder, Escapes, Hms, Key, Literal, Next, Notation, Number, Rare, Sink, Source, Visit, Wrap, Ymd,
            };
        }

        impl Default for Options {
            fn default() -> Self {
                Self::new()
            }
        }

        impl Options {
            /// Sets how much an input may ask for.
            #[must_use]
            pub const fn limits(mut self, limits: Limits) -> Self {
                self.settings.limits = limits;
                self
            }

            /// Allows losses: what the target cannot hold gets a stand-in instead of an error. The
            /// `append` methods say what was lost.
            #[must_use]
            pub const fn lossy(mut self, allowed: bool) -> Self {
                self.settings.lossy = allowed;
                self
            }

            /// Lets `from_json` read JSON5 too. Only in SQLite is this the default.
            #[must_use]
            pub const fn json5(mut self, allowed: bool) -> Self {
                self.settings.json5 = allowed;
                self
            }

            /// A lazy view of the root value.
            ///
            /// # Errors
            /// If the document starts wrongly.
            #[inline]
            pub fn view<'de>(&self, bytes: &'de [u8]) -> Result<View<'de>> {
                let reader = $crate::Codec::lazy_reader(self, bytes).map_err(Self::named)?;
                Ok(View::of(reader, &self.settings))
            }

            /// The bare reader, standing before the root value.
            ///
            /// # Errors
            /// If the document starts wrongly.
            #[inline]
            pub fn reader<'de>(&self, bytes: &'de [u8]) -> Result<raw::Reader<'de>> {
                $crate::Codec::new_reader(self, bytes).map_err(Self::named)
            }

            /// The bare writer, which appends to `out`.
            #[inline]
            pub fn writer(&self, out: $crate::deps::Vec<u8>) -> raw::Writer {
                $crate::Codec::new_writer(self, out)
            }

            #[cold]
            fn named(error: Error) -> Error {
                error.in_format(<Self as $crate::Codec>::NAME)
            }
        }

        $crate::both_ways! {
            /// Checks that `bytes` are exactly one well-formed document.
            ///
            /// # Errors
            /// If they are not, or pass a limit.
            #[cfg(all())]
            fn validate[](options, bytes: &[u8]) -> Result<()> {
                $crate::Navigate::validate(options.reader(bytes)?).map_err(Options::named)
            }

            /// Encodes a Rust value.
            ///
            /// # Errors
            /// On a loss, or if the value fails to serialize.
            #[cfg(feature = "serde")]
            fn to_vec[T: $crate::deps::serde::Serialize + ?Sized](options, value: &T) -> Result<$crate::deps::Vec<u8>> {
                $crate::ops::collect(options, 448, |out, settings| $crate::deps::bridge::serialize(value, out, &settings.limits))
            }

            /// Encodes a Rust value onto the end of `out`, and returns what was lost.
            ///
            /// # Errors
            /// On a loss, or if the value fails to serialize. `out` is then as it was.
            #[cfg(feature = "serde")]
            fn append[T: $crate::deps::serde::Serialize + ?Sized](options, value: &T, out: &mut $crate::deps::Vec<u8>) -> Result<Losses> {
                $crate::ops::append(options, out, |out, settings| $crate::deps::bridge::serialize(value, out, &settings.limits))
            }

            /// Encodes a Rust value, and then writes all of it.
            ///
            /// # Errors
            /// On a loss, or if the value or the writer fails.
            #[cfg(all(feature = "serde", feature = "std"))]
            fn to_writer[W: std::io::Write, T: $crate::deps::serde::Serialize + ?Sized](options, writer: W, value: &T) -> Result<()> {
                Ok({ writer }.write_all(&options.to_vec(value)?)?)
            }

            /// Decodes exactly one document into a Rust type, which may borrow strings and bytes.
            ///
            /// # Errors
            /// If the bytes are bad or pass a limit, or the document is not what `T` takes.
            #[cfg(feature = "serde")]
            fn from_slice['de, T: $crate::deps::serde::Deserialize<'de>](options, bytes: &'de [u8]) -> Result<T> {
                $crate::ops::deserialize(options.reader(bytes)?, &options.settings).map_err(Options::named)
            }

            /// Reads to the end, and decodes that as exactly one document.
            ///
            /// # Errors
            /// If the reader fails, and as `from_slice` does.
            #[cfg(all(feature = "serde", feature = "std"))]
            fn from_reader[R: std::io::Read, T: $crate::deps::serde::de::DeserializeOwned](options, reader: R) -> Result<T> {
                options.from_slice(&$crate::ops::read_all(reader, &options.settings).map_err(Options::named)?)
            }

            /// Encodes a [`Value`].
            ///
            /// # Errors
            /// On a loss.
            #[cfg(feature = "json")]
            fn encode[](options, value: &Value) -> Result<$crate::deps::Vec<u8>> {
                $crate::ops::collect(options, 448, |out, settings| $crate::ops::copy_value(value, out, settings))
            }

            /// Encodes a [`Value`] onto the end of `out`, and returns what was lost.
            ///
            /// # Errors
            /// On a loss. `out` is then as it was.
            #[cfg(feature = "json")]
            fn append_value[](options, value: &Value, out: &mut $crate::deps::Vec<u8>) -> Result<Losses> {
                $crate::ops::append(options, out, |out, settings| $crate::ops::copy_value(value, out, settings))
            }

            /// Decodes exactly one document into a [`Value`].
            ///
            /// # Errors
            /// If the bytes are bad or pass a limit.
            #[cfg(feature = "json")]
            fn decode[](options, bytes: &[u8]) -> Result<Value> {
                $crate::ops::decode(options.reader(bytes)?, &options.settings).map_err(Options::named)
            }

            /// Converts JSON text as the format's reference does. Keys like `$oid` mean nothing here;
            /// see `from_typed_json`.
            ///
            /// # Errors
            /// If the text is malformed or passes a limit, or on a loss.
            #[cfg(feature = "json")]
            fn from_json[](options, json: &str) -> Result<$crate::deps::Vec<u8>> {
                $crate::ops::collect(options, json.len(), |out, settings| $crate::ops::copy_json(json, out, settings))
            }

            /// Converts JSON text onto the end of `out`, and returns what was lost.
            ///
            /// # Errors
            /// As `from_json` does. `out` is then as it was.
            #[cfg(feature = "json")]
            fn append_json[](options, json: &str, out: &mut $crate::deps::Vec<u8>) -> Result<Losses> {
                $crate::ops::append(options, out, |out, settings| $crate::ops::copy_json(json, out, settings))
            }

            /// Converts typed JSON, and so MongoDB's Extended JSON, canonical or relaxed.
            ///
            /// # Errors
            /// If the text or a wrapper is malformed or passes a limit, or on a loss.
            #[cfg(feature = "json")]
            fn from_typed_json[](options, json: &str) -> Result<$crate::deps::Vec<u8>> {
                $crate::ops::collect(options, json.len() / 2, |out, settings| $crate::ops::copy_typed_json(json, out, settings))
            }

            /// Converts a document to JSON. What JSON lacks gets a wrapper, as in relaxed Extended
            /// JSON; if losses are allowed, a plain stand-in.
            ///
            /// # Errors
            /// If the bytes are bad or pass a limit.
            #[cfg(feature = "json")]
            fn to_json[](options, bytes: &[u8]) -> Result<$crate::deps::String> {
                $crate::ops::print::<false, _>(&options.reader(bytes)?, bytes.len(), &options.settings).map_err(Options::named)
            }

            /// Converts a document to typed JSON, which wraps every number and so keeps every type.
            /// For BSON that is canonical Extended JSON.
            ///
            /// # Errors
            /// If the bytes are bad or pass a limit.
            #[cfg(feature = "json")]
            fn to_typed_json[](options, bytes: &[u8]) -> Result<$crate::deps::String> {
                $crate::ops::print::<true, _>(&options.reader(bytes)?, bytes.len(), &options.settings).map_err(Options::named)
            }
        }
    };
}

/// Adds the entry points of a format whose input may hold many documents. The crate has `stream::Framer`.
#[macro_export]
macro_rules! stream_entry_points {
    () => {
        /// Cuts bytes that arrive in pieces into documents, without I/O.
        pub type Splitter = $crate::Splitter<stream::Framer>;
        /// One document of a stream.
        pub type Document<'a> = $crate::Document<'a, stream::Framer>;
        /// The documents of a stream, read one at a time.
        #[cfg(feature = "std")]
        pub type Documents<R> = $crate::Documents<R, stream::Framer>;
        /// Writes one document after another.
        #[cfg(all(feature = "std", feature = "json"))]
        pub type StreamWriter<W> = $crate::StreamWriter<W, Options>;

        $crate::both_ways! {
            /// A splitter for a stream that arrives in pieces.
            #[cfg(all())]
            fn splitter[](options,) -> Splitter {
                Splitter::of($crate::Codec::new_framer(&$crate::Codec::streaming(options)))
            }

            /// The documents that `reader` gives.
            #[cfg(feature = "std")]
            fn documents[R: std::io::Read](options, reader: R) -> Documents<R> {
                Documents::of(reader, $crate::Codec::new_framer(&$crate::Codec::streaming(options)))
            }

            /// A writer of many documents.
            #[cfg(all(feature = "std", feature = "json"))]
            fn stream_writer[W: std::io::Write](options, writer: W) -> StreamWriter<W> {
                StreamWriter::of(writer, &$crate::Codec::streaming(options))
            }
        }
    };
}
