use crate::{lexer, print, typed};
use bjson_core::{Capabilities, ErrorKind};
use bjson_text::Mode;

const SHELL: Mode = Mode::Shell(Capabilities::ALL);

#[test]
fn each_form_of_either_shell_gives_its_value() {
    let id = r#"{"$oid":"65a1b2c3d4e5f60718293a4b"}"#;
    let day = r#"{"$date":"2020-01-02T00:00:00Z"}"#;
    let bytes =
        |subtype: &str| format!(r#"{{"$binary":{{"base64":"AQI=","subType":"{subtype}"}}}}"#);
    let regex =
        |pattern| format!(r#"{{"$regularExpression":{{"pattern":"{pattern}","options":"im"}}}}"#);
    let cases: &[(&[&str], &str)] = &[
        (
            &[
                "ObjectId('65a1b2c3d4e5f60718293a4b')",
                r#"new ObjectId ( "65A1B2C3D4E5F60718293A4B" )"#,
            ],
            id,
        ),
        (
            &[
                "ISODate('2020-01-02T00:00:00.000Z')",
                "ISODate('2020-01-02')",
                "new Date(1577923200000)",
            ],
            day,
        ),
        (&["new Date('2020-01-02 01:00:00+0100')"], day),
        (
            &["NumberLong(-7)", r#"NumberLong("-7")"#, "Long('-7')", "Long(-7, -1)"],
            r#"{"$numberLong":"-7"}"#,
        ),
        (&["NumberInt(7)", "Int32('7')", "7"], "7"),
        (&["Double(7)", "7.0"], "7.0"),
        (&["Double(-Infinity)", "-Infinity"], r#"{"$numberDouble":"-Infinity"}"#),
        (&["Infinity", "inf"], r#"{"$numberDouble":"Infinity"}"#),
        (&["Decimal128('19.90')", "NumberDecimal(19.90)"], r#"{"$numberDecimal":"19.90"}"#),
        (
            &[
                "UUID('00112233-4455-6677-8899-aabbccddeeff')",
                "new UUID('00112233445566778899aabbccddeeff')",
            ],
            r#"{"$uuid":"00112233-4455-6677-8899-aabbccddeeff"}"#,
        ),
        (
            &["Binary.createFromBase64('AQI=')", "Binary.createFromHexString('0102', 0)"],
            &bytes("00"),
        ),
        (
            &[
                r#"BinData(128,"AQI=")"#,
                "HexData(128, '0102')",
                "Binary(Buffer.from('0102', 'hex'), 128)",
            ],
            &bytes("80"),
        ),
        (
            &[
                "Long.fromString('10', 16)",
                "Long.fromString('10000', false, 2)",
                "Long.fromBits(16, 0)",
            ],
            r#"{"$numberLong":"16"}"#,
        ),
        // These are not the shortest representation of a double, so JavaScript would change them.
        (&["9007199254740993"], r#"{"$numberLong":"9007199254740993"}"#),
        (
            &["1152921504606846976", "0x1000000000000000"],
            r#"{"$numberLong":"1152921504606846976"}"#,
        ),
        (&["1e3", "1000.0"], "1000.0"),
        (&["/a/gsu", "/a/us"], r#"{"$regularExpression":{"pattern":"a","options":"su"}}"#),
        (&["DBRef('fs.files', 1)"], r#"{"$ref":"fs.files","$id":1}"#),
        (&["Timestamp(5)"], r#"{"$timestamp":{"t":5,"i":0}}"#),
        (
            &["Binary.fromBits([1, 0, 1])", "Binary.fromPackedBits(new Uint8Array([160]), 5)"],
            r#"{"$binary":{"base64":"EAWg","subType":"09"}}"#,
        ),
        (&["MD5('0102')"], &bytes("05")),
        (&["Timestamp(1, 2)", "Timestamp({ t: 1, i: 2 })"], r#"{"$timestamp":{"t":1,"i":2}}"#),
        (&["/^a/mi", "BSONRegExp('^a', 'im')"], &regex("^a")),
        (&[r#"/[/'}]\/\\/im"#], &regex(r#"[/'}]\\/\\\\"#)),
        (&["MinKey", "MinKey()", "{ $minKey: 1 }"], r#"{"$minKey":1}"#),
        (&["MaxKey()"], r#"{"$maxKey":1}"#),
        (&["undefined"], r#"{"$undefined":true}"#),
        (&["BSONSymbol('s')"], r#"{"$symbol":"s"}"#),
        (&["Code('f()')"], r#"{"$code":"f()"}"#),
        (
            &["Code('f()', { a: Long('1') })"],
            r#"{"$code":"f()","$scope":{"a":{"$numberLong":"1"}}}"#,
        ),
        (
            &["DBRef('c', ObjectId('65a1b2c3d4e5f60718293a4b'))"],
            &format!(r#"{{"$ref":"c","$id":{id}}}"#),
        ),
        (&["DBRef('c', 1, 'd')"], r#"{"$ref":"c","$id":1,"$db":"d"}"#),
        (
            &[r#"DBPointer("c", ObjectId("65a1b2c3d4e5f60718293a4b"))"#],
            &format!(r#"{{"$dbPointer":{{"$ref":"c","$id":{id}}}}}"#),
        ),
        (&["'it\\'s\\n' +\n  '\"b\"'", "`it's\\n\"b\"`"], r#""it's\n\"b\"""#),
    ];
    for (forms, expected) in cases {
        let expected = typed(&format!(r#"{{"a":[{expected},null]}}"#), Mode::Strict);
        for form in *forms {
            assert_eq!(typed(&format!("{{ a: [ {form}, null ] }}"), SHELL), expected, "{form}");
        }
    }
}

#[test]
fn an_unknown_or_malformed_call_is_reported_with_its_position() {
    for (call, words) in [
        ("ObjectId('65a1')", "expected one like ObjectId('65a1b2c3d4e5f60718293a4b')"),
        ("new Date()", "Date("),
        ("Long('9223372036854775808')", "Long("),
        ("NumberInt(1.5)", "NumberInt("),
        ("BinData(256, 'AQI=')", "BinData("),
        ("Point(1, 2)", "Point is not a value"),
        ("/a\n/", "does not end"),
        ("Long('-1', true)", "Long("),
        ("Long.fromString('g', 16)", "Long.fromString("),
        ("JUUID('0011')", "JUUID("),
        ("Binary.fromInt8Array(new Int8Array([ 128 ]))", "Int8Array("),
        ("Binary.fromInt8Array(new Int8Array([ 1, ... 50 more items ]))", "Int8Array("),
    ] {
        let error = print::<true>(&lexer(&format!("[\n {call}]"), SHELL)).unwrap_err();
        assert_eq!(
            (error.kind(), error.line(), error.column()),
            (ErrorKind::Invalid, Some(2), Some(2))
        );
        assert!(error.message().contains(words), "{error}");
    }
    for text in ["DBRef('c')", "DBRef('c', 1, 'd', 2)", "Code('f', {}, 1)"] {
        assert!(print::<true>(&lexer(text, SHELL)).is_err(), "{text}");
    }
}

#[test]
fn constructors_work_without_javascript_numbers() {
    let text = "[4294967296, Long('1')]";
    assert_eq!(typed(text, SHELL), r#"[{"$numberDouble":"4294967296.0"},{"$numberLong":"1"}]"#);
    let integers = r#"[{"$numberLong":"4294967296"},{"$numberLong":"1"}]"#;
    assert_eq!(typed(text, Mode::Constructors(Capabilities::ALL)), integers);
}
