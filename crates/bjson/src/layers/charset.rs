//! Converts text from any character set to UTF-8.

use crate::bytes::Bytes;
use crate::{Error, ErrorKind, Hint, Result};
use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{self, BufRead, Read};
use std::str::FromStr;

const CHUNK: usize = 1 << 16;

/// A character set. It can be parsed from the labels that browsers recognize, such as
/// `windows-1252`, `gbk` and `shift_jis`, and from `utf-32le` and `utf-32be`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset(Scheme);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scheme {
    Web(&'static encoding_rs::Encoding),
    Utf32 { big_endian: bool },
}

impl FromStr for Charset {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self> {
        let scheme = match &*label.to_ascii_lowercase().replace(['-', '_'], "") {
            "utf32" | "utf32le" => Some(Scheme::Utf32 { big_endian: false }),
            "utf32be" => Some(Scheme::Utf32 { big_endian: true }),
            // Removing the dashes turns `latin-1` into a known label too.
            squeezed => [label, squeezed]
                .into_iter()
                .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
                .map(Scheme::Web),
        };
        let cause = || {
            format!(
                "{label} is not a known encoding; use a label like windows-1252, gbk or shift_jis"
            )
        };
        scheme.map(Self).ok_or_else(|| Error::new(ErrorKind::Mismatch, cause()))
    }
}

/// Detects a Unicode encoding from a byte order mark, or from the zeros around an initial ASCII
/// character.
fn sniff(start: &[u8]) -> Option<Scheme> {
    Some(match start {
        [0xef, 0xbb, 0xbf, ..] => Scheme::Web(UTF_8),
        [0xff, 0xfe, 0, 0, ..] | [1..0x80, 0, 0, 0, ..] => Scheme::Utf32 { big_endian: false },
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..0x80, ..] => Scheme::Utf32 { big_endian: true },
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => Scheme::Web(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => Scheme::Web(UTF_16BE),
        _ => return None,
    })
}

/// Returns true if text that begins with `start` is in an encoding other than UTF-8.
pub(crate) fn is_foreign(start: &[u8], named: Option<Charset>) -> bool {
    sniff(start).or(named.map(|named| named.0)).is_some_and(|scheme| scheme != Scheme::Web(UTF_8))
}

/// Converts `bytes` to UTF-8, keeping any byte order mark. An encoding detected from the text
/// itself takes precedence over `named`.
pub(crate) fn to_utf8(mut bytes: Bytes<'_>, named: Option<Charset>) -> Bytes<'_> {
    // Do not wait for more input if the first line is just two ASCII characters.
    let start = match bytes.sample(2) {
        [1..0x80, 1..0x80] => &[],
        _ => bytes.sample(4),
    };
    let (decoder, big_endian) = match sniff(start).or(named.map(|named| named.0)) {
        Some(Scheme::Utf32 { big_endian }) => (None, big_endian),
        Some(Scheme::Web(encoding)) if encoding != UTF_8 => {
            (Some(encoding.new_decoder_without_bom_handling()), false)
        }
        _ => return bytes,
    };
    Bytes::from_reader(Transcoder {
        reader: bytes,
        decoder,
        big_endian,
        raw: Vec::new(),
        offset: 0,
        text: io::Cursor::default(),
        state: State::Reading,
    })
}

struct Transcoder<'a> {
    reader: Bytes<'a>,
    /// `None` for UTF-32, whose byte order is given by `big_endian`.
    decoder: Option<Decoder>,
    big_endian: bool,
    /// The bytes that have not been decoded yet, and their offset.
    raw: Vec<u8>,
    offset: usize,
    text: io::Cursor<String>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Reading,
    Ended,
    /// The bytes at `offset` are malformed. This is reported once the text before them has been
    /// read.
    Malformed,
}

impl Transcoder<'_> {
    fn refill(&mut self) -> io::Result<()> {
        let len = self.reader.fill_buf()?.len().min(CHUNK);
        self.raw.extend(&self.reader.available()[..len]);
        self.reader.skip(len);
        let ended = len == 0;
        let mut text = String::with_capacity(3 * self.raw.len() + 16);
        let (is_valid, used) = match &mut self.decoder {
            Some(decoder) => {
                match decoder.decode_to_string_without_replacement(&self.raw, &mut text, ended) {
                    (DecoderResult::Malformed(bad, after), used) => {
                        (false, used.saturating_sub((bad + after).into()))
                    }
                    (_, used) => (true, used),
                }
            }
            None => {
                let unit = if self.big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                let units = self.raw.chunks_exact(4);
                text.extend(units.map_while(|bytes| char::from_u32(unit(bytes.try_into().ok()?))));
                let used = 4 * text.chars().count();
                (self.raw.len() - used < if ended { 1 } else { 4 }, used)
            }
        };
        self.raw.drain(..used);
        self.offset += used;
        self.text = io::Cursor::new(text);
        self.state = match (is_valid, ended && self.raw.is_empty()) {
            (false, _) => State::Malformed,
            (true, true) => State::Ended,
            (true, false) => State::Reading,
        };
        Ok(())
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match (self.text.read(buffer)?, self.state) {
                (0, State::Reading) if !buffer.is_empty() => self.refill()?,
                (0, State::Malformed) => {
                    let name =
                        self.decoder.as_ref().map_or("UTF-32", |decoder| decoder.encoding().name());
                    let cause = format!(
                        "byte {} of the input is not {name}; specify the text's encoding",
                        self.offset
                    );
                    return Err(Hint::Charset.on(Error::new(ErrorKind::Invalid, cause)).into());
                }
                (len, _) => return Ok(len),
            }
        }
    }
}
