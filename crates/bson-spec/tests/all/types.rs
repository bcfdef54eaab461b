use crate::{Doc, bytes};
use bson_spec::{
    BigDecimal, Binary, DateTime, Decimal128, ErrorKind, ObjectId, Regex, Timestamp, UuidOrder,
    Vector,
};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

const ID: &str = "65a1b2c3d4e5f60718293a4b";

#[test]
fn an_object_id_parses_prints_and_has_a_timestamp() {
    let id: ObjectId = ID.to_uppercase().parse().unwrap();
    assert_eq!(
        (id.to_string(), id.timestamp().to_string()),
        (ID.into(), "2024-01-12T21:44:35Z".into())
    );
    assert!(ID[1..].parse::<ObjectId>().is_err());
    assert_eq!(ObjectId::from_bytes([0xff; 12]).timestamp().to_string(), "2106-02-07T06:28:15Z");
}

#[test]
fn generated_ids_share_their_random_bytes_and_count_up() {
    let before = DateTime::now().millis() / 1000 * 1000;
    let [first, second] = [(); 2].map(|()| ObjectId::generate().unwrap());
    let counter =
        |id: ObjectId| id.bytes()[9..].iter().fold(0u32, |high, &low| high << 8 | u32::from(low));
    assert_eq!(
        (&first.bytes()[4..9], (counter(first) + 1) & 0xff_ffff),
        (&second.bytes()[4..9], counter(second))
    );
    assert!(first.timestamp().millis() >= before);
}

#[test]
fn dates_print_and_parse_over_their_whole_range() {
    for (millis, text) in [
        (-1, "1969-12-31T23:59:59.999Z"),
        (i64::MAX, "+292278994-08-17T07:12:55.807Z"),
        (i64::MIN, "-292275055-05-16T16:47:04.192Z"),
    ] {
        assert_eq!(
            (DateTime::from_millis(millis).to_string(), text.parse::<DateTime>().unwrap().millis()),
            (text.into(), millis)
        );
    }
    assert_eq!("1970-01-01T01:00:00+01:00".parse::<DateTime>().unwrap().millis(), 0);
    assert!(
        "1970-01-01T00:00:00.0001Z".parse::<DateTime>().is_err()
            && "2023-02-29T00:00:00Z".parse::<DateTime>().is_err()
    );
}

#[test]
fn decimals_compare_by_value_and_convert() {
    let decimal = |text: &str| text.parse::<Decimal128>().unwrap();
    let ascending =
        ["-Infinity", "-1E+3", "-0.5", "0", "1E-6176", "0.99", "1.0", "10", "9E+6144", "Infinity"]
            .map(decimal);
    assert!(ascending.windows(2).all(|pair| pair[0].compare(pair[1]) == Some(Ordering::Less)));
    assert!(
        decimal("1.0") != decimal("1.00")
            && decimal("1.0").compare(decimal("1.00")) == Some(Ordering::Equal)
    );
    assert_eq!(
        (decimal("-0").compare(decimal("0E+5")), decimal("NaN").compare(decimal("1"))),
        (Some(Ordering::Equal), None)
    );
    assert_eq!(
        (Decimal128::from(-5), Decimal128::from(0.1), decimal("19.90").to_f64()),
        (decimal("-5"), decimal("0.1"), 19.9)
    );
    assert_eq!(decimal("19.90").to_big_decimal(), Some(BigDecimal::new(1990, 2)));
    assert!(Decimal128::try_from(&BigDecimal::new(i128::MAX, 0)).is_err());
}

#[test]
fn uuids_have_four_byte_orders() {
    let uuid = bytes("00112233 4455 6677 8899aabbccddeeff").try_into().unwrap();
    for (order, subtype, hex) in [
        (UuidOrder::Standard, 4, "00112233445566778899aabbccddeeff"),
        (UuidOrder::PythonLegacy, 3, "00112233445566778899aabbccddeeff"),
        (UuidOrder::JavaLegacy, 3, "7766554433221100ffeeddccbbaa9988"),
        (UuidOrder::CSharpLegacy, 3, "33221100554477668899aabbccddeeff"),
    ] {
        assert_eq!(order.encode(uuid), Binary::new(subtype, bytes(hex)));
        assert_eq!(order.decode(&order.encode(uuid)).unwrap(), uuid);
        assert!(order.decode(&Binary::new(7 - subtype, uuid)).is_err());
    }
}

#[test]
fn vectors_convert_and_refuse_bad_padding() {
    for (vector, hex) in [
        (Vector::Int8(vec![-1, 7]), "0300 ff07"),
        (Vector::Float32(vec![1.0]), "2700 0000803f"),
        (Vector::PackedBit { bytes: vec![0xf8], padding: 3 }, "1003 f8"),
    ] {
        assert_eq!(Binary::try_from(&vector).unwrap(), Binary::new(9, bytes(hex)));
        assert_eq!(Vector::try_from(&Binary::new(9, bytes(hex))).unwrap(), vector);
    }
    assert!(
        ["1003 fc", "1001", "0301 00", "2700 00", "99 00", ""]
            .iter()
            .all(|hex| Vector::try_from(&Binary::new(9, bytes(hex))).is_err())
    );
}

#[test]
fn legacy_extended_json_is_read_only_on_request() {
    let legacy = r#"{"a":{"$type":"80","$binary":"AQI="},"b":{"$regex":"p","$options":"i"},"c":{"$date":5},
                     "d":{"$date":"1970-01-01T01:00:00+0100"},"e":{"$regex":{"$oid":"65a1b2c3d4e5f60718293a4b"}},"f":{"$type":"x"}}"#;
    let stored = bson_spec::Options::new().legacy_json(true).from_typed_json(legacy).unwrap();
    let modern = r#"{"a":{"$binary":{"base64":"AQI=","subType":"80"}},"b":{"$regularExpression":{"pattern":"p","options":"i"}},"c":{"$date":"1970-01-01T00:00:00.005Z"},"d":{"$date":"1970-01-01T00:00:00Z"},"e":{"$regex":{"$oid":"65a1b2c3d4e5f60718293a4b"}},"f":{"$type":"x"}}"#;
    assert_eq!(bson_spec::to_json(&stored).unwrap(), modern);
    assert_eq!(bson_spec::from_typed_json(legacy).unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn bson_crate_types_encode_to_the_same_bytes_and_round_trip() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Theirs(
        bson::oid::ObjectId,
        bson::DateTime,
        bson::Decimal128,
        bson::Timestamp,
        bson::Binary,
        bson::Uuid,
        bson::Document,
    );
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Ours(ObjectId, DateTime, Decimal128, Timestamp, Binary, Binary, bson_spec::Value);

    let scope = bson::JavaScriptCodeWithScope { code: "f".into(), scope: bson::doc! { "n": 1i64 } };
    let regex = bson::Regex { pattern: "p".try_into().unwrap(), options: "i".try_into().unwrap() };
    let theirs = Doc {
        v: Theirs(
            ID.parse().unwrap(),
            bson::DateTime::from_millis(-5),
            "1.50".parse().unwrap(),
            bson::Timestamp { time: u32::MAX, increment: 2 },
            bson::Binary { subtype: 0x80.into(), bytes: vec![1] },
            bson::Uuid::from_bytes([7; 16]),
            bson::doc! { "scope": scope, "regex": regex, "min": bson::Bson::MinKey, "code": bson::Bson::JavaScriptCode("g".into()) },
        ),
    };
    let stored = bson::serialize_to_vec(&theirs).unwrap();
    assert_eq!(bson_spec::to_vec(&theirs).unwrap(), stored);
    assert_eq!(bson_spec::from_slice::<Doc<Theirs>>(&stored).unwrap(), theirs);
    let ours: Doc<Ours> = bson_spec::from_slice(&stored).unwrap();
    assert_eq!(
        (ours.v.0.to_string(), ours.v.1.millis(), ours.v.2.to_string()),
        (ID.into(), -5, "1.50".into())
    );
    assert_eq!(bson_spec::from_value::<Regex>(&ours.v.6["regex"]).unwrap(), Regex::new("p", "i"));
    assert_eq!(bson_spec::to_vec(&ours).unwrap(), stored);
}

#[test]
fn plain_rust_types_accept_ids_and_dates() {
    let stored = bson_spec::to_vec(&Doc {
        v: (ID.parse::<ObjectId>().unwrap(), DateTime::from_millis(5), DateTime::from_millis(5)),
    })
    .unwrap();
    let read: Doc<(String, i64, String)> = bson_spec::from_slice(&stored).unwrap();
    assert_eq!(read.v, (ID.into(), 5, "1970-01-01T00:00:00.005Z".into()));
    assert!(
        bson_spec::from_slice::<Doc<(bool, i64, i64)>>(&stored)
            .unwrap_err()
            .to_string()
            .contains("$.v[0]")
    );
}

#[test]
fn bson_types_survive_in_a_flattened_value() {
    #[derive(Serialize, Deserialize)]
    struct Flattened {
        id: i32,
        #[serde(flatten)]
        point: Point,
        #[serde(flatten)]
        rest: std::collections::BTreeMap<String, bson_spec::Value>,
    }
    #[derive(Serialize, Deserialize)]
    struct Point {
        x: i32,
        y: i32,
    }
    let stored = bson_spec::from_typed_json(
        r#"{"id":1,"x":2,"y":3,"a":{"$oid":"65a1b2c3d4e5f60718293a4b"},"b":{"$date":"2020-01-02T03:04:05Z"},
            "c":{"$code":"f","$scope":{"n":{"$numberLong":"1"}}},"d":{"$binary":{"base64":"AQ==","subType":"80"}},
            "e":{"$dbPointer":{"$ref":"c","$id":{"$oid":"65a1b2c3d4e5f60718293a4b"}}},"f":{"$timestamp":{"t":1,"i":2}}}"#,
    )
    .unwrap();
    let read: Flattened = bson_spec::from_slice(&stored).unwrap();
    assert_eq!(bson_spec::to_vec(&read).unwrap(), stored);
}
