//! Symbols, and the length before a document.

use crate::bytes;
use fj2_jsonb::{Options, Value};
use serde::Serialize;

#[derive(Serialize)]
struct Doc {
    v: i32,
}

#[test]
fn each_document_for_dubbo_has_its_length_and_fresh_symbols() {
    let mut writer = fj2_jsonb::Options::new().names_as_symbols(true).stream_writer(Vec::new());
    (1..3).for_each(|v| writer.serialize(&Doc { v }).unwrap());
    assert_eq!(writer.finish().unwrap(), bytes("00000007 a67f4a760001a5 00000007 a67f4a760002a5"));
}

#[test]
fn a_symbol_may_have_any_number_and_may_be_defined_again() {
    // The keys bind 5, 0 and 1, rebind 0, and then use 0, 1 and 5.
    let stored =
        bytes("a6 7f4a6105 01 7f4a6200 02 7f4a6301 03 7f4a6400 04 7f00 05 7f01 06 7f05 07 a5");
    assert_eq!(
        fj2_jsonb::to_json(&stored).unwrap(),
        r#"{"a":1,"b":2,"c":3,"d":4,"d":5,"c":6,"a":7}"#
    );
}

#[test]
fn a_lookup_records_the_symbols_of_the_values_that_it_skips() {
    let json = r#"{"first":[{"inner":1},[2.5,"名"]],"second":{"inner":3}}"#;
    let stored = Options::new().names_as_symbols(true).from_json(json).unwrap();
    let found = fj2_jsonb::View::new(&stored).unwrap().path("$.second.inner").unwrap().unwrap();
    assert_eq!(found.as_i64().unwrap(), 3);
}

#[test]
fn the_dubbo_preset_writes_the_length_and_reads_with_or_without_it() {
    let dubbo = Options::dubbo();
    for value in [Value::from(0), Value::from(47), Value::from(2000), Value::from("text")] {
        let stored = dubbo.encode(&value).unwrap();
        assert_eq!(stored[..4], (stored.len() as u32 - 4).to_be_bytes());
        assert_eq!(dubbo.decode(&stored).unwrap(), value);
        assert_eq!(dubbo.decode(&stored[4..]).unwrap(), value);
        assert!(dubbo.decode(&stored[..stored.len() - 1]).is_err());
    }
}
