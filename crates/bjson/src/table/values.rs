//! The values of one column, stored in Arrow's layout.

use super::infer::ColumnType;
use super::types::{self, DAY, Type, Unit};
use bjson_core::{Rare, to_integer};
use bjson_types::{Binary, Digits, ObjectId};
use std::ops::Range;

/// The values of one column in a batch of rows.
#[derive(Debug, Default)]
pub struct Values {
    /// The number of values, including nulls.
    pub len: usize,
    /// The runs of nulls, in order.
    pub nulls: Vec<Range<usize>>,
    /// The values, in native byte order. A fixed-width null is all zeros.
    pub data: Vec<u8>,
    /// For variable-length values, the start of each value and the end of the last one. These are
    /// offsets into `data`, or into the child columns for a list or a map.
    pub offsets: Vec<i32>,
}

/// A value that is not a container or null.
#[derive(Clone, Copy)]
pub(super) enum Scalar<'a> {
    Bool(bool),
    Integer(i64),
    Float(f32),
    Double(f64),
    Text(&'a str),
    Rare(Rare<'a>),
}

impl Scalar<'_> {
    pub(super) fn type_name(self) -> &'static str {
        match self {
            Self::Bool(_) => Type::Bool.name(),
            Self::Integer(_) => "integer",
            Self::Float(_) => Type::Float.name(),
            Self::Double(_) => Type::Double.name(),
            Self::Text(_) => Type::String.name(),
            Self::Rare(value) => Type::of(value).name(),
        }
    }

    /// Returns the number as an integer in units of 10^-`scale`, if that is exact.
    fn in_units(self, scale: i32) -> Option<i128> {
        // A float is treated as its shortest decimal representation, which is how JSON text writes
        // it.
        let (unscaled, own_scale) = match self {
            Self::Integer(value) => (value.into(), 0),
            Self::Float(value) if value.fract() != 0.0 => {
                types::scaled(Rare::Numeral(&value.to_string()))?
            }
            Self::Double(value) if value.fract() != 0.0 => types::scaled_shortest(value)?,
            Self::Float(value) => (to_integer(value.into())?, 0),
            Self::Double(value) => (to_integer(value)?, 0),
            Self::Rare(value) => types::scaled(value)?,
            _ => return None,
        };
        if unscaled == 0 || own_scale == scale {
            return Some(unscaled);
        }
        let factor = 10i128.checked_pow(scale.abs_diff(own_scale))?;
        match own_scale < scale {
            true => unscaled.checked_mul(factor),
            false => (unscaled % factor == 0).then(|| unscaled / factor),
        }
    }

    fn to_double(self) -> Option<f64> {
        match self {
            Self::Integer(value) => types::is_exact_double(value).then_some(value as f64),
            Self::Float(value) => Some(value.into()),
            Self::Double(value) => Some(value),
            Self::Rare(value) => Digits::of(value)?.to_close_f64(),
            _ => None,
        }
    }

    /// Returns a time in units of `nanos` nanoseconds, if it has one of the `allowed` types and the
    /// result is exact.
    fn to_time(self, allowed: &[Type], nanos: i128) -> Option<i128> {
        let Self::Rare(value) = self else { return None };
        let time = types::nanos_of(value).filter(|_| allowed.contains(&Type::of(value)))?;
        (time % nanos == 0).then(|| time / nanos)
    }
}

impl ColumnType {
    /// Returns the size of each value in bytes, or `None` if the column uses offsets.
    pub(super) fn width(self) -> Option<usize> {
        Some(match self {
            Self::Null | Self::Struct => 0,
            Self::Bool => 1,
            Self::Int(bytes) | Self::UInt(bytes) => bytes.into(),
            Self::Float | Self::Date | Self::Time(Unit::Second | Unit::Milli) => 4,
            Self::Double | Self::Timestamp(_) | Self::LocalTimestamp(_) | Self::Time(_) => 8,
            Self::Decimal(..) | Self::Uuid => 16,
            Self::FixedBytes(len) => len as usize,
            Self::Text | Self::Json | Self::Bytes | Self::List | Self::Map => return None,
        })
    }
}

const POWERS_OF_TEN: [u128; 39] = {
    let mut powers = [1; 39];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

impl Values {
    pub(super) fn new(kind: ColumnType, room: usize) -> Self {
        let mut values = Self::default();
        if kind.width().is_none() {
            values.offsets.reserve(room / size_of::<i32>());
            values.offsets.push(0);
        }
        if !matches!(
            kind,
            ColumnType::Null | ColumnType::Struct | ColumnType::List | ColumnType::Map
        ) {
            values.data.reserve(room);
        }
        values
    }

    /// Takes the values. If `keeps_room` is true, space is reserved for about the same number of
    /// new ones.
    pub(super) fn take(&mut self, keeps_room: bool) -> Self {
        let room = |len: usize| if keeps_room { len + len / 8 } else { 0 };
        let mut offsets = Vec::with_capacity(room(self.offsets.len()));
        offsets.extend(self.offsets.first());
        let data = Vec::with_capacity(room(self.data.len()));
        std::mem::replace(self, Self { data, offsets, ..Self::default() })
    }

    #[inline(always)]
    pub(super) fn push_fixed(&mut self, bytes: &[u8]) {
        self.data.extend_from_slice(bytes);
        self.len += 1;
    }

    #[inline(always)]
    pub(super) fn push_bytes(&mut self, bytes: &[u8]) {
        self.data.extend_from_slice(bytes);
        self.push_offset(self.data.len());
    }

    /// Ends a variable-length value. The builder keeps each batch small enough for 32-bit offsets.
    #[inline(always)]
    pub(super) fn push_offset(&mut self, end: usize) {
        self.offsets.push(end as i32);
        self.len += 1;
    }

    /// Appends `value` if a column of this type can store it exactly, and otherwise returns `None`.
    pub(super) fn push(&mut self, kind: ColumnType, value: Scalar<'_>) -> Option<()> {
        use {ColumnType as C, Scalar as S};
        match (kind, value) {
            (C::Decimal(precision, scale), _) => {
                let unscaled = value.in_units(scale.into())?;
                let fits = unscaled.unsigned_abs() < *POWERS_OF_TEN.get(usize::from(precision))?;
                self.push_fixed(&fits.then_some(unscaled)?.to_ne_bytes());
            }
            (C::Bool, S::Bool(value)) => self.push_fixed(&[value.into()]),
            (C::Int(_) | C::UInt(_), _) => self.push_integer(kind, value.in_units(0)?)?,
            (C::Double, _) => self.push_fixed(&value.to_double()?.to_ne_bytes()),
            (C::Float, _) => {
                let double = value.to_double()?;
                let is_exact = f64::from(double as f32) == double || double.is_nan();
                self.push_fixed(&is_exact.then_some(double as f32)?.to_ne_bytes());
            }
            (C::Text, S::Text(text)) => self.push_bytes(text.as_bytes()),
            (C::Text, S::Rare(Rare::ObjectId(id))) => {
                self.push_bytes(&ObjectId::from_bytes(id).to_hex())
            }
            (C::Text, S::Rare(Rare::Char(unit))) => {
                self.push_bytes(char::from_u32(unit.into())?.encode_utf8(&mut [0; 4]).as_bytes());
            }
            (C::Bytes, S::Rare(Rare::Binary(Binary::GENERIC, bytes))) => self.push_bytes(bytes),
            (C::FixedBytes(_), S::Rare(Rare::Binary(Binary::GENERIC, bytes)))
            | (C::Uuid, S::Rare(Rare::Binary(Binary::UUID, bytes)))
                if kind.width() == Some(bytes.len()) =>
            {
                self.push_fixed(bytes);
            }
            (C::Timestamp(unit), _) => {
                self.push_integer(
                    kind,
                    value.to_time(&[Type::Date, Type::Instant], unit.nanos())?,
                )?;
            }
            (C::LocalTimestamp(unit), _) => {
                self.push_integer(kind, value.to_time(&[Type::LocalDateTime], unit.nanos())?)?;
            }
            (C::Date, _) => self.push_integer(kind, value.to_time(&[Type::LocalDate], DAY)?)?,
            (C::Time(unit), _) => {
                self.push_integer(kind, value.to_time(&[Type::LocalTime], unit.nanos())?)?
            }
            _ => return None,
        }
        Some(())
    }

    fn push_integer(&mut self, kind: ColumnType, value: i128) -> Option<()> {
        let width = kind.width()?;
        let range = match kind {
            ColumnType::UInt(_) => 0..1 << (8 * width),
            _ => -1 << (8 * width - 1)..1 << (8 * width - 1),
        };
        let bytes = range.contains(&value).then_some(value)?.to_ne_bytes();
        let start = if cfg!(target_endian = "little") { 0 } else { bytes.len() - width };
        self.push_fixed(&bytes[start..][..width]);
        Some(())
    }

    /// Appends nulls until there are `len` values.
    #[inline(never)]
    pub(super) fn pad(&mut self, kind: ColumnType, len: usize) {
        if len <= self.len {
            return;
        }
        self.add_nulls(self.len..len);
        match kind.width() {
            Some(width) => self.data.resize(len * width, 0),
            None => self.offsets.resize(len + 1, self.offsets[self.len]),
        }
        self.len = len;
    }

    fn add_nulls(&mut self, run: Range<usize>) {
        match self.nulls.last_mut() {
            Some(last) if last.end == run.start => last.end = run.end,
            _ => self.nulls.push(run),
        }
    }

    /// Returns the range of `data`, or of the child columns, that belongs to the given values.
    pub(super) fn inner_range(&self, kind: ColumnType, values: Range<usize>) -> Range<usize> {
        match kind.width() {
            _ if kind == ColumnType::Struct => values,
            Some(width) => values.start * width..values.end * width,
            None => self.offsets[values.start] as usize..self.offsets[values.end] as usize,
        }
    }

    /// Keeps at most `len` values.
    pub(super) fn truncate(&mut self, kind: ColumnType, len: usize) {
        self.len = self.len.min(len);
        self.nulls.truncate(self.nulls.partition_point(|run| run.start < len));
        if let Some(last) = self.nulls.last_mut() {
            last.end = last.end.min(len);
        }
        self.data.truncate(self.inner_range(kind, 0..self.len).end);
        self.offsets.truncate(self.len + 1);
    }

    /// Appends some of the values of `other`, but not the values of its child columns.
    #[cfg(feature = "threads")]
    pub(super) fn append(&mut self, kind: ColumnType, other: &Self, values: Range<usize>) {
        let runs = &other.nulls[other.nulls.partition_point(|run| run.end <= values.start)..];
        let first = self.len;
        let moved = |at: usize| at.clamp(values.start, values.end) - values.start + first;
        for run in runs.iter().take_while(|run| run.start < values.end && !values.is_empty()) {
            self.add_nulls(moved(run.start)..moved(run.end));
        }
        if kind.width().is_none() {
            let shift = self.offsets[first] - other.offsets[values.start];
            self.offsets
                .extend(other.offsets[values.start + 1..=values.end].iter().map(|end| end + shift));
        }
        self.len += values.len();
        if !other.data.is_empty() {
            self.data.extend_from_slice(&other.data[other.inner_range(kind, values)]);
        }
    }
}
