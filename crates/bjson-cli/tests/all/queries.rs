//! Tests `query`, `--where`, `--limit` and `--split`.

use crate::{FORMATS, JSON, bjson, bjson_with, stored, typed};

const ORDERS: &str = r#"{"_id":{"$oid":"65a1b2c3d4e5f60718293a41"},"state":"paid","total":{"$numberDecimal":"600.50"}}
{"_id":{"$oid":"65a1b2c3d4e5f60718293a42"},"state":"open","total":700}
{"_id":{"$oid":"65a1b2c3d4e5f60718293a43"},"state":"paid","total":500}"#;

#[test]
fn each_match_is_a_document_and_no_match_is_status_one() {
    for format in FORMATS.into_iter().chain(["json"]) {
        let bytes = stored(format, JSON);
        assert_eq!(bjson("query $.a[?@>=1]", &bytes).text(), "1\n2.5");
        assert_eq!(bjson("query $..ok --join", &bytes).text(), "[true]");
        assert_eq!(bjson("query $.a[*] --limit 1", &bytes).text(), "1");
        assert!(bjson("query $.none", &bytes).fails(1, &["nothing matches"]).out.is_empty());
    }
}

#[test]
fn a_bad_query_is_pointed_at_and_get_names_query() {
    bjson("query $.a[?@.b=1]", JSON).fails(2, &["\n  $.a[?@.b=1]\n          ^"]);
    bjson("convert --where @.a>", JSON).fails(2, &["\n      ^"]);
    for path in ["$.a[*]", "$..ok", "$.a[?@>1]"] {
        bjson(&format!("get {path}"), JSON).fails(2, &["bjson query"]);
    }
    bjson("get $.*", JSON).fails(1, &["bjson query"]);
    assert_eq!(bjson("get $.*", r#"{"*":1}"#).text(), "1");
}

#[test]
fn a_test_compares_types_in_bytes_and_in_text() {
    let first = ORDERS.lines().next().unwrap();
    let array = format!("[{}]", ORDERS.replace('\n', ","));
    for input in [typed("bson", ORDERS), ORDERS.into(), array.into()] {
        for test in ["@.state == 'paid' && @.total > 500", "@._id == '65a1b2c3d4e5f60718293a41'"] {
            assert_eq!(bjson_with(&["convert", "--split", "--where", test], &input).text(), first);
        }
        assert_eq!(bjson("convert --split --where @.total>900", &input).text(), "");
    }
    let smile = bjson("query $._id --limit 1 --to smile", ORDERS).bytes();
    assert_eq!(smile, stored("smile", r#"{"$oid":"65a1b2c3d4e5f60718293a41"}"#));
    assert_eq!(bjson("get $.total --where @.state=='open'", ORDERS).text(), "700");
    assert_eq!(bjson("--split --where @>1", stored("sqlite", "[1,2,3]")).text(), "2\n3");
}

#[test]
fn kept_documents_keep_exactly_the_same_bytes() {
    // The key of the item is "x" and not "0", which a conversion would correct.
    let odd = hex::decode("140000000461000c000000107800070000000000").unwrap();
    let dump = [stored("bson", r#"{"b":1}"#), odd.clone()].concat();
    assert_ne!(bjson("convert --to bson", &odd).bytes(), odd);
    assert_eq!(bjson("convert --to bson --where @.a", &dump).bytes(), odd);
    assert_eq!(bjson("convert --to bson --limit 5", &dump).bytes(), dump);
}

#[test]
fn a_document_that_is_left_out_is_still_checked_but_none_after_the_limit() {
    let mut dump = stored("bson", r#"{"a":1,"b":true} {"a":2,"b":true}"#);
    let last = dump.len() - 2;
    dump[last] = 7;
    bjson("convert --where @.a==1", &dump).fails(1, &["document 2"]);
    assert_eq!(bjson("get $.a --limit 1", &dump).text(), "1");
}

#[test]
fn an_array_of_any_size_is_split_an_item_at_a_time() {
    let array = format!("[\n{}\n]\n", [r#"{"a":[1,"]"]}"#; 100_000].join(",\n"));
    bjson("convert --max-document 1M", &array).fails(1, &["--split"]);
    let dump = bjson("convert --split --to bson --max-document 1K", &array).bytes();
    assert_eq!(dump, stored("bson", r#"{"a":[1,"]"]}"#).repeat(100_000));
    assert_eq!(bjson("convert --split", "[] [1, [2] ,\"a\"] 3").text(), "1\n[2]\n\"a\"\n3");
    assert_eq!(bjson("convert --split", "[1,/* c */2,]").text(), "1\n2");
    for broken in ["[1,]", "[,1]", "[1 2]", "[1,2", "[1,", "[1}", "[1]]"] {
        bjson("convert --split --from json", broken).fails(1, &["JSON"]);
    }
    bjson("convert --split --to ydb --join", "[1,{\"a\":1e999}]").fails(1, &["[1].a"]);
}

#[test]
fn the_usual_mistakes_are_explained() {
    let dump = typed(
        "bson",
        &r#"{"_id":{"$oid":"65a1b2c3d4e5f60718293a41"},"at":{"$date":"2024-03-01T10:00:00Z"}}"#
            .repeat(2),
    );
    for (arguments, status, word) in [
        ("convert --where @._id['$oid']=='65a1b2c3d4e5f60718293a41'", 0, "no member $oid"),
        ("convert --where @.at>'2024-01'", 0, "with an offset"),
        ("edit remove $.at --where @.at>'2024-01-01T00:00:00'", 0, "with an offset"),
        ("query $.at['$date']", 1, "has no member"),
        ("query $[?@.at]", 1, "--where"),
        ("convert --where @._id==ObjectId('65a1b2c3d4e5f60718293a41')", 2, "bare string"),
        ("convert --where @.first-name", 2, "in brackets"),
    ] {
        bjson(arguments, &dump).fails(status, &[word]);
    }
    for valid in ["@.at>'2025-01-01'", "@.at>'2025-01-01T00:00:00+01:00'", "@.at==null"] {
        assert_eq!(bjson(&format!("convert --where {valid}"), &dump).text(), "");
    }
}

#[test]
fn a_comparison_that_can_never_hold_is_reported_whether_or_not_anything_matches() {
    let json = r#"{"at":{"$date":"2024-03-01T10:00:00Z"},"tags":["a"],"s":"2024-03"}"#;
    for input in [typed("bson", json), typed("fj2", json), json.into()] {
        for (test, word) in [
            ("!(@.at<'2024-06-01T00:00:00')", "a date with"),
            ("@.at!='soon'", "a date with"),
            ("1709287200000!=@.at", "a date with"),
            ("@.at!=@.s", "a date with"),
            ("@.tags!='a'", "an array with"),
            ("@.s!=@.tags", "an array with"),
        ] {
            let outcome = bjson(&format!("convert --where {test}"), &input).fails(0, &[word]);
            assert_eq!(outcome.lines(), json);
        }
        bjson("query $[?@=='2024-03']", &input).fails(0, &["a date with", "an array with"]);
        for test in ["@.s=='2024-03'", "@.tags!=null", "@.tags==@.tags", "@.tags[?@=='a']"] {
            assert_eq!(bjson(&format!("convert --where {test}"), &input).text(), json);
        }
    }
}

#[test]
fn a_timestamp_has_members_and_an_order_in_bytes_and_in_text() {
    let stamps = [(100, 7), (200, 1), (200, 2), (4_000_000_000u32, 0)];
    let lines = |line: fn(u32, u32) -> String| stamps.map(|(t, i)| line(t, i)).join("\n");
    let json = lines(|t, i| format!(r#"{{"ts":{{"$timestamp":{{"t":{t},"i":{i}}}}},"n":{i}}}"#));
    let shell = lines(|t, i| format!("{{ ts: Timestamp({t}, {i}), n: {i} }}"));
    for input in [typed("bson", &json), json.into(), shell.into()] {
        for command in ["get", "query"] {
            assert_eq!(
                bjson(&format!("{command} $.ts.t"), &input).text(),
                "100\n200\n200\n4000000000"
            );
            assert_eq!(bjson(&format!("{command} $.ts.i"), &input).text(), "7\n1\n2\n0");
            bjson(&format!("{command} $.ts.t.t"), &input).fails(1, &["nothing"]);
        }
        for (test, kept) in [
            ("@.ts.t>=150", "1\n2\n0"),
            ("@.ts.i==@.n&&@.ts.t==200", "1\n2"),
            ("@.ts>Timestamp(200,1)", "2\n0"),
            ("@.ts<'1970-01-01T00:03:20Z'", "7"),
            ("@.ts>'1970-01-01T00:01:40.5Z'", "1\n2\n0"),
            ("@.ts<='1970-01-01T00:03:20.001Z'", "7\n1\n2"),
            ("@.ts>'1969-01-01'&&@.ts<'2200-01-01'", "7\n1\n2\n0"),
            ("@.ts>='2096-01-01'", "0"),
        ] {
            assert_eq!(bjson(&format!("get $.n --where {test}"), &input).text(), kept, "{test}");
        }
        bjson("convert --where @.ts>150", &input).fails(0, &["never equal"]);
    }
}

#[test]
fn the_syntax_of_other_languages_gets_a_hint_with_the_jsonpath_equivalent() {
    for (test, spelling) in [
        (".a.b > 1", "@.a.b"),
        ("@.a == 1 && .b", "@.b"),
        ("@.a == 1 and @.b", "&&"),
        ("@.a OR @.b", "||"),
        ("not @.a", "write !"),
        ("@.a == True", "write true"),
        ("@.a == None", "write null"),
        ("@.a in [1, 2]", "@.a == 1 || @.a == 2"),
        ("'new' in @.tags", "@.tags[?@ == 'new']"),
        ("@.a $gt 1", "no $gt; write >"),
        ("{ a: { $gte: 1 } }", "for $gte, write >="),
        ("@.a = 1", "=="),
        ("@.a <> 1", "!="),
        ("@.a =~ /x/", "search("),
        ("select(.a)", "the test alone"),
        ("@.a | length > 1", "length(@.a)"),
        ("size > 1", "@.size"),
    ] {
        bjson_with(&["convert", "--where", test], JSON).fails(2, &[spelling]);
    }
    bjson("query .a[].b", JSON).fails(2, &["$.a[*].b"]);
    bjson("query $.a[]", JSON).fails(2, &["[*]"]);
}

#[test]
fn the_limit_on_steps_names_its_flag() {
    let deep = format!(r#"{{"a":{}{}1{}}}"#, "[".repeat(100), "1,".repeat(50), "]".repeat(100));
    for format in FORMATS.into_iter().chain(["json"]) {
        let input = stored(format, &deep);
        bjson("query $..*..*..nope --max-steps 1000", &input).fails(1, &["--max-steps raises"]);
        bjson("query $..*..*..nope", &input).fails(1, &["nothing matches"]);
    }
}
