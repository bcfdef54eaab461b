//! The entry points that edit a document.

/// Defines `edit`, `apply` and the edits that take a Rust value, in a crate whose `Options` are `Editable`.
#[doc(hidden)]
#[macro_export]
macro_rules! edit_entry_point {
    () => {
        #[cfg(feature = "json")]
        pub use $crate::{Edit, Edited, Rule};

        $crate::both_ways! {
            #[doc = $crate::doc_text!("A copy of a " FORMAT " document with one [`Edit`] made.")]
            ///
            /// It does what [`set`], [`insert`], [`replace`], [`remove`] and [`patch`] do, but takes the new
            /// value as a [`Value`]. All that is not edited keeps its type.
            #[doc = $crate::doc_text!(edits)]
            ///
            /// # Errors
            #[doc = $crate::doc_text!("If the document is malformed or exceeds a limit, if " FORMAT " cannot hold the new value, or if the edit would remove `$`.")]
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

            #[doc = $crate::doc_text!("A copy of a " FORMAT " document after a [`Rule`], with the number of values that have changed.")]
            ///
            /// A rule is any [`Edit`] or a rename. With the feature `query`, it can also change every match
            /// of a JSONPath query like `$..email`.
            ///
            /// # Errors
            /// As [`edit`] does, and if a rename would give an object a key that it already has.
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

            /// As [`set`], with any Rust value. The result says whether anything has changed.
            ///
            /// # Errors
            /// If the path is malformed or the value fails to serialize, and as [`apply`] does.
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

            /// As [`set_value`], but only if the path is absent.
            ///
            /// # Errors
            /// If the path is malformed or the value fails to serialize, and as [`apply`] does.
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

            /// As [`set_value`], but only if the path is present.
            ///
            /// # Errors
            /// If the path is malformed or the value fails to serialize, and as [`apply`] does.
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

            /// As [`patch`], with any Rust value. A field that is `None` removes its member.
            ///
            /// # Errors
            /// If the value fails to serialize, and as [`apply`] does.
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

/// Adds `edit` and SQLite's five edit functions to a crate whose `Options` are
/// [`Editable`](crate::Editable). It comes after `entry_points!`.
#[macro_export]
macro_rules! edit_entry_points {
    () => {
        $crate::edit_entry_point!();

        $crate::both_ways! {
            #[doc = $crate::doc_text!("A copy of a " FORMAT " document with `value`, which is " FORMAT " too, at `path`.")]
            ///
            /// As with SQLite's `jsonb_set`, what is absent is created, unless the path leads through a
            /// scalar or beyond the place after an array's end. `path` may be JSONPath, as in a [`Rule`].
            /// [`edit`] takes a [`Value`] instead, and says what is kept.
            ///
            /// # Errors
            /// If the path or either document is malformed, and as [`edit`] does.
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

            /// As [`set`], but only if the path is absent. It cannot be JSONPath.
            ///
            /// # Errors
            /// As [`set`] does.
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

            /// As [`set`], but only if the path is present.
            ///
            /// # Errors
            /// As [`set`] does.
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

            #[doc = $crate::doc_text!("A copy of a " FORMAT " document without the value at `path`, if it has one.")]
            ///
            /// # Errors
            /// If the path is malformed or is `$`, and as [`edit`] does.
            example {
                ["let order = " CALL "(" SAMPLE r#", "$.id")?;"#]
                ["assert_eq!(" CRATE r#"::to_json(&order)?, "{}");"#]
            }
            #[cfg(feature = "json")]
            fn remove[](options, bytes: &[u8], path: impl AsPath) -> Result<$crate::deps::Vec<u8>> {
                $crate::edit::edit_places(options, bytes, Rule::remove(path)?)
            }

            #[doc = $crate::doc_text!("A copy of a " FORMAT " document with `patch`, which is " FORMAT " too, merged in.")]
            ///
            /// By RFC 7396, an object's members are merged one by one, null removes a member, and anything
            /// else replaces what is there.
            ///
            /// # Errors
            /// If the patch is malformed, and as [`edit`] does.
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
