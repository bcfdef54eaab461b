//! The laws of the command's edits, on generated documents.

use bjson::{Edit, Format, Operation, Options, Summary, Value, Warning};
use bjson_testkit::{FORMATS, properties::check_operations};
use fastrand::Rng;

const KEYS: [&str; 5] = ["a", "b", "t", "a b", "$x"];
const JSON_SCALARS: [&str; 8] =
    ["null", "true", "7", "-0.5", "1e2", "5000000000", r#""x""#, r#""\u00e9""#];
const OF_BSON: [&str; 8] = [
    r#"{"$numberLong":"5"}"#,
    r#"{"$numberDouble":"NaN"}"#,
    r#"{"$numberDecimal":"1.50"}"#,
    r#"{"$date":"2020-01-02T03:04:05Z"}"#,
    r#"{"$oid":"65a1b2c3d4e5f60718293a41"}"#,
    r#"{"$timestamp":{"t":1,"i":2}}"#,
    r#"{"$code":"f","$scope":{"a":null}}"#,
    r#"{"$date":"soon"}"#,
];
const OF_JAVA: [&str; 8] = [
    r#"{"$numberByte":"5"}"#,
    r#"{"$numberFloat":"1.5"}"#,
    r#"{"$localDate":"2020-01-02"}"#,
    r#"{"$typed":{"name":"x.State","value":"PAID"}}"#,
    r#"{"$reference":"$.a"}"#,
    r#"{"$reference":"$.b[0]"}"#,
    r##"{"$reference":"#-1"}"##,
    r#"{"$map":[[{"$numberLong":"1"},7],[{"$numberLong":"2"},[8]]]}"#,
];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// Generates JSON with irregular whitespace. `special` lists the wrappers that
/// it may use.
fn json(random: &mut Rng, special: &[&str], depth: usize) -> String {
    match random.u8(if depth == 0 { 0..4 } else { 0..10 }) {
        0 | 1 if !special.is_empty() => pick(random, special).into(),
        0..4 => pick(random, &JSON_SCALARS).into(),
        4 | 5 => {
            let items: Vec<_> =
                (0..random.usize(..4)).map(|_| json(random, special, depth - 1)).collect();
            format!("[{}]", items.join(pick(random, &[",", " , ", ",\n  "])))
        }
        _ => object(random, special, depth),
    }
}

fn object(random: &mut Rng, special: &[&str], depth: usize) -> String {
    let members: Vec<_> = (0..random.usize(..4))
        .map(|_| format!("\"{}\": {}", pick(random, &KEYS), json(random, special, depth - 1)))
        .collect();
    let object = format!("{{{}}}", members.join(", "));
    match special == OF_JAVA && random.u8(..3) == 0 {
        true => format!(r#"{{"$typed":{{"name":"x.Bean","value":{object}}}}}"#),
        false => object,
    }
}

fn path(random: &mut Rng) -> String {
    const STEPS: [&str; 12] = [
        ".a",
        ".a",
        ".b",
        ".b",
        ".t",
        "['a b']",
        "[0]",
        "[-1]",
        "[#]",
        ".1",
        ".$date",
        ".$typed.value",
    ];
    const SELECTORS: [&str; 8] = [".a", ".b", "[*]", "..a", "..t", "[1:]", "[?@.a]", "..[0]"];
    let choices: &[&str] = if random.u8(..3) == 0 { &SELECTORS } else { &STEPS };
    (0..random.usize(1..4)).fold("$".into(), |path: String, _| path + pick(random, choices))
}

#[test]
fn text_and_bytes_agree_and_an_edit_changes_only_what_it_names() {
    let mut random = Rng::with_seed(20);
    let mut compared = 0;
    for round in 0..300 {
        let special: &[&str] = [&[][..], &OF_BSON, &OF_JAVA][round % 3];
        let (document, path) = (object(&mut random, special, 3), path(&mut random));
        let value = json(&mut random, special, round % 4 % 3);
        compared += check_operations(document.as_bytes(), &path, &value)
            .unwrap_or_else(|error| panic!("{document} {path} {value}: {error:#}"));
    }
    assert!(compared > 15_000, "{compared}");
}

fn edited(bytes: &[u8], format: Option<Format>, edit: Edit) -> (Vec<u8>, Summary) {
    let mut out = Vec::new();
    let mut input = Options::new().open(bytes, format).unwrap();
    let mut output = input.output_alike(&mut out).unwrap();
    input.run(&Operation::edit(edit), &mut output).unwrap();
    let summary = output.finish().unwrap();
    (out, summary)
}

#[test]
fn an_edit_of_text_is_undone_to_the_last_space() {
    let mut random = Rng::with_seed(21);
    let mut compared = 0;
    for round in 0..2000 {
        let special: &[&str] = [&[][..], &OF_BSON][round % 2];
        let text = object(&mut random, special, 3) + "\r\n";
        let path = format!(
            "{}{}",
            pick(&mut random, &["$", "$.a", "$.b", "$.a.b", "$.b[0]"]),
            pick(&mut random, &[".new", "[#]"])
        );
        let (longer, summary) =
            edited(text.as_bytes(), None, Edit::insert(path.parse().unwrap(), "[1,{a:2}]"));
        let read = |bytes: &[u8]| bjson::decode(bytes, Format::Json).unwrap();
        let parent = path.trim_end_matches(".new").trim_end_matches("[#]");
        if summary.changed == 1 && read(text.as_bytes()).path(parent).unwrap().is_some() {
            let (undone, _) =
                edited(&longer, None, Edit::remove(path.replace("[#]", "[-1]").parse().unwrap()));
            assert_eq!(String::from_utf8(undone).unwrap(), text, "{path}");
            compared += 1;
        }
    }
    assert!(compared > 200, "{compared}");
}

/// An existing value of each type, with bare values that the type can represent
/// and their typed JSON.
const HELD: [(&str, &[(&str, &str)]); 15] = [
    (r#"{"$numberByte":"1"}"#, &[("-128", r#"{"$numberByte":"-128"}"#)]),
    (r#"{"$numberShort":"1"}"#, &[("300", r#"{"$numberShort":"300"}"#)]),
    (
        r#"{"$numberLong":"1"}"#,
        &[("6", r#"{"$numberLong":"6"}"#), ("0x10", r#"{"$numberLong":"16"}"#)],
    ),
    (r#"{"$bigInteger":"1"}"#, &[("6", r#"{"$bigInteger":"6"}"#)]),
    (
        r#"{"$numberFloat":"1.5"}"#,
        &[
            ("0.1", r#"{"$numberFloat":"0.1"}"#),
            ("3", r#"{"$numberFloat":"3"}"#),
            ("0.123456789", "0.123456789"),
        ],
    ),
    (
        r#"{"$numberDouble":"1.5"}"#,
        &[("29.90", "29.9"), ("3", "3.0"), ("9007199254740992", "9007199254740992.0")],
    ),
    (
        r#"{"$numberDecimal":"1.5"}"#,
        &[("19.90", r#"{"$numberDecimal":"19.90"}"#), ("750", r#"{"$numberDecimal":"750"}"#)],
    ),
    (
        r#"{"$bigDecimal":{"unscaled":"15","scale":1}}"#,
        &[
            (
                "12345678901234567.89",
                r#"{"$bigDecimal":{"unscaled":"1234567890123456789","scale":2}}"#,
            ),
            ("7", r#"{"$bigDecimal":{"unscaled":"7","scale":0}}"#),
        ],
    ),
    (
        r#"{"$date":"2020-01-02T03:04:05Z"}"#,
        &[(r#""2024-01-01T00:00:00.5Z""#, r#"{"$date":"2024-01-01T00:00:00.5Z"}"#)],
    ),
    (
        r#"{"$instant":{"seconds":"1","nanos":5}}"#,
        &[(r#""1970-01-01T00:00:02Z""#, r#"{"$instant":{"seconds":"2","nanos":0}}"#)],
    ),
    (r#"{"$localDate":"2020-01-02"}"#, &[(r#""2021-03-04""#, r#"{"$localDate":"2021-03-04"}"#)]),
    (
        r#"{"$oid":"65a1b2c3d4e5f60718293a41"}"#,
        &[(r#""65a1b2c3d4e5f60718293a42""#, r#"{"$oid":"65a1b2c3d4e5f60718293a42"}"#)],
    ),
    (
        r#"{"$uuid":"00112233-4455-6677-8899-aabbccddeeff"}"#,
        &[(
            r#""ff112233-4455-6677-8899-aabbccddeeff""#,
            r#"{"$uuid":"ff112233-4455-6677-8899-aabbccddeeff"}"#,
        )],
    ),
    (r#"{"$char":97}"#, &[(r#""b""#, r#"{"$char":98}"#)]),
    (
        r#"{"$typed":{"name":"x.State","value":"PAID"}}"#,
        &[(r#""NEW""#, r#"{"$typed":{"name":"x.State","value":"NEW"}}"#)],
    ),
];

/// Encodes the document as JSON text, and in each format that preserves all its
/// types.
fn in_each_holder(typed_json: &str) -> Vec<(Option<Format>, Vec<u8>)> {
    let document = Value::from_typed_json(typed_json).unwrap();
    let binary =
        FORMATS.into_iter().filter(|&format| format != Format::Sqlite).filter_map(|format| {
            let bytes = bjson::encode(&document, format).ok()?;
            (bjson::decode(&bytes, format).unwrap() == document).then_some((Some(format), bytes))
        });
    binary.chain([(None, document.to_typed_json().into_bytes())]).collect()
}

fn decoded(bytes: &[u8], format: Option<Format>) -> Value {
    bjson::decode(bytes, format.unwrap_or(Format::Json)).unwrap()
}

#[test]
fn a_bare_value_takes_the_type_that_it_replaces_or_that_its_siblings_share() {
    let mut compared = 0;
    let path = |text: &str| text.parse().unwrap();
    for (old, bare, new) in
        HELD.iter().flat_map(|(old, news)| news.iter().map(move |(bare, new)| (old, bare, new)))
    {
        let document = |list: &str, rows: &str, value: &str| {
            format!(r#"{{"l":[{list}],"r":[{{"k":{old}}}{rows}],"v":{value}}}"#)
        };
        let pair = format!("{old},{old}");
        for (format, bytes) in in_each_holder(&document(&pair, "", old)) {
            for (edit, expected) in [
                (Edit::set(path("$.v"), bare), document(&pair, "", new)),
                (Edit::patch(&format!("{{v:{bare}}}")), document(&pair, "", new)),
                (
                    Edit::set_each("$.l[*]".parse().unwrap(), bare),
                    document(&format!("{new},{new}"), "", old),
                ),
                (Edit::insert(path("$.l[#]"), bare), document(&format!("{pair},{new}"), "", old)),
                (
                    Edit::set(path("$.l"), &format!("[{bare},{bare},{bare}]")),
                    document(&[*new; 3].join(","), "", old),
                ),
                (
                    Edit::set(path("$.r[#]"), &format!("{{k:{bare}}}")),
                    document(&pair, &format!(r#",{{"k":{new}}}"#), old),
                ),
            ] {
                let (result, summary) = edited(&bytes, format, edit.clone());
                assert_eq!(
                    decoded(&result, format),
                    Value::from_typed_json(&expected).unwrap(),
                    "{format:?} {edit:?}"
                );
                assert!(
                    summary.warnings.is_empty() && summary.changed == 1,
                    "{format:?} {edit:?} {summary:?}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 350, "{compared}");
}

#[test]
fn a_value_that_the_old_type_cannot_store_keeps_its_own_and_may_cause_a_warning() {
    let (date, decimal) = (r#"{"$date":"2020-01-02T03:04:05Z"}"#, r#"{"$numberDecimal":"1.5"}"#);
    let mut compared = 0;
    for (old, argument, is_as_written, is_warned_of) in [
        (r#"{"$numberByte":"1"}"#, "128", false, false),
        (r#"{"$numberLong":"1"}"#, "2.0", false, false),
        (r#"{"$numberLong":"1"}"#, "1e2", false, false),
        (r#"{"$numberLong":"1"}"#, "2", true, false),
        (r#"{"$numberLong":"1"}"#, r#"{"$numberInt":"2"}"#, false, false),
        (r#"{"$numberLong":"1"}"#, "NumberInt(2)", false, false),
        (r#"{"$numberFloat":"1.5"}"#, "9007199254740993", false, false),
        (date, r#""2024-01-01T00:00:00""#, false, true),
        (date, r#""2024-01-01T00:00:00.0001Z""#, false, true),
        (date, r#""2024-01-01T00:00:00Z""#, true, true),
        (date, "5", false, true),
        (date, "null", false, false),
        (decimal, r#""1.5""#, false, true),
        (r#"{"$oid":"65a1b2c3d4e5f60718293a41"}"#, r#""65a1""#, false, true),
        (r#"{"$typed":{"name":"x.State","value":"PAID"}}"#, "[]", false, true),
    ] {
        for (format, bytes) in in_each_holder(&format!(r#"{{"v":{old}}}"#)) {
            let set = |path: &str| Edit::set(path.parse().unwrap(), argument);
            let (replaced, summary) = edited(&bytes, format, set("$.v").as_written(is_as_written));
            let (added, _) = edited(&bytes, format, set("$.w"));
            assert_eq!(
                decoded(&replaced, format)["v"],
                decoded(&added, format)["w"],
                "{format:?} {old} {argument}"
            );
            assert_eq!(
                summary.times(Warning::EditChangedType),
                u64::from(is_warned_of),
                "{format:?} {old} {argument}"
            );
            compared += 1;
        }
    }
    assert!(compared > 40, "{compared}");
}

#[test]
fn a_new_key_takes_the_type_that_the_other_keys_share() {
    let state = |name: &str| format!(r#"{{"$typed":{{"name":"x.State","value":"{name}"}}}}"#);
    for (old, name, new) in [
        (r#"{"$numberLong":"1"}"#, "2", r#"{"$numberLong":"2"}"#),
        (r#"{"$numberLong":"1"}"#, "02", r#""02""#),
        (r#"{"$localDate":"2020-01-02"}"#, "2021-03-04", r#"{"$localDate":"2021-03-04"}"#),
        (&state("PAID"), "NEW", &state("NEW")),
    ] {
        let map = |more: &str| format!(r#"{{"$map":[[{old},{{"$numberLong":"1"}}]{more}]}}"#);
        let expected =
            Value::from_typed_json(&map(&format!(r#",[{new},{{"$numberLong":"4"}}]"#))).unwrap();
        let holders = in_each_holder(&map(""));
        assert_eq!(holders.len(), 2);
        for (format, bytes) in holders {
            for edit in [
                Edit::set(format!("$['{name}']").parse().unwrap(), "4"),
                Edit::patch(&format!("{{'{name}':4}}")),
            ] {
                assert_eq!(
                    decoded(&edited(&bytes, format, edit).0, format),
                    expected,
                    "{format:?}"
                );
            }
        }
    }
}
