//! JSON values one after another, as in JSON Lines. Their ends are found by brackets and quotes alone.

use bjson_api::{Cut, Framer, Settings};
use bjson_core::{Error, Result, scan, text};
use bjson_text::{Lexer, space_len};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// The most bytes that have to be seen together to tell a space, or the start or end of a comment.
const LOOKAHEAD: usize = 3;

pub(crate) struct JsonFramer {
    settings: Settings,
    /// How far the current document has been passed, what that place lies in, and how deep.
    at: usize,
    within: Within,
    depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Structure,
    String(u8),
    /// A number or a word that is the whole document.
    Word,
    LineComment,
    BlockComment,
    /// Whatever follows a NUL, which ends JSON5 as it does in SQLite.
    Ignored,
}

/// The text of a document.
pub(crate) fn document_text(bytes: &[u8]) -> Result<&str> {
    text::utf8(bytes, 0).map_err(|error| {
        let at = error.offset().unwrap_or_default() as usize;
        Error::invalid(at, "the text is not UTF-8, UTF-16 or UTF-32; name its encoding")
            .needing("encoding")
    })
}

impl JsonFramer {
    pub(crate) fn new(settings: Settings) -> Self {
        Self { settings, at: 0, within: Within::Structure, depth: 0 }
    }

    /// Decides what the first bytes between documents are. `None` means that a longer thing has begun.
    fn begin(&mut self, bytes: &[u8], ended: bool) -> Option<Cut> {
        let spaces =
            bytes.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')).count();
        let json5 = self.settings.json5;
        match bytes[0] {
            _ if spaces > 0 => return Some(Cut::Gap(spaces)),
            b'/' | 0x80.. if bytes.len() < LOOKAHEAD && !ended => return Some(Cut::More),
            _ if bytes.starts_with(BYTE_ORDER_MARK) => {
                return Some(Cut::Gap(BYTE_ORDER_MARK.len()));
            }
            b'[' | b'{' | b'"' => {}
            b'\'' if json5 => {}
            b'/' if json5 && matches!(bytes.get(1), Some(b'/' | b'*')) => {}
            0 if json5 => self.within = Within::Ignored,
            _ if json5 && let Some(len @ 1..) = space_len(bytes) => return Some(Cut::Gap(len)),
            _ => (self.at, self.within) = (1, Within::Word),
        }
        None
    }

    /// Passes up to and including the next byte that matters. Returns false if more bytes are needed.
    #[inline]
    fn step(&mut self, bytes: &[u8], ended: bool) -> bool {
        let at = match self.within {
            Within::Structure if self.settings.json5 => scan::find(bytes, self.at, |block| {
                b"\"[]{}'/".iter().fold(0, |mask, &byte| mask | block.equal(byte))
            }),
            Within::Structure => scan::find(bytes, self.at, |block| {
                b"\"[]{}".iter().fold(0, |mask, &byte| mask | block.equal(byte))
            }),
            Within::String(quote) => {
                scan::find(bytes, self.at, |block| block.equal(quote) | block.equal(b'\\'))
            }
            Within::Word => scan::find(bytes, self.at, |block| {
                b"\"[]{},/".iter().fold(block.at_most(b' ') | block.high(), |mask, &byte| {
                    mask | block.equal(byte)
                })
            }),
            Within::LineComment => {
                scan::find(bytes, self.at, |block| block.at_most(b'\r') | block.high())
            }
            Within::BlockComment => scan::find(bytes, self.at, |block| block.equal(b'*')),
            Within::Ignored => bytes.len(),
        };
        self.at = at;
        let (len, within) = match (self.within, &bytes[at..]) {
            (Within::Word | Within::LineComment, []) if ended => (0, Within::Structure),
            (_, []) | (Within::String(_), [b'\\']) => return false,
            (Within::String(_), [b'\\', ..]) => (2, self.within),
            (Within::String(_), _) => (1, Within::Structure),
            (Within::Word, _) => (0, Within::Structure),
            (Within::Structure, [b'[' | b'{', ..]) => {
                self.depth += 1;
                (1, self.within)
            }
            (Within::Structure, [b']' | b'}', ..]) => {
                self.depth -= 1;
                (1, self.within)
            }
            (Within::Structure, &[quote @ (b'"' | b'\''), ..]) => (1, Within::String(quote)),
            (Within::Structure, [b'/', b'/', ..]) => (2, Within::LineComment),
            (Within::Structure, [b'/', b'*', ..]) => (2, Within::BlockComment),
            (Within::BlockComment, [b'*', b'/', ..]) => (2, Within::Structure),
            (Within::LineComment, [b'\n' | b'\r' | 0, ..] | [0xe2, 0x80, 0xa8 | 0xa9, ..]) => {
                (0, Within::Structure)
            }
            (_, rest) if rest.len() < LOOKAHEAD && !ended => return false,
            _ => (1, self.within),
        };
        (self.at, self.within) = (at + len, within);
        true
    }
}

impl Framer for JsonFramer {
    const NAME: &'static str = "JSON";

    type Reader<'de> = Lexer<'de>;

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Cut> {
        if bytes.is_empty() {
            return Ok(Cut::More);
        } else if self.at == 0
            && self.within == Within::Structure
            && let Some(cut) = self.begin(bytes, ended)
        {
            return Ok(cut);
        } else if self.within == Within::Ignored {
            return Ok(Cut::Gap(bytes.len()));
        }
        loop {
            let in_comment = matches!(self.within, Within::LineComment | Within::BlockComment);
            if !self.step(bytes, ended) {
                return Ok(Cut::More);
            } else if self.depth == 0 && self.within == Within::Structure {
                let len = std::mem::take(&mut self.at);
                // A comment that a NUL cuts off is left to the lexer to refuse.
                return Ok(if in_comment && !bytes[..len].contains(&0) {
                    Cut::Gap(len)
                } else {
                    Cut::Document(len)
                });
            }
        }
    }

    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<Lexer<'de>> {
        Ok(Lexer::new(document_text(document)?, self.settings.syntax(), &self.settings.limits))
    }
}
