//! An opened input, and the walk over its documents.

use crate::convert::{self, Summary};
use crate::detect::{self, Found, Undetected};
use crate::format::WithFramer;
use crate::json_stream::document_text;
use crate::{AsPath, Error, ErrorKind, Format, Options, Result, encoding, gzip, inspect};
use bjson_api::{Document, Documents, Framer, ops};
use bjson_core::Source;
use bjson_text::TypedLexer;
use std::fmt;
use std::io::{self, Read, Write};

pub(crate) type Reader<'a> = Box<dyn Read + 'a>;

/// The first `len` bytes of `reader`, or all that it has, and a reader that starts with them again.
pub(crate) fn peek(mut reader: Reader<'_>, len: usize) -> Result<(Vec<u8>, Reader<'_>)> {
    let mut start = Vec::new();
    reader.by_ref().take(len as u64).read_to_end(&mut start)?;
    // A terminal would wait for a second end of input.
    let rest = if start.len() < len { Box::new(io::empty()) } else { reader };
    Ok((start.clone(), Box::new(io::Cursor::new(start).chain(rest))))
}

/// A stream of documents in some format, from [`Options::open`]. It is read once, a document at a time.
pub struct Input<'a> {
    reader: Reader<'a>,
    found: Result<Found, Undetected>,
    options: Options,
}

impl<'a> Input<'a> {
    pub(crate) fn open(
        reader: Reader<'a>,
        format: Option<Format>,
        options: &Options,
    ) -> Result<Self> {
        let mut reader = gzip::unzip(reader)?;
        if let Some(spelling) = options.spelling {
            let text = ops::read_all(
                encoding::to_utf8(reader, None)?,
                &options.text_settings(Format::Json),
            )?;
            reader = gzip::unzip(Box::new(io::Cursor::new(spelling.decode(&text)?)))?;
        }
        let (found, reader) = match format {
            Some(format) => (Ok(Found { format, streaming: false }), reader),
            None => detect::detect(reader, options)?,
        };
        Ok(Self { reader, found, options: options.clone() })
    }

    pub(crate) fn known(bytes: &'a [u8], found: Found, options: Options) -> Self {
        Self { reader: Box::new(bytes), found: Ok(found), options }
    }

    /// The format, as given or detected.
    ///
    /// # Errors
    /// If the input is in no format, or in several that read it differently.
    pub fn format(&self) -> Result<Format> {
        self.found().map(|found| found.format)
    }

    /// Whether detection has found each document after its length, as Dubbo sends them.
    pub fn has_length_prefix(&self) -> bool {
        self.found.as_ref().is_ok_and(|found| found.streaming)
    }

    fn found(&self) -> Result<Found> {
        self.found.as_ref().copied().map_err(|undetected| undetected.error.clone())
    }

    /// Checks all documents, and counts them.
    ///
    /// # Errors
    /// On bad input or a passed limit.
    pub fn validate(self) -> Result<u64> {
        struct Validate;

        impl Job for Validate {
            type Out = u64;

            fn run<F: Framer>(self, mut stream: Stream<'_, F>) -> Result<u64> {
                let format = stream.format;
                stream.each(|document| check(format, document))
            }
        }

        self.run(Validate)
    }

    /// Converts all documents. JSON gets a line for each.
    ///
    /// # Errors
    /// On bad input, a passed limit or a loss, if `to` holds one document and there are more, or if
    /// `out` fails. The documents before the one that failed have been written, and nothing of that one.
    pub fn convert(self, to: Format, mut out: impl Write) -> Result<Summary> {
        convert::run(self, None, to, &mut out)
    }

    /// Converts the value at `path` in each document. Among several lines of JSON, a document that
    /// lacks it gets an empty one.
    ///
    /// # Errors
    /// If the path is malformed, and as [`convert`](Self::convert) does.
    pub fn get(self, path: impl AsPath, to: Format, mut out: impl Write) -> Result<Summary> {
        convert::run(self, Some(&*path.as_path()?), to, &mut out)
    }

    /// Writes a row for each element: its offset, its bytes, the format's name for it and its value.
    /// Input in no format is shown as the likeliest.
    ///
    /// # Errors
    /// On bad input, after the rows that could be made and one for the fault; or if `out` fails.
    pub fn inspect(mut self, mut out: impl Write) -> Result<()> {
        if let Err(Undetected { likeliest: Some(found), .. }) = self.found {
            self.found = Ok(found);
        }
        self.run(inspect::Inspect(&mut out))
    }

    /// All the bytes, after gzip and any spelling have been undone.
    ///
    /// # Errors
    /// If reading fails, or they pass the limit for a document.
    pub fn into_bytes(self) -> Result<Vec<u8>> {
        ops::read_all(self.reader, &self.options.text_settings(Format::Json))
    }

    pub(crate) fn options(&mut self) -> &mut Options {
        &mut self.options
    }

    pub(crate) fn run<J: Job>(self, job: J) -> Result<J::Out> {
        struct Start<'a, J>(J, Reader<'a>, Format, &'a Options);

        impl<J: Job> WithFramer for Start<'_, J> {
            type Out = Result<J::Out>;

            fn call<F: Framer>(self, framer: F) -> Self::Out {
                let Self(job, reader, format, options) = self;
                job.run(Stream { documents: Documents::of(reader, framer), format, options })
            }
        }

        let Found { format, streaming } = self.found()?;
        let Self { reader, options, .. } = self;
        let reader =
            if format.is_text() { encoding::to_utf8(reader, options.encoding)? } else { reader };
        format.with_framer(&options, streaming, Start(job, reader, format, &options))
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("format", &self.format().ok()).finish_non_exhaustive()
    }
}

/// Work on all documents of an input.
pub(crate) trait Job {
    type Out;

    fn run<F: Framer>(self, stream: Stream<'_, F>) -> Result<Self::Out>;
}

pub(crate) struct Stream<'a, F> {
    pub(crate) documents: Documents<Reader<'a>, F>,
    pub(crate) format: Format,
    pub(crate) options: &'a Options,
}

impl<F: Framer> Stream<'_, F> {
    /// Shows each document to `visit`, and counts them.
    pub(crate) fn each(
        &mut self,
        mut visit: impl FnMut(&Document<'_, F>) -> Result<()>,
    ) -> Result<u64> {
        let mut count = 0;
        while self.advance(&mut |_, _| ())? {
            visit(&self.documents.current())?;
            count += 1;
        }
        Ok(count)
    }

    /// Moves to the next document, and holds the count to one if that is demanded.
    pub(crate) fn advance(&mut self, gap: &mut dyn FnMut(u64, &[u8])) -> Result<bool> {
        let found = self.documents.advance(gap).map_err(|error| self.sharpen(error))?;
        let document = self.documents.current();
        match (found, document.number()) {
            (false, 1) if self.options.single => {
                Err(Error::new(ErrorKind::Truncated, "the input holds no document"))
            }
            (true, 2) if self.options.single => Err(document.locate(Error::trailing(0))),
            _ => Ok(found),
        }
    }

    /// A document whose end was not found has often gone wrong before. Its reader can say where.
    fn sharpen(&self, error: Error) -> Error {
        let document = self.documents.current();
        if !self.documents.has_failed() {
            return error;
        }
        let checked = check(self.format, &document);
        // Past a limit the document is cut off by us, and a fault near that cut may be none.
        let end = document.offset() + document.bytes().len() as u64;
        let is_real = |fault: &Error| {
            !matches!(fault.kind(), ErrorKind::Truncated | ErrorKind::Trailing)
                && fault.offset() < Some(end.saturating_sub(16))
        };
        let is_limit = matches!(error.kind(), ErrorKind::Limit(_));
        checked.err().filter(|fault| !is_limit || is_real(fault)).unwrap_or(error)
    }
}

/// Validates a document, and in typed JSON its wrappers too.
pub(crate) fn check<F: Framer>(format: Format, document: &Document<'_, F>) -> Result<()> {
    match format {
        Format::TypedJson => {
            typed(document, |mut lexer| lexer.skip().and_then(|()| lexer.finish()))
        }
        _ => document.validate(),
    }
}

/// Lends a reader of a document of typed JSON to `read`.
pub(crate) fn typed<'a, F: Framer, T>(
    document: &Document<'a, F>,
    read: impl FnOnce(TypedLexer<'a>) -> Result<T>,
) -> Result<T> {
    let settings = document.framer().settings();
    let lexer = document_text(document.bytes())
        .map(|text| TypedLexer::new(text, settings.syntax(), &settings.limits));
    lexer.and_then(read).map_err(|error| document.locate(error))
}
