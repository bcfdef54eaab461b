//! Old names that programs written for earlier releases may still use.
//!
//! A renamed trait method stays in its trait as a hidden method. The new method
//! calls it by default, so an implementation under the old name still takes
//! effect.

#[doc(hidden)]
pub use crate::{Annotation as Note, Boundary as Cut};

/// Makes the listed old trait methods call their replacements, in an
/// implementation that overrides the new methods.
#[doc(hidden)]
#[macro_export]
macro_rules! renamed_methods {
    (pass) => {
        fn pass(&mut self) -> $crate::deps::core::Result<()> {
            self.skip_unchecked()
        }
    };
    (settle) => {
        fn settle(&mut self) -> $crate::deps::core::Result<()> {
            self.resolve()
        }
    };
    (secure) => {
        fn secure(&mut self) -> $crate::deps::core::Result<()> {
            self.prepare_iteration()
        }
    };
    (passed) => {
        fn passed(&mut self, document: &[u8]) {
            self.release(document);
        }
    };
    (value_note) => {
        fn value_note(&self) -> $crate::Annotation {
            self.annotate_value()
        }
    };
    (key_note) => {
        fn key_note(&self, frame: &Self::Frame) -> $crate::Annotation {
            self.annotate_key(frame)
        }
    };
    ($first:ident, $($rest:ident),+) => {
        $crate::renamed_methods!($first);
        $crate::renamed_methods!($($rest),+);
    };
}
