//! The paths of references, like `$.a\.b[0]`.

pub(crate) use bjson_core::reference::{HOLDER, PREVIOUS};
#[cfg(feature = "json")]
pub(crate) use bjson_core::reference::{PathId, Paths, Segment};
