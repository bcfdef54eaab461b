//! Parses numbers.
//!
//! The digits of a short number are located with one SIMD mask, and converted to an integer in
//! one word (SWAR) or one vector. A fraction then needs a single multiplication in `nearest_double`,
//! whose docs give the measured gain. Any remaining cases fall back to `fast-float2`.

use bjson_core::scan::{self, Block};
use bjson_core::{Limit, Notation, Number, Rare, Result, Source, Visit, nearest_double, text};
use core::ops::Range;

/// Any number with this many digits fits in an `i64`.
const SAFE_DIGITS: usize = 18;
/// The last offset in the window that the fast paths load.
const LAST: usize = 31;

/// An RFC 8259 number and the positions of its parts.
#[derive(Clone, Copy, Debug)]
pub struct Parts<'de> {
    /// The number and some of the bytes after it. The offsets below are relative to its start.
    bytes: &'de [u8],
    /// The offset of the first digit.
    digits: usize,
    /// The end of the integer part.
    point: usize,
    /// The end of the digits that precede the exponent, if there is one.
    exponent: usize,
    /// The end of the number.
    pub end: usize,
}

/// Returns the end of the run of digits that starts at `at`, capped at `limit`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn digits_end(bytes: &[u8], mut at: usize, limit: usize) -> usize {
    while let Some(ahead) = scan::ahead::<16>(bytes, at) {
        let run = (Block::at(ahead, 0).non_digits() | 1 << Block::LEN).trailing_zeros() as usize;
        at += run;
        if run < Block::LEN || at >= limit {
            return at.min(limit);
        }
    }
    while at < limit && bytes.get(at).is_some_and(u8::is_ascii_digit) {
        at += 1;
    }
    at.min(limit)
}

/// Returns a mask of the bytes in `window` that are neither digits nor a leading minus sign, with the
/// last bit always set, and the length of that sign.
#[cfg_attr(not(debug_assertions), inline(always))]
fn stops(window: &[u8; 32]) -> (u32, usize) {
    let sign = u32::from(window[0] == b'-');
    let others = Block::at(window, 0).non_digits() | Block::at(window, 16).non_digits() << 16;
    ((others ^ sign) | 1 << 31, sign as usize)
}

/// For each count of digits up to 16: ten to that power, and the inverse of 5^(16 - count) modulo 2^64.
const POWERS: [(u64, u64); 17] = {
    const INVERSE_OF_FIVE: u64 = 0xcccc_cccc_cccc_cccd;
    let mut table = [(0, 0); 17];
    let mut count = 0;
    while count <= 16 {
        table[count as usize] = (10u64.pow(count), INVERSE_OF_FIVE.wrapping_pow(16 - count));
        count += 1;
    }
    table
};

/// Returns the value of the first `count` digits in `word`. `count` is from 1 to 8.
#[cfg_attr(not(debug_assertions), inline(always))]
fn word_value(word: u64, count: usize) -> u64 {
    // The shift discards the bytes after the digits and inserts leading zeros.
    let digits = (word << (64 - 8 * count)) & 0x0f0f_0f0f_0f0f_0f0f;
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Appends the `count` digits at `at` to the number `high`. `count` is from 1 to [`SAFE_DIGITS`].
#[cfg_attr(not(debug_assertions), inline(always))]
fn append_digits(high: u64, bytes: &[u8], at: usize, count: usize) -> u64 {
    let Some(&(power, inverse)) = POWERS.get(count) else {
        return append_many_digits(high, bytes, at, count);
    };
    let value = if count <= 8 {
        word_value(scan::word(bytes, at), count)
    } else {
        // The padding divides exactly, so a shift and a multiplication remove it.
        (Block::at(bytes, at).padded_number(count) >> (16 - count)).wrapping_mul(inverse)
    };
    high.wrapping_mul(power).wrapping_add(value)
}

#[cold]
#[inline(never)]
fn append_many_digits(high: u64, bytes: &[u8], at: usize, count: usize) -> u64 {
    let high = high.wrapping_mul(POWERS[16].0).wrapping_add(Block::at(bytes, at).padded_number(16));
    let rest = bytes.iter().skip(at + 16).take(count - 16);
    rest.fold(high, |high, digit| high.wrapping_mul(10).wrapping_add((digit & 0x0f).into()))
}

impl<'de> Parts<'de> {
    /// A fast path for [`scan`](Self::scan) when all of `range` is a short non-negative integer,
    /// which is the quickest case to recognize.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn natural(input: &'de [u8], Range { start, end }: Range<usize>) -> Option<Self> {
        let bytes: &[u8; Block::LEN] = scan::ahead(input, start)?;
        let end = end - start;
        let run = (Block::at(bytes, 0).non_digits() | 1 << Block::LEN).trailing_zeros() as usize;
        let is_natural =
            (1..=Block::LEN).contains(&end) && end <= run && (bytes[0] != b'0' || end == 1);
        is_natural.then_some(Self { bytes, digits: 0, point: end, exponent: end, end })
    }

    /// A fast path for [`scan`](Self::scan) when all of `range` is a short number with a decimal
    /// point and no exponent. Since the end is known, one test is enough: after any sign, exactly
    /// one byte is not a digit, and that byte is a point between two digits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fraction(input: &'de [u8], Range { start, end }: Range<usize>) -> Option<Self> {
        let window: &[u8; 32] = scan::ahead(input, start)?;
        let end = end - start;
        let (stops, sign) = stops(window);
        let point = stops.trailing_zeros() as usize;
        let next_stop = (stops & (stops - 1) | 1 << 31).trailing_zeros() as usize;
        let is_fraction = end <= next_stop
            && window[point] == b'.'
            && point + 1 < end
            && (point == sign + 1 || (point > sign && window[sign] != b'0'));
        is_fraction.then_some(Self { bytes: window, digits: sign, point, exponent: end, end })
    }

    /// Like [`short`](Self::short), for a number that may extend to the end of `input`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn leading(input: &'de [u8], start: usize) -> Option<Self> {
        Self::within(scan::ahead(input, start)?, LAST)
    }

    /// A fast path for [`scan`](Self::scan) that handles a short number without an exponent using
    /// one digit mask. Its fixed-size window eliminates most bounds checks, provided that the
    /// caller does not merge its result with the result of `scan`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn short(input: &'de [u8], Range { start, end: limit }: Range<usize>) -> Option<Self> {
        Self::within(scan::ahead(input, start)?, (limit - start).min(LAST))
    }

    /// Finds a number without an exponent in the first `room` bytes of `window`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn within(window: &'de [u8; LAST + 1], room: usize) -> Option<Self> {
        let (stops, sign) = stops(window);
        let stops = stops | 1 << room;
        let point = stops.trailing_zeros() as usize & LAST;
        if point != sign + 1 && (point <= sign || window[sign] == b'0') {
            return None;
        }
        let mut end = point;
        if point < room && window[point] == b'.' {
            end = Some((stops & (stops - 1) | 1 << LAST).trailing_zeros() as usize)
                .filter(|&end| end > point + 1)?;
        }
        if end == LAST || (end < room && window[end] | 0x20 == b'e') {
            return None;
        }
        Some(Self { bytes: window, digits: sign, point, exponent: end, end })
    }

    /// Finds the longest number at the start of `range`. Bytes after the range may be loaded, but
    /// do not affect the result.
    #[inline]
    pub fn scan(input: &'de [u8], range: Range<usize>) -> Option<Self> {
        let bytes = input.get(range.start..)?;
        let limit = range.len();
        let byte = |at: usize| if at < limit { bytes.get(at).copied().unwrap_or(0) } else { 0 };
        let digits = usize::from(byte(0) == b'-');
        let point = digits_end(bytes, digits, limit);
        if point <= digits || (point > digits + 1 && byte(digits) == b'0') {
            return None;
        }
        let mut end = point;
        if byte(end) == b'.' {
            end = Some(digits_end(bytes, point + 1, limit)).filter(|&end| end > point + 1)?;
        }
        let exponent = end;
        if matches!(byte(end), b'e' | b'E') {
            let power = end + 1 + usize::from(matches!(byte(end + 1), b'+' | b'-'));
            end = Some(digits_end(bytes, power, limit)).filter(|&end| end > power)?;
        }
        Some(Self { bytes, digits, point, exponent, end })
    }

    /// Returns the byte after the number, or 0 at the end of the input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn after(&self) -> u8 {
        self.bytes.get(self.end).copied().unwrap_or(0)
    }

    /// Returns true if the number has neither a decimal point nor an exponent.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_integer(&self) -> bool {
        self.point == self.end
    }

    /// Returns the digits before the exponent as one integer, if they are certain to fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unscaled(&self) -> Option<i64> {
        self.unscaled_size().map(|size| if self.digits > 0 { -size } else { size })
    }

    /// Like [`unscaled`](Self::unscaled), but without the sign.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unscaled_size(&self) -> Option<i64> {
        if self.point - self.digits + self.scale() > SAFE_DIGITS {
            return None;
        }
        let whole = append_digits(0, self.bytes, self.digits, self.point - self.digits);
        let size = match self.scale() {
            0 => whole,
            scale => append_digits(whole, self.bytes, self.point + 1, scale),
        };
        // The mask changes nothing, but tells the compiler that the result is not negative.
        Some(size as i64 & i64::MAX)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scale(&self) -> usize {
        self.exponent.saturating_sub(self.point + 1)
    }

    /// Returns the value if the number is an integer that is short enough to be certain to fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn to_i64(&self) -> Option<i64> {
        if !self.is_integer() || self.end - self.digits > SAFE_DIGITS {
            return None;
        }
        let size = append_digits(0, self.bytes, self.digits, self.end - self.digits) as i64;
        Some(if self.digits > 0 { -size } else { size })
    }

    /// Returns the double nearest to a fraction, if one multiplication can determine it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick_f64(&self) -> Option<f64> {
        let size = match if self.exponent == self.end { self.unscaled_size() } else { None }? {
            0 => 0.0,
            unscaled => nearest_double(unscaled, self.scale())?,
        };
        Some(f64::from_bits(size.to_bits() | (self.digits as u64) << 63))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn text(&self) -> &'de [u8] {
        &self.bytes[..self.end]
    }

    /// Passes the number at offset `at` to `visit`, in the form that the visitor requests.
    ///
    /// # Errors
    /// Fails if the visitor fails, or if an integer has more than `max_digits` digits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn visit<S: Source<'de>, V: Visit<'de, S>>(
        &self,
        at: usize,
        max_digits: usize,
        visit: V,
    ) -> Result<V::Out> {
        let number = |notation| Number { text: self.text(), notation };
        match (self.is_integer(), V::VERBATIM_NUMBERS) {
            (false, true) => visit.number(number(Notation::Float)),
            (false, false) if V::VERBATIM_LONG_FRACTIONS && self.may_be_rounded() => {
                visit_uncommon(number(Notation::Float), at, max_digits, visit)
            }
            (false, false) => visit.f64(self.quick_f64().unwrap_or_else(|| parse_f64(self.text()))),
            (true, true) if self.end - self.digits <= SAFE_DIGITS => {
                visit.number(number(Notation::Integer))
            }
            (true, is_verbatim) => match if is_verbatim { None } else { self.to_i64() } {
                Some(value) => visit_integer(value, visit),
                None => visit_uncommon(number(Notation::Integer), at, max_digits, visit),
            },
        }
    }

    /// Returns true if the number has an exponent, or more digits than a double always preserves.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn may_be_rounded(&self) -> bool {
        self.exponent != self.end || self.end - self.digits - 1 > f64::DIGITS as usize
    }

    /// Returns true if the number has a decimal point and no exponent. Negative zero is excluded
    /// because only a double can represent it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_decimal(&self) -> bool {
        let zero = || self.text().iter().all(|byte| matches!(byte, b'-' | b'0' | b'.'));
        !self.is_integer() && self.exponent == self.end && !(self.digits > 0 && zero())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn visit_decimal<S: Source<'de>, V: Visit<'de, S>>(
        &self,
        at: usize,
        max_digits: usize,
        visit: V,
    ) -> Result<V::Out> {
        match self.unscaled() {
            Some(unscaled) => visit.decimal(unscaled, self.scale() as i32),
            None if self.end - self.digits - 1 > max_digits => Err(Limit::Digits.exceeded().at(at)),
            None => visit.rare(Rare::Numeral(text::utf8(self.text(), at)?)),
        }
    }
}

#[cold]
#[inline(never)]
fn parse_f64(text: &[u8]) -> f64 {
    fast_float2::parse(text).unwrap_or(f64::NAN)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn visit_integer<'de, S: Source<'de>, V: Visit<'de, S>>(
    value: i64,
    visit: V,
) -> Result<V::Out> {
    if let Ok(narrow) = value.try_into() { visit.i32(narrow) } else { visit.i64(value) }
}

/// Passes a long integer or a JSON5-only number at offset `at` to `visit`.
///
/// # Errors
/// Fails if the visitor fails, or if an integer has more than `max_digits` digits.
#[cold]
#[inline(never)]
pub fn visit_uncommon<'de, S: Source<'de>, V: Visit<'de, S>>(
    number: Number<'de>,
    at: usize,
    max_digits: usize,
    visit: V,
) -> Result<V::Out> {
    let written = text::utf8(number.text, at)?;
    let digits = written.trim_start_matches('-');
    let is_hex = matches!(number.notation, Notation::Hex | Notation::StoredHex);
    let is_integer = is_hex || number.notation == Notation::Integer;
    // Five hex digits correspond to slightly more than six decimal digits.
    let count = if is_hex { digits.len().saturating_sub(2) / 5 * 6 } else { digits.len() };
    // For a fraction, also allow for the point and the zeros that a printed double may contain.
    let most =
        if is_integer { max_digits.max(SAFE_DIGITS + 1) } else { max_digits.saturating_add(400) };
    if (is_integer || V::VERBATIM_LONG_FRACTIONS) && count > most {
        return Err(Limit::Digits.exceeded().at(at));
    } else if V::VERBATIM_NUMBERS || (V::VERBATIM_LONG_FRACTIONS && !is_integer) {
        return visit.number(number);
    } else if !is_integer {
        return visit.f64(parse_f64(number.text));
    }
    match if is_hex { hex_to_i64(written) } else { written.parse().ok() } {
        Some(value) => visit_integer(value, visit),
        None => visit.rare(Rare::Numeral(written)),
    }
}

pub(crate) fn hex_to_i64(text: &str) -> Option<i64> {
    let size = u64::from_str_radix(text.trim_start_matches('-').get(2..)?, 16).ok()?;
    if text.starts_with('-') { 0i64.checked_sub_unsigned(size) } else { size.try_into().ok() }
}

/// Returns the length and notation of the number at the start of `bytes`. This accepts JSON5's
/// forms, except for words like `Infinity` and a leading `+`.
pub fn scan_json5(bytes: &[u8]) -> Option<(usize, Notation)> {
    let run = |from: usize, test: fn(&u8) -> bool| {
        from + bytes.iter().skip(from).take_while(|byte| test(byte)).count()
    };
    let first = usize::from(bytes.first() == Some(&b'-'));
    if let [b'0', b'x' | b'X', ..] = bytes[first..] {
        let end = run(first + 2, u8::is_ascii_hexdigit);
        return (end > first + 2).then_some((end, Notation::Hex));
    }
    let point = run(first, u8::is_ascii_digit);
    let has_point = bytes.get(point) == Some(&b'.');
    let mut end = if has_point { run(point + 1, u8::is_ascii_digit) } else { point };
    let has_whole = point > first;
    let has_fraction = end > point + 1;
    if !(has_whole || has_fraction) || (point > first + 1 && bytes[first] == b'0') {
        return None;
    }
    if let Some(b'e' | b'E') = bytes.get(end) {
        let power = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        end = Some(run(power, u8::is_ascii_digit)).filter(|&end| end > power)?;
    }
    let notation = if has_point && has_whole != has_fraction {
        Notation::BarePoint
    } else if end == point {
        Notation::Integer
    } else {
        Notation::Float
    };
    Some((end, notation))
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{format, string::String};

    #[test]
    fn the_shortcuts_agree_with_the_full_scan_and_the_standard_parser() {
        const PIECES: [&str; 9] = ["", "-", "0", "7", "12345678", "900719925", ".", "e", ","];
        let bounds = |parts: Parts<'_>| (parts.digits, parts.point, parts.exponent, parts.end);
        let mut answers = [0; 4];
        for choice in 0..PIECES.len().pow(5) {
            let piece = |place| PIECES[choice / PIECES.len().pow(place) % PIECES.len()];
            let text: String = (0..5).map(piece).collect();
            // The bytes after the range must be ignored.
            let input = format!("5{text}{:5<32}", "");
            let range = 1..1 + text.len();
            let full = Parts::scan(input.as_bytes(), range.clone()).map(bounds);
            if let Some(parts) = Parts::natural(input.as_bytes(), range.clone()) {
                assert_eq!((Some(bounds(parts)), parts.to_i64()), (full, text.parse().ok()));
                answers[0] += 1;
            }
            if let Some(parts) = Parts::fraction(input.as_bytes(), range.clone()) {
                assert_eq!((Some(bounds(parts)), parts.end), (full, text.len()), "{text}");
                answers[3] += 1;
            }
            let Some(parts) = Parts::short(input.as_bytes(), range) else { continue };
            assert_eq!(Some(bounds(parts)), full, "{text}");
            answers[1] += 1;
            if let Some(value) = parts.quick_f64() {
                assert_eq!(Ok(value.to_bits()), text[..parts.end].parse().map(f64::to_bits));
                answers[2] += 1;
            }
        }
        assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
    }
}
