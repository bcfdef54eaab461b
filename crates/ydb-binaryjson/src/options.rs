//! The crate's options, and the [`Codec`] that ties its parts together.

use crate::{read::Reader, write::Writer};
use alloc::vec::Vec;
use bjson_api::{Codec, OrderChecked, Settings, Whole, order_checked};
use bjson_core::Result;

/// Options for reading and writing YDB BinaryJson: limits, whether losses are allowed,
/// and format settings.
///
/// Every function in this crate is also available as a method here. Calling the function is the same
/// as calling the method on [`Options::new`]. You can reuse one `Options` for any number of documents.
///
/// # Examples
/// ```
/// # #[cfg(feature = "json")] {
/// use ydb_binaryjson::Options;
///
/// assert!(ydb_binaryjson::from_json("1e999").is_err());
///
/// let options = Options::new().allow_inf(true);
/// let bytes = options.from_json("1e999")?;
/// assert_eq!(options.view(&bytes)?.as_f64()?, f64::INFINITY);
/// # }
/// # Ok::<(), ydb_binaryjson::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) settings: Settings,
    pub(crate) allow_inf: bool,
}

impl Options {
    /// Creates the default options.
    pub const fn new() -> Self {
        Self { settings: Settings::new(), allow_inf: false }
    }

    /// Sets whether infinities can be written and read, like YDB's `allowInf`. YDB's
    /// own validator rejects a document that contains one.
    #[must_use]
    pub const fn allow_inf(mut self, allowed: bool) -> Self {
        self.allow_inf = allowed;
        self
    }
}

impl Codec for Options {
    const NAME: &'static str = "YDB BinaryJson";

    type Reader<'de> = Reader<'de>;
    type Writer = OrderChecked<Writer>;
    type Framer = Whole<Self>;

    #[inline]
    fn settings(&self) -> &Settings {
        &self.settings
    }

    #[inline]
    fn new_reader<'de>(&self, bytes: &'de [u8]) -> Result<Reader<'de>> {
        let mut reader = self.lazy_reader(bytes)?;
        reader.check_index()?;
        Ok(reader)
    }

    #[inline]
    fn lazy_reader<'de>(&self, bytes: &'de [u8]) -> Result<Reader<'de>> {
        Reader::new(bytes, self)
    }

    #[inline]
    fn new_writer(&self, out: Vec<u8>) -> Self::Writer {
        order_checked(Writer::new(out, self.allow_inf, &self.settings.limits))
    }

    fn new_framer(&self) -> Whole<Self> {
        Whole::new(self.clone())
    }

    fn holds_many(&self) -> bool {
        false
    }
}
