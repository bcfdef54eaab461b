#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod call_order;
mod codec;
mod describe;
#[cfg(feature = "json")]
#[doc(hidden)]
pub mod edit;
mod entry_points;
#[cfg(feature = "intern")]
mod intern;
#[cfg(feature = "json")]
#[doc(hidden)]
pub mod ops;
#[cfg(feature = "query")]
mod query;
mod renamed;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod serde_support;
mod stream;
mod view;

pub use call_order::{OrderChecked, order_checked};
pub use codec::{Codec, Settings};
pub use describe::{Annotation, Describe};
#[cfg(feature = "json")]
#[doc(inline)]
pub use edit::{Edit, Editable, Edited, Rule};
#[cfg(feature = "intern")]
#[doc(hidden)]
pub use intern::Interner;
#[cfg(feature = "query")]
#[doc(hidden)]
pub use query::Doubts;
#[cfg(feature = "query")]
pub use query::{Filter, Matches, Query};
pub use renamed::*;
#[cfg(all(feature = "serde", feature = "std"))]
pub use serde_support::ReaderDeserializer;
#[cfg(feature = "serde")]
pub use serde_support::{Deserializer, Serializer};
pub use stream::*;
pub use view::{Items, Members, Navigate, View};

/// Re-exports for the macros, so that format crates do not need to depend on
/// these crates directly.
#[doc(hidden)]
pub mod deps {
    pub use alloc::{string::String, vec::Vec};
    pub use bjson_core as core;
    #[cfg(feature = "serde")]
    pub use {bjson_serde as bridge, serde};
    #[cfg(feature = "json")]
    pub use {bjson_text as text, bjson_types as types, bjson_value as value};

    /// The scalar types that every format crate exports, whether or not its docs show them.
    #[cfg(feature = "json")]
    pub mod scalars {
        pub use bjson_types::{
            BigDecimal, BigInt, Binary, DateTime, DbPointer, Decimal128, Extended, Instant,
            LocalDate, LocalDateTime, LocalTime, ObjectId, Regex, Timestamp, ZonedDateTime,
        };
    }
}
