//! Parsers that convert argument text into values.

use bjson::{Error, Format, Path, Printable};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::str::FromStr;

pub fn format(is_offered: fn(Format) -> bool) -> impl TypedValueParser<Value = Format> {
    let names =
        Format::ALL.iter().filter(|&&format| is_offered(format)).map(|format| format.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

pub fn size(text: &str) -> Result<usize, &'static str> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let power = ["", "K", "M", "G"]
        .iter()
        .position(|&own| own == unit.to_uppercase().trim_end_matches(['I', 'B']));
    let bytes = digits
        .parse::<usize>()
        .ok()
        .zip(power)
        .and_then(|(count, power)| count.checked_mul(1 << (10 * power)));
    bytes.ok_or("expected a size like 4096, 64K, 512M or 2G")
}

/// Returns true if a path uses syntax that only JSONPath supports: a wildcard, a filter, a slice or
/// recursive descent.
pub fn looks_like_query(path: &str) -> bool {
    ["*", "[?", "..", ":", ","].iter().any(|mark| path.contains(mark))
}

pub const QUERY_HINT: &str =
    "wildcards, slices and filters are JSONPath; use `bjson query` for them";

pub fn path(text: &str) -> Result<Path, String> {
    path_or_hint(text, QUERY_HINT)
}

pub fn insert_path(text: &str) -> Result<Path, String> {
    path_or_hint(
        text,
        "insert needs a path to one place, because JSONPath matches only existing values",
    )
}

/// Parses a path, adding `hint` to the error if the text looks like a query.
fn path_or_hint(text: &str, hint: &str) -> Result<Path, String> {
    text.parse().map_err(|error: Error| match looks_like_query(text) {
        true => format!("{error}; {hint}"),
        false => error.to_string(),
    })
}

/// Parses a query, a filter or a similar expression. The error includes a line that points at the
/// mistake.
pub fn json_path<T: FromStr<Err = Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: Error| {
        let at = error.offset().map_or(0, |offset| offset as usize);
        let shown = |text: &str| Printable::new(text, usize::MAX).to_string();
        let indent = shown(text.get(..at).unwrap_or(text)).chars().count();
        format!("{error}\n\n  {}\n  {:indent$}^", shown(text), "")
    })
}
