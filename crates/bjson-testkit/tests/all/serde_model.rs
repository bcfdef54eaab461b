use crate::{Doc, bytes};
use bjson::{ErrorKind, Format, Loss};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_json::json;
use std::collections::BTreeMap;
use std::fmt::Debug;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum External {
    Unit,
    Newtype(i32),
    Tuple(i32, String),
    Struct { a: bool, b: Option<Box<External>> },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Internal {
    Unit,
    Newtype(Point),
    Struct { id: u32, ratio: f64 },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Unit,
    Newtype(String),
    Tuple(i64, bool),
    Struct { x: u8 },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Nothing,
    Whole(i64),
    Fraction(f64),
    Text(String),
    List(Vec<Untagged>),
    Place(Point),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Point {
    x: i32,
    y: i32,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Flattened<T> {
    id: u16,
    #[serde(flatten)]
    point: Point,
    #[serde(flatten)]
    rest: BTreeMap<String, T>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Metres(i32);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Marker;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Pair(i8, String);

in_each_format!(
    #[track_caller]
    fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(v: T) {
        let doc = Doc { v };
        assert_eq!(codec::from_slice::<Doc<T>>(&codec::to_vec(&doc).unwrap()).unwrap(), doc);
        assert_eq!(codec::from_value::<Doc<T>>(&codec::to_value(&doc).unwrap()).unwrap(), doc);
    }

    /// Checks that `v` survives a round trip and has the same shape as in
    /// `serde_json`.
    #[track_caller]
    fn like_json<T: Serialize + DeserializeOwned + PartialEq + Debug>(v: T) {
        let json = codec::to_json(&codec::to_vec(&Doc { v: &v }).unwrap()).unwrap();
        assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap(), json!({ "v": v }));
        round_trip(v);
    }

    #[test]
    fn scalars_come_back() {
        like_json((
            true,
            false,
            (),
            Marker,
            i8::MIN,
            i16::MIN,
            i32::MIN,
            u8::MAX,
            u16::MAX,
            u32::MAX,
        ));
        like_json((0.5f32, -1.25e-300, 'a', 'é', '😀', String::new(), "é".repeat(300)));
        round_trip((0.1f32, f32::MAX, f64::MIN_POSITIVE, 1i64 << 53, i64::MIN, 7i128, 7u128));
    }

    #[test]
    fn containers_come_back() {
        like_json((
            Some(1),
            None::<i32>,
            vec![vec![1, 2], vec![]],
            [[0.5; 2]; 3],
            Pair(-1, "x".into()),
        ));
        like_json((0..1500).collect::<Vec<i32>>());
        like_json(BTreeMap::from([
            ("".to_string(), 1),
            ("a.b".into(), 2),
            ("größe".into(), 3),
            ("\"名\"".into(), 4),
        ]));
    }

    #[test]
    fn every_kind_of_enum_comes_back() {
        let nested = External::Struct { a: true, b: Some(Box::new(External::Unit)) };
        like_json([External::Unit, External::Newtype(1), External::Tuple(2, "x".into()), nested]);
        like_json([
            Internal::Unit,
            Internal::Newtype(Point { x: 1, y: 2 }),
            Internal::Struct { id: 3, ratio: 0.5 },
        ]);
        like_json([
            Adjacent::Unit,
            Adjacent::Newtype("x".into()),
            Adjacent::Tuple(1, true),
            Adjacent::Struct { x: 9 },
        ]);
        let list =
            Untagged::List(vec![Untagged::Whole(-4), Untagged::Fraction(0.25), Untagged::Nothing]);
        like_json([list, Untagged::Text("x".into()), Untagged::Place(Point { x: 1, y: 2 })]);
    }

    #[test]
    fn flattened_fields_come_back() {
        like_json(Flattened {
            id: 1,
            point: Point { x: 2, y: 3 },
            rest: BTreeMap::from([("z".into(), vec![4])]),
        });
    }

    #[test]
    fn keys_of_other_types_become_text_and_come_back() {
        like_json(BTreeMap::from([(-1i64, 1), (i64::MAX, 2)]));
        like_json((
            BTreeMap::from([(Metres(5), 1)]),
            BTreeMap::from([(true, 1)]),
            BTreeMap::from([('é', 1)]),
        ));
        like_json(BTreeMap::from([(External::Unit, 1)]));
        round_trip(BTreeMap::from([(u128::MAX, 1)]));
    }

    #[test]
    fn a_key_with_no_text_is_a_loss_except_in_fastjson2() {
        let map = BTreeMap::from([((1, 2), 3)]);
        match FORMAT {
            Format::Fj2 => round_trip(map),
            _ => {
                assert_eq!(codec::to_vec(&map).unwrap_err().kind(), ErrorKind::Loss(Loss::Key));
                let lossy = codec::Options::new().lossy(true).to_vec(&map).unwrap();
                assert_eq!(codec::to_json(&lossy).unwrap(), r#"{"[1, 2]":3}"#);
            }
        }
    }

    #[test]
    fn bytes_come_back() {
        round_trip((
            ByteBuf::new(),
            ByteBuf::from([0, 127, 128, 255]),
            ByteBuf::from(vec![7; 300]),
        ));
        let stored = codec::to_vec(&Doc { v: ByteBuf::from([1, 2]) }).unwrap();
        assert_eq!(codec::from_slice::<Doc<Vec<u8>>>(&stored).unwrap().v, [1, 2]);
    }

    #[test]
    fn wide_integers_come_back_or_are_a_loss() {
        if matches!(FORMAT, Format::Bson | Format::Ydb) {
            for error in [codec::to_vec(&Doc { v: u64::MAX }), codec::to_vec(&Doc { v: i128::MAX })]
                .map(Result::unwrap_err)
            {
                assert_eq!((error.kind(), &*error.path()), (ErrorKind::Loss(Loss::Integer), "$.v"));
            }
        } else {
            round_trip((u64::MAX, i128::MIN, i128::MAX, u128::MAX));
        }
        match FORMAT {
            Format::Ydb => round_trip((1u64 << 63, 1u128 << 100, -(1i128 << 100))),
            _ => round_trip(i64::MAX as u64),
        }
        assert_eq!(codec::to_vec(&Doc { v: 1u64 << 63 }).is_err(), FORMAT == Format::Bson);
    }

    #[test]
    fn a_whole_float_is_valid_and_comes_back() {
        let stored = codec::to_vec(&Doc { v: 3.0 }).unwrap();
        codec::validate(&stored).unwrap();
        assert_eq!(codec::from_slice::<Doc<f64>>(&stored).unwrap().v, 3.0);
        assert_eq!(
            codec::from_slice::<Doc<serde_json::Value>>(&stored).unwrap().v.is_f64(),
            FORMAT != Format::Ydb
        );
    }

    #[test]
    fn a_newtype_struct_is_transparent() {
        let plain = codec::to_vec(&Doc { v: 5 }).unwrap();
        assert_eq!(codec::to_vec(&Doc { v: Metres(5) }).unwrap(), plain);
        assert_eq!(codec::from_slice::<Doc<Metres>>(&plain).unwrap().v, Metres(5));
    }

    #[test]
    fn any_json_comes_back_through_deserialize_any() {
        let json =
            json!({ "v": [[1, [2.5, []], -3], [[["x\n"]]], { "a": { "b": [null, true] } }] });
        like_json(json.clone());
        assert_eq!(
            codec::from_slice::<serde_json::Value>(&codec::from_json(&json.to_string()).unwrap())
                .unwrap(),
            json
        );
    }

    #[test]
    fn raw_json_is_written_as_its_value() {
        let raw = serde_json::value::RawValue::from_string("[1, true]".into()).unwrap();
        assert_eq!(
            codec::to_json(&codec::to_vec(&Doc { v: raw }).unwrap()).unwrap(),
            r#"{"v":[1,true]}"#
        );
    }

    #[test]
    fn unknown_fields_are_skipped() {
        let stored =
            codec::from_json(r#"{"a":[{"x":9}],"x":1,"b":{"c":"d"},"y":2,"z":null}"#).unwrap();
        assert_eq!(codec::from_slice::<Point>(&stored).unwrap(), Point { x: 1, y: 2 });
        codec::from_slice::<IgnoredAny>(&stored).unwrap();
    }

    #[test]
    fn strings_are_borrowed() {
        let stored = codec::to_vec(&Doc { v: ("plain", "名前", "x".repeat(100)) }).unwrap();
        let Doc { v: (short, wide, long) } =
            codec::from_slice::<Doc<(&str, &str, &str)>>(&stored).unwrap();
        assert_eq!((short, wide, long.len()), ("plain", "名前", 100));
        assert!(stored.as_ptr_range().contains(&wide.as_ptr()));
    }

    #[test]
    fn an_error_names_the_path_and_what_was_expected() {
        let stored = codec::from_json(r#"{"v":[{"x":1,"y":2},{"x":1,"y":"two"}]}"#).unwrap();
        let error = codec::from_slice::<Doc<Vec<Point>>>(&stored).unwrap_err();
        assert_eq!((error.kind(), &*error.path()), (ErrorKind::Mismatch, "$.v[1].y"));
        assert!(error.to_string().contains("expected i32") && error.offset().is_some(), "{error}");
        for (json, message) in [
            ("[1,2,3]", "more items"),
            ("[1]", "invalid length 1"),
            ("[1,300]", "expected u8"),
            ("[1,1.5]", "expected u8"),
        ] {
            let stored = codec::from_json(&format!("{{\"v\":{json}}}")).unwrap();
            let error = codec::from_slice::<Doc<(u8, u8)>>(&stored).unwrap_err();
            assert!(error.to_string().contains(message), "{error}");
        }
    }

    #[test]
    fn trailing_bytes_are_an_error() {
        let stored = [codec::to_vec(&Doc { v: 1 }).unwrap(), vec![0x21]].concat();
        let error = codec::from_slice::<Doc<i32>>(&stored).unwrap_err();
        assert_eq!(
            error.kind(),
            if FORMAT == Format::Ydb { ErrorKind::Invalid } else { ErrorKind::Trailing }
        );
    }

    #[test]
    fn readers_writers_and_buffers_give_the_same_bytes() {
        let (doc, mut written, mut buffer) =
            (Doc { v: vec!["a".to_string(); 20] }, Vec::new(), b"before".to_vec());
        codec::to_writer(&mut written, &doc).unwrap();
        assert!(codec::append(&doc, &mut buffer).unwrap().is_empty());
        assert_eq!(buffer, [b"before", &*codec::to_vec(&doc).unwrap()].concat());
        assert_eq!(codec::from_reader::<_, Doc<Vec<String>>>(&*written).unwrap(), doc);
    }

    #[test]
    fn a_failed_append_leaves_the_buffer_as_it_was() {
        let (cell, mut buffer) = (std::cell::RefCell::new(1), b"before".to_vec());
        let _borrowed = cell.borrow_mut();
        assert_eq!(
            codec::append(&Doc { v: (1, &cell) }, &mut buffer).unwrap_err().path(),
            "$.v[1]"
        );
        assert_eq!(buffer, b"before");
    }
);

#[test]
fn bytes_are_borrowed_where_they_are_stored_as_they_are() {
    let doc = Doc { v: serde_bytes::Bytes::new(&[1, 255]) };
    assert_eq!(
        bson_spec::from_slice::<Doc<&[u8]>>(&bson_spec::to_vec(&doc).unwrap()).unwrap().v,
        [1, 255]
    );
    assert_eq!(
        fj2_jsonb::from_slice::<Doc<&[u8]>>(&fj2_jsonb::to_vec(&doc).unwrap()).unwrap().v,
        [1, 255]
    );
    let raw = smile_codec::Options::new().raw_binary(true).to_vec(&doc).unwrap();
    assert_eq!(smile_codec::from_slice::<Doc<&[u8]>>(&raw).unwrap().v, [1, 255]);
}

#[test]
fn a_skipped_field_still_defines_its_names_values_and_symbols() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Wanted {
        name: String,
    }
    let (json, wanted) =
        (r#"{"skipped":{"name":"shared"},"name":"shared"}"#, Wanted { name: "shared".into() });
    let smile = smile_codec::Options::new().shared_values(true).from_json(json).unwrap();
    assert!(smile.ends_with(&bytes("41 01 fb")));
    assert_eq!(smile_codec::from_slice::<Wanted>(&smile).unwrap(), wanted);
    let fj2 = fj2_jsonb::Options::new().names_as_symbols(true).from_json(json).unwrap();
    assert!(fj2.ends_with(&bytes("7f01 4f736861726564 a5")));
    assert_eq!(fj2_jsonb::from_slice::<Wanted>(&fj2).unwrap(), wanted);
}

#[test]
fn fields_known_by_address_give_the_bytes_of_keys_known_by_text() {
    #[derive(Serialize)]
    struct Row {
        id: i32,
        extra: BTreeMap<String, i32>,
    }
    let rows: Vec<Row> = (0..3000)
        .map(|id| Row { id, extra: BTreeMap::from([(format!("k{}", id % 1300), id)]) })
        .collect();
    let json = serde_json::to_string(&rows).unwrap();
    assert_eq!(smile_codec::to_vec(&rows).unwrap(), smile_codec::from_json(&json).unwrap());
    assert_eq!(ydb_binaryjson::to_vec(&rows).unwrap(), ydb_binaryjson::from_json(&json).unwrap());
}
