//! What the pages of the shared entry points say about this format.

/// The text on a topic; `bjson_api::about_any_format!` explains the topics.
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
        "An integer becomes an int32 if it fits, and else an int64; a fraction becomes a \
         double."
    };
    (to_json) => {
        "It is relaxed Extended JSON: an ObjectId, a date and the like get a wrapper. If losses \
         are allowed, they become plain JSON instead."
    };
    (typed_json) => {
        "For BSON, typed JSON is MongoDB's canonical Extended JSON."
    };
    (lookups) => {
        "Strings, arrays and documents have their lengths, so a lookup skips the values before \
         it without reading them."
    };
    (repeated_keys) => {
        "Of several members with one key, `get` finds the first."
    };
    (streams) => {
        "A stream is documents end to end, as in the `.bson` files of `mongodump`."
    };
    (document_bytes) => {
        "Its bytes are a BSON document that stands alone."
    };
    (edits) => {
        "It keeps its very bytes too, like the payload of a NaN, a repeated key or the keys of \
         an array. A BSON document is always an object, so this is the way to put in any other value."
    };
    (human_readable) => {
        "It is off by default, as for the bytes of the `bson` crate."
    };
    ($other:ident) => {
        ""
    };
}

pub(crate) use about;
