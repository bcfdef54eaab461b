//! The entry points for streams of documents.

/// Adds the entry points for a format whose input can contain many documents. Invoke it after
/// `entry_points!`, in a crate that defines `stream::Framer`.
#[macro_export]
macro_rules! stream_entry_points {
    () => {
        #[doc = $crate::doc_text!("Splits a " FORMAT " stream into documents as its chunks arrive, without doing any I/O.")]
        ///
        /// Create one with [`splitter`].
        #[doc = $crate::doc_text!(streams)]
        ///
        /// # Contract
        /// - `push(bytes)` adds a chunk of any size. Only the bytes that have not been returned yet
        ///   are kept.
        /// - `next_document()` returns the next [`Document`], or `None` if it needs more bytes.
        /// - `end()` signals the end of the input. Call `next_document()` again afterwards, so that
        ///   an incomplete document is reported as an error.
        /// - A document that is not properly terminated, or is larger than [`Limits::document`], is
        ///   an error and ends the stream.
        #[doc = $crate::example! {
            ["let stream = " two_documents ";"]
            ["let mut splitter = " CRATE "::splitter();"]
            ""
            "let mut ids = Vec::new();"
            "for packet in stream.chunks(5) {"
            "    splitter.push(packet);"
            "    while let Some(document) = splitter.next_document()? {"
            "        ids.push(document.view()?.get(\"id\")?.ok_or(\"no id\")?.as_i64()?);"
            "    }"
            "}"
            "splitter.end();"
            "assert!(splitter.next_document()?.is_none());"
            "assert_eq!(ids, [7, 8]);"
        }]
        pub type Splitter = $crate::Splitter<stream::Framer>;

        #[doc = $crate::doc_text!("One document of a " FORMAT " stream.")]
        ///
        /// Only the document's boundaries have been found so far. Its contents are checked when it
        /// is read. Errors include the document's number and an offset from the start of the
        /// stream.
        ///
        /// | to | call |
        /// | --- | --- |
        /// | read it whole | `deserialize()`, `decode()`, `to_json()`, `to_json_pretty()` |
        /// | read a part | `view()`; pass the view's errors through `locate(error)` |
        /// | check it | `validate()` |
        /// | get its position | `number()`, counting from 1, and `offset()` |
        /// | get its bytes | `bytes()` |
        ///
        #[doc = $crate::doc_text!(document_bytes)]
        #[doc = $crate::example! {
            ["let mut splitter = " CRATE "::splitter();"]
            ["splitter.push(" two_documents ");"]
            ""
            "let first = splitter.next_document()?.ok_or(\"no document\")?;"
            "first.validate()?;"
            "assert_eq!(first.number(), 1);"
            "assert_eq!(first.view()?.len()?, 1);"
        }]
        pub type Document<'a> = $crate::Document<'a, stream::Framer>;

        #[doc = $crate::doc_text!("Reads the documents of a " FORMAT " stream one at a time from a `Read`.")]
        ///
        /// Create one with [`documents`].
        #[doc = $crate::doc_text!(streams)]
        ///
        /// # Contract
        /// - Memory use is bounded by the largest document. The reader does not need to be
        ///   buffered.
        /// - `next_document()` returns the next [`Document`], which you can borrow from until the
        ///   next call.
        /// - `deserialize::<T>()`, `decode()` and `map(read)` turn it into an iterator. The
        ///   iterator continues after an error within a document, and ends after an error in the
        ///   stream itself.
        #[doc = $crate::example! {
            ["let file = std::io::Cursor::new(" two_documents ");"]
            ["let mut documents = " CRATE "::documents(file);"]
            ""
            "let mut total = 0;"
            "while let Some(document) = documents.next_document()? {"
            "    total += document.view()?.get(\"id\")?.ok_or(\"no id\")?.as_i64()?;"
            "}"
            "assert_eq!(total, 7 + 8);"
        }]
        #[cfg_attr(feature = "serde", doc = $crate::more_example! {
            "As an iterator of Rust values:" =>
            "#[derive(Debug, PartialEq, serde::Deserialize)]"
            "struct Order { id: i32 }"
            ""
            ["let file = std::io::Cursor::new(" two_documents ");"]
            ["let orders: Vec<Order> = " CRATE "::documents(file).deserialize().collect::<Result<_, _>>()?;"]
            "assert_eq!(orders, [Order { id: 7 }, Order { id: 8 }]);"
        })]
        #[cfg(feature = "std")]
        pub type Documents<R> = $crate::Documents<R, stream::Framer>;

        #[doc = $crate::doc_text!("Writes one " FORMAT " document after another to a `Write`.")]
        ///
        /// Create one with [`stream_writer`].
        #[doc = $crate::doc_text!(streams)]
        ///
        /// # Contract
        /// - `serialize(&value)`, `encode(&value)` and `write_json(text)` each write one document
        ///   with a single call to `write_all`. When writing to a file, wrap it in a `BufWriter`.
        /// - If a document cannot be encoded, nothing is written for it, and you can continue with
        ///   the next one. Once the underlying writer has failed, every later write returns an
        ///   error.
        /// - `finish()` ends the stream, flushes the writer and returns it. Dropping the stream
        ///   writer does not end or flush the stream.
        /// - `losses()` reports what has been lost so far. `get_ref()` and `get_mut()` borrow the
        ///   writer.
        #[doc = $crate::example! {
            ["let mut writer = " CRATE "::stream_writer(Vec::new());"]
            r##"writer.write_json(r#"{"id":7}"#)?;"##
            r##"writer.write_json(r#"{"id":8}"#)?;"##
            r##"assert!(writer.write_json(r#"{"id":"#).is_err());"##
            ["assert_eq!(writer.finish()?, " two_documents ");"]
        }]
        #[cfg(all(feature = "std", feature = "json"))]
        pub type StreamWriter<W> = $crate::StreamWriter<W, Options>;

        $crate::both_ways! {
            #[doc = $crate::doc_text!("Creates a [`Splitter`] for a " FORMAT " stream that arrives in chunks.")]
            example {
                ["let stream = " two_documents ";"]
                ["let mut splitter = " CALL "();"]
                ""
                "splitter.push(&stream[..3]);"
                "assert!(splitter.next_document()?.is_none());"
                "splitter.push(&stream[3..]);"
                "assert!(splitter.next_document()?.is_some());"
            }
            #[cfg(all())]
            fn splitter[](options,) -> Splitter {
                Splitter::of($crate::Codec::new_framer(&$crate::Codec::streaming(options)))
            }

            #[doc = $crate::doc_text!("Returns the [`Documents`] of the " FORMAT " stream in `reader`.")]
            example {
                ["let file = std::io::Cursor::new(" two_documents ");"]
                ["let checked = " CALL "(file).map(|document| document.validate());"]
                "assert_eq!(checked.filter(Result::is_ok).count(), 2);"
            }
            #[cfg(feature = "std")]
            fn documents[R: std::io::Read](options, reader: R) -> Documents<R> {
                Documents::of(reader, $crate::Codec::new_framer(&$crate::Codec::streaming(options)))
            }

            #[doc = $crate::doc_text!("Decodes the next " FORMAT " document from `reader`, without consuming any bytes after it. Returns `None` at the end of the input.")]
            ///
            /// The document must be self-contained. In BSON and Smile, the output of `to_vec` and
            /// `to_writer` always is. In fastjson2, the document needs a length prefix. To read any
            /// kind of stream, use [`documents`].
            ///
            /// # Errors
            /// If the reader fails, or the document is malformed, exceeds a limit or does not match
            /// `T`. In the last case the document has been consumed, and the next one can be read.
            example {
                "use std::collections::HashMap;"
                ""
                ["let mut writer = " CRATE "::stream_writer(Vec::new());"]
                r##"writer.write_json(r#"{"id":7}"#)?;"##
                "let bytes = [writer.finish()?, b\"rest\".to_vec()].concat();"
                ""
                "let mut reader = bytes.as_slice();"
                ["let order: Option<HashMap<String, i32>> = " CALL "(&mut reader)?;"]
                "assert_eq!(order.ok_or(\"no document\")?[\"id\"], 7);"
                "assert_eq!(reader, b\"rest\");"
            }
            #[cfg(all(feature = "serde", feature = "std"))]
            fn read_one[T: $crate::deps::serde::de::DeserializeOwned](options, reader: &mut (impl std::io::BufRead + ?Sized)) -> Result<Option<T>> {
                $crate::serde_support::read_one(options, reader).map_err(Options::named)
            }

            #[doc = $crate::doc_text!("Creates a [`StreamWriter`] that writes " FORMAT " documents to `writer`.")]
            example {
                ["let mut writer = " CALL "(Vec::new());"]
                "for id in [7, 8] {"
                ["    let mut order = " CRATE "::Value::Null;"]
                "    order[\"id\"] = id.into();"
                "    writer.encode(&order)?;"
                "}"
                ["assert_eq!(writer.finish()?, " two_documents ");"]
            }
            #[cfg(all(feature = "std", feature = "json"))]
            fn stream_writer[W: std::io::Write](options, writer: W) -> StreamWriter<W> {
                StreamWriter::of(writer, &$crate::Codec::streaming(options))
            }
        }
    };
}
