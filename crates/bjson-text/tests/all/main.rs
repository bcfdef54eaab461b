//! Tests for the lexers and the printer. Tests that need a binary format are in `bjson-testkit`.
#![allow(missing_docs, clippy::unwrap_used)]

mod ends;
mod errors;
mod modes;
mod printing;
mod shell;

use bjson_core::{Limits, Result, Source};
use bjson_text::{Mode, Printer, Syntax, TypedLexer};

fn lexer(text: &str, mode: Mode) -> TypedLexer<'_> {
    TypedLexer::with_mode(text, Syntax::default(), &Limits::new(), mode)
}

/// Prints all of `source`, as typed JSON if `TYPED` is true and as relaxed JSON otherwise.
fn print<'de, const TYPED: bool>(source: &(impl Source<'de> + Clone)) -> Result<String> {
    Printer::<TYPED>::to_string(0, false, |out| {
        let mut source = source.clone();
        out.copy(&mut source)?;
        source.finish()
    })
}

/// Converts `text` to typed JSON, which distinguishes a wrapper from an object that looks like one.
fn typed(text: &str, mode: Mode) -> String {
    print::<true>(&lexer(text, mode)).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Reads `text` as plain JSON and converts it to typed JSON.
fn as_plain(text: &str) -> String {
    print::<true>(&bjson_text::Lexer::new(text, Syntax::default(), &Limits::new())).unwrap()
}
