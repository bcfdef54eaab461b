//! What the pages of the shared entry points say about this format.

/// The text on a topic; `bjson_api::about_any_format!` explains the topics.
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
        "Keys are sorted, and every number becomes a double. An integer that a double does not \
         hold is a loss, where YDB rounds it."
    };
    (to_json) => { "A whole number prints with no point, as in YDB." };
    (lookups) => {
        "A key is found by bisection and an item by its index, so a lookup skips nothing."
    };
    (repeated_keys) => {
        "Of several members with one key, `get` finds the one that YDB's own search finds."
    };
    (edits) => {
        "The document is written again, so a new member takes its place among the sorted keys."
    };
    (human_readable) => {
        "It is on by default."
    };
    (exact_decimals) => {
        "BinaryJson has only doubles, so the switch changes nothing here."
    };
    ($other:ident) => { "" };
}

pub(crate) use about;
