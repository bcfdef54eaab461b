//! JSONPath: the test that chooses documents, and the query that takes values from them.

use crate::dispatch::{Reader, with_inner};
use crate::documents::Document;
use crate::json_framer::Purpose;
use crate::reader::Extent;
use crate::{Filter, Output, Query, Result};
use bjson_api::View;

/// Whether `filter` holds for `value`. In text, wrappers are compared as their types, whatever the target.
#[inline]
pub(super) fn holds(filter: &Filter, value: &Reader<'_>, document: &Document<'_>) -> Result<bool> {
    let value = value.clone().for_purpose(Purpose::VALUES);
    with_inner!(Reader, value, reader => View::of(reader, document.settings()).satisfies(filter))
}

/// Writes each match of `query` in `value`, until the output is full.
pub(super) fn write<'d>(
    query: &Query,
    value: &Reader<'d>,
    document: &Document<'d>,
    purpose: Purpose<'d>,
    output: &mut Output<'_>,
) -> Result<()> {
    with_inner!(Reader, value.clone().for_purpose(Purpose::VALUES), reader => {
        for found in View::of(reader, document.settings()).query(query) {
            let found = Reader::from(found?.reader()).for_purpose(purpose);
            output.put(&found, Extent::Part, document)?;
            if output.is_full() {
                break;
            }
        }
        Ok(())
    })
}
