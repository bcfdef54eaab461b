//! The types that a schema counts, and the facts about their values that are needed to choose a
//! column type.

use crate::Value;
use bjson_core::{Notation, Number, Rare, text};
use bjson_types::{Binary, Decimal128, Digits, Extended, LocalDate};

macro_rules! types {
    ($($variant:ident = $name:literal,)*) => {
        /// The type of a value as it is stored.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Type {
            $($variant,)*
        }

        impl Type {
            pub(super) const ALL: [Self; [$($name),*].len()] = [$(Self::$variant),*];

            pub(super) fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }
        }
    };
}

types! {
    Object = "object",
    Array = "array",
    String = "string",
    Bool = "boolean",
    Int8 = "int8",
    Int16 = "int16",
    Int32 = "int32",
    Int64 = "int64",
    BigInteger = "bigInteger",
    Float = "float",
    Double = "double",
    Decimal = "decimal",
    Date = "date",
    Instant = "instant",
    LocalDate = "localDate",
    LocalTime = "localTime",
    LocalDateTime = "localDateTime",
    ZonedDateTime = "zonedDateTime",
    ObjectId = "objectId",
    Uuid = "uuid",
    Binary = "binary",
    Char = "char",
    Regex = "regex",
    Timestamp = "timestamp",
    DbPointer = "dbPointer",
    Code = "code",
    CodeWithScope = "codeWithScope",
    Symbol = "symbol",
    Undefined = "undefined",
    MinKey = "minKey",
    MaxKey = "maxKey",
    Null = "null",
}

impl Type {
    pub(super) fn of(value: Rare<'_>) -> Self {
        match value {
            Rare::Numeral(text) if text.contains(['.', 'e', 'E']) && !text.contains(['x', 'X']) => {
                Self::Decimal
            }
            Rare::BigInt(_) | Rare::Numeral(_) => Self::BigInteger,
            Rare::BigDecimal(..) | Rare::Decimal128(_) => Self::Decimal,
            Rare::Binary(Binary::UUID, bytes) if bytes.len() == 16 => Self::Uuid,
            Rare::Binary(..) => Self::Binary,
            Rare::DateTime(_) => Self::Date,
            Rare::Instant(..) => Self::Instant,
            Rare::LocalDate(_) => Self::LocalDate,
            Rare::LocalTime(_) => Self::LocalTime,
            Rare::LocalDateTime(..) => Self::LocalDateTime,
            Rare::ZonedDateTime(..) => Self::ZonedDateTime,
            Rare::Char(_) => Self::Char,
            Rare::ObjectId(_) => Self::ObjectId,
            Rare::Regex(..) => Self::Regex,
            Rare::Timestamp(..) => Self::Timestamp,
            Rare::DbPointer(..) => Self::DbPointer,
            Rare::Code(_) => Self::Code,
            Rare::Symbol(_) => Self::Symbol,
            Rare::Undefined => Self::Undefined,
            Rare::MinKey => Self::MinKey,
            Rare::MaxKey => Self::MaxKey,
            // By this point, any reference has been expanded or turned into an object.
            _ => Self::String,
        }
    }
}

/// The unit of a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unit {
    /// Seconds.
    Second,
    /// Milliseconds.
    Milli,
    /// Microseconds.
    Micro,
    /// Nanoseconds.
    Nano,
}

impl Unit {
    pub(super) const fn nanos(self) -> i128 {
        [1_000_000_000, 1_000_000, 1_000, 1][self as usize]
    }
}

const SECOND: i128 = Unit::Second.nanos();
pub(super) const DAY: i128 = 86_400 * SECOND;

/// Returns the number of nanoseconds since 1970, or since midnight for a time of day.
pub(super) fn nanos_of(value: Rare<'_>) -> Option<i128> {
    Some(match value {
        Rare::DateTime(millis) => i128::from(millis) * Unit::Milli.nanos(),
        Rare::Instant(seconds, nanos) => i128::from(seconds) * SECOND + i128::from(nanos),
        Rare::LocalDate(date) => i128::from(LocalDate::days_since_1970(date)?) * DAY,
        Rare::LocalTime(time) => {
            let [hours, minutes, seconds] = [time.0, time.1, time.2].map(i128::from);
            ((hours * 60 + minutes) * 60 + seconds) * SECOND + i128::from(time.3)
        }
        Rare::LocalDateTime(date, time) => {
            nanos_of(Rare::LocalDate(date))? + nanos_of(Rare::LocalTime(time))?
        }
        _ => return None,
    })
}

/// Returns the unscaled value and the scale of a finite decimal or a big integer, if it fits in 128
/// bits.
#[inline]
pub(super) fn scaled(value: Rare<'_>) -> Option<(i128, i32)> {
    match value {
        Rare::Decimal128(bits) => {
            let decimal = Decimal128::from_bits(bits);
            // Treat negative zero as zero.
            decimal.to_scaled().or_else(|| Decimal128::from_bits(bits & u128::MAX >> 1).to_scaled())
        }
        Rare::BigDecimal(bytes, scale) => Some((Rare::big_as_i128(bytes)?, scale)),
        Rare::BigInt(bytes) => Some((Rare::big_as_i128(bytes)?, 0)),
        Rare::Numeral(_) => scaled_numeral(value),
        _ => None,
    }
}

#[cold]
fn scaled_numeral(numeral: Rare<'_>) -> Option<(i128, i32)> {
    scaled(Extended::from_rare(numeral)?.as_rare())
}

/// Like [`scaled`], but for the shortest decimal representation of a double, as written in JSON
/// text.
pub(super) fn scaled_shortest(value: f64) -> Option<(i128, i32)> {
    value.is_finite().then(|| scaled_numeral(Rare::Numeral(&Value::F64(value).to_string())))?
}

/// How a table treats a fraction from JSON text or SQLite.
pub(super) enum Fraction<'a> {
    /// A double, whose shortest representation is equal to the original number.
    Double(f64),
    /// A decimal, because converting the number to a double would change it.
    Long(Rare<'a>),
}

impl<'a> Fraction<'a> {
    pub(super) fn of(number: Number<'a>) -> Self {
        let numeral = Rare::Numeral(text::check(number.text).unwrap_or_default());
        match number.notation {
            Notation::NaN => Self::Double(f64::NAN),
            Notation::Infinity if number.text.starts_with(b"-") => Self::Double(f64::NEG_INFINITY),
            Notation::Infinity => Self::Double(f64::INFINITY),
            _ => Digits::of(numeral)
                .and_then(|digits| digits.to_shortest_f64())
                .map_or(Self::Long(numeral), Self::Double),
        }
    }
}

/// Returns true if a double can represent this value exactly.
#[inline]
pub(super) fn is_exact_double(value: i64) -> bool {
    value as f64 as i128 == i128::from(value)
}

/// The extremes of the values at one path. They do not depend on the order in which values are
/// added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Extremes {
    /// The largest absolute value of an integer.
    pub(super) integer: u64,
    /// The maximum number of digits before a decimal's point.
    pub(super) whole_digits: i64,
    /// The maximum number of digits after the point, both as stored and without trailing zeros.
    pub(super) scale: i64,
    pub(super) needed_scale: i64,
    /// The coarsest unit that represents every time exactly, and the finest unit in which they all
    /// fit in 64 bits.
    pub(super) needed_unit: Unit,
    pub(super) finest_unit: Unit,
    /// True if a double would round one of the integers.
    pub(super) exceeds_double: bool,
    /// True if some value does not fit in any column, even though other values of its type do.
    pub(super) has_misfit: bool,
    /// True if any decimal is NaN or infinite.
    pub(super) has_non_finite: bool,
    /// True if any decimal is a [`Fraction::Long`].
    pub(super) has_long_fraction: bool,
    /// The number of doubles that were written as text and whose digits were added as if they were
    /// decimals.
    pub(super) short_fractions: u64,
}

impl Default for Extremes {
    fn default() -> Self {
        Self {
            integer: 0,
            whole_digits: 0,
            scale: 0,
            needed_scale: 0,
            needed_unit: Unit::Milli,
            finest_unit: Unit::Nano,
            exceeds_double: false,
            has_misfit: false,
            has_non_finite: false,
            has_long_fraction: false,
            short_fractions: 0,
        }
    }
}

impl Extremes {
    #[inline]
    pub(super) fn add_integer(&mut self, value: i64) {
        let size = value.unsigned_abs();
        self.integer = self.integer.max(size);
        if size >> f64::MANTISSA_DIGITS != 0 {
            self.exceeds_double |= !is_exact_double(value);
        }
    }

    /// Adds the digits of a double that was written as text, in case its column has to be a decimal.
    #[inline(never)]
    pub(super) fn add_short_fraction(&mut self, value: f64) {
        // At this magnitude and above, the shortest representation of a whole number may differ
        // from its exact value.
        if value.is_nan() || value.abs() >= (1u64 << f64::MANTISSA_DIGITS) as f64 {
            return;
        }
        self.short_fractions += 1;
        let digits = self.whole_digits + self.needed_scale;
        if digits <= f64::DIGITS.into() {
            // Most values need no more digits than earlier ones, and checking this is faster than
            // printing them.
            let power = |exponent: i64| 10u64.pow(exponent as u32) as f64;
            let unscaled = (value.abs() * power(self.needed_scale)).round();
            if unscaled < power(digits) && unscaled / power(self.needed_scale) == value.abs() {
                return;
            }
        }
        match scaled_shortest(value) {
            _ if value.fract() == 0.0 => self.add_decimal(value.abs() as u128, 0),
            Some((unscaled, scale)) => self.add_decimal(unscaled.unsigned_abs(), scale.into()),
            None => self.has_misfit = true,
        }
    }

    /// Adds a value, and returns its type.
    #[inline(always)]
    pub(super) fn add(&mut self, value: Rare<'_>) -> Type {
        /// Dates within this many milliseconds of 1970 fit in every unit.
        const USUAL_MILLIS: u64 = (i64::MAX as i128 / Unit::Milli.nanos()) as u64;
        match value {
            Rare::ObjectId(_) => Type::ObjectId,
            Rare::DateTime(millis) if millis.unsigned_abs() < USUAL_MILLIS => Type::Date,
            _ => self.add_other(value),
        }
    }

    #[inline(never)]
    fn add_other(&mut self, value: Rare<'_>) -> Type {
        let kind = Type::of(value);
        match (kind, value) {
            (Type::Decimal | Type::BigInteger, _) => match scaled(value) {
                Some((unscaled, scale)) => self.add_decimal(unscaled.unsigned_abs(), scale.into()),
                None if Digits::of(value).is_none() => self.has_non_finite = true,
                None => self.has_misfit = true,
            },
            (Type::Binary, Rare::Binary(subtype, _)) => {
                self.has_misfit |= subtype != Binary::GENERIC
            }
            (_, Rare::Char(unit)) => self.has_misfit |= char::from_u32(unit.into()).is_none(),
            _ => nanos_of(value).into_iter().for_each(|nanos| self.add_time(nanos)),
        }
        kind
    }

    fn add_decimal(&mut self, mut size: u128, mut scale: i64) {
        // A 128-bit logarithm needs a division, so use 64 bits where possible.
        let log = u64::try_from(size).map_or_else(|_| size.checked_ilog10(), u64::checked_ilog10);
        // A zero needs no digits, whatever its scale.
        let Some(log) = log else { return };
        self.scale = self.scale.max(scale);
        self.whole_digits = self.whole_digits.max(i64::from(log) + 1 - scale);
        while scale > self.needed_scale && size % 10 == 0 {
            size /= 10;
            scale -= 1;
        }
        self.needed_scale = self.needed_scale.max(scale);
    }

    fn add_time(&mut self, nanos: i128) {
        let units = [Unit::Milli, Unit::Micro, Unit::Nano].into_iter();
        let needed = units.clone().find(|unit| nanos % unit.nanos() == 0);
        // DuckDB treats the two extreme values as infinities.
        let finest = units.rev().find(|unit| (nanos / unit.nanos()).abs() < i64::MAX.into());
        self.needed_unit = self.needed_unit.max(needed.unwrap_or(Unit::Nano));
        self.finest_unit = self.finest_unit.min(finest.unwrap_or(Unit::Second));
    }

    pub(super) fn merge(&mut self, other: &Self) {
        *self = Self {
            integer: self.integer.max(other.integer),
            whole_digits: self.whole_digits.max(other.whole_digits),
            scale: self.scale.max(other.scale),
            needed_scale: self.needed_scale.max(other.needed_scale),
            needed_unit: self.needed_unit.max(other.needed_unit),
            finest_unit: self.finest_unit.min(other.finest_unit),
            exceeds_double: self.exceeds_double || other.exceeds_double,
            has_misfit: self.has_misfit || other.has_misfit,
            has_non_finite: self.has_non_finite || other.has_non_finite,
            has_long_fraction: self.has_long_fraction || other.has_long_fraction,
            short_fractions: self.short_fractions + other.short_fractions,
        };
    }
}
