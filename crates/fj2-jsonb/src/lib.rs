#![cfg_attr(all(feature = "std", feature = "serde"), doc = include_str!("../README.md"))]
#![cfg_attr(
    not(all(feature = "std", feature = "serde")),
    doc = "Reads and writes fastjson2's JSONB format."
)]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod about;
pub mod dubbo;
#[cfg(feature = "json")]
mod edit;
mod encodings;
mod key_text;
mod numbers;
mod options;
mod prefix;
mod put;
mod read;
mod scanner;
mod shortcuts;
mod skim;
mod stream;
mod symbols;
mod view;
mod wire;
mod write;

#[cfg(feature = "serde")]
pub use bjson_api::deps::bridge::Typed;
pub use options::Options;
#[doc(hidden)]
pub use prefix::prefixed_len;

bjson_api::entry_points! {
    about: crate::about::about,
    types: [BigDecimal, BigInt, Binary, DateTime, Extended, Instant, LocalDate, LocalDateTime,
        LocalTime, ZonedDateTime],
}
bjson_api::stream_entry_points!();
bjson_api::edit_entry_points!();
bjson_api::query_entry_points!();
bjson_api::tokio_entry_points!();
