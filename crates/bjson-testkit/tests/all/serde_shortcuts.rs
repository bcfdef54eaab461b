//! The readers' shortcuts give the same values and errors as the longer routes.

use crate::Doc;
use bjson::{Format, Limits};
use serde::de::{IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::fmt;

/// Reads a `T` without the shortcut for points, which depends on the type of the field.
#[derive(Deserialize)]
#[serde(transparent)]
struct Hidden<T>(T);

impl<T: fmt::Debug> fmt::Debug for Hidden<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The size hint before each item and at the end of an array. If `AS_TUPLE` is true, it makes the
/// request that has no shortcut for an empty array.
struct Hints<const AS_TUPLE: bool>(Vec<Option<usize>>);

impl<const AS_TUPLE: bool> fmt::Debug for Hints<AS_TUPLE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} items", self.0.len() - 1)
    }
}

impl<'de, const AS_TUPLE: bool> Deserialize<'de> for Hints<AS_TUPLE> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match AS_TUPLE {
            true => deserializer.deserialize_tuple(0, Self(Vec::new())),
            false => deserializer.deserialize_seq(Self(Vec::new())),
        }
    }
}

impl<'de, const AS_TUPLE: bool> Visitor<'de> for Hints<AS_TUPLE> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        loop {
            self.0.push(items.size_hint());
            if items.next_element::<IgnoredAny>()?.is_none() {
                assert_eq!(items.size_hint(), Some(0));
                return Ok(self);
            }
        }
    }
}

#[derive(Debug, Deserialize)]
#[allow(dead_code, reason = "the fields are compared through Debug")]
struct Shape<Two, Three, Four, List> {
    a: Vec<Two>,
    b: Three,
    c: Four,
    d: List,
    e: i32,
}

type Short = Shape<[f64; 2], (f64, f64, f64), [f64; 4], Hints<false>>;
type Long = Shape<Hidden<[f64; 2]>, Hidden<(f64, f64, f64)>, Hidden<[f64; 4]>, Hints<true>>;

const SHAPE: &str = r#"{"a":[[0.5,-65.613616999999977],[1,2.5],[-0.0,1e300]],"b":[1.5,2.5,3.5],
    "c":[0.25,0.125,7.75,9.5],"d":[],"e":7}"#;

in_each_format!(
    /// Returns true if `stored` can be read, after checking that both routes agree on it.
    fn routes_agree(stored: &[u8], limits: Limits) -> bool {
        let options = codec::Options::new().limits(limits);
        let short = options.from_slice::<Short>(stored);
        let long = options.from_slice::<Long>(stored);
        assert_eq!(format!("{short:?}"), format!("{long:?}"), "{}", hex::encode(stored));
        short.is_ok()
    }

    #[test]
    fn damage_to_a_point_or_an_empty_array_is_reported_as_without_the_shortcut() {
        let stored = codec::from_json(SHAPE).unwrap();
        let mut read = [0, 0];
        for at in 0..stored.len() {
            let flipped = (0..8).map(|bit| stored[at] ^ 1 << bit);
            for byte in flipped.chain([0x00, 0x7f, 0xff]) {
                let mut damaged = stored.clone();
                damaged[at] = byte;
                read[usize::from(routes_agree(&damaged, Limits::new()))] += 1;
            }
            routes_agree(&stored[..at], Limits::new());
        }
        assert!(read.iter().all(|&count| count > 50), "{read:?}");
    }

    #[test]
    fn a_point_and_an_empty_array_each_count_as_a_level() {
        let point = codec::from_json(r#"{"v":[0.5,1.5]}"#).unwrap();
        let empty = codec::from_json(r#"{"v":[]}"#).unwrap();
        for depth in 1..4 {
            let limits = Limits::new();
            let only_depth = limits.with_depth(depth).with_serde_depth(9);
            for limits in [only_depth, limits.with_serde_depth(depth)] {
                assert_eq!(routes_agree(&codec::from_json(SHAPE).unwrap(), limits), depth > 2);
                let options = codec::Options::new().limits(limits);
                assert_eq!(options.from_slice::<Doc<[f64; 2]>>(&point).is_ok(), depth > 1);
                assert_eq!(options.from_slice::<Doc<Vec<u8>>>(&empty).is_ok(), depth > 1);
            }
        }
    }

    #[test]
    fn a_size_hint_is_exact() {
        let items = ["7", "0.5", r#""text""#, "[1]", r#"{"a":null}"#, "5000000000", "true"];
        for (len, kinds) in (0..70).chain([130]).flat_map(|len| [(len, 1), (len, 6), (len, 7)]) {
            let items: Vec<_> = items[..kinds].iter().copied().cycle().take(len).collect();
            let stored = codec::from_json(&format!(r#"{{"v":[{}]}}"#, items.join(","))).unwrap();
            let Hints(hints) = codec::from_slice::<Doc<Hints<false>>>(&stored).unwrap().v;
            assert_eq!(hints.len(), len + 1);
            for (hint, left) in hints.iter().zip((0..=len).rev()) {
                assert_eq!(hint.unwrap_or(left), left);
            }
            if FORMAT != Format::Smile && len < 20 && kinds < 7 {
                assert_eq!(hints[0], Some(len));
            }
        }
    }

    #[test]
    fn integers_of_every_width_are_read_at_both_ends_of_a_document() {
        let widest = if FORMAT == Format::Ydb { 10 } else { 0 };
        let powers = (0..15).flat_map(|power| [10i64.pow(power), 1 - 10i64.pow(power)]);
        for value in (widest..64).flat_map(|by| [i64::MAX >> by, i64::MIN >> by]).chain(powers) {
            let stored = codec::from_json(&format!(
                r#"{{"v":[{}]}}"#,
                vec![value.to_string(); 12].join(",")
            ))
            .unwrap();
            assert_eq!(codec::from_slice::<Doc<[i64; 12]>>(&stored).unwrap().v, [value; 12]);
        }
    }
);
