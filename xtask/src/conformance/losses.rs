//! Predicts what each format loses. This table is independent of the converter, so that each checks
//! the other.

use bjson::{Extended, Format, Kind, Loss, Value};
use bjson_testkit::{FORMATS, double_gives_back};
use bson_spec::BigDecimal;

/// The loss in each of SQLite, BSON, Smile, fastjson2 and YDB.
type Row = [Option<Loss>; 5];

/// The way in which a value is written to a format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    Encode,
    Convert,
}

const EXACT: Row = [None; 5];

/// Builds a row with `loss` for each format whose character in `marks` is `x`.
fn row(marks: &str, loss: Loss) -> Row {
    std::array::from_fn(|column| (marks.as_bytes()[column] == b'x').then_some(loss))
}

fn either(first: Row, second: Row) -> Row {
    std::array::from_fn(|column| first[column].or(second[column]))
}

/// Returns the losses for a value itself, ignoring its children.
fn own_losses(value: &Value) -> Row {
    let its_type = Loss::Type(value.kind());
    match (value, value.as_extended()) {
        (Value::Typed(_), _) => row("xxx.x", Loss::ClassName),
        (Value::CodeWithScope(_), _) => row("x.xxx", its_type),
        (Value::Map(_), _) => row("xxx.x", Loss::Key),
        (Value::Object(members), _) if members.iter().any(|(key, _)| key.contains('\0')) => {
            row(".x...", Loss::NulInKey)
        }
        (Value::I64(integer), _) => integer_losses(&integer.to_string()),
        (_, Some(Extended::BigInt(integer))) => integer_losses(&integer.to_string()),
        (_, Some(Extended::BigDecimal(decimal))) => decimal_losses(decimal),
        (_, Some(Extended::Decimal128(decimal))) if let Some(finite) = decimal.to_big_decimal() => {
            decimal_losses(&finite)
        }
        _ if value.as_f64().is_some_and(f64::is_nan) => row("x...x", Loss::NonFinite),
        _ if value.as_f64().is_some_and(f64::is_infinite) => row("....x", Loss::NonFinite),
        (_, Some(Extended::Binary(binary))) if binary.subtype == 0 => row("x...x", its_type),
        (_, Some(Extended::Binary(_))) => {
            either(row("x...x", its_type), row("..xx.", Loss::BinarySubtype))
        }
        (_, Some(Extended::DateTime(_))) => row("x.x.x", its_type),
        (_, Some(Extended::Instant(instant))) => {
            let millis =
                i128::from(instant.seconds()) * 1000 + i128::from(instant.nanos() / 1_000_000);
            match (i64::try_from(millis), instant.nanos() % 1_000_000) {
                (Err(_), _) => row("xxx.x", its_type),
                (_, 0) => row("x.x.x", its_type),
                _ => either(row("x.x.x", its_type), row(".x...", Loss::SubMillisecond)),
            }
        }
        _ => match value.kind() {
            Kind::LocalDate | Kind::LocalTime | Kind::LocalDateTime | Kind::ZonedDateTime => {
                row("xxx.x", its_type)
            }
            Kind::Char | Kind::Reference => row("xxx.x", its_type),
            Kind::ObjectId | Kind::Regex | Kind::Timestamp | Kind::DbPointer => {
                row("x.xxx", its_type)
            }
            Kind::Code | Kind::Symbol | Kind::Undefined | Kind::MinKey | Kind::MaxKey => {
                row("x.xxx", its_type)
            }
            _ => EXACT,
        },
    }
}

fn integer_losses(digits: &str) -> Row {
    let is_double = digits.parse::<f64>().is_ok_and(|nearest| format!("{nearest:.0}") == digits);
    // Beyond 128 bits, YDB prints a double in its short form if that has at most 10 digits.
    let prints_short = digits.trim_start_matches('-').parse::<u128>().is_err()
        && digits
            .parse::<f64>()
            .is_ok_and(|nearest| format!("{nearest:.9e}").parse() == Ok(nearest));
    match (is_double, digits.parse::<i64>()) {
        (true, _) if prints_short => row("....x", Loss::Integer),
        (true, _) => EXACT,
        (false, Ok(_)) => row("....x", Loss::Integer),
        (false, Err(_)) => row(".x..x", Loss::Integer),
    }
}

fn decimal_losses(decimal: &BigDecimal) -> Row {
    let (unscaled, scale) = (decimal.unscaled.to_string(), i64::from(decimal.scale));
    let digits = unscaled.trim_start_matches('-');
    let significant = digits.trim_end_matches('0').len() as i64;
    let highest_place = digits.len() as i64 - 1 - scale;
    if double_gives_back(decimal) {
        return EXACT;
    }
    let fits_decimal128 =
        significant <= 34 && highest_place <= 6144 && highest_place + 1 - significant >= -6176;
    match (fits_decimal128, (-(1 << 30)..1 << 30).contains(&scale)) {
        (true, _) => row("....x", Loss::Decimal),
        (false, true) => row(".x..x", Loss::Decimal),
        (false, false) => row(".xx.x", Loss::Decimal),
    }
}

/// Returns true if `value` is a decimal that YDB stores as a whole double with different digits.
fn is_other_integer_in_ydb(value: &Value) -> bool {
    let decimal = match value.as_extended() {
        Some(Extended::BigDecimal(decimal)) => Some(decimal.clone()),
        Some(Extended::Decimal128(decimal)) => decimal.to_big_decimal(),
        _ => None,
    };
    let Some((decimal, nearest)) = decimal.zip(value.as_f64()) else { return false };
    let read = format!("{nearest:.0}");
    nearest.is_finite()
        && nearest.abs() >= 2f64.powi(53)
        && integer_losses(&read) == EXACT
        && read.trim_end_matches('0') != decimal.unscaled.to_string().trim_end_matches('0')
}

/// Returns the losses from writing `root` in `format`. A strict writer fails on the first one that
/// it finds.
pub fn predict(root: &Value, format: Format, route: Route) -> Vec<Loss> {
    let column = FORMATS.iter().position(|&own| own == format).unwrap_or_default();
    let (mut losses, mut waiting) = (Vec::new(), vec![root]);
    if format == Format::Bson && root.kind() != Kind::Object {
        losses.push(Loss::Root);
    }
    while let Some(value) = waiting.pop() {
        losses.extend(own_losses(value)[column]);
        // A Rust program must get an integer back, so its big integer is never stored as a double.
        let is_wide = value.kind() == Kind::Integer && !value.is_i64();
        if is_wide && format == Format::Bson && route == Route::Encode {
            losses.push(Loss::Integer);
        }
        if format == Format::Ydb && route == Route::Encode && is_other_integer_in_ydb(value) {
            losses.push(Loss::Decimal);
        }
        match value {
            Value::Array(items) => waiting.extend(items),
            Value::Object(members) => waiting.extend(members.iter().map(|(_, value)| value)),
            Value::Map(pairs) => waiting.extend(pairs.iter().map(|(_, value)| value)),
            Value::Typed(inner) | Value::CodeWithScope(inner) => waiting.push(&inner.1),
            _ => {}
        }
    }
    losses
}
