//! Finds the integer that a double outside the `i64` range represents, in a format that has only
//! doubles.

use crate::Digits;
use alloc::{format, string::String};

/// Returns true if the magnitude of `value` is at least 2^63. Every such finite double is whole.
#[inline]
pub fn is_large(value: f64) -> bool {
    value.abs() >= -(i64::MIN as f64)
}

/// Returns all the digits of a large double, which read back as the integer that was stored.
/// Returns `None` for a double that is too large for Rust's integers and has a short form like
/// `1e300`, because it was almost certainly stored in that form.
pub fn digits(value: f64) -> Option<String> {
    let is_integer = || value.abs() < u128::MAX as f64 || short_form_len(value).is_none();
    (is_large(value) && value.is_finite() && is_integer()).then(|| format!("{value:.0}"))
}

/// Returns true if `decimal` would be read back as a different integer. A whole double is read with
/// all of its digits, so `1E+23` comes back as 99999999999999991611392.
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

/// Like [`digits`], but for a double from an unknown format, where `1e30` must not become the
/// integer 1000000000000000019884624838656.
#[cfg(feature = "serde")]
pub(crate) fn unambiguous_digits(value: f64) -> Option<String> {
    let significant = |all: &String| all.trim_start_matches('-').trim_end_matches('0').len();
    digits(value).filter(|all| short_form_len(value).is_none_or(|len| len == significant(all)))
}

/// Returns the number of digits in the shortest form, if there are too few to be a coincidence.
fn short_form_len(value: f64) -> Option<usize> {
    const SHORT: usize = 10;
    let shortest = format!("{:e}", value.abs());
    let len = shortest.bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count();
    (len <= SHORT).then_some(len)
}
