use crate::{documents, open, read};
use arrow_array::{Array, cast::AsArray, types::*};
use arrow_schema::{DataType, TimeUnit};
use bjson::{ErrorKind, Limit, Limits, Options};
use bjson_arrow::{ReaderBuilder, infer_schema};

const DATE: &str = r#"{"$date":"2020-01-02T03:04:05.006Z"}"#;
const ID: &str = r#"{"$oid":"65a1b2c3d4e5f60718293a41"}"#;

fn decimal(text: &str) -> String {
    format!(r#"{{"$numberDecimal":"{text}"}}"#)
}

#[test]
fn a_column_has_the_narrowest_type_that_holds_every_value() {
    let utc = |unit| DataType::Timestamp(unit, Some("UTC".into()));
    let cases: &[(&[&str], DataType)] = &[
        (&["null"], DataType::Null),
        (&["true", "null"], DataType::Boolean),
        (&[r#"{"$numberByte":"1"}"#, r#"{"$numberShort":"1"}"#], DataType::Int16),
        (&["1"], DataType::Int32),
        (&["1", r#"{"$numberLong":"1"}"#], DataType::Int64),
        (&[r#"{"$numberFloat":"0.1"}"#], DataType::Float32),
        (&[r#"{"$numberFloat":"0.1"}"#, "16777217"], DataType::Float64),
        (&["0.5", "9007199254740994"], DataType::Float64),
        (&["18446744073709551615", "-1"], DataType::Decimal128(20, 0)),
        (&[&decimal("19.90"), "1234", &decimal("-0.000")], DataType::Decimal128(6, 2)),
        (&[&decimal("12.50"), &decimal("0E-6176")], DataType::Decimal128(4, 2)),
        (
            &[&decimal("12.5"), &decimal(&format!("1.{}", "0".repeat(33)))],
            DataType::Decimal128(18, 16),
        ),
        (&["0.30000000000000004", "1e300", "5e-324", "1.50000000000000000000"], DataType::Float64),
        (&[&decimal("0.001")], DataType::Decimal128(3, 3)),
        (&[&decimal("1E+36"), &decimal("0.50000")], DataType::Decimal128(38, 1)),
        (&[DATE], utc(TimeUnit::Millisecond)),
        (&[DATE, r#"{"$instant":{"seconds":"1","nanos":5000}}"#], utc(TimeUnit::Microsecond)),
        (&[DATE, r#"{"$instant":{"seconds":"1","nanos":5}}"#], utc(TimeUnit::Nanosecond)),
        (&[r#"{"$localDate":"2020-01-02"}"#], DataType::Date32),
        (&[r#"{"$localTime":"01:02:03"}"#], DataType::Time64(TimeUnit::Microsecond)),
        (
            &[r#"{"$localDateTime":"2020-01-02T01:02:03"}"#],
            DataType::Timestamp(TimeUnit::Millisecond, None),
        ),
        (&[ID], DataType::Utf8),
        (&[r#"{"$uuid":"73ffd264-44b3-4c69-90e8-e7d1dfc035d4"}"#], DataType::FixedSizeBinary(16)),
        (&[r#"{"$binary":{"base64":"AQI=","subType":"00"}}"#], DataType::Binary),
    ];
    for (values, expected) in cases {
        let json = documents(values);
        let inferred = infer_schema(open(&json)).unwrap();
        assert_eq!(
            (inferred.schema.field(0).data_type(), inferred.json_columns.len()),
            (expected, 0),
            "{json}"
        );
        assert_eq!(read(inferred.schema, &json).unwrap()[0].num_rows(), values.len());
    }
}

#[test]
fn values_that_fit_no_column_become_json_text_with_a_reason() {
    let cases: &[(&[&str], &str)] = &[
        (&["1", r#""1""#], "mixed types"),
        (&[ID, r#""x""#], "mixed types"),
        (&[&decimal("0.1"), "0.1"], "mixed types"),
        (&["{}", "{}"], "always empty"),
        (&["0.5", "9007199254740993"], "would round"),
        (&[&decimal("1E+37"), &decimal("0.5")], "38 digits"),
        (&[&decimal("NaN"), &decimal("1.5")], "NaN"),
        (&["1e400", "1.5"], "38 digits"),
        (&["1e-400"], "38 digits"),
        (&["90071992547409.93", r#""x""#], "mixed types"),
        (&["90071992547409.93", r#"{"$numberDouble":"NaN"}"#], "would round"),
        (&[r#"{"$date":{"$numberLong":"9223372036854775807"}}"#], "range"),
        (
            &[r#"{"$date":"2300-01-01T00:00:00Z"}"#, r#"{"$instant":{"seconds":"1","nanos":5}}"#],
            "range",
        ),
        (&[r#"{"$binary":{"base64":"AQI=","subType":"80"}}"#], "subtype"),
        (&[r#"{"$undefined":true}"#], "undefined"),
        (&[r#"{"$code":"f","$scope":{"a":[null,{}]}}"#], "codeWithScope"),
    ];
    for (values, reason) in cases {
        let json = documents(values);
        let inferred = infer_schema(open(&json)).unwrap();
        let [column] = &inferred.json_columns[..] else { panic!("{json}") };
        assert_eq!((column.path(), column.values()), ("$.v", values.len() as u64));
        assert!(column.to_string().contains(reason), "{column}");
        assert_eq!(inferred.schema.field(0).extension_type_name(), Some("arrow.json"));
        let batch = &read(inferred.schema, &json).unwrap()[0];
        assert_eq!(
            batch.column(0).as_string::<i32>().iter().flatten().collect::<Vec<_>>(),
            *values
        );
    }
}

#[test]
fn an_object_with_data_in_its_keys_is_a_map() {
    let mut json: String =
        (0..1001).map(|n| format!(r#"{{"m":{{"k{n}":{n},"same":null}}}}"#)).collect();
    let schema = infer_schema(open(&json)).unwrap().schema;
    let batch = &read(schema.clone(), &json).unwrap()[0];
    let entries = batch.column(0).as_map().value(7);
    assert_eq!(
        entries.column(0).as_string::<i32>().iter().flatten().collect::<Vec<_>>(),
        ["k7", "same"]
    );
    assert_eq!(
        entries.column(1).as_primitive::<Int32Type>().iter().collect::<Vec<_>>(),
        [Some(7), None]
    );

    json += r#"{"m":{"a":1,"b":2,"a":3}}"#;
    for error in [
        infer_schema(open(&json)).unwrap_err().to_string(),
        read(schema, &json).unwrap_err().to_string(),
    ] {
        assert!(error.contains("document 1002") && error.contains("$.m.a"), "{error}");
    }
    // The first of the two keys comes before the object is known to be a map.
    let members: String = (0..1500).map(|n| format!(r#""k{n}":1,"#)).collect();
    assert_eq!(infer_schema(open(&format!(r#"{{{members}"k3":1}}"#))).unwrap_err().path(), "$.k3");
}

#[test]
fn deep_nesting_ends_in_json_text() {
    let json = format!(r#"{{"v":{}1{}}}"#, "[".repeat(200), "]".repeat(200));
    let inferred = infer_schema(open(&json)).unwrap();
    assert_eq!(inferred.json_columns[0].path(), format!("$.v{}", "[*]".repeat(23)));
    assert_eq!(read(inferred.schema, &json).unwrap()[0].num_rows(), 1);
}

#[test]
fn the_paths_of_a_schema_are_limited() {
    let keys =
        |value: &str| (0..500).map(|n| format!(r#""{n}":{value}"#)).collect::<Vec<_>>().join(",");
    let json = format!("{{{}}}", keys(&format!("{{{}}}", keys("1"))));
    let error =
        infer_schema(open(&json).keep_going(|_| panic!("it cannot be skipped"))).unwrap_err();
    assert!(error.message().contains("200000 distinct paths"), "{error}");
}

#[test]
fn a_short_document_cannot_ask_for_a_huge_row() {
    let members = (0..900).map(|n| format!(r#""k{n}":0.5"#)).collect::<Vec<_>>().join(",");
    let json = format!(r#"{{"l":[{}{{{members}}}]}}"#, "{},".repeat(1000));
    let options = Options::new().limits(Limits::new().with_document(1 << 20));
    let input = options.open(json.as_bytes(), None).unwrap();
    let mut reader =
        ReaderBuilder::new(infer_schema(open(&json)).unwrap().schema).build(input).unwrap();
    let arrow_schema::ArrowError::ExternalError(error) = reader.next().unwrap().unwrap_err() else {
        panic!()
    };
    assert_eq!(
        error.downcast_ref::<bjson::Error>().unwrap().kind(),
        ErrorKind::Limit(Limit::Document)
    );
}

#[test]
fn a_skipped_document_leaves_nothing_in_the_columns() {
    let good = r#"{"s":"a","l":[{"x":1}],"j":[1,"a"]}"#;
    let bad = r#"{"s":"b","l":[{"x":2},{"x":3}],"j":[2,{"k":1,"k":2}]}"#;
    let schema = infer_schema(open(good)).unwrap().schema;
    let json = format!("{good}\n{bad}\n{good}\n");
    let mut reader =
        ReaderBuilder::new(schema.clone()).build(open(&json).keep_going(|_| {})).unwrap();
    let batches: Vec<_> = reader.by_ref().map(Result::unwrap).collect();
    assert_eq!(batches, read(schema, &good.repeat(2)).unwrap());
    assert_eq!(
        (reader.summary().written, reader.summary().bad, batches[0].column(0).len()),
        (2, 1, 2)
    );
}

#[test]
fn a_fraction_that_a_double_would_round_makes_its_column_a_decimal() {
    let json = documents(&["19.9", "0.125", "90071992547409.93", "-7", "1e15", "2.5"]);
    let schema = infer_schema(open(&json)).unwrap().schema;
    assert_eq!(schema.field(0).data_type(), &DataType::Decimal128(19, 3));
    assert_eq!(
        read(schema, &json).unwrap()[0].column(0).as_primitive::<Decimal128Type>().values()[..],
        [19_900, 125, 90_071_992_547_409_930, -7_000, 10i128.pow(18), 2_500]
    );
}

#[test]
fn chosen_fields_are_columns_however_many_they_are() {
    let members: Vec<_> = (0..1500).map(|n| format!(r#""k{n}":{n}"#)).collect();
    let json = format!("{{{}}}", members.join(","));
    let fields: Vec<_> = (0..1200).map(|n| format!("k{n}")).collect();
    let options = Options::new().fields(Some(fields.join(",").parse().unwrap()));
    let schema = infer_schema(options.open(json.as_bytes(), None).unwrap()).unwrap().schema;
    assert_eq!((schema.fields().len(), schema.field(1199).data_type()), (1200, &DataType::Int32));
}
