//! Tests tables with unusual values, empty tables, and tables with misleading file names.

use crate::tables::tables;
use crate::{bjson, stored, typed, within};
use std::fs;

#[test]
fn csv_keeps_nan_and_the_infinities() {
    let expected = "a,b,c,l\nNaN,Infinity,-Infinity,\"[\"\"NaN\"\",\"\"-Infinity\"\"]\"";
    for kind in ["$numberDouble", "$numberDecimal"] {
        let [nan, high, low] =
            ["NaN", "Infinity", "-Infinity"].map(|word| format!(r#"{{"{kind}":"{word}"}}"#));
        let json = format!(r#"{{"a":{nan},"b":{high},"c":{low},"l":[{nan},{low}]}}"#);
        assert_eq!(bjson("--to csv", typed("bson", &json)).text(), expected);
        assert_eq!(bjson("--to csv --fields a,b,c,l", &json).text(), expected);
    }
    let json5 = "{a:NaN,b:Infinity,c:-Infinity,l:[NaN,-Infinity]}";
    assert_eq!(bjson("--to csv --from json5", json5).text(), expected);
}

#[test]
fn both_passes_of_csv_skip_the_same_documents() {
    for bad in [r#""z":1,"z":2"#, r#""z":{"y":1,"y":2}"#, r#""z":"\ud800""#] {
        let lines = format!("{{\"a\":1}}\n{{\"a\":2,{bad}}}\n{{\"a\":3,\"late\":\"here\"}}\n");
        let csv = bjson("--keep-going --limit 2 --to csv", lines).fails(1, &["1 bad", "$.z"]);
        assert_eq!(csv.lines(), "a,late\n1,\n3,here");
        assert!(!csv.said.contains("no column") && !csv.said.contains("Rust"), "{}", csv.said);
    }
    let mixed = "{\"m\":1}\n{\"m\":{\"k\":1,\"k\":2}}\n{\"m\":[{\"k\":1,\"k\":2}]}\n";
    let csv = bjson("--keep-going --to csv", mixed).fails(1, &["1 bad", "$.m.k"]);
    assert_eq!(csv.lines(), "m\n1\n\"[{\"\"k\"\":1,\"\"k\"\":2}]\"");
    bjson("--to csv --fields a", r#"{"a":"\ud800"}"#).fails(1, &["UTF-8 text", "--lossy"]);
}

#[test]
fn no_row_of_csv_is_a_blank_line() {
    assert_eq!(bjson("--to csv", r#"{" ":"  "} {" ":"x"}"#).text(), "\" \"\n\"  \"\nx");
}

#[test]
fn a_duplicate_key_on_the_path_of_a_field_is_an_error_with_its_path() {
    for table in tables() {
        for (fields, json, path) in [
            ("a", r#"{"a":1,"a":2}"#, "($.a)"),
            ("u.b", r#"{"u":1,"u":{"b":2}}"#, "($.u)"),
            ("l.b", r#"{"l":[{"b":1,"b":2}]}"#, "($.l[0].b)"),
        ] {
            bjson(&format!("--to {table} --fields {fields}"), json).fails(1, &["twice", path]);
        }
    }
    assert_eq!(bjson("--fields a", r#"{"a":1,"a":2}"#).text(), r#"{"a":1,"a":2}"#);
}

#[test]
fn a_document_that_lacks_the_path_keeps_its_row() {
    let json = r#"{"b":0} {"a":{"x":1}} {"b":0} {"a":{"x":2}}"#;
    let csv = bjson("get $.a --to csv", json).fails(1, &["2 of 4"]);
    assert_eq!(csv.lines(), "x\n\"\"\n1\n\"\"\n2");
    for table in tables() {
        let rows = bjson(&format!("--to {table}"), r#"null {"x":1} null"#).bytes();
        assert_eq!(bjson(&format!("get $.a --limit 3 --to {table}"), json).out, rows);
    }
}

#[test]
fn an_empty_table_gets_one_warning() {
    for table in tables() {
        for fields in ["", " --fields i"] {
            let empty = bjson(&format!("--to {table} --where @.i>1{fields}"), r#"{"i":1}"#);
            assert_eq!(empty.fails(0, &["no rows"]).said.lines().count(), 1);
        }
    }
    assert_eq!(bjson("--where @.i>1 --fields i", r#"{"i":1}"#).text(), "");
}

#[test]
fn a_file_named_like_a_table_is_not_taken_for_something_else() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.bson"), stored("bson", r#"{"i":0}"#)).unwrap();
    for table in tables() {
        within(&folder, &format!("edit set $.i 1 a.bson -o e.{table}"), "").fails(0, &["despite"]);
        within(&folder, &format!("schema a.bson -o s.{table}"), "").fails(0, &["despite"]);
        within(&folder, &format!("a.bson -o t.{table}"), "").bytes();
        within(&folder, &format!("t.{table}"), "").fails(1, &["only written"]);
    }
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_warns_of_an_object_that_looks_like_a_wrapper_in_json_text() {
    let dump = |object| stored("bson", &format!(r#"{{"v":[1,{object}]}}"#));
    let look_alike = r#"{"v":[1,{"$map":[["$date","2020-01-02T03:04:05Z"]]}]} {"v":[2]}"#;
    let mut json = bjson("--from typed-json --to json", look_alike).out;
    json.extend(br#"{"v":[{"$date":"soon"}]}"#);
    bjson("--from json --to parquet", json).fails(0, &["in 1 document, a stored object looks"]);
    let real = typed("bson", r#"{"v":[1,{"$date":"2020-01-02T03:04:05Z"}]}"#);
    for input in [real, dump(r#"{"a":1}"#)] {
        assert_eq!(bjson("--to parquet", input).fails(0, &["mixed"]).said.lines().count(), 1);
    }
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_has_the_same_long_fractions_from_sqlite_as_from_text() {
    let json = r#"{"a":[90071992547409.93,0.5],"b":1e400,"c":1e-400}"#;
    let from_text = bjson("--to parquet", json).fails(0, &["$.b", "$.c"]);
    assert_eq!(bjson("--to parquet --from sqlite", stored("sqlite", json)).out, from_text.out);
}
