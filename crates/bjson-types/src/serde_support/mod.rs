//! Serde support for the scalar types.
//!
//! Each scalar is a newtype struct called [`SCALAR_TOKEN`]. Its content depends on the serializer:
//!
//! | serializer | content | file |
//! | --- | --- | --- |
//! | bjson's own | the value, packed into a tag and bytes | `packed.rs` |
//! | the `bson` crate's | the struct that identifies the BSON type to that crate | `parts.rs` |
//! | any other | the typed JSON wrapper, as a map | `ser.rs` |
//!
//! `de.rs` reads all three.

mod de;
mod exact_doubles;
mod identity;
mod packed;
mod parts;
mod rounded_doubles;
mod ser;

pub use de::{Found, deserialize_scalar, read_scalar, read_scalar_of};
pub use exact_doubles::ExactDoubles;
pub use identity::{Known, holds_json_number, is_bson_crate, is_doubles};
pub use packed::{Packed, Probed};
pub use parts::{Part, Style, as_bson_type, with_parts};
pub use rounded_doubles::RoundedDoubles;
pub use ser::AsWrapper;

use bjson_core::Kind;

/// The name of the newtype struct around a scalar.
pub const SCALAR_TOKEN: &str = "$bjson::Scalar";

/// The name of a newtype struct that a scalar uses to find out whether the serializer behind
/// `erased_serde` is bjson's. Ours answers by becoming human-readable.
pub const ERASED_TOKEN: &str = "$bjson::Erased";

/// The key under which `serde_json` stores a number's text when built with `arbitrary_precision`.
pub const JSON_NUMBER: &str = "$serde_json::private::Number";

/// Defines the names that a Rust type uses to say which kind of scalar it is.
macro_rules! scalar_tokens {
    ($($kind:ident)*) => {
        /// Returns the newtype struct name that a type of this kind uses to request a scalar.
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn scalar_token(kind: Option<Kind>) -> &'static str {
            match kind {
                $(Some(Kind::$kind) => concat!("$bjson::Scalar::", stringify!($kind)),)*
                _ => SCALAR_TOKEN,
            }
        }

        /// If a newtype struct with this name requests a scalar, returns the kind that it
        /// specifies.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn asked_scalar(name: &str) -> Option<Option<Kind>> {
            match name {
                $(concat!("$bjson::Scalar::", stringify!($kind)) => Some(Some(Kind::$kind)),)*
                SCALAR_TOKEN => Some(None),
                _ => None,
            }
        }
    };
}

scalar_tokens! {
    ObjectId DateTime Decimal Bytes Integer Instant LocalDate LocalTime LocalDateTime ZonedDateTime
}
