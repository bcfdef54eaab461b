use crate::{documents, open, read};
use arrow_array::*;
use arrow_schema::{DataType, Field, Schema, SchemaRef, TimeUnit};
use bjson::{Operation, Options};
use bjson_arrow::ReaderBuilder;
use std::io::Read;
use std::sync::Arc;

fn schema(data_type: DataType) -> SchemaRef {
    Schema::new(vec![Field::new("v", data_type, true)]).into()
}

#[test]
fn a_value_goes_into_any_column_that_holds_it_exactly() {
    let decimals =
        Decimal128Array::from(vec![1990, 700, 150]).with_precision_and_scale(4, 2).unwrap();
    let large_list = LargeListArray::from_iter_primitive::<types::Int8Type, _, _>([
        Some([Some(-128), None]),
        None,
    ]);
    let cases: [(&[&str], ArrayRef); 8] = [
        (&["255", "2.0"], Arc::new(UInt8Array::from(vec![255, 2]))),
        (&["18446744073709551615"], Arc::new(UInt64Array::from(vec![u64::MAX]))),
        (&["19.9", "7", r#"{"$numberDecimal":"1.500"}"#], Arc::new(decimals)),
        (&["0.5", "3"], Arc::new(Float32Array::from(vec![0.5, 3.0]))),
        (&[r#""é""#, "null"], Arc::new(LargeStringArray::from(vec![Some("é"), None]))),
        (
            &[r#"{"$date":"1970-01-01T00:01:00Z"}"#],
            Arc::new(TimestampSecondArray::from(vec![60]).with_timezone("+02:00")),
        ),
        (&[r#"{"$localTime":"00:00:01.5"}"#], Arc::new(Time32MillisecondArray::from(vec![1500]))),
        (&["[-128,null]", "null"], Arc::new(large_list)),
    ];
    for (values, expected) in cases {
        let batches = read(schema(expected.data_type().clone()), &documents(values)).unwrap();
        assert_eq!(batches[0].column(0), &expected);
    }
}

#[test]
fn a_value_that_does_not_fit_is_an_error_with_its_document_and_path() {
    let required = DataType::Struct(vec![Field::new("a", DataType::Int32, false)].into());
    let date = r#"{"$date":"1970-01-01T00:00:00.001Z"}"#;
    for (data_type, value, path) in [
        (DataType::Int8, "128", "$.v"),
        (DataType::UInt64, "-1", "$.v"),
        (DataType::Int64, "0.5", "$.v"),
        (DataType::Float32, "0.1", "$.v"),
        (DataType::Float64, "9007199254740993", "$.v"),
        (DataType::Decimal128(4, 2), "100", "$.v"),
        (DataType::Decimal128(4, 2), r#"{"$numberDouble":"NaN"}"#, "$.v"),
        (DataType::Utf8, "1", "$.v"),
        (DataType::Null, "{}", "$.v"),
        (DataType::Timestamp(TimeUnit::Second, Some("UTC".into())), date, "$.v"),
        (DataType::Timestamp(TimeUnit::Millisecond, None), date, "$.v"),
        (DataType::new_list(DataType::Int32, false), "[1,null]", "$.v[1]"),
        (required.clone(), "{}", "$.v.a"),
        (required.clone(), r#"{"a":1,"b":2}"#, "$.v.b"),
        (required, r#"{"a":1,"a":2}"#, "$.v.a"),
    ] {
        let error = read(schema(data_type), &documents(&["null", value])).unwrap_err().to_string();
        assert!(
            error.contains("in document 2") && error.contains(&format!("({path})")),
            "{value}: {error}"
        );
    }
}

#[test]
fn an_unsupported_schema_is_refused() {
    let twice = Schema::new(vec![Field::new("v", DataType::Int32, true); 2]);
    for schema in [schema(DataType::Float16), twice.into()] {
        assert!(ReaderBuilder::new(schema).build(open("{}")).is_err());
    }
}

#[test]
fn options_and_an_operation_choose_the_rows_and_columns() {
    let json = r#"{"l":[{"v":1,"w":0},{"v":2},{"v":3}]} {"l":[{"v":4},{"v":5},{"v":6}]}"#;
    let options = Options::new().split(true).limit(Some(5)).fields(Some("v".parse().unwrap()));
    let operation = Operation::get("$.l".parse().unwrap());
    let builder =
        ReaderBuilder::new(schema(DataType::Int32)).with_operation(&operation).with_batch_size(2);
    let reader = builder.build(options.open(json.as_bytes(), None).unwrap()).unwrap();
    assert_eq!(reader.map(|batch| batch.unwrap().num_rows()).collect::<Vec<_>>(), [2, 2, 1]);
}

#[test]
fn the_input_is_read_only_as_far_as_batches_are_taken() {
    let endless = br#"{"v":1} {"v":2} "#.chain(std::io::repeat(b' '));
    let input = Options::new().open(endless, Some(bjson::Format::Json)).unwrap();
    let mut reader =
        ReaderBuilder::new(schema(DataType::Int32)).with_batch_size(2).build(input).unwrap();
    assert_eq!(reader.next().unwrap().unwrap().num_rows(), 2);
}
