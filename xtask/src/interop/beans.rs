//! Interop tests with fastjson2 on real Java objects.

use super::generate::{Generator, pick};
use super::{Tally, jackson::same_value};
use crate::java::Java;
use anyhow::{Context, Result, ensure};
use bjson::{Format, Value};
use fastrand::Rng;
use fj2_jsonb::{BigDecimal, DateTime, Instant, LocalDate, Typed};
use serde::{Deserialize, Serialize};

const DUBBO: &str = "WriteClassName FieldBased ReferenceDetection WriteNulls NotWriteDefaultValue NotWriteHashMapArrayListClassName WriteNameAsSymbol";
const FEATURES: [&str; 4] = [
    DUBBO,
    "WriteClassName",
    "WriteClassName ReferenceDetection",
    "WriteClassName WriteEnumsUsingName",
];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Status {
    New,
    Paid,
    Shipped,
}

/// The class name selects the variant.
#[derive(Clone, Debug, PartialEq, Deserialize)]
enum Payment {
    Card { digits: String },
    Voucher { amount: BigDecimal },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Place {
    city: String,
    #[serde(default)]
    zip: i32,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Order<P> {
    #[serde(default)]
    id: i64,
    status: Status,
    created: DateTime,
    seen: Instant,
    due: LocalDate,
    payment: P,
    stops: Vec<Place>,
    #[serde(skip_serializing)]
    parent: Option<Box<Order<P>>>,
}

#[derive(Deserialize)]
struct Leg {
    from: Place,
    to: Place,
}

#[derive(Deserialize)]
struct Trip {
    legs: Vec<Leg>,
    start: Place,
}

/// Some versions write a shared field twice, and omit the index of a set element from a path.
fn shared_place(java: &mut Java, place: &Place, tally: &mut Tally) -> Result<()> {
    let fields = fj2_jsonb::to_value(&(&place.city, place.zip))?.to_typed_json();
    let bytes = java.ask("bean-share", DUBBO, fields.as_bytes())?;
    let by_value = fj2_jsonb::from_value(&fj2_jsonb::decode(&bytes)?);
    for trip in [fj2_jsonb::from_slice::<Trip>(&bytes), by_value] {
        let trip = trip.with_context(|| hex::encode(&bytes))?;
        let places = trip.legs.iter().flat_map(|leg| [&leg.from, &leg.to]).chain([&trip.start]);
        ensure!(places.eq([place; 7]), "a place differs in {}", hex::encode(&bytes));
    }
    tally.agree("we read a bean that fields and the elements of a HashSet share");
    Ok(())
}

pub fn case(java: &mut Java, random: &mut Rng, tally: &mut Tally) -> Result<()> {
    let mut make = Generator { random, format: Format::Fj2 };
    let places = [(); 2].map(|()| Place { city: make.text(), zip: make.integer() as i32 });
    shared_place(java, &places[0], tally)?;
    let (id, created, seen, due) = (make.integer(), make.date(), make.instant(), make.local().date);
    let (payment, class, fields) = match (make.text(), make.decimal()) {
        (digits, _) if make.one_in(2) => (
            Payment::Card { digits: digits.clone() },
            "Card",
            Value::from_iter([("digits", digits)]),
        ),
        (_, amount) => (
            Payment::Voucher { amount: amount.clone() },
            "Voucher",
            Value::from_iter([("amount", amount)]),
        ),
    };
    let (status, features) =
        (pick(random, &[Status::New, Status::Paid, Status::Shipped]), pick(random, &FEATURES));
    let stops: Vec<Place> =
        (0..random.usize(..6)).map(|_| places[random.usize(..2)].clone()).collect();
    let pairs: Vec<_> = stops.iter().map(|stop| (&stop.city, stop.zip)).collect();
    let list = fj2_jsonb::to_value(&(id, status, created, seen, due, &fields, pairs))?;

    let bytes = java.ask("bean-write", features, list.to_typed_json().as_bytes())?;
    let read: Typed<Order<Payment>> = fj2_jsonb::from_slice(&bytes)
        .with_context(|| format!("{features}: {}", hex::encode(&bytes)))?;
    let order =
        Order { id, status, created, seen, due, payment, stops: stops.clone(), parent: None };
    ensure!(
        read.class == "bjson.Beans$Order" && read.value == order,
        "with {features} we read {read:?}, not {order:?}"
    );
    tally.agree("we read beans, with class names, enums and shared references");

    let bytes =
        java.ask("bean-write", &format!("{DUBBO} cycle"), list.to_typed_json().as_bytes())?;
    let cycle =
        fj2_jsonb::from_slice::<Order<Payment>>(&bytes).err().context("a cycle was read")?;
    let status_behind_it = fj2_jsonb::View::new(&bytes)?
        .path("$.parent.parent.status")?
        .context("the cycle leads nowhere")?;
    ensure!(
        cycle.message().contains("cycle") && status_behind_it.deserialize::<Status>()? == status,
        "{cycle}"
    );
    tally.agree("a cycle is an error, and a view can follow it");

    let order = Order {
        id,
        status,
        created,
        seen,
        due,
        payment: Typed::new(format!("bjson.Beans${class}"), fields),
        stops,
        parent: None,
    };
    let bytes = fj2_jsonb::Options::new()
        .names_as_symbols(random.bool())
        .to_vec(&Typed::new("bjson.Beans$Order", order))?;
    same_value(&java.ask("bean-read", "", &bytes)?, &list)?;
    tally.agree("Java builds beans from what we write");
    Ok(())
}
