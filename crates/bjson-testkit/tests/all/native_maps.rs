//! `native` in the keys and values of maps.

use bjson::{Format, Kind};
use bson_spec::native;
use chrono::{DateTime, NaiveDate, Utc};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum State {
    Paid,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Ledger {
    #[serde(with = "native")]
    totals: BTreeMap<NaiveDate, Decimal>,
    #[serde(with = "native")]
    counts: HashMap<uuid::Uuid, u32>,
    #[serde(with = "native::date")]
    seen: HashMap<String, Vec<DateTime<Utc>>>,
    #[serde(with = "native::keys")]
    states: BTreeMap<NaiveDate, State>,
    #[serde(with = "native::values")]
    by_state: BTreeMap<State, Decimal>,
}

fn ledger() -> Ledger {
    let (day, total) = ("2020-01-02".parse().unwrap(), Decimal::new(1990, 2));
    Ledger {
        totals: [(day, total)].into(),
        counts: [(uuid::Uuid::max(), 7)].into(),
        seen: [("Ada".into(), vec![DateTime::UNIX_EPOCH])].into(),
        states: [(day, State::Paid)].into(),
        by_state: [(State::Paid, total)].into(),
    }
}

in_each_format!(
    #[test]
    fn native_reaches_the_keys_and_values_of_maps() {
        let stored = codec::to_vec(&ledger()).unwrap();
        let read: Ledger = codec::from_slice(&stored).unwrap();
        assert_eq!(format!("{read:?}"), format!("{:?}", ledger()));
        let value = codec::decode(&stored).unwrap();
        let (decimal, date) = match FORMAT {
            Format::Bson | Format::Fj2 => (Kind::Decimal, Kind::DateTime),
            Format::Smile => (Kind::Decimal, Kind::String),
            Format::Sqlite => (Kind::Float, Kind::String),
            _ => (Kind::String, Kind::String),
        };
        assert_eq!(value["totals"]["2020-01-02"].kind(), decimal);
        assert_eq!(value["by_state"]["Paid"].kind(), decimal);
        assert_eq!(value["seen"]["Ada"][0].kind(), date);
    }
);

#[test]
fn native_keys_keep_their_type_for_dubbo() {
    let dubbo = fj2_jsonb::Options::dubbo();
    let stored = dubbo.to_vec(&ledger()).unwrap();
    assert_eq!(dubbo.from_slice::<Ledger>(&stored).unwrap(), ledger());
    assert_eq!(
        dubbo.decode(&stored).unwrap()["states"].to_typed_json(),
        r#"{"$map":[[{"$localDate":"2020-01-02"},"Paid"]]}"#
    );
}
