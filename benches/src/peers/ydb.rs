//! Databend's `jsonb`. It is a different format, but the closest one in Rust: it also has sorted keys and
//! an index.

use crate::document::{Document, Model};
use crate::ours::{Entrants, FormatRaces, Ydb};
use crate::race::leak;
use anyhow::{Context, Result};
use jsonb::{RawJsonb, keypath::KeyPath};
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use std::hint::black_box;
use ydb_binaryjson::Step;

fn theirs(document: &Document) -> Result<RawJsonb<'static>> {
    Ok(leak(jsonb::parse_owned_jsonb_standard_mode(document.json.as_bytes())?).as_raw())
}

/// Enters one of Databend's writers. Its output is checked with Databend's own reader.
fn enter_writer<I: Copy + 'static>(
    peers: &mut Entrants<'_, I, Vec<u8>>,
    document: &Document,
    work: fn(I) -> Result<Vec<u8>, jsonb::Error>,
) -> Result<()> {
    let input = peers.input;
    peers.race.enter(
        "Databend",
        move || Ok(work(black_box(input))?),
        |bytes| document.is_value(&RawJsonb::new(&bytes), true),
    )
}

/// A value that has been read and dropped. Databend does not implement `deserialize_ignored_any`.
struct Walked;

impl<'de> Deserialize<'de> for Walked {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

macro_rules! dropped {
    ($($method:ident $($type:ty)?),*) => {$(
        fn $method<E>(self $(, _: $type)?) -> Result<Self, E> {
            Ok(Self)
        }
    )*};
}

impl<'de> Visitor<'de> for Walked {
    type Value = Self;

    dropped!(visit_unit, visit_bool bool, visit_i64 i64, visit_u64 u64, visit_f64 f64, visit_str &str);

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose())
            .try_fold(self, |_, entry| entry.map(|(Self, value)| value))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self, A::Error> {
        std::iter::from_fn(|| seq.next_element().transpose()).try_fold(self, |_, item| item)
    }

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("JSON")
    }
}

pub(super) fn untyped(races: &mut FormatRaces<'_, Ydb>) -> Result<()> {
    let (document, raw) = (races.document, theirs(races.document)?);
    races.validate(|peers| {
        peers.enter("Databend, tree", move |_| {
            Ok(jsonb::from_slice(black_box(raw).as_ref()).map(drop)?)
        })?;
        peers.enter("Databend, walk", move |_| {
            Ok(jsonb::from_raw_jsonb(&black_box(raw)).map(|Walked| ())?)
        })
    })?;
    races.print(|peers| {
        peers
            .enter("Databend, with sonic-rs", move |_| Ok(sonic_rs::to_string(&black_box(raw))?))?;
        peers.enter("Databend", move |_| Ok(black_box(raw).to_string()))
    })?;
    races.parse(|peers| {
        enter_writer(peers, document, |json| {
            jsonb::parse_owned_jsonb_standard_mode(json.as_bytes()).map(|owned| owned.to_vec())
        })
    })
}

pub(super) fn typed<T: Model>(races: &mut FormatRaces<'_, Ydb>, value: &'static T) -> Result<()> {
    let (document, raw) = (races.document, theirs(races.document)?);
    races.decode::<T>(|peers| {
        peers.enter("Databend", move |_| Ok(jsonb::from_raw_jsonb(&black_box(raw))?))
    })?;
    races.encode(value, |peers| {
        enter_writer(peers, document, |value| {
            jsonb::to_owned_jsonb(value).map(|owned| owned.to_vec())
        })
    })?;
    races.lookup::<T>(|peers| {
        let steps = peers.input.1.steps().iter().filter_map(|step| match step {
            Step::Key(key) => Some(KeyPath::Name(key.into())),
            Step::Index(index) => Some(KeyPath::Index(*index as i32)),
            _ => None,
        });
        let steps: &[KeyPath<'_>] = leak(steps.collect::<Vec<_>>());
        peers.enter("Databend, get_by_keypath", move |_| {
            Ok(black_box(raw)
                .get_by_keypath(steps.iter())?
                .context("the path is absent")?
                .as_raw()
                .to_f64()?)
        })
    })
}
