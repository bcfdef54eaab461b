//! Streams over `tokio_util`'s `Framed`.

use crate::{Codec, Splitter, StreamWriter};
use alloc::vec::Vec;
use bjson_core::{Error, Result};
use bjson_types::Losses;
use core::{fmt, marker::PhantomData};
use serde::{Serialize, de::DeserializeOwned};
use tokio_util::bytes::{Buf, BytesMut};
use tokio_util::codec::{Decoder, Encoder};

/// A `tokio_util` codec that decodes each document of a stream into a `T`, and encodes any Rust value
/// as one document.
pub struct TokioCodec<C: Codec, T> {
    splitter: Splitter<C::Framer>,
    /// The offset in the stream of the first byte of the caller's buffer. Bytes stay in that buffer
    /// until their document has been decoded, so that `Framed::into_parts` loses none.
    consumed: u64,
    /// The number of bytes of that buffer that have been pushed to the splitter.
    pushed: usize,
    writer: StreamWriter<Vec<u8>, C>,
    decoded: PhantomData<fn() -> T>,
}

impl<C: Codec, T> TokioCodec<C, T> {
    #[doc(hidden)]
    pub fn of(codec: &C) -> Self {
        Self {
            splitter: Splitter::of(codec.new_framer()),
            consumed: 0,
            pushed: 0,
            writer: StreamWriter::of(Vec::new(), codec),
            decoded: PhantomData,
        }
    }

    /// Creates a codec with the default options.
    pub fn new() -> Self {
        Self::of(&C::default().streaming())
    }

    /// Returns what has been lost in encoding so far, if losses are allowed.
    pub fn losses(&self) -> &Losses {
        self.writer.losses()
    }
}

impl<C: Codec, T> Default for TokioCodec<C, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<C: Codec, T: DeserializeOwned> Decoder for TokioCodec<C, T> {
    type Item = T;
    type Error = Error;

    fn decode(&mut self, buffer: &mut BytesMut) -> Result<Option<T>> {
        self.splitter.push(buffer.get(self.pushed..).unwrap_or_default());
        self.pushed = buffer.len();
        let mut end = self.consumed;
        let found = self.splitter.advance(&mut |offset, gap| end = offset + gap.len() as u64);
        let decoded = found.and_then(|is_found| {
            let document = is_found.then(|| self.splitter.current());
            if let Some(document) = &document {
                end = document.offset() + document.bytes().len() as u64;
            }
            document.map(|document| document.deserialize()).transpose()
        });
        // After an error in the stream itself, none of the remaining bytes can be interpreted.
        let len = if self.splitter.failed { buffer.len() } else { (end - self.consumed) as usize };
        buffer.advance(len.min(buffer.len()));
        self.pushed = buffer.len();
        self.consumed = end;
        decoded
    }

    fn decode_eof(&mut self, buffer: &mut BytesMut) -> Result<Option<T>> {
        match self.decode(buffer)? {
            None if !buffer.is_empty() => {
                self.splitter.end();
                self.decode(buffer)
            }
            decoded => Ok(decoded),
        }
    }
}

impl<C: Codec, T, U: Serialize> Encoder<U> for TokioCodec<C, T> {
    type Error = Error;

    fn encode(&mut self, value: U, buffer: &mut BytesMut) -> Result<()> {
        self.writer.serialize(&value)?;
        buffer.extend_from_slice(self.writer.get_ref());
        self.writer.get_mut().clear();
        Ok(())
    }
}

impl<C: Codec, T> fmt::Debug for TokioCodec<C, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TokioCodec").field("writer", &self.writer).finish_non_exhaustive()
    }
}
