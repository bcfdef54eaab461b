//! Checks `native` against Jackson's default representations of `java.time` types and `Date`.

use super::{Tally, generate::pick, jackson::same_value};
use crate::java::Java;
use anyhow::{Context, Result, ensure};
use bjson::Value;
use fastrand::Rng;
use jiff::{Timestamp, civil, tz::Offset};
use serde::{Deserialize, Serialize};
use smile_codec::{DateTime, Instant, LocalDate, LocalDateTime, LocalTime, native};

/// The range of seconds from the year 1600, after which `Date` uses the same calendar, to the
/// year 9000.
const SECONDS: std::ops::Range<i64> = -11_676_096_000..221_845_392_000;

/// The record `Times.Moment`: one moment in each of Java's types. The local ones are in UTC.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Moment {
    #[serde(with = "native::date")]
    date: Timestamp,
    #[serde(with = "native")]
    instant: Timestamp,
    #[serde(with = "native")]
    offset: Timestamp,
    #[serde(with = "native")]
    zoned: Timestamp,
    #[serde(with = "native")]
    day: civil::Date,
    #[serde(with = "native")]
    time: civil::Time,
    #[serde(with = "native")]
    local: civil::DateTime,
}

pub fn case(java: &mut Java, random: &mut Rng, tally: &mut Tally) -> Result<()> {
    // Jackson omits the parts of a time that are zero, so each unit takes a turn as the smallest
    // one.
    let unit = pick(random, &[1, 1, 60, 3600, 86_400]);
    let seconds = (random.i64(SECONDS) >> pick(random, &[0, 0, 8, 36])) / unit * unit;
    let nanos_unit = pick(random, &[1, 1000, 1_000_000, 1_000_000_000]);
    let nanos = random.u32(..1_000_000_000) / nanos_unit * nanos_unit;
    let millis = seconds * 1000 + i64::from(nanos / 1_000_000);

    let instant = Timestamp::new(seconds, nanos as i32)?;
    let local = Offset::UTC.to_datetime(instant);
    let moment = Moment {
        date: Timestamp::from_millisecond(millis)?,
        instant,
        offset: instant,
        zoned: instant,
        day: local.date(),
        time: local.time(),
        local,
    };
    let exact =
        Value::from(Instant::new(seconds, nanos).context("the nanoseconds are out of range")?);
    let theirs = java.ask("time-write", "", exact.to_typed_json().as_bytes())?;
    let read: Moment = smile_codec::from_slice(&theirs)?;
    ensure!(read == moment, "we read {read:?}, not {moment:?}");
    tally.agree("native reads Jackson's dates and times");

    let date: LocalDate = local.date().to_string().parse()?;
    let time: LocalTime = local.time().to_string().parse()?;
    let fields = [
        DateTime::from_millis(millis).into(),
        exact.clone(),
        exact.clone(),
        exact,
        date.into(),
        time.into(),
        LocalDateTime { date, time }.into(),
    ];
    same_value(&java.ask("time-read", "", &smile_codec::to_vec(&moment)?)?, &fields.into())?;
    tally.agree("Jackson reads native's dates and times");
    Ok(())
}
