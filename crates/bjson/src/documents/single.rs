//! Enforces that an input contains exactly one document.

use super::document::{Document, Documents, Entry};
use crate::{Error, ErrorKind, Result, Summary};

/// Returns an error at the second document, or at the end of the input if there were no documents.
pub(crate) struct Single<'a>(pub(crate) Box<dyn Documents + 'a>);

impl Documents for Single<'_> {
    fn advance(&mut self) -> Result<Entry> {
        match (self.0.advance()?, self.0.count()) {
            (Entry::End, 0) => {
                Err(Error::new(ErrorKind::Truncated, "the input contains no document"))
            }
            (Entry::Document | Entry::NullRow | Entry::End, 2..) => {
                Err(self.current().locate(Error::trailing(0)))
            }
            (entry, _) => Ok(entry),
        }
    }

    fn current(&self) -> Document<'_> {
        self.0.current()
    }

    fn count(&self) -> u64 {
        self.0.count()
    }

    fn add_warnings(&self, summary: &mut Summary) {
        self.0.add_warnings(summary);
    }
}
