//! The data model that readers and writers share.

mod capabilities;
mod key;
mod kind;
mod number;
mod quirks;
mod rare;
mod verbatim;

pub use capabilities::{Capabilities, Capability};
pub use key::{Key, Next};
pub use kind::Kind;
pub use number::{nearest_double, to_integer};
pub use quirks::Quirks;
pub use rare::{Hms, Rare, Wrap, Ymd};
pub use verbatim::{Escapes, Literal, Notation, Number};
