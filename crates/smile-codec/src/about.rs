//! What the pages of the shared entry points say about this format.

/// The text on a topic; `bjson_api::about_any_format!` explains the topics.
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
        "The bytes are those that Jackson writes when it copies the text with the same options."
    };
    (to_json) => {
        "Bytes, NaN and the infinities get a wrapper like `{\"$binary\":…}`. If losses are \
         allowed, they become plain JSON instead."
    };
    (lookups) => {
        "Smile's containers have no lengths, so a lookup scans the values before it."
    };
    (repeated_keys) => {
        "Of several members with one key, `get` finds the first."
    };
    (streams) => {
        "The documents of a stream share one header and their tables of strings, unless \
         [`Options::separate`] makes each stand alone. Both kinds are read."
    };
    (document_bytes) => {
        "Its bytes lack the header and may refer to the strings of earlier documents, so they \
         cannot be read alone."
    };
    (edits) => {
        "The document is written again with the switches of the options."
    };
    (human_readable) => {
        "It is off by default, but Jackson writes the text."
    };
    ($other:ident) => {
        ""
    };
}

pub(crate) use about;
