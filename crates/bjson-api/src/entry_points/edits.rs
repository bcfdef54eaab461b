//! The entry points that edit a document.

/// Defines `edit`, `apply` and the edit functions that take a Rust value, in a crate whose
/// `Options` implement `Editable`.
#[doc(hidden)]
#[macro_export]
macro_rules! edit_entry_point {
    () => {
        #[cfg(feature = "json")]
        pub use $crate::{Edit, Edited, Rule};

        $crate::both_ways! {
            #[doc = $crate::doc_text!("Returns a copy of a " FORMAT " document with one [`Edit`] applied.")]
            ///
            /// This does the same as [`set`], [`insert`], [`replace`], [`remove`] and [`patch`],
            /// but takes the new value as a [`Value`]. Everything that is not edited keeps its
            /// type.
            #[doc = $crate::doc_text!(edits)]
            ///
            /// # Errors
            #[doc = $crate::doc_text!("If the document is malformed or exceeds a limit, if " FORMAT " cannot store the new value, or if the edit would remove `$`.")]
            example {
                ["use " CRATE "::{Edit, to_json};"]
                ""
                ["let order = " CALL "(" SAMPLE r#", &Edit::set("$.state", "paid")?)?;"#]
                r##"assert_eq!(to_json(&order)?, r#"{"id":7,"state":"paid"}"#);"##
            }
            #[cfg(feature = "json")]
            fn edit[](options, bytes: &[u8], edit: &Edit) -> Result<$crate::deps::Vec<u8>> {
                $crate::edit::edit_alone(options, bytes, edit)
            }

            #[doc = $crate::doc_text!("Applies a [`Rule`] to a copy of a " FORMAT " document, and returns the copy with the number of values that changed.")]
            ///
            /// A rule can be any [`Edit`] or a rename. With the `query` feature, it can also
            /// change every match of a JSONPath query such as `$..email`.
            ///
            /// # Errors
            /// In the same cases as [`edit`], or if a rename would give an object a key that it
            /// already has.
            example {
                ["use " CRATE "::{Rule, to_json};"]
                ""
                ["let order = " CALL "(" SAMPLE r#", &Rule::rename("$.id", "number")?)?;"#]
                "assert_eq!(order.changed, 1);"
                r##"assert_eq!(to_json(&order.bytes)?, r#"{"number":7}"#);"##
            }
            #[cfg(feature = "json")]
            fn apply[](options, bytes: &[u8], rule: &Rule) -> Result<Edited> {
                $crate::edit::apply_alone(options, bytes, rule)
            }

            /// Like [`set`], but takes any serializable Rust value. The result reports whether
            /// anything changed.
            ///
            /// # Errors
            /// If the path is malformed or the value fails to serialize, and in the same cases
            /// as [`apply`].
            example {
                ["let order = " CALL "(" SAMPLE r#", "$.tags", &["gift"])?;"#]
                "assert!(order.is_changed());"
                ["assert_eq!(" CRATE r##"::to_json(&order.bytes)?, r#"{"id":7,"tags":["gift"]}"#);"##]
            }
            #[cfg(feature = "serde")]
            fn set_value[T: $crate::deps::serde::Serialize + ?Sized](options, bytes: &[u8], path: impl AsPath, value: &T) -> Result<Edited> {
                let value = options.to_value(value).map_err(|error| $crate::serde_support::at_path(error, &path))?;
                options.apply(bytes, &Rule::set(path, value)?)
            }

            /// Like [`set_value`], but only if the path does not exist.
            ///
            /// # Errors
            /// If the path is malformed or the value fails to serialize, and in the same cases
            /// as [`apply`].
            example {
                ["let order = " CALL "(" SAMPLE r#", "$.id", &8)?;"#]
                "assert!(!order.is_changed());"
                ["assert_eq!(" CRATE r##"::to_json(&order.bytes)?, r#"{"id":7}"#);"##]
            }
            #[cfg(feature = "serde")]
            fn insert_value[T: $crate::deps::serde::Serialize + ?Sized](options, bytes: &[u8], path: impl AsPath, value: &T) -> Result<Edited> {
                let value = options.to_value(value).map_err(|error| $crate::serde_support::at_path(error, &path))?;
                options.apply(bytes, &Rule::insert(path, value)?)
            }

            /// Like [`set_value`], but only if the path exists.
            ///
            /// # Errors
            /// If the path is malformed or the value fails to serialize, and in the same cases
            /// as [`apply`].
            example {
                ["let order = " CALL "(" SAMPLE r#", "$.id", &8)?;"#]
                "assert!(order.is_changed());"
                ["assert_eq!(" CRATE r##"::to_json(&order.bytes)?, r#"{"id":8}"#);"##]
            }
            #[cfg(feature = "serde")]
            fn replace_value[T: $crate::deps::serde::Serialize + ?Sized](options, bytes: &[u8], path: impl AsPath, value: &T) -> Result<Edited> {
                let value = options.to_value(value).map_err(|error| $crate::serde_support::at_path(error, &path))?;
                options.apply(bytes, &Rule::replace(path, value)?)
            }

            /// Like [`patch`], but takes any serializable Rust value. A field that is `None`
            /// removes its member.
            ///
            /// # Errors
            /// If the value fails to serialize, and in the same cases as [`apply`].
            example {
                ["let order = " CALL "(" SAMPLE r#", &std::collections::BTreeMap::from([("id", 8)]))?;"#]
                "assert!(order.is_changed());"
                ["assert_eq!(" CRATE r##"::to_json(&order.bytes)?, r#"{"id":8}"#);"##]
            }
            #[cfg(feature = "serde")]
            fn patch_value[T: $crate::deps::serde::Serialize + ?Sized](options, bytes: &[u8], value: &T) -> Result<Edited> {
                let value = options.to_value(value)?;
                options.apply(bytes, &Rule::patch(value))
            }
        }
    };
}

/// Adds `edit` and SQLite's five edit functions to a crate whose `Options` implement
/// [`Editable`](crate::Editable). Invoke it after `entry_points!`.
#[macro_export]
macro_rules! edit_entry_points {
    () => {
        $crate::edit_entry_point!();

        $crate::both_ways! {
            #[doc = $crate::doc_text!("Returns a copy of a " FORMAT " document with `path` set to `value`, which must also be " FORMAT ".")]
            ///
            /// As with SQLite's `jsonb_set`, anything that is missing is created, unless the
            /// path goes through a scalar or would leave a gap after the end of an array. `path`
            /// may be JSONPath, as in a [`Rule`]. To pass a [`Value`] instead, use [`edit`],
            /// whose documentation describes what is preserved.
            ///
            /// # Errors
            /// If the path or either document is malformed, and in the same cases as [`edit`].
            example {
                ["use " CRATE "::{from_json, to_json};"]
                ""
                r##"let line = from_json(r#"{"item":"tea"}"#)?;"##
                ["let order = " CALL "(" SAMPLE r#", "$.lines[#]", &line)?;"#]
                r##"assert_eq!(to_json(&order)?, r#"{"id":7,"lines":[{"item":"tea"}]}"#);"##
            }
            #[cfg(feature = "json")]
            fn set[](options, bytes: &[u8], path: impl AsPath, value: &[u8]) -> Result<$crate::deps::Vec<u8>> {
                $crate::edit::edit_places(options, bytes, Rule::set(path, options.decode(value)?)?)
            }

            /// Like [`set`], but only if the path does not exist. The path cannot be JSONPath.
            ///
            /// # Errors
            /// In the same cases as [`set`].
            example {
                ["use " CRATE "::{from_json, to_json};"]
                ""
                r##"let empty = from_json("{}")?;"##
                ["let order = " CALL "(" SAMPLE r#", "$.id", &empty)?;"#]
                ["let order = " CALL r#"(&order, "$.notes", &empty)?;"#]
                r##"assert_eq!(to_json(&order)?, r#"{"id":7,"notes":{}}"#);"##
            }
            #[cfg(feature = "json")]
            fn insert[](options, bytes: &[u8], path: impl AsPath, value: &[u8]) -> Result<$crate::deps::Vec<u8>> {
                options.edit(bytes, &Edit::insert(path, options.decode(value)?)?)
            }

            /// Like [`set`], but only if the path exists.
            ///
            /// # Errors
            /// In the same cases as [`set`].
            example {
                ["use " CRATE "::{from_json, to_json};"]
                ""
                r##"let empty = from_json("{}")?;"##
                ["let order = " CALL "(" SAMPLE r#", "$.id", &empty)?;"#]
                ["let order = " CALL r#"(&order, "$.notes", &empty)?;"#]
                r##"assert_eq!(to_json(&order)?, r#"{"id":{}}"#);"##
            }
            #[cfg(feature = "json")]
            fn replace[](options, bytes: &[u8], path: impl AsPath, value: &[u8]) -> Result<$crate::deps::Vec<u8>> {
                $crate::edit::edit_places(options, bytes, Rule::replace(path, options.decode(value)?)?)
            }

            #[doc = $crate::doc_text!("Returns a copy of a " FORMAT " document with the value at `path` removed, if there is one.")]
            ///
            /// # Errors
            /// If the path is malformed or is `$`, and in the same cases as [`edit`].
            example {
                ["let order = " CALL "(" SAMPLE r#", "$.id")?;"#]
                ["assert_eq!(" CRATE r#"::to_json(&order)?, "{}");"#]
            }
            #[cfg(feature = "json")]
            fn remove[](options, bytes: &[u8], path: impl AsPath) -> Result<$crate::deps::Vec<u8>> {
                $crate::edit::edit_places(options, bytes, Rule::remove(path)?)
            }

            #[doc = $crate::doc_text!("Returns a copy of a " FORMAT " document with `patch` merged in. The patch must also be " FORMAT ".")]
            ///
            /// This follows RFC 7396. An object's members are merged one by one, null removes a
            /// member, and any other value replaces the existing one.
            ///
            /// # Errors
            /// If the patch is malformed, and in the same cases as [`edit`].
            example {
                ["use " CRATE "::{from_json, to_json};"]
                ""
                r##"let changes = from_json(r#"{"id":null,"state":"paid"}"#)?;"##
                ["let order = " CALL "(" SAMPLE ", &changes)?;"]
                r##"assert_eq!(to_json(&order)?, r#"{"state":"paid"}"#);"##
            }
            #[cfg(feature = "json")]
            fn patch[](options, bytes: &[u8], patch: &[u8]) -> Result<$crate::deps::Vec<u8>> {
                options.edit(bytes, &Edit::Patch(options.decode(patch)?))
            }
        }
    };
}
