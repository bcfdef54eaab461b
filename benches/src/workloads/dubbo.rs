//! Orders as Dubbo sends them, against fastjson2's generated bean reader and writer in a warm JVM.
//!
//! The payloads have class names, field names as symbols, Chinese text in UTF-16, decimals and dates.
//! They were written by `Orders.java`.

use crate::peers::jvm;
use crate::race::{Schedule, Workload, leak};
use anyhow::Result;
use fj2_jsonb::{BigDecimal, DateTime, LocalDate, LocalDateTime, Options, Typed};
use serde::{Deserialize, Serialize};
use std::{fs, hint::black_box, path::Path};

const DUBBO: Workload = Workload {
    title: "Dubbo's orders: speed-up over fastjson2's bean reader and writer",
    is_cost: false,
};

/// Each payload's name, and its file in the corpus.
const PAYLOADS: [(&str, &str); 3] = [
    ("Dubbo, 1 order", "dubbo-one-order.fj2"),
    ("Dubbo, 20 orders", "dubbo-20-orders.fj2"),
    ("Dubbo, 20 orders with references", "dubbo-20-orders-shared.fj2"),
];

#[derive(PartialEq, Serialize, Deserialize)]
struct Page {
    orders: Vec<Order>,
    total: i32,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Order {
    address: Address,
    created: DateTime,
    delivery: LocalDate,
    id: i64,
    lines: Vec<Line>,
    number: String,
    paid: LocalDateTime,
    payment: Payment,
    remark: Option<String>,
    status: Status,
    total: BigDecimal,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Address {
    city: String,
    phone: String,
    receiver: String,
    street: String,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Line {
    price: BigDecimal,
    quantity: i32,
    sku: i64,
    title: String,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Payment {
    #[serde(rename = "bjson.Orders$Card")]
    Card { bank: String, digits: String },
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Status {
    New,
    Paid,
    Shipped,
}

pub(crate) fn enter(schedule: &mut Schedule) -> Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../corpus/fj2");
    for (name, file) in PAYLOADS {
        payload(name, leak(fs::read(folder.join(file))?), schedule)?;
    }
    Ok(())
}

fn payload(name: &'static str, bytes: &'static [u8], schedule: &mut Schedule) -> Result<()> {
    let options: &Options = leak(Options::dubbo());
    let page: &Typed<Page> = leak(options.from_slice(bytes)?);
    let is_the_page =
        move |written: Vec<u8>| Ok(options.from_slice::<Typed<Page>>(&written)? == *page);

    if let Some(race) = schedule.workload_race(DUBBO, ["fj2", "decode", name], bytes.len()) {
        let decode = move || Ok(options.from_slice::<Page>(black_box(bytes))?);
        race.enter("ours", decode, |read| Ok(read == page.value))?;
        // Java encodes the beans that it has read, so that they can be checked.
        jvm::enter(race, "fastjson2, beans", ("dubbo decode", bytes), is_the_page)?;
    }
    if let Some(race) = schedule.workload_race(DUBBO, ["fj2", "encode", name], bytes.len()) {
        race.enter("ours", move || Ok(options.to_vec(black_box(page))?), is_the_page)?;
        jvm::enter(race, "fastjson2, beans", ("dubbo encode", bytes), is_the_page)?;
        // We do not look for repeated objects, so Java also runs without that work.
        let task = ("dubbo encode without references", bytes);
        jvm::enter(race, "fastjson2, beans without references", task, is_the_page)?;
    }
    Ok(())
}
