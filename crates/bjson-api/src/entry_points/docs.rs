//! Macros for writing documentation once and specializing it for each format.
//!
//! The format-specific text comes from the `about!` macro that is in scope. The attributes of
//! a module or a `use` can call a macro only by its path. To supply that path, put
//! `in (PATH):` before the other arguments.

/// Generates a tested example for the crate that is being compiled. Each token is one line:
/// either a string, or a bracketed list of the pieces that `doc_text!` accepts. Each `CALL`
/// piece is replaced by the text before `=>`.
#[doc(hidden)]
#[macro_export]
macro_rules! example {
    (($call:expr) => $($line:tt)*) => {
        $crate::more_example!(in (about): "# Examples", $call => $($line)*)
    };
    ($($line:tt)*) => {
        $crate::example!(("") => $($line)*)
    };
}

/// Generates an example that is introduced by a sentence instead of a heading.
#[doc(hidden)]
#[macro_export]
macro_rules! more_example {
    (in $about:tt: $sentence:literal, $call:expr => $($line:tt)*) => {
        concat!(
            "\n", $sentence, "\n```", $crate::doc_piece!($about, "", fence), "\n",
            $($crate::doc_piece!($about, $call, $line), "\n",)*
            "# Ok::<(), Box<dyn std::error::Error>>(())\n```"
        )
    };
    (in $about:tt: $sentence:literal => $($line:tt)*) => {
        $crate::more_example!(in $about: $sentence, "" => $($line)*)
    };
    ($sentence:literal => $($line:tt)*) => {
        $crate::more_example!(in (about): $sentence => $($line)*)
    };
}

/// Generates documentation text by joining these pieces:
///
/// - a string;
/// - `CRATE`, the name of the crate that is being compiled;
/// - `FORMAT`, the name of its format;
/// - `SAMPLE`, a byte string of the document `{"id":7}` in that format;
/// - any other word, which expands to the crate's `about!` text for that topic.
#[doc(hidden)]
#[macro_export]
macro_rules! doc_text {
    (in $about:tt: $($piece:tt)*) => {
        $crate::doc_piece!($about, "", [" " $($piece)*])
    };
    ($($piece:tt)*) => {
        $crate::doc_text!(in (about): $($piece)*)
    };
}

/// Expands one piece of `doc_text!` or `example!`.
#[doc(hidden)]
#[macro_export]
macro_rules! doc_piece {
    ($about:tt, $call:expr, CALL) => { $call };
    ($about:tt, $call:expr, CRATE) => { env!("CARGO_CRATE_NAME") };
    ($about:tt, $call:expr, FORMAT) => { $crate::doc_piece!($about, $call, name) };
    ($about:tt, $call:expr, SAMPLE) => { $crate::doc_piece!($about, $call, sample) };
    ($about:tt, $call:expr, [$($piece:tt)*]) => {
        concat!($($crate::doc_piece!($about, $call, $piece)),*)
    };
    ($about:tt, $call:expr, $text:literal) => { $text };
    (($($about:tt)*), $call:expr, $topic:ident) => { $($about)*!($topic) };
}

/// Expands every topic once, whichever features are on. A rule of `about!` that is still unused has
/// a mistyped name.
#[doc(hidden)]
#[macro_export]
macro_rules! use_every_topic {
    () => {
        $crate::use_every_topic!(
            name fence sample two_documents typed_seven lost_json kept_json types from_json to_json
            typed_json json5 lookups repeated_keys streams document_bytes edits human_readable
            exact_decimals
        );
    };
    ($($topic:ident)+) => {
        const _: &str = concat!($(about!($topic)),+);
    };
}

/// Lists every topic, with the text for a format that does not provide its own.
#[doc(hidden)]
#[macro_export]
macro_rules! about_any_format {
    (name) => {
        "this format"
    };
    // The attribute of each example's code block.
    (fence) => {
        "ignore"
    };
    // A byte string of `{"id":7}`.
    (sample) => {
        "bytes"
    };
    // A byte string of a stream of `{"id":7}` and `{"id":8}`.
    (two_documents) => {
        ""
    };
    // The typed JSON of the number 7 after it has been stored.
    (typed_seven) => {
        ""
    };
    // JSON text that the format can store only with a loss.
    (lost_json) => {
        ""
    };
    // What is left of `lost_json` after that loss.
    (kept_json) => {
        ""
    };
    // Optional sentences for the items or subjects that have these names.
    (types) => {
        ""
    };
    (from_json) => {
        ""
    };
    (to_json) => {
        ""
    };
    (typed_json) => {
        ""
    };
    (json5) => {
        ""
    };
    (lookups) => {
        ""
    };
    (repeated_keys) => {
        ""
    };
    (streams) => {
        ""
    };
    (document_bytes) => {
        ""
    };
    (edits) => {
        ""
    };
    (human_readable) => {
        ""
    };
    (exact_decimals) => {
        ""
    };
    ($other:ident) => {
        compile_error!(concat!("there is no documentation topic `", stringify!($other), "`"))
    };
}
