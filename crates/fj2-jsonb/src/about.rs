//! Format-specific text for the documentation of the shared entry points.

/// Expands to the text for a topic. See `bjson_api::about_any_format!` for the topics.
#[deny(unused_macro_rules, reason = "every topic is used, so an unused rule is a mistyped one")]
macro_rules! about {
    (fence) => {
        ""
    };
    (name) => {
        "fastjson2 JSONB"
    };
    (sample) => {
        r#"b"\xa6\x4bid\x07\xa5""#
    };
    (two_documents) => {
        r#"b"\0\0\0\x06\xa6\x4bid\x07\xa5\0\0\0\x06\xa6\x4bid\x08\xa5""#
    };
    (typed_seven) => {
        r#"{"$numberInt":"7"}"#
    };
    (lost_json) => {
        r#"{"id":{"$oid":"65a1b2c3d4e5f60718293a4b"}}"#
    };
    (kept_json) => {
        r#"{"id":"65a1b2c3d4e5f60718293a4b"}"#
    };
    (types) => {
        "It keeps Java's class names, references, non-string keys, big numbers, dates \
         and times."
    };
    (from_json) => {
        "As in Java, a fraction becomes a decimal, unless [`Options::fractions_as_doubles`] is \
         set."
    };
    (to_json) => {
        "Class names, references, dates and the like get a wrapper such as `{\"$typed\":…}`. If \
         losses are allowed, they become plain JSON instead."
    };
    (lookups) => {
        "Containers do not store their byte lengths, so a lookup scans the values before it. Lookups \
         and accessors look through class names, which `class_name()` returns, and follow \
         references. `kind()` reports a reference as its own type, so that a walk over all \
         values ends even if there is a cycle."
    };
    (repeated_keys) => {
        "If a key is repeated, `get` finds the first member. A key that is not a string is \
         matched by its text."
    };
    (streams) => {
        "In a stream, each document has a four-byte big-endian length prefix, as Dubbo \
         sends it."
    };
    (document_bytes) => {
        "Its bytes include the length prefix, so read them with [`Options::length_prefix`]."
    };
    (edits) => {
        "Class names are kept, and paths look through them. An edit is rejected if it leads into a \
         reference, adds a new one, or would change the value that one refers to. A reference to \
         an enclosing container, such as from a child to its parent, still refers to that container."
    };
    (human_readable) => {
        "It is off by default, but Java writes the text form."
    };
    ($other:ident) => {
        bjson_api::about_any_format!($other)
    };
}

pub(crate) use about;
