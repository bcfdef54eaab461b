//! The entry points that validate bytes or read them in place.

/// Defines the entry points for views and validation.
#[doc(hidden)]
#[macro_export]
macro_rules! view_entry_points {
    () => {
        #[cfg(feature = "json")]
        pub use $crate::deps::text::{AsPath, Path};

        #[doc = $crate::doc_text!("A lazy, zero-copy view of one value in a " FORMAT " document.")]
        ///
        /// A view is a position in the document's bytes. Creating one reads almost nothing,
        /// and each call reads only what it needs.
        #[doc = $crate::doc_text!(lookups)]
        ///
        /// # Contract
        /// - The bytes do not have to be validated first. If a call reaches malformed data,
        ///   it returns an error and never panics. Malformed data elsewhere goes unnoticed,
        ///   so use [`validate`] to check a whole document.
        /// - A lookup that finds nothing returns `Ok(None)`, even if the value has the wrong
        ///   type for it.
        /// - An accessor for the wrong type returns an error of the kind
        ///   [`ErrorKind::Mismatch`]. A number can be read as any type that can represent it.
        #[doc = $crate::doc_text!("- " repeated_keys)]
        ///
        /// # Methods
        /// | to | call |
        /// | --- | --- |
        /// | start at the root | `View::new(bytes)`, or [`Options::view`] |
        /// | look up one value | `get(key)`, `at(index)`, `path("$.a[0]")`, `follow(steps)` |
        /// | walk a container | `items()`, `members()`, `len()`, `is_empty()` |
        /// | check its type | `kind()`, `is_null()` |
        /// | read a scalar | `as_bool()`, `as_i64()`, `as_u64()`, `as_f64()`, `as_str()`, `as_bytes()` |
        /// | decode only this value | `deserialize()`, `deserialize_seed(seed)`, `decode()`, `to_json()`, `to_json_pretty()`, `to_plain_json()` |
        /// | search it, with the `query` feature | `query(&query)`, `satisfies(&filter)` |
        #[doc = $crate::example! {
            ["let order = " CRATE "::View::new(" SAMPLE ")?;"]
            "assert_eq!(order.get(\"id\")?.map(|id| id.as_i64()).transpose()?, Some(7));"
            "assert!(order.get(\"total\")?.is_none());"
        }]
        #[cfg_attr(feature = "serde", doc = $crate::more_example! {
            "Use a path to find and decode just one part of a document:" =>
            ["let bytes = " CRATE r##"::from_json(r#"{"lines":[{"item":"tea","sizes":[1,2]}]}"#)?;"##]
            ["let order = " CRATE "::View::new(&bytes)?;"]
            ""
            "let item = order.path(\"$.lines[0].item\")?.ok_or(\"no item\")?;"
            "assert_eq!(item.as_str()?, \"tea\");"
            ""
            "let sizes = order.path(\"$.lines[#-1].sizes\")?.ok_or(\"no sizes\")?;"
            "assert_eq!(sizes.len()?, 2);"
            "assert_eq!(sizes.deserialize::<Vec<u8>>()?, [1, 2]);"
        })]
        #[cfg_attr(feature = "serde", doc = $crate::more_example! {
            "A seed carries its own state, in this case a running total:" =>
            "use serde::de::{Deserialize, DeserializeSeed, Deserializer};"
            ""
            "struct AddTo(i64);"
            ""
            "impl<'de> DeserializeSeed<'de> for AddTo {"
            "    type Value = i64;"
            ""
            "    fn deserialize<D: Deserializer<'de>>(self, number: D) -> Result<i64, D::Error> {"
            "        Ok(self.0 + i64::deserialize(number)?)"
            "    }"
            "}"
            ""
            ["let id = " CRATE "::View::new(" SAMPLE ")?.get(\"id\")?.ok_or(\"no id\")?;"]
            "assert_eq!(id.deserialize_seed(AddTo(100))?, 107);"
        })]
        pub type View<'de> = $crate::View<'de, raw::Reader<'de>>;

        /// An iterator over the items of an array, returned by a [`View`]'s `items()`.
        ///
        /// It yields `Result<View>` and ends after an error.
        #[cfg_attr(feature = "json", doc = $crate::example! {
            ["let bytes = " CRATE r##"::from_json(r#"{"prices":[3,4.5]}"#)?;"##]
            ["let prices = " CRATE "::View::new(&bytes)?.get(\"prices\")?.ok_or(\"no prices\")?;"]
            ""
            "let mut total = 0.0;"
            "for price in prices.items()? {"
            "    total += price?.as_f64()?;"
            "}"
            "assert_eq!(total, 7.5);"
        })]
        pub type Items<'de> = $crate::Items<'de, raw::Reader<'de>>;

        /// An iterator over the keys and values of an object, returned by a [`View`]'s
        /// `members()`.
        ///
        /// It yields `Result<(Cow<str>, View)>` in stored order, and ends after an error.
        #[doc = $crate::example! {
            ["for member in " CRATE "::View::new(" SAMPLE ")?.members()? {"]
            "    let (key, value) = member?;"
            "    assert_eq!((&*key, value.as_i64()?), (\"id\", 7));"
            "}"
        }]
        pub type Members<'de> = $crate::Members<'de, raw::Reader<'de>>;

        impl Options {
            /// Creates a [`View`] of the root value with these options.
            ///
            /// # Errors
            /// If the first bytes of the document are malformed.
            #[doc = $crate::example! {
                ["use " CRATE "::{Kind, Limits, Options};"]
                ""
                "let options = Options::new().limits(Limits::new().with_depth(8));"
                ["assert_eq!(options.view(" SAMPLE ")?.kind()?, Kind::Object);"]
            }]
            #[inline]
            pub fn view<'de>(&self, bytes: &'de [u8]) -> Result<View<'de>> {
                let reader = $crate::Codec::lazy_reader(self, bytes).map_err(Self::named)?;
                Ok(View::of(reader, &self.settings))
            }
        }

        $crate::both_ways! {
            #[doc = $crate::doc_text!("Checks that `bytes` are exactly one well-formed " FORMAT " document.")]
            ///
            /// # Errors
            /// If the bytes are malformed or exceed a limit. The error includes the offset
            /// and path of the problem.
            example {
                ["let bytes = " SAMPLE ";"]
                [CALL "(bytes)?;"]
                ["assert!(" CALL "(&bytes[..bytes.len() - 1]).is_err());"]
            }
            #[cfg(all())]
            fn validate[](options, bytes: &[u8]) -> Result<()> {
                $crate::Navigate::validate(options.reader(bytes)?).map_err(Options::named)
            }
        }
    };
}
