//! The entry points for many documents.

/// Adds the entry points of a format whose input may hold many documents. It comes after
/// `entry_points!`, in a crate that has `stream::Framer`.
#[macro_export]
macro_rules! stream_entry_points {
    () => {
        #[doc = $crate::doc_text!("Cuts a " FORMAT " stream that arrives in pieces into documents, without I/O.")]
        ///
        /// [`splitter`] makes one.
        #[doc = $crate::doc_text!(streams)]
        ///
        /// # Contract
        /// - `push(bytes)` adds a piece of any size. Only bytes that have not been handed out are kept.
        /// - `next_document()` gives the next [`Document`], or `None` until more bytes are pushed.
        /// - `end()` says that no more will come. Call `next_document()` again after it: an incomplete
        ///   document is then an error.
        /// - A document with no proper end, or larger than [`Limits::document`], is an error, and no
        ///   document follows it.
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
        /// Its end has been found; the rest is checked when it is read. An error has the document's
        /// number, and an offset that counts from the start of the stream.
        ///
        /// | to | call |
        /// | --- | --- |
        /// | read it whole | `deserialize()`, `decode()`, `to_json()`, `to_json_pretty()` |
        /// | read a part | `view()`; pass the view's errors through `locate(error)` |
        /// | check it | `validate()` |
        /// | know its place | `number()`, counting from 1, and `offset()` |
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

        #[doc = $crate::doc_text!("The documents of a " FORMAT " stream, read one at a time from a `Read`.")]
        ///
        /// [`documents`] makes one.
        #[doc = $crate::doc_text!(streams)]
        ///
        /// # Contract
        /// - Memory is bound by the largest document. The reader needs no buffer of its own.
        /// - `next_document()` gives the next [`Document`], which may be borrowed from until the next call.
        /// - `deserialize::<T>()`, `decode()` and `map(read)` turn it into an iterator. That goes on
        ///   after an error within one document, and ends after an error in the stream itself.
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
        /// [`stream_writer`] makes one.
        #[doc = $crate::doc_text!(streams)]
        ///
        /// # Contract
        /// - `serialize(&value)`, `encode(&value)` and `write_json(text)` each write one document, with
        ///   one call of `write_all`. Wrap a file in a `BufWriter`.
        /// - A document that cannot be encoded leaves nothing in the stream, and more may follow it.
        ///   After the writer itself has failed, every call is an error.
        /// - `finish()` ends the stream, flushes the writer and returns it. Dropping does neither.
        /// - `losses()` says what has been lost so far. `get_ref()` and `get_mut()` lend the writer.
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
            #[doc = $crate::doc_text!("A [`Splitter`] for a " FORMAT " stream that arrives in pieces.")]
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

            #[doc = $crate::doc_text!("The [`Documents`] of the " FORMAT " stream that `reader` gives.")]
            example {
                ["let file = std::io::Cursor::new(" two_documents ");"]
                ["let checked = " CALL "(file).map(|document| document.validate());"]
                "assert_eq!(checked.filter(Result::is_ok).count(), 2);"
            }
            #[cfg(feature = "std")]
            fn documents[R: std::io::Read](options, reader: R) -> Documents<R> {
                Documents::of(reader, $crate::Codec::new_framer(&$crate::Codec::streaming(options)))
            }

            #[doc = $crate::doc_text!("Decodes the next " FORMAT " document of `reader`, and consumes no byte after it. At the end it gives `None`.")]
            ///
            /// The document must stand alone, as those of `to_vec` and `to_writer` do in BSON and Smile, and
            /// as one with its length does in fastjson2. [`documents`] reads any stream.
            ///
            /// # Errors
            /// If the reader fails, or if the document is malformed, exceeds a limit or is not what `T` takes.
            /// In the last case it has been consumed, and the next one can be read.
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

            #[doc = $crate::doc_text!("A [`StreamWriter`] that writes " FORMAT " documents to `writer`.")]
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
