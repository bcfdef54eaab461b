//! The deserializer type, and the state that it carries from a container to the values inside.

use super::json;
use crate::Config;
use alloc::format;
use bjson_core::{Error, ErrorKind, Limit, Result, Source};
use bjson_types::serde_support::{Part, RoundedDoubles, holds_json_number};
use core::cell::OnceCell;
use serde::Deserialize;

/// A deserializer for the next value. It is two words wide, so it is passed in registers.
pub(super) struct ValueDeserializer<'a, 'de, S> {
    /// `None` if the value is the context's `part`.
    pub(super) source: Option<&'a mut S>,
    pub(super) context: &'a Context<'a, 'de>,
}

impl<'a, 'de, S: Source<'de>> ValueDeserializer<'a, 'de, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn stored(source: &'a mut S, context: &'a Context<'a, 'de>) -> Self {
        Self { source: Some(source), context }
    }
}

/// The settings for a whole call. A type may override them for its own content.
#[derive(Clone, Copy)]
pub(super) struct Shared<'a> {
    pub(super) lossy: bool,
    pub(super) human_readable: bool,
    pub(super) exact_decimals: bool,
    pub(super) strict_types: bool,
    pub(super) call: &'a Call,
}

/// The state that accumulates during a call.
#[derive(Default)]
pub(super) struct Call {
    /// The first error that the reader could not recover from.
    pub(super) fatal: OnceCell<Error>,
    pub(super) rounded: OnceCell<RoundedDoubles>,
}

impl<'a> Shared<'a> {
    #[inline]
    pub(super) fn new<'de, S: Source<'de>>(config: &Config, call: &'a Call) -> Self {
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
pub(super) struct Context<'a, 'de> {
    /// The remaining nesting depth.
    pub(super) depth: usize,
    pub(super) shared: &'a Shared<'a>,
    /// The next value, if it is part of a wrapper.
    pub(super) part: Part<'a, 'de>,
}

impl Context<'_, '_> {
    /// Returns the context for the values inside a container.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn nested(&self) -> Result<Self> {
        let Some(depth) = self.depth.checked_sub(1) else {
            return Err(Limit::serde_depth_exceeded());
        };
        Ok(Self { depth, part: Part::Stored, ..*self })
    }
}

/// Returns the error for a container that has more `values` than its visitor read.
#[cold]
pub(super) fn too_many(values: &str, at: Option<usize>) -> Error {
    let cause = format!("found more {values} than the Rust type accepts");
    Error::new(ErrorKind::Mismatch, cause).at(at)
}

/// Detects how `serde_json` was built. This is called before reading a `T` wherever the type is known,
/// and does nothing for most types. It needs the type because a visitor can be used only once.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn prepare<'de, T: Deserialize<'de>, S: Source<'de>>() {
    if const { core::mem::needs_drop::<T>() } && holds_json_number::<T>() {
        json::detect_precision(|part| {
            let call = Call::default();
            let shared = Shared::new::<S>(&Config::default(), &call);
            let context = &Context { depth: 1, shared: &shared, part };
            T::deserialize(ValueDeserializer::<S> { source: None, context }).is_ok()
        });
    }
}

#[cold]
pub(super) fn overflows(number: &dyn core::fmt::Display, float: &str) -> Error {
    Error::new(ErrorKind::Mismatch, format!("{number} is too large for an {float}"))
}

/// Marks a branch as rarely taken, so that the compiler optimizes for the others.
#[cold]
#[inline]
pub(super) fn unlikely() {}
