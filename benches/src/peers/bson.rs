//! MongoDB's `bson` crate, with `sonic-rs` for text.

use crate::document::Model;
use crate::ours::{Bson, FormatRaces};
use anyhow::{Context, Result, bail};
use bson::{RawBsonRef, RawDocument};
use bson_spec::{Path, Step};
use serde_transcode::Transcoder;

pub(super) fn untyped(races: &mut FormatRaces<'_, Bson>) -> Result<()> {
    races.validate(|peers| {
        peers.enter("bson, raw walk", |bytes| {
            walk(RawBsonRef::Document(RawDocument::from_bytes(bytes)?))
        })
    })?;
    races.print(|peers| {
        peers.enter("bson, raw document and sonic-rs", |bytes| {
            Ok(sonic_rs::to_string(&RawDocument::from_bytes(bytes)?)?)
        })
    })?;
    races.parse(|peers| {
        peers.enter("bson, with sonic-rs", |json| {
            Ok(bson::serialize_to_vec(&Transcoder::new(&mut sonic_rs::Deserializer::from_str(
                json,
            )))?)
        })
    })
}

pub(super) fn typed<T: Model>(races: &mut FormatRaces<'_, Bson>, value: &'static T) -> Result<()> {
    races.decode::<T>(|peers| {
        peers.enter("bson", |bytes| Ok(bson::deserialize_from_slice(bytes)?))
    })?;
    races.encode(value, |peers| peers.enter("bson", |value| Ok(bson::serialize_to_vec(value)?)))?;
    races
        .lookup::<T>(|peers| peers.enter("bson, raw document", |(bytes, path)| lookup(bytes, path)))
}

fn walk(value: RawBsonRef<'_>) -> Result<()> {
    match value {
        RawBsonRef::Document(members) => members.iter().try_for_each(|member| walk(member?.1)),
        RawBsonRef::Array(items) => items.into_iter().try_for_each(|item| walk(item?)),
        _ => Ok(()),
    }
}

fn lookup(bytes: &[u8], path: &Path) -> Result<f64> {
    let mut value = RawBsonRef::Document(RawDocument::from_bytes(bytes)?);
    for step in path.steps() {
        let found = match (value, step) {
            (RawBsonRef::Document(members), Step::Key(key)) => members.get(key)?,
            (RawBsonRef::Array(items), Step::Index(index)) => items.get(*index)?,
            _ => bail!("the path does not match the document"),
        };
        value = found.context("the path is absent")?;
    }
    value.as_f64().or(value.as_i32().map(Into::into)).context("the value is not a number")
}
