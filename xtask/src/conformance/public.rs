//! Runs the external suites: MongoDB's BSON corpus, the JSON accept tests, and real
//! documents.

use super::compare::{refused, same_bytes, same_json, same_text};
use super::report::Report;
use super::vectors::like_the_reference;
use anyhow::{Context, Result, bail, ensure};
use bjson::{Extended, Format, Value};
use bjson_testkit::{FORMATS, Order, Switches, corpus, equal_across_formats};
use bson_spec::{Binary, Decimal128, Vector};
use serde::Deserialize;
use serde_json::Value as Json;
use sha2::{Digest, Sha256};
use std::path::Path;

pub fn run(public: &Path, folder: &Path, report: &mut Report) -> Result<()> {
    for (name, text) in json_files(&public.join("bson-corpus"))? {
        bson_suite(&name, &serde_json::from_str(&text)?, report);
    }
    for (name, text) in json_files(&public.join("bson-corpus/binary-vector"))? {
        for case in each(&serde_json::from_str(&text)?, "tests") {
            report.case(Format::Bson, "MongoDB vectors", &title(&name, case), || vector(case));
        }
    }
    for (name, text) in json_files(&public.join("json-accept"))? {
        FORMATS
            .into_iter()
            .for_each(|format| report.case(format, "JSON accept", &name, || accept(format, &text)));
    }
    for line in corpus::read(&folder.join("documents.jsonl"))?.lines() {
        let case: RealDocument = serde_json::from_str(line)?;
        let (format, json) =
            (case.format.parse()?, corpus::read(&public.join("bench").join(&case.document))?);
        report
            .case(format, "real documents", &case.document, || real_document(format, &json, &case));
    }
    Ok(())
}

fn json_files(folder: &Path) -> Result<Vec<(String, String)>> {
    let files = corpus::files(folder)?
        .into_iter()
        .filter(|file| file.extension().is_some_and(|last| last == "json"));
    let named = files.map(|file| {
        Ok((file.file_stem().unwrap_or_default().display().to_string(), corpus::read(&file)?))
    });
    let all = named.collect::<Result<Vec<_>>>()?;
    ensure!(!all.is_empty(), "{} has no cases", folder.display());
    Ok(all)
}

fn each<'a>(suite: &'a Json, key: &str) -> impl Iterator<Item = &'a Json> + use<'a> {
    suite[key].as_array().into_iter().flatten()
}

fn title(file: &str, case: &Json) -> String {
    format!("{file}/{}", case["description"].as_str().unwrap_or_default())
}

fn field<'a>(case: &'a Json, key: &str) -> Result<&'a str> {
    case[key].as_str().with_context(|| format!("the case has no {key}"))
}

fn bson_suite(name: &str, suite: &Json, report: &mut Report) {
    for case in each(suite, "valid") {
        let title = title(name, case);
        report.case(Format::Bson, "MongoDB valid", &title, || valid(case));
        if case.get("degenerate_bson").or(case.get("degenerate_extjson")).is_some() {
            report.case(Format::Bson, "MongoDB degenerate", &title, || degenerate(case));
        }
        if let Some(json) = case["relaxed_extjson"].as_str() {
            report.case(Format::Bson, "MongoDB relaxed", &title, || {
                same_json(
                    "to_json",
                    json,
                    &bson_spec::to_json(&hex::decode(field(case, "canonical_bson")?)?)?,
                )?;
                same_json(
                    "the round trip",
                    json,
                    &bson_spec::to_json(&bson_spec::from_typed_json(json)?)?,
                )
            });
        }
    }
    for case in each(suite, "decodeErrors") {
        report.case(Format::Bson, "MongoDB decode errors", &title(name, case), || {
            let bytes = hex::decode(field(case, "bson")?)?;
            refused("validate", bson_spec::validate(&bytes))
                .and(refused("decode", bson_spec::decode(&bytes)))
        });
    }
    for case in each(suite, "parseErrors") {
        report.case(Format::Bson, "MongoDB parse errors", &title(name, case), || {
            match suite["bson_type"] == "0x13" {
                true => refused("parsing", field(case, "string")?.parse::<Decimal128>()),
                false => {
                    refused("from_typed_json", bson_spec::from_typed_json(field(case, "string")?))
                }
            }
        });
    }
}

fn valid(case: &Json) -> Result<()> {
    let (bytes, json) =
        (hex::decode(field(case, "canonical_bson")?)?, field(case, "canonical_extjson")?);
    bson_spec::validate(&bytes)?;
    same_bytes("the rewrite", &bytes, &bson_spec::encode(&bson_spec::decode(&bytes)?)?)?;
    same_json("to_typed_json", json, &bson_spec::to_typed_json(&bytes)?)?;
    from_text(case, json)
}

/// Checks that typed JSON converts to the canonical bytes, or at least to the same text
/// if the case is lossy.
fn from_text(case: &Json, json: &str) -> Result<()> {
    let encoded = bson_spec::from_typed_json(json)?;
    match case["lossy"] == true {
        true => same_json(
            "the round trip",
            field(case, "canonical_extjson")?,
            &bson_spec::to_typed_json(&encoded)?,
        ),
        false => {
            same_bytes("from_typed_json", &hex::decode(field(case, "canonical_bson")?)?, &encoded)
        }
    }
}

fn degenerate(case: &Json) -> Result<()> {
    if let Some(odd) = case["degenerate_bson"].as_str() {
        let rewritten = bjson::convert(&hex::decode(odd)?, Format::Bson, Format::Bson)?;
        same_bytes("the rewrite", &hex::decode(field(case, "canonical_bson")?)?, &rewritten)?;
    }
    case["degenerate_extjson"].as_str().map_or(Ok(()), |odd| from_text(case, odd))
}

/// Returns the vector that a case describes, if Rust's types can represent it.
fn described_vector(case: &Json) -> Option<Vector> {
    let numbers = Value::from_typed_json(&case.get("vector")?.to_string()).ok()?;
    let (numbers, padding) =
        (numbers.as_array()?.iter(), case["padding"].as_i64().unwrap_or(0).try_into().ok()?);
    Some(match (case["dtype_alias"].as_str()?, padding) {
        ("INT8", 0) => Vector::Int8(
            numbers.map(|number| number.as_i64()?.try_into().ok()).collect::<Option<_>>()?,
        ),
        ("FLOAT32", 0) => Vector::Float32(
            numbers.map(|number| Some(number.as_f64()? as f32)).collect::<Option<_>>()?,
        ),
        ("PACKED_BIT", _) => {
            let bytes =
                numbers.map(|number| number.as_i64()?.try_into().ok()).collect::<Option<_>>()?;
            Vector::PackedBit { bytes, padding }
        }
        _ => return None,
    })
}

fn vector(case: &Json) -> Result<()> {
    let described = described_vector(case);
    let written = described.as_ref().and_then(|vector| Binary::try_from(vector).ok());
    let Some(bytes) = case["canonical_bson"].as_str().map(hex::decode).transpose()? else {
        ensure!(case["valid"] == false && written.is_none(), "an invalid vector was written");
        return Ok(());
    };
    let document = bson_spec::decode(&bytes)?;
    let Some(Extended::Binary(stored)) = document["vector"].as_extended() else {
        bail!("the document has no binary value")
    };
    if case["valid"] == false {
        ensure!(written.is_none(), "an invalid vector was written");
        return refused("reading the vector", Vector::try_from(stored));
    }
    ensure!(Some(Vector::try_from(stored)?) == described, "the vector is not {described:?}");
    same_bytes("the binary", &stored.bytes, &written.context("the vector was refused")?.bytes)
}

/// Checks that the text is read the same way as by `serde_json`, and that `format`
/// preserves the value.
fn accept(format: Format, json: &str) -> Result<()> {
    let theirs: Json = serde_json::from_str(json)?;
    let (member, api) = (format!("{{\"v\":{json}}}"), Switches::default().lossy().api(format));
    json.parse::<Value>()?;
    let ours = api.deserialize_json(&api.from_json(&member)?)?;
    // BSON does not allow NUL in keys.
    let expected = theirs
        .to_string()
        .replace(if format == Format::Bson { "foo\\u0000" } else { "\0" }, "foo\u{fffd}");
    // Only `serde_json` reads the integer -0 as a float.
    let expected = if json == "[-0]" { "[0]" } else { &expected };
    let got = ours["v"].to_string();
    match equal_across_formats(&expected.parse()?, &got.parse()?, Order::Any) {
        true => Ok(()),
        false => same_text("the value", expected, &got),
    }
}

#[derive(Deserialize)]
struct RealDocument {
    document: String,
    format: String,
    length: usize,
    sha256: Option<String>,
}

fn real_document(format: Format, json: &str, case: &RealDocument) -> Result<()> {
    let switches = like_the_reference(format, json, &Switches::default());
    let bytes = switches.bjson().convert(json.as_bytes(), Format::Json, format)?;
    ensure!(bytes.len() == case.length, "expected {} bytes, got {}", case.length, bytes.len());
    switches.api(format).validate(&bytes)?;
    case.sha256.as_ref().map_or(Ok(()), |digest| {
        same_text("the digest", digest, &hex::encode(Sha256::digest(&bytes)))
    })
}
