//! Tests `serde_json`'s `RawValue`. Anything read into one is either written
//! back as the same value or rejected.

use crate::Doc;
use bjson::{ErrorKind, Format};
use serde_json::value::RawValue;

type Raw = Doc<Box<RawValue>>;

fn raw(json: &str) -> Raw {
    Doc { v: RawValue::from_string(json.into()).unwrap() }
}

in_each_format!(
    #[test]
    fn a_value_comes_back_from_a_raw_value_or_is_refused() {
        let decimal = |unscaled, scale| {
            format!(r#"{{"$bigDecimal":{{"unscaled":"{unscaled}","scale":{scale}}}}}"#)
        };
        let mut kept = 0;
        for (typed, is_plain) in [
            (decimal("19900000000000000001", 18), FORMAT != Format::Bson),
            (decimal("12345678901234567890123", 23), FORMAT != Format::Bson),
            (decimal("1", -400), FORMAT != Format::Bson),
            (r#"[2.5,3.0,1e300,-7,"é\n",{"$map":[["$oid","x"]]}]"#.into(), true),
            (r#"{"$oid":"65a1b2c3d4e5f60718293a4b"}"#.into(), false),
            (r#"{"$date":"2020-01-02T03:04:05Z"}"#.into(), false),
            (r#"{"$binary":{"base64":"AQI=","subType":"00"}}"#.into(), false),
            (r#"{"$typed":{"name":"a.B","value":{}}}"#.into(), false),
            (r#"{"$numberDouble":"NaN"}"#.into(), false),
        ] {
            let Ok(stored) = codec::from_typed_json(&format!(r#"{{"v":[{typed}]}}"#)) else {
                continue;
            };
            let read = codec::from_slice::<Raw>(&stored);
            if is_plain {
                let written = codec::to_vec(&read.unwrap()).unwrap();
                assert_eq!(codec::decode(&written).unwrap(), codec::decode(&stored).unwrap());
                kept += 1;
            } else {
                let error = read.unwrap_err();
                assert!(matches!(error.kind(), ErrorKind::Loss(_)), "{error}");
                assert!(error.message().contains("read a Value"), "{error}");
                assert_eq!(error.path(), "$.v[0]");
                codec::Options::new().lossy(true).from_slice::<Raw>(&stored).unwrap();
            }
        }
        assert!(kept > 0);
    }

    #[test]
    fn a_raw_value_has_the_same_bytes_by_every_route() {
        for json in [
            r#"{ "\u00e9\/" : [ "\u00e9" , "\/\n\"" , { } , [ ] , 1e2 , 19.90 ] }"#,
            "[1.5e1,1E+2,1e-7,0.0000001,-0,-0.0,-0.00,0.00,0.1234567890123456789012]",
            "1e400",
            "1e-400",
            "1e999",
        ] {
            let options = codec::Options::new();
            let by_value = options.to_value(&raw(json)).and_then(|value| options.encode(&value));
            assert_eq!(by_value.ok(), options.to_vec(&raw(json)).ok(), "{json}");
        }
    }
);

#[test]
fn the_text_of_a_raw_value_keeps_its_numbers() {
    let written =
        |json| sqlite_jsonb::to_json(&sqlite_jsonb::to_vec(&raw(json).v).unwrap()).unwrap();
    assert_eq!(written(r#"[ "\u00e9" , 1e400 , 19.90 , 1e2 ]"#), r#"["é",1E+400,19.90,100.0]"#);
    assert_eq!(written(r#"{"\ud800":"\ud800"}"#), r#"{"\ud800":"\ud800"}"#);

    // Java would truncate a decimal to 19 in a `double` field.
    for options in [fj2_jsonb::Options::new(), fj2_jsonb::Options::dubbo()] {
        assert_eq!(options.to_value(&raw("19.90").v).unwrap(), fj2_jsonb::Value::F64(19.9));
    }
}
