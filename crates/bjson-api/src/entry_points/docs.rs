//! The means to write a page once, and have it speak of each format.
//!
//! The facts come from the macro `about!` that is in scope. The attributes of a module or a `use` may
//! call a macro only by its path, which `in (PATH):` before the other arguments gives.

/// A tested example in the crate that is being compiled. Each token is a line: a string, or in
/// brackets the pieces that `doc_text!` takes. Each piece `CALL` becomes the text before `=>`.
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

/// An example after a sentence instead of the heading.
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

/// Text for a page, joined from these pieces:
///
/// - a string;
/// - `CRATE`, the name of the crate that is being compiled;
/// - `FORMAT`, the name of its format;
/// - `SAMPLE`, a byte string of the document `{"id":7}` in that format;
/// - any other word, for what the crate's `about!` says on that topic.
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

/// The text of one piece of `doc_text!` or `example!`.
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

/// What the pages say of a format that tells nothing about itself.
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
    (sample) => {
        "bytes"
    };
    // Any other topic is a sentence that may be left out, or a part of an example.
    ($topic:ident) => {
        ""
    };
}
