//! The entry points for JSONPath.

/// Adds JSONPath support to a crate that has a `query` feature. Invoke it after
/// `entry_points!`.
#[macro_export]
macro_rules! query_entry_points {
    () => {
        #[cfg(feature = "query")]
        pub use $crate::{Filter, Query};

        #[doc = $crate::doc_text!("An iterator over the values that a [`Query`] selects in a " FORMAT " document, returned by a [`View`]'s `query()`.")]
        ///
        /// It yields `Result<View>` and ends after an error. Matches are found lazily,
        /// and only the values that a filter compares are decoded.
        #[doc = $crate::example! {
            ["use " CRATE "::{Query, View, from_json};"]
            ""
            r##"let order = from_json(r#"{"lines":[{"item":"tea","price":3},{"item":"pot","price":19.9}]}"#)?;"##
            r#"let dear = Query::parse("$.lines[?@.price > 10].item")?;"#
            ""
            "let items: Vec<View> = View::new(&order)?.query(&dear).collect::<Result<_, _>>()?;"
            "assert_eq!(items.len(), 1);"
            r#"assert_eq!(items[0].as_str()?, "pot");"#
        }]
        #[doc = $crate::more_example! {
            "A [`Filter`] tests a document as a whole:" =>
            ["use " CRATE "::{Filter, View};"]
            ""
            r#"let open = Filter::parse("@.id >= 5 && !@.paid")?;"#
            ["assert!(View::new(" SAMPLE ")?.satisfies(&open)?);"]
        }]
        #[cfg(feature = "query")]
        pub type Matches<'q, 'de> = $crate::Matches<'q, 'de, raw::Reader<'de>>;
    };
}
