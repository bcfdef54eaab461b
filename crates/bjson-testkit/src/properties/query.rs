//! A query is either rejected with a position in its text, or selects the same values in every
//! format. On any bytes, it terminates within its limit.

use super::Run;
use crate::{FORMATS, Switches};
use anyhow::{Result, ensure};
use bjson::{ErrorKind, Format, Value};
use bson_spec::{Filter, Query};

/// Marks the end of the query in an input. The rest is a document, as JSON text or in any binary
/// format.
const SEPARATOR: u8 = 0xff;
/// Keeps each run short.
const MAX_STEPS: usize = 20_000;

pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    let mut parts = data.splitn(2, |&byte| byte == SEPARATOR);
    let Some(Ok(text)) = parts.next().map(std::str::from_utf8) else { return Ok(()) };
    let document = parts.next().unwrap_or_default();
    let value = std::str::from_utf8(document).ok().and_then(|json| json.parse::<Value>().ok());
    if let (Ok(filter), Some(value)) = (Filter::parse(text), &value) {
        check_filter(&filter.max_steps(MAX_STEPS), value)?;
    }
    let query = match Query::parse(text) {
        Ok(query) => query.max_steps(MAX_STEPS),
        Err(error) => {
            let is_placed = error.offset().is_some_and(|at| text.is_char_boundary(at as usize));
            ensure!(error.kind() == ErrorKind::Path && is_placed, "{error}");
            return Ok(());
        }
    };
    for format in FORMATS {
        // Errors are expected here, but panics and infinite loops are not.
        let _ = Switches::default().api(format).query(document, &query);
    }
    value.map_or(Ok(()), |value| check_formats_agree(&query, &value, run))
}

/// Checks that a document passes a filter if and only if the filter selects it from an array.
fn check_filter(filter: &Filter, value: &Value) -> Result<()> {
    let api = Switches::default().api(Format::Smile);
    // Inside the array, `$` would mean something else, and the extra level may exceed the nesting
    // limit.
    let (Ok(query), false) =
        (Query::parse(&format!("$[?{filter}]")), filter.to_string().contains('$'))
    else {
        return Ok(());
    };
    let alone = api.encode(value).and_then(|bytes| api.satisfies(&bytes, filter));
    let array = api.encode(&Value::Array(vec![value.clone()]));
    let selected = array.and_then(|bytes| api.query(&bytes, &query.max_steps(MAX_STEPS)));
    if let (Ok(holds), Ok(selected)) = (alone, selected) {
        ensure!(usize::from(holds) == selected.len(), "it gives {holds}, but selects {selected:?}");
    }
    Ok(())
}

fn check_formats_agree(query: &Query, value: &Value, run: &Run) -> Result<()> {
    // YDB sorts keys and supports only doubles, so use the document as YDB stores it.
    let ydb = Switches::default().lossy().api(Format::Ydb);
    let Ok(value) = ydb.encode(value).and_then(|bytes| ydb.decode(&bytes)) else { return Ok(()) };
    let mut first: Option<(Format, Vec<Value>)> = None;
    for format in FORMATS {
        // YDB's search does not always find the first of several duplicate keys.
        if format == Format::Ydb && repeats_a_key(&value) {
            continue;
        }
        let api = Switches::default().api(format);
        let Ok(bytes) = api.encode(&value) else { continue };
        // SQLite stores the shortest digits of a double, and reads a whole one as an integer.
        if api.decode(&bytes)? != value {
            continue;
        }
        let matches = match api.query(&bytes, query) {
            Ok(matches) => matches,
            Err(error) if matches!(error.kind(), ErrorKind::Limit(_) | ErrorKind::TooLarge) => {
                continue;
            }
            Err(error) => return Err(error.into()),
        };
        let (other, expected) = first.get_or_insert_with(|| (format, matches.clone()));
        ensure!(matches == *expected, "{format} gives {matches:?}, but {other} {expected:?}");
        run.count(usize::from(format != *other));
    }
    Ok(())
}

fn repeats_a_key(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().any(repeats_a_key),
        Value::Object(sorted) => {
            sorted.windows(2).any(|pair| pair[0].0 == pair[1].0)
                || sorted.iter().any(|(_, value)| repeats_a_key(value))
        }
        _ => false,
    }
}

pub(super) fn seeds() -> Result<Vec<Vec<u8>>> {
    const QUERIES: [&str; 16] = [
        "$",
        "$.a[0]",
        "$..*",
        "$..['a','b',-1]",
        "$.a[::-1]",
        "$.*[1:-1:2]",
        r#"$["\u0061"][*].b"#,
        "$..[?@.b > 1.5 && !@.c || @ == null]",
        "$.a[?@ == $.b]",
        "$..[?length(@) >= 2]",
        "$..[?count(@..*) == 1e0]",
        "$[?value(@..b) != 'x']",
        r"$..[?match(@, '[a-c]{1,2}\\p{L}*(y|z)?')]",
        "$..[?search(@, $.c)]",
        "$..[?@ < '2020-01-02T03:04:05Z']",
        "@.a[-1] == 3 || (@.b.b && length(@.c) < 2)",
    ];
    const DOCUMENTS: [&str; 4] = [
        r#"{"a":[1,2.5,3],"b":3,"c":"x"}"#,
        r#"{"a":[{"b":2},{"b":"abz","c":null}],"b":{"b":2},"c":"a."}"#,
        r#"[[true,false],{"a":{"a":[[]]}},"ab"]"#,
        r#"{"a":[{"$date":"2020-01-01T00:00:00Z"},{"$reference":"$.a"}],"b":{"$reference":"$"}}"#,
    ];
    let mut documents: Vec<Vec<u8>> = DOCUMENTS.map(Vec::from).into();
    for (format, json) in
        FORMATS.into_iter().flat_map(|format| DOCUMENTS.map(|json| (format, json)))
    {
        documents.push(Switches::default().lossy().api(format).from_typed_json(json)?);
    }
    let seed = |query: &str, document: &[u8]| [query.as_bytes(), document].join(&SEPARATOR);
    Ok(QUERIES
        .iter()
        .flat_map(|query| documents.iter().map(move |each| seed(query, each)))
        .collect())
}
