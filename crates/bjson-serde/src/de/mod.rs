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
    deserialize_with(source, &Config { lossy, ..Config::new(depth) })
}

/// The same with any options.
#[doc(hidden)]
#[inline]
pub fn deserialize_with<'de, T: Deserialize<'de>, S: Source<'de>>(
    source: &mut S,
    config: &Config,
) -> Result<T> {
    prepare::<T, S>();
    deserialize_seed(source, config, PhantomData)
}

/// Comes before reading a `T`, wherever that type is known, and does nothing for most types. A
/// visitor can be used only once, so only the type itself can show how `serde_json` was built.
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
    read_root(source, config, &mut None, |root| seed.deserialize(root))
}

/// Gives the next value of `source` to `read`. The caller keeps `rounded` for as long as serde's buffer
/// may hold that value.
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
        // If that error has come all the way up, it has gained its path. Any other only follows from it.
        if !value.as_ref().is_err_and(|last| last.message() == error.message()) {
            value = Err(error);
        }
    }
    value.map_err(|error| error.at(at))
}

/// What holds for a whole call, unless a type changes it for its own content.
#[derive(Clone, Copy)]
struct Shared<'a> {
    lossy: bool,
    human_readable: bool,
    exact_decimals: bool,
    strict_types: bool,
    call: &'a Call,
}

/// What a call has met so far.
#[derive(Default)]
struct Call {
    /// The first error after which the reader could not go on.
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

/// What holds for the values of one container.
#[derive(Clone, Copy)]
struct Context<'a, 'de> {
    /// The levels of nesting that are still allowed.
    depth: usize,
    shared: &'a Shared<'a>,
    /// The next value, if it is a part of a wrapper.
    part: Part<'a, 'de>,
}

impl Context<'_, '_> {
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
