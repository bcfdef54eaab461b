//! Tests `schema`, `--fields`, CSV and Parquet. The values in a Parquet file are tested in
//! `bjson-arrow`.

use crate::{BJSON, FORMATS, Outcome, bjson, bjson_with, gzip, run_command, stored, typed, within};
use std::fs;
use std::process::Command;

/// The keys are sorted and the numbers are fractions, so that the document is unchanged by YDB.
const ORDER: &str = r#"{"id":"A-1","lines":[{"price":2.5,"sku":"a"},{"sku":"b"}],"user":{"city":"Oslo","name":null}}"#;
const WRAPPED: &str = concat!(
    r#"{"_id":{"$oid":"65a1b2c3d4e5f60718293a41"},"at":{"$date":"2024-03-01T09:00:00Z"},"#,
    r#""total":{"$numberDecimal":"-19.90"},"ts":{"$timestamp":{"t":1,"i":2}},"o":{"id":{"$oid":"65a1b2c3d4e5f60718293a42"}}}"#
);
const JAVA: &str = concat!(
    r#"{"$typed":{"name":"a.Order","value":{"buyer":{"$typed":{"name":"a.User","value":{"id":1,"name":"Ada"}}},"#,
    r#""payer":{"$reference":"$.buyer"},"counts":{"$map":[[7,"seven"],[8,"eight"]]}}}}"#
);

fn schema_line(path: &str, documents: u64, types: &str) -> String {
    format!(r#"{{"path":"{path}","documents":{documents},"types":{{{types}}}}}"#)
}

#[test]
fn the_schema_is_the_same_in_every_format() {
    let expected = [
        ("$", r#""object":1"#),
        ("$.id", r#""string":1"#),
        ("$.lines", r#""array":1"#),
        ("$.lines[*]", r#""object":2"#),
        ("$.lines[*].price", r#""double":1"#),
        ("$.lines[*].sku", r#""string":2"#),
        ("$.user", r#""object":1"#),
        ("$.user.city", r#""string":1"#),
        ("$.user.name", r#""null":1"#),
    ];
    let expected = expected.map(|(path, types)| schema_line(path, 1, types)).join("\n");
    assert_eq!(bjson("schema --to json", ORDER).text(), expected);
    for format in FORMATS {
        assert_eq!(
            bjson(&format!("schema --to json --from {format}"), typed(format, ORDER)).text(),
            expected
        );
    }
    assert_eq!(bjson("schema", WRAPPED).text(), bjson("schema", typed("bson", WRAPPED)).text());
}

#[test]
fn the_schema_counts_only_what_is_chosen() {
    let array = r#"[{"n":1,"s":"a"},{"n":2.5,"s":"b"},{"n":3,"s":"c"},{"n":4}]"#;
    let chosen = bjson("schema --to json --split --where @.n>1 --limit 2 --fields n", array).text();
    let expected =
        [schema_line("$", 2, r#""object":2"#), schema_line("$.n", 2, r#""int32":1,"double":1"#)];
    assert_eq!(chosen, expected.join("\n"));
    assert_eq!(bjson("schema --to json", "").text(), "");
}

#[test]
fn an_object_with_over_a_thousand_keys_is_a_map_and_its_documents_count_once() {
    let lines = |count: usize| -> String {
        let line =
            |n| format!(r#"{{"m":{{"a{n}":{{"x":1}},"b{n}":{{"{}":1}}}}}}"#, ["x", "y"][n % 2]);
        (0..count).map(line).collect()
    };
    assert_eq!(bjson("schema --to json", lines(500)).text().lines().count(), 2 + 2 * 1000);
    let expected = [
        schema_line("$", 501, r#""object":501"#),
        schema_line("$.m", 501, r#""object":501"#),
        schema_line("$.m.*", 501, r#""object":1002"#),
        schema_line("$.m.*.x", 501, r#""int32":752"#),
        schema_line("$.m.*.y", 250, r#""int32":250"#),
    ];
    assert_eq!(bjson("schema --to json", lines(501)).text(), expected.join("\n"));
}

#[test]
fn a_skipped_document_leaves_nothing_in_a_table() {
    let lines = "{\"a\":1}\n{\"b\":2,\"a\":tru}\n{\"a\":3}\n";
    let schema = bjson("schema --to json --keep-going --from json", lines).fails(1, &["line 2"]);
    assert_eq!(schema.lines().lines().last(), Some(&*schema_line("$.a", 2, r#""int32":2"#)));
    let csv = bjson("--to csv --keep-going --from json", lines).fails(1, &["line 2"]);
    assert_eq!((csv.lines(), csv.said.matches("line 2").count()), ("a\n1\n3", 1));
}

#[test]
fn fields_are_kept_from_every_format_to_every_other() {
    let expected = r#"{"lines":[{"price":2.5},{}],"user":{"name":null}}"#;
    for from in FORMATS {
        for to in FORMATS.into_iter().chain(["json"]) {
            let arguments =
                format!("--from {from} --to {to} --fields user.name,lines.price --limit 1");
            let kept = bjson(&arguments, typed(from, ORDER)).bytes();
            assert_eq!(bjson(&format!("--from {to}"), kept).text(), expected, "{from} to {to}");
        }
    }
    assert_eq!(
        bjson("query $.lines[*] --fields sku", ORDER).text(),
        "{\"sku\":\"a\"}\n{\"sku\":\"b\"}"
    );
    assert_eq!(
        bjson("--fields a.b", r#"[{"a":[[{"b":1.50,"c":1}],2]},3] 4"#).text(),
        "[{\"a\":[[{\"b\":1.50}]]}]\n{}"
    );
}

#[test]
fn a_field_sees_a_wrapper_as_its_value() {
    let expected = r#"{"total":{"$numberDecimal":"-19.90"},"ts":{"t":1},"o":{"id":{"$oid":"65a1b2c3d4e5f60718293a42"}}}"#;
    for input in [WRAPPED.into(), typed("bson", WRAPPED)] {
        let kept = bjson("--fields total,ts.t,o.id,at.day", &input)
            .fails(0, &["no document has the field at.day"]);
        assert_eq!((kept.lines(), kept.said.lines().count()), (expected, 1));
        let id = r#"{"_id":{"$oid":"65a1b2c3d4e5f60718293a41"}}"#;
        assert_eq!(bjson("--fields _id --to bson", &input).bytes(), typed("bson", id));
    }
}

#[test]
fn fields_follow_references_and_keep_classes_and_keys() {
    let expected = concat!(
        r#"{"$typed":{"name":"a.Order","value":{"payer":{"$typed":{"name":"a.User","value":{"name":"Ada"}}},"#,
        r#""counts":{"$map":[[8,"eight"]]}}}}"#
    );
    let java = typed("fj2", JAVA);
    assert_eq!(bjson("--fields payer.name,counts.8", &java).text(), expected);
    let csv = "buyer.id,buyer.name,payer.id,payer.name,counts.7,counts.8\n1,Ada,1,Ada,seven,eight";
    assert_eq!(bjson("--to csv", &java).text(), csv);
}

#[test]
fn a_misspelled_field_does_not_empty_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.json");
    fs::write(&file, ORDER).unwrap();
    within(&folder, "a.json --fields usr -o a.json", "").fails(1, &["usr", "not replaced"]);
    within(&folder, "schema a.json -o a.json", "").fails(2, &["replace"]);
    assert_eq!(fs::read_to_string(&file).unwrap(), ORDER);
}

#[test]
fn csv_has_every_leaf_as_plain_json_prints_it() {
    let expected = "id,lines,user.city,user.name\n\
        A-1,\"[{\"\"price\"\":2.5,\"\"sku\"\":\"\"a\"\"},{\"\"sku\"\":\"\"b\"\"}]\",Oslo,";
    for format in FORMATS {
        assert_eq!(
            bjson(&format!("--to csv --from {format}"), stored(format, ORDER)).text(),
            expected
        );
    }
    let expected = "_id,at,total,ts,o.id\n65a1b2c3d4e5f60718293a41,2024-03-01T09:00:00Z,-19.90,\
        \"{\"\"t\"\":1,\"\"i\"\":2}\",65a1b2c3d4e5f60718293a42";
    for input in [WRAPPED.into(), gzip(&typed("bson", WRAPPED))] {
        assert_eq!(bjson("--to csv", input).text(), expected);
    }
    let uneven = r#"{"a":{"b":1},"m":1} {"a.b":"x\ny","m":{"k":2},"e":{}}"#;
    assert_eq!(
        bjson("--to csv", uneven).text(),
        "a.b,m,\"\"\"a.b\"\"\",e\n1,1,,\n,\"{\"\"k\"\":2}\",\"x\ny\",{}"
    );
    assert_eq!(bjson("--to csv", "1 null").fails(0, &["named value"]).lines(), "value\n1\n\"\"");
}

#[test]
fn the_columns_of_csv_are_the_fields_in_their_order() {
    let csv = bjson("--to csv --fields user.city,lines.price,user,gone", ORDER).fails(0, &["gone"]);
    let row = "Oslo,\"[2.5,null]\",\"{\"\"city\"\":\"\"Oslo\"\",\"\"name\"\":null}\",";
    assert_eq!(csv.lines(), format!("user.city,lines.price,user,gone\n{row}"));
    let rows = "7b2261223a317d\nNULL\n7b2261223a327d\n";
    assert_eq!(bjson("--hex --rows --to csv", rows).text(), "a\n1\n\"\"\n2");
}

#[test]
fn a_formula_gets_an_apostrophe_unless_csv_is_verbatim() {
    let json = r#"{"=k":"=1+1","b":"@x","c":" +1","d":"\t1","e":-1,"f":"a=b"}"#;
    let guarded = bjson("--to csv", json).fails(0, &["5 cells", "--csv-verbatim"]);
    assert_eq!(guarded.lines(), "'=k,b,c,d,e,f\n'=1+1,'@x,' +1,'\t1,-1,a=b");
    assert_eq!(
        bjson("--to csv --csv-verbatim", json).text(),
        "=k,b,c,d,e,f\n=1+1,@x, +1,\t1,-1,a=b"
    );
}

pub fn tables() -> impl Iterator<Item = &'static str> {
    ["csv"].into_iter().chain(cfg!(feature = "parquet").then_some("parquet"))
}

#[test]
fn a_failure_leaves_no_file() {
    let wide = |outer| {
        format!(
            r#""o{outer}":{{{}}}"#,
            (0..900).map(|n| format!(r#""k{n}":1"#)).collect::<Vec<_>>().join(",")
        )
    };
    let too_wide = format!("{{{}}}", (0..19).map(wide).collect::<Vec<_>>().join(","));
    for table in tables() {
        let folder = tempfile::tempdir().unwrap();
        let arguments = format!("-o out.{table}");
        within(&folder, &arguments, r#"{"a":{"b":0}} {"a":{"b":1,"b":2}}"#)
            .fails(1, &["twice", "document 2", "$.a.b"]);
        within(&folder, &arguments, &too_wide).fails(1, &["17100 columns", "--fields"]);
        within(&folder, &format!("{arguments} --join"), "{}").fails(2, &["--join"]);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}

#[test]
fn files_and_a_pipe_make_one_table() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.bson"), typed("bson", r#"{"a":1}"#)).unwrap();
    for table in tables() {
        within(&folder, &format!("a.bson - -o out.{table}"), r#"{"b":"x"}"#).bytes();
        let joined = bjson(&format!("--to {table}"), r#"{"a":1} {"b":"x"}"#).bytes();
        assert_eq!(fs::read(folder.path().join(format!("out.{table}"))).unwrap(), joined);
    }
}

#[cfg(unix)]
#[test]
fn a_temporary_file_is_needed_only_for_a_second_pass() {
    let run = |arguments: &[&str]| {
        run_command(
            Command::new(BJSON).args(arguments).env("TMPDIR", "/no/such/folder"),
            ORDER.as_bytes(),
        )
    };
    run(&["schema"]).bytes();
    run(&["--to", "csv", "--fields", "id"]).bytes();
    run(&["--to", "csv"]).fails(1, &["read twice", "TMPDIR"]);
}

#[track_caller]
fn same_on_any_number(arguments: &[&str], input: &[u8]) -> Outcome {
    let [one, three] =
        ["1", "3"].map(|threads| bjson_with(&[arguments, &["--threads", threads]].concat(), input));
    assert_eq!((one.status, &one.said), (three.status, &three.said), "{arguments:?}");
    assert!(one.out == three.out && !one.out.is_empty(), "{arguments:?}");
    one
}

#[test]
fn tables_do_not_depend_on_the_threads() {
    let line = |n: usize| match n {
        9000 => r#"{"n":"bad","l":[{"a":1},{"a":1,"a":2}]}"#.into(),
        7000.. if n.is_multiple_of(11) => format!(r#"{{"late":"={n}","l":null,"n":{n}.5}}"#),
        _ => {
            let (text, key) = ("x".repeat(300 + n % 200), n / 6);
            format!(
                r#"{{"n":{n},"s":"{text}","m":{{"k{key}":{{"v{}":[{n}]}}}},"l":[{{"a":1}},{{"b{}":true}}]}}"#,
                n % 5,
                n % 3
            )
        }
    };
    let dump = typed("bson", &(0..12_000).map(line).collect::<String>());
    assert!(same_on_any_number(&["schema"], &dump).text().contains("$.m.*.v4[*]"));
    same_on_any_number(&["--to", "csv"], &dump).fails(0, &["454 cells"]);
    same_on_any_number(&["--fields", "late,m.k0", "--limit", "7008"], &dump).bytes();
    same_on_any_number(&["--fields", "late", "--limit", "7007"], &dump).fails(0, &["field late"]);
    if cfg!(feature = "parquet") {
        let skipped =
            same_on_any_number(&["--to", "parquet", "--keep-going"], &dump).fails(1, &["$.l[1].a"]);
        assert!(
            skipped.out
                == bjson_with(&["--to", "parquet", "--where", "@.n != 'bad'"], &dump).bytes()
        );
        same_on_any_number(&["--to", "parquet", "--limit", "8000"], &dump).bytes();
    }
}
