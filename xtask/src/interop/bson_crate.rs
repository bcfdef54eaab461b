//! Interop tests with MongoDB's `bson` crate.

use super::rewrite::{EQUAL_KEYS, merge_equal_keys, or_rewritten};
use super::{Tally, generate::Generator};
use crate::conformance::compare::{same_bytes, same_json};
use anyhow::{Context, Result, ensure};
use bjson::{Extended, Format, Value};
use bjson_testkit::mutate;
use bson::{Bson, Document};
use fastrand::Rng;

pub fn case(random: &mut Rng, tally: &mut Tally) -> Result<()> {
    let value = Generator { random, format: Format::Bson }.document();
    let bytes = bson_spec::encode(&value)?;
    let theirs = Document::from_reader(&*bytes).with_context(|| value.to_typed_json())?;
    let excuse = ("their JSON misprints subnormal doubles and far dates", misprinted as _);
    tally.count(
        "they read what we write, and print the same Extended JSON",
        or_rewritten(&value, excuse, compare_json)?,
    );
    let rewritten = theirs.to_vec()?;
    same_bytes("what they write", &rewritten, &bytes)?;
    ensure!(
        bson_spec::decode(&rewritten)? == value,
        "we read {} differently",
        hex::encode(&rewritten)
    );
    tally.agree("we read what they write, and the bytes are equal");
    same_bytes("their types through our serializer", &bytes, &bson_spec::to_vec(&theirs)?)?;
    tally.agree("their types through our serializer");

    for _ in 0..4 {
        let damaged = mutate(&bytes, random);
        let Ok(ours) = bson_spec::decode(&damaged) else { continue };
        let theirs = Document::from_reader(&*damaged)
            .with_context(|| format!("only we read {}", hex::encode(&damaged)))?;
        // Compare bytes, since damage may give a key a wrapper's name or give a NaN a
        // payload.
        let theirs = theirs.to_vec()?;
        let excuse = or_rewritten(&ours, (EQUAL_KEYS, merge_equal_keys), |ours| {
            same_bytes("damaged bytes, rewritten", &theirs, &bson_spec::encode(ours)?)
        });
        tally.count("they read damaged bytes that we accept", excuse?);
    }
    Ok(())
}

/// Removes the values that their Extended JSON gets wrong. It leaves a subnormal double
/// bare in the canonical form, and prints any date after the year 9999 as the last moment
/// of that year.
fn misprinted(value: Value) -> Value {
    const YEAR_10000: i64 = 253_402_300_800_000;
    match (&value, value.as_extended()) {
        (Value::F64(number), _) if number.is_subnormal() => Value::Null,
        (_, Some(Extended::DateTime(date))) if date.millis() >= YEAR_10000 => Value::Null,
        _ => value,
    }
}

fn compare_json(value: &Value) -> Result<()> {
    let bytes = bson_spec::encode(value)?;
    let theirs = Bson::Document(Document::from_reader(&*bytes)?);
    let canonical = theirs.clone().into_canonical_extjson().to_string();
    same_json("canonical Extended JSON", &canonical, &bson_spec::to_typed_json(&bytes)?)?;
    let [ours, theirs] = [bson_spec::to_json(&bytes)?, theirs.into_relaxed_extjson().to_string()]
        .map(|json| Value::from_typed_json(&json));
    same_json("relaxed Extended JSON", &theirs?.to_typed_json(), &ours?.to_typed_json())
}
