//! The ways in which wrappers can be read.

use bjson_core::Capabilities;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// What a [`TypedLexer`](crate::TypedLexer) makes of wrappers like `{"$oid":"…"}`.
///
/// The [`Capabilities`] are those of the writer that gets the values. With
/// [`Capabilities::ALL`] every wrapper counts, and with [`Capabilities::NONE`] none does.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Mode {
    /// Typed JSON. Every wrapper means its type, and a bare fraction is a double. An object that has a
    /// key of Extended JSON without being its wrapper is an error.
    Strict,
    /// The same, and it also reads the legacy forms that `mongoimport` reads with no option.
    Typed,
    /// JSON in which a well-formed wrapper means its type, if the writer holds that value with no
    /// loss. All else is read as by [`Lexer`](crate::Lexer). The legacy forms are as for `Typed`.
    Detect(Capabilities),
    /// JSON exactly as [`Lexer`](crate::Lexer) reads it. A wrapper that `Detect` would have read is
    /// only reported to the [`Notices`].
    Plain(Capabilities),
    /// What the MongoDB shell prints: JSON5 with `ObjectId('…')`, `ISODate('…')`, `/regex/` and
    /// similar values, which always mean their types. The wrappers of scalars are read as for `Detect`.
    ///
    /// Bare numbers are JavaScript's. A fraction and `-0` are doubles, and so is an integer beyond 32 bits
    /// if it is the shortest digits of a double.
    Shell(Capabilities),
    /// The same as `Shell`, except that bare numbers are read as in JSON, so that an integer stays one.
    Constructors(Capabilities),
}

/// What lexers have met that a user may want to be warned of. Any number of lexers may share it, on
/// any threads.
#[derive(Debug, Default)]
pub struct Notices {
    wrapper_read_as_plain: AtomicBool,
    fraction_under_class: AtomicBool,
    malformed_wrapper: AtomicBool,
}

impl Notices {
    /// Whether [`Mode::Plain`] has left as an object a wrapper that the writer holds.
    pub fn wrapper_read_as_plain(&self) -> bool {
        self.wrapper_read_as_plain.load(Relaxed)
    }

    /// Whether [`Mode::Detect`] has read a bare fraction inside a `$typed`. The text does not say
    /// whether the class has a double or a decimal there.
    pub fn fraction_under_class(&self) -> bool {
        self.fraction_under_class.load(Relaxed)
    }

    /// Whether an object has stayed one because it is a malformed wrapper, like `{"$date":"soon"}`.
    pub fn malformed_wrapper(&self) -> bool {
        self.malformed_wrapper.load(Relaxed)
    }

    #[doc(hidden)]
    pub fn note_malformed_wrapper(&self) {
        self.malformed_wrapper.store(true, Relaxed);
    }

    pub(super) fn note_wrapper(&self) {
        self.wrapper_read_as_plain.store(true, Relaxed);
    }

    pub(super) fn note_fraction(&self) {
        self.fraction_under_class.store(true, Relaxed);
    }
}
