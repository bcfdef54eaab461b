//! Lets the JSON dialect change when it was detected from only the first documents of a paused
//! pipe.
//!
//! The MongoDB shell may print `{ n: 1 }` now and `{ n: Long('7') }` a minute later. To keep the
//! result independent of timing, such a stream can still switch to a more lenient dialect.

use super::document::{Document, Documents, Entry};
use super::stream::Stream;
use crate::dialect::Dialect;
use crate::dispatch::Framer;
use crate::{Options, Result};
use bjson_api::Boundary;

pub(super) struct Provisional {
    /// The more lenient dialects, strictest first.
    others: Vec<(Dialect, Framer)>,
    /// The offset up to which detection would have looked without the pause.
    until: u64,
}

impl Stream<'_> {
    /// Allows the detected JSON dialect to change within the first `len` bytes.
    pub(crate) fn provisional(mut self, len: usize, options: &Options) -> Self {
        let later = Dialect::kinds_of_json().into_iter().skip_while(|kind| *kind != self.dialect);
        let others: Vec<_> = later.skip(1).map(|kind| (kind, Framer::new(kind, options))).collect();
        self.provisional =
            (!others.is_empty()).then_some(Provisional { others, until: len as u64 });
        self
    }

    /// Switches to a more lenient JSON dialect and returns true, if `found` is invalid in the
    /// current dialect but valid in that one.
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
