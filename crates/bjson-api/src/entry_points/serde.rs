//! The entry points for serde.

/// Defines the entry points for serde.
#[doc(hidden)]
#[macro_export]
macro_rules! serde_entry_points {
    () => {
        #[cfg(feature = "serde")]
        pub use $crate::deps::value::{from_value, to_value};

        $crate::both_ways! {
            #[doc = $crate::doc_text!("Encodes a Rust value as " FORMAT ".")]
            ///
            /// If losses are allowed, this function does not report them. Use [`append`] to find
            /// out what was lost.
            ///
            /// # Errors
            #[doc = $crate::doc_text!("If " FORMAT " cannot store the value, or the value fails to serialize.")]
            example {
                "#[derive(serde::Serialize)]"
                "struct Order { id: i32 }"
                ""
                ["let bytes = " CALL "(&Order { id: 7 })?;"]
                ["assert_eq!(bytes, " SAMPLE ");"]
            }
            #[cfg(feature = "serde")]
            fn to_vec[T: $crate::deps::serde::Serialize + ?Sized](options, value: &T) -> Result<$crate::deps::Vec<u8>> {
                $crate::ops::collect(options, $crate::ops::TYPICAL_SIZE, |out, settings| $crate::serde_support::serialize(value, out, settings))
            }

            #[doc = $crate::doc_text!("Encodes a Rust value as " FORMAT ", appends it to `out`, and returns any losses.")]
            ///
            /// # Errors
            /// In the same cases as [`to_vec`]. On an error, `out` is left unchanged.
            example {
                "#[derive(serde::Serialize)]"
                "struct Order { id: i32 }"
                ""
                "let mut buffer = b\"header\".to_vec();"
                ["let losses = " CALL "(&Order { id: 7 }, &mut buffer)?;"]
                "assert!(losses.is_empty());"
                ["assert_eq!(&buffer[6..], " SAMPLE ");"]
            }
            #[cfg(feature = "serde")]
            fn append[T: $crate::deps::serde::Serialize + ?Sized](options, value: &T, out: &mut $crate::deps::Vec<u8>) -> Result<Losses> {
                $crate::ops::append(options, out, |out, settings| $crate::serde_support::serialize(value, out, settings))
            }

            #[doc = $crate::doc_text!("Encodes a Rust value as " FORMAT ", and then writes it with a single call to `write_all`.")]
            ///
            /// # Errors
            /// In the same cases as [`to_vec`], or if the writer fails.
            example {
                "#[derive(serde::Serialize)]"
                "struct Order { id: i32 }"
                ""
                "let mut file = Vec::new();"
                [CALL "(&mut file, &Order { id: 7 })?;"]
                ["assert_eq!(file, " SAMPLE ");"]
            }
            #[cfg(all(feature = "serde", feature = "std"))]
            fn to_writer[W: std::io::Write, T: $crate::deps::serde::Serialize + ?Sized](options, writer: W, value: &T) -> Result<()> {
                Ok({ writer }.write_all(&options.to_vec(value)?)?)
            }

            #[doc = $crate::doc_text!("Decodes exactly one " FORMAT " document into a Rust type, which may borrow from the bytes.")]
            ///
            /// # Errors
            /// If the bytes are malformed or exceed a limit, or the document does not match `T`.
            example {
                "#[derive(serde::Deserialize)]"
                "struct Order { id: i32 }"
                ""
                ["let order: Order = " CALL "(" SAMPLE ")?;"]
                "assert_eq!(order.id, 7);"
            }
            #[cfg(feature = "serde")]
            fn from_slice['de, T: $crate::deps::serde::Deserialize<'de>](options, bytes: &'de [u8]) -> Result<T> {
                $crate::ops::deserialize(options.reader(bytes)?, &options.settings).map_err(Options::named)
            }

            #[doc = $crate::doc_text!("Reads `reader` to the end, and decodes its bytes as exactly one " FORMAT " document.")]
            ///
            /// # Errors
            /// In the same cases as [`from_slice`], or if the reader fails or its input exceeds the
            /// document size limit.
            example {
                "#[derive(serde::Deserialize)]"
                "struct Order { id: i32 }"
                ""
                ["let file = std::io::Cursor::new(" SAMPLE ");"]
                ["let order: Order = " CALL "(file)?;"]
                "assert_eq!(order.id, 7);"
            }
            #[cfg(all(feature = "serde", feature = "std"))]
            fn from_reader[R: std::io::Read, T: $crate::deps::serde::de::DeserializeOwned](options, reader: R) -> Result<T> {
                options.from_slice(&$crate::ops::read_all(reader, &options.settings).map_err(Options::named)?)
            }
        }
    };
}
