use crate::{lexer, print};
use bjson_core::{Capabilities, ErrorKind, Limit};
use bjson_text::Mode;

#[test]
fn a_syntax_error_has_its_line_and_column_in_every_mode() {
    let all = Capabilities::ALL;
    for mode in [Mode::Strict, Mode::Detect(all), Mode::Plain(all), Mode::Shell(all)] {
        for (text, line, column) in [
            ("{\n  \"é\": ?\n}", 2, 8),
            ("[1,\r\n2 3]", 2, 3),
            ("[\n\n\"a\\u\"]", 3, 3),
            ("[-]", 1, 2),
            ("{}\n]", 2, 1),
            ("[1,\n", 2, 1),
            ("{\"$oid\":\n\"65a1", 2, 6),
            ("{\"$map\":[[1,\n?]]}", 2, 1),
        ] {
            let error = print::<false>(&lexer(text, mode)).unwrap_err();
            assert_eq!(
                (error.line(), error.column()),
                (Some(line), Some(column)),
                "{text} {mode:?}"
            );
            assert!(error.to_string().contains(&format!("line {line}, column {column}")));
        }
    }
}

#[test]
fn typed_json_rejects_an_extended_json_key_outside_its_wrapper() {
    for text in [
        r#"{"$date":"soon"}"#,
        r#"{"$numberInt":1}"#,
        r#"{"a":1,"$oid":"65a1b2c3d4e5f60718293a4b"}"#,
        r#"{"a":1,"\u0024minKey":1}"#,
        r#"{"$code":"f()","$scope":1}"#,
        r#"{"$scope":{}}"#,
    ] {
        let error = print::<true>(&lexer(text, Mode::Typed)).unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::Invalid, Some(1)), "{text}");
    }
}

#[test]
fn a_big_number_beyond_the_limit_is_refused_or_stays_an_object() {
    let text = format!(r#"{{"$bigInteger":"{}"}}"#, "7".repeat(10_001));
    let error = print::<false>(&lexer(&text, Mode::Strict)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Digits));
    assert_eq!(print::<false>(&lexer(&text, Mode::Detect(Capabilities::ALL))).unwrap(), text);
}
