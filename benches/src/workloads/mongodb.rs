//! MongoDB's own types, against the `bson` crate: a payment record, and the documents of MongoDB's
//! driver benchmark.

use crate::payments::payment_fields;
use crate::race::{Schedule, Workload, leak};
use anyhow::Result;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::{fs, hint::black_box, path::Path};

/// The races on a record of two ObjectIds, two dates, a Decimal128, a short string and an `i32`.
pub(crate) const PAYMENT: Workload =
    Workload { title: "A MongoDB payment record: speed-up over `bson`", is_cost: false };

const DRIVER_BENCHMARK: Workload =
    Workload { title: "MongoDB's driver benchmark: speed-up over `bson`", is_cost: false };

#[derive(PartialEq, Serialize, Deserialize)]
struct Payment<Id, Date, Decimal> {
    #[serde(rename = "_id")]
    id: Id,
    customer: Id,
    created: Date,
    settled: Date,
    amount: Decimal,
    state: String,
    attempts: i32,
}

type OurPayment = Payment<bson_spec::ObjectId, bson_spec::DateTime, bson_spec::Decimal128>;
type TheirPayment = Payment<bson::oid::ObjectId, bson::DateTime, bson::Decimal128>;

/// Uses the driver benchmark's documents if `folder` has them in `mongodb/`.
pub(crate) fn enter(folder: Option<&Path>, schedule: &mut Schedule) -> Result<()> {
    let json: &str = format!("{{{}}}", payment_fields(1)).leak();
    let bytes = leak(bson_spec::from_typed_json(json)?);
    payment::<OurPayment>("payment, our types", bytes, schedule)?;
    payment::<TheirPayment>("payment, their types", bytes, schedule)?;

    let Some(folder) = folder.map(|folder| folder.join("mongodb")).filter(|inner| inner.is_dir())
    else {
        return driver_benchmark("payment", json, schedule);
    };
    for name in ["flat", "deep", "full"] {
        let json = fs::read_to_string(folder.join(format!("{name}_bson.json")))?;
        driver_benchmark(name, json.leak(), schedule)?;
    }
    Ok(())
}

/// Our crate reads and writes a `T`, while the `bson` crate always uses its own types.
fn payment<T>(name: &'static str, bytes: &'static [u8], schedule: &mut Schedule) -> Result<()>
where
    T: PartialEq + Serialize + DeserializeOwned + 'static,
{
    let ours: &T = leak(bson_spec::from_slice(bytes)?);
    let theirs: &TheirPayment = leak(bson::deserialize_from_slice(bytes)?);
    if let Some(race) = schedule.workload_race(PAYMENT, ["bson", "decode", name], bytes.len()) {
        race.enter(
            "ours",
            move || Ok(bson_spec::from_slice::<T>(black_box(bytes))?),
            |value| Ok(bson_spec::to_vec(&value)? == bytes),
        )?;
        race.enter(
            "bson",
            move || Ok(bson::deserialize_from_slice::<TheirPayment>(black_box(bytes))?),
            |value| Ok(bson::serialize_to_vec(&value)? == bytes),
        )?;
    }
    if let Some(race) = schedule.workload_race(PAYMENT, ["bson", "encode", name], bytes.len()) {
        let is_right = |written: Vec<u8>| Ok(written == bytes);
        race.enter("ours", move || Ok(bson_spec::to_vec(black_box(ours))?), is_right)?;
        race.enter("bson", move || Ok(bson::serialize_to_vec(black_box(theirs))?), is_right)?;
    }
    Ok(())
}

fn driver_benchmark(name: &'static str, json: &'static str, schedule: &mut Schedule) -> Result<()> {
    let bytes: &[u8] = leak(bson_spec::from_typed_json(json)?);
    let is_right = |written: Vec<u8>| Ok(written == bytes);
    let named = |operation| ["bson", operation, name];
    if let Some(race) = schedule.workload_race(DRIVER_BENCHMARK, named("to Value"), bytes.len()) {
        race.enter(
            "ours",
            move || Ok(bson_spec::decode(black_box(bytes))?),
            |value| is_right(bson_spec::encode(&value)?),
        )?;
        race.enter(
            "bson, Document::from_reader",
            move || Ok(bson::Document::from_reader(black_box(bytes))?),
            |document| is_right(document.to_vec()?),
        )?;
    }
    if let Some(race) = schedule.workload_race(DRIVER_BENCHMARK, named("from Value"), bytes.len()) {
        let ours = leak(bson_spec::decode(bytes)?);
        let theirs = leak(bson::Document::from_reader(bytes)?);
        race.enter("ours", move || Ok(bson_spec::encode(black_box(ours))?), is_right)?;
        race.enter("bson, Document::to_vec", move || Ok(black_box(theirs).to_vec()?), is_right)?;
    }
    let from_text = named("from Extended JSON");
    if let Some(race) = schedule.workload_race(DRIVER_BENCHMARK, from_text, json.len()) {
        race.enter("ours", move || Ok(bson_spec::from_typed_json(black_box(json))?), is_right)?;
        race.enter(
            "bson, Document and sonic-rs",
            move || Ok(sonic_rs::from_str::<bson::Document>(black_box(json))?.to_vec()?),
            is_right,
        )?;
    }
    Ok(())
}
