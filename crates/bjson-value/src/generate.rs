//! Values for fuzzers.

use crate::{Value, references::is_reference};
use alloc::{boxed::Box, string::String, vec::Vec};
use arbitrary::{Arbitrary, Result, Unstructured};
use bjson_types::{
    BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Extended, Instant, LocalDate,
    LocalDateTime, LocalTime, ObjectId, Regex, Timestamp, ZonedDateTime,
};

const MAX_DEPTH: usize = 24;

/// Generates values of every type, each of which some format can store.
impl<'a> Arbitrary<'a> for Value {
    fn arbitrary(u: &mut Unstructured<'a>) -> Result<Self> {
        value(u, MAX_DEPTH)
    }
}

fn value(u: &mut Unstructured<'_>, depth: usize) -> Result<Value> {
    Ok(match u.choose_index(if depth == 0 { 12 } else { 19 })? {
        0 => Value::Null,
        1 => Value::Bool(u.arbitrary()?),
        2 => Value::I8(u.arbitrary()?),
        3 => Value::I16(u.arbitrary()?),
        4 => Value::I32(integer(u)? as i32),
        5 => Value::I64(integer(u)?),
        6 => Value::F32(u.arbitrary()?),
        7 => Value::F64(if u.arbitrary()? { u.arbitrary()? } else { integer(u)? as f64 }),
        8 | 9 => Value::String(text(u)?),
        10 | 11 => extended(u)?.into(),
        12 | 13 => Value::Array(many(u, |u| value(u, depth - 1))?),
        14 | 15 => object(u, depth)?,
        16 => members(u, depth, |u| value(u, depth - 1))?.into_iter().collect(),
        17 => Value::Typed(Box::new((text(u)?, value(u, depth - 1)?))),
        _ => Value::CodeWithScope(Box::new((text(u)?, object(u, depth)?))),
    })
}

fn object(u: &mut Unstructured<'_>, depth: usize) -> Result<Value> {
    members(u, depth, text).map(Value::Object)
}

/// No format can store a null that repeats the key of a reference, because fastjson2 writes a shared
/// field in that way. Such a null becomes false.
fn members<K: PartialEq>(
    u: &mut Unstructured<'_>,
    depth: usize,
    key: impl Fn(&mut Unstructured<'_>) -> Result<K>,
) -> Result<Vec<(K, Value)>> {
    let mut members = many(u, |u| Ok((key(u)?, value(u, depth - 1)?)))?;
    for start in 0..members.len() {
        if let [(key, value), (next, null @ Value::Null), ..] = &mut members[start..] {
            if key == next && is_reference(value) {
                *null = Value::Bool(false);
            }
        }
    }
    Ok(members)
}

fn many<T>(
    u: &mut Unstructured<'_>,
    mut one: impl FnMut(&mut Unstructured<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    let mut all = Vec::new();
    while u.arbitrary::<u8>()? >= 64 {
        all.push(one(u)?);
    }
    Ok(all)
}

/// Generates an integer of any width, so that short forms are as common as long ones.
fn integer(u: &mut Unstructured<'_>) -> Result<i64> {
    Ok(u.arbitrary::<i64>()? >> u.choose_index(64)?)
}

/// Generates a string. It is usually short, so that most of the input goes into structure, and
/// is occasionally the name of a wrapper.
fn text(u: &mut Unstructured<'_>) -> Result<String> {
    match u.arbitrary::<u8>()? {
        0..100 => u.choose(&["", "a", "b", "é", "$oid", "$map", "$ref"]).map(|&text| text.into()),
        100..200 => many(u, |u| Ok(char::from(u.arbitrary::<u8>()?))).map(String::from_iter),
        200..250 => many(u, |u| u.arbitrary::<char>()).map(String::from_iter),
        _ => u.arbitrary(),
    }
}

fn extended(u: &mut Unstructured<'_>) -> Result<Extended> {
    let bytes = |u: &mut Unstructured<'_>| many(u, |u| u.arbitrary::<u8>());
    let big = |u: &mut Unstructured<'_>| Ok(BigInt::from_signed_bytes_be(&bytes(u)?[..]));
    let id = |u: &mut Unstructured<'_>| u.arbitrary().map(ObjectId::from_bytes);
    Ok(match u.choose_index(21)? {
        0 => big(u)?.into(),
        1 => BigDecimal::new(big(u)?, integer(u)? as i32 >> 1).into(),
        2 => Decimal128::from_bits(u.arbitrary()?).into(),
        3 => Binary::new(if u.arbitrary()? { u.arbitrary()? } else { 0 }, bytes(u)?).into(),
        4 => DateTime::from_millis(integer(u)?).into(),
        5 => Instant::new(integer(u)?, nanos(u)?).unwrap_or_default().into(),
        6 => local(u)?.date.into(),
        7 => local(u)?.time.into(),
        8 => local(u)?.into(),
        9 => ZonedDateTime { local: local(u)?, zone: text(u)? }.into(),
        10 => Extended::Char(u.arbitrary()?),
        11 => Extended::Reference(text(u)?),
        12 => id(u)?.into(),
        13 => Regex::new(text(u)?.replace('\0', ""), &text(u)?.replace('\0', "")).into(),
        14 => Timestamp { time: u.arbitrary()?, increment: u.arbitrary()? }.into(),
        15 => DbPointer { namespace: text(u)?, id: id(u)? }.into(),
        16 => Extended::Code(text(u)?),
        17 => Extended::Symbol(text(u)?),
        18 => Extended::Undefined,
        19 => Extended::MinKey,
        _ => Extended::MaxKey,
    })
}

fn nanos(u: &mut Unstructured<'_>) -> Result<u32> {
    let unit = *u.choose(&[1, 1000, 1_000_000])?;
    Ok(u.int_in_range(0..=999_999_999)? / unit * unit)
}

fn local(u: &mut Unstructured<'_>) -> Result<LocalDateTime> {
    let (year, month, day) = (u.arbitrary()?, u.int_in_range(1..=12)?, u.int_in_range(1..=31)?);
    let date = LocalDate::new(year, month, day).or_else(|| LocalDate::new(year, month, 28));
    let time = LocalTime::new(
        u.int_in_range(0..=23)?,
        u.int_in_range(0..=59)?,
        u.int_in_range(0..=59)?,
        nanos(u)?,
    );
    date.zip(time)
        .map(|(date, time)| LocalDateTime { date, time })
        .ok_or(arbitrary::Error::IncorrectFormat)
}
