//! The writer of JSON with wrappers for what JSON cannot hold.

use crate::plain::Plain;
use crate::{spell, string};
use alloc::{string::String, vec::Vec};
use bjson_core::{
    Buffer, Escapes, Kind, Literal, Loss, Notation, Number, Rare, Result, Sink, Wrap, text,
};
use bjson_types::Adapter;
use bjson_types::wrapper::{self, Spelling};

/// A [`Sink`] that writes JSON with no spaces: typed JSON if `TYPED`, and else relaxed or plain.
#[derive(Debug)]
pub struct Printer<const TYPED: bool> {
    plain: Plain,
    wrappers: bool,
    /// How many objects have begun.
    objects: usize,
    /// The numbers of the objects to write as `$map`, the next one last.
    maps: Vec<usize>,
    /// The numbers of the objects that were not written as `$map` but should have been.
    missed: Vec<usize>,
}

/// The state of a container in a [`Printer`].
#[derive(Debug, Default)]
pub struct Frame {
    number: usize,
    /// Whether it is a `$map`; for a label, whether it has two levels of braces.
    wrapped: bool,
    /// Whether a `$map` has an open pair.
    in_pair: bool,
}

impl<const TYPED: bool> Printer<TYPED> {
    /// A printer that appends to `out`, behind its adapter. With `lossy`, JSON that is not typed
    /// has plain stand-ins instead of wrappers.
    #[inline]
    pub fn new(out: Vec<u8>, lossy: bool) -> Adapter<Self> {
        let (maps, missed) = (Vec::new(), Vec::new());
        let printer =
            Self { plain: Plain(out.into()), wrappers: TYPED || !lossy, objects: 0, maps, missed };
        Adapter::new(printer, "JSON", lossy)
    }

    /// The buffer. Between documents the caller may drain or replace its bytes.
    pub fn buffer(&mut self) -> &mut Buffer {
        &mut self.plain.0
    }

    /// Appends the value that `write` writes. Only its keys show that an object must be a `$map`, so
    /// `write` is called a second time if there is such an object.
    ///
    /// # Errors
    /// Those of `write`. The buffer is then as it was.
    #[inline]
    pub fn document(
        adapter: &mut Adapter<Self>,
        mut write: impl FnMut(&mut Adapter<Self>) -> Result<()>,
    ) -> Result<()> {
        let start = adapter.sink.plain.0.reclaim();
        loop {
            adapter.sink.objects = 0;
            let written = adapter.document(&mut write);
            let printer = &mut adapter.sink;
            if written.is_ok() && printer.missed.is_empty() {
                printer.plain.0.truncate(printer.plain.0.end() - 1);
                return written;
            }
            printer.plain.0.truncate(start);
            printer.maps = core::mem::take(&mut printer.missed);
            printer.maps.sort_unstable_by(|a, b| b.cmp(a));
            printer.maps.dedup();
            written.inspect_err(|_| printer.maps.clear())?;
        }
    }

    /// The text of the one value that `write` writes.
    ///
    /// # Errors
    /// Those of `write`.
    #[inline]
    pub fn to_string(
        capacity: usize,
        lossy: bool,
        write: impl FnMut(&mut Adapter<Self>) -> Result<()>,
    ) -> Result<String> {
        let mut adapter = Self::new(Vec::with_capacity(capacity), lossy);
        Self::document(&mut adapter, write)?;
        text::into_string(core::mem::take(adapter.sink.plain.0.lend()))
    }

    #[inline(never)]
    fn wrapped_number(&mut self, name: &str, digits: &[u8]) -> Result<()> {
        self.plain.0.put_framed(*b"{\"", 2, name.as_bytes(), *b"\":\"");
        self.plain.0.put_framed([], 0, digits, *b"\"},");
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn integer(&mut self, name: &str, value: i64) -> Result<()> {
        match TYPED {
            true => {
                let mut digits = [0; spell::ROOM];
                let len = spell::integer(value, &mut digits);
                self.wrapped_number(name, &digits[..len])
            }
            false => self.plain.i64(value),
        }
    }

    #[cold]
    fn non_finite(&mut self, name: &str, value: f64) -> Result<()> {
        match value {
            _ if !self.wrappers => Err(Loss::NonFinite.refusal()),
            f64::INFINITY => self.wrapped_number(name, b"Infinity"),
            f64::NEG_INFINITY => self.wrapped_number(name, b"-Infinity"),
            _ => self.wrapped_number(name, b"NaN"),
        }
    }

    /// Opens the next pair of a `$map`, or notes that the object should have been one.
    #[cold]
    fn pair(&mut self, frame: &mut Frame) -> Result<()> {
        if !frame.wrapped && self.missed.last() != Some(&frame.number) {
            self.missed.push(frame.number);
        }
        if core::mem::replace(&mut frame.in_pair, true) {
            self.plain.close(b']')?;
        }
        self.plain.raw(b"[")
    }
}

fn spells_wrapper_name(key: Literal<'_>) -> bool {
    let mut text = String::new();
    match key.escapes {
        Escapes::None => wrapper::is_name(key.raw),
        _ => string::unescape(key.raw, &mut text) && wrapper::is_name(&text),
    }
}

impl<const TYPED: bool> Sink for Printer<TYPED> {
    type Frame = Frame;

    const TEXTUAL: bool = true;
    const VERBATIM_STRINGS: bool = true;
    const VERBATIM_NUMBERS: bool = !TYPED;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn null(&mut self) -> Result<()> {
        self.plain.null()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bool(&mut self, value: bool) -> Result<()> {
        self.plain.bool(value)
    }

    #[inline]
    fn i8(&mut self, value: i8) -> Result<()> {
        self.integer("$numberByte", value.into())
    }

    #[inline]
    fn i16(&mut self, value: i16) -> Result<()> {
        self.integer("$numberShort", value.into())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i32(&mut self, value: i32) -> Result<()> {
        self.integer("$numberInt", value.into())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i64(&mut self, value: i64) -> Result<()> {
        self.integer("$numberLong", value)
    }

    fn f32(&mut self, value: f32) -> Result<()> {
        match value.is_finite() {
            false => self.non_finite("$numberFloat", value.into()),
            true if TYPED => self.wrapped_number(
                "$numberFloat",
                zmij::Buffer::new().format_finite(value).as_bytes(),
            ),
            true => self.plain.f64(value.into()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn f64(&mut self, value: f64) -> Result<()> {
        match value.is_finite() {
            false => self.non_finite("$numberDouble", value),
            true if TYPED => self.wrapped_number(
                "$numberDouble",
                zmij::Buffer::new().format_finite(value).as_bytes(),
            ),
            true => self.plain.f64(value),
        }
    }

    #[inline]
    fn decimal(&mut self, unscaled: i64, scale: i32) -> Result<()> {
        match TYPED {
            true => self.rare(Rare::BigDecimal(&unscaled.to_be_bytes(), scale)),
            false => self.plain.decimal(unscaled, scale),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn str(&mut self, value: &str) -> Result<()> {
        self.plain.str(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal(&mut self, value: Literal<'_>) -> Result<()> {
        self.plain.literal(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number(&mut self, value: Number<'_>) -> Result<()> {
        match value.notation {
            Notation::NaN => self.f64(f64::NAN),
            Notation::Infinity if value.text.starts_with(b"-") => self.f64(f64::NEG_INFINITY),
            Notation::Infinity => self.f64(f64::INFINITY),
            _ => self.plain.number(value),
        }
    }

    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        let is_bare = matches!(value, Rare::BigInt(_) | Rare::BigDecimal(..) | Rare::Numeral(_));
        if !self.wrappers || (is_bare && !TYPED) || matches!(value, Rare::Repaired(_)) {
            return self.plain.rare(value);
        }
        let spelling = if TYPED { Spelling::Canonical } else { Spelling::Relaxed };
        wrapper::spell(value, spelling).write(&mut self.plain)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_array(&mut self, len: Option<usize>) -> Result<Frame> {
        self.plain.begin_array(len).map(|()| Frame::default())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item(&mut self, _: &mut Frame) -> Result<()> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_array(&mut self, _: Frame) -> Result<()> {
        self.plain.end_array(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_object(&mut self) -> Result<Frame> {
        self.objects += 1;
        let number = self.objects;
        let wrapped = self.maps.pop_if(|next| *next == number).is_some();
        if wrapped { self.plain.raw(br#"{"$map":["#) } else { self.plain.begin_object() }?;
        Ok(Frame { number, wrapped, in_pair: false })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, frame: &mut Frame, key: &str) -> Result<()> {
        if frame.wrapped || (TYPED && wrapper::is_name(key)) {
            self.pair(frame)?;
            return self.plain.str_apart(key);
        }
        self.plain.key(&mut (), key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal_key(&mut self, frame: &mut Frame, key: Literal<'_>) -> Result<()> {
        if frame.wrapped || (TYPED && spells_wrapper_name(key)) {
            self.pair(frame)?;
            return self.plain.literal_apart(key);
        }
        self.plain.literal_key(&mut (), key)
    }

    fn begin_key(&mut self, frame: &mut Frame) -> Result<()> {
        if self.wrappers { self.pair(frame) } else { Err(Loss::Key.refusal()) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_object(&mut self, frame: Frame) -> Result<()> {
        if frame.in_pair {
            self.plain.close(b']')?;
            self.plain.close(b']')?;
        }
        self.plain.end_object(())
    }

    fn begin_wrap(&mut self, wrap: Wrap<'_>) -> Result<Frame> {
        let (before, label, after): (&[u8], _, &[u8]) = match wrap {
            Wrap::Class(_) if !self.wrappers => return Err(Loss::ClassName.refusal()),
            Wrap::Scope(_) if !self.wrappers => {
                return Err(Loss::Type(Kind::CodeWithScope).refusal());
            }
            Wrap::Class(name) => (br#"{"$typed":{"name":"#, name, br#""value":"#),
            Wrap::Scope(code) => (br#"{"$code":"#, code, br#""$scope":"#),
        };
        self.plain.0.put_slice(before);
        self.plain.str_apart(label)?;
        self.plain.0.put_slice(after);
        Ok(Frame { wrapped: matches!(wrap, Wrap::Class(_)), ..Frame::default() })
    }

    fn end_wrap(&mut self, frame: Frame) -> Result<()> {
        if frame.wrapped {
            self.plain.close(b'}')?;
        }
        self.plain.close(b'}')
    }
}
