//! The crate's options, and the [`Codec`] that ties its parts together.

use crate::read::{ReadOptions, Reader};
use crate::write::{WriteOptions, Writer};
use crate::{prefix::Prefix, stream::Framer, symbols::External, wire::FORMAT_NAME};
use alloc::{sync::Arc, vec::Vec};
use bjson_api::{Codec, OrderChecked, Settings, order_checked};
use bjson_core::Result;

/// Options for reading and writing fastjson2 JSONB: limits, whether losses are allowed, and format
/// settings.
///
/// Every function in this crate is also available as a method here. Calling the function is the same
/// as calling the method on [`Options::new`]. You can reuse one `Options` for any number of documents.
///
/// # Examples
/// ```
/// # #[cfg(feature = "json")] {
/// use fj2_jsonb::Options;
///
/// // Both sides must have the same table, as in Java.
/// let options = Options::new().symbol_table(["customerName"]);
/// let bytes = options.from_json(r#"{"customerName":"Ada"}"#)?;
/// assert!(bytes.len() < "customerName".len());
/// assert_eq!(options.to_json(&bytes)?, r#"{"customerName":"Ada"}"#);
/// # }
/// # Ok::<(), fj2_jsonb::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) settings: Settings,
    external: Option<Arc<External>>,
    names_as_symbols: bool,
    prefix: Prefix,
}

impl Options {
    /// Creates the default options, which match those of Java's `JSONB.toBytes`.
    pub const fn new() -> Self {
        let mut settings = Settings::new();
        settings.decimals = true;
        settings.class_variants = true;
        Self { settings, external: None, names_as_symbols: false, prefix: Prefix::Absent }
    }

    /// Creates the options for talking to a Dubbo peer.
    ///
    /// - A map's keys are written as [their own types](Self::typed_keys).
    /// - A struct that is named like a Java class is written [with that name](Self::class_structs).
    /// - Each document is written with a length prefix, as Dubbo's `ObjectInput` expects, and can
    ///   be read with or without one.
    /// - Keys are not written as symbols. Java loses the symbols that are defined inside a field
    ///   that it does not know, and then silently drops later fields.
    ///
    /// ```
    /// # #[cfg(feature = "json")] {
    /// let dubbo = fj2_jsonb::Options::dubbo();
    /// let bytes = dubbo.from_json("[1]")?;
    /// assert_eq!(bytes, [0, 0, 0, 2, 0x95, 1]);
    /// assert_eq!(dubbo.to_json(&bytes)?, dubbo.to_json(&bytes[4..])?);
    /// # }
    /// # Ok::<(), fj2_jsonb::Error>(())
    /// ```
    pub const fn dubbo() -> Self {
        let mut options = Self::new();
        options.prefix = Prefix::Optional;
        options.settings.typed_keys = true;
        options.settings.class_structs = true;
        options
    }

    /// Sets the external symbol table for reading and writing. Pass the same names that Java's
    /// `SymbolTable` was created with, in any order.
    #[must_use]
    pub fn symbol_table<I: IntoIterator<Item: AsRef<str>>>(mut self, names: I) -> Self {
        self.external = Some(Arc::new(External::new(names)));
        self
    }

    /// Sets whether every key is written through the document's own symbol table, so that a
    /// repeated key takes two bytes. This does not affect reading.
    #[must_use]
    pub const fn names_as_symbols(mut self, on: bool) -> Self {
        self.names_as_symbols = on;
        self
    }

    /// Sets whether serde writes map keys as their own types instead of as strings. Java's
    /// `Map<Long, _>` needs this, because with string keys `get(10L)` returns null and iterating
    /// throws an exception. This does not affect reading.
    ///
    /// A key that is an enum also needs its Java class: see [`class_variants`](Self::class_variants).
    ///
    /// ```
    /// # #[cfg(feature = "serde")] {
    /// use fj2_jsonb::{Options, value};
    ///
    /// let stock = std::collections::BTreeMap::from([(10i64, "tea")]);
    /// assert_eq!(Options::new().to_value(&stock)?, value!({ "10": "tea" }));
    /// assert_eq!(Options::new().typed_keys(true).to_value(&stock)?, value!({ 10i64: "tea" }));
    /// # }
    /// # Ok::<(), fj2_jsonb::Error>(())
    /// ```
    #[must_use]
    pub const fn typed_keys(mut self, on: bool) -> Self {
        self.settings.typed_keys = on;
        self
    }

    /// Sets whether serde writes a variant that is named like a Java class as an object of that
    /// class. This is on by default. Such a name consists of a package followed by a class name
    /// that starts with a capital letter.
    ///
    /// When reading, the class name selects the variant, so such an enum writes back what it read.
    /// A variant named after the class's simple name can be read too, but it has no package to
    /// write back.
    ///
    /// If the enum itself is named like a class, each unit variant is written as a constant of that
    /// class. Otherwise Java ends up with a `String` in map keys and wherever generic types are
    /// erased.
    ///
    /// A unit variant that is named like a class is written as an object with no fields. Under
    /// `flatten` or in a tagged enum, serde hides the class name from the enum that reads it. For
    /// that reason, a name with only one dot, like `order.Created`, stays a plain name in a unit
    /// variant and under `flatten`, unless [`typed_keys`](Self::typed_keys) is on.
    ///
    /// ```
    /// # #[cfg(feature = "serde")] {
    /// #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    /// enum Shape {
    ///     #[serde(rename = "com.example.Circle")]
    ///     Circle { radius: i32 },
    /// }
    ///
    /// let circle = Shape::Circle { radius: 2 };
    /// let bytes = fj2_jsonb::to_vec(&circle)?;
    /// assert_eq!(fj2_jsonb::decode(&bytes)?.class_name(), Some("com.example.Circle"));
    /// assert_eq!(fj2_jsonb::from_slice::<Shape>(&bytes)?, circle);
    ///
    /// let member = fj2_jsonb::Options::new().class_variants(false).to_value(&circle)?;
    /// assert_eq!(member["com.example.Circle"]["radius"], 2);
    /// # }
    /// # Ok::<(), fj2_jsonb::Error>(())
    /// ```
    #[must_use]
    pub const fn class_variants(mut self, on: bool) -> Self {
        self.settings.class_variants = on;
        self
    }

    /// Sets whether serde writes structs as the Java classes that they represent. This does not
    /// affect reading.
    ///
    /// A unit struct or a struct with named fields gets a class name if it is renamed to a fully
    /// qualified class name, unless a `Typed` or a variant gives it another one. serde does not
    /// pass on the name of a struct that has a `flatten` field, so such a struct needs `Typed`.
    /// A unit struct becomes an object with no fields, which an untagged enum cannot read back as
    /// a unit struct, so declare it as `struct Ping {}` there.
    ///
    /// The standard library's `Duration` is written as a Java `Duration`, which is a string like
    /// `+PT1.5S`. Under `flatten`, `untagged` or `tag`, reading Java's own `PT1.5S` needs `native`.
    ///
    /// ```
    /// # #[cfg(feature = "serde")] {
    /// #[derive(serde::Serialize)]
    /// #[serde(rename = "com.example.Item")]
    /// struct Item {
    ///     id: i64,
    /// }
    ///
    /// let item = fj2_jsonb::Options::dubbo().to_value(&Item { id: 7 })?;
    /// assert_eq!(item.class_name(), Some("com.example.Item"));
    /// # }
    /// # Ok::<(), fj2_jsonb::Error>(())
    /// ```
    #[must_use]
    pub const fn class_structs(mut self, on: bool) -> Self {
        self.settings.class_structs = on;
        self
    }

    /// Sets whether a fraction in JSON text becomes a double instead of a decimal, which is what
    /// Java makes it. Java truncates a decimal to a whole number when it reads it into a `double`
    /// field.
    #[must_use]
    pub const fn fractions_as_doubles(mut self, on: bool) -> Self {
        self.settings.decimals = !on;
        self
    }

    /// Sets whether a document has a length prefix, as Dubbo sends it. Documents in a stream always
    /// have one.
    #[must_use]
    pub const fn length_prefix(mut self, on: bool) -> Self {
        self.prefix = if on { Prefix::Required } else { Prefix::Absent };
        self
    }

    #[inline]
    pub(crate) fn for_reading(&self) -> ReadOptions {
        let Settings { limits, lossy, .. } = self.settings;
        ReadOptions { limits, lossy, prefix: self.prefix, external: self.external.clone() }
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
        Reader::new(bytes, self.for_reading())
    }

    #[inline]
    fn new_writer(&self, out: Vec<u8>) -> Self::Writer {
        let options = WriteOptions {
            limits: &self.settings.limits,
            external: self.external.clone(),
            names_as_symbols: self.names_as_symbols,
            length_prefix: self.holds_many(),
        };
        order_checked(Writer::new(out, options))
    }

    fn new_framer(&self) -> Framer {
        Framer::new(self.settings, self.for_reading())
    }

    fn holds_many(&self) -> bool {
        self.prefix != Prefix::Absent
    }

    fn with_switches_of(&self, document: &[u8]) -> Option<Self> {
        let may_have_any = !self.names_as_symbols && document.contains(&crate::wire::SYMBOL);
        let has_any =
            may_have_any && crate::skim::defines_key(&mut self.new_reader(document).ok()?.scanner);
        has_any.then(|| self.clone().names_as_symbols(true))
    }

    fn streaming(&self) -> Self {
        self.clone().length_prefix(true)
    }
}
