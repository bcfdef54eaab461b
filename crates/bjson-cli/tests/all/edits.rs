//! Tests `edit` in every format and on streams.

use crate::{FORMATS, bjson, bjson_with, stored, typed};

#[test]
fn the_output_has_the_format_of_the_input() {
    for format in FORMATS.into_iter().chain(["json"]) {
        let bytes = stored(format, r#"{"a":[1],"b":2}"#);
        for (edit, json) in [
            ("set $.a[#] 2.5", r#"{"a":[1,2.5],"b":2}"#),
            ("insert $.c 3", r#"{"a":[1],"b":2,"c":3}"#),
            ("rename $.b c", r#"{"a":[1],"c":2}"#),
            ("set $.a[*] 0", r#"{"a":[0],"b":2}"#),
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
        assert_eq!(bjson("edit insert $.b 3", &bytes).fails(0, &["changed nothing"]).out, bytes);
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
    ] {
        assert_eq!(bjson(&format!("edit {edit}"), &before).bytes(), item(&after), "{edit}");
    }
    assert_eq!(
        bjson("edit replace $.none 2.5", &before).fails(0, &["changed nothing"]).out,
        before
    );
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
        let (of_text, of_dump) = (bjson(&edit, export), bjson(&edit, typed("bson", export)));
        assert_eq!((of_text.status, &of_text.said), (0, &of_dump.said), "{patch}");
        assert_eq!(bjson("convert --to bson", of_text.out).bytes(), of_dump.out, "{patch}");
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
    let with_code = r#"{"c":{"$code":"f","$scope":{"a":{"b":null}}}}"#;
    assert_eq!(bjson(&format!("edit patch {with_code}"), "{}").text(), with_code);
}

#[test]
fn a_wrapper_in_text_is_its_value_and_its_own_keys_can_be_named_too() {
    let export = r#"{"at":{"$date":"2020-01-02T03:04:05Z"}}"#;
    assert_eq!(bjson("edit set $.at.x 1", export).fails(0, &["changed nothing"]).lines(), export);
    let later = export.replace("2020", "2021");
    for path in ["$.at", "$.at.$date"] {
        assert_eq!(
            bjson(&format!(r#"edit set {path} "2021-01-02T03:04:05Z""#), export).text(),
            later
        );
    }
    for edit in ["set $.at.$date true", "remove $.at.$date", "rename $.at.$date x"] {
        assert!(
            bjson(&format!("edit {edit}"), export)
                .fails(1, &["wrapper", "--from json"])
                .out
                .is_empty()
        );
    }
    assert_eq!(bjson("edit remove $.at.$date --from json", export).text(), r#"{"at":{}}"#);
    assert_eq!(
        bjson("get $.at.$date --to smile", export).bytes(),
        stored("smile", r#""2020-01-02T03:04:05Z""#)
    );

    let java = r#"{"$typed":{"name":"a.B","value":{"n":1}}}"#;
    for edit in ["set $.n 2", "patch {n:2}", "set $.$typed.value.n 2"] {
        assert_eq!(bjson(&format!("edit {edit}"), java).text(), java.replace('1', "2"));
    }
    for path in ["$.n", "$.$typed.value.n", "$['n']"] {
        assert_eq!(bjson(&format!("get {path}"), java).text(), "1");
    }
}

#[test]
fn what_the_shell_prints_is_edited_with_its_types() {
    let edited =
        bjson("edit set $.n 2", "{ _id: ObjectId('65a1b2c3d4e5f60718293a41'), n: 1, m: Long(7) }");
    assert_eq!(
        edited.fails(0, &["the output is JSON"]).lines(),
        r#"{"_id":{"$oid":"65a1b2c3d4e5f60718293a41"},"n":2,"m":{"$numberLong":"7"}}"#
    );
}

#[test]
fn a_new_value_looks_like_the_text_around_it() {
    for (before, after) in [
        (r#"{"a": 1.50, "b": [ 1 ]}"#, r#"{"a": 1.50, "b": [ 1 ], "c": {"d": [1, 2]}}"#),
        (
            "{\r\n\t\"a\": 1\r\n}",
            "{\r\n\t\"a\": 1,\r\n\t\"c\": {\r\n\t\t\"d\": [\r\n\t\t\t1,\r\n\t\t\t2\r\n\t\t]\r\n\t}\r\n}",
        ),
    ] {
        assert_eq!(bjson("edit set $.c.d [1,2]", before).text(), after);
    }
}

#[test]
fn with_split_each_item_is_edited_and_the_output_is_an_array() {
    let before = r#"[{"id":1,"e":"a"},{"id":2,"e":"b"},{"id":3}]"#;
    for format in ["json", "sqlite", "smile", "fj2"] {
        for (edit, after) in [
            ("patch {e:null}", r#"[{"id":1},{"id":2},{"id":3}]"#),
            ("replace $.e 0 --where @.id>1", r#"[{"id":1,"e":"a"},{"id":2,"e":0},{"id":3}]"#),
        ] {
            let edited = bjson(&format!("edit {edit} --split"), stored(format, before)).bytes();
            assert_eq!(edited, stored(format, after), "{format} {edit}");
        }
    }
    let shared = r#"[{"n":1},{"$reference":"$[0]"}]"#;
    bjson("edit set $.n 2 --split --where @.n==1", shared).fails(1, &["reference"]);
}

#[test]
fn indented_json_stays_indented() {
    let edited = bjson("edit set $.a[0] 2", "{\n  \"a\": [\n    1\n  ]\n}\n");
    assert_eq!(edited.text(), "{\n  \"a\": [\n    2\n  ]\n}");
}

#[test]
fn hints_mention_only_options_that_edit_supports() {
    let dump = stored("bson", r#"{"a":{"b":1}}"#);
    let said =
        bjson("edit set $.a 123456789012345678901234567890", &dump).fails(1, &["no losses"]).said;
    assert!(!said.contains("--lossy allows"), "{said}");
    bjson("edit insert $.a[*].b 1", &dump).fails(2, &["one place"]);
    assert_eq!(bjson("edit remove $.*.b", &dump).fails(0, &["the key *", "[*]"]).out, dump);
}
