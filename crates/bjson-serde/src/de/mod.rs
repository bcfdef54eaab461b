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

mod bson_value;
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
mod value;
mod want;

pub use document::{Deserializer, READ_ONCE};

use crate::Config;
use bjson_core::{Error, ErrorKind, Limit, Result, Source};
use bjson_types::serde_support::{ExactDoubles, Part, RoundedDoubles, holds_json_number};
use core::cell::OnceCell;
use core::marker::PhantomData;
use serde::de::{Deserialize, DeserializeSeed};
use value::ValueDeserializer;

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

/// Detects how `serde_json` was built. This is called before reading a `T` wherever the type is known,
/// and does nothing for most types. It needs the type because a visitor can be used only once.
#[cfg_attr(not(debug_assertions), inline(always))]
fn prepare<'de, T: Deserialize<'de>, S: Source<'de>>() {
    if const { core::mem::needs_drop::<T>() } && holds_json_number::<T>() {
        json::detect_precision(|part| {
            let call = Call::default();
            let shared = Shared::new::<S>(&Config::default(), &call);
            let context = &Context { depth: 1, shared: &shared, part };
            T::deserialize(ValueDeserializer::<S> { source: None, context }).is_ok()
        });
    }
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
    value.map_err(|error| error.at(at))
}

/// The settings for a whole call. A type may override them for its own content.
#[derive(Clone, Copy)]
struct Shared<'a> {
    lossy: bool,
    human_readable: bool,
    exact_decimals: bool,
    strict_types: bool,
    call: &'a Call,
}

/// The state that accumulates during a call.
#[derive(Default)]
struct Call {
    /// The first error that the reader could not recover from.
    fatal: OnceCell<Error>,
    rounded: OnceCell<RoundedDoubles>,
}

impl<'a> Shared<'a> {
    #[inline]
    fn new<'de, S: Source<'de>>(config: &Config, call: &'a Call) -> Self {
        Self {
            lossy: config.lossy,
            human_readable: config.human_readable.unwrap_or(S::QUIRKS.textual),
            exact_decimals: config.exact_decimals,
            strict_types: config.strict_types,
            call,
        }
    }
}

/// The state shared by the values of one container.
#[derive(Clone, Copy)]
struct Context<'a, 'de> {
    /// The remaining nesting depth.
    depth: usize,
    shared: &'a Shared<'a>,
    /// The next value, if it is part of a wrapper.
    part: Part<'a, 'de>,
}

impl Context<'_, '_> {
    /// Returns the context for the values inside a container.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nested(&self) -> Result<Self> {
        let Some(depth) = self.depth.checked_sub(1) else {
            return Err(Limit::serde_depth_exceeded());
        };
        Ok(Self { depth, part: Part::Stored, ..*self })
    }
}

/// Returns the error for a container that has more `values` than its visitor read.
#[cold]
fn too_many(values: &str, at: Option<usize>) -> Error {
    let cause = alloc::format!("found more {values} than the Rust type accepts");
    Error::new(ErrorKind::Mismatch, cause).at(at)
}
