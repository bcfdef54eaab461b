//! The laws of the command's operations.
//!
//! 1. Each operation has the same result on JSON text as in any format that stores the document.
//! 2. An edit changes only what it targets: it has the same effect as the model has on a `Value`.
//!
//! In addition, a part of a document keeps its meaning when it is printed on its own.

use super::Run;
use super::text::SEPARATOR;
use crate::edit_model::{self, Lookup};
use crate::{FORMATS, Order, Switches, equal_across_formats};
use anyhow::{Context, Result, bail, ensure};
use bjson::{
    Edit, ErrorKind, Extended, Filter, Format, Kind, Limits, Operation, Options, Path, Places,
    Query, Step, Value,
};
use bjson_api::Edit as ValueEdit;

/// The input consists of a stream, a path or a query, and a JSON5 value.
pub(super) fn check(data: &[u8], run: &Run) -> Result<()> {
    let mut parts = data.rsplitn(3, |&byte| byte == SEPARATOR);
    let mut next_text = || parts.next().and_then(|part| std::str::from_utf8(part).ok());
    let (Some(json), Some(path)) = (next_text(), next_text()) else { return Ok(()) };
    run.count(check_laws(parts.next().unwrap_or_default(), path, json, run)?);
    Ok(())
}

/// Checks the laws on a stream in any format, and returns the number of results compared. That is
/// zero if the stream, the path or the JSON5 is malformed.
pub fn check_operations(stream: &[u8], path: &str, json: &str) -> Result<usize> {
    check_laws(stream, path, json, &Run::of_all_cases())
}

fn check_laws(stream: &[u8], path: &str, json: &str, run: &Run) -> Result<usize> {
    let (Some(given), Ok(places), Ok(value)) = (
        Stream::read(stream, None),
        path.parse::<Places>(),
        options(false).decode(json.as_bytes(), Format::Json5),
    ) else {
        return Ok(0);
    };
    let request = Request { places, json, value };
    let mut compared = given.check_edits(&request)?;
    if let (Format::Fj2, Some(path)) = (given.format, request.places.path()) {
        compared += given.check_part(path)?;
    }
    let Some(document) = given.documents.first() else { return Ok(compared) };
    let text = document.to_typed_json();
    let texts = run.among([None, Some(Format::TypedJson)]).into_iter();
    let texts: Vec<_> =
        texts.filter_map(|named| Stream::holding(document, text.as_bytes(), named)).collect();
    for text in &texts {
        compared += text.check_edits(&request)?;
    }
    for format in run.among(FORMATS) {
        let Ok(bytes) = options(false).encode(document, format) else { continue };
        let Some(bytes) = Stream::holding(document, &bytes, Some(format)) else { continue };
        compared += bytes.check_edits(&request)?;
        for text in &texts {
            compared += request
                .compare(text, &bytes)
                .with_context(|| format!("{} and {format} on {document}", text.format))?;
        }
    }
    Ok(compared)
}

fn options(length_prefix: bool) -> Options {
    let limits = Limits::new().with_expansion(1 << 16).with_digits(400);
    Switches { length_prefix, limits, ..Switches::default() }.bjson()
}

/// Returns true if `test` passes for `value` or any of its descendants, including keys.
fn any_part(value: &Value, test: &dyn Fn(&Value) -> bool) -> bool {
    test(value)
        || match value {
            Value::Array(items) => items.iter().any(|item| any_part(item, test)),
            Value::Object(members) => members.iter().any(|(_, member)| any_part(member, test)),
            Value::Map(pairs) => {
                pairs.iter().any(|(key, member)| any_part(key, test) || any_part(member, test))
            }
            Value::Typed(inner) | Value::CodeWithScope(inner) => any_part(&inner.1, test),
            _ => false,
        }
}

fn has_reference(value: &Value) -> bool {
    any_part(value, &|part| part.kind() == Kind::Reference)
}

fn has_repeated_key(value: &Value) -> bool {
    any_part(value, &|part| {
        let members = part.as_object().unwrap_or_default();
        members
            .iter()
            .enumerate()
            .any(|(at, (key, _))| members[..at].iter().any(|other| other.0 == *key))
    })
}

/// Returns the document with each `#-1` replaced by its full path.
fn spelled_out(document: &Value) -> Value {
    fn visit(value: &mut Value, previous: &mut Option<String>) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| visit(item, previous)),
            Value::Object(members) => {
                members.iter_mut().for_each(|(_, member)| visit(member, previous))
            }
            Value::Map(pairs) => pairs
                .iter_mut()
                .flat_map(|(key, member)| [key, member])
                .for_each(|part| visit(part, previous)),
            Value::Typed(inner) => visit(&mut inner.1, previous),
            Value::Extended(extended) => {
                if let Extended::Reference(path) = &mut **extended {
                    *path =
                        previous.take().filter(|_| path == "#-1").unwrap_or_else(|| path.clone());
                    *previous = Some(path.clone());
                }
            }
            _ => {}
        }
    }
    let mut document = document.clone();
    visit(&mut document, &mut None);
    document
}

/// The operation to run on each stream.
struct Request<'a> {
    places: Places,
    json: &'a str,
    value: Value,
}

impl Request<'_> {
    fn edits(&self) -> Vec<Edit> {
        let (places, json) = (|| self.places.clone(), self.json);
        let mut edits = vec![
            Edit::set_each(places(), json),
            Edit::replace_each(places(), json),
            Edit::remove_each(places()),
            Edit::rename(places(), self.value.as_str().unwrap_or("b")),
            Edit::patch(json),
        ];
        edits.extend(self.places.path().map(|path| Edit::insert(path.clone(), json)));
        edits
    }

    /// Checks law 1 for one document, given as `text` and as `bytes`.
    fn compare(&self, text: &Stream<'_>, bytes: &Stream<'_>) -> Result<usize> {
        let document = &text.documents[0];
        // This is the only intended difference between formats: each has its own lookup among
        // duplicate keys.
        let other_lookup = bytes.format == Format::Ydb && has_repeated_key(document);
        if other_lookup || text.enters_wrapper(&self.places) {
            return Ok(0);
        }
        let mut compared = 0;
        let mut agree = |what: &dyn std::fmt::Debug, of_text: Results, of_bytes: Results| {
            match (of_text, of_bytes) {
                (Ok(of_text), Ok(of_bytes)) => {
                    let are_equal = of_text.len() == of_bytes.len()
                        && of_text
                            .iter()
                            .zip(&of_bytes)
                            .all(|(left, right)| text.is_equal(left, right, bytes.order()));
                    ensure!(are_equal, "{what:?} gives {of_text:?} and {of_bytes:?}");
                }
                (Ok(of_text), Err(error)) if bytes.cannot_hold(&error, &of_text) => {}
                (Err(left), Err(right)) if left.kind() == right.kind() => {}
                (of_text, of_bytes) => bail!("{what:?} gives {of_text:?} and {of_bytes:?}"),
            }
            compared += 1;
            Ok(())
        };
        let query = self.places.query().or_else(|| self.places.to_string().parse::<Query>().ok());
        let mut looks: Vec<Operation> =
            self.places.path().cloned().map(Operation::get).into_iter().collect();
        // YDB sorts its keys, so it may return the same matches in a different order.
        if bytes.format != Format::Ydb
            || equal_across_formats(document, &bytes.documents[0], Order::Kept)
        {
            looks.extend(query.clone().map(Operation::query));
        }
        let test = query.and_then(|query| Filter::parse(&query.to_string()).ok());
        looks.push(Operation::convert().filter(test));
        for look in &looks {
            agree(look, text.looked_at(look)?, bytes.looked_at(look)?)?;
        }
        // A wrapper for a type that the format does not support remains an object in that format.
        if bytes
            .argument(self.json)
            .is_some_and(|own| equal_across_formats(&own, &self.value, Order::Kept))
        {
            for edit in self.edits() {
                agree(&edit, text.edited(&edit, None)?, bytes.edited(&edit, None)?)?;
            }
        }
        Ok(compared)
    }
}

/// The documents that an operation wrote, or the error that it failed with.
type Results = bjson::Result<Vec<Value>>;

struct Stream<'a> {
    bytes: &'a [u8],
    format: Format,
    named: Option<Format>,
    documents: Vec<Value>,
}

impl<'a> Stream<'a> {
    /// Reads a stream, if it is valid and has no envelope.
    fn read(bytes: &'a [u8], named: Option<Format>) -> Option<Self> {
        let open =
            || options(false).open(bytes, named).ok().filter(|input| input.envelopes().is_empty());
        open()?.validate().ok()?;
        let format = open()?.format().ok()?;
        Some(Self {
            bytes,
            format,
            named,
            documents: open()?.values().collect::<bjson::Result<_>>().ok()?,
        })
    }

    /// Reads a stream, if it contains exactly `document`.
    fn holding(document: &Value, bytes: &'a [u8], named: Option<Format>) -> Option<Self> {
        Self::read(bytes, named).filter(|stream| {
            (named.is_some() || stream.format.is_text())
                && matches!(&stream.documents[..], [own] if equal_across_formats(document, own, stream.order()))
        })
    }

    fn order(&self) -> Order {
        if self.format == Format::Ydb { Order::Any } else { Order::Kept }
    }

    fn has_wrappers_by_shape(&self) -> bool {
        self.format.is_text() && self.format != Format::TypedJson
    }

    /// Returns true if two results are equal. Ordinary JSON cannot distinguish a wrapper from an
    /// object of the same shape.
    fn is_equal(&self, left: &Value, right: &Value, order: Order) -> bool {
        let through_json = |value: &Value| {
            let once =
                |value: &Value| options(false).decode(value.to_string().as_bytes(), Format::Json);
            once(value).and_then(|value| once(&value)).unwrap_or_default()
        };
        let (left, right) = (&spelled_out(left), &spelled_out(right));
        equal_across_formats(left, right, order)
            || self.has_wrappers_by_shape()
                && equal_across_formats(&through_json(left), &through_json(right), order)
    }

    /// Returns true if a path goes through one of a wrapper's own keys, which exist only in text.
    fn enters_wrapper(&self, places: &Places) -> bool {
        self.documents.iter().any(|document| self.entered_wrapper(document, places).is_some())
    }

    fn entered_wrapper(&self, document: &Value, places: &Places) -> Option<Path> {
        let steps = places.path().filter(|_| self.has_wrappers_by_shape())?.steps();
        (0..steps.len()).find_map(|len| {
            let (above, Step::Key(key)) =
                (steps[..len].iter().cloned().collect::<Path>(), &steps[len])
            else {
                return None;
            };
            let value = document.path(&above).ok()??;
            let is_own_key = key.starts_with('$') && value.get(key).is_none();
            (is_own_key && value.to_typed_json().starts_with("{\"$")).then_some(above)
        })
    }

    /// Returns the value that `json` represents in an edit of this stream.
    fn argument(&self, json: &str) -> Option<Value> {
        let to = if self.format.is_text() { Format::TypedJson } else { self.format };
        let mut bytes = Vec::new();
        let object = format!("{{v:{json}\n}}");
        options(false)
            .extension("json5")
            .open(object.as_bytes(), None)
            .ok()?
            .convert(to, &mut bytes)
            .ok()?;
        let mut value = options(false).decode(&bytes, to).ok()?.remove("v")?;
        // YDB sorts the keys of a patch, which preserves its meaning but affects how it compares.
        if let Some(unsorted) =
            options(false).decode(json.as_bytes(), Format::Json5).ok().filter(|_| to == Format::Ydb)
        {
            value =
                if equal_across_formats(&unsorted, &value, Order::Any) { unsorted } else { value };
        }
        Some(value)
    }

    /// Returns true if `error` is a loss or a limit, and the format cannot store one of
    /// `documents`.
    fn cannot_hold(&self, error: &bjson::Error, documents: &[Value]) -> bool {
        matches!(error.kind(), ErrorKind::Loss(_) | ErrorKind::Limit(_))
            && documents
                .iter()
                .any(|document| options(false).encode(document, self.format).is_err())
    }

    fn looked_at(&self, operation: &Operation) -> Result<Results> {
        let mut text = Vec::new();
        let mut output = options(false).output(Format::TypedJson, &mut text);
        let done = options(false)
            .open(self.bytes, self.named)?
            .run(operation, &mut output)
            .and(output.finish());
        Ok(match done {
            Ok(_) => Ok(options(false)
                .open(&text[..], Some(Format::TypedJson))?
                .values()
                .collect::<Results>()?),
            Err(error) => Err(error),
        })
    }

    fn edited(&self, edit: &Edit, test: Option<Filter>) -> Result<Results> {
        let mut bytes = Vec::new();
        let mut input = options(false).open(self.bytes, self.named)?;
        // Only SQLite and text can store a lone surrogate. A `Value` has U+FFFD in its place.
        let options = options(input.has_length_prefix()).lossy(true);
        let mut output = input.output_alike(&mut bytes)?;
        if let Err(error) =
            input.run(&Operation::edit(edit.clone()).filter(test), &mut output).and(output.finish())
        {
            return Ok(Err(error));
        }
        let named = Some(self.format).filter(|_| !self.has_wrappers_by_shape());
        let options = options.extension(if named.is_none() { "json" } else { "" });
        let count = options.open(&bytes[..], named)?.validate().context("the output")?;
        ensure!(count == self.documents.len() as u64, "the output has {count} documents");
        Ok(Ok(options.open(&bytes[..], named)?.values().collect::<Results>()?))
    }

    /// Checks law 2.
    fn check_edits(&self, request: &Request<'_>) -> Result<usize> {
        let Some(value) = self.argument(request.json) else { return Ok(0) };
        let passed = self
            .edited(&Edit::remove_each(request.places.clone()), Some(Filter::parse("1 == 2")?))??;
        for (before, after) in self.documents.iter().zip(&passed) {
            ensure!(self.is_equal(before, after, Order::Kept), "{before} passes as {after}");
        }
        let mut edits = vec![(Edit::patch(request.json), ValueEdit::Patch(value.clone()))];
        if let Some(path) = request.places.path() {
            let (path, json) = (|| path.clone(), request.json);
            edits.extend([
                (Edit::set(path(), json), ValueEdit::Set(path(), value.clone())),
                (Edit::insert(path(), json), ValueEdit::Insert(path(), value.clone())),
                (Edit::replace(path(), json), ValueEdit::Replace(path(), value.clone())),
                (Edit::remove(path()), ValueEdit::Remove(path())),
            ]);
        }
        for (edit, model) in &edits {
            self.check_edit(edit, model)
                .with_context(|| format!("{} on {:?}: {edit:?}", self.format, self.documents))?;
        }
        Ok(passed.len() * (1 + edits.len()))
    }

    fn check_edit(&self, edit: &Edit, model: &ValueEdit) -> Result<()> {
        let results = self.edited(&edit.clone().as_written(true), None)?;
        if self.enters_wrapper(edit.places()) {
            return self.check_edit_in_wrapper(edit, results);
        }
        let lookup = if self.format == Format::Ydb { Lookup::Bisect } else { Lookup::First };
        let expected: Option<Vec<Value>> = self
            .documents
            .iter()
            .map(|document| edit_model::edited(&spelled_out(document), model, lookup))
            .collect();
        match (expected, results) {
            (Some(expected), Ok(results)) => {
                for (expected, result) in expected.iter().zip(&results) {
                    ensure!(
                        self.is_equal(expected, result, self.order()),
                        "it gives {result}, not {expected}"
                    );
                }
            }
            (None, Ok(results)) => bail!("it gives {results:?}, and no error"),
            (None, Err(_)) => {}
            (Some(expected), Err(error)) => {
                let has_references = self.documents.iter().chain(model.value()).any(has_reference);
                let is_of_reference = has_references && error.message().contains("reference");
                let is_half_a_pair = error.kind() == ErrorKind::Loss(bjson::Loss::LoneSurrogate)
                    && expected.iter().any(|document| document.to_string().contains('\u{fffd}'));
                ensure!(
                    is_of_reference || is_half_a_pair || self.cannot_hold(&error, &expected),
                    "it fails: {error}"
                );
            }
        }
        Ok(())
    }

    /// Checks that an edit of a wrapper's own keys either leaves a wrapper and changes nothing
    /// else, or is rejected.
    fn check_edit_in_wrapper(&self, edit: &Edit, results: Results) -> Result<()> {
        let results = match results {
            Ok(results) => results,
            Err(error) if error.kind() == ErrorKind::Mismatch => return Ok(()),
            Err(error) => bail!("it fails: {error}"),
        };
        for (before, after) in self.documents.iter().zip(results) {
            let Some(place) = self.entered_wrapper(before, edit.places()) else { continue };
            let blanked = |mut document: Value| {
                let wrapper = document.path_mut(&place).ok().flatten().map(Value::take);
                (spelled_out(&document), wrapper.unwrap_or_default())
            };
            let ((before, old), (after, new)) = (blanked(before.clone()), blanked(after));
            ensure!(
                self.is_equal(&before, &after, Order::Kept),
                "it gives {after} around the wrapper"
            );
            let is_wrapper =
                !matches!(new, Value::Object(_) | Value::Null) || old.kind() == Kind::Object;
            ensure!(is_wrapper, "the wrapper becomes {new}");
        }
        Ok(())
    }

    /// Checks that a part that is printed without a warning has the same plain JSON when it is
    /// read back on its own.
    fn check_part(&self, path: &Path) -> Result<usize> {
        let (typed, plain) = (options(false), options(false).plain(true));
        let get = |options: &Options, to: Format| -> Result<_> {
            let mut out = Vec::new();
            let summary = options.open(self.bytes, None)?.get(path, to, &mut out)?;
            Ok((out, summary))
        };
        let (Ok((part, summary)), Ok((expected, _))) =
            (get(&typed, Format::TypedJson), get(&plain, Format::Json))
        else {
            return Ok(0);
        };
        if !summary.warnings.is_empty() || summary.written != 1 || summary.documents != 1 {
            return Ok(0);
        }
        let alone = typed.convert(&part, Format::TypedJson, Format::Fj2)?;
        let found = plain.convert(&alone, Format::Fj2, Format::Json)?;
        let [found, expected] =
            [&found, &expected].map(|json| String::from_utf8_lossy(json.trim_ascii()));
        ensure!(found == expected, "{path} is {expected}, but alone it is {found}");
        Ok(1)
    }
}

pub(super) fn seeds() -> Result<Vec<Vec<u8>>> {
    const DOCUMENTS: [&str; 3] = [
        r#"{"a":[1,2.5,{"b":null}],"c":{"d":"é","e":{"$numberDecimal":"1.50"}}}"#,
        r#"{"a":{"$date":"2020-01-02T03:04:05Z"},"c":{"d":{"$numberLong":"5"}}}"#,
        r#"{"$typed":{"name":"a.B","value":{"a":[0.5],"c":{"d":{"$reference":"$.a"},"e":{"$reference":"$"}}}}}"#,
    ];
    let mut streams: Vec<Vec<u8>> = DOCUMENTS.map(Vec::from).into();
    for format in FORMATS {
        for document in DOCUMENTS {
            streams.push(Switches::default().lossy().api(format).from_typed_json(document)?);
        }
    }
    let doubled: Vec<_> = streams.iter().map(|stream| stream.repeat(2)).collect();
    streams.extend(doubled);
    streams.push("{ a: Long('7'), c: { d: ObjectId('65a1b2c3d4e5f60718293a41') } }".into());
    let edits = [
        ("$.a[#]", "7.5"),
        ("$.c", "{c:{d:null,f:[1.5]}}"),
        ("$.c.d", r#"{a:{"$minKey":1}}"#),
        ("$..d", r#""2021-01-02T03:04:05Z""#),
    ];
    let seeds = streams.iter().flat_map(|stream| {
        edits.map(|(path, json)| [stream, path.as_bytes(), json.as_bytes()].join(&SEPARATOR))
    });
    Ok(seeds.collect())
}
