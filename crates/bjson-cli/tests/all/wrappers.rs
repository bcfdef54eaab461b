//! Tests that the command can read back what it prints.

use crate::{bjson, case, on_case, stored, typed};

const EXPORT: &str =
    r#"{"_id":{"$oid":"65a1b2c3d4e5f60718293a4b"},"at":{"$date":"2020-01-02T03:04:05Z"}}"#;

#[test]
fn a_wrapper_means_its_type_only_if_the_target_holds_it() {
    assert_eq!(on_case("bson/export.json --to bson").bytes(), typed("bson", EXPORT));
    for format in ["smile", "sqlite", "json"] {
        let converted = on_case(&format!("bson/export.json --to {format}")).bytes();
        assert_eq!(converted, stored(format, EXPORT));
        assert_eq!(bjson("convert", converted).text(), EXPORT);
    }
    let java = r#"{"$typed":{"name":"a.B","value":{"$map":[[1,{"$localDate":"2020-01-02"}]]}}}"#;
    assert_eq!(bjson("convert --to fj2", java).bytes(), typed("fj2", java));
}

#[test]
fn the_first_wrapper_may_come_after_the_sample() {
    let plain = "{\"n\":1}\n".repeat(200_000);
    let dump = bjson("convert --to bson", plain + EXPORT).bytes();
    assert!(dump.ends_with(&typed("bson", EXPORT)));
}

#[test]
fn json_to_json_changes_nothing_and_look_alikes_stay_objects() {
    let json = r#"{"a":{"$numberLong":"5"},"b":{"$date":1},"c":1.50,"d":"\u00e9","e":{"$oid":"65A1B2C3D4E5F60718293A4B"}}"#;
    assert_eq!(bjson("convert", json).text(), json);
    let alike =
        r#"{"a":{"$date":"soon"},"b":{"$regex":"^a"},"c":{"$char":"x"},"d":{"$reference":1}}"#;
    for format in ["bson", "fj2"] {
        let outcome =
            bjson(&format!("convert --to {format}"), alike).fails(0, &["malformed wrapper"]);
        assert_eq!(outcome.out, stored(format, alike));
    }
    let pipeline = case("bson/map-pipeline.bson");
    assert_eq!(bjson("convert --to bson", bjson("convert", &pipeline).bytes()).bytes(), pipeline);
    let view = String::from_utf8(case("bson/map-pipeline.json")).unwrap();
    assert_eq!(bjson("convert --to typed-json", typed("bson", &view)).text(), view.trim());
}

#[test]
fn named_json_stays_plain_and_says_so_once() {
    let outcome = bjson("convert --from json --to bson", [EXPORT; 3].join("\n"))
        .fails(0, &["warning", "--from"]);
    assert_eq!(outcome.said.lines().count(), 1);
    let back = bjson("get $._id.$oid --limit 1", &outcome.out).text();
    assert_eq!(back, r#""65a1b2c3d4e5f60718293a4b""#);
    bjson("convert", &outcome.out).fails(0, &["looks exactly like a wrapper", "--to typed-json"]);
    bjson("convert --from json --to smile", EXPORT).bytes();
}

#[test]
fn legacy_forms_need_no_flag_and_extensions_select_typed_json() {
    let modern = r#"{"at":{"$date":"2020-01-02T03:04:05Z"},"b":{"$binary":{"base64":"AQI=","subType":"00"}},"z":{"$date":"2020-01-02T02:04:05Z"}}"#;
    for flags in ["", " --legacy-json", " --from typed-json"] {
        assert_eq!(
            on_case(&format!("bson/legacy.json --to bson{flags}")).bytes(),
            typed("bson", modern)
        );
    }
    assert_eq!(on_case("detect bson/canonical.ejson").text(), "typed-json");
    assert_eq!(on_case("detect bson/export.json --legacy-json").text(), "typed-json");
    on_case("bson/canonical.ejson --to smile").fails(1, &["ObjectId", "--lossy"]);
    let fine = r#"{"at":{"$date":"2020-01-02T03:04:05.0000001Z"}}"#;
    for from in ["", " --from typed-json"] {
        bjson(&format!("convert --to bson{from}"), fine).fails(1, &["millisecond", "--lossy"]);
    }
}

#[test]
fn a_bare_fraction_under_a_class_name_gets_one_warning() {
    let bean = r#"{"$typed":{"name":"a.B","value":{"price":19.9,"tax":1.5}}}"#;
    let outcome = bjson("convert --to fj2", bean).fails(0, &["warning", "--to typed-json"]);
    assert_eq!(outcome.said.lines().count(), 1);
    bjson("convert --to fj2", r#"{"price":19.9}"#).bytes();
}

#[test]
fn the_mongodb_shell_is_read() {
    let json = r#"{"_id":{"$oid":"65a1b2c3d4e5f60718293a4b"},"at":{"$date":"2020-01-02T03:04:05Z"},"n":{"$numberLong":"7"}}"#;
    for name in ["shell.txt", "shell-old.json"] {
        assert_eq!(on_case(&format!("bson/{name} --to bson")).bytes(), typed("bson", json));
        let printed = on_case(&format!("bson/{name}")).bytes();
        assert_eq!(bjson("get $.at --plain --raw", printed).text(), "2020-01-02T03:04:05Z");
    }
    let two = "{ a: /[}'\"]/i, n: Long('1') }\n{ a: 2 }";
    assert_eq!(bjson("validate", two).text(), "valid shell, 2 documents");
}

#[test]
fn numbers_do_not_change_silently() {
    assert!(on_case("smile/float-0.1.smile").text().contains("0.1"));
    assert!(!on_case("smile/float-0.1.smile").text().contains("0.10"));
    on_case("smile/decimal-90071992547409.93.smile --to ydb").fails(1, &["decimal", "--lossy"]);
}

#[test]
fn plain_and_raw_give_json_that_a_person_can_use() {
    assert_eq!(
        bjson("convert --plain", typed("bson", EXPORT)).text(),
        r#"{"_id":"65a1b2c3d4e5f60718293a4b","at":"2020-01-02T03:04:05Z"}"#
    );
    let shared = typed(
        "fj2",
        r#"{"$typed":{"name":"a.B","value":{"x":{"s":"a\"\n"},"y":{"$reference":"$.x"}}}}"#,
    );
    assert_eq!(
        bjson("convert --plain", &shared).text(),
        r#"{"x":{"s":"a\"\n"},"y":{"s":"a\"\n"}}"#
    );
    assert_eq!(bjson("get $.y", &shared).text(), r#"{"s":"a\"\n"}"#);
    assert_eq!(bjson("get $.y.s --raw", &shared).bytes(), b"a\"\n\n");
    bjson("convert --plain --to bson", &shared).fails(2, &["json"]);
}

#[test]
fn a_reference_keeps_its_meaning_under_a_new_root() {
    let shared = typed("fj2", r#"{"x":[1],"part":{"x":[2],"y":{"$reference":"$.x"}}}"#);
    let part = bjson("get $.part --to fj2", &shared).bytes();
    assert_eq!(bjson("convert --plain", part).text(), r#"{"x":[2],"y":[1]}"#);
    let joined = bjson("convert --join --to fj2", &shared).bytes();
    assert_eq!(bjson("get $[0].part.y", joined).text(), "[1]");

    assert_eq!(bjson("get $.part", &shared).text(), r#"{"x":[2],"y":[1]}"#);
    assert_eq!(bjson("query $.part", &shared).text(), r#"{"x":[2],"y":[1]}"#);
    assert_eq!(bjson("convert --join", &shared).text(), r#"[{"x":[1],"part":{"x":[2],"y":[1]}}]"#);
    let part = bjson("get $.part --to typed-json", &shared).bytes();
    assert_eq!(bjson("convert --plain --from typed-json", part).text(), r#"{"x":[2],"y":[1]}"#);
    let items = typed("fj2", r##"[{"n":1},{"$reference":"$[0]"},{"m":{"$reference":"#-1"}}]"##);
    assert_eq!(bjson("convert --split", items).text(), "{\"n\":1}\n{\"n\":1}\n{\"m\":{\"n\":1}}");
}

#[test]
fn a_reference_in_a_key_is_expanded_too() {
    let shared = typed("fj2", r#"{"a":[1,2],"c":{"$map":[[{"$reference":"$.a"},3]]}}"#);
    assert_eq!(bjson("convert --plain", &shared).text(), r#"{"a":[1,2],"c":{"[1, 2]":3}}"#);
    assert_eq!(bjson("get $.c", &shared).text(), r#"{"$map":[[[1,2],3]]}"#);
}

#[test]
fn a_cycle_under_a_new_root_is_never_silent() {
    let json = r#"{"child":{"parent":{"$reference":"$"}}}"#;
    let cycle = typed("fj2", json);
    let child = bjson("get $.child", &cycle).fails(0, &["warning", "reference"]);
    assert_eq!(child.lines(), r#"{"parent":{"$reference":"$"}}"#);
    bjson("get $.child --to fj2", &cycle).fails(1, &["reference"]);
    // Selecting the whole document does not change the root.
    for whole in ["convert", "get $", "query $"] {
        assert_eq!(bjson(whole, &cycle).text(), json);
        assert_eq!(bjson(&format!("{whole} --to fj2"), &cycle).bytes(), cycle);
    }
}

#[test]
fn raw_binary_in_a_bulk_request_gets_a_warning() {
    bjson("convert --to smile --smile-separate --smile-raw-binary", "{}")
        .fails(0, &["warning", "FF"]);
}

#[test]
fn a_malformed_wrapper_stays_an_object_with_a_warning() {
    for wrapper in [
        r#"{"$date":"2020-01-02T03:04:05"}"#,
        r#"{"$oid":"65a1"}"#,
        r#"{"$numberLong":7}"#,
        r#"{"$numberInt":"1","more":2}"#,
        r#"{"$type":"00","$binary":"!"}"#,
        r#"{"$code":1}"#,
    ] {
        let json = format!(r#"{{"v":{wrapper}}}"#);
        let outcome = bjson("convert --to bson", &json).fails(0, &["malformed wrapper"]);
        assert_eq!(outcome.out, crate::stored("bson", &json));
        bjson("convert --where @.v==1", &json).fails(0, &["malformed wrapper"]);
        assert_eq!(bjson("convert", &json).text(), json);
    }
    let operators = r#"{"a":{"$map":{"input":1}},"b":{"$gt":1},"c":{"$type":"string"}}"#;
    assert_eq!(bjson("convert --to bson", operators).bytes(), crate::stored("bson", operators));
}

#[test]
fn a_nan_that_becomes_null_in_sqlite_is_reported() {
    let null = crate::stored("sqlite", r#"{"a":null,"b":1}"#);
    let outcome =
        bjson("convert --to sqlite", "{a:NaN,b:1}").fails(0, &["NaN was written as null"]);
    assert_eq!(outcome.out, null);
    assert_eq!(
        bjson("convert --to sqlite --lossy", "{a:NaN,b:1}").fails(0, &["lost", "$.a"]).out,
        null
    );
    assert_eq!(bjson("get $.b --to sqlite", "{a:NaN,b:1}").bytes(), crate::stored("sqlite", "1"));
}

#[test]
fn words_and_control_characters_from_other_writers_of_sqlite_are_read() {
    for (blob, json) in [
        ("4b364e614e", r#"[{"$numberDouble":"NaN"}]"#),
        ("ab962d496e66696e697479", r#"[{"$numberDouble":"-Infinity"}]"#),
        ("4b35696e66", r#"[{"$numberDouble":"Infinity"}]"#),
        ("6c27610927780a", r#"{"a\t":"x\n"}"#),
    ] {
        assert_eq!(bjson("convert --hex --from sqlite --to typed-json", blob).text(), json);
        bjson("validate --hex --from sqlite", blob).fails(1, &["SQLite"]);
    }
    let edited = bjson("edit set $.id 8 --hex --from sqlite --out-hex", "bc27696413371776364e614e");
    assert_eq!(edited.lines(), "bc27696413381776364e614e");
}
