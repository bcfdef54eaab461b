//! Tests `native` with `chrono`, `time` and the decimal crates, and with data written by
//! Jackson.

use bjson::{ErrorKind, Format, Kind, Loss};
use bjson_testkit::corpus;
use bson_spec::native::{self, Native};
use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use std::fmt::Debug;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(bound = "T: Native")]
struct Field<T> {
    #[serde(with = "native")]
    v: T,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Chosen {
    #[serde(with = "native::date")]
    date: Option<DateTime<Utc>>,
    #[serde(with = "native::instant")]
    instant: Vec<DateTime<FixedOffset>>,
}

const PAID: &str = "2024-01-02T03:04:05.123Z";

fn paid() -> time::OffsetDateTime {
    time::OffsetDateTime::from_unix_timestamp_nanos(1_704_164_645_123_000_000).unwrap()
}

in_each_format!(
    /// Returns the kind that `v` is stored as, after checking that a round trip preserves its
    /// `Debug` text, which includes the offset and the scale.
    #[track_caller]
    fn stored_as<T: Native + Debug>(v: T) -> Kind {
        let field = Field { v };
        let stored = codec::to_vec(&field).unwrap();
        let from_json: Field<T> =
            serde_json::from_str(&serde_json::to_string(&field).unwrap()).unwrap();
        for read in [codec::from_slice(&stored).unwrap(), from_json] {
            assert_eq!(format!("{read:?}"), format!("{field:?}"));
        }
        codec::decode(&stored).unwrap()["v"].kind()
    }

    fn in_fj2(kind: Kind) -> Kind {
        if FORMAT == Format::Fj2 { kind } else { Kind::String }
    }

    fn point_in_time() -> Kind {
        if FORMAT == Format::Bson { Kind::DateTime } else { in_fj2(Kind::Instant) }
    }

    #[test]
    fn chrono_types_round_trip() {
        for text in [PAID, "1969-12-31T23:59:58.5Z"] {
            assert_eq!(stored_as(text.parse::<DateTime<Utc>>().unwrap()), point_in_time());
        }
        for text in [PAID, "2024-01-02T03:04:05.000000006-03:30"] {
            assert_eq!(
                stored_as(text.parse::<DateTime<FixedOffset>>().unwrap()),
                in_fj2(Kind::ZonedDateTime)
            );
        }
        let date = NaiveDate::from_ymd_opt(-44, 3, 15).unwrap();
        let time = NaiveTime::from_hms_nano_opt(1, 2, 3, 4).unwrap();
        assert_eq!(stored_as(date), in_fj2(Kind::LocalDate));
        assert_eq!(stored_as(time), in_fj2(Kind::LocalTime));
        assert_eq!(stored_as(date.and_time(time)), in_fj2(Kind::LocalDateTime));
        let leap_second = NaiveTime::from_hms_nano_opt(23, 59, 59, 1_500_000_000).unwrap();
        assert!(codec::to_vec(&Field { v: leap_second }).is_err());
    }

    #[test]
    fn time_types_round_trip() {
        assert_eq!(stored_as(paid()), point_in_time());
        assert_eq!(stored_as(paid().to_utc()), point_in_time());
        let offset = time::UtcOffset::from_hms(-3, -30, -15).unwrap();
        assert_eq!(stored_as(paid().to_offset(offset)), in_fj2(Kind::ZonedDateTime));
        assert_eq!(stored_as(paid().date()), in_fj2(Kind::LocalDate));
        assert_eq!(stored_as(paid().time()), in_fj2(Kind::LocalTime));
        assert_eq!(stored_as(paid().date().with_time(paid().time())), in_fj2(Kind::LocalDateTime));
    }

    #[test]
    fn decimals_come_back_with_their_scale() {
        let expected = match FORMAT {
            Format::Sqlite => Kind::Float,
            Format::Ydb => Kind::String,
            _ => Kind::Decimal,
        };
        // SQLite decodes a fraction as a decimal only if a double would round it.
        let when_long = if FORMAT == Format::Sqlite { Kind::Decimal } else { expected };
        for (text, expected) in [
            ("19.90", expected),
            ("0.00", expected),
            ("-7.9228162514264337593543950335", when_long),
            ("0.0000000000000000000000000001", expected),
        ] {
            assert_eq!(stored_as(text.parse::<Decimal>().unwrap()), expected);
            assert_eq!(stored_as(text.parse::<bigdecimal::BigDecimal>().unwrap()), expected);
        }
        stored_as(Decimal::MAX);
        stored_as("1E+400".parse::<bigdecimal::BigDecimal>().unwrap());
        let long: bigdecimal::BigDecimal = format!("0.{}", "1".repeat(50)).parse().unwrap();
        match FORMAT {
            Format::Bson => {
                assert_eq!(
                    codec::to_vec(&Field { v: long }).unwrap_err().kind(),
                    ErrorKind::Loss(Loss::Decimal)
                );
            }
            _ => assert_eq!(stored_as(long), when_long),
        }
    }

    #[test]
    fn a_field_chooses_a_date_or_an_instant() {
        let chosen = Chosen { date: PAID.parse().ok(), instant: vec![PAID.parse().unwrap()] };
        let stored = codec::to_vec(&chosen).unwrap();
        assert_eq!(codec::from_slice::<Chosen>(&stored).unwrap(), chosen);
        let value = codec::decode(&stored).unwrap();
        let date = if FORMAT == Format::Bson { Kind::DateTime } else { in_fj2(Kind::DateTime) };
        assert_eq!((value["date"].kind(), value["instant"][0].kind()), (date, point_in_time()));

        let finer = Chosen { date: "2024-01-02T03:04:05.1239Z".parse().ok(), ..chosen };
        assert_eq!(
            codec::to_vec(&finer).unwrap_err().kind(),
            ErrorKind::Loss(Loss::SubMillisecond)
        );
        assert_eq!(codec::Options::new().lossy(true).to_vec(&finer).unwrap(), stored);
    }
);

#[test]
fn rust_decimal_drops_only_zeros() {
    let read =
        |text: &str| serde_json::from_str::<Field<Decimal>>(&format!(r#"{{"v":"{text}"}}"#)).ok();
    assert_eq!(read("1.5E+3").unwrap().v, Decimal::new(1500, 0));
    assert_eq!(read("1.500000000000000000000000000000000").unwrap().v, Decimal::new(15, 1));
    assert_eq!(read("1.500000000000000000000000000000001"), None);
    assert_eq!(read("1E+29"), None);
}

fn from_smile<T: Native>(stored: &[u8]) -> T {
    native::deserialize(&mut smile_codec::Deserializer::from_slice(stored).unwrap()).unwrap()
}

#[test]
fn the_defaults_of_jackson_2_are_read() {
    let case = |name| {
        std::fs::read(corpus::folder().join(format!("cases/smile/jackson2-{name}.smile"))).unwrap()
    };
    for (name, text) in [("date", PAID), ("instant", "2024-01-02T03:04:05.123456789Z")] {
        let expected: jiff::Timestamp = text.parse().unwrap();
        assert_eq!(from_smile::<jiff::Timestamp>(&case(name)), expected);
        assert_eq!(from_smile::<jiff::ZonedDateTime>(&case(name)).timestamp(), expected);
        assert_eq!(
            from_smile::<DateTime<Utc>>(&case(name)),
            text.parse::<DateTime<Utc>>().unwrap()
        );
        assert_eq!(
            from_smile::<time::OffsetDateTime>(&case(name)).unix_timestamp_nanos(),
            expected.as_nanosecond()
        );
    }
    assert_eq!(from_smile::<jiff::civil::Date>(&case("localdate")).to_string(), "2024-01-02");
    assert_eq!(from_smile::<NaiveDate>(&case("localdate")).to_string(), "2024-01-02");
    assert_eq!(from_smile::<time::Date>(&case("localdate")), paid().date());

    // Jackson 2.23.0 wrote these.
    let smile = |hex: &str| crate::bytes(&format!("3a290a01{hex}"));
    for (hex, millis) in [
        ("2a928453257a1000", -1500),
        ("2a9284710c533000", -500),
        ("2a82810000", 0),
        ("242eb7", -1500),
    ] {
        assert_eq!(from_smile::<DateTime<Utc>>(&smile(hex)).timestamp_millis(), millis);
    }
    assert_eq!(from_smile::<NaiveTime>(&smile("f8c6c8f9")).to_string(), "03:04:00");
    assert_eq!(from_smile::<NaiveTime>(&smile("f8c6c8caccf9")).to_string(), "03:04:05.000000006");
    let both: NaiveDateTime = from_smile(&smile("f8243f90c2c4c6c8c0240d2c7e80f9"));
    assert_eq!(both.to_string(), "2024-01-02 03:04:00.007");
}

#[test]
fn what_only_resembles_a_time_is_refused() {
    let is_refused = |json: &str| {
        let stored = sqlite_jsonb::from_json(&format!(r#"{{"v":{json}}}"#)).unwrap();
        sqlite_jsonb::from_slice::<Field<DateTime<Utc>>>(&stored).is_err()
            && sqlite_jsonb::from_slice::<Field<NaiveDate>>(&stored).is_err()
    };
    for json in [
        r#""20200102""#,
        r#""1704164645.5""#,
        "0.0000000001",
        "1e30",
        "[2024,2,30]",
        "[2024,1]",
        "null",
    ] {
        assert!(is_refused(json), "{json}");
    }
    assert!(!is_refused("1704164645.123456789") && !is_refused(r#""2024-01-02T03:04:05+0800""#));
}
