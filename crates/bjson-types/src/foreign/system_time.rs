//! Conversions for `std::time::SystemTime`.

use crate::{DateTime, Instant};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

const NANOS: i128 = 1_000_000_000;

from! {
    // No system uses more than 64 bits for its seconds.
    SystemTime => Instant, |it| {
        let nanos = match it.duration_since(UNIX_EPOCH) {
            Ok(after) => after.as_nanos() as i128,
            Err(before) => -(before.duration().as_nanos() as i128),
        };
        Instant(nanos.div_euclid(NANOS) as i64, nanos.rem_euclid(NANOS) as u32)
    };
}

try_from! {
    SystemTime => DateTime, "a time in whole milliseconds", |it| Instant::from(it).to_exact_date();
    DateTime => SystemTime, "a time that this system can hold", |it| Instant::from(it).try_into().ok();
    Instant => SystemTime, "a time that this system can hold", |it| {
        let seconds = Duration::from_secs(it.seconds().unsigned_abs());
        let whole = match it.seconds() {
            0.. => UNIX_EPOCH.checked_add(seconds),
            _ => UNIX_EPOCH.checked_sub(seconds),
        };
        // Windows counts in steps of 100 nanoseconds.
        whole?.checked_add(Duration::new(0, it.nanos())).filter(|&time| Instant::from(time) == it)
    };
}
