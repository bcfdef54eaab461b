//! An `Edit`, made by the function of its name.

use crate::{Edit, Options, Value};
use alloc::vec::Vec;
use bjson_api::deps::types::Adapter;
use bjson_api::{Editable, Navigate, ops};
use bjson_core::{Encoder, Result};

impl Editable for Options {
    fn edit_document<'de>(
        &self,
        _: impl Navigate<'de>,
        blob: &'de [u8],
        edit: &Edit,
        out: &mut Adapter<Self::Writer>,
    ) -> Result<bool> {
        // The new value goes through `out`, so that its losses are counted there.
        let mut encode = |value: &Value| -> Result<Vec<u8>> {
            let start = out.sink.output().len();
            ops::write_document(out, |out| ops::copy_value(value, out, &self.settings))?;
            Ok(out.sink.output().split_off(start))
        };
        let edited = match edit {
            Edit::Set(path, value) => self.set(blob, path, &encode(value)?),
            Edit::Insert(path, value) => self.insert(blob, path, &encode(value)?),
            Edit::Replace(path, value) => self.replace(blob, path, &encode(value)?),
            Edit::Remove(path) => self.remove(blob, path),
            Edit::Patch(patch) => self.patch(blob, &encode(patch)?),
        }?;
        out.sink.output().extend_from_slice(&edited);
        Ok(true)
    }
}
