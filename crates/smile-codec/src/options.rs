//! The crate's options, and the [`Codec`] that ties its parts together.

use crate::write::{Switches, Writer};
use crate::{read::Reader, stream::Framer, wire::FORMAT_NAME};
use alloc::vec::Vec;
use bjson_api::{Codec, OrderChecked, Settings, order_checked};
use bjson_core::Result;

/// Options for reading and writing Smile: limits, whether losses are allowed, and format
/// settings.
///
/// Every function in this crate is also available as a method here. Calling the function is the same
/// as calling the method on [`Options::new`]. You can reuse one `Options` for any number of documents.
///
/// The format settings and their defaults match Jackson's. Only [`header`](Self::header)
/// affects reading.
///
/// # Examples
/// ```
/// # #[cfg(feature = "json")] {
/// use smile_codec::Options;
///
/// let json = r#"["pending","pending","pending"]"#;
/// let shared = Options::new().shared_values(true).from_json(json)?;
/// assert!(shared.len() < smile_codec::from_json(json)?.len());
/// assert_eq!(smile_codec::to_json(&shared)?, json);
/// # }
/// # Ok::<(), smile_codec::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) settings: Settings,
    pub(crate) switches: Switches,
}

impl Options {
    /// Creates the default options, which write a header and share names.
    pub const fn new() -> Self {
        let switches = Switches {
            header: true,
            shared_names: true,
            shared_values: false,
            raw_binary: false,
            end_marker: false,
            separate: false,
            follows_header: false,
        };
        Self { settings: Settings::new(), switches }
    }

    /// Sets whether the header is written, and whether it is required when reading. Without
    /// a header, neither [`shared_values`](Self::shared_values) nor
    /// [`raw_binary`](Self::raw_binary) can be used for writing.
    #[must_use]
    pub const fn header(mut self, on: bool) -> Self {
        self.switches.header = on;
        self
    }

    /// Sets whether a repeated key is written as a reference.
    #[must_use]
    pub const fn shared_names(mut self, on: bool) -> Self {
        self.switches.shared_names = on;
        self
    }

    /// Sets whether a repeated string of up to 64 bytes is written as a reference.
    #[must_use]
    pub const fn shared_values(mut self, on: bool) -> Self {
        self.switches.shared_values = on;
        self
    }

    /// Sets whether binary data is written unchanged instead of seven bits at a time. A
    /// reader can borrow raw binary data from its input.
    #[must_use]
    pub const fn raw_binary(mut self, on: bool) -> Self {
        self.switches.raw_binary = on;
        self
    }

    /// Sets whether the output ends with the byte `FF`.
    #[must_use]
    pub const fn end_marker(mut self, on: bool) -> Self {
        self.switches.end_marker = on;
        self
    }

    /// Sets whether each document in a stream is self-contained, with its own header and
    /// tables and a trailing `FF`, as Elasticsearch's bulk API expects. Elasticsearch
    /// splits the input at every `FF`, so do not combine this with
    /// [`raw_binary`](Self::raw_binary), whose data may contain that byte.
    #[must_use]
    pub const fn separate(mut self, on: bool) -> Self {
        self.switches.separate = on;
        self
    }
}

impl Codec for Options {
    const NAME: &'static str = FORMAT_NAME;

    type Reader<'de> = Reader<'de>;
    type Writer = OrderChecked<Writer>;
    type Framer = Framer;

    #[inline]
    fn settings(&self) -> &Settings {
        &self.settings
    }

    #[inline]
    fn new_reader<'de>(&self, bytes: &'de [u8]) -> Result<Reader<'de>> {
        Reader::new(bytes, &self.settings, self.switches.header)
    }

    #[inline]
    fn new_writer(&self, out: Vec<u8>) -> Self::Writer {
        order_checked(Writer::new(out, self.switches, &self.settings.limits))
    }

    fn is_before_lone_document(first: u8) -> Result<bool> {
        if first != crate::wire::END_MARKER && first != crate::wire::MAGIC[0] {
            let cause = "this document has no header of its own, so it may use the names of earlier \
                         ones; read the stream with `documents`";
            return Err(bjson_core::Error::invalid(0, cause));
        }
        Ok(first == crate::wire::END_MARKER)
    }

    fn new_framer(&self) -> Framer {
        Framer::new(self.settings, self.switches.header)
    }
}
