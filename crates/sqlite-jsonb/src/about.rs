//! What the pages of the shared entry points say about this format.

/// The text on a topic; `bjson_api::about_any_format!` explains the topics.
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
        "The bytes are those of SQLite's `jsonb()`, and as there, the text may be JSON5."
    };
    (to_json) => {
        "The text is that of SQLite's `json()`."
    };
    (json5) => {
        "It is on by default, as in SQLite."
    };
    (lookups) => {
        "Every element has its length, so a lookup skips the values before it without reading \
         them."
    };
    (repeated_keys) => {
        "Of several members with one key, `get` finds the first, as SQLite does."
    };
    (edits) => {
        "The result has the bytes that SQLite gives."
    };
    (human_readable) => {
        "It is on by default."
    };
    (exact_decimals) => {
        "A fraction is a decimal unless it is spelled as a double prints, so `19.90` is one and \
         `19.9` is not."
    };
    ($other:ident) => {
        ""
    };
}

pub(crate) use about;
