//! The options that every format has.

/// Defines the `Options` methods that every format has.
#[doc(hidden)]
#[macro_export]
macro_rules! options_entry_points {
    () => {
        impl Default for Options {
            fn default() -> Self {
                Self::new()
            }
        }

        impl Options {
            /// Sets the limits on the size and nesting depth of an input.
            #[doc = $crate::example! {
                ["use " CRATE "::{ErrorKind, Limit, Limits, Options};"]
                ""
                "let flat = Options::new().limits(Limits::new().with_depth(0));"
                ["let error = flat.validate(" SAMPLE ").unwrap_err();"]
                "assert_eq!(error.kind(), ErrorKind::Limit(Limit::Depth));"
            }]
            #[must_use]
            pub const fn limits(mut self, limits: Limits) -> Self {
                self.settings.limits = limits;
                self
            }

            #[doc = $crate::doc_text!("Sets whether losses are allowed. If they are, a value that " FORMAT " cannot store is written as its closest equivalent instead of causing an error.")]
            ///
            /// Of the functions that write a single document, only `append`,
            /// `append_value` and `append_json` report what was lost.
            #[cfg_attr(feature = "json", doc = $crate::example! {
                ["let json = r#\"" lost_json "\"#;"]
                ["let value = " CRATE "::Value::from_typed_json(json)?;"]
                ["assert!(" CRATE "::encode(&value).is_err());"]
                ""
                "let mut bytes = Vec::new();"
                ["let losses = " CRATE "::Options::new().lossy(true).append_value(&value, &mut bytes)?;"]
                "assert_eq!(losses.iter().map(|lost| lost.path()).collect::<Vec<_>>(), [\"$.id\"]);"
                ["assert_eq!(" CRATE "::to_json(&bytes)?, r#\"" kept_json "\"#);"]
            })]
            #[must_use]
            pub const fn lossy(mut self, allowed: bool) -> Self {
                self.settings.lossy = allowed;
                self
            }

            /// Sets whether JSON text may be JSON5, which allows comments, unquoted keys
            /// and single quotes.
            #[doc = $crate::doc_text!(json5)]
            #[cfg_attr(feature = "json", doc = $crate::example! {
                ["let options = " CRATE "::Options::new().json5(true);"]
                ["assert_eq!(options.from_json(\"{id: 7, /* more to come */}\")?, " SAMPLE ");"]
            })]
            #[must_use]
            pub const fn json5(mut self, allowed: bool) -> Self {
                self.settings.json5 = allowed;
                self
            }

            /// Adds the format's name to an error.
            #[cold]
            fn named(error: Error) -> Error {
                error.in_format(<Self as $crate::Codec>::NAME)
            }
        }
    };
}
