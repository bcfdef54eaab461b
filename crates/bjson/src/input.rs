//! An opened input. This file takes it through the first four stages, in order.

use crate::bytes::Bytes;
use crate::detect::{self, Detection, FIRST_SAMPLE};
use crate::dialect::Dialect;
use crate::documents::rows::{RowSyntax, Rows};
use crate::documents::{self, Documents, Single, Stream};
use crate::layers::{self, charset};
use crate::{Envelope, Error, ErrorKind, Format, Options, Result, TextEncoding};
use std::fmt;
use std::io::Read;

/// The documents of some input, from [`Options::open`]. They are read once, one at a time.
pub struct Input<'a> {
    bytes: Bytes<'a>,
    envelopes: Vec<Envelope>,
    /// Present if the bytes are lines of text, each with a document.
    rows: Option<RowSyntax>,
    pub(crate) detection: Detection,
    pub(crate) options: Options,
    pub(crate) report_damage: Option<ReportDamage<'a>>,
}

pub(crate) type ReportDamage<'a> = Box<dyn FnMut(&Error) + 'a>;

impl Options {
    /// Opens an input: undoes its [`Envelope`]s and any hex or base64 and, unless it is given, detects
    /// the format.
    ///
    /// # Errors
    /// If reading fails, an envelope or the hex or base64 is malformed, or the input is a known kind of
    /// file that is not opened. A format that is not found is reported by the methods of [`Input`].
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
        let mut envelopes = Vec::new();
        let bytes = layers::open(bytes, &options.limits, &mut envelopes)?;
        match options.text_encoding {
            Some(encoding) => Self::of_encoded(bytes, encoding, envelopes, format, options),
            None if options.rows => {
                Err(Error::new(ErrorKind::Mismatch, "rows must be hex or base64; say which"))
            }
            None => Self::of_documents(bytes, envelopes, format, options),
        }
    }

    /// Input whose layers are open.
    fn of_documents(
        mut bytes: Bytes<'a>,
        mut envelopes: Vec<Envelope>,
        format: Option<Format>,
        options: &Options,
    ) -> Result<Self> {
        let detection = match (documents::recognize(&mut bytes, format), format) {
            (Some((envelope, format)), _) => {
                envelopes.push(envelope);
                Detection::Found(Dialect::named(format))
            }
            (None, Some(format)) => Detection::Found(Dialect::named(format)),
            (None, None) => {
                layers::foreign::refuse_tar(&mut bytes)?;
                detect::detect(&mut bytes, options)?
            }
        };
        #[cfg(feature = "fj2")]
        let detection = match format {
            _ if !envelopes.iter().all(|envelope| envelope.is_compression()) => detection,
            None if detection.valid_dialect().is_ok() => detection,
            None | Some(Format::Fj2) if is_cut_capture(&mut bytes, options)? => {
                envelopes.push(Envelope::DubboFrames);
                Detection::Found(Dialect::named(Format::Fj2))
            }
            _ => detection,
        };
        let options = options.clone();
        Ok(Self { bytes, envelopes, rows: None, detection, options, report_damage: None })
    }

    /// Input that is hex or base64: of all the bytes together, or else of a document a line.
    fn of_encoded(
        bytes: Bytes<'a>,
        encoding: TextEncoding,
        mut envelopes: Vec<Envelope>,
        format: Option<Format>,
        options: &Options,
    ) -> Result<Self> {
        let mut text = charset::to_utf8(bytes, None);
        let lines = first_lines(&mut text)?;
        let syntax = RowSyntax::of(lines, encoding);
        let column = detect::rows::detect(lines, syntax, format, options);
        // A long column is not held in memory only to see that it is not valid joined.
        if !options.rows && (text.is_ended() || !column.is_valid) {
            let decoded = encoding.decode(text.peek_all(options.limits.document)?);
            // Then the error is better told by its row.
            let has_bad_row = decoded.is_err() && column.is_likely;
            let joined = decoded.and_then(|bytes| {
                let mut envelopes = envelopes.clone();
                let bytes = layers::open(Bytes::in_memory(bytes), &options.limits, &mut envelopes)?;
                Self::of_documents(bytes, envelopes, format, options)
            });
            if !(column.is_valid || has_bad_row) || joined.as_ref().is_ok_and(Self::is_valid) {
                return joined;
            }
        }
        envelopes.push(Envelope::Rows);
        Ok(Self {
            bytes: text,
            envelopes,
            rows: Some(syntax),
            detection: column.detection,
            options: options.clone(),
            report_damage: None,
        })
    }

    /// Whether an input that is all in memory is valid.
    fn is_valid(&self) -> bool {
        let has_envelope = self.envelopes.iter().any(|envelope| !envelope.is_compression());
        self.format().is_ok_and(|format| {
            has_envelope
                || self.has_length_prefix()
                || detect::is_valid(self.bytes.available(), format, &self.options)
        })
    }

    /// The format, as given or detected.
    ///
    /// # Errors
    /// If the input is valid in no format, or in several that read it differently.
    pub fn format(&self) -> Result<Format> {
        self.detection.valid_dialect().map(|dialect| dialect.format)
    }

    /// The format in which the input is read. Beside what [`format`](Self::format) gives, it is the one
    /// that the extension, the signature or the first documents of damaged input show.
    pub fn assumed_format(&self) -> Option<Format> {
        match self.detection {
            Detection::Found(dialect) | Detection::Damaged(dialect, _) => Some(dialect.format),
            _ => None,
        }
    }

    /// What is around the documents, the outermost first.
    pub fn envelopes(&self) -> &[Envelope] {
        &self.envelopes
    }

    /// Whether detection has found each document after its length, as Dubbo sends them.
    pub fn has_length_prefix(&self) -> bool {
        self.detection.assumed_dialect().is_ok_and(|dialect| dialect.length_prefix)
    }

    /// Passes over each bad document, and shows its error to `report`. After a broken length the next
    /// sound document is searched for, and in JSON Lines the next line is taken.
    #[must_use]
    pub fn keep_going(self, report: impl FnMut(&Error) + 'a) -> Self {
        Self { report_damage: Some(Box::new(report)), ..self }
    }

    /// All the bytes, after compression and any hex or base64 have been undone.
    ///
    /// # Errors
    /// If reading fails, or they exceed the limit for a document.
    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        let all = self.bytes.peek_all(self.options.limits.document)?;
        match self.options.text_encoding.filter(|_| self.rows.is_some()) {
            Some(encoding) => encoding.decode(all),
            None => Ok(all.to_vec()),
        }
    }

    /// The first bytes, inside the layers.
    pub(crate) fn start(&mut self) -> &[u8] {
        if self.rows.is_some() { &[] } else { self.bytes.sample(FIRST_SAMPLE) }
    }

    /// The options with which each document is read. That of a Dubbo frame has no length before it.
    pub(crate) fn document_options(&self) -> Options {
        let options = self.options.clone();
        if self.envelopes.contains(&Envelope::DubboFrames) {
            options.length_prefix(false)
        } else {
            options
        }
    }

    pub(crate) fn into_documents(self, reading: Reading) -> Result<Box<dyn Documents + 'a>> {
        let dialect = self.detection.assumed_dialect()?;
        let mut options = self.document_options();
        options.split &= reading.splits;
        let documents: Box<dyn Documents> = match (self.rows, self.envelopes.last()) {
            #[cfg(feature = "bson")]
            (_, Some(Envelope::MongodumpArchive { .. })) => {
                Box::new(documents::archive::ArchiveDocuments::new(
                    self.bytes,
                    &options,
                    reading.all_collections,
                )?)
            }
            _ if options.collection.is_some() => {
                let cause = "a collection is named, but the input is no mongodump archive";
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
                Box::new(Stream::new(self.bytes, dialect, &options).keep_going(reading.keeps_going))
            }
        };
        Ok(if options.single { Box::new(Single(documents)) } else { documents })
    }
}

/// Whether the input is a capture of Dubbo frames that starts inside one, and not a valid document.
#[cfg(feature = "fj2")]
fn is_cut_capture(bytes: &mut Bytes<'_>, options: &Options) -> Result<bool> {
    // A stream of documents is not kept waiting for a sample.
    let is_stream = bjson_api::Codec::holds_many(&options.fj2);
    let start = if is_stream { bytes.available() } else { bytes.sample(FIRST_SAMPLE) };
    Ok(documents::dubbo::starts_inside_frame(start)
        && detect::detect(bytes, options)?.valid_dialect().is_err())
}

/// How an operation wants the documents.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    /// Whether it takes the items of a root array for documents, if the options ask for that.
    pub(crate) splits: bool,
    /// Whether it takes all collections of an archive, if the options name none.
    pub(crate) all_collections: bool,
    pub(crate) keeps_going: bool,
}

/// Whole lines from the start of `text`: all, or about a sample's worth and at least two.
fn first_lines<'b>(text: &'b mut Bytes<'_>) -> Result<&'b [u8]> {
    let mut len = FIRST_SAMPLE;
    while memchr::memchr_iter(b'\n', text.peek(len)?).nth(1).is_none()
        && !text.is_ended()
        && len < 64 * FIRST_SAMPLE
    {
        len *= 2;
    }
    let start = text.available();
    let end = if text.is_ended() { Some(start.len()) } else { memchr::memrchr(b'\n', start) };
    Ok(&start[..end.unwrap_or(0)])
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("format", &self.format().ok()).finish_non_exhaustive()
    }
}
