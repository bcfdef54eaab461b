//! Edits, which must not change what a reference means.

use crate::Options;
use bjson_api::deps::types::Adapter;
use bjson_api::edit::{Job, Outcome, apply_with_references};
use bjson_api::{Editable, Navigate};
use bjson_core::Result;

impl Editable for Options {
    fn apply_job<'de>(
        &self,
        _: impl Navigate<'de>,
        bytes: &'de [u8],
        job: Job<'_>,
        out: &mut Adapter<Self::Writer>,
    ) -> Result<Outcome> {
        apply_with_references(self, bytes, job, out)
    }
}
