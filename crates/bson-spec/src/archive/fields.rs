//! Builds the archive's metadata documents: its header, its list entries and its
//! block headers.

use super::catalog::{Original, text_field};
use crate::wire::{BOOLEAN, END, INT32, INT64, LENGTH, STRING};
use crate::{Error, ErrorKind, Result, View};
use alloc::vec::Vec;
use bjson_api::Navigate;
use bjson_core::Source;

/// The value of a member in a metadata document.
#[derive(Clone, Copy)]
pub(super) enum Field<'a> {
    Text(&'a str),
    Bool(bool),
    Int32(i32),
    Int64(i64),
    /// A value that is used only in a new document. An existing document keeps its
    /// own value.
    Default(&'a Field<'a>),
}

impl Field<'_> {
    /// Returns true if a reader would find this value under `key`.
    fn is_in(self, document: &View<'_>, key: &str) -> Result<bool> {
        let stored = document.get(key)?;
        Ok(match self {
            Self::Text(text) => text_field(document, key)? == text,
            Self::Bool(value) => stored.map_or(Ok(false), |stored| stored.as_bool())? == value,
            Self::Int32(value) => Self::Int64(value.into()).is_in(document, key)?,
            Self::Int64(value) => stored.map_or(Ok(0), |stored| stored.as_i64())? == value,
            Self::Default(_) => true,
        })
    }

    fn write(self, key: &str, out: &mut Vec<u8>) {
        let mut element = |tag: u8, parts: &[&[u8]]| {
            out.push(tag);
            [key.as_bytes(), &[END]].iter().chain(parts).for_each(|part| out.extend(*part));
        };
        match self {
            Self::Text(text) => {
                element(STRING, &[&(text.len() as u32 + 1).to_le_bytes(), text.as_bytes(), &[END]]);
            }
            Self::Bool(value) => element(BOOLEAN, &[&[value.into()]]),
            Self::Int32(value) => element(INT32, &[&value.to_le_bytes()]),
            Self::Int64(value) => element(INT64, &[&value.to_le_bytes()]),
            Self::Default(field) => field.write(key, out),
        }
    }
}

/// Builds a document with these `fields`. If there is an original, its other
/// members keep their bytes and their positions.
pub(super) fn document(original: &Original, fields: &[(&str, Field<'_>)]) -> Result<Vec<u8>> {
    let mut out = Vec::from([0; LENGTH]);
    let mut due = fields.to_vec();
    let bytes = &original.0;
    if !bytes.is_empty() {
        let view = View::new(bytes)?;
        due.retain(|(key, field)| !field.is_in(&view, key).unwrap_or(false));
        let mut start = LENGTH;
        for member in view.members()? {
            let (key, value) = member?;
            let mut reader = value.reader();
            reader.skip_unchecked()?;
            let end = reader.offset().unwrap_or(start);
            match due.iter().position(|(due, _)| *due == key) {
                Some(index) => due.remove(index).1.write(&key, &mut out),
                None => out.extend(&bytes[start..end]),
            }
            start = end;
        }
    }
    due.into_iter().for_each(|(key, field)| field.write(key, &mut out));
    out.push(END);
    let len = i32::try_from(out.len());
    let len = len.map_err(|_| Error::new(ErrorKind::TooLarge, "a header exceeds 2 GiB"))?;
    out[..LENGTH].copy_from_slice(&len.to_le_bytes());
    Ok(out)
}
