//! Text through the lexers and the printer. Tests that need a format are in `bjson-testkit`.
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

/// All of `source`, as typed JSON if `TYPED` and as relaxed JSON if not.
fn print<'de, const TYPED: bool>(source: &(impl Source<'de> + Clone)) -> Result<String> {
    Printer::<TYPED>::to_string(0, false, |out| {
        let mut source = source.clone();
        out.copy(&mut source)?;
        source.finish()
    })
}

/// The value of `text` as typed JSON, which tells a wrapper from an object that looks like one.
fn typed(text: &str, mode: Mode) -> String {
    print::<true>(&lexer(text, mode)).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The same for `text` read as plain JSON.
fn as_plain(text: &str) -> String {
    print::<true>(&bjson_text::Lexer::new(text, Syntax::default(), &Limits::new())).unwrap()
}
