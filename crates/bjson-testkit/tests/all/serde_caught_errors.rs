//! Tests user code that catches an error and continues with the next field.

use bjson::{ErrorKind, Format, Limit, Limits};
use serde::{Deserialize, Deserializer};
use std::collections::BTreeMap;

#[derive(Debug, PartialEq)]
struct Lenient<T>(Option<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Lenient<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(T::deserialize(deserializer).ok()))
    }
}

#[derive(Debug, PartialEq, Deserialize)]
struct Outer<T> {
    a: Lenient<T>,
    b: i32,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Inner {
    a: Vec<(i32, i32)>,
}

#[derive(Debug, PartialEq, Deserialize)]
enum Choice {
    One(i32),
}

/// One type for each way in which a visitor can stop early.
type Types = (
    Outer<i32>,
    Outer<Inner>,
    Outer<Choice>,
    Outer<BTreeMap<u8, u8>>,
    Outer<fj2_jsonb::Typed<u8>>,
    Outer<[Inner; 1]>,
);

fn skipped<T>() -> Outer<T> {
    Outer { a: Lenient(None), b: 2 }
}

fn all_skipped() -> crate::Doc<Types> {
    crate::Doc { v: (skipped(), skipped(), skipped(), skipped(), skipped(), skipped()) }
}

fn six_times(refused: &str) -> String {
    format!(r#"{{"v":[{}]}}"#, vec![format!(r#"{{"a":{refused},"b":2}}"#); 6].join(","))
}

const REFUSED: [&str; 8] = [
    r#"{"b":9}"#,
    r#"{"a":[[1,2],[3,{"b":9}],[5,6]],"b":9}"#,
    r#"{"a":[[1,2,{"b":9},4]],"b":9}"#,
    r#"{"One":1,"b":{"b":9}}"#,
    r#"{"One":{"b":9}}"#,
    r#"[{"a":[]},{"b":9},null]"#,
    r#"{"1":2,"x":null,"y":{}}"#,
    r#""text""#,
];

in_each_format!(
    #[test]
    fn the_rest_of_a_refused_value_is_skipped() {
        for refused in REFUSED {
            let stored = codec::from_json(&six_times(refused)).unwrap();
            assert_eq!(codec::from_slice(&stored).ok(), Some(all_skipped()), "{refused}");
            let view = codec::View::new(&stored).unwrap();
            assert_eq!(view.deserialize().ok(), Some(all_skipped()), "{refused}");
            let value = codec::decode(&stored).unwrap();
            assert_eq!(codec::from_value(&value).ok(), Some(all_skipped()), "{refused}");
        }
    }

    #[test]
    fn many_caught_errors_do_not_use_up_the_depth() {
        let stored = codec::from_json(&format!(r#"{{"v":[{}7]}}"#, "[[1]],".repeat(2000))).unwrap();
        let read: crate::Doc<Vec<Lenient<i32>>> = codec::from_slice(&stored).unwrap();
        assert_eq!((read.v.len(), read.v.last()), (2001, Some(&Lenient(Some(7)))));
    }

    #[test]
    fn a_limit_fails_the_call_even_if_it_is_caught() {
        let stored = codec::from_json(r#"{"a":{"a":[]},"b":2}"#).unwrap();
        let shallow = codec::Options::new().limits(Limits::new().with_serde_depth(2));
        let error = shallow.from_slice::<Outer<Inner>>(&stored).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::Depth));
    }

    #[test]
    fn damage_is_never_hidden_and_never_causes_an_endless_loop() {
        let stored = codec::from_json(r#"{"v":[1,[2,3],{"b":4},500000,true]}"#).unwrap();
        let read = |bytes: &[u8]| codec::from_slice::<crate::Doc<Vec<Lenient<i32>>>>(bytes).is_ok();
        let mut refused = 0;
        for at in 0..stored.len() {
            for byte in [0x00, 0x1d, 0x7f, 0xcc, 0xfe] {
                let mut damaged = stored.clone();
                damaged[at] = byte;
                let is_damaged = |bytes: &[u8]| {
                    codec::decode(bytes).is_err_and(|error| error.option() != Some("lossy"))
                };
                for bytes in [&damaged, &stored[..at]].into_iter().filter(|it| is_damaged(it)) {
                    assert!(!read(bytes), "{}", hex::encode(bytes));
                    refused += 1;
                }
            }
        }
        assert!(refused > stored.len());
    }

    #[test]
    fn a_string_that_is_not_valid_can_be_caught() {
        let mut stored = codec::from_json(r#"{"a":"é","b":2}"#).unwrap();
        if FORMAT == Format::Fj2 {
            stored = crate::bytes("a6 4a61 7a02c3a9 4a62 02 a5");
        }
        let at = stored.iter().position(|&byte| byte == 0xc3).unwrap();
        stored[at] = 0x80;
        // YDB keeps its strings in one table, so it rejects the whole document.
        let expected = (FORMAT != Format::Ydb).then(skipped);
        assert_eq!(codec::from_slice::<Outer<String>>(&stored).ok(), expected);
    }
);

#[test]
fn class_names_keys_and_scopes_are_skipped_too() {
    let class = r#"{"$typed":{"name":"a.One","value":{"b":9}}}"#;
    for refused in [class, r#"{"$map":[[{"b":9},{"b":9}],[1,{"b":9}]]}"#] {
        let stored = fj2_jsonb::from_typed_json(&six_times(refused)).unwrap();
        assert_eq!(fj2_jsonb::from_slice(&stored).ok(), Some(all_skipped()), "{refused}");
    }
    let stored = bson_spec::from_typed_json(&six_times(r#"{"$code":"f","$scope":{"b":9}}"#));
    assert_eq!(bson_spec::from_slice(&stored.unwrap()).ok(), Some(all_skipped()));
}

#[test]
fn json_text_in_a_cell_is_skipped_too() {
    for refused in REFUSED {
        assert_eq!(sqlite_jsonb::from_cell(&six_times(refused)).ok(), Some(all_skipped()));
    }
}
