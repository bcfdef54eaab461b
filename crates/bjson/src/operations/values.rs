//! Decodes the documents of an input into values.

use crate::documents::{Document, Documents, Entry};
use crate::input::{Reading, ReportDamage};
use crate::json_framer::Purpose;
use crate::{Error, Input, Result, Value};
use std::{fmt, vec};

/// An iterator over the documents of an input, created by [`Input::values`]. It ends after its
/// first error.
pub struct Values<'a> {
    documents: Option<Result<Box<dyn Documents + 'a>>>,
    report_damage: Option<ReportDamage<'a>>,
    splits: bool,
    /// The remaining items of a root array that is being split.
    items: vec::IntoIter<Value>,
}

impl<'a> Input<'a> {
    /// Returns an iterator that decodes the documents one at a time. A row with no value yields
    /// null. In typed JSON, and in JSON whose format was detected, a wrapper is decoded as a typed
    /// value.
    ///
    /// ```
    /// let lines = "{\"n\":1}\n{\"n\":2}\n";
    /// let input = bjson::Options::new().open(lines.as_bytes(), None)?;
    /// let values: Vec<bjson::Value> = input.values().collect::<bjson::Result<_>>()?;
    /// assert_eq!(values[1]["n"].as_i64(), Some(2));
    /// # Ok::<(), bjson::Error>(())
    /// ```
    pub fn values(mut self) -> Values<'a> {
        let report_damage = self.report_damage.take();
        let splits = self.options.split;
        let reading =
            Reading { splits, keeps_going: report_damage.is_some(), ..Reading::default() };
        let documents = Some(self.into_documents(reading));
        Values { documents, report_damage, splits, items: Vec::new().into_iter() }
    }
}

impl<'a> IntoIterator for Input<'a> {
    type Item = Result<Value>;
    type IntoIter = Values<'a>;

    fn into_iter(self) -> Values<'a> {
        self.values()
    }
}

#[inline]
fn decode(document: &Document<'_>) -> Result<Value> {
    let repaired = document.repaired_text();
    let bytes = repaired.as_ref().map_or(document.bytes, String::as_bytes);
    let reader = Document { bytes, ..*document }.reader(Purpose::VALUES);
    reader
        .and_then(|reader| reader.decode(document.settings()))
        .map_err(|error| document.locate(error))
}

impl Values<'_> {
    fn report(&mut self, error: Error) -> Result<()> {
        self.report_damage.as_mut().ok_or_else(|| error.clone()).map(|report| report(&error))
    }

    #[inline]
    fn next_of(&mut self, documents: &mut dyn Documents) -> Result<Option<Value>> {
        loop {
            if let Some(item) = self.items.next() {
                return Ok(Some(item));
            }
            match documents.advance()? {
                Entry::End => return Ok(None),
                Entry::Gap | Entry::Heading(_) | Entry::Archive(_) | Entry::Pause => {}
                Entry::NullRow => return Ok(Some(Value::Null)),
                Entry::Damage(error, _) => self.report(error)?,
                Entry::Document => match decode(&documents.current()) {
                    Ok(Value::Array(items))
                        if self.splits && documents.current().place.item.is_none() =>
                    {
                        self.items = items.into_iter();
                    }
                    Ok(value) => return Ok(Some(value)),
                    Err(error) => self.report(error)?,
                },
            }
        }
    }
}

impl Iterator for Values<'_> {
    type Item = Result<Value>;

    // This is inlined so that only programs that use values compile a decoder for every format.
    #[inline]
    fn next(&mut self) -> Option<Result<Value>> {
        let next = self.documents.take()?.and_then(|mut documents| {
            let value = self.next_of(&mut *documents)?;
            self.documents = value.is_some().then_some(Ok(documents));
            Ok(value)
        });
        next.transpose()
    }
}

impl std::iter::FusedIterator for Values<'_> {}

impl fmt::Debug for Values<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Values").finish_non_exhaustive()
    }
}
