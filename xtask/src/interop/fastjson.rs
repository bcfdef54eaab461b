//! Interop tests with fastjson2 on maps, lists and scalars.

use super::generate::{Generator, pick};
use super::rewrite::{EQUAL_KEYS, any_part, merge_equal_keys, or_rewritten, rewrite};
use super::{Tally, jackson::same_value};
use crate::conformance::compare::{same_bytes, same_text};
use crate::java::Java;
use anyhow::{Context, Result};
use bjson::{Extended, Format, Value};
use bjson_testkit::mutate;
use fastrand::Rng;
use fj2_jsonb::{BigDecimal, BigInt};

pub fn case([plain, compact]: &mut [Java; 2], random: &mut Rng, tally: &mut Tally) -> Result<()> {
    let mut make = Generator { random, format: Format::Fj2 };
    let value = make.document();
    let (typed, bytes) = (value.to_typed_json(), fj2_jsonb::encode(&value)?);
    let as_java_writes = fj2_jsonb::from_typed_json(&typed.replace("\":\"-0.0\"}", "\":\"0.0\"}"))?;
    same_bytes(
        "what Java writes",
        &plain.ask("fj2-write", "", typed.as_bytes())?,
        &as_java_writes,
    )?;
    tally.count(
        "the bytes are equal",
        (bytes != as_java_writes).then_some("Java drops the sign of a zero"),
    );

    let table: Vec<String> = (0..make.random.usize(..4))
        .map(|_| pick(make.random, &["a", "b", "ab", "é", "中", "cc"]).into())
        .collect();
    let (options, names) = (
        fj2_jsonb::Options::new().symbol_table(&table).names_as_symbols(make.random.bool()),
        table.join("\n"),
    );
    let theirs = options.decode(&compact.ask("fj2-write", &names, typed.as_bytes())?)?;
    same_text(
        "what we read",
        &fj2_jsonb::to_typed_json(&as_java_writes)?,
        &theirs.to_typed_json(),
    )?;
    tally.agree("we read what Java writes, with UTF-16 and symbols");
    same_value(&compact.ask("fj2-read", &names, &options.encode(&value)?)?, &value)?;
    tally.agree("Java reads what we write, with symbols");

    let (text, charset) =
        (make.text(), pick(make.random, &["UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "GB18030"]));
    let encoded = compact.ask(
        "fj2-write",
        &format!("charset {charset}"),
        Value::from(&*text).to_string().as_bytes(),
    )?;
    same_text(charset, &text, &fj2_jsonb::from_slice::<String>(&encoded)?)?;
    tally.agree("we read Java's five charsets");

    let json = make.json();
    let theirs = plain.ask("fj2-from-json", "", json.as_bytes())?;
    let ours = fj2_jsonb::from_json(&json)?;
    let excuse = match theirs == ours {
        true => Ok(None),
        false => same_bytes(
            "fromJSONString",
            &theirs,
            &fj2_jsonb::encode(&rewrite(&fj2_jsonb::decode(&ours)?, &oddities))?,
        )
        .map(|()| Some("the oddities of fromJSONString")),
    };
    tally.count("JSON gives equal bytes", excuse.with_context(|| format!("{json:.400}"))?);

    for _ in 0..3 {
        let damaged = mutate(&bytes, random);
        let Ok(ours) = fj2_jsonb::decode(&damaged) else { continue };
        let excuse = plain
            .ask("fj2-read", "", &damaged)
            .and_then(|theirs| {
                or_rewritten(&ours, (EQUAL_KEYS, merge_equal_keys), |ours| {
                    same_value(&theirs, ours)
                })
            })
            .or_else(|error| excuse_for(&ours, &format!("{error:#}")).map(Some).ok_or(error));
        tally.count(
            "Java reads damaged bytes that we accept",
            excuse.with_context(|| format!("{:.600}", hex::encode(&damaged)))?,
        );
    }
    Ok(())
}

fn oddities(value: Value) -> Value {
    match value {
        Value::Object(members) => {
            members.into_iter().filter(|(_, value)| !value.is_null()).collect()
        }
        Value::I32(i32::MIN) => Value::I64(i32::MIN.into()),
        Value::I64(i64::MIN) => BigInt::from(i64::MIN).into(),
        Value::F64(0.0) => BigDecimal::new(0, 1).into(),
        other => other,
    }
}

fn excuse_for(ours: &Value, error: &str) -> Option<&'static str> {
    let has = |test: fn(&Value) -> bool| any_part(ours, &test);
    Some(match () {
        () if has(|value| {
            matches!(value, Value::Typed(_))
                || matches!(value.as_extended(), Some(Extended::Reference(_)))
        }) =>
        {
            "Java's tree resolves class names and references"
        }
        () if error.contains("decimal scale not support INT64") => {
            "Java takes a LONG as a scale only in some forms"
        }
        () if error.contains("scale overflow") => "Java refuses a scale beyond 2048",
        () if error.contains("zone") || error.contains("Zone") => "Java checks zone ids",
        _ => return None,
    })
}
