//! The entry points for `Value`.

/// Defines the entry points for `Value`.
#[doc(hidden)]
#[macro_export]
macro_rules! value_entry_points {
    ($about:tt, [$($shown:ident),*]) => {
        #[cfg(feature = "json")]
        pub use $crate::deps::types::{Losses, Lost $(, $shown)*};
        #[cfg(feature = "json")]
        #[doc(hidden)]
        #[allow(unused_imports, reason = "a format may show all of them")]
        pub use $crate::deps::scalars::*;

        #[doc = $crate::doc_text!(in $about: "An owned tree that can represent any " FORMAT " document. Use it when you do not know the document's shape.")]
        ///
        /// [`decode`] creates one and [`encode`] writes one. Members keep their order, and
        /// numbers keep their types. All bjson formats use the same `Value`, so it supports
        /// more types than this format does.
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
            in $about: "Members can be set and removed, and values can be compared regardless of the widths of their numbers:" =>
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
            in $about: "A reference to a `Value` is a serde deserializer:" =>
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

        /// Builds a [`Value`] from a JSON literal.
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
            /// If losses are allowed, this function does not report them. Use
            /// [`append_value`] to find out what was lost.
            ///
            /// # Errors
            #[doc = $crate::doc_text!("If " FORMAT " cannot store the value.")]
            example {
                ["let mut order = " CRATE "::Value::Null;"]
                "order[\"id\"] = 7.into();"
                ["assert_eq!(" CALL "(&order)?, " SAMPLE ");"]
            }
            #[cfg(feature = "json")]
            fn encode[](options, value: &Value) -> Result<$crate::deps::Vec<u8>> {
                $crate::ops::collect(options, value.size_hint().max($crate::ops::TYPICAL_SIZE), |out, settings| value.write_to(out, &settings.limits))
            }

            #[doc = $crate::doc_text!("Encodes a [`Value`] as " FORMAT ", appends it to `out`, and returns any losses.")]
            ///
            /// # Errors
            /// In the same cases as [`encode`]. On an error, `out` is left unchanged.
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
