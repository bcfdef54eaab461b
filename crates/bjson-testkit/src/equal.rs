//! Equality across formats: numbers by value, and members in order unless YDB has sorted them.

use bjson::{Extended, Kind, Value};
use bson_spec::{BigDecimal, Instant};

/// Whether the order of members counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// It does.
    Kept,
    /// It counts only among equal keys.
    Any,
}

/// Whether a conversion that turned `left` into `right` has lost nothing.
pub fn equal_across_formats(left: &Value, right: &Value, order: Order) -> bool {
    let equal = |a: &Value, b: &Value| equal_across_formats(a, b, order);
    match (left, right) {
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| equal(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            let [a, b] = [a, b].map(|members| {
                let mut members: Vec<_> = members.iter().collect();
                if order == Order::Any {
                    members.sort_by_key(|(key, _)| key);
                }
                members
            });
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.0 == b.0 && equal(&a.1, &b.1))
        }
        (Value::Map(a), Value::Map(b)) => {
            a.len() == b.len()
                && a.iter().zip(b).all(|(a, b)| equal(&a.0, &b.0) && equal(&a.1, &b.1))
        }
        (Value::Typed(a), Value::Typed(b)) | (Value::CodeWithScope(a), Value::CodeWithScope(b)) => {
            a.0 == b.0 && equal(&a.1, &b.1)
        }
        (Value::Typed(_), _) | (_, Value::Typed(_)) => false,
        _ if is_number(left) && is_number(right) => equal_numbers(left, right),
        _ => left == right || instant(left).is_some_and(|own| Some(own) == instant(right)),
    }
}

fn is_number(value: &Value) -> bool {
    matches!(value.kind(), Kind::Integer | Kind::Float | Kind::Decimal)
}

fn equal_numbers(left: &Value, right: &Value) -> bool {
    let (kinds, nearest) =
        ([left.kind(), right.kind()], [left, right].map(|value| value.as_f64().unwrap_or(0.0)));
    let are_near = nearest[0] == nearest[1] || nearest.iter().all(|value| value.is_nan());
    match kinds {
        [Kind::Float, Kind::Float] if nearest[0] == 0.0 => {
            nearest[0].to_bits() == nearest[1].to_bits()
        }
        [Kind::Float, Kind::Float | Kind::Decimal] | [Kind::Decimal, Kind::Float] => are_near,
        // An integer never passes for a double that is merely near it.
        _ => are_near && (left == right || exact(left) == exact(right)),
    }
}

/// The sign and digits of a whole float or a finite other number without trailing zeros, and their exponent.
fn exact(value: &Value) -> Option<(String, i64)> {
    let decimal: BigDecimal = match (value, value.as_extended()) {
        (Value::F32(_) | Value::F64(_), _) => {
            format!("{:.0}", value.as_f64().filter(|float| float.fract() == 0.0)?).parse().ok()?
        }
        (_, Some(Extended::BigInt(big))) => BigDecimal::new(big.clone(), 0),
        (_, Some(Extended::BigDecimal(big))) => big.clone(),
        (_, Some(Extended::Decimal128(decimal))) => decimal.to_big_decimal()?,
        _ => BigDecimal::new(value.as_i64()?, 0),
    };
    let digits = decimal.unscaled.to_string();
    let kept = digits.trim_end_matches('0');
    let exponent = (digits.len() - kept.len()) as i64 - i64::from(decimal.scale);
    Some((kept.into(), if kept.is_empty() { 0 } else { exponent }))
}

fn instant(value: &Value) -> Option<Instant> {
    match *value.as_extended()? {
        Extended::Instant(instant) => Some(instant),
        Extended::DateTime(date) => Some(date.into()),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_apart_what_a_conversion_must_not_confuse() {
        let equal = |a: &str, b: &str, order| {
            equal_across_formats(
                &Value::from_typed_json(a).unwrap(),
                &Value::from_typed_json(b).unwrap(),
                order,
            )
        };
        assert!(equal("[1,0.1]", r#"[1.0,{"$numberDecimal":"0.10"}]"#, Order::Kept));
        assert!(equal(r#"{"a":1,"b":2}"#, r#"{"b":2,"a":1}"#, Order::Any));
        assert!(!equal(r#"{"a":1,"b":2}"#, r#"{"b":2,"a":1}"#, Order::Kept));
        assert!(!equal(r#"{"a":1,"a":2}"#, r#"{"a":2,"a":1}"#, Order::Any));
        assert!(!equal("9007199254740993", "9007199254740992.0", Order::Kept));
        assert!(!equal("0.0", "-0.0", Order::Kept));
        assert!(!equal("[1]", "[1,1]", Order::Kept));
    }
}
