//! Checks that the scanner, which splits a stream into documents, agrees with the lexer about where
//! each value ends.

use bjson_core::{Capabilities, Limits, Source};
use bjson_text::{Grammar, Mode, Scanned, Syntax, TypedLexer, ValueScanner};

const PIECES: [&str; 16] =
    ["\"", "'", "`", "/", "*", "\\", "[", "]", "\n", "\u{2028}", "1", ",", "Code(", ")", "\r", ""];

#[test]
fn the_scanner_ends_each_value_where_the_lexer_does_in_one_piece_or_many() {
    let all = Capabilities::ALL;
    for (grammar, mode, least) in [
        (Grammar::Json, Mode::Detect(all), 5_000),
        (Grammar::Json5, Mode::Detect(all), 20_000),
        (Grammar::Shell, Mode::Shell(all), 40_000),
    ] {
        let syntax = Syntax { json5: grammar != Grammar::Json, ..Syntax::default() };
        let mut compared = 0;
        for choice in 0..PIECES.len().pow(5) {
            let piece = |place| PIECES[choice / PIECES.len().pow(place) % PIECES.len()];
            // The spaces move the pieces across the boundary between two blocks.
            let spaces = " ".repeat([0, 55, 56, 57, 58, 59, 60, 61, 62, 63, 64][choice % 11]);
            let text =
                ["[", &spaces, piece(0), piece(1), piece(2), piece(3), piece(4), "] '\"/"].concat();
            let mut lexer = TypedLexer::with_mode(&text, syntax, &Limits::new(), mode);
            if lexer.skip().is_err() {
                continue;
            }
            let expected = lexer.offset().map(Scanned::Value);
            let bytes = text.as_bytes();
            assert_eq!(ValueScanner::new(grammar).scan(bytes, true), expected, "{text:?}");
            let mut scanner = ValueScanner::new(grammar);
            let in_pieces = (1 + spaces.len()..=bytes.len())
                .find_map(|len| scanner.scan(&bytes[..len], len == bytes.len()));
            assert_eq!(in_pieces, expected, "{text:?}, a byte at a time");
            compared += 1;
        }
        assert!(compared > least, "{grammar:?}: only {compared} comparisons");
    }
}
