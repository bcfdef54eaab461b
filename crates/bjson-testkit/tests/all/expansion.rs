//! Tests the limit on the expansion of shared strings, symbols and references.

use crate::limits::{confined, everywhere};
use bjson::{ErrorKind, Format, Limit, Limits, Value};
use bjson_testkit::Switches;
use serde::de::{DeserializeOwned, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use std::collections::BTreeMap;

const EXPANSION: ErrorKind = ErrorKind::Limit(Limit::Expansion);

/// An array with the given number of copies of a value, which are never all in memory at once.
struct Copies<T>(usize, T);

impl<T: Serialize> Serialize for Copies<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(std::iter::repeat_n(&self.1, self.0))
    }
}

/// The length in bytes of a string, or of an object's keys. It reads all the text but does not
/// keep it.
#[derive(Clone, Debug, PartialEq)]
struct TextLen(usize);

impl<'de> Visitor<'de> for TextLen {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object or a string")
    }

    fn visit_str<E>(self, text: &str) -> Result<Self, E> {
        Ok(Self(text.len()))
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<Self, A::Error> {
        while let Some((Self(len), IgnoredAny)) = members.next_entry()? {
            self.0 += len;
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for TextLen {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self(0))
    }
}

fn decode<T: DeserializeOwned>(format: Format, stored: &[u8]) -> T {
    match format {
        Format::Smile => smile_codec::from_slice(stored),
        Format::Fj2 => fj2_jsonb::from_slice(stored),
        _ => ydb_binaryjson::from_slice(stored),
    }
    .unwrap()
}

/// Encodes with the default limits, and with every kind of sharing that the format has for keys.
fn encode(format: Format, value: &impl Serialize) -> Vec<u8> {
    match format {
        Format::Smile => smile_codec::to_vec(value),
        Format::Fj2 => fj2_jsonb::Options::new().names_as_symbols(true).to_vec(value),
        _ => ydb_binaryjson::to_vec(value),
    }
    .unwrap()
}

const SHARING: [Format; 3] = [Format::Smile, Format::Fj2, Format::Ydb];

#[test]
fn keys_of_ordinary_length_cost_nothing_however_often_they_are_used() {
    let row = BTreeMap::from([("k".repeat(256), 1), ("\"".repeat(256), 2)]);
    let switches = Switches { limits: Limits::new().with_expansion(0), ..Switches::default() };
    for format in SHARING {
        let stored = encode(format, &Copies(2000, &row));
        assert!(stored.len() < 50_000);
        for (name, outcome) in everywhere(&switches, format, &stored) {
            assert!(outcome.is_ok(), "{format}, {name}");
        }
    }
}

#[test]
fn whatever_is_written_with_the_default_limits_is_read_with_them() {
    const LEN: usize = 50_000;
    const ROWS: usize = 2000;
    let long = "k".repeat(LEN);
    let keys = Copies(ROWS, BTreeMap::from([(&long, 1)]));
    let classes = Copies(ROWS, fj2_jsonb::Typed::new(long.clone(), &long[..1]));
    let mut documents = SHARING.map(|format| (format, encode(format, &keys), LEN)).to_vec();
    documents.push((Format::Ydb, encode(Format::Ydb, &Copies(ROWS, &long)), LEN));
    documents.push((Format::Fj2, encode(Format::Fj2, &classes), 1));
    for (format, stored, len) in documents {
        assert!(stored.len() < LEN * ROWS / 16, "{format}: most uses are still shared");
        assert_eq!(decode::<Vec<TextLen>>(format, &stored), vec![TextLen(len); ROWS]);
    }

    let mut writer = smile_codec::stream_writer(Vec::new());
    (0..ROWS).for_each(|_| writer.serialize(&keys.1).unwrap());
    let stream = writer.finish().unwrap();
    let read = smile_codec::documents(&*stream).deserialize().map(Result::<TextLen, _>::unwrap);
    assert!(read.eq(vec![TextLen(LEN); ROWS]));
}

#[test]
fn a_bomb_is_refused_where_it_would_be_copied_but_can_be_validated_and_searched() {
    let switches =
        Switches { limits: Limits::new().with_expansion(1 << 20), ..Switches::default() };
    let long = "k".repeat(10_000);
    let keys = Copies(500, BTreeMap::from([(&long, ())]));
    let mut bombs = SHARING.map(|format| (format, encode(format, &keys))).to_vec();
    bombs.push((Format::Ydb, encode(Format::Ydb, &Copies(500, &long))));
    for (format, stored) in bombs {
        confined(40 << 20, || {
            for (name, outcome) in everywhere(&switches, format, &stored) {
                let copies = !matches!(name, "validate" | "bjson::validate" | "detect");
                let kind = outcome.err().map(|error| error.kind());
                assert_eq!(kind, copies.then_some(EXPANSION), "{format}, {name}");
            }
            let absent = "$[499].absent".parse().unwrap();
            assert!(switches.api(format).lookup(&stored, &absent).unwrap().is_none());
        });
    }

    let mut writer = smile_codec::stream_writer(Vec::new());
    (0..500).for_each(|_| writer.encode(&Value::from_iter([(&*long, ())])).unwrap());
    let stream = writer.finish().unwrap();
    switches.bjson().validate(&stream, Format::Smile).unwrap();
    let error = switches.bjson().convert(&stream, Format::Smile, Format::Json).unwrap_err();
    assert_eq!(error.kind(), EXPANSION);
}

#[test]
fn references_that_double_at_each_level_are_refused_when_followed() {
    let levels = (0..60)
        .map(|level| format!(r#",[{{"$reference":"$[{level}]"}},{{"$reference":"$[{level}]"}}]"#));
    let stored =
        fj2_jsonb::from_typed_json(&format!("[[1]{}]", levels.collect::<String>())).unwrap();
    confined(1 << 28, || {
        let api = Switches::default().api(Format::Fj2);
        assert_eq!(api.deserialize_json(&stored).unwrap_err().kind(), EXPANSION);
        assert_eq!(api.walk(&stored).unwrap().len(), 183);
    });
}
