//! Runs JSONPath filters, which select documents, and queries, which extract values from them.

use crate::dispatch::{Reader, with_inner};
use crate::documents::Document;
use crate::json_framer::Purpose;
use crate::reader::Extent;
use crate::{Filter, Output, Query, Result, Warning};
use bjson_api::{Doubts, View};
use bjson_text::Notices;

/// Returns true if `value` satisfies `filter`. In text, wrappers are compared as typed values,
/// regardless of the target.
#[inline]
pub(super) fn holds(
    filter: &Filter,
    value: &Reader<'_>,
    document: &Document<'_>,
    purpose: Purpose<'_>,
    output: &mut Output<'_>,
) -> Result<bool> {
    let seen = Notices::default();
    let value = value.clone().for_purpose(Purpose { notices: Some(&seen), ..Purpose::VALUES });
    let (holds, doubts) = with_inner!(Reader, value, reader => {
        View::of(reader, document.settings()).satisfies_with_doubts(filter)?
    });
    report(doubts, &seen, purpose, output);
    Ok(holds)
}

/// Writes each match of `query` in `value`, until the output is full.
pub(super) fn write(
    query: &Query,
    value: &Reader<'_>,
    document: &Document<'_>,
    purpose: Purpose<'_>,
    output: &mut Output<'_>,
) -> Result<()> {
    let seen = Notices::default();
    let value = value.clone().for_purpose(Purpose { notices: Some(&seen), ..Purpose::VALUES });
    let doubts = with_inner!(Reader, value, reader => {
        let mut matches = View::of(reader, document.settings()).query(query);
        for found in &mut matches {
            let found = Reader::from(found?.reader()).for_purpose(purpose);
            output.put(&found, Extent::Part, document)?;
            if output.is_full() {
                break;
            }
        }
        matches.doubts()
    });
    report(doubts, &seen, purpose, output);
    Ok(())
}

/// Reports the warnings from searching one document. Of the notices in `seen`, only a malformed
/// wrapper matters, because the others assume a target that supports every type.
#[inline]
fn report(doubts: Doubts, seen: &Notices, purpose: Purpose<'_>, output: &mut Output<'_>) {
    if let (Some(notices), true) = (purpose.notices, seen.malformed_wrapper()) {
        notices.note_malformed_wrapper();
    }
    warn_of(doubts, output);
}

/// Warns about likely mistakes that a query revealed in one document.
#[inline]
pub(super) fn warn_of(doubts: Doubts, output: &mut Output<'_>) {
    output.summary.warn(Warning::DateNeverEqual, doubts.date_comparison.into());
    output.summary.warn(Warning::ArrayNeverEqual, doubts.array_comparison.into());
    output.summary.warn(Warning::WrapperKeyInQuery, doubts.wrapper_key.into());
}
