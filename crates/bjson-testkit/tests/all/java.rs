use crate::bytes;
use bjson::{ErrorKind, Format, Kind};
use bjson_testkit::corpus;
use fj2_jsonb::{Typed, View, from_slice, from_typed_json};
use serde::{Deserialize, Serialize};

fn vector(name: &str) -> Vec<u8> {
    corpus::cases(&corpus::folder(), Format::Fj2, "values")
        .unwrap()
        .into_iter()
        .find(|case| case.name == name)
        .unwrap()
        .hex
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Address {
    city: String,
    zip: i32,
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
fn a_class_name_chooses_a_variant_and_a_java_enum_comes_by_name_or_ordinal() {
    #[derive(Debug, PartialEq, Deserialize)]
    enum Shape {
        Circle {
            radius: i32,
        },
        #[serde(rename = "com.example.Place")]
        Place(Address),
        Empty,
    }
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(rename_all = "UPPERCASE")]
    enum Colour {
        Red,
        Green,
    }
    let typed =
        |class: &str, value: &str| format!(r#"{{"$typed":{{"name":"{class}","value":{value}}}}}"#);
    let shapes = [
        typed("a.Shapes$Circle", r#"{"radius":2}"#),
        typed("com.example.Place", r#"{"city":"X","zip":1}"#),
        typed("a.Empty", "{}"),
    ];
    let read: Vec<Shape> =
        from_slice(&from_typed_json(&format!("[{}]", shapes.join(","))).unwrap()).unwrap();
    assert_eq!(
        read,
        [
            Shape::Circle { radius: 2 },
            Shape::Place(Address { city: "X".into(), zip: 1 }),
            Shape::Empty
        ]
    );
    let colours =
        from_typed_json(&format!(r#"[1,"RED",{}]"#, typed("a.Colour", "\"GREEN\""))).unwrap();
    assert_eq!(
        from_slice::<Vec<Colour>>(&colours).unwrap(),
        [Colour::Green, Colour::Red, Colour::Green]
    );
    assert_eq!(from_slice::<Colour>(&bytes("02")).unwrap_err().kind(), ErrorKind::Mismatch);
}

#[test]
fn a_rust_value_is_written_with_a_class_name() {
    let stored = fj2_jsonb::to_vec(&[Typed::new("A", 1), Typed::new("A", 2)]).unwrap();
    assert_eq!(stored, bytes("96 924a410001 920002"));
    assert!(
        from_slice::<Typed<Address>>(&fj2_jsonb::from_json("{}").unwrap())
            .unwrap_err()
            .message()
            .contains("class name")
    );
}

#[test]
fn number_keys_are_read_as_numbers_or_as_text_and_never_as_field_positions() {
    let stored = from_typed_json(r#"{"$map":[[0,"X"],["zip",1]]}"#).unwrap();
    assert!(from_slice::<Address>(&stored).unwrap_err().message().contains("missing field `city`"));
    assert_eq!(
        from_slice::<serde_json::Value>(&stored).unwrap().to_string(),
        r#"{"0":"X","zip":1}"#
    );
    assert_eq!(View::new(&stored).unwrap().members().unwrap().next().unwrap().unwrap().0, "0");
}

#[test]
fn malformed_text_and_a_sequence_that_lies_about_its_length_are_errors() {
    for malformed in ["7a01ff", "7c0161", "7c0200d8", "7e0181", "7f00"] {
        assert_eq!(
            fj2_jsonb::validate(&bytes(malformed)).unwrap_err().kind(),
            ErrorKind::Invalid,
            "{malformed}"
        );
    }
    struct Liar;
    impl Serialize for Liar {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serde::ser::SerializeSeq::end(serializer.serialize_seq(Some(1))?)
        }
    }
    assert_eq!(fj2_jsonb::to_vec(&Liar).unwrap_err().kind(), ErrorKind::Mismatch);
}

#[test]
fn fractions_become_decimals_or_on_request_doubles() {
    assert_eq!(
        fj2_jsonb::from_json("[1.50,-0.0]").unwrap(),
        bytes("96 b9023896 b58000000000000000")
    );
    assert_eq!(
        fj2_jsonb::Options::new().fractions_as_doubles(true).from_json("1.50").unwrap(),
        bytes("b53ff8000000000000")
    );
}

#[test]
fn an_instant_that_java_lacks_is_a_loss() {
    let instant = |seconds| fj2_jsonb::to_vec(&fj2_jsonb::Instant::new(seconds, 0).unwrap());
    assert!(instant(31_556_889_864_403_199).is_ok());
    assert!(matches!(
        instant(31_556_889_864_403_200).unwrap_err().kind(),
        fj2_jsonb::ErrorKind::Loss(_)
    ));
}

#[test]
fn the_euro_sign_of_browsers_is_no_gb18030() {
    assert!(fj2_jsonb::validate(&crate::bytes("7e0180")).is_err());
    assert_eq!(fj2_jsonb::to_json(&crate::bytes("7e02a2e3")).unwrap(), r#""€""#);
}

#[test]
fn a_float_whose_number_java_would_cut_is_refused() {
    assert_eq!(fj2_jsonb::to_json(&crate::bytes("b6be0000000000000007")).unwrap(), "7.0");
    assert!(fj2_jsonb::validate(&crate::bytes("b6be0000000100000007")).is_err());
}
