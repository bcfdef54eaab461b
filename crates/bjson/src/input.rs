//! Opens an input by taking it through the first four stages in order.

use crate::bytes::Bytes;
use crate::detect::{self, Detection, FIRST_SAMPLE};
use crate::dialect::Dialect;
use crate::documents::{self, Documents, Single, Stream};
use crate::documents::{cells::RowSyntax, rows::Rows};
use crate::layers::{self, Layers, charset};
use crate::{Envelope, Error, ErrorKind, Format, Options, Result, Summary, Warning};
use std::fmt;
use std::io::Read;

/// An opened input, created by [`Options::open`]. Its documents are read once, one at a time.
pub struct Input<'a> {
    bytes: Bytes<'a>,
    layers: Layers,
    /// Set if the input consists of lines of text with one document each.
    rows: Option<RowSyntax>,
    pub(crate) detection: Detection,
    pub(crate) options: Options,
    summary: Summary,
    /// The number of blank lines that were dropped when joining lines of hex that each contain a
    /// document.
    pub(crate) blank_lines: u64,
    pub(crate) report_damage: Option<ReportDamage<'a>>,
}

pub(crate) type ReportDamage<'a> = Box<dyn FnMut(&Error) + 'a>;

impl Options {
    /// Opens an input. This unwraps its [`Envelope`]s, decodes any hex or base64, and detects the
    /// format if none is given.
    ///
    /// A `reader` that is about to block, for example on a pipe, can signal this by failing once
    /// with [`Interrupted`](std::io::ErrorKind::Interrupted). The output is then flushed before the
    /// next read, and detection uses the documents that have arrived so far.
    ///
    /// # Errors
    /// Returns an error if reading fails, if an envelope or the hex or base64 is malformed, or if
    /// the input is a recognized but unsupported kind of file. A failure to detect the format is
    /// reported later, by the methods of [`Input`].
    pub fn open<'a>(&self, reader: impl Read + 'a, format: Option<Format>) -> Result<Input<'a>> {
        Input::open(Bytes::from_reader(reader), format, self)
    }
}

impl<'a> Input<'a> {
    pub(crate) fn open(
        bytes: Bytes<'a>,
        format: Option<Format>,
        options: &Options,
    ) -> Result<Self> {
        let mut layers = Layers::default();
        let mut bytes = layers::open(bytes, &options.limits, &mut layers)?;
        if options.text_encoding.is_some() || options.rows {
            let charset = options.charset.filter(|_| options.text_encoding.is_none());
            let text = charset::to_utf8(bytes, charset);
            let text = layers::fence::open(text, options, &mut layers.envelopes)?;
            return Self::of_lines(text, layers, format, options);
        } else if format.is_none_or(Format::is_text) {
            bytes = layers::fence::open(bytes, options, &mut layers.envelopes)?;
        }
        Self::of_documents(bytes, layers, format, options)
    }

    fn new(
        bytes: Bytes<'a>,
        layers: Layers,
        detection: Detection,
        options: &Options,
    ) -> Result<Self> {
        let detection = match (detection, layers.damage.clone()) {
            (detection, None) => detection,
            (Detection::Found(dialect) | Detection::Damaged(dialect, _), Some(damage)) => {
                Detection::Damaged(dialect, damage)
            }
            (_, Some(damage)) => return Err(damage),
        };
        let (options, summary) = (options.clone(), Summary::default());
        Ok(Self {
            bytes,
            layers,
            rows: None,
            detection,
            options,
            summary,
            blank_lines: 0,
            report_damage: None,
        })
    }

    /// Creates an input from bytes whose layers have already been opened.
    fn of_documents(
        mut bytes: Bytes<'a>,
        mut layers: Layers,
        format: Option<Format>,
        options: &Options,
    ) -> Result<Self> {
        let (detection, doubt) = match (documents::recognize(&mut bytes, format), format) {
            (Some((envelope, format)), _) => {
                layers.envelopes.push(envelope);
                (Detection::Found(Dialect::named(format)), None)
            }
            (None, Some(format)) => (Detection::Found(Dialect::named(format)), None),
            (None, None) => {
                layers::foreign::refuse_tar(&mut bytes)?;
                let detected = detect::detect(&mut bytes, options);
                detected.map_err(|error| layers.damage.clone().unwrap_or(error))?
            }
        };
        #[cfg(feature = "fj2")]
        let detection = match format {
            _ if !layers.envelopes.iter().all(|envelope| envelope.is_compression()) => detection,
            None if detection.valid_dialect().is_ok() => detection,
            None | Some(Format::Fj2) if is_cut_capture(&mut bytes, format, options)? => {
                layers.envelopes.push(Envelope::DubboFrames);
                Detection::Found(Dialect::named(Format::Fj2))
            }
            _ => detection,
        };
        let mut input = Self::new(bytes, layers, detection, options)?;
        doubt.into_iter().for_each(|doubt| input.summary.warn(doubt, 1));
        Ok(input)
    }

    /// Creates an input from text that either has one document per row, or encodes all its bytes
    /// together as hex or base64.
    fn of_lines(
        mut text: Bytes<'a>,
        mut layers: Layers,
        format: Option<Format>,
        options: &Options,
    ) -> Result<Self> {
        let column = detect::rows::detect(&mut text, format, options);
        // Avoid loading a long column into memory just to find that it is not valid when joined.
        let may_be_joined = !options.rows && (text.is_ended() || !column.is_valid);
        if let Some(encoding) = options.text_encoding.filter(|_| may_be_joined) {
            let text = text.peek_all(options.limits.document)?;
            let joined = encoding.decode(text);
            // In that case the error is more useful if it is reported for its row.
            let has_bad_row = joined.is_err() && column.is_likely;
            let joined = joined.and_then(|bytes| {
                let mut layers = layers.clone();
                let bytes = layers::open(Bytes::in_memory(bytes), &options.limits, &mut layers)?;
                Self::of_documents(bytes, layers, format, options)
            });
            if !(column.is_valid || has_bad_row) || joined.as_ref().is_ok_and(Self::is_valid) {
                let mut joined = joined?;
                joined.blank_lines = if column.is_valid { column.null_rows } else { 0 };
                joined.summary.warn(Warning::DigitsReadAsHex, encoding.may_be_decimal(text).into());
                return Ok(joined);
            }
        }
        layers.envelopes.push(Envelope::Rows);
        Ok(Self {
            rows: Some(column.syntax),
            ..Self::new(text, layers, column.detection, options)?
        })
    }

    /// Returns true if the input, which must be entirely in memory, is valid.
    fn is_valid(&self) -> bool {
        let names_format = |envelope: &Envelope| {
            !envelope.is_compression() && *envelope != Envelope::MarkdownFence
        };
        self.format().is_ok_and(|format| {
            self.envelopes().iter().any(names_format)
                || self.has_length_prefix()
                || detect::is_valid(self.bytes.available(), format, &self.options)
        })
    }

    /// Returns the format that was specified or detected.
    ///
    /// # Errors
    /// Returns an error if the input is not valid in any format, or is valid in several formats
    /// that read it differently.
    pub fn format(&self) -> Result<Format> {
        self.detection.valid_dialect().map(|dialect| dialect.format)
    }

    /// Returns the format in which the input will be read. This is the same as
    /// [`format`](Self::format), except that for damaged input it is the format indicated by the
    /// extension, the signature or the first documents.
    pub fn assumed_format(&self) -> Option<Format> {
        match self.detection {
            Detection::Found(dialect) | Detection::Damaged(dialect, _) => Some(dialect.format),
            _ => None,
        }
    }

    /// Returns the envelopes around the documents, outermost first.
    pub fn envelopes(&self) -> &[Envelope] {
        &self.layers.envelopes
    }

    /// Returns the warnings about guesses that were made while opening the input.
    /// [`run`](Self::run) adds them to its output's summary.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Returns true if the input is text in an encoding other than UTF-8. Text output is always
    /// written in UTF-8.
    pub fn is_recoded(&mut self) -> bool {
        let named = self.options.charset;
        self.assumed_format().is_some_and(Format::is_text)
            && charset::is_foreign(self.start(), named)
    }

    /// Returns true if detection found a length prefix before each document, as Dubbo sends them.
    pub fn has_length_prefix(&self) -> bool {
        self.detection.assumed_dialect().is_ok_and(|dialect| dialect.length_prefix)
    }

    /// Skips each bad document and calls `report` with its error. A fragment of a bad document is
    /// never mistaken for a document.
    #[must_use]
    pub fn keep_going(self, report: impl FnMut(&Error) + 'a) -> Self {
        Self { report_damage: Some(Box::new(report)), ..self }
    }

    /// Returns all the bytes, after decompressing them and decoding any hex or base64.
    ///
    /// # Errors
    /// Returns an error if reading fails, or the bytes exceed the document size limit.
    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        self.layers.damage.map_or(Ok(()), Err)?;
        let all = self.bytes.peek_all(self.options.limits.document)?;
        match self.options.text_encoding.filter(|_| self.rows.is_some()) {
            Some(encoding) => encoding.decode(all),
            None => Ok(all.to_vec()),
        }
    }

    /// Returns the first bytes inside the layers.
    pub(crate) fn start(&mut self) -> &[u8] {
        if self.rows.is_some() { &[] } else { self.bytes.arrived(64) }
    }

    /// Returns the options for reading each document. A document built from a Dubbo frame has no
    /// length prefix.
    pub(crate) fn document_options(&self) -> Options {
        let options = self.options.clone();
        if self.envelopes().contains(&Envelope::DubboFrames) {
            options.length_prefix(false)
        } else {
            options
        }
    }

    pub(crate) fn require_archive(&self) -> Result<()> {
        match self.envelopes().last() {
            Some(Envelope::MongodumpArchive { .. }) => Ok(()),
            _ => {
                let cause =
                    "the input is not a mongodump archive, which mongodump --archive writes";
                Err(Error::new(ErrorKind::Mismatch, cause))
            }
        }
    }

    pub(crate) fn into_documents(mut self, reading: Reading) -> Result<Box<dyn Documents + 'a>> {
        let dialect = self.detection.assumed_dialect()?;
        let mut options = self.document_options();
        options.split &= reading.splits;
        match self.layers.damage {
            Some(damage) if reading.keeps_going => self.bytes = self.bytes.ending_in(damage),
            Some(damage) => return Err(damage),
            None => {}
        }
        let documents: Box<dyn Documents> = match (self.rows, self.layers.envelopes.last()) {
            #[cfg(feature = "bson")]
            (_, Some(Envelope::MongodumpArchive { .. })) => {
                Box::new(documents::archive::ArchiveDocuments::new(self.bytes, &options, reading)?)
            }
            _ if options.collection.is_some() => {
                let cause = "a collection was specified, but the input is not a mongodump archive";
                return Err(Error::new(ErrorKind::Mismatch, cause));
            }
            #[cfg(feature = "fj2")]
            (_, Some(Envelope::DubboFrames)) => {
                Box::new(documents::dubbo::Frames::new(self.bytes, &options, reading.keeps_going))
            }
            (Some(syntax), _) => {
                Box::new(Rows::new(self.bytes, syntax, dialect, &options, reading.keeps_going))
            }
            _ => {
                // If the input paused, detection has not seen a full sample.
                let is_early =
                    !self.bytes.is_ended() && self.bytes.available().len() < FIRST_SAMPLE;
                let stream = Stream::new(self.bytes, dialect, &options)
                    .keep_going(reading.keeps_going)
                    .giving_spaces(reading.copies_text);
                Box::new(if is_early { stream.provisional(FIRST_SAMPLE, &options) } else { stream })
            }
        };
        Ok(if options.single { Box::new(Single(documents)) } else { documents })
    }
}

/// Returns true if the input is a capture of Dubbo frames that starts in the middle of a frame,
/// rather than a valid document.
#[cfg(feature = "fj2")]
fn is_cut_capture(
    bytes: &mut Bytes<'_>,
    format: Option<Format>,
    options: &Options,
) -> Result<bool> {
    // Do not make a stream of documents wait for a sample. If detection ran, it has already read
    // one.
    let has_sample = format.is_none() || bjson_api::Codec::holds_many(&options.fj2);
    let start = if has_sample { bytes.available() } else { bytes.sample(FIRST_SAMPLE) };
    Ok(documents::dubbo::starts_inside_frame(start)
        && detect::detect(bytes, options)?.0.valid_dialect().is_err())
}

/// How an operation wants the documents to be read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    /// True if the items of a root array are treated as documents when the options ask for that.
    pub(crate) splits: bool,
    /// True if all the collections in an archive are read when the options do not select one.
    pub(crate) all_collections: bool,
    /// True if all the collections are read even when the options select one.
    pub(crate) passes_other_collections: bool,
    pub(crate) keeps_going: bool,
    /// True if the text between documents is copied, including whitespace.
    pub(crate) copies_text: bool,
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("format", &self.format().ok()).finish_non_exhaustive()
    }
}
