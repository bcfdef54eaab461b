//! Names that released programs may still use.
//!
//! A renamed trait method stays in its trait, hidden. The default of the new method calls it, so that
//! an implementation under the old name still takes effect.

#[doc(hidden)]
pub use crate::{Annotation as Note, Boundary as Cut};

/// Makes the listed old trait methods call their new names, in an implementation that overrides those.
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
