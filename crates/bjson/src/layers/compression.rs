//! Decompresses gzip, Zstandard, Snappy, and the raw deflate that Elasticsearch and OpenSearch use.

use super::snappy;
use crate::bytes::Bytes;
use crate::{Envelope, Error, ErrorKind, Result};
use flate2::bufread::{DeflateDecoder, GzDecoder};
use std::io::{self, BufRead, Read};

const GZIP_MAGIC: [u8; 3] = [0x1f, 0x8b, 0x08];
pub(super) const DEFLATE_MARK: &[u8] = b"DFL\0";
/// The number of bytes that are test-decompressed, to distinguish compressed data from a document
/// that starts with the same bytes.
const TRIAL: usize = 1 << 16;

/// Decompresses `bytes` if they are compressed.
pub(super) fn open<'a>(mut bytes: Bytes<'a>, envelopes: &mut Vec<Envelope>) -> Result<Bytes<'a>> {
    if is_gzip(&mut bytes) {
        envelopes.push(Envelope::Gzip);
        let members = Members::new(bytes, |bytes| Ok(GzDecoder::new(bytes)), GzDecoder::into_inner);
        return Ok(decompressed("gzip", members));
    }
    #[cfg(feature = "zstd")]
    if is_zstd(&mut bytes) {
        envelopes.push(Envelope::Zstd);
        let begin = |bytes| Ok(zstd::Decoder::with_buffer(bytes)?.single_frame());
        return Ok(decompressed("zstd", Members::new(bytes, begin, zstd::Decoder::finish)));
    }
    if snappy::is_snappy(&mut bytes) {
        envelopes.push(Envelope::Snappy);
        return Ok(decompressed("Snappy", snappy::Decoder::new(bytes)));
    }
    if is_deflate(&mut bytes) {
        envelopes.push(Envelope::Deflate);
        bytes.skip(DEFLATE_MARK.len());
        let begin = |bytes| Ok(DeflateDecoder::new(bytes));
        return Ok(decompressed("deflate", Members::new(bytes, begin, DeflateDecoder::into_inner)));
    }
    Ok(bytes)
}

/// Returns true if the input is gzip. The magic bytes are not enough, because a BSON document of
/// 559,903 bytes also starts with them.
fn is_gzip(bytes: &mut Bytes<'_>) -> bool {
    bytes.starts_with(&GZIP_MAGIC) && {
        let sample = bytes.arrived(TRIAL);
        sample.len() < TRIAL || decompresses(GzDecoder::new(sample))
    }
}

/// Returns true if the input is marked deflate data. A BSON document of 4,998,724 bytes also starts
/// with this marker. Its next bytes may even be a valid deflate stream, but only a short one.
fn is_deflate(bytes: &mut Bytes<'_>) -> bool {
    bytes.starts_with(DEFLATE_MARK) && {
        let sample = bytes.arrived(TRIAL);
        let mut decoder = DeflateDecoder::new(&sample[DEFLATE_MARK.len()..]);
        sample.len() < TRIAL
            || decompresses(&mut decoder)
                && (decoder.total_out() >= TRIAL as u64 || decoder.get_ref().is_empty())
    }
}

/// Returns true if a sample decompresses without an error, other than ending early.
fn decompresses(decoder: impl Read) -> bool {
    let trial = io::copy(&mut decoder.take(TRIAL as u64), &mut io::sink());
    !trial.is_err_and(|error| error.kind() != io::ErrorKind::UnexpectedEof)
}

/// Returns true if the input starts with a Zstandard frame, or with the skippable frame that
/// `pzstd` writes first.
pub(super) fn is_zstd(bytes: &mut Bytes<'_>) -> bool {
    match *bytes.sample(1) {
        [first @ 0x50..=0x5f] => bytes.starts_with(&[first, 0x2a, 0x4d, 0x18]),
        _ => bytes.starts_with(&[0x28, 0xb5, 0x2f, 0xfd]),
    }
}

/// A reader of concatenated compressed members. It skips padding after a member, such as the zeros
/// that fill a tape or disk block and the line break that a shell adds.
struct Members<'a, D> {
    /// The input is stored in `between` between members, and is owned by the decoder in `within`
    /// during a member.
    between: Option<Bytes<'a>>,
    within: Option<D>,
    begin: fn(Bytes<'a>) -> io::Result<D>,
    end: fn(D) -> Bytes<'a>,
    has_begun: bool,
}

impl<'a, D> Members<'a, D> {
    fn new(
        bytes: Bytes<'a>,
        begin: fn(Bytes<'a>) -> io::Result<D>,
        end: fn(D) -> Bytes<'a>,
    ) -> Self {
        Self { between: Some(bytes), within: None, begin, end, has_begun: false }
    }
}

impl<D: Read> Read for Members<'_, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(decoder) = &mut self.within {
                match decoder.read(buffer)? {
                    0 if !buffer.is_empty() => self.between = self.within.take().map(self.end),
                    len => return Ok(len),
                }
            }
            let Some(bytes) = &mut self.between else { return Ok(0) };
            match bytes.fill_buf()? {
                [] if self.has_begun => return Ok(0),
                [0 | b'\n' | b'\r', ..] if self.has_begun => bytes.skip(1),
                _ => self.within = self.between.take().map(self.begin).transpose()?,
            }
            self.has_begun = true;
        }
    }
}

/// Returns the output of `decoder`, with the name of the compression added to any errors.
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
                // Pass on a pause, or an error from the layer below, unchanged.
                io::ErrorKind::Interrupted => return error,
                _ if error.get_ref().is_some_and(|inner| inner.is::<Error>()) => return error,
                io::ErrorKind::UnexpectedEof => ErrorKind::Truncated,
                // The zstd crate reports its errors only as text.
                _ if error.to_string().contains("requires too much memory") => {
                    let cause = "the data was compressed with a window of more than 128 MiB; decompress \
                                 it first, with: zstd -dc --long=31";
                    return Error::new(ErrorKind::TooLarge, cause).in_format(self.name).into();
                }
                _ => ErrorKind::Invalid,
            };
            let cause = format!("the compressed data is cut off or damaged: {error}");
            Error::new(kind, cause).in_format(self.name).into()
        })
    }
}
