//! The modes for reading wrappers.

use bjson_core::Capabilities;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Controls how a [`TypedLexer`](crate::TypedLexer) interprets wrappers like `{"$oid":"…"}`.
///
/// The [`Capabilities`] describe the writer that receives the values. With [`Capabilities::ALL`]
/// every wrapper is recognized, and with [`Capabilities::NONE`] none is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Mode {
    /// Typed JSON. Every wrapper is read as its type, and a bare fraction is a double. It is an
    /// error for an object to have an Extended JSON key without being a valid wrapper.
    Strict,
    /// Like `Strict`, but also reads the legacy forms that `mongoimport` accepts by default.
    Typed,
    /// JSON in which a well-formed wrapper is read as its type if the writer can store that value
    /// without loss. Everything else is read as [`Lexer`](crate::Lexer) would read it. The same
    /// legacy forms are accepted as in `Typed`.
    ///
    /// The root of a BSON document and the scope of code are always objects. So is a `$reference`
    /// that does not contain a fastjson2 path, a `$date` finer than a nanosecond, and a big number
    /// that exceeds the limit on digits. A `$date` finer than a millisecond is an instant, even if
    /// that is a loss in BSON.
    Detect(Capabilities),
    /// JSON exactly as [`Lexer`](crate::Lexer) reads it. A wrapper that `Detect` would have
    /// recognized is only reported to the [`Notices`].
    Plain(Capabilities),
    /// The output of the MongoDB shell: JSON5 with `ObjectId('…')`, `ISODate('…')`, `/regex/` and similar
    /// values, which are always read as their types. Scalar wrappers are read as in `Detect`.
    ///
    /// Bare numbers follow JavaScript. Fractions and `-0` are doubles, and so is an integer beyond
    /// 32 bits if it is the shortest representation of a double.
    Shell(Capabilities),
    /// Like `Shell`, except that bare numbers are read as in JSON, so an integer stays an integer.
    Constructors(Capabilities),
}

/// Records things that lexers have seen and that may deserve a warning. Any number of lexers can
/// share it, across threads.
#[derive(Debug, Default)]
pub struct Notices {
    wrapper_read_as_plain: AtomicBool,
    fraction_under_class: AtomicBool,
    malformed_wrapper: AtomicBool,
}

impl Notices {
    /// Returns true if [`Mode::Plain`] read a wrapper that the writer supports as an ordinary object.
    pub fn wrapper_read_as_plain(&self) -> bool {
        self.wrapper_read_as_plain.load(Relaxed)
    }

    /// Returns true if [`Mode::Detect`] read a bare fraction inside a `$typed`. The text does not
    /// say whether the class expects a double or a decimal there.
    pub fn fraction_under_class(&self) -> bool {
        self.fraction_under_class.load(Relaxed)
    }

    /// Returns true if a malformed wrapper, like `{"$date":"soon"}`, was read as an ordinary object.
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
