//! MongoDB's `bson` crate.

use super::{Tally, generate::Generator};
use crate::conformance::compare::{same_bytes, same_json};
use anyhow::{Context, Result, ensure};
use bjson::{Format, Value};
use bjson_testkit::mutate;
use bson::{Bson, Document};
use fastrand::Rng;

pub fn case(random: &mut Rng, tally: &mut Tally) -> Result<()> {
    let value = Generator { random, format: Format::Bson }.document();
    let bytes = bson_spec::encode(&value)?;
    let theirs = Document::from_reader(&*bytes).with_context(|| value.to_typed_json())?;
    same_json("what they read", &canonical(theirs.clone()), &value.to_typed_json())?;
    tally.agree("they read what we write");
    let rewritten = theirs.to_vec()?;
    same_bytes("what they write", &rewritten, &bytes)?;
    ensure!(
        bson_spec::decode(&rewritten)? == value,
        "we read {} otherwise",
        hex::encode(&rewritten)
    );
    tally.agree("we read what they write, and the bytes are equal");
    same_bytes("their types through our serializer", &bytes, &bson_spec::to_vec(&theirs)?)?;
    tally.agree("their types through our serializer");
    let relaxed = Bson::Document(theirs).into_relaxed_extjson().to_string();
    let [ours, theirs] =
        [bson_spec::to_json(&bytes)?, relaxed].map(|json| Value::from_typed_json(&json));
    same_json("relaxed Extended JSON", &theirs?.to_typed_json(), &ours?.to_typed_json())?;
    tally.agree("relaxed Extended JSON");

    for _ in 0..4 {
        let damaged = mutate(&bytes, random);
        let Ok(ours) = bson_spec::decode(&damaged) else { continue };
        let theirs = Document::from_reader(&*damaged)
            .with_context(|| format!("only we read {}", hex::encode(&damaged)))?;
        // By their bytes, since damage may give a key a wrapper's name, or a NaN a payload.
        let same =
            same_bytes("damaged bytes, rewritten", &theirs.to_vec()?, &bson_spec::encode(&ours)?);
        let excuse = same
            .map(|()| None)
            .or_else(|error| if has_equal_keys(&ours) { Ok(Some(EQUAL_KEYS)) } else { Err(error) });
        tally.count("they read damaged bytes that we accept", excuse?);
    }
    Ok(())
}

fn canonical(document: Document) -> String {
    Bson::Document(document).into_canonical_extjson().to_string()
}

pub const EQUAL_KEYS: &str = "their tree keeps one of several equal keys";

pub fn has_equal_keys(root: &Value) -> bool {
    any_part(root, &|value| match value {
        Value::Object(members) => members
            .iter()
            .enumerate()
            .any(|(index, (key, _))| members[..index].iter().any(|(own, _)| own == key)),
        Value::Map(pairs) => pairs
            .iter()
            .enumerate()
            .any(|(index, (key, _))| pairs[..index].iter().any(|(own, _)| own == key)),
        _ => false,
    })
}

/// Whether `test` picks `value` or any value or key in it.
pub fn any_part(value: &Value, test: &dyn Fn(&Value) -> bool) -> bool {
    test(value)
        || match value {
            Value::Array(items) => items.iter().any(|item| any_part(item, test)),
            Value::Object(members) => members
                .iter()
                .any(|(key, value)| test(&key.as_str().into()) || any_part(value, test)),
            Value::Map(pairs) => {
                pairs.iter().any(|(key, value)| any_part(key, test) || any_part(value, test))
            }
            Value::Typed(inner) | Value::CodeWithScope(inner) => any_part(&inner.1, test),
            _ => false,
        }
}
