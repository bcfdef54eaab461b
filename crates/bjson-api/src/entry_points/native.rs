//! The `native` module, with an example for each crate that it supports.

/// Defines the `native` module.
#[doc(hidden)]
#[macro_export]
macro_rules! native_entry_points {
    ($about:tt) => {
        #[doc = $crate::doc_text!(in $about: "Use `#[serde(with = \"" CRATE "::native\")]` to store UUIDs, times and big numbers from other crates as " FORMAT "'s own types.")]
        #[doc = $crate::more_example! {
            in $about: "It also reads the numbers that Jackson writes for times, and a field can opt for milliseconds:" =>
            ["use " CRATE "::{Instant, LocalDate};"]
            ""
            "#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]"
            "struct Order {"
            ["    #[serde(with = \"" CRATE "::native::date\")]"]
            "    paid: Instant,"
            ["    #[serde(with = \"" CRATE "::native\")]"]
            "    due: LocalDate,"
            "}"
            ""
            ["let jackson = " CRATE r##"::from_json(r#"{"paid":1704164645123,"due":[2024,1,9]}"#)?;"##]
            ["let order: Order = " CRATE "::from_slice(&jackson)?;"]
            "assert_eq!(order.paid.to_string(), \"2024-01-02T03:04:05.123Z\");"
            ["assert_eq!(" CRATE "::from_slice::<Order>(&" CRATE "::to_vec(&order)?)?, order);"]
        }]
        #[doc = $crate::native_example!($about, "With the `chrono` feature:", "chrono",
            "chrono::DateTime<chrono::Utc>", "\"2024-01-02T03:04:05.123Z\".parse()?")]
        #[doc = $crate::native_example!($about, "With the `time` feature:", "time",
            "time::OffsetDateTime", "time::OffsetDateTime::from_unix_timestamp(1_704_164_645)?")]
        #[doc = $crate::native_example!($about, "With the `rust_decimal` feature:", "rust_decimal",
            "rust_decimal::Decimal", "rust_decimal::Decimal::new(1990, 2)")]
        #[doc = $crate::native_example!($about, "With the `bigdecimal` feature:", "bigdecimal",
            "bigdecimal::BigDecimal", "\"1234567890123456789.10\".parse()?")]
        ///
        /// # The module
        #[cfg(feature = "serde")]
        #[doc(inline)]
        pub use $crate::deps::bridge::native;
    };
}

/// Generates an example that round-trips a field of this type and value. It runs only if its
/// feature is enabled.
#[doc(hidden)]
#[macro_export]
macro_rules! native_example {
    ($about:tt, $sentence:literal, $feature:literal, $type:literal, $value:literal) => {
        $crate::more_example! {
            in $about: $sentence =>
            ["# #[cfg(feature = \"" $feature "\")] {"]
            "#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]"
            "struct Order {"
            ["    #[serde(with = \"" CRATE "::native\")]"]
            ["    paid: " $type ","]
            "}"
            ""
            ["let order = Order { paid: " $value " };"]
            ["assert_eq!(" CRATE "::from_slice::<Order>(&" CRATE "::to_vec(&order)?)?, order);"]
            "# }"
        }
    };
}
