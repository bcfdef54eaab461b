//! Writes an annotated dump of an input.

mod elements;
mod page;

use crate::detect::Detection;
use crate::dispatch::{Framer, with_inner};
use crate::documents::{Document, Entry};
use crate::input::Reading;
use crate::{Input, Result, Summary};
use bjson_api::Describe;
use page::Page;
use std::io::Write;

impl Input<'_> {
    /// Writes a line for each envelope, and then a row for each element with its offset, its bytes,
    /// the format's name for it and its value. If the input is not valid in any format, it is shown
    /// in the most likely one.
    ///
    /// # Errors
    /// Returns an error if the input is invalid or writing to `out` fails. For invalid input, the
    /// readable rows are written first, followed by a row that marks the error.
    pub fn inspect(self, mut out: impl Write) -> Result<()> {
        inspect(self, &mut out).map(drop)
    }

    /// Like [`inspect`](Self::inspect), but also returns a summary with warnings about any guesses
    /// that were made.
    ///
    /// # Errors
    /// Returns the same errors as [`inspect`](Self::inspect).
    pub fn inspect_with_summary(self, mut out: impl Write) -> Result<Summary> {
        inspect(self, &mut out)
    }
}

fn inspect(mut input: Input<'_>, out: &mut dyn Write) -> Result<Summary> {
    if let Detection::Unknown { likeliest: Some(dialect), .. } = input.detection {
        input.detection = Detection::Found(dialect);
    }
    let mut page = Page { out, colour: input.options.colour };
    for envelope in input.envelopes() {
        page.heading(&envelope.to_string())?;
    }
    let mut summary = input.summary().clone();
    let mut documents = input.into_documents(Reading::default())?;
    loop {
        let found = match documents.advance() {
            Ok(Entry::Document) => Ok(()),
            Ok(Entry::Damage(error, _)) | Err(error) => Err(error),
            Ok(Entry::End) => {
                documents.add_warnings(&mut summary);
                summary.documents = documents.count();
                return Ok(summary);
            }
            Ok(Entry::Pause) => {
                page.out.flush()?;
                continue;
            }
            Ok(Entry::Archive(part)) => {
                if let Some((collection, true)) = part.block() {
                    page.heading(&format!("collection {}", collection.name))?;
                }
                continue;
            }
            Ok(Entry::Heading(text)) => {
                page.heading(&text)?;
                continue;
            }
            Ok(Entry::NullRow) => {
                page.heading("a row with no value")?;
                continue;
            }
            Ok(Entry::Gap) => {
                let Document { bytes, framer, place, .. } = documents.current();
                let name = with_inner!(Framer, framer, framer => gap_name(framer, bytes));
                page.row(place.offset, bytes, 0, &name, "")?;
                continue;
            }
        };
        let document = documents.current();
        if let (Err(error), []) = (&found, document.bytes) {
            return Err(error.clone());
        }
        let shown = show(&document, &mut page).map_err(|error| document.locate(error));
        if let Err(error) = found.and(shown) {
            page.fault(&document, &error)?;
            return Err(error);
        }
    }
}

fn gap_name<F: bjson_api::Framer>(_: &F, gap: &[u8]) -> String {
    F::Reader::gap_name(gap)
}

/// Writes the rows for a document, and returns its first error.
fn show(document: &Document<'_>, page: &mut Page<'_>) -> Result<()> {
    match with_inner!(Framer, document.framer, framer => elements::show(framer, document, page)) {
        // A truncated document is padded before it is shown, so errors in the padding do not count.
        Err(fault) if fault.offset() < Some(document.bytes.len() as u64) => Err(fault),
        shown => document.validate().and(shown),
    }
}
