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
mod packed;
mod parts;
mod ser;

pub use de::{Found, deserialize_scalar, read_scalar};
pub use packed::{Packed, Probed};
pub use parts::{Part, Style, as_bson_type, with_parts};
pub use ser::{AsWrapper, is_bson_crate};

/// The name of the newtype struct around a scalar.
pub const SCALAR_TOKEN: &str = "$bjson::Scalar";
