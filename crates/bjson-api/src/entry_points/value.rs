//! The entry points for `Value`.

/// Defines them.
#[doc(hidden)]
#[macro_export]
macro_rules! value_entry_points {
    ($about:tt) => {
        #[cfg(feature = "json")]
        pub use $crate::deps::types::{
            BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Extended, Instant, LocalDate,
            LocalDateTime, LocalTime, Losses, Lost, ObjectId, Regex, Timestamp, ZonedDateTime,
        };

        #[doc = $crate::doc_text!(in $about: "Any " FORMAT " document as a tree that owns its data, for when its shape is not known.")]
        ///
        /// [`decode`] makes one and [`encode`] writes one. Members keep their order, and each number its
        /// type. The same `Value` serves the other bjson formats, so it can hold more than this one.
        #[doc = $crate::doc_text!(in $about: types)]
        #[doc = $crate::more_example! {
            in $about: "# Examples" =>
            ["use " CRATE "::{Value, decode, encode, to_json};"]
            ""
            ["let mut order: Value = decode(" SAMPLE ")?;"]
            "assert_eq!(order[\"id\"], 7);"
            ""
            "order[\"paid\"] = true.into();"
            r##"assert_eq!(to_json(&encode(&order)?)?, r#"{"id":7,"paid":true}"#);"##
        }]
        #[doc = $crate::more_example! {
            in $about: "Members can be set, taken out and compared, whatever the widths of their numbers:" =>
            ["use " CRATE "::{decode, value};"]
            ""
            ["let mut order = decode(" SAMPLE ")?;"]
            "assert!(order.is_object() && order.eq_by_value(&value!({ \"id\": 7.0 })));"
            ""
            "order.insert(\"tags\", value!([\"gift\"]));"
            "let tag = order.path_mut(\"$.tags[0]\")?.ok_or(\"no tag\")?;"
            "assert_eq!(tag.take(), \"gift\");"
            "assert_eq!(order.remove(\"tags\"), Some(value!([null])));"
            "assert_eq!(value!([1]).to_json_pretty(), \"[\\n  1\\n]\");"
        }]
        #[cfg_attr(feature = "serde", doc = $crate::more_example! {
            in $about: "A reference to one is a serde deserializer:" =>
            "use serde::Deserialize;"
            ""
            ["let order = " CRATE "::decode(" SAMPLE ")?;"]
            "assert_eq!(u8::deserialize(&order[\"id\"])?, 7);"
        })]
        ///
        /// # The type
        #[cfg(feature = "json")]
        #[doc(inline)]
        pub use $crate::deps::value::Value;

        /// Builds a [`Value`] from JSON in the source code.
        #[doc = $crate::more_example! {
            in $about: "" =>
            ["use " CRATE "::{encode, value};"]
            ""
            "let id = 7;"
            ["assert_eq!(encode(&value!({ \"id\": id }))?, " SAMPLE ");"]
        }]
        ///
        /// # The macro
        #[cfg(feature = "json")]
        #[doc(inline)]
        pub use $crate::deps::value::value;

        $crate::both_ways! {
            #[doc = $crate::doc_text!("Encodes a [`Value`] as " FORMAT ".")]
            ///
            /// If losses are allowed, it does not say what was lost; [`append_value`] does.
            ///
            /// # Errors
            #[doc = $crate::doc_text!("If " FORMAT " cannot hold the value.")]
            example {
                ["let mut order = " CRATE "::Value::Null;"]
                "order[\"id\"] = 7.into();"
                ["assert_eq!(" CALL "(&order)?, " SAMPLE ");"]
            }
            #[cfg(feature = "json")]
            fn encode[](options, value: &Value) -> Result<$crate::deps::Vec<u8>> {
                $crate::ops::collect(options, value.size_hint().max($crate::ops::TYPICAL_SIZE), |out, settings| value.write_to(out, &settings.limits))
            }

            #[doc = $crate::doc_text!("Encodes a [`Value`] as " FORMAT " onto the end of `out`, and returns what was lost.")]
            ///
            /// # Errors
            /// As [`encode`] does. `out` is then as it was.
            example {
                ["let mut order = " CRATE "::Value::Null;"]
                "order[\"id\"] = 7.into();"
                ""
                "let mut buffer = Vec::new();"
                ["let losses = " CALL "(&order, &mut buffer)?;"]
                "assert!(losses.is_empty());"
                ["assert_eq!(buffer, " SAMPLE ");"]
            }
            #[cfg(feature = "json")]
            fn append_value[](options, value: &Value, out: &mut $crate::deps::Vec<u8>) -> Result<Losses> {
                $crate::ops::append(options, out, |out, settings| value.write_to(out, &settings.limits))
            }

            #[doc = $crate::doc_text!("Decodes exactly one " FORMAT " document into a [`Value`].")]
            ///
            /// # Errors
            /// If the bytes are malformed or exceed a limit.
            example {
                ["let order = " CALL "(" SAMPLE ")?;"]
                "assert_eq!(order[\"id\"].as_i64(), Some(7));"
            }
            #[cfg(feature = "json")]
            fn decode[](options, bytes: &[u8]) -> Result<Value> {
                $crate::ops::decode(options.reader(bytes)?, &options.settings).map_err(Options::named)
            }
        }
    };
}
