//! Equality across formats: numbers by value, and members in order unless YDB has sorted them.

use bjson::{Extended, Format, Kind, Value};
use bson_spec::{BigDecimal, Instant};

/// Whether the order of members matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// The order must be the same.
    Kept,
    /// The order matters only among duplicate keys.
    Any,
}

/// The rule for when a decimal equals a double.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Decimals {
    /// The double must be the nearest one, as it is after parsing the decimal's text.
    Parsed,
    /// The double must also preserve the decimal's digits.
    Stored,
}

/// Returns true if nothing was lost in a conversion through text that turned `left` into `right`.
pub fn equal_across_formats(left: &Value, right: &Value, order: Order) -> bool {
    equal_values(left, right, order, Decimals::Parsed)
}

/// Returns true if `format` lost nothing when it stored `written` and decoded it as `read`.
pub fn is_kept_by(format: Format, written: &Value, read: &Value) -> bool {
    let order = if format == Format::Ydb { Order::Any } else { Order::Kept };
    // SQLite stores every digit, and only decoding turns them into a double.
    let decimals = if format == Format::Sqlite { Decimals::Parsed } else { Decimals::Stored };
    equal_values(written, read, order, decimals)
}

/// Returns the value that a conversion sees in a `format` document that decodes as `value`.
/// `decode` keeps a long SQLite fraction as a decimal, but a conversion treats it as a double, as
/// it does in JSON text.
pub fn as_converted(format: Format, value: Value) -> Value {
    let convert = |value| as_converted(format, value);
    match value {
        _ if format != Format::Sqlite => value,
        Value::Array(items) => items.into_iter().map(convert).collect(),
        Value::Object(members) => {
            members.into_iter().map(|(key, value)| (key, convert(value))).collect()
        }
        _ if value.kind() == Kind::Decimal => value.as_f64().into(),
        _ => value,
    }
}

/// Returns true if the nearest double, rounded to the same number of significant digits, equals
/// `decimal`.
pub fn double_gives_back(decimal: &BigDecimal) -> bool {
    let (digits, exponent) = normalize(decimal);
    let count = digits.trim_start_matches('-').len();
    let rounded = || format!("{:.*e}", count - 1, decimal.to_f64()).parse::<BigDecimal>().ok();
    count == 0
        || (count <= 17 && rounded().map(|back| normalize(&back)) == Some((digits, exponent)))
}

fn equal_values(left: &Value, right: &Value, order: Order, decimals: Decimals) -> bool {
    let equal = |a: &Value, b: &Value| equal_values(a, b, order, decimals);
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
        _ if is_number(left) && is_number(right) => {
            equal_numbers(left, right, decimals)
                || equal_numbers(&as_printed(left), &as_printed(right), decimals)
        }
        _ => left == right || instant(left).is_some_and(|own| Some(own) == instant(right)),
    }
}

fn is_number(value: &Value) -> bool {
    matches!(value.kind(), Kind::Integer | Kind::Float | Kind::Decimal)
}

/// Converts a 32-bit float to the double with the same shortest digits, as a round trip through
/// text does.
fn as_printed(value: &Value) -> Value {
    match value {
        Value::F32(float) if float.is_finite() => value.to_string().parse().unwrap_or_default(),
        _ => value.clone(),
    }
}

fn equal_numbers(left: &Value, right: &Value, decimals: Decimals) -> bool {
    let (kinds, nearest) =
        ([left.kind(), right.kind()], [left, right].map(|value| value.as_f64().unwrap_or(0.0)));
    let are_near = nearest[0] == nearest[1] || nearest.iter().all(|value| value.is_nan());
    match kinds {
        [Kind::Float, Kind::Float] if nearest[0] == 0.0 => {
            nearest[0].to_bits() == nearest[1].to_bits()
        }
        [Kind::Float, Kind::Float] => are_near,
        [Kind::Float, Kind::Decimal] | [Kind::Decimal, Kind::Float] => {
            let decimal = finite_decimal(left).or_else(|| finite_decimal(right));
            are_near
                && (decimals == Decimals::Parsed || decimal.as_ref().is_none_or(double_gives_back))
        }
        // An integer never equals a double that is merely close to it.
        _ => are_near && (left == right || exact(left) == exact(right)),
    }
}

/// Returns the signed digits, without trailing zeros, and the exponent of a whole float or any
/// other finite number.
fn exact(value: &Value) -> Option<(String, i64)> {
    let decimal: BigDecimal = match (value, value.as_extended()) {
        (Value::F32(_) | Value::F64(_), _) => {
            format!("{:.0}", value.as_f64().filter(|float| float.fract() == 0.0)?).parse().ok()?
        }
        (_, Some(Extended::BigInt(big))) => BigDecimal::new(big.clone(), 0),
        (_, Some(_)) => finite_decimal(value)?,
        _ => BigDecimal::new(value.as_i64()?, 0),
    };
    Some(normalize(&decimal))
}

fn finite_decimal(value: &Value) -> Option<BigDecimal> {
    match value.as_extended()? {
        Extended::BigDecimal(big) => Some(big.clone()),
        Extended::Decimal128(decimal) => decimal.to_big_decimal(),
        _ => None,
    }
}

/// Returns the signed digits, without trailing zeros, and the exponent.
fn normalize(decimal: &BigDecimal) -> (String, i64) {
    let digits = decimal.unscaled.to_string();
    let kept = digits.trim_end_matches('0');
    let exponent = (digits.len() - kept.len()) as i64 - i64::from(decimal.scale);
    (kept.into(), if kept.is_empty() { 0 } else { exponent })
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
        assert!(equal(r#"{"$numberFloat":"0.1"}"#, "0.1", Order::Kept));
        assert!(!equal(r#"{"$numberFloat":"0.1"}"#, "0.100000001", Order::Kept));
    }

    #[test]
    fn a_stored_decimal_is_kept_only_by_a_double_that_preserves_its_digits() {
        let is_kept = |text: &str| {
            let decimal = Extended::BigDecimal(text.parse().unwrap());
            is_kept_by(Format::Ydb, &decimal.into(), &text.parse().unwrap())
        };
        assert!(is_kept("19.90") && is_kept("90071992547409.94"));
        assert!(!is_kept("90071992547409.93"));
    }
}
