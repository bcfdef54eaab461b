//! Input that is compressed.

use crate::input::{Reader, peek};
use crate::{Error, ErrorKind, Result};
use flate2::read::MultiGzDecoder;
use std::io::{self, Read};

const MAGIC: [u8; 3] = [0x1f, 0x8b, 0x08];
const SAMPLE: usize = 1 << 16;

/// The bytes of `reader`, decompressed if they are gzip of one member or several.
pub(crate) fn unzip(reader: Reader<'_>) -> Result<Reader<'_>> {
    let (start, reader) = peek(reader, MAGIC.len())?;
    if start != MAGIC {
        return Ok(reader);
    }
    // A BSON document of 559,903 bytes starts with the same three. Only gzip goes on as gzip.
    let (sample, reader) = peek(reader, SAMPLE)?;
    let trial = io::copy(&mut MultiGzDecoder::new(&*sample).take(SAMPLE as u64), &mut io::sink());
    if sample.len() == SAMPLE
        && trial.is_err_and(|error| error.kind() != io::ErrorKind::UnexpectedEof)
    {
        return Ok(reader);
    }
    Ok(Box::new(Unzipped(MultiGzDecoder::new(reader))))
}

/// Says whose fault a failure is.
struct Unzipped<'a>(MultiGzDecoder<Reader<'a>>);

impl Read for Unzipped<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            let kind = match error.kind() {
                io::ErrorKind::UnexpectedEof => ErrorKind::Truncated,
                io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => ErrorKind::Invalid,
                _ => return error,
            };
            Error::new(kind, format!("the compressed data is cut off or damaged: {error}"))
                .in_format("gzip")
                .into()
        })
    }
}
