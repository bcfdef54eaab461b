//! Strings and numbers as JSON text writes them, for formats that store that text unchanged.

/// A string as it stands in JSON text, without the quotes. Its escapes have been checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal<'a> {
    /// The text, with its escapes.
    pub raw: &'a str,
    /// Which escapes the text may have.
    pub escapes: Escapes,
}

/// What a [`Literal`] may hold besides plain characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Escapes {
    /// No quote, backslash or control character.
    None,
    /// The escapes of RFC 8259.
    Json,
    /// Also JSON5's escapes, bare quotes and raw control characters.
    Json5,
}

/// A number as it stands in JSON text. Its grammar has been checked.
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
    /// An integer of RFC 8259.
    Integer,
    /// A number of RFC 8259 with a point or an exponent.
    Float,
    /// JSON5's `0x1F`.
    Hex,
    /// Hex that SQLite has stored, and prints as a rounded float if it is beyond `i64`.
    StoredHex,
    /// JSON5's `.5` and `5.`.
    BarePoint,
    /// JSON5's `Infinity`, whose text is `9e999` or `-9e999`.
    Infinity,
    /// JSON5's `NaN`.
    NaN,
}
