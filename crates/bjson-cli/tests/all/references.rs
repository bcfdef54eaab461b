//! Tests that references mean the same in JSON text as in fastjson2 bytes.

use crate::{bjson, typed};

#[test]
fn each_command_gives_the_same_result_on_text_as_on_bytes() {
    let documents = [
        r#"{"a":[1],"b":{"c":{"$reference":"$.a"}}}"#,
        r#"{"a":[1],"b":{ "$reference" : "$.a" } , "b" : null}"#,
        r#"{"a":[{"c":[1]},{"c":{"$reference":"$.a.c"}}],"b":{"$reference":"$.a[1]"}}"#,
        r#"{"a":[{"c":[1]},{"c":[2]}],"b":{"c":{"$reference":"$.a.c"}}}"#,
        r#"{"a":[1],"b":{"c":{"$reference":"$"}}}"#,
        r#"{"a":[1],"b":{"$reference":"$.nowhere"}}"#,
        r##"[{"c":[1]},{"$reference":"$[0]"},{"b":{"$reference":"#-1"}}]"##,
    ];
    let commands = [
        "get $.b",
        "get $.b --lossy",
        "get $.b.c[0]",
        "get $.a --split",
        "query $..c",
        "query $..c --lossy",
        "query $[?@.c[0]==1]",
        "convert --plain",
        "convert --plain --lossy",
        "convert --join",
        "convert --split --plain",
        "query $[*]",
        "convert --split --plain --where @.c[0]==1",
    ];
    let mut successes = 0;
    for (text, command) in documents.iter().flat_map(|text| commands.map(|line| (text, line))) {
        let expected = bjson(&format!("{command} --from fj2"), typed("fj2", text));
        for from in ["", " --from typed-json"] {
            let found = bjson(&format!("{command}{from}"), text);
            assert_eq!(
                (found.status, found.lines()),
                (expected.status, expected.lines()),
                "{command}{from} on {text}: {}",
                found.said
            );
            successes += usize::from(found.status == 0 && !found.lines().is_empty());
        }
    }
    assert!(successes > 100, "only {successes} comparisons had output");
}

#[test]
fn with_from_json_a_reference_is_an_object() {
    let text = r#"{"a":[1],"b":{"$reference":"$.a"}}"#;
    assert_eq!(bjson("get $.b --from json", text).lines(), r#"{"$reference":"$.a"}"#);
}

#[test]
fn a_reference_with_several_candidates_is_a_reported_loss() {
    let stored = typed("fj2", r#"[{"v":[1]},{"v":[2]},{"v":{"$reference":"$.v"}}]"#);
    bjson("convert --plain --from fj2", &stored).fails(1, &["$.v", "several", "--lossy"]);
    let lossy = bjson("get $[2] --lossy --from fj2", &stored).fails(0, &["several", "null"]);
    assert_eq!(lossy.lines(), r#"{"v":null}"#);
}

#[test]
fn a_reference_late_in_an_array_that_is_read_item_by_item_is_never_silent() {
    let item = format!(r#"{{"pad":"{}"}},"#, "x".repeat(1000));
    let text = format!(r#"[{}[[1],{{"$reference":"$[0]"}}]]"#, item.repeat(5000));
    for plain in ["", " --plain"] {
        let split = bjson(&format!("convert --split --from typed-json{plain}"), &text);
        assert!(split.fails(0, &["warning", "reference"]).lines().ends_with(r#""$[0]"}]"#));
    }
    bjson("convert --split --from typed-json --to fj2 --dubbo", &text).fails(1, &["reference"]);
    assert!(bjson("query $[*]", &text).text().ends_with(r#"xx"}]"#));
}
