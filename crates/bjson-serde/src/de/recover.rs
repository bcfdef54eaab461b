//! Leaving the reader in order after an error, which user code may catch.
//!
//! Every value is read to its end, even if the Rust type has refused it, so that the next field comes
//! from the right place. If the reader itself has failed it cannot go on. That error is then kept, and
//! the whole call fails with it. All of this runs only after an error.

use super::Context;
use bjson_core::{Error, ErrorKind, Key, Result, Source};

/// Whether the reader has just raised `error`. One that has a path comes from a value further in, and
/// has been dealt with there.
fn is_from_reader(error: &Error) -> bool {
    !matches!(error.kind(), ErrorKind::Mismatch | ErrorKind::Loss(_)) && error.is_at_root()
}

impl<'de> Context<'_, 'de> {
    /// Makes `error` that of the whole call, even if it is caught.
    #[cold]
    #[inline(never)]
    pub(super) fn fatal<S: Source<'de>>(&self, source: &mut S, error: Error) -> Error {
        self.shared.call.fatal.get_or_init(|| error.clone().at(source.offset()));
        source.give_up();
        error
    }

    /// Deals with an error from reading a value, which may be the reader's or the visitor's.
    #[cold]
    #[inline(never)]
    pub(super) fn value_failed<S: Source<'de>>(&self, source: &mut S, error: Error) -> Error {
        let can_go_on = error.is_invalid_text() && source.is_past_invalid_text();
        if is_from_reader(&error) && !can_go_on { self.fatal(source, error) } else { error }
    }

    /// Skips the value at offset `at`, if nothing of it has been read. A reader that has no offsets
    /// finds each value from its container, and so needs no such help.
    #[cold]
    #[inline(never)]
    pub(super) fn skip_if_unread<S: Source<'de>>(&self, source: &mut S, at: Option<usize>) {
        if at.is_some() && at == source.offset() {
            self.skip_with(source, skip);
        }
    }

    /// Skips the items of an array that are left after `error`, if there is a `frame` for them.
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

    /// Skips the members of an object that are left after `error`. The value of the latest key is at
    /// offset `at`.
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
