//! Tests serde's support for Java: typed keys, variants as classes, and
//! references.

use bjson::{ErrorKind, Format, Limit};
use bjson_testkit::corpus;
use fj2_jsonb::{Options, Value, from_slice, from_value, value};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt::Debug;

#[track_caller]
fn key_is<K: Serialize + DeserializeOwned + Ord + Debug>(key: K, typed_json: &str) {
    let map = BTreeMap::from([(key, true)]);
    for options in [Options::new().typed_keys(true), Options::dubbo()] {
        let stored = options.to_vec(&map).unwrap();
        assert_eq!(options.to_typed_json(&stored).unwrap(), typed_json);
        assert_eq!(options.from_slice::<BTreeMap<K, bool>>(&stored).unwrap(), map);
    }
}

#[test]
fn typed_keys_have_their_own_types() {
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
    struct Id(i64);
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
    enum State {
        Paid,
    }
    let map = |key: &str| format!(r#"{{"$map":[[{key},true]]}}"#);
    key_is(10i64, &map(r#"{"$numberLong":"10"}"#));
    key_is(Id(10), &map(r#"{"$numberLong":"10"}"#));
    key_is(10i32, &map(r#"{"$numberInt":"10"}"#));
    key_is(10i16, &map(r#"{"$numberShort":"10"}"#));
    key_is(10i8, &map(r#"{"$numberByte":"10"}"#));
    key_is(u64::MAX, &map(r#"{"$bigInteger":"18446744073709551615"}"#));
    key_is(false, &map("false"));
    key_is('a', &map(r#"{"$char":97}"#));
    key_is(fj2_jsonb::LocalDate::new(2020, 1, 2).unwrap(), &map(r#"{"$localDate":"2020-01-02"}"#));
    key_is(
        uuid::Uuid::nil(),
        &map(r#"{"$binary":{"base64":"AAAAAAAAAAAAAAAAAAAAAA==","subType":"00"}}"#),
    );
    key_is("10".to_string(), r#"{"10":true}"#);
    key_is(State::Paid, r#"{"Paid":true}"#);
}

#[test]
fn any_scalar_key_has_a_text() {
    let stored = fj2_jsonb::encode(&value!({ true: 1, 1.5: 2, 7i8: 3 })).unwrap();
    assert_eq!(
        from_slice::<serde_json::Value>(&stored).unwrap().to_string(),
        r#"{"true":1,"1.5":2,"7":3}"#
    );
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    #[serde(rename = "com.example.Shapes$Circle")]
    Circle { radius: i32 },
    #[serde(rename = "com.example.Group")]
    Group(Vec<Shape>),
    #[serde(rename = "com.example.Point")]
    Point(i32, i32),
    #[serde(rename = "com.example.Empty")]
    Empty,
    #[serde(rename = "shape.other")]
    Other(i32),
}

#[test]
fn an_enum_selected_by_class_name_is_written_back_with_that_name() {
    let typed = |class: &str, value: &str| {
        format!(r#"{{"$typed":{{"name":"com.example.{class}","value":{value}}}}}"#)
    };
    let shapes =
        [typed("Shapes$Circle", r#"{"radius":2}"#), typed("Point", "[1,2]"), typed("Empty", "{}")];
    let java = typed("Group", &format!(r#"[{},{{"shape.other":3}}]"#, shapes.join(",")));
    let stored = fj2_jsonb::from_typed_json(&java).unwrap();
    let group = Shape::Group(vec![
        Shape::Circle { radius: 2 },
        Shape::Point(1, 2),
        Shape::Empty,
        Shape::Other(3),
    ]);
    assert_eq!(from_slice::<Shape>(&stored).unwrap(), group);
    assert_eq!(fj2_jsonb::to_vec(&group).unwrap(), stored);

    let as_members = Options::new().class_variants(false).to_vec(&group).unwrap();
    assert_eq!(fj2_jsonb::to_json(&as_members).unwrap(), serde_json::to_string(&group).unwrap());
    assert_eq!(from_slice::<Shape>(&as_members).unwrap(), group);
    let smile = smile_codec::to_vec(&group).unwrap();
    assert_eq!(smile_codec::to_json(&smile).unwrap(), serde_json::to_string(&group).unwrap());
}

/// Checks that `from_value` returns the same result as `from_slice`, or fails
/// with the same kind of error at the same path.
#[track_caller]
fn follow(stored: &[u8]) -> Result<serde_json::Value, (ErrorKind, String)> {
    let brief = |error: bjson::Error| (error.kind(), error.path());
    let from_bytes = from_slice(stored).map_err(brief);
    assert_eq!(from_value(&fj2_jsonb::decode(stored).unwrap()).map_err(brief), from_bytes);
    from_bytes
}

#[test]
fn from_value_follows_the_references_of_java_as_from_slice_does() {
    let cases = corpus::cases(&corpus::folder(), Format::Fj2, "values").unwrap();
    let cases = cases.iter().filter(|case| case.name.starts_with("reference/"));
    let followed = cases.filter(|case| follow(&case.hex).is_ok()).count();
    assert!(followed >= 10, "{followed}");
}

#[test]
fn references_lead_forward_and_through_keys_that_are_not_strings() {
    let follow = |json: &str| {
        follow(&fj2_jsonb::from_typed_json(json).unwrap()).map(|value| value.to_string())
    };
    let paid = r#"{"$typed":{"name":"a.State","value":"PAID"}}"#;
    assert_eq!(
        follow(&format!(
            r##"{{"w":[{{"$reference":"$.v.PAID[1]"}},{{"$reference":"#-1"}},{{"$reference":"$.v.7"}}],
                "v":{{"$map":[[{paid},[0,[1]]],[7,{{"a":2}}]]}}}}"##
        )),
        Ok(r#"{"w":[[1],[1],{"a":2}],"v":{"PAID":[0,[1]],"7":{"a":2}}}"#.into())
    );
    assert_eq!(follow(r#"{"a":{"$reference":"$.b"}}"#), Err((ErrorKind::Mismatch, "$.a".into())));
    assert_eq!(follow(r#"{"a":{"$reference":".."}}"#), Err((ErrorKind::Mismatch, "$.a.a".into())));
}

#[test]
fn references_that_double_at_each_level_exceed_the_expansion_limit() {
    let reference =
        |level: usize| Value::from(fj2_jsonb::Extended::Reference(format!("$[{level}]")));
    let doubling = (0..60).map(|level| value!([reference(level), reference(level)]));
    let levels: Value = std::iter::once(value!(["x".repeat(1000)])).chain(doubling).collect();

    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Anything {
        Read(IgnoredAny),
    }
    let options = Options::new().limits(bjson::Limits::new().with_expansion(1 << 20));
    let error = options.from_value::<Anything>(&levels).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Expansion));
    assert_eq!(from_value::<Value>(&levels).unwrap(), levels);
}

#[test]
fn a_variant_that_is_named_like_an_event_reads_back_under_flatten() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Event {
        #[serde(rename = "order.Created")]
        Created,
        #[serde(rename = "order.Paid")]
        Paid { total: i32 },
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Flattened {
        #[serde(flatten)]
        inner: crate::Doc<[Event; 2]>,
    }
    let events = Flattened { inner: crate::Doc { v: [Event::Created, Event::Paid { total: 7 }] } };
    assert_eq!(fj2_jsonb::from_slice(&fj2_jsonb::to_vec(&events).unwrap()).ok(), Some(events));
    let for_java = fj2_jsonb::Options::dubbo().to_value(&Event::Created).unwrap();
    assert_eq!(for_java.class_name(), Some("order.Created"));
}
