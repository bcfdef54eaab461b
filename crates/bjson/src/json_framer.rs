//! JSON values one after another, as in JSON Lines. Their ends are found by brackets and quotes alone.

use crate::dialect::{Dialect, Wrappers};
use crate::layers::text_encoding::BYTE_ORDER_MARK;
use crate::{Error, ErrorKind, Format, Hint, Options, Result};
use bjson_api::{Boundary, Framer, Settings};
use bjson_core::scan::{self, Block};
use bjson_core::{Capabilities, text};
use bjson_text::{Mode, Notices, TypedLexer, space_len};

/// The most bytes that have to be seen together to tell a space, or the start or end of a comment.
const LOOKAHEAD: usize = 3;

/// What text is read for. JSON does not say all that a binary format does, so the target has a say.
#[derive(Clone, Copy)]
pub(crate) struct Purpose<'a> {
    /// A wrapper means its type only if the target holds that.
    pub(crate) target_holds: Capabilities,
    /// Whether fractions become decimals.
    pub(crate) decimals: bool,
    /// Where the reader records what the user should be warned of.
    pub(crate) notices: Option<&'a Notices>,
}

impl Purpose<'_> {
    /// To check the text, or to print it as it is.
    pub(crate) const TEXT: Self =
        Self { target_holds: Capabilities::NONE, decimals: false, notices: None };
    /// To look at the values that it stands for.
    pub(crate) const VALUES: Self = Self { target_holds: Capabilities::ALL, ..Self::TEXT };
}

#[derive(Clone)]
pub(crate) struct JsonFramer {
    dialect: Dialect,
    settings: Settings,
    /// How far the current document has been scanned, what that place lies in, and how deep.
    at: usize,
    within: Within,
    depth: usize,
    /// Whether the items of a root array are the documents.
    splits: bool,
    has_met_array: bool,
    array: Option<RootArray>,
}

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Structure,
    /// Between two of this byte: quotes, or in the MongoDB shell also slashes and backticks.
    String(u8),
    /// A number or a word that is the whole document.
    Word,
    LineComment,
    BlockComment,
}

/// A root array that is being split.
#[derive(Clone, Copy)]
struct RootArray {
    /// How many of its items have begun.
    items: usize,
    comma_is_due: bool,
}

fn any_of(block: Block, bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |mask, &byte| mask | block.equal(byte))
}

impl JsonFramer {
    pub(crate) fn new(dialect: Dialect, options: &Options) -> Self {
        Self {
            dialect,
            settings: options.text_settings(dialect.format),
            at: 0,
            within: Within::Structure,
            depth: 0,
            splits: options.split && dialect.wrappers != Wrappers::Shell,
            has_met_array: false,
            array: None,
        }
    }

    /// Within a root array that is being split, how many of its items have begun.
    pub(crate) fn items_begun(&self) -> Option<usize> {
        self.array.map(|array| array.items)
    }

    /// Forgets a document whose end was not found. In a root array, a new item is then due.
    pub(crate) fn abandon_document(&mut self) {
        self.at = 0;
        self.within = Within::Structure;
        self.depth = 0;
        self.array = self.array.map(|array| RootArray { comma_is_due: false, ..array });
    }

    /// A reader of the value with which `text` starts.
    pub(crate) fn lexer<'a>(&self, text: &'a [u8], purpose: Purpose<'a>) -> Result<TypedLexer<'a>> {
        let text = text::utf8(text, 0).map_err(|error| {
            let at = error.offset().unwrap_or_default() as usize;
            let cause = "the text is not UTF-8, UTF-16 or UTF-32; name its encoding";
            Hint::Charset.on(Error::invalid(at, cause))
        })?;
        let mode = match self.dialect.wrappers {
            _ if self.dialect.format == Format::TypedJson => Mode::Typed,
            Wrappers::Plain => Mode::Plain(purpose.target_holds),
            Wrappers::Detected => Mode::Detect(purpose.target_holds),
            Wrappers::Shell => Mode::Shell(purpose.target_holds),
        };
        let mut syntax = self.settings.syntax();
        syntax.decimals = purpose.decimals;
        let mut lexer = TypedLexer::with_mode(text, syntax, &self.settings.limits, mode)
            .lossy(self.settings.lossy);
        if self.array.is_some() {
            lexer.forget_root();
        }
        Ok(match purpose.notices {
            Some(notices) => lexer.with_notices(notices),
            None => lexer,
        })
    }

    /// Decides what the first bytes between documents are. `None` means that a longer thing has begun.
    fn begin(&mut self, bytes: &[u8], ended: bool) -> Result<Option<Boundary>> {
        if self.splits && bytes[0] == b'[' && !std::mem::replace(&mut self.has_met_array, true) {
            // A reference needs the whole array, which is then split after it has been read.
            self.splits = memchr::memmem::find(bytes, br#""$reference""#).is_none();
        }
        let json5 = self.settings.json5;
        let spaces = bytes.iter().take_while(|byte| b" \t\n\r".contains(byte)).count();
        let gap = match bytes[0] {
            _ if spaces > 0 => spaces,
            b'/' | 0x80.. if bytes.len() < LOOKAHEAD && !ended => return Ok(Some(Boundary::More)),
            _ if self.array.is_none() && bytes.starts_with(BYTE_ORDER_MARK) => {
                BYTE_ORDER_MARK.len()
            }
            b'/' if json5 && matches!(bytes.get(1), Some(b'/' | b'*')) => return Ok(None),
            // SQLite takes it for the end of JSON5, which would drop the documents after it.
            0 => return Err(Error::invalid(0, "found a NUL, expected a value")),
            first => match space_len(bytes).filter(|&len| json5 && len > 0) {
                Some(len) => len,
                None => usize::from(self.is_punctuation_of_array(first)?),
            },
        };
        if gap > 0 {
            return Ok(Some(Boundary::Gap(gap)));
        }
        if !(b"[{\"".contains(&bytes[0]) || json5 && bytes[0] == b'\'') {
            self.at = 1;
            self.within = Within::Word;
        }
        Ok(None)
    }

    /// Takes `byte` if it is a bracket or a comma of a root array that is being split.
    fn is_punctuation_of_array(&mut self, byte: u8) -> Result<bool> {
        let Some(array) = &mut self.array else {
            let opens = self.splits && byte == b'[';
            self.array = opens.then_some(RootArray { items: 0, comma_is_due: false });
            return Ok(opens);
        };
        match (byte, array.comma_is_due) {
            (b',', true) => array.comma_is_due = false,
            (b']', is_after_item) if is_after_item || array.items == 0 || self.settings.json5 => {
                self.array = None;
            }
            (_, true) => return Err(Error::invalid(0, "expected ',' or ']' after an item")),
            (_, false) => {
                *array = RootArray { items: array.items + 1, comma_is_due: true };
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The offset of the next byte that may change what the scan is within.
    #[inline]
    fn next_stop(&self, bytes: &[u8]) -> usize {
        match self.within {
            Within::Structure if self.settings.json5 => {
                scan::find(bytes, self.at, |block| any_of(block, b"\"[]{}'/`"))
            }
            Within::Structure => scan::find(bytes, self.at, |block| any_of(block, b"\"[]{}")),
            Within::String(quote) => {
                scan::find(bytes, self.at, |block| any_of(block, &[quote, b'\\']))
            }
            Within::Word => scan::find(bytes, self.at, |block| {
                block.at_most(b' ') | block.high() | any_of(block, b"\"[]{},/")
            }),
            Within::LineComment => {
                scan::find(bytes, self.at, |block| block.at_most(b'\r') | block.high())
            }
            Within::BlockComment => scan::find(bytes, self.at, |block| block.equal(b'*')),
        }
    }

    /// Scans up to and including the next stop. Returns false if more bytes are needed.
    #[inline]
    fn step(&mut self, bytes: &[u8], ended: bool) -> bool {
        self.at = self.next_stop(bytes);
        let (len, within) = match (self.within, &bytes[self.at..]) {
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
            (Within::Structure, &[quote, _, ..]) if self.dialect.wrappers == Wrappers::Shell => {
                (1, Within::String(quote))
            }
            (Within::BlockComment, [b'*', b'/', ..]) => (2, Within::Structure),
            (Within::LineComment, [b'\n' | b'\r' | 0, ..] | [0xe2, 0x80, 0xa8 | 0xa9, ..]) => {
                (0, Within::Structure)
            }
            (_, rest) if rest.len() < LOOKAHEAD && !ended => return false,
            _ => (1, self.within),
        };
        self.at += len;
        self.within = within;
        true
    }
}

impl Framer for JsonFramer {
    const NAME: &'static str = "JSON";

    type Reader<'de> = TypedLexer<'de>;

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn cut(&mut self, bytes: &[u8], ended: bool) -> Result<Boundary> {
        if bytes.is_empty() {
            if ended && self.array.take().is_some() {
                return Err(Error::new(
                    ErrorKind::Truncated,
                    "the input ends before its array does",
                ));
            }
            return Ok(Boundary::More);
        }
        if self.at == 0 && self.within == Within::Structure {
            if let Some(boundary) = self.begin(bytes, ended)? {
                return Ok(boundary);
            }
        }
        loop {
            let in_comment = matches!(self.within, Within::LineComment | Within::BlockComment);
            if !self.step(bytes, ended) {
                return Ok(Boundary::More);
            } else if self.depth == 0 && self.within == Within::Structure {
                let len = std::mem::take(&mut self.at);
                // A comment that a NUL cuts off is left to the lexer to refuse.
                let is_gap = in_comment && !bytes[..len].contains(&0);
                return Ok(if is_gap { Boundary::Gap(len) } else { Boundary::Document(len) });
            }
        }
    }

    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<TypedLexer<'de>> {
        self.lexer(document, Purpose::TEXT)
    }
}
