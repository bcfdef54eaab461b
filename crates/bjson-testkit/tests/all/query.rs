use bjson::{ErrorKind, Format, Limit, Value};
use bjson_testkit::Switches;
use bson_spec::{Filter, Query};

/// Returns the matches of `query` in a typed JSON document, as the text of a JSON array.
fn select(format: Format, json: &str, query: &str) -> String {
    let api = Switches::default().api(format);
    let matches = api.query(&api.from_typed_json(json).unwrap(), &query.parse().unwrap());
    // YDB's whole doubles print as integers only through its own printer.
    Value::Array(matches.unwrap()).to_string().replace(".0", "")
}

/// Returns true if `test` passes for a document with these members, given as typed JSON.
fn holds(format: Format, members: &str, test: &str) -> bool {
    let api = Switches::default().api(format);
    let bytes = api.from_typed_json(&format!("{{{members}}}")).unwrap();
    api.satisfies(&bytes, &test.parse().unwrap()).unwrap()
}

#[track_caller]
fn assert_holds(format: Format, members: &str, tests: &[&str]) {
    for test in tests {
        assert!(holds(format, members, test), "{test} on {members} in {format}");
        assert!(!holds(format, members, &format!("!({test})")));
    }
}

in_each_format! {
    #[test]
    fn selectors_and_functions() {
        let json = r#"{"a":[0,1,2,3,4,5,6],"b":[{"k":"ab","n":[1]},{"k":"Äb","n":[1,2]},{"n":[1]}],"p":"a."}"#;
        for (query, expected) in [
            ("$.a[1,-1,7,'k']", "[1,6]"),
            ("$.a[1:6:2]", "[1,3,5]"),
            ("$.a[-2:]", "[5,6]"),
            ("$.a[::-1]", "[6,5,4,3,2,1,0]"),
            ("$.a[5:0:-2]", "[5,3,1]"),
            ("$.a[::0]", "[]"),
            ("$..k", r#"["ab","Äb"]"#),
            ("$.b..[0]", r#"[{"k":"ab","n":[1]},1,1,1]"#),
            ("$.b[*].n.*", "[1,1,2,1]"),
            ("$.a[?@ > 4 || @ == $.b[0].n[0]]", "[1,5,6]"),
            ("$.b[?!@.k].n", "[[1]]"),
            ("$.b[?@.n == $.b[2].n].k", r#"["ab"]"#),
            ("$.b[?@.absent == $.absent].n[0]", "[1,1,1]"),
            ("$.b[?length(@.k) == length(@.n)].k", r#"["Äb"]"#),
            ("$.b[?count(@..*) == 2].n", "[[1]]"),
            ("$.b[?value(@.n.*) == 1].k", r#"["ab"]"#),
            ("$.b[?match(@.k, $.p)].k", r#"["ab"]"#),
            (r"$.b[?search(@.k, '\\p{Lu}')].k", r#"["Äb"]"#),
            ("$.b[?@.n[?@ == 2]].k", r#"["Äb"]"#),
        ] {
            assert_eq!(select(FORMAT, json, query), expected, "{query}");
        }
    }

    #[test]
    fn a_fraction_finds_the_number_that_was_stored_for_its_digits() {
        let bytes = codec::from_json(r#"{"price":19.9}"#).unwrap();
        for test in ["@.price == 19.9", "@.price == 1.990e1", "@.price > 19", "@.price < 19.91"] {
            assert!(codec::View::new(&bytes).unwrap().satisfies(&test.parse().unwrap()).unwrap(), "{test}");
        }
    }

    #[test]
    fn a_filter_on_members_allocates_nothing() {
        let bytes = codec::from_json(r#"{"state":"paid","total":520.5}"#).unwrap();
        let filter: Filter = "@.state == 'paid' && @.total > 500 && !@.refund".parse().unwrap();
        let view = codec::View::new(&bytes).unwrap();
        let allocations = allocation_counter::measure(|| assert!(view.satisfies(&filter).unwrap()));
        // For each of the three lookups, Smile's reader allocates a table of the keys that it has
        // seen.
        assert_eq!(allocations.count_total, if FORMAT == Format::Smile { 3 } else { 0 });
    }

    #[test]
    fn work_is_limited_and_matches_come_lazily() {
        let deep = format!("{}1{}", r#"{"a":"#.repeat(200), "}".repeat(200));
        let bytes = codec::from_json(&deep).unwrap();
        let query = Query::parse("$..*..*..*..*..*..*").unwrap().max_steps(10_000);
        let mut matches = codec::View::new(&bytes).unwrap().query(&query);
        assert!(matches.next().unwrap().is_ok());
        let error = matches.find_map(Result::err).unwrap();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::QuerySteps));
        assert!(matches.next().is_none());
    }

    #[test]
    fn linear_queries_need_no_steps_beyond_those_that_the_bytes_earn() {
        let items: Vec<String> = (0..5000).map(|n| format!(r#"{{"n":{n},"text":"some words"}}"#)).collect();
        let bytes = codec::from_json(&format!(r#"{{"items":[{}],"least":4990}}"#, items.join(","))).unwrap();
        for (query, count) in [("$..n", 5000), ("$.items[::-1]", 5000), ("$.items[?@.n >= $.least]", 10)] {
            let query = Query::parse(query).unwrap().max_steps(1000);
            let matches: Result<Vec<_>, _> = codec::View::new(&bytes).unwrap().query(&query).collect();
            assert_eq!(matches.unwrap().len(), count, "{query}");
        }
    }

    #[test]
    fn the_deepest_document_fits_the_stack() {
        let deep = format!("{}1{}", "[".repeat(998), "]".repeat(998));
        assert!(holds(FORMAT, &format!(r#""a":{deep},"b":{deep}"#), "@.a == @.b && count(@.a..*) == 998"));
    }
}

#[test]
fn numbers_compare_by_exact_value() {
    let big = r#""odd":9007199254740993,"float":9007199254740992.0,"max":9223372036854775807,"two63":9223372036854775808.0"#;
    for format in [Format::Sqlite, Format::Bson, Format::Smile, Format::Fj2] {
        assert_holds(
            format,
            big,
            &[
                "@.odd > @.float",
                "@.odd == 9007199254740993",
                "@.odd == 9007199254740993.0",
                "@.float < 9007199254740993",
                "@.max < @.two63",
                "@.max < 9223372036854775808",
            ],
        );
    }
    let decimals = r#""d":{"$numberDecimal":"0.10"},"f":0.1,"half":{"$numberDecimal":"0.5"},"h":0.5,
        "long":{"$numberDecimal":"1.000000000000000000000000000000001"},"huge":{"$numberDecimal":"1E+6000"}"#;
    for format in [Format::Bson, Format::Smile, Format::Fj2] {
        assert_holds(
            format,
            decimals,
            &[
                "@.d == 0.1 && @.f == 0.1",
                // The double nearest to a tenth is a little more than a tenth.
                "@.d < @.f",
                "@.half == @.h",
                "@.long > 1 && @.long < 1.000000000000000000000000000000002",
                "@.huge > @.f && @.huge == 10e5999 && @.f < 1e999 && @.f > 1e-999",
            ],
        );
    }
    let wide = r#""byte":{"$numberByte":"7"},"long":{"$numberLong":"7"},"single":{"$numberFloat":"0.1"},
        "big":{"$bigInteger":"-1000000000000000000000000000000000000000001"},"nan":{"$numberDouble":"NaN"}"#;
    assert_holds(
        Format::Fj2,
        wide,
        &[
            "@.byte == @.long && @.byte == 7.0",
            "@.single == 0.1",
            "@.big < -1e42 && @.big == -1000000000000000000000000000000000000000001",
            "@.nan != @.nan && !(@.nan < 0) && !(@.nan >= 0)",
        ],
    );
}

#[test]
fn ids_and_dates_compare_with_their_text() {
    let order = r#""id":{"$oid":"65a1b2c3d4e5f60718293a4b"},"hex":"65a1b2c3d4e5f60718293a4b",
        "at":{"$date":"2020-01-02T03:04:05Z"},"text":"2020-01-02T04:04:05+01:00",
        "uuid":{"$uuid":"00112233-4455-6677-8899-aabbccddeeff"},
        "legacy":{"$binary":{"base64":"ABEiM0RVZneImaq7zN3u/w==","subType":"03"}}"#;
    assert_holds(
        Format::Bson,
        order,
        &[
            "@.id == '65a1b2c3d4e5f60718293a4b' && @.id == '65A1B2C3D4E5F60718293A4B' && @.hex == @.id",
            "@.id > '65a1b2c3d4e5f60718293a4a' && @.id != 'x'",
            "@.at == '2020-01-02T04:04:05+01:00' && @.at == @.text",
            "@.at < '2020-01-02T03:04:05.000000001Z' && '2020-01-02' < @.at && @.at < '2020-01-03'",
            "@.at != 'soon' && !(@.at < 'soon') && @.at != 1577934245000",
            // A stored string is compared only as a string.
            "@.text != '2020-01-02T03:04:05Z'",
            "@.uuid == '00112233-4455-6677-8899-AABBCCDDEEFF'",
            "@.legacy != '00112233-4455-6677-8899-aabbccddeeff' && @.legacy == @.legacy",
        ],
    );
    let java = r#""day":{"$localDate":"2020-01-02"},"time":{"$localTime":"01:02:03"},"c":{"$char":97},
        "local":{"$localDateTime":"2020-01-02T01:02:03"},"instant":{"$instant":{"seconds":"1","nanos":5}},
        "zoned":{"$zonedDateTime":{"local":"1970-01-01T08:00:02","zone":"+08:00"}},
        "uuid":{"$binary":{"base64":"ABEiM0RVZneImaq7zN3u/w==","subType":"00"}}"#;
    assert_holds(
        Format::Fj2,
        java,
        &[
            "@.day == '2020-01-02' && @.day < @.local && @.local > '2020-01-02T01:02'",
            "@.time < '10:00' && @.c == 'a'",
            "@.instant == '1970-01-01T00:00:01.000000005Z' && @.zoned > @.instant",
            "@.uuid == '00112233-4455-6677-8899-aabbccddeeff'",
        ],
    );
}

#[test]
fn class_names_are_transparent_and_references_are_followed_but_not_around_a_cycle() {
    let json = r##"{"$typed":{"name":"shop.Order","value":{"id":1,
        "buyer":{"$typed":{"name":"shop.User","value":{"id":2,"order":{"$reference":"$"}}}},
        "payer":{"$reference":"$.buyer"},"others":[{"$reference":"#-1"}],"byId":{"$map":[[7,{"id":3}]]}}}}"##;
    for (query, expected) in [
        ("$.payer.id", "[2]"),
        ("$.payer.order.payer.order.id", "[1]"),
        ("$..id", "[1,2,2,2,3]"),
        ("$.buyer..id", "[2,1,3]"),
        ("$.others[?@ == $.buyer].id", "[2]"),
        ("$[?length(@) == 2].id", "[2,2]"),
        ("$.byId['7'].id", "[3]"),
    ] {
        assert_eq!(select(Format::Fj2, json, query), expected, "{query}");
    }
    let bytes = fj2_jsonb::from_typed_json(json).unwrap();
    let query = Query::parse("$.payer").unwrap();
    let payer = fj2_jsonb::View::new(&bytes).unwrap().query(&query).next().unwrap().unwrap();
    assert_eq!(payer.decode().unwrap().class_name(), Some("shop.User"));
}

#[test]
fn references_that_double_at_each_level_exceed_the_limit() {
    let level = |n: usize| format!(r#"[{{"$reference":"$[{n}]"}},{{"$reference":"$[{n}]"}}]"#);
    let json = format!("[[],{}]", (0..60).map(level).collect::<Vec<_>>().join(","));
    let bytes = fj2_jsonb::from_typed_json(&json).unwrap();
    for query in ["$..x", "$[?@ == $[60]]"] {
        let query = Query::parse(query).unwrap().max_steps(10_000);
        let error = fj2_jsonb::View::new(&bytes).unwrap().query(&query).find_map(Result::err);
        assert_eq!(error.unwrap().kind(), ErrorKind::Limit(Limit::QuerySteps));
    }
}

#[test]
fn a_value_that_is_only_skipped_is_not_decoded() {
    let mut bytes = bson_spec::from_json(r#"{"bad":"x","good":1}"#).unwrap();
    let at = bytes.iter().position(|&byte| byte == b'x').unwrap();
    bytes[at] = 0xff;
    let view = bson_spec::View::new(&bytes).unwrap();
    assert!(view.satisfies(&"@.good == 1 && @.bad".parse().unwrap()).unwrap());
    assert_eq!(
        view.satisfies(&"@.bad == 'x'".parse().unwrap()).unwrap_err().kind(),
        ErrorKind::Invalid
    );
}

#[test]
fn a_bad_query_is_rejected_with_its_position() {
    for (query, place, words) in [
        ("a", 0, "expected $"),
        ("$.a b", 3, "a segment"),
        ("$.1", 2, "['key']"),
        ("$[01]", 2, "leading zero"),
        ("$['a", 4, "closing quote"),
        ("$[?@.a = 1]", 7, "found '='"),
        ("$[?state == 1]", 3, "@.state"),
        ("$[?@.a[*] == 1]", 3, "may select many"),
        ("$[?length(@.a)]", 3, "must be compared"),
        ("$[?size(@.a) == 1]", 3, "length(@.a)"),
        ("$[?sum(@.a) == 1]", 3, "not a function"),
        ("$[?match(@.a, '(a{1000}){1000}')]", 14, "too large"),
    ] {
        let error = Query::parse(query).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Path, Some(place)), "{error}");
        assert!(error.message().contains(words), "{error}");
    }
}

#[test]
fn nesting_is_limited() {
    let nested = |levels: usize| format!("{}@{}", "@[?".repeat(levels), "]".repeat(levels));
    let deep = format!(r#""a":{}{}"#, "[".repeat(70), "]".repeat(70));
    assert!(holds(Format::Bson, &deep, &nested(64)));
    for too_deep in [nested(65), "(".repeat(100_000), "length(".repeat(100_000)] {
        assert!(Filter::parse(&too_deep).unwrap_err().message().contains("64 levels"));
    }
}

#[test]
fn a_pattern_that_is_not_an_i_regexp_matches_nothing_and_causes_a_warning() {
    let test = |pattern: &str| format!("search(@.a, '{}')", pattern.replace('\\', r"\\"));
    for pattern in
        [r"\d", "(?i)a", "a**", "a+?", "(a", "[]", "[9-0]", "a{2,1}", "a{,2}", r"\p{Greek}"]
    {
        assert!(!holds(Format::Bson, r#""a":"aa1α""#, &test(pattern)), "{pattern}");
        assert_eq!(Filter::parse(&test(pattern)).unwrap().warnings().len(), 1, "{pattern}");
    }
    for pattern in ["", "a{2}", "[-x&&~1-]", r"[^\p{L}\-]", r"\P{Lu}α$", "(b|a)+[0-9]"] {
        assert!(holds(Format::Bson, r#""a":"aa1α""#, &test(pattern)), "{pattern}");
    }
}

#[test]
fn queries_can_be_shared_between_threads() {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Query, Filter, bson_spec::Matches<'_, '_>)>();
}
