//! Snappy's stream format, and S2, which extends it.
//!
//! `minlz` decodes the blocks and has the checksum. The chunks around them are read here, since its own
//! reader takes a stream that is cut inside a chunk's header for complete, recurses for each chunk of
//! padding, and allocates what a block claims before it checks the limit.

use crate::bytes::Bytes;
use std::io::{self, Read};

/// The chunks with which the two kinds of stream start.
const SIGNATURES: [&[u8]; 2] = [b"\xff\x06\0\0sNaPpY", b"\xff\x06\0\0S2sTwO"];
/// A chunk starts with its type and three bytes of length.
const HEADER: usize = 4;
const COMPRESSED: u8 = 0;
const UNCOMPRESSED: u8 = 1;
/// The types from here on hold no data: padding, an index, or a signature.
const FIRST_SKIPPED: u8 = 0x80;
/// The most that S2 puts into one block.
const LARGEST_BLOCK: usize = 4 << 20;

pub(super) fn is_snappy(bytes: &mut Bytes<'_>) -> bool {
    SIGNATURES.iter().any(|signature| bytes.starts_with(signature))
}

/// A reader of the bytes inside one stream, or inside several that are joined.
pub(super) struct Decoder<'a> {
    bytes: Bytes<'a>,
    block: Vec<u8>,
    /// How much of `block` has been given out.
    taken: usize,
}

fn damaged(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}

impl<'a> Decoder<'a> {
    pub(super) fn new(bytes: Bytes<'a>) -> Self {
        Self { bytes, block: Vec::new(), taken: 0 }
    }

    /// Makes the whole of the next chunk available, and gives its length, or `None` at the end.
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

/// Replaces `block` by the data of a chunk of this `kind`.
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
        return Err(damaged(format!("a block claims {len} bytes, but may have at most 4 MiB")));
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
