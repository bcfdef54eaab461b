//! gzip and Zstandard.

use crate::bytes::Bytes;
use crate::{Envelope, Error, ErrorKind, Result};
use flate2::bufread::MultiGzDecoder;
use std::io::{self, Read};

const GZIP_MAGIC: [u8; 3] = [0x1f, 0x8b, 0x08];
/// How much is decompressed on trial, to tell gzip from a document that starts like it.
const TRIAL: usize = 1 << 16;

/// Decompresses `bytes` if they are compressed, in one member or several.
pub(super) fn open<'a>(mut bytes: Bytes<'a>, envelopes: &mut Vec<Envelope>) -> Result<Bytes<'a>> {
    if is_gzip(&mut bytes) {
        envelopes.push(Envelope::Gzip);
        return Ok(decompressed("gzip", MultiGzDecoder::new(bytes)));
    }
    #[cfg(feature = "zstd")]
    if is_zstd(bytes.sample(4)) {
        envelopes.push(Envelope::Zstd);
        return Ok(decompressed("zstd", zstd::Decoder::with_buffer(bytes)?));
    }
    Ok(bytes)
}

fn is_gzip(bytes: &mut Bytes<'_>) -> bool {
    if !bytes.starts_with(&GZIP_MAGIC) {
        return false;
    }
    // A BSON document of 559,903 bytes starts with the same three. Only gzip goes on as gzip.
    let sample = bytes.sample(TRIAL);
    let trial = io::copy(&mut MultiGzDecoder::new(sample).take(TRIAL as u64), &mut io::sink());
    sample.len() < TRIAL || !trial.is_err_and(|error| error.kind() != io::ErrorKind::UnexpectedEof)
}

/// Whether `start` is that of a Zstandard frame, or of the skippable frame that `pzstd` puts first.
pub(super) fn is_zstd(start: &[u8]) -> bool {
    matches!(start, [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..])
}

/// The output of `decoder`, whose errors name the compression.
pub(super) fn decompressed<'a>(name: &'static str, decoder: impl Read + 'a) -> Bytes<'a> {
    Bytes::from_reader(Decompressed { name, decoder })
}

struct Decompressed<R> {
    name: &'static str,
    decoder: R,
}

impl<R: Read> Read for Decompressed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            let kind = match error.kind() {
                // This one comes from the layer below, and says what it means.
                _ if error.get_ref().is_some_and(|inner| inner.is::<Error>()) => return error,
                io::ErrorKind::UnexpectedEof => ErrorKind::Truncated,
                _ => ErrorKind::Invalid,
            };
            let cause = format!("the compressed data is cut off or damaged: {error}");
            Error::new(kind, cause).in_format(self.name).into()
        })
    }
}
