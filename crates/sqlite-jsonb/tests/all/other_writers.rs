//! Blobs that other implementations write, which are not valid but which SQLite's `->>` reads.

use crate::{ask, bytes, is_valid_to_sqlite};
use rusqlite::types::Value as Sql;
use sqlite_jsonb::{Value, View};

/// Each blob, the key of its odd value, its JSON, and the JSON of its repaired form.
const BLOBS: [[&str; 4]; 5] = [
    // serde_sqlite_jsonb and diesel: a FLOAT with no point.
    [
        "cc114a6e616d653a7465615a70726963651533",
        "price",
        r#"{"name":"tea","price":3}"#,
        r#"{"name":"tea","price":3.0}"#,
    ],
    ["5c1778252d37", "x", r#"{"x":-7}"#, r#"{"x":-7.0}"#],
    // Turso: an INT5 in decimal.
    ["4c17781435", "x", r#"{"x":5}"#, r#"{"x":5}"#],
    // diesel: a TEXT with a bare quote or backslash, as a value and as a key.
    ["bc1761877361792022686922", "a", r#"{"a":"say \"hi\""}"#, r#"{"a":"say \"hi\""}"#],
    ["8c 27615c 47433a5c6e", "a\\", r#"{"a\\":"C:\\n"}"#, r#"{"a\\":"C:\\n"}"#],
];

#[test]
fn invalid_blobs_are_read_as_sqlite_reads_them_but_are_not_valid() {
    for [hex, key, json, _] in BLOBS {
        let blob = bytes(hex);
        assert!(!is_valid_to_sqlite(&blob) && sqlite_jsonb::validate(&blob).is_err(), "{json}");
        assert_eq!(sqlite_jsonb::to_json(&blob).unwrap(), json);
        let theirs = match ask("select ?1 ->> ?2", (&blob, format!("$.{key}"))).unwrap() {
            Sql::Integer(number) => Value::from(i32::try_from(number).unwrap()),
            Sql::Real(number) => Value::from(number),
            Sql::Text(text) => Value::from(text),
            other => panic!("{other:?}"),
        };
        assert_eq!(sqlite_jsonb::decode(&blob).unwrap()[key], theirs);
        assert_eq!(sqlite_jsonb::from_slice::<Value>(&blob).unwrap()[key], theirs);
        assert_eq!(View::new(&blob).unwrap().get(key).unwrap().unwrap().decode().unwrap(), theirs);
    }
}

#[test]
fn output_written_from_invalid_blobs_is_valid() {
    let one = sqlite_jsonb::to_vec(&1).unwrap();
    let empty = sqlite_jsonb::from_json("{}").unwrap();
    for [hex, _, _, repaired] in BLOBS {
        let blob = bytes(hex);
        for written in [
            sqlite_jsonb::repair(&blob).unwrap().into_owned(),
            sqlite_jsonb::encode(&sqlite_jsonb::decode(&blob).unwrap()).unwrap(),
            sqlite_jsonb::replace(&blob, "$.absent", &one).unwrap(),
            sqlite_jsonb::remove(&blob, "$[0]").unwrap(),
            sqlite_jsonb::patch(&blob, &empty).unwrap(),
            sqlite_jsonb::patch(&empty, &blob).unwrap(),
            sqlite_jsonb::set(&empty, "$", &blob).unwrap(),
        ] {
            assert!(is_valid_to_sqlite(&written), "{repaired}");
            assert_eq!(ask::<String>("select json(?1)", [&written]).unwrap(), repaired);
        }
    }
}

#[test]
fn a_large_blob_is_repaired_when_an_edit_finds_an_invalid_element() {
    let mut blob = sqlite_jsonb::from_json(&format!(r#"[7,"{}",[8]]"#, "x".repeat(600))).unwrap();
    // Turn both integers into floats with no point.
    let last = blob.len() - 2;
    (blob[3], blob[last]) = (0x15, 0x15);
    let edited = sqlite_jsonb::remove(&blob, "$[1]").unwrap();
    assert!(is_valid_to_sqlite(&edited));
    assert_eq!(sqlite_jsonb::to_json(&edited).unwrap(), "[7.0,[8.0]]");
}

#[test]
fn a_control_character_in_a_text_is_read_but_not_valid() {
    let blob = bytes("27 6100");
    assert_eq!(sqlite_jsonb::decode(&blob).unwrap().as_str(), Some("a\0"));
    assert!(sqlite_jsonb::validate(&blob).is_err());
}
