//! Keeps the reader in a consistent state after an error, because user code may catch the error.
//!
//! Every value is read to its end even if the Rust type rejects it, so that the next field is read
//! from the right position. If the reader itself fails, it cannot continue. That error is recorded,
//! and the whole call fails with it. The recovery code runs only after an error.

use super::context::Context;
use bjson_core::{Error, ErrorKind, Key, Result, Source};

/// Returns true if the reader has just raised `error`. An error that has a path comes from a nested
/// value, and has already been handled there.
fn is_from_reader(error: &Error) -> bool {
    !matches!(error.kind(), ErrorKind::Mismatch | ErrorKind::Loss(_)) && error.is_at_root()
}

impl<'de> Context<'_, 'de> {
    /// Makes the whole call fail with `error`, even if user code catches it.
    #[cold]
    #[inline(never)]
    pub(super) fn fatal<S: Source<'de>>(&self, source: &mut S, error: Error) -> Error {
        self.shared.call.fatal.get_or_init(|| error.clone().at(source.offset()));
        source.give_up();
        error
    }

    /// Handles an error that occurred while reading a value, whether in the reader or in the visitor.
    #[cold]
    #[inline(never)]
    pub(super) fn value_failed<S: Source<'de>>(&self, source: &mut S, error: Error) -> Error {
        let can_continue = error.is_invalid_text() && source.is_past_invalid_text();
        if is_from_reader(&error) && !can_continue { self.fatal(source, error) } else { error }
    }

    /// Skips the value at offset `at` if none of it has been read. A reader without offsets locates
    /// each value through its container, so it does not need this.
    #[cold]
    #[inline(never)]
    pub(super) fn skip_if_unread<S: Source<'de>>(&self, source: &mut S, at: Option<usize>) {
        if at.is_some() && at == source.offset() {
            self.skip_with(source, skip);
        }
    }

    /// Skips the remaining items of an array after `error`. `frame` is `None` if the array has ended.
    #[cold]
    #[inline(never)]
    pub(super) fn skip_items<S: Source<'de>>(
        &self,
        source: &mut S,
        frame: Option<S::Frame>,
        error: &Error,
    ) {
        if is_from_reader(error) {
            self.fatal(source, error.clone());
        }
        let Some(mut frame) = frame else { return };
        self.skip_with(source, |source| {
            while source.next_item(&mut frame)? {
                skip(source)?;
            }
            Ok(())
        });
    }

    /// Skips the remaining members of an object after `error`. `at` is the offset of the current
    /// member's value.
    #[cold]
    #[inline(never)]
    pub(super) fn skip_members<S: Source<'de>>(
        &self,
        source: &mut S,
        mut frame: S::Frame,
        at: Option<usize>,
        error: &Error,
    ) {
        if is_from_reader(error) {
            self.fatal(source, error.clone());
        }
        self.skip_if_unread(source, at);
        self.skip_with(source, |source| {
            while let Some(key) = source.next_key(&mut frame, true)? {
                if key == Key::Value {
                    skip(source)?;
                }
                skip(source)?;
            }
            Ok(())
        });
    }

    fn skip_with<S: Source<'de>>(&self, source: &mut S, skip: impl FnOnce(&mut S) -> Result<()>) {
        if self.shared.call.fatal.get().is_none() {
            if let Err(error) = skip(source) {
                self.fatal(source, error);
            }
        }
    }

    /// Skips a value that the Rust type ignores.
    #[inline(never)]
    pub(super) fn ignore<S: Source<'de>>(&self, source: Option<&mut S>) -> Result<()> {
        let Some(source) = source else { return Ok(()) };
        source.skip().map_err(|error| self.fatal(source, error))
    }
}

#[inline(never)]
fn skip<'de, S: Source<'de>>(source: &mut S) -> Result<()> {
    source.skip()
}
