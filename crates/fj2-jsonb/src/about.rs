//! What the pages of the shared entry points say about this format.

/// The text on a topic; `bjson_api::about_any_format!` explains the topics.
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
        "It keeps Java's class names, references, keys that are no strings, big numbers, dates \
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
        "Containers have no lengths in bytes, so a lookup scans the values before it. Lookups \
         and accessors look through class names, which `class_name()` gives, and follow \
         references. To `kind()` a reference has a type of its own, so that a walk over all \
         values ends even in a cycle."
    };
    (repeated_keys) => {
        "Of several members with one key, `get` finds the first. A key that is no string is \
         known by its text."
    };
    (streams) => {
        "In a stream each document comes after its length, in four big-endian bytes, as Dubbo \
         sends it."
    };
    (document_bytes) => {
        "Its bytes include the length; [`Options::length_prefix`] reads them."
    };
    (edits) => {
        "Class names stay, and paths look through them. An edit is refused if it leads into a \
         reference, brings in a new one, or would change the value that one stands for. A reference to \
         a container that it lies in, like a child's to its parent, goes on meaning that container."
    };
    (human_readable) => {
        "It is off by default, but Java writes the text."
    };
    ($other:ident) => {
        ""
    };
}

pub(crate) use about;
