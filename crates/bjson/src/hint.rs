//! Options that may resolve an error.

use crate::Error;

macro_rules! hints {
    ($($(#[doc = $doc:expr])* $variant:ident = $option:literal,)*) => {
        /// An option that may resolve an error. This is the typed form of [`Error::option`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Hint {
            $($(#[doc = $doc])* $variant,)*
        }

        impl Hint {
            /// Returns the name that [`Error::option`] reports.
            const fn option(self) -> &'static str {
                match self {
                    $(Self::$variant => $option,)*
                }
            }

            fn from_option(option: &str) -> Option<Self> {
                match option {
                    $($option => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

hints! {
    /// Specify the input format.
    From = "from",
    /// Read the input as hex.
    Hex = "hex",
    /// Read the input as base64.
    Base64 = "base64",
    /// Specify the character set of the text.
    Charset = "encoding",
    /// Allow losses, so that invalid text becomes U+FFFD.
    Lossy = "lossy",
    /// Make each item of the root array a document.
    Split = "split",
    /// Combine the documents into one array.
    Join = "join",
    /// Choose a collection from the archive.
    Collection = "collection",
    /// Prefix each fastjson2 document with its length.
    Fj2LengthPrefix = "length_prefix",
    /// Supply fastjson2's external symbol table.
    Fj2SymbolTable = "symbol_table",
    /// Do not require the Smile header.
    SmileHeader = "header",
    /// Allow infinities in YDB.
    YdbAllowInf = "allow_inf",
    /// Keep only some fields.
    Fields = "fields",
    /// Raise [`Limits::serde_depth`](crate::Limits::serde_depth).
    SerdeDepth = "serde_depth",
}

impl Hint {
    /// Returns the hint in `error`. Losses and most limits are identified by its kind instead.
    pub fn of(error: &Error) -> Option<Self> {
        error.option().and_then(Self::from_option)
    }

    /// Attaches this hint to `error`.
    #[doc(hidden)]
    #[cold]
    pub fn on(self, error: Error) -> Error {
        error.suggest_option(self.option())
    }
}

#[cfg(all(test, feature = "bson", feature = "smile", feature = "fj2", feature = "ydb"))]
mod tests {
    use super::*;
    use crate::Limit;

    #[test]
    fn every_option_that_another_crate_suggests_is_a_hint() {
        let with_infinities = ydb_binaryjson::Options::new().allow_inf(true);
        let infinity = with_infinities.encode(&f64::INFINITY.into()).unwrap();
        let invalid_text = b"\x0e\0\0\0\x02a\0\x02\0\0\0\xff\0\0";
        for (result, hint) in [
            (smile_codec::validate(b"\xc2"), Hint::SmileHeader),
            (ydb_binaryjson::validate(&infinity), Hint::YdbAllowInf),
            (fj2_jsonb::validate(b"\xa6\x7f\xff\x01\xa5"), Hint::Fj2SymbolTable),
            (bson_spec::validate(invalid_text), Hint::Lossy),
            (Err(Limit::serde_depth_exceeded()), Hint::SerdeDepth),
        ] {
            assert_eq!(Hint::of(&result.unwrap_err()), Some(hint));
        }
    }
}
