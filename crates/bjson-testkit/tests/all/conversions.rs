use bjson::{ErrorKind, Format, Kind, Loss, Options, Value};
use bjson_testkit::{FORMATS, Switches, corpus};

/// The rows of the table in the manual.
pub const SAMPLES: &[(&str, &str)] = &[
    ("null, boolean, string, array, object", r#"[null,true,"x",{}]"#),
    (
        "integer that a double holds",
        r#"[{"$numberByte":"1"},{"$numberShort":"1"},1,{"$numberLong":"1"},{"$bigInteger":"18446744073709551616"}]"#,
    ),
    ("other 64-bit integer", "9007199254740993"),
    ("other big integer", "18446744073709551617"),
    ("finite float", r#"[{"$numberFloat":"0.1"},-0.0]"#),
    ("infinity", r#"{"$numberDouble":"-Infinity"}"#),
    ("NaN", r#"{"$numberDouble":"NaN"}"#),
    ("decimal that survives as a double", r#"{"$numberDecimal":"19.90"}"#),
    ("other decimal of up to 34 digits", r#"{"$numberDecimal":"1.234567890123456789"}"#),
    (
        "longer decimal",
        r#"{"$bigDecimal":{"unscaled":"123456789012345678901234567890123456","scale":35}}"#,
    ),
    ("bytes", r#"{"$binary":{"base64":"AQI=","subType":"00"}}"#),
    ("bytes with a subtype", r#"{"$binary":{"base64":"AQI=","subType":"80"}}"#),
    ("date", r#"{"$date":"2020-01-02T03:04:05Z"}"#),
    ("instant in whole milliseconds", r#"{"$instant":{"seconds":"0","nanos":5000000}}"#),
    ("finer instant", r#"{"$instant":{"seconds":"0","nanos":5000001}}"#),
    ("local date", r#"{"$localDate":"2020-01-02"}"#),
    ("local time", r#"{"$localTime":"03:04:05.000000000"}"#),
    ("local date and time", r#"{"$localDateTime":"2020-01-02T03:04:05.000000000"}"#),
    (
        "zoned date and time",
        r#"{"$zonedDateTime":{"local":"2020-01-02T03:04:05.000000000","zone":"Asia/Tokyo"}}"#,
    ),
    ("char", r#"{"$char":97}"#),
    ("class name", r#"{"$typed":{"name":"a.B","value":{"c":1}}}"#),
    ("reference", r#"{"$reference":"$.a"}"#),
    ("key that is not a string", r#"{"$map":[[1,2]]}"#),
    ("NUL in a key", r#"{"a\u0000":1}"#),
    ("ObjectId", r#"{"$oid":"65a1b2c3d4e5f60718293a4b"}"#),
    ("regular expression", r#"{"$regularExpression":{"pattern":"a+","options":"i"}}"#),
    ("timestamp", r#"{"$timestamp":{"t":1,"i":2}}"#),
    ("DBPointer", r#"{"$dbPointer":{"$ref":"c","$id":{"$oid":"65a1b2c3d4e5f60718293a4b"}}}"#),
    ("code", r#"{"$code":"f()"}"#),
    ("code with scope", r#"{"$code":"f()","$scope":{"a":1}}"#),
    ("symbol", r#"{"$symbol":"s"}"#),
    ("undefined", r#"{"$undefined":true}"#),
    ("MinKey", r#"{"$minKey":1}"#),
    ("MaxKey", r#"{"$maxKey":1}"#),
];

/// Builds a row of the manual's table, showing where the type is exact and what the other formats
/// write instead.
fn row(name: &str, typed: &str) -> String {
    let (value, mut stand_ins) =
        (Value::from_iter([("v", Value::from_typed_json(typed).unwrap())]), Vec::new());
    let cells = FORMATS.map(|format| {
        let (options, mut stored) = (Switches::default().lossy().bjson(), Vec::new());
        let text = value.to_typed_json();
        let input = options.open(text.as_bytes(), Some(Format::TypedJson));
        if input.unwrap().convert(format, &mut stored).unwrap().losses.is_empty() {
            return "exact".into();
        }
        let json = Switches::default()
            .api(format)
            .lookup(&stored, &"$.v".parse().unwrap())
            .unwrap()
            .unwrap();
        let sorted = |json: &String| serde_json::from_str::<serde_json::Value>(json).unwrap();
        if !stand_ins.iter().any(|known| sorted(known) == sorted(&json)) {
            stand_ins.push(json.clone());
        }
        format!("loss{}", if sorted(&stand_ins[0]) == sorted(&json) { "" } else { "²" })
    });
    let stand_ins: Vec<String> = stand_ins.iter().map(|json| format!("`{json}`")).collect();
    format!("| {name} | {} | {} |\n", cells.join(" | "), stand_ins.join(" ²"))
}

#[test]
fn the_table_in_the_manual_is_what_the_code_does() {
    let table: String = SAMPLES.iter().map(|(name, typed)| row(name, typed)).collect();
    let page = corpus::read(&corpus::folder().join("../docs/conversions.md")).unwrap();
    assert!(
        page.replace('\r', "").contains(&format!("--- |\n{table}\n")),
        "the table should be:\n{table}"
    );
}

fn convert(options: Options, text: &str, from: Format, to: Format) -> bjson::Result<String> {
    let stored = options.convert(text.as_bytes(), from, to)?;
    Ok(String::from_utf8(if to.is_text() {
        stored
    } else {
        bjson::convert(&stored, to, Format::Json)?
    })
    .unwrap())
}

#[test]
fn a_refusal_names_the_path_the_type_and_the_way_out() {
    let typed = r#"{"a":[0,{"b c":{"$oid":"65a1b2c3d4e5f60718293a4b"}}]}"#;
    let error = smile_codec::from_typed_json(typed).unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"Smile: the format cannot hold an ObjectId, at byte 15 ($.a[1]."b c"); allow losses to get a hex string"#
    );
}

#[test]
fn allowed_losses_are_counted_with_the_first_path_of_each_kind() {
    let value = Value::from_typed_json(
        r#"{"a":[1,{"$minKey":1}],"b":{"c":{"$numberDouble":"NaN"},"d":{"$minKey":1}}}"#,
    )
    .unwrap();
    let options = sqlite_jsonb::Options::new().lossy(true);
    for losses in
        [options.append_value(&value, &mut Vec::new()), options.append(&value, &mut Vec::new())]
    {
        let all: Vec<_> =
            losses.unwrap().iter().map(|lost| (lost.loss(), lost.count(), lost.path())).collect();
        assert_eq!(
            all,
            [(Loss::Type(Kind::MinKey), 2, "$.a[1]".into()), (Loss::NonFinite, 1, "$.b.c".into())]
        );
    }
}

#[test]
fn a_root_that_is_not_an_object_is_a_loss_in_bson() {
    assert_eq!(bson_spec::from_json("[1]").unwrap_err().kind(), ErrorKind::Loss(Loss::Root));
    assert_eq!(
        convert(Options::new().lossy(true), "[1] 2", Format::Json, Format::Bson).unwrap(),
        "{\"value\":[1]}\n{\"value\":2}\n"
    );
}

#[test]
fn a_lone_surrogate_passes_as_an_escape_and_is_a_loss_as_a_string() {
    let json = "{\"\\ud800\":\"a\\udc00\"}\n";
    for to in [Format::Sqlite, Format::Json, Format::TypedJson] {
        assert_eq!(convert(Options::new(), json, Format::Json, to).unwrap(), json);
    }
    for to in [Format::Bson, Format::Smile, Format::Fj2, Format::Ydb] {
        assert_eq!(
            convert(Options::new(), json, Format::Json, to).unwrap_err().kind(),
            ErrorKind::Loss(Loss::LoneSurrogate)
        );
        assert_eq!(
            convert(Options::new().lossy(true), json, Format::Json, to).unwrap(),
            "{\"\u{fffd}\":\"a\u{fffd}\"}\n"
        );
    }
    let stored = sqlite_jsonb::from_json("\"\\ud800\"").unwrap();
    assert_eq!(
        sqlite_jsonb::from_slice::<String>(&stored).unwrap_err().kind(),
        ErrorKind::Loss(Loss::LoneSurrogate)
    );
    assert_eq!(
        sqlite_jsonb::Options::new().lossy(true).from_slice::<String>(&stored).unwrap(),
        "\u{fffd}"
    );
}

#[test]
fn json_has_wrappers_or_with_losses_plain_stand_ins() {
    let typed = r#"{"$typed":{"name":"A","value":{"$map":[[1,{"$date":"2020-01-02T03:04:05Z"}],["$oid",{"$numberDecimal":"1.50"}]]}}}"#;
    assert_eq!(
        convert(Options::new(), typed, Format::TypedJson, Format::Json).unwrap(),
        format!("{typed}\n")
    );
    let plain =
        convert(Options::new().lossy(true), typed, Format::TypedJson, Format::Json).unwrap();
    assert_eq!(plain, "{\"@type\":\"A\",\"1\":\"2020-01-02T03:04:05Z\",\"$oid\":1.50}\n");
    assert_eq!(
        convert(Options::new(), r#"{"v":{"$numberLong":"1"}}"#, Format::Json, Format::Bson)
            .unwrap(),
        "{\"v\":{\"$numberLong\":\"1\"}}\n"
    );
}

#[test]
fn json5_converts_as_each_reference_would() {
    let json5 = "{v:[NaN,-Infinity,0xFFFFFFFFFFFFFFFFF,.5,+1,'\\x41']}";
    let wrapped = r#"{"v":[{"$numberDouble":"NaN"},{"$numberDouble":"-Infinity"},295147905179352825855,0.5,1,"A"]}"#;
    assert_eq!(
        convert(Options::new(), json5, Format::Json5, Format::Smile).unwrap().trim(),
        wrapped
    );
    assert_eq!(
        convert(Options::new(), json5, Format::Json5, Format::Sqlite).unwrap().trim(),
        r#"{"v":[null,-9e999,2.9514790517935283e+20,0.5,1,"\u0041"]}"#
    );
}

#[test]
fn a_decimal_that_its_nearest_double_does_not_preserve_is_a_loss() {
    for wrapper in [
        r#"{"$numberDecimal":"90071992547409.93"}"#,
        r#"{"$bigDecimal":{"unscaled":"99999999999999999","scale":1}}"#,
    ] {
        let error = ydb_binaryjson::from_typed_json(wrapper).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Loss(Loss::Decimal));
        let stored = smile_codec::from_typed_json(wrapper).unwrap();
        let error = bjson::convert(&stored, Format::Smile, Format::Ydb).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Loss(Loss::Decimal));
    }
    let kept = ydb_binaryjson::from_typed_json(r#"{"$numberDecimal":"90071992547409.940"}"#);
    assert_eq!(ydb_binaryjson::to_json(&kept.unwrap()).unwrap(), "90071992547409.94");
}

#[test]
fn a_32_bit_float_has_its_own_digits_wherever_it_becomes_text() {
    let stored = smile_codec::to_vec(&0.1f32).unwrap();
    assert_eq!(smile_codec::to_json(&stored).unwrap(), "0.1");
    assert_eq!(Value::F32(0.1).to_string(), "0.1");
    let converted = bjson::convert(&stored, Format::Smile, Format::Sqlite).unwrap();
    for blob in [converted, sqlite_jsonb::to_vec(&0.1f32).unwrap()] {
        assert_eq!(blob, sqlite_jsonb::from_json("0.1").unwrap());
        assert_eq!(sqlite_jsonb::from_slice::<f32>(&blob).unwrap(), 0.1);
    }
}
