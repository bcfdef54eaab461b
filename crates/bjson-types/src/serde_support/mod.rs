//! serde for the scalars.
//!
//! Each scalar is a newtype struct called [`SCALAR_TOKEN`]. What is inside depends on who asks:
//!
//! | serializer | content | file |
//! | --- | --- | --- |
//! | bjson's own | the value, packed into a tag and bytes | `packed.rs` |
//! | the `bson` crate's | the struct by which that crate knows the BSON type | `parts.rs` |
//! | any other | the wrapper of typed JSON, as a map | `ser.rs` |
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
pub use identity::{Known, holds_json_number, is_bson_crate};
pub use packed::{Packed, Probed};
pub use parts::{Part, Style, as_bson_type, with_parts};
pub use rounded_doubles::RoundedDoubles;
pub use ser::AsWrapper;

use bjson_core::Kind;

/// The name of the newtype struct around a scalar.
pub const SCALAR_TOKEN: &str = "$bjson::Scalar";

/// The name of a newtype struct through which a scalar asks a serializer behind `erased_serde`
/// whether it is bjson's. That one answers by turning human-readable.
pub const ERASED_TOKEN: &str = "$bjson::Erased";

/// The key under which `serde_json` has the text of a number, with `arbitrary_precision`.
pub const JSON_NUMBER: &str = "$serde_json::private::Number";

/// Defines the names by which a Rust type says what kind of scalar it is.
macro_rules! scalar_tokens {
    ($($kind:ident)*) => {
        /// The name of the newtype struct with which a type of this kind asks for a scalar.
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn scalar_token(kind: Option<Kind>) -> &'static str {
            match kind {
                $(Some(Kind::$kind) => concat!("$bjson::Scalar::", stringify!($kind)),)*
                _ => SCALAR_TOKEN,
            }
        }

        /// If a newtype struct of this name asks for a scalar, the kind of scalar that it names.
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
