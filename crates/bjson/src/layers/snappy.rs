//! Reads Snappy's stream format and its extension, S2.
//!
//! `minlz` decodes the blocks and computes the checksum. The chunks around the blocks are parsed
//! here because its own reader has three problems: it treats a stream that is truncated inside a
//! chunk header as complete, it recurses for each padding chunk, and it allocates a block's
//! declared size before checking the limit.

use crate::bytes::Bytes;
use std::io::{self, Read};

/// The chunks that start the two kinds of stream.
const SIGNATURES: [&[u8]; 2] = [b"\xff\x06\0\0sNaPpY", b"\xff\x06\0\0S2sTwO"];
/// A chunk starts with its type and a three-byte length.
const HEADER: usize = 4;
const COMPRESSED: u8 = 0;
const UNCOMPRESSED: u8 = 1;
/// Chunks of this type and above contain padding, an index or a signature rather than data.
const FIRST_SKIPPED: u8 = 0x80;
/// The maximum size of an S2 block.
const LARGEST_BLOCK: usize = 4 << 20;

pub(super) fn is_snappy(bytes: &mut Bytes<'_>) -> bool {
    SIGNATURES.iter().any(|signature| bytes.starts_with(signature))
}

/// A reader of the bytes inside one stream, or several concatenated streams.
pub(super) struct Decoder<'a> {
    bytes: Bytes<'a>,
    block: Vec<u8>,
    /// The number of bytes of `block` that have been returned.
    taken: usize,
}

fn damaged(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}

impl<'a> Decoder<'a> {
    pub(super) fn new(bytes: Bytes<'a>) -> Self {
        Self { bytes, block: Vec::new(), taken: 0 }
    }

    /// Buffers the whole of the next chunk and returns its length, or `None` at the end of the
    /// input.
    fn next_chunk(&mut self) -> io::Result<Option<usize>> {
        loop {
            let rest = self.bytes.available();
            let len = match *rest {
                [_, a, b, c, ..] => HEADER + u32::from_le_bytes([a, b, c, 0]) as usize,
                _ => HEADER,
            };
            if rest.len() >= len {
                return Ok(Some(len));
            } else if self.bytes.is_ended() {
                // A shell may have added the line break.
                let is_whole = matches!(rest, b"" | b"\n" | b"\r\n");
                return if is_whole { Ok(None) } else { Err(io::ErrorKind::UnexpectedEof.into()) };
            } else if !self.bytes.read_or_pause()? {
                return Err(io::ErrorKind::Interrupted.into());
            }
        }
    }
}

/// Replaces the contents of `block` with the data in a chunk of the given `kind`.
fn decode(kind: u8, content: &[u8], block: &mut Vec<u8>) -> io::Result<()> {
    block.clear();
    let (checksum, data) = match (kind, content.split_first_chunk()) {
        (FIRST_SKIPPED.., _) => return Ok(()),
        (COMPRESSED | UNCOMPRESSED, Some((checksum, data))) => {
            (u32::from_le_bytes(*checksum), data)
        }
        (COMPRESSED | UNCOMPRESSED, None) => return Err(damaged("a chunk has no checksum")),
        _ => return Err(damaged(format!("a chunk has the unknown type {kind}"))),
    };
    let malformed = |error: minlz::Error| damaged(error.to_string());
    let len =
        if kind == COMPRESSED { minlz::decode_len(data).map_err(malformed)?.0 } else { data.len() };
    if len > LARGEST_BLOCK {
        return Err(damaged(format!("a block claims {len} bytes, but the maximum is 4 MiB")));
    } else if kind == COMPRESSED {
        block.resize(len, 0);
        minlz::decode_into(block, data).map_err(malformed)?;
    } else {
        block.extend_from_slice(data);
    }
    if minlz::crc::crc(block) == checksum {
        Ok(())
    } else {
        Err(damaged("a block has the wrong checksum"))
    }
}

impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.taken == self.block.len() {
            let Some(len) = self.next_chunk()? else { return Ok(0) };
            let chunk = &self.bytes.available()[..len];
            self.taken = 0;
            decode(chunk[0], &chunk[HEADER..], &mut self.block)
                .inspect_err(|_| self.block.clear())?;
            self.bytes.skip(len);
        }
        let len = (&self.block[self.taken..]).read(buffer)?;
        self.taken += len;
        Ok(len)
    }
}
