//! Comparing values: strictly, by value, and with Rust's types.

use crate::Value;
use alloc::{string::String, vec::Vec};
use bjson_core::Kind;
use bjson_types::{Digits, Extended, Instant};

impl Value {
    /// Returns true if both values represent the same data, no matter how it is stored. Use this
    /// instead of `==` for values that have been through different formats.
    ///
    /// Numbers are compared by value across widths, floats, big integers and decimals, and NaN
    /// equals NaN. A decimal equals the double that converts back to the same digits. A date
    /// equals an instant at the same time. Members may be in any order, except that members with
    /// the same key must keep their relative order. Class names must match.
    ///
    /// ```
    /// # use bjson_value::value;
    /// let small = value!({ "id": 7i8, "total": 2.5f32 });
    /// let wide = value!({ "total": 2.5, "id": 7.0 });
    /// assert!(small != wide && small.eq_by_value(&wide));
    /// ```
    pub fn eq_by_value(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Array(left), Self::Array(right)) => {
                left.len() == right.len()
                    && left.iter().zip(right).all(|(left, right)| left.eq_by_value(right))
            }
            (Self::Typed(left), Self::Typed(right))
            | (Self::CodeWithScope(left), Self::CodeWithScope(right)) => {
                left.0 == right.0 && left.1.eq_by_value(&right.1)
            }
            (Self::Typed(_), _) | (_, Self::Typed(_)) => false,
            (Self::Object(left), Self::Object(right)) => same_members(left, right),
            (Self::Map(left), Self::Map(right)) => same_pairs(left, right),
            _ => same_scalars(self, other),
        }
    }
}

fn same_members(left: &[(String, Value)], right: &[(String, Value)]) -> bool {
    /// The sort is stable, so members with the same key keep their order.
    fn sorted(members: &[(String, Value)]) -> Vec<&(String, Value)> {
        let mut sorted: Vec<_> = members.iter().collect();
        sorted.sort_by_key(|member| &member.0);
        sorted
    }
    if left.len() != right.len() {
        return false;
    }
    for (left, right) in sorted(left).into_iter().zip(sorted(right)) {
        if left.0 != right.0 || !left.1.eq_by_value(&right.1) {
            return false;
        }
    }
    true
}

/// Arbitrary keys cannot be sorted, so each key is paired with the first equal key that is still
/// unpaired. This takes linear time for maps in the same order, and quadratic time at worst.
fn same_pairs(left: &[(Value, Value)], right: &[(Value, Value)]) -> bool {
    let mut free: Vec<_> = right.iter().rev().collect();
    for (key, value) in left {
        let Some(found) = free.iter().rposition(|pair| key.eq_by_value(&pair.0)) else {
            return false;
        };
        if !value.eq_by_value(&free.remove(found).1) {
            return false;
        }
    }
    free.is_empty()
}

fn same_scalars(left: &Value, right: &Value) -> bool {
    if left.is_number() && right.is_number() {
        return same_numbers(left, right);
    }
    match (instant(left), instant(right)) {
        (Some(left), Some(right)) => left == right,
        _ => left == right,
    }
}

fn instant(value: &Value) -> Option<Instant> {
    match *value.as_extended()? {
        Extended::DateTime(date) => Some(date.into()),
        Extended::Instant(instant) => Some(instant),
        _ => None,
    }
}

fn same_numbers(left: &Value, right: &Value) -> bool {
    if let (Some(left), Some(right)) = (left.as_whole(), right.as_whole()) {
        return left == right;
    }
    let digits = |value: &Value| Digits::of(value.as_extended()?.as_rare());
    if let (Some(left), Some(right)) = (digits(left), digits(right)) {
        return left.compare(&right).is_eq();
    }
    let same_double = |value: &Value| match digits(value) {
        Some(digits) => digits.to_close_f64(),
        // A plain integer has been compared with every whole number already.
        None => value.as_f64().filter(|_| value.kind() != Kind::Integer),
    };
    let both = same_double(left).zip(same_double(right));
    both.is_some_and(|(left, right)| left == right || (left.is_nan() && right.is_nan()))
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Null, Self::Null) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::I8(a), Self::I8(b)) => a == b,
            (Self::I16(a), Self::I16(b)) => a == b,
            (Self::I32(a), Self::I32(b)) => a == b,
            (Self::I64(a), Self::I64(b)) => a == b,
            (Self::F32(a), Self::F32(b)) => a.to_bits() == b.to_bits(),
            (Self::F64(a), Self::F64(b)) => a.to_bits() == b.to_bits(),
            (Self::String(a), Self::String(b)) => a == b,
            (Self::Array(a), Self::Array(b)) => a == b,
            (Self::Object(a), Self::Object(b)) => a == b,
            (Self::Map(a), Self::Map(b)) => a == b,
            (Self::Extended(a), Self::Extended(b)) => a == b,
            (Self::Typed(a), Self::Typed(b)) | (Self::CodeWithScope(a), Self::CodeWithScope(b)) => {
                a == b
            }
            _ => false,
        }
    }
}

impl Eq for Value {}

impl core::hash::Hash for Value {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        core::mem::discriminant(self).hash(state);
        match self {
            Self::Null => {}
            Self::Bool(value) => value.hash(state),
            Self::I8(_) | Self::I16(_) | Self::I32(_) | Self::I64(_) => self.as_i64().hash(state),
            Self::F32(value) => value.to_bits().hash(state),
            Self::F64(value) => value.to_bits().hash(state),
            Self::String(value) => value.hash(state),
            Self::Array(value) => value.hash(state),
            Self::Object(value) => value.hash(state),
            Self::Map(value) => value.hash(state),
            Self::Extended(value) => value.hash(state),
            Self::Typed(value) | Self::CodeWithScope(value) => value.hash(state),
        }
    }
}

macro_rules! equal {
    ($($($type:ty),+ => |$value:ident, $other:ident| $test:expr;)*) => {$($(
        impl PartialEq<$type> for Value {
            fn eq(&self, $other: &$type) -> bool {
                let $value = self;
                $test
            }
        }
    )+)*};
}

equal! {
    bool => |value, other| value.as_bool() == Some(*other);
    i32, u32 => |value, other| value.as_i64() == Some((*other).into());
    i64 => |value, other| value.as_i64() == Some(*other);
    u64 => |value, other| value.as_u64() == Some(*other);
    f64 => |value, other| value.as_f64() == Some(*other);
    str, &str, String => |value, other| value.as_str() == Some(other);
}
