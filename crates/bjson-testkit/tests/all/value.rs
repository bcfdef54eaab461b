use bjson::{Kind, Value};
use bson_spec::{BigDecimal, BigInt, Binary, ObjectId, value};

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

#[test]
fn the_macro_takes_literals_and_borrows_expressions() {
    #[derive(serde::Serialize)]
    struct Line {
        count: u8,
    }
    let (key, tags) = (String::from("key"), vec!["a", "b"]);
    let id = ObjectId::from_bytes([0xab; 12]);
    let built = value!({
        "empty": [[], {}],
        key: [null, true, -1, 2.5, "x", tags.len() + 1, None::<i32>,],
        format!("{key}2"): &tags[1..],
        "line": Line { count: 3 },
        "id": id,
        "negative": -7,
        "nested": { "tags": tags, "value": value!(null) },
    });
    let json = concat!(
        r#"{"empty":[[],{}],"key":[null,true,-1,2.5,"x",3,null],"key2":["b"],"line":{"count":3},"#,
        r#""id":{"$oid":"abababababababababababab"},"negative":-7,"nested":{"tags":["a","b"],"value":null}}"#
    );
    assert_eq!(built.to_string(), json);
    assert_eq!((key.len(), tags.len()), (3, 2));
}

#[test]
fn inserting_and_removing_leave_no_duplicate_key() {
    let mut repeated = value!({ "a": 1, "b": 2, "a": 3, "c": 4, "b": 5 });
    assert_eq!(repeated.insert("a", 6), Some(value!(1)));
    assert_eq!(repeated.remove("b"), Some(value!(2)));
    assert_eq!(repeated, value!({ "a": 6, "c": 4 }));

    let mut typed = Value::Typed(Box::new(("A".into(), value!({ 7: "x", "a": null }))));
    assert_eq!(typed.insert("a", 1), Some(Value::Null));
    assert_eq!(typed.remove("7"), Some(value!("x")));
    assert_eq!((typed.class_name(), typed.untyped()), (Some("A"), &value!({ "a": 1 })));
    assert_eq!(value!([1]).remove("0"), None);
    assert_eq!(typed.path_mut("$.a[0]").unwrap(), None);
}

#[test]
fn comparison_by_value_ignores_widths_and_nothing_more() {
    let decimal = |text: &str| Value::from(text.parse::<bson_spec::Decimal128>().unwrap());
    let classes = [
        vec![value!(7i8), value!(7i64), value!(7.0f32), value!(BigInt::from(7)), decimal("7.00")],
        vec![value!(19.9), value!(BigDecimal::new(1990, 2)), decimal("19.9")],
        vec![value!(19.9f32)],
        vec![value!((1i64 << 53) + 1), decimal("9007199254740993")],
        vec![value!(1i64 << 53), value!(9007199254740992.0)],
        vec![value!(0), value!(-0.0), decimal("-0E+5")],
        vec![value!(f64::NAN), value!(f32::NAN), decimal("NaN")],
        vec![value!(f64::INFINITY), decimal("Infinity")],
        vec![decimal("1E+400"), value!(BigDecimal::new(10, -399))],
        vec![value!("7")],
        vec![value!(bson_spec::DateTime::from_millis(7000)), value!(bson_spec::Instant::new(7, 0))],
        vec![value!({ "a": 1, "b": [2] }), value!({ "b": [2.0], "a": 1i8 })],
        vec![value!({ "a": 1, "a": 2 })],
        vec![value!({ "a": 2, "a": 1 })],
        vec![value!({ 1: 2, 3: 4 }), value!({ 3i64: 4, 1.0: 2 })],
        vec![value!([1, 2])],
        vec![value!([2, 1])],
        vec![Value::Typed(Box::new(("A".into(), value!(7))))],
    ];
    let all = || {
        classes
            .iter()
            .enumerate()
            .flat_map(|(class, values)| values.iter().map(move |value| (class, value)))
    };
    for (left_class, left) in all() {
        for (right_class, right) in all() {
            assert_eq!(left.eq_by_value(right), left_class == right_class, "{left:?}, {right:?}");
        }
    }
}
