//! The integer that a double beyond `i64` stands for, in a format that has only doubles.

use crate::Digits;
use alloc::{format, string::String};

/// Whether `value` is 2^63 or more in size. Every finite double from there on is whole.
#[inline]
pub fn is_large(value: f64) -> bool {
    value.abs() >= -(i64::MIN as f64)
}

/// All the digits of a large double, which read back as the integer that was stored. Beyond Rust's
/// integers, one with a short spelling like `1e300` has surely been stored as that, and gives `None`.
pub fn digits(value: f64) -> Option<String> {
    let is_integer = || value.abs() < u128::MAX as f64 || short_spelling(value).is_none();
    (is_large(value) && value.is_finite() && is_integer()).then(|| format!("{value:.0}"))
}

/// Whether `decimal` is read back as another integer, since a whole double is read as all its digits:
/// `1E+23` comes back as 99999999999999991611392.
pub(crate) fn changes(decimal: &Digits) -> bool {
    const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    let nearest = decimal.to_f64();
    let read = match nearest {
        _ if is_large(nearest) => digits(nearest),
        _ if nearest.abs() >= EXACT => Some(format!("{nearest:.0}")),
        _ => None,
    };
    read.and_then(|read| Digits::parse(&read)).is_some_and(|read| read.compare(decimal).is_ne())
}

/// The same as [`digits`] for a double from an unknown format, where `1e30` must not become the integer
/// 1000000000000000019884624838656.
#[cfg(feature = "serde")]
pub(crate) fn unambiguous_digits(value: f64) -> Option<String> {
    let significant = |all: &String| all.trim_start_matches('-').trim_end_matches('0').len();
    digits(value).filter(|all| short_spelling(value).is_none_or(|len| len == significant(all)))
}

/// The number of digits in the shortest spelling, if those are so few that it is no coincidence.
fn short_spelling(value: f64) -> Option<usize> {
    const SHORT: usize = 10;
    let spelling = format!("{:e}", value.abs());
    let len = spelling.bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count();
    (len <= SHORT).then_some(len)
}
