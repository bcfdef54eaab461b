//! Human-readable text for scalars.

use super::calendar::{self, Fraction};
use super::{Binary, DateTime, Decimal128, Digits, Instant, ObjectId, SmallText, hex};
use alloc::string::String;
use base64::{display::Base64Display, prelude::BASE64_STANDARD};
use bjson_core::Rare;
use core::ops::Range;

/// The byte ranges that are separated by hyphens in a UUID's text.
pub(crate) const UUID_GROUPS: [Range<usize>; 5] = [0..4, 4..6, 6..8, 8..10, 10..16];

/// Formats a value as a person would expect to see it, such as in digits, ISO 8601, hex or base64.
pub fn plain_text(value: Rare<'_>) -> String {
    small_plain_text(value).as_str().into()
}

/// Like [`plain_text`], but does not allocate if the text is short.
pub fn small_plain_text(value: Rare<'_>) -> SmallText {
    let mut text = SmallText::new();
    let out = &mut text;
    match value {
        Rare::ObjectId(bytes) => out.push_bytes(&ObjectId::from_bytes(bytes).to_hex()),
        Rare::DateTime(millis) => {
            let Instant(seconds, nanos) = DateTime::from_millis(millis).into();
            calendar::push_instant(seconds, nanos, Fraction::Short, out);
        }
        Rare::Instant(seconds, nanos) => {
            calendar::push_instant(seconds, nanos, Fraction::Short, out);
        }
        Rare::LocalDate(date) => calendar::push_date(calendar::widen(date), out),
        Rare::LocalTime(time) => calendar::push_time(time, Fraction::Short, out),
        Rare::LocalDateTime(date, time) => {
            calendar::push_date_time(calendar::widen(date), time, Fraction::Short, out);
        }
        Rare::ZonedDateTime(date, time, zone) => {
            calendar::push_date_time(calendar::widen(date), time, Fraction::Short, out);
            calendar::push_zone(zone, out);
        }
        Rare::Decimal128(bits) => return Decimal128::from_bits(bits).to_text(),
        Rare::BigInt(_) | Rare::BigDecimal(..) => {
            return Digits::of(value).map(|digits| digits.scientific()).unwrap_or_default();
        }
        Rare::Numeral(text)
        | Rare::Repaired(text)
        | Rare::Reference(text)
        | Rare::Code(text)
        | Rare::Symbol(text) => out.push_str(text),
        Rare::Binary(Binary::UUID, bytes) if bytes.len() == 16 => {
            for group in UUID_GROUPS {
                out.push_str(if group.start > 0 { "-" } else { "" });
                hex::push(&bytes[group], out);
            }
        }
        Rare::Binary(_, bytes) => {
            return SmallText::of(Base64Display::new(bytes, &BASE64_STANDARD));
        }
        Rare::Char(unit) => {
            return SmallText::of(
                char::from_u32(unit.into()).unwrap_or(char::REPLACEMENT_CHARACTER),
            );
        }
        Rare::Regex(pattern, options) => {
            return SmallText::of(format_args!("/{pattern}/{}", Rare::sort_options(options)));
        }
        Rare::Timestamp(time, increment) => {
            return SmallText::of(format_args!("{time}:{increment}"));
        }
        Rare::DbPointer(namespace, id) => {
            return SmallText::of(format_args!("{namespace}:{}", ObjectId::from_bytes(id)));
        }
        _ => return SmallText::of(value.kind()),
    }
    text
}
