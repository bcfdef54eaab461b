//! Tests `strict_types`, which makes a field accept only its own type.

use crate::Doc;
use bjson::Format;
use bson_spec::{BigDecimal, DateTime, Instant, LocalDate, ObjectId, native};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Order {
    numbers: (u8, i64, f32, f64, char, Option<bool>),
    text: String,
    bytes: ByteBuf,
    id: uuid::Uuid,
    #[serde(with = "native")]
    paid: Instant,
    #[serde(with = "native")]
    due: LocalDate,
    #[serde(with = "native")]
    totals: Vec<BigDecimal>,
    state: Result<i32, ()>,
}

in_each_format!(
    #[test]
    fn what_to_vec_writes_is_read_back() {
        let order = Order {
            numbers: (1, -2, 3.0, 4.5, 'é', None),
            text: "tea".into(),
            bytes: ByteBuf::from([1, 2]),
            id: uuid::Uuid::max(),
            paid: Instant::new(5, 0).unwrap(),
            due: LocalDate::new(2020, 1, 2).unwrap(),
            totals: vec![BigDecimal::new(1991, 2), BigDecimal::new(5, 0)],
            state: Ok(1),
        };
        let strict = codec::Options::new().strict_types(true);
        assert_eq!(strict.from_value::<Order>(&strict.to_value(&order).unwrap()).unwrap(), order);
        assert_eq!(strict.from_slice::<Order>(&strict.to_vec(&order).unwrap()).unwrap(), order);
    }

    #[test]
    fn integers_and_floats_are_different_types_unless_the_format_has_only_one() {
        let strict = codec::Options::new().strict_types(true);
        let double = codec::to_vec(&Doc { v: 7.0 }).unwrap();
        assert_eq!(strict.from_slice::<Doc<i32>>(&double).is_ok(), FORMAT == Format::Ydb);
        let integer = codec::to_vec(&Doc { v: 7 }).unwrap();
        assert_eq!(strict.from_slice::<Doc<f64>>(&integer).is_ok(), FORMAT == Format::Ydb);
        assert!(strict.from_slice::<Doc<DateTime>>(&integer).is_err());
    }
);

#[track_caller]
fn only_lenient<T: DeserializeOwned>(typed_json: &str) {
    let stored = bson_spec::from_typed_json(&format!(r#"{{"v":{typed_json}}}"#)).unwrap();
    assert!(bson_spec::from_slice::<Doc<T>>(&stored).is_ok());
    let error = bson_spec::Options::new().strict_types(true).from_slice::<Doc<T>>(&stored).err();
    assert!(error.unwrap().message().contains("strict_types"));
}

#[test]
fn each_lenient_reading_becomes_an_error() {
    #[derive(Deserialize)]
    #[expect(dead_code)]
    struct Seconds(#[serde(with = "chrono::serde::ts_seconds")] chrono::DateTime<chrono::Utc>);
    #[derive(Deserialize)]
    #[expect(dead_code)]
    struct Compact(#[serde(with = "uuid::serde::compact")] uuid::Uuid);
    let binary = |subtype| {
        format!(r#"{{"$binary":{{"base64":"AAAAAAAAAAAAAAAAAAAAAA==","subType":"0{subtype}"}}}}"#)
    };
    only_lenient::<Seconds>(r#"{"$date":"2020-01-02T03:04:05Z"}"#);
    only_lenient::<Compact>(&binary(3));
    only_lenient::<ByteBuf>(&binary(6));
    only_lenient::<uuid::Uuid>(&binary(6));
    only_lenient::<String>(&binary(6));
    only_lenient::<String>(r#"{"$regularExpression":{"pattern":"a","options":""}}"#);
    only_lenient::<String>(r#"{"$code":"f()"}"#);
    only_lenient::<String>(r#"{"$oid":"65a1b2c3d4e5f60718293a4b"}"#);
    only_lenient::<f64>(r#"{"$numberDecimal":"1.5"}"#);
    only_lenient::<ObjectId>(r#""65a1b2c3d4e5f60718293a4b""#);
    only_lenient::<::bson::oid::ObjectId>(r#""65a1b2c3d4e5f60718293a4b""#);
    only_lenient::<DateTime>(r#"{"$numberDecimal":"5"}"#);
    only_lenient::<Doc<i32>>("[1]");
}
