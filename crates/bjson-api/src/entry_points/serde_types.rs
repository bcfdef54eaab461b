//! The serde `Serializer` and `Deserializer` types, and the options that apply only to serde.

/// Defines the serde types and options.
#[doc(hidden)]
#[macro_export]
macro_rules! serde_type_entry_points {
    () => {
        #[doc = $crate::doc_text!("A serde deserializer for one " FORMAT " document, for use with a `DeserializeSeed` or an adapter like `serde_ignored`.")]
        ///
        /// Create one with `Deserializer::from_slice(bytes)` or [`Options::deserializer`]. serde's
        /// trait is implemented for `&mut Deserializer`, and the document can be read only once.
        /// Afterwards, call `end()`, which fails if there are trailing bytes.
        #[doc = $crate::example! {
            "use serde::Deserialize;"
            ""
            "#[derive(Deserialize)]"
            "struct Order { id: i32 }"
            ""
            ["let mut deserializer = " CRATE "::Deserializer::from_slice(" SAMPLE ")?;"]
            "let order = Order::deserialize(&mut deserializer)?;"
            "deserializer.end()?;"
            "assert_eq!(order.id, 7);"
        }]
        #[cfg(feature = "serde")]
        pub type Deserializer<'de> = $crate::Deserializer<'de, Options>;

        #[doc = $crate::doc_text!("A serde deserializer that reads a single " FORMAT " document from a reader.")]
        ///
        /// Create one with `Deserializer::from_reader(reader)` or [`Options::reader_deserializer`],
        /// both of which read to the end of the input. It works like a [`Deserializer`].
        /// `get_ref()` and `get_mut()` borrow the reader, and `into_inner()` returns it.
        #[doc = $crate::example! {
            "use serde::Deserialize;"
            "use std::collections::HashMap;"
            ""
            ["let mut deserializer = " CRATE "::Deserializer::from_reader(std::io::Cursor::new(" SAMPLE "))?;"]
            "assert_eq!(HashMap::<String, u8>::deserialize(&mut deserializer)?[\"id\"], 7);"
            "deserializer.end()?;"
        }]
        #[cfg(all(feature = "serde", feature = "std"))]
        pub type ReaderDeserializer<R> = $crate::ReaderDeserializer<Options, R>;

        #[doc = $crate::doc_text!("A serde serializer that writes " FORMAT " to a `Vec` or a writer, for use with an adapter like `serde-transcode`.")]
        ///
        /// Create one with `Serializer::new(vec)` or `Serializer::from_writer(writer)`, or through
        /// [`Options`]. serde's trait is implemented for `&mut Serializer`. Each document is
        /// written in one piece when its value ends, so the output never contains a partial
        /// document. If the format supports streams, each further value becomes another document.
        ///
        /// `finish()` ends the output, flushes it and returns it. It fails if any value failed to
        /// serialize. `into_inner()` just returns the output, and `get_ref()` and `get_mut()`
        /// borrow it. `losses()` reports what was lost.
        #[doc = $crate::example! {
            "use serde::Serialize;"
            ""
            "#[derive(Serialize)]"
            "struct Order { id: i32 }"
            ""
            ["let mut serializer = " CRATE "::Serializer::new(Vec::new());"]
            "Order { id: 7 }.serialize(&mut serializer)?;"
            ["assert_eq!(serializer.finish()?, " SAMPLE ");"]
        }]
        #[cfg(feature = "serde")]
        pub type Serializer<W = $crate::deps::Vec<u8>> = $crate::Serializer<Options, W>;

        #[cfg(feature = "serde")]
        #[allow(clippy::wrong_self_convention, reason = "the methods are named after the functions")]
        impl Options {
            /// Sets whether serde types use their human-readable forms, such as the text of an IP
            /// address, or their compact forms.
            ///
            #[doc = $crate::doc_text!(human_readable)]
            /// Read data with the same setting that it was written with.
            #[doc = $crate::example! {
                "use std::{collections::HashMap, net::IpAddr};"
                ""
                ["let options = " CRATE "::Options::new().human_readable(true);"]
                r##"let bytes = options.from_json(r#"{"host":"127.0.0.1"}"#)?;"##
                "let hosts: HashMap<String, IpAddr> = options.from_slice(&bytes)?;"
                "assert!(hosts[\"host\"].is_loopback());"
                "assert_eq!(options.to_vec(&hosts)?, bytes);"
            }]
            #[must_use]
            pub const fn human_readable(mut self, readable: bool) -> Self {
                self.settings.human_readable = Some(readable);
                self
            }

            /// Sets whether a type that calls `deserialize_any` receives a decimal as text, with
            /// all its digits and its scale. `rust_decimal` makes that call, and so does serde for
            /// fields under `flatten`, `untagged` and `tag`. With this option, an `f64` field in
            /// such a place cannot accept a decimal.
            ///
            /// Without it, a decimal is provided as a double if the double prints as the same
            /// number, and as a wrapper otherwise.
            #[doc = $crate::doc_text!(exact_decimals)]
            #[doc = $crate::example! {
                ["use " CRATE "::{BigDecimal, Options};"]
                ""
                "#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]"
                "#[serde(tag = \"type\")]"
                "enum Event {"
                ["    Paid { #[serde(with = \"" CRATE "::native\")] total: BigDecimal },"]
                "}"
                ""
                "let paid = Event::Paid { total: \"19.90\".parse()? };"
                "let options = Options::new().exact_decimals(true);"
                "assert_eq!(options.from_slice::<Event>(&options.to_vec(&paid)?)?, paid);"
            }]
            #[must_use]
            pub const fn exact_decimals(mut self, exact: bool) -> Self {
                self.settings.exact_decimals = exact;
                self
            }

            /// Sets whether a field accepts only values of its own type, meaning the type that
            /// `to_vec` stores it as. The width of a number does not matter.
            ///
            /// By default, a field also accepts related types. For example, an integer accepts a
            /// whole-numbered double, or a date as milliseconds, and a `String` accepts the text of
            /// an ObjectId. This option does not apply to values that serde buffers for `flatten`,
            /// `untagged` and `tag`.
            #[doc = $crate::example! {
                "use std::collections::HashMap;"
                ""
                ["let bytes = " CRATE r##"::from_json(r#"{"point":[1,2]}"#)?;"##]
                "#[derive(serde::Deserialize)]"
                "struct Point { x: i32, y: i32 }"
                ""
                ["assert!(" CRATE "::from_slice::<HashMap<String, Point>>(&bytes).is_ok());"]
                ["let strict = " CRATE "::Options::new().strict_types(true);"]
                "assert!(strict.from_slice::<HashMap<String, Point>>(&bytes).is_err());"
            }]
            #[must_use]
            pub const fn strict_types(mut self, strict: bool) -> Self {
                self.settings.strict_types = strict;
                self
            }

            /// Creates a [`Deserializer`] with these options for the document in `bytes`.
            ///
            /// # Errors
            /// If the first bytes of the document are malformed.
            #[doc = $crate::example! {
                "use serde::Deserialize;"
                "use std::collections::HashMap;"
                ""
                ["let options = " CRATE "::Options::new().human_readable(true);"]
                ["let mut deserializer = options.deserializer(" SAMPLE ")?;"]
                "assert_eq!(HashMap::<&str, u8>::deserialize(&mut deserializer)?[\"id\"], 7);"
                "deserializer.end()?;"
            }]
            pub fn deserializer<'de>(&self, bytes: &'de [u8]) -> Result<Deserializer<'de>> {
                Deserializer::of(self, bytes)
            }

            /// Creates a [`Serializer`] with these options that appends to `out`.
            #[doc = $crate::example! {
                "use serde::Serializer as _;"
                ""
                ["let mut serializer = " CRATE "::Options::new().lossy(true).serializer(Vec::new());"]
                "serializer.collect_map([(\"id\", 7)])?;"
                "assert!(serializer.losses().is_empty());"
                ["assert_eq!(serializer.finish()?, " SAMPLE ");"]
            }]
            pub fn serializer(&self, out: $crate::deps::Vec<u8>) -> Serializer {
                Serializer::of(self, out)
            }

            /// Creates a [`Serializer`] with these options that writes to `writer`.
            #[doc = $crate::example! {
                "use serde::Serializer as _;"
                ""
                ["let mut serializer = " CRATE "::Options::new().writer_serializer(Vec::new());"]
                "serializer.collect_map([(\"id\", 7)])?;"
                ["assert_eq!(serializer.into_inner(), " SAMPLE ");"]
            }]
            #[cfg(feature = "std")]
            pub fn writer_serializer<W: std::io::Write>(&self, writer: W) -> Serializer<W> {
                Serializer::of_writer(self, writer)
            }

            /// Reads `reader` to the end, and returns a deserializer with these options for that
            /// one document.
            ///
            /// # Errors
            /// If the reader fails, its input exceeds the document size limit, or the first bytes
            /// of the document are malformed.
            #[doc = $crate::example! {
                "use serde::Deserialize;"
                "use std::collections::HashMap;"
                ""
                ["let options = " CRATE "::Options::new().strict_types(true);"]
                ["let mut deserializer = options.reader_deserializer(std::io::Cursor::new(" SAMPLE "))?;"]
                "assert_eq!(HashMap::<String, u8>::deserialize(&mut deserializer)?[\"id\"], 7);"
            }]
            #[cfg(feature = "std")]
            pub fn reader_deserializer<R: std::io::Read>(&self, reader: R) -> Result<ReaderDeserializer<R>> {
                ReaderDeserializer::of(self.clone(), reader)
            }

            #[doc = $crate::doc_text!("Converts a Rust value to the [`Value`] that " FORMAT " would store for it. Passing that to `encode` produces the same bytes as `to_vec`.")]
            ///
            /// The root can be of any type. Unlike this method, the [`to_value`] function is
            /// format-independent.
            ///
            /// # Errors
            /// In the same cases as [`to_vec`].
            #[doc = $crate::example! {
                "use std::{collections::HashMap, net::Ipv4Addr};"
                ""
                ["let options = " CRATE "::Options::new();"]
                "let hosts = HashMap::from([(\"host\", Ipv4Addr::LOCALHOST)]);"
                "assert_eq!(options.encode(&options.to_value(&hosts)?)?, options.to_vec(&hosts)?);"
            }]
            pub fn to_value<T: $crate::deps::serde::Serialize + ?Sized>(&self, value: &T) -> Result<Value> {
                $crate::serde_support::to_value(self, value)
            }

            #[doc = $crate::doc_text!("Builds a Rust value from a [`Value`] that came from " FORMAT ", as `from_slice` would from its bytes.")]
            ///
            /// Unlike this method, the [`from_value`] function is format-independent.
            ///
            /// # Errors
            /// If the value does not match `T`.
            #[doc = $crate::example! {
                "use std::{collections::HashMap, net::Ipv4Addr};"
                ""
                ["let options = " CRATE "::Options::new();"]
                "let bytes = options.to_vec(&HashMap::from([(\"host\", Ipv4Addr::LOCALHOST)]))?;"
                "let host: Ipv4Addr = options.from_value(&options.decode(&bytes)?[\"host\"])?;"
                "assert!(host.is_loopback());"
            }]
            pub fn from_value<'de, T: $crate::deps::serde::Deserialize<'de>>(&self, value: &'de Value) -> Result<T> {
                $crate::serde_support::from_value(self, value)
            }
        }
    };
}
