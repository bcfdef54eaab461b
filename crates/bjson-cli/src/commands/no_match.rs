//! The likely reasons why a query or a test has found nothing.

use crate::args::Cli;
use crate::messages::say;
use bjson::Format;
use bjson::bson_spec::{Instant, LocalDate};

/// Names each string in `text`, a query or a test, that seldom means what its author wants.
pub fn explain(text: &str, cli: &Cli) {
    let wrappers_are_types = !matches!(cli.input.from, Some(Format::Json | Format::Json5));
    for string in text.split(['\'', '"']).skip(1).step_by(2) {
        if wrappers_are_types && is_wrapper_key(string) {
            let example = "@._id == '65a1b2c3d4e5f60718293a41'";
            say(
                "hint",
                format_args!(
                    "a wrapper is seen as its value, and has no member {string}; write as in: {example}"
                ),
            );
        } else if is_incomplete_time(string) {
            let examples = "'2024-03-01' or '2024-03-01T09:30:00Z'";
            say(
                "hint",
                format_args!(
                    "a date does not compare with '{string}', but with a day or a time with an offset, like {examples}"
                ),
            );
        }
    }
}

fn is_wrapper_key(text: &str) -> bool {
    matches!(text, "$oid" | "$date" | "$binary" | "$uuid" | "$typed") || text.starts_with("$number")
}

/// Whether it starts with a year and a month, but is no point in time.
fn is_incomplete_time(text: &str) -> bool {
    let first_day = text.get(.."2024-03".len()).map(|month| format!("{month}-01"));
    first_day.is_some_and(|day| day.parse::<LocalDate>().is_ok())
        && text.parse::<LocalDate>().is_err()
        && text.parse::<Instant>().is_err()
}
