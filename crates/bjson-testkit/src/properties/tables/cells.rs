//! Checks that a cell of an Arrow array is exactly equal to a given value.

use super::fractions::LongFractions;
use anyhow::{Context, Result, bail, ensure};
use bjson::{Extended, Value};
use bjson_arrow::arrow_array::temporal_conversions::{as_date, as_datetime, as_time};
use bjson_arrow::arrow_array::{Array, ArrayRef, cast::AsArray, types::*};
use bjson_arrow::arrow_schema::{DataType, Field, Fields, TimeUnit};
use bjson_types::{BigDecimal, Binary, Digits, LocalDate, LocalDateTime, LocalTime};

pub(super) fn check_members(
    fields: &Fields,
    columns: &[ArrayRef],
    row: usize,
    value: &Value,
    long: &LongFractions,
) -> Result<()> {
    ensure!(value.is_null() || value.as_object().is_some(), "{value} is in a struct");
    for (key, _) in value.as_object().unwrap_or_default() {
        ensure!(fields.find(key).is_some(), "there is no column for {key}");
    }
    for (field, column) in fields.iter().zip(columns) {
        check(field, column, row, value.get(field.name()).unwrap_or(&Value::Null), long)?;
    }
    Ok(())
}

pub(super) fn check(
    field: &Field,
    array: &dyn Array,
    row: usize,
    value: &Value,
    long: &LongFractions,
) -> Result<()> {
    let is_null = array.logical_nulls().is_some_and(|nulls| nulls.is_null(row));
    ensure!(is_null == (*value == Value::Null), "the cell of {value} is null: {is_null}");
    match field.data_type() {
        _ if is_null => {}
        DataType::Struct(fields) => {
            check_members(fields, array.as_struct().columns(), row, value, long)?
        }
        DataType::List(item) => {
            let (cells, items) =
                (array.as_list::<i32>().value(row), value.as_array().context("it is in a list")?);
            ensure!(cells.len() == items.len(), "{value} has {} cells", cells.len());
            items
                .iter()
                .enumerate()
                .try_for_each(|(index, value)| check(item, &cells, index, value, long))?;
        }
        DataType::Map(..) => {
            let (pairs, members) =
                (array.as_map().value(row), value.as_object().context("it is in a map")?);
            ensure!(pairs.len() == members.len(), "{value} has {} entries", pairs.len());
            for (index, (key, value)) in members.iter().enumerate() {
                check(&pairs.fields()[0], pairs.column(0), index, &key.as_str().into(), long)?;
                check(&pairs.fields()[1], pairs.column(1), index, value, long)?;
            }
        }
        _ => ensure!(
            is_scalar(field, array, row, value, long)?,
            "{} is not {:?}",
            value.to_typed_json(),
            array.slice(row, 1)
        ),
    }
    Ok(())
}

fn is_scalar(
    field: &Field,
    array: &dyn Array,
    row: usize,
    value: &Value,
    long: &LongFractions,
) -> Result<bool> {
    macro_rules! cell {
        ($type:ty) => {
            array.as_primitive::<$type>().value(row)
        };
    }
    let is_extended = |cell: Value| cell == *value;
    Ok(match (field.data_type(), field.extension_type_name()) {
        (DataType::Boolean, _) => *value == Value::Bool(array.as_boolean().value(row)),
        (DataType::Int8, _) => is_decimal(cell!(Int8Type).into(), 0, value),
        (DataType::Int16, _) => is_decimal(cell!(Int16Type).into(), 0, value),
        (DataType::Int32, _) => is_decimal(cell!(Int32Type).into(), 0, value),
        (DataType::Int64, _) => is_decimal(cell!(Int64Type).into(), 0, value),
        (DataType::Float32, _) => is_double(cell!(Float32Type).into(), value),
        (DataType::Float64, _) => is_double(cell!(Float64Type), value),
        (&DataType::Decimal128(precision, scale), _) => {
            let unscaled = cell!(Decimal128Type);
            unscaled.abs() < 10i128.pow(precision.into())
                && (is_decimal(unscaled, scale.into(), value)
                    || long.has_decimal(&BigDecimal::new(unscaled, scale.into()), value))
        }
        (DataType::Utf8, Some("arrow.json")) => {
            let json = value.to_string();
            long.rounded(array.as_string::<i32>().value(row)) == json
        }
        (DataType::Utf8, _) => {
            let text = match value.as_extended() {
                Some(Extended::ObjectId(id)) => Some(id.to_string()),
                Some(&Extended::Char(unit)) => String::from_utf16(&[unit]).ok(),
                _ => matches!(value, Value::String(_))
                    .then(|| value.as_str().unwrap_or_default().into()),
            };
            text.as_deref() == Some(array.as_string::<i32>().value(row))
        }
        (DataType::Binary, _) => {
            is_extended(Binary::new(0, array.as_binary::<i32>().value(row)).into())
        }
        (DataType::FixedSizeBinary(16), Some("arrow.uuid")) => {
            is_extended(Binary::new(4, array.as_fixed_size_binary().value(row)).into())
        }
        (DataType::Timestamp(unit, zone), _) => {
            let nanos = match unit {
                TimeUnit::Millisecond => i128::from(cell!(TimestampMillisecondType)) * 1_000_000,
                TimeUnit::Microsecond => i128::from(cell!(TimestampMicrosecondType)) * 1_000,
                _ => cell!(TimestampNanosecondType).into(),
            };
            is_timestamp(nanos, zone.is_some(), value)?
        }
        (DataType::Date32, _) => {
            let date = as_date::<Date32Type>(cell!(Date32Type).into())
                .context("the date is out of range")?;
            is_extended(date.to_string().parse::<LocalDate>()?.into())
        }
        (DataType::Time64(unit), _) => {
            let time = match unit {
                TimeUnit::Microsecond => {
                    as_time::<Time64MicrosecondType>(cell!(Time64MicrosecondType))
                }
                _ => as_time::<Time64NanosecondType>(cell!(Time64NanosecondType)),
            };
            is_extended(
                time.context("the time is out of range")?.to_string().parse::<LocalTime>()?.into(),
            )
        }
        (other, _) => bail!("{other} should not be inferred"),
    })
}

fn integer(value: &Value) -> Option<i64> {
    matches!(value, Value::I8(_) | Value::I16(_) | Value::I32(_) | Value::I64(_))
        .then(|| value.as_i64())?
}

fn is_decimal(unscaled: i128, scale: i32, value: &Value) -> bool {
    let digits = |decimal: BigDecimal| Digits::of((&decimal).into());
    let stored = match (integer(value), value.as_extended()) {
        (Some(integer), _) => digits(BigDecimal::new(integer, 0)),
        (None, extended) => extended.and_then(|number| Digits::of(number.as_rare())),
    };
    stored
        .zip(digits(BigDecimal::new(unscaled, scale)))
        .is_some_and(|(stored, cell)| stored.compare(&cell).is_eq())
}

fn is_double(cell: f64, value: &Value) -> bool {
    let is_same =
        |stored: f64| stored.to_bits() == cell.to_bits() || stored.is_nan() && cell.is_nan();
    match *value {
        Value::F32(stored) => is_same(stored.into()),
        Value::F64(stored) => is_same(stored),
        _ => {
            cell.fract() == 0.0
                && integer(value).is_some_and(|stored| i128::from(stored) == cell as i128)
        }
    }
}

fn is_timestamp(nanos: i128, is_utc: bool, value: &Value) -> Result<bool> {
    const SECOND: i128 = 1_000_000_000;
    Ok(match (is_utc, value.as_extended()) {
        (true, Some(Extended::DateTime(date))) => nanos == i128::from(date.millis()) * 1_000_000,
        (true, Some(Extended::Instant(at))) => {
            nanos == i128::from(at.seconds()) * SECOND + i128::from(at.nanos())
        }
        (false, Some(Extended::LocalDateTime(local))) => {
            let second = as_datetime::<TimestampSecondType>(nanos.div_euclid(SECOND) as i64)
                .context("it is out of range")?;
            *local
                == format!("{}T{}.{:09}", second.date(), second.time(), nanos.rem_euclid(SECOND))
                    .parse::<LocalDateTime>()?
        }
        _ => false,
    })
}
