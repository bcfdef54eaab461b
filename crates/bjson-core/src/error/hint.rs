//! The options that may get past an error.

use crate::Error;

macro_rules! hints {
    ($($(#[doc = $doc:expr])* $variant:ident = $option:literal,)*) => {
        /// An option that may get past an error: [`Error::option`] as a type.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Hint {
            $($(#[doc = $doc])* $variant,)*
        }

        impl Hint {
            /// The name that [`Error::option`] gives.
            pub(crate) const fn option(self) -> &'static str {
                match self {
                    $(Self::$variant => $option,)*
                }
            }

            pub(crate) fn from_option(option: &str) -> Option<Self> {
                match option {
                    $($option => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

hints! {
    /// Name the input's format.
    From = "from",
    /// Read the input as hex.
    Hex = "hex",
    /// Read the input as base64.
    Base64 = "base64",
    /// Name the character set of the text.
    Charset = "encoding",
    /// Allow losses, to get U+FFFD for text that is not valid.
    Lossy = "lossy",
    /// Make each item of the root array a document.
    Split = "split",
    /// Make one array of the documents.
    Join = "join",
    /// Choose a collection of the archive.
    Collection = "collection",
    /// Put each fastjson2 document after its length.
    Fj2LengthPrefix = "length_prefix",
    /// Give fastjson2's external symbol table.
    Fj2SymbolTable = "symbol_table",
    /// Do not demand Smile's header.
    SmileHeader = "header",
    /// Allow infinities in YDB.
    YdbAllowInf = "allow_inf",
    /// Keep only some fields.
    Fields = "fields",
    /// Raise [`Limits::serde_depth`](crate::Limits::serde_depth).
    SerdeDepth = "serde_depth",
}

impl Hint {
    /// The hint that `error` carries. Losses and most limits are known by its kind instead.
    pub fn of(error: &Error) -> Option<Self> {
        error.0.hint
    }

    /// Puts the hint on `error`.
    #[doc(hidden)]
    #[cold]
    pub fn on(self, mut error: Error) -> Error {
        error.0.hint = Some(self);
        error
    }
}
