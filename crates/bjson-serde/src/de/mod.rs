//! Deserializes Rust values from a reader.
//!
//! Code that is generic over a serde visitor is compiled again for each of the user's types. To
//! limit that cost, there are two paths, and only a small part of each is generic over the visitor:
//!
//! * The short path, in `value.rs`, requests exactly the type that the visitor expects.
//! * The general path, in `general.rs`, reads any other value. It is compiled once per format, and
//!   sends the visitor an `Event`.
//!
//! Both paths use the same deserializer type, even for the parts of a wrapper like `{"$oid":…}`,
//! which do not exist in the document. A second type would double the user's `Deserialize` code.
//!
//! `context.rs` defines that type, and `value.rs` implements serde's trait for it. The files for
//! containers and keys lie between the two, and read nested values only through that trait.

mod bson_value;
mod context;
mod document;
mod event;
mod exact;
mod general;
mod items;
mod json;
mod key;
mod members;
mod number;
mod rare;
mod recover;
mod short_arrays;
mod value;
mod want;

pub use document::{Deserializer, READ_ONCE};

use crate::Config;
use bjson_core::{Result, Source};
use bjson_types::serde_support::{ExactDoubles, Part, RoundedDoubles};
use context::{Call, Context, Shared, ValueDeserializer, prepare};
use core::marker::PhantomData;
use serde::de::{Deserialize, DeserializeSeed};

/// Deserializes a `T` from the next value of `source`, allowing at most `depth` levels of nesting.
/// If `lossy` is true, a lone surrogate becomes U+FFFD.
///
/// # Errors
/// Returns an error if the input is invalid or exceeds a limit, or if the value does not match `T`.
#[inline]
pub fn deserialize<'de, T: Deserialize<'de>, S: Source<'de>>(
    source: &mut S,
    depth: usize,
    lossy: bool,
) -> Result<T> {
    deserialize_with(source, &Config { lossy, ..Config::new(depth) })
}

/// Like [`deserialize`], but takes a full set of options.
#[doc(hidden)]
#[inline]
pub fn deserialize_with<'de, T: Deserialize<'de>, S: Source<'de>>(
    source: &mut S,
    config: &Config,
) -> Result<T> {
    prepare::<T, S>();
    deserialize_seed(source, config, PhantomData)
}

/// Deserializes the next value of `source` with `seed`.
///
/// # Errors
/// Returns an error if the input is invalid or exceeds a limit, or if `seed` rejects the value.
#[inline]
pub fn deserialize_seed<'de, T: DeserializeSeed<'de>, S: Source<'de>>(
    source: &mut S,
    config: &Config,
    seed: T,
) -> Result<T::Value> {
    read_root(source, config, &mut None, |root| seed.deserialize(root))
}

/// Passes the next value of `source` to `read`. The caller must keep `rounded` alive for as long as
/// that value may be in serde's buffer.
#[cfg_attr(not(debug_assertions), inline(always))]
fn read_root<'de, T, S: Source<'de>>(
    source: &mut S,
    config: &Config,
    rounded: &mut Option<RoundedDoubles>,
    read: impl FnOnce(ValueDeserializer<'_, 'de, S>) -> Result<T>,
) -> Result<T> {
    let at = source.offset();
    let _exact = config.exact_decimals.then(ExactDoubles::promise);
    let call = Call::default();
    let shared = Shared::new::<S>(config, &call);
    let context = Context { depth: config.depth, shared: &shared, part: Part::Stored };
    let mut value = read(ValueDeserializer::stored(source, &context));
    *rounded = call.rounded.into_inner();
    if let Some(error) = call.fatal.into_inner() {
        // If the fatal error propagated all the way up, keep that copy, which has the full path.
        // Any other error is only a consequence of the fatal one.
        if !value.as_ref().is_err_and(|last| last.message() == error.message()) {
            value = Err(error);
        }
    }
    // Unlike `map_err`, this does not copy the user's struct.
    if let Err(error) = value {
        value = Err(error.at(at));
    }
    value
}
