//! The beans of the Java interface `Shop`, as a Rust user would declare them.

use super::generate::{Generator, pick};
use bjson::Value;
use fj2_jsonb::{BigDecimal, BigInt, Binary, DateTime, Instant, LocalDate, LocalDateTime, native};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::hash::Hash;
use uuid::Uuid;

/// Returns the full name of a class that is declared in `Shop`.
pub fn class(name: &str) -> String {
    format!("bjson.Shop${name}")
}

/// Wraps a value in its Java class, which is how the peer prints a bean, an enum or a UUID.
pub fn typed(class: impl Into<String>, value: impl Into<Value>) -> Value {
    Value::Typed(Box::new((class.into(), value.into())))
}

/// The value that Java should have after reading a Rust value, with the runtime class of each key
/// and value. It is computed directly from the Rust value, without the serializer that is being
/// tested.
pub trait InJava {
    fn in_java(&self) -> Value;
}

macro_rules! as_they_are {
    ($($type:ty),*) => {$(
        impl InJava for $type {
            fn in_java(&self) -> Value {
                self.clone().into()
            }
        }
    )*};
}

as_they_are!(bool, i8, i16, i32, i64, f32, f64, String, Value, Binary, BigInt, BigDecimal);
as_they_are!(DateTime, Instant, LocalDate, LocalDateTime);

impl InJava for Uuid {
    fn in_java(&self) -> Value {
        typed("java.util.UUID", self.to_string())
    }
}

impl<T: InJava> InJava for Option<T> {
    fn in_java(&self) -> Value {
        self.as_ref().map(T::in_java).into()
    }
}

impl<T: InJava> InJava for Vec<T> {
    fn in_java(&self) -> Value {
        self.iter().map(T::in_java).collect()
    }
}

impl<K: InJava, V: InJava> InJava for HashMap<K, V> {
    fn in_java(&self) -> Value {
        self.iter().map(|(key, value)| (key.in_java(), value.in_java())).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename = "bjson.Shop$Status", rename_all = "UPPERCASE")]
pub enum Status {
    New,
    Paid,
    Shipped,
}

impl InJava for Status {
    fn in_java(&self) -> Value {
        typed(class("Status"), format!("{self:?}").to_uppercase())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Payment {
    #[serde(rename = "bjson.Shop$Card")]
    Card { digits: String },
    #[serde(rename = "bjson.Shop$Voucher")]
    Voucher { amount: BigDecimal },
}

impl InJava for Payment {
    fn in_java(&self) -> Value {
        let (name, field) = match self {
            Self::Card { digits } => ("Card", ("digits", digits.in_java())),
            Self::Voucher { amount } => ("Voucher", ("amount", amount.in_java())),
        };
        typed(class(name), Value::from_iter([field]))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Item {
    #[serde(default)]
    id: i64,
    name: String,
    #[serde(default)]
    quantity: i32,
}

impl InJava for Item {
    fn in_java(&self) -> Value {
        let Self { id, name, quantity } = self;
        let fields =
            [("id", id.in_java()), ("name", name.in_java()), ("quantity", quantity.in_java())];
        typed(class("Item"), Value::from_iter(fields))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Basket {
    by_long: HashMap<i64, Item>,
    by_int: HashMap<i32, i64>,
    by_short: HashMap<i16, i8>,
    by_boolean: HashMap<bool, f32>,
    by_status: HashMap<Status, i32>,
    by_day: HashMap<LocalDate, f64>,
    by_price: HashMap<BigDecimal, String>,
    by_uuid: HashMap<Uuid, i16>,
    extras: HashMap<String, Value>,
    counts: Vec<i64>,
    optional: Option<Vec<Item>>,
    payments: Vec<Payment>,
    payment: Payment,
    status: Status,
    #[serde(default)]
    weight: f64,
    total: BigDecimal,
    serial: BigInt,
    photo: Binary,
    token: Uuid,
    created: DateTime,
    /// A `Date` in Java.
    #[serde(with = "native::date")]
    updated: jiff::Timestamp,
    seen: Instant,
    due: LocalDateTime,
}

impl InJava for Basket {
    fn in_java(&self) -> Value {
        let fields = [
            ("byLong", self.by_long.in_java()),
            ("byInt", self.by_int.in_java()),
            ("byShort", self.by_short.in_java()),
            ("byBoolean", self.by_boolean.in_java()),
            ("byStatus", self.by_status.in_java()),
            ("byDay", self.by_day.in_java()),
            ("byPrice", self.by_price.in_java()),
            ("byUuid", self.by_uuid.in_java()),
            ("extras", self.extras.in_java()),
            ("counts", self.counts.in_java()),
            ("optional", self.optional.in_java()),
            ("payments", self.payments.in_java()),
            ("payment", self.payment.in_java()),
            ("status", self.status.in_java()),
            ("weight", self.weight.in_java()),
            ("total", self.total.in_java()),
            ("serial", self.serial.in_java()),
            ("photo", self.photo.in_java()),
            ("token", self.token.in_java()),
            ("created", self.created.in_java()),
            ("updated", DateTime::from_millis(self.updated.as_millisecond()).in_java()),
            ("seen", self.seen.in_java()),
            ("due", self.due.in_java()),
        ];
        typed(class("Basket"), Value::from_iter(fields))
    }
}

/// Methods that generate the beans.
impl Generator<'_> {
    /// Collects up to three values generated by `make`.
    pub fn few<T, C: FromIterator<T>>(&mut self, mut make: impl FnMut(&mut Self) -> T) -> C {
        (0..self.random.usize(..4)).map(|_| make(self)).collect()
    }

    fn map<K: Eq + Hash, V>(
        &mut self,
        key: fn(&mut Self) -> K,
        value: fn(&mut Self) -> V,
    ) -> HashMap<K, V> {
        self.few(|make| (key(make), value(make)))
    }

    pub fn status(&mut self) -> Status {
        pick(self.random, &[Status::New, Status::Paid, Status::Shipped])
    }

    pub fn item(&mut self) -> Item {
        Item { id: self.integer(), name: self.text(), quantity: self.integer() as i32 }
    }

    fn payment(&mut self) -> Payment {
        match self.one_in(2) {
            true => Payment::Card { digits: self.text() },
            false => Payment::Voucher { amount: self.decimal() },
        }
    }

    fn uuid(&mut self) -> Uuid {
        Uuid::from_u128(self.random.u128(..))
    }

    /// Generates a finite double that is not a negative zero, whose sign Java would drop.
    fn ordinary_double(&mut self) -> f64 {
        Some(self.double()).filter(|value| value.is_finite() && *value != 0.0).unwrap_or(0.0)
    }

    fn extra(&mut self) -> Value {
        match self.random.u8(..5) {
            0 => self.integer().into(),
            1 => (self.integer() as i32).into(),
            2 => self.ordinary_double().into(),
            3 => self.decimal().into(),
            _ => self.text().into(),
        }
    }

    pub fn basket(&mut self) -> anyhow::Result<Basket> {
        let by_long = self.map(Self::integer, Self::item);
        // The peer merges equal items into one object, so Java writes these as references into
        // the map.
        let optional = (!self.one_in(3)).then(|| by_long.values().cloned().collect());
        Ok(Basket {
            by_long,
            by_int: self.map(|make| make.integer() as i32, Self::integer),
            by_short: self.map(|make| make.integer() as i16, |make| make.integer() as i8),
            by_boolean: self.map(|make| make.one_in(2), |make| make.integer() as f32 / 8.0),
            by_status: self.map(Self::status, |make| make.integer() as i32),
            by_day: self.map(|make| make.local().date, Self::ordinary_double),
            by_price: self.map(Self::decimal, Self::text),
            by_uuid: self.map(Self::uuid, |make| make.integer() as i16),
            extras: self.map(Self::text, Self::extra),
            counts: self.few(Self::integer),
            optional,
            payments: self.few(Self::payment),
            payment: self.payment(),
            status: self.status(),
            weight: self.ordinary_double(),
            total: self.decimal(),
            serial: self.decimal().unscaled,
            photo: Binary { subtype: 0, bytes: self.text().into_bytes() },
            token: self.uuid(),
            created: self.date(),
            updated: jiff::Timestamp::from_millisecond(self.integer() >> 20)?,
            seen: self.instant(),
            due: self.local(),
        })
    }
}
