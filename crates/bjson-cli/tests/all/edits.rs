//! `edit`, in every format and on streams.

use crate::{FORMATS, bjson, bjson_with, stored, typed};

#[test]
fn the_output_has_the_format_of_the_input() {
    for format in FORMATS.into_iter().chain(["json"]) {
        let bytes = stored(format, r#"{"a":[1],"b":2}"#);
        for (edit, json) in [
            ("set $.a[#] 2.5", r#"{"a":[1,2.5],"b":2}"#),
            ("insert $.b 3", r#"{"a":[1],"b":2}"#),
            ("replace $.b \"x\"", r#"{"a":[1],"b":"x"}"#),
            ("remove $.a", r#"{"b":2}"#),
            ("patch {a:null,c:{d:1}}", r#"{"b":2,"c":{"d":1}}"#),
        ] {
            let edited = bjson(&format!("edit {edit}"), &bytes).bytes();
            assert_eq!(
                (&*bjson("detect", &edited).text(), &*bjson("convert", &edited).text()),
                (format, json)
            );
        }
    }
    assert_eq!(
        bjson("edit set $.n 1e2", r#"{"p":1.50,"s":"\u00e9"}"#).text(),
        r#"{"p":1.50,"s":"\u00e9","n":1e2}"#
    );
}

#[test]
fn a_stream_keeps_its_form_and_the_documents_that_are_not_chosen() {
    let before = r#"{"id":1,"card":"x"} {"id":2,"card":"x"} {"id":3,"card":"x"}"#;
    let after = r#"{"id":1,"card":"x"} {"id":2,"card":null} {"id":3,"card":"x"}"#;
    for format in [
        "json",
        "bson",
        "smile",
        "smile --smile-shared-values --smile-end-marker",
        "smile --smile-separate --smile-no-shared-names",
        "fj2 --dubbo",
    ] {
        let edited = bjson("edit set $.card null --where @.id==2", stored(format, before)).bytes();
        assert_eq!(edited, stored(format, after), "{format}");
    }
}

#[test]
fn the_argument_may_have_wrappers_and_the_rest_keeps_its_types() {
    let date = r#"{"$date":"2020-01-02T03:04:05Z"}"#;
    let document = |extra: &str| format!(r#"{{"n":{{"$numberLong":"1"}}{extra}}}"#);
    let (before, after) = (document(""), document(&format!(r#","at":{date}"#)));
    for format in ["bson", "fj2", "typed-json"] {
        let edited =
            bjson_with(&["edit", "set", "$.at", date, "--from", format], typed(format, &before));
        assert_eq!(edited.bytes(), typed(format, &after));
    }
    assert_eq!(bjson_with(&["edit", "set", "$.at", date], &before).text(), after);
}

#[test]
fn an_edit_that_would_redirect_a_reference_is_refused() {
    let shared = typed("fj2", r#"{"a":[{"n":1},{"n":2}],"b":{"$reference":"$.a[1]"}}"#);
    assert!(bjson("edit remove $.a[0]", &shared).fails(1, &["reference"]).out.is_empty());
    assert_eq!(bjson("get $.b", bjson("edit set $.c 1", &shared).bytes()).text(), r#"{"n":2}"#);
}

#[test]
fn json5_comes_out_as_json_and_says_so() {
    let edited = bjson("edit set $.a 2", "{a:1, /* note */ b:0x10}").fails(0, &["comments"]);
    assert_eq!(edited.lines(), r#"{"a":2,"b":16}"#);
}

#[test]
fn input_that_is_valid_sqlite_is_sqlite() {
    assert_eq!(
        bjson("edit set $ 7 --out-hex", "3456").fails(0, &["printable text"]).lines(),
        "d3000137"
    );
}

#[test]
fn a_fraction_for_java_gets_the_type_of_the_number_that_it_replaces() {
    let item = |members: &str| {
        typed("fj2", &format!(r#"{{"$typed":{{"name":"shop.Item","value":{{{members}}}}}}}"#))
    };
    let decimal = |text: &str| format!(r#"{{"$numberDecimal":"{text}"}}"#);
    // In typed JSON a bare fraction is a double.
    let members = |price: &str, tax: &str, rates: &str| {
        format!(r#""price":{price},"tax":{},"rates":[{rates}]"#, decimal(tax))
    };
    let before = item(&members("19.9", "1.5", "0.5"));
    for (edit, after) in [
        ("set $.price 29.9", members("29.9", "1.5", "0.5")),
        ("replace $.tax 2.50", members("19.9", "2.50", "0.5")),
        ("insert $.rates[#] 0.7", members("19.9", "1.5", "0.5,0.7")),
        ("patch {price:1.1,tax:2.2,rates:[3.3,4.4]}", members("1.1", "2.2", "3.3,4.4")),
        (&format!("set $.price {}", decimal("29.9")), members(&decimal("29.9"), "1.5", "0.5")),
        ("replace $.none 2.5", members("19.9", "1.5", "0.5")),
    ] {
        assert_eq!(bjson(&format!("edit {edit}"), &before).bytes(), item(&after), "{edit}");
    }
    let guessed = bjson("edit set $.new 2.5", item("")).fails(0, &["warning", "$numberDouble"]);
    assert_eq!(guessed.out, item(&format!(r#""new":{}"#, decimal("2.5"))));
    assert_eq!(bjson("edit set $.new 2.5 --fj2-doubles", item("")).bytes(), item(r#""new":2.5"#));
    let plain = bjson("edit set $.new 2.5", stored("fj2", "{}")).bytes();
    assert_eq!(plain, stored("fj2", r#"{"new":2.5}"#));
}

#[test]
fn a_patch_of_an_export_gives_what_a_patch_of_its_dump_gives() {
    let export =
        r#"{"n":{"$numberLong":"5"},"at":{"$date":"2020-01-02T03:04:05Z"},"o":{"a":1},"z":1}"#;
    for patch in [
        r#"{"n":{"$numberDecimal":"1.50"}}"#,
        r#"{"at":{"x":1}}"#,
        r#"{"at":{},"o":{}}"#,
        r#"{"at":{"$date":"2021-01-02T03:04:05Z"},"z":null}"#,
        r#"{"o":{"$oid":"65a1b2c3d4e5f60718293a41"}}"#,
        r#"{"o":{"b":{"$numberLong":"2"}}}"#,
    ] {
        let edit = format!("edit patch {patch}");
        let from_text = bjson("convert --to bson", bjson(&edit, export).bytes()).bytes();
        assert_eq!(from_text, bjson(&edit, typed("bson", export)).bytes(), "{patch}");
    }
    let as_objects =
        bjson(r#"edit patch {"n":{"x":1}} --from json"#, r#"{"n":{"$numberLong":"5"}}"#);
    assert_eq!(as_objects.text(), r#"{"n":{"$numberLong":"5","x":1}}"#);
    let deep = |inner: &str| format!("{}{inner}{}", r#"{"a":"#.repeat(998), "}".repeat(998));
    let patched =
        bjson(&format!("edit patch {}", deep(r#"{"$minKey":1}"#)), deep(r#"{"$maxKey":1}"#));
    assert_eq!(patched.text(), deep(r#"{"$minKey":1}"#));
}

#[test]
fn a_patch_of_text_drops_no_null_from_a_scope() {
    let code = r#"{"$code":"f","$scope":{"a":{"b":null}}}"#;
    let with_code = format!(r#"{{"c":{code}}}"#);
    assert!(
        bjson(&format!("edit patch {with_code}"), "{}").fails(1, &["$scope", "set"]).out.is_empty()
    );
    assert_eq!(bjson(&format!("edit set $.c {code}"), "{}").text(), with_code);
    let without_null = with_code.replace("null", "1");
    assert_eq!(bjson(&format!("edit patch {without_null}"), "{}").text(), without_null);
}

#[test]
fn no_key_is_added_to_a_wrapper_in_text() {
    let export = r#"{"at":{"$date":"2020-01-02T03:04:05Z"}}"#;
    let java = r#"{"$typed":{"name":"a.B","value":{"n":1}}}"#;
    for (edit, text) in [("set $.at.x 1", export), ("insert $.m 2", java), ("patch {n:2}", java)] {
        assert!(
            bjson(&format!("edit {edit}"), text).fails(1, &["wrapper", "--from"]).out.is_empty()
        );
    }
    assert_eq!(bjson("edit set $.$typed.value.n 2", java).text(), java.replace('1', "2"));
    let edited = bjson("edit set $.n 2 --from typed-json", java).bytes();
    assert_eq!(bjson("convert --plain", edited).text(), r#"{"n":2}"#);
}

#[test]
fn what_the_shell_prints_is_edited_with_its_types() {
    let edited = bjson("edit set $.n 2", "{ _id: ObjectId('65a1b2c3d4e5f60718293a41'), n: 1 }");
    assert_eq!(
        edited.fails(0, &["typed-json"]).lines(),
        r#"{"_id":{"$oid":"65a1b2c3d4e5f60718293a41"},"n":2}"#
    );
}

#[test]
fn indented_json_stays_indented() {
    let edited = bjson("edit set $.a[0] 2", "{\n  \"a\": [\n    1\n  ]\n}\n");
    assert_eq!(edited.text(), "{\n  \"a\": [\n    2\n  ]\n}");
}

#[test]
fn the_way_out_is_one_that_edit_has() {
    let dump = stored("bson", r#"{"a":{"b":1}}"#);
    let said =
        bjson("edit set $.a 123456789012345678901234567890", &dump).fails(1, &["no losses"]).said;
    assert!(!said.contains("--lossy allows"), "{said}");
    bjson("edit remove $.a[*].b", &dump).fails(2, &["no wildcards"]);
    assert_eq!(bjson("edit remove $.*.b", &dump).fails(0, &["no wildcards"]).out, dump);
}
