//! The options for reading and writing.

use crate::{Charset, Fields, Format, Limits, TextEncoding};
use bjson_api::Settings;

/// Options that control how the input is read and the output is written.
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
    /// True if the output is the same kind of text as the input, so that an edit copies the text as
    /// written.
    pub(crate) keeps_text: bool,
    /// True if the text between the documents is also being copied.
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
    /// Creates the default options.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Sets the limits on the resources that an input may use.
        limits: Limits,
        /// Allows lossy conversions. JSON output then uses plain substitutes instead of wrappers.
        lossy: bool,

        /// Requires the input to contain exactly one document.
        single: bool,
        /// Treats each item of a root array as a separate document. An array in JSON text can then
        /// be any size.
        split: bool,
        /// Reads one document from each row, as a database shell prints a column, and writes one
        /// line for each. A row contains JSON text or, if a [`text_encoding`](Self::text_encoding)
        /// is set, a blob.
        rows: bool,
        /// Ignores the line breaks that a shell has added after binary input.
        final_line_break: bool,
        /// Reads JSON as typed JSON, accepting all the legacy forms of Extended JSON.
        legacy_json: bool,
        /// Specifies that the input's bytes are written as hex or base64.
        text_encoding: Option<TextEncoding>,
        /// Sets the character set for text that is not in UTF-8, UTF-16 or UTF-32.
        charset: Option<Charset>,
        /// Sets the input's file extension. If it belongs to a format, detection prefers that
        /// format.
        extension: &str,
        /// Sets a format that detection chooses whenever the input is valid in it.
        preferred: Option<Format>,
        /// Selects one collection, named `DB.NAME`, from a mongodump archive.
        collection: Option<String>,

        /// Writes all the documents as the items of one array.
        join: bool,
        /// Indents JSON output. The indent is four spaces for SQLite input, like `json_pretty`, and
        /// two otherwise.
        pretty: bool,
        /// Prints ordinary JSON, as the application that owns the data would write it. There are no
        /// wrappers or class names, keys are written as text, IDs and dates are written as strings,
        /// and references are expanded.
        plain: bool,
        /// Prints a document that is a string without its quotes and escapes.
        raw: bool,
        /// Writes binary output as hex, with one line per document.
        out_hex: bool,
        /// Makes an edit preserve JSON5 and MongoDB shell syntax, including comments, instead of
        /// converting it to JSON. This applies to
        /// [`Input::output_alike`](crate::Input::output_alike).
        keep_json5: bool,
        /// Colours the output of [`Input::inspect`](crate::Input::inspect).
        colour: bool,
        /// Stops after this many documents have been written.
        limit: Option<u64>,
        /// Keeps only these fields of each value that is written.
        fields: Option<Fields>,
        /// Sets the number of threads that a long stream may use. The results are the same for any
        /// number.
        #[cfg(feature = "threads")]
        threads: usize,

        /// Sets the options for SQLite JSONB. Their `limits` and `lossy` settings are ignored.
        #[cfg(feature = "sqlite")]
        sqlite: sqlite_jsonb::Options,
        /// Sets the options for BSON. Their `limits` and `lossy` settings are ignored.
        #[cfg(feature = "bson")]
        bson: bson_spec::Options,
        /// Sets the options for Smile. Their `limits` and `lossy` settings are ignored.
        #[cfg(feature = "smile")]
        smile: smile_codec::Options,
        /// Sets the options for fastjson2 JSONB. Their `limits` and `lossy` settings are ignored.
        #[cfg(feature = "fj2")]
        fj2: fj2_jsonb::Options,
        /// Sets the options for YDB BinaryJson. Their `limits` and `lossy` settings are ignored.
        #[cfg(feature = "ydb")]
        ydb: ydb_binaryjson::Options,
    }

    /// Returns the stack size, in bytes, that a thread needs for the maximum depth that the limits
    /// allow.
    pub fn stack_size(&self) -> usize {
        /// This is far more than any reader needs for one level of nesting.
        const PER_LEVEL: usize = if cfg!(debug_assertions) { 8 << 10 } else { 2 << 10 };
        const BASE: usize = 4 << 20;
        self.limits.depth.saturating_mul(PER_LEVEL).saturating_add(BASE)
    }

    /// The name under which [`text_encoding`](Self::text_encoding) was released.
    #[doc(hidden)]
    #[must_use]
    pub fn spelling(self, spelling: Option<TextEncoding>) -> Self {
        self.text_encoding(spelling)
    }

    /// The name under which [`charset`](Self::charset) was released.
    #[doc(hidden)]
    #[must_use]
    pub fn encoding(self, encoding: Option<Charset>) -> Self {
        self.charset(encoding)
    }

    /// Sets whether each fastjson2 document has a length prefix.
    #[cfg_attr(not(feature = "fj2"), allow(unused_variables))]
    pub(crate) fn length_prefix(self, on: bool) -> Self {
        #[cfg(feature = "fj2")]
        return Self { fj2: self.fj2.length_prefix(on), ..self };
        #[cfg(not(feature = "fj2"))]
        self
    }

    /// Returns true if the output is a table, or the survey that comes before one.
    pub(crate) fn is_for_table(&self) -> bool {
        #[cfg(feature = "table")]
        return self.table.is_some();
        #[cfg(not(feature = "table"))]
        false
    }

    /// Returns true if the input's file extension belongs to `format`.
    pub(crate) fn names(&self, format: Format) -> bool {
        Format::with_extension(&self.extension).any(|named| named == format)
    }

    /// Returns the settings that all formats share, configured for text in `format`.
    pub(crate) fn text_settings(&self, format: Format) -> Settings {
        let mut settings = Settings::new();
        settings.limits = self.limits;
        settings.lossy = self.lossy;
        settings.legacy = self.legacy_json;
        settings.json5 = matches!(format, Format::Json5 | Format::Shell);
        settings
    }
}
