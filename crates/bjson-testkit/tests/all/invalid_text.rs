//! Tests for strings and keys that are not valid text.

use crate::bytes;
use bjson::{ErrorKind, Format, Loss, Options};
use bjson_testkit::corpus;
use std::collections::BTreeMap;

/// Replaces each `~` marker in `stored` with a byte that never appears in
/// UTF-8.
fn damaged(mut stored: Vec<u8>) -> Vec<u8> {
    let marks: Vec<usize> =
        (0..stored.len()).filter(|&at| stored[at..].starts_with("~名".as_bytes())).collect();
    assert!(!marks.is_empty());
    marks.into_iter().for_each(|at| stored[at] = 0xfe);
    stored
}

/// Returns the JSON from a lossy conversion, and each loss with its count and
/// first path.
fn convert(input: &[u8], from: Format) -> (String, Vec<(Loss, u64, String)>) {
    let mut json = Vec::new();
    let input = Options::new().lossy(true).open(input, Some(from)).unwrap();
    let losses = input.convert(Format::Json, &mut json).unwrap().losses;
    let losses = losses.iter().map(|lost| (lost.loss(), lost.count(), lost.path())).collect();
    (String::from_utf8(json).unwrap().trim_end().into(), losses)
}

const JSON: &str = r#"{"a":["ok","x~名\n","x~名\n"],"z~名":{"z~名":1}}"#;

in_each_format!(
    #[test]
    fn bad_text_is_an_error_unless_losses_are_allowed_and_is_never_valid() {
        let lossy = codec::Options::new().lossy(true);
        for json in [r#"{"a":"x~名"}"#, r#"{"x~名":"a"}"#] {
            let stored = damaged(codec::from_json(json).unwrap());
            for error in [
                codec::validate(&stored).unwrap_err(),
                lossy.validate(&stored).unwrap_err(),
                codec::to_json(&stored).unwrap_err(),
                codec::decode(&stored).unwrap_err(),
                codec::from_slice::<BTreeMap<String, String>>(&stored).unwrap_err(),
            ] {
                assert_eq!((error.kind(), error.option()), (ErrorKind::Invalid, Some("lossy")));
                assert_eq!(stored[error.offset().unwrap() as usize], 0xfe, "{error}");
            }
            let repaired = json.replace('~', "\u{fffd}");
            let map: BTreeMap<String, String> = lossy.from_slice(&stored).unwrap();
            assert_eq!(serde_json::to_string(&map).unwrap(), repaired);
            assert_eq!(lossy.to_json(&stored).unwrap(), repaired);
            assert_eq!(lossy.decode(&stored).unwrap().to_string(), repaired);
            let (key, value) =
                lossy.view(&stored).unwrap().members().unwrap().next().unwrap().unwrap();
            assert_eq!(map[&*key], value.as_str().unwrap());
        }
    }

    #[test]
    fn each_repaired_string_and_key_is_counted() {
        assert_eq!(
            convert(&damaged(codec::from_json(JSON).unwrap()), FORMAT),
            (JSON.replace('~', "\u{fffd}"), vec![(Loss::InvalidText, 4, "$.a[1]".into())])
        );
    }
);

#[test]
fn each_repaired_string_and_key_of_json_text_is_counted() {
    let json = JSON.replace(r#""ok""#, r#""ok","~名\"~名""#);
    assert_eq!(
        convert(&damaged(json.clone().into()), Format::Json),
        (json.replace('~', "\u{fffd}"), vec![(Loss::InvalidText, 5, "$.a[1]".into())])
    );
}

#[test]
fn real_files_with_latin_1_are_repaired() {
    let cases = corpus::folder().join("cases");
    let blob = bytes(corpus::read(&cases.join("sqlite/latin1-string.hex")).unwrap().trim());
    assert_eq!(convert(&blob, Format::Sqlite).0, r#"{"a":"caf�"}"#);
    let (json, losses) =
        convert(&std::fs::read(cases.join("bson/bad-utf8.bson")).unwrap(), Format::Bson);
    assert_eq!((json.lines().count(), json.matches('�').count(), losses[0].1), (3, 1, 1));
}
