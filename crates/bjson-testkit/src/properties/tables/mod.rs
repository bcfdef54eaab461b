//! Checks the schema, `--fields`, CSV and Arrow against simple implementations that work on a
//! `Value`.

mod cells;
mod fractions;

use super::Run;
use crate::{FORMATS, Switches};
use anyhow::{Context, Result, ensure};
use arbitrary::Unstructured;
use bjson::table::{self, CsvColumns, Maps};
use bjson::{Extended, Fields, Format, Input, Limits, Operation, Options, Step, Value};
use bjson_arrow::{ROOT_COLUMN_KEY, ReaderBuilder, infer_schema};
use bjson_types::KeyText;
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// Checks the `tables` property, and returns the number of documents compared.
pub fn compare_tables(data: &[u8]) -> Result<usize> {
    let run = Run::of_all_cases();
    check(data, &run).map(|()| run.comparisons())
}

/// If the first byte is odd, the rest is used to generate values. Otherwise the rest is a stream
/// in any format.
pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    let Some((&choice, rest)) = data.split_first() else { return Ok(()) };
    let options = Options::new()
        .limits(Limits::new().with_depth(60).with_expansion(1 << 16).with_digits(400));
    let stream = if choice % 2 == 1 {
        let values = Unstructured::new(rest)
            .arbitrary_take_rest_iter::<Value>()?
            .map_while(Result::ok)
            .take(8);
        let lines: String = values.map(|value| value.to_typed_json() + "\n").collect();
        Stream { bytes: lines.into(), format: Some(Format::TypedJson), options }
    } else {
        Stream { bytes: rest.into(), format: None, options }
    };
    let Ok(documents) = stream.documents(&stream.options) else {
        // Bad input must still end without a panic.
        let _ = stream.open().and_then(infer_schema);
        return Ok(());
    };
    run.parts(&[
        &|| stream.check_schema(&documents).context("the schema"),
        &|| stream.check_arrow(&documents, usize::from(choice / 2 % 4) + 1).context("Arrow"),
        &|| match documents.iter().any(has_duplicate) {
            true => Ok(()),
            false => stream.check_csv(&documents).context("CSV"),
        },
        &|| stream.check_fields(&documents, usize::from(choice / 8)).context("fields"),
    ])?;
    run.count(documents.len());
    Ok(())
}

struct Stream {
    bytes: Vec<u8>,
    format: Option<Format>,
    options: Options,
}

impl Stream {
    fn open(&self) -> bjson::Result<Input<'_>> {
        self.options.open(&self.bytes[..], self.format)
    }

    /// Returns the documents as a table sees them. Joining them expands their references.
    fn documents(&self, options: &Options) -> Result<Vec<Value>> {
        let mut joined = Vec::new();
        options
            .clone()
            .join(true)
            .open(&self.bytes[..], self.format)?
            .convert(Format::TypedJson, &mut joined)?;
        let joined = Value::from_typed_json(std::str::from_utf8(&joined)?)?;
        joined.as_array().context("the join is not an array")?.iter().map(flattened).collect()
    }

    fn schema(&self) -> Result<table::Schema> {
        let mut survey = table::survey(&self.options, Maps::default(), false);
        self.open()?.run(&Operation::convert(), &mut survey)?;
        Ok(table::finish_survey(survey)?.0)
    }

    /// Checks the document count and value count of each path.
    fn check_schema(&self, documents: &[Value]) -> Result<()> {
        let mut expected = BTreeMap::<String, (u64, u64)>::new();
        for document in documents {
            let mut seen = HashSet::new();
            walk(document, "$", &mut |path, _| {
                let (documents, values) = expected.entry(path.into()).or_default();
                *documents += u64::from(seen.insert(path.to_string()));
                *values += 1;
            });
        }
        let (schema, mut found) = (self.schema()?, BTreeMap::new());
        schema.for_each_path(|row| {
            found.insert(row.path, (row.documents, row.types.iter().map(|(_, count)| count).sum()));
        });
        // A map is detected only above a thousand keys, and then it has different paths.
        let has_map = expected.len() > 1000 && !schema.maps().is_empty();
        ensure!(found == expected || has_map, "it is {found:?}, not {expected:?}");
        Ok(())
    }

    /// Checks that the inferred columns can store every value, unless there is a duplicate key.
    fn check_arrow(&self, documents: &[Value], batch_size: usize) -> Result<()> {
        let inferred = infer_schema(self.open()?);
        if documents.iter().any(has_duplicate) {
            let error = inferred.err().context("a duplicate key is accepted")?;
            ensure!(error.message().contains("twice") && error.document().is_some(), error);
            return Ok(());
        }
        let schema = inferred?.schema;
        let mut json = Vec::new();
        // Typed JSON is generated here, and has no bare fractions.
        if matches!(
            self.open()?.assumed_format(),
            Some(Format::Json | Format::Json5 | Format::Shell | Format::Sqlite)
        ) {
            self.open()?.convert(Format::Json, &mut json)?;
        }
        let long = fractions::LongFractions::of(std::str::from_utf8(&json)?);
        let mut documents = documents.iter();
        for batch in
            ReaderBuilder::new(schema.clone()).with_batch_size(batch_size).build(self.open()?)?
        {
            let batch = batch?;
            for row in 0..batch.num_rows() {
                let document = documents.next().context("there are too many rows")?;
                match schema.metadata().contains_key(ROOT_COLUMN_KEY) {
                    true => cells::check(schema.field(0), batch.column(0), row, document, &long)?,
                    false => cells::check_members(
                        schema.fields(),
                        batch.columns(),
                        row,
                        document,
                        &long,
                    )?,
                }
            }
        }
        ensure!(documents.len() == 0, "{} rows are missing", documents.len());
        Ok(())
    }

    /// Checks that the CSV has one row per document, and that the row contains each of the
    /// document's strings.
    fn check_csv(&self, documents: &[Value]) -> Result<()> {
        let mut text = Vec::new();
        let mut output =
            table::csv(&self.options, CsvColumns::of_schema(&self.schema()?)?, true, &mut text)?;
        self.open()?.run(&Operation::convert(), &mut output)?;
        output.finish()?;
        let rows: Vec<_> =
            csv::Reader::from_reader(&text[..]).into_records().collect::<Result<_, _>>()?;
        ensure!(
            rows.len() == documents.len(),
            "{} documents have {} rows",
            documents.len(),
            rows.len()
        );
        for (document, row) in documents.iter().zip(&rows) {
            let mut missing = None;
            walk(document, "$", &mut |_, value| {
                let Value::String(string) = value else { return };
                let is_in = |cell: &str| {
                    let mut is_found = cell == string;
                    let json =
                        self.options.decode(cell.as_bytes(), Format::Json).unwrap_or_default();
                    walk(&json, "$", &mut |_, inner| is_found |= inner == value);
                    is_found
                };
                missing = missing.take().or((!row.iter().any(is_in)).then(|| string.clone()));
            });
            ensure!(missing.is_none(), "{row:?} lacks {missing:?}");
        }
        Ok(())
    }

    /// Checks that keeping one or two existing fields has the same result as doing so on the
    /// values.
    fn check_fields(&self, documents: &[Value], choice: usize) -> Result<()> {
        let mut all = BTreeSet::new();
        let mut has_reference = false;
        for document in documents {
            add_fields(document, &mut Vec::new(), &mut all);
            walk(document, "$", &mut |path, _| has_reference |= path.ends_with(".$ref"));
        }
        let chosen: Vec<&[String]> =
            all.iter().cycle().skip(choice).step_by(3).take(2).map(Vec::as_slice).collect();
        let name =
            |keys: &&[String]| Step::join(&keys.iter().cloned().map(Step::Key).collect::<Vec<_>>());
        if chosen.is_empty() {
            return Ok(());
        }
        let fields: Fields = chosen.iter().map(name).collect::<Vec<_>>().join(",").parse()?;
        let kept = match self.documents(&self.options.clone().fields(Some(fields))) {
            // A field cannot go through a cyclic or dangling reference.
            Err(error) if has_reference && error.to_string().contains("reference") => return Ok(()),
            kept => kept?,
        };
        ensure!(kept.len() == documents.len(), "{} documents are left", kept.len());
        for (document, kept) in documents.iter().zip(kept) {
            let expected = projected(document, &chosen).unwrap_or(Value::Object(Vec::new()));
            ensure!(
                kept.to_typed_json() == expected.to_typed_json(),
                "{chosen:?} of {document} is {kept}"
            );
        }
        Ok(())
    }
}

/// Removes class names, converts keys to text, and replaces each remaining reference with an
/// object.
fn flattened(value: &Value) -> Result<Value> {
    let text = |key: &Value| {
        KeyText::of(|out| bjson_api::ops::copy_value(key, out, &bjson_api::Settings::new()))
    };
    Ok(match (value.untyped(), value.untyped().as_extended()) {
        (Value::Array(items), _) => {
            Value::Array(items.iter().map(flattened).collect::<Result<_>>()?)
        }
        (Value::Object(members), _) => Value::Object(
            members
                .iter()
                .map(|(key, value)| Ok((key.clone(), flattened(value)?)))
                .collect::<Result<_>>()?,
        ),
        (Value::Map(pairs), _) => Value::Object(
            pairs
                .iter()
                .map(|(key, value)| Ok((text(&flattened(key)?)?, flattened(value)?)))
                .collect::<Result<_>>()?,
        ),
        (Value::CodeWithScope(code), _) => {
            Value::CodeWithScope(Box::new((code.0.clone(), flattened(&code.1)?)))
        }
        (_, Some(Extended::Reference(path))) => Value::from_iter([("$ref", path.as_str())]),
        (other, _) => other.clone(),
    })
}

fn walk(value: &Value, path: &str, visit: &mut dyn FnMut(&str, &Value)) {
    visit(path, value);
    for item in value.as_array().unwrap_or_default() {
        walk(item, &format!("{path}[*]"), visit);
    }
    for (key, member) in value.as_object().unwrap_or_default() {
        walk(member, &format!("{path}{}", Step::Key(key.clone())), visit);
    }
}

fn has_duplicate(value: &Value) -> bool {
    let mut keys = HashSet::new();
    match value {
        Value::Array(items) => items.iter().any(has_duplicate),
        Value::Object(members) => {
            members.iter().any(|(key, value)| !keys.insert(key) || has_duplicate(value))
        }
        Value::CodeWithScope(code) => has_duplicate(&code.1),
        _ => false,
    }
}

fn add_fields(value: &Value, keys: &mut Vec<String>, all: &mut BTreeSet<Vec<String>>) {
    value.as_array().unwrap_or_default().iter().for_each(|item| add_fields(item, keys, all));
    for (key, member) in value.as_object().unwrap_or_default() {
        keys.push(key.clone());
        all.insert(keys.clone());
        add_fields(member, keys, all);
        keys.pop();
    }
}

fn projected(value: &Value, fields: &[&[String]]) -> Option<Value> {
    let member = |(key, value): &(String, Value)| {
        let inner: Vec<_> =
            fields.iter().filter(|keys| keys[0] == *key).map(|keys| &keys[1..]).collect();
        Some((key.clone(), projected(value, Some(&inner[..]).filter(|inner| !inner.is_empty())?)?))
    };
    match (value, value.as_extended()) {
        _ if fields.iter().any(|keys| keys.is_empty()) => Some(value.clone()),
        (Value::Array(items), _) => {
            Some(items.iter().filter_map(|item| projected(item, fields)).collect())
        }
        (Value::Object(members), _) => {
            Some(Value::Object(members.iter().filter_map(member).collect()))
        }
        (_, Some(Extended::Timestamp(stamp))) => projected(
            &Value::from_iter([("t", i64::from(stamp.time)), ("i", i64::from(stamp.increment))]),
            fields,
        ),
        _ => None,
    }
}

pub(super) fn seeds() -> Result<Vec<Vec<u8>>> {
    const STREAMS: [[&str; 2]; 7] = [
        [r#"{"a":90071992547409.93,"b":[1e400,"x"]}"#, r#"{"a":19.9,"b":[1e-400,0.5]}"#],
        [
            r#"{"a":1,"b":[{"c":"x"},{"d":[]}],"e":{"f":null}}"#,
            r#"{"e":{"f":true},"a":2.5,"b":[null,{"d":[1]}]}"#,
        ],
        [
            r#"{"n":{"$numberDecimal":"1.50"},"m":1}"#,
            r#"{"n":{"$numberLong":"-9007199254740993"},"m":"x"}"#,
        ],
        [
            r#"{"t":{"$date":"2020-01-02T03:04:05Z"}}"#,
            r#"{"t":{"$instant":{"seconds":"1","nanos":5000}},"e":{}}"#,
        ],
        [r#"{"i":{"$oid":"65a1b2c3d4e5f60718293a41"},"k":{"a":1}}"#, r#"{"k":{"a":1,"a":2}}"#],
        [
            r#"{"$typed":{"name":"a.B","value":{"a":{"b":1},"c":{"$reference":"$.a"}}}}"#,
            r#"{"a":{"$map":[[1,2]]}}"#,
        ],
        [
            r#"{"d":{"$localDate":"2020-01-02"},"t":{"$localTime":"01:02:03"}}"#,
            r#"{"f":{"$numberFloat":"0.1"}}"#,
        ],
    ];
    let mut streams: Vec<Vec<u8>> =
        STREAMS.iter().map(|documents| documents.concat().into()).collect();
    for (format, documents) in
        FORMATS.iter().flat_map(|&format| STREAMS.map(|documents| (format, documents)))
    {
        let api = Switches::default().lossy().api(format);
        let [first, second] =
            [api.from_typed_json(documents[0])?, api.from_typed_json(documents[1])?];
        let holds_many = matches!(format, Format::Bson | Format::Smile);
        streams.extend(if holds_many {
            vec![[first, second].concat()]
        } else {
            vec![first, second]
        });
    }
    let mut random = fastrand::Rng::with_seed(1);
    let with_choice = |choice: u8, rest: &[u8]| [&[choice], rest].concat();
    let mut seeds: Vec<_> = streams
        .iter()
        .flat_map(|stream| [0, 10, 20].map(|choice| with_choice(choice, stream)))
        .collect();
    seeds.extend(
        (0..100).map(|_| with_choice(random.u8(..) | 1, &[(); 200].map(|()| random.u8(..)))),
    );
    Ok(seeds)
}
