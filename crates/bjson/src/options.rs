//! Options.

use crate::format::Switches;
use crate::{Encoding, Format, Input, Limits, Result, Spelling};
use bjson_api::Settings;
use std::io::Read;

/// How to read the input and write the output.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) switches: Switches,
    pub(crate) limits: Limits,
    pub(crate) lossy: bool,
    pub(crate) single: bool,
    pub(crate) split: bool,
    pub(crate) join: bool,
    pub(crate) pretty: bool,
    pub(crate) out_hex: bool,
    pub(crate) colour: bool,
    pub(crate) legacy_json: bool,
    pub(crate) spelling: Option<Spelling>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) extension: String,
    /// Whether fractions in the input's text become decimals, which the target decides.
    pub(crate) decimals: bool,
}

macro_rules! setters {
    ($($(#[doc = $doc:expr])* $name:ident: $type:ty,)*) => {$(
        $(#[doc = $doc])*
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
        /// Makes each item of a root array a document of its own.
        split: bool,
        /// Makes all documents the items of one array.
        join: bool,
        /// Indents JSON output: by four spaces from SQLite, like `json_pretty`, and else by two.
        pretty: bool,
        /// Writes binary output as hex, a line for each document.
        out_hex: bool,
        /// Colours the output of [`Input::inspect`].
        colour: bool,
        /// Lets typed JSON have the legacy forms of Extended JSON.
        legacy_json: bool,
        /// Says that the input's bytes are spelled as text.
        spelling: Option<Spelling>,
        /// Names the encoding of text that is not in UTF-8, UTF-16 or UTF-32.
        encoding: Option<Encoding>,
        /// Gives the extension of the input's file, which breaks a tie in detection.
        extension: &str,
    }

    /// Opens an input: undoes gzip and any spelling and, unless it is given, detects the format.
    ///
    /// # Errors
    /// If reading fails, or the spelling is malformed. A format that is not found is reported by
    /// the methods of [`Input`].
    pub fn open<'a>(&self, reader: impl Read + 'a, format: Option<Format>) -> Result<Input<'a>> {
        Input::open(Box::new(reader), format, self)
    }

    /// Converts all the documents in `bytes`. [`Input::convert`] also tells what was lost.
    ///
    /// # Errors
    /// As [`convert`](crate::convert()) does.
    pub fn convert(&self, bytes: &[u8], from: Format, to: Format) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        self.open(bytes, Some(from))?.convert(to, &mut out).map(|_| out)
    }

    /// Checks all the documents in `bytes`, and counts them.
    ///
    /// # Errors
    /// On bad input or a passed limit.
    pub fn validate(&self, bytes: &[u8], format: Format) -> Result<u64> {
        self.open(bytes, Some(format))?.validate()
    }

    pub(crate) fn text_settings(&self, format: Format) -> Settings {
        let mut settings = Settings::new();
        (settings.limits, settings.lossy, settings.legacy) =
            (self.limits, self.lossy, self.legacy_json);
        (settings.json5, settings.decimals) = (format == Format::Json5, self.decimals);
        settings
    }
}
