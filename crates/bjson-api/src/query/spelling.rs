//! Suggests the JSONPath equivalent when a user writes jq, MongoDB, SQL or Python
//! syntax.

use super::scan::syntax_error;
use alloc::{format, string::String, vec::Vec};
use bjson_core::Error;

const MEMBERSHIP: &str = "write @.a == 1 || @.a == 2 for one of several values, \
                          and @.tags[?@ == 'new'] for an array that contains a value";
const PATTERN: &str = "write search(@.name, '^Ad') to test a string with a pattern";
const EXISTENCE: &str = "write @.a to test that a member exists, and !@.a to test that it does not";

/// Replaces the parser's `error` with a suggestion, if the text at its offset is a known
/// mistake.
pub(super) fn advise(text: &str, error: Error) -> Error {
    let at = error.offset().map_or(0, |offset| offset as usize);
    let advice =
        text.split_at_checked(at).and_then(|(before, rest)| advice(before, rest.trim_start()));
    advice.map_or(error, |advice| syntax_error(at, advice))
}

fn advice(before: &str, rest: &str) -> Option<String> {
    // The parser may have mistaken the dollar sign of an operator like `$gt` for the
    // root.
    let name = word(rest.strip_prefix('$').unwrap_or(rest));
    // A word like `size` is a member name if it is followed by a comparison or a dot.
    let is_member = rest[name.len()..].trim_start().starts_with(['=', '<', '>'])
        || rest[name.len()..].starts_with('.');
    if let Some(advice) = of_word(name).filter(|_| !is_member) {
        let dollar = if rest.starts_with('$') || before.ends_with('$') { "$" } else { "" };
        return Some(format!("JSONPath has no {dollar}{name}; {advice}"));
    }
    let advice = match (before.chars().next_back(), rest.as_bytes()) {
        (_, [b'{', ..]) => return Some(of_filter_document(rest)),
        (Some('.'), [b'[', ..]) | (Some('['), [b']', ..]) => {
            "write [*] for every item, and [0] for the first"
        }
        (None | Some(' ' | '(' | '!' | '?' | '=' | '<' | '>' | '&' | '|' | ','), [b'.', ..]) => {
            let path = rest.split([' ', '=', '<', '>', '!', ')', '|', '&']).next().unwrap_or(rest);
            let path = path.replace(".[", "[").replace("[]", "[*]");
            let path = path.trim_end_matches('.');
            return Some(format!(
                "a path starts with @ in a test and with $ in a query: write @{path} or ${path}"
            ));
        }
        (Some('@' | '$'), _) if !name.is_empty() && !rest.starts_with('$') => {
            return Some(format!("a member comes after a dot: write @.{name} or $.{name}"));
        }
        (Some('<'), [b'>', ..]) => "write != instead of <>",
        (_, [b'=' | b'!', b'~', ..] | [b'~' | b'/', ..]) => PATTERN,
        (_, [b'=', ..]) => "found '=', but a comparison is written ==, !=, <, <=, > or >=",
        (_, [b'&', next, ..]) if *next != b'&' => "write && instead of &",
        (_, [b'|', next, ..]) if *next != b'|' => {
            "JSONPath has no pipes; write @.a.b for a member, length(@.a) for a length, \
             [?@.a == 1] to select, and || for \"or\""
        }
        (_, [b'[', ..]) => return Some(format!("JSONPath has no array literals; {MEMBERSHIP}")),
        _ => return None,
    };
    Some(advice.into())
}

fn word(text: &str) -> &str {
    &text[..text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count()]
}

/// Returns the suggestion for a keyword, an operator or a function from another
/// language.
fn of_word(word: &str) -> Option<&'static str> {
    Some(match &*word.to_ascii_lowercase() {
        "true" | "false" | "null" if word.bytes().all(|byte| byte.is_ascii_lowercase()) => {
            return None;
        }
        "true" => "write true",
        "false" => "write false",
        "null" | "none" | "nil" | "undefined" => "write null",
        "and" => "write &&",
        "or" => "write ||",
        "not" | "nor" => "write !, as in !(@.a == 1), or !=",
        "eq" => "write ==",
        "ne" => "write !=",
        "gt" => "write >",
        "gte" | "ge" => "write >=",
        "lt" => "write <",
        "lte" | "le" => "write <=",
        "is" => "write == or !=, as in @.a != null",
        "between" => "write @.a >= 1 && @.a <= 9",
        "in" | "nin" | "all" | "any" | "elemmatch" | "includes" => MEMBERSHIP,
        "contains" => {
            "write search(@.name, 'da') for a string, and @.tags[?@ == 'new'] for an array"
        }
        "regex" | "regexp" | "like" | "test" | "startswith" | "endswith" => PATTERN,
        "exists" | "has" => EXISTENCE,
        "size" | "len" => "write length(@.a)",
        "select" => "write the test alone, like @.a == 1, or in a query $[?@.a == 1]",
        "objectid" | "isodate" | "uuid" => "compare an ID or a date with a bare string",
        "date" | "new" if matches!(word, "Date" | "new") => "compare a date with a bare string",
        "numberlong" | "numberint" | "numberdecimal" | "long" | "decimal128" => {
            "compare a number of any type with a bare number"
        }
        _ => return None,
    })
}

/// Returns the suggestion for a MongoDB filter like `{ age: { $gt: 30 } }`, including
/// the equivalent of each of its operators.
fn of_filter_document(text: &str) -> String {
    let mut advice = String::from(
        "JSONPath has no objects; a MongoDB filter like { state: 'paid', total: { $gt: 5 } } \
         is written @.state == 'paid' && @.total > 5",
    );
    let mut operators: Vec<&str> = text.split('$').skip(1).map(word).collect();
    operators.sort_unstable();
    operators.dedup();
    for operator in operators {
        advice.extend(of_word(operator).map(|spelling| format!("; for ${operator}, {spelling}")));
    }
    advice
}
