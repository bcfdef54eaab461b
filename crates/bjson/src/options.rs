//! Options.

use crate::{Charset, Fields, Format, Limits, TextEncoding};
use bjson_api::Settings;

/// How to read the input and write the output.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) limits: Limits,
    pub(crate) lossy: bool,

    pub(crate) single: bool,
    pub(crate) split: bool,
    pub(crate) rows: bool,
    pub(crate) final_line_break: bool,
    pub(crate) legacy_json: bool,
    pub(crate) text_encoding: Option<TextEncoding>,
    pub(crate) charset: Option<Charset>,
    pub(crate) extension: String,
    pub(crate) preferred: Option<Format>,
    pub(crate) collection: Option<String>,

    pub(crate) join: bool,
    pub(crate) pretty: bool,
    pub(crate) plain: bool,
    pub(crate) raw: bool,
    pub(crate) out_hex: bool,
    pub(crate) keep_json5: bool,
    /// Whether the output is text like the input's, which an edit copies as it is written.
    pub(crate) keeps_text: bool,
    /// Whether the text between the documents is being copied too.
    pub(crate) copies_text_gaps: bool,
    pub(crate) colour: bool,
    pub(crate) limit: Option<u64>,
    pub(crate) threads: usize,
    pub(crate) fields: Option<Fields>,
    #[cfg(feature = "table")]
    pub(crate) table: Option<crate::table::Plan>,

    #[cfg(feature = "sqlite")]
    pub(crate) sqlite: sqlite_jsonb::Options,
    #[cfg(feature = "bson")]
    pub(crate) bson: bson_spec::Options,
    #[cfg(feature = "smile")]
    pub(crate) smile: smile_codec::Options,
    #[cfg(feature = "fj2")]
    pub(crate) fj2: fj2_jsonb::Options,
    #[cfg(feature = "ydb")]
    pub(crate) ydb: ydb_binaryjson::Options,
}

macro_rules! setters {
    ($($(#[$attribute:meta])* $name:ident: $type:ty,)*) => {$(
        $(#[$attribute])*
        #[must_use]
        pub fn $name(mut self, $name: $type) -> Self {
            self.$name = $name.into();
            self
        }
    )*};
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Sets how much an input may ask for.
        limits: Limits,
        /// Allows losses. JSON output then has plain stand-ins instead of wrappers.
        lossy: bool,

        /// Demands that the input holds exactly one document.
        single: bool,
        /// Makes each item of a root array a document of its own. An array in JSON text may then be of
        /// any size.
        split: bool,
        /// Reads a document from each row, as a database shell prints a column, and writes a line for each.
        /// A row is JSON text or, with a [`text_encoding`](Self::text_encoding), a blob.
        rows: bool,
        /// Ignores the line breaks that a shell has added after binary input.
        final_line_break: bool,
        /// Reads JSON as typed JSON, with all the legacy forms of Extended JSON.
        legacy_json: bool,
        /// Says that the input's bytes are written as hex or base64.
        text_encoding: Option<TextEncoding>,
        /// Names the character set of text that is not in UTF-8, UTF-16 or UTF-32.
        charset: Option<Charset>,
        /// Gives the extension of the input's file. One that a format has decides detection.
        extension: &str,
        /// Names the format that detection takes whenever the input is valid in it.
        preferred: Option<Format>,
        /// Picks the collection `DB.NAME` of a mongodump archive.
        collection: Option<String>,

        /// Makes all documents the items of one array.
        join: bool,
        /// Indents JSON output: by four spaces from SQLite, like `json_pretty`, and else by two.
        pretty: bool,
        /// Prints the JSON that the owner of the data would write: no wrappers or class names, keys as
        /// text, ids and dates as strings, and references expanded.
        plain: bool,
        /// Prints a document that is a string without its quotes and escapes.
        raw: bool,
        /// Writes binary output as hex, a line for each document.
        out_hex: bool,
        /// Makes an edit write JSON5 and the MongoDB shell's syntax back as they are, comments included, and
        /// not as JSON. It applies to [`Input::output_alike`](crate::Input::output_alike).
        keep_json5: bool,
        /// Colours the output of [`Input::inspect`](crate::Input::inspect).
        colour: bool,
        /// Stops once so many documents have been written.
        limit: Option<u64>,
        /// Keeps only these fields of each value that is written.
        fields: Option<Fields>,
        /// Lets a long stream use so many threads. The results are the same for any number.
        #[cfg(feature = "threads")]
        threads: usize,

        /// Sets the switches of this format. The limits and losses in them do not count.
        #[cfg(feature = "sqlite")]
        sqlite: sqlite_jsonb::Options,
        /// Sets the switches of this format. The limits and losses in them do not count.
        #[cfg(feature = "bson")]
        bson: bson_spec::Options,
        /// Sets the switches of this format. The limits and losses in them do not count.
        #[cfg(feature = "smile")]
        smile: smile_codec::Options,
        /// Sets the switches of this format. The limits and losses in them do not count.
        #[cfg(feature = "fj2")]
        fj2: fj2_jsonb::Options,
        /// Sets the switches of this format. The limits and losses in them do not count.
        #[cfg(feature = "ydb")]
        ydb: ydb_binaryjson::Options,
    }

    /// The bytes of stack that a thread needs for the depth that the limits allow.
    pub fn stack_size(&self) -> usize {
        /// Far more than any reader needs for one level.
        const PER_LEVEL: usize = if cfg!(debug_assertions) { 8 << 10 } else { 2 << 10 };
        const BASE: usize = 4 << 20;
        self.limits.depth.saturating_mul(PER_LEVEL).saturating_add(BASE)
    }

    /// The released name of [`text_encoding`](Self::text_encoding).
    #[doc(hidden)]
    #[must_use]
    pub fn spelling(self, spelling: Option<TextEncoding>) -> Self {
        self.text_encoding(spelling)
    }

    /// The released name of [`charset`](Self::charset).
    #[doc(hidden)]
    #[must_use]
    pub fn encoding(self, encoding: Option<Charset>) -> Self {
        self.charset(encoding)
    }

    /// Sets whether a fastjson2 document comes after its length.
    #[cfg_attr(not(feature = "fj2"), allow(unused_variables))]
    pub(crate) fn length_prefix(self, on: bool) -> Self {
        #[cfg(feature = "fj2")]
        return Self { fj2: self.fj2.length_prefix(on), ..self };
        #[cfg(not(feature = "fj2"))]
        self
    }

    /// Whether the output is a table, or the survey that comes before one.
    pub(crate) fn is_for_table(&self) -> bool {
        #[cfg(feature = "table")]
        return self.table.is_some();
        #[cfg(not(feature = "table"))]
        false
    }

    /// Whether the extension of the input's file is one of `format`.
    pub(crate) fn names(&self, format: Format) -> bool {
        Format::with_extension(&self.extension).any(|named| named == format)
    }

    /// The options that every format has, for text in `format`.
    pub(crate) fn text_settings(&self, format: Format) -> Settings {
        let mut settings = Settings::new();
        settings.limits = self.limits;
        settings.lossy = self.lossy;
        settings.legacy = self.legacy_json;
        settings.json5 = matches!(format, Format::Json5 | Format::Shell);
        settings
    }
}
