//! A kind of JSON that was detected from the first documents of a pipe, since the pipe paused.
//!
//! The MongoDB shell may print `{ n: 1 }` now and `{ n: Long('7') }` a minute later. So that the timing
//! does not matter, such a stream may still move on to a more lenient kind.

use super::document::{Document, Documents, Entry};
use super::stream::Stream;
use crate::dialect::Dialect;
use crate::dispatch::Framer;
use crate::{Options, Result};
use bjson_api::Boundary;

pub(super) struct Provisional {
    /// The more lenient kinds, the strictest first.
    others: Vec<(Dialect, Framer)>,
    /// The offset up to which detection would have looked without the pause.
    until: u64,
}

impl Stream<'_> {
    /// Lets a detected kind of JSON change within the first `len` bytes.
    pub(crate) fn provisional(mut self, len: usize, options: &Options) -> Self {
        let later = Dialect::kinds_of_json().into_iter().skip_while(|kind| *kind != self.dialect);
        let others: Vec<_> = later.skip(1).map(|kind| (kind, Framer::new(kind, options))).collect();
        self.provisional =
            (!others.is_empty()).then_some(Provisional { others, until: len as u64 });
        self
    }

    /// Changes the kind of JSON and returns true, if what was `found` is bad only in the present kind.
    pub(super) fn takes_more_lenient_json(&mut self, found: &Result<Result<Entry>>) -> bool {
        let offset = self.input.bytes.offset();
        let Some(mut provisional) = self.provisional.take().filter(|it| offset < it.until) else {
            return false;
        };
        let is_bad = match found {
            Ok(Ok(Entry::Document)) => self.current().check_readable().is_err(),
            found => matches!(found, Ok(Err(_))),
        };
        let reads_it = |(dialect, framer): &(Dialect, Framer)| {
            let (rest, mut framer) = (self.input.bytes.available(), framer.clone());
            match framer.cut(rest, self.input.bytes.is_ended()) {
                Ok(Boundary::Document(len)) => {
                    let format = dialect.format;
                    Document { framer: &framer, format, ..self.prefix(len) }
                        .check_readable()
                        .is_ok()
                }
                boundary => matches!(boundary, Ok(Boundary::Gap(_))),
            }
        };
        let may_change = is_bad && self.items_begun().is_none();
        let better = may_change.then(|| provisional.others.iter().position(reads_it)).flatten();
        if let Some(index) = better {
            provisional.others.drain(..index);
            (self.dialect, self.framer) = provisional.others.remove(0);
            self.count -= u64::from(self.len.take().is_some());
        }
        self.provisional = Some(provisional);
        better.is_some()
    }
}
