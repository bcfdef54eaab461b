//! `From` and `TryFrom` between our types and those of other crates.

use bjson::{Format, Value};
use bjson_testkit::corpus;
use bson::{Bson, Document, doc};
use bson_spec::{BigDecimal, DateTime, Decimal128, Instant, LocalDateTime, ObjectId, value};
use rust_decimal::Decimal;
use std::fmt::Debug;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

#[track_caller]
fn both_ways<A, B>(ours: A, theirs: B)
where
    A: TryFrom<B, Error: Debug> + Clone + Debug + PartialEq,
    B: TryFrom<A, Error: Debug> + Clone + Debug + PartialEq,
{
    assert_eq!(B::try_from(ours.clone()).unwrap(), theirs);
    assert_eq!(A::try_from(theirs).unwrap(), ours);
}

#[test]
fn times_convert_in_both_directions() {
    let (date, instant) = (DateTime::from_millis(-1500), Instant::new(-2, 500_000_000).unwrap());
    let system = UNIX_EPOCH - Duration::from_millis(1500);
    let chrono = chrono::DateTime::from_timestamp_millis(-1500).unwrap();
    let time = time::OffsetDateTime::from(system);
    both_ways(date, instant);
    both_ways(date, system);
    both_ways(instant, system);
    both_ways(date, chrono);
    both_ways(instant, chrono);
    both_ways(date, time);
    both_ways(instant, time);
    both_ways(date, time.to_utc());
    both_ways(date, bson::DateTime::from_millis(-1500));
    let local: LocalDateTime = "1969-12-31T23:59:58.5".parse().unwrap();
    both_ways(local, chrono.naive_utc());
    both_ways(local, time.date().with_time(time.time()));
}

#[test]
fn a_time_is_never_rounded() {
    let finer = UNIX_EPOCH + Duration::from_micros(1);
    assert!(DateTime::try_from(finer).is_err());
    assert!(DateTime::try_from(chrono::DateTime::<chrono::Utc>::from(finer)).is_err());
    assert!(DateTime::try_from(time::OffsetDateTime::from(finer)).is_err());
    assert_eq!(SystemTime::try_from(Instant::from(finer)).unwrap(), finer);
    let far = DateTime::from_millis(i64::MAX);
    assert!(
        chrono::DateTime::try_from(far).is_err() && time::OffsetDateTime::try_from(far).is_err()
    );
}

#[test]
fn decimals_keep_their_scale_and_are_never_rounded() {
    for text in ["19.90", "-7.9228162514264337593543950335", "0.00"] {
        let theirs: Decimal = text.parse().unwrap();
        assert_eq!(Decimal::try_from(BigDecimal::from(theirs)).unwrap().to_string(), text);
        assert_eq!(Decimal::try_from(Decimal128::from(theirs)).unwrap().to_string(), text);
        assert_eq!(Decimal128::from(theirs).to_string(), text);
    }
    assert_eq!(Decimal::try_from(BigDecimal::new(15, -2)).unwrap(), Decimal::from(1500));
    for beyond in ["1E+29", "1E-29", "NaN"] {
        assert!(Decimal::try_from(beyond.parse::<Decimal128>().unwrap()).is_err());
    }
}

#[test]
fn our_scalars_go_into_the_macros_of_the_bson_crate() {
    let (id, total) = (ObjectId::from_bytes([7; 12]), "19.90".parse::<Decimal128>().unwrap());
    let date = DateTime::from_millis(5);
    both_ways(
        value!({ "_id": id, "at": date, "total": total }),
        doc! { "_id": id, "at": date, "total": total },
    );
    both_ways(id, bson::oid::ObjectId::from_bytes([7; 12]));
    both_ways(total, "19.90".parse::<bson::Decimal128>().unwrap());
}

#[test]
fn a_document_converts_as_its_bytes_do() {
    let mut compared = 0;
    for case in corpus::cases(&corpus::folder(), Format::Bson, "values").unwrap() {
        let Ok(theirs) = Document::from_reader(case.hex.as_slice()) else { continue };
        let stored = theirs.to_vec().unwrap();
        let ours = bson_spec::decode(&stored).unwrap();
        assert_eq!(Value::from(theirs), ours, "{}", case.name);
        assert_eq!(Document::try_from(ours).unwrap().to_vec().unwrap(), stored, "{}", case.name);
        compared += 1;
    }
    assert!(compared > 50, "{compared}");
}

#[test]
fn a_value_converts_only_if_nothing_is_lost() {
    let json = r#"{"a":[1,5000000000,18446744073709551615,2.5,"x",null,true],"b":{}}"#;
    both_ways(json.parse::<Value>().unwrap(), json.parse::<serde_json::Value>().unwrap());
    assert_eq!(serde_json::Value::try_from(value!(BigDecimal::new(1990, 2))).unwrap(), 19.9);
    for lost in [
        r#"{"a":1,"a":2}"#,
        r#"{"a":{"$localDate":"2020-01-02"}}"#,
        r#"{"a":{"$map":[[1,2]]}}"#,
        r#"{"a":{"$typed":{"name":"a.B","value":1}}}"#,
        r#"{"a":{"$bigInteger":"18446744073709551617"}}"#,
    ] {
        let value = Value::from_typed_json(lost).unwrap();
        assert_eq!(serde_json::Value::try_from(value.clone()).unwrap_err().path(), "$.a");
        assert_eq!(Bson::try_from(value).unwrap_err().path(), "$.a");
    }
    assert!(serde_json::Value::try_from(value!(f64::NAN)).is_err());
}
