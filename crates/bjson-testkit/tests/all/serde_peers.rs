//! The special types of `serde_json`, `bson` and `serde-smile`, and `erased_serde`.

use crate::Doc;
use bjson::{Format, Kind};
use bson_spec::{Binary, value};
use serde_json::value::RawValue;
use serde_smile::value::{BigDecimal, BigInteger};

in_each_format!(
    #[test]
    fn a_raw_value_goes_both_ways() {
        let json = r#"{"a":[1,2.5,"é\n",null],"b":{}}"#;
        let stored =
            codec::to_vec(&Doc { v: RawValue::from_string(json.into()).unwrap() }).unwrap();
        assert_eq!(codec::from_slice::<Doc<Box<RawValue>>>(&stored).unwrap().v.get(), json);
        let value = codec::decode(&stored).unwrap();
        assert_eq!(
            codec::Options::new().from_value::<Doc<Box<RawValue>>>(&value).unwrap().v.get(),
            json
        );
    }

    #[test]
    fn utf8_lossy_repairs_only_its_own_content() {
        let mut stored = codec::from_json(r#"{"v":["é","ü"]}"#).unwrap();
        if FORMAT == Format::Fj2 {
            stored = crate::bytes("a6 4a76 96 7a02c3a9 7a02c3bc a5");
        }
        stored.iter_mut().filter(|byte| **byte == 0xc3).for_each(|byte| *byte = b'?');
        let read: ::bson::Utf8Lossy<Doc<[String; 2]>> = codec::from_slice(&stored).unwrap();
        assert_eq!(read.0.v, ["?\u{fffd}"; 2]);
        assert!(codec::from_slice::<Doc<(::bson::Utf8Lossy<String>, String)>>(&stored).is_err());
        assert!(codec::from_slice::<Doc<[String; 2]>>(&stored).is_err());
    }

    #[test]
    fn the_big_numbers_of_serde_smile_go_both_ways() {
        let integer = |bytes: &[u8]| BigInteger::from_be_bytes(bytes.into());
        let doc = Doc { v: (integer(&[0xfb]), BigDecimal::new(integer(&[0x07, 0xc7]), 2)) };
        let stored = codec::to_vec(&doc).unwrap();
        let value = codec::decode(&stored).unwrap();
        assert!(value.eq_by_value(&value!({ "v": [-5, 19.91] })), "{value}");
        assert_eq!(codec::from_slice(&stored).ok(), Some(doc));
    }

    #[test]
    fn a_value_with_bytes_passes_through_erased_serde() {
        let value = value!({ "v": Binary::new(Binary::GENERIC, [1, 2]) });
        let options = codec::Options::new().lossy(true);
        let erased: &dyn erased_serde::Serialize = &value;
        assert_eq!(options.to_vec(erased).unwrap(), options.to_vec(&value).unwrap());
    }
);

#[test]
fn the_value_of_serde_smile_has_the_same_bytes_in_both_crates() {
    let typed = r#"[1,{"$numberLong":"5000000000"},{"$numberFloat":"1.5"},2.5,{"$bigInteger":"-7"},
        {"$bigDecimal":{"unscaled":"1990","scale":2}},{"$binary":{"base64":"AQI=","subType":"00"}}]"#;
    let stored = smile_codec::from_typed_json(typed).unwrap();
    let theirs: serde_smile::value::Value = serde_smile::from_slice(&stored).unwrap();
    assert_eq!(smile_codec::from_slice::<serde_smile::value::Value>(&stored).unwrap(), theirs);
    assert_eq!(smile_codec::to_vec(&theirs).unwrap(), stored);
    assert_eq!(smile_codec::decode(&stored).unwrap()[5].kind(), Kind::Decimal);
}

#[test]
fn our_scalars_reach_the_bson_crate_through_erased_serde() {
    let doc = Doc { v: (bson_spec::ObjectId::from_bytes([7; 12]), Binary::new(0, [1])) };
    let erased: &dyn erased_serde::Serialize = &doc;
    assert_eq!(::bson::serialize_to_vec(&erased).unwrap(), bson_spec::to_vec(&doc).unwrap());
}
