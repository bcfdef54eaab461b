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
    assert_eq!(bjson("edit set $ 7 --out-hex", "3456").text(), "d3000137");
}
