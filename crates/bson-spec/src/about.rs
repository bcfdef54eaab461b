//! Format-specific text for the documentation of the shared entry points.

/// Expands to the text for a topic. See `bjson_api::about_any_format!` for the topics.
#[deny(unused_macro_rules, reason = "every topic is used, so an unused rule is a mistyped one")]
macro_rules! about {
    (fence) => {
        ""
    };
    (name) => {
        "BSON"
    };
    (sample) => {
        r#"b"\x0d\0\0\0\x10id\0\x07\0\0\0\0""#
    };
    (two_documents) => {
        r#"b"\x0d\0\0\0\x10id\0\x07\0\0\0\0\x0d\0\0\0\x10id\0\x08\0\0\0\0""#
    };
    (typed_seven) => {
        r#"{"$numberInt":"7"}"#
    };
    (lost_json) => {
        r#"{"id":{"$bigInteger":"18446744073709551617"}}"#
    };
    (kept_json) => {
        r#"{"id":1.8446744073709552e+19}"#
    };
    (types) => {
        "BSON's own types, like [`ObjectId`] and [`Decimal128`], are variants of [`Extended`]. \
         The root of a document must be an object."
    };
    (from_json) => {
        "An integer becomes an int32 if it fits, and an int64 otherwise. A fraction becomes a \
         double."
    };
    (to_json) => {
        "The text is relaxed Extended JSON: an ObjectId, a date and the like get a wrapper. If losses \
         are allowed, they become plain JSON instead."
    };
    (typed_json) => {
        "For BSON, typed JSON is MongoDB's canonical Extended JSON."
    };
    (lookups) => {
        "Strings, arrays and documents store their lengths, so a lookup skips the values before \
         it without reading them."
    };
    (repeated_keys) => {
        "If a key is repeated, `get` finds the first member."
    };
    (streams) => {
        "A stream is a sequence of documents, as in the `.bson` files from `mongodump`."
    };
    (document_bytes) => {
        "Its bytes are a self-contained BSON document."
    };
    (edits) => {
        "It also keeps its exact bytes, such as a NaN's payload, a repeated key or the keys of \
         an array. A BSON document is always an object, so this is how you insert any other kind of value."
    };
    (human_readable) => {
        "It is off by default, as it is when the `bson` crate writes bytes."
    };
    ($other:ident) => {
        bjson_api::about_any_format!($other)
    };
}

pub(crate) use about;
