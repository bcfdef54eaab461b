//! Conversions for the `bson` crate's types.

use crate::{Binary, DateTime, Decimal128, ObjectId, Regex, Timestamp};
use bson::Bson;

from! {
    ObjectId => bson::oid::ObjectId, |it| Self::from_bytes(it.bytes());
    bson::oid::ObjectId => ObjectId, |it| Self::from_bytes(it.bytes());
    DateTime => bson::DateTime, |it| Self::from_millis(it.millis());
    bson::DateTime => DateTime, |it| Self::from_millis(it.timestamp_millis());
    Decimal128 => bson::Decimal128, |it| Self::from_bytes(it.to_bits().to_le_bytes());
    bson::Decimal128 => Decimal128, |it| Self::from_bits(u128::from_le_bytes(it.bytes()));
    Timestamp => bson::Timestamp, |it| Self { time: it.time, increment: it.increment };
    bson::Timestamp => Timestamp, |it| Self { time: it.time, increment: it.increment };
    Binary => bson::Binary, |it| Self { subtype: it.subtype.into(), bytes: it.bytes };
    bson::Binary => Binary, |it| Self::new(it.subtype.into(), it.bytes);
    bson::Regex => Regex, |it| Self::new(it.pattern.as_str(), it.options.as_str());

    ObjectId => Bson, |it| Self::ObjectId(it.into());
    DateTime => Bson, |it| Self::DateTime(it.into());
    Decimal128 => Bson, |it| Self::Decimal128(it.into());
    Timestamp => Bson, |it| Self::Timestamp(it.into());
    Binary => Bson, |it| Self::Binary(it.into());
}

try_from! {
    Regex => bson::Regex, "a regular expression without a NUL", |it| {
        let pattern = it.pattern.clone().try_into().ok()?;
        Some(Self { pattern, options: it.options.clone().try_into().ok()? })
    };
}
