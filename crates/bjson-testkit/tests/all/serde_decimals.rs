//! Tests numbers that a double would change, and doubles that are read as
//! another type.

use crate::Doc;
use bjson::{ErrorKind, Format, Kind, Loss, Value};
use bson_spec::{BigDecimal, native, value};
use chrono::{DateTime, Utc};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(bound = "T: native::Native")]
struct Native<T> {
    #[serde(with = "native")]
    v: T,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    inner: T,
}

const LONG: [&str; 3] = ["12345678.123456789", "12345678901234567.89", "-65.613616999999977"];

in_each_format!(
    fn stored(text: &str) -> Vec<u8> {
        codec::to_vec(&Native { v: text.parse::<BigDecimal>().unwrap() }).unwrap()
    }

    #[test]
    fn a_decimal_type_gets_every_digit_without_native() {
        for text in LONG.into_iter().chain(["19.9"]) {
            let stored = stored(text);
            assert_eq!(codec::from_slice::<Doc<Decimal>>(&stored).unwrap().v.to_string(), text);
            let big: Doc<bigdecimal::BigDecimal> = codec::from_slice(&stored).unwrap();
            assert_eq!(big.v.to_string(), text);
        }
    }

    #[test]
    fn rust_decimal_is_never_left_to_round() {
        let long = format!("0.{}", "1".repeat(30));
        for exact in [false, true] {
            let options = codec::Options::new().exact_decimals(exact);
            let read = |stored: &[u8]| options.from_slice::<Doc<Decimal>>(stored).map(|doc| doc.v);
            for text in [&long, "1.2345678901234E-20", "1E-30", "1.00000000000000000000000000001"] {
                assert!(read(&stored(text)).unwrap_err().message().contains("native"), "{text}");
            }
            assert!(read(&codec::to_vec(&Doc { v: 1e-30 }).unwrap()).is_err());
            assert_eq!(read(&stored("1E-28")).unwrap(), Decimal::new(1, 28));
            assert_eq!(read(&stored(&format!("1.{}", "0".repeat(30)))).unwrap(), Decimal::ONE);
        }
    }

    #[test]
    fn a_large_decimal_reads_back_or_is_refused() {
        for (text, fits_ydb) in [
            ("1E+23", false),
            ("123456789012345000000", false),
            ("1.2345678901234567E+18", false),
            ("1E+22", true),
            ("1E+300", true),
        ] {
            let doc = Doc { v: text.parse::<BigDecimal>().unwrap() };
            let written = codec::to_vec(&doc);
            assert_eq!(written.is_ok(), fits_ydb || FORMAT != Format::Ydb, "{text}");
            if let Ok(stored) = written {
                let read: Native<bigdecimal::BigDecimal> = codec::from_slice(&stored).unwrap();
                assert_eq!(read.v, text.parse::<bigdecimal::BigDecimal>().unwrap());
            }
        }
    }

    #[test]
    fn under_flatten_a_decimal_is_exact_or_the_error_names_the_way_out() {
        for text in LONG.into_iter().chain([
            "1234567890.123456",
            "1.000000000000000001",
            "100000000000000.001",
        ]) {
            let (stored, expected) = (stored(text), text.parse::<Decimal>().unwrap());
            match codec::from_slice::<Flattened<Native<Decimal>>>(&stored) {
                Ok(read) => assert_eq!(read.inner.v, expected),
                Err(error) => assert!(error.message().contains("exact_decimals"), "{error}"),
            }
            let exact = codec::Options::new().exact_decimals(true);
            let read: Flattened<Native<Decimal>> = exact.from_slice(&stored).unwrap();
            assert_eq!(read.inner.v, expected);
        }
    }

    #[test]
    fn a_stored_double_gives_a_decimal_its_shortest_digits() {
        let stored = codec::to_vec(&Doc { v: 0.1 + 0.2 }).unwrap();
        let read: Native<Decimal> = codec::from_slice(&stored).unwrap();
        assert_eq!(read.v.to_string(), "0.30000000000000004");
    }

    #[test]
    fn an_integer_takes_a_whole_double_that_cannot_have_been_rounded() {
        let read = |v: f64| codec::from_slice::<Doc<i64>>(&codec::to_vec(&Doc { v }).unwrap()).ok();
        for whole in [0, 7, -7, 1 << 53, -(1 << 53)] {
            assert_eq!(read(whole as f64), Some(Doc { v: whole }));
        }
        assert_eq!(read(7.5), None);
        assert_eq!(read(2f64.powi(54)).is_some(), FORMAT == Format::Ydb);
        let single = codec::to_vec(&Doc { v: 7f32 }).unwrap();
        assert_eq!(codec::from_slice::<Doc<u8>>(&single).unwrap().v, 7);
    }

    #[test]
    fn a_double_is_never_taken_for_the_wrong_unit_of_time() {
        let read = |v: f64| {
            let stored = codec::to_vec(&Doc { v }).unwrap();
            codec::from_slice::<Native<DateTime<Utc>>>(&stored).ok().map(|it| it.v.timestamp())
        };
        let is = |formats: &[Format]| formats.contains(&FORMAT).then_some(1_577_934_245);
        assert_eq!(read(1_577_934_245_000.0), is(&[Format::Ydb]));
        assert_eq!(read(1_577_934_245_000.5), None);
        assert_eq!(read(1_577_934_245.0), is(&[Format::Sqlite]));
        assert_eq!(read(1_577_934_245.5), is(&[Format::Sqlite, Format::Ydb]));
    }
);

#[test]
fn only_the_shortest_digits_of_a_double_arrive_as_one() {
    let read = |text: &str| {
        let stored = fj2_jsonb::from_json(text).unwrap();
        fj2_jsonb::from_slice::<serde_json::Value>(&stored).unwrap().is_f64()
    };
    assert!(read("19.90") && read("0.30000000000000004") && read("12345678.12345679"));
    assert!(!LONG.into_iter().any(read));
}

#[test]
fn sqlite_decodes_a_long_fraction_as_a_decimal() {
    for text in LONG {
        let blob = sqlite_jsonb::from_json(text).unwrap();
        let value = sqlite_jsonb::decode(&blob).unwrap();
        assert_eq!((value.kind(), value.as_f64()), (Kind::Decimal, text.parse().ok()));
        assert_eq!(sqlite_jsonb::encode(&value).unwrap(), blob);
        assert_eq!(sqlite_jsonb::from_slice::<Value>(&blob).unwrap(), value);
        assert_eq!(sqlite_jsonb::from_cell::<Value>(text).unwrap(), value);
    }
    let blob = sqlite_jsonb::from_json("[19.90,0.30000000000000004,1e300,-9e999]").unwrap();
    let doubles = value!([19.9, 0.1 + 0.2, 1e300, f64::NEG_INFINITY]);
    assert_eq!(sqlite_jsonb::decode(&blob).unwrap(), doubles);
}

#[test]
fn a_long_sqlite_fraction_is_not_rounded_into_an_integer() {
    assert!(sqlite_jsonb::from_cell::<i64>("1.00000000000000000001").is_err());
    assert_eq!(sqlite_jsonb::from_cell("9007199254740993.0").ok(), Some((1i64 << 53) + 1));
}

#[test]
fn an_integer_beyond_bson_is_refused_by_every_route() {
    let doc = Doc { v: 1u64 << 63 };
    let value = bson_spec::to_value(&doc).unwrap();
    for written in [bson_spec::to_vec(&doc), bson_spec::encode(&value), bson_spec::to_vec(&value)] {
        assert_eq!(written.unwrap_err().kind(), ErrorKind::Loss(Loss::Integer));
    }
    let error =
        bson_spec::set_value(&bson_spec::from_json("{}").unwrap(), "$.a", &doc).unwrap_err();
    assert_eq!(error.path(), "$.a.v");
    assert!(error.message().contains("beyond the range of i64"), "{error}");
}

#[test]
fn a_fraction_that_sqlite_rounds_into_the_buffer_reaches_no_decimal() {
    #[derive(Debug, Deserialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        Price(Native<Decimal>),
    }
    let blob = |v| sqlite_jsonb::from_json(&format!(r#"{{"kind":"Price","v":{v}}}"#)).unwrap();
    let long = blob("1.000000000000000001");
    let (options, value) = (sqlite_jsonb::Options::new(), sqlite_jsonb::decode(&long).unwrap());
    for read in [
        options.from_slice::<Tagged>(&long),
        options.from_value(&value),
        Tagged::deserialize(&mut options.deserializer(&long).unwrap()),
        Tagged::deserialize(&mut sqlite_jsonb::Deserializer::from_reader(&long[..]).unwrap()),
    ] {
        assert!(read.unwrap_err().message().contains("exact_decimals"));
    }
    assert_eq!(options.from_slice::<Flattened<Doc<f64>>>(&long).unwrap().inner.v, 1.0);
    let Tagged::Price(later) = options.from_slice(&blob("1.0")).unwrap();
    assert_eq!(later.v, Decimal::ONE);

    let largest = blob("79228162514264337593543950335");
    let read: Flattened<Doc<Decimal>> = options.exact_decimals(true).from_slice(&largest).unwrap();
    assert_eq!(read.inner.v, Decimal::MAX);
}
