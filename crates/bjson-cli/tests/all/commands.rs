use crate::{FORMATS, JSON, bjson, stored};

#[test]
fn every_format_is_written_detected_validated_and_read() {
    for format in FORMATS {
        let bytes = stored(format, JSON);
        assert_eq!(bjson("detect", &bytes).text(), format);
        assert_eq!(bjson("validate", &bytes).text(), format!("valid {format}, 1 document"));
        assert_eq!(bjson("convert -", &bytes).text(), JSON);
        assert_eq!(bjson("get $.a[#-2]", &bytes).text(), "2.5");
        bjson(&format!("validate --from {format}"), &bytes[..bytes.len() - 1])
            .fails(1, &["at byte"]);
        assert!(bjson("get $.a[3]", &bytes).fails(1, &["nothing at $.a[3]"]).out.is_empty());
    }
}

#[test]
fn the_switches_reach_their_formats_and_are_ignored_by_others() {
    for (arguments, json, hex) in [
        ("smile --smile-shared-values", r#"["a","a"]"#, "3a290a03f8406101f9"),
        (
            "smile --smile-no-shared-names --smile-end-marker",
            r#"{"a":{"a":1}}"#,
            "3a290a00fa8061fa8061c2fbfbff",
        ),
        ("smile --smile-no-header", "1", "c2"),
        (
            "smile --smile-raw-binary",
            r#"{"$binary":{"base64":"/w==","subType":"00"}}"#,
            "3a290a05fd81ff",
        ),
        ("smile --smile-separate", "1 2", "3a290a01c2ff\n3a290a01c4ff"),
        ("fj2 --fj2-name-symbols", r#"{"a":1}"#, "a67f4a610001a5"),
        ("fj2 --fj2-length-prefix", "1 2", "0000000101\n0000000102"),
        ("ydb --ydb-allow-inf", "1e999", "81010000220000000402000000000000000000000000f07f"),
        ("bson --legacy-json", r#"{"a":{"$date":1}}"#, "10000000096100010000000000000000"),
        ("sqlite --smile-no-header --smile-shared-values --ydb-allow-inf", "true", "01"),
    ] {
        assert_eq!(
            bjson(&format!("convert --from typed-json --out-hex --to {arguments}"), json).text(),
            hex
        );
    }
    assert_eq!(bjson("convert --from json --to fj2 --fj2-doubles --out-hex", "1.0").text(), "b3");
    bjson("convert --to smile --smile-no-header --smile-shared-values", "[]")
        .fails(2, &["need the header"]);
    bjson("convert --hex --from smile", "c2").fails(1, &["--smile-no-header"]);
    bjson("convert --hex --from fj2", "79ff").fails(1, &["--fj2-symbols"]);
}

#[test]
fn a_loss_is_refused_with_its_flag_and_summed_up_with_it() {
    let json = "{\"id\":1}\n{\"id\":9007199254740993,\"n\":[9007199254740995]}";
    bjson("convert --join --to ydb", json)
        .fails(1, &["an integer that would be rounded", "document 2", "$[1].id", "--lossy"]);
    let lossy = bjson("convert --join --to ydb --lossy", json)
        .fails(0, &["lost: 2 × an integer", "the nearest double", "$[1].id"]);
    assert_eq!(bjson("get $[1].id", lossy.out).text(), "9007199254740992");
}

#[test]
fn many_documents_go_to_formats_that_hold_many_and_are_refused_by_the_others() {
    let lines = "{\"a\":1}\n{\"a\":2}";
    for format in ["bson", "smile", "fj2 --dubbo"] {
        assert_eq!(bjson("convert", stored(format, lines)).text(), lines);
        assert!(
            bjson("convert --single", stored(format, lines))
                .fails(1, &["document 2"])
                .out
                .is_empty()
        );
    }
    for (format, way_out) in
        [("sqlite", "--join"), ("ydb", "--join"), ("fj2", "--fj2-length-prefix")]
    {
        assert!(
            bjson(&format!("convert --to {format}"), lines)
                .fails(1, &["can store only one", way_out])
                .out
                .is_empty()
        );
        assert_eq!(
            bjson("convert", stored(&format!("{format} --join"), lines)).text(),
            r#"[{"a":1},{"a":2}]"#
        );
        bjson(&format!("convert --from json --to {format}"), "").fails(1, &["no value"]);
    }
    assert_eq!(bjson("convert --join", lines).text(), r#"[{"a":1},{"a":2}]"#);
    assert_eq!(bjson("convert --from bson", "").text(), "");
    bjson("validate --from bson --single", "").fails(1, &["no document"]);
}

#[test]
fn split_makes_a_document_of_each_item() {
    let array = r#"[{"a":1},{"a":2}]"#;
    bjson("convert --to bson", array).fails(1, &["--split"]);
    for (from, input) in [
        ("json", array.into()),
        ("typed-json", array.into()),
        ("smile", stored("smile", array)),
        ("sqlite", stored("sqlite", array)),
    ] {
        let dump = bjson(&format!("convert --from {from} --split --to bson"), input).bytes();
        assert_eq!(bjson("convert", dump).text(), "{\"a\":1}\n{\"a\":2}");
    }
}

#[test]
fn get_prints_a_line_for_each_document() {
    let dump = stored("bson", r#"{"b":0} {"a":"x"} {"b":0} {"a":[1]}"#);
    assert_eq!(bjson("get $.a", &dump).fails(1, &["2 of 4"]).out, b"\n\"x\"\n\n[1]\n");
    assert_eq!(
        bjson("get $.a --to typed-json", stored("bson", r#"{"a":1}"#)).text(),
        r#"{"$numberInt":"1"}"#
    );
    bjson("get a", &dump).fails(2, &["$"]);
}

#[test]
fn an_error_in_a_stream_comes_after_the_good_documents_and_says_where_it_is() {
    let mut dump = stored("bson", r#"{"a":true} {"a":true} {"a":true}"#);
    dump[25] = 7;
    assert_eq!(
        bjson("convert --from bson", &dump).fails(1, &["document 3", "at byte 25", "$.a"]).out,
        b"{\"a\":true}\n".repeat(2)
    );
    bjson("convert --from json", "{\"a\":1}\n{\"a\":1\n{\"a\":1}\n")
        .fails(1, &["document 2", "at byte 15"]);
}

#[test]
fn pretty_output_is_that_of_json_pretty_for_sqlite() {
    let json = r#"{"a":[1,{},[]],"b:,":"[\"{"}"#;
    let two = "{\n  \"a\": [\n    1,\n    {},\n    []\n  ],\n  \"b:,\": \"[\\\"{\"\n}";
    assert_eq!(bjson("convert --pretty", json).text(), two);
    assert_eq!(bjson("convert --pretty", stored("sqlite", json)).text(), two.replace("  ", "    "));
}

#[test]
fn edits_give_the_bytes_of_sqlite() {
    for (edit, hex) in [
        ("set $.a -5", "6c1761c3022d35"),
        ("set $.a 1", "6c1761d3000131"),
        ("insert $.b true", "9c1761376162631a6201"),
        ("remove $.a", "0c"),
        ("patch {\"a\":null,\"b\":1}", "4c17621331"),
    ] {
        assert_eq!(bjson(&format!("edit {edit} --hex --out-hex"), "6c176137616263").text(), hex);
    }
    let absent = bjson("edit replace $.b 1 --hex --out-hex", "6c176137616263");
    assert_eq!(absent.fails(0, &["changed nothing"]).lines(), "6c176137616263");
    assert_eq!(bjson("edit set $[#] null", [0x0b]).bytes(), [0x1b, 0]);
    bjson("edit remove $", [0x0b]).fails(1, &["removing $"]);
    bjson("edit set $.a text", [0x0b]).fails(2, &["quotes"]);
    bjson("edit set $.a 1 --from bson", [0x0b]).fails(1, &["BSON"]);
}

#[test]
fn a_limit_names_its_flag_and_can_be_raised() {
    let deep = format!("{}{}", "[".repeat(20_000), "]".repeat(20_000));
    let shared = stored(
        "smile",
        &format!("[{}]", vec![format!("{{\"{}\":1}}", "k".repeat(900)); 900].join(",")),
    );
    for (input, lowered, flag, raised) in [
        (deep.into_bytes(), "", "--max-depth", "20000"),
        ("7".repeat(10_001).into(), "", "--max-digits", "10001"),
        (JSON.into(), " --max-document 10", "--max-document", "1K"),
        (shared, " --max-expansion 1K", "--max-expansion", "1MiB"),
    ] {
        let from = if input[0] == b':' { "smile" } else { "json" };
        bjson(&format!("convert --from {from}{lowered}"), &input).fails(1, &[flag]);
        assert!(
            bjson(&format!("convert --from {from} {flag} {raised}"), &input).text().len()
                >= input.len()
        );
    }
}

#[test]
fn help_has_examples_and_completions_have_the_flags() {
    for command in [
        "",
        "convert ",
        "validate ",
        "get ",
        "query ",
        "edit ",
        "inspect ",
        "detect ",
        "completions ",
    ] {
        assert!(bjson(&format!("{command}--help"), "").text().contains("Example"), "{command}");
    }
    assert!(["bash", "zsh", "fish"].iter().all(|shell| {
        bjson(&format!("completions {shell}"), "").text().contains("smile-no-header")
    }));
    bjson("convert --to xml", "").fails(2, &["typed-json"]);
}
