//! Options.

use crate::read::{ReadOptions, Reader};
use crate::write::{WriteOptions, Writer};
use crate::{prefix::Prefix, stream::Framer, symbols::External, wire::FORMAT_NAME};
use alloc::{sync::Arc, vec::Vec};
use bjson_api::{Codec, OrderChecked, Settings, order_checked};
use bjson_core::Result;

/// How fastjson2 JSONB is read and written: the limits, whether losses are allowed, and the switches.
///
/// Each function of the crate is also a method here, and the function is that method on
/// [`Options::new`]. Make the options once, and use them for any number of documents.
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
    /// The defaults, which are those of Java's `JSONB.toBytes`.
    pub const fn new() -> Self {
        let mut settings = Settings::new();
        settings.decimals = true;
        settings.class_variants = true;
        Self { settings, external: None, names_as_symbols: false, prefix: Prefix::Absent }
    }

    /// The options for talking to a Dubbo peer.
    ///
    /// - A map's keys are written as [their own types](Self::typed_keys).
    /// - A struct that is named like a Java class is written [with that name](Self::class_structs).
    /// - Each document is written after its length, as Dubbo's `ObjectInput` reads it, and is read
    ///   with or without that length.
    /// - Keys are not written as symbols. Java forgets those that are defined in a field which it does
    ///   not know, and then drops later fields without an error.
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

    /// Sets the external symbol table, for reading and writing. Give the names that Java's
    /// `SymbolTable` was given, in any order.
    #[must_use]
    pub fn symbol_table<I: IntoIterator<Item: AsRef<str>>>(mut self, names: I) -> Self {
        self.external = Some(Arc::new(External::new(names)));
        self
    }

    /// Whether every key is written through the document's own symbol table, so that a repeated one
    /// takes two bytes. Reading needs no switch.
    #[must_use]
    pub const fn names_as_symbols(mut self, on: bool) -> Self {
        self.names_as_symbols = on;
        self
    }

    /// Whether serde writes a map's keys as their own types, and not as text. Java's `Map<Long, _>`
    /// needs it: with keys of text, `get(10L)` gives null and iterating throws. Reading needs no switch.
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

    /// Whether serde writes a variant that is named like a Java class as an object of that class. It
    /// does by default. Such a name has a package, and then a class that starts with a capital.
    ///
    /// A class name chooses the variant in reading, so such an enum writes back what it has read.
    /// A variant with the class's simple name is read too, but lacks the package to write back.
    ///
    /// If the enum itself is named like a class, each unit variant is written as a constant of that
    /// class. Without that, Java keeps a `String` in a map's key, and wherever generic types are erased.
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

    /// Whether serde writes structs as the Java classes that they stand for. Reading needs no switch.
    ///
    /// A struct with named fields or none that is renamed to a class with its package gets that class name,
    /// unless a `Typed` or a variant gives it another. serde does not pass on the name of a struct that
    /// has a `flatten` field, so such a struct needs `Typed`.
    ///
    /// The standard library's `Duration` is written as Java's, which is a text like `+PT1.5S`.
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

    /// Whether a fraction in JSON text becomes a double, instead of a decimal as in Java. Java cuts
    /// off the fraction of a decimal that it reads into a `double` field.
    #[must_use]
    pub const fn fractions_as_doubles(mut self, on: bool) -> Self {
        self.settings.decimals = !on;
        self
    }

    /// Whether a document comes after its length, as Dubbo sends it. In a stream it always does.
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
