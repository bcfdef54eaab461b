//! Edits by JSONPath, and renames.

use bjson::{ErrorKind, Value, value};
use bson_spec::Rule;
use fastrand::Rng;
use sqlite_jsonb::raw::Source;

/// Generates a value with no duplicate keys, since a query finds only one
/// member per key.
fn generated(random: &mut Rng, depth: usize) -> Value {
    match random.u8(if depth == 0 { 0..2 } else { 0..8 }) {
        0 => random.i32(0..3).into(),
        1 => "x".into(),
        2..5 => {
            Value::Array((0..random.usize(..5)).map(|_| generated(random, depth - 1)).collect())
        }
        _ => generated_object(random, depth),
    }
}

fn generated_object(random: &mut Rng, depth: usize) -> Value {
    let keys: Vec<_> = ["a", "b", "c"].into_iter().filter(|_| random.u8(..4) > 0).collect();
    Value::Object(keys.into_iter().map(|key| (key.into(), generated(random, depth - 1))).collect())
}

/// Returns the value of `view`, with each value whose offset is in `matches`
/// replaced by `new`, or removed if `new` is `None`.
fn changed(
    view: &sqlite_jsonb::View<'_>,
    matches: &[Option<usize>],
    new: Option<&Value>,
) -> Option<Value> {
    if matches.contains(&view.reader().offset()) {
        return new.cloned();
    }
    Some(match (view.items(), view.members()) {
        (Ok(items), _) => {
            Value::Array(items.filter_map(|item| changed(&item.unwrap(), matches, new)).collect())
        }
        (_, Ok(members)) => {
            let members = members.map(Result::unwrap);
            Value::Object(
                members
                    .filter_map(|(key, member)| Some((key.into(), changed(&member, matches, new)?)))
                    .collect(),
            )
        }
        _ => view.decode().unwrap(),
    })
}

fn query(random: &mut Rng) -> String {
    const SEGMENTS: [&str; 16] = [
        ".a",
        ".b",
        "[0]",
        "[-1]",
        "[*]",
        "..a",
        "..*",
        "..[1]",
        "[1:]",
        "[:-1]",
        "[::-2]",
        "[0,2,0]",
        "['a','c']",
        "[?@.a]",
        "..[?@ == 1]",
        "[?@.b == $.b]",
    ];
    let segments: String =
        (0..random.usize(..3)).map(|_| SEGMENTS[random.usize(..SEGMENTS.len())]).collect();
    format!("${segments}{}", SEGMENTS[random.usize(4..SEGMENTS.len())])
}

in_each_format! {
    #[test]
    fn an_edit_changes_just_what_the_query_finds() {
        let mut random = Rng::with_seed(23);
        let mut with_matches = 0;
        for _ in 0..800 {
            let (document, query) = (generated_object(&mut random, 4), query(&mut random));
            let blob = sqlite_jsonb::encode(&document).unwrap();
            let view = sqlite_jsonb::View::new(&blob).unwrap();
            let parsed = query.parse().unwrap();
            let matches: Vec<_> = view.query(&parsed).map(|found| found.unwrap().reader().offset()).collect();
            let bytes = codec::encode(&document).unwrap();
            let new = value!({ "a": [1] });
            let set = codec::set(&bytes, &query, &codec::encode(&new).unwrap());
            for (result, new) in [(set, Some(&new)), (codec::remove(&bytes, &query), None)] {
                let result = result.unwrap();
                codec::validate(&result).unwrap();
                let (result, expected) = (codec::decode(&result).unwrap(), changed(&view, &matches, new).unwrap());
                assert!(result.eq_by_value(&expected), "{FORMAT}: {query} on {document} gives {result}");
            }
            with_matches += usize::from(!matches.is_empty());
        }
        assert!(with_matches > 200, "{with_matches}");
    }

    fn apply(json: &str, rule: bjson::Result<Rule>) -> bjson::Result<(String, usize)> {
        let edited = codec::apply(&codec::from_json(json).unwrap(), &rule.unwrap())?;
        Ok((codec::to_json(&edited.bytes).unwrap(), edited.changed))
    }

    #[test]
    fn a_query_changes_every_member_that_repeats_a_key() {
        let twice = r#"{"k":"x","k":"y","o":{"k":null}}"#;
        assert_eq!(apply(twice, Rule::set("$..k", Value::Null)).unwrap(), (r#"{"k":null,"k":null,"o":{"k":null}}"#.into(), 2));
        assert_eq!(apply(twice, Rule::remove("$..k")).unwrap(), (r#"{"o":{}}"#.into(), 3));
        assert_eq!(apply(twice, Rule::set("$..absent", 1)).unwrap(), (twice.into(), 0));
    }

    #[test]
    fn a_rename_keeps_the_place_and_the_value() {
        let nested = r#"{"a":{"a":[{"a":1}]},"z":2}"#;
        assert_eq!(apply(nested, Rule::rename("$.a", "b")).unwrap(), (r#"{"b":{"a":[{"a":1}]},"z":2}"#.into(), 1));
        assert_eq!(apply(nested, Rule::rename("$..a", "b")).unwrap(), (r#"{"b":{"b":[{"b":1}]},"z":2}"#.into(), 3));
        assert_eq!(apply(nested, Rule::rename("$.a", "a")).unwrap(), (nested.into(), 0));
        for (path, key, cause) in [("$.a", "z", "already exists"), ("$..a", "z", "already exists"), ("$[*]", "n", "several"), ("$.a.a[0]", "n", "no key")] {
            assert!(apply(nested, Rule::rename(path, key)).unwrap_err().message().contains(cause), "{path}");
        }
        assert_eq!(apply(nested, Rule::rename("$", "n")).unwrap_err().kind(), ErrorKind::Path);
    }

    #[test]
    fn an_edit_by_query_fits_the_stack() {
        let deep = |inner: &str| format!("{}{inner}{}", r#"{"a":"#.repeat(998), "}".repeat(998));
        let removed = apply(&deep(r#"{"k":1}"#), Rule::remove("$..k")).unwrap();
        assert_eq!(removed, (deep("{}"), 1));
        let patch = codec::from_json(&deep(r#"{"k":2}"#)).unwrap();
        let patched = codec::patch(&codec::from_json(&deep("{}")).unwrap(), &patch).unwrap();
        assert_eq!(codec::to_json(&patched).unwrap(), deep(r#"{"k":2}"#));
    }
}

#[test]
fn a_shared_object_is_changed_only_if_the_query_selects_the_change_through_every_route() {
    let shared =
        |zip: &str| format!(r#"{{"home":{{"zip":{zip}}},"work":{{"$reference":"$.home"}}}}"#);
    let bytes = fj2_jsonb::from_typed_json(&shared(r#""1""#)).unwrap();
    let blank = |query: &str| fj2_jsonb::apply(&bytes, &Rule::set(query, Value::Null).unwrap());
    for query in ["$..zip", "$[*].zip"] {
        assert_eq!(
            blank(query).unwrap().bytes,
            fj2_jsonb::from_typed_json(&shared("null")).unwrap()
        );
    }
    assert!(blank("$.home[*]").unwrap_err().message().contains("the reference $.home means"));
    assert!(blank("$.work[*]").unwrap_err().message().contains("into a reference"));
    assert!(!blank("$.work..absent").unwrap().is_changed());
    let renamed = fj2_jsonb::apply(&bytes, &Rule::rename("$..home", "house").unwrap());
    assert!(renamed.unwrap_err().message().contains("the reference $.home means"));
}
