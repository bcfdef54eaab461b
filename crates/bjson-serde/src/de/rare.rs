//! Converts the scalars that serde has no type for into a form that the Rust type accepts.

use super::event::Event;
use super::general::Request;
use super::items::GeneralItems;
use super::want::{Asker, Want};
use alloc::string::ToString;
use bjson_core::{Error, ErrorKind, Kind, Rare, Result, Source, allow_repair};
use bjson_types::serde_support::{Packed, Part, Style, as_bson_type, with_parts};
use bjson_types::wrapper::{WrapperStyle, to_node};
use bjson_types::{Binary, Decimal128, Digits, KeyText, small_plain_text};
use serde::de::{Error as _, Unexpected};

impl<'de, S: Source<'de>> Request<'_, 'de, S> {
    #[inline]
    pub(super) fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        if let Want::Scalar(_) = self.want {
            if let Some(packed) = Packed::new(value, &mut [0; 16]) {
                return self.show(Event::Packed(packed));
            }
        }
        self.convert(value)
    }

    #[inline(never)]
    fn convert(&mut self, value: Rare<'_>) -> Result<()> {
        match (value, self.want) {
            (Rare::Repaired(text), _) => {
                allow_repair(self.context.shared.lossy)?;
                self.show(Event::Str(text))
            }
            (_, Want::Scalar(_)) => {
                self.show_part(Part::Node(&to_node(value, WrapperStyle::Compact)))
            }
            (Rare::Binary(subtype, bytes), _) => self.binary(subtype, bytes),
            (Rare::ObjectId(bytes), Want::Bytes | Want::Uuid | Want::ObjectId) => {
                self.show(Event::Bytes(&bytes))
            }
            (Rare::ObjectId(_) | Rare::DateTime(_), Want::Any(_)) => self.wrapper(value),
            (Rare::DateTime(millis), Want::Signed | Want::Unsigned) => {
                self.show(Event::I64(millis))
            }
            (Rare::Char(unit), Want::Signed | Want::Unsigned) => self.show(Event::U64(unit.into())),
            (Rare::Char(unit), Want::Any(_) | Want::Plain | Want::Text | Want::Key) => {
                self.char(unit)
            }
            (_, Want::Text) if has_text(value.kind()) => {
                self.show(Event::Str(small_plain_text(value).as_str()))
            }
            (_, Want::Key) => self.show(Event::Str(small_plain_text(value).as_str())),
            (_, Want::Any(_)) if self.wants_decimals_as_text() && value.kind() == Kind::Decimal => {
                // Omit the exponent if the result is still short, because `rust_decimal` prefers
                // that form.
                let digits = Digits::of(value).map(|digits| digits.to_json());
                self.show(Event::Str(digits.unwrap_or_else(|| small_plain_text(value)).as_str()))
            }
            (_, Want::Any(asker)) if asker.keeps_digits() => match Digits::of(value) {
                Some(digits) => self.all_digits(asker, value, &digits),
                None => self.wrapper(value),
            },
            (Rare::Decimal128(_), Want::Any(_) | Want::Plain) => self.wrapper(value),
            (Rare::BigDecimal(..) | Rare::Instant(..), Want::Any(Asker::Bson | Asker::RawBson)) => {
                self.wrapper(as_bson_type(value).unwrap_or(value))
            }
            (_, Want::Any(_) | Want::Plain) => match Digits::of(value) {
                Some(digits) => self.big_number(value, &digits),
                None => self.wrapper(value),
            },
            (_, Want::Signed | Want::Unsigned | Want::Float32 | Want::Float64) => {
                match (Digits::of(value), value, self.want) {
                    (Some(digits), ..) => self.big_number(value, &digits),
                    (None, Rare::Decimal128(not_finite), Want::Float32 | Want::Float64) => {
                        self.show(Event::F64(Decimal128::from_bits(not_finite).to_f64()))
                    }
                    _ => self.wrong_type(value.kind()),
                }
            }
            _ => self.wrong_type(value.kind()),
        }
    }

    fn binary(&mut self, subtype: u8, bytes: &[u8]) -> Result<()> {
        match (self.want, subtype) {
            (Want::Uuid | Want::Text, Binary::OLD_UUID) => Err(unknown_byte_order()),
            (Want::Items, _) => {
                let mut items = GeneralItems::of_bytes(bytes);
                let shown = self.show(Event::Items(&mut items));
                items.end(shown)
            }
            (Want::Any(Asker::RawBson), Binary::GENERIC) => self.show(Event::BytesToOwn(bytes)),
            (Want::Bytes | Want::Uuid | Want::ObjectId | Want::Text, _)
            | (Want::Any(_) | Want::Plain, Binary::GENERIC) => self.show(Event::Bytes(bytes)),
            (Want::Any(_) | Want::Plain, _) => self.wrapper(Rare::Binary(subtype, bytes)),
            (Want::Key, _) => {
                self.show(Event::Str(&KeyText::of(|text| text.rare(Rare::Binary(subtype, bytes)))?))
            }
            _ => self.wrong_type(Kind::Bytes),
        }
    }

    fn char(&mut self, unit: u16) -> Result<()> {
        let whole = char::from_u32(unit.into());
        if whole.is_none() {
            allow_repair(self.context.shared.lossy)?;
        }
        let value = whole.unwrap_or(char::REPLACEMENT_CHARACTER);
        if self.want.takes_all_events() {
            self.show(Event::Char(value))
        } else {
            self.show(Event::Str(value.encode_utf8(&mut [0; 4])))
        }
    }

    /// Passes a value to the visitor as its wrapper, such as `{"$oid":…}`.
    pub(super) fn wrapper(&mut self, value: Rare<'_>) -> Result<()> {
        let style = if let Want::Any(asker) = self.want { asker.style() } else { Style::Canonical };
        let input = self.input();
        with_parts(value, style, input, |wrapper| self.show_part(wrapper))
    }

    #[cold]
    fn wrong_type(&mut self, found: Kind) -> Result<()> {
        let found = found.to_string();
        self.show(Event::Mismatch(&|expected| {
            Error::invalid_type(Unexpected::Other(&found), expected)
        }))
    }
}

#[cold]
fn unknown_byte_order() -> Error {
    let cause = "found a legacy UUID (binary subtype 3), whose byte order depends on the driver \
                 that wrote it; read it as a Binary, and decode that with a UuidOrder";
    Error::new(ErrorKind::Mismatch, cause)
}

/// Returns true if a value of this kind can be read into a `String`.
fn has_text(kind: Kind) -> bool {
    !matches!(
        kind,
        Kind::Integer
            | Kind::Reference
            | Kind::Timestamp
            | Kind::DbPointer
            | Kind::Undefined
            | Kind::MinKey
            | Kind::MaxKey
    )
}
