//! The types of other crates.

use super::sealed::Sealed;
use bjson_types::{Extended, Spelled, deserialize_scalar, plain_text};
use serde::{Deserializer, Serialize, Serializer, ser::Error};

/// Its text to any other serializer that is for people, and its wrapper to ours.
struct Restorable(Extended);

impl Serialize for Restorable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match serializer.is_human_readable() {
            true => serializer.serialize_str(&plain_text(self.0.as_rare())),
            false => Spelled(self.0.as_rare()).serialize(serializer),
        }
    }
}

/// A type that converts to one of ours, and back from it or from its text.
trait Foreign: Sized {
    const EXPECTED: &str;

    fn to_ours(&self) -> Option<Extended>;

    fn from_text(text: &str) -> Option<Self>;

    fn from_ours(value: Extended) -> Result<Self, Extended> {
        Err(value)
    }
}

impl<T: Foreign> Sealed for T {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ours = self
            .to_ours()
            .ok_or_else(|| Error::custom(format_args!("expected {}", T::EXPECTED)))?;
        serializer.serialize_newtype_struct(crate::token::RESTORABLE, &Restorable(ours))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_scalar(deserializer, T::EXPECTED, T::from_ours, T::from_text)
    }
}

#[cfg(feature = "uuid")]
impl Foreign for uuid::Uuid {
    const EXPECTED: &str = "a UUID in the standard byte order";

    fn to_ours(&self) -> Option<Extended> {
        Some(bjson_types::Binary::new(bjson_types::Binary::UUID, self.as_bytes()).into())
    }

    fn from_text(text: &str) -> Option<Self> {
        text.parse().ok()
    }

    fn from_ours(value: Extended) -> Result<Self, Extended> {
        use bjson_types::Binary;
        match &value {
            Extended::Binary(Binary { subtype: Binary::GENERIC | Binary::UUID, bytes }) => {
                Self::from_slice(bytes).map_err(|_| value)
            }
            _ => Err(value),
        }
    }
}

#[cfg(feature = "num-bigint")]
mod big {
    use super::{Extended, Foreign};
    use num_bigint::{BigInt, BigUint};

    impl Foreign for BigInt {
        const EXPECTED: &str = "an integer";

        fn to_ours(&self) -> Option<Extended> {
            Some(bjson_types::BigInt::from_signed_bytes_be(&self.to_signed_bytes_be()).into())
        }

        fn from_text(text: &str) -> Option<Self> {
            Self::from_ours(Extended::BigInt(text.parse().ok()?)).ok()
        }

        fn from_ours(value: Extended) -> Result<Self, Extended> {
            let Extended::BigInt(big) = &value else { return Err(value) };
            Ok(Self::from_signed_bytes_be(big.as_signed_bytes_be()))
        }
    }

    impl Foreign for BigUint {
        const EXPECTED: &str = "an integer that is not negative";

        fn to_ours(&self) -> Option<Extended> {
            BigInt::from(self.clone()).to_ours()
        }

        fn from_text(text: &str) -> Option<Self> {
            BigInt::from_text(text)?.to_biguint()
        }

        fn from_ours(value: Extended) -> Result<Self, Extended> {
            BigInt::from_ours(value.clone())?.to_biguint().ok_or(value)
        }
    }
}

#[cfg(feature = "jiff")]
mod time {
    use super::{Extended, Foreign};
    use alloc::{format, string::ToString};
    use bjson_types::{Instant, LocalDate, LocalDateTime, LocalTime, ZonedDateTime};
    use jiff::{Timestamp, ZonedDateTime as Zoned, civil};

    fn date(from: civil::Date) -> Option<LocalDate> {
        LocalDate::new(from.year(), from.month() as u8, from.day() as u8)
    }

    fn time(from: civil::Time) -> Option<LocalTime> {
        let nanos = from.subsec_nanosecond() as u32;
        LocalTime::new(from.hour() as u8, from.minute() as u8, from.second() as u8, nanos)
    }

    fn both(from: civil::DateTime) -> Option<LocalDateTime> {
        Some(LocalDateTime { date: date(from.date())?, time: time(from.time())? })
    }

    fn to_date(from: LocalDate) -> Option<civil::Date> {
        let (year, month, day) = from.parts();
        civil::Date::new(year, month as i8, day as i8).ok()
    }

    fn to_time(from: LocalTime) -> Option<civil::Time> {
        let (hour, minute, second, nanos) = from.parts();
        civil::Time::new(hour as i8, minute as i8, second as i8, nanos as i32).ok()
    }

    fn to_both(from: LocalDateTime) -> Option<civil::DateTime> {
        Some(to_date(from.date)?.to_datetime(to_time(from.time)?))
    }

    fn to_zoned(from: &ZonedDateTime) -> Option<Zoned> {
        let zone = if from.zone == "Z" { "UTC" } else { &from.zone };
        format!("{}[{zone}]", to_both(from.local)?).parse().ok()
    }

    impl Foreign for Timestamp {
        const EXPECTED: &str = "a date in the years -9999 to 9999";

        fn to_ours(&self) -> Option<Extended> {
            let nanos = self.as_nanosecond();
            let (seconds, nanos) =
                (nanos.div_euclid(1_000_000_000), nanos.rem_euclid(1_000_000_000));
            Instant::new(seconds as i64, nanos as u32).map(Into::into)
        }

        fn from_text(text: &str) -> Option<Self> {
            let instant: Instant = text.parse().ok()?;
            Self::new(instant.seconds(), instant.nanos() as i32).ok()
        }
    }

    impl Foreign for civil::Date {
        const EXPECTED: &str = "a local date";

        fn to_ours(&self) -> Option<Extended> {
            date(*self).map(Into::into)
        }

        fn from_text(text: &str) -> Option<Self> {
            to_date(text.parse().ok()?)
        }
    }

    impl Foreign for civil::Time {
        const EXPECTED: &str = "a local time";

        fn to_ours(&self) -> Option<Extended> {
            time(*self).map(Into::into)
        }

        fn from_text(text: &str) -> Option<Self> {
            to_time(text.parse().ok()?)
        }
    }

    impl Foreign for civil::DateTime {
        const EXPECTED: &str = "a local date and time";

        fn to_ours(&self) -> Option<Extended> {
            both(*self).map(Into::into)
        }

        fn from_text(text: &str) -> Option<Self> {
            to_both(text.parse().ok()?)
        }
    }

    impl Foreign for Zoned {
        const EXPECTED: &str = "a time that its wall clock and a known zone determine";

        /// No offset is stored beside a region, so the second pass through an hour that the clock
        /// repeats would read back as the first. That is refused.
        fn to_ours(&self) -> Option<Extended> {
            let offset = || self.strftime("%:z").to_string();
            let zone = self.time_zone().iana_name().map_or_else(offset, Into::into);
            let ours = ZonedDateTime { local: both(self.datetime())?, zone };
            (to_zoned(&ours)?.timestamp() == self.timestamp()).then(|| ours.into())
        }

        fn from_text(text: &str) -> Option<Self> {
            text.parse().ok().or_else(|| to_zoned(&text.parse().ok()?))
        }
    }
}
