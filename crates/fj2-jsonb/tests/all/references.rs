//! Following references, and expanding them.

use crate::{Address, bytes, case_bytes, plain};
use fj2_jsonb::{ErrorKind, Kind, Limit, Loss, Typed, View, from_slice, from_typed_json};
use serde::Deserialize;

fn vector(name: &str) -> Vec<u8> {
    case_bytes("fj2/values.jsonl", name)
}

#[derive(Debug, Deserialize)]
struct Node {
    #[allow(dead_code)]
    next: Option<Box<Node>>,
}

#[test]
fn a_dubbo_payload_decodes_with_its_class_names_skipped_and_its_references_followed() {
    let address = Address { city: "X".into(), zip: 1 };
    assert_eq!(
        from_slice::<Vec<Address>>(&vector("reference/previous/dubbo")).unwrap()[..3],
        [(); 3].map(|()| address.clone())
    );
    let typed: Vec<Typed<Address>> = from_slice(&vector("reference/twice/dubbo")).unwrap();
    assert_eq!(typed[1], Typed::new("com.example.shop.Address", address));
}

#[test]
fn a_cycle_is_a_clear_error_but_a_view_can_go_round_it() {
    for name in ["reference/self-bean/dubbo", "reference/ring/plain"] {
        let stored = vector(name);
        assert!(from_slice::<Node>(&stored).unwrap_err().message().contains("makes a cycle"));
        let root = View::new(&stored).unwrap();
        let name_at = |path: &str| root.path(path).unwrap().unwrap().as_str().unwrap();
        assert_eq!(name_at("$.next.next.next.next.next.next.name"), name_at("$.name"));
    }
    let stored = vector("reference/self-bean/dubbo");
    let next = View::new(&stored).unwrap().get("next").unwrap().unwrap();
    assert_eq!(
        (next.kind().unwrap(), next.class_name().unwrap().unwrap()),
        (Kind::Reference, "com.example.shop.Node".into())
    );
}

#[test]
fn a_reference_may_point_forward_but_not_nowhere() {
    let forward = fj2_jsonb::Options::new()
        .names_as_symbols(true)
        .from_typed_json(r#"[{"$reference":"$[1].a"},{"a":{"city":"Y","zip":2}}]"#);
    let (first, _): (Address, serde::de::IgnoredAny) = from_slice(&forward.unwrap()).unwrap();
    assert_eq!(first, Address { city: "Y".into(), zip: 2 });
    let dangling =
        from_slice::<Vec<Address>>(&from_typed_json(r#"[{"$reference":"$.x"}]"#).unwrap())
            .unwrap_err();
    assert_eq!(
        (dangling.message(), &*dangling.path()),
        ("the reference $.x leads nowhere", "$[0]")
    );
}

#[test]
fn a_target_is_read_with_the_symbols_of_its_own_place() {
    // [{a:1}, {symbol 0: 2}, {b:3} which redefines symbol 0, a reference to the
    // second item].
    let stored = bytes("98 a67f4a610001a5 a67f0002a5 a67f4a620003a5 934d245b315d");
    assert_eq!(
        from_slice::<serde_json::Value>(&stored).unwrap().to_string(),
        r#"[{"a":1},{"a":2},{"b":3},{"a":2}]"#
    );
}

#[test]
fn a_key_that_is_not_a_string_is_named_as_java_prints_it() {
    for (key, name) in [
        (r#"{"$numberByte":"7"}"#, "7"),
        ("true", "true"),
        (r#"{"$char":30007}"#, "男"),
        (r#"{"$numberFloat":"0.1"}"#, "0.1"),
        (r#"{"$numberDouble":"1e7"}"#, "1.0E7"),
        (r#"{"$numberDouble":"-0.00012"}"#, "-1.2E-4"),
        (r#"{"$bigInteger":"18446744073709551616"}"#, "18446744073709551616"),
        (r#"{"$localDate":"2024-05-01"}"#, "2024-05-01"),
        (r#"{"$localTime":"10:30:00"}"#, "10:30"),
        (r#"{"$localDateTime":"2024-05-01T10:30:00.5"}"#, "2024-05-01T10:30:00.500"),
        (r#"{"$instant":{"seconds":"60","nanos":0}}"#, "1970-01-01T00:01:00Z"),
        (
            r#"{"$zonedDateTime":{"local":"2024-05-01T10:30:00","zone":"+08:00"}}"#,
            "2024-05-01T10:30+08:00",
        ),
    ] {
        let path = format!("$[0].{}", name.replace('.', r"\\."));
        let json = format!(r#"[{{"$map":[[null,[0]],[{key},[5]]]}},{{"$reference":"{path}"}}]"#);
        let stored = from_typed_json(&json).unwrap();
        let root = View::new(&stored).unwrap();
        assert_eq!(root.at(1).unwrap().unwrap().deserialize::<[u8; 1]>().unwrap(), [5], "{name}");
        let member = root.at(0).unwrap().unwrap().get(name).unwrap().unwrap();
        assert_eq!(member.to_json().unwrap(), "[5]");
        assert_eq!(fj2_jsonb::decode(&stored).unwrap()[0][name].to_string(), "[5]");
    }
}

#[test]
fn the_target_of_a_view_keeps_its_class_name() {
    let stored = vector("reference/twice/dubbo");
    let root = View::new(&stored).unwrap();
    let [first, second] = [0, 1].map(|index| root.at(index).unwrap().unwrap());
    assert_eq!(second.to_json().unwrap(), r#"{"$reference":"$[0]"}"#);
    assert_eq!(second.target().unwrap().to_json().unwrap(), first.to_json().unwrap());
    assert_eq!(first.target().unwrap().to_json().unwrap(), first.to_json().unwrap());

    let endless = from_typed_json(r#"[{"$reference":"$[0]"}]"#).unwrap();
    let error = View::new(&endless).unwrap().at(0).unwrap().unwrap().target().unwrap_err();
    assert!(error.message().contains("cycle"));
}

#[test]
fn plain_json_keeps_only_the_references_that_cannot_be_expanded() {
    for (typed, expected) in [
        (r#"{"a":[1],"b":{"$reference":"$.a"}}"#, r#"{"a":[1],"b":[1]}"#),
        (r##"[{"$reference":"$"},{"$reference":"#-1"}]"##, r#"[{"$ref":"$"},{"$ref":"$"}]"#),
        (r#"{"a":[{"$reference":".."}]}"#, r#"{"a":[{"$ref":".."}]}"#),
        (r#"[{"$reference":"$.x"}]"#, r#"[{"$ref":"$.x"}]"#),
        (
            r#"{"a":[{"$reference":"$.b"}],"b":[{"$reference":"$.a"}]}"#,
            r#"{"a":[[{"$ref":"$.a"}]],"b":[[{"$ref":"$.b"}]]}"#,
        ),
    ] {
        assert_eq!(plain(&from_typed_json(typed).unwrap()), expected);
    }
}

#[test]
fn a_value_that_gets_another_root_has_its_references_expanded() {
    let copy_of_b = |typed: &str| {
        let stored = from_typed_json(typed).unwrap();
        let mut reader = View::new(&stored).unwrap().get("b").unwrap().unwrap().reader();
        bjson_api::ops::collect(&fj2_jsonb::Options::new(), 0, |out, _| {
            out.expand_references(true);
            out.copy(&mut reader)
        })
    };
    let copy = copy_of_b(r#"{"a":{"$typed":{"name":"A","value":[1]}},"b":[{"$reference":"$.a"}]}"#);
    assert_eq!(
        fj2_jsonb::to_json(&copy.unwrap()).unwrap(),
        r#"[{"$typed":{"name":"A","value":[1]}}]"#
    );
    let cycle = copy_of_b(r#"{"b":[{"$reference":"$"}]}"#).unwrap_err();
    assert_eq!(cycle.kind(), ErrorKind::Loss(fj2_jsonb::Loss::Type(Kind::Reference)));
}

#[test]
fn plain_json_stops_at_the_expansion_limit() {
    let pair = |level| format!(r#",[{{"$reference":"$[{level}]"}},{{"$reference":"$[{level}]"}}]"#);
    let stored =
        from_typed_json(&format!("[[1]{}]", (0..60).map(pair).collect::<String>())).unwrap();
    let options =
        fj2_jsonb::Options::new().limits(fj2_jsonb::Limits::new().with_expansion(1 << 20));
    let error = options.view(&stored).unwrap().to_plain_json().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Expansion));
}

#[test]
fn the_items_of_an_array_share_one_survey_of_the_references() {
    let allocations = |count: usize| {
        let items = r#",{"a":{"$reference":"$[0]"}}"#.repeat(count);
        let stored = from_typed_json(&format!("[7{items}]")).unwrap();
        let used = allocation_counter::measure(|| {
            for item in View::new(&stored).unwrap().items().unwrap().skip(1) {
                assert_eq!(item.unwrap().get("a").unwrap().unwrap().as_i64().unwrap(), 7);
            }
        });
        used.bytes_total
    };
    assert!(allocations(2000) < 15 * allocations(200));
}

fn shared(name: &str) -> Vec<u8> {
    case_bytes("cases/fj2/shared-objects.jsonl", name)
}

#[test]
fn a_field_that_is_written_twice_reads_as_the_shared_object() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Fields {
        a: serde_json::Value,
        b: Option<serde_json::Value>,
        z: String,
    }
    let (twice, once) = (shared("fields/2.0.52"), shared("fields/2.0.66"));
    assert!(twice.len() > once.len());
    fj2_jsonb::validate(&twice).unwrap();
    assert_eq!(fj2_jsonb::decode(&twice).unwrap(), fj2_jsonb::decode(&once).unwrap());
    assert_eq!(fj2_jsonb::to_json(&twice).unwrap(), fj2_jsonb::to_json(&once).unwrap());
    assert_eq!(plain(&twice), plain(&once));
    let fields: Fields = from_slice(&twice).unwrap();
    assert_eq!((fields.b, &*fields.z), (Some(fields.a), "z"));

    let members = |stored: &[u8]| -> Vec<(String, Kind)> {
        let members = View::new(stored).unwrap().members().unwrap().map(Result::unwrap);
        members.map(|(key, value)| (key.into(), value.kind().unwrap())).collect()
    };
    assert_eq!(members(&twice), members(&once));
    assert_eq!(View::new(&twice).unwrap().len().unwrap(), members(&once).len());
}

#[test]
fn only_a_null_that_directly_repeats_the_key_of_a_reference_is_dropped() {
    let json = |hex| fj2_jsonb::to_json(&bytes(hex)).unwrap();
    assert_eq!(json("a6 4ae9 934a24 4ae9 af a5"), r#"{"é":{"$reference":"$"}}"#);
    assert_eq!(json("a6 4a62 934a24 4a63 af a5"), r#"{"b":{"$reference":"$"},"c":null}"#);
    assert_eq!(json("a6 4a62 934a24 4a62 01 a5"), r#"{"b":{"$reference":"$"},"b":1}"#);
    assert_eq!(json("a6 4a62 01 4a62 af a5"), r#"{"b":1,"b":null}"#);
    assert_eq!(json("98 4a62 934a24 4a62 af"), r#"["b",{"$reference":"$"},"b",null]"#);
}

#[test]
fn a_path_through_a_hash_set_may_lack_the_index() {
    for version in ["2.0.52", "2.0.66"] {
        let user: serde_json::Value = from_slice(&shared(&format!("set/{version}"))).unwrap();
        for site in [&user["roles"][0]["site"], &user["roles"][1]["site"], &user["zs"]] {
            assert_eq!(site.to_string(), r#"{"n":"s"}"#);
        }
    }
    // In 2.0.52 the path is `$[0][1]`, which would also be the set's second list.
    let error = View::new(&shared("set-of-lists/2.0.52")).unwrap().to_plain_json().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Loss(Loss::AmbiguousReference));
    assert!(plain(&shared("set-of-lists/2.0.66")).ends_with(r#"{"n":"s"}]],{"n":"s"}]"#));
}

#[test]
fn the_candidates_are_the_values_before_the_reference() {
    const R: &str = r#"{"$reference":"$.v"}"#;
    for (typed, expected) in [
        (format!(r#"[{{"v":[1],"w":{R}}},{{"v":[2]}}]"#), r#"[{"v":[1],"w":[1]},{"v":[2]}]"#),
        (
            format!(r#"[{{"v":null}},{{"v":[1]}},{{"v":{R}}},{{"v":{R}}}]"#),
            r#"[{"v":null},{"v":[1]},{"v":[1]},{"v":[1]}]"#,
        ),
        (format!(r#"[{{"v":{R}}},{{"v":[1]}}]"#), r#"[{"v":{"$ref":"$.v"}},{"v":[1]}]"#),
    ] {
        assert_eq!(plain(&from_typed_json(&typed).unwrap()), expected);
    }
}

#[test]
fn a_reference_with_several_candidates_is_a_loss_and_null_if_that_is_allowed() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Element {
        v: Option<Vec<i32>>,
    }
    let typed = r#"[{"v":[1]},{"v":[2]},{"v":{"$reference":"$.v"}}]"#;
    let stored = from_typed_json(typed).unwrap();
    let value = fj2_jsonb::decode(&stored).unwrap();
    assert_eq!(value.to_string(), typed);
    for error in [
        from_slice::<Vec<Element>>(&stored).unwrap_err(),
        fj2_jsonb::from_value::<Vec<Element>>(&value).unwrap_err(),
        View::new(&stored).unwrap().to_plain_json().unwrap_err(),
        View::new(&stored).unwrap().path("$[2].v[0]").unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::Loss(Loss::AmbiguousReference));
    }
    let lossy = fj2_jsonb::Options::new().lossy(true);
    assert_eq!(lossy.from_slice::<Vec<Element>>(&stored).unwrap()[2], Element { v: None });
    assert_eq!(lossy.from_value::<Vec<Element>>(&value).unwrap()[2], Element { v: None });
    let root = lossy.view(&stored).unwrap();
    assert_eq!(root.to_plain_json().unwrap(), r#"[{"v":[1]},{"v":[2]},{"v":null}]"#);
    assert!(root.path("$[2].v[0]").unwrap().is_none());
}
