//! The general path, which reads any value and presents it in the form that the Rust type requested.

use super::context::{Context, ValueDeserializer};
use super::event::{Event, Receiver};
use super::items::GeneralItems;
use super::members::{Members, Opened};
use super::number;
use super::want::{Asker, Want};
use crate::duration;
use crate::token::bson;
use crate::typed::{NAME, VALUE};
use alloc::format;
use bjson_core::{
    Error, ErrorKind, Key, Kind, Notation, Number, Rare, Result, Source, Visit, Wrap,
};
use bjson_types::serde_support::Part;
use bjson_types::wrapper::{CODE, Node, SCOPE};
use bjson_types::{Binary, Digits, encoded_bson};

/// Reads the next value of `source` and passes it to `receiver`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn read<'de, S: Source<'de>>(
    source: &mut S,
    context: &Context<'_, 'de>,
    want: Want,
    receiver: &mut dyn Receiver<'de, S>,
) -> Result<()> {
    let bson = match want {
        Want::Any(Asker::RawBson) => encoded_bson::peek(source).zip(source.offset()),
        _ => None,
    };
    let mut request = Request { receiver, context, want, bson };
    let needs_digits = match want {
        Want::Scalar(_) | Want::Signed | Want::Unsigned => true,
        Want::Any(Asker::Unknown) => context.shared.exact_decimals,
        Want::Any(asker) => asker.keeps_digits(),
        _ => false,
    };
    let read = if S::QUIRKS.textual && needs_digits {
        read_out_of_line(source, Reading::<S, true>(&mut request))
    } else {
        read_out_of_line(source, Reading::<S, false>(&mut request))
    };
    read.map_err(|error| context.value_failed(source, error))
}

/// Calls the reader out of line, so that the general path has only one copy of its large `match`.
#[inline(never)]
fn read_out_of_line<'de, S: Source<'de>, const VERBATIM: bool>(
    source: &mut S,
    reading: Reading<'_, '_, 'de, S, VERBATIM>,
) -> Result<()> {
    source.value(reading)
}

/// Passes part of a wrapper to `receiver`. `source` supplies the value of any [`Part::Stored`] in
/// it.
pub(super) fn show_part<'de, S: Source<'de>>(
    part: Part<'_, 'de>,
    source: Option<&mut S>,
    context: &Context<'_, 'de>,
    receiver: &mut dyn Receiver<'de, S>,
) -> Result<()> {
    receiver.receive(match part {
        Part::Bool(value) | Part::Node(&Node::Bool(value)) => Event::Bool(value),
        Part::Int(value) | Part::Node(&Node::Int(value)) => Event::I64(value),
        Part::Node(&Node::Float(value)) => Event::F64(value),
        Part::Text(text) => Event::Str(text),
        Part::Node(Node::Str(text) | Node::Numeral(text)) => Event::Str(text),
        Part::BorrowedText(text) => Event::BorrowedStr(text),
        Part::Bytes(bytes) => Event::Bytes(bytes),
        Part::Node(Node::Bytes(bytes)) => Event::Bytes(bytes),
        Part::BorrowedBytes(bytes) => Event::BorrowedBytes(bytes),
        Part::Stored => Event::Unit,
        Part::Object(_) | Part::Node(Node::Object(_)) => {
            let context = &Context { part, ..*context };
            return receiver
                .receive(Event::Object(ValueDeserializer { source, context }, Opened::Parts));
        }
    })
}

/// A visitor, together with what it requested.
pub(super) struct Request<'a, 'de, S> {
    pub(super) receiver: &'a mut dyn Receiver<'de, S>,
    pub(super) context: &'a Context<'a, 'de>,
    pub(super) want: Want,
    /// The BSON input from this value on, and the value's offset. This is set only for the `bson`
    /// crate's raw types.
    pub(super) bson: Option<(&'de [u8], usize)>,
}

impl<'de, S: Source<'de>> Request<'_, 'de, S> {
    #[inline]
    pub(super) fn show(&mut self, event: Event<'_, '_, 'de, S>) -> Result<()> {
        if let Want::Any(Asker::RustDecimal) = self.want {
            number::check_rust_decimal(&event)?;
        }
        self.receiver.receive(event)
    }

    /// Passes a string to the visitor. It is sent as `stored` unless it encodes a variant or a
    /// duration.
    #[inline]
    fn string(&mut self, text: &str, stored: Event<'_, '_, 'de, S>) -> Result<()> {
        self.admit(Kind::String)?;
        match self.want {
            Want::Variant(_) => self.show(Event::VariantName(text)),
            Want::Any(Asker::Unknown) if S::QUIRKS.enum_ordinals => {
                self.show(duration::marked(text).map_or(stored, Event::Duration))
            }
            _ => self.show(stored),
        }
    }

    pub(super) fn show_part(&mut self, part: Part<'_, 'de>) -> Result<()> {
        show_part(part, None, self.context, self.receiver)
    }

    /// Fails if `strict_types` is set and a value of this kind does not match the Rust type.
    #[inline]
    fn admit(&mut self, found: Kind) -> Result<()> {
        self.admit_subtype(found, Binary::GENERIC)
    }

    #[inline]
    fn admit_subtype(&mut self, found: Kind, subtype: u8) -> Result<()> {
        if self.context.shared.strict_types { self.check_type(found, subtype) } else { Ok(()) }
    }

    #[inline(never)]
    fn check_type(&mut self, found: Kind, subtype: u8) -> Result<()> {
        if self.want.is_own_type(found, subtype, S::QUIRKS) {
            return Ok(());
        }
        let subtype =
            if found == Kind::Bytes { format!(" of subtype {subtype}") } else { "".into() };
        self.show(Event::Mismatch(&|expected| {
            let cause =
                format!("found {found}{subtype}, expected {expected}, and strict_types is set");
            Error::new(ErrorKind::Mismatch, cause)
        }))
    }

    /// Passes the visitor the raw bytes of the BSON document or array that `source` has just read.
    fn show_raw(&mut self, token: &'static str, source: &S) -> Result<()> {
        let bytes =
            self.bson.zip(source.offset()).and_then(|((rest, start), end)| rest.get(..end - start));
        self.show_part(Part::Object(&[(token, Part::BorrowedBytes(bytes.unwrap_or_default()))]))
    }

    fn items(&mut self, source: &mut S, mut frame: S::Frame) -> Result<()> {
        if self.bson.is_some() {
            while source.next_item(&mut frame)? {
                self.context.ignore(Some(source))?;
            }
            return self.show_raw(bson::RAW_ARRAY, source);
        }
        let context = self.context.nested()?;
        let mut items = GeneralItems::stored(source, frame, &context);
        let shown = self.admit(Kind::Array).and_then(|()| self.show(Event::Items(&mut items)));
        items.end(shown)
    }

    fn members(&mut self, source: &mut S, mut frame: S::Frame) -> Result<()> {
        if self.bson.is_some() {
            while let Some(key) = source.next_key(&mut frame, true)? {
                self.context.ignore(Some(source)).map_err(|error| error.within(Key::step(&key)))?;
            }
            return self.show_raw(bson::RAW_DOCUMENT, source);
        }
        let admitted =
            if let Want::Class = self.want { Err(no_class()) } else { self.admit(Kind::Object) };
        admitted.inspect_err(|error| self.context.skip_members(source, frame, None, error))?;
        match self.want {
            Want::Variant(_) => {
                let mut member = Members::stored(source, frame, self.context.nested()?);
                let shown = self.show(Event::Variant(&mut member));
                member.end(shown.as_ref().err()).and(shown)
            }
            _ => {
                let object = ValueDeserializer::stored(source, self.context);
                self.show(Event::Object(object, Opened::Stored(frame)))
            }
        }
    }

    /// Passes a class name and its value to a `Typed`, or uses the name to select an enum variant.
    /// Returns `None` if the Rust type ignores this class name.
    fn class(&mut self, source: &mut S, class: &str) -> Option<Result<()>> {
        match self.want {
            Want::Class => {
                let fields = [(NAME, Part::Text(class)), (VALUE, Part::Stored)];
                Some(show_part(Part::Object(&fields), Some(source), self.context, self.receiver))
            }
            Want::Variant(variants) => {
                let member = [(variant_of(class, variants)?, Part::Stored)];
                let mut member =
                    Members::of_parts(Part::Object(&member), Some(source), *self.context);
                Some(self.show(Event::Variant(&mut member)))
            }
            _ => None,
        }
    }

    /// Passes code with scope to the visitor as a wrapper.
    fn scope(&mut self, source: &mut S, code: &str) -> Result<()> {
        let members = [(CODE, Part::text_in(code, self.input())), (SCOPE, Part::Stored)];
        show_part(Part::Object(&members), Some(source), &self.context.nested()?, self.receiver)
    }

    /// Returns the bytes from which the parts of a wrapper may be borrowed.
    pub(super) fn input(&self) -> &'de [u8] {
        self.bson.map_or(&[], |(input, _)| input)
    }
}

/// Connects a reader to a request. If `VERBATIM` is true, JSON numbers arrive exactly as written.
pub(super) struct Reading<'a, 'b, 'de, S, const VERBATIM: bool>(
    pub(super) &'a mut Request<'b, 'de, S>,
);

impl<'de, S: Source<'de>, const VERBATIM: bool> Visit<'de, S>
    for Reading<'_, '_, 'de, S, VERBATIM>
{
    type Out = ();

    const VERBATIM_NUMBERS: bool = VERBATIM;
    const VERBATIM_LONG_FRACTIONS: bool = !VERBATIM && S::QUIRKS.exact_fractions;

    fn follows_references(&self) -> bool {
        true
    }

    fn null(self) -> Result<()> {
        self.0.show(Event::Unit)
    }

    fn bool(self, value: bool) -> Result<()> {
        self.0.admit(Kind::Bool)?;
        match self.0.want {
            Want::Key => self.0.show(Event::Str(if value { "true" } else { "false" })),
            _ => self.0.show(Event::Bool(value)),
        }
    }

    fn i8(self, value: i8) -> Result<()> {
        self.0.admit(Kind::Integer)?;
        self.0.integer(value.into(), Event::I8(value))
    }

    fn i16(self, value: i16) -> Result<()> {
        self.0.admit(Kind::Integer)?;
        self.0.integer(value.into(), Event::I16(value))
    }

    fn i32(self, value: i32) -> Result<()> {
        self.0.admit(Kind::Integer)?;
        self.0.integer(value.into(), Event::I32(value))
    }

    fn i64(self, value: i64) -> Result<()> {
        self.0.admit(Kind::Integer)?;
        self.0.integer(value, Event::I64(value))
    }

    fn f32(self, value: f32) -> Result<()> {
        self.0.admit(Kind::Float)?;
        match self.0.want {
            Want::Key => self.0.show(Event::Str(&format!("{value:?}"))),
            _ => self.0.single(value),
        }
    }

    fn f64(self, value: f64) -> Result<()> {
        self.0.admit(Kind::Float)?;
        self.0.double(value)
    }

    fn decimal(self, unscaled: i64, scale: i32) -> Result<()> {
        self.0.admit(Kind::Decimal)?;
        self.0.small_decimal(unscaled, scale)
    }

    fn number(self, value: Number<'de>) -> Result<()> {
        let is_integer =
            matches!(value.notation, Notation::Integer | Notation::Hex | Notation::StoredHex);
        self.0.admit(if is_integer { Kind::Integer } else { Kind::Float })?;
        if VERBATIM { self.0.verbatim_number(value) } else { self.0.long_fraction(value) }
    }

    fn str(self, value: &str) -> Result<()> {
        self.0.string(value, Event::Str(value))
    }

    fn borrowed_str(self, value: &'de str) -> Result<()> {
        self.0.string(value, Event::BorrowedStr(value))
    }

    fn borrowed_bytes(self, subtype: u8, bytes: &'de [u8]) -> Result<()> {
        self.0.admit_subtype(Kind::Bytes, subtype)?;
        match (self.0.want, subtype) {
            (Want::Bytes | Want::ObjectId, _) | (Want::Any(_) | Want::Plain, Binary::GENERIC) => {
                self.0.show(Event::BorrowedBytes(bytes))
            }
            _ => self.0.rare(Rare::Binary(subtype, bytes)),
        }
    }

    #[inline]
    fn rare(self, value: Rare<'_>) -> Result<()> {
        // In these formats, a decimal inside a `Value` is read as the fraction that was originally
        // stored.
        if S::QUIRKS.exact_fractions && value.kind() == Kind::Decimal {
            if let Some(digits) = Digits::of(value).filter(|digits| !digits.is_integer()) {
                self.0.admit(Kind::Float)?;
                return match VERBATIM {
                    true => self.0.fraction(digits.to_json().as_str()),
                    false => self.0.nearest_double(&digits),
                };
            }
        }
        let subtype = if let Rare::Binary(subtype, _) = value { subtype } else { Binary::GENERIC };
        self.0.admit_subtype(value.kind(), subtype)?;
        self.0.rare(value)
    }

    fn array(self, source: &mut S, frame: S::Frame) -> Result<()> {
        self.0.items(source, frame)
    }

    fn object(self, source: &mut S, frame: S::Frame) -> Result<()> {
        self.0.members(source, frame)
    }

    fn wrapped(self, source: &mut S, wrap: Wrap<'_>) -> Result<()> {
        let at = source.offset();
        let shown = match wrap {
            Wrap::Class(name) => self.0.class(source, name),
            Wrap::Scope(code) => {
                Some(self.0.admit(Kind::CodeWithScope).and_then(|()| self.0.scope(source, code)))
            }
        };
        match shown {
            Some(shown) => shown.inspect_err(|_| self.0.context.skip_if_unread(source, at)),
            None => read_out_of_line(source, self),
        }
    }
}

#[cold]
fn no_class() -> Error {
    let cause = format!("found {}, expected a class name before it", Kind::Object);
    Error::new(ErrorKind::Mismatch, cause)
}

/// Returns the variant that matches the class's full name or, failing that, its simple name.
fn variant_of(class: &str, variants: &[&'static str]) -> Option<&'static str> {
    let named = |name| variants.iter().copied().find(|variant| *variant == name);
    named(class).or_else(|| named(class.rsplit(['.', '$']).next()?))
}
