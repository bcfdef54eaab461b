//! Comparisons that report where two results differ. JSON is parsed by `serde_json` rather
//! than by our code.

use anyhow::{Result, bail};
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use std::fmt;

/// The number of bytes shown on each side of a difference.
const CONTEXT: usize = 60;

fn differ(what: &str, expected: &[u8], got: &[u8], show: fn(&[u8]) -> String) -> Result<()> {
    let at = expected.iter().zip(got).take_while(|(a, b)| a == b).count();
    let from = at.saturating_sub(CONTEXT);
    let [expected, got] = [expected, got].map(|all| {
        format!("{} ({} bytes)", show(&all[from..all.len().min(at + CONTEXT)]), all.len())
    });
    bail!(
        "{what} differs first at offset {at}; from offset {from} on:\n  expected {expected}\n  got      {got}"
    )
}

fn text(bytes: &[u8]) -> String {
    bjson::Printable::new(&String::from_utf8_lossy(bytes), usize::MAX).to_string()
}

pub fn same_bytes(what: &str, expected: &[u8], got: &[u8]) -> Result<()> {
    if expected == got { Ok(()) } else { differ(what, expected, got, |bytes| hex::encode(bytes)) }
}

pub fn same_text(what: &str, expected: &str, got: &str) -> Result<()> {
    if expected == got { Ok(()) } else { differ(what, expected.as_bytes(), got.as_bytes(), text) }
}

/// Compares two JSON texts. Member order and duplicates matter, and floats are compared by
/// value and sign.
pub fn same_json(what: &str, expected: &str, got: &str) -> Result<()> {
    same_text(what, &normal(expected)?, &normal(got)?)
}

fn normal(json: &str) -> Result<String> {
    let mut parser = serde_json::Deserializer::from_str(json);
    parser.disable_recursion_limit();
    let Normal(text) = Normal::deserialize(&mut parser)?;
    Ok(parser.end().map(|()| text)?)
}

/// JSON in a canonical form.
struct Normal(String);

impl<'de> Deserialize<'de> for Normal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Normalizer).map(Self)
    }
}

struct Normalizer;

macro_rules! as_debug {
    ($($method:ident($type:ty)),*) => {$(
        fn $method<E>(self, value: $type) -> Result<String, E> {
            Ok(format!("{value:?}"))
        }
    )*};
}

impl<'de> Visitor<'de> for Normalizer {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    as_debug!(visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn visit_unit<E>(self) -> Result<String, E> {
        Ok("null".into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<String, A::Error> {
        let mut items = Vec::new();
        while let Some(Normal(item)) = access.next_element()? {
            items.push(item);
        }
        Ok(format!("[{}]", items.join(",")))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<String, A::Error> {
        let mut members = Vec::new();
        while let Some((key, Normal(value))) = access.next_entry::<String, _>()? {
            members.push(match (&*key, value.trim_matches('"')) {
                ("$numberDouble", digits) if let Ok(float) = digits.parse::<f64>() => {
                    format!("{key:?}:{float:?}")
                }
                ("$numberFloat", digits) if let Ok(float) = digits.parse::<f32>() => {
                    format!("{key:?}:{float:?}")
                }
                _ => format!("{key:?}:{value}"),
            });
        }
        Ok(format!("{{{}}}", members.join(",")))
    }
}

/// Fails if `result` is not an error.
pub fn refused<T: fmt::Debug>(what: &str, result: bjson::Result<T>) -> Result<()> {
    match result {
        Ok(got) => {
            bail!("{what} must fail\n  expected an error\n  got      {:.200}", format!("{got:?}"))
        }
        Err(_) => Ok(()),
    }
}
