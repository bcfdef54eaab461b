//! From a reader to a Rust value.
//!
//! Code that is generic over a serde visitor is compiled again for each of a user's types, so there
//! are two paths, and little of either is generic over the visitor:
//!
//! * The short path, in `value.rs`, asks the reader for exactly what the Rust type expects.
//! * The general path, in `general.rs`, reads any other value. It is compiled once for each format,
//!   and hands the visitor an `Event`.
//!
//! Both paths use the same deserializer type, even for the parts of a wrapper like `{"$oid":…}`,
//! which are in no document. A second type would double all of a user's `Deserialize` code.

mod bson_value;
mod document;
mod event;
mod exact;
mod general;
mod items;
mod key;
mod members;
mod number;
mod rare;
mod value;

pub use document::Deserializer;

use crate::Config;
use bjson_core::{Error, ErrorKind, Limit, Result, Source};
use bjson_types::serde_support::Part;
use core::marker::PhantomData;
use serde::de::{Deserialize, DeserializeSeed};
use value::ValueDeserializer;

/// Builds a `T` from the next value of `source`, at most `depth` levels deep. With `lossy`, a lone
/// surrogate becomes U+FFFD.
///
/// # Errors
/// If the input is bad or exceeds a limit, or if the value is not what `T` takes.
#[inline]
pub fn deserialize<'de, T: Deserialize<'de>, S: Source<'de>>(
    source: &mut S,
    depth: usize,
    lossy: bool,
) -> Result<T> {
    deserialize_seed(source, &Config { lossy, ..Config::new(depth) }, PhantomData)
}

/// Gives the next value of `source` to `seed`.
///
/// # Errors
/// If the input is bad or exceeds a limit, or if the value is not what `seed` takes.
#[inline]
pub fn deserialize_seed<'de, T: DeserializeSeed<'de>, S: Source<'de>>(
    source: &mut S,
    config: &Config,
    seed: T,
) -> Result<T::Value> {
    let at = source.offset();
    let context = Context::new::<S>(config);
    seed.deserialize(ValueDeserializer::stored(source, &context)).map_err(|error| error.at(at))
}

/// What holds for the values of one container.
#[derive(Clone, Copy)]
struct Context<'a, 'de> {
    /// The levels of nesting that are still allowed.
    depth: usize,
    lossy: bool,
    human_readable: bool,
    exact_decimals: bool,
    /// The next value, if it is a part of a wrapper.
    part: Part<'a, 'de>,
}

impl<'de> Context<'_, 'de> {
    #[inline]
    fn new<S: Source<'de>>(config: &Config) -> Self {
        Self {
            depth: config.depth,
            lossy: config.lossy,
            human_readable: config.human_readable.unwrap_or(S::QUIRKS.textual),
            exact_decimals: config.exact_decimals,
            part: Part::Stored,
        }
    }

    /// The context for the values of a container.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nested(&self) -> Result<Self> {
        let Some(depth) = self.depth.checked_sub(1) else {
            return Err(Limit::serde_depth_exceeded());
        };
        Ok(Self { depth, part: Part::Stored, ..*self })
    }
}

/// The error for a container that has more `values` than its visitor has read.
#[cold]
fn too_many(values: &str, at: Option<usize>) -> Error {
    let cause = alloc::format!("found more {values} than the Rust type takes");
    Error::new(ErrorKind::Mismatch, cause).at(at)
}
