use crate::{Doc, bytes};
use bjson::{ErrorKind, Format, Limit, Limits, Options, Value};
use bjson_testkit::{FORMATS, Switches, corpus};
use std::io::{self, Write};

const DEPTH: ErrorKind = ErrorKind::Limit(Limit::Depth);
const DIGITS: ErrorKind = ErrorKind::Limit(Limit::Digits);

/// Runs `work` on a 2 MiB stack, and checks that its heap use stays below `most` bytes.
pub(crate) fn confined(most: u64, work: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(2 << 20)
            .spawn_scoped(scope, || allocation_counter::measure(work));
        let used = thread.unwrap().join().unwrap();
        assert!(used.bytes_max < most, "{used:?}");
    });
}

/// Returns the name and outcome of every entry point that reads a whole document.
pub(crate) fn everywhere(
    switches: &Switches,
    format: Format,
    input: &[u8],
) -> Vec<(&'static str, bjson::Result<()>)> {
    let open = |format| switches.bjson().open(input, format);
    let mut all = vec![
        ("bjson::validate", open(Some(format)).and_then(|input| input.validate()).map(drop)),
        (
            "convert",
            open(Some(format)).and_then(|input| input.convert(Format::Json, io::sink())).map(drop),
        ),
        ("inspect", open(Some(format)).and_then(|input| input.inspect(io::sink()))),
    ];
    if format.is_text() {
        return all;
    }
    let api = switches.api(format);
    all.extend([
        ("detect", open(None).and_then(|input| input.validate()).map(drop)),
        ("validate", api.validate(input)),
        ("to_typed_json", api.to_typed_json(input).map(drop)),
        ("decode", api.decode(input).map(drop)),
        ("from_slice of a Value", api.deserialize(input).map(drop)),
        ("from_slice", api.deserialize_all(input)),
        ("View", api.lookup(input, &"$".parse().unwrap()).map(drop)),
    ]);
    if format == Format::Sqlite {
        // An edit checks only what it traverses, so the path goes as deep as the input can
        // be.
        let path = format!("${}", "[0]".repeat(2000));
        all.extend([
            ("set", sqlite_jsonb::set(input, path, &[0]).map(drop)),
            ("set, as the value", sqlite_jsonb::set(&[0], "$", input).map(drop)),
            ("repair", sqlite_jsonb::repair(input).map(drop)),
            ("patch", sqlite_jsonb::patch(&[0], input).map(drop)),
        ]);
    }
    all
}

#[track_caller]
fn refused_with(switches: &Switches, format: Format, input: &[u8], kinds: &[ErrorKind]) {
    confined(16 * input.len() as u64 + (40 << 20), || {
        for (name, outcome) in everywhere(switches, format, input) {
            let error = outcome.expect_err(name);
            assert!(kinds.contains(&error.kind()) || name == "detect", "{format}, {name}: {error}");
            assert!(error.to_string().len() < 1000);
        }
    });
}

#[track_caller]
fn refused(format: Format, input: &[u8], kinds: &[ErrorKind]) {
    refused_with(&Switches::default(), format, input, kinds);
}

fn le(number: usize) -> [u8; 4] {
    (number as u32).to_le_bytes()
}

/// Writes `open` for each level, passing it the number of levels inside, followed by
/// `middle` and one `close` per level.
fn nest(levels: usize, open: impl Fn(usize) -> Vec<u8>, middle: &[u8], close: &[u8]) -> Vec<u8> {
    [(0..levels).rev().flat_map(open).collect(), middle.to_vec(), close.repeat(levels)].concat()
}

/// Builds a chain of YDB arrays, each with `width` entries that all point to the next
/// array.
fn ydb_chain(levels: usize, width: usize) -> Vec<u8> {
    let size = 4 + 4 * width;
    let level = |left: usize| {
        [le(width << 5).to_vec(), le((4 + (levels - left) * size) << 5 | 5).repeat(width)].concat()
    };
    [le((8 + levels * size) << 5 | 1).to_vec(), nest(levels, level, &[0; 8], &[])].concat()
}

#[test]
fn two_hundred_thousand_levels_are_refused() {
    const LEVELS: usize = 200_000;
    let sqlite = |inner: usize| [&[0xeb][..], &(5 * inner as u32).to_be_bytes()].concat();
    refused(Format::Sqlite, &nest(LEVELS, sqlite, &[], &[]), &[DEPTH]);
    refused(
        Format::Bson,
        &nest(
            LEVELS,
            |inner| [&le(5 + 7 * (inner + 1))[..], &[3, 0]].concat(),
            &bytes("0500000000"),
            &[0],
        ),
        &[DEPTH],
    );
    refused(
        Format::Smile,
        &[bytes("3a290a01"), nest(LEVELS, |_| vec![0xf8], &[], &[0xf9])].concat(),
        &[DEPTH],
    );
    refused(Format::Fj2, &nest(LEVELS, |_| vec![0x95], &[0xaf], &[]), &[DEPTH]);
    refused(Format::Ydb, &ydb_chain(LEVELS, 1), &[DEPTH]);
    for format in [Format::Json, Format::Json5, Format::TypedJson] {
        refused(format, &nest(LEVELS, |_| b"[".into(), &[], b"]"), &[DEPTH]);
        refused(format, &b"{\"a\":".repeat(LEVELS), &[DEPTH]);
    }
}

#[test]
fn class_names_scopes_and_keys_count_as_levels() {
    const LEVELS: usize = 200_000;
    refused(
        Format::Fj2,
        &[bytes("924a4100"), nest(LEVELS, |_| vec![0x92, 0], &[0xaf], &[])].concat(),
        &[DEPTH],
    );
    refused(Format::Fj2, &nest(LEVELS, |_| vec![0xa6], &[0xaf], &[0xaf, 0xa5]), &[DEPTH]);
    let scope = |inner: usize| {
        [&le(21 + 16 * inner)[..], &[0x0f, 0], &le(14 + 16 * inner), &le(1), &[0]].concat()
    };
    refused(Format::Bson, &nest(LEVELS, scope, &bytes("0500000000"), &[0]), &[DEPTH]);
    for (open, close) in [
        (r#"{"$typed":{"name":"A","value":"#, "}}"),
        (r#"{"$scope":{"a":"#, r#"},"$code":""}"#),
        (r#"{"$map":[["#, ",1]]}"),
    ] {
        refused(
            Format::TypedJson,
            &nest(LEVELS, |_| open.into(), b"1", close.as_bytes()),
            &[DEPTH],
        );
    }
}

#[test]
fn the_default_depth_works_on_a_small_stack_and_one_more_level_does_not() {
    let nested =
        |levels: usize| format!("{}{{}}{}", r#"{"a":"#.repeat(levels - 1), "}".repeat(levels - 1));
    let mixed = format!("{}1{}", r#"{"a":["#.repeat(450), "]}".repeat(450));
    for format in FORMATS {
        confined(1 << 26, || {
            let api = Switches::default().api(format);
            for json in [nested(1000), mixed.clone()] {
                let stored = api.from_json(&json).unwrap();
                for (name, outcome) in everywhere(&Switches::default(), format, &stored) {
                    assert_eq!(
                        outcome.err().map(|error| error.kind()),
                        (name == "from_slice").then_some(DEPTH),
                        "{format}, {name}"
                    );
                }
                let value = api.decode(&stored).unwrap();
                assert!(value.clone() == value && api.to_json(&stored).unwrap() == json);
                assert_eq!(
                    (api.encode(&value).unwrap(), api.serialize(&value).unwrap()),
                    (stored.clone(), stored.clone())
                );
                assert_eq!(api.from_typed_json(&value.to_typed_json()).unwrap(), stored);
                assert!(api.walk(&stored).unwrap().len() > 900);
            }
            assert_eq!(api.from_json(&nested(1001)).unwrap_err().kind(), DEPTH);
            let too_deep = Value::from_iter([("a", nested(1000).parse::<Value>().unwrap())]);
            assert_eq!(
                [api.encode(&too_deep), api.serialize(&too_deep)]
                    .map(|outcome| outcome.unwrap_err().kind()),
                [DEPTH; 2]
            );
            api.deserialize_json(&api.from_json(&nested(128)).unwrap()).unwrap();
        });
    }
    confined(1 << 26, || {
        let classes = [bytes("924a4100"), nest(999, |_| vec![0x92, 0], &[0xaf], &[])].concat();
        assert!(
            everywhere(&Switches::default(), Format::Fj2, &classes)
                .iter()
                .all(|(_, outcome)| outcome.is_ok())
        );
        let value = fj2_jsonb::decode(&classes).unwrap();
        assert_eq!(
            (
                fj2_jsonb::to_vec(&value).unwrap(),
                fj2_jsonb::from_typed_json(&value.to_typed_json()).unwrap()
            ),
            (classes.clone(), classes)
        );
    });
}

#[test]
fn a_length_or_count_far_beyond_the_input_is_refused() {
    let kinds =
        [ErrorKind::Truncated, ErrorKind::Invalid, ErrorKind::Limit(Limit::Document), DIGITS];
    for (format, cases) in [
        (Format::Sqlite, &["eb7fffffff00", "fbffffffffffffffff00", "6be77fffffff61"][..]),
        (
            Format::Bson,
            &["ffffff7f00", "0d000000 026100 ffffff7f 00 00", "0d000000 056100 ffffff7f 00 00"],
        ),
        (
            Format::Smile,
            &[
                "3a290a01 e8 0f7f7f7fbf 00",
                "3a290a05 fd 0f7f7f7fbf 00",
                "3a290a01 26 0f7f7f7fbf 00",
            ],
        ),
        (Format::Fj2, &["a4487fffffff00", "91487fffffff00", "7c487fffffff00", "bb487fffffff00"]),
        (
            Format::Ydb,
            &[
                "01010000 e0ffffff 00000000",
                "01010000 00000000 ffffffff",
                "e1ffffff 00000000 00000000",
            ],
        ),
    ] {
        cases.iter().for_each(|hex| refused(format, &bytes(hex), &kinds));
    }
    assert_eq!(fj2_jsonb::to_json(&bytes("a6 7f4a61487fffffff 01 a5")).unwrap(), r#"{"a":1}"#);
}

#[test]
fn a_huge_integer_is_refused_and_a_huge_exponent_prints_short() {
    const LEN: usize = 20_000_000;
    let digits = vec![b'7'; LEN];
    refused(
        Format::Smile,
        &[bytes("3a290a01 26 130974 80"), vec![1; LEN + LEN / 7 + 1]].concat(),
        &[DIGITS, ErrorKind::Truncated],
    );
    refused(
        Format::Fj2,
        &[&bytes("bb48")[..], &(LEN as u32).to_be_bytes(), &digits].concat(),
        &[DIGITS],
    );
    // These have to be scanned to the end, which is slow in a debug build.
    let digits = &digits[..LEN / 100];
    refused(
        Format::Sqlite,
        &[&[0xe3][..], &(digits.len() as u32).to_be_bytes(), digits].concat(),
        &[DIGITS],
    );
    refused(Format::Json, digits, &[DIGITS]);
    refused(Format::Json5, &[b"0x", digits].concat(), &[DIGITS]);
    refused(Format::TypedJson, &[br#"{"$bigInteger":""#, digits, br#""}"#].concat(), &[DIGITS]);
    assert_eq!(
        fj2_jsonb::from_json(&format!("0.{}", "7".repeat(20_000))).unwrap_err().kind(),
        DIGITS
    );
    for (hex, json) in
        [("b9 487fffffff 07", "7E-2147483647"), ("b9 4880000000 07", "7E+2147483648")]
    {
        assert_eq!(fj2_jsonb::to_json(&bytes(hex)).unwrap(), json);
        assert!(fj2_jsonb::from_slice::<i128>(&bytes(hex)).is_err());
        FORMATS.into_iter().for_each(|to| {
            assert!(
                Options::new().lossy(true).convert(&bytes(hex), Format::Fj2, to).unwrap().len()
                    < 40
            )
        });
    }
    let longest = "9".repeat(10_000);
    assert_eq!(smile_codec::to_json(&smile_codec::from_json(&longest).unwrap()).unwrap(), longest);
}

#[test]
fn ydb_containers_that_are_shared_or_point_backwards_are_refused() {
    for hostile in [ydb_chain(100, 2), bytes("81010000 20000000 85000000 00000000")] {
        refused(Format::Ydb, &hostile, &[ErrorKind::Invalid]);
        assert_eq!(
            Switches::default().api(Format::Ydb).walk(&hostile).unwrap_err().kind(),
            ErrorKind::Invalid
        );
    }
}

#[test]
fn gzip_cannot_expand_one_document_without_bound() {
    let limits = Limits::new().with_document(1 << 21);
    for (start, from) in
        [("[\"", Some(Format::Json)), ("[\"", None), ("", Some(Format::Fj2)), ("\x05", None)]
    {
        let mut zipper = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        zipper.write_all(start.as_bytes()).unwrap();
        let first = zipper.finish().unwrap();
        let mut zipper = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        zipper.write_all(&[b'a'; 1 << 18]).unwrap();
        let bomb = [first, zipper.finish().unwrap().repeat(8000)].concat();
        confined(1 << 25, || {
            let error = Options::new()
                .limits(limits)
                .open(&*bomb, from)
                .and_then(|input| input.validate())
                .unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Limit(Limit::Document), "{error}");
        });
    }
}

#[test]
fn output_too_large_for_its_format_is_refused() {
    /// The given number of copies of one string, which are never all in memory at once.
    struct Copies<'a>(usize, &'a str);
    impl serde::Serialize for Copies<'_> {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(std::iter::repeat_n(self.1, self.0))
        }
    }
    confined(1 << 30, || {
        let error = bson_spec::to_vec(&Doc { v: Copies(3000, &"x".repeat(1 << 20)) }).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::Document));
    });
    confined(1 << 30, || {
        let text = "x".repeat(134_217_707);
        assert_eq!(ydb_binaryjson::to_vec(&text).unwrap_err().kind(), ErrorKind::TooLarge);
        assert_eq!(ydb_binaryjson::to_vec(&text[1..]).unwrap().len(), (1 << 27) - 1);
    });
}

#[test]
fn every_truncation_of_a_valid_document_is_an_error() {
    let json = corpus::read(&corpus::folder().join("documents/scripts.json")).unwrap();
    let every_type =
        crate::conversions::SAMPLES.iter().map(|(_, typed)| Value::from_typed_json(typed).unwrap());
    let value = Value::from_iter([
        ("a", every_type.collect()),
        ("b", json.parse::<Value>().unwrap()["marks"].clone()),
    ]);
    for format in FORMATS {
        let (api, stored) = (
            Switches::default().api(format),
            Switches::default().lossy().api(format).encode(&value).unwrap(),
        );
        for len in 0..stored.len() {
            let cut = &stored[..len];
            assert!(
                api.validate(cut).is_err()
                    && api.decode(cut).is_err()
                    && api.deserialize_all(cut).is_err(),
                "{format}, {len}"
            );
            assert!(
                api.walk(cut).is_err()
                    && Options::new().single(true).convert(cut, format, Format::Json).is_err(),
                "{format}, {len}"
            );
        }
    }
}
