//! The entry points that edit a document.

/// Defines `edit`, in a crate whose `Options` are `Editable`.
#[doc(hidden)]
#[macro_export]
macro_rules! edit_entry_point {
    () => {
        #[cfg(feature = "json")]
        pub use $crate::Edit;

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
                $crate::edit_alone(options, bytes, edit)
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
            /// scalar or beyond the place after an array's end. [`edit`] takes a [`Value`] instead, and
            /// says what is kept.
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
                options.edit(bytes, &Edit::set(path, options.decode(value)?)?)
            }

            /// As [`set`], but only if the path is absent.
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
                options.edit(bytes, &Edit::replace(path, options.decode(value)?)?)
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
                options.edit(bytes, &Edit::remove(path)?)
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
