//! Format-specific text for the documentation of the shared entry points.

/// Expands to the text for a topic. See `bjson_api::about_any_format!` for the topics.
#[deny(unused_macro_rules, reason = "every topic is used, so an unused rule is a mistyped one")]
macro_rules! about {
    (fence) => {
        ""
    };
    (name) => {
        "Smile"
    };
    (sample) => {
        r#"b":)\x0a\x01\xfa\x81id\xce\xfb""#
    };
    (two_documents) => {
        r#"b":)\x0a\x01\xfa\x81id\xce\xfb\xfa\x40\xd0\xfb""#
    };
    (typed_seven) => {
        r#"{"$numberInt":"7"}"#
    };
    (lost_json) => {
        r#"{"id":{"$date":"2020-01-02T03:04:05Z"}}"#
    };
    (kept_json) => {
        r#"{"id":"2020-01-02T03:04:05Z"}"#
    };
    (types) => {
        "Beyond JSON's types, Smile has 32-bit floats, bytes, [`BigInt`] and [`BigDecimal`]."
    };
    (from_json) => {
        "Jackson writes exactly the same bytes when it copies the text with the same options."
    };
    (to_json) => {
        "Bytes, NaN and the infinities get a wrapper like `{\"$binary\":…}`. If losses are \
         allowed, they become plain JSON instead."
    };
    (lookups) => {
        "Smile's containers have no lengths, so a lookup scans the values before it."
    };
    (repeated_keys) => {
        "If a key is repeated, `get` finds the first member."
    };
    (streams) => {
        "The documents of a stream share one header and their string tables, unless \
         [`Options::separate`] makes each one self-contained. Readers accept both kinds."
    };
    (document_bytes) => {
        "Its bytes have no header and may refer to the strings of earlier documents, so they \
         cannot be read on their own."
    };
    (edits) => {
        "The document is re-encoded with the format settings in the options."
    };
    (human_readable) => {
        "It is off by default, but Jackson writes the text form."
    };
    ($other:ident) => {
        bjson_api::about_any_format!($other)
    };
}

pub(crate) use about;
