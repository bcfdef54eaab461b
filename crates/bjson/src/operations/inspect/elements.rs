//! Writes the dump rows for one document.

use super::page::{Page, SHOWN_BYTES};
use crate::detect::padded;
use crate::documents::Document;
use crate::{Error, Printable, Result};
use bjson_api::{Annotation, Describe, Framer};
use bjson_core::{Key, Literal, Number, Rare, Source, Visit, Wrap};
use std::ops::Range;

const SHOWN_CHARS: usize = 72;

/// Writes rows for as much of a document as can be read. `framer` is the format-specific framer
/// inside the document's own.
pub(super) fn show<F: Framer>(
    framer: &F,
    document: &Document<'_>,
    page: &mut Page<'_>,
) -> Result<()> {
    let bytes = document.bytes;
    let whole = padded(document.framer, bytes);
    let mut rows = Elements { page, bytes, base: document.place.offset, shown: 0, depth: 0 };
    let mut sections = F::Reader::sections(bytes);
    let is_leading =
        |section: &Annotation| section.span.as_ref().is_some_and(|span| span.start < SHOWN_BYTES);
    let trailing = sections.split_off(sections.partition_point(is_leading));
    sections.iter().try_for_each(|section| rows.row(section, 0, ""))?;
    let mut reader = framer.lazy_reader(whole.as_deref().unwrap_or(bytes))?;
    let prefix_end = reader.offset().filter(|_| sections.is_empty()).unwrap_or(0);
    rows.row(&F::Reader::prefix_name().into(), prefix_end, "")?;
    rows.value(&mut reader)?;
    trailing.iter().try_for_each(|section| rows.row(section, 0, ""))
}

/// Writes a row for each element.
struct Elements<'a, 'p> {
    page: &'a mut Page<'p>,
    /// The document, and its offset in the stream.
    bytes: &'a [u8],
    base: u64,
    /// For a format that is read sequentially, the offset up to which bytes have been shown.
    shown: usize,
    depth: usize,
}

impl Elements<'_, '_> {
    /// Writes a row for the annotation's own span, or otherwise for the bytes up to `end`, if there
    /// are any.
    fn row(&mut self, annotation: &Annotation, end: usize, value: &str) -> Result<()> {
        let span: Range<usize> =
            annotation.span.clone().unwrap_or_else(|| std::mem::replace(&mut self.shown, end)..end);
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
        self.page.row(self.base + span.start as u64, bytes, self.depth, &annotation.name, value)
    }

    /// Writes a row for the bytes that `reader` has just consumed.
    fn after<'de>(
        &mut self,
        reader: &impl Source<'de>,
        annotation: &Annotation,
        value: &str,
    ) -> Result<()> {
        self.row(annotation, reader.offset().unwrap_or_default(), value)
    }

    fn value<'de, R: Describe<'de>>(&mut self, reader: &mut R) -> Result<()> {
        let annotation = reader.annotate_value();
        match reader.value(Show { rows: self, annotation: &annotation })? {
            Some(text) => self.after(reader, &annotation, &text),
            None => Ok(()),
        }
    }

    /// Writes the row that opens a container, the rows that `inside` writes, and a row for the end
    /// marker, if there is one.
    fn nested<'de, R: Describe<'de>>(
        &mut self,
        reader: &mut R,
        (annotation, label): (&Annotation, &str),
        inside: impl FnOnce(&mut Self, &mut R) -> Result<()>,
    ) -> Result<Option<String>> {
        self.after(reader, annotation, label)?;
        self.depth += 1;
        inside(self, reader)?;
        self.depth -= 1;
        if annotation.span.is_none() {
            self.after(reader, &"end".into(), "")?;
        }
        Ok(None)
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

    /// Writes the rows for the next key, if there is one.
    fn key<'de, R: Describe<'de>>(&mut self, reader: &mut R, frame: &mut R::Frame) -> Result<bool> {
        let annotation = reader.annotate_key(frame);
        match reader.next_key(frame, true)? {
            None => return Ok(false),
            Some(Key::Value) => self.value(reader),
            Some(key) => self.after(reader, &annotation, &label(&key)),
        }?;
        Ok(true)
    }
}

fn label(key: &Key<'_>) -> String {
    let text = key.text().unwrap_or_default();
    (if let Key::Literal(_) = key { in_quotes(text) } else { quoted(text) }) + ":"
}

fn in_quotes(raw: &str) -> String {
    format!("\"{}\"", Printable::new(raw, SHOWN_CHARS))
}

fn quoted(text: &str) -> String {
    let start: String = text.chars().take(SHOWN_CHARS + 1).collect();
    in_quotes(&start.replace('\\', "\\\\").replace('"', "\\\""))
}

/// A visitor that returns the text of a scalar, or writes the rows for a container.
struct Show<'a, 'r, 'p> {
    rows: &'a mut Elements<'r, 'p>,
    annotation: &'a Annotation,
}

fn scalar(text: impl AsRef<str>) -> Result<Option<String>> {
    Ok(Some(Printable::new(text.as_ref(), SHOWN_CHARS).to_string()))
}

impl<'de, R: Describe<'de>> Visit<'de, R> for Show<'_, '_, '_> {
    type Out = Option<String>;

    const VERBATIM_STRINGS: bool = true;
    const VERBATIM_NUMBERS: bool = true;

    fn null(self) -> Result<Self::Out> {
        scalar("null")
    }

    fn bool(self, value: bool) -> Result<Self::Out> {
        scalar(value.to_string())
    }

    fn i64(self, value: i64) -> Result<Self::Out> {
        scalar(value.to_string())
    }

    fn f32(self, value: f32) -> Result<Self::Out> {
        scalar(format!("{value:?}"))
    }

    fn f64(self, value: f64) -> Result<Self::Out> {
        scalar(
            R::QUIRKS.whole(value).map_or_else(|| format!("{value:?}"), |whole| whole.to_string()),
        )
    }

    fn str(self, value: &str) -> Result<Self::Out> {
        Ok(Some(quoted(value)))
    }

    fn literal(self, value: Literal<'de>) -> Result<Self::Out> {
        Ok(Some(in_quotes(value.raw)))
    }

    fn number(self, value: Number<'de>) -> Result<Self::Out> {
        scalar(String::from_utf8_lossy(value.text))
    }

    fn rare(self, value: Rare<'_>) -> Result<Self::Out> {
        scalar(match value {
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
        self.rows.nested(reader, (self.annotation, &count), |rows, reader| {
            while reader.next_item(&mut frame)? {
                rows.value(reader)?;
            }
            Ok(())
        })
    }

    fn object(self, reader: &mut R, frame: R::Frame) -> Result<Self::Out> {
        let count =
            reader.remaining(&frame).map(|count| format!("count {count}")).unwrap_or_default();
        self.rows
            .nested(reader, (self.annotation, &count), |rows, reader| rows.members(reader, frame))
    }

    fn wrapped(self, reader: &mut R, wrap: Wrap<'_>) -> Result<Self::Out> {
        let (Wrap::Class(label) | Wrap::Scope(label)) = wrap;
        self.rows.nested(reader, (self.annotation, &quoted(label)), Elements::value)
    }
}
