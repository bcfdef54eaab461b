//! Tests input with one document per line.

use crate::{FORMATS, bjson, case, stored};

#[test]
fn a_column_gives_a_line_for_each_row() {
    for flags in ["--hex", "--hex --rows", "--hex --from sqlite"] {
        let convert = |name| bjson(&format!("convert {flags}"), case(name)).text();
        assert_eq!(convert("sqlite/two-rows.hex"), "{\"a\":1}\n{\"a\":2}");
        assert_eq!(convert("sqlite/mixed-quote-rows.txt"), "{\"a\":1}\n\n{\"a\":2}");
    }
    bjson("convert", case("sqlite/mixed-quote-rows.txt")).fails(1, &["--hex"]);
    let column = "4C17611331\r\n\r\n7B2261223A327D\r\n{\"a\":\"it's\"}\r\n'{\"a\":\"it''s\"}'\r\n";
    assert_eq!(bjson("get $.a --hex --rows", column).text(), "1\n\n2\n\"it's\"\n\"it's\"");
    assert_eq!(bjson("convert --hex --rows", "NULL\n").bytes(), b"\n");
    assert_eq!(bjson("convert --hex --rows", "X'1331'\n1331\n").text(), "1\n1331");
    assert_eq!(
        bjson("convert --base64 --rows", "TBdhEzE=\nNULL\nTBdhEzI=").text(),
        "{\"a\":1}\n\n{\"a\":2}"
    );
}

#[test]
fn lines_that_are_valid_joined_stay_one_document() {
    assert_eq!(bjson("convert --hex", "4C1761\n1331\n").text(), r#"{"a":1}"#);
}

#[test]
fn hex_output_has_a_line_for_each_document_and_reads_back() {
    let lines = "{\"key\":1}\n{\"key\":2}";
    for format in FORMATS {
        let hex = bjson(&format!("convert --out-hex --to {format}"), lines).text();
        assert_eq!(hex.lines().last().unwrap(), hex::encode(stored(format, r#"{"key":2}"#)));
        for flags in ["--hex", "--hex --rows"] {
            assert_eq!(bjson(&format!("convert {flags}"), &hex).text(), lines, "{format}");
        }
    }
    let edited =
        bjson("edit set $.a 5 --hex --rows --out-hex", "4C17611331\nNULL\n4C17611332").text();
    assert_eq!(edited, "4c17611335\n\n4c17611335");
}

#[test]
fn a_bad_row_is_known_by_its_line() {
    let column = "4C17611331\n4C1761\n4C17611332\nzz\n4C17611333";
    assert_eq!(
        bjson("get $.a --hex --rows", column).fails(1, &["SQLite", "document 2"]).lines(),
        "1"
    );
    let outcome =
        bjson("get $.a --hex --rows --keep-going", column).fails(1, &["document 4", "2 bad"]);
    assert_eq!(outcome.lines(), "1\n\n2\n\n3");
    assert_eq!(bjson("get $.a --hex", column).fails(1, &["document 2"]).lines(), "1");
    bjson("convert --hex --rows --to bson", "4C17611331\nNULL").fails(0, &["no value", "left out"]);
}

#[test]
fn a_long_column_needs_no_flag_and_is_not_held_whole() {
    let column = "4C17611331\n".repeat(120_000);
    assert_eq!(
        bjson("validate --hex --max-document 1K", column).text(),
        "valid sqlite, 120000 documents"
    );
}

#[test]
fn json_lines_keep_their_blank_lines_only_as_rows() {
    let lines = "\r\n{a:1}\r\n\r\n[2]\r\n";
    assert_eq!(bjson("--rows --to fj2 --out-hex", lines).bytes(), b"\na64a6101a5\n\n9502\n");
    bjson("--to fj2 --out-hex", lines).fails(0, &["blank lines", "--rows"]);
    assert_eq!(bjson("--to fj2 --out-hex", "{\n\n}\r\n[2]\r\n").text(), "a6a5\n9502");
    bjson("convert --rows", "X'0C'\n").fails(1, &["--hex"]);
}

#[test]
fn text_cells_are_read_as_each_mode_of_the_shell_prints_them() {
    let column =
        "unistr('[\\u000a\"it''s \\\\t\"]')\n\"{\"\"a\"\":\n1}\"\n\"'[2]'\"\n'[3\nX'2B1334'\n";
    let outcome = bjson("convert --hex --rows --keep-going", column).fails(1, &["1 bad"]);
    assert_eq!(outcome.lines(), "[\"it's \\t\"]\n{\"a\":1}\n[2]\n\n[4]");
    bjson("convert --hex --rows", "X'0C'\n\"[1,2]\"\n").fails(0, &["two things", "quote("]);
}

#[test]
fn a_row_that_is_too_long_costs_only_its_line() {
    let column = format!("2B1331\n{}\n2B1332\n", "ab".repeat(2 << 20));
    let outcome = bjson("convert --hex --rows --keep-going --max-document 1K", column);
    assert_eq!(outcome.fails(1, &["too large", "1 bad"]).lines(), "[1]\n\n[2]");
}

#[test]
fn csv_quotes_need_no_hex() {
    let rows = "\"{\"\"a\"\":2}\"\n\"[1,\n2]\"\n\"[\\\"\"\n\"'x'\"\n\"\"\n";
    assert_eq!(bjson("convert --rows", rows).text(), "{\"a\":2}\n[1,2]\n\"[\\\"\"\n\"'x'\"\n\"\"");
    bjson("convert --rows", "\"[1,2]\"\n").fails(0, &["could mean two things"]);
}
