//! Runs the corpus case files. Each case runs through its format's crate, and also through
//! the `bjson` library if the command supports the operation.

use super::compare::{refused, same_bytes, same_json, same_text};
use super::report::Report;
use anyhow::{Context, Result, bail, ensure};
use bjson::{ErrorKind, Format, Loss, Value};
use bjson_testkit::corpus::{self, Case};
use bjson_testkit::{FORMATS, Order, Switches, equal_across_formats};
use std::path::Path;

type Check = fn(Format, &Case) -> Result<()>;

const KINDS: [(&str, &[Format], Check); 7] = [
    ("values", &FORMATS, value),
    ("text", &FORMATS, text),
    ("invalid", &FORMATS, invalid),
    ("streams", &[Format::Smile], stream),
    ("render", &[Format::Sqlite], render),
    ("paths", &[Format::Sqlite], path),
    ("edits", &[Format::Sqlite], edit),
];

pub fn run(folder: &Path, report: &mut Report) -> Result<()> {
    for (kind, formats, check) in KINDS {
        for &format in formats {
            for case in corpus::cases(folder, format, kind)? {
                report.case(format, kind, &case.name, || check(format, &case));
            }
        }
    }
    Ok(())
}

fn convert(switches: &Switches, bytes: &[u8], from: Format, to: Format) -> bjson::Result<Vec<u8>> {
    switches.bjson().single(true).convert(bytes, from, to)
}

fn value(format: Format, case: &Case) -> Result<()> {
    let (api, typed) = (case.options.api(format), case.value.get());
    api.validate(&case.hex).context("validating")?;
    same_json("to_typed_json", typed, &api.to_typed_json(&case.hex)?)?;
    let converted = convert(&case.options, &case.hex, format, Format::TypedJson)?;
    same_json("the conversion to typed JSON", typed, std::str::from_utf8(&converted)?)?;
    let decoded = api.decode(&case.hex)?;
    same_json(
        "the decoded Value",
        typed,
        &bjson_testkit::as_converted(format, decoded.clone()).to_typed_json(),
    )?;
    ensure!(api.deserialize(&case.hex)? == decoded, "from_slice and decode give different values");

    let encoded = api.from_typed_json(typed)?;
    let (given, read_back) = (Value::from_typed_json(typed)?, api.decode(&encoded)?);
    ensure!(
        equal_across_formats(&given, &read_back, Order::Kept),
        "{given} is read back as {read_back}"
    );
    if case.encode {
        same_bytes("from_typed_json", &case.hex, &encoded)?;
        same_bytes("encode", &case.hex, &api.encode(&decoded)?)?;
        same_bytes("to_vec", &case.hex, &api.serialize(&decoded)?)?;
        let converted = convert(&case.options, typed.as_bytes(), Format::TypedJson, format)?;
        same_bytes("the conversion from typed JSON", &case.hex, &converted)?;
    } else if case.size_matches {
        ensure!(
            encoded.len() == case.hex.len(),
            "expected {} bytes, got {}",
            case.hex.len(),
            encoded.len()
        );
    }
    if let (Format::Smile, true, Value::I32(narrow)) = (format, case.encode, &decoded) {
        same_bytes(
            "the same integer in 64 bits",
            &case.hex,
            &api.encode(&Value::I64((*narrow).into()))?,
        )?;
    }
    if let Some(relaxed) = &case.relaxed {
        same_json("to_json", relaxed, &api.to_json(&case.hex)?)?;
    }
    if let Some(expanded) = &case.expanded {
        let expected = api.deserialize_json(&api.from_typed_json(expanded.get())?)?;
        same_text(
            "following references",
            &expected.to_string(),
            &api.deserialize_json(&case.hex)?.to_string(),
        )?;
    }
    Ok(())
}

/// Returns the options with which `json` converts as it does in the reference implementation.
/// For example, YDB rounds integers.
pub fn like_the_reference(format: Format, json: &str, switches: &Switches) -> Switches {
    let strictly = switches.api(format).from_json(json).map_err(|error| error.kind());
    Switches {
        lossy: format == Format::Ydb && strictly == Err(ErrorKind::Loss(Loss::Integer)),
        ..switches.clone()
    }
}

fn text(format: Format, case: &Case) -> Result<()> {
    let json = case.json.as_deref().context("the case has no json")?;
    let switches = like_the_reference(format, json, &case.options);
    same_bytes("from_json", &case.hex, &switches.api(format).from_json(json)?)?;
    let from = if switches.json5 { Format::Json5 } else { Format::Json };
    same_bytes(
        "the conversion from text",
        &case.hex,
        &convert(&switches, json.as_bytes(), from, format)?,
    )?;
    if switches.json5 {
        refused("strict JSON", Switches::default().api(format).from_json(json))?;
    }
    Ok(())
}

fn invalid(format: Format, case: &Case) -> Result<()> {
    let api = case.options.api(format);
    let error = api.validate(&case.hex).err().context("validating must fail")?;
    ensure!(
        error.offset().is_some_and(|at| at <= case.hex.len() as u64),
        "no offset in the input: {error}"
    );
    refused("decode", api.decode(&case.hex))?;
    refused("to_json", api.to_json(&case.hex))?;
    refused("from_slice", api.deserialize_all(&case.hex))?;
    refused("the conversion", convert(&case.options, &case.hex, format, Format::TypedJson))
}

fn stream(_: Format, case: &Case) -> Result<()> {
    let options = case.options.smile();
    let values = options.documents(&*case.hex).decode().collect::<bjson::Result<Vec<Value>>>()?;
    let expected: Vec<&str> = case.values.iter().map(|value| value.get()).collect();
    same_json(
        "the values",
        &format!("[{}]", expected.join(",")),
        &Value::Array(values.clone()).to_typed_json(),
    )?;
    if !case.encode {
        return Ok(());
    } else if case.writer_per_value {
        let each: Vec<Vec<u8>> =
            values.iter().map(|value| options.encode(value)).collect::<Result<_, _>>()?;
        return same_bytes("a writer for each value", &case.hex, &each.concat());
    }
    let mut writer = options.stream_writer(Vec::new());
    values.iter().try_for_each(|value| writer.encode(value))?;
    same_bytes("the stream", &case.hex, &writer.finish()?)?;
    let converted = case.options.bjson().convert(
        expected.join("\n").as_bytes(),
        Format::TypedJson,
        Format::Smile,
    )?;
    same_bytes("the conversion from typed JSON", &case.hex, &converted)
}

fn render(_: Format, case: &Case) -> Result<()> {
    same_text(
        "to_json",
        case.json.as_deref().context("the case has no json")?,
        &sqlite_jsonb::to_json(&case.hex)?,
    )
}

fn path(format: Format, case: &Case) -> Result<()> {
    let path = case.path.as_deref().context("the case has no path")?.parse()?;
    let found = case.options.api(format).lookup(&case.hex, &path)?;
    let [expected, found] = [&case.json, &found].map(|json| json.as_deref().unwrap_or("(absent)"));
    same_text("the lookup", expected, found)
}

fn edit(_: Format, case: &Case) -> Result<()> {
    let (blob, path) = (&case.hex, case.path.as_deref().unwrap_or_default());
    let value = sqlite_jsonb::from_json(case.arg.as_deref().unwrap_or("null"))?;
    let edited = match &*case.op {
        "set" => sqlite_jsonb::set(blob, path, &value),
        "insert" => sqlite_jsonb::insert(blob, path, &value),
        "replace" => sqlite_jsonb::replace(blob, path, &value),
        "remove" => sqlite_jsonb::remove(blob, path),
        "patch" => sqlite_jsonb::patch(blob, &value),
        other => bail!("{other} is not a known edit"),
    }?;
    same_bytes("the edit", &case.result_hex, &edited)?;
    same_text("its text", &case.result, &sqlite_jsonb::to_json(&edited)?)
}
