//! Tracks whether a double in serde's internal buffer may be a rounded decimal.
//!
//! With `exact_decimals` it cannot be, so a decimal type may accept all of its digits. That type
//! reads from the buffer rather than from our deserializer, so the option has to reach it through a
//! thread-local. Without `std`, it must assume the worst.

#[cfg(feature = "std")]
std::thread_local! {
    /// The number of calls with `exact_decimals` that are in progress.
    static PROMISES: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}

/// A guard that promises that no double deserialized on this thread has been rounded.
#[derive(Debug)]
pub struct ExactDoubles(());

impl ExactDoubles {
    /// Creates the guard. The promise lasts until it is dropped.
    #[cold]
    pub fn promise() -> Self {
        #[cfg(feature = "std")]
        PROMISES.set(PROMISES.get() + 1);
        Self(())
    }

    pub(super) fn are_promised() -> bool {
        #[cfg(feature = "std")]
        return PROMISES.get() > 0;
        #[cfg(not(feature = "std"))]
        false
    }
}

impl Drop for ExactDoubles {
    fn drop(&mut self) {
        #[cfg(feature = "std")]
        PROMISES.set(PROMISES.get() - 1);
    }
}
