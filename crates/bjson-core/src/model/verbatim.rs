//! Strings and numbers as they appear in JSON text, for formats that store that text unchanged.

/// A string as it appears in JSON text, without the quotes. Its escapes have been validated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal<'a> {
    /// The text, with its escapes.
    pub raw: &'a str,
    /// The escapes that the text may contain.
    pub escapes: Escapes,
}

/// What a [`Literal`] may contain besides plain characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Escapes {
    /// No quote, backslash or control character.
    None,
    /// The escapes of RFC 8259.
    Json,
    /// Also JSON5's escapes, bare quotes and raw control characters.
    Json5,
}

/// A number as it appears in JSON text. Its syntax has been validated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number<'a> {
    /// The text, in ASCII, with no leading `+`.
    pub text: &'a [u8],
    /// The grammar that it follows.
    pub notation: Notation,
}

/// The grammar of a [`Number`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// An RFC 8259 integer.
    Integer,
    /// An RFC 8259 number with a decimal point or an exponent.
    Float,
    /// JSON5's `0x1F`.
    Hex,
    /// A hex number stored by SQLite, which prints it as a rounded float if it overflows `i64`.
    StoredHex,
    /// JSON5's `.5` and `5.`.
    BarePoint,
    /// JSON5's `Infinity`, whose text is `9e999` or `-9e999`.
    Infinity,
    /// JSON5's `NaN`.
    NaN,
}
