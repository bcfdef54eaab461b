//! Format-specific text for the documentation of the shared entry points.

/// Expands to the text for a topic. See `bjson_api::about_any_format!` for the topics.
#[deny(unused_macro_rules, reason = "every topic is used, so an unused rule is a mistyped one")]
macro_rules! about {
    (fence) => {
        ""
    };
    (name) => {
        "SQLite JSONB"
    };
    (sample) => {
        r#"b"\x5c\x27id\x13\x37""#
    };
    (typed_seven) => {
        r#"{"$numberInt":"7"}"#
    };
    (lost_json) => {
        r#"{"id":{"$binary":{"base64":"AQI=","subType":"00"}}}"#
    };
    (kept_json) => {
        r#"{"id":"AQI="}"#
    };
    (types) => {
        "SQLite JSONB has JSON's types, with numbers of any size."
    };
    (from_json) => {
        "The bytes are the same as from SQLite's `jsonb()`. As in SQLite, the text may be JSON5."
    };
    (to_json) => {
        "The text is the same as from SQLite's `json()`."
    };
    (json5) => {
        "It is on by default, as in SQLite."
    };
    (lookups) => {
        "Every element stores its length, so a lookup skips the values before it without reading \
         them."
    };
    (repeated_keys) => {
        "If a key is repeated, `get` finds the first member, as SQLite does."
    };
    (edits) => {
        "The result has the same bytes that SQLite would produce."
    };
    (human_readable) => {
        "It is on by default."
    };
    (exact_decimals) => {
        "A fraction is a decimal unless it is written the way a double prints, so `19.90` is a decimal and \
         `19.9` is not."
    };
    ($other:ident) => {
        bjson_api::about_any_format!($other)
    };
}

pub(crate) use about;
