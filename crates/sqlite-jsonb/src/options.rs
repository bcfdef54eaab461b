//! The crate's options, and the [`Codec`] that ties its parts together.

use crate::{read::Reader, write::Writer};
use alloc::vec::Vec;
use bjson_api::{Codec, OrderChecked, Settings, Whole, order_checked};
use bjson_core::Result;

/// Options for reading and writing SQLite JSONB: limits, whether losses are allowed, and format
/// settings.
///
/// Every function in this crate is also available as a method here. Calling the function is the same
/// as calling the method on [`Options::new`]. You can reuse one `Options` for any number of documents.
///
/// # Examples
/// ```
/// # #[cfg(feature = "json")] {
/// use sqlite_jsonb::Options;
///
/// let strict = Options::new().json5(false);
/// assert!(strict.from_json("{id: 7}").is_err());
/// assert_eq!(strict.from_json(r#"{"id":7}"#)?, sqlite_jsonb::from_json("{id: 7}")?);
/// # }
/// # Ok::<(), sqlite_jsonb::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) settings: Settings,
    pub(crate) text_blobs: bool,
}

impl Options {
    /// Creates the default options. As in SQLite, JSON text may be JSON5.
    pub const fn new() -> Self {
        Self { settings: Settings::new(), text_blobs: true }.json5(true)
    }

    /// Sets whether a blob that is not JSONB is read as JSON or JSON5 text, as SQLite does. This
    /// is on by default. `validate` never accepts text.
    ///
    /// ```
    /// # use sqlite_jsonb::{Options, View};
    /// assert_eq!(View::new(b"2024")?.as_i64()?, 2024);
    /// assert!(Options::new().text_blobs(false).view(b"2024").is_err());
    /// # Ok::<(), sqlite_jsonb::Error>(())
    /// ```
    #[must_use]
    pub const fn text_blobs(mut self, allowed: bool) -> Self {
        self.text_blobs = allowed;
        self
    }
}

impl Codec for Options {
    const NAME: &'static str = "SQLite JSONB";

    type Reader<'de> = Reader<'de>;
    type Writer = OrderChecked<Writer>;
    type Framer = Whole<Self>;

    #[inline]
    fn settings(&self) -> &Settings {
        &self.settings
    }

    #[inline]
    fn new_reader<'de>(&self, bytes: &'de [u8]) -> Result<Reader<'de>> {
        Reader::new(bytes, self)
    }

    #[inline]
    fn new_writer(&self, out: Vec<u8>) -> Self::Writer {
        order_checked(Writer::new(out))
    }

    fn new_framer(&self) -> Whole<Self> {
        Whole::new(self.clone())
    }

    fn holds_many(&self) -> bool {
        false
    }
}
