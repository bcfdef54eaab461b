//! The writer for plain RFC 8259 JSON.

use crate::{number, print, string};
use alloc::{format, string::String};
use bjson_core::scan::Block;
use bjson_core::{Escapes, Literal, Loss, Notation, Number, Rare, Result, Sink, TextBuffer, text};
use bjson_types::Digits;

/// The largest scale for which twice its power of ten fits in an `i64`.
pub(super) const MAX_SMALL_SCALE: i32 = 18;

const POWERS_OF_TEN: [i64; MAX_SMALL_SCALE as usize + 1] = {
    let mut powers = [1; MAX_SMALL_SCALE as usize + 1];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// A JSON writer that adds a comma after every value, and removes the last one when a container
/// ends. This saves a test and a separate write for each value.
#[derive(Debug, Default)]
pub(super) struct Plain(pub(super) TextBuffer);

impl Plain {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn raw<const N: usize>(&mut self, text: &[u8; N]) -> Result<()> {
        self.0.put(*text);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn bare(&mut self, text: &[u8]) -> Result<()> {
        self.0.put_bytes(text, *b",");
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(&mut self, bracket: u8) -> Result<()> {
        self.0.pop_if(b',');
        self.raw(&[bracket, b','])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn text<const AFTER: u8>(&mut self, text: &str) -> Result<()> {
        if !self.0.put_short_unless(*b"\"", text, [b'"', AFTER], Block::special) {
            string::quote::<AFTER>(text, &mut self.0);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn verbatim(&mut self, text: Literal<'_>, after: u8) -> Result<()> {
        match text.escapes {
            Escapes::Json5 => self.json5_string(text.raw, after),
            _ => self.0.put_framed(*b"\"", text.raw, [b'"', after]),
        }
        Ok(())
    }

    #[cold]
    fn json5_string(&mut self, raw: &str, after: u8) {
        self.0.put(*b"\"");
        string::standardize(raw, self.0.unchecked());
        self.0.put([b'"', after]);
    }

    /// Prints a double if it is in the range of [`print::everyday`], and otherwise returns false.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn everyday_f64(&mut self, value: f64) -> bool {
        let Some([start, high, low]) = print::everyday(value.abs()) else { return false };
        self.0.put_ascii(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |ascii| {
                ascii.put(b'-'.into(), value.is_sign_negative().into());
                ascii.put(start.0, start.1);
                ascii.put(high.0, high.1);
                ascii.put(low.0, low.1);
                ascii.put(b','.into(), 1);
            },
        );
        true
    }

    /// Calls [`Sink::str`] out of line, for code paths that are rarely taken.
    #[inline(never)]
    pub(super) fn str_out_of_line(&mut self, value: &str) -> Result<()> {
        self.str(value)
    }

    /// Writes `unscaled` × 10^-`scale` without an exponent, followed by `tail`. The scale must be
    /// at most [`MAX_SMALL_SCALE`].
    #[inline]
    pub(super) fn small_decimal<const T: usize>(
        &mut self,
        unscaled: i64,
        scale: u32,
        tail: [u8; T],
    ) {
        let unit = POWERS_OF_TEN[scale as usize];
        let whole = unscaled / unit;
        self.0.unchecked().put_with(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |window: &mut [u8; 2 * print::ROOM]| {
                // If the integer part is zero, the sign has to be written separately.
                window[0] = b'-';
                let sign = usize::from(whole == 0 && unscaled < 0);
                let mut end = sign + print::integer(whole, &mut window[sign..]);
                if scale > 0 {
                    // A leading 1 preserves the fraction's zeros, and is then replaced by the point.
                    let point = end;
                    end += print::integer((unscaled % unit).abs() + unit, &mut window[point..]);
                    window[point] = b'.';
                }
                window[end..][..T].copy_from_slice(&tail);
                end + T
            },
        );
    }

    #[cold]
    fn json5_number(&mut self, written: &[u8], notation: Notation) -> Result<()> {
        let written = text::utf8(written, 0)?;
        let standard = match notation {
            Notation::Infinity | Notation::NaN => return Err(Loss::NonFinite.refusal()),
            Notation::BarePoint => {
                let (whole, fraction) = written.split_once('.').unwrap_or_default();
                let before = if whole.ends_with(|c: char| c.is_ascii_digit()) { "" } else { "0" };
                let after =
                    if fraction.starts_with(|c: char| c.is_ascii_digit()) { "" } else { "0" };
                [whole, before, ".", after, fraction].concat()
            }
            notation => match number::hex_to_i64(written) {
                Some(small) => return self.i64(small),
                None if notation == Notation::StoredHex => sqlite_real(written),
                None => return self.rare(Rare::Numeral(written)),
            },
        };
        self.bare(standard.as_bytes())
    }
}

/// Formats a hex integer that overflows `i64` in the same way as SQLite.
fn sqlite_real(hex: &str) -> String {
    let (sign, digits) = hex.split_once(['x', 'X']).unwrap_or_default();
    let sign = sign.trim_end_matches('0');
    let digits = digits.trim_start_matches('0');
    let (high, low) = digits.split_at(digits.len().min(16));
    let high = u64::from_str_radix(high, 16).unwrap_or_default() as f64;
    let value = low.bytes().fold(high, |value, _| value * 16.0);
    if value.is_infinite() {
        return format!("{sign}9.0e+999");
    }
    let short = Some(format!("{value:.13e}")).filter(|short| short.parse() == Ok(value));
    let written = short.unwrap_or_else(|| format!("{value:.16e}"));
    let (mantissa, exponent) = written.split_once('e').unwrap_or_default();
    let mantissa = mantissa.trim_end_matches('0');
    format!("{sign}{mantissa}{}e+{exponent}", if mantissa.ends_with('.') { "0" } else { "" })
}

impl Sink for Plain {
    type Frame = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn null(&mut self) -> Result<()> {
        self.raw(b"null,")
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bool(&mut self, value: bool) -> Result<()> {
        let word = u64::from_le_bytes(if value { *b"true,   " } else { *b"false,  " });
        self.0.put_ascii(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |ascii| ascii.put(word, 6 - usize::from(value)),
        );
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i64(&mut self, value: i64) -> Result<()> {
        self.0.put_ascii(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |ascii| {
                print::integer_pieces(
                    value,
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    |(word, len)| ascii.put(word, len),
                );
                ascii.put(b','.into(), 1);
            },
        );
        Ok(())
    }

    fn f64(&mut self, value: f64) -> Result<()> {
        if !value.is_finite() {
            return Err(Loss::NonFinite.refusal());
        }
        self.bare(zmij::Buffer::new().format_finite(value).as_bytes())
    }

    /// Prints a big number with all of its digits.
    #[inline(never)]
    fn rare(&mut self, value: Rare<'_>) -> Result<()> {
        let digits = Digits::of(value).ok_or_else(|| Loss::Type(value.kind()).refusal())?;
        self.bare(digits.to_json().as_bytes())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn str(&mut self, value: &str) -> Result<()> {
        self.text::<b','>(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal(&mut self, value: Literal<'_>) -> Result<()> {
        self.verbatim(value, b',')
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number(&mut self, value: Number<'_>) -> Result<()> {
        match value.notation {
            Notation::Integer | Notation::Float => self.bare(value.text),
            notation => self.json5_number(value.text, notation),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_array(&mut self, _: Option<usize>) -> Result<()> {
        self.raw(b"[")
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn item(&mut self, (): &mut ()) -> Result<()> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_array(&mut self, (): ()) -> Result<()> {
        self.close(b']')
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_object(&mut self) -> Result<()> {
        self.raw(b"{")
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&mut self, (): &mut (), key: &str) -> Result<()> {
        self.text::<b':'>(key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal_key(&mut self, (): &mut (), key: Literal<'_>) -> Result<()> {
        self.verbatim(key, b':')
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_object(&mut self, (): ()) -> Result<()> {
        self.close(b'}')
    }
}
