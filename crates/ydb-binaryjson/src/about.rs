//! Format-specific text for the documentation of the shared entry points.

/// Expands to the text for a topic. See `bjson_api::about_any_format!` for the topics.
#[deny(unused_macro_rules, reason = "every topic is used, so an unused rule is a mistyped one")]
macro_rules! about {
    (fence) => { "" };
    (name) => { "YDB BinaryJson" };
    (sample) => {
        r#"b"\x01\x02\0\0\x21\0\0\0\x14\0\0\0d\x03\0\0\x01\0\0\0\x60\x03\0\0id\0\0\0\0\0\0\0\x1c\x40""#
    };
    (typed_seven) => { r#"{"$numberDouble":"7.0"}"# };
    (lost_json) => { r#"{"id":9007199254740993}"# };
    (kept_json) => { r#"{"id":9007199254740992}"# };
    (types) => { "BinaryJson has JSON's types; every number is a double, and keys are sorted." };
    (from_json) => {
        "Keys are sorted, and every number becomes a double. An integer that a double cannot \
         represent is a loss, whereas YDB silently rounds it."
    };
    (to_json) => { "A whole number prints with no decimal point, as in YDB." };
    (lookups) => {
        "A key is found by binary search and an item by its index, so a lookup does not scan."
    };
    (repeated_keys) => {
        "If a key is repeated, `get` finds the member that YDB's own search finds."
    };
    (edits) => {
        "The document is re-encoded, so a new member is placed in sorted key order."
    };
    (human_readable) => {
        "It is on by default."
    };
    (exact_decimals) => {
        "BinaryJson has only doubles, so this option has no effect here."
    };
    ($other:ident) => { bjson_api::about_any_format!($other) };
}

pub(crate) use about;
