//! Tries to read a sample in a given dialect, and provides the other checks that detection uses.

use crate::bytes::Bytes;
use crate::dialect::{Dialect, Framing};
use crate::documents::{Document, Documents, Entry, Stream, bson_frame};
use crate::json_framer::Purpose;
use crate::layers::{charset, text_encoding::BYTE_ORDER_MARK};
use crate::reader::Extent;
use crate::{Error, ErrorKind, Format, Hint, Kind, Options, Result};
use bjson_text::Printer;
use std::io::{BufRead, Read};

/// No format can read this many bytes of a stream in another format by chance.
pub(super) const CONVINCING: u64 = 64;
/// Text never contains NUL, whereas almost every binary document of this length does.
const TEXT_SAMPLE: u64 = 1 << 20;
/// The number of bytes that are searched for documents after damage.
const SALVAGE_SAMPLE: usize = 4 << 20;

/// The result of trying to read some bytes in one dialect.
pub(super) struct Trial {
    pub(super) dialect: Dialect,
    pub(super) error: Option<Error>,
    /// The number of valid documents, and the offset at which the last one ends.
    pub(super) documents: u64,
    pub(super) documents_end: u64,
}

impl Trial {
    /// Returns true if there was no error other than running out of bytes.
    pub(super) fn is_unfinished(&self) -> bool {
        self.error.as_ref().is_none_or(|error| error.kind() == ErrorKind::Truncated)
    }

    /// Returns the number of bytes that were parsed successfully.
    pub(super) fn reach(&self) -> u64 {
        self.error.as_ref().and_then(Error::offset).unwrap_or(self.documents_end)
    }
}

/// Returns the item with the highest score, or the first such item if there is a tie.
pub(super) fn first_best<T, K: Ord>(scored: impl Iterator<Item = (T, K)>) -> Option<(T, K)> {
    scored.reduce(|best, next| if next.1 > best.1 { next } else { best })
}

fn is_container(document: &Document<'_>) -> bool {
    let kind = document.reader(Purpose::TEXT).and_then(|root| root.kind(document.settings()));
    matches!(kind, Ok(Kind::Array | Kind::Object))
}

/// The bytes that detection examines.
pub(super) struct Sample<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) options: &'a Options,
    /// The first byte of the text that is not whitespace.
    pub(super) first: Option<u8>,
}

impl<'a> Sample<'a> {
    pub(super) fn new(bytes: &'a [u8], options: &'a Options) -> Self {
        let is_space = |byte: &u8| byte.is_ascii_whitespace() || BYTE_ORDER_MARK.contains(byte);
        let sample = Self { bytes, options, first: None };
        let first = sample.text().bytes().map_while(Result::ok).find(|byte| !is_space(byte));
        Self { first, ..sample }
    }

    /// Returns a reader that yields the bytes as UTF-8, as far as they can be decoded.
    fn text(&self) -> impl BufRead + use<'a> {
        charset::to_utf8(Bytes::in_memory(self.bytes), self.options.charset)
    }

    /// Returns the start of the text, and whether it ends at a character decoding error.
    fn text_start(&self) -> (Vec<u8>, bool) {
        let mut start = Vec::new();
        let has_fault = self.text().take(TEXT_SAMPLE).read_to_end(&mut start).is_err();
        (start, has_fault)
    }

    pub(super) fn is_blank(&self) -> bool {
        self.bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(self.bytes).trim_ascii().is_empty()
    }

    pub(super) fn starts_as_container(&self) -> bool {
        matches!(self.first, Some(b'[' | b'{'))
    }

    /// Returns true if the bytes, decoded in their character set, contain no control characters
    /// other than whitespace.
    pub(super) fn is_printable(&self) -> bool {
        let (text, has_fault) = self.text_start();
        // A binary length with its zero bytes can look like one UTF-16 or UTF-32 character.
        let is_by_chance = has_fault && text.len() < 4;
        !is_by_chance && text.iter().all(|byte| *byte >= b' ' || byte.is_ascii_whitespace())
    }

    /// Returns true if the bytes are printable UTF-8. Short binary documents often have no control
    /// characters, but are not valid UTF-8.
    pub(super) fn is_printable_utf8(&self) -> bool {
        let is_utf8 = |bytes| {
            std::str::from_utf8(bytes).err().is_none_or(|fault| fault.error_len().is_none())
        };
        is_utf8(self.bytes) && self.is_printable()
    }

    pub(super) fn looks_like_json(&self) -> bool {
        self.starts_as_container() && self.is_printable()
    }

    pub(super) fn framing(&self, dialect: Dialect) -> Framing {
        dialect.framing(self.options)
    }

    /// Returns the dialects to try, with the strictest dialect of each format first.
    pub(super) fn candidates(&self) -> impl Iterator<Item = Dialect> + use<'a> {
        // JSON5 would match too many inputs by chance.
        let may_be_json5 = (self.starts_as_container()
            || self.first == Some(b'/')
            || self.options.names(Format::Json5))
            && !self.text_start().0.contains(&0);
        let options = self.options;
        Format::ALL.iter().flat_map(move |&format| {
            let dialect = Dialect::detected(format);
            match format {
                Format::TypedJson => [None, None],
                Format::Json5 | Format::Shell if !may_be_json5 => [None, None],
                _ => [Some(dialect), dialect.with_length_prefix(options)],
            }
            .into_iter()
            .flatten()
        })
    }

    /// Returns true if the file extension belongs to this dialect. The extension of any JSON
    /// dialect matches all of them.
    pub(super) fn is_named(&self, dialect: Dialect) -> bool {
        Format::with_extension(&self.options.extension)
            .any(|named| named == dialect.format || named.is_text() && dialect.format.is_text())
    }

    /// Returns true if the bytes have this dialect's signature. For BSON, that means starting with
    /// the given number of `documents` whose first and last bytes are correct.
    pub(super) fn is_signed(&self, dialect: Dialect, documents: usize) -> bool {
        match self.framing(dialect) {
            #[cfg(feature = "smile")]
            Framing::SmileTokens => smile_codec::layout::starts_with_header(self.bytes),
            Framing::BsonLength => {
                let next = |rest: &'a [u8], _| Some(&rest[bson_frame(rest)?..]);
                (0..documents).try_fold(self.bytes, next).is_some()
            }
            _ => false,
        }
    }

    /// Calls `check` on each document, stopping at the first one that fails.
    fn walk(
        &self,
        bytes: Bytes<'_>,
        dialect: Dialect,
        options: &Options,
        mut check: impl FnMut(&Document<'_>) -> Result<()>,
    ) -> Trial {
        let mut stream = Stream::new(bytes, dialect, options);
        let mut trial = Trial { dialect, error: None, documents: 0, documents_end: 0 };
        trial.error = loop {
            match stream.advance() {
                Ok(Entry::Document) => {}
                Ok(Entry::End) => break None,
                Ok(_) => continue,
                Err(error) => break Some(error),
            }
            let document = stream.current();
            if let Err(error) = check(&document) {
                break Some(document.locate(error));
            }
            trial.documents_end = document.place.offset + document.bytes.len() as u64;
            trial.documents += 1;
        };
        // An empty array that is being split, or a header on its own, is also valid input.
        if trial.error.is_none() && trial.documents == 0 && !self.is_blank() {
            trial.documents = u64::from(stream.count() > 0 || !dialect.format.is_text());
        }
        trial
    }

    /// Validates the bytes strictly, exactly as they are.
    pub(super) fn validate(&self, dialect: Dialect) -> Trial {
        self.validate_bytes(Bytes::in_memory(self.bytes), dialect)
    }

    fn validate_bytes(&self, bytes: Bytes<'_>, dialect: Dialect) -> Trial {
        let options = self.options.clone().final_line_break(false).lossy(false);
        self.walk(bytes, dialect, &options, |document| document.validate())
    }

    /// Validates the bytes as the start of each kind of stream. A JSON dialect is tried only if the
    /// stricter ones fail.
    pub(super) fn validate_as_streams(&self) -> Vec<Trial> {
        let mut trials: Vec<Trial> = Vec::new();
        for dialect in self.candidates().filter(|&dialect| self.framing(dialect) != Framing::Whole)
        {
            let is_text = dialect.format.is_text();
            if is_text
                && trials
                    .iter()
                    .any(|trial| trial.dialect.format.is_text() && trial.is_unfinished())
            {
                continue;
            }
            let trial = self.validate(dialect);
            // Text that stops in the middle of a word or a character is an error, unless more may
            // follow.
            let after_fault = self.bytes.get(trial.reach() as usize..).unwrap_or_default();
            let may_be_cut = is_text
                && !trial.is_unfinished()
                && (after_fault.len() as u64 <= CONVINCING && !after_fault.contains(&b'\n')
                    || trial.error.as_ref().and_then(Hint::of) == Some(Hint::Charset));
            let cut = Error::new(ErrorKind::Truncated, "the sample ends here");
            trials.push(match may_be_cut {
                true => self.validate_bytes(Bytes::in_memory(self.bytes).ending_in(cut), dialect),
                false => trial,
            });
        }
        trials
    }

    pub(super) fn is_valid(&self, format: Format) -> bool {
        self.validate(Dialect::named(format)).error.is_none()
    }

    /// Returns true if the bytes can be read when losses are allowed, and start with an array or an
    /// object.
    pub(super) fn has_container_root(&self, dialect: Dialect) -> bool {
        let options = self.options.clone().lossy(true).split(false);
        // Leave it to the JSON dialects to accept or reject text.
        #[cfg(feature = "sqlite")]
        let options = Options { sqlite: options.sqlite.text_blobs(false), ..options };
        let mut starts_with_container = None;
        let trial = self.walk(Bytes::in_memory(self.bytes), dialect, &options, |document| {
            starts_with_container.get_or_insert_with(|| is_container(document));
            document.check_readable()
        });
        trial.error.is_none() && starts_with_container == Some(true)
    }

    /// Returns the total size of the arrays and objects that can be found by skipping damage.
    pub(super) fn salvageable(&self, dialect: Dialect) -> usize {
        let bytes = Bytes::in_memory(&self.bytes[..self.bytes.len().min(SALVAGE_SAMPLE)]);
        let options = self.options.clone().split(false);
        let mut stream = Stream::new(bytes, dialect, &options).keep_going(true);
        let mut len = 0;
        loop {
            match stream.advance() {
                Ok(Entry::Document) if is_container(&stream.current()) => {
                    len += stream.current().bytes.len();
                }
                Ok(Entry::End) | Err(_) => return len,
                Ok(_) => {}
            }
        }
    }

    /// Returns the documents as JSON, for comparing how two dialects read them.
    pub(super) fn reading(&self, dialect: Dialect) -> Option<Vec<String>> {
        let mut lines = Vec::new();
        let options = self.options.clone().lossy(false).split(false);
        let trial = self.walk(Bytes::in_memory(self.bytes), dialect, &options, |document| {
            let reader = document.reader(Purpose::TEXT)?;
            let json = Printer::<false>::to_string(0, false, |out| {
                reader.copy_to::<true, _>(out, Extent::Document)
            });
            json.map(|json| lines.push(json))
        });
        trial.error.is_none().then_some(lines)
    }
}
