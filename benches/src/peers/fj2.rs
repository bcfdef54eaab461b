//! fastjson2 in a warm JVM. It uses its generated bean readers and writers for the models, and its own
//! tree for JSON text.

use super::jvm;
use crate::document::Model;
use crate::ours::{Fj2, FormatRaces};
use crate::race::leak;
use anyhow::Result;

const BEANS: &str = "fastjson2, beans";
const TREE: &str = "fastjson2, tree";

pub(super) fn untyped(races: &mut FormatRaces<'_, Fj2>) -> Result<()> {
    let document = races.document;
    races.validate(|_| Ok(()))?;
    races.print(|peers| {
        jvm::enter(peers.race, TREE, ("fj2 to JSON", peers.input), jvm::prints(document))
    })?;
    races.parse(|peers| {
        jvm::enter(peers.race, TREE, ("fj2 from JSON", peers.input.as_bytes()), peers.is_right)
    })
}

pub(super) fn typed<T: Model>(races: &mut FormatRaces<'_, Fj2>, value: &'static T) -> Result<()> {
    // JSON's fractions convert to decimals, but Java would send these fields as doubles.
    races.bytes = leak(fj2_jsonb::to_vec(value)?);
    let (bytes, document) = (races.bytes, races.document);
    let task = |operation| format!("fj2 {operation}/{}", T::BEAN);
    races.decode::<T>(|peers| {
        jvm::enter(peers.race, BEANS, (&task("decode"), bytes), jvm::prints(document))
    })?;
    races.encode(value, |peers| {
        jvm::enter(peers.race, BEANS, (&task("encode"), bytes), peers.is_right)
    })?;
    races.lookup::<T>(|_| Ok(()))
}
