//! Reading numbers, dates and times.

use crate::{read::Reader, wire::*};
use bjson_core::{Error, Hms, Limit, Rare, Result, Visit, Ymd};
use byteorder::{BigEndian, ByteOrder};

#[cold]
pub(crate) fn misplaced(at: usize, tag: u8, due: &str) -> Error {
    Error::invalid(at, format_args!("found {tag:#04x} ({}) where {due} is due", name(tag)))
}

impl<'de> Reader<'de> {
    /// The number whose high bits are the distance of `tag` from `zero`, and whose `N` low bytes follow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn packed<const N: usize>(&mut self, tag: u8, zero: u8) -> Result<i32> {
        let high = i32::from(tag) - i32::from(zero);
        Ok(self.cursor.array::<N>()?.iter().fold(high, |high, &low| high << 8 | i32::from(low)))
    }

    /// The value of a tag of the int32 family.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn int32_of(&mut self, tag: u8) -> Result<i32> {
        match tag {
            INT32 => self.cursor.array().map(i32::from_be_bytes),
            INT32_BYTE_MIN..INT32_SHORT_MIN => self.packed::<1>(tag, INT32_BYTE_ZERO),
            INT32_SHORT_MIN..INT32 => self.packed::<2>(tag, INT32_SHORT_ZERO),
            _ => Ok((tag as i8).into()),
        }
    }

    /// The value of a tag of the int64 family.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn int64_of(&mut self, tag: u8) -> Result<i64> {
        Ok(match tag {
            INT64 => return self.cursor.array().map(i64::from_be_bytes),
            INT64_INT => i32::from_be_bytes(self.cursor.array()?),
            INT64_SHORT_MIN..INT64_BYTE_MIN => self.packed::<2>(tag, INT64_SHORT_ZERO)?,
            INT64_BYTE_MIN..INT64_NUM_MIN => self.packed::<1>(tag, INT64_BYTE_ZERO)?,
            _ => self.packed::<0>(tag, INT64_NUM_ZERO)?,
        }
        .into())
    }

    #[inline]
    pub(crate) fn int(&mut self) -> Result<i32> {
        match self.cursor.byte()? {
            tag if is_int32(tag) => self.int32_of(tag),
            tag => Err(misplaced(self.cursor.at - 1, tag, "an int32")),
        }
    }

    /// Reads an integer of either family.
    #[inline]
    pub(crate) fn long(&mut self) -> Result<i64> {
        match self.cursor.byte()? {
            tag @ INT64..INT32_NUM_MIN => self.int64_of(tag),
            tag if is_int32(tag) => self.int32_of(tag).map(Into::into),
            tag => Err(misplaced(self.cursor.at - 1, tag, "an integer")),
        }
    }

    /// Reads an integer that must fit a `T`.
    #[inline]
    fn narrow<T: TryFrom<i64>>(
        &mut self,
        what: &str,
        read: fn(&mut Self) -> Result<i64>,
    ) -> Result<T> {
        let (at, value) = (self.cursor.at, read(self)?);
        value.try_into().map_err(|_| Error::invalid(at, format_args!("{value} cannot be {what}")))
    }

    /// Reads a length or a count, of which each unit needs a byte of the input.
    #[inline]
    pub(crate) fn length(&mut self) -> Result<usize> {
        let len = self.narrow("a length", |this| this.int().map(Into::into))?;
        if len > self.cursor.rest().len() { Err(self.cursor.short(len)) } else { Ok(len) }
    }

    #[inline]
    pub(crate) fn sized(&mut self) -> Result<&'de [u8]> {
        let len = self.length()?;
        self.cursor.take(len)
    }

    fn big(&mut self) -> Result<&'de [u8]> {
        match (self.cursor.at, self.sized()?) {
            (at, []) => Err(Error::invalid(at, "a big integer has no bytes")),
            (at, bytes) if bytes.len() > self.limits.big_bytes() => {
                Err(Limit::Digits.passed().at(at))
            }
            (_, bytes) => Ok(bytes),
        }
    }

    #[inline]
    pub(crate) fn decimal<V: Visit<'de, Self>>(&mut self, visit: V) -> Result<V::Out> {
        let scale = self.narrow("a scale", Self::long)?;
        if self.cursor.eat(BIGINT) {
            return visit.rare(Rare::BigDecimal(self.big()?, scale));
        }
        self.cursor.eat(BIGINT_LONG);
        visit.decimal(self.long()?, scale)
    }

    fn date(&mut self) -> Result<Ymd> {
        let (at, bytes @ [.., month, day]) = (self.cursor.at, self.cursor.array::<4>()?);
        let date = Ymd(BigEndian::read_i16(&bytes), month, day);
        if date.is_valid() {
            Ok(date)
        } else {
            Err(Error::invalid(at, "the calendar has no such day"))
        }
    }

    fn time(&mut self) -> Result<Hms> {
        let (at, [hour, minute, second]) = (self.cursor.at, self.cursor.array()?);
        let time = Hms(hour, minute, second, self.nanos()?);
        if time.is_valid() {
            Ok(time)
        } else {
            Err(Error::invalid(at, "a clock shows no such time"))
        }
    }

    fn seconds(&mut self) -> Result<i64> {
        match (self.cursor.at, self.long()?) {
            (_, seconds) if SECONDS.contains(&seconds) => Ok(seconds),
            (at, _) => Err(Error::invalid(at, "an instant lies beyond a billion years")),
        }
    }

    fn nanos(&mut self) -> Result<u32> {
        match (self.cursor.at, self.long()?) {
            (_, nanos @ 0..1_000_000_000) => Ok(nanos as u32),
            (at, nanos) => Err(Error::invalid(
                at,
                format_args!("{nanos} cannot be the nanoseconds of a second"),
            )),
        }
    }

    /// Reads what follows the tag of a scalar that has no method of its own, and needs no buffer.
    #[inline(never)]
    fn rare(&mut self, tag: u8) -> Result<Rare<'de>> {
        let epoch =
            |count: [u8; 4], unit: i64| Rare::DateTime(i64::from(i32::from_be_bytes(count)) * unit);
        Ok(match tag {
            CHAR => Rare::Char(self.narrow("a char", |this| this.int().map(Into::into))?),
            BIGINT => Rare::BigInt(self.big()?),
            LOCAL_TIME => Rare::LocalTime(self.time()?),
            LOCAL_DATETIME => Rare::LocalDateTime(self.date()?, self.time()?),
            LOCAL_DATE => Rare::LocalDate(self.date()?),
            TIMESTAMP_MILLIS => Rare::DateTime(i64::from_be_bytes(self.cursor.array()?)),
            TIMESTAMP_SECONDS => epoch(self.cursor.array()?, 1000),
            TIMESTAMP_MINUTES => epoch(self.cursor.array()?, 60_000),
            TIMESTAMP => Rare::Instant(self.seconds()?, self.nanos()?),
            _ => return Err(misplaced(self.cursor.at - 1, tag, "a value")),
        })
    }

    #[inline(never)]
    pub(crate) fn uncommon_scalar<V: Visit<'de, Self>>(
        &mut self,
        tag: u8,
        visit: V,
    ) -> Result<V::Out> {
        match tag {
            INT8 => visit.i8(i8::from_be_bytes(self.cursor.array()?)),
            INT16 => visit.i16(i16::from_be_bytes(self.cursor.array()?)),
            DOUBLE_NUM_0 | DOUBLE_NUM_1 => visit.f64((tag - DOUBLE_NUM_0).into()),
            DOUBLE_LONG => visit.f64(self.long()? as f64),
            FLOAT_INT => visit.f32(self.narrow::<i32>("the number of a float", Self::long)? as f32),
            FLOAT => visit.f32(f32::from_be_bytes(self.cursor.array()?)),
            DECIMAL_LONG => visit.decimal(self.long()?, 0),
            BIGINT_LONG => visit.rare(Rare::BigInt(&self.long()?.to_be_bytes())),
            BINARY => visit.borrowed_bytes(0, self.sized()?),
            TIMESTAMP_WITH_TIMEZONE => {
                let (date, time, zone) = (self.date()?, self.time()?, self.string()?);
                visit.rare(Rare::ZonedDateTime(date, time, &zone))
            }
            _ => visit.rare(self.rare(tag)?),
        }
    }
}
