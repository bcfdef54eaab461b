//! Whether a double in serde's own buffer may be a rounded decimal.
//!
//! With `exact_decimals` it cannot be, and a decimal type may take all its digits. That type reads
//! from the buffer and not from our deserializer, so only the thread can carry the option to it.
//! Without `std` it has to assume the worst.

#[cfg(feature = "std")]
std::thread_local! {
    /// How many calls with `exact_decimals` are running.
    static PROMISES: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}

/// While this exists, no double that this thread deserializes has been rounded.
#[derive(Debug)]
pub struct ExactDoubles(());

impl ExactDoubles {
    /// Makes that promise.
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
