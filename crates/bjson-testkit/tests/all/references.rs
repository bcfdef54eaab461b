//! A reference leads to the same value in bytes, in text and in a `Value`, and that value is the
//! one that the rules specify.

use bjson::{ErrorKind, Extended, Limits, Query, Value};
use bjson_api::{Navigate, Settings, View};
use bjson_core::{Result, Source};
use bjson_text::{Printer, Syntax, TypedLexer};
use bjson_value::References;
use fastrand::Rng;
use std::collections::BTreeMap;

const KEYS: [&str; 3] = ["a", "b", "1"];

/// Generates a document, both as a value and as typed JSON. Each number is unique, so that two
/// targets rarely look alike.
struct Generator {
    random: Rng,
    numbers: i32,
}

impl Generator {
    fn value(&mut self, depth: usize) -> (Value, String) {
        let scalar = |value: Value| (value.clone(), value.to_typed_json());
        match self.random.usize(if depth == 0 {
            4..9
        } else if depth < 3 {
            0..9
        } else {
            0..4
        }) {
            0 | 1 => scalar(Extended::Reference(self.path()).into()),
            2 if self.random.bool() => scalar(Value::Null),
            2 | 3 => {
                self.numbers += 1;
                scalar(self.numbers.into())
            }
            4 | 5 => {
                let count = self.random.usize(1..4);
                let (items, texts): (Vec<_>, Vec<_>) =
                    (0..count).map(|_| self.value(depth + 1)).unzip();
                (Value::Array(items), format!("[{}]", texts.join(", ")))
            }
            6 | 7 => self.object(depth),
            _ => {
                let class = ["HashSet", "a.B"][self.random.usize(..2)];
                let (value, text) = self.value(depth);
                let text = format!(r#"{{"$typed":{{"name":"{class}","value":{text}}}}}"#);
                (Value::Typed(Box::new((class.into(), value))), text)
            }
        }
    }

    fn object(&mut self, depth: usize) -> (Value, String) {
        let is_map = self.random.usize(..4) == 0;
        let mut members = Vec::new();
        for _ in 0..self.random.usize(1..4) {
            let key = Value::from(KEYS[self.random.usize(..KEYS.len())]);
            members.push((key.clone(), self.value(depth + 1)));
            if self.random.usize(..4) == 0 {
                members.push((key, (Value::Null, "null".into())));
            }
        }
        if is_map {
            members.push((Value::I32(1), self.value(depth + 1)));
        }
        let print = |(key, (_, text)): &(Value, (Value, String))| match is_map {
            true => format!("[{key}, {text}]"),
            false => format!("{key} :{text}"),
        };
        let text = members.iter().map(print).collect::<Vec<_>>().join(" ,");
        let text = if is_map { format!(r#"{{"$map":[{text}]}}"#) } else { format!("{{{text}}}") };
        (members.into_iter().map(|(key, (value, _))| (key, value)).collect(), text)
    }

    fn path(&mut self) -> String {
        match self.random.usize(..12) {
            0 => "..".into(),
            1 => "#-1".into(),
            _ => (0..self.random.usize(1..3)).fold("$".into(), |path, _| {
                path + [".a", ".b", ".1", "[0]", "[1]"][self.random.usize(..5)]
            }),
        }
    }
}

/// Returns the document with its references expanded, or the error kind.
fn expanded<'de>(mut source: impl Source<'de>, lossy: bool) -> Result<String, ErrorKind> {
    let mut out = Printer::<false>::new(Vec::new(), true).plain(lossy);
    Printer::document(&mut out, |out| out.copy(&mut source)).map_err(|error| error.kind())?;
    Ok(String::from_utf8(std::mem::take(out.sink.buffer().lend())).unwrap())
}

fn matches<'de>(reader: impl Navigate<'de>, query: &Query) -> Vec<Result<String, ErrorKind>> {
    let root = View::of(reader, &Settings::new());
    let found = root.query(query).take(200).map(|found| found?.to_plain_json());
    found.map(|found| found.map_err(|error| error.kind())).collect()
}

#[test]
fn bytes_text_and_values_agree() {
    let (limits, query) = (Limits::new(), "$..*".parse().unwrap());
    let mut counts = BTreeMap::<&str, usize>::new();
    for seed in 0..2000 {
        let (value, text) = Generator { random: Rng::with_seed(seed), numbers: 0 }.value(0);
        let stored = fj2_jsonb::encode(&value).unwrap();
        let bytes = |lossy| fj2_jsonb::Options::new().lossy(lossy).view(&stored).unwrap().reader();
        let lexer = TypedLexer::new(&text, Syntax::default(), &limits);
        for lossy in [false, true] {
            let expected = expanded(bytes(lossy), lossy);
            assert_eq!(expanded(lexer.clone().lossy(lossy), lossy), expected, "{text}");
            let reader = bjson_value::Reader::new(&value, &limits).lossy(lossy);
            assert_eq!(expanded(reader, lossy), expected, "{text}");
        }
        assert_eq!(matches(lexer, &query), matches(bytes(false), &query), "{text}");

        let decoded = fj2_jsonb::decode(&stored).unwrap();
        assert_eq!(Value::from_typed_json(&text).unwrap(), decoded, "{text}");
        *counts.entry("stale null").or_default() += usize::from(decoded != value);
        check_against_the_rules(&decoded, &mut counts);
    }
    assert_eq!(counts.len(), 6, "{counts:?}");
    assert!(counts.values().all(|&count| count >= 25), "too few comparisons: {counts:?}");
}

/// Returns the values in a container, each with the text of its key.
fn children(value: &Value) -> Vec<(Option<String>, &Value)> {
    let text = |key: &Value| key.as_str().map_or_else(|| key.to_string(), String::from);
    match value.untyped() {
        Value::Array(items) => items.iter().map(|item| (None, item)).collect(),
        Value::Object(members) => members.iter().map(|(key, it)| (Some(key.clone()), it)).collect(),
        Value::Map(pairs) => pairs.iter().map(|(key, it)| (Some(text(key)), it)).collect(),
        _ => Vec::new(),
    }
}

/// Returns all values in document order, each with its parent.
fn flatten<'a>(value: &'a Value, holder: Option<&'a Value>) -> Vec<(&'a Value, Option<&'a Value>)> {
    let inner = children(value).into_iter().flat_map(|(_, child)| flatten(child, Some(value)));
    std::iter::once((value, holder)).chain(inner).collect()
}

/// Returns the values that `path` matches starting from `value`, each with a flag that is true if
/// no index was omitted.
fn fits<'a>(value: &'a Value, path: &str, left_out: bool) -> Vec<(&'a Value, bool)> {
    let is_index = path.starts_with('[');
    let Some((step, rest)) = path.split_at_checked(if is_index { 3 } else { 2 }) else {
        return if left_out { Vec::new() } else { vec![(value, true)] };
    };
    let mut innermost = value;
    while let Value::Typed(typed) = innermost {
        let Value::Typed(_) = &typed.1 else { break };
        innermost = &typed.1;
    }
    let is_set = matches!(innermost, Value::Typed(typed) if typed.0 == "HashSet");
    let mut found = Vec::new();
    for (index, (key, child)) in children(value).into_iter().enumerate() {
        let by_place = step == format!("[{index}]") && (key.is_none() || !left_out);
        if by_place || (!is_index && key.as_deref() == Some(&step[1..])) {
            found.extend(fits(child, rest, false));
        }
        if key.is_none() && (is_set || !is_index) {
            found.extend(fits(child, path, true).into_iter().map(|(value, _)| (value, false)));
        }
    }
    found
}

/// Compares the resolver with the simplest possible implementation of the rules.
fn check_against_the_rules(root: &Value, counts: &mut BTreeMap<&str, usize>) {
    let references = References::survey(root, &Limits::new()).unwrap();
    let all = flatten(root, None);
    let place = |value: &Value| all.iter().position(|it| std::ptr::eq(it.0, value)).unwrap();
    let path_of = |value: &Value| match value.untyped().as_extended() {
        Some(Extended::Reference(path)) => Some(path.clone()),
        _ => None,
    };
    let mut previous = None;
    for (at, &(value, holder)) in all.iter().enumerate() {
        let Some(written) = path_of(value) else { continue };
        let path = previous.take().filter(|_| written == "#-1").unwrap_or(written);
        let fitting = path.strip_prefix('$').map_or(Vec::new(), |steps| fits(root, steps, false));
        let exact = fitting.iter().filter(|it| it.1).map(|it| place(it.0)).max();
        let is_shared = |value: &Value| !value.untyped().is_null() && path_of(value).is_none();
        let loose = fitting.iter().filter(|it| !it.1 && is_shared(it.0)).map(|it| place(it.0));
        let candidates =
            Vec::from_iter(std::collections::BTreeSet::from_iter(loose.filter(|&it| it < at)));
        let has_rival = candidates.iter().any(|&it| !children(all[it].0).is_empty());
        let (rule, target) = match (exact, &candidates[..]) {
            _ if path == ".." => ("holder", holder.map(place)),
            (Some(exact), _) if exact < at && has_rival => ("ambiguous", None),
            (Some(exact), _) if exact < at || candidates.is_empty() => ("exact", Some(exact)),
            (_, &[only]) => ("one candidate", Some(only)),
            (_, []) => ("nowhere", None),
            _ => ("ambiguous", None),
        };
        let reference = value.untyped();
        assert_eq!(references.target(reference).map(place), target, "{path} at {at} in {root}");
        assert_eq!(references.is_ambiguous(reference), rule == "ambiguous", "{path} in {root}");
        *counts.entry(rule).or_default() += 1;
        previous = Some(path);
    }
}

#[test]
fn the_survey_of_the_deepest_document_fits_on_a_small_stack() {
    let deep = format!("{}1{}", r#"{"a":["#.repeat(495), "]}".repeat(495));
    let text = format!(r#"[{{"$reference":"$[1]"}},{deep}]"#);
    let expected = Ok(format!("[{deep},{deep}]"));
    crate::limits::confined(1 << 26, || {
        let (limits, value) = (Limits::new(), Value::from_typed_json(&text).unwrap());
        let stored = fj2_jsonb::encode(&value).unwrap();
        assert_eq!(expanded(fj2_jsonb::View::new(&stored).unwrap().reader(), false), expected);
        assert_eq!(expanded(TypedLexer::new(&text, Syntax::default(), &limits), false), expected);
        assert_eq!(expanded(bjson_value::Reader::new(&value, &limits), false), expected);
    });
}

#[test]
fn encoding_keeps_a_null_that_repeats_the_key_of_a_reference() {
    let reference = Value::from(Extended::Reference("$".into()));
    let pairs = vec![("a".into(), reference), ("a".into(), Value::Null), (1.into(), 2.into())];
    let (map, options) = (Value::Map(pairs), smile_codec::Options::new().lossy(true));
    for bytes in [options.encode(&map), options.to_vec(&map)] {
        let json = smile_codec::to_json(&bytes.unwrap()).unwrap();
        assert_eq!(json, r#"{"a":{"$ref":"$"},"a":null,"1":2}"#);
    }
}
