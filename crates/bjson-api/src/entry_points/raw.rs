//! The `raw` module.

/// Defines the `raw` module.
#[doc(hidden)]
#[macro_export]
macro_rules! raw_entry_points {
    ($about:tt) => {
        #[doc = $crate::doc_text!(in $about: "The low-level " FORMAT " reader and writer, and the traits for using them.")]
        ///
        /// # Writing
        /// [`Options::writer`] returns a [`Writer`](raw::Writer). Call its methods in this order:
        ///
        /// ```text
        /// output    document*  end_stream
        /// document  begin_document  value  end_document
        /// value     null | bool | i64 | f64 | str | rare | …
        ///           begin_array  (item  value)*  end_array
        ///           begin_object  (key  value)*  end_object
        /// ```
        ///
        /// In a debug build, an out-of-order call panics. A release build does not check the order,
        /// and may write malformed bytes if it is wrong. If the format cannot store a value, the
        /// writer rejects it with an error of the kind [`ErrorKind::Loss`], and you can write
        /// another value instead.
        #[doc = $crate::more_example! {
            in $about: "" =>
            ["use " CRATE "::raw::{Encoder, Sink};"]
            ""
            ["let mut writer = " CRATE "::Options::new().writer(Vec::new());"]
            "writer.begin_document();"
            "let mut order = writer.begin_object()?;"
            "writer.key(&mut order, \"sizes\")?;"
            "let mut sizes = writer.begin_array(None)?;"
            "for size in [1, 2] {"
            "    writer.item(&mut sizes)?;"
            "    writer.i32(size)?;"
            "}"
            "writer.end_array(sizes)?;"
            "writer.end_object(order)?;"
            "writer.end_document()?;"
            "writer.end_stream();"
            ""
            "let bytes = std::mem::take(writer.output());"
            ["let sizes = " CRATE "::View::new(&bytes)?.get(\"sizes\")?.ok_or(\"no sizes\")?;"]
            "assert_eq!(sizes.len()?, 2);"
        }]
        ///
        /// # Reading
        /// [`Options::reader`] returns a [`Reader`](raw::Reader). Call its methods in this order:
        ///
        /// ```text
        /// document  value  finish
        /// value     skip | value(visitor) | a try_ method that returns Some
        /// array     (next_item is true  value)*  next_item is false
        /// object    (next_key is Some  value)*  next_key is None
        /// ```
        ///
        /// Make the calls for an array after `try_array` or in a visitor's `array` method, and
        /// likewise for an object. A `try_` method that returns `None` has not consumed anything.
        #[doc = $crate::more_example! {
            in $about: "" =>
            ["use " CRATE "::raw::Source;"]
            ""
            ["let mut reader = " CRATE "::Options::new().reader(" SAMPLE ")?;"]
            "let mut order = reader.try_object()?.ok_or(\"no object\")?;"
            "while let Some(key) = reader.next_key(&mut order, false)? {"
            "    assert_eq!(key.text(), Some(\"id\"));"
            "    reader.skip()?;"
            "}"
            "reader.finish()?;"
        }]
        pub mod raw {
            pub use super::read::Reader;
            /// The low-level writer. Its methods are those of [`Sink`] and [`Encoder`].
            pub type Writer = <super::Options as $crate::Codec>::Writer;
            #[doc(hidden)]
            pub use $crate::deps::core::Buffer;
            pub use $crate::deps::core::{
                Encoder, Escapes, Hms, Key, Literal, Next, Notation, Number, Rare, Sink, Source, Visit, Wrap, Ymd,
            };
        }

        impl Options {
            /// Creates a low-level reader positioned at the root value. See [`raw`] for how to use
            /// it.
            ///
            /// # Errors
            /// If the first bytes of the document are malformed.
            #[doc = $crate::example! {
                ["use " CRATE "::raw::Source;"]
                ""
                ["let mut reader = " CRATE "::Options::new().reader(" SAMPLE ")?;"]
                "reader.skip()?;"
                "reader.finish()?;"
            }]
            #[inline]
            pub fn reader<'de>(&self, bytes: &'de [u8]) -> Result<raw::Reader<'de>> {
                $crate::Codec::new_reader(self, bytes).map_err(Self::named)
            }

            /// Creates a low-level writer that appends to `out`. See [`raw`] for how to use it.
            #[doc = $crate::example! {
                ["use " CRATE "::raw::{Encoder, Sink};"]
                ""
                ["let mut writer = " CRATE "::Options::new().writer(Vec::new());"]
                "writer.begin_document();"
                "let mut order = writer.begin_object()?;"
                "writer.key(&mut order, \"id\")?;"
                "writer.i32(7)?;"
                "writer.end_object(order)?;"
                "writer.end_document()?;"
                ["assert_eq!(writer.output(), " SAMPLE ");"]
            }]
            #[inline]
            pub fn writer(&self, out: $crate::deps::Vec<u8>) -> raw::Writer {
                let mut writer = $crate::Codec::new_writer(self, out);
                raw::Encoder::check_call_order(&mut writer);
                writer
            }
        }
    };
}
