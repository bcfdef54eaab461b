//! The entry points for JSON text.

/// Defines the entry points for JSON text.
#[doc(hidden)]
#[macro_export]
macro_rules! json_entry_points {
    () => {
        $crate::both_ways! {
            #[doc = $crate::doc_text!("Converts JSON text to " FORMAT ".")]
            ///
            #[doc = $crate::doc_text!(from_json)]
            /// A key like `$date` is an ordinary key here. To read such wrappers, use
            /// [`from_typed_json`].
            ///
            /// # Errors
            #[doc = $crate::doc_text!("If the text is malformed or exceeds a limit, or " FORMAT " cannot store a value.")]
            example {
                ["let bytes = " CALL r##"(r#"{"id": 7}"#)?;"##]
                ["assert_eq!(bytes, " SAMPLE ");"]
            }
            #[cfg(feature = "json")]
            fn from_json[](options, json: &str) -> Result<$crate::deps::Vec<u8>> {
                $crate::ops::collect(options, json.len(), |out, settings| $crate::ops::copy_json(json, out, settings))
            }

            #[doc = $crate::doc_text!("Converts JSON text to " FORMAT ", appends it to `out`, and returns any losses.")]
            ///
            /// # Errors
            /// In the same cases as [`from_json`]. On an error, `out` is left unchanged.
            example {
                "let mut buffer = Vec::new();"
                [CALL r##"(r#"{"id": 7}"#, &mut buffer)?;"##]
                ["assert!(" CALL r##"(r#"{"id": "#, &mut buffer).is_err());"##]
                ["assert_eq!(buffer, " SAMPLE ");"]
            }
            #[cfg(feature = "json")]
            fn append_json[](options, json: &str, out: &mut $crate::deps::Vec<u8>) -> Result<Losses> {
                $crate::ops::append(options, out, |out, settings| $crate::ops::copy_json(json, out, settings))
            }

            #[doc = $crate::doc_text!("Converts typed JSON to " FORMAT ".")]
            ///
            /// Typed JSON is JSON in which wrappers such as `{"$numberInt":"7"}` specify the
            /// types of values. This function reads the output of both [`to_typed_json`] and
            /// [`to_json`].
            #[doc = $crate::doc_text!(typed_json)]
            ///
            /// # Errors
            #[doc = $crate::doc_text!("If the text or a wrapper is malformed or exceeds a limit, or " FORMAT " cannot store a value.")]
            example {
                ["let bytes = " CALL r##"(r#"{"id": {"$numberInt": "7"}}"#)?;"##]
                ["assert_eq!(bytes, " SAMPLE ");"]
            }
            #[cfg(feature = "json")]
            fn from_typed_json[](options, json: &str) -> Result<$crate::deps::Vec<u8>> {
                $crate::ops::collect(options, json.len() / 2, |out, settings| $crate::ops::copy_typed_json(json, out, settings))
            }

            #[doc = $crate::doc_text!("Converts a " FORMAT " document to a single line of JSON text.")]
            ///
            #[doc = $crate::doc_text!(to_json)]
            ///
            /// # Errors
            /// If the bytes are malformed or exceed a limit.
            example {
                ["let json = " CALL "(" SAMPLE ")?;"]
                r##"assert_eq!(json, r#"{"id":7}"#);"##
            }
            #[cfg(feature = "json")]
            fn to_json[](options, bytes: &[u8]) -> Result<$crate::deps::String> {
                $crate::ops::print::<false, _>(&options.reader(bytes)?, bytes.len(), &options.settings).map_err(Options::named)
            }

            /// Like [`to_json`], but puts each value on its own line and indents by two spaces
            /// per level.
            ///
            /// # Errors
            /// If the bytes are malformed or exceed a limit.
            example {
                ["let json = " CALL "(" SAMPLE ")?;"]
                r#"assert_eq!(json, "{\n  \"id\": 7\n}");"#
            }
            #[cfg(feature = "json")]
            fn to_json_pretty[](options, bytes: &[u8]) -> Result<$crate::deps::String> {
                options.to_json(bytes).map(|json| $crate::ops::indent(&json))
            }

            #[doc = $crate::doc_text!("Converts a " FORMAT " document to typed JSON, which wraps every number so that all types are preserved.")]
            ///
            /// [`from_typed_json`] reads it back.
            #[doc = $crate::doc_text!(typed_json)]
            ///
            /// # Errors
            /// If the bytes are malformed or exceed a limit.
            example {
                ["let json = " CALL "(" SAMPLE ")?;"]
                [r##"assert_eq!(json, r#"{"id":"## typed_seven r##"}"#);"##]
            }
            #[cfg(feature = "json")]
            fn to_typed_json[](options, bytes: &[u8]) -> Result<$crate::deps::String> {
                $crate::ops::print::<true, _>(&options.reader(bytes)?, bytes.len(), &options.settings).map_err(Options::named)
            }
        }
    };
}
