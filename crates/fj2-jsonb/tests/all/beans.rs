//! Class names, enums and keys, as serde sees them.

use crate::{Address, bytes};
use fj2_jsonb::{ErrorKind, Typed, View, from_slice, from_typed_json};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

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
fn an_enum_that_is_named_like_a_class_is_written_with_it_as_java_writes_it() {
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
    #[serde(rename = "com.example.shop.Status", rename_all = "UPPERCASE")]
    enum Status {
        New,
        Paid,
    }
    let counts = BTreeMap::from([(Status::Paid, vec![Status::New])]);
    let dubbo = fj2_jsonb::Options::dubbo();
    let stored = dubbo.to_vec(&counts).unwrap();
    let constant =
        |name| format!(r#"{{"$typed":{{"name":"com.example.shop.Status","value":"{name}"}}}}"#);
    assert_eq!(
        dubbo.to_json(&stored).unwrap(),
        format!(r#"{{"$map":[[{},[{}]]]}}"#, constant("PAID"), constant("NEW"))
    );
    assert_eq!(dubbo.from_slice::<BTreeMap<Status, Vec<Status>>>(&stored).unwrap(), counts);
}
