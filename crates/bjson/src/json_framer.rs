//! Splits a sequence of JSON values, such as JSON Lines, into documents. A [`ValueScanner`] finds
//! the end of each value, and this file handles the text between them.

use crate::dialect::{Dialect, Wrappers};
use crate::layers::text_encoding::BYTE_ORDER_MARK;
use crate::{Error, ErrorKind, Format, Hint, Options, Result};
use bjson_api::{Boundary, Framer, Settings};
use bjson_core::{Capabilities, Source, text};
use bjson_text::{Grammar, Mode, Notices, Scanned, TypedLexer, ValueScanner, space_len};

/// The number of bytes needed to recognize a whitespace character or the start of a comment.
const LOOKAHEAD: usize = 3;
const IS_JSON5: &str = "this document is JSON5, and needs the format json5: ";
const IS_SHELL: &str =
    "this document is in the MongoDB shell's syntax, and needs the format shell: ";

/// The purpose for which text is read. JSON carries less type information than a binary format, so
/// the target affects how it is interpreted.
#[derive(Clone, Copy)]
pub(crate) struct Purpose<'a> {
    /// The types that the target supports. A wrapper is read as a typed value only if its type is
    /// one of them.
    pub(crate) target_holds: Capabilities,
    /// True if fractions become decimals.
    pub(crate) decimals: bool,
    /// Where the reader records anything that the user should be warned about.
    pub(crate) notices: Option<&'a Notices>,
}

impl Purpose<'_> {
    /// For checking the text, or printing it unchanged.
    pub(crate) const TEXT: Self =
        Self { target_holds: Capabilities::NONE, decimals: false, notices: None };
    /// For examining the values that the text represents.
    pub(crate) const VALUES: Self = Self { target_holds: Capabilities::ALL, ..Self::TEXT };
}

#[derive(Clone)]
pub(crate) struct JsonFramer {
    dialect: Dialect,
    settings: Settings,
    scanner: ValueScanner,
    /// True if each item of a root array is a separate document.
    splits: bool,
    has_met_array: bool,
    array: Option<RootArray>,
    /// True if a comma may come next. MongoDB's graphical tools put one between documents.
    allows_comma: bool,
}

/// A root array that is being split.
#[derive(Clone, Copy)]
struct RootArray {
    /// The number of items started so far.
    items: usize,
    comma_is_due: bool,
}

impl JsonFramer {
    pub(crate) fn new(dialect: Dialect, options: &Options) -> Self {
        let settings = options.text_settings(dialect.format);
        let grammar = Grammar::of(settings.json5, dialect.wrappers == Wrappers::Shell);
        Self {
            dialect,
            settings,
            scanner: ValueScanner::new(grammar),
            splits: options.split && grammar != Grammar::Shell,
            has_met_array: false,
            array: None,
            allows_comma: false,
        }
    }

    /// Returns the number of items started so far, if a root array is being split.
    pub(crate) fn items_begun(&self) -> Option<usize> {
        self.array.map(|array| array.items)
    }

    /// Discards a document whose end was not found. Inside a root array, a new item is expected
    /// next.
    pub(crate) fn abandon_document(&mut self) {
        self.scanner.reset();
        self.array = self.array.map(|array| RootArray { comma_is_due: false, ..array });
    }

    /// Returns a reader for the value at the start of `text`.
    pub(crate) fn lexer<'a>(&self, text: &'a [u8], purpose: Purpose<'a>) -> Result<TypedLexer<'a>> {
        let text = text::utf8(text, 0).map_err(|error| {
            let at = error.offset().unwrap_or_default() as usize;
            let cause = "the text is not UTF-8, UTF-16 or UTF-32; specify its encoding";
            Hint::Charset.on(Error::invalid(at, cause))
        })?;
        let mode = match self.dialect.wrappers {
            _ if self.dialect.format == Format::TypedJson => Mode::Typed,
            Wrappers::Plain => Mode::Plain(purpose.target_holds),
            Wrappers::Detected => Mode::Detect(purpose.target_holds),
            Wrappers::Shell if self.dialect.format == Format::Shell => {
                Mode::Shell(purpose.target_holds)
            }
            Wrappers::Shell => Mode::Constructors(purpose.target_holds),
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

    /// Improves a syntax `error` in `text`, if this JSON dialect was detected rather than specified
    /// and a more lenient dialect fits the text better.
    #[cold]
    pub(crate) fn explain(&self, text: &[u8], error: Error) -> Error {
        let read = |framer: &Self| {
            let mut lexer = framer.reader(text)?;
            lexer.skip().and_then(|()| lexer.finish())
        };
        if self.dialect.wrappers != Wrappers::Detected
            || error.kind() != ErrorKind::Invalid
            || read(self).err().is_none_or(|own| own.offset() != error.offset())
        {
            return error;
        }
        let is_call = |at: u64| {
            let mut rest = text.iter().skip(at as usize);
            let is_of_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b". ".contains(byte);
            rest.next().is_some_and(u8::is_ascii_alphabetic)
                && rest.find(|byte| !is_of_name(byte)) == Some(&b'(')
        };
        let kinds = Dialect::kinds_of_json().into_iter();
        for kind in kinds.skip_while(|kind| *kind != self.dialect).skip(1) {
            let is_shell = kind.format == Format::Shell;
            let context = match read(&Self::new(kind, &Options::new())) {
                // Strict JSON stopped at the start of a comment.
                _ if !self.settings.json5 && matches!(text, [b'/'] | [b'/', b'*', ..]) => IS_JSON5,
                Ok(()) if is_shell => IS_SHELL,
                Ok(()) => IS_JSON5,
                Err(fault) if is_shell && fault.offset().is_some_and(is_call) => return fault,
                Err(_) => continue,
            };
            return Hint::From.on(error.with_context(context));
        }
        error
    }

    /// Classifies the first bytes between documents. Returns `None` if they start a value or a
    /// comment, which has to be scanned.
    fn begin(&mut self, bytes: &[u8], ended: bool) -> Result<Option<Boundary>> {
        if self.splits && bytes[0] == b'[' && !std::mem::replace(&mut self.has_met_array, true) {
            // Resolving a reference needs the whole array, so in that case it is split after it has
            // been read.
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
            b',' if std::mem::take(&mut self.allows_comma) => 1,
            // SQLite treats NUL as the end of JSON5, which would drop the documents after it.
            0 => return Err(Error::invalid(0, "found a NUL, expected a value")),
            first => match space_len(bytes).filter(|&len| json5 && len > 0) {
                Some(len) => len,
                None => usize::from(self.is_punctuation_of_array(first)?),
            },
        };
        Ok((gap > 0).then_some(Boundary::Gap(gap)))
    }

    /// Consumes `byte` and returns true if it is a bracket or a comma of a root array that is being
    /// split.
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
                    "the input ends before the array is closed",
                ));
            }
            return Ok(Boundary::More);
        }
        if !self.scanner.has_begun() {
            if let Some(boundary) = self.begin(bytes, ended)? {
                return Ok(boundary);
            }
        }
        Ok(match self.scanner.scan(bytes, ended) {
            Some(Scanned::Value(len)) => {
                self.allows_comma = self.dialect.wrappers == Wrappers::Shell;
                Boundary::Document(len)
            }
            Some(Scanned::Comment(len)) => Boundary::Gap(len),
            None => Boundary::More,
        })
    }

    fn reader<'de>(&'de self, document: &'de [u8]) -> Result<TypedLexer<'de>> {
        self.lexer(document, Purpose::TEXT)
    }
}
