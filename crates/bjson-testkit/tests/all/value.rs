use bjson::{Kind, Value};
use bson_spec::{BigDecimal, BigInt, Binary, ObjectId};

#[test]
fn a_value_is_built_indexed_and_changed() {
    let mut value = Value::from_iter([("list", Value::from([1, 2])), ("none", None::<i32>.into())]);
    value["list"][1] = "two".into();
    value["new"]["deep"] = 0.5.into();
    assert_eq!(value.to_string(), r#"{"list":[1,"two"],"none":null,"new":{"deep":0.5}}"#);
    assert!(value["list"][0] == 1 && value["list"][1] == "two" && value["absent"][3].is_null());
    assert_eq!(value.path("$.list[#-1]").unwrap().unwrap().as_str(), Some("two"));
    assert_eq!(format!("{:#}", value["new"]), "{\n  \"deep\": 0.5\n}");
}

#[test]
fn numbers_of_every_type_convert_only_where_they_are_exact() {
    assert_eq!(Value::from(u64::MAX).as_u64(), Some(u64::MAX));
    assert_eq!(
        (Value::from(u64::MAX).as_i64(), Value::from(-1).as_u64(), Value::from(0.5).as_i64()),
        (None, None, None)
    );
    assert_eq!(
        (Value::from(3.0).as_i64(), Value::from(BigDecimal::new(300, 2)).as_i64()),
        (Some(3), Some(3))
    );
    assert_eq!(Value::from(BigDecimal::new(15, 1)).as_f64(), Some(1.5));
    assert_ne!(Value::I32(1), Value::I64(1));
}

#[test]
fn order_and_repeated_keys_are_kept() {
    let json = r#"{"b":1,"a":2,"b":3}"#;
    let value: Value = json.parse().unwrap();
    assert_eq!((value.to_string(), &value["b"]), (json.into(), &Value::I32(1)));
}

#[test]
fn other_serializers_see_wrappers_and_give_them_back() {
    let id: ObjectId = "65a1b2c3d4e5f60718293a4b".parse().unwrap();
    let typed = Value::Typed(Box::new(("A".into(), Binary::new(4, [1]).into())));
    let value = Value::from(vec![id.into(), BigInt::from(u128::MAX).into(), typed, 7.into()]);
    let json = serde_json::to_string(&value).unwrap();
    assert!(
        json.starts_with(r#"[{"$oid":"65a1b2c3d4e5f60718293a4b"},{"$bigInteger":"3402"#),
        "{json}"
    );
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap(), value);
    assert_eq!(
        (value[2].kind(), value[2].class_name(), value[2].as_bytes()),
        (Kind::Bytes, Some("A"), Some(&[1][..]))
    );
}

#[test]
fn typed_json_takes_a_label_after_its_value_and_escapes_keys_named_like_wrappers() {
    let late =
        Value::from_typed_json(r#"{"$typed":{"value":{"$scope":{"a":1},"$code":"f"},"name":"A"}}"#)
            .unwrap();
    assert_eq!(
        late.to_string(),
        r#"{"$typed":{"name":"A","value":{"$code":"f","$scope":{"a":1}}}}"#
    );
    let plain: Value = r#"{"a":{"x":null,"$oid":true},"$ref":{}}"#.parse().unwrap();
    assert_eq!(plain.to_typed_json(), r#"{"a":{"$map":[["x",null],["$oid",true]]},"$ref":{}}"#);
    assert_eq!(Value::from_typed_json(&plain.to_typed_json()).unwrap(), plain);
}
