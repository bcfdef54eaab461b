//! Following references, and expanding them.

use crate::{Address, bytes, case_bytes, plain};
use fj2_jsonb::{ErrorKind, Kind, Limit, Typed, View, from_slice, from_typed_json};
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
    // [{a:1}, {b:2} with number 0 bound anew, a reference to the third, {symbol 0: 3} … and back to the second use].
    let stored = bytes("98 a67f4a610001a5 a67f0002a5 a67f4a620003a5 934d245b315d");
    assert_eq!(
        from_slice::<serde_json::Value>(&stored).unwrap().to_string(),
        r#"[{"a":1},{"a":2},{"b":3},{"a":2}]"#
    );
}

#[test]
fn a_key_that_is_no_string_is_named_as_java_prints_it() {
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
