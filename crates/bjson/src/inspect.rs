//! The annotated dump.

use crate::detect::padded;
use crate::input::{Job, Stream, check};
use crate::{Error, ErrorKind, Printable, Result};
use bjson_api::{Describe, Document, Framer, Note};
use bjson_core::{Key, Literal, Number, Rare, Source, Visit, Wrap};
use std::io::Write;
use std::ops::Range;

const SHOWN_BYTES: usize = 8;
const SHOWN_CHARS: usize = 72;
const SHOWN_LEVELS: usize = 32;

pub(crate) struct Inspect<'a>(pub(crate) &'a mut dyn Write);

impl Job for Inspect<'_> {
    type Out = ();

    fn run<F: Framer>(self, mut stream: Stream<'_, F>) -> Result<()> {
        let mut page = Page { out: self.0, colour: stream.options.colour };
        loop {
            let mut written = Ok(());
            let found = stream.advance(&mut |at, gap| {
                if written.is_ok() && !gap.iter().all(u8::is_ascii_whitespace) {
                    written = page.row(at, gap, 0, &F::Reader::gap_name(gap), "");
                }
            });
            written?;
            if let Ok(false) = found {
                return Ok(());
            }
            let document = stream.documents.current();
            let shown = show(&document, &mut page).map_err(|error| document.locate(error));
            // A document that was cut short is shown padded, and a fault in the padding is none.
            let end = document.offset() + document.bytes().len() as u64;
            let checked = match shown {
                Err(fault) if fault.offset() < Some(end) => Err(fault),
                shown => check(stream.format, &document).and(shown),
            };
            if let Err(error) = found.and(checked) {
                page.fault(&document, &error)?;
                return Err(error);
            }
        }
    }
}

/// Writes the rows of all that can be read of a document.
fn show<F: Framer>(document: &Document<'_, F>, page: &mut Page<'_>) -> Result<()> {
    let bytes = document.bytes();
    let whole = padded::<F::Reader<'_>>(bytes);
    let mut rows = Rows { page, bytes, base: document.offset(), shown: 0, depth: 0 };
    let mut sections = F::Reader::sections(bytes);
    let is_leading = |note: &Note| note.span.as_ref().is_some_and(|span| span.start < SHOWN_BYTES);
    let trailing = sections.split_off(sections.partition_point(is_leading));
    sections.iter().try_for_each(|note| rows.row(note, 0, ""))?;
    let mut reader = document.framer().lazy_reader(whole.as_deref().unwrap_or(bytes))?;
    rows.row(
        &F::Reader::prefix_name().into(),
        reader.offset().filter(|_| sections.is_empty()).unwrap_or(0),
        "",
    )?;
    rows.value(&mut reader)?;
    trailing.iter().try_for_each(|note| rows.row(note, 0, ""))
}

struct Page<'a> {
    out: &'a mut dyn Write,
    colour: bool,
}

impl Page<'_> {
    fn row(&mut self, at: u64, bytes: &[u8], depth: usize, name: &str, value: &str) -> Result<()> {
        let shown: Vec<String> =
            bytes.iter().take(SHOWN_BYTES).map(|byte| format!("{byte:02x}")).collect();
        let hex = shown.join(" ") + if bytes.len() > SHOWN_BYTES { " …" } else { "" };
        let mut indent = "  ".repeat(depth.min(SHOWN_LEVELS));
        if depth > SHOWN_LEVELS {
            indent += &format!("({depth}) ");
        }
        let [dim, cyan, plain] =
            if self.colour { ["\x1b[2m", "\x1b[36m", "\x1b[0m"] } else { [""; 3] };
        let space = if value.is_empty() { "" } else { "  " };
        Ok(writeln!(
            self.out,
            "{dim}{at:08x}{plain}  {hex:<25}  {indent}{cyan}{name}{plain}{space}{value}"
        )?)
    }

    /// Shows the bytes from the fault on, and points at the first.
    fn fault<F: Framer>(&mut self, document: &Document<'_, F>, error: &Error) -> Result<()> {
        if error.kind() == ErrorKind::Io {
            return Ok(());
        }
        let (start, bytes) = (document.offset(), document.bytes());
        let at = match error.kind() {
            ErrorKind::Truncated => bytes.len(),
            _ => (error.offset().unwrap_or(start).saturating_sub(start) as usize).min(bytes.len()),
        };
        self.row(
            start + at as u64,
            &bytes[at..],
            0,
            if at < bytes.len() { "unread" } else { "end of input" },
            "",
        )?;
        let [red, plain] = if self.colour { ["\x1b[31m", "\x1b[0m"] } else { [""; 2] };
        Ok(writeln!(self.out, "{:10}{red}^^ {}{plain}", "", Printable::new(error.message(), 400))?)
    }
}

struct Rows<'a, 'p> {
    page: &'a mut Page<'p>,
    /// The document, and its offset in the stream.
    bytes: &'a [u8],
    base: u64,
    /// Up to where the bytes have been shown, in a format that is read in order.
    shown: usize,
    depth: usize,
}

impl Rows<'_, '_> {
    /// Writes the row of the note's own bytes, or else of those up to `end`, if there are any.
    fn row(&mut self, note: &Note, end: usize, value: &str) -> Result<()> {
        let span: Range<usize> =
            note.span.clone().unwrap_or_else(|| std::mem::replace(&mut self.shown, end)..end);
        if span.end > self.bytes.len() {
            return Err(Error::truncated(
                span.start,
                span.len(),
                self.bytes.len().saturating_sub(span.start),
            ));
        } else if span.is_empty() && value.is_empty() {
            return Ok(());
        }
        let bytes = self.bytes.get(span.clone()).unwrap_or_default();
        self.page.row(self.base + span.start as u64, bytes, self.depth, &note.name, value)
    }

    fn after<'de>(&mut self, reader: &impl Source<'de>, note: &Note, value: &str) -> Result<()> {
        self.row(note, reader.offset().unwrap_or_default(), value)
    }

    fn value<'de, R: Describe<'de>>(&mut self, reader: &mut R) -> Result<()> {
        let note = reader.value_note();
        match reader.value(Show { rows: self, note: &note })? {
            Some(scalar) => self.after(reader, &note, &scalar),
            None => Ok(()),
        }
    }

    /// Writes the row that opens a container, the rows that `inside` writes, and one for any end mark.
    fn nested<'de, R: Describe<'de>>(
        &mut self,
        reader: &mut R,
        (note, label): (&Note, &str),
        inside: impl FnOnce(&mut Self, &mut R) -> Result<()>,
    ) -> Result<Option<String>> {
        self.after(reader, note, label)?;
        self.depth += 1;
        inside(self, reader)?;
        self.depth -= 1;
        if note.span.is_none() { self.after(reader, &"end".into(), "") } else { Ok(()) }
            .map(|()| None)
    }

    fn members<'de, R: Describe<'de>>(
        &mut self,
        reader: &mut R,
        mut frame: R::Frame,
    ) -> Result<()> {
        while self.key(reader, &mut frame)? {
            self.value(reader)?;
        }
        Ok(())
    }

    /// Writes the rows of the next key, if there is one.
    fn key<'de, R: Describe<'de>>(&mut self, reader: &mut R, frame: &mut R::Frame) -> Result<bool> {
        let note = reader.key_note(frame);
        match reader.next_key(frame, true)? {
            None => return Ok(false),
            Some(Key::Value) => self.value(reader),
            Some(key) => self.after(reader, &note, &label(&key)),
        }
        .map(|()| true)
    }
}

fn label(key: &Key<'_>) -> String {
    let text = key.text().unwrap_or_default();
    (if let Key::Literal(_) = key { spelled(text) } else { quoted(text) }) + ":"
}

fn spelled(raw: &str) -> String {
    format!("\"{}\"", Printable::new(raw, SHOWN_CHARS))
}

fn quoted(text: &str) -> String {
    let start: String = text.chars().take(SHOWN_CHARS + 1).collect();
    spelled(&start.replace('\\', "\\\\").replace('"', "\\\""))
}

/// Gives the text of a scalar, or writes the rows of a container.
struct Show<'a, 'r, 'p> {
    rows: &'a mut Rows<'r, 'p>,
    note: &'a Note,
}

fn shown(text: impl AsRef<str>) -> Result<Option<String>> {
    Ok(Some(Printable::new(text.as_ref(), SHOWN_CHARS).to_string()))
}

impl<'de, R: Describe<'de>> Visit<'de, R> for Show<'_, '_, '_> {
    type Out = Option<String>;

    const VERBATIM_STRINGS: bool = true;
    const VERBATIM_NUMBERS: bool = true;

    fn null(self) -> Result<Self::Out> {
        shown("null")
    }

    fn bool(self, value: bool) -> Result<Self::Out> {
        shown(value.to_string())
    }

    fn i64(self, value: i64) -> Result<Self::Out> {
        shown(value.to_string())
    }

    fn f32(self, value: f32) -> Result<Self::Out> {
        shown(format!("{value:?}"))
    }

    fn f64(self, value: f64) -> Result<Self::Out> {
        shown(
            R::QUIRKS.whole(value).map_or_else(|| format!("{value:?}"), |whole| whole.to_string()),
        )
    }

    fn str(self, value: &str) -> Result<Self::Out> {
        Ok(Some(quoted(value)))
    }

    fn literal(self, value: Literal<'de>) -> Result<Self::Out> {
        Ok(Some(spelled(value.raw)))
    }

    fn number(self, value: Number<'de>) -> Result<Self::Out> {
        shown(String::from_utf8_lossy(value.text))
    }

    fn rare(self, value: Rare<'_>) -> Result<Self::Out> {
        shown(match value {
            Rare::Binary(subtype, bytes) => {
                let subtype =
                    if subtype == 0 { String::new() } else { format!(" of subtype {subtype}") };
                format!(
                    "{} bytes{subtype}: {}",
                    bytes.len(),
                    hex::encode(&bytes[..bytes.len().min(SHOWN_CHARS)])
                )
            }
            _ => bjson_types::plain_text(value),
        })
    }

    fn array(self, reader: &mut R, mut frame: R::Frame) -> Result<Self::Out> {
        let count =
            reader.remaining(&frame).map(|count| format!("count {count}")).unwrap_or_default();
        self.rows.nested(reader, (self.note, &count), |rows, reader| {
            while reader.next_item(&mut frame)? {
                rows.value(reader)?;
            }
            Ok(())
        })
    }

    fn object(self, reader: &mut R, frame: R::Frame) -> Result<Self::Out> {
        let count =
            reader.remaining(&frame).map(|count| format!("count {count}")).unwrap_or_default();
        self.rows.nested(reader, (self.note, &count), |rows, reader| rows.members(reader, frame))
    }

    fn wrapped(self, reader: &mut R, wrap: Wrap<'_>) -> Result<Self::Out> {
        let (Wrap::Class(label) | Wrap::Scope(label)) = wrap;
        self.rows.nested(reader, (self.note, &quoted(label)), Rows::value)
    }
}
