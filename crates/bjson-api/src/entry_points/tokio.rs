//! The entry points for tokio.

/// Adds a `tokio_util` codec to a crate that has a `tokio` feature. Invoke it after
/// `stream_entry_points!`.
#[macro_export]
macro_rules! tokio_entry_points {
    () => {
        #[doc = $crate::doc_text!("A `tokio_util` codec for a " FORMAT " stream. It decodes each document into a `T`, and encodes any Rust value as one document.")]
        ///
        /// Create one with `TokioCodec::new()` or [`Options::tokio_codec`].
        #[doc = $crate::doc_text!(streams)]
        ///
        /// # Contract
        /// - A document larger than [`Limits::document`] is rejected before all of
        ///   it has been buffered. Lower that limit for untrusted peers.
        /// - It is an error if the connection ends in the middle of a document.
        /// - A document that does not match `T` causes an error and is dropped. A
        ///   value that cannot be encoded causes an error, and nothing is sent.
        #[doc = $crate::example! {
            ["use " CRATE "::TokioCodec;"]
            "use futures_util::{SinkExt, StreamExt};"
            "use tokio_util::codec::Framed;"
            ""
            "#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]"
            "struct Order { id: i32 }"
            ""
            "# tokio::runtime::Builder::new_current_thread().build()?.block_on(async {"
            "// A `TcpStream` works the same way."
            "let (near, far) = tokio::io::duplex(1024);"
            "let mut client = Framed::new(near, TokioCodec::<Order>::new());"
            "let mut server = Framed::new(far, TokioCodec::<Order>::new());"
            ""
            "client.send(Order { id: 7 }).await?;"
            "assert_eq!(server.next().await.transpose()?, Some(Order { id: 7 }));"
            ["# Ok::<(), " CRATE "::Error>(()) })?;"]
        }]
        #[cfg(feature = "tokio")]
        pub type TokioCodec<T = Value> = $crate::TokioCodec<Options, T>;

        $crate::both_ways! {
            #[doc = $crate::doc_text!("Creates a [`TokioCodec`] for a " FORMAT " stream.")]
            example {
                "use tokio_util::{bytes::BytesMut, codec::Decoder};"
                ""
                ["let mut codec = " CALL "::<" CRATE "::Value>();"]
                ["let mut received = BytesMut::from(&" two_documents "[..]);"]
                "let first = codec.decode(&mut received)?.ok_or(\"no document\")?;"
                "assert_eq!(first[\"id\"], 7);"
            }
            #[cfg(feature = "tokio")]
            fn tokio_codec[T](options,) -> TokioCodec<T> {
                TokioCodec::of(&$crate::Codec::streaming(options))
            }
        }
    };
}
