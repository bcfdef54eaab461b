//! The crate's options, and the [`Codec`] that ties its parts together.

use crate::{read::Reader, stream::Framer, write::Writer};
use alloc::vec::Vec;
use bjson_api::{Codec, OrderChecked, Settings, order_checked};
use bjson_core::Result;

/// Options for reading and writing BSON: limits, whether losses are allowed, and format
/// settings.
///
/// Every function in this crate is also available as a method here. Calling the function is the same
/// as calling the method on [`Options::new`]. You can reuse one `Options` for any number of documents.
///
/// # Examples
/// ```
/// use bson_spec::{Limits, Options};
///
/// // MongoDB accepts documents of up to 16 MiB, nested up to 100 levels.
/// let mongodb = Options::new().limits(Limits::new().with_document(16 << 20).with_depth(100));
/// mongodb.validate(b"\x05\0\0\0\0")?;
/// # Ok::<(), bson_spec::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) settings: Settings,
}

impl Options {
    /// Creates the default options.
    pub const fn new() -> Self {
        Self { settings: Settings::new() }
    }

    /// Lets `from_typed_json` read the legacy forms of Extended JSON too: `{"$binary":…,"$type":…}`,
    /// `{"$regex":…,"$options":…}`, `{"$date":1}` and offsets like `+0100`.
    #[must_use]
    pub const fn legacy_json(mut self, allowed: bool) -> Self {
        self.settings.legacy = allowed;
        self
    }
}

impl Codec for Options {
    const NAME: &'static str = crate::wire::NAME;

    type Reader<'de> = Reader<'de>;
    type Writer = OrderChecked<Writer>;
    type Framer = Framer;

    #[inline]
    fn settings(&self) -> &Settings {
        &self.settings
    }

    #[inline]
    fn new_reader<'de>(&self, bytes: &'de [u8]) -> Result<Reader<'de>> {
        Reader::new(bytes, &self.settings)
    }

    #[inline]
    fn new_writer(&self, out: Vec<u8>) -> Self::Writer {
        order_checked(Writer::new(out, &self.settings.limits))
    }

    fn new_framer(&self) -> Framer {
        Framer(self.settings)
    }
}
