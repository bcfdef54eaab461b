//! serde's own types, and the options that only serde obeys.

/// Defines them.
#[doc(hidden)]
#[macro_export]
macro_rules! serde_type_entry_points {
    () => {
        #[doc = $crate::doc_text!("A serde deserializer for one " FORMAT " document, for a `DeserializeSeed` or an adapter like `serde_ignored`.")]
        ///
        /// Make one with `Deserializer::from_slice(bytes)` or [`Options::deserializer`]. It is
        /// `&mut Deserializer` that implements serde's trait, and it reads its document once.
        /// Call `end()` afterwards, which fails if more bytes follow.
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

        #[doc = $crate::doc_text!("A serde deserializer for the one " FORMAT " document of a reader.")]
        ///
        /// Make one with `Deserializer::from_reader(reader)` or [`Options::reader_deserializer`], which
        /// read to the end. It works as a [`Deserializer`] does. `get_ref()` and `get_mut()` lend the
        /// reader, and `into_inner()` returns it.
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

        #[doc = $crate::doc_text!("A serde serializer that writes " FORMAT " to a `Vec` or a writer, for an adapter like `serde-transcode`.")]
        ///
        /// Make one with `Serializer::new(vec)` or `Serializer::from_writer(writer)`, or through
        /// [`Options`]. It is `&mut Serializer` that implements serde's trait. A document is written
        /// whole when its value ends, so the output never has half of one. Where the format has streams,
        /// each further value is one more document.
        ///
        /// `finish()` ends the output, flushes it and returns it, and fails if a value has failed.
        /// `into_inner()` only returns it, and `get_ref()` and `get_mut()` lend it. `losses()` says what
        /// was lost.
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
        #[allow(clippy::wrong_self_convention, reason = "the methods have the functions' names")]
        impl Options {
            /// Whether serde types take their forms for people, like the text of an IP address, or
            /// their compact ones.
            ///
            #[doc = $crate::doc_text!(human_readable)]
            /// Read with the setting that the data was written with.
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

            /// Whether a type that asks for any value gets a decimal as its text, with every digit and
            /// its scale. `rust_decimal` asks so, and so does serde for the fields under `flatten`,
            /// `untagged` and `tag`. An `f64` field in such a place then cannot take a decimal.
            ///
            /// Otherwise a decimal comes as a double if that is printed as the same number, and as a
            /// wrapper if not.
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

            /// Whether a field takes only a value of its own type, which is the type that `to_vec` stores
            /// it as. The width of a number does not matter.
            ///
            /// By default a field also takes related types: an integer takes a whole double, or a date as
            /// its milliseconds, and a `String` takes the text of an ObjectId. The option does not reach
            /// into serde's own buffer for `flatten`, `untagged` and `tag`.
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

            /// A [`Deserializer`] for the document `bytes`, which obeys these options.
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

            /// A [`Serializer`] that appends to `out`, and obeys these options.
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

            /// A [`Serializer`] that writes to `writer`, and obeys these options.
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

            /// Reads `reader` to its end, and gives a deserializer for that one document, which obeys
            /// these options.
            ///
            /// # Errors
            /// If the reader fails or gives more than the limit for a document, or if the first bytes of
            /// the document are malformed.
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

            #[doc = $crate::doc_text!("The [`Value`] that a Rust value is in " FORMAT ". `encode` makes the bytes of `to_vec` from it.")]
            ///
            /// The root may be of any type. The function [`to_value`] knows no format.
            ///
            /// # Errors
            /// As [`to_vec`] does.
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
            /// The function [`from_value`] knows no format.
            ///
            /// # Errors
            /// If the value is not what `T` takes.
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
