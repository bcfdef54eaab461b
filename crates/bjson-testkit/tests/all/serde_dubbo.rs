//! Tests the serde features that a Java peer needs: class names, typed keys, and Java's
//! times and bytes.

use chrono::{DateTime, FixedOffset, NaiveDate, TimeDelta, Utc};
use fj2_jsonb::{Options, Typed, Value, ZonedDateTime, native};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::{collections::BTreeMap, fmt::Debug, time::Duration};

/// Returns the JSON of `value` with Dubbo's options, after checking that every route reads
/// it back.
#[track_caller]
fn for_dubbo<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> String {
    let dubbo = Options::dubbo();
    let (stored, tree) = (dubbo.to_vec(value).unwrap(), dubbo.to_value(value).unwrap());
    assert_eq!(dubbo.encode(&tree).unwrap(), stored);
    assert_eq!(dubbo.to_vec(value as &dyn erased_serde::Serialize).unwrap(), stored);
    assert_eq!(&dubbo.from_slice::<T>(&stored).unwrap(), value);
    assert_eq!(&dubbo.from_value::<T>(&tree).unwrap(), value);
    dubbo.to_json(&stored).unwrap()
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(bound = "T: native::Native")]
struct Native<T>(#[serde(with = "native")] T);

fn read<T: native::Native>(typed_json: &str) -> Option<T> {
    let stored = fj2_jsonb::from_typed_json(typed_json).unwrap();
    fj2_jsonb::from_slice::<Native<T>>(&stored).ok().map(|read| read.0)
}

#[test]
fn a_struct_that_is_named_like_a_class_has_that_class_name_once() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(rename = "a.Node")]
    struct Node {
        next: Option<Box<Node>>,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Any {
        #[serde(rename = "a.Other")]
        Other(Node),
    }
    let typed = |class: &str, next: &str| {
        format!(r#"{{"$typed":{{"name":"{class}","value":{{"next":{next}}}}}}}"#)
    };
    let two = || Node { next: Some(Box::new(Node { next: None })) };
    let last = typed("a.Node", "null");
    assert_eq!(for_dubbo(&two()), typed("a.Node", &last));
    assert_eq!(for_dubbo(&Typed::new("a.Other", two())), typed("a.Other", &last));
    assert_eq!(for_dubbo(&Any::Other(two())), typed("a.Other", &last));
    assert!(for_dubbo(&Typed::new("A", [Node { next: None }])).contains(&last));
    for plain in [Options::new(), Options::dubbo().class_structs(false)] {
        assert_eq!(plain.to_value(&two()).unwrap().to_string(), r#"{"next":{"next":null}}"#);
    }
}

#[test]
fn date_keys_keep_their_type() {
    let expected = r#"{"$map":[[{"$localDate":"2024-05-01"},2]]}"#;
    let day: NaiveDate = "2024-05-01".parse().unwrap();
    assert_eq!(for_dubbo(&Native(BTreeMap::from([(day, 2)]))), expected);
    let day: fj2_jsonb::LocalDate = "2024-05-01".parse().unwrap();
    assert_eq!(for_dubbo(&BTreeMap::from([(day, 2)])), expected);
}

#[test]
fn a_duration_is_the_text_that_java_writes() {
    let read_plain = |json: &str| -> Duration {
        fj2_jsonb::from_slice(&fj2_jsonb::from_json(json).unwrap()).unwrap()
    };
    for (millis, text) in [
        (0, "PT0S"),
        (1500, "PT1.5S"),
        (10_000, "PT10S"),
        (90_000_001, "PT25H0.001S"),
        (-500, "PT-0.5S"),
        (-5_400_000, "PT-1H-30M"),
    ] {
        let text = format!("{text:?}");
        assert_eq!(for_dubbo(&Native(TimeDelta::milliseconds(millis))), text);
        assert_eq!(for_dubbo(&Native(time::Duration::milliseconds(millis))), text);
        match millis.try_into().map(Duration::from_millis) {
            Ok(duration) => {
                assert_eq!(for_dubbo(&Native(duration)), text);
                assert_eq!(for_dubbo(&duration), text.replace("PT", "+PT"));
                assert_eq!(read_plain(&text), duration);
            }
            Err(_) => assert_eq!(read::<Duration>(&text), None),
        }
    }
    for_dubbo(&Native(Duration::MAX));
    assert_eq!(read(r#""P1DT-1M""#), Some(Duration::from_secs(86_340)));
    assert_eq!(read(r#""-PT1M""#), Some(TimeDelta::minutes(-1)));
    assert_eq!(
        read(r#"{"$bigDecimal":{"unscaled":"1500000000","scale":9}}"#),
        Some(Duration::from_millis(1500))
    );
    for bad in ["P", "PT", "P1Y", "PT1", "PT1S1M", "PT1.5M", "PT0.0000000001S", "PT--1S", "1500"] {
        assert_eq!(read::<TimeDelta>(&format!("{bad:?}")), None, "{bad}");
    }
    assert_eq!(read::<Duration>("1500"), None);

    // Without Dubbo's options it is written as serde's struct, which can also be read with
    // them.
    let stored = fj2_jsonb::to_vec(&Duration::new(1, 5)).unwrap();
    assert_eq!(fj2_jsonb::to_json(&stored).unwrap(), r#"{"secs":1,"nanos":5}"#);
    assert_eq!(Options::dubbo().from_slice::<Duration>(&stored).unwrap(), Duration::new(1, 5));
}

#[test]
fn a_duration_is_read_back_from_the_serde_buffer_and_as_a_key() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Times {
        length: Duration,
        label: String,
        counts: BTreeMap<Duration, i32>,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        Flattened {
            #[serde(flatten)]
            times: Times,
        },
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Text(String),
        Length(Duration),
    }
    let length = Duration::from_millis(1500);
    let times = Times { length, label: "PT1.5S".into(), counts: [(length, 1)].into() };
    assert_eq!(
        for_dubbo(&times),
        r#"{"length":"+PT1.5S","label":"PT1.5S","counts":{"+PT1.5S":1}}"#
    );
    for_dubbo(&Tagged::Flattened { times });
    for_dubbo(&[Untagged::Length(length), Untagged::Text("PT1.5S".into())]);
}

#[test]
fn a_unit_struct_that_is_named_like_a_class_is_an_object_of_it() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(rename = "a.Ping")]
    struct Ping;
    assert_eq!(for_dubbo(&Some(Ping)), r#"{"$typed":{"name":"a.Ping","value":{}}}"#);
    assert_eq!(for_dubbo(&Typed::new("a.B", Ping)), r#"{"$typed":{"name":"a.B","value":{}}}"#);
    let null = fj2_jsonb::to_vec(&Ping).unwrap();
    assert_eq!(fj2_jsonb::to_json(&null).unwrap(), "null");
    assert_eq!(Options::dubbo().from_slice::<Ping>(&null).unwrap(), Ping);
}

#[test]
fn another_struct_named_duration_keeps_its_fields() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Duration {
        secs: u64,
        label: String,
    }
    assert_eq!(for_dubbo(&Duration { secs: 1, label: "2".into() }), r#"{"secs":1,"label":"2"}"#);
}

#[test]
fn a_zoned_time_is_read_where_its_offset_is_known() {
    let zoned =
        |zone| format!(r#"{{"$zonedDateTime":{{"local":"2024-05-01T10:30:00","zone":"{zone}"}}}}"#);
    for (zone, offset) in [
        ("+08:00", "+08:00"),
        ("Z", "Z"),
        ("UTC", "Z"),
        ("UT", "Z"),
        ("Etc/GMT", "Z"),
        ("GMT+08:00", "+08:00"),
        ("UTC-03:30", "-03:30"),
        ("Etc/GMT-8", "+08:00"),
        ("Etc/GMT+11", "-11:00"),
        // These need the `jiff` feature for its time zone database.
        ("Asia/Shanghai", "+08:00"),
        ("Europe/Paris", "+02:00"),
    ] {
        let expected: DateTime<FixedOffset> =
            format!("2024-05-01T10:30:00{offset}").parse().unwrap();
        let found: DateTime<FixedOffset> = read(&zoned(zone)).expect(zone);
        assert_eq!(found.to_rfc3339(), expected.to_rfc3339(), "{zone}");
        assert_eq!(read::<DateTime<Utc>>(&zoned(zone)), Some(expected.to_utc()), "{zone}");

        let ours: ZonedDateTime = read(&zoned(zone)).unwrap();
        assert_eq!(ours.zone, zone);
        let written = Value::from_typed_json(&for_dubbo(&Native(ours))).unwrap();
        assert_eq!(written, Value::from_typed_json(&zoned(zone)).unwrap());
    }
    assert_eq!(read::<DateTime<Utc>>(&zoned("Mars/Olympus")), None);
}

#[test]
fn java_bytes_are_signed() {
    let stored = crate::bytes("91 03 ff 80 7f");
    assert_eq!(fj2_jsonb::from_slice::<Vec<i8>>(&stored).unwrap(), [-1, -128, 127]);
    assert_eq!(fj2_jsonb::from_slice::<[u8; 3]>(&stored).unwrap(), [255, 128, 127]);
    assert_eq!(fj2_jsonb::from_slice::<Vec<i32>>(&stored).unwrap(), [255, 128, 127]);
    let value = fj2_jsonb::decode(&stored).unwrap();
    assert_eq!(fj2_jsonb::from_value::<Vec<i8>>(&value).unwrap(), [-1, -128, 127]);
}
