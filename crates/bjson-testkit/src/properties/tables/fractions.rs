//! Handles fractions that a table stores exactly but that are rounded in the `Value` it is
//! compared with.

use bjson::Value;
use bjson_core::Rare;
use bjson_types::{BigDecimal, Digits};

/// The fractions in an input that are not the shortest form of any double.
pub(super) struct LongFractions(Vec<Digits>);

impl LongFractions {
    pub(super) fn of(json: &str) -> Self {
        Self(pieces(json).filter_map(long_fraction).collect())
    }

    fn has(&self, digits: &Digits) -> bool {
        self.0.iter().any(|long| long.compare(digits).is_eq())
    }

    /// Returns true if the input has long fractions and `cell` is the fraction that `value` was
    /// read from.
    pub(super) fn has_decimal(&self, cell: &BigDecimal, value: &Value) -> bool {
        let (Some(cell), &Value::F64(double)) = (Digits::of(cell.into()), value) else {
            return false;
        };
        !self.0.is_empty()
            && cell.to_f64() == double
            && (self.has(&cell) || cell.to_shortest_f64().is_some())
    }

    /// Rewrites each of these fractions in JSON text the way that a `Value` prints it.
    pub(super) fn rounded(&self, json: &str) -> String {
        let round = |piece: &str| match long_fraction(piece).filter(|digits| self.has(digits)) {
            Some(digits) => Value::F64(digits.to_f64()).to_string(),
            None => piece.into(),
        };
        pieces(json).map(round).collect()
    }
}

fn long_fraction(piece: &str) -> Option<Digits> {
    let digits = Digits::of(Rare::Numeral(piece)).filter(|_| piece.contains(['.', 'e', 'E']))?;
    digits.to_shortest_f64().is_none().then_some(digits)
}

/// Splits JSON text into strings, words, numbers and single punctuation characters.
fn pieces(mut json: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut is_escaped = true;
        let closes = |c: char| {
            let closes = c == '"' && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            closes
        };
        let len = match json.chars().next()? {
            '"' => json.find(closes)? + 1,
            _ => json.find([',', ':', '[', ']', '{', '}', '\n']).unwrap_or(json.len()).max(1),
        };
        let (piece, rest) = json.split_at(len);
        json = rest;
        Some(piece)
    })
}
