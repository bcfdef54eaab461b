//! Ordinary Java objects, as several versions of fastjson2 wrote them.

use crate::{Item, PAYLOADS, bytes, cases, payload, plain, tea};
use fj2_jsonb::{ErrorKind, Options, View, from_slice};
use serde::Deserialize;
use std::collections::BTreeMap;

#[test]
fn every_payload_is_read_with_its_references_and_prints_as_in_java() {
    let mut compared = 0;
    for case in cases(PAYLOADS) {
        let kind = case.name.split('/').next().unwrap();
        if matches!(kind, "frame" | "cut_emoji") {
            continue;
        }
        let stored = bytes(&case.hex);
        fj2_jsonb::validate(&stored).unwrap();
        let json = plain(&stored);
        assert_eq!(json.contains("$ref"), kind == "cycle", "{}: {json}", case.name);
        if let Some(expected) = case.plain {
            assert_eq!(json, expected, "{}", case.name);
            compared += 1;
        }
    }
    assert!(compared > 80, "{compared}");
}

#[test]
fn a_cycle_keeps_its_reference_in_plain_json() {
    assert_eq!(
        plain(&payload("cycle/dubbo/2.0.43")),
        r#"{"v":{"children":[{"children":[],"name":"kid","parent":{"$ref":"$.v"}}],"name":"root"}}"#
    );
}

#[test]
fn a_reference_leads_through_a_key_of_any_type() {
    #[derive(Deserialize)]
    struct Later {
        w: Item,
    }
    for key in ["uuid", "short", "decimal", "dotted", "emptykey"] {
        let stored = payload(&format!("ref_key_{key}/dubbo/2.0.66"));
        assert_eq!(from_slice::<Later>(&stored).unwrap().w, tea(), "{key}");
    }
    let by_status: BTreeMap<String, Item> =
        from_slice(&payload("min_enum_ref/dubbo/2.0.66")).unwrap();
    assert_eq!(by_status["PAID"], tea());
}

#[test]
fn a_path_enters_a_map_by_the_text_of_its_key() {
    for (name, path) in [
        ("group_by_enum", "$.v.PAID[0].name"),
        ("map_long", "$.v.10.name"),
        ("ref_key_decimal", r#"$.v."9.9".name"#),
        ("ref_key_uuid", "$.v.123e4567-e89b-12d3-a456-426614174000.name"),
    ] {
        for writer in ["dubbo", "redis", "plain"] {
            let stored = payload(&format!("{name}/{writer}/2.0.66"));
            let found = View::new(&stored).unwrap().path(path).unwrap().unwrap();
            assert_eq!(found.as_str().unwrap(), "茶", "{name}, {writer}");
            let value = fj2_jsonb::decode(&stored).unwrap();
            assert_eq!(value.path(path).unwrap().unwrap().as_str(), Some("茶"));
        }
    }
}

#[test]
fn a_string_cut_inside_an_emoji_can_be_skipped_or_repaired_but_is_not_valid() {
    #[derive(Debug, Deserialize)]
    struct Nickname {
        v: String,
    }
    #[derive(Deserialize)]
    struct Nothing {}

    let lossy = Options::new().lossy(true);
    for writer in ["dubbo", "redis", "plain"] {
        let stored = payload(&format!("cut_emoji/{writer}/2.0.66"));
        assert_eq!(from_slice::<Nickname>(&stored).unwrap_err().kind(), ErrorKind::Invalid);
        assert_eq!(lossy.from_slice::<Nickname>(&stored).unwrap().v, "你好\u{fffd}");
        from_slice::<Nothing>(&stored).unwrap();
        assert!(View::new(&stored).unwrap().get("other").unwrap().is_none());
        assert!(fj2_jsonb::validate(&stored).is_err() && lossy.validate(&stored).is_err());
    }
}
