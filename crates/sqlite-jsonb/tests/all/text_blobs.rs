use crate::{Doc, ask, is_valid_to_sqlite};
use serde::Deserialize;
use sqlite_jsonb::{ErrorKind, Kind, Limit, Limits, Options, View};

const TEXTS: [&[u8]; 13] = [
    b"2024",
    b"12",
    b"\"a\"",
    b"null",
    b"[1,22]",
    b"{\"a\":12}",
    br#"{"name":"di"}"#,
    br#" {"a": [1, -2.50, {"b": null}, [], {}], "\u0061": "x\ny", "": [[true], false]} "#,
    b"{a: 'it\"s', /* JSON5 */ b: [0x1F, .5, +1, Infinity, NaN, 0xFFFFFFFFFFFFFFFFF,],}",
    b"123456789012345678901234567890",
    b"[1,2]\0 what follows a NUL is ignored \xff",
    "\u{feff}[\"é\"]".as_bytes(),
    "'aé'".as_bytes(),
];

#[test]
fn text_in_a_blob_reads_as_its_jsonb_does_but_is_not_valid() {
    for text in TEXTS {
        let shown = String::from_utf8_lossy(text);
        let jsonb: Vec<u8> = ask("select jsonb(?1)", [text]).unwrap();
        assert_ne!(jsonb, text, "{shown}");
        assert_eq!(sqlite_jsonb::repair(text).unwrap(), jsonb, "{shown}");
        assert_eq!(sqlite_jsonb::to_json(text).unwrap(), sqlite_jsonb::to_json(&jsonb).unwrap());
        assert_eq!(sqlite_jsonb::decode(text).unwrap(), sqlite_jsonb::decode(&jsonb).unwrap());
        assert_eq!(
            View::new(text).unwrap().decode().unwrap(),
            sqlite_jsonb::decode(&jsonb).unwrap()
        );
        let typed = |blob| sqlite_jsonb::from_slice::<serde_json::Value>(blob).ok();
        assert_eq!(typed(text), typed(&jsonb), "{shown}");
        assert!(!is_valid_to_sqlite(text), "{shown}");
        let refusal = sqlite_jsonb::validate(text).unwrap_err();
        assert!(refusal.message().contains("JSON text") && !refusal.is_invalid_text(), "{refusal}");
        assert!(Options::new().text_blobs(false).decode(text).is_err(), "{shown}");
    }
}

#[test]
fn every_short_number_is_text_or_jsonb_exactly_as_in_sqlite() {
    let numbers = (0..10_000).map(|n| n.to_string());
    let fractions = (0..1000)
        .flat_map(|n| [format!("{}.{}", n / 10, n % 10), format!("{}e{}", n / 10, n % 10)]);
    for text in numbers.chain(fractions) {
        let theirs: String = ask("select json(?1)", [text.as_bytes()]).unwrap();
        assert_eq!(sqlite_jsonb::to_json(text.as_bytes()).unwrap(), theirs, "{text}");
    }
}

#[test]
fn a_string_with_an_error_that_sqlite_overlooks_is_not_read_as_a_number() {
    for blob in [b"9\0\xee$", b"9\0\\\0"] {
        assert_eq!(ask::<String>("select json_type(?1)", [blob]).unwrap(), "text");
        assert!(sqlite_jsonb::decode(blob).is_err() && sqlite_jsonb::repair(blob).is_err());
    }
}

#[test]
fn a_blob_that_is_neither_jsonb_nor_text_is_an_error() {
    for blob in
        [&b"2abc"[..], b"1xyz", b"{\"a\":12]", b"\x21\x131", b"{\"name\": \"di\"", b"[1,2] 3", b""]
    {
        assert!(ask::<String>("select json(?1)", [blob]).is_err());
        assert!(sqlite_jsonb::decode(blob).is_err() && sqlite_jsonb::repair(blob).is_err());
    }
    let error = sqlite_jsonb::decode(br#"{"name": "di", "age": }"#).unwrap_err();
    assert_eq!((error.offset(), &*error.path()), (Some(22), "$.age"));
    let shallow = Options::new().limits(Limits::new().with_depth(2));
    assert_eq!(shallow.decode(b"[[[1]]]").unwrap_err().kind(), ErrorKind::Limit(Limit::Depth));
}

#[test]
fn a_view_finds_in_text_what_sqlite_finds() {
    let view = View::new(TEXTS[7]).unwrap();
    for path in ["$.a", "$.a[1]", "$.a[2].b", "$.a[#-1]", "$.a[5]", "$.\"\"[0][0]", "$.b", "$[0]"] {
        let theirs: Option<String> = ask("select ?1 -> ?2", (TEXTS[7], path)).unwrap();
        let found = view.path(path).unwrap().map(|found| found.to_json().unwrap());
        assert_eq!(found, theirs, "{path}");
    }
    let keys = view.members().unwrap().map(|member| member.unwrap().0.into_owned());
    assert!(keys.eq(["a", "a", ""]));
    let items = view.get("a").unwrap().unwrap().items().unwrap();
    let kinds = [Kind::Integer, Kind::Float, Kind::Object, Kind::Array, Kind::Object];
    assert!(items.map(|item| item.unwrap().kind().unwrap()).eq(kinds));
}

#[test]
fn an_edit_of_text_matches_sqlite() {
    let one = sqlite_jsonb::to_vec(&1).unwrap();
    let long = format!(r#"{{"a":[2],"s":"{}"}}"#, "x".repeat(1000));
    for text in TEXTS.into_iter().chain([long.as_bytes()]) {
        let theirs: Vec<u8> = ask("select jsonb_set(?1, '$.a[#]', 1)", [text]).unwrap();
        assert_eq!(sqlite_jsonb::set(text, "$.a[#]", &one).unwrap(), theirs);
        let theirs: Vec<u8> = ask("select jsonb_patch(?1, ?2)", [text, TEXTS[6]]).unwrap();
        assert_eq!(sqlite_jsonb::patch(text, TEXTS[6]).unwrap(), theirs);
    }
}

#[test]
fn a_cell_is_text_or_jsonb_and_a_struct_may_borrow_from_either() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct User<'a> {
        name: &'a str,
        age: Option<u8>,
    }
    let text = r#"{"name":"di","skipped":[{}],"age":null}"#;
    let jsonb = sqlite_jsonb::from_json(text).unwrap();
    let user = User { name: "di", age: None };
    assert_eq!(sqlite_jsonb::from_cell::<User<'_>>(text).unwrap(), user);
    assert_eq!(sqlite_jsonb::from_cell::<User<'_>>(text.as_bytes()).unwrap(), user);
    assert_eq!(sqlite_jsonb::from_cell::<User<'_>>(&jsonb).unwrap(), user);
    assert_eq!(sqlite_jsonb::from_cell::<i32>("3456").unwrap(), 3456);
    assert_eq!(sqlite_jsonb::from_cell::<i32>(b"3456").unwrap(), 456);
    let error = sqlite_jsonb::from_cell::<Doc<i32>>(r#"{"v":"x"}"#).unwrap_err();
    assert_eq!((error.kind(), &*error.path()), (ErrorKind::Mismatch, "$.v"));
}
