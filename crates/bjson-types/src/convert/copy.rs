//! Converts documents by copying each value from a reader directly to a writer.

use super::large_double;
use crate::encoded_bson::Fixed;
use crate::{Adapter, KeyText, Mark};
use alloc::string::String;
use bjson_core::{
    Escapes, Key, Literal, Loss, Next, Notation, Number, Rare, Result, Sink, Source, Step, Visit,
    Wrap,
};

impl<K: Sink> Adapter<K> {
    /// Writes a double outside the `i64` range as text. It comes from a format that has only doubles.
    #[cold]
    fn large_double(&mut self, value: f64) -> Result<()> {
        match large_double::digits(value) {
            Some(text) => {
                self.number(Number { text: text.as_bytes(), notation: Notation::Integer })
            }
            None => self.f64(value),
        }
    }

    /// Copies the next value of `source`.
    ///
    /// # Errors
    /// Returns an error if the input is invalid or exceeds a limit, or on a loss that is not allowed.
    #[inline]
    pub fn copy<'de, S: Source<'de>>(&mut self, source: &mut S) -> Result<()> {
        self.copy_value::<true, S>(source)
    }

    /// Like [`copy`](Self::copy), but generates far less machine code, which helps programs that
    /// use many combinations of reader and writer. It makes a call for each value, whereas `copy`
    /// inlines that code into each container's loop.
    ///
    /// # Errors
    /// Fails in the same cases as [`copy`](Self::copy).
    #[inline]
    pub fn copy_with_calls<'de, S: Source<'de>>(&mut self, source: &mut S) -> Result<()> {
        self.copy_value::<false, S>(source)
    }

    #[inline(never)]
    fn copy_value<'de, const INLINE: bool, S: Source<'de>>(
        &mut self,
        source: &mut S,
    ) -> Result<()> {
        let at = source.offset();
        source.value(Copier::<K, INLINE>(self)).map_err(|error| error.at(at))
    }

    /// Copies a member whose key is not plain, or returns false at the object's end.
    #[inline(never)]
    fn other_member<'de, const INLINE: bool, S: Source<'de>>(
        &mut self,
        source: &mut S,
        from: &mut S::Frame,
        to: &mut K::Frame,
        mark: &mut Mark,
    ) -> Result<bool> {
        let Some(key) = source.other_key(from, K::VERBATIM_STRINGS)? else { return Ok(false) };
        if !matches!(key, Key::Value) {
            self.text_key(to, &key, source.key_repair())?;
        } else if self.begin_key(to)? {
            self.copy_value::<INLINE, S>(source)?;
            self.sink.end_key(to)?;
        } else {
            self.key_out_of_line(to, &key_text(source, self.expands_references)?)?;
        }
        let written = self.copy_value::<INLINE, S>(source);
        self.track_path(written, mark, || key.step()).map(|()| true)
    }

    // The methods below are compiled once per writer, not once per pair of reader and writer.

    /// Writes a BSON ObjectId, date or decimal. These are very common in dumps, and the reader's
    /// general path needs two calls to reach them.
    #[inline(never)]
    fn fixed(&mut self, value: Fixed<'_>) -> Result<()> {
        // Each arm has its own call, so that the sink's code for just that type is inlined.
        match value {
            Fixed::ObjectId(bytes) => self.rare_inline(Rare::ObjectId(*bytes)),
            Fixed::DateTime(bytes) => self.rare_inline(Rare::DateTime(i64::from_le_bytes(*bytes))),
            Fixed::Decimal128(bytes) => {
                self.rare_inline(Rare::Decimal128(u128::from_le_bytes(*bytes)))
            }
        }
    }

    /// Writes a string key. `repair` is the loss to count if the reader had to repair it.
    #[inline(never)]
    fn text_key(&mut self, to: &mut K::Frame, key: &Key<'_>, repair: Loss) -> Result<()> {
        match key {
            Key::Literal(literal) => return self.sink.literal_key(to, *literal),
            Key::Repaired(text) => self.lose(repair).map_err(|error| error.within_key(text))?,
            _ => {}
        }
        self.key(to, key.text().unwrap_or_default())
    }

    #[inline(never)]
    fn key_out_of_line(&mut self, to: &mut K::Frame, key: &str) -> Result<()> {
        self.key(to, key)
    }

    #[inline(never)]
    fn str_out_of_line(&mut self, value: &str) -> Result<()> {
        self.str(value)
    }
}

/// Reads the next value, which is a key, and converts it to a string.
#[cold]
#[inline(never)]
fn key_text<'de, S: Source<'de>>(source: &mut S, expands_references: bool) -> Result<String> {
    KeyText::of(|text| {
        text.expand_references(expands_references);
        text.copy_with_calls(source)
    })
}

/// The visitor that writes each value to the adapter.
struct Copier<'a, K: Sink, const INLINE: bool>(&'a mut Adapter<K>);

/// Copies an item or a member's value. This is a macro because, in a debug build, a function would
/// add a stack frame to each level.
macro_rules! copy_child {
    ($adapter:ident, $source:ident) => {
        if INLINE {
            let at = $source.offset();
            match Fixed::read($source) {
                Some(fixed) => $adapter.fixed(fixed),
                None => $source.value(Copier::<K, INLINE>($adapter)),
            }
            .map_err(|error| error.at(at))
        } else {
            $adapter.copy_value::<INLINE, S>($source)
        }
    };
}

/// Defines the methods that forward their arguments unchanged.
macro_rules! forward {
    ($($name:ident($($value:ident: $type:ty),*),)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $name(self $(, $value: $type)*) -> Result<()> {
            self.0.$name($($value),*)
        }
    )*};
}

impl<'de, S: Source<'de>, K: Sink, const INLINE: bool> Visit<'de, S> for Copier<'_, K, INLINE> {
    type Out = ();

    const VERBATIM_STRINGS: bool = K::VERBATIM_STRINGS;
    const VERBATIM_NUMBERS: bool = K::VERBATIM_NUMBERS;
    const VERBATIM_LONG_FRACTIONS: bool =
        K::VERBATIM_LONG_FRACTIONS && (S::QUIRKS.exact_fractions || K::LONG_FRACTIONS_OF_TEXT);

    #[inline]
    fn follows_references(&self) -> bool {
        self.0.expands_references
    }

    #[inline]
    fn keeps_cycles(&self) -> bool {
        true
    }

    #[cold]
    fn ambiguous_reference(self) -> Result<()> {
        self.0.lose(Loss::AmbiguousReference)?;
        self.0.null()
    }

    #[cold]
    fn invalid_text(self, repaired: &str) -> Result<()> {
        self.0.lose(Loss::InvalidText)?;
        self.0.str_out_of_line(repaired)
    }

    forward! {
        null(),
        bool(value: bool),
        i8(value: i8),
        i16(value: i16),
        i32(value: i32),
        i64(value: i64),
        f32(value: f32),
        decimal(unscaled: i64, scale: i32),
        literal(value: Literal<'de>),
        number(value: Number<'de>),
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rare(self, value: Rare<'_>) -> Result<()> {
        match value {
            Rare::Reference(_) if self.0.expands_references => self.0.unexpanded(value),
            _ => self.0.rare(value),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn str(self, value: &str) -> Result<()> {
        if INLINE { self.0.str(value) } else { self.0.str_out_of_line(value) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn borrowed_str(self, value: &'de str) -> Result<()> {
        Visit::<S>::str(self, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn f64(self, value: f64) -> Result<()> {
        // In text, a whole number from a format that has only doubles is written without a point.
        match S::QUIRKS.whole(value) {
            Some(whole) if K::VERBATIM_NUMBERS => self.0.i64(whole),
            None if K::VERBATIM_NUMBERS
                && S::QUIRKS.only_doubles
                && large_double::is_large(value) =>
            {
                self.0.large_double(value)
            }
            _ => self.0.f64(value),
        }
    }

    #[inline(never)]
    fn array(self, source: &mut S, mut from: S::Frame) -> Result<()> {
        let adapter = self.0;
        let mut to = adapter.begin_array(source.remaining(&from))?;
        let mut mark = adapter.mark();
        let mut index = 0;
        while source.next_item(&mut from)? {
            adapter.sink.item(&mut to)?;
            let written = copy_child!(adapter, source);
            adapter.track_path(written, &mut mark, move || Step::Index(index))?;
            index += 1;
        }
        adapter.sink.end_array(to)
    }

    #[inline(never)]
    fn object(self, source: &mut S, mut from: S::Frame) -> Result<()> {
        let adapter = self.0;
        let mut to = adapter.begin_object()?;
        let mut mark = adapter.mark();
        loop {
            let raw = match source.try_key(&mut from)? {
                Next::Key(raw) => raw,
                Next::Other
                    if adapter
                        .other_member::<INLINE, S>(source, &mut from, &mut to, &mut mark)? =>
                {
                    continue;
                }
                Next::End | Next::Other => return adapter.sink.end_object(to),
            };
            match S::PLAIN_KEYS && K::VERBATIM_STRINGS {
                true => adapter.sink.literal_key(&mut to, Literal { raw, escapes: Escapes::None }),
                false if INLINE => adapter.key(&mut to, raw),
                false => adapter.key_out_of_line(&mut to, raw),
            }?;
            let written = copy_child!(adapter, source);
            adapter.track_path(written, &mut mark, move || Step::Key(raw.into()))?;
        }
    }

    fn wrapped(self, source: &mut S, wrap: Wrap<'_>) -> Result<()> {
        self.0.wrap(wrap, |adapter| adapter.copy_value::<INLINE, S>(source))
    }
}
