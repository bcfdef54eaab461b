//! Tracks the doubles in serde's internal buffer that are known to be rounded fractions.
//!
//! A double with few digits looks exact, but 1.000000000000000001 also becomes 1.0. A decimal type
//! reads from the buffer rather than from our deserializer, so this information has to reach it
//! through a thread-local. Without `std`, that is not possible.

#[cfg(feature = "std")]
use std::{
    cell::RefCell,
    collections::BTreeSet,
    sync::{Arc, Mutex, Weak},
    vec::Vec,
};

#[cfg(feature = "std")]
std::thread_local! {
    /// The bits of the rounded doubles, for each call on this thread that has rounded any.
    static CALLS: RefCell<Vec<Weak<Mutex<BTreeSet<u64>>>>> = const { RefCell::new(Vec::new()) };
}

/// A set of rounded doubles. While it exists, decimal types on the thread that created it reject them.
#[derive(Clone, Debug)]
pub struct RoundedDoubles(#[cfg(feature = "std")] Arc<Mutex<BTreeSet<u64>>>);

#[cfg(feature = "std")]
impl RoundedDoubles {
    /// Creates an empty set.
    #[cold]
    pub fn start() -> Self {
        let doubles = Arc::default();
        _ = CALLS.try_with(|calls| {
            let mut calls = calls.borrow_mut();
            calls.retain(|call| call.strong_count() > 0);
            calls.push(Arc::downgrade(&doubles));
        });
        Self(doubles)
    }

    /// Adds a double to the set.
    pub fn add(&self, double: f64) {
        if let Ok(mut doubles) = self.0.lock() {
            doubles.insert(double.to_bits());
        }
    }

    pub(super) fn include(double: f64) -> bool {
        let has_it = |call: Arc<Mutex<BTreeSet<u64>>>| {
            call.lock().is_ok_and(|doubles| doubles.contains(&double.to_bits()))
        };
        CALLS.try_with(|calls| calls.borrow().iter().filter_map(Weak::upgrade).any(has_it))
            == Ok(true)
    }
}

#[cfg(not(feature = "std"))]
impl RoundedDoubles {
    /// Creates an empty set.
    pub fn start() -> Self {
        Self()
    }

    /// Does nothing.
    pub fn add(&self, _: f64) {}

    pub(super) fn include(_: f64) -> bool {
        false
    }
}
