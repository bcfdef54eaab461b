#![cfg(test)]

use bson_spec::{BigDecimal, ErrorKind, Kind, Loss, Value, value};
use serde::de::{Deserialize, Deserializer, Visitor};
use serde_json::{Number, Value as Json};
use sqlite_jsonb::Jsonb;

#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Doc<T> {
    v: T,
}

fn json(text: &str) -> Json {
    text.parse().unwrap()
}

const LONG: [&str; 3] = ["12345678901234567.89", "12345678.123456789", "-0.10000000000000000001"];

macro_rules! keeps_every_digit {
    ($($krate:ident)*) => {$(
        #[test]
        fn $krate() {
            for text in LONG.into_iter().chain(["1.5", "-7", "0.30000000000000004"]) {
                let doc = Doc { v: json(text) };
                let stored = $krate::to_vec(&doc).unwrap();
                assert_eq!($krate::from_slice::<Doc<Json>>(&stored).unwrap(), doc);
                let number: Doc<Option<Number>> = $krate::from_slice(&stored).unwrap();
                assert_eq!(number.v.unwrap().to_string(), text);
                assert_eq!($krate::from_slice::<Json>(&stored).unwrap()["v"], doc.v);
            }
        }
    )*};
}

keeps_every_digit!(bson_spec fj2_jsonb smile_codec sqlite_jsonb);

#[test]
fn a_number_that_the_format_would_round_is_refused() {
    for text in LONG {
        let error = ydb_binaryjson::to_vec(&json(text)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Loss(Loss::Decimal));
    }
    let error = bson_spec::to_vec(&Doc { v: json("9223372036854775808") }).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Loss(Loss::Integer));
    let big = json("[123456789012345678901234567890123456789012345]");
    assert_eq!(smile_codec::from_slice::<Json>(&smile_codec::to_vec(&big).unwrap()).unwrap(), big);
}

#[test]
fn our_types_read_the_numbers_of_serde_json() {
    assert_eq!(serde_json::from_str::<Value>("[1.5]").unwrap(), value!([1.5]));
    for text in LONG {
        let value: Value = serde_json::from_str(text).unwrap();
        assert_eq!(value.kind(), Kind::Decimal);
        assert_eq!(Value::from(json(text)), value);
        assert_eq!(Json::try_from(value).unwrap(), json(text));
        assert_eq!(serde_json::from_str::<BigDecimal>(text).unwrap().to_string(), text);
    }
}

/// A type whose path is `bson::Bson`.
#[derive(Debug, PartialEq)]
struct Bson(f64);

impl<'de> Deserialize<'de> for Bson {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Bson(0.0))
    }
}

impl Visitor<'_> for Bson {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a double")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Self, E> {
        Ok(Self(value))
    }
}

#[test]
fn a_crate_that_is_only_called_bson_is_like_any_other() {
    assert_eq!(std::any::type_name::<Bson>(), "bson::Bson");
    let stored = fj2_jsonb::from_json("1.5").unwrap();
    assert_eq!(fj2_jsonb::from_slice::<Bson>(&stored).unwrap(), Bson(1.5));
}

#[test]
fn the_oldest_rusqlite_binds_and_reads_jsonb() {
    let database = rusqlite::Connection::open_in_memory().unwrap();
    let sql = "select jsonb_insert(?1, '$[#]', 3)";
    let list: Jsonb<Vec<i32>> = database.query_row(sql, [Jsonb([1, 2])], |row| row.get(0)).unwrap();
    assert_eq!(list.0, [1, 2, 3]);
}
