//! Our types in the `bson` crate's serializers, and its types in ours.

use crate::Doc;
use bjson::{ErrorKind, Format, Kind, Loss};
use bson::serde_helpers::HumanReadable;
use bson::spec::BinarySubtype;
use bson::{
    Bson, RawArray, RawArrayBuf, RawBson, RawBsonRef, RawDocument, RawDocumentBuf, doc, rawdoc,
};
use bson_spec::{
    BigDecimal, BigInt, Binary, DateTime, Decimal128, Instant, LocalDate, ObjectId, Value,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::fmt::Debug;
use std::net::Ipv4Addr;

/// Returns a document with every BSON type.
fn every_type() -> Vec<u8> {
    bson_spec::from_typed_json(
        r#"{"double":1.5,"string":"é","document":{"a":{"$numberLong":"1"}},"array":[1,[{}]],
        "bytes":{"$binary":{"base64":"AQI=","subType":"00"}},"old":{"$binary":{"base64":"AQI=","subType":"02"}},
        "user":{"$binary":{"base64":"AQI=","subType":"80"}},"undefined":{"$undefined":true},
        "id":{"$oid":"65a1b2c3d4e5f60718293a4b"},"bool":true,"date":{"$date":{"$numberLong":"-5"}},
        "recent":{"$date":"2020-01-02T03:04:05.006Z"},"null":null,
        "regex":{"$regularExpression":{"pattern":"a+","options":"im"}},
        "pointer":{"$dbPointer":{"$ref":"c","$id":{"$oid":"65a1b2c3d4e5f60718293a4b"}}},
        "code":{"$code":"f()"},"symbol":{"$symbol":"s"},"scope":{"$code":"g()","$scope":{"n":1}},
        "int":7,"timestamp":{"$timestamp":{"t":4294967295,"i":2}},"long":{"$numberLong":"7"},
        "decimal":{"$numberDecimal":"19.90"},"min":{"$minKey":1},"max":{"$maxKey":1}}"#,
    )
    .unwrap()
}

/// Checks that both crates write the same bytes for `value`, and that we can read
/// them back.
#[track_caller]
fn same_bytes<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) -> Vec<u8> {
    let theirs = bson::serialize_to_vec(&value).unwrap();
    assert_eq!(bson_spec::to_vec(&value).unwrap(), theirs, "{value:?}");
    assert_eq!(bson_spec::from_slice::<T>(&theirs).unwrap(), value);
    theirs
}

#[test]
fn raw_values_give_the_crates_bytes_both_ways() {
    let all = RawDocumentBuf::from_bytes(every_type()).unwrap();
    assert_eq!(same_bytes(all.clone()), every_type());
    same_bytes(Doc { v: all.clone() });
    same_bytes(Doc {
        v: Some(vec![all.get_array("array").unwrap().to_owned(), RawArrayBuf::new()]),
    });
    for member in &all {
        let (key, value) = member.unwrap();
        let stored = same_bytes(Doc { v: RawBson::from(value) });
        let borrowed: Doc<RawBsonRef<'_>> = bson_spec::from_slice(&stored).unwrap();
        assert_eq!(borrowed.v, value, "{key:?}");
        assert_eq!(bson_spec::to_vec(&borrowed).unwrap(), stored);
    }
}

#[test]
fn borrowed_raw_documents_point_into_the_input_and_keep_odd_bytes() {
    // The array's key is not "0", and the inner document only looks like a wrapper.
    let mut stored = rawdoc! { "v": [{ "$oid": "no" }, [1]] }.into_bytes();
    let key = stored.iter().rposition(|&byte| byte == b'0').unwrap();
    stored[key] = b'x';
    let read: Doc<(&RawDocument, &RawArray)> = bson_spec::from_slice(&stored).unwrap();
    assert!(stored.as_ptr_range().contains(&read.v.1.as_bytes().as_ptr()));
    assert_eq!(bson_spec::to_vec(&read).unwrap(), stored);
}

#[test]
fn a_raw_document_that_is_not_valid_is_an_error_both_ways() {
    let mut stored = rawdoc! { "v": { "flag": true } }.into_bytes();
    let flag = stored.len() - 3;
    stored[flag] = 2;
    assert_eq!(
        bson_spec::from_slice::<Doc<RawDocumentBuf>>(&stored).unwrap_err().path(),
        "$.v.flag"
    );
    let damaged = Doc { v: RawDocumentBuf::from_bytes(stored).unwrap() };
    assert_eq!(bson_spec::to_vec(&damaged).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(
        bson_spec::to_vec(&RawArrayBuf::new()).unwrap_err().kind(),
        ErrorKind::Loss(Loss::Root)
    );
}

#[test]
fn human_readable_gives_the_crates_bytes_and_ends_with_its_value() {
    let host = Ipv4Addr::LOCALHOST;
    let id = bson::oid::ObjectId::from_bytes([7; 12]);
    let stored =
        same_bytes(Doc { v: (HumanReadable((host, id, ObjectId::from_bytes([8; 12]))), host) });
    let value = bson_spec::decode(&stored).unwrap();
    assert!(value["v"][0][0] == "127.0.0.1" && value["v"][1].is_array());
    same_bytes(Doc { v: HumanReadable(bson::Uuid::from_bytes([7; 16])) });
}

#[test]
fn the_crates_documents_come_through_with_every_type() {
    let document = bson::Document::from_reader(&*every_type()).unwrap();
    assert_eq!(same_bytes(document), every_type());
    // Its text would lose the payload of this NaN.
    same_bytes(Doc { v: bson::Decimal128::from_bytes((0x7c << 120 | 5u128).to_le_bytes()) });
}

/// Checks that the `bson` crate writes and reads `v` the same way as we do, both as
/// bytes and as a `Document`.
#[track_caller]
fn through_the_crate<T: Serialize + DeserializeOwned + PartialEq + Debug>(v: T) {
    let doc = Doc { v };
    let stored = bson_spec::to_vec(&doc).unwrap();
    assert_eq!(bson::serialize_to_vec(&doc).unwrap(), stored, "{doc:?}");
    assert_eq!(bson::deserialize_from_slice::<Doc<T>>(&stored).unwrap(), doc);
    let document = bson::serialize_to_document(&doc).unwrap();
    assert_eq!(document.to_vec().unwrap(), stored, "{doc:?}");
    assert_eq!(bson::deserialize_from_document::<Doc<T>>(document).unwrap(), doc);
}

#[test]
fn our_types_are_their_own_bson_types_in_the_crate() {
    let id = ObjectId::from_bytes([7; 12]);
    through_the_crate((id, DateTime::from_millis(-5), DateTime::from_millis(1_700_000_000_123)));
    through_the_crate(("19.90".parse::<Decimal128>().unwrap(), BigDecimal::new(1990, 2)));
    through_the_crate([0, 2, 4, 0x80].map(|subtype| Binary::new(subtype, [1; 16])));
    through_the_crate((
        bson_spec::Regex::new("a+", "mi"),
        bson_spec::Timestamp { time: u32::MAX, increment: 2 },
    ));
    through_the_crate(bson_spec::DbPointer { namespace: "c".into(), id });
    through_the_crate((
        Instant::new(5, 6_000_000).unwrap(),
        BigInt::from(7),
        BigInt::from(i64::MAX),
    ));
    through_the_crate(bson_spec::decode(&every_type()).unwrap());
}

#[test]
fn a_type_that_bson_lacks_stays_whole_in_the_crate() {
    let doc = Doc { v: (LocalDate::new(2020, 1, 2).unwrap(), BigInt::from(u128::MAX)) };
    let stored = bson::serialize_to_vec(&doc).unwrap();
    assert_eq!(bson::deserialize_from_slice::<Doc<(LocalDate, BigInt)>>(&stored).unwrap(), doc);
}

#[test]
fn native_fields_are_their_bson_types_in_the_crate() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Row(
        #[serde(with = "bson_spec::native")] uuid::Uuid,
        #[serde(with = "bson_spec::native")] jiff::Timestamp,
        #[serde(with = "bson_spec::native")] jiff::civil::Date,
        #[serde(with = "bson_spec::native")] rust_decimal::Decimal,
    );
    let row = |paid| {
        Row(
            uuid::Uuid::max(),
            paid,
            jiff::civil::date(2020, 1, 2),
            rust_decimal::Decimal::new(1990, 2),
        )
    };
    through_the_crate(row(jiff::Timestamp::from_millisecond(1500).unwrap()));
    let finer = Doc { v: row(jiff::Timestamp::from_nanosecond(1).unwrap()) };
    assert!(bson::serialize_to_vec(&finer).is_err());
}

#[test]
fn our_types_are_wrappers_in_serde_json() {
    let ours = (
        ObjectId::from_bytes([0xab; 12]),
        DateTime::from_millis(5),
        "19.90".parse::<Decimal128>().unwrap(),
        Binary::new(0x80, [1, 2]),
    );
    let json = concat!(
        r#"[{"$oid":"abababababababababababab"},{"$date":{"$numberLong":"5"}},"#,
        r#"{"$numberDecimal":"19.90"},{"$binary":{"base64":"AQI=","subType":"80"}}]"#
    );
    assert_eq!(serde_json::to_string(&ours).unwrap(), json);
    assert_eq!(
        serde_json::from_str::<(ObjectId, DateTime, Decimal128, Binary)>(json).unwrap(),
        ours
    );
    let stored = bson_spec::to_vec(&Doc { v: &ours }).unwrap();
    assert_eq!(
        bson_spec::from_slice::<Doc<serde_json::Value>>(&stored).unwrap().v.to_string(),
        json
    );
}

#[test]
fn a_struct_may_read_the_wrapper_of_a_scalar() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Id {
        #[serde(rename = "$oid")]
        hex: String,
    }
    let stored = bson_spec::to_vec(&Doc { v: (ObjectId::from_bytes([0xab; 12]), 7) }).unwrap();
    assert_eq!(
        bson_spec::from_slice::<Doc<(Id, i32)>>(&stored).unwrap().v,
        (Id { hex: "ab".repeat(12) }, 7)
    );
}

#[test]
fn a_uuid_does_not_take_the_bytes_of_subtype_3() {
    let stored = |subtype| bson_spec::to_vec(&Doc { v: Binary::new(subtype, [7; 16]) }).unwrap();
    assert_eq!(
        bson_spec::from_slice::<Doc<uuid::Uuid>>(&stored(4)).unwrap().v.as_bytes(),
        &[7; 16]
    );
    let legacy = stored(3);
    for error in [
        bson_spec::from_slice::<Doc<uuid::Uuid>>(&legacy).unwrap_err(),
        bson_spec::Options::new()
            .human_readable(true)
            .from_slice::<Doc<uuid::Uuid>>(&legacy)
            .unwrap_err(),
        bson_spec::from_value::<Doc<uuid::Uuid>>(&bson_spec::decode(&legacy).unwrap()).unwrap_err(),
    ] {
        assert!(error.message().contains("UuidOrder") && error.path() == "$.v", "{error}");
    }
    assert!(bson_spec::from_slice::<Doc<bson::Uuid>>(&legacy).is_err());
    assert_eq!(bson_spec::from_slice::<Doc<&[u8]>>(&legacy).unwrap().v, [7; 16]);
}

/// These tests are in their own module because the macro creates a module named
/// `bson`, like the crate.
mod raw_documents {
    use super::*;

    in_each_format!(
        #[test]
        fn a_raw_document_is_written_as_its_values_and_comes_back() {
            let raw =
                rawdoc! { "a": [1, { "b": "é" }, []], "c": { "d": null }, "e": 1.5, "f": true };
            let stored = codec::to_vec(&Doc { v: &raw }).unwrap();
            assert_eq!(
                codec::to_json(&stored).unwrap(),
                r#"{"v":{"a":[1,{"b":"é"},[]],"c":{"d":null},"e":1.5,"f":true}}"#
            );
            assert_eq!(codec::from_slice::<Doc<RawDocumentBuf>>(&stored).unwrap().v, raw);
            assert_eq!(
                codec::from_value::<RawDocumentBuf>(&codec::to_value(&raw).unwrap()).unwrap(),
                raw
            );
        }

        #[test]
        fn what_a_format_lacks_in_a_raw_document_is_a_loss() {
            let has_bytes = !matches!(FORMAT, Format::Sqlite | Format::Ydb);
            let bytes = ::bson::Binary { subtype: BinarySubtype::Generic, bytes: vec![1, 200] };
            for (value, kind, is_held) in [
                (
                    Bson::ObjectId(::bson::oid::ObjectId::from_bytes([7; 12])),
                    Kind::ObjectId,
                    FORMAT == Format::Bson,
                ),
                (
                    ::bson::DateTime::from_millis(5).into(),
                    Kind::DateTime,
                    matches!(FORMAT, Format::Bson | Format::Fj2),
                ),
                (bytes.into(), Kind::Bytes, has_bytes),
            ] {
                let raw = RawDocumentBuf::try_from(&doc! { "a": value }).unwrap();
                match codec::to_vec(&raw) {
                    Ok(stored) => assert!(
                        is_held && codec::from_slice::<RawDocumentBuf>(&stored).unwrap() == raw
                    ),
                    Err(error) => {
                        assert!(
                            !is_held && error.kind() == ErrorKind::Loss(Loss::Type(kind)),
                            "{error}"
                        );
                        assert_eq!(error.path(), "$.a");
                    }
                }
            }
        }

        #[test]
        fn a_raw_document_that_was_stored_as_bytes_is_read() {
            let raw = rawdoc! { "a": 1 };
            let Ok(stored) =
                codec::encode(&bson_spec::value!({ "v": Binary::new(0, raw.as_bytes()) }))
            else {
                return assert!(matches!(FORMAT, Format::Sqlite | Format::Ydb));
            };
            assert_eq!(codec::from_slice::<Doc<RawDocumentBuf>>(&stored).unwrap().v, raw);
        }
    );
}

#[test]
fn a_java_decimal_reaches_the_crate_as_a_decimal() {
    let total: bson::Decimal128 = "19.90".parse().unwrap();
    assert_eq!(
        smile_codec::from_slice::<bson::Decimal128>(&smile_codec::to_vec(&total).unwrap()).unwrap(),
        total
    );
    assert_eq!(
        fj2_jsonb::from_slice::<bson::Decimal128>(&fj2_jsonb::to_vec(&total).unwrap()).unwrap(),
        total
    );
    assert!(
        Value::from(BigDecimal::new(1990, 2)).eq_by_value(&bson_spec::to_value(&total).unwrap())
    );
}
